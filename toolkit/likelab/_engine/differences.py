"""Steps for numerical derivatives, and the extrapolation to a step of zero."""

from collections.abc import Callable

import numpy as np

from likelab.arrays import Array

Function = Callable[[Array], float]


def richardson(difference: Callable[[Array], Array], widths: Array) -> Array:
    """The limit of a central difference, whose error is a series in the square of its steps."""
    with np.errstate(all="ignore"):
        values = np.array([difference(widths / parts) for parts in (4, 8, 16)])
        for factor in 4, 16:  # halving the steps divides the leading error by this
            values = (factor * values[1:] - values[:-1]) / (factor - 1)
    return values[0]


def parabola_widths(function: Function, point: Array) -> Array:
    """For each parameter, a distance over which the function bends like a parabola."""
    return np.array([_width(function, point, axis) for axis in np.eye(len(point))])


def _bend(function: Function, point: Array, step: Array) -> float:
    """The size of the second difference."""
    return abs(function(point + step) + function(point - step) - 2 * function(point))


def _rounding(function: Function, point: Array) -> float:
    return 1e-16 * max(abs(function(point)), 1.0)


def _width(function: Function, point: Array, axis: Array) -> float:
    """A distance along ``axis`` over which the function is defined and bends like a parabola."""
    rounding = _rounding(function, point)

    def bend(width: float) -> float:
        return _bend(function, point, width * axis)

    # A power of 2 is added to the parameter without rounding, however large that is.
    width = 2.0 ** round(float(np.log2(0.1 * abs(point @ axis) or 0.1)))
    for _ in range(60):
        if not bend(width) < 1e10 * rounding or not bend(4 * width) < np.inf:
            break
        width *= 2
    for _ in range(60):
        wide = bend(width)
        # A parabola bends 16 times less over a quarter of the width. A narrow bump bends by more
        # than that, and an exponential tail by less.
        narrow = bend(width / 4)
        is_parabola = wide / 24 - 1e3 * rounding <= narrow <= wide / 12 + 1e6 * rounding
        if wide <= max(0.2, 1e12 * rounding) and is_parabola:
            break
        width /= 2
    return float(width)


def is_corner(function: Function, point: Array) -> bool:
    """Over a short step a smooth function bends by the square of the step, and a corner by more."""
    noise = 1e4 * _rounding(function, point)
    return any(
        _bend(function, point, step / 8) > _bend(function, point, step) / 16 + noise
        for step in np.diag(parabola_widths(function, point))
    )

"""Numerical derivatives of a user's log-likelihood, through numdifftools."""

import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.errors import FitError

__all__ = ["observed_information"]

Function = Callable[[Array], float]


def observed_information(loglik: Callable[[Any], Any], at: Numbers) -> Numbers:
    """The observed information j = -loglik'' at a point, by Richardson extrapolation.

    Parameters
    ----------
    loglik : callable
        Takes a number, or a vector of parameters, and returns the log-likelihood.
    at : float or array_like
        Where to differentiate, usually at the estimate.

    Returns
    -------
    float or ndarray
        A number if ``at`` is a number, otherwise a matrix.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> round(ll.observed_information(lambda rate: 24 * np.log(rate) - 1539 * rate, 0.02), 3)
    60000.0
    """
    point = as_point(at, "at")
    function = on_vectors(loglik, np.ndim(at) == 0)
    if not np.isfinite(function(point)):
        raise FitError(
            f"The log-likelihood is not finite at {at}. Choose a point inside its range."
        )
    information = numerical_information(function, point)
    if not np.isfinite(information).all() or _is_corner(function, point):
        raise FitError(
            f"The log-likelihood has no second derivative at {at}: is it on a bound, or a corner?"
        )
    return float(information[0, 0]) if np.ndim(at) == 0 else information


def as_point(value: Numbers, what: str) -> Array:
    """The user's parameter value as a vector."""
    point = np.array(value, dtype=float, ndmin=1)
    if point.ndim != 1 or point.size == 0 or not np.isfinite(point).all():
        raise ValueError(f"{what} must be a finite number or a list of them, not {value!r}.")
    return point


def on_vectors(loglik: Callable[[Any], Any], scalar: bool) -> Function:
    """The user's function, taking a vector and giving NaN outside its domain."""

    def function(point: Array) -> float:
        try:
            with np.errstate(all="ignore"):
                returned = loglik(point[0] if scalar else point.copy())
        except (ArithmeticError, ValueError) as error:
            # The math module raises where NumPy returns NaN. Any other error is the user's bug.
            if isinstance(error, ValueError) and not _is_domain_error(error):
                raise
            return np.nan
        if returned is None:
            raise ValueError("loglik returned None. Is a return missing?")
        value = np.asarray(returned)
        if value.size != 1:
            raise ValueError(f"loglik returned {value.size} numbers, not one. Is a sum missing?")
        # A fractional power of a negative float is complex in plain Python.
        return np.nan if np.iscomplex(value).any() else float(value.real.item())

    return function


def _is_domain_error(error: ValueError) -> bool:
    return "domain error" in str(error) or str(error).startswith("expected a ")


def numerical_score(function: Function, point: Array) -> Array:
    """The gradient of ``function``."""
    gradient, widths = _differentiate("Gradient", function, point)
    with np.errstate(over="ignore"):
        return np.reshape(gradient, -1) / widths


def numerical_information(function: Function, point: Array) -> Array:
    """Minus the Hessian of ``function``."""
    hessian, widths = _differentiate("Hessian", function, point)
    with np.errstate(over="ignore"):
        return -np.reshape(hessian, (len(point), len(point))) / widths / widths[:, np.newaxis]


def _differentiate(operator: str, function: Function, point: Array) -> tuple[Array, Array]:
    import numdifftools

    # Its default steps are of order 1, which would throw a rate of 0.01 out of bounds.
    widths = np.array([_width(function, point, axis) for axis in np.eye(len(point))])
    steps = numdifftools.MaxStepGenerator(base_step=0.25, num_steps=5, step_ratio=2)
    rescaled = getattr(numdifftools, operator)(
        lambda u: function(point + widths * np.reshape(u, -1)), step=steps
    )
    with warnings.catch_warnings(action="ignore"):
        return rescaled(np.zeros(len(point))), widths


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
        # A parabola bends 16 times less over a quarter of the width, and a narrow bump does not.
        if wide <= max(0.2, 1e12 * rounding) and bend(width / 4) <= wide / 12 + 1e6 * rounding:
            break
        width /= 2
    return float(width)


def _is_corner(function: Function, point: Array) -> bool:
    """Over a short step a smooth function bends by the square of the step, and a corner by more."""
    noise = 1e4 * _rounding(function, point)
    steps = (_width(function, point, axis) * axis for axis in np.eye(len(point)))
    return any(
        _bend(function, point, step / 8) > _bend(function, point, step) / 16 + noise
        for step in steps
    )

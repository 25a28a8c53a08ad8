"""A costly smooth function at thousands of points, from its values at about a hundred."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from likelab.arrays import Array

_DEGREE = 11
_TOLERANCE = 1e-6


def interpolated(function: Callable[[Array], Array], points: Array) -> Array:
    """``function(points)``, where a point is a line and so is its value, by a Chebyshev series.

    The terms of highest degree show the error. Wherever it is not a negligible part of the value,
    or the function is not finite throughout the points' range, the function itself is called.
    """
    count, dimensions = points.shape
    if (_DEGREE + 1) ** dimensions >= count:
        return function(points)
    centre, reach = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0) / 2
    orders = np.array(list(np.ndindex((_DEGREE + 1,) * dimensions)), dtype=int)
    nodes = chebyshev.chebpts1(_DEGREE + 1)[orders]

    def terms(x: Array) -> Array:
        return chebyshev.chebvander(x, _DEGREE)[:, np.arange(dimensions), orders].prod(axis=2)

    at_nodes = function(centre + reach * nodes)
    if not dimensions:
        return np.repeat(at_nodes, count, axis=0)
    coefficients = np.linalg.solve(terms(nodes), at_nodes)
    values = terms((points - centre) / np.where(reach > 0, reach, 1)) @ coefficients
    error = np.abs(coefficients[orders.max(axis=1) == _DEGREE]).sum(axis=0)
    if (rough := ~(error <= _TOLERANCE * np.abs(values)).all(axis=1)).any():
        values[rough] = function(points[rough])
    return values

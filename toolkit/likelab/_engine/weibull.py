"""The Weibull fit to exact and right-censored values, which reduces to one equation.

For a given shape k the best scale is (sum of x^k / failures)^(1/k). Putting it back leaves

    1/k + (mean of log x over the failures) - (mean of log x with weights x^k) = 0,

which has at most one root. This is the commonest fit of all, and the equation solves it several
times faster than the general solver, which takes over whenever there is no root.
"""

from typing import Any, NamedTuple

import numpy as np

from likelab._engine.model import Model
from likelab.arrays import Array, Numbers
from likelab.families import FAMILIES

_TOLERANCE = 1e-9
_MOST_STEPS = 25


class WeibullRoot(NamedTuple):
    """Numbers for one sample, or arrays for a batch."""

    #: The iterates (shape, scale). The last is the estimate.
    path: list[tuple[Numbers, Numbers]]
    loglik: Numbers
    #: The observed information of (log shape, log scale).
    information: Array
    converged: Numbers


def has_one_equation(model: Model, data: Any) -> bool:
    """Whether `solve_weibull` applies to a Sample or a Batch."""
    return bool(
        model.family is FAMILIES["weibull"]
        and not model.fixed
        and data.left_truncation.max() <= 0
        and data.right_truncation.min() == np.inf
        and ((data.lower == data.upper) | (data.upper == np.inf)).all()
    )


def solve_weibull(data: Any) -> WeibullRoot:
    """Newton's method on the profile equation, for a Sample or each sample of a Batch."""
    y, counts = np.log(data.lower), data.counts
    top = y.max(axis=-1)
    y -= top[..., np.newaxis]  # so that x^k cannot overflow
    weights = counts * (data.lower == data.upper)  # one array, reused: fresh memory is slow
    failures = weights.sum(axis=-1)
    failure_mean = np.vecdot(weights, y) / failures

    # The root is at least -1 / failure_mean, and nearer that the heavier the censoring.
    shape = -(1 + failures / counts.sum(axis=-1)) / failure_mean
    path = []
    for _ in range(_MOST_STEPS):
        np.exp(np.multiply(shape[..., np.newaxis], y, out=weights), out=weights)
        weights *= counts
        total = weights.sum(axis=-1)
        mean = np.vecdot(weights, y) / total
        weights *= y
        variance = np.vecdot(weights, y) / total - mean * mean
        log_scale = np.log(total / failures) / shape
        path.append((shape, np.exp(top + log_scale)))
        curvature = 1 + shape * shape * variance
        step = (1 + shape * (failure_mean - mean)) / curvature
        if not (abs(step) > _TOLERANCE).any():
            break
        shape = shape * np.exp(np.tanh(step))  # tanh leaves a short step as it is

    loglik = failures * (
        np.log(shape) + shape * (failure_mean - log_scale) - failure_mean - top - 1
    )
    tilt = shape * (mean - log_scale)
    information = failures * np.array(
        [[curvature + tilt * tilt, -shape * tilt], [-shape * tilt, shape * shape]]
    )
    converged = (abs(step) <= _TOLERANCE) & (path[-1][1] < np.inf)
    return WeibullRoot(path, loglik, information, converged)

"""Standard errors for functions of the parameters, and for a model that may be wrong."""

import numpy as np

from likelab._engine.arguments import check_probability
from likelab.arrays import Array
from likelab.intervals.wald import wald_interval
from likelab.results.likelihood_fit import LikelihoodFit, Target, require_fit
from likelab.results.parameters import Estimate

__all__ = ["delta_method", "sandwich_covariance"]


def delta_method(fit: LikelihoodFit, function: Target, level: float = 0.95) -> Estimate:
    """A function g of the parameters, with the variance grad(g)' cov grad(g) of its tangent.

    ``function`` is called by keyword with the parameters that it names. The interval is Wald's;
    ``fit.interval(function)`` gives the profile interval, which follows the curve of g.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> fit = ll.fit(ll.datasets.load("data_set_b"), "exponential")
    >>> tail = ll.delta_method(fit, lambda scale: np.exp(-200 / scale))
    >>> round(tail.estimate, 4), round(tail.se, 4)
    (0.869, 0.0273)
    """
    check_probability("level", level, 0.95)
    g = require_fit(fit, "delta_method")._quantity(function)
    estimate, (gradient,) = fit._finite_estimate(g), fit._gradients(g.value)

    se = float(np.sqrt(gradient @ fit._spread @ gradient))

    lower, upper = map(float, wald_interval(estimate, se, level))
    return Estimate(g.name, estimate, se, lower, upper, level)


def sandwich_covariance(fit: LikelihoodFit) -> Array:
    """J^-1 K J^-1: the covariance of the free parameters even if the model is wrong.

    J is the observed information, and K is the sum over units of score score' (Huber 1967, White
    1982). If the model is right, K is close to J. The rows must be independent.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit([1, 2, 3, 10], "poisson")
    >>> fit.cov.round(3), ll.sandwich_covariance(fit).round(3)
    (array([[1.]]), array([[3.125]]))
    """
    # Along the maximum's own axes J is the identity, so only K is left.
    scores, axes = require_fit(fit, "sandwich_covariance")._unit_scores(), fit._maximum.axes
    K = (fit._squared_weights * scores) @ scores.T
    return fit._in_parameters(axes @ K @ axes.T, 1)

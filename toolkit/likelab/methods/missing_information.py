"""What censoring costs: observed = complete - missing information (lesson 8)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab._engine.distribution import as_distribution
from likelab._engine.quadrature import censoring_point
from likelab._engine.scores import hidden_intervals, score_between
from likelab.arrays import Array, Numbers
from likelab.errors import FitError
from likelab.results.fit import Fit
from likelab.results.information import InformationSplit

__all__ = ["expected_information", "missing_information"]


def missing_information(fit: Fit) -> InformationSplit:
    """Split the information of a censored or grouped sample, by Louis's identity.

    A unit known only to lie in an interval hides Var(score | X in the interval). Their sum is the
    missing information. The observed information is ``fit.information``, and the two add up to the
    complete information: what we expect exact values to have given, in view of what was seen.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.TypeII(r=3).apply([0.2, 0.4, 0.8, 1.5, 2.0])
    >>> ll.missing_information(ll.fit(sample, "exponential")).missing.round(6)
    array([[2.]])
    """
    if not isinstance(fit, Fit):
        raise ValueError("This needs a fit. For a distribution, use expected_information.")
    if not fit.free:
        raise ValueError(f"Nothing was estimated in {fit.label}, so there is no information.")
    if np.isnan(fit.information).any():
        raise FitError(f"The maximum of {fit.label} is irregular, so it has no information.")

    observed = fit.information
    missing = np.zeros_like(observed)
    for x_L, x_U, counts in hidden_intervals(fit.sample, fit.family):
        xi = score_variance(fit, fit.fixed, x_L, x_U)  # what one unit in each interval hides
        missing += xi @ counts
    complete = observed + missing

    title = f"Information in {fit.n} units about the {fit.label} model"
    return InformationSplit(title, fit.free, complete, missing, observed)


def expected_information(model: Any, *, censored_at: float | None = None) -> InformationSplit:
    """The expected information of one unit, if it is censored at a point s.

    The complete information is Var(score), the missing is S(s) Var(score | X > s), and the
    observed is their difference. For a test that stops at the failure r of n, take s to be the
    r / n quantile: the result then holds for large n.

    Parameters
    ----------
    model : Distribution or Fit
        Of a fit, only the free parameters and their estimates are used.
    censored_at : float, optional
        The point s. Without one, nothing is missing.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.expected_information(ll.Distribution("normal", mu=0, sigma=2)).complete.diagonal()
    array([0.25, 0.5 ])
    """
    truth, s = as_distribution(model), censoring_point(censored_at)
    known = {name: truth.params[name] for name in truth.family.known}
    others = tuple(name for name in truth.params if name not in known)
    fixed, names = (model.fixed, model.free) if isinstance(model, Fit) else (known, others)
    if not names:
        raise ValueError(f"Nothing was estimated in {model.label}, so there is no information.")

    complete = score_variance(truth, fixed, -np.inf, np.inf)
    S = truth.sf(s)
    xi = score_variance(truth, fixed, s, np.inf) if S > 0 else np.zeros_like(complete)
    missing = S * xi
    observed = complete - missing

    censoring = f", censored at {s:g}" if s < np.inf else ""
    title = f"Expected information in one unit from {truth}{censoring}"
    return InformationSplit(title, names, complete, missing, observed)


@np.errstate(all="ignore")
def score_variance(model: Any, fixed: Mapping[str, float], x_L: Numbers, x_U: Numbers) -> Array:
    """Var(score | x_L < X <= x_U): a matrix, with one more axis if the bounds are columns."""
    score, E = score_between(model, fixed, x_L, x_U)
    deviation = score - E(score)[..., np.newaxis]
    return E(deviation[:, np.newaxis] * deviation)

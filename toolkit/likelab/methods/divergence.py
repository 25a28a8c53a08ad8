"""How far a model lies from the truth, and the member of a family that lies nearest."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from likelab._engine.distribution import Distribution, as_distribution
from likelab._engine.fit_batch import fit_batch
from likelab._engine.global_maximum import find_maximum
from likelab._engine.likelihood import Likelihood
from likelab._engine.model import Model
from likelab._engine.quadrature import Quadrature, censoring_point, quadrature
from likelab.arrays import Numbers
from likelab.data.batch import Batch
from likelab.errors import DataError, FitError
from likelab.families import Family, get_family

__all__ = ["kl_divergence", "pseudo_true"]

# The solver's tolerances are meant for a sample, so the quadrature weights stand for this many.
_UNITS = 1e4


def kl_divergence(truth: Any, model: Any, *, censored_at: float | None = None) -> float:
    """The Kullback-Leibler divergence KL(h, f) = E_h log(h(X) / f(X)) of a model from the truth.

    It is the log-likelihood that the model loses for each unit, on average: 0 if f = h, and
    otherwise positive, perhaps infinite. It is not symmetric (Kullback and Leibler, 1951).

    Parameters
    ----------
    truth, model : Distribution, Fit or frozen SciPy distribution
        The density h that generates the data, and the density f that is used in its place.
    censored_at : float, optional
        A point s beyond which units are censored. Each of them loses log(S_h(s) / S_f(s)).

    Examples
    --------
    >>> import likelab as ll
    >>> h, f = ll.Distribution("exponential", scale=1), ll.Distribution("exponential", scale=2)
    >>> round(ll.kl_divergence(h, f), 4), round(ll.kl_divergence(f, h), 4)
    (0.1931, 0.3069)
    """
    h, f = as_distribution(truth), as_distribution(model)
    _refuse_mixed_kinds(h.family, f.family)
    stop = censoring_point(censored_at)
    divergence = 0.0
    if h.cdf(stop) > 0:
        lower, upper, shares = _pieces(h, f, stop)
        rule = quadrature(h.family, *h.arguments, lower=lower, upper=upper)
        x = rule.points
        log_ratio = h.family.logpdf(x, *h.arguments) - f.family.logpdf(x, *f.arguments)
        divergence += np.sum(shares * rule.mean(log_ratio))
    if (survived := h.sf(stop)) > 0:
        divergence += survived * (np.log(survived) - f.family.logsf(stop, *f.arguments))
    return max(float(divergence), 0.0)


def _pieces(h: Distribution, f: Distribution, stop: float) -> tuple[Numbers, Numbers, Numbers]:
    """The bounds of the pieces over which to integrate, and the probability of each.

    The rule needs a smooth integrand. A SciPy density, such as Laplace's, may have a corner, and
    short pieces confine the harm that it does.
    """
    if h.family.discrete or (h.family.regular and f.family.regular):
        return -np.inf, stop, h.cdf(stop)
    cuts = np.unique(h.quantile(h.cdf(stop) * np.linspace(0.005, 0.995, 199)))
    edges = np.r_[-np.inf, cuts, stop]
    shares = np.diff(h.cdf(edges))
    return edges[:-1][shares > 0, np.newaxis], edges[1:][shares > 0, np.newaxis], shares[shares > 0]


def pseudo_true(
    truth: Any,
    family: Any,
    *,
    fixed: Mapping[str, float] | None = None,
    censored_at: float | None = None,
) -> Distribution:
    """The member of a family nearest to the truth: the theta that maximises E_h log f(X; theta).

    It minimises `kl_divergence`, and the maximum likelihood estimate tends to it as the sample
    grows. We find it by fitting the family to the points of a quadrature rule, with their weights.

    Parameters
    ----------
    truth : Distribution, Fit or frozen SciPy distribution
        The density h that generates the data.
    family, fixed
        As for `fit`.
    censored_at : float, optional
        A point beyond which units are censored. It changes the answer unless the family holds h.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.pseudo_true(ll.Distribution("lognormal", mu=0, sigma=0.5), "weibull")
    weibull(shape=2, scale=1.28403)
    """
    h, family = as_distribution(truth), get_family(family)
    _refuse_mixed_kinds(h.family, family)
    stop = censoring_point(censored_at)
    if not h.cdf(stop) > 0:
        raise DataError(f"Under {h} no unit fails by {stop:g}, so there is nothing to fit.")
    if not family.discrete and h.cdf(family.lower_limit) > 0:
        raise DataError(f"{h} can be negative, and no {family} distribution can.")
    rule = quadrature(h.family, *h.arguments, upper=stop)
    # The far tails can overflow at a poor start, so they join in only for the second climb.
    rough = fit_batch(_ideal_sample(h, rule, stop, 1e-12), family, fixed=fixed)
    likelihood = Likelihood.of(_ideal_sample(h, rule, stop, 0), family)
    with suppress(FitError), np.errstate(all="ignore"):
        peak = find_maximum(likelihood, Model.of(family, fixed).coordinates(rough.estimates))
        nearest = Distribution(family, **dict(zip(family.parameters, peak.path[-1], strict=True)))
        if kl_divergence(h, nearest, censored_at=stop) < np.inf:
            return nearest
    raise FitError(
        f"No {family} distribution is nearest to {h}: the divergence is infinite, or it keeps "
        "falling as a parameter runs away. Try a family with other tails."
    )


def _ideal_sample(h: Distribution, rule: Quadrature, stop: float, least: float) -> Batch:
    """The truth as a weighted sample, without the points that weigh ``least`` or less."""
    values = np.append(rule.points, stop)
    weights = np.append(h.cdf(stop) * rule.weights, h.sf(stop))
    keep = np.append(rule.weights > least, h.sf(stop) > 0)
    upper = np.append(rule.points, np.inf)
    return Batch.intervals(values[keep], upper[keep], _UNITS * weights[keep], excludes_lower=True)


def _refuse_mixed_kinds(first: Family, second: Family) -> None:
    if first.discrete != second.discrete:
        raise DataError(
            f"One of {first} and {second} gives probabilities of counts and the other a density, "
            "so their ratio has no meaning. Compare two of the same kind."
        )

"""The mean and variance in Cox's statistic, by quadrature, for many null models at once."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.coordinates import columns
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.likelihood import row_logliks
from likelab._engine.model import Model
from likelab._engine.quadrature import Quadrature, quadrature
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.errors import DataError
from likelab.families import Family

__all__ = ["cox_statistics"]

# The solver's tolerances are meant for a sample, so the quadrature weights stand for this many.
_UNITS = 1e4
_STEP = 1e-6
_PIECES = 8
#: A smaller variance for each unit is numerical error: the two models coincide.
LEAST_VARIANCE = 1e-10
#: A null model that can be negative with no more than this probability is taken to be positive.
NEGLIGIBLE_PROBABILITY = 1e-10


class Moments(NamedTuple):
    """What one unit is expected to give under each null model. NaN or inf where undefined."""

    mean: Array
    variance: Array
    #: The members of the rival family nearest to the null models.
    nearest: BatchFit

    def standardise(self, difference: Numbers, n: Numbers) -> Array:
        """T* = (loglik_f - loglik_g - n mean) / sqrt(n variance)."""
        usable = np.isfinite(self.mean + self.variance) & (self.variance > LEAST_VARIANCE)
        with np.errstate(all="ignore"):
            t = (difference - n * self.mean) / np.sqrt(n * self.variance)
        return np.where(usable & self.nearest.converged, t, np.nan)


def cox_moments(
    null: Model,
    estimates: Array,
    rival: Model,
    window: tuple[float, float] = (-np.inf, np.inf),
    start: Mapping[str, Numbers] | None = None,
) -> Moments:
    """The moments of D = log f(X) - log g(X), for X from f and g the rival nearest to f.

    The mean is E D. The variance is Var D - C' I^-1 C, where C = Cov(score, D) and I is the
    information: that is, what remains of D after a regression on the score of f.
    """
    with np.errstate(all="ignore"):
        rule = _rule(null, estimates, rival, window)
        units = Batch.of(rule.points, None, _UNITS * rule.weights, *window)
        # The far tails can overflow at a poor start, so they join in only for the second climb.
        body = units._replace(counts=np.where(rule.weights > 1e-12, units.counts, 0))
        rough = fit_batch(body, rival.family, fixed=rival.fixed, start=start)
        nearest = fit_batch(units, rival.family, fixed=rival.fixed, start=rough.params)
        d = row_logliks(units, null.family, *columns(estimates)) - nearest.contributions(units)
        residual = _residual(d, _scores(null, estimates, units), rule.weights)
        return Moments(rule.mean(d), rule.mean(residual**2), nearest)


def _rule(null: Model, estimates: Array, rival: Model, window: tuple[float, float]) -> Quadrature:
    """The null models' quadrature rules, without the points that the rival cannot produce."""
    family, params = null.family, columns(estimates)
    if family.regular and rival.family.regular:
        points, weights = quadrature(family, *params, lower=window[0], upper=window[1])
    else:
        points, weights = _rule_in_pieces(family, params, window)
    possible = points > rival.family.lower_limit
    kept = np.where(possible, weights, 0)
    return Quadrature(np.where(possible, points, np.median(points, axis=1, keepdims=True)), kept)


def _rule_in_pieces(family: Family, params: list[Array], window: tuple[float, float]) -> Quadrature:
    """A rule for each of several equally probable pieces, since a density may have a corner."""
    shares = np.arange(1, _PIECES) / _PIECES
    first, last = (family.cdf(end, *params) for end in window)
    cuts = columns(family.quantile(first + (last - first) * shares, *params))
    rules = [
        quadrature(family, *params, lower=lower, upper=upper)
        for lower, upper in pairwise([window[0], *cuts, window[1]])
    ]
    points, weights = (np.concatenate(parts, axis=1) for parts in zip(*rules, strict=True))
    # Only the two outer ends are tails. Elsewhere the lightest points add nothing.
    tail, position = rules[0].points.shape[1] // 2, np.arange(points.shape[1])
    needed = (weights.max(axis=0) > 1e-17) | (position < tail) | (position[::-1] < tail)
    return Quadrature(points[:, needed], weights[:, needed] / _PIECES)


def _scores(null: Model, estimates: Array, units: Batch) -> list[Array]:
    """Multiples of the score in each free parameter, which is all that a regression needs."""
    coordinates = null.coordinates(estimates)

    def logs(theta: Array) -> Array:
        return row_logliks(units, null.family, *coordinates.params(theta[np.newaxis]))

    rises = (logs(step) - logs(-step) for step in _STEP * np.eye(len(coordinates.free)))
    return [np.where(np.isfinite(rise), rise, 0) for rise in rises]


def _residual(d: Array, scores: list[Array], weights: Array) -> Array:
    """Weighted least squares by Gram-Schmidt: take each regressor out of all that follows it."""
    remaining = [np.where(weights > 0, each, 0) for each in (np.ones(d.shape), *scores, d)]
    while len(remaining) > 1:
        x, *rest = remaining
        dual = weights * x / np.vecdot(weights * x, x)[:, np.newaxis]
        remaining = [y - np.vecdot(dual, y)[:, np.newaxis] * x for y in rest]
    return remaining[0]


def cox_statistics(samples: Any, null: Any, rival: Any) -> Array:
    """Cox's standardised statistic T* for each of many complete samples, as in `cox_test`.

    Parameters
    ----------
    samples : array_like
        One sample to a line.
    null, rival : str or scipy.stats.rv_continuous
        Two separate, continuous families.

    Returns
    -------
    ndarray
        NaN where a fit failed or the statistic does not exist. `cox_test` says why.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> samples = np.random.default_rng(1).lognormal(size=(500, 100))
    >>> power = np.mean(abs(ll.cox_statistics(samples, "weibull", "lognormal")) > 1.96)
    >>> round(float(power), 1)
    0.9
    """
    values = np.asarray(samples, dtype=float)
    if values.ndim != 2 or values.size == 0 or not np.isfinite(values).all():
        raise DataError(
            "cox_statistics takes a table of finite values with one complete sample to a line. "
            "For a single sample use cox_test."
        )
    f, g = Model.of(null, None), Model.of(rival, None)
    if f.family.discrete or g.family.discrete:
        raise DataError("Cox's statistic is computed here for continuous families only.")
    parts = np.array_split(values, 1 + len(values) // 2000)
    return np.concatenate([_statistics(part, f, g) for part in parts])


def _statistics(values: Array, null: Model, rival: Model) -> Array:
    f, g = fit_batch(values, null.family), fit_batch(values, rival.family)
    outside = null.family.cdf(rival.family.lower_limit, *f.arguments)[:, 0]
    good = f.converged & g.converged & (outside <= NEGLIGIBLE_PROBABILITY)
    statistics = np.full(len(values), np.nan)
    if good.any():
        moments = cox_moments(null, f.estimates[good], rival)
        statistics[good] = moments.standardise(f.loglik[good] - g.loglik[good], values.shape[1])
    return statistics

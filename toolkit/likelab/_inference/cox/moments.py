"""The mean and variance in Cox's statistic, by quadrature, for many null models at once."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from likelab._engine.coordinates import columns
from likelab._engine.expectation import UNITS
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.likelihood import row_logliks
from likelab._engine.model import Model
from likelab._engine.quadrature import Quadrature, quadrature
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.families import Family

_STEP = 1e-6
_PIECES = 8
#: A smaller variance for each unit is numerical error: the two models coincide.
LEAST_VARIANCE = 1e-10
#: A null model that can be negative with no more than this probability is taken to be positive.
NEGLIGIBLE_PROBABILITY = 1e-10


class Moments(NamedTuple):
    """Of a = log f(X) - log g*(X), for X from f and g* the rival nearest to f. A line for each f.

    They are NaN or infinite where they do not exist.
    """

    mean: Array
    variance: Array
    #: Cov(score, a) and Cov(score, score), for the score of f.
    covariance: Array
    information: Array
    #: The members of the rival family nearest to the null models.
    nearest: BatchFit

    @property
    def unexplained(self) -> Array:
        """The variance of a that is left after its regression on the score."""
        C, I = self.covariance, self.information
        is_usable = np.linalg.det(np.nan_to_num(I)) > 0
        I = np.where(is_usable[:, np.newaxis, np.newaxis], I, np.eye(C.shape[1]))
        with np.errstate(all="ignore"):
            explained = np.vecdot(C, np.linalg.solve(I, C[..., np.newaxis])[..., 0])
            return np.where(is_usable, self.variance - explained, np.nan)

    def usable(self) -> Array:
        """The mean and the unexplained variance side by side, NaN where T* does not exist."""
        v = self.unexplained
        exists = np.isfinite(self.mean + v) & (v > LEAST_VARIANCE) & self.nearest.converged
        return np.where(exists[:, np.newaxis], np.column_stack([self.mean, v]), np.nan)


def standardise(difference: Numbers, n: int, usable: Array) -> Array:
    """T* for many samples at once, from `Moments.usable`."""
    mean, v = usable.T
    return (difference - n * mean) / np.sqrt(n * v)


def cox_moments(
    null: Model,
    estimates: Array,
    rival: Model,
    window: tuple[float, float] = (-np.inf, np.inf),
    start: Mapping[str, Numbers] | None = None,
) -> Moments:
    """The moments under the null family at each line of ``estimates``."""
    with np.errstate(all="ignore"):
        rule = _rule(null, estimates, rival, window)
        units = Batch.of(rule.points, None, UNITS * rule.weights, *window)
        # The far tails can overflow at a poor start, so they join in only for the second climb.
        body = units._replace(counts=np.where(rule.weights > 1e-12, units.counts, 0))
        rough = fit_batch(body, rival.family, fixed=rival.fixed, start=start)
        nearest = fit_batch(units, rival.family, fixed=rival.fixed, start=rough.params)
        a = row_logliks(units, null.family, *columns(estimates)) - nearest.contributions(units)
        terms = np.where(rule.weights > 0, [a, *_scores(null, estimates, units)], 0)
        terms -= np.vecdot(rule.weights, terms)[..., np.newaxis]
        products = np.einsum("ibx,jbx->bij", rule.weights * terms, terms)
        mean, variance = rule.mean(a), rule.mean(terms[0] ** 2)
        return Moments(mean, variance, products[:, 0, 1:], products[:, 1:, 1:], nearest)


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
    """The score of each free parameter, in the solver's coordinates."""
    coordinates = null.coordinates(estimates)

    def logs(theta: Array) -> Array:
        return row_logliks(units, null.family, *coordinates.params(theta[np.newaxis]))

    rises = (
        (logs(step) - logs(-step)) / (2 * _STEP) for step in _STEP * np.eye(len(coordinates.free))
    )
    return [np.where(np.isfinite(rise), rise, 0) for rise in rises]

"""The mean and variance in Cox's statistic, by quadrature, for many null models at once."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from likelab._engine.coordinates import columns
from likelab._engine.expectation import UNITS, fit_body
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.likelihood import row_logliks
from likelab._engine.model import Model
from likelab._engine.quadrature import Quadrature, in_pieces, quadrature
from likelab._engine.scores import coordinate_scores
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch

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
        rough = fit_body(units, rival.family, rival.fixed, start)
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
        points, weights = in_pieces(_PIECES, family, *params, lower=window[0], upper=window[1])
    possible = points > rival.family.lower_limit
    kept = np.where(possible, weights, 0)
    return Quadrature(np.where(possible, points, np.median(points, axis=1, keepdims=True)), kept)


def _scores(null: Model, estimates: Array, units: Batch) -> list[Array]:
    """The score of each free parameter, in the solver's coordinates."""
    logs = partial(row_logliks, units, null.family)
    scores = coordinate_scores(null.coordinates(estimates), logs, _STEP)
    return [np.where(np.isfinite(score), score, 0) for score in scores]

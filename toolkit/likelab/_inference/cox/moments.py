"""The mean and variance in Cox's statistic, by quadrature, for many null models at once."""

from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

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
NEGLIGIBLE = 1e-10


class Moments(NamedTuple):
    """Of a = log f(X) - log g*(X), for X from f and g* the rival nearest to f. A line for each f.

    They are NaN or infinite where they do not exist.
    """

    mean: Array
    #: Var(a) - C' I^-1 C: the variance that is left after a regression on the score of f.
    v: Array
    nearest: BatchFit

    def usable(self) -> Array:
        """The mean and v side by side, NaN where T* does not exist."""
        mean, v, nearest = self
        exists = np.isfinite(mean + v) & (v > LEAST_VARIANCE) & nearest.converged
        return np.where(exists[:, np.newaxis], np.column_stack([mean, v]), np.nan)


def standardise(difference: Numbers, n: int, usable: Array) -> Array:
    """T* for many samples at once, from `Moments.usable`."""
    mean, v = usable.T
    return (difference - n * mean) / np.sqrt(n * v)


@np.errstate(all="ignore")
def cox_moments(
    null: Model,
    estimates: Array,
    rival: Model,
    window: tuple[float, float] = (-np.inf, np.inf),
    start: Mapping[str, Numbers] | None = None,
) -> Moments:
    """The moments under the null family at each line of ``estimates``."""
    is_smooth = null.family.regular and rival.family.regular
    integrate: Any = quadrature if is_smooth else partial(in_pieces, _PIECES)
    x, weights = integrate(null.family, *columns(estimates), lower=window[0], upper=window[1])
    possible = x > rival.family.lower_limit  # the others have negligible probability
    x, weights = np.where(possible, x, np.median(x, axis=1, keepdims=True)), weights * possible
    units = Batch.of(x, None, UNITS * weights, *window)
    rough = fit_body(units, rival.family, rival.fixed, start)
    nearest = fit_batch(units, rival.family, fixed=rival.fixed, start=rough.params)

    log_f = partial(row_logliks, units, null.family)
    a = log_f(*columns(estimates)) - nearest.contributions(units)
    scores = coordinate_scores(null.coordinates(estimates), log_f, _STEP)
    terms = np.where(weights > 0, [a, *(np.where(np.isfinite(s), s, 0) for s in scores)], 0)
    terms -= np.vecdot(weights, terms)[..., np.newaxis]
    covariances = np.einsum("ibx,jbx->bij", weights * terms, terms)
    C, I = covariances[:, 0, 1:], covariances[:, 1:, 1:]
    is_regular = np.linalg.det(np.nan_to_num(I)) > 0
    I[~is_regular] = np.eye(len(scores))
    explained = np.vecdot(C, np.linalg.solve(I, C[..., np.newaxis])[..., 0])
    mean = Quadrature(x, weights).mean
    return Moments(mean(a), np.where(is_regular, mean(terms[0] ** 2) - explained, np.nan), nearest)

"""The one log-likelihood behind every fit.

A row contributes count * (log P(row) - log P(window)), where P(row) is a density for an exact
value and the probability of the interval otherwise. Rows of the same kind are gathered into
terms, so that each formula is evaluated once, on an array.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch, take_lines
from likelab.families.base import Family

Kind = Literal["density", "survival", "distribution", "between"]

# Arrays of this many numbers stay in the processor's cache.
CHUNK = 32_768
# With log P(window) below this, subtracting it would cancel the digits that matter.
_LEAST_LOG_WINDOW = -1e7


class Term(NamedTuple):
    """sum(weights * log g(points)), for g the function named by ``kind``."""

    kind: Kind
    #: One array of shape (samples, rows), or the two bounds for "between".
    points: tuple[Array, ...]
    weights: Array
    #: A window has negative weights: it divides the likelihood.
    is_window: bool

    def take(self, samples: Array | slice) -> Term:
        points = tuple(take_lines(array, samples) for array in self.points)
        return Term(self.kind, points, take_lines(self.weights, samples), self.is_window)

    def guard(self, total: Array) -> Array:
        """Mark as unusable the totals of a window so improbable that rounding would rule."""
        if not self.is_window:
            return total
        return np.where(total > _LEAST_LOG_WINDOW * self.weights.sum(axis=1), np.nan, total)


class Likelihood:
    """The log-likelihood of one family for each sample of a batch."""

    def __init__(self, family: Family, terms: Sequence[Term]) -> None:
        self.family = family
        self.terms = terms
        self.rows = sum(term.weights.shape[1] for term in terms)

    @classmethod
    def of(cls, batch: Batch, family: Family) -> Likelihood:
        """Gather the rows of a batch into terms."""
        counted = batch.counts > 0
        exact = batch.lower == batch.upper
        terms = [*_gather("density", exact & counted, (batch.lower,), batch.counts, False)]
        truncated = batch.left_truncation.max() > -np.inf or batch.right_truncation.min() < np.inf
        if truncated or not exact.all():
            lower, upper, left, right = half_open_bounds(batch, family)
            terms += _interval_terms(lower, upper, ~exact & counted, batch.counts, False)
            if truncated:
                terms += _interval_terms(left, right, counted, -batch.counts, True)
        return cls(family, terms)

    def take(self, samples: Array | slice) -> Likelihood:
        """The likelihood of some of the samples."""
        return Likelihood(self.family, [term.take(samples) for term in self.terms])

    def __call__(self, *params: Numbers) -> Array:
        """The log-likelihood at parameters of shape (..., samples, 1); -inf where undefined."""
        family = self.family
        formulas = {
            "density": family.log_density,
            "survival": family.log_survival,
            "distribution": family.log_distribution,
            "between": family.log_between,
        }
        total = np.zeros(np.broadcast(*params).shape[:-1])
        with np.errstate(all="ignore"):
            for term in self.terms:
                logs = formulas[term.kind](*term.points, *params)  # type: ignore[operator]
                total = total + term.guard(np.vecdot(term.weights, logs))
        return np.where(np.isfinite(total), total, -np.inf)


def half_open_bounds(batch: Batch, family: Family) -> tuple[Array, Array, Array, Array]:
    """Each row as (lower, upper] within its window (left, right], with open ends infinite."""
    lower, left, right = batch.lower, batch.left_truncation, batch.right_truncation
    if family.discrete:
        # "At least 3" is "more than 2".
        lower = np.where(batch.excludes_lower, np.floor(lower), np.ceil(lower) - 1)
        left = np.ceil(left) - 1
    floor = -1 if family.discrete else family.lower_limit
    lower, left = np.maximum(lower, left), np.where(left > floor, left, -np.inf)
    lower, upper = np.where(lower > floor, lower, -np.inf), np.minimum(batch.upper, right)
    if family.discrete:
        upper, right = np.floor(upper), np.floor(right)
    return lower, upper, left, right


def row_logliks(batch: Batch, family: Family, *params: Numbers) -> Array:
    """What one unit of each row adds to the log-likelihood, of shape (samples, rows)."""
    exact = batch.lower == batch.upper
    lower, upper, left, right = half_open_bounds(batch, family)
    logs = family.logpdf(batch.lower, *params)
    if not exact.all():
        logs = np.where(exact, logs, _log_probability(family, lower, upper, params))
    if left.max() > -np.inf or right.min() < np.inf:
        logs = logs - _log_probability(family, left, right, params)
    return logs


def _log_probability(
    family: Family, lower: Array, upper: Array, params: Sequence[Numbers]
) -> Array:
    if ((upper == np.inf) | (lower == upper)).all():
        return family.logsf(lower, *params)
    return family.log_between(lower, upper, *params)


def _interval_terms(
    lower: Array, upper: Array, used: Array, weights: Array, is_window: bool
) -> Iterator[Term]:
    has_lower, has_upper = lower > -np.inf, upper < np.inf
    yield from _gather("survival", used & has_lower & ~has_upper, (lower,), weights, is_window)
    bounded = used & has_upper
    if bounded.any():
        yield from _gather("distribution", bounded & ~has_lower, (upper,), weights, is_window)
        yield from _gather("between", bounded & has_lower, (lower, upper), weights, is_window)


def _gather(
    kind: Kind, used: Array, points: tuple[Array, ...], weights: Array, is_window: bool
) -> Iterator[Term]:
    """The term made of the rows marked ``used``, if there are any."""
    if not used.any():
        return
    if len(used) == 1 or (used == used[0]).all():
        if not used.all():
            columns = np.flatnonzero(used[0])
            points = tuple(array.take(columns, axis=1) for array in points)
            weights = weights.take(columns, axis=1)
    else:
        points, weights = _pack(used, points, weights)
    if all((array == array[:, :1]).all() for array in points):
        # One censoring or truncation point for all rows needs one evaluation.
        points, weights = (
            tuple(array[:, :1] for array in points),
            weights.sum(axis=1, keepdims=True),
        )
    yield Term(kind, points, np.ascontiguousarray(weights), is_window)


def _pack(
    used: Array, points: tuple[Array, ...], weights: Array
) -> tuple[tuple[Array, ...], Array]:
    """Move each sample's used rows to the front, and pad with harmless rows of weight 0."""
    lengths = used.sum(axis=1, keepdims=True)
    filled = np.arange(lengths.max()) < lengths

    def packed(array: Array) -> Array:
        chosen = np.broadcast_to(array, used.shape)[used]
        result = np.full(filled.shape, chosen[0])
        result[filled] = chosen
        return np.where(filled, result, result[:, :1])

    return tuple(packed(array) for array in points), packed(weights) * filled

"""What the engine needs of a log-likelihood, and that of a family with a sample.

A row contributes count * (log P(row) - log P(window)), where P(row) is a density for an exact
value and the probability of the interval otherwise. Rows of the same kind are gathered into
terms, so that each formula is evaluated once, on an array.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple, Self

import numpy as np

from likelab._engine.coordinates import Box, Coordinates, columns
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch, take_lines
from likelab.families.base import Family

Kind = Literal["density", "survival", "distribution", "between"]

# Arrays of this many numbers stay in the processor's cache.
CHUNK = 32_768
# With log P(window) below this, subtracting it would cancel the digits that matter.
_LEAST_LOG_WINDOW = -1e7


class Likelihood:
    """A log-likelihood. Parameters come in order, each of shape (..., samples, 1)."""

    #: The names and the bounds of the parameters.
    space: Family | Box
    #: How many terms one evaluation adds up.
    rows: int
    #: The units in each row of `contributions`. None if only their sum is known.
    counts: Array | None = None

    def __call__(self, *params: Numbers) -> Array:
        """The log-likelihood, of shape (..., samples); -inf where it is undefined."""
        raise NotImplementedError

    def contributions(self, *params: Numbers) -> Array:
        """What one unit of each row adds, of shape (..., samples, rows)."""
        raise NotImplementedError

    def take(self, samples: Array | slice) -> Self:
        """The likelihood of some of the samples. A single sample is shared by all."""
        return self

    def over(self, coordinates: Coordinates, thetas: Array) -> Array:
        """The log-likelihood at coordinates of shape (..., samples, free)."""
        return self(*coordinates.params(thetas))

    def at(self, points: Array) -> Array:
        """The log-likelihood of one sample at each line of ``points``, a few at a time."""
        size = max(1, CHUNK // max(self.rows, 1))
        pieces = (points[first : first + size] for first in range(0, len(points), size))
        return np.concatenate([[], *(self(*columns(piece)) for piece in pieces)])


class Term(NamedTuple):
    """sum(weights * log g(points)), for log g the family's method log_<kind>."""

    kind: Kind
    #: One array of shape (samples, rows), or the two bounds for "between".
    points: tuple[Array, ...]
    weights: Array
    #: A window has negative weights: it divides the likelihood.
    is_window: bool

    def take(self, samples: Array | slice) -> Term:
        points = tuple(take_lines(array, samples) for array in self.points)
        return Term(self.kind, points, take_lines(self.weights, samples), self.is_window)

    def thinned(self, step: int) -> Term:
        """Every ``step``-th row, weighted to stand for them all."""
        points, weights = tuple(x[:, ::step] for x in self.points), self.weights[:, ::step]
        return Term(self.kind, points, weights * self.weights.sum() / weights.sum(), self.is_window)

    def guard(self, total: Array) -> Array:
        """Mark as unusable the totals of a window so improbable that rounding would rule."""
        if not self.is_window:
            return total
        return np.where(total > _LEAST_LOG_WINDOW * self.weights.sum(axis=1), np.nan, total)


class SampleLikelihood(Likelihood):
    """The log-likelihood of one family for each sample of a batch, or a part of it.

    It is a function of the parameters. Parts can be added and subtracted.
    """

    def __init__(self, family: Family, terms: Sequence[Term], batch: Batch | None = None) -> None:
        self.space = self.family = family
        self.terms, self.batch = terms, batch

    @staticmethod
    def of(batch: Batch, family: Family) -> SampleLikelihood:
        """Gather the rows of a batch into terms."""
        exact, censored, intervals, windows = rows_by_kind(batch, family)
        return log_f(exact) + log_S(censored) + log_P(intervals) - log_P(windows)

    def __add__(self, other: SampleLikelihood) -> SampleLikelihood:
        return SampleLikelihood(self.family, [*self.terms, *other.terms], self.batch)

    def __sub__(self, other: SampleLikelihood) -> SampleLikelihood:
        windows = [Term(kind, points, -weights, True) for kind, points, weights, _ in other.terms]
        return SampleLikelihood(self.family, [*self.terms, *windows], self.batch)

    @property
    def rows(self) -> int:  # type: ignore[override]
        return sum([term.weights.shape[1] for term in self.terms])

    @property
    def counts(self) -> Array | None:  # type: ignore[override]
        return None if self.batch is None else self.batch.counts[0]

    @property
    def is_unimodal(self) -> bool:
        """Whether it is known to have at most one peak. Windows come last among the terms."""
        return self.family.unimodal and not (self.terms and self.terms[-1].is_window)

    def take(self, samples: Array | slice) -> Self:
        return type(self)(self.family, [term.take(samples) for term in self.terms])

    def contributions(self, *params: Numbers) -> Array:
        assert self.batch is not None
        return row_logliks(self.batch, self.family, *params)

    def __call__(self, *params: Numbers) -> Array:
        total = np.zeros(np.broadcast(*params).shape[:-1])
        with np.errstate(all="ignore"):
            for term in self.terms:
                logs = getattr(self.family, f"log_{term.kind}")(*term.points, *params)
                total = total + term.guard(np.vecdot(term.weights, logs))
        return np.where(np.isfinite(total), total, -np.inf)


class Rows(NamedTuple):
    """The rows of a batch that are marked ``used``, as intervals (lower, upper]."""

    family: Family
    batch: Batch
    lower: Array
    upper: Array
    used: Array

    def summed(self, kind: Kind, used: Array, *points: Array) -> SampleLikelihood:
        """The sum of one kind of formula over some of the rows."""
        return SampleLikelihood(
            self.family, _gather(kind, used, points, self.batch.counts), self.batch
        )


def rows_by_kind(batch: Batch, family: Family) -> tuple[Rows, Rows, Rows, Rows]:
    """The exact values, the right-censored ones, the other intervals, and the windows."""
    counted, is_exact = batch.counts > 0.0, batch.lower == batch.upper
    lower, upper, left, right = half_open_bounds(batch, family)
    inexact, is_open = counted & ~is_exact, upper == np.inf
    # A density at 0 is its limit from the right.
    values = np.where(batch.lower == 0, 1e-300, batch.lower) if family.allows_zero else batch.lower
    return (
        Rows(family, batch, values, batch.upper, counted & is_exact),
        Rows(family, batch, lower, upper, inexact & is_open & np.isfinite(lower)),
        Rows(family, batch, lower, upper, inexact & ~is_open),
        Rows(family, batch, left, right, counted & (np.isfinite(left) | np.isfinite(right))),
    )


def log_f(rows: Rows) -> SampleLikelihood:
    """The sum of log f(x) over exact values, as a function of the parameters."""
    return rows.summed("density", rows.used, rows.lower)


def log_S(rows: Rows) -> SampleLikelihood:
    """The sum of log S(u) over values censored at u."""
    return rows.summed("survival", rows.used, rows.lower)


def log_P(rows: Rows) -> SampleLikelihood:
    """The sum of log(F(upper) - F(lower)) over intervals, which may have one open end."""
    if not np.count_nonzero(rows.used):
        return SampleLikelihood(rows.family, [], rows.batch)
    *_, lower, upper, used = rows
    if lower.shape != upper.shape:
        lower, upper = np.broadcast_arrays(lower, upper)
    has_lower, has_upper = used & np.isfinite(lower), used & np.isfinite(upper)
    both = has_lower & has_upper
    return (
        rows.summed("survival", has_lower ^ both, lower)
        + rows.summed("distribution", has_upper ^ both, upper)
        + rows.summed("between", both, lower, upper)
    )


def count_bounds(batch: Batch) -> tuple[Array, Array, Array, Array]:
    """Each row as whole numbers (lower, upper] within (left, right]: "at least 3" is "over 2"."""
    lower = np.where(batch.excludes_lower, np.floor(batch.lower), np.ceil(batch.lower) - 1)
    left = np.ceil(batch.left_truncation) - 1
    return lower, np.floor(batch.upper), left, np.floor(batch.right_truncation)


def half_open_bounds(batch: Batch, family: Family) -> tuple[Array, Array, Array, Array]:
    """Each row as (lower, upper] within its window (left, right], with open ends infinite."""
    bounds = batch.lower, batch.upper, batch.left_truncation, batch.right_truncation
    lower, upper, left, right = count_bounds(batch) if family.discrete else bounds
    floor = -1 if family.discrete else family.lower_limit
    if batch.is_truncated:
        lower, upper = np.maximum(lower, left), np.minimum(upper, right)
        left = np.where(left > floor, left, -np.inf)
    if np.count_nonzero(is_open := lower <= floor):
        lower = np.where(is_open, -np.inf, lower)
    return lower, upper, left, right


def row_logliks(batch: Batch, family: Family, *params: Numbers) -> Array:
    """What one unit of each row adds to the log-likelihood, of shape (samples, rows)."""
    exact = batch.lower == batch.upper
    lower, upper, left, right = half_open_bounds(batch, family)

    def log_probability(lower: Array, upper: Array) -> Array:
        if ((upper == np.inf) | (lower == upper)).all():
            return family.logsf(lower, *params)
        return family.log_between(lower, upper, *params)

    logs = family.logpdf(batch.lower, *params)
    if not exact.all():
        logs = np.where(exact, logs, log_probability(lower, upper))
    return logs - log_probability(left, right) if batch.is_truncated else logs


def _gather(kind: Kind, used: Array, points: tuple[Array, ...], weights: Array) -> list[Term]:
    """The term made of the rows marked ``used``, if there are any."""
    count = np.count_nonzero(used)
    if count == 0:
        return []
    if len(used) > 1 and (used != used[0]).any():
        points, weights = _pack(used, points, weights)
    elif count < used.size:
        (columns,) = used[0].nonzero()
        points = tuple([array.take(columns, axis=1) for array in points])
        weights = weights.take(columns, axis=1)
    first = points[0]
    if first[0, 0] == first[0, -1] and all((array == array[:, :1]).all() for array in points):
        # One censoring or truncation point for all rows needs one evaluation.
        points = tuple(array[:, :1] for array in points)
        weights = weights.sum(axis=1, keepdims=True)
    return [Term(kind, points, np.ascontiguousarray(weights), False)]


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

    return tuple(packed(array) for array in points), np.where(filled, packed(weights), 0.0)

"""How a sample came to be observed, in a form that can be repeated on new draws."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import special

from likelab._engine.likelihood import half_open_bounds
from likelab._engine.resampling.censoring import CensoringAtFailure, Inspections, censoring_of
from likelab._engine.rounding import grid_of
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.data.schemes import TypeI
from likelab.errors import DataError
from likelab.roots import find_root

if TYPE_CHECKING:
    from likelab.results.fit import Fit

# A window less probable than exp(this) underflows, and the quantile function cannot reach it.
_LEAST_LOG_PROBABILITY = -600.0
# Counts further into a tail than this share one class.
_NEGLIGIBLE = 1e-13
# The share of units on one point of a grid, times sqrt(n), above which rounding is coarse.
_COARSE = 0.25
# Each unit costs some 200 bytes, however few rows hold the units.
_MOST_UNITS = 5_000_000


class Rows(NamedTuple):
    """A sample's rows as (lower, upper] within (left, right]."""

    lower: Array
    upper: Array
    left: Array
    right: Array

    @classmethod
    def of(cls, fit: Fit) -> Rows:
        return cls(*(c[0] for c in half_open_bounds(Batch.from_sample(fit.sample), fit.family)))

    @property
    def share_a_window(self) -> bool:
        return bool((self.left == self.left[0]).all() and (self.right == self.right[0]).all())

    @property
    def are_classes(self) -> bool:
        """Whether rows in one window are each the same as another, or apart from it."""
        return _class_edges(self, np.empty(0)) is not None


class Classes:
    """Units are counted in fixed classes, so a resample is one multinomial draw."""

    def __init__(self, fit: Fit, edges: Array, single_counts: bool) -> None:
        self.sample, self.rows = fit.sample, len(edges) - 1
        self.edges = edges
        self.probabilities = self.under(fit)
        self.lower, self.upper = edges[:-1], edges[1:]
        if single_counts:
            is_single = self.upper - np.maximum(self.lower, -1) == 1
            self.lower = np.where(is_single, self.upper, self.lower)

    def under(self, fit: Fit) -> Array:
        """The probability of each class."""
        logs = fit.family.log_between(self.edges[:-1], self.edges[1:], *fit.arguments)
        weights = np.exp(logs - logs.max())
        return weights / weights.sum()

    def draw(
        self, size: int, rng: np.random.Generator, probabilities: Array | None = None
    ) -> Batch:
        shares = self.probabilities if probabilities is None else probabilities
        counts = rng.multinomial(self.sample.n, shares, size)
        return Batch.intervals(self.lower, self.upper, counts, *self.sample.window, True)

    def __str__(self) -> str:
        return "the classes"


class Units:
    """Each unit is drawn within its own truncation window, and then censored and rounded."""

    def __init__(self, fit: Fit, rows: Rows, resolution: float | None) -> None:
        sample, family = fit.sample, fit.family
        self.fit, self.rows, self.scheme = fit, sample.n, sample.scheme
        unit = row_of_each_unit(sample)
        which = unit[:1] if rows.share_a_window else unit
        self.left, self.right = rows.left[which], rows.right[which]
        self.window = sample.left_truncation[which], sample.right_truncation[which]
        self.floor = np.maximum(self.left, -1 if family.discrete else family.lower_limit)

        exact = sample.exact & (sample.counts > 0)
        self.closed = (
            bool((sample.lower == rows.left)[exact].any()),
            bool((sample.lower == rows.right)[exact].any()),
        )
        self.grid = None if family.discrete else grid_of(sample, resolution)
        self.directions = None
        if self.grid and is_coarsely_rounded(fit, resolution):
            self.directions = _directions(fit, rows, self.grid.step)

        exits = np.where(sample.censored, rows.lower, sample.upper)[unit]
        entries = np.broadcast_to(self.floor, exits.shape)
        exits = np.maximum(exits, entries)
        intervals = _fixed_intervals(fit, rows, exits)
        self.intervals = np.empty((0, 2)) if intervals is None else intervals
        self.visits = None
        if intervals is None:
            self.visits = Inspections(rows.lower[unit], rows.upper[unit], self.floor, self.right)
        self.censoring = censoring_of(
            exits, sample.censored[unit], entries, sample.censored_at, family.discrete
        )

    @property
    def stops_at_random(self) -> bool:
        """Whether this is a life test whose length depends on the failures."""
        if self.scheme is not None:
            return not isinstance(self.scheme, TypeI)
        return isinstance(self.censoring, CensoringAtFailure) and not self.fit.sample.has_intervals

    def draw(self, size: int, rng: np.random.Generator) -> Batch:
        def values(truth: Fit, lines: int) -> Array:
            return _draw_between(truth, self.left, self.right, (lines, self.rows), rng)

        if self.directions is None:
            return self.observe(values(self.fit, size), rng)
        shifts, truths, chances = self.directions
        lines = rng.multinomial(size, chances)
        true = np.concatenate(
            [values(*each) for each in zip(truths, lines, strict=True) if each[1]]
        )
        return self.observe(true, rng, np.repeat(shifts, lines)[:, np.newaxis])

    def observe(self, true: Array, rng: np.random.Generator, shift: Numbers = 0.0) -> Batch:
        """What the study would have recorded of these values, one sample to a line.

        A ``shift`` of half a step rounds them up, and minus that rounds them down.
        """
        if self.visits is not None:
            return Batch.intervals(*self.visits.intervals(true, rng), 1.0, *self.window)
        values = true
        if self.grid is not None:
            values = self.grid.round(true + shift, self.floor, self.right, self.closed)
        if self.scheme is not None:
            batch = self.scheme.censor_batch(values)
            return Batch.intervals(batch.lower, batch.upper, batch.counts, *self.window)
        lower = upper = values
        for low, high in self.intervals:
            inside = (low < true) & (true <= high)
            lower, upper = np.where(inside, low, lower), np.where(inside, high, upper)
        if self.censoring is not None:
            limits = self.censoring.limits(true, rng)
            beyond = true > limits
            lower = np.where(beyond, limits, np.minimum(lower, limits))
            upper = np.where(beyond, np.inf, np.minimum(upper, limits))
        return Batch.intervals(lower, upper, 1.0, *self.window, self.fit.family.discrete)

    def __str__(self) -> str:
        parts = []
        if np.isfinite([self.left, self.right]).any():
            parts.append("the truncation" if len(self.left) == 1 else "each unit's truncation")
        if self.visits is not None:
            return "; ".join([*parts, str(self.visits)])
        if self.scheme is not None:
            parts.append("the life-test scheme")
        elif self.censoring is not None:
            parts.append(str(self.censoring))
        parts += [f"the grouping of values up to {high:g}" for _, high in self.intervals[-1:]]
        if self.grid is not None:
            how = "to the nearest" if self.directions is None else "up, down or to the nearest"
            parts.append(f"rounding {how} {self.grid.step:g}")
        return "; ".join(parts)


def _directions(fit: Fit, rows: Rows, step: float) -> tuple[Array, list[Fit], Array] | None:
    """For rounding down, to the nearest and up: the shift, the best model, and the probability.

    A sample does not say how it was rounded, and half a step's shift counts against a true model.
    So each resample takes one direction, in proportion to the likelihood of the intervals that
    the values would then stand for.
    """
    shifts, exact = step * np.array([-0.5, 0, 0.5]), fit.sample.exact
    centres = rows.upper - shifts[:, np.newaxis]
    floor = np.maximum(rows.left, fit.family.lower_limit)
    lower = np.where(exact, np.clip(centres - step / 2, floor, rows.right), rows.lower)
    upper = np.where(exact, np.clip(centres + step / 2, floor, rows.right), rows.upper)
    possible = np.flatnonzero((upper - lower > 1e-9 * step).all(axis=1))
    batch = Batch.intervals(lower, upper, fit.sample.counts, rows.left, rows.right)
    refits = fit.refit(batch.take(possible))
    if not (kept := refits.converged).any():
        return None
    truths = [fit._with(estimate) for estimate in refits.estimates[kept]]
    return shifts[possible][kept], truths, special.softmax(refits.loglik[kept])


def row_of_each_unit(sample: Sample) -> Array:
    """Each row's index, repeated by its count."""
    if sample.n > _MOST_UNITS:
        raise DataError(
            f"This method works unit by unit, and {sample.n:,} units are more than its limit of "
            f"{_MOST_UNITS:,}.",
            "Group the data and use chi_square_test, or take a random subsample.",
        )
    sample.require_unweighted()
    return np.repeat(np.arange(len(sample.counts)), sample.counts.astype(int))


def design_of(fit: Fit, resolution: float | None = 0.0) -> Classes | Units:
    """Read the design from the sample. ``resolution`` is as for `grid_of`."""
    sample, rows = fit.sample, Rows.of(fit)
    sample.require_unweighted()
    has_exact = bool(sample.exact.any())
    if rows.share_a_window and sample.scheme is None:
        edges = None
        if not has_exact and sample.has_intervals:
            edges = _class_edges(rows, np.empty(0))
        elif fit.family.discrete:
            edges = _count_edges(fit, rows)
        if edges is not None:
            return Classes(fit, edges, fit.family.discrete and has_exact)
    return Units(fit, rows, resolution)


def _class_edges(rows: Rows, more: Array) -> Array | None:
    """Edges that cover the window and make each row one class, if the rows do not overlap."""
    left, right = rows.left[0], rows.right[0]
    edges = np.unique(np.concatenate([[left, right], rows.lower, rows.upper]))
    first = np.searchsorted(edges, rows.lower)
    if (np.searchsorted(edges, rows.upper) != first + 1).any():
        return None
    more = more[(left < more) & (more < right)]
    return np.union1d(edges, more[~np.isin(np.searchsorted(edges, more) - 1, first)])


def _count_edges(fit: Fit, rows: Rows) -> Array | None:
    """One class a count, unless drawing the units one by one is less work."""
    family, sample, left = fit.family, fit.sample, rows.left[0]
    top = float(family.isf(_NEGLIGIBLE * fit.sf(left), *fit.arguments))
    if sample.censored_at is not None:
        top = min(top, np.floor(sample.censored_at))
    if not top - max(left, 0) < (1e6 if sample.has_intervals else sample.n):
        return None
    return _class_edges(rows, np.arange(max(left, 0), top + 1))


def _fixed_intervals(fit: Fit, rows: Rows, exits: Array) -> Array | None:
    """The stretches, such as that below a detection limit, in which no value is told exactly.

    None if the units do not share them, and so were inspected each at its own times.
    """
    sample = fit.sample
    bounded = ~(sample.exact | sample.censored)
    if not bounded.any():
        return np.empty((0, 2))
    intervals = np.unique(np.column_stack([rows.lower, rows.upper])[bounded], axis=0)
    low, high = intervals.T
    exits = np.sort(exits)
    holds_a_value = np.searchsorted(exits, low, side="right") < np.searchsorted(exits, high)
    if (low[1:] < high[:-1]).any() or holds_a_value.any() or not sample.exact.any():
        if not fit.family.discrete:
            return None
        raise DataError(
            "These ranges of counts overlap, or have truncation points of their own. They do not "
            "tell how other counts would have been recorded, so a bootstrap cannot repeat the "
            "study.",
            "Compare models by AIC, and check them by eye with plots.cdf.",
        )
    return intervals


def _draw_between(
    fit: Fit, left: Array, right: Array, shape: tuple[int, int], rng: np.random.Generator
) -> Array:
    """Draws from the fitted distribution, given that they lie in (left, right]."""
    family = fit.family
    if np.isfinite([left, right]).any():
        values = quantile_between(fit, left, right, rng.random(shape))
    else:
        with np.errstate(all="ignore"):
            values = family.random(rng, shape, *fit.arguments)
    if family.discrete:
        return np.clip(values, left + 1, right)
    lowest = np.maximum(left, family.lower_limit + np.finfo(float).tiny)
    return np.clip(values, np.nextafter(lowest, np.inf), np.nextafter(right, -np.inf))


def quantile_between(fit: Fit, left: Numbers, right: Numbers, p: Array) -> Array:
    """The p-quantile of the fitted distribution, given a value in (left, right]."""
    with np.errstate(all="ignore"):
        log_window = fit.family.log_between(left, right, *fit.arguments)
        if np.min(log_window) < _LEAST_LOG_PROBABILITY:
            return _far_quantile(fit, left, right, np.log(p) + log_window)
        below = fit.cdf(left) + p * np.exp(log_window)
        above = fit.sf(right) + (1 - p) * np.exp(log_window)
        return fit.family.inverse(below, above, *fit.arguments)


def _far_quantile(fit: Fit, left: Numbers, right: Numbers, target: Array) -> Array:
    """The x at which log P(left < X <= x) reaches ``target``."""
    # On the scale asinh(x / unit), a short bracket holds every number that can matter.
    unit = np.abs(np.append(left, right))
    unit = unit[(unit > 0) & (unit < np.inf)].min(initial=1.0)
    low, high = (np.clip(np.arcsinh(end / unit), -300, 300) for end in (left, right))

    def excess(t: Array) -> Array:
        return fit.family.log_between(left, unit * np.sinh(t), *fit.arguments) - target

    values = unit * np.sinh(np.minimum(find_root(excess, low, high, limit=high), high))
    return np.rint(values) if fit.family.discrete else values


def is_coarsely_rounded(fit: Fit, resolution: float | None = None) -> bool:
    """Whether a shift of the values by one step of their grid could show in a test of fit."""
    if fit.family.discrete or (grid := grid_of(fit.sample, resolution)) is None:
        return False
    density = np.median(fit.corrected_pdf(fit.sample.lower[fit.sample.exact]))
    return bool(density * grid.step * np.sqrt(fit.n) > _COARSE)

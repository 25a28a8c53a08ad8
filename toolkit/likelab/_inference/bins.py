"""The classes of a chi-square test: choosing them, counting in them and merging them.

Classes are (lower, upper]. They are described by their *cuts*, the edges between neighbours, since
the outer edges are always the ends of the range in which a unit could be observed.
"""

import math
import numbers
from itertools import pairwise
from typing import Any

import numpy as np

from likelab._engine.resampling.design import Rows, quantile_between
from likelab._engine.rounding import grid_of
from likelab._inference.fits import require_fits
from likelab.arrays import Array
from likelab.data.columns import number_column
from likelab.errors import DataError
from likelab.families import Family
from likelab.results.fit import Fit

# Counts that spread over more values than this are grouped as measurements are.
_MOST_SINGLE_COUNTS = 100
# What rounding may add to the statistic before the classes allow for it.
_TOLERATED_ROUNDING = 0.2


class Bins:
    """The classes that the arguments of `chi_square_test` ask for, and how they came about."""

    def __init__(self, fit: Fit, edges: Any, classes: Any, rule: Any, merge: bool | None) -> None:
        require_fits(fit)
        if edges is not None and classes is not None:
            raise ValueError("Give edges or classes, not both.")
        is_whole = isinstance(classes, numbers.Integral)
        if classes is not None and not (is_whole and 2 <= classes <= fit.n):
            raise ValueError(f"classes is a whole number from 2 to n = {fit.n}. Got {classes!r}.")
        axis, self.rule, d = Axis(fit), Rule(rule), len(fit.free)
        first, notes = (axis.usual_cuts(classes), []) if edges is None else axis.given_cuts(edges)
        cuts, self.remarks = first, notes
        #: Whether the user left both the classes and their merging to us.
        self.are_automatic = all(x is None for x in (edges, classes, merge)) and not axis.is_table
        #: The edges, observed counts and expected counts before merging, if any were merged.
        self.unmerged = None
        if merge or self.are_automatic:
            cuts = _merged(first, axis.expected(first), self.rule, fewest=d + 2)
        if len(cuts) < len(first):
            self.unmerged = axis.edges(first), axis.observed(first), axis.expected(first)
            before = set(axis.labels(first))
            new = [label for label in axis.labels(cuts) if label not in before]
            self.remarks.append(
                f"{len(before)} classes were merged into {len(cuts) + 1} because of small expected "
                f"counts, making {'; '.join(new)}. The table before merging is in .unmerged."
            )
        self.edges, self.observed, k = axis.edges(cuts), axis.observed(cuts), len(cuts) + 1
        if k - 1 - d < 1:
            raise DataError(
                f"No degrees of freedom are left: k - 1 - d = {k} - 1 - {d} for k classes and d "
                "estimated parameters.",
                f"Use at least {d + 2} classes or a model with fewer parameters; for individual "
                "measurements, ks_test and ad_test need no classes.",
            )
        own = place(cuts, axis.lower, axis.upper)[1]
        is_whole_class = (axis.lower == self.edges[own]) & (axis.upper == self.edges[own + 1])
        #: Whether the sample says no more about any unit than its class does.
        self.match_the_rows = bool(is_whole_class[axis.used].all())


class Axis:
    """The range in which a fit's sample could be observed, and where its rows lie in it."""

    def __init__(self, fit: Fit) -> None:
        lower, self.upper, left, right = Rows.of(fit)
        self.start = max(left.min(), -1 if fit.family.discrete else fit.family.lower_limit)
        self.end, self.lower = right.max(), np.maximum(lower, self.start)
        self.fit, self.used = fit, fit.sample.counts > 0
        if len(np.unique(left[self.used])) > 1 or len(np.unique(right[self.used])) > 1:
            raise DataError(
                "The units have different truncation points, so they do not share one set of "
                "class probabilities and Pearson's statistic is not chi-square.",
                "Use ks_test or ad_test, whose bootstrap repeats the truncation.",
            )

    @property
    def is_table(self) -> bool:
        """Whether the data came in classes: grouped, or as rows such as 0, 1, 2, 3 or more."""
        exact = self.fit.sample.exact
        if exact.all() or not exact.any():
            return not exact.any()
        adjoin = np.sort(self.lower)[1:] == np.sort(self.upper)[:-1]
        return self.fit.family.discrete and bool(adjoin.all())

    def edges(self, cuts: Array) -> Array:
        return np.r_[self.start, cuts, self.end] + 0.0  # no negative zero

    def observed(self, cuts: Array) -> Array:
        """The number of units in each class. Every row must lie within one class."""
        first, last = place(cuts, self.lower, self.upper)
        if (split := (first < last) & self.used).any():
            row = int(np.flatnonzero(split)[self.lower[split].argmin()])
            raise self._split_row(row, cuts[first[row]])
        return np.bincount(last, self.fit.sample.counts, len(cuts) + 1).astype(int)

    def expected(self, cuts: Array) -> Array:
        return self.fit.n * probabilities(self.edges(cuts), self.fit.family, *self.fit.arguments)

    def _split_row(self, row: int, cut: float) -> DataError:
        sample = self.fit.sample
        if sample.censored[row]:
            advice = (
                f"Give edges whose last class is open and starts at or below {self.lower[row]:g}. "
                "For censoring at scattered points, use ks_test or ad_test"
            )
        else:
            advice = (
                "Give edges that no interval crosses. If measurements' intervals overlap "
                "throughout, use cvm_test"
            )
        return DataError(
            f"{sample.describe_row(row)} could lie on either side of the class edge {cut:g}, so it "
            "cannot be counted.",
            f"{advice}.",
            row=row,
        )

    def given_cuts(self, edges: Any) -> tuple[Array, list[str]]:
        """The user's edges within the range, and notes on what they left uncovered."""
        edges = checked_edges(edges)
        if self.fit.family.discrete:
            edges = np.floor(edges)
        cuts, notes = self._inside(edges), []
        for end, is_short in (0, edges[0] > self.start), (-1, edges[-1] < self.end):
            if is_short and len(cuts):
                rest = self.labels(cuts)[end]
                is_idle = self.observed(cuts)[end] == 0 and self.expected(cuts)[end] < 1
                if is_idle or self._is_extreme_value(cuts[end], end):
                    cuts = np.delete(cuts, end)
                    notes.append(f"The end class was widened to cover the range {rest}.")
                else:
                    notes.append(f"The class {rest} was added, to cover the model's range.")
        return self._possible(cuts), notes

    def _is_extreme_value(self, cut: float, end: int) -> bool:
        """Whether the cut is the smallest (end 0) or largest (end -1) measurement.

        A histogram's edges are. The data then dictate the count beyond the cut, whatever the
        model expects there, and a class of its own would count against a true model.
        """
        extreme = self.upper[self.used].max() if end else self.lower[self.used].min()
        values = self.upper[self.fit.sample.exact & self.used]
        return bool(not self.fit.family.discrete and cut == extreme and cut in values)

    def _inside(self, cuts: Array) -> Array:
        return np.unique(cuts[(cuts > self.start) & (cuts < self.end)])

    def _possible(self, cuts: Array) -> Array:
        """Drop the classes outside the support, which would add false freedom."""
        lowest, highest = self.fit.family.support(*self.fit.arguments)
        # The lowest count has a probability of its own, and so may end a class.
        return cuts[(cuts > lowest - self.fit.family.discrete) & (cuts < highest)]

    def usual_cuts(self, classes: int | None) -> Array:
        """The sample's own intervals, and between them single counts or equiprobable classes."""
        spans = self._spans()
        gaps = np.r_[self.start, spans.ravel(), self.end].reshape(-1, 2)
        masses = np.diff(self.fit.corrected_cdf(gaps))[:, 0]
        cuts = [spans.ravel()]
        if self.is_table and classes is None:
            cuts += [self.lower, self.upper]
        elif self.fit.sample.exact.any() and masses.sum() > 0:
            if classes is None and (singles := self._single_counts()) is not None:
                cuts += [singles[(singles > low) & (singles < high)] for low, high in gaps]
            else:
                total = self._usual_number(masses.sum(), len(spans), classes)
                # Rounding the running total keeps the sum of the shares right.
                shares = np.diff(np.r_[0, total * masses.cumsum() / masses.sum()].round())
                cuts += [self._split(gaps[j], int(shares[j])) for j in np.flatnonzero(shares > 1)]
        elif classes is not None:
            raise DataError(
                "Grouped data cannot be split into new classes.",
                "Leave classes= out, or give some of the sample's own edges.",
            )
        return self._possible(self._inside(np.concatenate(cuts)))

    def _spans(self) -> Array:
        """The sample's distinct intervals in order, if each can be a class of its own."""
        sample = self.fit.sample
        bounds = np.column_stack([self.lower, self.upper])
        spans = np.unique(bounds[~sample.exact], axis=0)
        # The open interval that starts first holds all the other open ones.
        is_open = spans[:, 1] == self.end
        spans = spans[~is_open | (is_open.cumsum() == 1)]
        inner = bounds[sample.exact & self.used, 1]
        is_overlapped = (spans[1:, 0] < spans[:-1, 1]).any()
        # An exact value inside an interval has an odd number of the bounds below it.
        passed = np.searchsorted(spans.ravel(), inner, "left")
        is_inside = (passed % 2 == 1) & (self.fit.family.discrete | ~np.isin(inner, spans))
        if not (is_overlapped or is_inside.any()):
            return spans
        if sample.has_intervals:
            raise DataError(
                "The intervals of this sample overlap, so its units cannot be counted into "
                "classes.",
                "Give edges that no interval crosses or, for measurements, use cvm_test.",
            )
        raise DataError(
            f"Units are censored at scattered points, the first at {spans[0, 0]:g}, so we cannot "
            "tell which class they would have fallen in.",
            "Use ks_test or ad_test, which allow for random censoring, or give edges whose last "
            f"class is open and starts at or below {spans[0, 0]:g}.",
        )

    def _single_counts(self) -> Array | None:
        """A cut after each count, out to the data's range or the model's last half unit."""
        if not self.fit.family.discrete:
            return None
        first, last = self._quantiles(np.array([0.5, self.fit.n - 0.5]) / self.fit.n)
        last = max(last, first + len(self.fit.free) + 1)
        seen = self.upper[self.fit.sample.exact]
        if max(last, seen.max()) - min(first, seen.min()) <= _MOST_SINGLE_COUNTS:
            first, last = min(first, seen.min()), max(last, seen.max())
        return np.arange(first, last) if last - first <= _MOST_SINGLE_COUNTS else None

    def _usual_number(self, mass: float, spans: int, classes: int | None) -> int:
        """How many classes share the probability ``mass`` that lies outside the intervals."""
        if classes is not None:
            return max(classes - spans, 1)
        units = round(self.fit.n * mass, 6)
        usual = min(int(units / 5), math.ceil(2 * units**0.4))  # Moore (1986)
        return max(usual, len(self.fit.free) + 2 - spans, 1)

    def _split(self, gap: Array, pieces: int) -> Array:
        """The cuts that divide a stretch into equiprobable pieces."""
        first, last = self.fit.corrected_cdf(gap)
        cuts = self._quantiles(np.linspace(first, last, pieces + 1)[1:-1])
        return self._between_rounded_values(cuts).clip(gap[0], gap[1])

    def _between_rounded_values(self, cuts: Array) -> Array:
        """If the data are coarsely rounded, move each cut to where rounding changes direction.

        A cut elsewhere sends all the units near it to one side, which would count against a true
        model. On average that adds (n f* step)^2 / (6 E) to the statistic.
        """
        grid = None if self.fit.family.discrete else grid_of(self.fit.sample, None)
        if grid is None:
            return cuts
        shares = self.fit.corrected_pdf(cuts) * grid.step
        if self.fit.n * (len(cuts) + 1) * np.sum(shares**2) / 6 < _TOLERATED_ROUNDING:
            return cuts
        return grid.origin + grid.step * (np.floor((cuts - grid.origin) / grid.step) + 0.5)

    def _quantiles(self, levels: Array) -> Array:
        return quantile_between(self.fit, self.start, self.end, levels)

    def labels(self, cuts: Array) -> list[str]:
        return class_labels(self.edges(cuts), self.fit.family.discrete)


def checked_edges(edges: Any) -> Array:
    if isinstance(edges, numbers.Number):
        raise DataError(
            "edges is a list, such as [0, 150, 500, float('inf')].",
            f"For {edges} equiprobable classes, write chi_square_test(fit, classes={edges}).",
        )
    edges = number_column(edges, "edge")
    if len(edges) == 0 or (edges[1:] <= edges[:-1]).any():
        raise DataError("edges must increase, as in [0, 150, 500, float('inf')].")
    return edges


def class_labels(edges: Array, discrete: bool) -> list[str]:
    """Each class as a reader would write it."""

    def label(low: float, high: float) -> str:
        if not discrete:
            return f"({low:.6g}, {high:.6g}{')' if high == np.inf else ']'}"
        if high == np.inf:
            return f"{low + 1:.0f} or more"
        return str(int(high)) if high == low + 1 else f"{low + 1:.0f} to {high:.0f}"

    return [label(low, high) for low, high in pairwise(edges)]


def place(cuts: Array, lower: Array, upper: Array) -> tuple[Array, Array]:
    """The first and last class that each (lower, upper] reaches into."""
    return np.searchsorted(cuts, lower, "right"), np.searchsorted(cuts, upper, "left")


def probabilities(edges: Array, family: Family, *params: Any) -> Array:
    """p_j = F*(c_j) - F*(c_(j-1)), where F* is truncated to the outer edges."""
    window = family.log_between(edges[0], edges[-1], *params)
    return np.exp(family.log_between(edges[:-1], edges[1:], *params) - window)


class Rule:
    """A rule for how small expected counts may be."""

    def __init__(self, rule: str | float) -> None:
        is_number = isinstance(rule, numbers.Real) and 0 < float(rule) < np.inf
        if not (is_number or rule in ("strict", "relaxed")):
            raise ValueError(
                f"rule is 'strict', 'relaxed' or the least expected count. Got {rule!r}."
            )
        self.is_relaxed = rule == "relaxed"
        self.least = float(rule) if is_number else 5.0

    def holds(self, expected: Array) -> bool:
        expected = expected * (1 + 1e-9)  # n / k may be computed as 4.999...
        if self.is_relaxed:
            return bool(expected.min() >= 1 and 5 * (expected < 5).sum() <= len(expected))
        return bool(expected.min() >= self.least)

    def __str__(self) -> str:
        if self.is_relaxed:
            return "no expected count is below 1 and at most 20% are below 5"
        return f"every expected count is at least {self.least:g}"


def _merged(cuts: Array, expected: Array, rule: Rule, fewest: int) -> Array:
    """Join the smallest class to its smaller neighbour until the rule holds or ``fewest`` remain.

    Only expected counts guide this. Looking at the observed ones would bias the test.
    """
    while len(expected) > fewest and not rule.holds(expected):
        # Rounded, so that among equiprobable classes the choice is the same on every machine.
        sizes = np.r_[np.inf, expected.round(9), np.inf]
        smallest = int(sizes.argmin()) - 1
        cut = smallest - 1 if sizes[smallest] <= sizes[smallest + 2] else smallest
        expected = np.r_[expected[:cut], expected[cut : cut + 2].sum(), expected[cut + 2 :]]
        cuts = np.delete(cuts, cut)
    return cuts

"""One container for exact, censored, grouped and truncated data."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from likelab.arrays import Array
from likelab.data.columns import (
    by_label,
    count_column,
    flag_column,
    number_column,
    paired,
    refuse_rows,
)
from likelab.display import Result, Summary, Table, format_value
from likelab.errors import DataError

__all__ = ["Sample"]

_COLUMNS = ("lower", "upper", "counts", "left_truncation", "right_truncation", "excludes_lower")


class Sample(Result):
    """Observations, each known exactly or only to lie in an interval.

    Every row says that ``counts`` units lie between ``lower`` and ``upper``, and that they could
    only have been seen between ``left_truncation`` and ``right_truncation``. Equal bounds are an
    exact value; an infinite upper bound is right-censoring. The columns are read-only arrays.

    Parameters
    ----------
    values : array_like
        The observed values, or for a censored unit the value that it is known to exceed.
    censored : array_like of bool, optional
        True where the unit is right-censored. A censored count of 3 means "3 or more".
    counts : array_like of int, optional
        How many units share each row. One by default.
    left_truncation, right_truncation : float or array_like, optional
        Units outside these limits would never have entered the sample. The limits themselves
        can be observed.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.Sample([6, 7, 10, 32], censored=[False, False, False, True])
    >>> sample.n, sample.upper
    (4, array([ 6.,  7., 10., inf]))
    """

    lower: Array
    upper: Array
    counts: Array
    left_truncation: Array
    right_truncation: Array
    #: True where a count must exceed ``lower`` and cannot equal it, as in a class (lower, upper].
    excludes_lower: Array
    #: The point given to `censor`, kept so that a bootstrap can censor there too.
    censored_at: float | None = None
    #: The life-test scheme that produced the sample, if any.
    scheme: Any = None
    #: The sampling weight of each row's units, if they differ. ``counts`` includes it.
    weights: Array | None = None
    #: The index of pandas columns, by which later ones are paired with the rows.
    _labels: Any = None

    def __init__(
        self,
        values: Any,
        censored: Any = None,
        counts: Any = None,
        left_truncation: Any = None,
        right_truncation: Any = None,
    ) -> None:
        labels, values, censored, *others = paired(
            values, censored, counts, left_truncation, right_truncation
        )
        lower = upper = _first_column(values, "value")
        refuse_rows(np.isinf(lower), "the value is infinite. Give the last value seen, censored.")
        if censored is not None:
            upper = np.where(flag_column(censored, "censoring flag", len(lower)), np.inf, lower)
        self._fill(labels, lower, upper, *others)

    @classmethod
    def intervals(
        cls,
        lower: Any,
        upper: Any,
        counts: Any = None,
        left_truncation: Any = None,
        right_truncation: Any = None,
    ) -> Sample:
        """Rows given by their bounds: equal bounds are exact, and infinity or NaN is open.

        For a count family both bounds are included.

        >>> import likelab as ll
        >>> ll.Sample.intervals([2, 3, 5], [2, 4, float("inf")]).exact
        array([ True, False, False])
        """
        labels, lower, upper, *others = paired(
            lower, upper, counts, left_truncation, right_truncation
        )
        low = _first_column(lower, "lower bound", missing=-np.inf)
        high = number_column(upper, "upper bound", len(low), missing=np.inf)
        refuse_rows(
            low > high,
            lambda row: f"the lower bound {low[row]:g} is above the upper bound {high[row]:g}.",
        )
        refuse_rows(
            np.isinf(low) & np.isinf(high), "both bounds are infinite or missing. Remove the row."
        )
        sample = cls.__new__(cls)
        sample._fill(labels, low, high, *others)
        return sample

    @classmethod
    def grouped(
        cls, edges: Any, counts: Any, left_truncation: Any = None, right_truncation: Any = None
    ) -> Sample:
        """Counts in the classes (edges[0], edges[1]], (edges[1], edges[2]], and so on.

        >>> import likelab as ll
        >>> ll.Sample.grouped([0, 10, 50, float("inf")], [7, 4, 1]).n
        12
        """
        _, counts, *limits = paired(counts, left_truncation, right_truncation)
        edges, counts = _first_column(edges, "edge"), _first_column(counts, "count")
        if len(edges) != len(counts) + 1:
            raise DataError(
                f"{len(counts)} classes need {len(counts) + 1} edges, not {len(edges)}."
            )
        refuse_rows(
            edges[1:] <= edges[:-1],
            lambda row: f"edges must increase, but {edges[row + 1]:g} follows {edges[row]:g}.",
        )
        sample = cls.intervals(edges[:-1], edges[1:], counts, *limits)
        return sample._replace(excludes_lower=np.ones(len(counts), dtype=bool))

    def _fill(
        self, labels: Any, lower: Array, upper: Array, counts: Any, left: Any, right: Any
    ) -> None:
        rows, zeros = len(lower), np.zeros(len(lower))

        def limit(given: Any, side: str, default: float) -> Array:
            if given is None:
                return zeros + default
            return number_column(given, f"{side} truncation point", rows)

        counts = zeros + 1.0 if counts is None else count_column(counts, rows)
        limits = limit(left, "left", -np.inf), limit(right, "right", np.inf)
        columns = lower, upper, counts, *limits, np.zeros(rows, dtype=bool)
        self.__setstate__(dict(zip(_COLUMNS, columns, strict=True), _labels=labels))
        if not 1e-150 < abs(lower[0]) < 1e150:
            _check_size(np.abs([lower, upper]))
        if left is not None or right is not None:
            self._check_windows()

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name in _COLUMNS:
            state[name].setflags(write=False)
        self.__dict__.update(state)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A Sample cannot be changed. Build a new one.")

    def _replace(self, keep: Array | slice = slice(None), **changes: Any) -> Sample:
        state = self.__dict__ | changes
        for name in "weights", "_labels":
            if state.get(name) is not None:
                state[name] = state[name][keep]
        sample = Sample.__new__(Sample)
        sample.__setstate__(state | {name: state[name][keep] for name in _COLUMNS})
        return sample

    def _check_windows(self) -> None:
        left, right = self.left_truncation, self.right_truncation
        refuse_rows(
            left >= right,
            lambda row: f"the truncation window from {left[row]:g} to {right[row]:g} is empty.",
        )
        below = np.where(self.exact | self.censored, self.lower < left, self.upper <= left)
        above = np.where(self.exact, self.lower > right, self.lower >= right)
        refuse_rows(
            below | above,
            lambda row: (
                f"{self.describe_row(row)} lies outside its truncation window, {left[row]:g} to "
                f"{right[row]:g}, so it could not have been observed."
            ),
        )

    def describe_row(self, row: int) -> str:
        """One row in words, for messages."""
        lower, upper = self.lower[row], self.upper[row]
        if lower == upper:
            return f"the value {lower:g}"
        if upper == np.inf:
            return f"the censored value {lower:g}"
        return f"the interval from {lower:g} to {upper:g}"

    @property
    def n(self) -> int:
        """The number of units, censored ones included."""
        return round(self.counts.sum())

    @property
    def is_weighted(self) -> bool:
        """Whether the rows have sampling weights."""
        return self.weights is not None or bool((self.counts % 1).any())

    @property
    def kinds(self) -> dict[str, int]:
        """How many units are exact, censored in each way, and truncated on each side."""
        units = self.counts > 0 if self.is_weighted else self.counts
        left_censored = self.lower == -np.inf
        rows = {
            "exact": self.exact,
            "right-censored": self.censored,
            "left-censored": left_censored,
            "interval-censored": ~(self.exact | self.censored | left_censored),
            "left-truncated": self.left_truncation > -np.inf,
            "right-truncated": self.right_truncation < np.inf,
        }
        return {kind: int(units[chosen].sum()) for kind, chosen in rows.items()}

    @property
    def description(self) -> str:
        """`kinds` in words."""
        parts = [f"{units:,} {kind}" for kind, units in self.kinds.items() if units]
        seen = ", ".join(part for part in parts if "truncated" not in part)
        cut = ", ".join(part for part in parts if "truncated" in part) or "none truncated"
        units = "unit" if self.n == 1 else "units"
        return f"{self.n:,} {'weighted ' if self.is_weighted else ''}{units}: {seen}; {cut}"

    @property
    def exact(self) -> Array:
        """Which rows are exact values."""
        return self.lower == self.upper

    @property
    def censored(self) -> Array:
        """Which rows are right-censored."""
        return self.upper == np.inf

    @property
    def has_intervals(self) -> bool:
        """Whether any row is left-censored, interval-censored or a bounded class."""
        return not (self.exact | self.censored).all()

    @property
    def is_truncated(self) -> bool:
        """Whether any row has a truncation point."""
        return bool(self.left_truncation.max() > -np.inf or self.right_truncation.min() < np.inf)

    @property
    def window(self) -> tuple[float, float]:
        """The widest limits within which a unit could be observed."""
        return float(self.left_truncation.min()), float(self.right_truncation.max())

    @property
    def values(self) -> Array:
        """One number a unit: its exact value, or where it was right-censored."""
        if self.has_intervals:
            raise DataError("This sample holds intervals, not single values: see lower and upper.")
        if self.is_weighted:
            raise DataError("This sample is weighted, so a list of its values would mislead.")
        return np.repeat(self.lower, self.counts.astype(int))

    @property
    def edges(self) -> Array | None:
        """The class edges if the rows are adjoining classes in order, otherwise None."""
        if self.exact.any() or (self.lower[1:] != self.upper[:-1]).any():
            return None
        return np.append(self.lower, self.upper[-1])

    def truncate(self, at: float) -> Sample:
        """The sample as it would be if nothing below ``at`` had been recorded.

        >>> import likelab as ll
        >>> ll.datasets.load("data_set_b").truncate(50).n
        19
        """
        at = self._cut_point(at, "truncate")
        keep = self.lower >= at
        if not self.counts[keep].any():
            raise DataError(f"Truncating at {at:g} leaves no data.")
        left = np.maximum(self.left_truncation, at)
        sample = self._replace(keep, left_truncation=left, scheme=None)
        sample._check_windows()
        return sample

    def censor(self, at: float, *, inclusive: bool | None = None) -> Sample:
        """The sample as it would be if values above ``at`` were only known to exceed it.

        A value equal to ``at`` stays exact, unless ``inclusive`` is True, as it should be for data
        that were already capped there. Data that look capped need an answer either way.

        >>> import likelab as ll
        >>> ll.Sample([200, 900, 3000]).censor(1000).values
        array([ 200.,  900., 1000.])
        """
        at = self._cut_point(at, "censor")
        beyond = (self.lower > at) | ((self.lower == at) & (bool(inclusive) | ~self.exact))
        if inclusive is None and not self.counts[beyond].any() and self._has_a_pile_at(at):
            raise DataError(
                f"No value is above {at:g}, and more equal it than any other value, so the data "
                "may be capped there.",
                f"If {at:g} stands for '{at:g} or more', use censor({at:g}, inclusive=True). If "
                "such values are exact, pass inclusive=False.",
            )
        earlier = np.inf if self.censored_at is None else self.censored_at
        sample = self._replace(
            lower=np.where(beyond, at, self.lower),
            upper=np.where(beyond, np.inf, self.upper),
            excludes_lower=self.excludes_lower | (self.lower > at),
            censored_at=min(at, earlier),
            scheme=None,
        )
        sample._check_windows()
        if self.edges is None or beyond.sum() < 2 or np.ptp(self.left_truncation.clip(0)) > 0:
            return sample
        # The classes beyond the point become one open class.
        last = int(beyond.argmax())
        counts = self.counts.copy()
        counts[last] = counts[last:].sum()
        if (weights := self.weights) is not None and counts[last]:
            weights = np.r_[weights[:last], np.average(weights[last:], weights=self.counts[last:])]
        return sample._replace(slice(last + 1), counts=counts, weights=weights)

    def _has_a_pile_at(self, at: float) -> bool:
        values, position = np.unique(self.lower, return_inverse=True)
        units = np.bincount(position, self.counts)
        return bool(units[values == at].sum() > units[values != at].max(initial=1))

    def _cut_point(self, at: Any, verb: str) -> float:
        if np.ndim(at) != 0:
            raise DataError(f"{verb} takes one point. For one a row, use the arguments of Sample.")
        point = float(number_column(at, f"point to {verb} at")[0])
        refuse_rows(
            (self.lower < point) & (point < self.upper) & ~self.censored,
            lambda row: (
                f"{self.describe_row(row)} contains {point:g}, so we cannot tell on which side "
                f"its units lie. Choose a class edge to {verb} at."
            ),
        )
        return point

    def weighted(self, weights: Any) -> Sample:
        """The sample with each row's log-likelihood multiplied by a sampling weight.

        The weights are scaled to sum to the number of units. Standard errors and intervals then
        come from the sandwich covariance. For whole units that share a row, use ``counts``.

        >>> import likelab as ll
        >>> ll.Sample([2, 5]).weighted([30, 10]).counts
        array([1.5, 0.5])
        """
        weights = number_column(by_label(weights, self._labels), "weight", len(self.lower))
        refuse_rows((weights < 0) | np.isinf(weights), "a weight must be finite, and 0 or more.")
        counts = self.counts * weights
        if not counts.any():
            raise DataError("The sample is empty: every weight is 0.")
        earlier, used = (1.0 if self.weights is None else self.weights), counts > 0
        units = self.counts / np.where(used, earlier, np.inf)
        weights = earlier * weights * units.sum() / counts.sum()
        if np.ptp(weights[used]) < 1e-12:
            return self._replace(counts=np.round(units), weights=None, scheme=None)
        return self._replace(counts=units * weights, weights=weights, scheme=None)

    def require_unweighted(self) -> None:
        """Raise a DataError if the sample is weighted, since tests need whole units."""
        if self.is_weighted:
            raise DataError("The rows have sampling weights, which no test here allows for.")

    def with_scheme(self, scheme: Any) -> Sample:
        """The same data, remembering the life-test scheme that produced them."""
        return self._replace(scheme=scheme)

    def _canonical(self) -> Array:
        """Distinct rows in order, with their total counts."""
        columns = self.lower, self.upper, self.left_truncation, self.right_truncation
        rows = np.column_stack(columns)[self.counts > 0]
        distinct, position = np.unique(rows + 0.0, axis=0, return_inverse=True)
        totals = np.bincount(position.ravel(), self.counts[self.counts > 0])
        return np.column_stack([distinct, totals])

    def __eq__(self, other: object) -> bool:
        """Samples are equal when they hold the same units, in whatever order."""
        if not isinstance(other, Sample):
            return NotImplemented
        return self is other or np.array_equal(self._canonical(), other._canonical())

    def __hash__(self) -> int:
        return hash(self._canonical().tobytes())

    def __len__(self) -> int:
        return self.n

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        if not self.exact.all():
            raise DataError("Some values are not exact, so an array of them would mislead.")
        return self.values.astype(dtype or float)

    def _summary(self) -> Summary:
        rows = [(kind, n) for kind, n in self.kinds.items() if n and "truncated" not in kind]
        bounds = np.concatenate([self.lower, self.upper])
        bounds = bounds[np.isfinite(bounds)]
        low, high = format_value(bounds.min()), format_value(bounds.max())
        remarks = [f"Recorded values run from {low} to {high}."]
        for side, points in ("Left", self.left_truncation), ("Right", self.right_truncation):
            if np.isfinite(points).any():
                where = f"at {points[0]:g}" if (points == points[0]).all() else "row by row"
                remarks.append(f"{side}-truncated {where}.")
        notes = () if self.scheme is None else (f"Censoring scheme: {self.scheme}.",)
        title = f"Sample of {self.n} {'unit' if self.n == 1 else 'units'}"
        return Summary(title, Table(("kind", "units"), rows), " ".join(remarks), notes)


def _check_size(sizes: Array) -> None:
    sizes = sizes[(sizes > 0) & (sizes < np.inf)]
    if len(sizes) and (sizes.max() < 1e-150 or sizes.min() > 1e150):
        raise DataError(
            f"The values are of size {sizes.max():.0e}, and floating point has no such squares.",
            "Change the units.",
        )


def _first_column(data: Any, what: str, missing: float | None = None) -> Array:
    column = number_column(data, what, missing=missing)
    if len(column) == 0:
        raise DataError(f"The sample is empty: there is no {what}.")
    return column


def as_sample(data: Any) -> Sample:
    """A Sample from a Sample, a list, an array, a pandas Series or a scipy CensoredData."""
    if isinstance(data, Sample):
        return data
    stats = sys.modules.get("scipy.stats")  # if it is not loaded, this is no CensoredData
    if stats is None or not isinstance(data, stats.CensoredData):
        return Sample(data)
    # SciPy offers no public way to read these.
    exact, left, right, between = data._uncensored, data._left, data._right, data._interval
    lower = np.concatenate([exact, np.full(len(left), -np.inf), right, between[:, 0]])
    upper = np.concatenate([exact, left, np.full(len(right), np.inf), between[:, 1]])
    return Sample.intervals(lower, upper)

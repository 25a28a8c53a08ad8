"""The distribution that a sample shows by itself, with no model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.data.sample import Sample, as_sample
from likelab.data.turnbull import turnbull
from likelab.display import Result, Summary, Table

__all__ = ["Empirical", "empirical"]


@dataclass(frozen=True, repr=False, eq=False)
class Empirical(Result):
    """Probability ``mass[j]`` between ``lower[j]`` and ``upper[j]``, as `empirical` returns it.

    Equal bounds are a jump. Inside an interval the data do not say where the mass lies: `cdf`
    spreads it evenly, as an ogive does, and gives NaN if the interval is unbounded.

    Examples
    --------
    >>> import likelab as ll
    >>> estimate = ll.empirical(ll.Sample.grouped([0, 10, 30, float("inf")], [5, 4, 1]))
    >>> estimate.method, estimate.cdf([10, 20, 30, 31])
    ('ogive', array([0.5, 0.7, 0.9, nan]))
    """

    method: str
    lower: Array
    upper: Array
    mass: Array
    discrete: bool = False
    #: Reasons not to trust the estimate.
    notes: tuple[str, ...] = ()

    def cdf(self, x: Numbers) -> Numbers:
        """The estimate of P(X <= x)."""
        x = np.floor(x) if self.discrete else np.asarray(x, dtype=float)
        passed = np.searchsorted(self.upper, x, "right")
        lower, upper, mass = (
            np.append(column, np.nan)[passed] for column in (self.lower, self.upper, self.mass)
        )
        with np.errstate(all="ignore"):
            share = np.where(np.isinf(upper - lower), np.nan, (x - lower) / (upper - lower))
        below = np.append(0, np.minimum(np.cumsum(self.mass), 1))[passed]
        return np.where(np.isnan(x), np.nan, below + np.where(x > lower, share * mass, 0))[()]

    def sf(self, x: Numbers) -> Numbers:
        """The estimate of P(X > x)."""
        return 1 - self.cdf(x)

    def _summary(self) -> Summary:
        columns = {"from": self.lower, "to": self.upper, "mass": self.mass}
        table = Table.from_columns({**columns, "F": np.cumsum(self.mass)})
        verdict = "F is the estimated probability of a value up to the end of each row."
        return Summary(f"Empirical distribution ({self.method})", table, verdict, self.notes)


class _Rows(NamedTuple):
    """Rows as ranks, so that ties are exact: 2k is just before ``points[k]``, 2k + 1 just after."""

    points: Array
    start: Array
    stop: Array
    opens: Array
    closes: Array
    counts: Array


def empirical(data: Any, *, discrete: bool = False) -> Empirical:
    """The nonparametric maximum likelihood estimate of the distribution function.

    This is the ECDF for exact values; the Kaplan-Meier estimate
    ``S(x) = product over x_j <= x of (1 - failures_j / at_risk_j)`` under right-censoring or
    delayed entry; the ogive for grouped data; and otherwise Turnbull's estimate. From a truncated
    sample it estimates the corrected F*, given a value inside the widest truncation window.

    Parameters
    ----------
    data : Sample or array_like
        A unit is at risk after it enters, up to and including the time at which it is censored.
        Where a value equals its own truncation point, units that enter there are at risk there.
    discrete : bool
        Read the bounds as a count family does: "3 or more" includes 3.

    Examples
    --------
    >>> import likelab as ll
    >>> estimate = ll.empirical(ll.datasets.load("leukaemia_6mp"))
    >>> estimate.method, estimate.sf([6, 10, 23]).round(4)
    ('Kaplan-Meier', array([0.8571, 0.7529, 0.4482]))
    """
    rows = _ranked(as_sample(data), discrete)
    exact = (rows.start % 2 == 0) & (rows.stop == rows.start + 1)
    same_entry, same_end = np.ptp(rows.opens) == 0, np.ptp(rows.closes) == 0
    settled = True
    if same_entry and same_end and _are_disjoint(rows):
        starts, first, group = np.unique(rows.start, return_index=True, return_inverse=True)
        steps = starts, rows.stop[first], np.bincount(group, rows.counts) / rows.counts.sum()
        only_censored = (rows.stop == rows.closes)[~exact].all()
        method = "ECDF" if only_censored else "ogive"
    elif same_end and (exact | (rows.stop == rows.closes)).all():
        method, steps = "Kaplan-Meier", _kaplan_meier(rows, exact)
    elif same_entry and exact.all():
        method, steps = "Turnbull", _kaplan_meier_backwards(rows, exact)
    else:
        begins, ends, masses, settled = turnbull(*rows[1:])
        method, steps = "Turnbull", (begins, ends, masses)
    start, stop, mass = (column[steps[2] > 0] for column in steps)
    lower, upper = rows.points[start // 2], rows.points[stop // 2]
    if discrete:
        lower = np.maximum(lower, -1)
        lower = np.where(upper - lower == 1, upper, lower)
    notes = _cautions(rows, start, stop, mass, settled)
    return Empirical(method, lower, upper, mass, discrete, notes)


def _ranked(sample: Sample, discrete: bool) -> _Rows:
    lower, upper, exact = sample.lower, sample.upper, sample.exact
    left, right = sample.left_truncation, sample.right_truncation
    if discrete:
        inclusive = np.where(sample.excludes_lower, np.floor(lower), np.ceil(lower) - 1)
        lower, upper = np.where(exact, lower, inclusive), np.floor(upper)
        left, right = np.ceil(left) - 1, np.floor(right)
    counted = sample.counts > 0
    exact = exact[counted]
    points, index = np.unique(
        np.array([lower, upper, left, right])[:, counted], return_inverse=True
    )
    start, stop, opens, closes = 2 * index.reshape(4, -1) + 1
    opens = opens - np.isin(opens, opens[exact & (start == opens)])
    start, stop = np.maximum(start - exact, opens), np.minimum(stop, closes)
    return _Rows(points, start, stop, opens, closes, sample.counts[counted])


def _are_disjoint(rows: _Rows) -> bool:
    """Whether any two rows are either the same or have no value in common."""
    order = np.argsort(rows.start)
    start, stop = rows.start[order], rows.stop[order]
    same = (start[1:] == start[:-1]) & (stop[1:] == stop[:-1])
    return bool((same | (start[1:] >= stop[:-1])).all())


def _kaplan_meier(rows: _Rows, exact: Array) -> tuple[Array, Array, Array]:
    def units(at: Array, counts: Array) -> Array:
        return np.bincount(at, counts, len(rows.points) + 1)

    time = rows.start // 2
    failures = units(time, rows.counts * exact)
    at_risk = np.cumsum(units((rows.opens + 1) // 2, rows.counts) - units(time + 1, rows.counts))
    times = np.flatnonzero(failures)
    survival = np.append(1, np.cumprod(1 - failures[times] / at_risk[times]))
    # What survives the last failure lies somewhere beyond the last time seen.
    starts, stops = (
        np.append(2 * times, 2 * time.max() + 1),
        np.append(2 * times + 1, rows.closes[0]),
    )
    return starts, stops, -np.diff(survival, append=0)


def _kaplan_meier_backwards(rows: _Rows, exact: Array) -> tuple[Array, Array, Array]:
    """Right truncation is delayed entry with time reversed (Lynden-Bell, 1971)."""
    last = 2 * len(rows.points) - 1
    mirrored = rows._replace(
        start=last - rows.stop,
        stop=last - rows.start,
        opens=last - rows.closes,
        closes=last - rows.opens,
    )
    start, stop, mass = _kaplan_meier(mirrored, exact)
    return last - stop[::-1], last - start[::-1], mass[::-1]


def _cautions(
    rows: _Rows, start: Array, stop: Array, mass: Array, settled: bool
) -> tuple[str, ...]:
    total = np.append(0, np.cumsum(mass))
    held = total[stop.searchsorted(rows.stop, "right")] - total[start.searchsorted(rows.start)]
    if held.min() < 1e-12:
        return (
            "The few units in view at one end of the range use up all the probability, leaving "
            "none for others that were seen. Narrow the truncation window.",
        )
    return () if settled else ("The iteration did not settle, so the estimate is approximate.",)

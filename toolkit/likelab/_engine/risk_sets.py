"""A sample's rows as ranks on a line, and the counts that estimates with no model need."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from likelab._engine.likelihood import count_bounds
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample

#: Stretches of the line, as the ranks at which they begin and end.
Cells = tuple[Array, Array]


class Ranks(NamedTuple):
    """A row covers ``start:stop``, and could be seen within ``opens:closes``.

    Ranks keep ties exact: 2k is just before ``points[k]``, and 2k + 1 just after.
    """

    points: Array
    start: Array
    stop: Array
    opens: Array
    closes: Array
    counts: Array

    @property
    def exact(self) -> Array:
        return (self.start % 2 == 0) & (self.stop == self.start + 1)

    @property
    def are_lifetimes(self) -> bool:
        """Whether rows are exact or right-censored, with no right truncation of their own."""
        return bool(np.ptp(self.closes) == 0 and (self.exact | (self.stop == self.closes)).all())

    @property
    def are_classes(self) -> bool:
        """Whether rows share a window, and any two are the same or have no value in common."""
        order = np.argsort(self.start)
        start, stop = self.start[order], self.stop[order]
        same = (start[1:] == start[:-1]) & (stop[1:] == stop[:-1])
        share_a_window = np.ptp(self.opens) == 0 and np.ptp(self.closes) == 0
        return bool(share_a_window and (same | (start[1:] >= stop[:-1])).all())

    @property
    def run_backwards(self) -> bool:
        """Right truncation of exact values is delayed entry in reverse (Lynden-Bell, 1971)."""
        return bool(np.ptp(self.opens) == 0 < np.ptp(self.closes) and self.exact.all())

    def tally(self) -> tuple[Cells, Array]:
        """The distinct rows, and the units in each."""
        starts, first, group = np.unique(self.start, return_index=True, return_inverse=True)
        return (starts, self.stop[first]), np.bincount(group, self.counts)

    def risk_table(self) -> tuple[Cells, Array, Array]:
        """Each failure time in the order met, the failures then, and the units at risk then.

        One more cell holds what survives the last failure, beyond the last time seen.
        """
        if self.run_backwards:
            last = 2 * len(self.points) - 1
            stop, start, closes, opens = last - np.array(self[1:5])
            mirrored = Ranks(self.points, start, stop, opens, closes, self.counts)
            (starts, stops), failures, at_risk = mirrored.risk_table()
            return (last - stops, last - starts), failures, at_risk

        def units(at: Array, counts: Array) -> Array:
            return np.bincount(at, counts, len(self.points) + 1)

        time = self.start // 2
        failures = units(time, np.where(self.exact, self.counts, 0))
        at_risk = np.cumsum(
            units((self.opens + 1) // 2, self.counts) - units(time + 1, self.counts)
        )
        times = np.flatnonzero(failures)
        cells = np.append(2 * times, 2 * time.max() + 1), np.append(2 * times + 1, self.closes[0])
        return cells, failures[times], at_risk[times]

    def bounds(self, cells: Cells, discrete: bool) -> tuple[Array, Array]:
        """The cells in the units of the data."""
        lower, upper = self.points[cells[0] // 2], self.points[cells[1] // 2]
        if discrete:
            lower = np.maximum(lower, -1)
            lower = np.where(upper - lower == 1, upper, lower)
        return lower, upper

    def cautions(self, cells: Cells, mass: Array, settled: bool) -> tuple[str, ...]:
        """Reasons not to trust an estimate with these cells, which are in order."""
        (start, stop), total = cells, np.append(0, np.cumsum(mass))
        held = total[stop.searchsorted(self.stop, "right")] - total[start.searchsorted(self.start)]
        if held.min() < 1e-12:
            return (
                "The few units in view at one end of the range use up all the probability, leaving "
                "none for others that were seen. Narrow the truncation window.",
            )
        return () if settled else ("The iteration did not settle, so the estimate is approximate.",)


def ranked(sample: Sample, discrete: bool) -> Ranks:
    """The rows that hold units. With ``discrete``, bounds are read as a count family does."""
    lower, upper, exact = sample.lower, sample.upper, sample.exact
    left, right = sample.left_truncation, sample.right_truncation
    if discrete:
        below, upper, left, right = (line[0] for line in count_bounds(Batch.from_sample(sample)))
        lower = np.where(exact, lower, below)
    counted = sample.counts > 0
    exact = exact[counted]
    points, index = np.unique(
        np.array([lower, upper, left, right])[:, counted], return_inverse=True
    )
    start, stop, opens, closes = 2 * index.reshape(4, -1) + 1
    opens = opens - np.isin(opens, opens[exact & (start == opens)])
    start, stop = np.maximum(start - exact, opens), np.minimum(stop, closes)
    return Ranks(points, start, stop, opens, closes, sample.counts[counted])

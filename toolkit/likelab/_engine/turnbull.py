"""Turnbull's estimate: the distribution that makes censored and truncated rows most likely.

Turnbull (1976), with Frydman's (1994) intervals under truncation. Each round takes one step of
Turnbull's self-consistency algorithm and one of the iterative convex minorant algorithm, as in
Wellner and Zhan (1997), and costs time in proportion to the number of rows.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from likelab._engine.risk_sets import Cells, Ranks
from likelab.arrays import Array
from likelab.progress_bar import with_progress

_MOST_ROUNDS = 2000
_TOLERANCE = 1e-9
_NEGLIGIBLE = 1e-5


class _Likelihood(NamedTuple):
    """Each row holds the cells ``start:stop``, and was only visible in ``opens:closes``.

    ``F`` is the cumulative mass at the borders of the cells, from 0 to 1.
    """

    start: Array
    stop: Array
    opens: Array
    closes: Array
    weight: Array
    cells: int

    def value(self, F: Array) -> float:
        held, visible = self._probabilities(F)
        return float(self.weight @ np.log(held / visible)) if held.min() > 0 else -np.inf

    def mirrored(self) -> _Likelihood:
        """The same rows on a line that runs backwards."""
        stop, start, closes, opens = self.cells - np.array(self[:4])
        return _Likelihood(start, stop, opens, closes, self.weight, self.cells)

    def self_consistency_step(self, F: Array) -> Array:
        """Share out each row in proportion to the masses, and take Kaplan and Meier's product.

        The units that right truncation hid are shared out too. Those that left truncation hid are
        not, since the risk sets allow for them: sharing them out takes thousands of steps.
        """
        held, visible = (self.weight / p for p in self._probabilities(F))
        shares = self._at(self.start, held) - self._at(self.stop, held)
        failures = np.diff(F) * np.cumsum(shares + self._at(self.closes, visible))[:-1]
        entered = np.cumsum(self._at(self.opens, visible * (1 - F[self.opens])))[:-1]
        at_risk = entered - np.cumsum(failures) + failures
        hazards = np.clip(failures / np.maximum(at_risk, _TOLERANCE**2), 0, 1 - _NEGLIGIBLE / 10)
        return np.append(1 - np.append(1, np.cumprod(1 - hazards[:-1])), 1)

    def least_window(self, F: Array) -> float:
        """The probability of the least probable truncation window."""
        return float(self._probabilities(F)[1].min())

    def convex_minorant_step(self, F: Array) -> Array:
        """A Newton step on each value of F alone, made increasing again, and halved if need be."""
        bend = self.weight / self._probabilities(F)[0] ** 2
        curvature = (self._at(self.start, bend) + self._at(self.stop, bend))[1:-1]
        curvature = np.maximum(curvature, 1.0 / self.cells**2)
        aim = _isotonic(F[1:-1] + self._gradient(F)[1:-1] / curvature, curvature)
        step = np.concatenate([[0], np.clip(aim, 0, 1), [1]]) - F
        now = self.value(F)
        for size in 0.5 ** np.arange(8):
            if self.value(F + size * step) > now:
                return F + size * step
        return F

    def _probabilities(self, F: Array) -> tuple[Array, Array]:
        return F[self.stop] - F[self.start], F[self.closes] - F[self.opens]

    def _gradient(self, F: Array) -> Array:
        held, visible = (self.weight / p for p in self._probabilities(F))
        rows = self._at(self.stop, held) - self._at(self.start, held)
        return rows - self._at(self.closes, visible) + self._at(self.opens, visible)

    def _at(self, borders: Array, amounts: Array) -> Array:
        return np.bincount(borders, amounts, self.cells + 1)


def turnbull(rows: Ranks) -> tuple[Cells, Array, bool]:
    """The cells that can hold mass, their masses, and whether the iteration settled."""
    _, start, stop, opens, closes, counts = rows
    begins, ends = _innermost(np.append(start, closes), np.append(stop, opens))
    in_a_row = np.sort(start).searchsorted(begins, "right") > np.sort(stop).searchsorted(ends)
    begins, ends = begins[in_a_row], ends[in_a_row]
    first, last, opened, closed = np.searchsorted(ends, [start, stop, opens, closes], "right")
    likelihood = _Likelihood(first, last, opened, closed, counts / counts.sum(), len(ends))
    F = np.linspace(0, 1, len(ends) + 1)
    settled = len(ends) == 1
    backwards = likelihood.mirrored() if closed.min() < len(ends) else None
    for _ in with_progress(range(0 if settled else _MOST_ROUNDS), "Turnbull's estimate"):
        before = F
        F = likelihood.self_consistency_step(F)
        if backwards:
            F = 1 - backwards.self_consistency_step(1 - F[::-1])[::-1]
        F = likelihood.convex_minorant_step(F)
        settled = bool(np.abs(F - before).max() < _TOLERANCE)
        if settled or not likelihood.least_window(F) > _TOLERANCE:
            break
    mass = np.maximum(np.diff(F), 0)
    if likelihood.least_window(F) < _NEGLIGIBLE:
        # The likelihood has no maximum: it rises as a few rows at one end take all the mass.
        mass = np.where(mass < _NEGLIGIBLE, 0, mass)
    return (begins, ends), mass / mass.sum(), settled


def _innermost(starts: Array, stops: Array) -> tuple[Array, Array]:
    """The stretches from a start to the next stop that have no other start or stop inside."""
    starts, stops = np.unique(starts), np.unique(stops)
    following = np.searchsorted(stops, starts, "right")
    is_last = (following < len(stops)) & (following != np.append(following[1:], -1))
    return starts[is_last], stops[following[is_last]]


def _isotonic(y: Array, weights: Array) -> Array:
    """The nearest rising sequence, by pooling adjacent violators.

    SciPy's takes a hundred times as long to load as a thousand rows take to estimate.
    """
    totals, sizes = y * weights, np.ones(len(y), dtype=int)
    while (falls := y[1:] < y[:-1]).any():
        starts = np.flatnonzero(np.append(True, ~falls))
        totals, weights, sizes = (np.add.reduceat(x, starts) for x in (totals, weights, sizes))
        y = totals / weights
    return np.repeat(y, sizes)

"""Exact and right-censored lifetimes: their checks, and the time that they spent on test."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.columns import refuse_rows
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError


class Lifetimes(NamedTuple):
    """A sample with at least one failure."""

    sample: Sample
    #: The time from which the first unit was watched.
    start: float
    #: The distinct failure times, in order.
    failure_times: Array

    @classmethod
    def of(cls, data: Any) -> Lifetimes:
        sample = as_sample(data)
        if sample.has_intervals or np.isfinite(sample.right_truncation).any():
            raise DataError(
                "Time on test needs exact or right-censored lifetimes, without right truncation. "
                "For other data, use likelab.empirical."
            )
        refuse_rows(sample.lower < 0, "the lifetime is negative.")
        times = np.unique(sample.lower[sample.exact & (sample.counts > 0)])
        if not len(times):
            raise DataError(
                "Every unit is censored, so there is no failure to learn a hazard from."
            )
        return cls(sample, max(float(sample.left_truncation[sample.counts > 0].min()), 0.0), times)

    def failures(self, edges: Array) -> Array:
        """The failures after each edge and up to the next. The first piece includes its start."""
        failed = self.sample.exact & (self.sample.counts > 0)
        piece = np.searchsorted(edges[1:], self.sample.lower[failed])
        return np.bincount(piece, self.sample.counts[failed])

    def time_on_test(self, edges: Array) -> Array:
        """The area under the number of units at risk, between each edge and the next."""
        entries, exits = np.maximum(self.sample.left_truncation, self.start), self.sample.lower
        times, place = np.unique(np.concatenate([entries, exits, edges]), return_inverse=True)
        changes = np.concatenate([self.sample.counts, -self.sample.counts, np.zeros(len(edges))])
        areas = np.cumsum(np.bincount(place, changes))[:-1] * np.diff(times)
        piece = np.searchsorted(edges, times[1:])
        return np.bincount(piece, areas, len(edges))[1 : len(edges)]

"""Two summaries built on the total time on test: its scaled transform, and the PEXE."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.data.columns import refuse_rows
from likelab.data.empirical import empirical
from likelab.data.sample import Sample, as_sample
from likelab.display import Result, Summary, Table
from likelab.errors import DataError

__all__ = ["PiecewiseExponential", "pexe", "scaled_ttt"]


def scaled_ttt(data: Any) -> Table:
    """The scaled total time on test: a concave curve shows a rising hazard, a convex one a falling.

    For complete data the points are (j / n, T_j / T_n), where T_j = y_1 + ... + y_j + (n - j) y_j
    is the time that all units together have run by the j-th failure.

    Under censoring or delayed entry, T_j is the area under the Kaplan-Meier curve up to y_j, and
    j / n is its estimate of F(y_j). Both are scaled to reach 1 at the last failure, so that a
    constant hazard still gives the diagonal.

    Returns
    -------
    Table
        The columns "time", "failed" and "ttt", at the start and at each distinct failure time.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.scaled_ttt([1, 2, 3, 4])["ttt"]
    array([0. , 0.4, 0.7, 0.9, 1. ])
    """
    sample, start = _lifetimes(data)
    times = np.append(start, _failure_times(sample))
    failed = np.append(0, empirical(sample).cdf(times[1:]))
    area = np.append(0, np.cumsum(np.diff(times) * (1 - failed[:-1])))
    if not area[-1] > 0:
        raise DataError("The units at risk all failed at the start, so there is no time on test.")
    return Table.from_columns(
        {"time": times, "failed": failed / failed[-1], "ttt": area / area[-1]}
    )


@dataclass(frozen=True, repr=False, eq=False)
class PiecewiseExponential(Result):
    """A survival curve with the hazard ``rates[j]`` from ``edges[j]`` to ``edges[j + 1]``.

    Beyond the last failure the data give no hazard, and the methods return NaN.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.pexe([1, 3]).hazard([0.5, 2, 4])
    array([0.5, 0.5, nan])
    """

    edges: Array
    failures: Array
    #: The total time on test of each piece.
    exposure: Array

    @property
    def rates(self) -> Array:
        """Failures over time on test, piece by piece."""
        return self.failures / self.exposure

    def hazard(self, x: Numbers) -> Numbers:
        """The rate of the piece that holds x."""
        return np.r_[0, self.rates, np.nan][np.searchsorted(self.edges, x)]

    def sf(self, x: Numbers) -> Numbers:
        """The estimate of P(X > x): exp(-area under the hazard up to x)."""
        areas = np.append(0, np.cumsum(self.rates * np.diff(self.edges)))
        return np.exp(-np.interp(x, self.edges, areas, right=np.nan))

    def cdf(self, x: Numbers) -> Numbers:
        """The estimate of P(X <= x)."""
        return 1 - self.sf(x)

    def _summary(self) -> Summary:
        ends = self.edges[1:]
        counts = {"to": ends, "failures": self.failures.astype(int), "time on test": self.exposure}
        return Summary(
            "Piecewise exponential estimate of survival",
            Table.from_columns(
                {"from": self.edges[:-1], **counts, "hazard": self.rates, "S": self.sf(ends)}
            ),
            "S is the estimated probability of surviving beyond the end of each row.",
        )


def pexe(data: Any) -> PiecewiseExponential:
    """The piecewise exponential estimator of survival (Kim and Proschan, 1991).

    Between one failure time and the next the hazard is constant: the number of failures at the
    end of the piece over the total time on test within it. Unlike the Kaplan-Meier estimate, the
    curve is continuous, and it depends on just when between two failures a unit was censored.

    With delayed entry it estimates survival given survival to the earliest entry. Failures at that
    very point have no piece of their own, and count towards the first.

    Examples
    --------
    >>> import likelab as ll
    >>> estimate = ll.pexe(ll.Sample([2, 3, 6], censored=[False, True, False]))
    >>> estimate.rates.round(3), estimate.sf([2, 6]).round(3)
    (array([0.167, 0.2  ]), array([0.717, 0.322]))
    """
    sample, start = _lifetimes(data)
    edges = np.union1d(start, _failure_times(sample))
    entries = np.maximum(sample.left_truncation, start)
    exposure = _time_on_test(entries, sample.lower, sample.counts, edges)
    if len(edges) < 2 or not (exposure > 0).all():
        raise DataError("A failure has no time on test before it, so its hazard has no estimate.")
    failed = sample.exact & (sample.counts > 0)
    piece = np.searchsorted(edges[1:], sample.lower[failed])
    return PiecewiseExponential(edges, np.bincount(piece, sample.counts[failed]), exposure)


def _time_on_test(entries: Array, exits: Array, counts: Array, edges: Array) -> Array:
    """The area under the number of units at risk, between each edge and the next."""
    times, place = np.unique(np.concatenate([entries, exits, edges]), return_inverse=True)
    changes = np.concatenate([counts, -counts, np.zeros(len(edges))])
    areas = np.cumsum(np.bincount(place, changes))[:-1] * np.diff(times)
    piece = np.searchsorted(edges, times[1:])
    return np.bincount(piece, areas, len(edges))[1 : len(edges)]


def _failure_times(sample: Sample) -> Array:
    return np.unique(sample.lower[sample.exact & (sample.counts > 0)])


def _lifetimes(data: Any) -> tuple[Sample, float]:
    """The sample, and the time from which its first unit was watched."""
    sample = as_sample(data)
    if sample.has_intervals or np.isfinite(sample.right_truncation).any():
        raise DataError(
            "Time on test needs exact or right-censored lifetimes, without right truncation. "
            "For other data, use likelab.empirical."
        )
    refuse_rows(sample.lower < 0, "the lifetime is negative.")
    if not len(_failure_times(sample)):
        raise DataError("Every unit is censored, so there is no failure to learn a hazard from.")
    return sample, max(float(sample.left_truncation[sample.counts > 0].min()), 0.0)

"""Estimates of a distribution that assume no family."""

from dataclasses import dataclass

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.display import Result, Summary, Table

__all__ = ["Empirical", "PiecewiseExponential"]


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
    #: The variance of F at each upper bound and, for counts in classes, their total.
    _variance: Numbers = np.nan
    _units: float = np.nan

    def _locate(self, x: Numbers) -> tuple[Array | np.intp, Array, Array]:
        """How many cells end by x, the share of the next that lies up to x, and that one's mass."""
        x = np.floor(x) if self.discrete else np.asarray(x, dtype=float)
        passed = np.searchsorted(self.upper, x, "right")
        lower, upper = (np.append(column, np.nan)[passed] for column in (self.lower, self.upper))
        with np.errstate(all="ignore"):
            share = np.where(np.isinf(upper - lower), np.nan, (x - lower) / (upper - lower))
        share = np.where(np.isnan(x), np.nan, np.where(x > lower, share, 0))
        return passed, share, np.append(self.mass, 0)[passed]

    def cdf(self, x: Numbers) -> Numbers:
        """The estimate of P(X <= x)."""
        passed, share, mass = self._locate(x)
        return (np.append(0, np.minimum(np.cumsum(self.mass), 1))[passed] + share * mass)[()]

    def se(self, x: Numbers) -> Numbers:
        """The standard error of `cdf` and `sf`: Greenwood's, which for an ECDF is the binomial one.

        It is NaN where there is no formula: for overlapping intervals, and with sampling weights.

        >>> import likelab as ll
        >>> ll.empirical(ll.datasets.load("leukaemia_6mp")).se([6, 10, 23]).round(4)
        array([0.0764, 0.0963, 0.1346])
        """
        passed, s, mass = self._locate(x)
        variance = np.r_[0 * np.sum(self._variance), self._variance, np.nan]
        before, after = variance[passed], variance[np.minimum(passed + 1, len(variance) - 1)]
        # Inside a class the ogive is a weighted mean of two multinomial proportions.
        inside = (1 - s) * before + s * after - s * (1 - s) * mass * (1 - mass) / self._units
        return np.sqrt(np.maximum(np.where(s == 0, before, inside), 0))[()]

    def sf(self, x: Numbers) -> Numbers:
        """The estimate of P(X > x)."""
        return 1 - self.cdf(x)

    def _summary(self) -> Summary:
        columns = {"from": self.lower, "to": self.upper, "mass": self.mass}
        columns["F"] = np.cumsum(self.mass)
        if not np.isnan(self._variance).any():
            columns["standard error"] = np.sqrt(np.abs(self._variance))
        table = Table.from_columns(columns)
        verdict = "F is the estimated probability of a value up to the end of each row."
        return Summary(f"Empirical distribution ({self.method})", table, verdict, self.notes)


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
    #: Failures over time on test, piece by piece.
    rates: Array
    #: The area under the hazard up to the end of each piece.
    cumulative_hazard: Array

    def hazard(self, x: Numbers) -> Numbers:
        """The rate of the piece that holds x."""
        return np.r_[0, self.rates, np.nan][np.searchsorted(self.edges, x)]

    def sf(self, x: Numbers) -> Numbers:
        """The estimate of P(X > x): exp(-area under the hazard up to x)."""
        areas = np.append(0, self.cumulative_hazard)
        return np.exp(-np.interp(x, self.edges, areas, right=np.nan))

    def cdf(self, x: Numbers) -> Numbers:
        """The estimate of P(X <= x)."""
        return 1 - self.sf(x)

    def _summary(self) -> Summary:
        ends = self.edges[1:]
        counts = {"to": ends, "failures": self.failures.astype(int), "time on test": self.exposure}
        columns = {"from": self.edges[:-1], **counts, "hazard": self.rates, "S": self.sf(ends)}
        verdict = "S is the estimated probability of surviving beyond the end of each row."
        title = "Piecewise exponential estimate of survival"
        return Summary(title, Table.from_columns(columns), verdict)

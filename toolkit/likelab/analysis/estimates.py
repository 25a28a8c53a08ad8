"""What an analysis is asked, and the estimates: under a model, at a bound, or from the data."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from likelab.arrays import Array
from likelab.data.reading.source import FileSample
from likelab.data.sample import Sample
from likelab.methods.one_sided_bound import Bound
from likelab.results.empirical import Empirical
from likelab.results.fit import Fit

_RESAMPLES = 399
#: Each kind of question: the range of its argument, and how a table heads it.
_KINDS = {
    "percentiles": (0, 100, "percentile {:g}"),
    "return_periods": (1, np.inf, "return level {:g}"),
    "survival_at": (-np.inf, np.inf, "survival at {:g}"),
    "mean": (0, 0, "mean"),
}


class Query(NamedTuple):
    """A percentile, the level of a return period, the survival at a point, or the mean."""

    kind: str
    at: float = 0.0

    def __str__(self) -> str:
        known = {("percentiles", 10.0): " (B10)", ("percentiles", 50.0): " (median)"}
        return _KINDS[self.kind][2].format(self.at) + known.get(self, "")

    @property
    def is_share(self) -> bool:
        return self.kind == "survival_at"

    @property
    def probability(self) -> float:
        return self.at / 100 if self.kind == "percentiles" else 1 - 1 / self.at

    def of(self, model: Fit | Bound) -> float:
        if self.kind == "mean":
            return float(model.mean)
        return float(model.sf(self.at) if self.is_share else model.quantile(self.probability))


class Estimate(NamedTuple):
    """An answer with its 95% interval. What cannot be found is NaN."""

    estimate: float
    lower: float = math.nan
    upper: float = math.nan

    @property
    def margin(self) -> float:
        """The distance to the nearer end of the interval."""
        margins = self.estimate - self.lower, self.upper - self.estimate
        return min((margin for margin in margins if margin > 0), default=math.nan)


def queries_of(**asked: Any) -> tuple[Query, ...]:
    """Check the arguments of `analyse` that ask about each model."""
    queries = []
    for kind, given in asked.items():
        low, high, _ = _KINDS[kind]
        is_several = isinstance(given, Iterable) and not isinstance(given, str | bytes | np.ndarray)
        try:
            points = np.array(list(given) if is_several else given, dtype=float).ravel()
        except (TypeError, ValueError):
            points = np.array([np.nan])
        if not ((low < points) & (points < high)).all():
            raise ValueError(
                f"For {kind.replace('_', ' ')}, give a number between {low} and {high}, or a list "
                f"of them. Got {given!r}."
            )
        queries += [Query(kind, point) for point in points.tolist()]
    return tuple(dict.fromkeys(queries))


def is_lifetime(sample: Sample) -> bool:
    return isinstance(sample, FileSample) and sample.source.kind == "duration"


def is_one_sided(sample: Sample) -> bool:
    """Whether every value is censored on the same side, so that no model has an estimate."""
    rows = sample.counts > 0
    return bool(sample.censored[rows].all() or (sample.lower[rows] == -np.inf).all())


class Settings(NamedTuple):
    """What the models of one analysis share."""

    best: Fit
    queries: tuple[Query, ...]
    #: The smallest value that a unit could have.
    least: float
    resamples: int | None
    seed: int

    def interval(self, of: Callable[..., Any], about: Any) -> tuple[float, float]:
        """One of a fit's intervals. Too few resamples would make a bootstrap's ends erratic."""
        resamples = self.resamples or _RESAMPLES
        method = "auto" if resamples >= _RESAMPLES else "profile"
        with suppress(ValueError):  # an irregular maximum, or nothing to estimate
            return of(about, method=method, resamples=resamples, seed=self.seed)
        return math.nan, math.nan


def from_fit(query: Query, fit: Fit, settings: Settings) -> Estimate:
    """The model's estimate. A value that no unit could have is withheld."""
    if query.is_share:
        return Estimate(query.of(fit), *settings.interval(fit.survival_interval, query.at))
    if (value := query.of(fit)) < settings.least:
        return Estimate(math.nan)
    if query.kind == "mean":
        ends = settings.interval(fit.interval, "mean")
    else:
        ends = settings.interval(fit.quantile_interval, query.probability)
    return Estimate(value, *np.maximum(ends, settings.least).tolist())


def from_bound(query: Query, bound: Bound) -> Estimate:
    """What a one-sided bound says: one end of the interval, and no estimate."""
    least, most = (0.0, 1.0) if query.is_share else (bound.family.lower_limit, math.inf)
    ends = (query.of(bound), most) if bound.side == "lower" else (least, query.of(bound))
    return Estimate(math.nan, *ends)


def from_data(query: Query, curve: Empirical, n: int, least: float) -> Estimate:
    """The nonparametric estimate. A quantile's interval holds the points where F could be p."""
    if query.is_share:
        low, high = _binomial_interval(curve, query.at, n, curve.sf(query.at))
        return Estimate(float(curve.sf(query.at)), float(low), float(high))

    p, F = query.probability, np.cumsum(curve.mass)
    cell = min(int(np.searchsorted(F, p - 1e-12)), len(F) - 1)
    start, end = max(curve.lower[cell], least), curve.upper[cell]
    if not np.isfinite([start, end]).all():  # among the survivors, or below a detection limit
        return Estimate(math.nan, float(start), float(end))
    value = end if curve.discrete else end - (end - start) * (F[cell] - p) / curve.mass[cell]
    low, high = _binomial_interval(curve, curve.upper, n, F)
    if np.isnan(low[cell]):
        return Estimate(float(value))
    is_open_below = 1 - 0.025 ** (1 / n) > p  # so few units that none need lie below the quantile
    lower = least if is_open_below else max(curve.lower[np.argmax(high > p)], least)
    upper = curve.upper[np.argmax(low >= p)] if (low >= p).any() else math.inf
    return Estimate(float(value), float(lower), float(upper))


def _binomial_interval(curve: Empirical, x: Any, n: int, share: Any) -> tuple[Array, Array]:
    """Clopper and Pearson's, for as many units as give the share Greenwood's variance.

    Without censoring that number is n, and the interval is exact (Korn and Graubard, 1998).
    """
    share, se = np.clip(share, 0, 1), curve.se(x)
    with np.errstate(all="ignore"):
        is_inside = (share > 1e-12) & (share < 1 - 1e-12)
        units = np.where(is_inside, share * (1 - share) / se**2, n)
        k = units * share
        low = np.where(k < 1e-9, 0, special.betaincinv(k, units - k + 1, 0.025))
        return low, np.where(units - k < 1e-9, 1, special.betaincinv(k + 1, units - k, 0.975))

"""What an analysis is asked about each model, and the answers with their intervals."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.member import Member
from likelab.data.sample import Sample
from likelab.results.fit import Fit

# Beyond this many rows a profile interval is slow, and hardly differs from Wald's.
MOST_ROWS_PROFILED = 20_000
_FEW_UNCENSORED, _MOST_UNITS_RESAMPLED, _RESAMPLES = 30, 300, 399
#: Each kind of question: the range of its argument, and how a table heads it.
_KINDS = {
    "percentiles": (0, 100, "percentile {:g}"),
    "return_periods": (1, np.inf, "return level {:g}"),
    "survival_at": (-np.inf, np.inf, "survival at {:g}"),
}


class Query(NamedTuple):
    """A percentile, the level of a return period, or the survival at a point."""

    kind: str
    at: float

    def __str__(self) -> str:
        known = {("percentiles", 10.0): " (B10)", ("percentiles", 50.0): " (median)"}
        return _KINDS[self.kind][2].format(self.at) + known.get(self, "")

    @property
    def probability(self) -> float:
        return self.at / 100 if self.kind == "percentiles" else 1 - 1 / self.at

    def of(self, model: Member) -> float:
        is_survival = self.kind == "survival_at"
        return float(model.sf(self.at) if is_survival else model.quantile(self.probability))


class Estimate(NamedTuple):
    """An answer with its 95% interval. What cannot be found is NaN."""

    estimate: float
    lower: float
    upper: float


def queries_of(**asked: Any) -> tuple[Query, ...]:
    """Check the arguments of `analyse` that ask about each model."""
    queries = []
    for kind, points in asked.items():
        low, high, _ = _KINDS[kind]
        for point in points if isinstance(points, Iterable) else [points]:
            if not low < float(point) < high:
                words = kind.replace("_", " ")
                raise ValueError(
                    f"For {words}, give numbers between {low} and {high}, not {point}."
                )
            queries.append(Query(kind, float(point)))
    return tuple(dict.fromkeys(queries))


def interval_method(sample: Sample, fits: Iterable[Fit], resamples: int | None) -> str:
    """The bootstrap where the profile would cover too seldom, and Wald's where it is slow."""
    is_small = sample.counts[~sample.censored].sum() < _FEW_UNCENSORED and not sample.is_weighted
    # The others are too slow to profile in hundreds of resamples.
    are_quick = all(fit.family.regular and not fit.family.discrete for fit in fits)
    is_affordable = sample.n <= _MOST_UNITS_RESAMPLED and (resamples or _RESAMPLES) >= _RESAMPLES
    if is_small and are_quick and is_affordable:
        return "bootstrap"
    return "profile" if len(sample.lower) <= MOST_ROWS_PROFILED else "log-wald"


def parameter_intervals(fit: Fit, method: str, seed: int) -> dict[str, tuple[float, float]]:
    return {name: _interval(fit.interval, name, method, seed) for name in fit.free}


def answer(query: Query, fit: Fit, profiled: Fit, method: str, seed: int) -> Estimate:
    """The estimate of ``fit``, with the interval of ``profiled``, whose data may be condensed."""
    if query.kind == "survival_at":
        ends = _interval(profiled.survival_interval, query.at, method, seed)
    else:
        ends = _interval(profiled.quantile_interval, query.probability, method, seed)
    return Estimate(query.of(fit), *ends)


def _interval(
    interval: Callable[..., Any], about: Any, method: str, seed: int
) -> tuple[float, float]:
    for each in [method, "profile"] if method == "bootstrap" else [method]:
        with suppress(ValueError):  # an irregular maximum, nothing to estimate, or no resamples
            lower, upper = interval(about, method=each, resamples=_RESAMPLES, seed=seed)
            return float(lower), float(upper)
    return np.nan, np.nan

"""The ways in which calibration.py observes n units of a true distribution.

But for the life-test schemes the samples carry no label, so each test must read the design from
the data. Censoring points are quantiles of the truth, so a design suits any distribution.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

import likelab as ll

Generator = np.random.Generator
Design = Callable[[ll.Distribution, int, Generator], ll.Sample]


def lifetimes(truth: ll.Distribution, n: int, rng: Generator, low: Any = 0, high: Any = 1) -> Any:
    """Draws between two quantiles."""
    return truth.quantile(rng.uniform(low, high, n))


def censored(x: np.ndarray, at: Any, **truncation: Any) -> ll.Sample:
    return ll.Sample(np.minimum(x, at), censored=x > at, **truncation)


def hybrid(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    scheme = ll.UnifiedHybrid(n // 2, 3 * n // 4, *truth.quantile([0.6, 0.8]))
    return scheme.apply(lifetimes(truth, n, rng))


def random_censoring(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    return censored(lifetimes(truth, n, rng), lifetimes(truth, n, rng, low=0.4))


def truncated(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    return ll.Sample(lifetimes(truth, n, rng, low=0.1), left_truncation=truth.quantile(0.1))


def delayed_entry(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    passed = rng.uniform(0, 0.6, n)
    entry, stay = truth.quantile(passed), rng.uniform(0, 3 * truth.quantile(0.5), n)
    return censored(lifetimes(truth, n, rng, low=passed), entry + stay, left_truncation=entry)


def right_truncated(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    seen = rng.uniform(0.4, 1, n)
    return ll.Sample(lifetimes(truth, n, rng, high=seen), right_truncation=truth.quantile(seen))


def detection_limit(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    x, limit = lifetimes(truth, n, rng), truth.quantile(0.25)
    return ll.Sample.intervals(np.where(x < limit, 0, x), np.maximum(x, limit))


def several_limits(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    x, limit = lifetimes(truth, n, rng), rng.choice(truth.quantile([0.1, 0.3, 0.5]), n)
    return ll.Sample.intervals(np.where(x < limit, 0, x), np.maximum(x, limit))


def inspections(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    """Five visits a unit, at uneven gaps."""
    gaps = rng.uniform(0.1, 0.7, (n, 5)) * truth.quantile(0.5)
    visits = np.column_stack([np.zeros(n), gaps.cumsum(axis=1), np.full(n, np.inf)])
    after = (visits < lifetimes(truth, n, rng)[:, np.newaxis]).sum(axis=1)
    return ll.Sample.intervals(visits[np.arange(n), after - 1], visits[np.arange(n), after])


def current_status(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    x, visit = lifetimes(truth, n, rng), lifetimes(truth, n, rng, 0.02, 0.98)
    return ll.Sample.intervals(np.where(x <= visit, 0, visit), np.where(x <= visit, visit, np.inf))


def grouped(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
    edges = [0, *truth.quantile([0.15, 0.35, 0.6, 0.85]), np.inf]
    return ll.Sample.grouped(edges, np.histogram(lifetimes(truth, n, rng), edges)[0])


def rounded(direction: Callable[[np.ndarray], np.ndarray]) -> Design:
    """To a step of about an eighth of the median."""

    def design(truth: ll.Distribution, n: int, rng: Generator) -> ll.Sample:
        steps = 8 * lifetimes(truth, n, rng) / truth.quantile(0.5)
        return ll.Sample(np.maximum(direction(steps), 1))

    return design


DESIGNS: dict[str, Design] = {
    "complete": lambda truth, n, rng: ll.Sample(lifetimes(truth, n, rng)),
    "Type I": lambda truth, n, rng: censored(lifetimes(truth, n, rng), truth.quantile(0.7)),
    "Type II": lambda truth, n, rng: ll.TypeII(7 * n // 10).apply(lifetimes(truth, n, rng)),
    "Type II, half": lambda truth, n, rng: ll.TypeII(n // 2).apply(lifetimes(truth, n, rng)),
    "hybrid": hybrid,
    "random censoring": random_censoring,
    "truncated": truncated,
    "delayed entry": delayed_entry,
    "right-truncated": right_truncated,
    "detection limit": detection_limit,
    "several limits": several_limits,
    "inspections": inspections,
    "current status": current_status,
    "grouped": grouped,
    "rounded": rounded(np.rint),
    "rounded up": rounded(np.ceil),
}

"""The two-sample Kolmogorov-Smirnov test, reached through `ks_test`."""

from __future__ import annotations

import warnings
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.distance.pvalues import simulated_critical_value
from likelab._engine.likelihood import CHUNK
from likelab._engine.resampling.bootstrap import (
    batch_sizes,
    check_resamples,
    floor_note,
    monte_carlo_pvalue,
)
from likelab._engine.resampling.design import row_of_each_unit
from likelab.arrays import Array
from likelab.data.sample import Sample, as_sample
from likelab.display import Table
from likelab.errors import DataError
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit


def two_sample_test(
    first: Any, second: Any, method: str, resamples: int, seed: Any, alternative: str
) -> DistanceTest:
    """D = sup |F_m(x) - G_n(x)|. Under the null, every split of the pooled values is as likely."""
    if method == "stephens":
        raise DataError("Stephens's table is for one sample. Leave method out.")
    check_resamples(resamples)
    x, y = _values(first, second)
    points, ties = np.unique(np.concatenate([x, y]), return_counts=True)
    f, g = (np.searchsorted(np.sort(v), points, side="right") / len(v) for v in (x, y))
    gaps = _signed(f - g, alternative)
    statistic, tied = float(gaps.max()), bool(ties.max() > 1)
    permute = partial(_permuted, len(x), ties, alternative, resamples)
    fields: dict[str, Any]
    if tied and method == "bootstrap":
        null = permute(seed)
        pvalue, error = monte_carlo_pvalue(statistic, null)
        note = f"Some values are tied or censored, so the samples were shuffled {resamples} times."
        fields = {
            "method": "permutation",
            "null_distribution": null,
            "resamples": resamples,
            "monte_carlo_error": error,
            "notes": (note, *floor_note(pvalue, resamples)),
            "_critical": partial(simulated_critical_value, null),
        }
    else:
        pvalue = _exact_pvalue(x, y, alternative)
        note = "Ties make this p-value too large. Leave method out to allow for them."
        fields = {
            "method": "known",
            "notes": (note,) if tied else (),
            "_critical": partial(_exact_critical_value, len(x), len(y), alternative),
        }
    seen = points < np.inf
    columns = {"x": points, "first": f, "second": g, "difference": f - g}
    return DistanceTest(
        name="Kolmogorov-Smirnov",
        symbol={"greater": "D+", "less": "D-"}.get(alternative, "D"),
        statistic=statistic,
        pvalue=pvalue,
        fit=None,
        alternative=alternative,
        location=float(points[gaps.argmax()]),
        _table=partial(Table.from_columns, {name: c[seen] for name, c in columns.items()}),
        **fields,
    )


def _values(first: Any, second: Any) -> list[Array]:
    """Each sample's values, with those censored at a common point tied at infinity."""
    if isinstance(first, Fit) or isinstance(second, Fit):
        raise DataError("The two-sample test compares two samples, not fits. Give fit.sample.")
    if callable(second) or hasattr(second, "cdf"):
        raise DataError(
            "ks_test takes a fitted model or two samples, not a distribution. To test a fully "
            "specified model, fix its parameters: ks_test(likelab.fit(x, 'normal', "
            "fixed={'mu': 0, 'sigma': 1}))."
        )
    samples = as_sample(first), as_sample(second)
    if any(sample.has_intervals for sample in samples):
        raise DataError(
            "The two-sample test needs individual values. For counts in common classes use "
            "scipy.stats.chi2_contingency."
        )
    for side in "left_truncation", "right_truncation":
        if len(np.unique(np.concatenate([getattr(s, side) for s in samples]))) > 1:
            raise DataError(
                "The samples are not all truncated at the same points, so they would differ even "
                "if their populations did not. Cut both at one point with sample.truncate."
            )
    last = max(sample.lower[sample.counts > 0].max() for sample in samples)
    if any((sample.lower[sample.censored] < last).any() for sample in samples):
        raise DataError(
            "The two-sample test needs any censoring to be at one point, at the end of both "
            "samples. Use sample.censor, or for random censoring scipy.stats.logrank."
        )
    return [_upper_bounds(sample) for sample in samples]


def _upper_bounds(sample: Sample) -> Array:
    return sample.upper[row_of_each_unit(sample)]


def _signed(difference: Array, alternative: str) -> Array:
    if alternative == "two-sided":
        return np.abs(difference)
    return difference if alternative == "greater" else 0.0 - difference


def _permuted(m: int, ties: Array, alternative: str, resamples: int, seed: Any) -> Array:
    rng, pooled = np.random.default_rng(seed), np.cumsum(ties)
    total, values = int(pooled[-1]), []
    for size in batch_sizes(resamples, max(1, 8 * CHUNK // total)):
        in_first = rng.permuted(np.tile(np.arange(total) < m, (size, 1)), axis=1)
        first = np.cumsum(in_first, axis=1)[:, pooled - 1]
        values.append(_signed(first / m - (pooled - first) / (total - m), alternative).max(axis=1))
    return np.concatenate(values)


def _exact_pvalue(x: Array, y: Array, alternative: str) -> float:
    from scipy.stats import ks_2samp

    # For very large samples SciPy warns as it turns to the limit, which is accurate by then.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return float(ks_2samp(x, y, alternative=alternative).pvalue)


def _exact_critical_value(m: int, n: int, alternative: str, alpha: float) -> float:
    """The largest D that is not significant, found by bisection on its m * n possible values."""
    low, high = 0, m * n + 1
    while high - low > 1:
        middle = (low + high) // 2
        x, y = _samples_within(m, n, middle)
        side = "two-sided" if alternative == "two-sided" else "greater"
        low, high = (middle, high) if _exact_pvalue(x, y, side) > alpha else (low, middle)
    x, y = _samples_within(m, n, low)
    return float((np.arange(1, m + 1) / m - np.searchsorted(y, x, side="right") / n).max())


def _samples_within(m: int, n: int, most: int) -> tuple[Array, Array]:
    """Two samples whose D is the largest possible that does not exceed most / (m n)."""
    # The i-th value of the first follows as few values of the second as that gap allows.
    before = np.maximum(-((most - n * np.arange(1, m + 1)) // m), 0)
    return before.astype(float), np.arange(n) + 0.5

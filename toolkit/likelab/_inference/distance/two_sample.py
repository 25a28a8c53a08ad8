"""What the two-sample Kolmogorov-Smirnov test needs: the values, shuffles and the exact tail."""

import warnings
from typing import Any

import numpy as np

from likelab._engine.likelihood import CHUNK
from likelab._engine.resampling.bootstrap import Source
from likelab._engine.resampling.design import row_of_each_unit
from likelab.arrays import Array
from likelab.data.sample import as_sample
from likelab.display import Table
from likelab.errors import DataError
from likelab.results.likelihood_fit import LikelihoodFit
from likelab.roots import find_root


def values_of(first: Any, second: Any) -> list[Array]:
    """Each sample's values, with nondetects tied at their limit and survivors at infinity."""
    if isinstance(first, LikelihoodFit) or isinstance(second, LikelihoodFit):
        raise DataError("The two-sample test compares two samples, not fits.", "Give fit.sample.")
    if callable(second) or hasattr(second, "cdf"):
        raise DataError(
            "ks_test takes a fitted model or two samples, not a distribution.",
            "To test a fully specified model, fix its parameters: ks_test(likelab.fit(x, "
            "'normal', fixed={'mu': 0, 'sigma': 1})).",
        )
    samples = as_sample(first), as_sample(second)
    lower, upper, left, right = np.hstack(
        [np.array([s.lower, s.upper, s.left_truncation, s.right_truncation]) for s in samples]
    )[:, np.concatenate([s.counts > 0 for s in samples])]
    is_interval = (lower < upper) & (upper < np.inf)
    limits = np.unique(upper[is_interval])
    if len(limits) > 1 or (lower[~is_interval] < limits.max(initial=-np.inf)).any():
        raise DataError(
            "The two-sample test needs individual values, or one detection limit below them all.",
            "With several limits, give every value up to the highest as at most that limit. "
            "For counts in common classes use scipy.stats.chi2_contingency.",
        )
    if (left != left[0]).any() or (right != right[0]).any():
        raise DataError(
            "The samples are not all truncated at the same points, so they would differ even if "
            "their populations did not.",
            "Cut both at one point with sample.truncate.",
        )
    if (lower[upper == np.inf] < lower.max()).any():
        raise DataError(
            "The two-sample test needs any censoring to be at one point, at the end of both "
            "samples.",
            "Use sample.censor, or for random censoring scipy.stats.logrank.",
        )
    return [sample.upper[row_of_each_unit(sample)] for sample in samples]


def shuffles(m: int, n: int) -> Source:
    """Random splits of the pooled values: a line marks the m that go to the first sample."""

    def draw(size: int, rng: np.random.Generator) -> Array:
        return rng.permuted(np.tile(np.arange(m + n) < m, (size, 1)), axis=1)

    return Source(draw, max(1, 8 * CHUNK // (m + n)))


def exact_pvalue(x: Array, y: Array, alternative: str) -> float:
    """The p-value for samples without ties."""
    from scipy.stats import ks_2samp

    # For very large samples SciPy warns as it turns to the limit, which is accurate by then.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        return float(ks_2samp(x, y, alternative=alternative).pvalue)


def exact_critical_value(m: int, n: int, alternative: str, alpha: float) -> float:
    """The largest D that is not significant, among its m * n possible values."""
    side = "two-sided" if alternative == "two-sided" else "greater"

    def excess(most: Array) -> float:
        return alpha - exact_pvalue(*_samples_within(m, n, int(most)), side)

    significant = find_root(excess, 1, m * n, limit=m * n, whole=True)
    x, y = _samples_within(m, n, int(min(significant - 1, m * n)))
    return float((np.arange(1, m + 1) / m - np.searchsorted(y, x, side="right") / n).max())


def _samples_within(m: int, n: int, most: int) -> tuple[Array, Array]:
    """Two samples whose D is the largest possible that does not exceed most / (m n)."""
    # The i-th value of the first follows as few values of the second as that gap allows.
    before = np.maximum(-((most - n * np.arange(1, m + 1)) // m), 0)
    return before.astype(float), np.arange(n) + 0.5


def table(x: Array, y: Array) -> Table:
    """The two empirical distribution functions at each distinct value that was seen."""
    points = np.setdiff1d(np.concatenate([x, y]), np.inf)
    f, g = (np.searchsorted(np.sort(v), points, side="right") / len(v) for v in (x, y))
    return Table.from_columns({"x": points, "first": f, "second": g, "difference": f - g})

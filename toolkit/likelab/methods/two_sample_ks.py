"""The two-sample Kolmogorov-Smirnov test, reached through `ks_test`."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.resampling.bootstrap import bootstrap
from likelab._inference.distance import two_sample
from likelab.arrays import Array
from likelab.errors import DataError
from likelab.results.distance import KS_SYMBOLS, DistanceTest


def two_sample_ks_test(
    first: Any, second: Any, method: str, resamples: int, seed: Any, alternative: str
) -> DistanceTest:
    """D = sup |F_m(x) - G_n(x)|. Under the null, every split of the pooled values is as likely."""
    if method == "stephens":
        raise DataError("Stephens's table is for one sample.", "Leave method out.")
    x, y = two_sample.values_of(first, second)
    m, n = len(x), len(y)
    points, ties = np.unique(np.concatenate([x, y]), return_counts=True)
    pooled = np.cumsum(ties)  # how many values of both samples lie up to each point

    def gaps(in_first: Array) -> Array:
        """At each point, for a split that marks which of the ordered values are in the first."""
        count = np.cumsum(in_first, axis=-1)[..., pooled - 1]
        F_m, G_n = count / m, (pooled - count) / n
        return {"two-sided": abs(F_m - G_n), "greater": F_m - G_n, "less": G_n - F_m}[alternative]

    observed = gaps(np.argsort(np.concatenate([x, y])) < m)
    test = DistanceTest(
        name="Kolmogorov-Smirnov",
        symbol=KS_SYMBOLS[alternative],
        statistic=float(observed.max()),
        fit=None,
        alternative=alternative,
        location=float(points[observed.argmax()]),
        _table=partial(two_sample.table, x, y),
    )
    if method == "none":
        return test
    if ties.max() > 1 and method == "bootstrap":
        splits = two_sample.shuffles(m, n)
        null = bootstrap(lambda split: gaps(split).max(axis=1), splits, resamples, seed)
        note = f"Some values are tied or censored, so the samples were shuffled {resamples} times."
        return test._simulated("permutation", null, resamples, [note])
    note = "Ties make this p-value too large. Leave method out to allow for them."
    return replace(
        test,
        method="known",
        pvalue=two_sample.exact_pvalue(x, y, alternative),
        notes=(note,) if ties.max() > 1 else (),
        _critical=partial(two_sample.exact_critical_value, m, n, alternative),
    )

"""The Cramér-von Mises test: squared gaps, weighted by the model's probability."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from likelab._engine.distance.known import far_tail, known_test
from likelab._engine.distance.pvalues import Distance, bootstrap_tests, check_method, stretch_table
from likelab._engine.distance.stephens import Case, stephens_test
from likelab._engine.distance.steps import Steps
from likelab.arrays import Array
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

__all__ = ["cvm_test"]

STEPHENS = {
    "known": Case(
        lambda w, n: (w - 0.4 / n + 0.6 / n**2) * (1 + 1 / n), (0.284, 0.347, 0.461, 0.581, 0.743)
    ),
    "normal": Case(lambda w, n: w * (1 + 0.5 / n), (0.091, 0.104, 0.126, 0.148, 0.179)),
    "exponential": Case(lambda w, n: w * (1 + 0.16 / n), (0.148, 0.175, 0.222, 0.271, 0.338)),
}


def cvm_test(
    fit: Fit,
    method: str = "bootstrap",
    resamples: int = 9999,
    seed: Any = None,
    *,
    resolution: float | None = None,
) -> DistanceTest:
    """The Cramér-von Mises test of a fitted model.

    The statistic is ``n * integral of (F_n - F*)^2 dF*`` from the truncation point to the
    censoring point. For complete data it is ``1/(12 n) + sum (F*(x_(j)) - (2j - 1)/(2n))^2``.

    The arguments are those of `ks_test`. ``"known"`` uses the finite-sample distribution of
    `scipy.stats.cramervonmises`.

    Raises
    ------
    DataError
        If the test does not apply, as to grouped data or counts.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("equipment_failures"), "exponential")
    >>> round(ll.cvm_test(fit, seed=1).statistic, 4)
    0.0404
    """
    check_method(method)
    if method == "known":
        return known_test(fit, CVM, cvm_tail)
    if method == "stephens":
        return stephens_test(fit, CVM, STEPHENS, resamples, seed)
    return bootstrap_tests(fit, [CVM], resamples, seed, resolution)[0]


def cvm_parts(steps: Steps) -> Array:
    """The integral over each stretch on which F_n is level."""
    start, end = steps.cdf[:, :-1] - steps.levels, steps.cdf[:, 1:] - steps.levels
    return steps.n * (end * end * end - start * start * start) / 3


def cvm_statistic(steps: Steps) -> Array:
    """The statistic for each sample."""
    return cvm_parts(steps).sum(axis=1)


CVM = Distance("Cramér-von Mises", "ω²", cvm_statistic, partial(stretch_table, cvm_parts))


def cvm_tail(w: float, n: int) -> float:
    """P(statistic >= w) for a sample of n from a known continuous distribution."""
    if w <= 1 / (12 * n) or w >= n / 3:
        return float(w < n / 3)
    if n == 1:  # the statistic is 1/12 + (U - 1/2)^2
        return float(1 - 2 * np.sqrt(w - 1 / 12))
    return far_tail(partial(_scipy_tail, n), w, start=3.0, weight=1 / np.pi**2)


def _scipy_tail(n: int, w: float) -> float:
    from scipy.stats import cramervonmises

    # SciPy gives the distribution only through its test, so hand it a sample with this statistic.
    centres = (np.arange(n) + 0.5) / n
    shrink = np.sqrt((w - 1 / (12 * n)) / (centres @ centres))
    return float(cramervonmises(centres * (1 - shrink), lambda u: u).pvalue)

"""The Anderson-Darling test: squared gaps, with extra weight in the tails."""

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

__all__ = ["ad_test"]

STEPHENS = {
    "known": Case(lambda a, n: a, (1.610, 1.933, 2.492, 3.070, 3.857)),
    "normal": Case(
        lambda a, n: a * (1 + 0.75 / n + 2.25 / n**2), (0.561, 0.631, 0.752, 0.873, 1.035)
    ),
    "exponential": Case(lambda a, n: a * (1 + 0.6 / n), (0.916, 1.062, 1.321, 1.591, 1.959)),
}


def ad_test(
    fit: Fit,
    method: str = "bootstrap",
    resamples: int = 9999,
    seed: Any = None,
    *,
    resolution: float | None = None,
) -> DistanceTest:
    """The Anderson-Darling test of a fitted model.

    The statistic is ``A^2 = n * integral of (F_n - F*)^2 / (F* (1 - F*)) dF*`` from the
    truncation point t to the censoring point u. With the distinct exact values
    ``t = y_0 < y_1 < ... < y_(k+1) = u`` it is::

        -n F*(u) + n sum (1 - F_n(y_j))^2 (log S*(y_j) - log S*(y_(j+1)))
                 + n sum F_n(y_j)^2 (log F*(y_(j+1)) - log F*(y_j))

    The arguments are those of `ks_test`. ``"known"`` uses the finite-sample distribution of
    Marsaglia and Marsaglia (2004).

    Raises
    ------
    DataError
        If the test does not apply, or if a value on the truncation point makes A^2 infinite.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit([1] * 13 + [10], "weibull")
    >>> round(ll.ad_test(fit, method="known").statistic, 5)
    4.49234
    """
    check_method(method)
    if method == "known":
        return known_test(fit, AD, ad_tail)
    if method == "stephens":
        return stephens_test(fit, AD, STEPHENS, resamples, seed)
    return bootstrap_tests(fit, [AD], resamples, seed, resolution)[0]


def ad_parts(steps: Steps) -> Array:
    """The integral over each stretch on which F_n is level."""
    level, rest = steps.levels, 1 - steps.levels
    with np.errstate(invalid="ignore"):
        upper = rest**2 * -np.diff(steps.log_sf)
        lower = level**2 * np.diff(steps.log_cdf)
    # NaN is 0 times infinity, or a stretch of no length, at an end of the range. Both add nothing.
    return steps.n * (np.fmax(upper, 0) + np.fmax(lower, 0) - np.diff(steps.cdf))


def ad_statistic(steps: Steps) -> Array:
    """A^2 for each sample."""
    return ad_parts(steps).sum(axis=1)


AD = Distance("Anderson-Darling", "A²", ad_statistic, partial(stretch_table, ad_parts))


def ad_tail(a: float, n: int) -> float:
    """P(A^2 >= a) for a sample of n from a known continuous distribution."""
    if n == 1:  # A^2 = -1 - log(U (1 - U))
        return float(1 - np.sqrt(max(0, 1 - 4 * np.exp(-1 - a))))
    return far_tail(lambda a: 1 - _corrected(_limit(a), n), a, start=6.0, weight=1 / 2)


def _limit(a: float) -> float:
    """The limiting distribution function, by the Marsaglias' polynomials."""
    if a <= 0:
        return 0.0
    if a < 2:
        series = [0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012]
        return float(np.exp(-1.2337141 / a) / np.sqrt(a) * np.polyval(series, a))
    series = [-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776]
    return float(np.exp(-np.exp(np.polyval(series, a))))


def _corrected(p: float, n: int) -> float:
    """The distribution function for a sample of n, from its limit ``p``."""
    knee = 0.01265 + 0.1757 / n
    if p < knee:
        t = p / knee
        shift = np.sqrt(t) * (1 - t) * (49 * t - 102) * (0.0037 / n**2 + 0.00078 / n + 0.00006)
    elif p <= 0.8:
        series = [1.91864, -8.259, 14.458, -14.6538, 6.54034, -0.00022633]
        shift = np.polyval(series, (p - knee) / (0.8 - knee)) * (0.04213 + 0.01365 / n)
    else:
        shift = np.polyval([255.7844, -1116.360, 1950.646, -1705.091, 745.2337, -130.2137], p)
    return float(p + shift / n)

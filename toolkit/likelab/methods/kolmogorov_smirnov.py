"""The Kolmogorov-Smirnov test: the widest gap between F_n and F*."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.distance.known import known_test
from likelab._engine.distance.pvalues import Distance, bootstrap_tests, check_method
from likelab._engine.distance.stephens import Case, stephens_test
from likelab._engine.distance.steps import Steps
from likelab._engine.distance.two_sample import two_sample_test
from likelab.arrays import Array
from likelab.display import Table
from likelab.errors import DataError
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

__all__ = ["ks_test"]

STEPHENS = {
    "known": Case(
        lambda d, n: (n**0.5 + 0.12 + 0.11 / n**0.5) * d, (1.138, 1.224, 1.358, 1.480, 1.628)
    ),
    "normal": Case(
        lambda d, n: (n**0.5 - 0.01 + 0.85 / n**0.5) * d, (0.775, 0.819, 0.895, 0.955, 1.035)
    ),
    "exponential": Case(
        lambda d, n: (d - 0.2 / n) * (n**0.5 + 0.26 + 0.5 / n**0.5),
        (0.926, 0.990, 1.094, 1.190, 1.308),
    ),
}
_SYMBOLS = {"two-sided": "D", "greater": "D+", "less": "D-"}
_APPROXIMATIONS = ("exact", "series", "crude")


def ks_test(
    fit: Any,
    method: Any = "bootstrap",
    resamples: int = 9999,
    seed: Any = None,
    *,
    alternative: str = "two-sided",
    approximation: str = "exact",
    resolution: float | None = None,
    other: Any = None,
) -> DistanceTest:
    """The Kolmogorov-Smirnov test of a fitted model, or of two samples against each other.

    The statistic is ``D = sup |F_n(x) - F*(x)|``. For complete data that is the largest of
    ``D+ = j/n - F*(x_(j))`` and ``D- = F*(x_(j)) - (j-1)/n``. Under censoring or delayed entry
    F_n is the Kaplan-Meier estimate, and the comparison ends at the last value seen.

    Parameters
    ----------
    fit : Fit
        A continuous model fitted to individual values. ``ks_test(first, second)``, with two
        samples, tests whether they have the same distribution.
    method : {"bootstrap", "known", "stephens"}
        ``"bootstrap"`` draws samples from the model, observes them as the data were observed (see
        `resample`) and refits each. ``"known"`` treats the parameters as known, which is
        conservative if they were estimated. ``"stephens"`` uses his adjusted statistic for the
        known, normal and exponential cases, and simulated critical values for the Weibull, the
        log-logistic and other location-scale models.
    resamples : int
        How many samples to simulate.
    seed : int or numpy.random.Generator, optional
        Makes the simulation repeatable.
    alternative : {"two-sided", "greater", "less"}
        ``"greater"`` is F > F* somewhere, so that values run smaller than the model says, and
        uses D+. ``"less"`` uses D-. With two samples, F is that of the first.
    approximation : {"exact", "series", "crude"}
        For ``"known"``: the exact distribution of D; Kolmogorov's limit, with z = sqrt(n) D,
        ``p = 2 * sum((-1)^(i-1) * exp(-2 i^2 z^2))``; or its first term alone, which gives the
        rule D > 1.36 / sqrt(n) at 5%.
    resolution : float, optional
        The step to which the values were rounded, which the bootstrap repeats. By default it is
        read from the data if they have ties. Give 0 for no rounding.
    other : Sample or array_like, optional
        The second sample, if you also want to give ``method``. Two samples get the exact p-value
        if they have no ties or with ``"known"``, and otherwise one from random permutations.

    Raises
    ------
    DataError
        If the test does not apply, as to grouped data or counts. The message says what to use.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("equipment_failures"), "exponential")
    >>> test = ll.ks_test(fit, seed=1)
    >>> round(test.statistic, 6), test.location, round(test.pvalue, 1)
    (0.216856, 0.83, 0.9)
    >>> ll.ks_test([1, 2, 3, 4], [5, 6, 7]).statistic
    1.0
    """
    if alternative not in _SYMBOLS:
        raise ValueError(f"alternative is 'two-sided', 'greater' or 'less'. Got {alternative!r}.")
    if approximation not in _APPROXIMATIONS:
        raise ValueError(f"approximation is 'exact', 'series' or 'crude'. Got {approximation!r}.")
    if other is None and not isinstance(method, str) and not isinstance(fit, Fit):
        method, other = "bootstrap", method
    if approximation != "exact" and (method != "known" or other is not None):
        raise ValueError("approximation belongs to the test of one sample with method='known'.")
    if other is not None:
        check_method(method)
        return two_sample_test(fit, other, method, resamples, seed, alternative)
    distance = ks_distance(alternative)
    distance.observe(fit)
    check_method(method)
    if method == "known":
        return _known(fit, distance, approximation)
    if method == "stephens":
        if alternative != "two-sided":
            raise DataError("Stephens's table is two-sided. Use method='bootstrap'.")
        return stephens_test(fit, distance, STEPHENS, resamples, seed)
    return bootstrap_tests(fit, [distance], resamples, seed, resolution)[0]


def gaps(steps: Steps, alternative: str) -> Array:
    """The gaps at the start (D+) and at the end (D-) of each level stretch of F_n."""
    above, below = steps.levels - steps.cdf[:, :-1], steps.cdf[:, 1:] - steps.levels
    if alternative == "two-sided":
        return np.maximum(above, below)
    return above if alternative == "greater" else below


def ks_statistic(alternative: str, steps: Steps) -> Array:
    """The widest gap in each sample."""
    return np.maximum(gaps(steps, alternative).max(axis=1), 0)


def widest_gap(steps: Steps, alternative: str) -> tuple[float, float, float]:
    """Where a lone sample's gap is widest, with F_n and F* there."""
    stretch = int(gaps(steps, alternative)[0].argmax())
    above, below = (gaps(steps, side)[0, stretch] for side in ("greater", "less"))
    knot = stretch + (alternative == "less" or (alternative == "two-sided" and below > above))
    return float(steps.knots[0, knot]), float(steps.levels[0, stretch]), float(steps.cdf[0, knot])


def _location(alternative: str, steps: Steps) -> float:
    return widest_gap(steps, alternative)[0]


def _table(steps: Steps) -> Table:
    first, last = steps.distinct()
    if steps.levels[0, 0] > 0:  # a detection limit
        first, last = np.append(1, first), np.append(0, last)
    if steps.levels[0, -1] < 1:  # a censored end
        first, last = np.append(first, steps.n + 1), np.append(last, steps.n)
    model, before, after = steps.cdf[0, first], steps.levels[0, first - 1], steps.levels[0, last]
    return Table.from_columns(
        {
            "x": steps.knots[0, first],
            "F*(x)": model,
            "Fn(x)": after,
            "Fn(x-)": before,
            "D+": np.maximum(after - model, 0),
            "D-": np.maximum(model - before, 0),
        }
    )


def ks_distance(alternative: str) -> Distance:
    """The distance D, D+ or D-."""
    statistic, location = partial(ks_statistic, alternative), partial(_location, alternative)
    symbol = _SYMBOLS[alternative]
    return Distance("Kolmogorov-Smirnov", symbol, statistic, _table, alternative, location)


KS = ks_distance("two-sided")


def ks_tail(approximation: str, two_sided: bool, d: float, n: int) -> float:
    """P(D >= d) for a sample of n from a known continuous distribution."""
    if approximation == "exact" and two_sided:
        from scipy.stats import kstwo

        return float(kstwo.sf(d, n))
    if approximation == "exact":
        return float(special.smirnov(n, min(d, 1)))
    if approximation == "series" and two_sided:
        return float(special.kolmogorov(np.sqrt(n) * d))
    return min(1.0, (1 + two_sided) * float(np.exp(-2 * n * d * d)))


def _known(fit: Fit, distance: Distance, approximation: str) -> DistanceTest:
    d, two_sided = distance.observe(fit), distance.alternative == "two-sided"
    exact, series, crude = (ks_tail(name, two_sided, d, fit.n) for name in _APPROXIMATIONS)
    rule = np.sqrt(-np.log(0.05 / (1 + two_sided)) / 2)
    note = (
        f"The exact p-value is {exact:.4g}, Kolmogorov's series gives {series:.4g} and its first "
        f"term {crude:.4g}. The crude rule rejects at 5% above {rule:.2f} / sqrt(n) = "
        f"{rule / np.sqrt(fit.n):.3f}."
    )
    return known_test(fit, distance, partial(ks_tail, approximation, two_sided), note)

"""The Kolmogorov-Smirnov test: the widest gap between F_n and F*."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.arguments import check_choice
from likelab._inference.distance.statistic import Distance
from likelab._inference.distance.steps import Steps
from likelab._inference.distance.tables import ks_approximations, ks_tail
from likelab._inference.fits import USUAL_9999
from likelab.arrays import Array
from likelab.errors import DataError
from likelab.methods.distance_pvalues import check_method, distance_test
from likelab.methods.two_sample_ks import two_sample_ks_test
from likelab.results.distance import KS_SYMBOLS, DistanceTest
from likelab.results.likelihood_fit import LikelihoodFit

__all__ = ["ks_test"]


def ks_test(
    fit: Any,
    method: Any = "bootstrap",
    resamples: int = USUAL_9999,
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
    F_n is the Kaplan-Meier estimate, and the comparison covers the range in which at least a tenth
    of the units are in view.

    Parameters
    ----------
    fit : Fit
        A continuous model fitted to individual values. ``ks_test(first, second)``, with two
        samples, tests whether they have the same distribution.
    method : {"bootstrap", "known", "stephens", "none"}
        ``"bootstrap"`` draws samples from the model, observes them as the data were observed (see
        `resample`) and refits each. ``"known"`` treats the parameters as known, which is
        conservative if they were estimated. ``"stephens"`` uses his adjusted statistic for the
        known, normal and exponential cases, and simulated critical values for the Weibull, the
        log-logistic and other location-scale models. ``"none"`` gives the statistic alone.
    resamples : int
        How many samples to simulate. Unless given, 1999 for censored data and a slow family,
        and above 200 units 999 if those make the verdict certain.
    seed : int or numpy.random.Generator, optional
        For the simulation. Without a seed it uses a fixed one.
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
    if other is None and not isinstance(method, str) and not isinstance(fit, LikelihoodFit):
        method, other = "bootstrap", method  # called as ks_test(first, second)
    check_method(method, resamples, resolution)
    _check_options(method, alternative, approximation, other)
    if other is not None:
        if resolution:
            raise ValueError("Two samples need no resolution: the test allows for their ties.")
        return two_sample_ks_test(fit, other, method, resamples, seed, alternative)

    def D(steps: Steps) -> Array:
        # A row holds the data, or one resample. From z_j = F*(x_(j)) to z_(j+1), F_n stays at j/n.
        F_n, z = steps.levels, steps.cdf  # z has the two ends of the range too, such as 0 and 1
        D_plus = np.max(F_n - z[:, :-1], axis=1, initial=0)  # j/n - z_j
        D_minus = np.max(z[:, 1:] - F_n, axis=1, initial=0)  # z_j - (j - 1)/n
        sides = {"greater": D_plus, "less": D_minus, "two-sided": np.maximum(D_plus, D_minus)}
        return sides[alternative]

    two_sided = alternative == "two-sided"
    tail = partial(ks_tail, approximation, two_sided)
    distance = Distance("Kolmogorov-Smirnov", KS_SYMBOLS[alternative], D, tail, alternative)
    test = distance_test(fit, distance, method, resamples, seed, resolution)
    if method != "known":
        return test
    return replace(test, notes=(*test.notes, ks_approximations(test.statistic, fit.n, two_sided)))


def _check_options(method: Any, alternative: str, approximation: str, other: Any) -> None:
    check_choice("alternative", alternative, KS_SYMBOLS)
    check_choice("approximation", approximation, ("exact", "series", "crude"))
    if approximation != "exact" and (method != "known" or other is not None):
        raise ValueError("approximation belongs to the test of one sample with method='known'.")
    if method == "stephens" and alternative != "two-sided":
        raise DataError("Stephens's table is two-sided.", "Use method='bootstrap'.")

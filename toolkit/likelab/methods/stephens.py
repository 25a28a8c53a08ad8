"""Stephens's adjusted statistics, whose critical values hardly depend on the sample size."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.resampling.bootstrap import bootstrap, from_model, monte_carlo_pvalue
from likelab._inference.distance.statistic import Distance
from likelab._inference.distance.steps import observed_steps
from likelab._inference.distance.tables import rounding_caution, stephens_case
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.results.distance import DistanceTest, simulated_critical_value
from likelab.results.fit import Fit

#: By statistic and case: the adjustment for a sample of n, which is linear in the statistic.
ADJUSTMENTS = {
    ("D", "known"): lambda D, n: (n**0.5 + 0.12 + 0.11 / n**0.5) * D,
    ("D", "normal"): lambda D, n: (n**0.5 - 0.01 + 0.85 / n**0.5) * D,
    ("D", "exponential"): lambda D, n: (D - 0.2 / n) * (n**0.5 + 0.26 + 0.5 / n**0.5),
    ("A²", "known"): lambda A2, n: A2,
    ("A²", "normal"): lambda A2, n: A2 * (1 + 0.75 / n + 2.25 / n**2),
    ("A²", "exponential"): lambda A2, n: A2 * (1 + 0.6 / n),
    ("CvM", "known"): lambda CvM, n: (CvM - 0.4 / n + 0.6 / n**2) * (1 + 1 / n),
    ("CvM", "normal"): lambda CvM, n: CvM * (1 + 0.5 / n),
    ("CvM", "exponential"): lambda CvM, n: CvM * (1 + 0.16 / n),
}
LEVELS = (0.15, 0.10, 0.05, 0.025, 0.01)
#: The critical values of the adjusted statistic at those levels.
CRITICAL_VALUES = {
    ("D", "known"): (1.138, 1.224, 1.358, 1.480, 1.628),
    ("D", "normal"): (0.775, 0.819, 0.895, 0.955, 1.035),
    ("D", "exponential"): (0.926, 0.990, 1.094, 1.190, 1.308),
    ("A²", "known"): (1.610, 1.933, 2.492, 3.070, 3.857),
    ("A²", "normal"): (0.561, 0.631, 0.752, 0.873, 1.035),
    ("A²", "exponential"): (0.916, 1.062, 1.321, 1.591, 1.959),
    ("CvM", "known"): (0.284, 0.347, 0.461, 0.581, 0.743),
    ("CvM", "normal"): (0.091, 0.104, 0.126, 0.148, 0.179),
    ("CvM", "exponential"): (0.148, 0.175, 0.222, 0.271, 0.338),
}
# The adjustments were fitted to samples of this size and above.
_LEAST_SIZE = 5


def stephens_test(fit: Fit, distance: Distance, resamples: int, seed: Any) -> DistanceTest:
    """The test by the table's row for this model or, if it has none, by simulating one."""
    n, case, tested, notes = fit.n, stephens_case(fit), fit, [*rounding_caution(fit)]
    row = distance.symbol, case
    is_tabled = row in ADJUSTMENTS and n >= _LEAST_SIZE
    correction = np.sqrt(n / (n - 1)) if is_tabled and case == "normal" else 1.0
    if correction > 1:
        tested = fit.holding({"mu": fit.params["mu"], "sigma": correction * fit.params["sigma"]})
        notes[:0] = ["The table is for sigma estimated with the divisor n - 1, so that was used."]

    def measure(batch: Batch) -> Array:
        *others, last = fit.refit(batch).arguments  # the last is sigma, in the normal case
        return distance.statistic(distance.steps(batch, fit, [*others, correction * last]))

    test = distance.test(tested, observed_steps(tested))
    null = bootstrap(measure, from_model(fit), resamples, seed)
    pvalue, error = monte_carlo_pvalue(test.statistic, null)
    if is_tabled:
        adjusted, critical = ADJUSTMENTS[row](test.statistic, n), CRITICAL_VALUES[row]
        # The table decides. It only brackets the p-value, and simulation places it in the bracket.
        passed = int(np.searchsorted(critical, adjusted))
        highest, lowest = (1.0, *LEVELS, 0.0)[passed : passed + 2]
        pvalue = float(np.clip(pvalue, np.nextafter(lowest, 1), highest))
        test = replace(test, _critical=partial(_critical_value, row, n))
        reading = (
            f"Critical values of the adjusted statistic ({case} case): {_listed(critical)}. They "
            f"put the p-value between {lowest:g} and {highest:g}; simulation places it there."
        )
    else:
        factor, name = (np.sqrt(n), "sqrt(n) D") if distance.alternative else (1, distance.symbol)
        adjusted = factor * test.statistic
        simulated = (factor * simulated_critical_value(null, alpha) for alpha in LEVELS)
        reading = (
            f"Critical values of {name} for n = {n}, simulated from {resamples} samples: "
            f"{_listed(simulated)}. They do not depend on the true parameters."
        )
    test = replace(test, adjusted=float(adjusted))
    return test._simulated("stephens", null, resamples, [reading, *notes], (pvalue, error))


def _listed(critical: Iterable[float]) -> str:
    return ", ".join(f"{c:.3f} at {100 * a:g}%" for c, a in zip(critical, LEVELS, strict=True))


def _critical_value(row: tuple[str, str], n: int, alpha: float) -> float:
    """The statistic that the adjustment takes to the table's critical value."""
    if alpha not in LEVELS:
        raise ValueError(f"Stephens's table has the levels {LEVELS}, but not {alpha}.")
    at_0, at_1 = ADJUSTMENTS[row](0.0, n), ADJUSTMENTS[row](1.0, n)
    return (CRITICAL_VALUES[row][LEVELS.index(alpha)] - at_0) / (at_1 - at_0)

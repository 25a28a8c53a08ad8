"""Stephens's adjusted statistics, whose critical values hardly depend on the sample size."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.resampling.bootstrap import bootstrap, from_model, monte_carlo_pvalue
from likelab._inference.distance.notes import rounding_caution
from likelab._inference.distance.statistic import Distance
from likelab._inference.distance.tables import stephens_case
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.methods.distance_pvalues import bootstrap_tests
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

LEVELS = (0.15, 0.10, 0.05, 0.025, 0.01)
# The adjustments were fitted to samples of this size and above.
_LEAST_SIZE = 5


class Case(NamedTuple):
    """One row of a table: the adjustment, which is linear, and its critical value at `LEVELS`."""

    adjust: Callable[[Any, int], Any]
    critical: tuple[float, ...]


KS_TABLE = {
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
AD_TABLE = {
    "known": Case(lambda a, n: a, (1.610, 1.933, 2.492, 3.070, 3.857)),
    "normal": Case(
        lambda a, n: a * (1 + 0.75 / n + 2.25 / n**2), (0.561, 0.631, 0.752, 0.873, 1.035)
    ),
    "exponential": Case(lambda a, n: a * (1 + 0.6 / n), (0.916, 1.062, 1.321, 1.591, 1.959)),
}
CVM_TABLE = {
    "known": Case(
        lambda w, n: (w - 0.4 / n + 0.6 / n**2) * (1 + 1 / n), (0.284, 0.347, 0.461, 0.581, 0.743)
    ),
    "normal": Case(lambda w, n: w * (1 + 0.5 / n), (0.091, 0.104, 0.126, 0.148, 0.179)),
    "exponential": Case(lambda w, n: w * (1 + 0.16 / n), (0.148, 0.175, 0.222, 0.271, 0.338)),
}


def stephens_test(
    fit: Fit, distance: Distance, table: Mapping[str, Case], resamples: int, seed: Any
) -> DistanceTest:
    """The test by the table's row for this model or, if it has none, by simulating one."""
    case = stephens_case(fit)
    if case not in table or fit.n < _LEAST_SIZE:
        return _with_simulated_row(fit, distance, resamples, seed)
    adjust, critical = table[case]

    def as_tabled(*arguments: Any) -> list[Any]:
        """The normal row is for sigma estimated with the divisor n - 1."""
        factor = np.sqrt(fit.n / (fit.n - 1)) if case == "normal" else 1.0
        return [*arguments[:-1], arguments[-1] * factor]

    def measure(batch: Batch) -> Array:
        return distance.statistic(
            distance.steps(batch, fit, as_tabled(*fit.refit(batch).arguments))
        )

    listed = ", ".join(f"{c:.3f} at {100 * a:g}%" for c, a in zip(critical, LEVELS, strict=True))
    tested, notes = fit, [*rounding_caution(fit)]
    if case == "normal":
        mu, sigma = as_tabled(*fit.arguments)
        tested = fit.holding({"mu": mu, "sigma": sigma})
        notes.insert(
            0, "The table is for sigma estimated with the divisor n - 1, so that was used."
        )
    test = distance.test(tested)
    adjusted = float(adjust(test.statistic, fit.n))
    # The table decides. It only brackets the p-value, and simulation places it in the bracket.
    passed = int(np.searchsorted(critical, adjusted))
    highest, lowest = (1.0, *LEVELS, 0.0)[passed : passed + 2]
    reading = (
        f"Critical values of the adjusted statistic ({case} case): {listed}. They put the p-value "
        f"between {lowest:g} and {highest:g}; simulation places it there."
    )
    null = bootstrap(measure, from_model(fit), resamples, seed)
    pvalue, error = monte_carlo_pvalue(test.statistic, null)
    pvalue = float(np.clip(pvalue, np.nextafter(lowest, 1), highest))
    return replace(
        test._simulated("stephens", null, resamples, [reading, *notes], (pvalue, error)),
        adjusted=adjusted,
        _critical=partial(_critical_value, (adjust(0.0, fit.n), adjust(1.0, fit.n)), critical),
    )


def _with_simulated_row(fit: Fit, distance: Distance, resamples: int, seed: Any) -> DistanceTest:
    (test,) = bootstrap_tests(fit, [distance], resamples, seed, resolution=0.0)
    factor = np.sqrt(fit.n) if distance.alternative else 1.0
    listed = ", ".join(f"{factor * test.critical_value(a):.3f} at {100 * a:g}%" for a in LEVELS)
    note = (
        f"Critical values of {'sqrt(n) ' if distance.alternative else ''}{distance.symbol} for "
        f"n = {fit.n}, simulated from {resamples} samples: {listed}. They do not depend on the "
        "true parameters."
    )
    notes = (note, *test._simulation_notes(), *rounding_caution(fit))
    return replace(test, method="stephens", adjusted=float(factor * test.statistic), notes=notes)


def _critical_value(line: tuple[float, float], critical: tuple[float, ...], alpha: float) -> float:
    """Undo the adjustment, whose values at 0 and 1 are ``line``."""
    if alpha not in LEVELS:
        raise ValueError(f"Stephens's table has the levels {LEVELS}, but not {alpha}.")
    return (critical[LEVELS.index(alpha)] - line[0]) / (line[1] - line[0])

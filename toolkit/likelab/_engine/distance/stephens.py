"""Stephens's adjusted statistics, whose critical values hardly depend on the sample size."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.distance.known import rounding_caution
from likelab._engine.distance.pvalues import Distance, bootstrap_tests
from likelab._engine.distance.steps import steps_of
from likelab._engine.resampling.bootstrap import floor_note, monte_carlo_pvalue, resample_batches
from likelab._engine.resampling.design import Rows
from likelab.errors import DataError
from likelab.families.location_scale import LocationScale
from likelab.methods.maximum_likelihood import fit as fit_sample
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

LEVELS = (0.15, 0.10, 0.05, 0.025, 0.01)
# The adjustments were fitted to samples of this size and above.
_LEAST_SIZE = 5


class Case(NamedTuple):
    """One row of a table: the adjustment, which is linear, and its critical value at `LEVELS`."""

    adjust: Callable[[Any, int], Any]
    critical: tuple[float, ...]


def stephens_test(
    fit: Fit, distance: Distance, cases: Mapping[str, Case], resamples: int, seed: Any
) -> DistanceTest:
    """The test by the table's row for this model or, if it has none, by simulating one."""
    distance.observe(fit)
    name = _case_of(fit)
    # A table gives the same answer each time it is read, and so should its stand-in.
    seed = 0 if seed is None else seed
    if name not in cases or fit.n < _LEAST_SIZE:
        return _simulated(fit, distance, resamples, seed)
    adjust, critical = cases[name]
    tested = _with_sample_deviation(fit) if name == "normal" else fit
    statistic = distance.observe(tested)
    null = _null_distribution(fit, distance, name == "normal", resamples, seed)
    pvalue, error = monte_carlo_pvalue(statistic, null)
    # The table decides. It only brackets the p-value, and simulation places it in the bracket.
    passed = int(np.searchsorted(critical, adjust(statistic, fit.n)))
    highest, lowest = (1.0, *LEVELS, 0.0)[passed : passed + 2]
    listed = ", ".join(f"{c:.3f} at {a:.1%}" for c, a in zip(critical, LEVELS, strict=True))
    notes = [
        f"Critical values of the adjusted statistic ({name} case): {listed.replace('.0%', '%')}. "
        f"They put the p-value between {lowest:g} and {highest:g}; simulation places it there."
    ]
    if name == "normal":
        notes.append("The table is for sigma estimated with the divisor n - 1, so that was used.")
    return distance.result(
        tested,
        pvalue=float(np.clip(pvalue, np.nextafter(lowest, 1), highest)),
        method="stephens",
        adjusted=float(adjust(statistic, fit.n)),
        null_distribution=null,
        resamples=resamples,
        monte_carlo_error=error,
        notes=(*notes, *floor_note(pvalue, len(null)), *rounding_caution(fit)),
        _critical=partial(_critical_value, (adjust(0.0, fit.n), adjust(1.0, fit.n)), critical),
    )


def _case_of(fit: Fit) -> str:
    """The name of the case, if the statistic's distribution is free of the true parameters."""
    family, rows = fit.family, Rows.of(fit)
    complete = fit.sample.exact.all() and rows.share_a_window
    untruncated = rows.left[0] == -np.inf and rows.right[0] == np.inf
    if complete and not fit.free:
        return "known"
    # The exponential has no memory, so truncation on the left only moves its origin.
    if complete and family.name == "exponential" and rows.right[0] == np.inf:
        return "exponential"
    if not (complete and untruncated):
        raise DataError(
            "Stephens's critical values are for complete samples. Under censoring or truncation "
            "they would depend on the unknown parameters. Use method='bootstrap'."
        )
    if not isinstance(family, LocationScale) or set(fit.fixed) - set(family.parameters):
        raise DataError(
            f"Stephens's method has no critical values for the {fit.label} model. It serves the "
            "built-in families of location and scale, such as 'normal' and 'weibull', where they "
            "do not depend on the unknown parameters. Use method='bootstrap'."
        )
    if family.name in ("normal", "lognormal") and not fit.fixed:
        return "normal"
    return "exponential" if family.name == "weibull" and "shape" in fit.fixed else "other"


def _simulated(fit: Fit, distance: Distance, resamples: int, seed: Any) -> DistanceTest:
    (test,) = bootstrap_tests(fit, [distance], resamples, seed, resolution=0.0)
    factor = np.sqrt(fit.n) if distance.location else 1.0
    listed = ", ".join(f"{factor * test.critical_value(a):.3f} at {100 * a:g}%" for a in LEVELS)
    note = (
        f"Critical values of {'sqrt(n) ' if distance.location else ''}{distance.symbol} for "
        f"n = {fit.n}, simulated from {resamples} samples: {listed}. They do not depend on the "
        "true parameters."
    )
    notes = (note, *floor_note(test.pvalue, resamples - test.failed), *rounding_caution(fit))
    return replace(test, method="stephens", adjusted=float(factor * test.statistic), notes=notes)


def _with_sample_deviation(fit: Fit) -> Fit:
    mu, sigma = fit.arguments
    sigma *= np.sqrt(fit.n / (fit.n - 1))
    return fit_sample(fit.sample, fit.family, {"mu": mu, "sigma": sigma})


def _null_distribution(
    fit: Fit, distance: Distance, is_normal: bool, resamples: int, seed: Any
) -> np.ndarray:
    values = []
    for batch in resample_batches(fit, resamples, seed):
        arguments = fit.refit(batch).arguments
        if is_normal:
            arguments[1] = arguments[1] * np.sqrt(fit.n / (fit.n - 1))
        values.append(distance.statistic(steps_of(batch, fit, arguments)))
    return np.concatenate(values)


def _critical_value(line: tuple[float, float], critical: tuple[float, ...], alpha: float) -> float:
    """Undo the adjustment, whose values at 0 and 1 are ``line``."""
    if alpha not in LEVELS:
        raise ValueError(f"Stephens's table has the levels {LEVELS}, but not {alpha}.")
    return (critical[LEVELS.index(alpha)] - line[0]) / (line[1] - line[0])

"""The p-value of a distance: by the parametric bootstrap, or as if the parameters were known."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from likelab._engine.arguments import check_choice
from likelab._engine.auto import generator
from likelab._engine.resampling.bootstrap import bootstrap, check_resamples, from_model, is_clear
from likelab._engine.rounding import check_resolution
from likelab._inference.distance.resamples import detrended, notes_on, refitted, truncation_shift
from likelab._inference.distance.statistic import Distance
from likelab._inference.distance.steps import observed_steps
from likelab._inference.distance.tables import invert_tail, known_cautions
from likelab._inference.fits import USUAL_9999, stages_for_a_distance
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.methods import maximum_likelihood
from likelab.methods.stephens import stephens_test
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit


def check_method(method: str, resamples: int, resolution: float | None) -> None:
    """Refuse a bad argument, and one that the method would ignore."""
    check_choice("method", method, ("bootstrap", "known", "stephens", "none"))
    check_resamples(resamples)
    check_resolution(resolution)
    if resolution and method != "bootstrap":
        raise ValueError(f"Only the bootstrap repeats a resolution, and the method is {method!r}.")


def distance_test(
    fit: Fit, distance: Distance, method: str, resamples: int, seed: Any, resolution: float | None
) -> DistanceTest:
    """Measure the distance of a model from its data, and find the p-value by ``method``."""
    check_method(method, resamples, resolution)
    if method == "bootstrap":
        return bootstrap_tests(fit, [distance], resamples, seed, resolution)[0]
    test = distance.test(fit, observed_steps(fit, distance.imputes))
    if method == "stephens":
        return stephens_test(fit, distance, resamples, seed)
    if method == "none":
        return test
    # If F* is true, the F*(x) are n uniform values. The distance of those has a known tail.
    notes, pvalue = tuple(known_cautions(fit)), np.clip(distance.tail(test.statistic, fit.n), 0, 1)
    critical = partial(invert_tail, distance.tail, fit.n)
    return replace(test, method="known", pvalue=float(pvalue), notes=notes, _critical=critical)


def bootstrap_tests(
    fit: Fit,
    distances: Sequence[Distance],
    resamples: int = USUAL_9999,
    seed: Any = None,
    resolution: float | None = None,
) -> list[DistanceTest]:
    """Test by each distance, all from one set of resamples."""
    totals = stages_for_a_distance(resamples, fit)
    for tests in bootstrap_stages(fit, distances, totals, seed, resolution):
        if all(is_clear(test.pvalue, tests[0].resamples, errors=4) for test in tests):
            break  # more resamples would not change the verdict
    return tests


def bootstrap_stages(
    fit: Fit, distances: Sequence[Distance], totals: list[int], seed: Any, resolution: Any = None
) -> Iterator[list[DistanceTest]]:
    """The tests after each total B of resamples in turn, so that the caller may stop early.

    Each resample is drawn from the fitted model, refitted, and measured against its own fit. If
    b of B are at least as far away as the data are, the p-value is (b + 1) / (B + 1).
    """
    own_steps = observed_steps(fit, distances[0].imputes)
    observed = [distance.test(fit, own_steps) for distance in distances]

    def measure(batch: Batch) -> Array:
        kept, estimates = refitted(fit, batch, maximum_likelihood.fit)
        if not estimates[0].size:
            return np.empty((0, len(distances) + 2))
        steps = distances[0].steps(kept, fit, estimates)
        statistics = (distance.statistic(steps) for distance in distances)
        return np.column_stack([*statistics, steps.ties(), truncation_shift(fit, estimates)])

    advice = f"The data barely determine the {fit.label} model: fix a parameter, or try another."
    source, rng, found = from_model(fit, resolution), generator(seed), []
    for done, B in pairwise([0, *totals]):
        found.append(bootstrap(measure, source, B - done, rng, advice=advice))
        *nulls, ties, shifts = np.concatenate(found).T
        notes = [*notes_on(fit, own_steps, ties, B, resolution)]
        yield [
            test._simulated("bootstrap", detrended(null, shifts), B, notes)
            for test, null in zip(observed, nulls, strict=True)
        ]


def distance_of(test: Callable[[Fit, str], DistanceTest], fit: Fit) -> Distance:
    """The formula inside `ks_test`, `ad_test` or `cvm_test`, to apply to other samples."""
    return test(fit, "none")._distance

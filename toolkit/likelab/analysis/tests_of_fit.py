"""The tests of fit that suit a sample, at a cost that does not grow with its size."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.resampling.bootstrap import monte_carlo_pvalue
from likelab._inference.distance.steps import needs_imputing
from likelab.analysis import rare_failures
from likelab.data.sample import Sample
from likelab.display import format_pvalue
from likelab.errors import DataError, FitError
from likelab.methods import maximum_likelihood
from likelab.methods.anderson_darling import ad_test
from likelab.methods.chi_square import chi_square_test
from likelab.methods.cramer_von_mises import cvm_test
from likelab.methods.distance_pvalues import bootstrap_tests, distance_of
from likelab.methods.kolmogorov_smirnov import ks_test
from likelab.results.fit import Fit

ALPHA = 0.05
MOST_UNITS_TESTED = 5000
_FIRST_LOOK, _FEW_RESAMPLES, _MANY_RESAMPLES = 39, 199, 999
_MOST_UNITS_QUICK = 300
# After the few resamples, a p-value in this range might yet fall on either side of 5%.
_CLOSE = (0.025, 0.08)


class Outcome(NamedTuple):
    """One test of fit."""

    test: str
    statistic: float
    pvalue: float | None
    #: How many resamples are behind the p-value; 0 without a bootstrap.
    resamples: int = 0
    df: int | None = None

    def __str__(self) -> str:
        """The p-value. If no resample was as extreme as the data, it may be far smaller."""
        is_floor = self.pvalue == 1 / (self.resamples + 1)
        return format_pvalue(self.pvalue or 0.0, "<=" if is_floor else "=")


class Check(NamedTuple):
    """A model's tests of fit. The first of the outcomes decides whether it is rejected."""

    outcomes: tuple[Outcome, ...] = ()
    #: Each test that does not apply, with the reason.
    refusals: tuple[tuple[str, DataError | FitError], ...] = ()
    cautions: tuple[str, ...] = ()
    #: The random part of a large sample, if the bootstrap used one.
    part: Sample | None = None


def check_fit(
    fit: Fit, resamples: int | None, seed: list[int], edges: Any = None, *, every: bool = False
) -> Check:
    """The deciding test or, with ``every``, all that apply. With 0 resamples none is drawn.

    The chi-square test decides for counts and classes, and a distance for other data.
    """
    try:
        fit.sample.refuse_weights()
    except DataError as error:
        return Check(refusals=(("test of fit", error),))
    steps = [
        lambda check: _with_distances(check, fit, resamples, seed, is_brief=not every),
        lambda check: _with_chi_square(check, fit, resamples, seed, edges),
    ]
    if fit.family.discrete or fit.sample.has_intervals:
        steps.reverse()
    check = steps[0](Check())
    return steps[1](check) if every or not check.outcomes else check


def until_clear(test: Callable[[int], Any], resamples: int | None) -> Any:
    """Run a test with the resamples asked for, or with few and then, if it is close, with many."""
    if resamples is not None:
        return test(resamples)
    result = test(_FEW_RESAMPLES)
    first = result[0] if isinstance(result, list) else result
    return test(_MANY_RESAMPLES) if _CLOSE[0] <= first.pvalue <= _CLOSE[1] else result


def random_part(sample: Sample, seed: int) -> Sample:
    """The sample or, if resampling all its units would take too long, some of them."""
    if sample.n <= MOST_UNITS_TESTED:
        return sample
    units = np.random.default_rng(seed).choice(sample.n, MOST_UNITS_TESTED, replace=False)
    rows = np.searchsorted(np.cumsum(sample.counts), units, side="right")
    counts = np.bincount(rows, minlength=len(sample.counts)).astype(float)
    return sample._replace(counts > 0, counts=counts, scheme=None)


def _with_chi_square(
    check: Check, fit: Fit, resamples: int | None, seed: list[int], edges: Any
) -> Check:
    try:
        if resamples == 0:
            test = chi_square_test(fit, edges, method="asymptotic")
        else:
            test = until_clear(
                lambda count: chi_square_test(fit, edges, resamples=count, seed=seed), resamples
            )
    except (DataError, FitError) as error:
        return check._replace(refusals=(*check.refusals, ("chi-square", error)))
    usable = 0 if test.null_distribution is None else len(test.null_distribution)
    outcome = Outcome("chi-square", test.statistic, test.pvalue, usable, test.df)
    if not usable and not test.meets_rule:
        caution = "Some expected counts are below 5, so the chi-square p-value is rough."
        check = check._replace(cautions=(*check.cautions, caution))
    return check._replace(outcomes=(*check.outcomes, outcome))


def _with_distances(
    check: Check, fit: Fit, resamples: int | None, seed: list[int], is_brief: bool
) -> Check:
    """Each statistic is that of the whole sample. All the p-values share one set of resamples."""
    tests: dict[str, Any] = {"AD": ad_test, "KS": ks_test}
    if needs_imputing(fit):
        tests = {"CvM": cvm_test}
    refusals: list[tuple[str, DataError | FitError]] = []
    outcomes, cautions, part = {}, [], None
    for name, test in tests.items():
        try:
            outcomes[name] = Outcome(name, test(fit, "none").statistic, None)
        except DataError as error:
            refusals.append((name, error))

    is_large = fit.n > MOST_UNITS_TESTED
    try:
        if resamples != 0 and is_large and rare_failures.are_rare(fit):
            outcomes = {
                "CvM": until_clear(lambda count: _rare(fit, count, seed), resamples)
            } | outcomes
        elif resamples != 0 and outcomes:
            if is_large:
                part = random_part(fit.sample, seed[0])
                fit = maximum_likelihood.fit(part, fit.family, fit.fixed)
            distances = [distance_of(tests[name], fit) for name in outcomes]
            run = partial(bootstrap_tests, fit, distances, seed=seed)
            is_hurried = is_brief and resamples is None and fit.n > _MOST_UNITS_QUICK
            if not (is_hurried and _is_beyond_doubt((results := run(_FIRST_LOOK))[0])):
                results = until_clear(run, resamples)
            usable, lost = len(results[0].null_distribution), results[0].failed
            for name, result in zip(list(outcomes), results, strict=True):
                outcomes[name] = outcomes[name]._replace(pvalue=result.pvalue, resamples=usable)
            if lost:
                cautions.append(f"{lost} of {usable + lost} resamples had no finite maximum.")
    except (DataError, FitError) as error:
        refusals.append(("bootstrap p-value", error))
    return Check(
        (*check.outcomes, *outcomes.values()),
        (*check.refusals, *refusals),
        (*check.cautions, *cautions),
        part,
    )


def _is_beyond_doubt(test: Any) -> bool:
    """Whether more resamples would change the verdict less than once in a thousand."""
    return bool(test.pvalue >= 0.225 or test.statistic > 1.5 * test.null_distribution.max())


def _rare(fit: Fit, resamples: int, seed: list[int]) -> Outcome:
    distance, null = rare_failures.failure_age_test(fit, resamples, np.random.default_rng(seed))
    return Outcome("CvM", distance, monte_carlo_pvalue(distance, null)[0], len(null))

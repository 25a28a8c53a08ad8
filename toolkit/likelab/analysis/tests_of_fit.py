"""The tests of fit that suit a sample, at a cost that does not grow with its size."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.resampling.bootstrap import is_clear, monte_carlo_pvalue
from likelab._inference.distance.steps import needs_imputing
from likelab.analysis import rare_failures
from likelab.data.sample import Sample
from likelab.display import format_pvalue
from likelab.errors import DataError, FitError
from likelab.methods import maximum_likelihood
from likelab.methods.anderson_darling import ad_test
from likelab.methods.chi_square import chi_square_test
from likelab.methods.cramer_von_mises import cvm_test
from likelab.methods.distance_pvalues import bootstrap_stages, distance_of
from likelab.methods.kolmogorov_smirnov import ks_test
from likelab.results.fit import Fit

ALPHA = 0.05
MOST_UNITS_TESTED = 5000
_FIRST_LOOK, _FEW_RESAMPLES, _MORE_RESAMPLES, _MANY_RESAMPLES = 39, 199, 499, 999
MOST_UNITS_QUICK = 300
#: With fewer uncensored units than this, a test of fit says next to nothing.
FEW_UNITS = 15
_DISTANCES: dict[str, Any] = {"AD": ad_test, "KS": ks_test, "CvM": cvm_test}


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

    @property
    def pvalue(self) -> float | None:
        """That of the one deciding test: the smallest of several would reject too often."""
        return self.outcomes[0].pvalue if self.outcomes else None

    def joined(self, other: Check) -> Check:
        return Check(
            self.outcomes + other.outcomes,
            self.refusals + other.refusals,
            self.cautions + other.cautions,
            self.part or other.part,
        )


def check_fit(
    fit: Fit, resamples: int | None, seed: list[int], edges: Any = None, *, every: bool = False
) -> Check:
    """The deciding test or, with ``every``, all that apply. With 0 resamples none is drawn.

    The chi-square test decides for counts and classes, and a distance for other data.
    """
    try:
        fit.sample.require_unweighted()
    except DataError as error:
        return Check(refusals=(("test of fit", error),))
    first = partial(_distances, fit, resamples, seed, is_brief=not every)
    second = partial(_chi_square, fit, resamples, seed, edges)
    if fit.family.discrete or fit.sample.has_intervals:
        first, second = second, first
    check = first()
    return check if check.outcomes and not every else check.joined(second())


def until_clear(test: Callable[[int], Any], resamples: int | None) -> Any:
    """Run a test with the resamples asked for, or with few and then, if it is close, with many."""
    if resamples is not None:
        return test(resamples)
    result = test(_FEW_RESAMPLES)
    return result if is_clear(result.pvalue, _FEW_RESAMPLES, errors=2) else test(_MANY_RESAMPLES)


def _chi_square(fit: Fit, resamples: int | None, seed: list[int], edges: Any) -> Check:
    run = partial(chi_square_test, fit, edges, seed=seed)
    try:
        if resamples == 0:
            test = run(method="asymptotic")
        else:
            test = until_clear(lambda count: run(resamples=count), resamples)
    except (DataError, FitError) as error:
        return Check(refusals=(("chi-square", error),))
    usable = 0 if test.null_distribution is None else len(test.null_distribution)
    rough = "Some expected counts are below 5, so the chi-square p-value is rough."
    outcome = Outcome("chi-square", test.statistic, test.pvalue, usable, test.df)
    return Check((outcome,), cautions=() if usable or test.meets_rule else (rough,))


def _distances(fit: Fit, resamples: int | None, seed: list[int], is_brief: bool) -> Check:
    """Each statistic is that of the whole sample, whatever its p-value comes from."""
    check = Check()
    for name in ["CvM"] if needs_imputing(fit) else ["AD", "KS"]:
        try:
            statistic = _DISTANCES[name](fit, "none").statistic
            check = check.joined(Check((Outcome(name, statistic, None),)))
        except DataError as error:
            check = check.joined(Check(refusals=((name, error),)))
    try:
        if resamples != 0 and fit.n > MOST_UNITS_TESTED and rare_failures.are_rare(fit):
            return until_clear(partial(_failure_ages, fit, seed), resamples).joined(check)
        if resamples != 0 and check.outcomes:
            return _bootstrapped(check, fit, resamples, seed, is_brief)
    except (DataError, FitError) as error:
        return Check(refusals=(("bootstrap p-value", error),)).joined(check)
    return check


def _bootstrapped(
    check: Check, fit: Fit, resamples: int | None, seed: list[int], is_brief: bool
) -> Check:
    """Give each outcome its p-value, all from one set of resamples."""
    part = None
    if fit.n > MOST_UNITS_TESTED:
        part = _random_part(fit.sample, seed[0])
        fit = maximum_likelihood.fit(part, fit.family, fit.fixed)
    distances = [distance_of(_DISTANCES[outcome.test], fit) for outcome in check.outcomes]
    totals = [_FEW_RESAMPLES, _MORE_RESAMPLES, _MANY_RESAMPLES]
    if is_brief and fit.n > MOST_UNITS_QUICK:
        totals.insert(0, _FIRST_LOOK)
    for tests in bootstrap_stages(fit, distances, [resamples] if resamples else totals, seed):
        first, null = tests[0], np.asarray(tests[0].null_distribution)
        # A first look settles only so plain a fit or misfit that more would hardly ever change it.
        is_plain = first.pvalue >= 0.225 or first.statistic > 1.5 * null.max()
        if is_plain if len(null) <= _FIRST_LOOK else is_clear(first.pvalue, len(null), errors=2):
            break
    outcomes = tuple(
        outcome._replace(pvalue=test.pvalue, resamples=len(null))
        for outcome, test in zip(check.outcomes, tests, strict=True)
    )
    lost = f"{first.failed} of {len(null) + first.failed} resamples had no finite maximum."
    return Check(outcomes, check.refusals, (lost,) if first.failed else (), part)


def _random_part(sample: Sample, seed: int) -> Sample:
    """Some of the units of a sample that would take too long to resample whole."""
    units = np.random.default_rng(seed).choice(sample.n, MOST_UNITS_TESTED, replace=False)
    rows = np.searchsorted(np.cumsum(sample.counts), units, side="right")
    counts = np.bincount(rows, minlength=len(sample.counts)).astype(float)
    if (uncensored := counts[~sample.censored].sum()) < FEW_UNITS:
        raise DataError(f"Only {uncensored:.0f} of the units drawn for the test are uncensored.")
    return sample._replace(counts > 0, counts=counts, scheme=None)


def _failure_ages(fit: Fit, seed: list[int], resamples: int) -> Check:
    distance, null = rare_failures.failure_age_test(fit, resamples, np.random.default_rng(seed))
    return Check((Outcome("CvM", distance, monte_carlo_pvalue(distance, null)[0], len(null)),))

"""The tests of fit that suit a sample, at a cost that does not grow with its size."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from likelab._engine.distance.steps import needs_imputing
from likelab._engine.resampling.design import design_of
from likelab.analysis import rare_failures
from likelab.analysis.assessment import Check, Outcome
from likelab.data.sample import Sample
from likelab.errors import DataError, FitError
from likelab.methods import maximum_likelihood as fitting
from likelab.methods.anderson_darling import ad_test
from likelab.methods.chi_square import chi_square_test
from likelab.methods.cramer_von_mises import cvm_test
from likelab.methods.distance_pvalues import bootstrap_tests, distance_of
from likelab.methods.kolmogorov_smirnov import ks_test
from likelab.results.fit import Fit

MOST_UNITS_TESTED = 5000
_SMALL_SAMPLE = 300
#: A random part with fewer uncensored units than this says next to nothing.
_FEWEST_DRAWN = 10
FEW_RESAMPLES, MANY_RESAMPLES = 199, 999
# After the few resamples, a p-value in this range might yet fall on either side of 5%.
CLOSE = (0.01, 0.15)


def part_to_test(sample: Sample, is_discrete: bool, seed: int) -> Sample:
    """The sample or, if resampling all its units would take too long, a stand-in for it."""
    if sample.n <= MOST_UNITS_TESTED or _is_table(sample, is_discrete) or sample.is_weighted:
        return sample
    if rare_failures.are_rare(sample) and not is_discrete:
        return rare_failures.condensed(sample)
    units = np.random.default_rng(seed).choice(sample.n, MOST_UNITS_TESTED, replace=False)
    rows = np.searchsorted(np.cumsum(sample.counts), units, side="right")
    counts = np.bincount(rows, minlength=len(sample.counts)).astype(float)
    return sample._replace(counts > 0, counts=counts, scheme=None)


def is_condensed(sample: Sample, part: Sample) -> bool:
    """Whether the stand-in has every unit, with the survivors pooled, and is no random part."""
    return part is not sample and part.n == sample.n


def _is_table(sample: Sample, is_discrete: bool) -> bool:
    """A resample of a short frequency table costs the same for any number of units."""
    return len(sample.lower) <= _SMALL_SAMPLE and (is_discrete or sample.edges is not None)


def check_fit(fit: Fit, part: Sample, resamples: int | None, seed: Any) -> Check:
    """Bootstrap tests of the family of ``fit`` on ``part``, or the reason why there are none."""
    is_drawn, rng = part.n < fit.n, np.random.default_rng(seed)
    test = _check_rare if is_condensed(fit.sample, part) else _check
    if is_drawn and (uncensored := int(part.counts[~part.censored].sum())) < _FEWEST_DRAWN:
        return Check(
            (),
            f"There is no test of fit: only {uncensored} of the units drawn for it are uncensored.",
        )
    try:
        if part is not fit.sample:
            fit = fitting.fit(part, fit.family, fit.fixed)
        is_slow = fit.n > _SMALL_SAMPLE and not _is_table(part, fit.family.discrete)
        check = test(fit, resamples or (FEW_RESAMPLES if is_slow else MANY_RESAMPLES), rng)
        if resamples is None and is_slow and CLOSE[0] <= check.outcomes[0].pvalue <= CLOSE[1]:
            check = test(fit, MANY_RESAMPLES, rng)
    except (DataError, FitError) as error:
        check = Check((), without_code(str(error)))
    if is_drawn and check.remark:
        return check._replace(remark=f"In the units drawn for the tests only: {check.remark}")
    return check


def _check_rare(fit: Fit, resamples: int, rng: np.random.Generator) -> Check:
    distance, null = rare_failures.failure_age_test(fit, resamples, rng)
    pvalue = (1 + int((null >= distance).sum())) / (1 + len(null))
    return Check((Outcome("CvM", distance, pvalue, len(null)),))


def without_code(message: str) -> str:
    """An error without its advice on what to type in Python, which a report cannot follow."""
    message = re.sub(r"with fixed=\{'(\w+)': \.\.\.\}", r"by fixing \1", message)
    sentences = re.split(r"(?<=\.) (?=[A-Z])", message)
    advice = (text for text in sentences[1:] if not re.search(r"\w=|_test|_bound|\w\.[a-z]", text))
    return " ".join([sentences[0], *advice])


def _check(fit: Fit, resamples: int, rng: np.random.Generator) -> Check:
    if fit.family.discrete or fit.sample.has_intervals:
        design_of(fit)  # where no resample can be drawn, this gives the real reason
        try:
            test = chi_square_test(fit, method="bootstrap", resamples=resamples, seed=rng)
        except DataError:
            if fit.family.discrete or not (fit.sample.exact.any() or needs_imputing(fit)):
                raise
        else:
            assert test.null_distribution is not None
            usable = len(test.null_distribution)
            return Check((Outcome("chi-square", test.statistic, test.pvalue, usable),))
    distances, remark = {}, None
    if needs_imputing(fit):
        distances["CvM"] = distance_of(cvm_test, fit)
    else:
        try:
            distances["AD"] = distance_of(ad_test, fit)
        except DataError as error:
            remark = without_code(str(error))
        distances["KS"] = distance_of(ks_test, fit)
    tests = bootstrap_tests(fit, list(distances.values()), resamples, rng, resolution=None)
    outcomes = (
        Outcome(name, test.statistic, test.pvalue, resamples - test.failed)
        for name, test in zip(distances, tests, strict=True)
    )
    return Check(tuple(outcomes), remark)

"""The whole routine for one sample: fit, rank, test, and see which models can be told apart."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from likelab._engine.nesting import nesting
from likelab._engine.resampling.bootstrap import check_resamples
from likelab.analysis.assessment import ALPHA, Analysis, Assessment, HeadToHead
from likelab.analysis.compare import COUNT_FAMILIES, MEASUREMENT_FAMILIES, looks_like_counts
from likelab.analysis.tests_of_fit import check_fit, part_to_test, without_code
from likelab.data.reading import names
from likelab.data.reading.source import FileSample, name_lines
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError
from likelab.families import get_family
from likelab.methods import maximum_likelihood as fitting
from likelab.methods.likelihood_ratio import likelihood_ratio_test
from likelab.methods.vuong import vuong_test
from likelab.results.fit import Fit

__all__ = ["analyse"]

# Beyond this many rows a profile interval is slow, and hardly differs from Wald's.
MOST_ROWS_PROFILED = 20_000


def analyse(
    sample: Any,
    families: Iterable[Any] | None = None,
    *,
    resamples: int | None = None,
    seed: int = 1,
) -> Analysis:
    """Rank models by AIC, test the fit of each, and test each against the best.

    This is what ``likelab fit`` prints. Every test of fit is a parametric bootstrap that repeats
    the sample's truncation, censoring, grouping and rounding. A model meets the best one in a
    likelihood ratio test if one contains the other, and otherwise in Vuong's test.

    Parameters
    ----------
    sample : Sample or array_like
        The data.
    families : list, optional
        Names or SciPy families, either all for counts or all continuous. By default seven
        continuous families, or the two count families if the data are evidently counts.
    resamples : int, optional
        For each test of fit. By default 999; above 300 units 199, unless the verdict is close.
    seed : int
        For the resamples. A model's p-values do not depend on which others are listed.

    Examples
    --------
    >>> import likelab as ll
    >>> analysis = ll.analyse(ll.datasets.load("yarn"), ["exponential", "weibull", "gamma"])
    >>> analysis.best.label, analysis.tied_with_best, analysis["exponential"].rejected
    ('weibull', ('gamma',), True)
    """
    sample = as_sample(sample)
    if resamples is not None:
        check_resamples(resamples)
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise ValueError(f"The seed is a whole number, 0 or more. Got {seed!r}.")
    chosen = _usual_families(sample) if families is None else _of_one_kind(families)
    fits, failures = _ranked_fits(sample, chosen)
    is_discrete = get_family(chosen[0]).discrete
    part = part_to_test(sample, is_discrete, seed)
    method = "profile" if len(sample.lower) <= MOST_ROWS_PROFILED else "log-wald"
    models = tuple(
        Assessment(
            fit=fit,
            intervals={name: _interval(fit, name, method) for name in fit.free},
            check=check_fit(fit, part, resamples, [seed, zlib.crc32(fit.label.encode())]),
            against_best=_head_to_head(fits[0], fit),
        )
        for fit in fits
    )
    remarks = [*_about_kind(sample, is_discrete)] * (families is None)
    return Analysis(sample, models, failures, method, part, int(seed), tuple(remarks))


def _ranked_fits(sample: Sample, families: Iterable[Any]) -> tuple[list[Fit], dict[str, str]]:
    """The ranking of `compare`, without its statistics, which list every unit of the sample."""
    fits, failures = [], {}
    for name, family in {family.name: family for family in map(get_family, families)}.items():
        try:
            fits.append(fitting.fit(sample, family))
        except (DataError, FitError) as error:
            failures[name] = _located(str(error), sample)
    return sorted(fits, key=lambda fit: fit.aic), failures


def _usual_families(sample: Sample) -> tuple[str, ...]:
    return COUNT_FAMILIES if _are_counts(sample) else MEASUREMENT_FAMILIES


def _are_counts(sample: Sample) -> bool:
    """Lifetimes are often whole numbers too, so it takes repeated values with a 0, or a name."""
    name = sample.source.quantity if isinstance(sample, FileSample) else ""
    if not looks_like_counts(sample) or names.DURATIONS.intersection(names.words(name)):
        return False
    values = np.unique(sample.lower[sample.exact])
    is_small = values[-1] <= 20 or 2 * len(values) <= sample.n
    return names.role_of(name) == "count" or bool(values[0] == 0 and is_small)


def _of_one_kind(families: Any) -> tuple[Any, ...]:
    several = isinstance(families, Iterable) and not isinstance(families, str)
    chosen = tuple(map(get_family, families if several else [families]))
    if not chosen:
        raise ValueError("Name at least one family.")
    counts = [family.name for family in chosen if family.discrete]
    if 0 < len(counts) < len(chosen):
        raise ValueError(
            f"A count family ({', '.join(counts)}) gives probabilities and the others give "
            "densities, so they cannot be ranked together. Choose families of one kind."
        )
    return chosen


def _about_kind(sample: Sample, is_discrete: bool) -> Iterator[str]:
    if is_discrete:
        yield "The data were taken as counts. For rounded measurements, name continuous families."
    elif looks_like_counts(sample):
        yield (
            "These whole numbers were taken as rounded measurements. If they are counts, name "
            f"the families {' and '.join(COUNT_FAMILIES)}."
        )


def _located(reason: str, sample: Sample) -> str:
    if not isinstance(sample, FileSample):
        return reason
    reason = reason.replace("as an interval with Sample.intervals", "as a bound, such as <0.5")
    return without_code(name_lines(reason, sample.source.lines))


def _interval(fit: Fit, name: str, method: str) -> tuple[float, float]:
    try:
        return fit.interval(name, method=method)
    except FitError:  # an irregular maximum, which the fit's notes explain
        return np.nan, np.nan


def _head_to_head(best: Fit, rival: Fit) -> HeadToHead | None:
    if rival is best:
        return None
    try:
        for narrow, wide in (rival, best), (best, rival):
            if len(narrow.free) < len(wide.free) and nesting(narrow, wide):
                pvalue = likelihood_ratio_test(narrow, wide).pvalue
                return HeadToHead("likelihood ratio", pvalue, narrow is rival and pvalue < ALPHA)
        test = vuong_test(best, rival)
    except (DataError, FitError):  # too few distinct units to show any difference
        return HeadToHead("none", np.nan, False)
    # Where the fits nearly coincide the normal limit fails, and so does its p-value.
    pvalue = np.nan if test.nearly_coincide else test.pvalue
    return HeadToHead("Vuong", pvalue, test.closer == best.label)

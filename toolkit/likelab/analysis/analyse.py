"""The whole routine for one sample: fit, rank, test, and see which models can be told apart."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from typing import Any

import numpy as np

from likelab._engine.resampling.bootstrap import check_resamples
from likelab.analysis.assessment import Analysis, Assessment
from likelab.analysis.default_families import default_families
from likelab.analysis.head_to_head import head_to_head
from likelab.analysis.tests_of_fit import check_fit, part_to_test, without_code
from likelab.data.reading.source import FileSample, name_lines
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError
from likelab.families import get_family
from likelab.methods import maximum_likelihood as fitting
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
    likelihood ratio test if one contains the other, and otherwise in Vuong's test. Unless the
    sample is large, these too take their p-values from resamples: the result's ``method`` says.

    Parameters
    ----------
    sample : Sample or array_like
        The data.
    families : list, optional
        Names or SciPy families, either all for counts or all continuous. By default seven
        continuous families, or the two count families if the data are evidently counts.
    resamples : int, optional
        For each test. By default 999, or 199 where more would be slow and the verdict is clear.
    seed : int
        For the resamples. A model's tests of fit do not depend on which others are listed.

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
    chosen, remarks = default_families(sample) if families is None else (_of_one_kind(families), ())
    fits, failures = _ranked_fits(sample, chosen)
    is_discrete = get_family(chosen[0]).discrete
    part = part_to_test(sample, is_discrete, seed)
    method = "profile" if len(sample.lower) <= MOST_ROWS_PROFILED else "log-wald"
    models = tuple(
        Assessment(
            fit=fit,
            intervals={name: _interval(fit, name, method) for name in fit.free},
            check=check_fit(fit, part, resamples, _seed_for(fit, seed)),
            against_best=head_to_head(fits[0], fit, resamples, _seed_for(fit, seed)),
        )
        for fit in fits
    )
    return Analysis(sample, models, failures, method, part, int(seed), remarks)


def _seed_for(fit: Fit, seed: int) -> list[int]:
    return [seed, zlib.crc32(fit.label.encode())]


def _ranked_fits(sample: Sample, families: Iterable[Any]) -> tuple[list[Fit], dict[str, str]]:
    """The ranking of `compare`, without its statistics, which list every unit of the sample."""
    fits, failures = [], {}
    for name, family in {family.name: family for family in map(get_family, families)}.items():
        try:
            fits.append(fitting.fit(sample, family))
        except (DataError, FitError) as error:
            failures[name] = _located(str(error), sample)
    return sorted(fits, key=lambda fit: fit.aic), failures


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

"""The whole routine for one sample: fit, rank, test, and see which models can be told apart."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from likelab._engine.resampling.bootstrap import check_resamples
from likelab.analysis.assessment import Analysis, Assessment
from likelab.analysis.default_families import default_families
from likelab.analysis.estimates import answer, interval_method, parameter_intervals, queries_of
from likelab.analysis.head_to_head import head_to_head
from likelab.analysis.large_samples import fit_by_pilot
from likelab.analysis.no_failures import Bound, one_sided_bound
from likelab.analysis.tests_of_fit import check_fit, is_condensed, part_to_test, without_code
from likelab.data.reading.source import FileSample, name_lines
from likelab.data.reading.wording import listed
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError
from likelab.families import Family, get_family
from likelab.methods import maximum_likelihood as fitting
from likelab.results.fit import Fit

__all__ = ["analyse"]


def analyse(
    sample: Any,
    families: Iterable[Any] | None = None,
    *,
    resamples: int | None = None,
    seed: int = 1,
    percentiles: Any = (10, 50, 90),
    return_periods: Any = (),
    survival_at: Any = (),
    fixed: Mapping[str, float] | None = None,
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
        Below 399, a small sample's intervals are not calibrated by a bootstrap.
    seed : int
        For the resamples. A model's tests of fit do not depend on which others are listed.
    percentiles, return_periods, survival_at : number or list, optional
        What to estimate under each model, in the result's ``answers``. Percentile 10 is the B10
        life, and the level of return period T is exceeded by one value in T.
    fixed : mapping, optional
        Values at which to hold parameters, in each family that has them.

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
    queries = queries_of(
        percentiles=percentiles, return_periods=return_periods, survival_at=survival_at
    )
    fits, bounds, failures = _ranked_fits(sample, _held(chosen, fixed or {}))
    part = part_to_test(sample, get_family(chosen[0]).discrete, seed)
    models, method = (
        [],
        interval_method(part if is_condensed(sample, part) else sample, fits, resamples),
    )
    for fit in fits:
        own_seed, profiled = _seed_for(fit, seed), fit
        if is_condensed(sample, part):
            with suppress(FitError):
                profiled = fitting.fit(part, fit.family, fit.fixed)
        models.append(
            Assessment(
                fit=fit,
                intervals=parameter_intervals(profiled, method, seed),
                check=check_fit(fit, part, resamples, own_seed),
                against_best=head_to_head(fits[0], fit, resamples, own_seed),
                answers={query: answer(query, fit, profiled, method, seed) for query in queries},
            )
        )
    return Analysis(
        sample, tuple(models), failures, method, part, int(seed), remarks, queries, bounds
    )


def _seed_for(fit: Fit, seed: int) -> list[int]:
    return [seed, zlib.crc32(fit.label.encode())]


def _held(families: Iterable[Any], fixed: Mapping[str, float]) -> dict[Family, dict[str, float]]:
    """Each family, with those of the fixed values that are its own."""
    held = {
        family: {name: fixed[name] for name in fixed if name in (*family.parameters, "mean")}
        for family in map(get_family, families)
    }
    if unused := [name for name in fixed if not any(name in own for own in held.values())]:
        raise ValueError(f"None of {listed(map(repr, held), 20)} has a parameter {unused[0]!r}.")
    return held


def _ranked_fits(
    sample: Sample, models: Mapping[Family, Mapping[str, float]]
) -> tuple[list[Fit], tuple[Bound, ...], dict[str, str]]:
    """The ranking of `compare`, without its statistics, which list every unit of the sample."""
    fits, bounds, failures = [], [], {}
    for family, fixed in models.items():
        try:
            fits.append(fit_by_pilot(sample, family, fixed))
        except (DataError, FitError) as error:
            failures[family.name] = _located(str(error), sample)
            with suppress(DataError, FitError):
                bounds.append(one_sided_bound(sample, family, fixed))
    return sorted(fits, key=lambda fit: fit.aic), tuple(bounds), failures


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
    reason = reason.replace(
        "as an interval with Sample.intervals", "as a bound, such as <0.5, or use the zeros option"
    )
    return without_code(name_lines(reason, sample.source.lines))

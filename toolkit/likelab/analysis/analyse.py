"""The whole routine for one sample: fit, rank, test, and see which models can be told apart."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from likelab._engine.resampling.bootstrap import check_resamples
from likelab.analysis.assessment import Analysis, Assessment
from likelab.analysis.candidates import ranked, tested
from likelab.analysis.default_families import default_families
from likelab.analysis.estimates import Query, Settings, is_lifetime, queries_of
from likelab.data.reading.wording import listed
from likelab.data.sample import as_sample
from likelab.errors import DataError, FitError
from likelab.families import Family, get_family
from likelab.methods.one_sided_bound import one_sided_bound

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
    """Rank models by AIC, test the fit of each, and give the answer under those that remain.

    This is what ``likelab fit`` prints. The ranking and the test of fit are those of `compare`.
    A model that is not rejected then meets the best one in `likelihood_ratio_test` if one
    contains the other, and otherwise in `vuong_test`.

    Parameters
    ----------
    sample : Sample or array_like
        The data.
    families : list, optional
        Names or SciPy families, either all for counts or all continuous. By default seven
        continuous families, or the two count families if the data are evidently counts.
    resamples : int, optional
        For each test. By default up to 999, until the verdict is clear. Below 399, a small
        sample's intervals are not calibrated by a bootstrap.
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
    names, remarks = default_families(sample) if families is None else (families, ())
    models = _with_fixed(_of_one_kind(names), {} if fixed is None else fixed)
    queries = queries_of(
        percentiles=percentiles, return_periods=return_periods, survival_at=survival_at
    )
    if models[0][0].discrete:
        queries = (Query("mean"), *queries)

    rows = ranked(sample, models)
    # A normal model of lifetimes can put some of them below zero.
    is_positive = is_lifetime(sample) or any(r.fit and r.fit.family.lower_limit >= 0 for r in rows)
    least = 0.0 if is_positive and sample.upper.min() >= 0 else -np.inf
    settings = Settings(rows[0].fit, queries, least, resamples, int(seed))
    rows = tested(rows, resamples, int(seed))
    assessed = [Assessment(**vars(row), _settings=settings) for row in rows if row.fit]
    bounds = []
    for family, held in () if assessed else models:
        with suppress(DataError, FitError):
            bounds.append(one_sided_bound(sample, family, held))
    unfitted = tuple(row for row in rows if not row.fit)
    return Analysis(sample, tuple(assessed), tuple(bounds), unfitted, settings, remarks)


def _of_one_kind(families: Any) -> list[Family]:
    several = isinstance(families, Iterable) and not isinstance(families, str)
    chosen = [get_family(family) for family in (families if several else [families])]
    if not chosen:
        raise ValueError("Name at least one family.")
    counts = [family.name for family in chosen if family.discrete]
    if 0 < len(counts) < len(chosen):
        raise ValueError(
            f"A count family ({', '.join(counts)}) gives probabilities and the others give "
            "densities, so they cannot be ranked together. Choose families of one kind."
        )
    return chosen


def _with_fixed(families: list[Family], fixed: Any) -> list[tuple[Family, dict[str, float]]]:
    """Each family, with those of the fixed values that are its own."""
    if not isinstance(fixed, Mapping):
        raise ValueError(f'fixed maps names to values, as in {{"shape": 1}}. Got {fixed!r}.')
    models = []
    for family in families:
        own = (*family.parameters, "mean", *family.reciprocals)
        models.append((family, {name: fixed[name] for name in fixed if name in own}))
    if unused := [name for name in fixed if not any(name in held for _, held in models)]:
        raise ValueError(
            f"None of {listed(map(repr, families), 20)} has a parameter {unused[0]!r}."
        )
    return models

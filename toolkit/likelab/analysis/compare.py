"""Fit several families to one sample, test each, and rank them."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from likelab._engine.classes import checked_edges
from likelab._engine.model import Model
from likelab._engine.resampling.bootstrap import check_resamples
from likelab.analysis.default_families import default_families, looks_like_counts
from likelab.analysis.ranking import Candidate, Comparison
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError
from likelab.methods import maximum_likelihood as fitting
from likelab.methods.anderson_darling import ad_test
from likelab.methods.chi_square import chi_square_test
from likelab.methods.distance_pvalues import bootstrap_tests, distance_of
from likelab.methods.kolmogorov_smirnov import ks_test
from likelab.results.fit import Fit

__all__ = ["compare"]


def compare(
    sample: Any,
    families: Iterable[Any] | None = None,
    *,
    by: str = "aic",
    edges: Any = None,
    resamples: int = 0,
    seed: Any = None,
) -> Comparison:
    """One table of log-likelihood, AIC, BIC, SBC, KS, AD and chi-square, best model first.

    For d estimated parameters and n units, ``AIC = -2 loglik + 2 d`` (Akaike 1974),
    ``BIC = -2 loglik + d log n`` and ``SBC = -BIC / 2`` (Schwarz 1978). A family that cannot be
    fitted keeps its row, and a statistic that does not apply is blank; the result says why.

    Parameters
    ----------
    sample : Sample or array_like
        The data.
    families : list, optional
        Each is a name, a SciPy family, a pair ``(family, fixed)`` or a `Fit` of this sample. By
        default the usual families for measurements, or for counts if the data look like counts.
    by : "aic" or "bic"
        The criterion to rank by.
    edges : array_like, optional
        Classes for every model's chi-square test, as in `chi_square_test`.
    resamples : int
        With a number such as 999, all three tests get bootstrap p-values. With 0, only the
        chi-square test has a p-value, its asymptotic one.
    seed : int or numpy.random.Generator, optional
        For the bootstrap. A model's p-values do not depend on which others are listed.

    Examples
    --------
    >>> import likelab as ll
    >>> result = ll.compare(ll.datasets.load("yarn"), ["lognormal", "gamma", "weibull"])
    >>> [(row.family, round(row.aic, 2)) for row in result]
    [('weibull', 1254.4), ('gamma', 1254.49), ('lognormal', 1267.52)]
    >>> round(result.best.params["shape"], 3)
    1.604
    """
    sample = as_sample(sample)
    if not isinstance(by, str) or (by := by.lower()) not in ("aic", "bic"):
        raise ValueError(f"by is 'aic' or 'bic'. SBC ranks as BIC does. Got {by!r}.")
    if resamples != 0:
        check_resamples(resamples)
    edges = None if edges is None else checked_edges(edges)
    entries, notes = default_families(sample) if families is None else (_as_list(families), ())
    rows = _one_kind(list({row.label: row for row in (_fit(sample, e) for e in entries)}.values()))

    entropy = int(np.random.default_rng(seed).integers(2**63))
    rows = [_tested(row, edges, resamples, entropy) for row in rows]
    return Comparison(sample, _ranked(rows, by), by, resamples, notes)


def _as_list(families: Any) -> list[Any]:
    if isinstance(families, Mapping):
        return list(families.items())
    is_one = isinstance(families, str) or not isinstance(families, Iterable) or _is_pair(families)
    entries = [families] if is_one else list(families)
    if not entries:
        raise ValueError(
            "families is empty. Name at least one, or leave it out for the usual ones."
        )
    return entries


def _is_pair(entry: Any) -> bool:
    return (
        isinstance(entry, tuple | list) and len(entry) == 2 and isinstance(entry[1], Mapping | None)
    )


def _fit(sample: Sample, entry: Any) -> Candidate:
    if isinstance(entry, Fit):
        if entry.sample != sample:
            raise DataError(f"The {entry.label} fit is of another sample, so it cannot be ranked.")
        return Candidate(entry.label, entry.family.name, entry)
    model = Model.of(*entry) if _is_pair(entry) else Model.of(entry, None)
    try:
        fit = fitting.fit(sample, model.family, model.fixed)
    except (DataError, FitError) as error:
        held = ", ".join(f"{name} = {value:.6g}" for name, value in model.fixed.items())
        label = f"{model.family} ({held})" if held else model.family.name
        return Candidate(label, model.family.name, None, reason=str(error))
    return Candidate(fit.label, fit.family.name, fit)


def _one_kind(rows: list[Candidate]) -> list[Candidate]:
    """Probabilities and densities are in different units, so only one kind can be ranked."""
    fits = [row.fit for row in rows if row.fit is not None]
    if len({fit.family.discrete for fit in fits}) < 2:
        return rows
    counts = looks_like_counts(fits[0].sample)
    reason = (
        "A likelihood of counts cannot be compared with a likelihood of measurements, and these "
        f"data look like {'counts' if counts else 'measurements'}. Compare each kind separately."
    )
    return [
        replace(row, fit=None, reason=reason)
        if row.fit and row.fit.family.discrete != counts
        else row
        for row in rows
    ]


def _tested(row: Candidate, edges: Any, resamples: int, entropy: int) -> Candidate:
    if row.fit is None:
        return row
    rng = np.random.default_rng([entropy, zlib.crc32(row.label.encode())])
    row = _with_distances(row, row.fit, resamples, rng)
    return _with_chi_square(row, edges, resamples, rng)


def _with_distances(row: Candidate, fit: Fit, resamples: int, rng: Any) -> Candidate:
    found: dict[str, Any] = {}
    blanks, cautions, usable = [], [], {}
    for name, test in ("KS", ks_test), ("AD", ad_test):
        try:
            usable[name] = distance_of(test, fit)
            found[name.lower()] = usable[name].observe(fit)[0]
        except DataError as error:
            blanks.append((name, str(error)))
    if resamples and usable:
        try:
            tests = bootstrap_tests(fit, list(usable.values()), resamples, rng)
        except (DataError, FitError) as error:
            blanks += [(f"{name} p", str(error)) for name in usable]
        else:
            found |= {f"{n.lower()}_pvalue": t.pvalue for n, t in zip(usable, tests, strict=True)}
            if lost := tests[0].failed:
                cautions.append(f"{lost} of {resamples} resamples had no finite maximum.")
    return replace(row, **found, _blanks=tuple(blanks), cautions=(*fit._doubts, *cautions))


def _with_chi_square(row: Candidate, edges: Any, resamples: int, rng: Any) -> Candidate:
    assert row.fit is not None
    method = "bootstrap" if resamples else "asymptotic"
    try:
        test = chi_square_test(row.fit, edges, method=method, resamples=resamples, seed=rng)
    except (DataError, FitError) as error:
        return replace(row, _blanks=(*row._blanks, ("chi-square", str(error))))
    cautions = []
    if not resamples and not test.meets_rule:
        cautions.append("Some expected counts are below 5, so the chi-square p-value is rough.")
    if not resamples and test.pvalue_bounds[0] <= 0.05 < test.pvalue_bounds[1]:
        cautions.append(
            "With estimates from finer data than its classes, chi-square may reject wrongly."
        )
    return replace(
        row,
        chi_square=test.statistic,
        chi_square_df=test.df,
        chi_square_pvalue=test.pvalue,
        cautions=(*row.cautions, *cautions),
    )


def _ranked(rows: list[Candidate], by: str) -> tuple[Candidate, ...]:
    fitted = sorted((row for row in rows if row.fit), key=lambda row: getattr(row, by))
    ranked = [replace(row, delta=getattr(row, by) - getattr(fitted[0], by)) for row in fitted]
    return (*ranked, *(row for row in rows if not row.fit))

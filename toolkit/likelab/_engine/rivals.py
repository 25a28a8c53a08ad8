"""Two rival fits of one sample, compared unit by unit.

Vuong's test and the tracking interval both rest on the differences m_i = log f - log g of the
units, and on their variance omega^2.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from likelab._engine.likelihood import row_logliks
from likelab._engine.nesting import nesting
from likelab._engine.resampling.differences import bootstrap_differences
from likelab._engine.scores import scores
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError
from likelab.results.fit import Fit

METHODS = ("per-unit", "bootstrap", "paper")
#: Differences smaller than this are the solver's rounding.
_ROUNDING = 1e-6


class Spread(NamedTuple):
    """How far (loglik f - loglik g) / n would vary from sample to sample."""

    #: The standard error is omega / sqrt(n). It is 0 only for one distribution fitted twice.
    omega: float
    nearly_coincide: bool
    nested: bool
    notes: tuple[str, ...]


def differences_by_row(f: Fit, g: Fit) -> tuple[Batch, Array]:
    """The rows that hold any units, and m for one unit of each, of shape (1, rows)."""
    _refuse_unfair(f, g)
    rows = Batch(*(column[:, f.sample.counts > 0] for column in Batch.from_sample(f.sample)))
    under_f, under_g = (row_logliks(rows, fit.family, *fit.arguments) for fit in (f, g))
    return rows, under_f - under_g


def spread(f: Fit, g: Fit, method: str, complete: Any, resamples: int, seed: Any) -> Spread:
    """Check that two fits can be compared, and estimate omega by the chosen method."""
    rows, differences = differences_by_row(f, g)
    if method not in METHODS:
        raise ValueError(f"method is one of {', '.join(map(repr, METHODS))}. Got {method!r}.")
    if (method == "paper") != (complete is not None):
        raise ValueError("Formula 3.14 needs both method='paper' and complete=, all the lifetimes.")
    nested = bool(nesting(f, g) or nesting(g, f))
    variance = float(unit_variance(differences, rows.counts)[0])
    if np.abs(differences).max() < _ROUNDING:
        return Spread(0.0, True, nested, ("The two fits give every unit the same likelihood.",))
    if np.ptp(differences) < _ROUNDING**2:
        raise DataError("All the units are alike, so nothing shows how much the data vary.")
    coincide = _nearly_coincide(f, g, rows, f.n * variance)
    notes = [_NESTED] * nested + [_COINCIDE] * coincide
    if method == "paper":
        variance = _formula_3_14(f, g, as_sample(complete))
        notes += [_PAPER] * bool(f.sample.censored.any())
    elif method == "bootstrap":
        resampled, remarks = bootstrap_differences(f, g, rows, resamples, seed)
        variance = f.n * float(resampled.var(ddof=1))
        notes += remarks
    return Spread(variance**0.5, coincide, nested, tuple(notes))


_NESTED = (
    "One model is a special case of the other. To test it, use likelihood_ratio_test: the normal "
    "limit used here holds only if the smaller model is wrong."
)
_COINCIDE = (
    "Warning: the two fits nearly coincide. They may be estimates of one and the same "
    "distribution, and then the normal limit fails, so the stated level cannot be trusted."
)
_PAPER = (
    "Formula 3.14 uses lifetimes that the censoring hid. It does not estimate the variance of a "
    "censored comparison, and is often far too large. Prefer method='per-unit'."
)


def closer_of(models: tuple[str, str], side: float, in_doubt: bool) -> str | None:
    """The label of f if ``side`` is positive, of g if it is negative, and otherwise None."""
    return None if in_doubt or not side else models[int(side < 0)]


def conclusion(models: tuple[str, str], side: float, in_doubt: bool) -> str:
    """The same decision in words."""
    if not side:
        return "the data cannot tell which of the two models is closer to the truth."
    ahead = models[int(side < 0)]
    if in_doubt:
        return f"{ahead} is ahead, but the fits are too alike for that to be relied on."
    return f"{ahead} is the closer to the truth. That does not show that it fits well."


def unit_variance(values: Array, counts: Numbers = 1.0) -> Numbers:
    """The variance along the last axis, with divisor n, where each value stands for some units."""
    weights = np.broadcast_to(counts, values.shape)
    mean = np.average(values, axis=-1, weights=weights, keepdims=True)
    return np.average((values - mean) ** 2, axis=-1, weights=weights)


def paper_variance(log_ratios: Array, hidden: Array) -> Numbers:
    """Formula 3.14, from log(f / g) at all n lifetimes and a mark on those that were censored."""
    among_hidden = unit_variance(log_ratios, hidden | ~hidden.any(axis=-1, keepdims=True))
    return unit_variance(log_ratios) + hidden.mean(axis=-1) * among_hidden


def _formula_3_14(f: Fit, g: Fit, complete: Sample) -> float:
    sample = f.sample
    if sample.has_intervals or sample.is_truncated or not complete.exact.all():
        raise DataError("Formula 3.14 is for a life test, and needs all its lifetimes exactly.")
    lifetimes = np.sort(complete.values)
    hidden = np.arange(len(lifetimes)) >= sample.counts[sample.exact].sum()
    stop = sample.lower[sample.censored & (sample.counts > 0)].min(initial=np.inf)
    if lifetimes[hidden].min(initial=np.inf) < stop or not (
        len(lifetimes) == sample.n
        and np.allclose(np.minimum(lifetimes, stop), np.sort(sample.values), rtol=1e-9, atol=0)
    ):
        raise DataError(
            f"complete must hold the {sample.n} lifetimes that give the fitted sample when they "
            "are all censored at one stopping time, and these do not."
        )
    log_ratios = f.family.logpdf(lifetimes, *f.arguments) - g.family.logpdf(lifetimes, *g.arguments)
    if not np.isfinite(log_ratios).all():
        raise DataError("A hidden lifetime is impossible under one of the fits.")
    return float(paper_variance(log_ratios, hidden))


def _nearly_coincide(f: Fit, g: Fit, rows: Batch, statistic: float) -> bool:
    """Whether n omega^2 is below 1, or the fits differ no more than two true models would.

    If the truth lies in both families, n omega^2 tends to a weighted sum of chi-squares (Vuong,
    1989). Each canonical correlation rho between the two scores gives two weights of 1 - rho^2,
    and each parameter left over a weight of 1. Twice the difference of log-likelihoods has the
    roots of these weights, with signs. Either statistic can reject, at the 1% level.
    """
    if statistic < 1:
        return True
    overlap = _score_basis(f, rows).T @ _score_basis(g, rows)
    shared = np.maximum(1 - np.linalg.svd(overlap, compute_uv=False) ** 2, 0)
    spare = np.ones(np.ptp(overlap.shape))
    gap = 2 * abs(f.loglik - g.loglik)
    # Leaving out the negative terms can only make the second p-value too large.
    tests = (statistic, np.r_[shared, shared, spare]), (gap, np.sqrt(np.r_[shared, spare]))
    return all(_weighted_chi_square_sf(*test) > 0.01 for test in tests)


def _weighted_chi_square_sf(x: float, weights: Array) -> float:
    """P(sum(weights * Z^2) > x), from the scaled chi-square with the same mean and variance."""
    if weights.sum() < _ROUNDING:
        return 0.0
    scale = (weights**2).sum() / weights.sum()
    return float(special.chdtrc(weights.sum() / scale, x / scale))


def _score_basis(fit: Fit, rows: Batch) -> Array:
    """Orthonormal columns that span the scores of the units."""
    score = scores(fit, partial(row_logliks, rows, fit.family), fit.fixed)
    score = score.reshape(len(fit.free), rows.counts.size) * np.sqrt(rows.counts)
    # A unit at the very end of a movable support has no score.
    return np.linalg.qr(np.where(np.isfinite(score), score, 0.0).T).Q


def _refuse_unfair(f: Fit, g: Fit) -> None:
    if not (isinstance(f, Fit) and isinstance(g, Fit)):
        raise ValueError(
            "Pass two fits, as in fit(sample, 'weibull'). For a fully specified model, fix every "
            "parameter, as in fit(sample, 'exponential', fixed={'scale': 2})."
        )
    if f.sample != g.sample:
        raise DataError(
            f"{f.label} and {g.label} were fitted to different samples, so their likelihoods "
            "cannot be compared. Fit both to one sample, with the same censoring and truncation."
        )
    sample = f.sample
    if f.family.discrete != g.family.discrete and (
        sample.is_truncated or not sample.excludes_lower.all()
    ):
        raise DataError(
            f"One of {f.label} and {g.label} gives probabilities of counts and the other a "
            "density, so their ratio has no meaning. Put the data in classes with Sample.grouped."
        )

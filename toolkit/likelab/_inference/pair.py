"""Two rival fits of one sample, compared unit by unit.

Vuong's test and the tracking interval both rest on the differences a_i = log f - log g of the
units, and on their variance omega^2.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.arguments import check_choice
from likelab._engine.auto import generator
from likelab._engine.likelihood import row_logliks
from likelab._engine.resampling.bootstrap import check_resamples, from_model, monte_carlo_pvalue
from likelab._engine.scores import scores
from likelab._inference.fits import affordable, require_fits, uncensored_units
from likelab._inference.nesting import nesting
from likelab._inference.pair_bootstrap import Resampler, bootstrap_omega, from_units, halfway
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError
from likelab.results.fit import Fit
from likelab.results.rivals import VuongTest

METHODS = ("auto", "per-unit", "calibrated", "bootstrap", "paper")
#: Differences smaller than this are the solver's rounding.
_ROUNDING = 1e-6
# Beyond this n omega^2, two models count as far apart.
_FAR_APART = 8.0
_HALFWAY = "a distribution halfway between the two fits"
# The log-likelihood of a wrong model has long tails, so the normal limit needs this many units.
_FEW_UNITS = 1000


class FitPair:
    """Two fits that can fairly be compared, and what was found on the way to comparing them."""

    def __init__(self, f: Fit, g: Fit, method: str = "per-unit", complete: Any = None) -> None:
        _refuse_unfair(f, g)
        check_choice("method", method, METHODS)
        if (method == "paper") != (complete is not None):
            raise ValueError(
                "Formula 3.14 needs both method='paper' and complete=, all the lifetimes."
            )
        self.f, self.g, self.method, self.complete = f, g, method, complete
        #: The rows of the sample that hold any units.
        self.rows = Batch(
            *(column[:, f.sample.counts > 0] for column in Batch.from_sample(f.sample))
        )
        under_f, under_g = (row_logliks(self.rows, fit.family, *fit.arguments)[0] for fit in (f, g))
        #: Whether they are one distribution, fitted twice.
        self.are_identical = bool(np.abs(under_f - under_g).max() < _ROUNDING)
        #: log f - log g for one unit of each row.
        self.log_ratios = np.zeros_like(under_f) if self.are_identical else under_f - under_g
        self.remarks: list[str] = []

    def mean(self, values: Array) -> float:
        """The mean over all the units, of values that are given for each row."""
        return float(np.average(values, weights=self.rows.counts[0]))

    def omega(self, per_unit: float, resamples: int, seed: Any) -> float:
        """``per_unit``, unless the method has its own estimate of omega."""
        check_resamples(resamples)
        if self.are_identical:
            return 0.0
        if np.ptp(self.log_ratios) < _ROUNDING**2:
            raise DataError("All the units are alike, so nothing shows how much the data vary.")
        if self.method == "paper":
            return _formula_3_14(self.f, self.g, as_sample(self.complete)) ** 0.5
        if self.method == "bootstrap":
            omega, remark = bootstrap_omega(self.f, self.g, resamples, seed)
            self.remarks.append(remark)
            return omega
        return float(per_unit)

    def calibrated_test(
        self, test: VuongTest, penalty: float, resamples: int, seed: Any
    ) -> VuongTest:
        """Vuong's test with a p-value from resamples in which the models are equally close.

        While the models are near each other, for a sample of this size, the error of estimation
        shapes z, and resamples from a distribution halfway between the fits show that best. Once
        they are far apart the shape of the truth matters more, and the units show that best.
        """
        f, g, z, rng = self.f, self.g, test.statistic, generator(seed)

        def resampled(resampler: Resampler, source: str, factor: int = 1) -> VuongTest:
            z_star = resampler.centred_z(penalty, resamples)
            p, error = monte_carlo_pvalue(abs(z), abs(z_star))
            notes = *self._relation_notes(), f"Calibrated on {len(z_star)} resamples of {source}."
            return test._simulated(
                "calibrated", z_star, resamples, notes, (factor * p, factor * error)
            )

        if self.are_identical:
            return test
        midway = None
        with suppress(DataError, FitError):
            midway = Resampler(f, g, halfway(f, g), rng)
            if f.n * midway.variance < _FAR_APART:
                return resampled(midway, _HALFWAY)
        found = resampled(Resampler(f, g, from_units(f), rng), "the units")
        # An outlier gives z* one very long tail, which hides any evidence on the other side. The
        # halfway distribution has no outlier, and gets a tenth of the level to show that evidence.
        is_one_sided = np.all(np.multiply(np.sign(z), found.null_distribution) < abs(z))
        if midway and found.pvalue > 10 / (resamples + 1) and is_one_sided:
            with suppress(FitError):
                return min(found, resampled(midway, _HALFWAY, 10), key=lambda each: each.pvalue)
        return found

    def simulated_errors(self, resamples: int, seed: Any) -> tuple[list[Array], tuple[str, ...]]:
        """(estimate - difference of risks) / se under each plausible truth, and notes on them."""
        f, g, rng = self.f, self.g, generator(seed)
        errors, sources, notes = [], [], [*self._relation_notes()]
        # The estimate charges 1 for each parameter, and the risk half as much.
        penalty = (len(f.free) - len(g.free)) / 2
        for truth in f, g:
            try:
                errors.append(
                    -Resampler(f, g, from_model(truth), rng).centred_z(penalty, resamples)
                )
                sources.append(f"{len(errors[-1])} resamples of the fitted {truth.label} model")
            except FitError as error:
                if truth is g and not errors:
                    raise
                notes.append(f"It could not be calibrated under {truth.label}. {error}")
        return errors, (*notes, f"Calibrated on {', and '.join(sources)}.")

    def resamples_by_default(self, resamples: int) -> int:
        """How many resamples "auto" draws: none, unless the normal limit is rough."""
        if self.method != "auto" or self.are_identical:
            return 0
        is_rough = uncensored_units(self.f) < _FEW_UNITS or self.nearly_coincide
        return affordable(resamples, self.f, self.g) if is_rough else 0

    def result_fields(self, omega: float) -> dict[str, Any]:
        """What the uncalibrated test and interval both report."""
        return {
            "models": (self.f.label, self.g.label),
            "method": "per-unit" if self.method == "auto" else self.method,
            "omega": omega,
            "nearly_coincide": self.nearly_coincide,
            "nested": self.are_nested,
            "notes": (*self._relation_notes(), *self._cautions(), *self.remarks),
        }

    def _relation_notes(self) -> Iterator[str]:
        if self.are_identical:
            yield "The two fits give every unit the same likelihood."
        elif self.are_nested:
            yield (
                "One model is a special case of the other. To test it, use likelihood_ratio_test: "
                "the comparison made here holds only if the smaller model is wrong."
            )

    def _cautions(self) -> Iterator[str]:
        if self.are_identical:
            return
        if self.nearly_coincide:
            yield (
                "Warning: the two fits nearly coincide. They may be estimates of one and the same "
                "distribution, and then the normal limit fails, so the stated level cannot be "
                "trusted. Pass method='calibrated'."
            )
        elif (units := uncensored_units(self.f)) < _FEW_UNITS:
            yield (
                f"With {units} uncensored units the normal limit is rough, and tends to overstate "
                "the evidence. Pass method='calibrated'."
            )
        if self.method == "paper" and self.f.sample.censored.any():
            yield (
                "Formula 3.14 uses lifetimes that the censoring hid. It does not estimate the "
                "variance of a censored comparison, and is often far too large. Leave method out."
            )

    @property
    def are_nested(self) -> bool:
        """Whether one model is a special case of the other."""
        return bool(nesting(self.f, self.g) or nesting(self.g, self.f))

    @cached_property
    def nearly_coincide(self) -> bool:
        """Whether the fits are so alike that the normal limit is in doubt."""
        variance = float(unit_variance(self.log_ratios, self.rows.counts[0]))
        return _nearly_coincide(self.f, self.g, self.rows, self.f.n * variance)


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
    log_ratios = f.logpdf(lifetimes) - g.logpdf(lifetimes)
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
    require_fits(f, g)
    sample = f.sample
    if f.family.discrete != g.family.discrete and (
        sample.is_truncated or not sample.excludes_lower.all()
    ):
        raise DataError(
            f"One of {f.label} and {g.label} gives probabilities of counts and the other a "
            "density, so their ratio has no meaning. Put the data in classes with Sample.grouped."
        )

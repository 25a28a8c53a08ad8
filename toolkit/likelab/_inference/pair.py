"""Two rival fits of one sample, compared unit by unit.

Vuong's test and the tracking interval both rest on the differences a_i = log f - log g of the
units, and on their variance omega^2.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
from scipy import special

from likelab._engine.arguments import check_choice
from likelab._engine.auto import auto, generator
from likelab._engine.likelihood import row_logliks
from likelab._engine.resampling.bootstrap import check_resamples, from_model, monte_carlo_pvalue
from likelab._engine.scores import scores
from likelab._inference.fits import (
    affordable,
    constants_caution,
    require_fits,
    require_likelihoods,
    uncensored_units,
)
from likelab._inference.nesting import nesting
from likelab._inference.pair_bootstrap import Resampler, bootstrap_omega, from_units, halfway
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError, FitError
from likelab.progress_bar import with_progress
from likelab.results.fit import Fit
from likelab.results.likelihood_fit import LikelihoodFit
from likelab.results.vuong import VuongTest

T = TypeVar("T")

METHODS = ("auto", "per-unit", "calibrated", "bootstrap", "paper")
#: Differences smaller than this are the solver's rounding.
_ROUNDING = 1e-6
# Beyond this n omega^2, two models count as far apart.
_FAR_APART = 8.0
_HALFWAY = "a distribution halfway between the two fits"
# A p-value from one tail of z* is multiplied by this, so that it adds little to the test's size.
_OWN_SIDE = 5
# A model this far behind in log-likelihood is not near the truth, and one this far may well be.
_RULED_OUT, _AS_GOOD = 10.0, 2.0
# Under tails heavier than either model's, the estimated difference of risks errs most.
_HEAVY_TAILED = "loglogistic"
# The log-likelihood of a wrong model has long tails, so the normal limit needs this many units.
_FEW_UNITS = 1000


class FitPair:
    """Two fits that can fairly be compared, and what was found on the way to comparing them."""

    def __init__(
        self, f: LikelihoodFit, g: LikelihoodFit, method: str = "per-unit", complete: Any = None
    ) -> None:
        require_likelihoods(f, g)
        check_choice("method", method, METHODS)
        if (method == "paper") != (complete is not None):
            raise ValueError(
                "Formula 3.14 needs both method='paper' and complete=, all the lifetimes."
            )
        self.f, self.g, self.method, self.complete = f, g, method, complete
        #: For two families, the rows of the sample that hold any units.
        self.rows = None
        if isinstance(f, Fit) and isinstance(g, Fit):
            # The two samples may list their rows in different orders.
            self.rows = _shared_rows(f, g)
            under_f, under_g = (row_logliks(self.rows, x.family, *x.arguments)[0] for x in (f, g))
        else:
            _require_paired_rows(f, g)
            under_f, under_g = (fit.contributions[f.counts > 0] for fit in (f, g))
        self.counts, self.n = f.counts[f.counts > 0], round(f.counts.sum())
        #: Whether they are one distribution, fitted twice.
        self.are_identical = bool(np.abs(under_f - under_g).max() < _ROUNDING)
        #: log f - log g for one unit of each row.
        self.log_ratios = np.zeros_like(under_f) if self.are_identical else under_f - under_g
        self.remarks: list[str] = []
        self.labels = f.label, g.label
        if f.label == g.label:
            self.labels = f"first {f.label}", f"second {g.label}"

    @property
    def families(self) -> tuple[Fit, Fit]:
        """The two fits, for a method that must draw from them."""
        f, g = require_fits(self.f, self.g)
        return f, g

    def mean(self, values: Array) -> float:
        """The mean over all the units, of values that are given for each row."""
        return float(np.average(values, weights=self.counts))

    def omega(self, per_unit: float, resamples: int, seed: Any) -> float:
        """``per_unit``, unless the method has its own estimate of omega."""
        check_resamples(resamples)
        if self.are_identical:
            return 0.0
        if np.ptp(self.log_ratios) < _ROUNDING**2:
            raise DataError("All the units are alike, so nothing shows how much the data vary.")
        if self.method == "paper":
            return _formula_3_14(*self.families, as_sample(self.complete)) ** 0.5
        if self.method == "bootstrap":
            omega, remark = bootstrap_omega(*self.families, resamples, seed)
            self.remarks.append(remark)
            return omega
        return float(per_unit)

    def calibrated_test(
        self, test: VuongTest, penalty: float, seed: Any, resamples: int
    ) -> VuongTest:
        """Vuong's test with a p-value from resamples in which the models are equally close.

        While the models are near each other, for a sample of this size, the error of estimation
        shapes z, and resamples from a distribution halfway between the fits show that best. Once
        they are far apart the shape of the truth matters too, and three quarters of the resamples
        are of the units. Alone, those would reject too often and the others too seldom.
        """
        (f, g), z, rng = self.families, test.statistic, generator(seed)
        drawn, found, left = {}, [], resamples
        with suppress(DataError, FitError):
            midway = Resampler(f, g, halfway(f, g), rng)
            size = resamples if f.n * midway.variance < _FAR_APART else (resamples + 3) // 4
            z_star = drawn[_HALFWAY] = midway.centred_z(penalty, size)
            found, left = [monte_carlo_pvalue(abs(z), abs(z_star))], resamples - size
        if left:
            z_star = Resampler(f, g, from_units(f), rng).centred_z(penalty, left)
            drawn["the units"] = z_star
            # An outlier gives z* one very long tail, which would hide any evidence on the other
            # side. So z also counts if it is rare on its own side, and by the normal limit too.
            p, error = monte_carlo_pvalue(abs(z), np.sign(z) * z_star)
            own_side = max(_OWN_SIDE * p, test.pvalue), _OWN_SIDE * error
            found.append(min(monte_carlo_pvalue(abs(z), abs(z_star)), own_side))
        pvalues, errors = np.transpose(found)
        shares = np.array([len(each) for each in drawn.values()]) / sum(map(len, drawn.values()))
        mean = float(shares @ pvalues), float(np.linalg.norm(shares * errors))
        notes = *self._relation_notes(), _account(drawn)
        return test._simulated(
            "calibrated", np.concatenate([*drawn.values()]), resamples, notes, mean
        )

    def simulated_errors(
        self, resamples: int, seed: Any, fit: Callable[[Sample, str], Fit]
    ) -> tuple[list[Array], tuple[str, ...]]:
        """(estimate - difference of risks) / se under each plausible truth, and notes on them."""
        (f, g), rng = self.families, generator(seed)
        best, truths = max(f.loglik, g.loglik), {}
        for name, model in zip(self.labels, (f, g), strict=True):
            if model.loglik > best - _RULED_OUT:
                truths[f"the fitted {name} model"] = from_model(model)
            else:
                truths[_HALFWAY] = halfway(f, g)
        if not f.family.discrete and _HEAVY_TAILED not in (f.family.name, g.family.name):
            with suppress(DataError, FitError):
                if (heavier := fit(f.sample, _HEAVY_TAILED)).loglik > best - _AS_GOOD:
                    truths[f"a {heavier.label} fit, which has heavier tails"] = from_model(heavier)

        # The estimate charges 1 for each parameter, and the risk half as much.
        penalty, errors, notes = (len(f.free) - len(g.free)) / 2, {}, []
        for name, source in with_progress(truths.items(), "Calibrating the interval"):
            try:
                errors[name] = -Resampler(f, g, source, rng).centred_z(penalty, resamples)
            except FitError as error:
                notes.append(f"It could not be calibrated under {name}. {error.cause}")
        if not errors:
            raise FitError(" ".join(notes), "Use method='per-unit'.")
        return [*errors.values()], (*self._relation_notes(), *notes, _account(errors))

    def result(self, textbook: T, calibrated: Callable[[int], T], resamples: int) -> T:
        """The one that the method asks for. "auto" calibrates where the normal limit is rough."""
        if self.are_identical or self.method not in ("auto", "calibrated"):
            return textbook
        if self.method == "calibrated":
            return calibrated(resamples)
        is_rough = uncensored_units(self.f) < _FEW_UNITS or self.nearly_coincide
        B = affordable(resamples, self.f, self.g) if is_rough else 0
        return auto(B > 0, lambda: calibrated(B), lambda: textbook)

    def result_fields(self, omega: float) -> dict[str, Any]:
        """What the uncalibrated test and interval both report."""
        return {
            "models": self.labels,
            "method": "per-unit" if self.method == "auto" else self.method,
            "omega": omega,
            "nearly_coincide": self.nearly_coincide,
            "nested": self.are_nested,
            "notes": (*self._relation_notes(), *self._cautions(), *self.remarks),
        }

    def _relation_notes(self) -> Iterator[str]:
        yield from constants_caution(self.f, self.g)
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
        can_simulate = isinstance(self.f, Fit) and isinstance(self.g, Fit)
        advice = " Pass method='calibrated'." if can_simulate else ""
        if self.nearly_coincide:
            yield (
                "Warning: the two fits nearly coincide. They may be estimates of one and the same "
                "distribution, and then the normal limit fails, so the stated level cannot be "
                f"trusted.{advice}"
            )
        elif (units := uncensored_units(self.f)) < _FEW_UNITS:
            yield (
                f"With {units} {'uncensored units' if can_simulate else 'units'} the normal limit "
                f"is rough, and tends to overstate the evidence.{advice}"
            )
        if self.method == "paper" and self.families[0].sample.censored.any():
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
        """Whether n omega^2 is so small, or the fits so alike, that the limit is in doubt."""
        statistic = self.n * float(unit_variance(self.log_ratios, self.counts))
        if statistic < 1:
            return True
        overlap = self._score_basis(self.f).T @ self._score_basis(self.g)
        return _nearly_coincide(statistic, 2 * abs(self.f.loglik - self.g.loglik), overlap)

    def _score_basis(self, fit: LikelihoodFit) -> Array:
        """Orthonormal columns that span the scores of the units."""
        if self.rows is not None and isinstance(fit, Fit):
            score = scores(fit, partial(row_logliks, self.rows, fit.family), fit.fixed)
        else:
            score = fit._unit_scores().reshape(-1, len(fit.counts))[:, fit.counts > 0]
        score = score.reshape(-1, len(self.counts)) * np.sqrt(self.counts)
        # A unit at the very end of a movable support has no score.
        return np.linalg.qr(np.where(np.isfinite(score), score, 0.0).T).Q


def _account(drawn: dict[str, Array]) -> str:
    sources = (f"{len(values)} resamples of {name}" for name, values in drawn.items())
    return f"Calibrated on {'; '.join(sources)}."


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


def _nearly_coincide(statistic: float, gap: float, overlap: Array) -> bool:
    """Whether the fits differ no more than two true models would.

    If the truth lies in both families, n omega^2 tends to a weighted sum of chi-squares (Vuong,
    1989). Each canonical correlation rho between the two scores gives two weights of 1 - rho^2,
    and each parameter left over a weight of 1. The gap, twice the difference of log-likelihoods,
    has the roots of these weights, with signs. Either statistic can reject, at the 1% level.
    """
    shared = np.maximum(1 - np.linalg.svd(overlap, compute_uv=False) ** 2, 0)
    spare = np.ones(np.ptp(overlap.shape))
    # Leaving out the negative terms can only make the second p-value too large.
    tests = (statistic, np.r_[shared, shared, spare]), (gap, np.sqrt(np.r_[shared, spare]))
    return all(_weighted_chi_square_sf(*test) > 0.01 for test in tests)


def _weighted_chi_square_sf(x: float, weights: Array) -> float:
    """P(sum(weights * Z^2) > x), from the scaled chi-square with the same mean and variance."""
    if weights.sum() < _ROUNDING:
        return 0.0
    scale = (weights**2).sum() / weights.sum()
    return float(special.chdtrc(weights.sum() / scale, x / scale))


def _require_paired_rows(f: LikelihoodFit, g: LikelihoodFit) -> None:
    if sums := [fit.label for fit in (f, g) if fit.n is None]:
        raise DataError(
            f"The models are compared unit by unit, but {sums[0]} returns only a sum.",
            "Give it one term for each row.",
        )
    if not np.array_equal(f.counts, g.counts):
        raise DataError(
            f"The rows of {f.label} and {g.label} do not match, so their units cannot be paired.",
            "Give both the same rows in the same order, with the same counts.",
        )


def _shared_rows(f: Fit, g: Fit) -> Batch:
    sample = f.sample
    if f.family.discrete != g.family.discrete and (
        sample.is_truncated or not sample.excludes_lower.all()
    ):
        raise DataError(
            f"One of {f.label} and {g.label} gives probabilities of counts and the other a "
            "density, so their ratio has no meaning.",
            "Put the data in classes with Sample.grouped.",
        )
    return Batch(*(column[:, sample.counts > 0] for column in Batch.from_sample(sample)))

"""The likelihood ratio test of a model against a wider one that contains it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.nesting import nesting
from likelab._engine.resampling.bootstrap import floor_note, monte_carlo_pvalue, resample_batches
from likelab.arrays import Array
from likelab.display import Result, Summary, Table
from likelab.errors import DataError, FitError
from likelab.results.fit import Fit

__all__ = ["LikelihoodRatioTest", "likelihood_ratio_test"]

# Two maximised log-likelihoods that differ by less than this are equal but for the solver.
_SOLVER_SLACK = 1e-6


@dataclass(frozen=True, repr=False, eq=False)
class LikelihoodRatioTest(Result):
    """``W = 2 (loglik_1 - loglik_0)`` and its p-value, from `likelab.likelihood_ratio_test`.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.datasets.load("data_set_b")
    >>> test = ll.likelihood_ratio_test(ll.fit(sample, "exponential"), ll.fit(sample, "pareto"))
    >>> test.df, test.on_boundary
    (1, True)
    """

    statistic: float
    pvalue: float
    #: How many more parameters the alternative estimates.
    df: int
    method: str
    #: Whether the null model is a limit of the alternative, not an inner point of it.
    on_boundary: bool
    null_fit: Fit
    alternative_fit: Fit
    #: The statistics of the resamples, for a bootstrap.
    null_distribution: Array | None
    monte_carlo_error: float | None
    #: Reasons to read the p-value with care.
    notes: tuple[str, ...]

    @property
    def table(self) -> Table:
        """The two models, with their numbers of estimated parameters and log-likelihoods."""
        fits = {"null": self.null_fit, "alternative": self.alternative_fit}
        rows = ((role, fit.label, len(fit.free), fit.loglik) for role, fit in fits.items())
        return Table(("hypothesis", "model", "d", "loglik"), rows)

    def _summary(self) -> Summary:
        if self.null_distribution is None:
            freedom = f"{self.df - 1} or {self.df}" if self.on_boundary else str(self.df)
            source = f"on {freedom} degree{'s' * (freedom != '1')} of freedom"
        else:
            source = (
                f"from {len(self.null_distribution)} resamples (Monte Carlo error "
                f"{self.monte_carlo_error:.2g})"
            )
        null, alternative = self.null_fit.label, self.alternative_fit.label
        if self.pvalue <= 0.05:
            outcome = f"At the 5% level, {null} is rejected in favour of {alternative}."
        else:
            outcome = (
                f"At the 5% level, {null} is not rejected: the data do not show a need for the "
                "wider model."
            )
        verdict = f"W = {self.statistic:.4f}, p = {self.pvalue:.4g} {source}. {outcome}"
        title = f"Likelihood ratio test on {self.null_fit.n} units"
        return Summary(title, self.table, verdict, self.notes)


def likelihood_ratio_test(
    null_fit: Fit,
    alternative_fit: Fit,
    *,
    method: str = "asymptotic",
    resamples: int = 9999,
    seed: Any = None,
    assume_nested: bool = False,
) -> LikelihoodRatioTest:
    """Test a model against a wider one that contains it.

    ``W = 2 (loglik_1 - loglik_0)``. Under the null model it is close to chi-square on r degrees
    of freedom, where the alternative estimates r more parameters (Wilks 1938). If the null is a
    limit of the alternative, as the Poisson is of the negative binomial, W follows an equal
    mixture of chi-square on r - 1 and on r (Self and Liang 1987).

    Parameters
    ----------
    null_fit, alternative_fit : Fit
        The narrower and the wider model, fitted to the same sample.
    method : "asymptotic" or "bootstrap"
        The bootstrap fits both models to resamples of the null model. Prefer it in small samples.
    resamples, seed
        For the bootstrap.
    assume_nested : bool
        Vouch that the null is an inner point of the alternative. This is for SciPy families and
        your own, between which not every relation is known here.

    Raises
    ------
    DataError
        If the samples differ, or the first model is not a special case of the second.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.datasets.load("data_set_b")
    >>> null = ll.fit(sample, "gamma", fixed={"mean": 1200})
    >>> test = ll.likelihood_ratio_test(null, ll.fit(sample, "gamma"))
    >>> round(test.statistic, 4), test.df, round(test.pvalue, 4)
    (0.3443, 1, 0.5573)
    """
    if method not in ("asymptotic", "bootstrap"):
        raise ValueError(f"method is 'asymptotic' or 'bootstrap'. Got {method!r}.")
    on_boundary = _require_nested(null_fit, alternative_fit, assume_nested) == "boundary"
    _require_higher(null_fit, alternative_fit)

    statistic = max(2 * (alternative_fit.loglik - null_fit.loglik), 0.0)
    df = len(alternative_fit.free) - len(null_fit.free)
    if method == "bootstrap":
        simulated, notes = _simulate(null_fit, alternative_fit, resamples, seed)
        pvalue, error = monte_carlo_pvalue(statistic - _SOLVER_SLACK, simulated)
        notes += floor_note(pvalue, len(simulated))
    else:
        simulated, error = None, None
        pvalue = _tail(statistic, df)
        if on_boundary:
            pvalue = (pvalue + _tail(statistic, df - 1)) / 2
        notes = _cautions(null_fit, alternative_fit, on_boundary, df)
    return LikelihoodRatioTest(
        statistic,
        pvalue,
        df,
        method,
        on_boundary,
        null_fit,
        alternative_fit,
        simulated,
        error,
        notes,
    )


def _tail(w: float, df: int) -> float:
    """P(chi-square >= w). On no degrees of freedom, all the probability is at 0."""
    return float(special.chdtrc(df, w)) if df else float(w == 0)


def _require_nested(null: Fit, alternative: Fit, assume_nested: bool) -> str:
    if not (isinstance(null, Fit) and isinstance(alternative, Fit)):
        raise TypeError(
            "likelihood_ratio_test takes two fitted models, as in likelihood_ratio_test("
            "ll.fit(sample, 'exponential'), ll.fit(sample, 'weibull'))."
        )
    if null.sample != alternative.sample:
        raise DataError(
            f"The two models were fitted to different samples (of {null.n} and {alternative.n} "
            "units), so their likelihoods cannot be compared. Fit both to one sample, with the "
            "same censoring and truncation."
        )
    if null.family.discrete != alternative.family.discrete:
        raise DataError(
            "One model is for counts and the other for measurements. A probability and a density "
            "cannot be compared: choose two families of the same kind."
        )
    gain = len(alternative.free) - len(null.free)
    relation = nesting(null, alternative) or ("interior" if assume_nested else None)
    if relation and gain > 0:
        return relation
    if gain < 0 and (assume_nested or nesting(alternative, null)):
        raise DataError(
            f"The arguments are swapped: {alternative.label} is a special case of {null.label}. "
            "Give the narrower model first."
        )
    if gain == 0 and nesting(null, alternative):
        raise DataError(
            f"{null.label} and {alternative.label} are the same model, so there is nothing to "
            "test. Hold a parameter in the first with fixed=."
        )
    raise _not_nested(null, alternative, gain)


def _not_nested(null: Fit, alternative: Fit, gain: int) -> DataError:
    tests = "vuong_test" if null.family.discrete else "vuong_test, tracking_interval or cox_test"
    is_unknown = gain > 0 and not (null.family.regular and alternative.family.regular)
    return DataError(
        f"{null.label} is not {'known to be ' * is_unknown}nested in {alternative.label}, so W "
        f"has no chi-square distribution. For models that are not nested use {tests}, or rank "
        f"them with compare.{' If it is a special case, pass assume_nested=True.' * is_unknown}"
    )


def _require_higher(null: Fit, alternative: Fit) -> None:
    if alternative.loglik < null.loglik - _SOLVER_SLACK - 1e-11 * abs(null.loglik):
        raise FitError(
            f"{alternative.label} has a lower log-likelihood ({alternative.loglik:.6g}) than "
            f"{null.label} ({null.loglik:.6g}). Either the models are not nested, or the wider "
            "fit is not at its highest peak."
        )


def _cautions(null: Fit, alternative: Fit, on_boundary: bool, df: int) -> tuple[str, ...]:
    notes = []
    if on_boundary:
        notes.append(
            f"The null model is a limit of the alternative, so the p-value is from an equal "
            f"mixture of chi-square on {df - 1} and on {df} degrees of freedom."
        )
    if _support_moves(alternative):
        notes.append(
            "Warning: the range of the wider model moves with its parameters, so Wilks's theorem "
            "may not hold. Pass method='bootstrap'."
        )
    elif (units := int(null.sample.counts[~null.sample.censored].sum())) < 30:
        notes.append(
            f"With {units} uncensored units the chi-square approximation is rough. If the "
            "verdict is close, pass method='bootstrap'."
        )
    return tuple(notes)


def _support_moves(fit: Fit) -> bool:
    if not (support := getattr(fit.family, "support", None)):
        return False
    nudged = (v + 1e-6 * (abs(v) or 1) * (name in fit.free) for name, v in fit.params.items())
    return not np.array_equal(support(*fit.arguments), support(*nudged))


def _simulate(
    null: Fit, alternative: Fit, resamples: int, seed: Any
) -> tuple[Array, tuple[str, ...]]:
    """W for resamples of the null model.

    Where the wider fit runs off to a limit, the height that it reached stands for the supremum.
    On a boundary that happens in about half the resamples, and gives W = 0.
    """
    statistics = []
    for batch in resample_batches(null, resamples, seed):
        narrow, wide = null.refit(batch), alternative.refit(batch)
        usable = narrow.converged & np.isfinite(wide.loglik)
        statistics.append(2 * (wide.loglik[usable] - narrow.loglik[usable]).clip(0))
    simulated = np.concatenate(statistics)
    simulated.setflags(write=False)
    if len(simulated) < resamples / 10:
        raise FitError(
            f"Only {len(simulated)} of {resamples} resamples could be refitted. Use "
            "method='asymptotic'."
        )
    lost = resamples - len(simulated)
    note = f"{lost} of {resamples} resamples could not be refitted and were left out."
    return simulated, (note,) if lost else ()

"""The result of a likelihood ratio test, and its cautions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from likelab._engine.resampling.bootstrap import resampling_notes
from likelab.arrays import Array
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["LikelihoodRatioTest"]

_FEW_UNITS = 30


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
    _resamples: int

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to read the p-value with care."""
        if self.null_distribution is None:
            return tuple(self._cautions())
        return resampling_notes(self.pvalue, len(self.null_distribution), self._resamples)

    def _cautions(self) -> Iterator[str]:
        sample = self.null_fit.sample
        if self.on_boundary:
            yield (
                "The null model is a limit of the alternative, so the p-value is from an equal "
                f"mixture of chi-square on {self.df - 1} and on {self.df} degrees of freedom. It "
                "runs large even with hundreds of units, and method='bootstrap' corrects that."
            )
        if _support_moves(self.alternative_fit):
            yield (
                "Warning: the range of the wider model moves with its parameters, so Wilks's "
                "theorem may not hold. Pass method='bootstrap'."
            )
        elif (units := int(sample.counts[~sample.censored].sum())) < _FEW_UNITS:
            yield (
                f"With {units} uncensored units the chi-square approximation is rough. If the "
                "verdict is close, pass method='bootstrap'."
            )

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


def _support_moves(fit: Fit) -> bool:
    support = fit.family.support
    nudged = (v + 1e-6 * (abs(v) or 1) * (name in fit.free) for name, v in fit.params.items())
    return not np.array_equal(support(*fit.arguments), support(*nudged))

"""The result of a likelihood ratio test."""

from dataclasses import dataclass

from likelab.display import Summary, Table
from likelab.results.hypothesis_test import HypothesisTest
from likelab.results.likelihood_fit import LikelihoodFit

__all__ = ["LikelihoodRatioTest"]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LikelihoodRatioTest(HypothesisTest):
    """``W = 2 (loglik_1 - loglik_0)`` and its p-value, from `likelab.likelihood_ratio_test`.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.datasets.load("data_set_b")
    >>> test = ll.likelihood_ratio_test(ll.fit(sample, "exponential"), ll.fit(sample, "pareto"))
    >>> test.df, test.on_boundary
    (1, True)
    """

    #: How many more parameters the alternative estimates.
    df: int
    #: Whether the null model is on the boundary of the alternative, not inside it.
    on_boundary: bool
    null_fit: LikelihoodFit
    alternative_fit: LikelihoodFit

    @property
    def table(self) -> Table:
        """The two models, with their numbers of estimated parameters and log-likelihoods."""
        fits = {"null": self.null_fit, "alternative": self.alternative_fit}
        rows = ((role, fit.label, len(fit.free), fit.loglik) for role, fit in fits.items())
        return Table(("hypothesis", "model", "d", "loglik"), rows)

    def _summary(self) -> Summary:
        null, alternative = self.null_fit.label, self.alternative_fit.label
        if null == alternative:
            null, alternative = "the null", "the alternative"
        if self.pvalue <= 0.05:
            outcome = f"At the 5% level, {null} is rejected in favour of {alternative}."
        else:
            outcome = (
                f"At the 5% level, {null} is not rejected: the data do not show a need for the "
                "wider model."
            )
        df = f"{self.df - 1} or {self.df}" if self.on_boundary else self.df
        verdict = f"{self._pvalue_sentence('W', df)} {outcome}"
        size = "" if self.null_fit.n is None else f" on {self.null_fit.n} units"
        title = f"Likelihood ratio test{size} ({self.method})"
        return Summary(title, self.table, verdict, self.notes)

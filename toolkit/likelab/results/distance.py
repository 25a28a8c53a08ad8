"""What a distance test returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from likelab.arrays import Array
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["DistanceTest"]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DistanceTest(Result):
    """The result of `ks_test`, `ad_test` or `cvm_test`.

    Examples
    --------
    >>> import likelab as ll
    >>> test = ll.ks_test(ll.fit(ll.datasets.load("equipment_failures"), "exponential"), "stephens")
    >>> round(test.statistic, 4), round(test.adjusted, 3), round(test.critical_value(0.05), 3)
    (0.2169, 0.481, 0.442)
    >>> test.table["D+"].round(3)
    array([0.03 , 0.046, 0.217, 0.056, 0.079])
    """

    #: The name of the test, such as "Anderson-Darling".
    name: str
    #: The statistic's symbol, such as "D".
    symbol: str
    statistic: float
    pvalue: float
    #: "bootstrap", "known" or "stephens"; for two samples, "known" or "permutation".
    method: str
    #: The model that was tested. None for two samples.
    fit: Fit | None
    alternative: str = "two-sided"
    #: For Kolmogorov-Smirnov, the x at which the gap is widest.
    location: float | None = None
    #: For Stephens's method, the statistic adjusted for the sample size.
    adjusted: float | None = None
    #: If the p-value was simulated, the statistic of each resample that could be used.
    null_distribution: Array | None = None
    #: How many resamples were drawn.
    resamples: int = 0
    #: How many of them had no maximum likelihood estimate, and were left out.
    failed: int = 0
    #: The standard error that simulation adds to the p-value.
    monte_carlo_error: float = 0.0
    #: How the p-value was found, and reasons to read it with care.
    notes: tuple[str, ...] = ()
    _critical: Callable[[float], float] = field(repr=False)
    _table: Callable[[], Table] = field(repr=False)

    def __post_init__(self) -> None:
        if self.null_distribution is not None:
            self.null_distribution.setflags(write=False)

    @cached_property
    def table(self) -> Table:
        """The working: the calculation of the statistic, one distinct value a row."""
        return self._table()

    def critical_value(self, alpha: float = 0.05) -> float:
        """The value of `statistic` above which the test rejects at level ``alpha``."""
        if not 0 < alpha < 1:
            raise ValueError(f"alpha is between 0 and 1, such as 0.05. Got {alpha}.")
        return float(self._critical(alpha))

    def _summary(self) -> Summary:
        # Beside an adjusted statistic, say which of the two the critical value is for.
        critical = "5% critical " + ("value" if self.adjusted is None else self.symbol)
        columns = {self.symbol: self.statistic, critical: self.critical_value()}
        if self.adjusted is not None:
            columns[f"adjusted {self.symbol}"] = self.adjusted
        columns["p-value"] = float(f"{self.pvalue:.4g}")
        if self.monte_carlo_error:
            columns["Monte Carlo error"] = float(f"{self.monte_carlo_error:.2g}")
        subject = "two samples" if self.fit is None else f"the {self.fit.label} model"
        side = "" if self.alternative == "two-sided" else f", one-sided: {self.alternative}"
        title = f"{self.name} test of {subject} ({self.method}{side})"
        table = Table(list(columns), [list(columns.values())])
        return Summary(title, table, self._verdict(), self.notes)

    def _verdict(self) -> str:
        claim = "A common distribution" if self.fit is None else f"The {self.fit.label} model"
        if self.pvalue <= 0.05:
            verdict = f"{claim} is rejected at the 5% level."
        else:
            verdict = f"{claim} is not rejected at the 5% level, which does not prove it true."
        if abs(self.pvalue - 0.05) < 2 * self.monte_carlo_error:
            verdict += " The p-value is within simulation error of 0.05: use more resamples."
        return verdict

"""What a distance test returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from likelab._engine.arguments import check_probability
from likelab.arrays import Array
from likelab.display import Summary, Table
from likelab.results.fit import Fit
from likelab.results.hypothesis_test import HypothesisTest

__all__ = ["DistanceTest"]

KS_SYMBOLS = {"two-sided": "D", "greater": "D+", "less": "D-"}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class DistanceTest(HypothesisTest):
    """The result of `ks_test`, `ad_test` or `cvm_test`.

    Its method is "bootstrap", "known", "stephens" or "none", or for two samples "permutation".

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
    #: The model that was tested. None for two samples.
    fit: Fit | None
    alternative: str = "two-sided"
    #: For Kolmogorov-Smirnov, the x at which the gap is widest.
    location: float | None = None
    #: For Stephens's method, the statistic adjusted for the sample size.
    adjusted: float | None = None
    #: The `Distance` that was measured, to apply to other samples.
    _distance: Any = None
    #: The critical value at each level, where a table or a formula gives it.
    _critical: Callable[[float], float] | None = None
    _table: Callable[[], Table]

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_distance": None}  # a local function cannot be pickled

    @cached_property
    def table(self) -> Table:
        """The working: the calculation of the statistic, one distinct value a row."""
        return self._table()

    def critical_value(self, alpha: float = 0.05) -> float:
        """The value of `statistic` above which the test rejects at level ``alpha``."""
        check_probability("alpha", alpha, 0.05)
        if self._critical:
            return float(self._critical(alpha))
        null = self.null_distribution
        return np.nan if null is None else simulated_critical_value(null, alpha)

    def _summary(self) -> Summary:
        # Beside an adjusted statistic, say which of the two the critical value is for.
        critical = "5% critical " + ("value" if self.adjusted is None else self.symbol)
        columns = {self.symbol: self.statistic, critical: self.critical_value()}
        if self.adjusted is not None:
            columns[f"adjusted {self.symbol}"] = self.adjusted
        columns |= self._pvalue_columns()
        subject = "two samples" if self.fit is None else f"the {self.fit.label} model"
        side = "" if self.alternative == "two-sided" else f", one-sided: {self.alternative}"
        title = f"{self.name} test of {subject} ({self.method}{side})"
        table = Table(list(columns), [list(columns.values())])
        return Summary(title, table, self._verdict(), self.notes)

    def _verdict(self) -> str:
        claim = "A common distribution" if self.fit is None else f"The {self.fit.label} model"
        if self.method == "none":
            return "No p-value was asked for."
        if self.pvalue <= 0.05:
            return f"{claim} is rejected at the 5% level."
        return f"{claim} is not rejected at the 5% level, which does not prove it true."


def simulated_critical_value(simulated: Array, alpha: float) -> float:
    """The value above which a Monte Carlo p-value is at most ``alpha``."""
    beyond = int(alpha * (len(simulated) + 1) + 1e-9)
    return float(np.sort(simulated)[-beyond]) if beyond else np.inf

"""The result of a chi-square test, with its working table."""

from dataclasses import dataclass

from likelab.arrays import Array
from likelab.display import Summary, Table
from likelab.results.fit import Fit
from likelab.results.hypothesis_test import HypothesisTest

__all__ = ["ChiSquareTest"]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ChiSquareTest(HypothesisTest):
    """Pearson's ``X^2 = sum (O - E)^2 / E`` and its p-value, from `likelab.chi_square_test`.

    Examples
    --------
    >>> import likelab as ll
    >>> test = ll.chi_square_test(ll.fit(ll.datasets.load("horse_kicks"), "poisson"))
    >>> test.table
    class      observed  expected  contribution
    0               109    108.67    0.00100...
    1                65   66.2888     0.0250...
    2 or more        26    25.041     0.0367...
    >>> len(test.unmerged)
    5
    """

    #: Classes, less one, less the estimated parameters.
    df: int
    #: The fit behind the expected counts. It is to the classes if ``estimate`` says so.
    fit: Fit
    #: Class j is (edges[j], edges[j + 1]].
    edges: Array
    observed: Array
    expected: Array
    #: Each class with its observed count, expected count and contribution to the statistic.
    table: Table
    #: The table before any merging, or None if nothing was merged.
    unmerged: Table | None
    #: Whether the expected counts are large enough by the chosen rule.
    meets_rule: bool
    #: The limits of the large-sample p-value (Chernoff and Lehmann 1954). With estimates from finer
    #: data than the classes, the statistic lies between chi-square on k - 1 - d and on k - 1
    #: degrees of freedom. Otherwise the two limits are equal.
    pvalue_bounds: tuple[float, float]

    def __post_init__(self) -> None:
        for array in self.edges, self.observed, self.expected:
            array.setflags(write=False)

    def _summary(self) -> Summary:
        if self.pvalue <= 0.05:
            worst = self.table["class"][self.table["contribution"].argmax()]
            outcome = f"The model is rejected at the 5% level. The class {worst} contributes most."
        else:
            outcome = (
                "The model is not rejected at the 5% level, which does not show it to be true."
            )
        verdict = f"{self._pvalue_sentence('X²', self.df)} {outcome}"
        title = f"Chi-square test of the {self.fit.label} model on {self.fit.n} units"
        return Summary(f"{title} ({self.method})", self.table, verdict, self.notes)

"""The result of a chi-square test, with its working table and its cautions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from likelab._engine.classes import Classes, Rule, class_labels
from likelab._engine.resampling.bootstrap import resampling_notes
from likelab.arrays import Array
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["ChiSquareTest"]

_ALPHA = 0.05
_FEW_DEGREES = 2


def pearson_terms(observed: Array, expected: Array) -> Array:
    """(O - E)^2 / E. A class too improbable for floating point adds nothing while it is empty."""
    with np.errstate(all="ignore"):
        return np.where(observed == expected, 0.0, (observed - expected) ** 2 / expected)


@dataclass(frozen=True, repr=False, eq=False)
class ChiSquareTest(Result):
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

    statistic: float
    pvalue: float
    #: Classes, less one, less the estimated parameters.
    df: int
    method: str
    #: The fit behind the expected counts. It is to the classes if ``estimate`` says so.
    fit: Fit
    expected: Array
    #: The statistics of the resamples, for a bootstrap.
    null_distribution: Array | None
    monte_carlo_error: float | None
    _classes: Classes
    _estimate: str
    _resamples: int

    def __post_init__(self) -> None:
        for array in self.edges, self.observed, self.expected:
            array.setflags(write=False)

    @property
    def edges(self) -> Array:
        """Class j is (edges[j], edges[j + 1]]."""
        return self._classes.edges

    @property
    def observed(self) -> Array:
        """The number of units in each class."""
        return self._classes.observed

    @property
    def unmerged(self) -> Table | None:
        """The working table before any merging, or None if nothing was merged."""
        return None if self._classes.unmerged is None else self._working(*self._classes.unmerged)

    def _working(self, edges: Array, observed: Array, expected: Array) -> Table:
        labels = class_labels(edges, self.fit.family.discrete)
        columns = labels, observed, expected, pearson_terms(observed, expected)
        return Table(("class", "observed", "expected", "contribution"), zip(*columns, strict=True))

    @property
    def table(self) -> Table:
        """Each class with its observed count, expected count and contribution to the statistic."""
        return self._working(self.edges, self.observed, self.expected)

    @property
    def meets_rule(self) -> bool:
        """Whether the expected counts are large enough by the chosen rule."""
        return self._classes.rule.holds(self.expected)

    @property
    def pvalue_bounds(self) -> tuple[float, float]:
        """The limits of the large-sample p-value (Chernoff and Lehmann 1954).

        With estimates from finer data than the classes, the statistic lies between chi-square on
        k - 1 - d and on k - 1 degrees of freedom. Otherwise the two limits are equal.
        """
        is_from_classes = self._classes.hold_the_data or self._estimate != "individual"
        most = self.df if is_from_classes else len(self.observed) - 1
        lower, upper = special.chdtrc([self.df, most], self.statistic)
        return float(lower), float(upper)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the classes, and reasons to read the p-value with care."""
        return (*self._classes.remarks, *self._merging(), *self._cautions())

    def _merging(self) -> Iterator[str]:
        if self.unmerged is None:
            return
        before = set(self.unmerged["class"])
        new = [label for label in self.table["class"] if label not in before]
        yield (
            f"{len(before)} classes were merged into {len(self.observed)} because of small "
            f"expected counts, making {'; '.join(new)}. The table before merging is in .unmerged."
        )

    def _cautions(self) -> Iterator[str]:
        if self.null_distribution is not None:
            yield from resampling_notes(self.pvalue, len(self.null_distribution), self._resamples)
            return
        if not self.meets_rule:
            relaxed = Rule("relaxed")
            other = f" They do meet the relaxed rule, that {relaxed}." * relaxed.holds(
                self.expected
            )
            cure = "merge=True or " * (self.df > 1)
            cure += "estimate='grouped' with " * (self._estimate == "minimum")
            yield (
                f"Warning: the expected counts break the rule that {self._classes.rule} (the "
                f"smallest is {self.expected.min():.3g}), so the p-value is rough.{other} Pass "
                f"{cure}method='bootstrap'."
            )
        lower, upper = self.pvalue_bounds
        if lower <= _ALPHA < upper:
            yield (
                "Warning: the estimates come from finer data than these classes, so the p-value "
                f"lies between {lower:.3g} and {upper:.3g}, and the verdict is in doubt. Pass "
                "estimate='grouped' or method='bootstrap' to settle it."
            )
        elif lower < upper and self.df <= _FEW_DEGREES:
            yield (
                "With so few classes, and estimates from finer data, this p-value runs small. "
                "Pass estimate='grouped' or method='bootstrap'."
            )

    def _summary(self) -> Summary:
        freedom = f"{self.df} degree{'s' * (self.df > 1)} of freedom"
        if self.null_distribution is None:
            finding = f"X² = {self.statistic:.4f} on {freedom}, p = {self.pvalue:.4g}."
        else:
            finding = (
                f"X² = {self.statistic:.4f}, p = {self.pvalue:.4g} from "
                f"{len(self.null_distribution)} resamples (Monte Carlo error "
                f"{self.monte_carlo_error:.2g})."
            )
        if self.pvalue <= _ALPHA:
            worst = self.table["class"][self.table["contribution"].argmax()]
            outcome = f"The model is rejected at the 5% level. The class {worst} contributes most."
        else:
            outcome = (
                "The model is not rejected at the 5% level, which does not show it to be true."
            )
        title = f"Chi-square test of the {self.fit.label} model on {self.fit.n} units"
        return Summary(title, self.table, f"{finding} {outcome}", self.notes)

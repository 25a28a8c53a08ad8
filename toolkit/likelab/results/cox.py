"""The outcome of Cox's test, and how its two directions combine into one verdict."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import ClassVar

from likelab._engine.arguments import check_probability
from likelab.display import Summary, Table
from likelab.results.fit import Fit
from likelab.results.hypothesis_test import HypothesisTest

__all__ = ["CoxTest"]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CoxTest(HypothesisTest):
    """Cox's standardised statistic T* and its two-sided p-value, from `cox_test`.

    T* = (difference - expected) / deviation. It is negative if the data lean to the rival.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> test = ll.cox_test(ll.fit(yarn, "lognormal"), ll.fit(yarn, "gamma"))
    >>> round(test.statistic, 3), round(test.reverse.statistic, 3), test.not_rejected()
    (-3.033, 0.773, ('gamma',))
    """

    #: The statistic's name in plots.
    symbol: ClassVar[str] = "T*"
    #: Either tail counts against the null model.
    two_tailed: ClassVar[bool] = True
    #: The null model's log-likelihood less the rival's.
    difference: float
    #: What that difference should be if the null model is true.
    expected: float
    #: The standard deviation of difference - expected under the null model.
    deviation: float
    null_fit: Fit
    rival_fit: Fit
    #: The test with the roles exchanged, or why there is none.
    _other: CoxTest | str = field(default="", repr=False)

    @property
    def reverse(self) -> CoxTest | None:
        """The test with the rival as null model, or None if that test does not exist."""
        return None if isinstance(self._other, str) else replace(self._other, _other=self)

    @property
    def _directions(self) -> list[CoxTest]:
        return [self] if isinstance(self._other, str) else [self, self._other]

    def not_rejected(self, alpha: float = 0.05) -> tuple[str, ...]:
        """The models that were tested and survive at this level: both, one or neither."""
        check_probability("alpha", alpha, 0.05)
        return tuple(test.null_fit.label for test in self._directions if test.pvalue > alpha)

    @property
    def table(self) -> Table:
        """The working of each direction."""
        rows = [
            {
                "null model": test.null_fit.label,
                "difference": test.difference,
                "expected": test.expected,
                "sd": test.deviation,
                "T*": test.statistic,
                **test._pvalue_columns(),
            }
            for test in self._directions
        ]
        names = list(rows[0] | rows[-1])  # a direction may have no textbook p-value
        return Table(names, (map(row.get, names) for row in rows))

    def _finding(self) -> str:
        null, rival = self.null_fit.label, self.rival_fit.label
        if self.pvalue > 0.05:
            return f"{null} is not rejected"
        side = "towards" if self.statistic < 0 else "away from"
        return f"{null} is rejected (the data depart from it {side} {rival})"

    def _summary(self) -> Summary:
        tests, kept = self._directions, self.not_rejected()
        verdict = f"At the 5% level, {' and '.join(test._finding() for test in tests)}."
        notes = dict.fromkeys(note for test in tests for note in test.notes)
        if len(tests) == 1:
            notes[f"The reverse test is not available. {self._other}"] = None
        elif len(kept) == 1:
            verdict += f" Of the two, choose {kept[0]}."
        else:
            verdict += " These data cannot tell them apart." if kept else " Seek another model."
        title = f"Cox's test of {self.null_fit.label} against {self.rival_fit.label}"
        title += f" on {self.null_fit.n} units ({self.method})"
        return Summary(title, self.table, verdict, tuple(notes))

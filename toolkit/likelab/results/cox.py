"""The outcome of Cox's test, and how its two directions combine into one verdict."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from likelab._engine.arguments import check_probability
from likelab.arrays import Array
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["CoxTest"]

_SMALL_SAMPLE = 200
# With a smaller deviation, the terms that the normal limit neglects are as large as those it keeps.
_SMALL_DEVIATION = 0.5


@dataclass(frozen=True, repr=False, eq=False)
class CoxTest(Result):
    """Cox's standardised statistic T* and its two-sided p-value, from `cox_test`.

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
    #: T* = (difference - expected) / deviation. It is negative if the data lean to the rival.
    statistic: float
    pvalue: float
    #: ``"asymptotic"`` or ``"bootstrap"``.
    method: str
    #: The null model's log-likelihood less the rival's.
    difference: float
    #: What that difference should be if the null model is true.
    expected: float
    #: The standard deviation of difference - expected under the null model.
    deviation: float
    null_fit: Fit
    rival_fit: Fit
    #: The statistics of the resamples, for a bootstrap.
    null_distribution: Array | None = None
    monte_carlo_error: float | None = None
    _resamples: int = 0
    #: The test with the roles exchanged, or why there is none.
    _other: CoxTest | str = field(default="", repr=False)

    def __post_init__(self) -> None:
        if self.null_distribution is not None:
            self.null_distribution.setflags(write=False)

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to read the p-value with care."""
        f = self.null_fit
        if self.null_distribution is not None:
            lost = self._resamples - len(self.null_distribution)
            note = f"{lost} of {self._resamples} resamples of {f.label} gave no statistic."
            return (note,) if lost else ()
        if f.n <= _SMALL_SAMPLE:
            cause = f"With {f.n} units"
        elif self.deviation < _SMALL_DEVIATION:
            cause = "The fitted models nearly coincide, so"
        else:
            return ()
        return (
            f"{cause} the normal limit is rough. For a calibrated test pass method='bootstrap'.",
        )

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
        tests = self._directions
        columns: dict[str, list[Any]] = {
            "null model": [test.null_fit.label for test in tests],
            "difference": [test.difference for test in tests],
            "expected": [test.expected for test in tests],
            "sd": [test.deviation for test in tests],
            "T*": [test.statistic for test in tests],
            "p-value": [test.pvalue for test in tests],
        }
        errors = {"Monte Carlo error": [round(test.monte_carlo_error or 0, 4) for test in tests]}
        return Table.from_columns({**columns, **(errors if self.method == "bootstrap" else {})})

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

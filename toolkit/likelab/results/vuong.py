"""The results of Vuong's test and of the tracking interval."""

from dataclasses import dataclass
from typing import ClassVar

from likelab.display import Result, Summary, Table
from likelab.results.hypothesis_test import HypothesisTest

__all__ = ["TrackingInterval", "VuongTest"]


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _Closeness(Result):
    """Which of two models is closer to the truth."""

    #: The labels of f and g.
    models: tuple[str, str]
    #: The method that was used. It is never "auto".
    method: str
    #: The standard deviation of one unit's difference of log-likelihoods.
    omega: float
    #: True if the fits are so alike that the normal limit is in doubt.
    nearly_coincide: bool
    #: True if one model is a special case of the other.
    nested: bool
    notes: tuple[str, ...]

    @property
    def _ahead(self) -> str | None:
        raise NotImplementedError

    @property
    def closer(self) -> str | None:
        """The model that is shown to be closer to the truth, or None if we cannot tell."""
        return None if self.nearly_coincide and self.method != "calibrated" else self._ahead

    def _conclusion(self) -> str:
        if self._ahead is None:
            return "the data cannot tell which of the two models is closer to the truth."
        if self.closer is None:
            return f"{self._ahead} is ahead, but the fits are too alike for that to be relied on."
        return f"{self.closer} is the closer to the truth. That does not show that it fits well."


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class VuongTest(_Closeness, HypothesisTest):
    """The result of `vuong_test`. A positive statistic favours the first model. p is two-sided.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> ll.vuong_test(ll.fit(yarn, "inverse_weibull"), ll.fit(yarn, "weibull")).closer
    'weibull'
    """

    #: The statistic's name in plots.
    symbol: ClassVar[str] = "z"
    #: Either tail counts against the null hypothesis.
    two_tailed: ClassVar[bool] = True
    correction: str

    @property
    def _ahead(self) -> str | None:
        return self.models[0 if self.statistic > 0 else 1] if self.pvalue <= 0.05 else None

    def _summary(self) -> Summary:
        row = {"z (positive favours f)": self.statistic, **self._pvalue_columns()}
        row |= {"omega": self.omega, "correction": self.correction}
        return Summary(
            "Vuong's test of {} (f) against {} (g), {}".format(*self.models, self.method),
            Table(list(row), [list(row.values())]),
            f"At the 5% level, {self._conclusion()}",
            self.notes,
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class TrackingInterval(_Closeness):
    """The result of `tracking_interval`. Negative values favour the first model.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> interval = ll.tracking_interval(ll.fit(yarn, "weibull"), ll.fit(yarn, "inverse_weibull"))
    >>> interval.upper < 0, interval.closer
    (True, 'weibull')
    """

    #: (AIC of f - AIC of g) / (2 n).
    estimate: float
    lower: float
    upper: float
    level: float
    #: The standard error of the estimate, omega / sqrt(n).
    se: float
    #: If the interval was calibrated, the ends that the textbook's normal limit gives.
    textbook: tuple[float, float] | None = None

    @property
    def _ahead(self) -> str | None:
        return None if self.lower <= 0 <= self.upper else self.models[1 if self.lower > 0 else 0]

    def _summary(self) -> Summary:
        rows = [(self.estimate, self.lower, self.upper, self.se, self.method)]
        if self.textbook:
            rows.append((self.estimate, *self.textbook, self.se, "per-unit (textbook)"))
        f, g = self.models
        title = f"{100 * self.level:g}% tracking interval for {f} (f) against {g} (g)"
        columns = "estimate (negative favours f)", "lower", "upper", "standard error", "method"
        verb = "excludes" if self._ahead else "contains"
        verdict = f"The interval {verb} 0: {self._conclusion()}"
        return Summary(title, Table(columns, rows), verdict, self.notes)

"""The results of Vuong's test and of the tracking interval, and their cautions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

from likelab._engine.rivals import Rivals
from likelab.display import Result, Summary, Table

__all__ = ["TrackingInterval", "VuongTest"]

# The log-likelihood of a wrong model has long tails, so the normal limit arrives slowly.
FEW_UNITS = 1000


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class _Closeness(Result):
    """Which of two models is closer to the truth."""

    #: The labels of f and g.
    models: tuple[str, str]
    method: str
    #: The standard deviation of one unit's difference of log-likelihoods.
    omega: float
    #: True if the fits are so alike that the normal limit is in doubt.
    nearly_coincide: bool
    #: True if one model is a special case of the other.
    nested: bool
    notes: tuple[str, ...]

    @classmethod
    def _of(cls, pair: Rivals, omega: float, **fields: Any) -> Self:
        return cls(
            models=(pair.f.label, pair.g.label),
            method=pair.method,
            omega=omega,
            nearly_coincide=pair.nearly_coincide,
            nested=pair.are_nested,
            notes=(*_cautions(pair), *pair.remarks),
            **fields,
        )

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


def _cautions(pair: Rivals) -> Iterator[str]:
    sample = pair.f.sample
    if pair.are_identical:
        yield "The two fits give every unit the same likelihood."
        return
    if pair.are_nested:
        yield (
            "One model is a special case of the other. To test it, use likelihood_ratio_test: the "
            "comparison made here holds only if the smaller model is wrong."
        )
    if pair.method == "calibrated":
        yield "The stated level may fail if the truth has heavier tails than both: check the fit."
    elif pair.nearly_coincide:
        yield (
            "Warning: the two fits nearly coincide. They may be estimates of one and the same "
            "distribution, and then the normal limit fails, so the stated level cannot be trusted. "
            "Pass method='calibrated'."
        )
    elif (units := int(sample.counts[~sample.censored].sum())) < FEW_UNITS:
        yield (
            f"With {units} uncensored units the normal limit is rough, and tends to overstate the "
            "evidence. Pass method='calibrated'."
        )
    if pair.method == "paper" and sample.censored.any():
        yield (
            "Formula 3.14 uses lifetimes that the censoring hid. It does not estimate the variance "
            "of a censored comparison, and is often far too large. Prefer method='per-unit'."
        )


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class VuongTest(_Closeness):
    """The result of `vuong_test`. A positive statistic favours the first model.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> ll.vuong_test(ll.fit(yarn, "inverse_weibull"), ll.fit(yarn, "weibull")).closer
    'weibull'
    """

    statistic: float
    #: Two-sided.
    pvalue: float
    correction: str
    #: For a calibrated test, the standard error that simulation adds to the p-value.
    monte_carlo_error: float | None = None

    @property
    def _ahead(self) -> str | None:
        return self.models[self.statistic < 0] if self.pvalue <= 0.05 else None

    def _summary(self) -> Summary:
        row = (self.statistic, self.pvalue, self.omega, self.method, self.correction)
        return Summary(
            "Vuong's test of {} (f) against {} (g)".format(*self.models),
            Table(("z (positive favours f)", "p-value", "omega", "method", "correction"), [row]),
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

    @property
    def _ahead(self) -> str | None:
        return None if self.lower <= 0 <= self.upper else self.models[self.lower > 0]

    def _summary(self) -> Summary:
        row = (self.estimate, self.lower, self.upper, self.se, self.method)
        return Summary(
            "{:g}% tracking interval for {} (f) against {} (g)".format(
                100 * self.level, *self.models
            ),
            Table(
                ("estimate (negative favours f)", "lower", "upper", "standard error", "method"),
                [row],
            ),
            f"The interval {'excludes' if self._ahead else 'contains'} 0: " + self._conclusion(),
            self.notes,
        )

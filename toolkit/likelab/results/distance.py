"""What a distance test returns."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from likelab._engine.arguments import check_probability
from likelab._engine.distance.statistic import Distance
from likelab._engine.distance.steps import Steps
from likelab._engine.resampling.bootstrap import (
    floor_note,
    monte_carlo_pvalue,
    simulated_critical_value,
)
from likelab.arrays import Array
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["DistanceTest"]

KS_SYMBOLS = {"two-sided": "D", "greater": "D+", "less": "D-"}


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
    pvalue: float = np.nan
    #: "bootstrap", "known", "stephens" or "none"; for two samples, "known" or "permutation".
    method: str = "none"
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
    #: With method "none", the formula, from which a p-value can yet be found.
    _distance: Distance | None = None
    _critical: Callable[[float], float] | None = field(default=None, repr=False)
    _table: Callable[[], Table] = field(repr=False)

    @classmethod
    def _observed(cls, distance: Distance, fit: Fit) -> DistanceTest:
        """The statistic and its working, as yet without a p-value."""
        statistic, steps = distance.observe(fit)
        side = distance.alternative
        return cls(
            name=distance.name,
            symbol=distance.symbol,
            statistic=statistic,
            fit=fit,
            alternative=side or "two-sided",
            location=steps.widest_gap(side)[0] if side else None,
            _distance=distance,
            _table=partial(_gap_table, steps)
            if side
            else partial(_stretch_table, steps, distance.statistic(steps.apart())),
        )

    def _known(self, pvalue: float, critical: Any, notes: Iterable[str]) -> DistanceTest:
        """The same, with a p-value from the statistic's exact or limiting distribution."""
        pvalue, notes = float(np.clip(pvalue, 0, 1)), tuple(notes)
        return replace(
            self, method="known", pvalue=pvalue, notes=notes, _distance=None, _critical=critical
        )

    def _simulated(
        self, method: str, null: Array, drawn: int, notes: Iterable[str]
    ) -> DistanceTest:
        """The same, with a p-value from the statistics of the usable resamples."""
        pvalue, error = monte_carlo_pvalue(self.statistic, null)
        return replace(
            self,
            method=method,
            pvalue=pvalue,
            null_distribution=null,
            resamples=drawn,
            failed=drawn - len(null),
            monte_carlo_error=error,
            notes=(*notes, *floor_note(pvalue, len(null))),
            _distance=None,
            _critical=partial(simulated_critical_value, null),
        )

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_distance": None}  # a local function cannot be pickled

    @cached_property
    def table(self) -> Table:
        """The working: the calculation of the statistic, one distinct value a row."""
        return self._table()

    def critical_value(self, alpha: float = 0.05) -> float:
        """The value of `statistic` above which the test rejects at level ``alpha``."""
        check_probability("alpha", alpha, 0.05)
        return float(self._critical(alpha)) if self._critical else np.nan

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
        if self.method == "none":
            return "No p-value was asked for."
        if self.pvalue <= 0.05:
            verdict = f"{claim} is rejected at the 5% level."
        else:
            verdict = f"{claim} is not rejected at the 5% level, which does not prove it true."
        if abs(self.pvalue - 0.05) < 2 * self.monte_carlo_error:
            verdict += " The p-value is within simulation error of 0.05: use more resamples."
        return verdict


def _gap_table(steps: Steps) -> Table:
    first, last = steps.distinct()
    if steps.levels[0, 0] > 0:  # a detection limit
        first, last = np.append(1, first), np.append(0, last)
    if steps.levels[0, -1] < 1:  # a censored end
        first, last = np.append(first, steps.n + 1), np.append(last, steps.n)
    model, before, after = steps.cdf[0, first], steps.levels[0, first - 1], steps.levels[0, last]
    return Table.from_columns(
        {
            "x": steps.knots[0, first],
            "F*(x)": model,
            "Fn(x)": after,
            "Fn(x-)": before,
            "D+": np.maximum(after - model, 0),
            "D-": np.maximum(model - before, 0),
        }
    )


def _stretch_table(steps: Steps, parts: Array) -> Table:
    """The working of an integral: one row for each stretch between distinct values."""
    distinct = np.flatnonzero(np.diff(steps.cdf[0]) > 0)
    starts = distinct if np.ndim(steps.rises) else np.append(0, steps.distinct()[1])
    ends = np.append(starts[1:], len(parts))
    return Table.from_columns(
        {
            "from": steps.knots[0, starts],
            "to": steps.knots[0, ends],
            "Fn": steps.levels[0, starts],
            "F*(from)": steps.cdf[0, starts],
            "F*(to)": steps.cdf[0, ends],
            "contribution": np.add.reduceat(parts, starts),
        }
    )


def two_sample_table(x: Array, y: Array) -> Table:
    """The two empirical distribution functions at each distinct value that was seen."""
    points = np.setdiff1d(np.concatenate([x, y]), np.inf)
    f, g = (np.searchsorted(np.sort(v), points, side="right") / len(v) for v in (x, y))
    return Table.from_columns({"x": points, "first": f, "second": g, "difference": f - g})

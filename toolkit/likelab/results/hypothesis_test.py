"""What the results of all tests share: a p-value, and the account of its simulation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from likelab._engine.resampling.bootstrap import monte_carlo_pvalue
from likelab.arrays import Array
from likelab.display import Result


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class HypothesisTest(Result):
    """A statistic and its p-value."""

    statistic: float
    pvalue: float = np.nan
    #: The method that gave the p-value. It is never "auto".
    method: str = "none"
    #: If the p-value was simulated, the one that the textbook's formula gives, if that applies.
    textbook_pvalue: float | None = None
    #: If the p-value was simulated, the statistic of each resample that could be used.
    null_distribution: Array | None = None
    #: How many resamples were drawn.
    resamples: int = 0
    #: The standard error that simulation adds to the p-value.
    monte_carlo_error: float | None = None
    #: How the p-value was found, and reasons to read it with care.
    notes: tuple[str, ...] = ()

    @property
    def failed(self) -> int:
        """How many resamples could not be refitted, and were left out."""
        return 0 if self.null_distribution is None else self.resamples - len(self.null_distribution)

    def _simulated(
        self,
        method: str,
        null: Array,
        resamples: int,
        notes: Iterable[str] = (),
        pvalue_and_error: tuple[float, float] | None = None,
    ) -> Self:
        """The same test with a simulated p-value, by default from the upper tail of ``null``."""
        pvalue, error = pvalue_and_error or monte_carlo_pvalue(self.statistic, null)
        null.setflags(write=False)
        test = replace(
            self,
            method=method,
            pvalue=pvalue,
            textbook_pvalue=None if np.isnan(self.pvalue) else self.pvalue,
            null_distribution=null,
            resamples=int(resamples),
            monte_carlo_error=error,
        )
        return replace(test, notes=(*notes, *test._simulation_notes()))

    def _simulation_notes(self) -> Iterator[str]:
        error = self.monte_carlo_error or 0.0
        if self.failed:
            yield (
                f"{self.failed} of {self.resamples} resamples could not be refitted and were left "
                "out."
            )
        # With b resamples as extreme as the data, p is about sqrt(b + 1) times its error.
        if self.pvalue < min(1.2 * error, 0.5):
            yield "No resample was as extreme as the data, so the p-value may be far smaller."
        if abs(self.pvalue - 0.05) < 2 * error:
            yield "The p-value is within simulation error of 0.05: use more resamples."

    def _pvalue_columns(self) -> dict[str, Any]:
        """The p-value for a table, with its error and the textbook's value if it has them."""
        columns = {"p-value": float(f"{self.pvalue:.4g}")}
        if self.monte_carlo_error is not None:
            columns["Monte Carlo error"] = float(f"{self.monte_carlo_error:.2g}")
        if self.textbook_pvalue is not None:
            columns["textbook p-value"] = float(f"{self.textbook_pvalue:.4g}")
        return columns

    def _pvalue_sentence(self, symbol: str, df: object) -> str:
        """The same in words, for a statistic whose textbook distribution is chi-square."""
        start = f"{symbol} = {self.statistic:.4f}"
        freedom = f"{df} {'degree' if df == 1 else 'degrees'} of freedom"
        if self.null_distribution is None:
            return f"{start} on {freedom}, p = {self.pvalue:.4g}."
        return (
            f"{start}, p = {self.pvalue:.4g} from {len(self.null_distribution)} resamples (Monte "
            f"Carlo error {self.monte_carlo_error:.2g}). The textbook p-value, on {freedom}, is "
            f"{self.textbook_pvalue:.4g}."
        )

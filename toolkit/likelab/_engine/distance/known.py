"""P-values for a model whose parameters were known before the data were seen."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import special

from likelab._engine.distance.pvalues import Distance
from likelab._engine.resampling.design import Rows
from likelab._engine.rounding import tied_units
from likelab.errors import DataError
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

#: P(statistic >= value) for a sample of n, called as ``tail(value, n)``.
Tail = Callable[[float, int], float]


def known_test(fit: Fit, distance: Distance, tail: Tail, *notes: str) -> DistanceTest:
    """Refer the statistic to its distribution for n independent uniform values."""
    statistic, sample = distance.observe(fit), fit.sample
    censored = sample.censored & (sample.counts > 0)
    last = sample.lower[sample.counts > 0].max()
    if not Rows.of(fit).share_a_window or (sample.lower[censored] < last).any():
        raise DataError(
            "The tables for known parameters do not hold under random censoring or truncation "
            "that differs between units: the Kaplan-Meier estimate varies more than they allow, "
            "so a true model would be rejected too often. Use method='bootstrap'."
        )
    return distance.result(
        fit,
        pvalue=float(np.clip(tail(statistic, fit.n), 0, 1)),
        method="known",
        notes=(*_cautions(fit), *notes),
        _critical=partial(invert_tail, tail, fit.n),
    )


def _cautions(fit: Fit) -> Iterator[str]:
    if fit.free:
        yield (
            f"This p-value treats {' and '.join(fit.free)} as known. Estimation from the same "
            "data makes the test conservative: the p-value is too large, and a wrong model is "
            "rejected too seldom. Use method='bootstrap'."
        )
    if not fit.sample.exact.all():
        yield (
            "Censoring shortens the range compared, but the p-value is for a complete sample, "
            "which makes it too large. method='bootstrap' allows for the censoring."
        )
    yield from rounding_caution(fit)


def rounding_caution(fit: Fit) -> Iterator[str]:
    """Tables are for continuous data. Say so if these have ties."""
    if ties := tied_units(fit.sample):
        yield (
            f"The tables assume no ties, and these data have {ties}. Coarse rounding makes the "
            "p-value too small; method='bootstrap' allows for it."
        )


def invert_tail(tail: Tail, n: int, alpha: float) -> float:
    """The value at which ``tail`` falls to ``alpha``."""
    from scipy.optimize import brentq

    high = 1 / np.sqrt(n)
    while tail(high, n) > alpha:
        high *= 2
    return float(brentq(lambda value: tail(value, n) - alpha, 0, high, xtol=1e-10))


def far_tail(tail: Callable[[float], float], value: float, start: float, weight: float) -> float:
    """``tail(value)``, continued beyond ``start`` where its approximation loses accuracy.

    A quadratic distance tends to a weighted sum of independent chi-square variables, and far out
    its tail falls as that of the term with the largest ``weight``.
    """
    if value <= start:
        return tail(value)
    return tail(start) * special.chdtrc(1, value / weight) / special.chdtrc(1, start / weight)

"""A distance between F_n and F*, with the table that shows how it was calculated."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from likelab._inference.distance.steps import Steps, imputed_steps, steps_of
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.display import Table
from likelab.errors import DataError
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit


class Distance(NamedTuple):
    """One way to measure how far F_n lies from F*."""

    name: str
    symbol: str
    #: One value for each sample of a batch.
    formula: Callable[[Steps], Array]
    #: ``tail(value, n)`` is P(distance >= value) for a sample of n from a known distribution.
    tail: Callable[[float, int], float]
    #: For the widest gap, the side on which it is sought. None for an integral.
    alternative: str | None = None
    #: Whether F_n is that of `imputed_steps`.
    imputes: bool = False

    def statistic(self, steps: Steps) -> Array:
        """The formula, which may meet 0 times infinity at an end of the range."""
        with np.errstate(invalid="ignore"):
            return self.formula(steps)

    def steps(self, batch: Batch, fit: Fit, arguments: Sequence[Numbers]) -> Steps:
        """Each sample of a batch beside the family of ``fit`` at ``arguments``."""
        return (imputed_steps if self.imputes else steps_of)(batch, fit, arguments)

    def test(self, fit: Fit, steps: Steps) -> DistanceTest:
        """The statistic of the fitted sample's ``steps`` and its working, with no p-value yet."""
        side = self.alternative
        if not np.isfinite(value := float(self.statistic(steps)[0])):
            raise _infinite(self, fit, steps)
        table = partial(_gap_table, steps)
        if not side:
            table = partial(_stretch_table, steps, self.statistic(steps.apart()))
        return DistanceTest(
            name=self.name,
            symbol=self.symbol,
            statistic=value,
            fit=fit,
            alternative=side or "two-sided",
            location=steps.widest_gap(side)[0] if side else None,
            _distance=self,
            _table=table,
        )


def _infinite(distance: Distance, fit: Fit, steps: Steps) -> DataError:
    jumps = np.diff(steps.levels[0]) > 0
    at_an_end = jumps & np.isinf(steps.log_cdf + steps.log_sf)[0, 1:-1]
    points = steps.knots[0, 1:-1][at_an_end]
    if len(points) == 0:
        return DataError(
            f"The {distance.name} statistic is infinite: the {fit.label} model leaves no "
            "probability beyond a censored value.",
            "Use ks_test or cvm_test.",
        )
    count = np.count_nonzero(points == points[0])
    values = f"{count} values sit" if count > 1 else "a value sits"
    place = "the truncation point" if points[0] in fit.sample.window else "the end of the model"
    return DataError(
        f"The {distance.name} statistic is infinite: {values} on {place}, {points[0]:g}, where the "
        "weight 1 / (F* (1 - F*)) has no bound.",
        "Use ks_test or cvm_test, which give the ends no extra weight.",
    )


def _gap_table(steps: Steps) -> Table:
    """The working of a widest gap: one row for each distinct value."""
    first, last = steps.distinct()
    if steps.levels[0, 0] > 0:  # a detection limit
        first, last = np.append(1, first), np.append(0, last)
    if steps.levels[0, -1] < 1:  # a censored end
        first, last = np.append(first, steps.n + 1), np.append(last, steps.n)
    model, before, after = steps.cdf[0, first], steps.levels[0, first - 1], steps.levels[0, last]
    gaps = np.maximum([after - model, model - before], 0)
    rows = zip(steps.knots[0, first], model, after, before, *gaps, strict=True)
    return Table(("x", "F*(x)", "Fn(x)", "Fn(x-)", "D+", "D-"), rows)


def _stretch_table(steps: Steps, parts: Array) -> Table:
    """The working of an integral: one row for each stretch between distinct values."""
    x, F_n, z = steps.knots[0], steps.levels[0], steps.cdf[0]
    is_imputed = np.ndim(steps.rises) > 0
    first = np.flatnonzero(np.diff(z) > 0) if is_imputed else np.append(0, steps.distinct()[1])
    last, contributions = np.append(first[1:], len(parts)), np.add.reduceat(parts, first)
    rows = zip(x[first], x[last], F_n[first], z[first], z[last], contributions, strict=True)
    return Table(("from", "to", "Fn", "F*(from)", "F*(to)", "contribution"), rows)

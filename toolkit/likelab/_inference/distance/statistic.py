"""A distance between F_n and F*, applied to a fitted sample and to its refitted resamples."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from likelab._inference.distance.steps import (
    Steps,
    imputed_steps,
    observed_steps,
    steps_of,
    units_of,
)
from likelab._inference.distance.working import gap_table, stretch_table
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import DataError, FitError
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

_TRIES_FOR_A_CORNER = 2
_LEAST_FOR_A_TREND = 20


class Distance(NamedTuple):
    """One way to measure how far F_n lies from F*."""

    name: str
    symbol: str
    #: One value for each sample of a batch.
    formula: Callable[[Steps], Array]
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

    def observe(self, fit: Fit) -> tuple[float, Steps]:
        """The fitted sample's statistic and steps, or a DataError that says why it has none."""
        steps = (
            self.steps(units_of(fit), fit, fit.arguments) if self.imputes else observed_steps(fit)
        )
        value = float(self.statistic(steps)[0])
        if not np.isfinite(value):
            raise _infinite(self, fit, steps)
        return value, steps

    def test(self, fit: Fit) -> DistanceTest:
        """The statistic and its working, as yet without a p-value."""
        (value, steps), side = self.observe(fit), self.alternative
        table = partial(gap_table, steps)
        if not side:
            table = partial(stretch_table, steps, self.statistic(steps.apart()))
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


def refitted(fit: Fit, batch: Batch, fit_singly: Callable[..., Fit]) -> tuple[Batch, list[Array]]:
    """The resamples that have an estimate, as the real sample had, and their parameters."""
    estimates = np.tile(fit.arguments, (batch.size, 1))
    if fit.free:
        refits = fit.refit(batch)
        estimates = np.where(refits.converged[:, np.newaxis], refits.estimates, np.nan)
    # Newton's method stalls at a corner, such as the Laplace family's, which a search can find.
    stalled, found = np.flatnonzero(np.isnan(estimates[:, 0]) & (not fit.family.regular)), False
    for tried, index in enumerate(stalled):
        if tried == _TRIES_FOR_A_CORNER and not found:
            break  # these are runaways, and each is slow to confirm
        columns = (column[0] for column in batch.take(slice(index, index + 1))[:5])
        with suppress(FitError, DataError):
            sample = Sample.intervals(*columns)
            estimates[index], found = fit_singly(sample, fit.family, fit.fixed).arguments, True
    usable = ~np.isnan(estimates).any(axis=1)
    kept = batch if usable.all() else batch.take(np.flatnonzero(usable))
    return kept, list(estimates[usable].T[:, :, np.newaxis])


def truncation_shift(fit: Fit, estimates: list[Array]) -> Array:
    """How much more probability each refit leaves below the units' own right truncation points."""
    limits = fit.sample.right_truncation
    if (limits == limits[0]).all():
        return np.zeros(len(estimates[0]))
    shifts = fit.family.cdf(limits, *estimates) - fit.cdf(limits)
    return np.average(shifts, axis=1, weights=fit.sample.counts)


def at_the_estimate(null: Array, shifts: Array) -> Array:
    """The resamples' distances, with their trend in `truncation_shift` taken out.

    The more a fit supposes hidden, the larger its distance. Without this, resamples that suppose
    more than the data's fit does would lengthen the tail, and the test would reject too seldom.
    """
    usable = (null > 0) & (null < np.inf)
    if usable.sum() < _LEAST_FOR_A_TREND or np.ptp(shifts[usable]) < 1e-9:
        return null
    slope = np.polyfit(shifts[usable], np.log(null[usable]), 1)[0]
    return null * np.exp(-slope * shifts)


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

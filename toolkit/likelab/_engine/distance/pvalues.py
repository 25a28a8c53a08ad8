"""What the tests built on a distance between F_n and F* share, above all the bootstrap."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.distance.steps import Steps, observed_steps, steps_of
from likelab._engine.resampling.bootstrap import floor_note, monte_carlo_pvalue, resample_batches
from likelab._engine.resampling.design import Rows, design_of
from likelab._engine.rounding import tied_units
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.display import Table
from likelab.errors import DataError, FitError
from likelab.methods.maximum_likelihood import fit as fit_sample
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

METHODS = ("bootstrap", "known", "stephens")
# With fewer usable resamples than this share, they no longer stand for the fitted model.
_LEAST_USABLE = 0.1
_TRIES_FOR_A_CORNER = 2


class Distance(NamedTuple):
    """One way to measure how far F_n lies from F*."""

    name: str
    symbol: str
    #: One value for each sample of a batch.
    statistic: Callable[[Steps], Array]
    table: Callable[[Steps], Table]
    alternative: str = "two-sided"
    location: Callable[[Steps], float] | None = None

    def observe(self, fit: Fit, steps: Steps | None = None) -> float:
        """The statistic of the fitted sample, or a DataError that says why it has none."""
        steps = steps or observed_steps(fit)
        value = float(self.statistic(steps)[0])
        if not np.isfinite(value):
            raise _infinite(self, fit, steps)
        return value

    def result(self, fit: Fit, steps: Steps | None = None, **fields: Any) -> DistanceTest:
        """The result for ``fit``, given the fields that depend on the method."""
        steps = steps or observed_steps(fit)
        return DistanceTest(
            name=self.name,
            symbol=self.symbol,
            statistic=float(self.statistic(steps)[0]),
            fit=fit,
            alternative=self.alternative,
            location=None if self.location is None else self.location(steps),
            _table=partial(self.table, steps),
            **fields,
        )


def stretch_table(parts: Callable[[Steps], Array], steps: Steps) -> Table:
    """The working of an integral: one row for each stretch between distinct exact values."""
    starts = np.append(0, steps.distinct()[1])
    ends = np.append(starts[1:], steps.n + 1)
    return Table.from_columns(
        {
            "from": steps.knots[0, starts],
            "to": steps.knots[0, ends],
            "Fn": steps.levels[0, starts],
            "F*(from)": steps.cdf[0, starts],
            "F*(to)": steps.cdf[0, ends],
            "contribution": np.add.reduceat(parts(steps)[0], starts),
        }
    )


def check_method(method: Any) -> None:
    """Refuse an unknown method."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method is 'bootstrap', 'known' or 'stephens'. Got {method!r}.")


def bootstrap_tests(
    fit: Fit,
    distances: Sequence[Distance],
    resamples: int = 9999,
    seed: Any = None,
    resolution: float | None = None,
) -> list[DistanceTest]:
    """The parametric bootstrap test for each distance, all from one set of refitted resamples."""
    data = observed_steps(fit)
    observed = [distance.observe(fit, data) for distance in distances]
    simulated: list[list[Array]] = [[] for _ in distances]
    ties, has_ties = [], tied_units(fit.sample) > 0
    for steps in _resampled_steps(fit, resamples, seed, resolution):
        for distance, values in zip(distances, simulated, strict=True):
            values.append(distance.statistic(steps))
        if has_ties:
            ties.append(_ties(steps))
    usable = sum(map(len, simulated[0]))
    if usable < _LEAST_USABLE * resamples:
        raise FitError(
            f"Only {usable} of {resamples} resamples had a maximum likelihood estimate, too few "
            f"for a p-value. The data barely determine the {fit.label} model: fix a parameter, "
            "or try a family with fewer."
        )
    notes = (
        *_bootstrap_notes(fit, resamples, usable, resolution),
        *_truncation_notes(fit, data),
        *_tie_notes(fit, ties),
    )
    results = []
    for distance, value, values in zip(distances, observed, simulated, strict=True):
        null = np.concatenate(values)
        pvalue, error = monte_carlo_pvalue(value, null)
        results.append(
            distance.result(
                fit,
                data,
                pvalue=pvalue,
                method="bootstrap",
                null_distribution=null,
                resamples=resamples,
                failed=resamples - usable,
                monte_carlo_error=error,
                notes=(*notes, *floor_note(pvalue, usable)),
                _critical=partial(simulated_critical_value, null),
            )
        )
    return results


def _resampled_steps(fit: Fit, total: int, seed: Any, resolution: float | None) -> Iterator[Steps]:
    """Draw, refit, and set each resample beside its own refitted model."""
    for batch in resample_batches(fit, total, seed, resolution=resolution):
        estimates = _refit(fit, batch)
        # The real sample had an estimate, so it is compared with the resamples that have one.
        usable = ~np.isnan(estimates).any(axis=1)
        if usable.any():
            kept = batch if usable.all() else batch.take(np.flatnonzero(usable))
            yield steps_of(kept, fit, list(estimates[usable].T[:, :, np.newaxis]))


def _refit(fit: Fit, batch: Batch) -> Array:
    """The estimates of each resample, NaN where it has none."""
    if not fit.free:
        return np.tile(fit.arguments, (batch.size, 1))
    refits = fit.refit(batch)
    estimates = np.where(refits.converged[:, np.newaxis], refits.estimates, np.nan)
    if not fit.family.regular:
        _find_corners(fit, batch, estimates)
    return estimates


def _find_corners(fit: Fit, batch: Batch, estimates: Array) -> None:
    """Fit singly where Newton's method stalled, as it does at the Laplace family's corners."""
    found = 0
    for tried, index in enumerate(np.flatnonzero(np.isnan(estimates[:, 0]))):
        if tried == _TRIES_FOR_A_CORNER and not found:
            return  # these are runaways, and each is slow to confirm
        columns = (column[0] for column in batch.take(slice(index, index + 1))[:5])
        with suppress(FitError, DataError):
            estimates[index] = fit_sample(
                Sample.intervals(*columns), fit.family, fit.fixed
            ).arguments
            found += 1


def simulated_critical_value(simulated: Array, alpha: float) -> float:
    """The value above which a Monte Carlo p-value is at most ``alpha``."""
    beyond = int(alpha * (len(simulated) + 1) + 1e-9)
    return float(np.sort(simulated)[-beyond]) if beyond else np.inf


def _bootstrap_notes(
    fit: Fit, resamples: int, usable: int, resolution: float | None
) -> Iterator[str]:
    design = str(design_of(fit, resolution))
    note = f"{resamples} samples were drawn from the model{' and refitted' * bool(fit.free)}."
    yield f"{note} They repeat the design: {design}." if design else note
    if usable < resamples:
        yield (
            f"{resamples - usable} of them had no finite maximum and were left out, since the "
            "data had one."
        )


def _truncation_notes(fit: Fit, steps: Steps) -> Iterator[str]:
    rows, knots, levels = Rows.of(fit), steps.knots[0], steps.levels[0]
    if rows.share_a_window:
        return
    left, right = steps.window
    trimmed = left > max(rows.left.min(), fit.family.lower_limit), right < rows.right.max()
    if any(trimmed):
        yield (
            f"F_n and F* are both conditional on a value {'above' if trimmed[0] else 'below'} "
            f"{left if trimmed[0] else right:g}. Beyond that point under a tenth of the units "
            "could be seen, too few to estimate F."
        )
    inside = (knots[0] < knots[1:-1]) & (knots[1:-1] < knots[-1])
    runs_backwards = rows.right.min() < rows.right.max()
    if (levels[1:] == 0 if runs_backwards else levels[:-1] == 1)[inside].any():
        yield (
            "So few units are in view at once that F_n uses up all its probability before the "
            "data end. The p-value is valid, but the test can detect little."
        )


def _ties(steps: Steps) -> Array:
    """How many exact values in each sample repeat an earlier one."""
    jumps = np.diff(steps.levels, axis=1) > 0
    repeats = steps.knots[:, 2:-1] == steps.knots[:, 1:-2]
    return np.count_nonzero(repeats & jumps[:, 1:] & jumps[:, :-1], axis=1)


def _tie_notes(fit: Fit, simulated: list[Array]) -> Iterator[str]:
    ties = tied_units(fit.sample)
    if ties > 1 and ties > 2 * np.concatenate(simulated).max():
        yield (
            f"{ties} values repeat an earlier one, far more than in any resample. Such ties count "
            "against a continuous model. If they come from rounding, give its step as "
            "resolution, or group the data and use chi_square_test."
        )


def _infinite(distance: Distance, fit: Fit, steps: Steps) -> DataError:
    jumps = np.diff(steps.levels[0]) > 0
    at_an_end = jumps & np.isinf(steps.log_cdf + steps.log_sf)[0, 1:-1]
    points = steps.knots[0, 1:-1][at_an_end]
    if len(points) == 0:
        return DataError(
            f"The {distance.name} statistic is infinite: the {fit.label} model leaves no "
            "probability beyond a censored value. Use ks_test or cvm_test."
        )
    count = np.count_nonzero(points == points[0])
    values = f"{count} values sit" if count > 1 else "a value sits"
    place = "the truncation point" if points[0] in fit.sample.window else "the end of the model"
    return DataError(
        f"The {distance.name} statistic is infinite: {values} on {place}, {points[0]:g}, where "
        "the weight 1 / (F* (1 - F*)) has no bound. Use ks_test or cvm_test, which give the ends "
        "no extra weight."
    )

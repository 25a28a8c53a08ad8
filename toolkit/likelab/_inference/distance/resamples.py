"""The resamples of a distance test: their refits, and what the test says about them."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from likelab._engine.resampling.design import Rows, design_of
from likelab._engine.rounding import tied_units
from likelab._inference.distance.steps import Steps
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import DataError, FitError
from likelab.results.fit import Fit

_TRIES_FOR_A_CORNER = 2
_LEAST_FOR_A_TREND = 20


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


def detrended(null: Array, shifts: Array) -> Array:
    """The resamples' distances, with their trend in `truncation_shift` taken out.

    The more a fit supposes hidden, the larger its distance. Without this, resamples that suppose
    more than the data's fit does would lengthen the tail, and the test would reject too seldom.
    """
    usable = (null > 0) & (null < np.inf)
    if usable.sum() < _LEAST_FOR_A_TREND or np.ptp(shifts[usable]) < 1e-9:
        return null
    slope = np.polyfit(shifts[usable], np.log(null[usable]), 1)[0]
    return null * np.exp(-slope * shifts)


def notes_on(
    fit: Fit, steps: Steps, ties: Array, resamples: int, resolution: float | None
) -> Iterator[str]:
    """``ties`` holds the number of tied values in each usable resample."""
    design = str(design_of(fit, resolution))
    note = f"{resamples} samples were drawn from the model{' and refitted' if fit.free else ''}."
    yield f"{note} They repeat the design: {design}." if design else note
    if np.ndim(steps.rises):
        yield "In F_n, each unit is spread over its interval as the fitted model expects."
        return
    yield from _truncation_notes(fit, steps)
    if (end := steps.knots[0, -1]) < min(fit.sample.lower.max(), steps.window[1]):
        yield (
            f"The comparison ends at {end:g}. Beyond that point censoring leaves under a tenth of "
            "the units in view, too few to estimate F."
        )
    if (tied := tied_units(fit.sample)) > max(1, 2 * ties.max()):
        yield (
            f"{tied} values repeat an earlier one, far more than in any resample. Such ties count "
            "against a continuous model. If they come from rounding, give its step as "
            "resolution, or group the data and use chi_square_test."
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

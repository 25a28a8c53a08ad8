"""The empirical distribution beside the model, for every sample of a batch at once.

F_n is a step function. All three distances need only its levels, and the model's F* at its jumps.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from likelab._engine.likelihood import half_open_bounds
from likelab._engine.resampling.design import Rows, row_of_each_unit
from likelab._inference.fits import require_fits
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.errors import DataError
from likelab.results.fit import Fit

_SHARE_IN_VIEW = 0.1
# An interval less probable than this counts as an exact value.
_NARROWEST = 1e-7
# A probability this close to 1 has too few digits left to give its complement.
_LOST_DIGITS = 1e-13


@dataclass(frozen=True, eq=False)
class Steps:
    """On the stretch from knot j to knot j + 1, F_n equals ``levels[:, j]``.

    There is a knot for each of the n units, in order, and one at each end of the range compared:
    t and u, in the lectures' notation.
    """

    knots: Array
    levels: Array
    #: log F* and log(1 - F*) at the knots, each accurate far into its own tail.
    log_cdf: Array
    log_sf: Array
    #: F_n and F* are both conditional on a value between these.
    window: tuple[float, float]
    #: The number of units in each sample.
    n: int
    #: How far F_n climbs along each stretch. It does only inside the interval of some unit.
    rises: Numbers = 0.0

    @cached_property
    def cdf(self) -> Array:
        """F* at the knots."""
        return np.exp(self.log_cdf)

    def distinct(self) -> tuple[Array, Array]:
        """For a lone sample, the first and last knot of each distinct value where F_n jumps."""
        jumps = np.flatnonzero(np.diff(self.levels[0]) > 0) + 1
        values = self.knots[0, jumps]
        ends = np.diff(values, append=np.inf) > 0
        return jumps[np.diff(values, prepend=-np.inf) > 0], jumps[ends]

    def ties(self) -> Array:
        """How many exact values in each sample repeat an earlier one."""
        jumps = np.diff(self.levels, axis=1) > 0
        repeats = self.knots[:, 2:-1] == self.knots[:, 1:-2]
        return np.count_nonzero(repeats & jumps[:, 1:] & jumps[:, :-1], axis=1)

    def apart(self) -> Steps:
        """A lone sample's stretches as if each were a sample, to find what each contributes."""
        knots, log_cdf, log_sf = (
            np.column_stack([line[0, :-1], line[0, 1:]])
            for line in (self.knots, self.log_cdf, self.log_sf)
        )
        levels, rises = self.levels.T, np.transpose(self.rises)
        return replace(
            self, knots=knots, levels=levels, log_cdf=log_cdf, log_sf=log_sf, rises=rises
        )

    def widest_gap(self, alternative: str) -> tuple[float, float, float]:
        """Where a lone sample's gap is widest, with F_n and F* there."""
        levels, cdf = self.levels[0], self.cdf[0]
        gaps = np.column_stack([levels - cdf[:-1], cdf[1:] - levels])
        gaps[:, [alternative == "less", alternative == "greater"]] = -np.inf
        stretch, end = divmod(int(gaps.argmax()), 2)
        knot = stretch + end
        return float(self.knots[0, knot]), float(levels[stretch]), float(cdf[knot])


def observed_steps(fit: Fit, imputed: bool = False) -> Steps:
    """The steps of the fitted sample, or a DataError if it has no F_n to compare with F*."""
    if not imputed:
        _refuse_unsuitable(fit)
    unit, rows = row_of_each_unit(fit.sample), Batch.from_sample(fit.sample)
    units = Batch(*(column[:, unit] for column in rows))._replace(counts=np.ones((1, len(unit))))
    return (imputed_steps if imputed else steps_of)(units, fit, fit.arguments)


def steps_of(batch: Batch, fit: Fit, arguments: Sequence[Numbers]) -> Steps:
    """The steps of a batch with one unit a row, against the family of ``fit`` at ``arguments``."""
    entries = np.maximum(batch.left_truncation[0], fit.family.lower_limit)
    exits = batch.right_truncation[0]
    left, right = _start(entries), -_start(-exits)
    knots = np.empty((batch.size, batch.lower.shape[1] + 2))
    knots[:, 0], knots[:, -1] = left, right
    if (exits != right).any():
        # Right truncation is delayed entry with time reversed.
        times, survival = _product_limit(-batch.lower, np.zeros((1, 1), dtype=bool), -exits)
        knots[:, 1:-1], levels = -times[:, ::-1], survival[:, ::-1]
    elif (batch.lower == batch.upper).all() and (entries == left).all():
        knots[:, 1:-1] = np.sort(batch.lower, axis=1)
        levels = np.linspace(0, 1, knots.shape[1] - 1)[np.newaxis]
    else:
        levels = _censored_levels(batch, entries, knots)
    with np.errstate(all="ignore"):
        logs = _corrected_logs(fit, knots, left, right, arguments)
    return Steps(knots, levels, *logs, (left, right), batch.lower.shape[1])


def imputed_steps(batch: Batch, fit: Fit, arguments: Sequence[Numbers]) -> Steps:
    """The F_n that the model expects, given that each unit lies in its interval.

    On the scale z = F*(x), a unit's 1 / n is spread evenly over its interval, so F_n is made of
    straight lines. This is one step of Turnbull's self-consistency algorithm, from the model.
    """
    lower, upper, left, right = half_open_bounds(batch, fit.family)
    x = np.concatenate(np.broadcast_arrays(lower, upper), axis=1)
    n = lower.shape[1]
    left, right = (np.tile(e, 2) if (e != e[0, 0]).any() else e[:, :1] for e in (left, right))
    with np.errstate(all="ignore"):
        z = np.where(x > left, np.exp(_corrected_logs(fit, x, left, right, arguments)[0]), 0)
        widths = z[:, n:] - z[:, :n]
        slopes = np.where(widths > _NARROWEST, 1 / (n * widths), 0)
        order = np.argsort(z, axis=1) + 2 * n * np.arange(len(z))[:, np.newaxis]

        def at_knots(values: Array, first: float, last: float) -> Array:
            ordered = np.empty((len(order), 2 * n + 2))
            ordered[:, 0], ordered[:, 1:-1], ordered[:, -1] = first, values.take(order), last
            return ordered

        z, window = at_knots(z, 0, 1), (max(left.min(), fit.family.lower_limit), right.max())
        rises = at_knots(np.hstack([slopes, -slopes]), 0, 0).cumsum(axis=1)[:, :-1] * np.diff(z)
        jumps = at_knots(np.hstack([0 * slopes, (slopes == 0) / n]), 0, 0)[:, :-1]
        levels = (jumps + rises).cumsum(axis=1) - rises
        knots = at_knots(np.broadcast_to(x, order.shape), *window).clip(*window)
        return Steps(knots, levels, np.log(z), np.log1p(-z), window, n, rises)


def needs_imputing(fit: Fit) -> bool:
    """Whether some continuous values are known only by intervals, and these are not classes."""
    require_fits(fit)
    if fit.family.discrete or not fit.sample.has_intervals:
        return False
    rows, sample = Rows.of(fit), fit.sample
    if not rows.share_a_window:
        return True
    if not sample.exact.any():
        return not rows.are_classes
    # "At most c" needs no imputing, for one detection limit c below all the other values.
    bounded = ~(sample.exact | sample.censored)
    limits = sample.upper[bounded]
    is_one_limit = np.ptp(limits) == 0 and (rows.lower[bounded] == rows.left[0]).all()
    return not (is_one_limit and sample.lower[~bounded].min() >= limits[0])


def _start(entries: Array) -> float:
    """Where the comparison begins: once a tenth of the units have come into view.

    Earlier, one failure among the few at risk moves F_n so far that it would drown any misfit.
    """
    rank = int(_SHARE_IN_VIEW * (len(entries) - 1))
    return float(np.partition(entries, rank)[rank])


def _censored_levels(batch: Batch, entries: Array, knots: Array) -> Array:
    """The Kaplan-Meier levels. Fills in the knots, and draws in the ends that censoring hides."""
    censored = batch.upper == np.inf
    times = np.where(censored, np.maximum(batch.lower, entries), batch.upper)
    knots[:, 1:-1], survival = _product_limit(times, censored, entries)
    knots[:, -1] = np.where(survival[:, -1] > 0, knots[:, -2], knots[:, -1])
    levels = 1 - survival
    too_small = np.count_nonzero(~censored & (batch.lower < batch.upper), axis=1, keepdims=True)
    if too_small.any():
        # Below a detection limit F_n is unknown, so the comparison starts at the limit.
        knots[:, 0] = np.where(too_small[:, 0], knots[:, 1], knots[:, 0])
        levels = np.maximum(levels, np.take_along_axis(levels, too_small, axis=1))
    return levels


def _product_limit(times: Array, censored: Array, entries: Array) -> tuple[Array, Array]:
    """The times in order, and the Kaplan-Meier S before the first of them and after each.

    Tied failures are taken one after another, which gives the same product. With delayed entry,
    S is conditional on reaching `_start`, and earlier times are moved up to it. Times after
    `_end` are moved down to that.
    """
    # A failure comes just before any censoring or entry at the same time, rounding error aside.
    moments = np.where(censored, times, times - 1e-14 * np.abs(times))
    order = np.argsort(moments, axis=1)
    failed = ~np.take_along_axis(np.broadcast_to(censored, times.shape), order, axis=1)
    ordered, n = np.take_along_axis(times, order, axis=1), times.shape[1]
    entered: Numbers = n
    if (entries != entries[0]).any():
        start = _start(entries)
        if start > entries.min():
            failed = failed & (ordered > start + 1e-14 * abs(start))
        moments = np.take_along_axis(moments, order, axis=1)
        on_entry = ~censored & (times == entries)
        for line in np.flatnonzero(on_entry.any(axis=1)):
            # A unit that failed as it entered was at risk, and so were those that came with it.
            moments[line, np.isin(ordered[line], times[line, on_entry[line]])] = np.nan
        entered = np.searchsorted(
            np.sort(entries), np.where(np.isnan(moments), ordered, moments), side="right"
        )
        ordered = np.maximum(ordered, start)
    at_risk = np.maximum(entered - np.arange(n), 1)
    survival = np.insert(np.cumprod(1 - failed / at_risk, axis=1), 0, 1.0, axis=1)
    if not censored.any():
        return ordered, survival
    end, place = _end(failed, at_risk, survival[:, :-1]), np.arange(n + 1)
    return (
        np.minimum(ordered, np.take_along_axis(ordered, end, axis=1)),
        np.where(place > end, np.take_along_axis(survival, end + 1, axis=1), survival),
    )


def _end(failed: Array, at_risk: Array, survival: Array) -> Array:
    """Each sample's last unit with a tenth of the units in view, or a tenth of the failures left.

    A failure moves F_n by S / r. Later, as before `_start`, one such step would drown any misfit.
    """
    with np.errstate(divide="ignore"):
        in_view = at_risk / survival
    most = np.max(in_view, axis=1, keepdims=True, where=survival > 0, initial=0)
    to_come = np.cumsum(failed[:, ::-1], axis=1)[:, ::-1]
    is_enough = (in_view >= (_SHARE_IN_VIEW - 1e-9) * most) | (
        to_come > _SHARE_IN_VIEW * to_come[:, :1]
    )
    return survival.shape[1] - 1 - is_enough[:, ::-1].argmax(axis=1, keepdims=True)


def _corrected_logs(
    fit: Fit, x: Array, left: Numbers, right: Numbers, arguments: Sequence[Numbers]
) -> tuple[Array, Array]:
    """log F* and log(1 - F*) at x. Where the window has an open end, one gives the other."""
    family, is_inside = fit.family, (np.maximum(left, fit.family.lower_limit) < x) & (x < right)
    if np.all(right == np.inf):
        log_sf = np.minimum(family.logsf(x, *arguments) - family.logsf(left, *arguments), 0)
        if not (is_inside & (log_sf > -_LOST_DIGITS)).any():
            return np.log(-np.expm1(log_sf)), log_sf
    elif np.all(left <= family.lower_limit):
        log_cdf = np.minimum(family.logcdf(x, *arguments) - family.logcdf(right, *arguments), 0)
        if not (is_inside & (log_cdf > -_LOST_DIGITS)).any():
            return log_cdf, np.log(-np.expm1(log_cdf))
    window = family.log_between(left, right, *arguments)
    log_cdf = family.log_between(left, x, *arguments) - window
    log_sf = family.log_between(x, right, *arguments) - window
    return np.minimum(log_cdf, 0), np.minimum(log_sf, 0)


def _refuse_unsuitable(fit: Fit) -> None:
    """Raise DataError unless the sample has an empirical F_n and the model is continuous."""
    require_fits(fit)
    if fit.family.discrete:
        raise DataError(
            f"Distance tests are for continuous models, and the {fit.family} family is for counts.",
            "Use chi_square_test.",
        )
    sample, rows = fit.sample, Rows.of(fit)
    used = sample.counts > 0
    if needs_imputing(fit):
        raise DataError(
            "This test needs individual values, and some of these are only known to lie in an "
            "interval, inside which F_n is unknown.",
            "Use cvm_test, which allows for intervals.",
        )
    if sample.has_intervals and not sample.exact.any():
        raise DataError(
            "Distance tests need individual values, and these data are grouped: F_n is unknown "
            "inside a class.",
            "Use chi_square_test.",
        )
    if not (sample.exact & used).any():
        raise DataError(
            "Every value is censored, so F_n has no step to compare with the model.",
            "Compare the number of survivors with n * fit.sf(u) instead.",
        )
    own_right, own_left = (len(np.unique(end[used])) > 1 for end in (rows.right, rows.left))
    if own_right and (own_left or sample.censored.any()):
        raise DataError(
            "These units have right truncation points of their own, and also censoring or left "
            "truncation points of their own, so no product-limit F_n exists.",
            "Compare models by AIC and with plots.cdf, or test within a window that many units "
            "share.",
        )

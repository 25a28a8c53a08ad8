"""The data against one or more fitted models, corrected for truncation and censoring."""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from likelab.arrays import Array
from likelab.errors import DataError
from likelab.methods.empirical import empirical
from likelab.plots.shared import NOT_POSITIVE, Group, axes_or_new, finish, groups_of, spaced
from likelab.plots.style import GREY, MARKERS, PALE, RED, styled

_MOST_BARS = 40
_MOST_MARKS = 100


class _View:
    """One sample's empirical distribution, and the range over which it says anything."""

    def __init__(self, group: Group, discrete: bool, log_x: bool | None) -> None:
        estimate = empirical(group.sample, discrete=discrete)
        floor = min((fit.family.lower_limit for fit in group.fits), default=-np.inf)
        bounds = np.append(estimate.lower, estimate.upper)
        if not discrete:
            estimate = replace(estimate, lower=np.maximum(estimate.lower, floor))
        bounds = bounds[np.isfinite(bounds)].clip(0 if discrete else floor)
        low, high = bounds.min(), bounds.max()
        if log_x is None:
            median = estimate.upper[np.searchsorted(np.cumsum(estimate.mass), 0.5)]
            log_x = bool(low > 0 and high > 50 * median)
        if log_x and (high <= 0 or low < 0):
            raise DataError(NOT_POSITIVE)
        if log_x:
            low = bounds[bounds > 0].min()
        start = max(group.sample.window[0], 0 if low >= 0 else -np.inf)
        if low - start < 0.25 * (high - start) and (start > 0 or not log_x):
            low = start
        if low == high and not discrete:
            low, high = low - (abs(low) or 1) / 2, high + (abs(high) or 1) / 2
        self.group, self.sample, self.fits = group, group.sample, group.fits
        self.estimate, self.low, self.high, self.log_x = estimate, float(low), float(high), log_x
        self.is_jump = estimate.lower == estimate.upper


def _views(given: Any, log_x: bool | None) -> list[_View]:
    groups = groups_of(given)
    discrete = any(fit.family.discrete for group in groups for fit in group.fits)
    views = [_View(group, discrete, log_x) for group in groups]
    if len({view.log_x for view in views}) > 1:  # they share one axis
        return [_View(group, discrete, False) for group in groups]
    return views


@styled()
def cdf(
    fits: Any, *, survival: bool = False, log_x: bool | None = None, ax: Axes | None = None
) -> Axes:
    """The empirical distribution function against the corrected F* of each fit.

    The data appear as the ECDF, the Kaplan-Meier estimate, the ogive or Turnbull's estimate,
    as `likelab.empirical` chooses.

    Parameters
    ----------
    fits : Fit, list of Fit, data, or a mapping from names to those
        Each sample gets a colour of its own. Data alone are drawn without a model.
    survival : bool
        Draw 1 - F.
    log_x : bool, optional
        Use a logarithmic axis. By default only a very long tail gets one.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.cdf(ll.fit(ll.datasets.load("leukaemia_6mp"), "weibull"), survival=True)
    >>> ax.get_legend_handles_labels()[1]
    ['data (Kaplan-Meier)', 'censored', 'weibull']
    """
    views, ax = _views(fits, log_x), axes_or_new(ax)

    def height(F: Array) -> Array:
        return 1 - F if survival else F

    reached = max(_draw_cdf(ax, view, height) for view in views)
    if views[0].estimate.discrete:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    name = "survival function" if survival else "distribution function"
    if 0 < reached < 0.4:  # heavy censoring would leave the curves flat along one edge
        ax.set_ylim(*np.sort(height(reached * np.array([-0.02, 1.2]))))
        return _finish(ax, views, name, "lower left" if survival else "upper left")
    ax.set_ylim(-0.02, 1.02)
    return _finish(ax, views, name, "upper right" if survival else "lower right")


def _draw_cdf(ax: Axes, view: _View, height: Any) -> float:
    """Draw one sample with its fits, and return the highest F drawn."""
    end = spaced(view.low, view.high, 26, view.log_x)[-2:]
    right = min(end[1] ** 2 / end[0] if view.log_x else 2 * end[1] - end[0], view.sample.window[1])
    _draw_estimate(ax, view, right, height)
    x = spaced(view.low, right, 400, view.log_x)
    if view.estimate.discrete:
        x = np.unique(np.append(np.ceil(x[x <= view.high]), x[[0, -1]]))
    for index, fit in enumerate(view.fits):
        steps = "steps-post" if view.estimate.discrete else "default"
        ax.plot(x, height(fit.corrected_cdf(x)), drawstyle=steps, **view.group.line(index))
    seen = 1 - view.estimate.mass[view.estimate.upper == np.inf].sum()
    return float(max([seen, *(fit.corrected_cdf(right) for fit in view.fits)]))


def _draw_estimate(ax: Axes, view: _View, right: float, height: Any) -> None:
    estimate, sample = view.estimate, view.sample
    after = np.cumsum(estimate.mass)
    x = np.column_stack([estimate.lower, estimate.upper]).ravel()
    F = np.column_stack([after - estimate.mass, after]).ravel()
    if estimate.method == "Turnbull":
        # Any rising curve through one of these boxes fits the data equally well.
        shown = ((estimate.lower >= view.low) & (estimate.upper <= view.high)).repeat(2)
        top = after.repeat(2)[shown]
        ax.fill_between(x[shown], height(F[shown]), height(top), step="post", color=PALE, lw=0)
    if x[0] >= view.low:
        x, F = np.append(view.low, x), np.append(0, F)
    if x[-1] <= view.high:
        x, F = np.append(x, right), np.append(F, 1)
    known = np.isfinite(x) & (x >= view.low)
    marker = "o" if estimate.method == "ogive" and len(x) < _MOST_MARKS else ""
    label, ink = view.group.label(f"data ({estimate.method})"), view.group.colour
    ax.plot(x[known], height(F[known]), color=ink, lw=1.5, marker=marker, ms=4, label=label)
    times = np.unique(sample.lower[sample.censored & (sample.counts > 0)])
    if 0 < len(times) <= _MOST_MARKS and not (sample.has_intervals or estimate.discrete):
        label = "" if view.group.name else "censored"
        ax.plot(times, height(estimate.cdf(times)), "|", color=ink, ms=9, label=label)


@styled()
def density(
    fits: Any, *, edges: Any = None, log_x: bool | None = None, ax: Axes | None = None
) -> Axes:
    """A histogram against the corrected density f* of each fit, or counts against probabilities.

    The area of a bar is the probability that `likelab.empirical` gives its class. Censored units
    therefore count, and the bars add up to less than 1 if the last class is open.

    Parameters
    ----------
    fits : Fit, list of Fit, data, or a mapping from names to those
        Each sample gets a colour of its own. Data alone are drawn without a model.
    edges : array_like, optional
        The classes are (lower, upper]. Grouped data keep their own by default.
    log_x : bool, optional
        Draw the density of log x, so that areas are still probabilities. By default only a very
        long tail gets this.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.density(ll.fit(ll.datasets.load("horse_kicks"), "poisson"))
    >>> ax.get_ylabel()
    'probability'
    """
    views = _views(fits, log_x)
    if is_discrete := views[0].estimate.discrete:
        if log_x:
            raise DataError("Probabilities of counts are drawn on a linear axis. Leave out log_x.")
        views = _views(fits, False)
    classes = [_default_edges(v) if edges is None else _checked_edges(edges, v) for v in views]
    ax = axes_or_new(ax)
    if is_discrete:
        for view, own in zip(views, classes, strict=True):
            _draw_counts(ax, view, np.unique(np.floor(own)))
        return _finish(ax, views, "probability", "best")
    top = max(_draw_histogram(ax, *pair) for pair in zip(views, classes, strict=True))
    ax.set_ylim(0, 1.08 * top or 1)
    return _finish(ax, views, "density of log value" if views[0].log_x else "density", "best")


def _draw_histogram(ax: Axes, view: _View, edges: Array) -> float:
    """Draw one sample with its fits, and return the height that must be in view."""
    F = view.estimate.cdf(edges)
    F[0] -= view.estimate.mass[(view.estimate.lower == edges[0]) & view.is_jump].sum()
    heights = np.diff(F) / np.diff(np.log(edges) if view.log_x else edges)
    _draw_bars(ax, view.group, edges[:-1], np.diff(edges), heights)
    x = spaced(edges[0], edges[-1], 400, view.log_x)
    x = x[x != 0]  # a density may leap there
    tallest = top = np.nanmax(heights, initial=0)
    for index, fit in enumerate(view.fits):
        f = fit.corrected_pdf(x) * (x if view.log_x else 1)
        ax.plot(x, f, **view.group.line(index))
        # A density that is infinite at 0 must not flatten everything else.
        top = max(top, min(f.max(), 1.5 * max(tallest, f[20:].max())))
    if view.estimate.upper[-1] == np.inf:
        beyond = f"{view.estimate.mass[-1]:.1%} beyond {view.estimate.lower[-1]:g}"
        ax.plot([], [], ">", color=GREY, label=view.group.label(beyond))
    return float(top)


def _draw_counts(ax: Axes, view: _View, edges: Array) -> None:
    """Each class as its probability for each count in it, and an open last class as a whole."""
    is_open = view.estimate.upper[-1] == np.inf and edges[-1] == view.estimate.lower[-1]
    ends = np.append(edges, np.inf) if is_open else edges
    widths = np.where(np.isinf(ends[1:]), 1, np.diff(ends))
    centres = ends[:-1] + (widths + 1) / 2
    heights = np.diff(view.estimate.cdf(ends)) / widths
    _draw_bars(ax, view.group, ends[:-1] + 0.6, widths - 0.2, heights)
    for index, fit in enumerate(view.fits):
        look = {"marker": MARKERS[index % len(MARKERS)], "lw": 1, **view.group.line(index)}
        ax.plot(centres, np.diff(fit.corrected_cdf(ends)) / widths, **look)
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    if is_open:
        last = centres[-1]
        ticks = [t for t in ax.get_xticks() if ends[0] < t < last - 0.08 * (last - ends[0])]
        ax.set_xticks([*ticks, last], [*(f"{tick:g}" for tick in ticks), f"{last:g}+"])


def _draw_bars(ax: Axes, group: Group, left: Array, widths: Array, heights: Array) -> None:
    fill, edge = ((group.colour, 0.2), group.colour) if group.name else (PALE, GREY)
    label = group.label("data")
    ax.bar(left, heights, widths, align="edge", facecolor=fill, edgecolor=edge, lw=0.6, label=label)


def _default_edges(view: _View) -> Array:
    sample, estimate = view.sample, view.estimate
    if estimate.discrete:
        low, high = np.ceil(view.low) - 1, view.high
        width = np.ceil((high - low) / _MOST_BARS)
        even = np.append(np.arange(low, high, width), high)
        wide = ~view.is_jump
        # Edges inside a class of the data would split what was never told apart.
        inside = (even[:, None] > estimate.lower[wide]) & (even[:, None] < estimate.upper[wide])
        own = np.append(estimate.lower[wide], estimate.upper[wide])
        return np.union1d(even[~inside.any(axis=1)], own[np.isfinite(own)])
    if estimate.method == "ogive" and not view.is_jump.any():
        own = np.unique(np.append(sample.lower, sample.upper).clip(view.low, view.high))
        if len(own) <= 2 * _MOST_BARS:
            return own
    bars = np.clip(round(2 * sample.n ** (1 / 3)) + 1, 4, _MOST_BARS)
    return spaced(view.low, view.high, bars + 1, view.log_x)


def _checked_edges(edges: Any, view: _View) -> Array:
    edges = np.array(edges, dtype=float, ndmin=1)
    increasing = edges.ndim == 1 and (edges[1:] > edges[:-1]).all()
    edges = edges[np.isfinite(edges) & ((edges > 0) | (not view.log_x))]
    if not increasing or len(edges) < 2:
        raise DataError("edges must increase, and two or more of them must fit on the axis.")
    return edges


def _finish(ax: Axes, views: list[_View], ylabel: str, legend: str) -> Axes:
    for note in (note for view in views for note in view.estimate.notes):
        ax.set_title(textwrap.fill(note, 70), fontsize=10, color=RED)
    if any(view.sample.is_truncated for view in views):
        ylabel = f"corrected {ylabel}"
    xlabel = "count" if views[0].estimate.discrete else "value"
    return finish(ax, xlabel, ylabel, legend if len(views) == 1 else "best", views[0].log_x)

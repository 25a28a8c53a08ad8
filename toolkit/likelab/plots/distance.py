"""Plots that magnify the distance between the data and a model, and show how it is tested."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from likelab._engine.resampling.design import Rows, quantile_between
from likelab._inference.distance.steps import Steps, observed_steps
from likelab.arrays import Array
from likelab.errors import DataError
from likelab.methods.empirical import empirical
from likelab.plots.groups import groups_of
from likelab.plots.style import (
    GREY,
    INK,
    PALE,
    RED,
    axes_or_new,
    model_line,
    reference_line,
    space_ticks,
    styled,
)
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["difference", "ks_gap", "null_distribution", "pp", "qq"]

_MARKERS = "os^Dv"


class Points(NamedTuple):
    """The values at which the data tell F_n, with F* there and the window that both assume."""

    x: Array
    data: Array
    model: Array
    window: tuple[float, float]


@styled()
def difference(fits: Any, *, log_x: bool | None = None, ax: Axes | None = None) -> Axes:
    """D(x) = F_n(x) - F*(x). Its furthest point from zero is the Kolmogorov-Smirnov statistic.

    For grouped data and counts it is drawn at the class edges, where F_n is known.

    Parameters
    ----------
    fits : Fit, list of Fit or dict
        Fits of one sample or of several. A dict gives each sample's name.
    log_x : bool, optional
        Use a logarithmic axis. By default only a very long tail gets one.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.difference(ll.fit(ll.datasets.load("equipment_failures"), "exponential"))
    >>> round(float(abs(ax.lines[0].get_ydata()).max()), 4)
    0.2169
    """
    fits = _fits(fits)
    log_x = _wants_log(points(fits[0][0]).x, log_x)
    ax = axes_or_new(ax)
    for index, (fit, line) in enumerate(fits):
        look = {"lw": 1.6, **line}
        if (steps := _steps(fit)) is None:
            x, data, model, _ = points(fit)
            look["marker"] = _MARKERS[index % len(_MARKERS)]
        else:
            x, data, model = staircase(fit, steps, log_x)
        ax.plot(x, data - model, **look)
    ax.axhline(0, **reference_line())
    ax.set_ylim(np.abs(ax.get_ylim()).max() * np.array([-1, 1]))
    return _finish(ax, log_x, _value_label(fits[0][0]), "D(x) = data − model")


@styled()
def pp(fits: Any, *, ax: Axes | None = None) -> Axes:
    """The P-P plot: j / (n + 1) against F*(x_(j)). A good model stays near the diagonal.

    Under censoring j / n is the Kaplan-Meier estimate. Grouped data and counts get F_n itself
    at each class edge. The arguments are those of `difference`.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> plots.pp(ll.fit([1, 2, 6], "exponential")).lines[0].get_ydata()
    array([0.25, 0.5 , 0.75])
    """
    fits, ax = _fits(fits), axes_or_new(ax)
    for index, (fit, line) in enumerate(fits):
        _, data, model, _ = points(fit)
        _draw_points(ax, model, data, line, index)
    ax.plot([0, 1], [0, 1], **reference_line())
    ax.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    return _finish(ax, False, "model probability", "data probability", "lower right")


@styled()
def qq(fits: Any, *, log_x: bool | None = None, ax: Axes | None = None) -> Axes:
    """The Q-Q plot: x_(j) against the quantile of F* at j / (n + 1).

    It has the points of `pp` on the scale of the data, which spreads out the tails. The arguments
    are those of `difference`; ``log_x`` applies to both axes.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> plots.qq(ll.fit([1, 2, 6], "exponential")).lines[0].get_xdata().round(3)
    array([0.863, 2.079, 4.159])
    """
    fits = _fits(fits)
    log_x = _wants_log(points(fits[0][0]).x, log_x)
    ax, shown = axes_or_new(ax), []
    for index, (fit, line) in enumerate(fits):
        x, data, _, window = points(fit)
        inside = (data > 0) & (data < 1 - 1e-12)
        quantiles = quantile_between(fit, *window, data[inside])
        _draw_points(ax, quantiles, x[inside], line, index)
        shown += [quantiles, x[inside]]
    if len(values := np.concatenate(shown)):
        ends = [values.min(), values.max()]
        ax.plot(ends, ends, **reference_line())
    if log_x:
        ax.set_yscale("log")
    return _finish(ax, log_x, "model quantile", "data quantile", "lower right")


@styled()
def ks_gap(fit: Fit | DistanceTest, *, log_x: bool | None = None, ax: Axes | None = None) -> Axes:
    """F_n against F*, with the Kolmogorov-Smirnov gap drawn where it occurs.

    Takes a fit, or the result of `likelab.ks_test` for one sample or two.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.ks_gap(ll.fit(ll.datasets.load("equipment_failures"), "exponential"))
    >>> ax.get_legend_handles_labels()[1]
    ['data', 'exponential', 'D = 0.217 at 0.83']
    """
    symbol, alternative, model = "D", "two-sided", fit
    if isinstance(fit, DistanceTest):
        if fit.location is None:
            raise DataError(f"The {fit.name} test has no single gap. Give its fit, or use ks_test.")
        if fit.fit is None:
            return _two_sample_gap(fit, log_x, axes_or_new(ax))
        symbol, alternative, model = fit.symbol, fit.alternative, fit.fit
    assert not isinstance(model, DistanceTest)
    steps = observed_steps(model)
    log_x = _wants_log(points(model).x, log_x)
    ax = axes_or_new(ax)
    x, data, curve = staircase(model, steps, log_x)
    ax.plot(x, data, color=INK, lw=1.5, label="data")
    ax.plot(x, curve, label=model.label, **model_line(0))
    _draw_gap(ax, symbol, *steps.widest_gap(alternative))
    name = f"{'corrected ' if model.sample.is_truncated else ''}distribution function"
    return _finish(ax, log_x, _value_label(model), name, "lower right")


def _two_sample_gap(test: DistanceTest, log_x: bool | None, ax: Axes) -> Axes:
    x, first, second = (test.table[name] for name in ("x", "first", "second"))
    for levels, label, look in (first, "first", {"color": INK}), (second, "second", model_line(0)):
        ax.step(np.append(x[0], x), np.append(0, levels), where="post", lw=1.5, label=label, **look)
    at = min(int(np.searchsorted(x, test.location or 0.0)), len(x) - 1)
    _draw_gap(ax, test.symbol, x[at], first[at], second[at])
    return _finish(ax, _wants_log(x, log_x), "value", "distribution function", "lower right")


def _draw_gap(ax: Axes, symbol: str, x: float, one: float, other: float) -> None:
    label = f"{symbol} = {abs(one - other):.3f} at {x:.6g}"
    ax.plot([x, x], [one, other], color=RED, lw=4, solid_capstyle="butt", label=label)
    ax.set_ylim(-0.02, 1.02)


@styled()
def null_distribution(
    result: Any, *, observed: float | None = None, ax: Axes | None = None
) -> Axes:
    """A histogram of a statistic simulated under the null hypothesis, with the observed value.

    The resamples at or above the observed value are shaded. For Cox's test the smaller tail is
    shaded, and the p-value is twice that.

    Parameters
    ----------
    result : a simulated test, or array_like
        Anything with ``null_distribution`` and ``statistic``, or the simulated values themselves.
    observed : float, optional
        The value to mark, if not the result's statistic.
    ax : Axes, optional

    Examples
    --------
    >>> from likelab import plots
    >>> ax = plots.null_distribution([0.1, 0.2, 0.3, 0.9], observed=0.5)
    >>> ax.get_legend_handles_labels()[1]
    ['4 simulated', '25.0% at or above', 'observed 0.5']
    """
    values = result
    if hasattr(result, "statistic"):
        values = getattr(result, "null_distribution", None)
        observed = result.statistic if observed is None else observed
    if values is None or not np.isfinite(values).any():
        raise DataError("There are no simulated values to draw. Test with method='bootstrap'.")
    values = np.ravel(values)
    edges = _histogram_edges(values[np.isfinite(values)], observed)
    heights = np.histogram(values, edges)[0] / len(values) / np.diff(edges)
    ax = axes_or_new(ax)
    look: dict[str, Any] = {"fill": True, "edgecolor": GREY, "lw": 0.6}
    ax.stairs(heights, edges, facecolor=PALE, label=f"{len(values):,} simulated", **look)
    if observed is not None:
        is_low = getattr(result, "two_tailed", False) and observed < np.nanmedian(values)
        beyond, side = (np.less_equal, "below") if is_low else (np.greater_equal, "above")
        tail = np.where(beyond((edges[1:] + edges[:-1]) / 2, observed), heights, 0)
        label = f"{np.mean(beyond(values, observed)):.1%} at or {side}"
        ax.stairs(tail, edges, fill=True, color=RED, alpha=0.3, label=label)
        ax.axvline(observed, color=RED, label=f"observed {observed:.4g}")
    ax.set_ylim(0, 1.45 * heights.max())  # room for the legend
    name = getattr(result, "symbol", "statistic")
    return _finish(ax, False, f"{name} under the null hypothesis", "density", "best")


def _histogram_edges(values: Array, observed: float | None) -> Array:
    """Even classes that leave out stray extremes, with an edge at the observed value."""
    low, high = np.quantile(values, [0.001, 0.998], method="nearest")
    width = (high - low) / np.clip(2 * len(values) ** (1 / 3), 5, 40) or 1.0
    if observed is not None and low < observed <= high:
        # No class may reach below a statistic that starts at 0: its bar would be too short.
        if (before := round((observed - low) / width)) == 0:
            return observed + width * np.arange(-1, np.floor((high - observed) / width) + 2)
        width = (observed - low) / before
    return low + width * np.arange(np.floor((high - low) / width) + 2)


def points(fit: Fit) -> Points:
    """The points of a P-P plot."""
    if (steps := _steps(fit)) is not None:
        jumps = np.flatnonzero(np.diff(steps.levels[0]) > 0) + 1
        data = steps.levels[0, jumps] * steps.n / (steps.n + 1)
        return Points(steps.knots[0, jumps], data, steps.cdf[0, jumps], steps.window)
    estimate, rows = empirical(fit.sample, discrete=fit.family.discrete), Rows.of(fit)
    x = estimate.upper[estimate.upper < np.inf]
    return Points(x, estimate.cdf(x), fit.corrected_cdf(x), (rows.left.min(), rows.right.max()))


def staircase(fit: Fit, steps: Steps, log_x: bool = False) -> tuple[Array, Array, Array]:
    """x, F_n and F* along the range that the tests compare, with both sides of every jump."""
    knots, levels = steps.knots[0].copy(), steps.levels[0]
    span = knots[-2] - knots[1] or abs(knots[1]) or 1.0
    if knots[1] - knots[0] > span / 3 or (log_x and knots[0] <= 0):
        knots[0] = max(knots[0], knots[1] / 1.2 if log_x else knots[1] - span / 20)
    knots[-1] = min(knots[-1], knots[-2] + span / 20)
    between = (np.geomspace if log_x else np.linspace)(knots[0], knots[-1], 300)[1:-1]
    # Each stretch has its two ends, and the points between them that make F* look smooth.
    x = np.concatenate([knots[:-1], between, knots[1:]])
    each = np.arange(len(levels))
    stretch = np.concatenate([each, np.searchsorted(knots, between).clip(1) - 1, each])
    order = np.lexsort((x, stretch))
    left, right = steps.window
    between_ends = (fit.family.log_between(left, end, *fit.arguments) for end in (x[order], right))
    return x[order], levels[stretch[order]], np.exp(np.subtract(*between_ends))


def _value_label(fit: Fit) -> str:
    """Where units have windows of their own, say which one the comparison assumes."""
    rows = Rows.of(fit)
    if rows.share_a_window:
        return "value"
    left, right = points(fit).window
    own_left = rows.left.min() < rows.left.max()
    return "value, given that it is " + (f"above {left:g}" if own_left else f"below {right:g}")


def _steps(fit: Fit) -> Steps | None:
    """The staircase that the distance tests use, if they apply."""
    try:
        return observed_steps(fit)
    except DataError:
        return None


def _fits(given: Any) -> list[tuple[Fit, dict[str, Any]]]:
    """Each fit, with the label and the look of its line."""
    groups = groups_of(given)
    if not all(group.fits for group in groups):
        raise DataError("This plot needs a fit, or a list of fits: call likelab.fit first.")
    return [(fit, group.line(i)) for group in groups for i, fit in enumerate(group.fits)]


def _wants_log(x: Array, log_x: bool | None) -> bool:
    positive = len(x) > 0 and x.min() > 0
    if log_x and not positive:
        raise DataError("A logarithmic axis needs positive values. Leave out log_x.")
    return bool(positive and x.max() > 50 * np.median(x)) if log_x is None else log_x


def _draw_points(ax: Axes, x: Array, y: Array, line: dict[str, Any], index: int) -> None:
    marker, colour = _MARKERS[index % len(_MARKERS)], line["color"]
    size, face = 5 if len(x) <= 200 else 2.5, colour if index == 0 else "none"
    ax.plot(x, y, marker, color=colour, mfc=face, ms=size, label=line["label"])


def _finish(ax: Axes, log_x: bool, xlabel: str, ylabel: str, legend: Any = "best") -> Axes:
    if log_x:
        ax.set_xscale("log")
    space_ticks(ax)
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.legend(loc=legend, edgecolor=PALE)  # without a frame, its marker looks like a point
    return ax

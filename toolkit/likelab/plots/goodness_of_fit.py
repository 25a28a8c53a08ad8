"""Plots that magnify the distance between the data and a model, and show how it is tested."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from likelab._engine.resampling.design import Rows, quantile_between
from likelab._inference.distance.steps import Steps, observed_steps
from likelab.arrays import Array
from likelab.errors import DataError
from likelab.methods.chi_square import chi_square_test
from likelab.methods.empirical import empirical
from likelab.plots.shared import NOT_POSITIVE, axes_or_new, finish, groups_of, histogram, spaced
from likelab.plots.style import BLUE, GREY, GUIDE, INK, MARKERS, PALE, RED, model_line, styled
from likelab.results.chi_square import ChiSquareTest
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit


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
            look["marker"] = MARKERS[index % len(MARKERS)]
        else:
            x, data, model = staircase(fit, steps, log_x)
        ax.plot(x, data - model, **look)
    ax.axhline(0, **GUIDE)
    ax.set_ylim(np.abs(ax.get_ylim()).max() * np.array([-1, 1]))
    return finish(ax, _value_label(fits[0][0]), "D(x) = data − model", log_x=log_x)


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
    ax.plot([0, 1], [0, 1], **GUIDE)
    ax.set(xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
    return _finish_points(ax, "probability", False)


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
        ax.plot(ends, ends, **GUIDE)
    if log_x:
        ax.set_yscale("log")
    return _finish_points(ax, "quantile", log_x)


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
    test, model = (fit, fit.fit) if isinstance(fit, DistanceTest) else (None, fit)
    if test and test.location is None:
        raise DataError(f"The {test.name} test has no single gap. Give its fit, or use ks_test.")
    if test and model is None:
        x, first, second = (test.table[name] for name in ("x", "first", "second"))
        at = min(int(np.searchsorted(x, test.location or 0.0)), len(x) - 1)
        place, one, other = x[at], first[at], second[at]
        log_x, labels, xlabel = _wants_log(x, log_x), ("first", "second"), "value"
        x, first, second = np.repeat(x, 2), *(np.r_[0, F].repeat(2)[1:-1] for F in (first, second))
    else:
        assert model is not None
        steps, log_x = observed_steps(model), _wants_log(points(model).x, log_x)
        place, one, other = steps.widest_gap(test.alternative if test else "two-sided")
        x, first, second = staircase(model, steps, log_x)
        labels, xlabel = ("data", model.label), _value_label(model)
    ax = axes_or_new(ax)
    ax.plot(x, first, color=INK, lw=1.5, label=labels[0])
    ax.plot(x, second, label=labels[1], **model_line(0))
    label = f"{test.symbol if test else 'D'} = {abs(one - other):.3f} at {place:.6g}"
    ax.plot([place, place], [one, other], color=RED, lw=4, solid_capstyle="butt", label=label)
    name = f"{'corrected ' if model and model.sample.is_truncated else ''}distribution function"
    return finish(ax, xlabel, name, "lower right", log_x, ylim=(-0.02, 1.02))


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
    heights = histogram(values, edges)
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
    return finish(ax, f"{name} under the null hypothesis", "density")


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
    between = spaced(knots[0], knots[-1], 300, log_x)[1:-1]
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
        raise DataError(NOT_POSITIVE)
    return bool(positive and x.max() > 50 * np.median(x)) if log_x is None else log_x


def _draw_points(ax: Axes, x: Array, y: Array, line: dict[str, Any], index: int) -> None:
    marker, colour = MARKERS[index % len(MARKERS)], line["color"]
    size, face = 5 if len(x) <= 200 else 2.5, colour if index == 0 else "none"
    ax.plot(x, y, marker, color=colour, mfc=face, ms=size, label=line["label"])


def _finish_points(ax: Axes, name: str, log_x: bool) -> Axes:
    finish(ax, f"model {name}", f"data {name}", log_x=log_x)
    ax.legend(loc="lower right", edgecolor=PALE)  # without a frame, its marker looks like a point
    return ax


@styled()
def class_counts(test: ChiSquareTest | Fit, *, ax: Axes | None = None) -> Axes:
    """The observed count of each class as a bar, and the expected count as a dot.

    Parameters
    ----------
    test : ChiSquareTest or Fit
        A fit is tested in its default classes.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.class_counts(ll.fit(ll.datasets.load("horse_kicks"), "poisson"))
    >>> [int(bar.get_height()) for bar in ax.patches]
    [109, 65, 26]
    """
    test, ax = _as_test(test), axes_or_new(ax)
    places = np.arange(len(test.observed))
    ax.bar(places, test.observed, color=PALE, edgecolor=GREY, linewidth=0.6, label="observed")
    label = f"expected, {test.fit.label}"
    ax.plot(places, test.expected, "o", color=BLUE, ms=8, clip_on=False, label=label)
    ax.set(ylabel="units", ylim=(0, 1.3 * max(test.observed.max(), test.expected.max())))
    ax.legend(loc="upper right", ncols=2)
    return _name_classes(ax, test)


@styled()
def class_residuals(test: ChiSquareTest | Fit, *, ax: Axes | None = None) -> Axes:
    """The Pearson residuals ``(O - E) / sqrt(E)``, whose squares add up to the statistic.

    Under the model few lie outside the dotted lines at -2 and 2.

    Parameters
    ----------
    test : ChiSquareTest or Fit
        A fit is tested in its default classes.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.class_residuals(ll.fit(ll.datasets.load("count_table"), "poisson"))
    >>> round(float(sum(bar.get_height() ** 2 for bar in ax.patches)), 2)
    141.49
    """
    test, ax = _as_test(test), axes_or_new(ax)
    residuals = np.sign(test.observed - test.expected) * np.sqrt(test.table["contribution"])
    # A class that the model all but rules out has an infinite residual.
    residuals = np.nan_to_num(residuals, posinf=1e6)
    ax.bar(np.arange(len(residuals)), residuals, width=0.6, color=BLUE)
    ax.axhline(0, color=INK, linewidth=0.8)
    for limit in -2, 2:
        ax.axhline(limit, **GUIDE)
    ax.set_ylabel("residual (O − E) / √E")
    return _name_classes(ax, test)


def _as_test(test: Any) -> ChiSquareTest:
    if isinstance(test, ChiSquareTest):
        return test
    return chi_square_test(test, method="asymptotic")  # the p-value is not drawn


def _name_classes(ax: Axes, test: ChiSquareTest) -> Axes:
    labels = [str(label).replace(", ", ",\n") for label in test.table["class"]]
    most = 10 if max(map(len, labels)) < 10 else 7
    step = -(-len(labels) // most)
    ax.set_xticks(range(0, len(labels), step), labels[::step], fontsize=10)
    ax.set_xlabel("class")
    ax.grid(False, axis="x")
    return ax

"""Lesson 12: questions that reach into a tail, where the choice of model matters most."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import likelab as ll
from likelab.data.sample import as_sample
from likelab.plots.style import BLUE, GUIDE, INK, PALE, RED, model_line
from likelab.widgets.controls import Slider
from likelab.widgets.lessons.shared import plain_numbers, two_panels
from likelab.widgets.mechanism import Widget

_THRESHOLDS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30)
_FAMILIES = ("gamma", "lognormal", "weibull", "loglogistic")
_SHARES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)


def threshold_explorer(losses: Any, *, years: float, level: float) -> Widget:
    """Fit the power law S(x) = (t / x)^shape above a threshold t, and extend it to ``level``.

    The thresholds run from the smallest loss to 30 times that. The losses took ``years`` to occur.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.threshold_explorer(ll.datasets.load("danish_fire"), years=11, level=100)
    >>> print(widget.render({"threshold": 10}).readout)
    109 losses above 10: shape 1.61, bootstrap KS p = ...
    A loss above 100 comes once in 4.2 years.
    """
    sample = as_sample(losses)
    if not sample.exact.all() or sample.lower.min() <= 0:
        raise ll.DataError("This widget needs exact, positive losses.")
    x = np.sort(sample.values)
    thresholds = [t for t in x[0] * np.array(_THRESHOLDS) if (x > t).sum() >= 10 and t < level]
    if len(thresholds) < 2:
        raise ll.DataError(
            f"Too few of these losses lie well above the smallest and below {level:g}."
        )
    end = 2 * max(x[-1], level)

    @cache
    def above(threshold: float) -> tuple[int, float, float]:
        logs = ll.fit(np.log(x[x > threshold] / threshold), "exponential")
        return logs.n, 1 / logs.params["scale"], ll.ks_test(logs, resamples=399, seed=1).pvalue

    def background(left: Axes, right: Axes) -> None:
        left.plot(x, np.arange(len(x), 0, -1) / years, ".", color=INK, ms=3, label="data")
        left.axvline(level, **GUIDE)
        plain_numbers(
            left, xscale="log", yscale="log", xlabel="loss", ylabel="losses a year this large"
        )
        left.set(xlim=(0.9 * x[0], end), ylim=(0.2 / years, 2 * len(x) / years))
        grid = np.geomspace(thresholds[0], thresholds[-1], 120)
        counts = np.array([(x > t).sum() for t in grid])
        shapes = counts / [np.log(x[x > t] / t).sum() for t in grid]
        margins = 1.96 * shapes / np.sqrt(counts)
        right.fill_between(grid, shapes - margins, shapes + margins, color=PALE, label="95% band")
        right.plot(grid, shapes, color=INK, lw=1.3)
        plain_numbers(right, xscale="log", xlabel="threshold t", ylabel="estimated shape γ")

    def draw(left: Axes, right: Axes, threshold: float) -> str:
        count, shape, pvalue = above(threshold)
        reach = np.array([threshold, level, end])
        rates = count / years * (threshold / reach) ** shape
        left.plot(reach, rates, "-o", color=RED, markevery=[0], label="power law")
        right.plot(threshold, shape, "o", color=RED, ms=8)
        return (
            f"{count} losses above {threshold:g}: shape {shape:.2f}, bootstrap KS p = {pvalue:.3f}."
            f"\nA loss above {level:g} comes once in {1 / rates[1]:.1f} years."
        )

    return two_panels(
        title="Choose a threshold",
        alt="Left, the yearly number of losses above each size on logarithmic axes, with a "
        "straight line fitted beyond the threshold. Right, the estimated shape against the "
        "threshold, in a band that widens as fewer losses remain.",
        controls={"threshold": Slider("Threshold t", thresholds)},
        background=background,
        draw=draw,
    )


def quantile_explorer(data: Any, *, name: str = "value") -> Widget:
    """One quantile under four rival families, each with its 95% profile interval.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.quantile_explorer(ll.datasets.load("salinity"))
    >>> print(widget.render({"share": 0.5}).readout)
    The estimates run from 29.5 to 31.2: the highest is 1.06 times the lowest.
    The intervals together run from 26.2 to 35.0.
    """
    fits = [ll.fit(data, family) for family in _FAMILIES]

    @cache
    def intervals(share: float) -> Any:
        return np.array([model.quantile_interval(share, method="profile") for model in fits])

    def background(ax: Axes) -> None:
        low, high = intervals(_SHARES[0]).min(), intervals(_SHARES[-1]).max()
        plain_numbers(ax, xscale="log", xlim=(low / 1.2, high * 1.2), ylim=(len(fits) - 0.5, -0.5))
        ax.set_yticks(range(len(fits)), _FAMILIES)
        ax.set_xlabel(f"quantile of {name}, with its 95% interval", parse_math=False)
        ax.xaxis.set_minor_formatter(lambda x, _: f"{x:g}" if f"{x:e}"[0] in "25" else "")
        ax.grid(axis="x", which="both")

    def draw(ax: Axes, share: float) -> str:
        estimates, ends = np.array([model.quantile(share) for model in fits]), intervals(share)
        ax.axvspan(estimates.min(), estimates.max(), color=BLUE, alpha=0.12, lw=0)
        for row, (estimate, (lower, upper)) in enumerate(zip(estimates, ends, strict=True)):
            colour = model_line(row)["color"]
            ax.plot([lower, estimate, upper], [row] * 3, "-o", color=colour, ms=8, markevery=[1])
        return (
            f"The estimates run from {estimates.min():#.3g} to {estimates.max():#.3g}: the highest "
            f"is {estimates.max() / estimates.min():.2f} times the lowest.\n"
            f"The intervals together run from {ends.min():#.3g} to {ends.max():#.3g}."
        )

    return Widget(
        title="Choose a quantile",
        alt="A point and an interval for each of four families. They agree at the median, and "
        "draw apart as the quantile moves into the tail.",
        controls={"share": Slider("Share below", _SHARES, default=0.5, text="{:.1%}")},
        background=background,
        draw=draw,
        size=(6.0, 2.8),
    )

"""Lesson 4: truncation, censoring and the plots that check a model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.arrays import Array
from likelab.data.sample import Sample
from likelab.methods.maximum_likelihood import fit
from likelab.plots.style import BLUE, INK, PALE, RED, reference_line, space_ticks
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["censoring_explorer", "probability_plot_explorer", "truncation_explorer"]


def truncation_explorer(data: Any) -> Widget:
    """Hide the values below a point, and fit the exponential with and without the correction.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.truncation_explorer([100, 300, 800, 1200, 2600]).render({"t": 500}).readout)
    3 of 5 values are seen. The whole sample has mean 1000.
    Estimated scale: 1033 with the correction, 1533 without.
    """
    x = np.sort(complete_lifetimes(data))
    step = round_step(x.mean() / 20)
    points = np.arange(0, max(np.quantile(x, 0.8), 1.5 * step), step)[:41]
    grid = np.linspace(0, 1.05 * x[-1], 400)

    def draw(ax: Axes, t: float) -> str:
        seen = Sample(x).truncate(t)
        corrected, naive = fit(seen, "exponential"), fit(seen.values, "exponential")
        ax.fill_between([0, t], -1, 2, color=PALE, alpha=0.6, lw=0, label="not seen")
        _draw_ecdf(ax, seen.values, seen.n, t, grid[-1])
        ax.plot(grid, corrected.corrected_cdf(grid), color=BLUE, label="corrected F*")
        ax.plot(grid, naive.cdf(grid), "--", color=RED, label="uncorrected F")
        return (
            f"{seen.n} of {len(x)} values are seen. The whole sample has mean {x.mean():.4g}.\n"
            f"Estimated scale: {corrected.mean:.4g} with the correction, {naive.mean:.4g} without."
        )

    return Widget(
        title="Move the truncation point",
        alt="The ECDF of the values above the truncation point, with two fitted exponential "
        "curves. The corrected one starts at that point and follows the data. The uncorrected one "
        "starts at zero, and strays further as the point rises.",
        controls={"t": Slider("Truncation point t", points, default=points[1])},
        background=lambda ax: _distribution_axes(ax, grid[-1]),
        draw=draw,
    )


def censoring_explorer(data: Any) -> Widget:
    """Censor the values above a point, and fit the exponential in one right way and two wrong.

    Examples
    --------
    >>> from likelab import widgets
    >>> widget = widgets.censoring_explorer([100, 300, 800, 1200, 2600])
    >>> print(widget.render({"u": 1000, "treat": "censored"}).readout)
    2 of 5 values exceed the limit. The whole sample has mean 1000.
    Estimated scale 1067, with standard error 616.
    """
    x = np.sort(complete_lifetimes(data))
    step = round_step(np.ptp(x) / 30 or x[0])
    points = step * np.arange(np.ceil(np.quantile(x, 0.1) / step), np.ceil(x[-1] / step) + 2)
    grid = np.linspace(0, points[-1], 400)

    def draw(ax: Axes, u: float, treat: str) -> str:
        below = x[x <= u]
        sample = {
            "censored": Sample(x).censor(u, inclusive=False),
            "exact": np.minimum(x, u),
            "absent": below,
        }
        model = fit(sample[treat], "exponential")
        ax.fill_between([u, grid[-1]], -1, 2, color=PALE, alpha=0.6, lw=0, label="not measured")
        _draw_ecdf(ax, below, len(x), 0, u)
        ax.plot(grid, model.cdf(grid), color=BLUE if treat == "censored" else RED, label="model")
        return (
            f"{len(x) - len(below)} of {len(x)} values exceed the limit. The whole sample has "
            f"mean {x.mean():.4g}.\n"
            f"Estimated scale {model.mean:.4g}, with standard error {model.se['scale']:.3g}."
        )

    return Widget(
        title="Move the censoring point",
        alt="The ECDF up to the censoring point, with a fitted exponential curve. The curve "
        "follows the data if large values are treated as censored, and rises too quickly if they "
        "are treated as exact or left out.",
        controls={
            "u": Slider("Censoring point u", points, default=points[len(points) // 4]),
            "treat": Choice("Treat large values as", ["censored", "exact", "absent"]),
        },
        background=lambda ax: _distribution_axes(ax, grid[-1]),
        draw=draw,
    )


def probability_plot_explorer() -> Widget:
    """P-P and Q-Q plots of an exponential fit, for samples from a population that you choose.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.probability_plot_explorer().render({"n": 20}).readout)
    Largest vertical distance from the diagonal: 0... in the P-P plot, ... means in the Q-Q plot.
    """
    # Each population as a function of a unit exponential, so that all share one set of draws.
    populations = {
        "exponential": lambda e: e,
        "lighter tail": lambda e: e ** (1 / 1.5),
        "heavier tail": lambda e: np.expm1(e / 5),
    }
    top = 14

    def background(panels: Any) -> None:
        for ax, end, name in zip(panels, (1, top), ("probability", "quantile / mean"), strict=True):
            ax.plot([0, end], [0, end], **reference_line())
            ax.set(xlabel=f"model {name}", ylabel=f"data {name}")
        panels[0].set(xlim=(0, 1), ylim=(0, 1), title="P-P")
        panels[1].set(xlim=(0, top / 2), ylim=(0, top), title="Q-Q")

    def draw(panels: Any, population: str, n: int, sample: int) -> str:
        x = np.sort(populations[population](np.random.default_rng(sample).exponential(size=n)))
        x, positions = x / x.mean(), np.arange(1, n + 1) / (n + 1)
        probabilities, quantiles = -np.expm1(-x), -np.log1p(-positions)
        look = {"color": BLUE, "ms": 4 if n <= 100 else 2.5}
        panels[0].plot(probabilities, positions, "o", **look)
        panels[1].plot(quantiles[x <= top], x[x <= top], "o", **look)
        panels[1].plot(quantiles[x > top], np.full(np.sum(x > top), 0.98 * top), "^", color=RED)
        return (
            "Largest vertical distance from the diagonal: "
            f"{np.abs(positions - probabilities).max():.2f} in the P-P plot, "
            f"{np.abs(x - quantiles).max():.1f} means in the Q-Q plot."
        )

    return Widget(
        title="Practise reading the two plots",
        alt="A P-P plot and a Q-Q plot of a simulated sample against its fitted exponential. Small "
        "samples wander from the diagonal even when the model is true. In large ones, a heavy "
        "tail bends the end of the Q-Q plot upward while the P-P plot stays close to the line.",
        controls={
            "population": Choice("Population", list(populations)),
            "n": Slider("Sample size n", [20, 50, 100, 300, 1000]),
            "sample": Slider("Sample number", range(1, 9)),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def _distribution_axes(ax: Axes, end: float) -> None:
    ax.set(xlim=(0, end), ylim=(-0.02, 1.02), xlabel="value", ylabel="distribution function")
    space_ticks(ax)


def _draw_ecdf(ax: Axes, ordered: Array, n: int, start: float, end: float) -> None:
    heights = np.arange(len(ordered) + 1) / n
    ax.step(
        [start, *ordered, end], [*heights, heights[-1]], INK, where="post", lw=1.5, label="data"
    )

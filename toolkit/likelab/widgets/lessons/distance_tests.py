"""Lesson 5: the distance tests: the gap, the effect of estimation, and the tails."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from likelab._inference.distance.steps import Steps, observed_steps, steps_of
from likelab._engine.fit_batch import fit_batch
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.methods.anderson_darling import ad_test
from likelab.methods.cramer_von_mises import cvm_test
from likelab.methods.kolmogorov_smirnov import ks_test
from likelab._inference.distance.tables import ks_tail
from likelab.methods.distance_pvalues import distance_of
from likelab.methods.maximum_likelihood import fit
from likelab.plots.distance import staircase
from likelab.plots.style import BLUE, GREEN, GREY, INK, PALE, RED, reference_line, space_ticks
from likelab.results.fit import Fit
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["estimation_explorer", "gap_explorer", "tail_explorer"]

_SAMPLES = 5000


def gap_explorer(data: Any) -> Widget:
    """Move an exponential distribution function across the ECDF, and watch the widest gap.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.gap_explorer(ll.datasets.load("equipment_failures"))
    >>> print(widget.render({"scale": 1.0}).readout)
    D = 0.328, just before x = 0.75, where the model is above the data.
    Had this scale been chosen before seeing the data, the p-value would be 0.555.
    """
    x = complete_lifetimes(data)
    best = fit(x, "exponential")
    step = round_step(x.mean() / 15)
    scales = step * np.arange(2, 61)
    corners, heights, _ = staircase(best, observed_steps(best))

    def background(ax: Axes) -> None:
        ax.plot(corners, heights, color=INK, lw=1.5, label="data")
        ax.set(xlim=corners[[0, -1]], ylim=(-0.02, 1.02))
        ax.set(xlabel="value", ylabel="distribution function")
        space_ticks(ax)

    def draw(ax: Axes, scale: float) -> str:
        model = fit(x, "exponential", {"scale": scale})
        at, level, curve = observed_steps(model).widest_gap("two-sided")
        ax.plot(corners, model.cdf(corners), color=BLUE, label="model")
        ax.plot([at, at], [level, curve], color=RED, lw=4, solid_capstyle="butt", label="gap")
        place, side = ("at", "below") if level > curve else ("just before", "above")
        return (
            f"D = {abs(level - curve):.3f}, {place} x = {at:g}, where the model is {side} the "
            "data.\nHad this scale been chosen before seeing the data, the p-value would be "
            f"{ks_tail('exact', True, abs(level - curve), len(x)):.3f}."
        )

    return Widget(
        title="Find the widest gap",
        alt="An ECDF and an exponential distribution function, with the widest vertical gap "
        "between them marked. As the scale changes, the gap jumps from one step to another.",
        controls={"scale": Slider("Scale β", scales, default=10 * step)},
        background=background,
        draw=draw,
    )


def estimation_explorer() -> Widget:
    """Simulate how often the usual Kolmogorov-Smirnov rule rejects a true model.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.estimation_explorer().render({"source": "same data"}).readout)
    The rule rejects 0...% of 5,000 samples from a true model (simulation error 0...%).
    To reject 5%, the critical value would have to be 1.0...
    """
    edges, z = np.linspace(0, 2.6, 66), np.linspace(0.2, 2.6, 200)
    i = np.arange(1, 21)[:, np.newaxis]
    limit = 8 * z * ((-1.0) ** (i - 1) * i**2 * np.exp(-2 * i**2 * z**2)).sum(axis=0)

    def background(ax: Axes) -> None:
        ax.plot(z, limit, color=BLUE, label="Kolmogorov's limit", zorder=3)
        ax.axvline(1.36, color=RED, lw=1.5, label="rule: 1.36")
        ax.set(xlim=(0, 2.6), ylim=(0, 3.6), xlabel="√n D", ylabel="density")

    def draw(ax: Axes, source: str, family: str, n: int) -> str:
        scaled = _scaled_statistics(source, family, n)
        heights = np.histogram(scaled, edges)[0] / _SAMPLES / np.diff(edges)
        ax.stairs(heights, edges, fill=True, color=GREY, alpha=0.4, label="simulated")
        rate = np.mean(scaled > 1.36)
        error = np.sqrt(max(rate, 1 / _SAMPLES) * (1 - rate) / _SAMPLES)
        return (
            f"The rule rejects {rate:.1%} of {_SAMPLES:,} samples from a true model (simulation "
            f"error {error:.2%}).\n"
            f"To reject 5%, the critical value would have to be {np.quantile(scaled, 0.95):.2f}."
        )

    sources = ["known", "same data", "other half", "half of the data"]
    return Widget(
        title="How often is a true model rejected?",
        alt="A histogram of the scaled Kolmogorov-Smirnov statistic in simulated samples, with "
        "Kolmogorov's limiting density and the critical value 1.36. With known parameters the two "
        "agree. With parameters estimated from the same data the histogram moves to the left, and "
        "almost no sample passes the critical value.",
        controls={
            "source": Choice("Parameters from", sources),
            "family": Choice("Model", ["exponential", "weibull"]),
            "n": Slider("Sample size n", [10, 20, 50, 100, 200], default=20),
        },
        background=background,
        draw=draw,
    )


@cache
def _scaled_statistics(source: str, family: str, n: int) -> Array:
    """sqrt(m) D for the m values tested. The true model is the unit exponential."""
    values = np.random.default_rng(n).exponential(size=(_SAMPLES, n))
    truth = _unit_exponential(family)
    arguments: Any = truth.arguments
    if source != "known":
        used = values if source == "same data" else values[:, : n // 2]
        arguments = fit_batch(used, family, start=truth.params).arguments
    tested = values[:, n // 2 :] if source == "other half" else values
    steps = steps_of(Batch.of(tested), truth, arguments)
    return np.sqrt(steps.n) * distance_of(ks_test, truth).statistic(steps)


def tail_explorer() -> Widget:
    """Put a flaw of fixed size anywhere in a model, and see which test notices it.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.tail_explorer().render({"place": 0.5}).readout)
    At the 5% level, with n = 200, the flaw is detected by
    KS in ...%, CvM in ...% and AD in ...% of 2,000 samples.
    """
    n, samples, height, width = 200, 2000, 0.08, 0.1
    uniform = np.sort(np.random.default_rng(3).random((samples, n)), axis=1)
    tests, truth = {"KS": ks_test, "CvM": cvm_test, "AD": ad_test}, _unit_exponential("exponential")
    distances = {name: distance_of(test, truth) for name, test in tests.items()}

    def steps(u: Array) -> Steps:
        return steps_of(Batch.of(-np.log1p(-u)), truth, truth.arguments)

    critical = [np.quantile(d.statistic(steps(uniform)), 0.95) for d in distances.values()]

    def background(panels: Any) -> None:
        left, right = panels
        u = np.linspace(0, 1, 200)
        noise = np.sqrt(u * (1 - u) / n)
        left.fill_between(u, -noise, noise, color=PALE, lw=0, label="noise in the ECDF (1 sd)")
        left.set(xlim=(0, 1), ylim=(-0.1, 0.1), xlabel="model probability F*")
        left.set_ylabel("true F − F*")
        right.axhline(0.05, **reference_line())
        right.set(xlim=(-0.6, 2.6), ylim=(0, 1), ylabel="power", xlabel="test")
        right.set_xticks(range(3), distances)

    def draw(panels: Any, place: float) -> str:
        model = np.array([0, place - 3 * width, place, place + width, 1]).clip(0, 1)
        flaw = np.array([0, 0, -height, 0, 0])
        drawn = steps(np.interp(uniform, model + flaw, model))
        powers = [
            np.mean(distance.statistic(drawn) > value)
            for distance, value in zip(distances.values(), critical, strict=True)
        ]
        panels[0].plot(model, flaw, color=RED, label="flaw")
        panels[1].vlines(range(3), 0, powers, colors=[BLUE, GREEN, INK], lw=30)
        return (
            f"At the 5% level, with n = {n}, the flaw is detected by\n"
            f"KS in {powers[0]:.0%}, CvM in {powers[1]:.0%} and AD in {powers[2]:.0%} of "
            f"{samples:,} samples."
        )

    places = [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.92, 0.94, 0.96, 0.98, 0.99]
    return Widget(
        title="Where does each test look?",
        alt="Left, a dip of fixed depth in the difference between the true distribution and the "
        "model, over a band of sampling noise that narrows towards both ends. Right, the power of "
        "three tests. As the dip moves into the tail, the Anderson-Darling test pulls far ahead.",
        controls={"place": Slider("Place of the flaw", places, text="{:.2f}")},
        background=background,
        draw=draw,
        panels=(1, 2),
    )


@cache
def _unit_exponential(family: str) -> Fit:
    fixed = {"scale": 1.0} if family == "exponential" else {"shape": 1.0, "scale": 1.0}
    return fit([1.0], family, fixed)

"""Lesson 1: the exponential likelihood: its height, its slope and its curvature."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.methods.maximum_likelihood import fit
from likelab.plots.style import BLUE, GREY, INK, RED, reference_line, space_ticks
from likelab.widgets.controls import Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["information_explorer", "rate_explorer"]


def rate_explorer(data: Any) -> Widget:
    """Move an exponential density over the data, and watch the log-likelihood and its slope.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.rate_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"rate": 0.01}).readout)
    Log-likelihood -125.91, score +861: a higher rate fits better.
    The likelihood is 12.8% of its maximum.
    """
    x = complete_lifetimes(data)
    model = fit(x, "exponential")
    step = round_step(1 / x.mean() / 15)
    rates = step * np.arange(2, 41)
    times = np.linspace(0, 1.1 * x.max(), 150)

    def background(panels: Any) -> None:
        left, right = panels
        left.set(xlim=times[[0, -1]], ylim=(0, rates[-1]), xlabel="lifetime", ylabel="density")
        fine = np.linspace(step, rates[-1] + step, 200)
        right.plot(fine, model.loglik_at(rate=fine), color=BLUE)
        lowest = model.loglik_at(rate=rates).min()
        right.set(xlim=(0, fine[-1]), xlabel="rate λ", ylabel="log-likelihood")
        right.set_ylim(1.1 * lowest - 0.1 * model.loglik, 1.1 * model.loglik - 0.1 * lowest)
        space_ticks(right, 3)

    def draw(panels: Any, rate: float) -> str:
        left, right = panels
        left.vlines(x, 0, rate * np.exp(-rate * x), color=INK, lw=1, label="density at each value")
        left.plot(times, rate * np.exp(-rate * times), color=RED)
        height, score = model.loglik_at(rate=rate), len(x) / rate - x.sum()
        run = np.array([-7, 7]) * step
        right.plot(rate + run, height + score * run, "--", color=RED, lw=1.3, label="tangent")
        right.plot(rate, height, "o", color=RED, ms=8)
        advice = f"a {'higher' if score > 0 else 'lower'} rate fits better"
        return (
            f"Log-likelihood {height:.2f}, score {score:+.5g}: "
            f"{advice if abs(score) > 1e-9 * x.sum() else 'this is the top'}.\n"
            f"The likelihood is {_percent(np.exp(height - model.loglik))} of its maximum."
        )

    return Widget(
        title="Choose a rate",
        alt="Left, an exponential density with a stem at each observation. Right, the "
        "log-likelihood curve with a tangent at the chosen rate. Raising the rate lengthens the "
        "stems of short lifetimes and shrinks those of long ones.",
        controls={"rate": Slider("Rate λ", rates, default=5 * step)},
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def information_explorer(rate: float) -> Widget:
    """Log-likelihoods of samples drawn with a known rate, which sharpen as the samples grow.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.information_explorer(2.0).render({"n": 96}).readout)
    Standard error from the information, λ/√n: 0.204.
    Standard deviation of the estimates from 20,000 samples: 0.2...
    """
    if not 0 < rate < np.inf:
        raise ValueError(f"A rate is a positive number. Got {rate}.")
    samples, shown = 20_000, 20
    rates = rate * np.linspace(0.02, 3, 300)

    def background(ax: Axes) -> None:
        ax.axvline(rate, label="true rate", **reference_line())
        ax.set(xlim=(0, rates[-1]), ylim=(-4, 0.3), xlabel="rate λ")
        ax.set_ylabel("log-likelihood below its top")

    def draw(ax: Axes, n: int) -> str:
        # The estimate needs only the sum of the lifetimes, which has a gamma distribution.
        estimates = n / np.random.default_rng(1).gamma(n, 1 / rate, samples)
        ratio = rates / estimates[:shown, np.newaxis]
        curves = np.column_stack([n * (np.log(ratio) - ratio + 1), np.full(shown, np.nan)])
        x = np.tile(np.append(rates, np.nan), shown)
        ax.plot(x, curves.ravel().clip(-5), color=GREY, lw=0.7, label=f"{shown} samples")
        ax.plot(estimates[:shown], np.zeros(shown), "o", color=RED, ms=5, label="their estimates")
        return (
            f"Standard error from the information, λ/√n: {rate / np.sqrt(n):#.3g}.\n"
            f"Standard deviation of the estimates from {samples:,} samples: {estimates.std():#.3g}."
        )

    sizes = [6, 8, 12, 16, 24, 36, 48, 72, 96, 144, 192, 288, 384]
    return Widget(
        title="More data, sharper curves",
        alt="The log-likelihood curves of twenty simulated samples, with their tops marked. As the "
        "sample size grows, the curves narrow and the tops gather round the true rate.",
        controls={"n": Slider("Sample size n", sizes, default=24)},
        background=background,
        draw=draw,
    )


def _percent(fraction: float) -> str:
    return f"{fraction:.1%}" if fraction >= 0.001 else "less than 0.1%"

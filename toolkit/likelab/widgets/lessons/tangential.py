"""Widgets that draw the tangential set of a sharp hypothesis, in one and in two dimensions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.methods.maximum_likelihood import fit
from likelab.families import get_family
from likelab.plots.style import BLUE, GREY, INK, RED, SKY, reference_line, space_ticks
from likelab._engine.posterior.prior import vague
from likelab.widgets.controls import Slider
from likelab.widgets.lessons.likelihood import complete_lifetimes, round_step
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["evalue_explorer", "tangential_set_explorer"]


def evalue_explorer(data: Any) -> Widget:
    """Move a hypothesised exponential rate under its posterior, and watch the tangential set.

    The prior of the rate is gamma(shape 0.01, scale 100).

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.evalue_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"rate": 0.01}).readout)
    The tangential set runs from 0.01 to 0.0213 and has probability 0.928.
    The e-value is 0.072.
    """
    x = complete_lifetimes(data)
    shape, scale = 0.01 + len(x), 1 / (0.01 + x.sum())
    gamma, step = get_family("gamma"), round_step(shape * scale / 3 / np.sqrt(shape))
    ends = np.ceil(gamma.quantile([1e-3, 1 - 1e-3], shape, scale) / step)
    rates = step * np.arange(ends[0], ends[1] + 1)
    grid = np.linspace(max(rates[0] - 4 * step, 0), rates[-1] + 4 * step, 400)
    mode = (shape - 1) * scale

    def density(rate: Numbers) -> Numbers:
        return gamma.pdf(rate, shape, scale)

    def background(ax: Axes) -> None:
        ax.plot(grid, density(grid), color=BLUE, label="posterior")
        ax.set(xlim=grid[[0, -1]], ylim=(0, 1.08 * density(mode)))
        ax.set(xlabel="rate λ", ylabel="posterior density")
        space_ticks(ax, 5)

    def draw(ax: Axes, rate: float) -> str:
        # Lambert's function gives the other rate at which a gamma density is equally high.
        ratio = rate / mode
        other = -mode * special.lambertw(-ratio * np.exp(-ratio), -1 if ratio < 1 else 0).real
        low, high = sorted([rate, other if np.isfinite(other) else rate])
        inside = np.linspace(low, high, 100)
        ax.fill_between(
            inside, density(inside), color=SKY, alpha=0.45, lw=0, label="tangential set"
        )
        ax.axhline(density(rate), **reference_line())
        ax.plot(rate, density(rate), "o", color=RED, ms=9, label="hypothesis")
        probability = gamma.cdf(high, shape, scale) - gamma.cdf(low, shape, scale)
        return (
            f"The tangential set runs from {low:.3g} to {high:.3g} and has probability "
            f"{probability:.3f}.\nThe e-value is {1 - probability:.3f}."
        )

    return Widget(
        title="The tangential set of a rate",
        alt="A posterior density with a dot at the hypothesised rate. The rates of higher density "
        "are shaded. As the dot nears the peak, the shaded area shrinks and the e-value rises.",
        controls={"rate": Slider("Hypothesised rate", rates, default=rates[len(rates) // 5])},
        background=background,
        draw=draw,
    )


def tangential_set_explorer(data: Any) -> Widget:
    """Slide a hypothesis about the Weibull shape across the posterior of shape and scale.

    The prior is the default of `fbst_sharp`, and the integral is a sum over a grid.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.tangential_set_explorer(ll.datasets.load("yarn"))
    >>> print(widget.render({"shape": 1.5}).readout)
    The best scale for this shape is 242.
    The tangential set has probability 0.25, so the e-value is 0.75.
    """
    model = fit(complete_lifetimes(data), "weibull")
    (shape_hat, scale_hat), reach = model.arguments, np.linspace(-6, 6, 241)
    shapes = shape_hat * np.exp(reach * model.se["shape"] / shape_hat)
    scales = scale_hat * np.exp(reach * model.se["scale"] / scale_hat)

    def height(shape: Any, scale: Array) -> Array:
        log_prior = vague(shape_hat).logpdf(shape) + vague(scale_hat).logpdf(scale)
        return model.loglik_at(shape=shape, scale=scale) + log_prior

    heights = height(shapes, scales[:, np.newaxis])
    mass = special.softmax(heights + np.log(np.outer(scales, shapes)))
    step = round_step(model.se["shape"] / 2.5)
    tried = step * np.arange(np.ceil(shapes[56] / step), shapes[176] / step)

    def background(ax: Axes) -> None:
        levels = heights.max() - np.array([6, 4, 2, 0.5])
        ax.contour(shapes, scales, heights, levels, colors=GREY, linewidths=0.7, linestyles="-")
        ax.set(xlim=shapes[[24, 200]], ylim=scales[[32, 208]], xlabel="shape γ", ylabel="scale β")

    def draw(ax: Axes, shape: float) -> str:
        along = height(shape, scales)
        if along.max() < heights.max():
            ax.contourf(shapes, scales, heights, [along.max(), np.inf], colors=SKY, alpha=0.5)
        ax.fill([], [], color=SKY, alpha=0.5, label="tangential set")
        ax.axvline(shape, color=RED, label="hypothesis")
        ax.plot(shape, scales[along.argmax()], "o", color=INK, ms=7, label="its best point")
        probability = mass[heights > along.max()].sum()
        return (
            f"The best scale for this shape is {scales[along.argmax()]:.3g}.\nThe tangential set "
            f"has probability {probability:.2f}, so the e-value is {1 - probability:.2f}."
        )

    return Widget(
        title="The set that just touches the hypothesis",
        alt="Contours of the posterior of the Weibull shape and scale, and a vertical line at the "
        "hypothesised shape. The shaded region grows from the peak until it touches the line.",
        controls={"shape": Slider("Hypothesised shape", tried, default=tried[len(tried) // 5])},
        background=background,
        draw=draw,
    )

"""Lesson 11: the tangential set, the Metropolis algorithm, mixture weights and the prior."""

from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import special

import likelab as ll
from likelab._engine.posterior.prior import vague
from likelab.arrays import Array
from likelab.plots.model_choice import draw_survivors, draw_triangle, draw_weights
from likelab.plots.shared import histogram
from likelab.plots.style import BLUE, GREY, GUIDE, INK, RED, SKY
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step, two_panels
from likelab.widgets.mechanism import Widget

_FAMILIES = ("lognormal", "gamma", "weibull")
_SIZES = (10, 25, 50, 100, 200, 400, 1000, 4000)
_ERROR = 0.005  # enough for the two decimals shown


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
    posterior = _rate_posterior(data)
    (shape, scale), density = posterior.arguments, posterior.pdf
    mode, step = (shape - 1) * scale, round_step(shape * scale / 3 / np.sqrt(shape))
    ends = np.ceil(posterior.quantile([1e-3, 1 - 1e-3]) / step)
    rates = step * np.arange(ends[0], ends[1] + 1)
    grid = np.linspace(max(rates[0] - 4 * step, 0), rates[-1] + 4 * step, 400)

    def background(ax: Axes) -> None:
        ax.plot(grid, density(grid), color=BLUE, label="posterior")
        ax.set(xlim=grid[[0, -1]], ylim=(0, 1.08 * density(mode)))
        ax.set(xlabel="rate λ", ylabel="posterior density")

    def draw(ax: Axes, rate: float) -> str:
        # Lambert's function gives the other rate at which a gamma density is equally high.
        ratio = rate / mode
        other = -mode * special.lambertw(-ratio * np.exp(-ratio), -1 if ratio < 1 else 0).real
        low, high = sorted([rate, other if np.isfinite(other) else rate])
        x = np.linspace(low, high, 100)
        ax.fill_between(x, density(x), color=SKY, alpha=0.45, lw=0, label="tangential set")
        ax.axhline(density(rate), **GUIDE)
        ax.plot(rate, density(rate), "o", color=RED, ms=9, label="hypothesis")
        probability = posterior.cdf(high) - posterior.cdf(low)
        return (
            f"The tangential set runs from {low:.3g} to {high:.3g} and has probability "
            f"{probability:.3f}.\nThe e-value is {1 - probability:.3f}."
        )

    return Widget(
        title="The tangential set of a rate",
        alt="A posterior density with a dot at the hypothesised rate. The rates of higher density "
        "are shaded. As the dot nears the peak, the shaded area shrinks and the e-value rises.",
        controls={"rate": Slider("Rate under H₀", rates, default=rates[len(rates) // 5])},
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
    model = ll.fit(complete_lifetimes(data), "weibull")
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
        controls={"shape": Slider("Shape under H₀", tried, default=tried[len(tried) // 5])},
        background=background,
        draw=draw,
    )


def metropolis_explorer(data: Any) -> Widget:
    """A Metropolis chain on the posterior of an exponential rate, with steps of any size.

    The prior is that of `evalue_explorer`. Every step size uses the same random numbers.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.metropolis_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"step": 0.008}).readout)
    4...% of 4,000 proposals are accepted.
    The chain has standard deviation 0.003..., and the posterior 0.00318.
    """
    posterior = _rate_posterior(data)
    shape, scale = posterior.arguments
    mean, deviation = shape * scale, np.sqrt(shape) * scale
    turns, shown, rng = 4000, 1000, np.random.default_rng(11)
    normals, log_uniforms = rng.standard_normal(turns), np.log(rng.random(turns))
    edges = np.linspace(max(mean - 4 * deviation, 0), mean + 5 * deviation, 31)

    def log_q(rate: float) -> float:
        return (shape - 1) * np.log(rate) - rate / scale if rate > 0 else -np.inf

    def background(left: Axes, right: Axes) -> None:
        left.set(xlim=(0, shown), ylim=edges[[0, -1]], xlabel="turn", ylabel="rate λ")
        grid = np.linspace(edges[0], edges[-1], 200)[1:]
        density = posterior.pdf(grid)
        right.plot(grid, density, color=BLUE, label="posterior", zorder=3)
        right.set(xlim=edges[[0, -1]], ylim=(0, 2.5 * density.max()))
        right.set(xlabel="rate λ", ylabel="density")

    def draw(left: Axes, right: Axes, step: float) -> str:
        chain = [mean]
        for jump, log_uniform in zip(step * normals, log_uniforms, strict=True):
            accept = log_uniform < log_q(chain[-1] + jump) - log_q(chain[-1])
            chain.append(chain[-1] + jump if accept else chain[-1])
        left.plot(chain[:shown], color=RED, lw=0.7, label="chain")
        right.stairs(histogram(np.array(chain), edges), edges, fill=True, color=RED, alpha=0.35)
        return (
            f"{np.mean(np.diff(chain) != 0):.0%} of {turns:,} proposals are accepted.\n"
            f"The chain has standard deviation {np.std(chain):.3g}, and the posterior "
            f"{deviation:.3g}."
        )

    steps = round_step(deviation / 15) * np.array([1, 2.5, 5, 10, 20, 40, 100, 250, 500, 1000])
    return two_panels(
        title="Choose the size of the steps",
        alt="Left, the value of a Metropolis chain at its first turns. Right, its histogram and "
        "the posterior density. With very small steps the chain drifts slowly, and with very large "
        "ones it seldom moves. In between, the histogram matches the posterior.",
        controls={"step": Slider("Step size", steps, default=steps[5])},
        background=background,
        draw=draw,
    )


def weights_explorer() -> Widget:
    """The posterior of the three weights, as one sample with mean 20 and variance 50 grows.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.weights_explorer().render({"truth": "weibull", "n": 1000}).readout)
    Mean weights: lognormal 0.0..., gamma 0.1..., weibull 0.8...
    E-values of each alone: lognormal 0.00, gamma 0.00, weibull 0.9...
    """

    @cache
    def posterior(truth: str, n: int) -> ll.Evidence:
        uniforms = np.random.default_rng(1).random(n)
        sample = ll.get_family(truth).quantile(uniforms, *ll.match_moments(truth, 20, 50).values())
        return ll.fbst(sample, _FAMILIES, seed=1, error=_ERROR)

    def draw(ax: Axes, truth: str, n: int) -> str:
        post = posterior(truth, n)
        draw_weights(ax, post)
        weights = ", ".join(f"{name} {post.mean[name]:.2f}" for name in _FAMILIES)
        return f"Mean weights: {weights}.\n{_evalues(post)}"

    return Widget(
        title="How many data do the weights need?",
        alt="A triangle whose corners are the lognormal, gamma and Weibull families, with a cloud "
        "of posterior draws. As the sample grows the cloud gathers at the true family's corner.",
        controls={
            "n": Slider("Sample size n", _SIZES, default=25),
            "truth": Choice("True family", _FAMILIES, default="weibull"),
        },
        background=lambda ax: draw_triangle(ax, _FAMILIES),
        draw=draw,
    )


def prior_explorer(data: Any) -> Widget:
    """Change the scale of the gamma(0.01, scale) priors, and see what the posterior makes of it.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> print(widgets.prior_explorer(ll.datasets.load("yarn")).render({"scale": 100}).readout)
    Posterior mean 17..., variance 6,0... (the sample's are 222 and 20,705).
    E-values of each alone: lognormal 0.00, gamma 0.0..., weibull 0.00.
    """
    x = complete_lifetimes(data)
    times = np.linspace(0, x.max(), 40)
    scales = 10.0 ** (np.floor(np.log10(x.var())) - 2 + np.arange(6))
    scales = np.sort(np.r_[scales, 3 * scales[:-1]])

    @cache
    def posterior(scale: float) -> ll.Evidence:
        prior = ll.Prior(mean=(0.01, scale), variance=(0.01, scale))
        return ll.fbst(x, _FAMILIES, prior, seed=1, error=_ERROR)

    def background(ax: Axes) -> None:
        draw_survivors(ax, ll.Sample(x))
        ax.set(xlim=times[[0, -1]], ylim=(0, 1.02), xlabel="lifetime", ylabel="survival S(x)")

    def draw(ax: Axes, scale: float) -> str:
        post = posterior(scale)
        ax.plot(times, post.sf(times), color=RED, label="posterior mean of the mixture")
        return (
            f"Posterior mean {_rounded(post.mean['mean'])}, variance "
            f"{_rounded(post.mean['variance'])} (the sample's are {_rounded(x.mean())} and "
            f"{_rounded(x.var())}).\n{_evalues(post)}"
        )

    return Widget(
        title="Is the prior as vague as it looks?",
        alt="The survival curve of the data and that of the posterior. With a small prior scale "
        "the posterior curve falls too steeply. As the scale grows it settles on the data.",
        controls={"scale": Slider("Prior scale", scales, text="{:,.10g}")},
        background=background,
        draw=draw,
    )


def _rate_posterior(data: Any) -> ll.Distribution:
    """The posterior of an exponential rate, from the gamma(0.01, 100) prior."""
    x = complete_lifetimes(data)
    return ll.Distribution("gamma", shape=0.01 + len(x), scale=1 / (0.01 + x.sum()))


def _evalues(post: ll.Evidence) -> str:
    each = ", ".join(f"{name} {post.evalue(name):.2f}" for name in post.families)
    return f"E-values of each alone: {each}."


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

"""Widgets on the three-family mixture: how its weights learn, and how its prior can intrude."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.data.sample import Sample
from likelab.families import get_family
from likelab.plots.separate_families import draw_survivors, draw_triangle, draw_weights
from likelab.plots.style import RED
from likelab._engine.posterior.moments import match_moments
from likelab._engine.posterior.prior import Prior
from likelab.results.evidence import Evidence
from likelab.methods.fbst import fbst
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.likelihood import complete_lifetimes
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["prior_explorer", "weights_explorer"]

_FAMILIES = ("lognormal", "gamma", "weibull")
_SIZES = (10, 25, 50, 100, 200, 400, 1000, 4000)
_ERROR = 0.005  # enough for the two decimals shown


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
    def posterior(truth: str, n: int) -> Evidence:
        uniforms = np.random.default_rng(1).random(n)
        sample = get_family(truth).quantile(uniforms, *match_moments(truth, 20, 50).values())
        return fbst(sample, _FAMILIES, seed=1, error=_ERROR)

    def draw(ax: Axes, truth: str, n: int) -> str:
        post = posterior(truth, n)
        draw_weights(ax, post)
        weights = ", ".join(f"{name} {post.mean[name]:.2f}" for name in _FAMILIES)
        return f"Mean weights: {weights}.\n{_evalues(post)}"

    return Widget(
        title="How fast do the weights learn?",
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
    def posterior(scale: float) -> Evidence:
        prior = Prior(mean=(0.01, scale), variance=(0.01, scale))
        return fbst(x, _FAMILIES, prior, seed=1, error=_ERROR)

    def background(ax: Axes) -> None:
        draw_survivors(ax, Sample(x))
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


def _evalues(post: Evidence) -> str:
    each = ", ".join(f"{name} {post.evalue(name):.2f}" for name in post.families)
    return f"E-values of each alone: {each}."


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"

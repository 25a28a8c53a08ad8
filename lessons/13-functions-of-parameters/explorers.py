"""The widgets of lesson 13."""

import numpy as np
from scipy import special

import likelab as ll
from likelab.widgets import Choice, Slider, Widget

BLUE, RED, GREY = "#0072B2", "#D55E00", "#767676"


def tangent_explorer(scale):
    """The delta method for S(x) = exp(-x / scale), beside the exact law of the estimate."""
    scales = scale * np.linspace(0.2, 2.2, 300)
    shares = (np.arange(4000) + 0.5) / 4000

    def background(axes, x):
        axes[0].plot(scales, np.exp(-x / scales), color=BLUE, label="exact")
        top = np.exp(-x / scales[-1])
        for ax in axes:
            ax.set_ylim(-0.25 * top, 1.2 * top)
            ax.axhline(0, color=GREY, linewidth=1)
        axes[0].set(xlim=scales[[0, -1]], xlabel="estimate of the scale", ylabel=f"S({x})")
        axes[1].set(xlim=(0, 1.1), xticks=[], yticklabels=[], xlabel="how often")

    def draw(axes, x, n):
        truth = np.exp(-x / scale)
        slope = truth * x / scale**2
        se = slope * scale / np.sqrt(n)
        # The mean of n exponential values has a gamma distribution.
        means = scale * special.gammaincinv(n, shares) / n
        estimates = np.exp(-x / means)
        axes[0].axvspan(*np.quantile(means, [0.025, 0.975]), color=GREY, alpha=0.2, linewidth=0)
        axes[0].plot(
            scales, truth + slope * (scales - scale), "--", color=RED, label="delta method"
        )
        exact, edges = np.histogram(estimates, 40, density=True)
        heights = truth + se * np.linspace(-4, 4, 100)
        normal = np.exp(-(((heights - truth) / se) ** 2) / 2) / (se * np.sqrt(2 * np.pi))
        most = max(exact.max(), normal.max())
        axes[1].stairs(exact / most, edges, orientation="horizontal", fill=True, color=BLUE)
        axes[1].plot(normal / most, heights, "--", color=RED)
        margins = 1.96 * estimates * x / means / np.sqrt(n)
        low, high = np.mean(estimates + margins < truth), np.mean(estimates - margins > truth)
        return (
            f"The 95% Wald interval covers in {1 - low - high:.0%} of samples.\n"
            f"It is too low in {low:.0%}, and too high in {high:.0%}."
        )

    return Widget(
        title="A curve and its tangent",
        alt="On the left, a survival probability against the scale, with its tangent line and a "
        "band of likely estimates. On the right, the distribution of the estimated probability "
        "beside a normal curve. They agree when the curve is nearly straight across the band.",
        controls={
            "x": Choice("Payment x", [1000, 3000, 6000]),
            "n": Slider("Sample size n", [5, 10, 20, 50, 100, 200, 500], default=20),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
        background_controls=["x"],
    )


def saving_explorer(fit):
    """What a deductible or a limit saves under a lognormal fit, with both kinds of interval."""
    x = np.linspace(1, 6000, 600)

    def background(axes):
        axes[0].plot(x, fit.sf(x), color="black")
        axes[0].set(xlim=(0, 6000), ylim=(0, 1), xlabel="payment x", ylabel="S(x)")
        axes[1].set(xlim=(-500, 4000), ylim=(-0.7, 1.7), yticks=[], xlabel="saving per payment")
        axes[1].axvline(0, color=GREY, linewidth=1)

    def draw(axes, cut, amount):
        def saving(mu, sigma):
            model = ll.Distribution("lognormal", mu=mu, sigma=sigma)
            below = model.limited_mean(amount)
            return below if cut == "deductible" else model.mean - below

        saved = x <= amount if cut == "deductible" else x >= amount
        axes[0].fill_between(x[saved], fit.sf(x[saved]), color=BLUE, alpha=0.35, linewidth=0)
        wald, profile = ll.delta_method(fit, saving), fit.interval(saving)
        axes[1].plot(profile, [1, 1], color=BLUE, linewidth=6, label="profile interval")
        axes[1].plot(
            [wald.lower, wald.upper], [0, 0], color=RED, linewidth=3, label="Wald interval"
        )
        axes[1].plot([wald.estimate] * 2, [0, 1], "|", ms=16, color="black", label="estimate")
        return (
            f"It saves {wald.estimate:.0f}, with a standard error of {wald.se / wald.estimate:.0%}.\n"
            f"Profile: {profile[0]:.0f} to {profile[1]:.0f}. "
            f"Wald: {wald.lower:.0f} to {wald.upper:.0f}."
        )

    return Widget(
        title="What the insurer saves",
        alt="On the left, the fitted survival function, with the saved area shaded. On the right, "
        "the profile and Wald intervals for that area. They are short and alike for a small "
        "deductible. For a limit they are long, and the Wald interval includes negative savings.",
        controls={
            "cut": Choice("Kind", ["deductible", "limit"]),
            "amount": Slider("Amount", [100, 250, 500, 750, 1000, 2000, 3000, 4000], default=500),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
    )

"""Lessons 1 to 3: the log-likelihood, Newton's parabolas, and the surface of two parameters."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import special

import likelab as ll
from likelab.arrays import Array, Numbers
from likelab.plots.likelihood import draw_parabola
from likelab.plots.style import BLUE, GREY, GUIDE, INK, RED, SHADES
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import (
    complete_lifetimes,
    draw_curves,
    round_step,
    two_panels,
)
from likelab.widgets.mechanism import Widget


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
    model = ll.fit(x, "exponential")
    step = round_step(1 / x.mean() / 15)
    rates = step * np.arange(2, 41)
    times = np.linspace(0, 1.1 * x.max(), 150)

    def background(left: Axes, right: Axes) -> None:
        left.set(xlim=times[[0, -1]], ylim=(0, rates[-1]), xlabel="lifetime", ylabel="density")
        fine = np.linspace(step, rates[-1] + step, 200)
        right.plot(fine, model.loglik_at(rate=fine), color=BLUE)
        lowest = model.loglik_at(rate=rates).min()
        right.set(xlim=(0, fine[-1]), xlabel="rate λ", ylabel="log-likelihood")
        right.set_ylim(1.1 * lowest - 0.1 * model.loglik, 1.1 * model.loglik - 0.1 * lowest)

    def draw(left: Axes, right: Axes, rate: float) -> str:
        left.vlines(x, 0, rate * np.exp(-rate * x), color=INK, lw=1, label="density at each value")
        left.plot(times, rate * np.exp(-rate * times), color=RED)
        height, score = model.loglik_at(rate=rate), len(x) / rate - x.sum()
        run = np.array([-7, 7]) * step
        right.plot(rate + run, height + score * run, "--", color=RED, lw=1.3, label="tangent")
        right.plot(rate, height, "o", color=RED, ms=8)
        ratio = np.exp(height - model.loglik)
        share = f"{ratio:.1%}" if ratio >= 0.001 else "less than 0.1%"
        advice = f"a {'higher' if score > 0 else 'lower'} rate fits better"
        return (
            f"Log-likelihood {height:.2f}, score {score:+.5g}: "
            f"{advice if abs(score) > 1e-9 * x.sum() else 'this is the top'}.\n"
            f"The likelihood is {share} of its maximum."
        )

    return two_panels(
        title="Choose a rate",
        alt="Left, an exponential density with a stem at each observation. Right, the "
        "log-likelihood curve with a tangent at the chosen rate. Raising the rate lengthens the "
        "stems of short lifetimes and shrinks those of long ones.",
        controls={"rate": Slider("Rate λ", rates, default=5 * step)},
        background=background,
        draw=draw,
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
    samples, shown, rates = 20_000, 20, _positive(rate) * np.linspace(0.02, 3, 300)

    def background(ax: Axes) -> None:
        ax.axvline(rate, label="true rate", **GUIDE)
        ax.set(xlim=(0, rates[-1]), ylim=(-4, 0.3), xlabel="rate λ")
        ax.set_ylabel("log-likelihood below its top")

    def draw(ax: Axes, n: int) -> str:
        # The estimate needs only the sum of the lifetimes, which has a gamma distribution.
        estimates = n / np.random.default_rng(1).gamma(n, 1 / rate, samples)
        ratio = rates / estimates[:shown, np.newaxis]
        curves = (n * (np.log(ratio) - ratio + 1)).clip(-5)
        draw_curves(ax, rates, curves, color=GREY, lw=0.7, label=f"{shown} samples")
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


def _positive(rate: float) -> float:
    if not 0 < rate < np.inf:
        raise ValueError(f"A rate is a positive number. Got {rate}.")
    return rate


def newton_explorer(data: Any, *, log_rate: bool = False) -> Widget:
    """Plain Newton-Raphson for an exponential rate, or for its logarithm, one step at a time.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.newton_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"start": 0.005, "step": 2}).readout)
    Step 2 moves the rate from 0.008397 to 0.01227.
    From this start the method converges in 6 steps.
    """
    x = complete_lifetimes(data)
    model, n, total = ll.fit(x, "exponential"), len(x), x.sum()
    unit = round_step(n / total / 15)
    to_rate, from_rate = (np.exp, np.log) if log_rate else (np.positive, np.positive)
    ends = np.log([unit, 300 * unit]) if log_rate else np.array([-15, 45]) * unit
    grid = np.linspace(ends[0], ends[1], 600)

    def loglik(theta: Numbers) -> Numbers:
        return n * np.log(to_rate(theta)) - to_rate(theta) * total

    def score(theta: Numbers) -> Numbers:
        return n - np.exp(theta) * total if log_rate else n / theta - total

    def information(theta: Numbers) -> Numbers:
        return np.exp(theta) * total if log_rate else n / theta**2

    def background(ax: Axes) -> None:
        ax.plot(grid, loglik(grid), color=INK, label="log-likelihood")
        depth = n * (4 if log_rate else 1.4)
        ax.set(xlim=ends, ylim=(model.loglik - depth, model.loglik + 0.55 * depth))
        ax.set(xlabel="ψ = log λ" if log_rate else "rate λ", ylabel="log-likelihood")
        if not log_rate:
            ax.axvspan(ends[0], 0, color=GREY, alpha=0.15, lw=0, label="not a rate")

    def draw(ax: Axes, start: float, step: int) -> str:
        result = ll.newton_raphson(loglik, from_rate(start), score, information, safeguard=False)
        step = max(min(step, result.iterations), 1)
        trace = result.trace
        here, there = trace[step - 1], trace[min(step, result.iterations)]
        ax.plot(trace.estimates[:step], trace.logliks[:step], "o", color=GREY, ms=5)
        draw_parabola(ax, grid, here, color=RED, label="parabola")
        ax.axvline(there.estimate, **GUIDE)
        ax.plot(here.estimate, here.loglik, "o", color=RED, ms=8)
        ax.plot(there.estimate, there.loglik, "o", color=BLUE, ms=8, label="next")
        return (
            f"Step {step} moves the rate from {to_rate(here.estimate):.4g} to "
            f"{to_rate(there.estimate):.4g}.\n{_outcome(result)}"
        )

    starts = [2, 3, 5, 8, 10, 13, 16, 20, 25, 28, 30, 32, 35]
    if log_rate:
        starts = [3, 5, 10, 20, 40, 100]
    return Widget(
        title="Newton-Raphson on the " + ("logarithm of the rate" if log_rate else "rate"),
        alt="The log-likelihood, with the parabola that touches it at the current iterate. The "
        "next iterate lies under the vertex. Far from the top the vertex falls short or "
        "overshoots; near the top the parabola and the curve almost coincide.",
        controls={
            "start": Slider("Starting rate", unit * np.array(starts), default=5 * unit),
            "step": Slider("Step", range(1, 7)),
        },
        background=background,
        draw=draw,
    )


def _outcome(result: ll.NewtonResult) -> str:
    if result.converged:
        return f"From this start the method converges in {result.iterations} steps."
    if np.isnan(result.loglik):
        return "That is not a positive rate, so the log-likelihood is undefined and the run ends."
    return f"From this start the method fails. {result.message}"


def interval_explorer(rate: float) -> Widget:
    """Wald and profile intervals for samples of several sizes that all have this estimate.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.interval_explorer(24 / 1539).render({"n": 24, "level": 0.95}).readout)
    Profile interval: 0.01016 to 0.02269.
    Wald interval: 0.009356 to 0.02183.
    """
    rate, ratio = _positive(rate), np.linspace(-1, 4.2, 800)

    def background(ax: Axes) -> None:
        ax.set(xlim=rate * ratio[[0, -1]], ylim=(-5, 0.3), xlabel="rate λ")
        ax.set_ylabel("log-likelihood below its top")
        ax.axvspan(-rate, 0, color=GREY, alpha=0.15, lw=0, label="not a rate")

    def draw(ax: Axes, n: int, level: float) -> str:
        model = ll.fit(np.full(n, 1 / rate), "exponential")  # only the size and the mean matter
        profile, wald = (model.interval("rate", level, method) for method in ("profile", "wald"))
        ax.plot(rate * ratio, n * (np.log(ratio) - ratio + 1), color=BLUE, label="profile")
        ax.plot(rate * ratio, -n * (ratio - 1) ** 2 / 2, "--", color=RED, label="Wald")
        cut = -special.chdtri(1, 1 - level) / 2
        ax.axhline(cut, **GUIDE)
        for ends, height, colour in (profile, -4.3, BLUE), (wald, -4.7, RED):
            ax.plot(ends, [cut, cut], "o", color=colour)
            ax.plot(ends, [height, height], color=colour, lw=5, solid_capstyle="butt")
        return (
            f"Profile interval: {profile[0]:.4g} to {profile[1]:.4g}.\n"
            f"Wald interval: {wald[0]:.4g} to {wald[1]:.4g}."
        )

    levels = {"90%": 0.9, "95%": 0.95, "99%": 0.99}
    return Widget(
        title="The curve and its parabola",
        alt="The log-likelihood and Wald's parabola, cut by a horizontal line, with the two "
        "intervals as bars below. In small samples the curve leans to the right and the Wald "
        "interval can include negative rates. In large samples the two agree.",
        controls={
            "n": Slider("Sample size n", [2, 3, 4, 6, 8, 12, 24, 48, 96, 192], default=24),
            "level": Choice("Confidence level", levels, default=0.95),
        },
        background=background,
        draw=draw,
    )


def weibull_explorer(data: Any) -> Widget:
    """Walk over the Weibull log-likelihood surface, and see each point's fit to the data.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.weibull_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"shape": 1.0, "scale": 60}).readout)
    Log-likelihood -123.91, which is 0.07 below the maximum.
    The hazard is constant: this is an exponential model.
    """
    x = complete_lifetimes(data)
    model = ll.fit(x, "weibull")
    shapes, scales = _grid(model, "shape", 14), _grid(model, "scale", 14)
    best_shape = min(shapes, key=lambda shape: abs(shape - model.params["shape"]))
    best_scale = min(scales, key=lambda scale: abs(scale - model.params["scale"]))
    times = np.linspace(0, 1.05 * x.max(), 200)

    def background(left: Axes, right: Axes) -> None:
        _draw_map(left, model, shapes, scales)
        ll.plots.cdf(x, log_x=False, ax=right).set(xlim=times[[0, -1]], xlabel="lifetime")

    def draw(left: Axes, right: Axes, shape: float, scale: float) -> str:
        left.plot(shape, scale, "o", color=RED, mec="white", ms=10)
        right.plot(times, model.family.cdf(times, shape, scale), color=RED, label="your model")
        height = model.loglik_at(shape=shape, scale=scale)
        trend = "rises with age" if shape > 1 else "falls with age"
        return (
            f"Log-likelihood {height:.2f}, which is {model.loglik - height:.2f} below the maximum."
            f"\nThe hazard {'is constant: this is an exponential model' if shape == 1 else trend}."
        )

    return two_panels(
        title="Climb the surface",
        alt="Left, a contour map of the log-likelihood with a dot at the chosen shape and scale. "
        "Right, that Weibull distribution function against the ECDF. The nearer the dot is to "
        "the peak, the better the curve follows the steps.",
        controls={
            "shape": Slider("Shape γ", shapes, default=shapes[-4], keep=[best_shape]),
            "scale": Slider("Scale β", scales, default=scales[-5], keep=[best_scale]),
        },
        background=background,
        draw=draw,
    )


def profile_explorer(data: Any) -> Widget:
    """Trace the profile log-likelihood of the Weibull shape along the ridge of the surface.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.profile_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"shape": 1.0}).readout)
    With the shape held at 1, the best scale is 64.12.
    Profile log-likelihood -123.860; twice its drop from the top is W = 0.023.
    """
    x = complete_lifetimes(data)
    model = ll.fit(x, "weibull")
    shapes, scales = _grid(model, "shape", 28), _grid(model, "scale", 14)

    def best_scale(shape: float) -> float:
        return x.max() * np.mean((x / x.max()) ** shape) ** (1 / shape)

    def background(left: Axes, right: Axes) -> None:
        _draw_map(left, model, shapes, scales)
        fine = np.linspace(shapes[0], shapes[-1], 100)
        ridge = np.array([best_scale(shape) for shape in fine])
        left.plot(fine, ridge, "--", color=INK, lw=1.3, label="best scale")
        right.plot(fine, model.loglik_at(shape=fine, scale=ridge), color=BLUE, label="profile")
        right.set(xlim=left.get_xlim(), xlabel="shape γ", ylabel="log-likelihood")

    def draw(left: Axes, right: Axes, shape: float) -> str:
        scale = best_scale(shape)
        height = model.loglik_at(shape=shape, scale=scale)
        for ax, y in (left, scale), (right, height):
            ax.axvline(shape, color=RED, lw=1)
            ax.plot(shape, y, "o", color=RED, mec="white", ms=10)
        return (
            f"With the shape held at {shape:g}, the best scale is {scale:.4g}.\n"
            f"Profile log-likelihood {height:.3f}; twice its drop from the top is "
            f"W = {2 * (model.loglik - height):.3f}."
        )

    return two_panels(
        title="Walk along the ridge",
        alt="Left, the contour map with a vertical line at the chosen shape and a dot at the "
        "highest point of that line. Right, the height of the dot traces out the profile "
        "log-likelihood as the shape moves.",
        controls={"shape": Slider("Shape γ", shapes, default=shapes[3])},
        background=background,
        draw=draw,
    )


def _grid(model: ll.Fit, name: str, positions: int) -> Array:
    """About this many round values that span all but the most implausible ones."""
    low, high = model.interval(name, 0.9999, "profile")
    high = min(high, 4 * model.params[name])
    step = round_step((high - low) / positions)
    return step * np.arange(max(np.floor(low / step), 1), np.ceil(high / step) + 1)


def _draw_map(ax: Axes, model: ll.Fit, shapes: Array, scales: Array) -> None:
    x, y = (
        np.linspace(max(2 * v[0] - v[1], v[0] / 2), 2 * v[-1] - v[-2], 80) for v in (shapes, scales)
    )
    drop = np.fmax(model.loglik_at(shape=x, scale=y[:, np.newaxis]) - model.loglik, -100)
    ax.contourf(x, y, drop, np.arange(-8, 1), cmap=SHADES)
    ax.contour(x, y, drop, np.arange(-8, 0), colors=GREY, linewidths=0.4, linestyles="solid")
    ax.plot(*model.arguments, "+", color=INK, ms=9, label="maximum")
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xlabel="shape γ", ylabel="scale β")
    ax.grid(False)

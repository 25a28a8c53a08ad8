"""Lesson 3: the Weibull log-likelihood surface."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.arrays import Array
from likelab.methods.maximum_likelihood import fit
from likelab.plots.data_model import cdf
from likelab.plots.style import BLUE, GREY, INK, RED, SHADES
from likelab.results.fit import Fit
from likelab.widgets.controls import Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["profile_explorer", "weibull_explorer"]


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
    model = fit(x, "weibull")
    shapes, scales = _grid(model, "shape", 14), _grid(model, "scale", 14)
    times = np.linspace(0, 1.05 * x.max(), 200)

    def background(panels: Any) -> None:
        _draw_map(panels[0], model, shapes, scales)
        cdf(x, log_x=False, ax=panels[1]).set(xlim=times[[0, -1]], xlabel="lifetime")

    def draw(panels: Any, shape: float, scale: float) -> str:
        panels[0].plot(shape, scale, "o", color=RED, mec="white", ms=10)
        panels[1].plot(times, model.family.cdf(times, shape, scale), color=RED, label="your model")
        height = model.loglik_at(shape=shape, scale=scale)
        trend = "rises with age" if shape > 1 else "falls with age"
        return (
            f"Log-likelihood {height:.2f}, which is {model.loglik - height:.2f} below the maximum."
            f"\nThe hazard {'is constant: this is an exponential model' if shape == 1 else trend}."
        )

    return Widget(
        title="Climb the surface",
        alt="Left, a contour map of the log-likelihood with a dot at the chosen shape and scale. "
        "Right, that Weibull distribution function against the ECDF. The nearer the dot is to "
        "the peak, the better the curve follows the steps.",
        controls={
            "shape": Slider(
                "Shape γ", shapes, default=shapes[-4], keep=[_near(shapes, model, "shape")]
            ),
            "scale": Slider(
                "Scale β", scales, default=scales[-5], keep=[_near(scales, model, "scale")]
            ),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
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
    model = fit(x, "weibull")
    shapes, scales = _grid(model, "shape", 28), _grid(model, "scale", 14)

    def best_scale(shape: float) -> float:
        return x.max() * np.mean((x / x.max()) ** shape) ** (1 / shape)

    def background(panels: Any) -> None:
        left, right = panels
        _draw_map(left, model, shapes, scales)
        fine = np.linspace(shapes[0], shapes[-1], 100)
        ridge = np.array([best_scale(shape) for shape in fine])
        left.plot(fine, ridge, "--", color=INK, lw=1.3, label="best scale")
        right.plot(fine, model.loglik_at(shape=fine, scale=ridge), color=BLUE, label="profile")
        right.set(xlim=left.get_xlim(), xlabel="shape γ", ylabel="log-likelihood")

    def draw(panels: Any, shape: float) -> str:
        scale = best_scale(shape)
        height = model.loglik_at(shape=shape, scale=scale)
        for ax, y in zip(panels, (scale, height), strict=True):
            ax.axvline(shape, color=RED, lw=1)
            ax.plot(shape, y, "o", color=RED, mec="white", ms=10)
        return (
            f"With the shape held at {shape:g}, the best scale is {scale:.4g}.\n"
            f"Profile log-likelihood {height:.3f}; twice its drop from the top is "
            f"W = {2 * (model.loglik - height):.3f}."
        )

    return Widget(
        title="Walk along the ridge",
        alt="Left, the contour map with a vertical line at the chosen shape and a dot at the "
        "highest point of that line. Right, the height of the dot traces out the profile "
        "log-likelihood as the shape moves.",
        controls={"shape": Slider("Shape γ", shapes, default=shapes[3])},
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def _grid(model: Fit, name: str, positions: int) -> Array:
    """About this many round values that span all but the most implausible ones."""
    low, high = model.interval(name, 0.9999, "profile")
    high = min(high, 4 * model.params[name])
    step = round_step((high - low) / positions)
    return step * np.arange(max(np.floor(low / step), 1), np.ceil(high / step) + 1)


def _near(values: Array, model: Fit, name: str) -> float:
    return values[np.abs(values - model.params[name]).argmin()]


def _draw_map(ax: Axes, model: Fit, shapes: Array, scales: Array) -> None:
    x, y = (
        np.linspace(max(2 * v[0] - v[1], v[0] / 2), 2 * v[-1] - v[-2], 80) for v in (shapes, scales)
    )
    drop = np.fmax(model.loglik_at(shape=x, scale=y[:, np.newaxis]) - model.loglik, -100)
    ax.contourf(x, y, drop, np.arange(-8, 1), cmap=SHADES)
    ax.contour(x, y, drop, np.arange(-8, 0), colors=GREY, linewidths=0.4, linestyles="solid")
    ax.plot(*model.arguments, "+", color=INK, ms=9, label="maximum")
    ax.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xlabel="shape γ", ylabel="scale β")
    ax.grid(False)

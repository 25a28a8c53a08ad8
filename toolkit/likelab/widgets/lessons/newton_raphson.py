"""Lesson 2: parabolas: those that Newton-Raphson climbs, and the one behind Wald's interval."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from likelab.arrays import Numbers
from likelab.methods.maximum_likelihood import fit
from likelab.methods.newton_raphson import newton_raphson
from likelab.results.newton import NewtonResult
from likelab.plots.likelihood import draw_parabola
from likelab.plots.style import BLUE, GREY, INK, RED, reference_line
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["interval_explorer", "newton_explorer"]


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
    model, n, total = fit(x, "exponential"), len(x), x.sum()
    unit = round_step(n / total / 15)
    to_rate, from_rate = (np.exp, np.log) if log_rate else (np.positive, np.positive)
    ends = np.log([unit, 300 * unit]) if log_rate else np.array([-15, 45]) * unit
    grid = np.linspace(ends[0], ends[1], 600)

    def loglik(theta: Numbers) -> Numbers:
        return n * np.log(to_rate(theta)) - to_rate(theta) * total

    def run(start: float) -> NewtonResult:
        if log_rate:
            derivatives = (lambda psi: n - np.exp(psi) * total, lambda psi: np.exp(psi) * total)
        else:
            derivatives = (lambda rate: n / rate - total, lambda rate: n / rate**2)
        return newton_raphson(loglik, from_rate(start), *derivatives, safeguard=False)

    def background(ax: Axes) -> None:
        ax.plot(grid, loglik(grid), color=INK, label="log-likelihood")
        depth = n * (4 if log_rate else 1.4)
        ax.set(xlim=ends, ylim=(model.loglik - depth, model.loglik + 0.55 * depth))
        ax.set(xlabel="ψ = log λ" if log_rate else "rate λ", ylabel="log-likelihood")
        if not log_rate:
            ax.axvspan(ends[0], 0, color=GREY, alpha=0.15, lw=0, label="not a rate")

    def draw(ax: Axes, start: float, step: int) -> str:
        result = run(start)
        step = max(min(step, result.iterations), 1)
        trace = result.trace
        here, there = trace[step - 1], trace[min(step, result.iterations)]
        ax.plot(trace.estimates[:step], trace.logliks[:step], "o", color=GREY, ms=5)
        draw_parabola(ax, grid, here, color=RED, label="parabola")
        ax.axvline(there.estimate, **reference_line())
        ax.plot(here.estimate, here.loglik, "o", color=RED, ms=8)
        ax.plot(there.estimate, there.loglik, "o", color=BLUE, ms=8, label="next")
        return (
            f"Step {step} moves the rate from {to_rate(here.estimate):.4g} to "
            f"{to_rate(there.estimate):.4g}.\n{_outcome(result)}"
        )

    starts = (
        [3, 5, 10, 20, 40, 100] if log_rate else [2, 3, 5, 8, 10, 13, 16, 20, 25, 28, 30, 32, 35]
    )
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


def _outcome(result: NewtonResult) -> str:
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
    if not 0 < rate < np.inf:
        raise ValueError(f"A rate is a positive number. Got {rate}.")
    ratio = np.linspace(-1, 4.2, 800)

    def background(ax: Axes) -> None:
        ax.set(xlim=rate * ratio[[0, -1]], ylim=(-5, 0.3), xlabel="rate λ")
        ax.set_ylabel("log-likelihood below its top")
        ax.axvspan(-rate, 0, color=GREY, alpha=0.15, lw=0, label="not a rate")

    def draw(ax: Axes, n: int, level: float) -> str:
        model = fit(np.full(n, 1 / rate), "exponential")  # only the size and the mean matter
        profile, wald = (model.interval("rate", level, method) for method in ("profile", "wald"))
        ax.plot(rate * ratio, n * (np.log(ratio) - ratio + 1), color=BLUE, label="profile")
        ax.plot(rate * ratio, -n * (ratio - 1) ** 2 / 2, "--", color=RED, label="Wald")
        cut = -special.chdtri(1, 1 - level) / 2
        ax.axhline(cut, **reference_line())
        for ends, height, colour in (profile, -4.3, BLUE), (wald, -4.7, RED):
            ax.plot(ends, [cut, cut], "o", color=colour)
            ax.plot(ends, [height, height], color=colour, lw=5, solid_capstyle="butt")
        return (
            f"Profile interval: {profile[0]:.4g} to {profile[1]:.4g}.\n"
            f"Wald interval: {wald[0]:.4g} to {wald[1]:.4g}."
        )

    return Widget(
        title="The curve and its parabola",
        alt="The log-likelihood and Wald's parabola, cut by a horizontal line, with the two "
        "intervals as bars below. In small samples the curve leans to the right and the Wald "
        "interval can include negative rates. In large samples the two agree.",
        controls={
            "n": Slider("Sample size n", [2, 3, 4, 6, 8, 12, 24, 48, 96, 192], default=24),
            "level": Choice(
                "Confidence level", {"90%": 0.9, "95%": 0.95, "99%": 0.99}, default=0.95
            ),
        },
        background=background,
        draw=draw,
    )

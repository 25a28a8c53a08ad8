"""The log-likelihood along one parameter: its curve, its profile, and Newton's steps on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import special

from likelab._engine.surface import Surface
from likelab.arrays import Array
from likelab.plots.shared import axes_or_new, finish, spaced
from likelab.plots.style import BLUE, GUIDE, INK, RED, model_line, styled
from likelab.results.likelihood_fit import LikelihoodFit, Target, require_fit
from likelab.results.newton import NewtonResult, Step, Trace

Limits = tuple[float, float]


@styled()
def loglik_curve(
    loglik: LikelihoodFit | Callable[[float], Any],
    limits: Limits | None = None,
    *,
    name: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The log-likelihood of one parameter, with its maximum marked if it is in view.

    Parameters
    ----------
    loglik : fit or callable
        A fit with one free parameter, or a function. A function is called with one number at a
        time, so it need not broadcast.
    limits : (low, high)
        The range of the parameter. A fit needs none.
    name : str, optional
        The parameter on the axis. For an exponential fit this may be ``"rate"``.
    ax : Axes, optional

    Examples
    --------
    >>> import numpy as np
    >>> from likelab import plots
    >>> ax = plots.loglik_curve(lambda rate: 24 * np.log(rate) - 1539 * rate, (0.002, 0.05))
    >>> ax.get_legend_handles_labels()[1]
    ['maximum at 0.01559']
    """
    if isinstance(loglik, LikelihoodFit):
        if len(loglik.free) != 1:
            raise ValueError("A curve needs one free parameter. Use plots.profile or contours.")
        name = name or loglik.free[0]
        x = np.linspace(*(limits or _limits(loglik, name, 0.9999)), 200)
        y, peak = loglik.profile(name, x), (_estimate(loglik, name), loglik.loglik)
    elif limits is None:
        raise ValueError("Give the range of the parameter, as in loglik_curve(loglik, (0.1, 5)).")
    else:
        x = np.linspace(*limits, 200)
        y = evaluate(loglik, x)
        peak = _peak(loglik, x, y)
    ax = axes_or_new(ax)
    ax.plot(x, y, color=BLUE)
    if x[0] < peak[0] < x[-1]:
        ax.axvline(peak[0], **GUIDE)
        ax.plot(*peak, "o", color=RED, label=f"maximum at {peak[0]:.4g}")
    return finish(ax, name or "parameter", "log-likelihood")


@styled()
def profile(
    fit: LikelihoodFit,
    name: Target,
    *,
    level: float = 0.95,
    wald: bool = False,
    limits: Limits | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The profile log-likelihood, cut at half a chi-square point below its top.

    Parameters
    ----------
    fit : Fit or LikelihoodFit
    name : str or callable
        A free parameter, or anything else that ``fit.interval`` takes, such as a function.
    level : float
        The confidence level of the interval.
    wald : bool
        Add the parabola that matches the curve at its top. It meets the cut at the ends of the
        Wald interval.
    limits : (low, high), optional
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.profile(ll.fit(ll.datasets.load("aircondit7"), "weibull"), "shape")
    >>> ax.get_legend_handles_labels()[1]
    ['95% interval: 0.7302 to 1.373']
    """
    lower, upper = require_fit(fit, "plots.profile").interval(name, level, "profile")
    drop = special.chdtri(1, 1 - level) / 2
    if fit._is_weighted:  # the sandwich moves the cut
        ends = fit.profile(name, [lower, upper])
        drop = fit.loglik - ends[np.isfinite(ends)].min(initial=fit.loglik) or drop
    low, high = limits or _limits(fit, name, max(level, min(special.chdtr(1, 6 * drop), 0.9999)))
    log_x = low > 0 and high > 100 * low
    x = spaced(low, high, 50 if callable(name) else 120, log_x)
    ax = axes_or_new(ax)
    ax.plot(x, fit.profile(name, x), color=BLUE)
    ax.axhline(fit.loglik - drop, **GUIDE)
    label = f"{100 * level:g}% interval: {lower:.4g} to {upper:.4g}"
    span = [max(lower, low), min(upper, high)]
    cut, floor = fit.loglik - drop, fit.loglik - 3 * drop
    ax.fill_between(span, floor, cut, color=BLUE, alpha=0.12, lw=0, label=label)
    estimate = _estimate(fit, name)
    ax.plot(estimate, fit.loglik, "o", color=BLUE, clip_on=limits is not None)
    if wald:
        ends = fit.interval(name, level, method="wald")
        # The Wald interval of a mean may be symmetric in its logarithm.
        is_skew = not np.isclose(ends[1] - estimate, estimate - ends[0], atol=0)
        link = np.log if name == "mean" and ends[0] > 0 and is_skew else np.positive
        distance = (link(x) - link(estimate)) / (link(ends[1]) - link(estimate))
        ax.plot(x, fit.loglik - drop * distance**2, label="Wald's parabola", **model_line(1))
    ylabel = "profile log-likelihood" if len(fit.free) > 1 else "log-likelihood"
    ax.set(xlim=(low, high), ylim=(floor, fit.loglik + (0.8 if wald else 0.5) * drop))
    return finish(ax, fit._quantity(name).name, ylabel, "upper right", log_x)


@styled()
def newton_steps(
    loglik: Callable[[float], Any],
    result: NewtonResult | Trace,
    *,
    steps: int = 3,
    limits: Limits | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The first steps of Newton-Raphson, each with the parabola whose vertex it aims at.

    Parameters
    ----------
    loglik : callable
        The function of one parameter that was maximised.
    result : NewtonResult or Trace
    steps : int
        How many parabolas to draw.
    limits : (low, high), optional
        By default a little wider than the iterates.
    ax : Axes, optional

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> from likelab import plots
    >>> def loglik(rate):
    ...     return 24 * np.log(rate) - 1539 * rate
    >>> ax = plots.newton_steps(loglik, ll.newton_raphson(loglik, 0.005), steps=2)
    >>> ax.get_legend_handles_labels()[1]
    ['log-likelihood', 'parabola at 0', 'parabola at 1']
    """
    trace = result if isinstance(result, Trace) else result.trace
    if len(trace.names) != 1:
        raise ValueError("Parabolas need one parameter. For two, use plots.contours(path=...).")
    iterates = [Step(*(np.asarray(part).item() for part in step)) for step in trace]
    shown = iterates[: steps + 1]
    places = [step.estimate for step in (*shown, iterates[-1])]
    margin = 0.4 * np.ptp(places) or 0.5 * abs(places[0]) or 1.0
    low, high = limits or (min(places) - margin, max(places) + margin)
    x = np.linspace(low, high, 300)
    y = evaluate(loglik, x)
    ax = axes_or_new(ax)
    ax.plot(x, y, color=INK, label="log-likelihood")
    for number, step in enumerate(shown[:-1]):
        draw_parabola(ax, x, step, label=f"parabola at {number}", **model_line(number))
    for number, step in enumerate(shown):
        if np.isfinite(step.loglik):
            ax.plot(step.estimate, step.loglik, "o", color=INK, zorder=3)
            place = (step.estimate, step.loglik)
            ax.annotate(str(number), place, (-5, 7), textcoords="offset points", ha="center")
        else:
            ax.axvline(step.estimate, label=f"{number} is out of range", **GUIDE)
    heights = np.array([np.nanmax(y), *(height for s in shown[:-1] for height in _heights(s))])
    bottom, top = np.nanmin(heights), np.nanmax(heights)
    margin = max(top - bottom, 1.0)
    ax.set(xlim=x[[0, -1]], ylim=(bottom - 0.35 * margin, top + 0.15 * margin))
    return finish(ax, "parameter", "log-likelihood")


def draw_parabola(ax: Axes, x: Array, step: Step, **look: Any) -> None:
    """The second-order Taylor approximation at an iterate, with a diamond at its vertex."""
    change = x - step.estimate
    ax.plot(x, step.loglik + step.score * change - step.information * change**2 / 2, lw=1.5, **look)
    if step.information:
        vertex = step.estimate + step.score / step.information
        ax.plot(vertex, _heights(step)[1], "D", color=look["color"], ms=6)


def evaluate(loglik: Callable[[Any], Any], points: Array) -> Array:
    """A user's function at each number, or each row, of ``points``; NaN outside its domain."""
    function = Surface(loglik, scalar=points.ndim == 1)
    values = np.array([function(np.atleast_1d(point)) for point in points])
    return np.where(np.isfinite(values), values, np.nan)


def _heights(step: Step) -> tuple[float, float]:
    """The height of an iterate and of its parabola's vertex."""
    rise = step.score**2 / (2 * step.information) if step.information else np.nan
    return step.loglik, step.loglik + rise


def _peak(loglik: Callable[[float], Any], x: Array, y: Array) -> tuple[float, float]:
    """The highest point, on ever finer grids; NaN if it is at an end of the range or domain."""
    if np.isnan(y).all():
        raise ValueError(f"The log-likelihood is not finite anywhere from {x[0]:g} to {x[-1]:g}.")
    best = int(np.nanargmax(y))
    if best in (0, len(x) - 1) or np.isnan(y[[best - 1, best + 1]]).any():
        return np.nan, np.nan
    for _ in range(8):
        x = x[best] + (x[1] - x[0]) * np.linspace(-1, 1, 11)
        y = evaluate(loglik, x)
        best = int(np.nanargmax(y))
    return x[best], y[best]


def _estimate(fit: LikelihoodFit, name: Target) -> float:
    return fit._estimate(fit._quantity(name))


def _limits(fit: LikelihoodFit, name: Target, level: float) -> Limits:
    """A wide profile interval, cut short where the data set no bound."""
    lower, upper = fit.interval(name, level, "profile")
    estimate = _estimate(fit, name)
    if lower >= 0 and estimate > 0:
        return max(lower, estimate / 1e3), min(upper, estimate * 1e3)
    reach = 50 * np.abs(np.subtract(fit.interval(name, 0.68, "profile"), estimate))
    reach = reach[reach > 0].min()
    return max(lower, estimate - reach), min(upper, estimate + reach)

"""The log-likelihood of two parameters as a contour map."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy import special

from likelab._engine.profile import joint_profile
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.families.base import POSITIVE, REAL
from likelab.methods.newton_raphson import newton_raphson
from likelab.plots.likelihood import evaluate
from likelab.plots.style import (
    BLUE,
    GREY,
    INK,
    RED,
    SHADES,
    axes_or_new,
    model_line,
    space_ticks,
    styled,
)
from likelab.results.likelihood_fit import LikelihoodFit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["contours"]

# The automatic range holds every point that is within this much of the maximum.
_DEPTH = 8.0
#: Points along each side of the grid. Fewer must do where each calls the user's function.
_GRID, _COARSE_GRID = 90, 40


class _Surface(NamedTuple):
    loglik: Callable[[Array, Array], Array]
    names: tuple[str, ...]
    peak: Array
    height: float
    errors: Array
    positive: Array
    covariance: Array
    grid: int = _GRID
    bounds: Array = np.array([REAL, REAL])
    #: A fit whose profiles can tell where the ridge runs and ends, without a search on the grid.
    fit: LikelihoodFit | None = None

    @property
    def thinness(self) -> float:
        """The width of the hill across the ridge, as a fraction of its whole width."""
        correlation = self.covariance[0, 1] / self.errors.prod()
        return float(np.sqrt(max(1 - correlation**2, 1e-12)))

    @property
    def is_thin(self) -> bool:
        """Whether an even grid would step over the ridge."""
        return self.thinness < 0.15


@styled()
def contours(
    loglik: LikelihoodFit | Callable[[Array], Any],
    *names: str | Sequence[str],
    start: Any = None,
    limits: Any = None,
    filled: bool = False,
    confidence: float | Sequence[float] = (),
    path: Any = None,
    ax: Axes | None = None,
) -> Axes:
    """Contours of the log-likelihood of two parameters, over a range that is found automatically.

    Parameters
    ----------
    loglik : fit or callable
        Any fit, or a function of a pair.
    *names : str
        The two parameters to draw, if a fit has more. The others are profiled out.
    start : pair, optional
        For a function, a point from which to climb to its maximum; by default the end of ``path``.
    limits : ((low, high), (low, high)), optional
        By default all points within 8 of the maximum are shown, and the path.
    filled : bool
        Shade the bands between contours, with a colour bar.
    confidence : float or list of float
        Levels of joint confidence regions. With two parameters the region of level c is where the
        log-likelihood is within ``-log(1 - c)`` of its maximum.
    path : NewtonResult, Trace or array of pairs, optional
        Iterates to draw, such as ``fit.trace``.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
    >>> ax = plots.contours(fit, confidence=0.95, path=fit.trace)
    >>> ax.get_xlabel(), ax.get_legend_handles_labels()[1]
    ('shape', ['95% region', 'Newton path', 'maximum'])
    """
    levels = np.array(confidence, dtype=float, ndmin=1)
    if not ((levels > 0) & (levels < 1)).all():
        raise ValueError(f"A confidence level is between 0 and 1, such as 0.95. Got {confidence}.")
    drops = -np.log1p(-levels)
    iterates = _iterates(path)
    if start is None and len(iterates):
        start = iterates[-1]
    is_fit = isinstance(loglik, LikelihoodFit)
    surface = _of_fit(loglik, np.ravel(names).tolist()) if is_fit else _of_function(loglik, start)  # type: ignore[arg-type]
    depth = max([_DEPTH, *(1.2 * drops)])
    box = np.array(limits, dtype=float) if limits is not None else _box(surface, depth, iterates)
    is_log = (box[:, 0] > 0) & (box[:, 1] > 200 * box[:, 0]) & (limits is None)
    x, y = (
        np.geomspace(low, high, surface.grid) if log else np.linspace(low, high, surface.grid)
        for (low, high), log in zip(box, is_log, strict=True)
    )
    x, y = np.meshgrid(x, y)
    if surface.is_thin:
        y = _crowded_on_the_ridge(surface, x[0], y[:, 0])
    # Far below the last contour all values look alike, and infinities would leave holes.
    z = np.fmax(surface.loglik(x, y), surface.height - 100 * depth)

    ax = axes_or_new(ax)
    ax.set(xscale="log" if is_log[0] else "linear", yscale="log" if is_log[1] else "linear")
    ax.set(xlim=box[0], ylim=box[1], xlabel=surface.names[0], ylabel=surface.names[1])
    space_ticks(ax, 8)
    _draw_levels(ax, x, y, z, depth, filled, labelled=not surface.is_thin)
    for index, (level, drop) in enumerate(zip(levels, drops, strict=True)):
        dashes = model_line(index)["linestyle"]
        ax.contour(x, y, z, [surface.height - drop], colors=RED, linestyles=[dashes], linewidths=2)
        ax.plot([], [], color=RED, linestyle=dashes, label=f"{100 * level:g}% region")
    if len(iterates):
        ax.plot(*iterates.T, "o-", color=INK, lw=1.2, ms=4, label="Newton path")
    (star,) = ax.plot(*surface.peak, "*", color=RED, mec="white", mew=0.5, ms=14, label="maximum")
    star.set_clip_on(limits is not None)  # it may lie on the frame
    ax.legend(loc="best")
    return ax


def _crest(surface: _Surface, x: Array, y: Array) -> tuple[Array, Array, Array]:
    """The highest point on each column of the grid (x, y), and its height."""
    x, y = np.broadcast_arrays(x, y)
    columns = np.arange(x.shape[1])
    for _ in range(5 if surface.is_thin else 1):
        z = np.nan_to_num(surface.loglik(x, y), nan=-np.inf)
        best = z.argmax(axis=0)
        crest = x[best, columns], y[best, columns], z[best, columns]
        below, above = np.clip([best - 1, best + 1], 0, len(z) - 1)
        x, y = (np.linspace(grid[below, columns], grid[above, columns], 15) for grid in (x, y))
    return crest


def _crowded_on_the_ridge(surface: _Surface, x: Array, y: Array) -> Array:
    """A column of values of y for each x, closest together where the ridge crosses it."""
    if fit := surface.fit:
        with np.errstate(all="ignore"):
            path = fit._profile(fit._quantity(surface.names[0])).peaks_at(x).params
        crest = path[:, list(fit.params).index(surface.names[1])].clip(y[0], y[-1])
    else:
        _, crest, _ = _crest(surface, x, y[:, np.newaxis])
    width = surface.thinness * surface.errors[1]
    ends = np.arcsinh((y[[0, -1], np.newaxis] - crest) / width)
    fractions = np.linspace(-1, 1, surface.grid)[:, np.newaxis]
    return crest + width * np.sinh(np.abs(fractions) * np.where(fractions < 0, *ends))


def _draw_levels(
    ax: Axes, x: Array, y: Array, z: Array, depth: float, filled: bool, labelled: bool
) -> None:
    top = z.max()
    levels = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(max(top - depth, z.min()), top)
    ax.grid(False)
    if filled:
        bands = ax.contourf(x, y, z, levels, cmap=SHADES)
        ax.contour(x, y, z, levels, colors=GREY, linewidths=0.4, linestyles="solid")
        ax.figure.colorbar(bands, ax=ax, label="log-likelihood")
    else:
        lines = ax.contour(x, y, z, levels, colors=BLUE, linewidths=1, linestyles="solid")
        if labelled:
            _label(ax, lines)


def _label(ax: Axes, lines: Any) -> None:
    """Number every other contour, on the side of the hill where they lie furthest apart."""
    to_axes = ax.transData + ax.transAxes.inverted()
    paths = zip(lines.levels, lines.get_paths(), strict=True)
    drawn = [(level, path.vertices) for level, path in paths if len(path)]
    if not drawn:
        return
    top = to_axes.transform(drawn[-1][1]).mean(axis=0)
    outermost = to_axes.transform(drawn[0][1]) - top
    direction = outermost[np.hypot(*outermost.T).argmax()]
    for level, points in drawn[-2::-2]:
        furthest = points[(to_axes.transform(points) @ direction).argmax()]
        if np.abs(to_axes.transform(furthest) - 0.5).max() < 0.46:
            text, paper = f"{level:.10g}".replace("-", "−"), {"color": "white", "pad": 0.5}
            x, y = furthest
            ax.text(x, y, text, color=BLUE, size=10, ha="center", va="center", bbox=paper)


def _iterates(path: Any) -> Array:
    if path is None:
        return np.empty((0, 2))
    trace = getattr(path, "trace", path)
    points = np.asarray(getattr(trace, "estimates", trace), dtype=float)
    if points.ndim != 2 or points.shape[1] != 2:
        raise ValueError(f"A path is a list of pairs, but this has shape {points.shape}.")
    return points[np.isfinite(points).all(axis=1)]


def _of_fit(fit: LikelihoodFit, chosen: list[str]) -> _Surface:
    names = tuple(chosen) or fit.free
    if not (len(names) == len(set(names) & set(fit.free)) == 2) or set(fit.fixed) - set(fit.params):
        raise ValueError(
            f"Contours need two free parameters and no fixed mean. The {fit.label} fit estimates "
            f"{', '.join(fit.free) or 'nothing'}. Name two, as in contours(fit, 'a', 'b'), or use "
            "plots.profile."
        )
    peak, errors = (np.array([of[name] for name in names]) for of in (fit.params, fit.se))
    bounds, places = np.array([fit.bounds[name] for name in names]), [*map(fit.free.index, names)]
    for index, name in enumerate(names):
        if name in fit.on_bounds:
            errors[index] = np.ptp(fit.interval(name, 0.68))
    return _Surface(
        lambda *grid: joint_profile(fit._likelihood, fit._maximum, names, grid),
        names,
        peak,
        fit.loglik,
        np.where(errors > 0, errors, np.abs(peak).max() / (fit.n or 1)),  # none if irregular
        (bounds == POSITIVE).all(axis=1) & (peak > 0),
        np.nan_to_num(fit.cov[np.ix_(places, places)]),
        _GRID if fit.function is None else _COARSE_GRID,
        bounds,
        None if fit._maximum.is_irregular else fit,
    )


def _of_function(loglik: Callable[[Array], Any], start: Any) -> _Surface:
    if np.shape(start) != (2,):
        raise ValueError("Give a pair to climb from, as in contours(loglik, start=[1, 50]).")
    result = newton_raphson(loglik, start)
    if not result.converged:
        raise FitError(f"No maximum was found from {start}. {result.message}")

    def on_grid(x: Array, y: Array) -> Array:
        points = np.stack(np.broadcast_arrays(x, y), axis=-1)
        return evaluate(loglik, points.reshape(-1, 2)).reshape(points.shape[:-1])

    peak = result.estimate
    covariance = np.linalg.inv(result.trace[-1].information)
    errors = np.sqrt(np.diag(covariance))
    positive = (peak > 0) & np.isnan(evaluate(loglik, peak * (1 - 1.001 * np.eye(2))))
    names = ("first parameter", "second parameter")
    return _Surface(on_grid, names, peak, result.loglik, errors, positive, covariance)


def _box(surface: _Surface, depth: float, iterates: Array) -> Array:
    """Push each side of a box outward until it clears the contour ``depth`` below the peak."""
    peak, positive = surface.peak[:, np.newaxis], surface.positive[:, np.newaxis]
    errors, limits = surface.errors[:, np.newaxis], surface.bounds.T[:, :, np.newaxis]

    def at(distance: Array) -> Array:
        """Points this many standard errors away; on the log scale for a positive parameter."""
        ratio = np.exp(np.clip(distance * errors / np.where(positive, peak, 1), -7, 7))
        return np.where(positive, peak * ratio, peak + distance * errors).clip(*limits)

    reach = np.sqrt(2 * depth) * np.array([[-0.5, 0.5], [-0.5, 0.5]])
    for _ in range(0 if surface.fit else 20):
        (left, right), (bottom, top) = at(reach)
        x, y = at(np.linspace(reach[:, 0], reach[:, 1], surface.grid, axis=1))
        heights = [
            _crest(surface, np.array([left, right]), y[:, np.newaxis])[2],
            _crest(surface, x[:, np.newaxis], np.array([bottom, top]))[2],
        ]
        cuts = (np.array(heights) > surface.height - depth) & (at(reach) != surface.bounds)
        if not cuts.any():
            break
        reach = np.where(cuts, 1.15 * reach, reach)
    ends = at(1.05 * reach)
    if fit := surface.fit:
        level, furthest = special.chdtr(1, 2.1 * depth), at(15 * reach)
        ends = np.array([fit.interval(name, level, "profile") for name in surface.names])
        ends = ends.clip(furthest[:, :1], furthest[:, 1:])
    points = np.column_stack([ends, iterates.T])
    low, high = points.min(axis=1), points.max(axis=1)
    margin = 0.03 * (high - low)
    lowest = np.where(surface.positive & (low > 0), 0.8 * low, -np.inf)
    return np.column_stack([np.maximum(low - margin, lowest), high + margin]).clip(*limits)

"""The log-likelihood of two parameters as a contour map."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from scipy import special

from likelab._engine.profile import joint_profile
from likelab.arrays import Array
from likelab.methods.own_likelihood import fit_likelihood
from likelab.plots.likelihood import evaluate
from likelab.plots.shared import axes_or_new, finish, spaced
from likelab.plots.style import BLUE, GREY, INK, RED, SHADES, model_line, styled
from likelab.results.likelihood_fit import LikelihoodFit

# The automatic range holds every point that is within this much of the maximum.
_DEPTH = 8.0
#: Points along each side of the grid. Fewer must do for a user's own likelihood.
_GRID, _COARSE_GRID = 90, 40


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
    if isinstance(loglik, LikelihoodFit):
        surface = _Surface(loglik, np.ravel(names).tolist())
        (xlabel, ylabel), size = surface.names, _COARSE_GRID if loglik.function else _GRID
    else:
        start = iterates[-1] if start is None and len(iterates) else start
        surface = _Surface(_fitted(loglik, start), [])
        xlabel, ylabel, size = "first parameter", "second parameter", _GRID
    depth = max([_DEPTH, *(1.2 * drops)])
    box = surface.box(depth, iterates) if limits is None else np.array(limits, dtype=float)
    is_log = (box[:, 0] > 0) & (box[:, 1] > 200 * box[:, 0]) & (limits is None)
    x, y = surface.grid(box, is_log, size)
    # Far below the last contour all values look alike, and infinities would leave holes.
    z = np.fmax(surface(x, y), surface.fit.loglik - 100 * depth)

    ax = axes_or_new(ax)
    ax.set(xscale="log" if is_log[0] else "linear", yscale="log" if is_log[1] else "linear")
    ax.set(xlim=box[0], ylim=box[1])
    _draw_levels(ax, x, y, z, depth, filled, labelled=not surface.is_thin)
    for index, (level, drop) in enumerate(zip(levels, drops, strict=True)):
        dashes = model_line(index)["linestyle"]
        cut = surface.fit.loglik - drop
        ax.contour(x, y, z, [cut], colors=RED, linestyles=[dashes], linewidths=2)
        ax.plot([], [], color=RED, linestyle=dashes, label=f"{100 * level:g}% region")
    if len(iterates):
        ax.plot(*iterates.T, "o-", color=INK, lw=1.2, ms=4, label="Newton path")
    (star,) = ax.plot(*surface.peak, "*", color=RED, mec="white", mew=0.5, ms=14, label="maximum")
    star.set_clip_on(limits is not None)  # it may lie on the frame
    return finish(ax, xlabel, ylabel)


class _Surface:
    """A fit's log-likelihood as a function of two parameters, with any others profiled out."""

    def __init__(self, fit: LikelihoodFit, chosen: list[str]) -> None:
        self.fit, self.names = fit, tuple(chosen) or fit.free
        are_two = len(self.names) == len(set(self.names) & set(fit.free)) == 2
        if not are_two or set(fit.fixed) - set(fit.params):
            raise ValueError(
                f"Contours need two free parameters and no fixed mean. The {fit.label} fit "
                f"estimates {', '.join(fit.free) or 'nothing'}. Name two, as in "
                "contours(fit, 'a', 'b'), or use plots.profile."
            )
        self.peak = np.array([fit.params[name] for name in self.names])
        self.bounds = np.array([fit.bounds[name] for name in self.names])
        errors = np.array([_error(fit, name) for name in self.names])
        # An irregular maximum has no standard errors, and is about as wide as this.
        self.errors = np.where(errors > 0, errors, np.abs(self.peak).max() / (fit.n or 1))
        self.is_positive = (self.bounds == (0, np.inf)).all(axis=1) & (self.peak > 0)
        covariance = np.nan_to_num(fit.cov[tuple(map(fit.free.index, self.names))])
        #: The width of the hill across its ridge, as a fraction of its whole width.
        self.thinness = np.sqrt(max(1 - (covariance / self.errors.prod()) ** 2, 1e-12))
        self.is_thin = self.thinness < 0.15  # an even grid would step over the ridge

    def __call__(self, x: Array, y: Array) -> Array:
        return joint_profile(self.fit._likelihood, self.fit._maximum, self.names, (x, y))

    def box(self, depth: float, iterates: Array) -> Array:
        """The range of each parameter that holds the iterates and the contour ``depth`` down."""
        reach = np.sqrt(2 * depth) * np.array([[-0.5, 0.5], [-0.5, 0.5]])
        if self.fit._maximum.is_irregular:  # it has no profile intervals, so push out each side
            for _ in range(20):
                x, y = self._away(np.linspace(reach[:, 0], reach[:, 1], _GRID, axis=1))
                high = self(x, y[:, np.newaxis]) > self.fit.loglik - depth
                cuts = np.array([high[:, [0, -1]].any(axis=0), high[[0, -1]].any(axis=1)])
                reach = np.where(cuts, 1.15 * reach, reach)
            ends = self._away(1.05 * reach)
        else:
            level, furthest = special.chdtr(1, 2.1 * depth), self._away(15 * reach)
            ends = np.array([self.fit.interval(name, level, "profile") for name in self.names])
            ends = ends.clip(furthest[:, :1], furthest[:, 1:])
        points = np.column_stack([ends, iterates.T])
        low, high = points.min(axis=1), points.max(axis=1)
        margin = 0.03 * (high - low)
        low = np.maximum(low - margin, np.where(self.is_positive & (low > 0), 0.8 * low, -np.inf))
        return np.column_stack([low, high + margin]).clip(self.bounds[:, :1], self.bounds[:, 1:])

    def _away(self, distances: Array) -> Array:
        """Points so many standard errors away; on the log scale for a positive parameter."""
        peak, positive = self.peak[:, np.newaxis], self.is_positive[:, np.newaxis]
        steps = distances * self.errors[:, np.newaxis]
        ratio = np.exp(np.clip(steps / np.where(positive, peak, 1), -7, 7))
        points = np.where(positive, peak * ratio, peak + steps)
        return points.clip(self.bounds[:, :1], self.bounds[:, 1:])

    def grid(self, box: Array, is_log: Array, size: int) -> tuple[Array, ...]:
        """Points that cover the box. Those of a column crowd where a thin ridge crosses it."""
        x, y = (spaced(low, high, size, log) for (low, high), log in zip(box, is_log, strict=True))
        if not self.is_thin:
            return np.meshgrid(x, y)
        with np.errstate(all="ignore"):
            path = self.fit._profile(self.fit._quantity(self.names[0])).peaks_at(x).params
        crest = path[:, list(self.fit.params).index(self.names[1])].clip(y[0], y[-1])
        width = self.thinness * self.errors[1]
        ends = np.arcsinh((y[[0, -1], np.newaxis] - crest) / width)
        fractions = np.linspace(-1, 1, size)[:, np.newaxis]
        y = crest + width * np.sinh(np.abs(fractions) * np.where(fractions < 0, *ends))
        return np.broadcast_arrays(x, y)


def _error(fit: LikelihoodFit, name: str) -> float:
    return float(np.ptp(fit.interval(name, 0.68))) if name in fit.on_bounds else fit.se[name]


def _fitted(loglik: Callable[[Array], Any], start: Any) -> LikelihoodFit:
    """The maximum of a function of a pair. A parameter is positive if the function needs that."""
    if np.shape(start) != (2,):
        raise ValueError("Give a pair to climb from, as in contours(loglik, start=[1, 50]).")
    start = np.array(start, dtype=float)
    is_positive = (start > 0) & np.isnan(evaluate(loglik, start * (1 - 1.001 * np.eye(2))))
    return fit_likelihood(
        lambda first, second: evaluate(loglik, np.array([[first, second]]))[0],
        {"first": start[0], "second": start[1]},
        dict.fromkeys(np.array(["first", "second"])[is_positive].tolist(), (0, None)),
    )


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

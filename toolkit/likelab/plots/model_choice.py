"""Pictures for choosing a model: criteria, tracking intervals, Cox's test, mixture posteriors."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from likelab._inference.fits import require_fits
from likelab._inference.pair import FitPair
from likelab.analysis.ranking import Comparison
from likelab.arrays import Array
from likelab.errors import DataError
from likelab.methods.empirical import empirical
from likelab.methods.time_on_test import pexe
from likelab.plots.shared import axes_or_new, finish
from likelab.plots.style import BLUE, GREY, GUIDE, INK, MARKERS, PALE, RED, model_line, styled
from likelab.results.cox import CoxTest
from likelab.results.evidence import Evidence
from likelab.results.fit import Fit
from likelab.results.vuong import TrackingInterval

CRITICAL_VALUE = 1.959964
#: Where each of the three weights is 1.
_CORNERS = np.array([[0.0, 0.0], [0.5, np.sqrt(0.75)], [1.0, 0.0]])


@styled()
def criteria(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """How far each model's AIC and BIC lie above the lowest, with a dotted line at 2.

    Beyond a difference of 20 the axis is logarithmic, so that one bad model does not hide the
    contest among the good ones.

    Parameters
    ----------
    comparison : Comparison
        From `likelab.compare`. Models that could not be fitted are left out.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.criteria(ll.compare(ll.datasets.load("yarn"), ["lognormal", "weibull"]))
    >>> ax.lines[0].get_xdata().round(1)
    array([ 0. , 13.1])
    """
    if not isinstance(comparison, Comparison):
        raise TypeError("criteria takes the result of likelab.compare(sample, families).")
    if not (rows := [row for row in comparison if row.fit]):
        raise DataError("No family could be fitted, so there are no criteria to draw.")
    ax, places, largest = axes_or_new(ax), np.arange(len(rows)), 4.0
    for name, marker, colour, shift in ("AIC", "o", BLUE, -0.12), ("BIC", "s", RED, 0.12):
        values = np.array([getattr(row, name.lower()) for row in rows], dtype=float)
        if np.isnan(values).any():  # a log-likelihood that is only a sum has no BIC
            continue
        excess = values - values.min()
        ax.plot(excess, places + shift, marker, color=colour, label=name, clip_on=False)
        largest = max(largest, excess.max())
    ax.axvline(2, **GUIDE)
    if largest > 20:
        ax.set_xscale("symlog", linthresh=20, linscale=max(2, np.log10(largest)))
        ticks = [0, 5, 10, 15, 20, *10 ** np.arange(2, int(np.log10(1.5 * largest)) + 1)]
        ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_yticks(places, [row.label for row in rows])
    ax.set(xlim=(0, largest * (1.5 if largest > 20 else 1.08)), ylim=(len(rows) - 0.5, -0.5))
    return finish(ax, "criterion above its lowest value", "model", "upper right")


@styled()
def unit_differences(f: Fit, g: Fit, *, ax: Axes | None = None) -> Axes:
    """Each unit's log-likelihood under f minus that under g. Stems that point up favour f.

    A unit that is not exact has a hollow marker, at its finite bound or midway between two.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> yarn = ll.datasets.load("yarn")
    >>> ax = plots.unit_differences(ll.fit(yarn, "weibull"), ll.fit(yarn, "gamma"))
    >>> ax.get_legend_handles_labels()[1]
    ['favours weibull', 'favours gamma']
    """
    m, sample = FitPair(f, g).log_ratios, require_fits(f, g)[0].sample
    lower, upper = sample.lower[sample.counts > 0], sample.upper[sample.counts > 0]
    ax = axes_or_new(ax)
    x = (np.where(lower > -np.inf, lower, upper) + np.where(upper < np.inf, upper, lower)) / 2
    for fit, side, colour, marker in (f, m >= 0, BLUE, "^"), (g, m < 0, RED, "v"):
        ax.vlines(x[side], 0, m[side], color=colour, lw=1)
        exact, vague = side & (lower == upper), side & (lower < upper)
        ax.plot(x[exact], m[exact], marker, color=colour, ms=6, label=f"favours {fit.label}")
        ax.plot(x[vague], m[vague], marker, color=colour, ms=9, mfc="white")
    ax.axhline(0, **GUIDE)
    return finish(ax, "value", "difference of log-likelihoods")


@styled()
def tracking_intervals(
    intervals: TrackingInterval | Mapping[str, TrackingInterval], *, ax: Axes | None = None
) -> Axes:
    """Tracking intervals one above another, by name, against the line of equal risk.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> yarn = ll.datasets.load("yarn")
    >>> interval = ll.tracking_interval(ll.fit(yarn, "weibull"), ll.fit(yarn, "gamma"))
    >>> plots.tracking_intervals({"yarn": interval}).get_xlabel()
    'difference of risks (negative favours weibull)'
    """
    named = intervals if isinstance(intervals, Mapping) else {"": intervals}
    if not named or not all(isinstance(found, TrackingInterval) for found in named.values()):
        raise ValueError("Pass a result of tracking_interval, or a dict of them by name.")
    ax = axes_or_new(ax)
    for row, found in enumerate(named.values()):
        ax.plot([found.lower, found.upper], [row, row], color=BLUE, lw=3, solid_capstyle="butt")
        ax.plot(found.estimate, row, "o", color=INK, ms=5)
    ax.axvline(0, **GUIDE)
    ax.set_yticks(range(len(named)), list(map(str, named)), parse_math=False)
    firsts = {found.models[0] for found in named.values()}
    favoured = firsts.pop() if len(firsts) == 1 else "f"
    xlabel = f"difference of risks (negative favours {favoured})"
    return finish(ax, xlabel, "", ylim=(len(named) - 0.4, -0.6))


@styled()
def cox_plane(tests: Any, *, ax: Axes | None = None) -> Axes:
    """Each pair of models as a point: T* with f as the null model, against T* with g.

    The shaded bands are where the normal limit does not reject at the 5% level.

    Parameters
    ----------
    tests : CoxTest or list of CoxTest
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> yarn = ll.datasets.load("yarn")
    >>> ax = plots.cox_plane(ll.cox_test(ll.fit(yarn, "gamma"), ll.fit(yarn, "weibull")))
    >>> ax.get_legend_handles_labels()[1]
    ['f gamma, g weibull']
    """
    listed = _listed(tests, CoxTest, "cox_test")
    points = np.array([_both_statistics(test) for test in listed])
    ax, reach = axes_or_new(ax), max(5.0, 1.15 * np.abs(points).max())
    for band in ax.axvspan, ax.axhspan:
        band(-CRITICAL_VALUE, CRITICAL_VALUE, color=PALE, alpha=0.5, lw=0)
    for index, (test, point) in enumerate(zip(listed, points, strict=True)):
        label = f"f {test.null_fit.label}, g {test.rival_fit.label}"
        marker, colour = MARKERS[index % len(MARKERS)], model_line(index)["color"]
        ax.plot(*point, marker, color=colour, ms=8, label=label)
    far = -(reach + CRITICAL_VALUE) / 2
    regions = {"g only": (far, 1.5), "f only": (0, far), "both": (0, 1.5), "neither": (far, far)}
    for text, (x, y) in regions.items():
        ax.text(x, y, text, color=GREY, ha="center", va="center")
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    ax.grid(False)
    return finish(ax, "T* with f as the null model", "T* with g as the null model", "upper right")


def _both_statistics(test: CoxTest) -> tuple[float, float]:
    if (reverse := test.reverse) is None:
        raise DataError(
            f"There is no test with {test.rival_fit.label} as the null model, so this pair has no "
            "place in the plane. The test's own display says why."
        )
    return test.statistic, reverse.statistic


@styled()
def mixture_weights(post: Evidence, *, ax: Axes | None = None) -> Axes:
    """The posterior of the weights: draws on a triangle, or for two families a histogram.

    At a corner of the triangle one family has all the weight. On the opposite side it has none.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.mixture_weights(ll.fbst(ll.datasets.load("yarn"), seed=1))
    >>> ax.get_legend_handles_labels()[1]
    ['posterior draws', 'mean', 'mode']
    """
    if not isinstance(post, Evidence) or len(post.families) == 1:
        raise ValueError("mixture_weights takes a result of fbst with two or three families.")
    ax = axes_or_new(ax)
    if len(post.families) == 3:
        draw_triangle(ax, post.families)
        draw_weights(ax, post)
        return finish(ax, "", "", "upper right")
    other, name = post.families
    heights, edges = np.histogram(post.draws(20_000)[name], 25, (0, 1), density=True)
    ax.stairs(heights, edges, fill=True, facecolor=PALE, edgecolor=GREY, label="posterior")
    ax.axvline(post.mean[name], color=RED, label="mean")
    return finish(ax, f"weight of {name} (0 is {other} alone)", "density", xlim=(0, 1))


def draw_triangle(ax: Axes, families: tuple[str, ...]) -> None:
    """The empty triangle of weights, with lines at each quarter."""
    for index, name in enumerate(families):
        corner, others = _CORNERS[index], np.delete(_CORNERS, index, axis=0)
        for share in 0.25, 0.5, 0.75:
            ax.plot(*(share * corner + (1 - share) * others).T, color=PALE, lw=0.8)
        ax.plot(*others.T, color=GREY, lw=1.2)
        clearance = 0.08 if index == 1 else -0.08  # for the star of a mode at this corner
        ax.text(corner[0], corner[1] + clearance, name, ha="center", va="center")
    ax.set(xlim=(-0.35, 1.35), ylim=(-0.13, 1.0), aspect="equal")
    ax.set_axis_off()


def draw_weights(ax: Axes, post: Evidence) -> None:
    """Posterior draws, mean and mode on the triangle."""

    def place(weights: Any) -> Array:
        return _CORNERS.T @ np.array([weights[name] for name in post.families])

    ax.plot(*place(post.draws(1500)), ".", color=BLUE, ms=3, alpha=0.4, label="posterior draws")
    ax.plot(*place(post.mean), "o", color=RED, mec="white", ms=10, label="mean")
    ax.plot(*place(post.mode), "*", color=INK, mec="white", ms=17, label="mode")


@styled()
def posterior_survival(posts: Any, *, level: float = 0.95, ax: Axes | None = None) -> Axes:
    """Posterior mean survival curves beside the data, with a credible band for the first.

    The data appear as their piecewise exponential estimate (PEXE), or as steps if they hold
    intervals. Truncated data are left out, since the curves describe the whole population.

    Parameters
    ----------
    posts : Evidence or list of Evidence
        Results of `fbst`. The data shown are those of the first.
    level : float
        The probability of the band at each point.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.posterior_survival(ll.fbst(ll.datasets.load("yarn"), "weibull", seed=1))
    >>> ax.get_legend_handles_labels()[1]
    ['95% band', 'data (PEXE)', 'weibull']
    """
    listed = _listed(posts, Evidence, "fbst")
    ax, sample = axes_or_new(ax), listed[0].sample
    bounds = np.r_[sample.lower, sample.upper]
    x = np.linspace(0, 1.02 * bounds[np.isfinite(bounds)].max(), 80)
    band = listed[0].survival_interval(x, level)
    ax.fill_between(x, *band, color=BLUE, alpha=0.15, lw=0, label=f"{level:.0%} band")
    if not sample.is_truncated:
        draw_survivors(ax, sample)
    for index, post in enumerate(listed):
        ax.plot(x, post.sf(x), label="-".join(post.families), **model_line(index))
    return finish(ax, "x", "survival S(x)", xlim=(0, x[-1]), ylim=(0, 1.02))


def draw_survivors(ax: Axes, sample: Any) -> None:
    """The survival function that the data give without a model."""
    if sample.has_intervals:
        bounds = np.r_[0, sample.lower, sample.upper]
        x = np.unique(bounds[np.isfinite(bounds)])
        ax.step(x, empirical(sample).sf(x), where="post", color=INK, lw=1.3, label="data")
    else:
        estimate = pexe(sample)
        x = np.linspace(0, estimate.edges[-1], 400)
        ax.plot(x, estimate.sf(x), color=INK, lw=1.3, label="data (PEXE)")


def _listed(given: Any, kind: type, source: str) -> list[Any]:
    listed = list(given) if isinstance(given, list | tuple) else [given]
    if not listed or not all(isinstance(each, kind) for each in listed):
        raise ValueError(f"This plot takes a result of {source}, or a list of them.")
    return listed

"""Pictures for choosing among separate families: Cox's two statistics, and mixture posteriors."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.arrays import Array
from likelab.errors import DataError
from likelab.methods.empirical import empirical
from likelab.methods.time_on_test import pexe
from likelab.plots.style import (
    BLUE,
    GREY,
    INK,
    PALE,
    RED,
    axes_or_new,
    model_line,
    styled,
)
from likelab.results.cox import CoxTest
from likelab.results.evidence import Evidence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["cox_plane", "mixture_weights", "posterior_survival"]

CRITICAL_VALUE = 1.959964
#: Where each of the three weights is 1.
_CORNERS = np.array([[0.0, 0.0], [0.5, np.sqrt(0.75)], [1.0, 0.0]])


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
        marker, colour = "osD^v"[index % 5], model_line(index)["color"]
        ax.plot(*point, marker, color=colour, ms=8, label=label)
    far = -(reach + CRITICAL_VALUE) / 2
    for x, y, text in (
        (far, 1.5, "g only"),
        (0, far, "f only"),
        (0, 1.5, "both"),
        (far, far, "neither"),
    ):
        ax.text(x, y, text, color=GREY, ha="center", va="center")
    ax.set(xlim=(-reach, reach), ylim=(-reach, reach))
    ax.set(xlabel="T* with f as the null model", ylabel="T* with g as the null model")
    ax.grid(False)
    ax.legend(loc="upper right")
    return ax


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
        ax.legend(loc="upper right")
        return ax
    other, name = post.families
    heights, edges = np.histogram(post.draws(20_000)[name], 25, (0, 1), density=True)
    ax.stairs(heights, edges, fill=True, facecolor=PALE, edgecolor=GREY, label="posterior")
    ax.axvline(post.mean[name], color=RED, label="mean")
    ax.set(xlim=(0, 1), xlabel=f"weight of {name} (0 is {other} alone)", ylabel="density")
    ax.legend(loc="best")
    return ax


def draw_triangle(ax: Axes, families: tuple[str, ...]) -> None:
    """The empty triangle of weights, with lines at each quarter."""
    for index, name in enumerate(families):
        corner, others = _CORNERS[index], np.delete(_CORNERS, index, axis=0)
        for share in 0.25, 0.5, 0.75:
            ax.plot(*(share * corner + (1 - share) * others).T, color=PALE, lw=0.8)
        ax.plot(*others.T, color=GREY, lw=1.2)
        # The name stands clear of the star of a mode at this corner.
        ax.text(
            corner[0], corner[1] + (0.08 if index == 1 else -0.08), name, ha="center", va="center"
        )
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
        label = post.families[0] if len(post.families) == 1 else "-".join(post.families)
        ax.plot(x, post.sf(x), label=label, **model_line(index))
    ax.set(xlim=(0, x[-1]), ylim=(0, 1.02), xlabel="x", ylabel="survival S(x)")
    ax.legend(loc="best")
    return ax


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

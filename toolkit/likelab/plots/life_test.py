"""Pictures of a life test: its timeline, the total time on test, and survival with no model."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from likelab._engine.quadrature import quadrature
from likelab.arrays import Array
from likelab.data.sample import as_sample
from likelab.data.schemes import Scheme
from likelab.errors import DataError
from likelab.methods.empirical import empirical
from likelab.methods.time_on_test import pexe, scaled_ttt
from likelab.plots.data_model import cdf
from likelab.plots.shared import axes_or_new, finish, groups_of
from likelab.plots.style import GREEN, GREY, GUIDE, INK, RED, styled


@styled()
def timeline(lifetimes: Any, scheme: Scheme | None = None, *, ax: Axes | None = None) -> Axes:
    """One line a unit, from the start of the test to its failure or to the stop.

    Parameters
    ----------
    lifetimes : array_like or Sample
        All the lifetimes, so that those beyond the stop can be dotted in; or a censored sample.
    scheme : Scheme, optional
        By default, the one that the sample remembers.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> plots.timeline([3, 1, 8, 5], ll.TypeII(r=3)).get_legend_handles_labels()[1]
    ['failure', 'never seen', 'stop']
    """
    sample = as_sample(lifetimes)
    scheme = scheme or sample.scheme
    if scheme is None:
        raise DataError("A timeline needs a scheme, such as likelab.TypeII(r=10).")
    stop = scheme.stopping_time(sample)
    ax = axes_or_new(ax)
    draw_units(ax, np.sort(np.repeat(sample.upper, sample.counts.astype(int))), stop)
    ax.set(xlim=(0, None), ylim=(0, sample.n + 1))
    ax.locator_params(axis="y", integer=True)
    return finish(ax, "time", "unit, in order of failure", "lower right")


def draw_units(ax: Axes, ordered: Array, stop: float) -> None:
    """The lines of a timeline. A lifetime that nobody knows is infinite."""
    rank, failed = np.arange(1, len(ordered) + 1), ordered <= stop
    ax.hlines(rank, 0, np.minimum(ordered, stop), color=INK, lw=1.2)
    ax.plot(ordered[failed], rank[failed], "o", color=INK, ms=4.5, label="failure")
    known = ~failed & np.isfinite(ordered)
    ax.hlines(rank[known], stop, ordered[known], color=GREY, lw=1, linestyles=":")
    ends = np.where(known, ordered, stop)[~failed]
    ax.plot(ends, rank[~failed], "o", color=GREY, mfc="white", ms=4.5, label="never seen")
    ax.axvline(stop, color=RED, label="stop")


@styled()
def ttt(fits: Any, *, ax: Axes | None = None) -> Axes:
    """The scaled total time on test of the data, and of each fit. See `likelab.scaled_ttt`.

    The diagonal is a constant hazard. A concave curve is a rising hazard, a convex one a falling.

    Parameters
    ----------
    fits : Fit, list of Fit, data, or a mapping from names to those
        Each sample gets a colour of its own. Data alone are drawn without a model.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> fit = ll.fit(ll.datasets.load("electronic_components"), "weibull")
    >>> plots.ttt(fit).get_legend_handles_labels()[1]
    ['constant hazard', 'data', 'weibull']
    """
    groups = groups_of(fits)
    if any(fit.family.discrete for group in groups for fit in group.fits):
        raise DataError("Time on test is for lifetimes. For counts, use plots.density.")
    transforms, ax = [scaled_ttt(group.sample) for group in groups], axes_or_new(ax)
    ax.plot([0, 1], [0, 1], label="constant hazard", **GUIDE)
    for group, points in zip(groups, transforms, strict=True):
        times, label = points["time"], group.label("data")
        line = "o-" if len(times) <= 60 else "-"
        ax.plot(points["failed"], points["ttt"], line, c=group.colour, lw=1.2, ms=4, label=label)
        reached = float(empirical(group.sample).cdf(times[-1]))
        for index, fit in enumerate(group.fits):
            curve = ttt_curve(fit, start=times[0], reached=1.0 if reached > 1 - 1e-9 else reached)
            ax.plot(*curve, **group.line(index))
    return finish(ax, "share of failures", "share of time on test", xlim=(0, 1.02), ylim=(0, 1.02))


def ttt_curve(model: Any, start: float = 0.0, reached: float = 1.0) -> tuple[Array, Array]:
    """A model's transform, from ``start`` until the share ``reached`` of units has failed.

    The time on test up to x is the mean of min(X, x) - start, among units alive at the start.
    """
    shares = np.linspace(0, 1, 101)[1:]
    alive = 1 - reached * shares
    x = model.family.isf(alive * model.sf(start), *model.arguments)
    rule = quadrature(model.family, *model.arguments, lower=start, upper=x[:, np.newaxis])
    area = (1 - alive) * rule.mean(rule.points - start) + alive * np.where(alive > 0, x - start, 0)
    return np.r_[0, shares], np.r_[0, area[:-1] / area[-1], 1]


@styled()
def pexe_curve(fits: Any, *, ax: Axes | None = None) -> Axes:
    """The piecewise exponential estimate of survival, beside Kaplan-Meier and any fits.

    Parameters
    ----------
    fits : Fit, list of Fit, data, or a mapping from names to those
        Each sample gets a colour of its own. Data alone are drawn without a model.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> plots.pexe_curve(ll.datasets.load("leukaemia_6mp")).get_legend_handles_labels()[1]
    ['data (Kaplan-Meier)', 'censored', 'PEXE']
    """
    estimates = [(group, pexe(group.sample)) for group in groups_of(fits)]
    ax = cdf(fits, survival=True, log_x=False, ax=ax)
    for group, estimate in estimates:
        x = np.linspace(estimate.edges[0], estimate.edges[-1], 400)
        x = np.union1d(x, estimate.edges) if len(estimate.edges) < len(x) else x
        spare = GREEN if len(group.fits) < 3 else GREY
        colour = group.colour if group.name else spare
        ax.plot(x, estimate.sf(x), color=colour, linestyle=(0, (4, 1)), label=group.label("PEXE"))
    ax.legend(loc="best")
    return ax

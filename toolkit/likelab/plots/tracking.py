"""Pictures of two rival models: which units favour which, and tracking intervals side by side."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from likelab._inference.fits import require_fits
from likelab._inference.pair import FitPair
from likelab.plots.style import BLUE, INK, RED, axes_or_new, reference_line, space_ticks, styled
from likelab.results.fit import Fit
from likelab.results.vuong import TrackingInterval

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["tracking_intervals", "unit_differences"]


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
    ax = axes_or_new(ax)
    draw_differences(ax, f, g)
    ax.axhline(0, **reference_line())
    ax.set(xlabel="value", ylabel="difference of log-likelihoods")
    ax.legend(loc="best")
    return ax


def draw_differences(ax: Axes, f: Fit, g: Fit) -> None:
    """The stems of `unit_differences`."""
    m, sample = FitPair(f, g).log_ratios, require_fits(f, g)[0].sample
    lower, upper = sample.lower[sample.counts > 0], sample.upper[sample.counts > 0]
    x = (np.where(lower > -np.inf, lower, upper) + np.where(upper < np.inf, upper, lower)) / 2
    for fit, side, colour, marker in (f, m >= 0, BLUE, "^"), (g, m < 0, RED, "v"):
        ax.vlines(x[side], 0, m[side], color=colour, lw=1)
        exact, vague = side & (lower == upper), side & (lower < upper)
        ax.plot(x[exact], m[exact], marker, color=colour, ms=6, label=f"favours {fit.label}")
        ax.plot(x[vague], m[vague], marker, color=colour, ms=9, mfc="white")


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
    ax.axvline(0, **reference_line())
    ax.set_yticks(range(len(named)), list(map(str, named)), parse_math=False)
    firsts = {found.models[0] for found in named.values()}
    favoured = firsts.pop() if len(firsts) == 1 else "f"
    ax.set(
        ylim=(len(named) - 0.4, -0.6), xlabel=f"difference of risks (negative favours {favoured})"
    )
    space_ticks(ax)
    return ax

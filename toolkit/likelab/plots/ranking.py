"""A plot of models ranked by their information criteria."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from likelab.analysis.ranking import Comparison
from likelab.errors import DataError
from likelab.plots.style import BLUE, RED, axes_or_new, reference_line, styled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["criteria"]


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
        ax.plot(
            values - values.min(), places + shift, marker, color=colour, label=name, clip_on=False
        )
        largest = max(largest, np.ptp(values))
    ax.axvline(2, **reference_line())
    if largest > 20:
        ax.set_xscale("symlog", linthresh=20, linscale=max(2, np.log10(largest)))
        ticks = [0, 5, 10, 15, 20, *10 ** np.arange(2, int(np.log10(1.5 * largest)) + 1)]
        ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_yticks(places, [row.label for row in rows])
    ax.set(xlim=(0, largest * (1.5 if largest > 20 else 1.08)), ylim=(len(rows) - 0.5, -0.5))
    ax.set(xlabel="criterion above its lowest value", ylabel="model")
    ax.legend(loc="upper right")
    return ax

"""One look for every figure: colours that colour-blind readers can tell apart, and large type."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import matplotlib
from cycler import cycler
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator

from likelab.plots.alt_text import describe_figures

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["use_style"]

# The palette of Okabe and Ito, without the yellow that vanishes on white.
BLUE = "#0072B2"
RED = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
INK = "#222222"  # data
GREY = "#767676"  # reference lines
PALE = "#D9D9D9"  # bars and bands

COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
DASHES = ("-", "--", "-.", ":", (0, (6, 1, 1, 1, 1, 1)))
# Light enough at its darkest for ink and red marks to show on top.
SHADES = LinearSegmentedColormap.from_list("likelab", ["#FFFFFF", "#CFE6F5", SKY, "#2E8FC7"])

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.0, 3.8),
    "figure.dpi": 110,
    "figure.facecolor": "white",  # opaque, so that the labels can be read on a dark page
    "figure.constrained_layout.use": True,
    "savefig.facecolor": "white",
    "font.size": 12,
    "text.color": INK,
    "axes.facecolor": "white",
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.titlesize": 12,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.formatter.useoffset": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "grid.color": "#EDEDED",
    "xtick.color": INK,
    "ytick.color": INK,
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
    "lines.linewidth": 2.0,
    "legend.fontsize": 11,
    "legend.edgecolor": "none",
    "legend.framealpha": 0.85,
    "image.cmap": "cividis",
}


def use_style() -> None:
    """Give your own Matplotlib figures the look of the course, for the rest of the session.

    The plots of likelab have this look anyway, and leave your settings alone. In JupyterLab, a
    figure also gets the ``alt`` text of its cell's metadata.

    Examples
    --------
    >>> import matplotlib
    >>> from likelab import plots
    >>> with matplotlib.rc_context():
    ...     plots.use_style()
    ...     matplotlib.rcParams["font.size"]
    12.0
    """
    matplotlib.rcParams.update(STYLE)
    if shell := "IPython" in sys.modules and sys.modules["IPython"].get_ipython():
        describe_figures(shell)


@contextmanager
def styled() -> Iterator[None]:
    """Apply the style within a ``with`` block, or within a function decorated ``@styled()``."""
    # rc_context would also undo what a notebook sets up when its first figure is made.
    before = {key: matplotlib.rcParams[key] for key in STYLE}
    matplotlib.rcParams.update(STYLE)
    try:
        yield
    finally:
        matplotlib.rcParams.update(before)


def axes_or_new(ax: Axes | None) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    with styled():
        return plt.subplots()[1]


def space_ticks(ax: Axes, most: int = 6) -> None:
    """Keep long numbers on a linear horizontal axis from running into each other."""
    if ax.get_xscale() == "linear":
        ax.xaxis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10]))


def model_line(index: int) -> dict[str, Any]:
    """Colour and dashes of model number ``index``, so that colour is never the only clue."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def reference_line() -> dict[str, Any]:
    """The look of a guide to the eye: a threshold, a diagonal, a zero line."""
    return {"color": GREY, "linestyle": ":", "linewidth": 1.4}

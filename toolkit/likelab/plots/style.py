"""One look for every figure: colours that colour-blind readers can tell apart, and large type."""

import functools
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from html import escape
from typing import Any

import matplotlib
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, MaxNLocator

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
MARKERS = "osD^v"
#: The look of a guide to the eye: a threshold, a diagonal, a zero line.
GUIDE: dict[str, Any] = {"color": GREY, "linestyle": ":", "linewidth": 1.4}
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
        _describe_figures(shell)


@functools.cache
def _describe_figures(shell: Any) -> None:
    """From the next cell on, give figures the ``alt`` that JupyterLab sends but does not show."""
    from IPython.core.pylabtools import print_figure
    from IPython.display import display

    formatters = shell.display_formatter

    def show(figure: Figure, alt: str) -> None:
        png = print_figure(figure, "png", base64=True)
        html = f'<img src="data:image/png;base64,{png}" alt="{escape(alt)}">'
        display({"text/html": html, "image/png": png, "text/plain": alt}, raw=True)

    def before_cell(*_: object) -> None:
        formatters.ipython_display_formatter.pop(Figure, None)
        request = shell.kernel.get_parent() or {}
        if isinstance(alt := (request.get("metadata") or {}).get("alt"), str):
            formatters.ipython_display_formatter.for_type(Figure, functools.partial(show, alt=alt))

    if hasattr(getattr(shell, "kernel", None), "get_parent"):
        shell.events.register("pre_run_cell", before_cell)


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


class _SpacedTicks(AutoLocator):
    """As many round numbers as have room side by side."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        axis: Any = self.axis
        letters = 4.7 * axis.get_tick_space()  # Matplotlib counts in labels of that many digits
        for bins in range(8, 1, -1):
            steps = [1, 2, 5, 10] if bins > 2 else None  # less round ones, if only two fit
            ticks = MaxNLocator(bins, steps=steps).tick_values(vmin, vmax)
            longest = max(len(f"{tick:.8g}") for tick in ticks)
            if (longest + 2) * abs(vmax - vmin) <= letters * (ticks[1] - ticks[0]):
                break
        return ticks


def space_ticks(ax: Axes) -> None:
    """Keep the numbers on the horizontal axis apart, unless its ticks have been chosen."""
    if type(ax.xaxis.get_major_locator()) is AutoLocator:
        ax.xaxis.set_major_locator(_SpacedTicks())


def model_line(index: int) -> dict[str, Any]:
    """Colour and dashes of model number ``index``, so that colour is never the only clue."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}

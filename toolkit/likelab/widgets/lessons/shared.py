"""What the explorers of several lessons need."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from likelab.arrays import Array
from likelab.data.sample import as_sample
from likelab.errors import DataError
from likelab.widgets.mechanism import Widget


def two_panels(background: Callable[..., object], draw: Callable[..., str], **rest: Any) -> Widget:
    """A `Widget` whose functions take the left and the right axes."""
    return Widget(
        background=lambda panels, **values: background(*panels, **values),
        draw=lambda panels, **values: draw(*panels, **values),
        panels=(1, 2),
        **rest,
    )


def plain_numbers(ax: Axes, **settings: Any) -> None:
    """Apply the settings, and number logarithmic axes with 0.1 and 100 in place of powers."""
    ax.set(**settings)
    for axis in ax.xaxis, ax.yaxis:
        if axis.get_scale() == "log":
            axis.set_major_formatter("{x:g}")


def draw_curves(ax: Axes, x: Array, curves: Array, **look: Any) -> None:
    """A line for each row of ``curves``, as one artist, which is twice as quick to draw."""
    ax.add_collection(LineCollection(list(np.dstack(np.broadcast_arrays(x, curves))), **look))


def complete_lifetimes(data: Any) -> Array:
    """The values of a sample that is neither censored nor truncated."""
    sample = as_sample(data)
    if sample.is_truncated or not sample.exact.all():
        raise DataError("This widget shows the formulas for exact values with no truncation.")
    return sample.values


def round_step(size: float) -> float:
    """The nearest of 1, 2, 5, 10, 20 and so on, in any decade, so that slider values are round."""
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(size))
    return float(steps[np.abs(np.log(steps / size)).argmin()])

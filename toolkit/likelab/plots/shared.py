"""What the plots share: their axes, and their input sorted into samples with their fits."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from likelab.arrays import Array
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError
from likelab.plots.style import COLOURS, INK, model_line, space_ticks
from likelab.results.fit import Fit
from likelab.results.likelihood_fit import LikelihoodFit

NOT_POSITIVE = "A logarithmic axis needs positive values. Leave out log_x."


def axes_or_new(ax: Axes | None) -> Axes:
    """The caller's axes, or those of a new figure."""
    if ax is None:
        import matplotlib.pyplot as plt

        return plt.subplots()[1]
    return ax


def finish(
    ax: Axes, xlabel: str, ylabel: str, legend: Any = "best", log_x: bool = False, **settings: Any
) -> Axes:
    """Label the axes and apply ``settings``. ``legend`` is its place, if anything has a label."""
    if log_x:
        ax.set_xscale("log")
    ax.set(xlabel=xlabel, ylabel=ylabel, **settings)
    space_ticks(ax)
    if ax.get_legend_handles_labels()[1]:
        ax.legend(loc=legend)
    return ax


def spaced(low: float, high: float, size: int, log: bool) -> Array:
    """Points that are evenly spaced on a linear or a logarithmic axis."""
    return np.geomspace(low, high, size) if log else np.linspace(low, high, size)


def histogram(values: Array, edges: Array) -> Array:
    """The density in each class. Values beyond the edges count towards the total."""
    return np.histogram(values, edges)[0] / len(values) / np.diff(edges)


class Group(NamedTuple):
    """One sample and its fits. Among several, it has a name and a colour."""

    sample: Sample
    fits: list[Fit]
    name: str = ""
    colour: str = INK

    def label(self, text: str) -> str:
        return f"{self.name}: {text}" if self.name else text

    def line(self, index: int) -> dict[str, Any]:
        """The label and the look of a fit's line. Among several samples, solid is for the data."""
        look = model_line(index + 1) | {"color": self.colour} if self.name else model_line(index)
        return {"label": self.label(self.fits[index].label), **look}


def groups_of(given: Any) -> list[Group]:
    """From data, a fit, a list of fits or of samples, or a mapping from names to any of those."""
    if isinstance(given, Mapping) and given:
        # Matplotlib would read dollars as mathematics, and hide a label that starts with "_".
        names = [str(name).replace("$", r"\$").lstrip("_") or "sample" for name in given]
        pairs = zip(names, given.values(), strict=True)
        groups = [each._replace(name=name) for name, part in pairs for each in _by_sample(part)]
    elif len(groups := _by_sample(given)) > 1:
        groups = [each._replace(name=f"sample {i}") for i, each in enumerate(groups, start=1)]
    if len({fit.family.discrete for group in groups for fit in group.fits}) > 1:
        raise DataError("Count families and continuous families cannot share a plot.")
    return [
        group._replace(colour=COLOURS[index % len(COLOURS)]) if group.name else group
        for index, group in enumerate(groups)
    ]


def _by_sample(given: Any) -> list[Group]:
    is_list = isinstance(given, list | tuple) and given
    items = given if is_list and isinstance(given[0], LikelihoodFit | Sample) else [given]
    groups: list[Group] = []
    for item in items:
        if isinstance(item, LikelihoodFit) and not isinstance(item, Fit):
            raise DataError(
                "This plot needs a sample and a distribution, and a log-likelihood gives neither.",
                "For such a fit, use plots.profile or plots.contours.",
            )
        sample = item.sample if isinstance(item, Fit) else as_sample(item)
        if (group := next((each for each in groups if each.sample == sample), None)) is None:
            groups.append(group := Group(sample, []))
        if isinstance(item, Fit):
            group.fits.append(item)
    return groups

"""Plots of a chi-square test, class by class."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from likelab.methods.chi_square import chi_square_test
from likelab.plots.style import BLUE, GREY, INK, PALE, axes_or_new, reference_line, styled
from likelab.results.chi_square import ChiSquareTest
from likelab.results.fit import Fit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["class_counts", "class_residuals"]

_MOST_LABELS = 10


@styled()
def class_counts(test: ChiSquareTest | Fit, *, ax: Axes | None = None) -> Axes:
    """The observed count of each class as a bar, and the expected count as a dot.

    Parameters
    ----------
    test : ChiSquareTest or Fit
        A fit is tested in its default classes.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.class_counts(ll.fit(ll.datasets.load("horse_kicks"), "poisson"))
    >>> [int(bar.get_height()) for bar in ax.patches]
    [109, 65, 26]
    """
    test, ax = _as_test(test), axes_or_new(ax)
    places = np.arange(len(test.observed))
    ax.bar(places, test.observed, color=PALE, edgecolor=GREY, linewidth=0.6, label="observed")
    ax.plot(
        places,
        test.expected,
        "o",
        color=BLUE,
        ms=8,
        clip_on=False,
        label=f"expected, {test.fit.label}",
    )
    ax.set(ylabel="units", ylim=(0, 1.3 * max(test.observed.max(), test.expected.max())))
    ax.legend(loc="upper right", ncols=2)
    return _name_classes(ax, test)


@styled()
def class_residuals(test: ChiSquareTest | Fit, *, ax: Axes | None = None) -> Axes:
    """The Pearson residuals ``(O - E) / sqrt(E)``, whose squares add up to the statistic.

    Under the model few lie outside the dotted lines at -2 and 2.

    Parameters
    ----------
    test : ChiSquareTest or Fit
        A fit is tested in its default classes.
    ax : Axes, optional

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import plots
    >>> ax = plots.class_residuals(ll.fit(ll.datasets.load("count_table"), "poisson"))
    >>> round(float(sum(bar.get_height() ** 2 for bar in ax.patches)), 2)
    141.49
    """
    test, ax = _as_test(test), axes_or_new(ax)
    residuals = np.sign(test.observed - test.expected) * np.sqrt(test.table["contribution"])
    # A class that the model all but rules out has an infinite residual.
    residuals = np.nan_to_num(residuals, posinf=1e6)
    ax.bar(np.arange(len(residuals)), residuals, width=0.6, color=BLUE)
    ax.axhline(0, color=INK, linewidth=0.8)
    for limit in -2, 2:
        ax.axhline(limit, **reference_line())
    ax.set_ylabel("residual (O − E) / √E")
    return _name_classes(ax, test)


def _as_test(test: Any) -> ChiSquareTest:
    if isinstance(test, ChiSquareTest):
        return test
    return chi_square_test(test, method="asymptotic")  # the p-value is not drawn


def _name_classes(ax: Axes, test: ChiSquareTest) -> Axes:
    labels = [str(label).replace(", ", ",\n") for label in test.table["class"]]
    most = _MOST_LABELS if max(map(len, labels)) < 10 else 7
    step = -(-len(labels) // most)
    ax.set_xticks(range(0, len(labels), step), labels[::step], fontsize=10)
    ax.set_xlabel("class")
    ax.grid(False, axis="x")
    return ax

"""Lesson 6: the chi-square test: the choice of classes, and the degrees of freedom."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from likelab._inference.bins import probabilities
from likelab._engine.fit_batch import fit_batch
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import as_sample
from likelab.families import get_family
from likelab.methods.chi_square import chi_square_test
from likelab.methods.maximum_likelihood import fit
from likelab.plots.style import BLUE, GREY, INK, PALE, RED, model_line, reference_line
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["class_explorer", "freedom_explorer"]


def class_explorer(
    data: Any, family: Any = "exponential", *, classes: Sequence[int] = range(3, 20)
) -> Widget:
    """Cut a sample into more or fewer equiprobable classes, and watch the p-value move.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.class_explorer(ll.datasets.load("aircondit7"))
    >>> print(widget.render({"k": 4}).readout)
    X² = 0.33 on 2 degrees of freedom, p = 0.846.
    The smallest expected count is 6.0: the strict rule is met.
    """
    sample = as_sample(data)
    model = fit(sample, family)
    offered = [k for k in classes if len(model.free) + 2 <= k <= sample.n]
    tests = {k: chi_square_test(model, classes=k, method="asymptotic") for k in offered}
    tallest = max((test.observed / test.expected).max() for test in tests.values())

    def background(panels: Any) -> None:
        left, right = panels
        seen = model.corrected_cdf(sample.lower[sample.exact])
        left.plot(seen, np.full(len(seen), 0.1), "|", color=INK, ms=10, zorder=3, label="data")
        left.axhline(1, color=BLUE, lw=1.5, zorder=3, label="model")
        left.set(xlim=(0, 1), ylim=(0, 1.1 * tallest), xlabel="F*(x)", ylabel="observed / expected")
        right.plot(offered, [test.pvalue for test in tests.values()], ".-", color=GREY, lw=1)
        right.axhline(0.05, label="5%", **reference_line())
        right.set(xlim=(0, offered[-1] + 1), ylim=(0, 1.04), xlabel="classes k", ylabel="p-value")

    def draw(panels: Any, k: int) -> str:
        left, right = panels
        test = tests[k]
        edges, heights = np.r_[0, test.expected.cumsum()] / sample.n, test.observed / test.expected
        left.stairs(heights, edges, fill=True, color=PALE, alpha=0.6)
        left.stairs(heights, edges, color=RED, lw=1.3)
        left.vlines(edges[1:-1], 0, np.minimum(heights[1:], heights[:-1]), color=RED, lw=0.7)
        right.plot(k, test.pvalue, "o", color=RED, ms=9)
        return (
            f"X² = {test.statistic:.2f} on {test.df} degree{'s' * (test.df > 1)} of freedom, "
            f"p = {test.pvalue:.3f}.\nThe smallest expected count is {test.expected.min():.1f}: "
            f"the strict rule is {'met' if test.meets_rule else 'broken'}."
        )

    return Widget(
        title="How many classes?",
        alt="Left, a histogram of the data on the scale of the fitted distribution function, where "
        "equiprobable classes are equally wide. Right, the p-value for each number of classes. It "
        "jumps up and down as the edges pass the observations.",
        controls={"k": Slider("Classes k", offered)},
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def freedom_explorer() -> Widget:
    """Pearson's statistic for true Weibull models, with parameters known or estimated two ways.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.freedom_explorer().render({"k": 6, "estimate": "grouped"}).readout)
    Of 4,000 true models, the 5% test on k − 1 = 5 degrees of freedom rejects 1...%.
    On k − 1 − d = 3 it rejects ...%.
    """
    samples, n, weibull, truth = 4000, 100, get_family("weibull"), {"shape": 1.0, "scale": 1.0}
    values = np.random.default_rng(6).exponential(size=(samples, n))
    x = np.linspace(0, 24, 241)

    @cache
    def from_individuals() -> list[Array]:
        return fit_batch(values, weibull, start=truth).arguments

    @cache
    def statistics(k: int, estimate: str) -> Array:
        edges = weibull.quantile(np.linspace(0, 1, k + 1), *truth.values())
        observed = np.diff([(values <= edge).sum(axis=1) for edge in edges], axis=0).T
        params: Any = truth.values()
        if estimate == "grouped":
            counts = Batch.intervals(edges[:-1], edges[1:], observed)
            params = fit_batch(counts, weibull, start=truth).arguments
        elif estimate == "individual":
            params = from_individuals()
        expected = n * probabilities(edges, weibull, *params)
        return ((observed - expected) ** 2 / expected).sum(axis=1)

    def background(ax: Axes) -> None:
        ax.axhline(0.05, **reference_line())
        ax.set(xlim=x[[0, -1]], ylim=(0, 1), xlabel="x", ylabel="probability that X² exceeds x")

    def draw(ax: Axes, k: int, estimate: str) -> str:
        simulated = np.sort(statistics(k, estimate))
        tail = 1 - np.searchsorted(simulated, x, "right") / samples
        ax.plot(x, tail, color=GREY, lw=5, alpha=0.6, label="simulated")
        ax.plot(x, special.chdtrc(k - 1, x), lw=1.5, label="χ², k − 1", **model_line(0))
        ax.plot(x, special.chdtrc(k - 3, x), lw=1.5, label="χ², k − 1 − d", **model_line(1))
        most, fewest = (np.mean(simulated > special.chdtri(df, 0.05)) for df in (k - 1, k - 3))
        return (
            f"Of {samples:,} true models, the 5% test on k − 1 = {k - 1} degrees of freedom "
            f"rejects {most:.1%}.\nOn k − 1 − d = {k - 3} it rejects {fewest:.1%}."
        )

    ways = {"known": "known", "from the counts": "grouped", "from the values": "individual"}
    return Widget(
        title="Where do the degrees of freedom go?",
        alt="The simulated tail probability of Pearson's statistic between two chi-square curves. "
        "It follows the upper curve with known parameters and the lower one if they are "
        "estimated from the counts. Estimates from individual values put it in between.",
        controls={
            "estimate": Choice("Parameters", ways),
            "k": Slider("Classes k", [4, 5, 6, 8, 10, 12]),
        },
        background=background,
        draw=draw,
    )

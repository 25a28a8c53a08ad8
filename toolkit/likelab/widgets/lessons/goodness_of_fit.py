"""Lessons 5 and 6: the distance tests and the chi-square test."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import special

import likelab as ll
from likelab._inference.bins import probabilities
from likelab._inference.distance.steps import observed_steps, steps_of
from likelab._inference.distance.tables import ks_tail
from likelab.arrays import Array
from likelab.data.reading.wording import counted
from likelab.data.sample import as_sample
from likelab.methods.distance_pvalues import distance_of
from likelab.plots.shared import histogram
from likelab.plots.style import BLUE, GREEN, GREY, GUIDE, INK, PALE, RED, model_line
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes, round_step, two_panels
from likelab.widgets.mechanism import Widget

_KS_SAMPLES = 5000


def gap_explorer(data: Any) -> Widget:
    """Move an exponential distribution function across the ECDF, and watch the widest gap.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.gap_explorer(ll.datasets.load("equipment_failures"))
    >>> print(widget.render({"scale": 1.0}).readout)
    D = 0.328, just before x = 0.75, where the model is above the data.
    Had this scale been chosen before seeing the data, the p-value would be 0.555.
    """
    x = complete_lifetimes(data)
    step = round_step(x.mean() / 15)
    scales = step * np.arange(2, 61)
    grid = np.linspace(0, 1.05 * x.max(), 400)

    def draw(ax: Axes, scale: float) -> str:
        model = ll.fit(x, "exponential", {"scale": scale})
        at, level, curve = observed_steps(model).widest_gap("two-sided")
        ax.plot(grid, model.cdf(grid), color=BLUE, label="model")
        ax.plot([at, at], [level, curve], color=RED, lw=4, solid_capstyle="butt", label="gap")
        place, side = ("at", "below") if level > curve else ("just before", "above")
        return (
            f"D = {abs(level - curve):.3f}, {place} x = {at:g}, where the model is {side} the "
            "data.\nHad this scale been chosen before seeing the data, the p-value would be "
            f"{ks_tail('exact', True, abs(level - curve), len(x)):.3f}."
        )

    return Widget(
        title="Find the widest gap",
        alt="An ECDF and an exponential distribution function, with the widest vertical gap "
        "between them marked. As the scale changes, the gap jumps from one step to another.",
        controls={"scale": Slider("Scale β", scales, default=10 * step)},
        background=lambda ax: ll.plots.cdf(x, log_x=False, ax=ax).set_xlim(0, grid[-1]),
        draw=draw,
    )


def estimation_explorer() -> Widget:
    """Simulate how often the usual Kolmogorov-Smirnov rule rejects a true model.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.estimation_explorer().render({"source": "same data"}).readout)
    The rule rejects 0...% of 5,000 samples from a true model (simulation error 0...%).
    To reject 5%, the critical value would have to be 1.0...
    """
    edges, z = np.linspace(0, 2.6, 66), np.linspace(0.2, 2.6, 400)

    def background(ax: Axes) -> None:
        limit = -np.gradient(special.kolmogorov(z), z)
        ax.plot(z, limit, color=BLUE, label="Kolmogorov's limit", zorder=3)
        ax.axvline(1.36, color=RED, lw=1.5, label="rule: 1.36")
        ax.set(xlim=(0, 2.6), ylim=(0, 3.6), xlabel="√n D", ylabel="density")

    def draw(ax: Axes, source: str, family: str, n: int) -> str:
        scaled = _scaled_statistics(source, family, n)
        ax.stairs(
            histogram(scaled, edges), edges, fill=True, color=GREY, alpha=0.4, label="simulated"
        )
        rate = np.mean(scaled > 1.36)
        error = np.sqrt(max(rate, 1 / _KS_SAMPLES) * (1 - rate) / _KS_SAMPLES)
        return (
            f"The rule rejects {rate:.1%} of {_KS_SAMPLES:,} samples from a true model (simulation "
            f"error {error:.2%}).\n"
            f"To reject 5%, the critical value would have to be {np.quantile(scaled, 0.95):.2f}."
        )

    sources = ["known", "same data", "other half", "half of the data"]
    return Widget(
        title="How often is a true model rejected?",
        alt="A histogram of the scaled Kolmogorov-Smirnov statistic in simulated samples, with "
        "Kolmogorov's limiting density and the critical value 1.36. With known parameters the two "
        "agree. With parameters estimated from the same data the histogram moves to the left, and "
        "almost no sample passes the critical value.",
        controls={
            "source": Choice("Parameters from", sources),
            "family": Choice("Model", ["exponential", "weibull"]),
            "n": Slider("Sample size n", [10, 20, 50, 100, 200], default=20),
        },
        background=background,
        draw=draw,
    )


@cache
def _scaled_statistics(source: str, family: str, n: int) -> Array:
    """sqrt(m) D for the m values tested. The true model is the unit exponential."""
    values = np.random.default_rng(n).exponential(size=(_KS_SAMPLES, n))
    truth = _unit_exponential(family)
    arguments: Any = truth.arguments
    if source != "known":
        used = values if source == "same data" else values[:, : n // 2]
        arguments = ll.fit_batch(used, family, start=truth.params).arguments
    tested = values[:, n // 2 :] if source == "other half" else values
    steps = steps_of(ll.Batch.of(tested), truth, arguments)
    return np.sqrt(steps.n) * distance_of(ll.ks_test, truth).statistic(steps)


def tail_explorer() -> Widget:
    """Put a flaw of fixed size anywhere in a model, and see which test notices it.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.tail_explorer().render({"place": 0.5}).readout)
    At the 5% level, with n = 200, the flaw is detected by
    KS in ...%, CvM in ...% and AD in ...% of 2,000 samples.
    """
    n, samples, height, width = 200, 2000, 0.08, 0.1
    uniform = np.sort(np.random.default_rng(3).random((samples, n)), axis=1)
    tests = {"KS": ll.ks_test, "CvM": ll.cvm_test, "AD": ll.ad_test}
    truth = _unit_exponential("exponential")

    def statistics(u: Array) -> Array:
        """A row for each test, and a column for each sample of model probabilities."""
        steps = steps_of(ll.Batch.of(-np.log1p(-u)), truth, truth.arguments)
        return np.array([distance_of(test, truth).statistic(steps) for test in tests.values()])

    critical = np.quantile(statistics(uniform), 0.95, axis=1, keepdims=True)

    def background(left: Axes, right: Axes) -> None:
        u = np.linspace(0, 1, 200)
        noise = np.sqrt(u * (1 - u) / n)
        left.fill_between(u, -noise, noise, color=PALE, lw=0, label="noise in the ECDF (1 sd)")
        left.set(xlim=(0, 1), ylim=(-0.1, 0.1), xlabel="model probability F*", ylabel="true F − F*")
        right.axhline(0.05, **GUIDE)
        right.set(xlim=(-0.6, 2.6), ylim=(0, 1), ylabel="power", xlabel="test")
        right.set_xticks(range(3), tests)

    def draw(left: Axes, right: Axes, place: float) -> str:
        model = np.array([0, place - 3 * width, place, place + width, 1]).clip(0, 1)
        flaw = np.array([0, 0, -height, 0, 0])
        powers = np.mean(statistics(np.interp(uniform, model + flaw, model)) > critical, axis=1)
        left.plot(model, flaw, color=RED, label="flaw")
        right.vlines(range(3), 0, powers, colors=[BLUE, GREEN, INK], lw=25)
        return (
            f"At the 5% level, with n = {n}, the flaw is detected by\n"
            f"KS in {powers[0]:.0%}, CvM in {powers[1]:.0%} and AD in {powers[2]:.0%} of "
            f"{samples:,} samples."
        )

    places = [0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.92, 0.94, 0.96, 0.98, 0.99]
    return two_panels(
        title="Where does each test look?",
        alt="Left, a dip of fixed depth in the difference between the true distribution and the "
        "model, over a band of sampling noise that narrows towards both ends. Right, the power of "
        "three tests. As the dip moves into the tail, the Anderson-Darling test pulls far ahead.",
        controls={"place": Slider("Place of the flaw", places, text="{:.2f}")},
        background=background,
        draw=draw,
    )


@cache
def _unit_exponential(family: str) -> ll.Fit:
    fixed = {"scale": 1.0} if family == "exponential" else {"shape": 1.0, "scale": 1.0}
    return ll.fit([1.0], family, fixed)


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
    model = ll.fit(sample, family)
    offered = [k for k in classes if len(model.free) + 2 <= k <= sample.n]
    tests = {k: ll.chi_square_test(model, classes=k, method="asymptotic") for k in offered}
    tallest = max((test.observed / test.expected).max() for test in tests.values())

    def background(left: Axes, right: Axes) -> None:
        seen = model.corrected_cdf(sample.lower[sample.exact])
        left.plot(seen, np.full(len(seen), 0.1), "|", color=INK, ms=10, zorder=3, label="data")
        left.axhline(1, color=BLUE, lw=1.5, zorder=3, label="model")
        left.set(xlim=(0, 1), ylim=(0, 1.1 * tallest), xlabel="F*(x)", ylabel="observed / expected")
        right.plot(offered, [test.pvalue for test in tests.values()], ".-", color=GREY, lw=1)
        right.axhline(0.05, label="5%", **GUIDE)
        right.set(xlim=(0, offered[-1] + 1), ylim=(0, 1.04), xlabel="classes k", ylabel="p-value")

    def draw(left: Axes, right: Axes, k: int) -> str:
        test = tests[k]
        edges, heights = np.r_[0, test.expected.cumsum()] / sample.n, test.observed / test.expected
        left.stairs(heights, edges, fill=True, color=PALE, alpha=0.6)
        left.stairs(heights, edges, color=RED, lw=1.3)
        left.vlines(edges[1:-1], 0, np.minimum(heights[1:], heights[:-1]), color=RED, lw=0.7)
        right.plot(k, test.pvalue, "o", color=RED, ms=9)
        return (
            f"X² = {test.statistic:.2f} on {counted(test.df, 'degree')} of freedom, "
            f"p = {test.pvalue:.3f}.\nThe smallest expected count is {test.expected.min():.1f}: "
            f"the strict rule is {'met' if test.meets_rule else 'broken'}."
        )

    return two_panels(
        title="How many classes?",
        alt="Left, a histogram of the data on the scale of the fitted distribution function, where "
        "equiprobable classes are equally wide. Right, the p-value for each number of classes. It "
        "jumps up and down as the edges pass the observations.",
        controls={"k": Slider("Classes k", offered)},
        background=background,
        draw=draw,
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
    samples, n, weibull, truth = 4000, 100, ll.get_family("weibull"), {"shape": 1.0, "scale": 1.0}
    values = np.random.default_rng(6).exponential(size=(samples, n))
    x = np.linspace(0, 24, 241)

    @cache
    def statistics(k: int, estimate: str) -> Array:
        edges = weibull.quantile(np.linspace(0, 1, k + 1), *truth.values())
        observed = np.diff([(values <= edge).sum(axis=1) for edge in edges], axis=0).T
        params: Any = truth.values()
        if estimate == "grouped":
            counts = ll.Batch.intervals(edges[:-1], edges[1:], observed)
            params = ll.fit_batch(counts, weibull, start=truth).arguments
        elif estimate == "individual":
            params = ll.fit_batch(values, weibull, start=truth).arguments
        expected = n * probabilities(edges, weibull, *params)
        return ((observed - expected) ** 2 / expected).sum(axis=1)

    def background(ax: Axes) -> None:
        ax.axhline(0.05, **GUIDE)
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

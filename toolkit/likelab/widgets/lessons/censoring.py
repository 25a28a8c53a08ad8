"""Lessons 4 and 8: truncation, censoring, life tests, and the plots that check a model."""

from collections.abc import Iterable
from dataclasses import asdict, replace
from operator import itemgetter
from typing import Any

import numpy as np
from matplotlib.axes import Axes

import likelab as ll
from likelab.arrays import Array
from likelab.data.reading.wording import counted
from likelab.plots.life_test import draw_units, ttt_curve
from likelab.plots.style import BLUE, GREEN, GUIDE, INK, PALE, RED
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import (
    complete_lifetimes,
    draw_curves,
    plain_numbers,
    round_step,
    two_panels,
)
from likelab.widgets.mechanism import Widget

_CDF_AXES = {"ylim": (-0.02, 1.02), "xlabel": "value", "ylabel": "distribution function"}


def truncation_explorer(data: Any) -> Widget:
    """Hide the values below a point, and fit the exponential with and without the correction.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.truncation_explorer([100, 300, 800, 1200, 2600]).render({"t": 500}).readout)
    3 of 5 values are seen. The whole sample has mean 1000.
    Estimated scale: 1033 with the correction, 1533 without.
    """
    x = np.sort(complete_lifetimes(data))
    step = round_step(x.mean() / 20)
    points = np.arange(0, max(np.quantile(x, 0.8), 1.5 * step), step)[:41]
    grid = np.linspace(0, 1.05 * x[-1], 400)

    def draw(ax: Axes, t: float) -> str:
        seen = ll.Sample(x).truncate(t)
        corrected, naive = ll.fit(seen, "exponential"), ll.fit(seen.values, "exponential")
        ax.fill_between([0, t], -1, 2, color=PALE, alpha=0.6, lw=0, label="not seen")
        _draw_ecdf(ax, seen.values, seen.n, t, grid[-1])
        ax.plot(grid, corrected.corrected_cdf(grid), color=BLUE, label="corrected F*")
        ax.plot(grid, naive.cdf(grid), "--", color=RED, label="uncorrected F")
        return (
            f"{seen.n} of {len(x)} values are seen. The whole sample has mean {x.mean():.4g}.\n"
            f"Estimated scale: {corrected.mean:.4g} with the correction, {naive.mean:.4g} without."
        )

    return Widget(
        title="Move the truncation point",
        alt="The ECDF of the values above the truncation point, with two fitted exponential "
        "curves. The corrected one starts at that point and follows the data. The uncorrected one "
        "starts at zero, and strays further as the point rises.",
        controls={"t": Slider("Truncation point t", points, default=points[1])},
        background=lambda ax: ax.set(xlim=grid[[0, -1]], **_CDF_AXES),
        draw=draw,
    )


def censoring_explorer(data: Any) -> Widget:
    """Censor the values above a point, and fit the exponential in one right way and two wrong.

    Examples
    --------
    >>> from likelab import widgets
    >>> widget = widgets.censoring_explorer([100, 300, 800, 1200, 2600])
    >>> print(widget.render({"u": 1000, "treat": "censored"}).readout)
    2 of 5 values exceed the limit. The whole sample has mean 1000.
    Estimated scale 1067, with standard error 616.
    """
    x = np.sort(complete_lifetimes(data))
    step = round_step(np.ptp(x) / 30 or x[0])
    points = step * np.arange(np.ceil(np.quantile(x, 0.1) / step), np.ceil(x[-1] / step) + 2)
    grid = np.linspace(0, points[-1], 400)

    def draw(ax: Axes, u: float, treat: str) -> str:
        below = x[x <= u]
        censored = ll.Sample(x).censor(u, inclusive=False)
        sample = {"censored": censored, "exact": np.minimum(x, u), "absent": below}
        model = ll.fit(sample[treat], "exponential")
        ax.fill_between([u, grid[-1]], -1, 2, color=PALE, alpha=0.6, lw=0, label="not measured")
        _draw_ecdf(ax, below, len(x), 0, u)
        ax.plot(grid, model.cdf(grid), color=BLUE if treat == "censored" else RED, label="model")
        return (
            f"{len(x) - len(below)} of {len(x)} values exceed the limit. The whole sample has "
            f"mean {x.mean():.4g}.\n"
            f"Estimated scale {model.mean:.4g}, with standard error {model.se['scale']:.3g}."
        )

    return Widget(
        title="Move the censoring point",
        alt="The ECDF up to the censoring point, with a fitted exponential curve. The curve "
        "follows the data if large values are treated as censored, and rises too quickly if they "
        "are treated as exact or left out.",
        controls={
            "u": Slider("Censoring point u", points, default=points[len(points) // 4]),
            "treat": Choice("Treat large values as", ["censored", "exact", "absent"]),
        },
        background=lambda ax: ax.set(xlim=grid[[0, -1]], **_CDF_AXES),
        draw=draw,
    )


def probability_plot_explorer() -> Widget:
    """P-P and Q-Q plots of an exponential fit, for samples from a population that you choose.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.probability_plot_explorer().render({"n": 20}).readout)
    Largest vertical distance from the diagonal: 0... in the P-P plot, ... means in the Q-Q plot.
    """
    # Each population as a function of a unit exponential, so that all share one set of draws.
    populations = {
        "exponential": lambda e: e,
        "lighter tail": lambda e: e ** (1 / 1.5),
        "heavier tail": lambda e: np.expm1(e / 5),
    }
    top = 14

    def background(left: Axes, right: Axes) -> None:
        for ax, end, name in (left, 1, "probability"), (right, top, "quantile / mean"):
            ax.plot([0, end], [0, end], **GUIDE)
            ax.set(xlabel=f"model {name}", ylabel=f"data {name}")
        left.set(xlim=(0, 1), ylim=(0, 1), title="P-P")
        right.set(xlim=(0, top / 2), ylim=(0, top), title="Q-Q")

    def draw(left: Axes, right: Axes, population: str, n: int, sample: int) -> str:
        x = np.sort(populations[population](np.random.default_rng(sample).exponential(size=n)))
        x, positions = x / x.mean(), np.arange(1, n + 1) / (n + 1)
        probabilities, quantiles = -np.expm1(-x), -np.log1p(-positions)
        look: dict[str, Any] = {"color": BLUE, "ms": 4 if n <= 100 else 2.5}
        left.plot(probabilities, positions, "o", **look)
        right.plot(quantiles[x <= top], x[x <= top], "o", **look)
        right.plot(quantiles[x > top], np.full(np.sum(x > top), 0.98 * top), "^", color=RED)
        return (
            "Largest vertical distance from the diagonal: "
            f"{np.abs(positions - probabilities).max():.2f} in the P-P plot, "
            f"{np.abs(x - quantiles).max():.1f} means in the Q-Q plot."
        )

    return two_panels(
        title="Practise reading the two plots",
        alt="A P-P plot and a Q-Q plot of a simulated sample against its fitted exponential. Small "
        "samples wander from the diagonal even when the model is true. In large ones, a heavy "
        "tail bends the end of the Q-Q plot upward while the P-P plot stays close to the line.",
        controls={
            "population": Choice("Population", list(populations)),
            "n": Slider("Sample size n", [20, 50, 100, 300, 1000]),
            "sample": Slider("Sample number", range(1, 9)),
        },
        background=background,
        draw=draw,
    )


def _draw_ecdf(ax: Axes, ordered: Array, n: int, start: float, end: float) -> None:
    heights = np.r_[np.arange(len(ordered) + 1), len(ordered)] / n
    ax.step([start, *ordered, end], heights, INK, where="post", lw=1.5, label="data")


def life_test_explorer(
    lifetimes: Any, scheme: ll.UnifiedHybrid, *, sliders: Iterable[str] = ("k", "r", "t1", "t2")
) -> Widget:
    """The timeline of a unified hybrid test, with sliders that start from ``scheme``.

    What ``sliders`` leaves out stays as in ``scheme``. A static page has room for finer steps of
    two sliders than of four.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> lifetimes = ll.datasets.load("electronic_components")
    >>> widget = widgets.life_test_explorer(lifetimes, ll.UnifiedHybrid(7, 13, 1.9, 2.8))
    >>> print(widget.render({"r": 20}).readout)
    Case 3: a quick start, but time ran out at T2.
    It stops at 2.8, with 14 failures seen and 6 units censored.
    """
    ordered = np.sort(complete_lifetimes(lifetimes))
    n, step = len(ordered), (scheme.t2 - scheme.t1) / 9
    scheme.case(ordered)  # refuses a scheme that needs more units
    early, late = scheme.t1 + step * np.arange(-14, 2), scheme.t2 + step * np.arange(-7, 18)

    def background(ax: Axes) -> None:
        ax.set(xlim=(0, 1.04 * max(ordered[-1], late[-1])), ylim=(0, n + 1))
        ax.set(xlabel="time", ylabel="unit, in order of failure")
        ax.locator_params(axis="y", integer=True)
        ax.grid(False)

    def draw(ax: Axes, **moved_to: Any) -> str:
        k, r, t1, t2 = itemgetter("k", "r", "t1", "t2")(asdict(scheme) | moved_to)
        test = replace(scheme, k=k, r=max(r, k + 1), t1=t1, t2=t2)
        stop, case = test.stopping_time(ordered), test.case(ordered)
        ax.axvspan(t1, t2, color=PALE, alpha=0.6, lw=0, label="T1 to T2")
        draw_units(ax, ordered, stop)
        for rank, name, marker, colour in (k, "k-th", "s", BLUE), (test.r, "r-th", "D", GREEN):
            time = ordered[rank - 1] if rank else 0.0
            ax.plot(time, rank, marker, color=colour, ms=10, mfc="none", mew=2, label=name)
        seen = int((ordered <= stop).sum())
        moved = f" (r must exceed k, so it is {test.r}.)" if test.r != r else ""
        return (
            f"Case {case.number}: {case.name}.{moved}\n"
            f"It stops at {stop:.4g}, with {counted(seen, 'failure')} seen and "
            f"{counted(n - seen, 'unit')} censored."
        )

    ks = range(min(1, scheme.k), max(scheme.k, 4 * n // 5) + 1)
    rs = range(min(scheme.k + 1, n - 1), n + 1)
    # The counts on either side of T1 and T2, where the case changes.
    turns = {int((ordered <= time).sum()) + i for time in (scheme.t1, scheme.t2) for i in (0, 1)}
    sliders = tuple(sliders)
    keep = turns if len(sliders) <= 2 else set()
    offered = {
        "k": Slider("At least k failures", ks, default=scheme.k, keep=keep & {*ks}),
        "r": Slider("Aim for r failures", rs, default=scheme.r, keep=keep & {*rs}),
        "t1": Slider("Earliest stop T1", early[early > step / 2], default=scheme.t1, text="{:.4g}"),
        "t2": Slider("Deadline T2", late, default=scheme.t2, text="{:.4g}"),
    }
    if not sliders or not {*sliders} <= offered.keys():
        raise ValueError(f"sliders lists some of {', '.join(offered)}. Got {list(sliders)}.")
    return Widget(
        title="Design a life test",
        alt="One horizontal line a unit, ending at its failure. A band runs from T1 to T2, the "
        "k-th and r-th failures are marked, and a vertical line shows where the test stops. "
        "Lifetimes beyond that line are dotted, since they are never seen.",
        controls={name: offered[name] for name in sliders},
        background=background,
        draw=draw,
    )


def censoring_cost_explorer(fit: ll.Fit) -> Widget:
    """Stop a test early, and watch the 95% region of a shape and a scale swell.

    The regions come from the expected information of as many units as the fit has.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> fit = ll.fit(ll.datasets.load("electronic_components"), "weibull")
    >>> print(widgets.censoring_cost_explorer(fit).render({"failed": 0.5}).readout)
    The test stops at 1.5.
    Standard errors grow by a factor of 1.68 for the shape and 1.50 for the scale.
    """
    if fit.free != ("shape", "scale"):
        raise ValueError("This widget needs a fit with a free shape and scale, such as a Weibull.")
    x = np.linspace(0, fit.quantile(0.995), 200)[1:]
    turn = np.linspace(0, 2 * np.pi, 120)

    def region(information: Array) -> Array:
        """The Wald region on the logarithms of the parameters, as multiples of the truth."""
        covariance = np.linalg.inv(fit.n * information) / np.outer(fit.arguments, fit.arguments)
        circle = np.sqrt(-2 * np.log(0.05)) * np.array([np.cos(turn), np.sin(turn)])
        return np.exp(np.linalg.cholesky(covariance) @ circle)

    def background(left: Axes, right: Axes) -> None:
        left.set(xlim=(0, x[-1]), ylim=(0, 1.1 * fit.pdf(x).max()), xlabel="time", ylabel="density")
        plain_numbers(right, xscale="log", yscale="log", xlim=(0.2, 5), ylim=(0.1, 10))
        right.set(xlabel="shape / true shape", ylabel="scale / true scale")
        right.set(xticks=2.0 ** np.arange(-2, 3), yticks=2.0 ** np.arange(-3, 4))
        right.minorticks_off()
        complete = region(ll.expected_information(fit).complete)
        right.fill(*complete, color=BLUE, alpha=0.3, lw=0, label="complete")

    def draw(left: Axes, right: Axes, failed: float) -> str:
        stop = fit.quantile(failed)
        split = ll.expected_information(fit, censored_at=stop)
        hidden = np.linspace(stop, x[-1], 100)
        left.fill_between(hidden, fit.pdf(hidden), color=PALE, label="never seen")
        left.plot(x, fit.pdf(x), color=INK)
        left.axvline(stop, color=RED)
        right.plot(*region(split.observed), color=RED, label="censored")
        return (
            f"The test stops at {stop:.2g}.\nStandard errors grow by a factor of "
            "{shape:.2f} for the shape and {scale:.2f} for the scale.".format(**split.se_ratio)
        )

    shares = np.arange(4, 20) / 20
    return two_panels(
        title="What stopping early costs",
        alt="Left, a density with the part beyond the stopping time shaded. Right, the region "
        "that holds 95% of the estimates of shape and scale. As the test stops earlier, the "
        "region grows and tilts away from that of complete data.",
        controls={"failed": Slider("Share that fail", shares, default=0.9, text="{:.0%}")},
        background=background,
        draw=draw,
    )


def ttt_explorer(lifetimes: Any) -> Widget:
    """A Weibull hazard and its scaled TTT curve, with samples from it and the data beside them.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.ttt_explorer(ll.datasets.load("electronic_components"))
    >>> print(widget.render({"shape": 2}).readout)
    The hazard rises, so the curve is concave.
    Of 2,000 samples of 20, 99...% lie higher on average than the data.
    """
    data = np.sort(complete_lifetimes(lifetimes))
    n = len(data)
    samples = min(2000, max(20, 1_000_000 // n))
    exponentials = np.sort(np.random.default_rng(8).standard_exponential((samples, n)))
    x, shapes = np.linspace(0, 3, 151)[1:], np.arange(4, 31) / 10

    def transform(ordered: Array) -> Array:
        on_test = np.cumsum(ordered, axis=-1) + ordered * np.arange(n)[::-1]
        return np.insert(on_test / on_test[..., -1:], 0, 0, axis=-1)

    def background(left: Axes, right: Axes) -> None:
        left.set(xlim=(0, 3), ylim=(0, 4), xlabel="time / scale", ylabel="hazard × scale")
        ll.plots.ttt(data, ax=right)

    def draw(left: Axes, right: Axes, shape: float) -> str:
        left.plot(x, shape * x ** (shape - 1), color=RED, label="Weibull")
        simulated = transform(exponentials ** (1 / shape))
        shares = np.linspace(0, 1, n + 1)
        draw_curves(
            right, shares, simulated[:20], color=BLUE, alpha=0.3, lw=0.8, label="its samples"
        )
        right.plot(*ttt_curve(ll.Distribution("weibull", shape=shape, scale=1)), color=RED)
        higher = np.mean(simulated.mean(axis=1) > transform(data).mean())
        story = ("falls", "is constant", "rises"), ("convex", "the diagonal", "concave")
        hazard, curve = (words[int(np.sign(shape - 1)) + 1] for words in story)
        return (
            f"The hazard {hazard}, so the curve is {curve}.\n"
            f"Of {samples:,} samples of {n}, {higher:.1%} lie higher on average than the data."
        )

    return two_panels(
        title="Read a hazard from the TTT plot",
        alt="Left, a Weibull hazard. Right, its scaled TTT curve among those of twenty samples "
        "from it, and the data. The curve lies above the diagonal when the hazard rises, and "
        "below it when the hazard falls.",
        controls={"shape": Slider("Weibull shape γ", shapes, default=0.5, text="{:.1f}")},
        background=background,
        draw=draw,
    )

"""Lesson 8: life tests: when they stop, what that costs, and the shape of the hazard."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, replace
from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from likelab._engine.distribution import Distribution
from likelab.arrays import Array
from likelab.data.schemes import UnifiedHybrid
from likelab.methods.time_on_test import scaled_ttt
from likelab.methods.missing_information import expected_information
from likelab.plots.life_test import draw_units, ttt_curve
from likelab.plots.style import BLUE, GREEN, INK, PALE, RED, reference_line
from likelab.results.fit import Fit
from likelab.widgets.controls import Slider
from likelab.widgets.lessons.shared import complete_lifetimes
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["censoring_cost_explorer", "life_test_explorer", "ttt_explorer"]


def life_test_explorer(
    lifetimes: Any, scheme: UnifiedHybrid, *, sliders: Iterable[str] = ("k", "r", "t1", "t2")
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
        moved = f" (r must exceed k, so it is {test.r}.)" * (test.r != r)
        return (
            f"Case {case.number}: {case.name}.{moved}\n"
            f"It stops at {stop:.4g}, with {seen} failure{'s' * (seen != 1)} seen and "
            f"{n - seen} unit{'s' * (n - seen != 1)} censored."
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


def censoring_cost_explorer(fit: Fit) -> Widget:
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

    def background(panels: Any) -> None:
        left, right = panels
        left.set(xlim=(0, x[-1]), ylim=(0, 1.1 * fit.pdf(x).max()), xlabel="time", ylabel="density")
        right.set(xscale="log", yscale="log", xlim=(0.2, 5), ylim=(0.1, 10))
        right.set(xlabel="shape / true shape", ylabel="scale / true scale")
        right.set_xticks([0.25, 0.5, 1, 2, 4], ["0.25", "0.5", "1", "2", "4"])
        right.set_yticks(
            [0.125, 0.25, 0.5, 1, 2, 4, 8], ["0.125", "0.25", "0.5", "1", "2", "4", "8"]
        )
        right.minorticks_off()
        right.fill(
            *region(expected_information(fit).complete),
            color=BLUE,
            alpha=0.3,
            lw=0,
            label="complete",
        )

    def draw(panels: Any, failed: float) -> str:
        left, right = panels
        stop = fit.quantile(failed)
        split = expected_information(fit, censored_at=stop)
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
    return Widget(
        title="What stopping early costs",
        alt="Left, a density with the part beyond the stopping time shaded. Right, the region "
        "that holds 95% of the estimates of shape and scale. As the test stops earlier, the "
        "region grows and tilts away from that of complete data.",
        controls={"failed": Slider("Share that fail", shares, default=0.9, text="{:.0%}")},
        background=background,
        draw=draw,
        panels=(1, 2),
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
    n, points = len(data), scaled_ttt(data)
    samples = min(2000, max(20, 1_000_000 // n))
    exponentials = np.sort(np.random.default_rng(8).standard_exponential((samples, n)))
    x = np.linspace(0, 3, 151)[1:]

    def transform(ordered: Array) -> Array:
        on_test = np.cumsum(ordered, axis=-1) + ordered * np.arange(n)[::-1]
        return np.insert(on_test / on_test[..., -1:], 0, 0, axis=-1)

    def background(panels: Any) -> None:
        left, right = panels
        left.set(xlim=(0, 3), ylim=(0, 4), xlabel="time / scale", ylabel="hazard × scale")
        right.set(
            xlim=(0, 1), ylim=(0, 1), xlabel="share of failures", ylabel="share of time on test"
        )
        right.plot([0, 1], [0, 1], **reference_line())

    def draw(panels: Any, shape: float) -> str:
        left, right = panels
        left.plot(x, shape * x ** (shape - 1), color=RED, label="Weibull")
        simulated = transform(exponentials ** (1 / shape))
        shares = np.tile(np.append(np.linspace(0, 1, n + 1), np.nan), 20)
        shown = np.insert(simulated[:20], n + 1, np.nan, axis=1).ravel()
        right.plot(shares, shown, color=BLUE, alpha=0.25, lw=0.8, label="its samples")
        right.plot(*ttt_curve(Distribution("weibull", shape=shape, scale=1)), color=RED)
        right.plot(points["failed"], points["ttt"], "o-", color=INK, lw=1, ms=3, label="data")
        higher = np.mean(simulated.mean(axis=1) > transform(data).mean())
        story = ("falls", "is constant", "rises"), ("convex", "the diagonal", "concave")
        hazard, curve = (words[int(np.sign(shape - 1)) + 1] for words in story)
        return (
            f"The hazard {hazard}, so the curve is {curve}.\n"
            f"Of {samples:,} samples of {n}, {higher:.1%} lie higher on average than the data."
        )

    return Widget(
        title="Read a hazard from the TTT plot",
        alt="Left, a Weibull hazard. Right, its scaled TTT curve among those of twenty samples "
        "from it, and the data. The curve lies above the diagonal when the hazard rises, and "
        "below it when the hazard falls.",
        controls={
            "shape": Slider("Weibull shape γ", np.arange(4, 31) / 10, default=0.5, text="{:.1f}")
        },
        background=background,
        draw=draw,
        panels=(1, 2),
    )

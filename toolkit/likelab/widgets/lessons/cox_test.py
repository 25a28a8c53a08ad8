"""Lesson 10: Cox's test: what each model predicts for the likelihood ratio, and size and power."""

from __future__ import annotations

from functools import cache
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np

from likelab._inference.cox.moments import cox_moments, standardise
from likelab._engine.fit_batch import fit_batch
from likelab._engine.model import Model
from likelab.arrays import Array
from likelab.families import get_family
from likelab.methods.maximum_likelihood import fit
from likelab.plots.separate_families import CRITICAL_VALUE
from likelab.plots.style import BLUE, GREY, INK, RED, reference_line
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["cox_explorer", "cox_power_explorer"]

_SAMPLES = 2000


def cox_explorer(data: Any) -> Widget:
    """The difference of two log-likelihoods as each fitted model predicts it, and as it was.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> print(widgets.cox_explorer(ll.datasets.load("yarn")).render().readout)
    Observed difference -6.56.
    Lower than that: 0.0% of the lognormal samples and 6... of the weibull samples.
    """
    x = complete_lifetimes(data)
    fits = {name: fit(x, name) for name in ("lognormal", "weibull", "gamma")}
    pairs = {f"{f} and {g}": (f, g) for f, g in combinations(fits, 2)}

    @cache
    def logliks(truth: str) -> dict[str, Array]:
        model = fits[truth]
        samples = model.family.random(
            np.random.default_rng(1), (_SAMPLES, len(x)), *model.arguments
        )
        return {name: fit_batch(samples, name).loglik for name in fits}

    def predicted(pair: tuple[str, str]) -> tuple[list[Array], float, Array]:
        f, g = pair
        differences = [logliks(truth)[f] - logliks(truth)[g] for truth in pair]
        observed = fits[f].loglik - fits[g].loglik
        reach = 1.15 * max(np.quantile(np.abs(differences), 0.99), abs(observed))
        return differences, observed, np.linspace(-reach, reach, 51)

    def background(ax: Axes, pair: tuple[str, str]) -> None:
        differences, _, edges = predicted(pair)
        top = max(_density(values, edges).max() for values in differences)
        ax.set(xlim=edges[[0, -1]], ylim=(0, 1.1 * top), ylabel="density")
        ax.set_xlabel(f"log-likelihood of {pair[0]} minus that of {pair[1]}")

    def draw(ax: Axes, pair: tuple[str, str]) -> str:
        differences, observed, edges = predicted(pair)
        _draw_histograms(ax, differences, edges, [f"if {name} is true" for name in pair])
        ax.axvline(observed, color=INK, label="observed")
        lower = (
            f"{np.mean(values < observed):.1%} of the {name} samples"
            for name, values in zip(pair, differences, strict=True)
        )
        return f"Observed difference {observed:.2f}.\nLower than that: {' and '.join(lower)}."

    return Widget(
        title="What does each model predict?",
        alt="Two histograms of the difference in log-likelihood, one from each fitted model, with "
        "a line at the observed difference. The more alike the models, the more they overlap.",
        controls={"pair": Choice("Models", pairs)},
        background=background,
        draw=draw,
        background_controls=["pair"],
    )


def cox_power_explorer() -> Widget:
    """Cox's statistic for lognormal and for Weibull samples, as the sample size grows.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.cox_power_explorer().render({"n": 100}).readout)
    Size: the true lognormal is rejected in 2... of 2,000 samples.
    Power: with weibull data it is rejected in 9...
    """
    # For this pair, T* has the same distribution at all parameter values.
    standard = {"lognormal": (0.0, 1.0), "weibull": (1.0, 1.0)}
    rivals = {"lognormal": "weibull", "weibull": "lognormal"}
    moments = {
        f: cox_moments(Model.of(f, None), np.array([standard[f]]), Model.of(g, None)).usable()
        for f, g in rivals.items()
    }
    edges = np.linspace(-10, 4, 57)

    @cache
    def logliks(truth: str, n: int) -> dict[str, Array]:
        samples = get_family(truth).random(
            np.random.default_rng(1), (_SAMPLES, n), *standard[truth]
        )
        return {name: fit_batch(samples, name).loglik for name in standard}

    def background(ax: Axes) -> None:
        z = np.linspace(-4, 4, 161)
        ax.plot(
            z, np.exp(-z * z / 2) / np.sqrt(2 * np.pi), color=GREY, lw=1.3, label="normal limit"
        )
        ax.vlines([-CRITICAL_VALUE, CRITICAL_VALUE], 0, 1, **reference_line())
        ax.set(xlim=edges[[0, -1]], ylim=(0, 0.8), xlabel="T*", ylabel="density")

    def draw(ax: Axes, n: int, null: str) -> str:
        rival = rivals[null]
        statistics = [
            standardise(logliks(truth, n)[null] - logliks(truth, n)[rival], n, moments[null])
            for truth in (null, rival)
        ]
        _draw_histograms(ax, statistics, edges, ["null model true", "rival true"])
        size, power = (np.mean(np.abs(values) > CRITICAL_VALUE) for values in statistics)
        return (
            f"Size: the true {null} is rejected in {size:.1%} of {_SAMPLES:,} samples.\n"
            f"Power: with {rival} data it is rejected in {power:.1%}."
        )

    return Widget(
        title="Size and power of Cox's test",
        alt="Histograms of Cox's statistic when the null model is true and when its rival is. As "
        "the sample grows, the first approaches the standard normal curve and the second moves "
        "left, past the critical value.",
        controls={
            "n": Slider("Sample size n", [10, 20, 30, 40, 60, 80, 100, 150, 200], default=20),
            "null": Choice("Null model", list(standard)),
        },
        background=background,
        draw=draw,
    )


def _density(values: Array, edges: Array) -> Array:
    return np.histogram(values, edges)[0] / len(values) / np.diff(edges)


def _draw_histograms(ax: Axes, samples: list[Array], edges: Array, labels: list[str]) -> None:
    first, second = (_density(values, edges) for values in samples)
    ax.stairs(first, edges, fill=True, color=BLUE, alpha=0.4, label=labels[0])
    ax.stairs(second, edges, color=RED, lw=1.8, label=labels[1])

"""Lesson 9: rival models: distance from the truth, and how well an interval tracks it."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np

from likelab._engine.distribution import Distribution, as_distribution
from likelab.data.schemes import TypeI
from likelab.methods.divergence import kl_divergence, pseudo_true
from likelab.plots.style import BLUE, GREY, INK, PALE, RED, reference_line, space_ticks
from likelab.simulation.study import Study, simulate
from likelab.simulation.tracking_trials import Z_95, Design, Rival, covers, intervals_trial
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.mechanism import Widget

__all__ = ["coverage_explorer", "divergence_explorer"]


def divergence_explorer(truth: Any) -> Widget:
    """Move a Weibull towards a true distribution, and watch the Kullback-Leibler divergence.

    For each shape the scale is the best that there is.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.divergence_explorer(ll.Distribution("gamma", shape=2, scale=1))
    >>> print(widget.render({"shape": 1}).readout)
    Divergence 0.1159: in 100 units this Weibull loses 11.6 of log-likelihood, on average.
    """
    h = as_distribution(truth)
    best = pseudo_true(h, "weibull").params["shape"]
    step = 10.0 ** np.floor(np.log10(best)) / 20
    shapes = step * np.unique(np.round(best / step * np.linspace(0.5, 1.7, 45)))
    x = np.linspace(0, h.quantile(0.995), 200)[1:]

    @cache
    def model(shape: float) -> Distribution:
        return pseudo_true(h, "weibull", fixed={"shape": shape})

    def background(panels: Any) -> None:
        left, right = panels
        left.fill_between(x, h.pdf(x), color=PALE, edgecolor=GREY, label="truth")
        left.set(xlim=(0, x[-1]), ylim=(0, 1.5 * h.pdf(x).max()), xlabel="value", ylabel="density")
        curve = np.array([kl_divergence(h, model(shape)) for shape in shapes])
        right.plot(shapes, curve, color=BLUE)
        top = curve[np.isfinite(curve)].max()
        right.set(xlim=(shapes[0] - step, shapes[-1] + step), ylim=(0, 1.08 * top))
        right.set(xlabel="Weibull shape γ", ylabel="KL divergence")

    def draw(panels: Any, shape: float) -> str:
        left, right = panels
        divergence = kl_divergence(h, model(shape))
        left.plot(x, model(shape).pdf(x), color=RED, label="Weibull")
        right.plot(shape, divergence, "o", color=RED, ms=8)
        return (
            f"Divergence {divergence:.4f}: in 100 units this Weibull loses "
            f"{100 * divergence:.1f} of log-likelihood, on average."
        )

    return Widget(
        title="How near can a wrong model get?",
        alt="Left, a Weibull density over the true density. Right, its divergence from the truth "
        "against the shape: a curve whose lowest point is the pseudo-true shape.",
        controls={"shape": Slider("Weibull shape γ", shapes, default=shapes[len(shapes) // 8])},
        background=background,
        draw=draw,
        panels=(1, 2),
    )


_CONTESTS = {
    "distinct": (Distribution("gamma", shape=2, scale=1), "lognormal", "weibull"),
    "coinciding": (Distribution("exponential", rate=2), "generalized_exponential", "weibull"),
}
_SIZES = (50, 100, 200, 400)
_SAMPLES, _SHOWN = 2000, 50


@cache
def _half_censored(contest: str, n: int) -> tuple[Study, float]:
    truth, f, g = _CONTESTS[contest]
    design = Design(truth, n, TypeI(truth.quantile(0.5)), Rival(f), Rival(g))
    study = simulate(
        lambda rng, size: intervals_trial(rng, size, design), _SAMPLES, seed=n, progress=False
    )
    return study, design.target()


def coverage_explorer(*, paper: bool = True) -> Widget:
    """95% tracking intervals from simulated samples, half censored, against the known target.

    With distinct rivals the truth is gamma, f lognormal and g Weibull. With coinciding ones the
    truth is exponential, f generalized exponential and g Weibull. With ``paper``, a control also
    offers the variance formula 3.14 of Sayyareh and Panahi (2018).

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.coverage_explorer().render().readout)
    Of 2,000 intervals, ...% hold the target, 0.0078.
    The estimates have standard deviation 0.02...; the standard errors average 0.02...
    """
    edges = np.linspace(-4, 4, 41)
    z = np.linspace(-4, 4, 161)
    # Every study is run now, so that no control has to wait for one.
    studies = {(contest, n): _half_censored(contest, n) for contest in _CONTESTS for n in _SIZES}

    def background(panels: Any, contest: str) -> None:
        left, right = panels
        reach = 0.2 if contest == "distinct" else 0.05
        left.set(xlim=(-reach, reach), ylim=(0, _SHOWN + 1), yticks=[])
        left.set(xlabel="difference of risks", ylabel=f"{_SHOWN} samples")
        space_ticks(left, 4)
        right.set(xlim=(-4, 4), ylim=(0, 0.8), xlabel="(estimate − target) / se", ylabel="density")
        for limit in -Z_95, Z_95:
            right.axvline(limit, **reference_line())

    def draw(panels: Any, n: int, contest: str, variance: str = "per-unit") -> str:
        left, right = panels
        study, target = studies[contest, n]
        fitted = ~np.isnan(study["D"])
        estimate, se = study["D"][fitted], study[variance][fitted]
        held = covers(estimate, se, target) == 1
        for chosen, look in (
            (np.flatnonzero(held[:_SHOWN]), {"color": BLUE, "lw": 1.2, "label": "holds"}),
            (np.flatnonzero(~held[:_SHOWN]), {"color": RED, "lw": 2.6, "label": "misses"}),
        ):
            margin = Z_95 * se[chosen]
            left.hlines(chosen + 1, estimate[chosen] - margin, estimate[chosen] + margin, **look)
        left.axvline(target, color=INK, lw=1.2, label="target")
        counts, _ = np.histogram((estimate - target) / se, edges)
        right.stairs(counts / len(se) / np.diff(edges), edges, fill=True, color=PALE)
        right.plot(z, np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi), "--", color=INK, label="normal")
        return (
            f"Of {len(se):,} intervals, {held.mean():.1%} hold the target, {target:z.4f}.\n"
            f"The estimates have standard deviation {estimate.std():.4f}; "
            f"the standard errors average {se.mean():.4f}."
        )

    variances = Choice("Variance", {"per unit": "per-unit", "formula 3.14": "paper"})
    return Widget(
        title="How often does the interval cover?",
        alt="Left, fifty tracking intervals against a vertical line at the target, with those "
        "that miss it drawn thicker. Right, a histogram of the standardised errors against the "
        "normal density that they should follow.",
        controls={
            "n": Slider("Units n", _SIZES),
            **({"variance": variances} if paper else {}),
            "contest": Choice("Rivals", list(_CONTESTS)),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
        background_controls=["contest"],
    )

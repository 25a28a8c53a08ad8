"""Lesson 7: nested models: the likelihood ratio, Wilks's theorem and the price of a parameter."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import special

from likelab._engine.fit_batch import fit_batch
from likelab.arrays import Array
from likelab.methods.empirical import empirical
from likelab.data.sample import as_sample
from likelab.methods.likelihood_ratio import likelihood_ratio_test
from likelab.methods.maximum_likelihood import fit
from likelab.plots.style import BLUE, GREY, INK, PALE, RED, model_line, reference_line
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.mechanism import Widget

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["mean_explorer", "penalty_explorer", "wilks_explorer"]

_CRITICAL = float(special.chdtri(1, 0.05))


def mean_explorer(
    data: Any, family: Any, means: Iterable[float], *, default: float | None = None
) -> Widget:
    """Hold a family's mean at each of ``means``, refit, and see what the constraint costs.

    Examples
    --------
    >>> import likelab as ll
    >>> from likelab import widgets
    >>> widget = widgets.mean_explorer(ll.datasets.load("data_set_b"), "gamma", [1200, 3000])
    >>> print(widget.render({"mean": 1200}).readout)
    With this mean: shape 0.5495, scale 2184, log-likelihood -162.47.
    W = 0.34, p = 0.557: not rejected at the 5% level.
    """
    sample, slider = as_sample(data), Slider("Mean under H₀", means, default=default)
    free = fit(sample, family)
    held = {mean: fit(sample, family, {"mean": mean}) for mean in slider.values}
    x = np.linspace(free.quantile(1e-4), free.quantile(0.97), 400)

    def background(panels: Any) -> None:
        left, right = panels
        left.step(x, empirical(sample).cdf(x), where="post", color=INK, lw=1.2, label="data")
        left.plot(x, free.corrected_cdf(x), label="free fit", **model_line(0))
        left.set(xlim=x[[0, -1]], ylim=(0, 1), xlabel="x", ylabel="distribution function")
        right.plot(list(held), [model.loglik for model in held.values()], color=GREY)
        right.axhline(free.loglik, color=BLUE, lw=1)
        right.axhline(free.loglik - _CRITICAL / 2, label="5% cut-off", **reference_line())
        right.set(xlabel="mean", ylabel="highest log-likelihood")
        right.set(xlim=right.get_xlim(), ylim=right.get_ylim())

    def draw(panels: Any, mean: float) -> str:
        left, right = panels
        model = held[mean]
        left.plot(x, model.corrected_cdf(x), label="mean held", **model_line(1))
        right.plot([mean, mean], [free.loglik, model.loglik], "-o", color=RED, markevery=[1])
        test = likelihood_ratio_test(model, free, method="asymptotic")
        params = ", ".join(f"{name} {value:.4g}" for name, value in model.params.items())
        return (
            f"With this mean: {params}, log-likelihood {model.loglik:.2f}.\n"
            f"W = {test.statistic:.2f}, p = {test.pvalue:.3f}: "
            f"{'rejected' if test.pvalue <= 0.05 else 'not rejected'} at the 5% level."
        )

    return Widget(
        title="What does a hypothesis cost?",
        alt="Left, the data with the free fit and the best fit with the chosen mean. Right, the "
        "highest log-likelihood for each mean, with a line from the top to the chosen one. "
        "The line passes the cut-off when the mean is far from the estimate.",
        controls={"mean": slider},
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def wilks_explorer() -> Widget:
    """The likelihood ratio statistic of exponential samples, against its chi-square limit.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.wilks_explorer().render({"n": 20, "family": "weibull"}).readout)
    Of 5,000 exponential samples, ...% have W above 3.84. Chi-square gives 5%.
    The mean of W is 1.... Chi-square gives 1.
    """
    samples, edges = 5000, np.arange(-24, 33) / 4
    chi_square = np.diff(special.chdtr(1, edges.clip(0))) / np.diff(edges)

    @cache
    def statistics(n: int, family: str) -> Array:
        values = np.random.default_rng(7).exponential(size=(samples, n))
        return 2 * (fit_batch(values, family).loglik + n * (np.log(values.mean(axis=1)) + 1))

    def background(ax: Axes) -> None:
        ax.axvline(_CRITICAL, label="3.84", **reference_line())
        ax.set(xlim=edges[[0, -1]], yscale="log", ylim=(0.002, 2), xlabel="W")
        ax.set_yticks([0.01, 0.1, 1], ["0.01", "0.1", "1"])
        ax.set_ylabel("density, log scale")

    def draw(ax: Axes, n: int, family: str) -> str:
        w = statistics(n, family)
        heights = np.histogram(w, edges)[0] / samples / np.diff(edges)
        ax.stairs(
            heights.clip(1e-4), edges, baseline=1e-4, fill=True, color=PALE, label="simulated"
        )
        middles = (edges[1:] + edges[:-1]) / 2
        ax.plot(
            middles[middles > 0],
            chi_square[middles > 0],
            color=BLUE,
            label="χ² on 1 degree of freedom",
        )
        return (
            f"Of {samples:,} exponential samples, {np.mean(w > _CRITICAL):.1%} have W above 3.84. "
            f"Chi-square gives 5%.\nThe mean of W is {w.mean():.2f}. Chi-square gives 1."
        )

    return Widget(
        title="Wilks's theorem by simulation",
        alt="A histogram of simulated likelihood ratio statistics under a chi-square density. For "
        "the gamma and Weibull alternatives it settles on the curve as the sample grows. For the "
        "lognormal it slides away to negative values.",
        controls={
            "family": Choice("Alternative", ["gamma", "weibull", "lognormal"]),
            "n": Slider("Sample size n", [3, 5, 10, 20, 50, 100], default=5),
        },
        background=background,
        draw=draw,
    )


def penalty_explorer() -> Widget:
    """How often AIC, BIC and the 5% test prefer the Weibull to the exponential, as n grows.

    Examples
    --------
    >>> from likelab import widgets
    >>> print(widgets.penalty_explorer().render({"shape": 1.5}).readout)
    Weibull chosen at n = 20: AIC ...%, test ...%, BIC ...%.
    At n = 640: AIC 100%, test 100%, BIC 100%.
    """
    samples, sizes = 2000, 10 * 2 ** np.arange(7)
    values = np.random.default_rng(8).exponential(size=(samples, sizes[-1]))
    logs = np.log(values).astype(np.float32)
    log_sums = logs.cumsum(axis=1, dtype=float)[:, sizes - 1]
    fitted = np.column_stack([fit_batch(values[:, :n], "weibull").loglik for n in sizes])
    hurdles = {"AIC": 2.0, "test": _CRITICAL, "BIC": np.log(sizes)}

    def statistics(shape: float) -> Array:
        # A power of a sample shifts its Weibull log-likelihood by a Jacobian, so we fit once.
        weibull = fitted + sizes * np.log(shape) + (1 - 1 / shape) * log_sums
        totals = np.add.reduceat(np.exp(logs / shape), np.r_[0, sizes[:-1]], axis=1).cumsum(axis=1)
        return 2 * (weibull + sizes * (np.log(totals / sizes) + 1))

    def background(ax: Axes) -> None:
        ax.set(xscale="log", xlim=(9, 700), ylim=(0, 1.03), xlabel="sample size n")
        ax.set_xticks(sizes, map(str, sizes))
        ax.minorticks_off()
        ax.set_ylabel("share that choose the Weibull")

    def draw(ax: Axes, shape: float) -> str:
        w = statistics(shape)
        shares = {name: np.mean(w > hurdle, axis=0) for name, hurdle in hurdles.items()}
        for index, (name, share) in enumerate(shares.items()):
            ax.plot(sizes, share, marker="o", ms=4, label=name, **model_line(index))
        small, large = (
            ", ".join(f"{name} {s[at]:.0%}" for name, s in shares.items()) for at in (1, -1)
        )
        return f"Weibull chosen at n = {sizes[1]}: {small}.\nAt n = {sizes[-1]}: {large}."

    shapes = np.arange(14, 31) / 20
    return Widget(
        title="The price of a parameter",
        alt="The share of simulated samples in which AIC, BIC and the likelihood ratio test choose "
        "the Weibull, against the sample size. At shape 1 the AIC curve stays near 16% and the BIC "
        "curve falls towards zero. At other shapes all rise towards 100%, AIC first.",
        controls={"shape": Slider("True shape γ", shapes, default=1.0, text="{:.2f}", keep=[1.1])},
        background=background,
        draw=draw,
    )

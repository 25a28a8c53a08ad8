"""Lessons 7, 9 and 10: nested models, tracking intervals and Cox's test."""

from collections.abc import Iterable
from functools import cache, lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from scipy import special

import likelab as ll
from likelab._engine.distribution import as_distribution
from likelab._engine.model import Model
from likelab._inference.cox import cox_moments, standardise
from likelab.arrays import Array
from likelab.data.sample import as_sample
from likelab.plots.shared import histogram
from likelab.plots.style import BLUE, GREY, GUIDE, INK, PALE, RED, model_line
from likelab.simulation.study import Study, simulate
from likelab.simulation.tracking_trials import Z_95, Design, Rival, covers, intervals_trial
from likelab.widgets.controls import Choice, Slider
from likelab.widgets.lessons.shared import complete_lifetimes, plain_numbers, two_panels
from likelab.widgets.mechanism import Widget

_CRITICAL = float(special.chdtri(1, 0.05))
_SAMPLES = 2000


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
    free = ll.fit(sample, family)
    held = {mean: ll.fit(sample, family, {"mean": mean}) for mean in slider.values}
    x = np.linspace(free.quantile(1e-4), free.quantile(0.97), 400)

    def background(left: Axes, right: Axes) -> None:
        left.step(x, ll.empirical(sample).cdf(x), where="post", color=INK, lw=1.2, label="data")
        left.plot(x, free.corrected_cdf(x), label="free fit", **model_line(0))
        left.set(xlim=x[[0, -1]], ylim=(0, 1), xlabel="x", ylabel="distribution function")
        right.plot(list(held), [model.loglik for model in held.values()], color=GREY)
        right.axhline(free.loglik, color=BLUE, lw=1)
        right.axhline(free.loglik - _CRITICAL / 2, label="5% cut-off", **GUIDE)
        right.set(xlabel="mean", ylabel="highest log-likelihood")

    def draw(left: Axes, right: Axes, mean: float) -> str:
        model = held[mean]
        left.plot(x, model.corrected_cdf(x), label="mean held", **model_line(1))
        right.plot([mean, mean], [free.loglik, model.loglik], "-o", color=RED, markevery=[1])
        test = ll.likelihood_ratio_test(model, free, method="asymptotic")
        params = ", ".join(f"{name} {value:.4g}" for name, value in model.params.items())
        return (
            f"With this mean: {params}, log-likelihood {model.loglik:.2f}.\n"
            f"W = {test.statistic:.2f}, p = {test.pvalue:.3f}: "
            f"{'rejected' if test.pvalue <= 0.05 else 'not rejected'} at the 5% level."
        )

    return two_panels(
        title="What does a hypothesis cost?",
        alt="Left, the data with the free fit and the best fit with the chosen mean. Right, the "
        "highest log-likelihood for each mean, with a line from the top to the chosen one. "
        "The line passes the cut-off when the mean is far from the estimate.",
        controls={"mean": slider},
        background=background,
        draw=draw,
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
    ends = edges[edges >= 0]
    limit = np.diff(special.chdtr(1, ends)) / np.diff(ends)

    @cache
    def statistics(n: int, family: str) -> Array:
        values = np.random.default_rng(7).exponential(size=(samples, n))
        return 2 * (ll.fit_batch(values, family).loglik + n * (np.log(values.mean(axis=1)) + 1))

    def background(ax: Axes) -> None:
        ax.axvline(_CRITICAL, label="3.84", **GUIDE)
        ax.set(xlim=edges[[0, -1]], xlabel="W", ylabel="density, log scale")
        plain_numbers(ax, yscale="log", ylim=(0.002, 2))

    def draw(ax: Axes, n: int, family: str) -> str:
        w = statistics(n, family)
        heights = histogram(w, edges).clip(1e-4)
        ax.stairs(heights, edges, baseline=1e-4, fill=True, color=PALE, label="simulated")
        ax.plot(ends[1:] - 0.125, limit, color=BLUE, label="χ² on 1 degree of freedom")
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
    fitted = np.column_stack([ll.fit_batch(values[:, :n], "weibull").loglik for n in sizes])
    hurdles = {"AIC": 2.0, "test": _CRITICAL, "BIC": np.log(sizes)}

    def statistics(shape: float) -> Array:
        # A power of a sample shifts its Weibull log-likelihood by a Jacobian, so we fit once.
        weibull = fitted + sizes * np.log(shape) + (1 - 1 / shape) * log_sums
        totals = np.add.reduceat(np.exp(logs / shape), np.r_[0, sizes[:-1]], axis=1).cumsum(axis=1)
        return 2 * (weibull + sizes * (np.log(totals / sizes) + 1))

    def background(ax: Axes) -> None:
        ax.set(ylim=(0, 1.03), xlabel="sample size n", ylabel="share that choose the Weibull")
        plain_numbers(ax, xscale="log", xlim=(9, 700), xticks=sizes)
        ax.minorticks_off()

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
    best = ll.pseudo_true(h, "weibull").params["shape"]
    step = 10.0 ** np.floor(np.log10(best)) / 20
    shapes = step * np.unique(np.round(best / step * np.linspace(0.5, 1.7, 45)))
    x = np.linspace(0, h.quantile(0.995), 200)[1:]

    @cache
    def model(shape: float) -> ll.Distribution:
        return ll.pseudo_true(h, "weibull", fixed={"shape": shape})

    def background(left: Axes, right: Axes) -> None:
        left.fill_between(x, h.pdf(x), color=PALE, edgecolor=GREY, label="truth")
        left.set(xlim=(0, x[-1]), ylim=(0, 1.5 * h.pdf(x).max()), xlabel="value", ylabel="density")
        curve = np.array([ll.kl_divergence(h, model(shape)) for shape in shapes])
        right.plot(shapes, curve, color=BLUE)
        top = curve[np.isfinite(curve)].max()
        right.set(xlim=(shapes[0] - step, shapes[-1] + step), ylim=(0, 1.08 * top))
        right.set(xlabel="Weibull shape γ", ylabel="KL divergence")

    def draw(left: Axes, right: Axes, shape: float) -> str:
        divergence = ll.kl_divergence(h, model(shape))
        left.plot(x, model(shape).pdf(x), color=RED, label="Weibull")
        right.plot(shape, divergence, "o", color=RED, ms=8)
        return (
            f"Divergence {divergence:.4f}: in 100 units this Weibull loses "
            f"{100 * divergence:.1f} of log-likelihood, on average."
        )

    return two_panels(
        title="How near can a wrong model get?",
        alt="Left, a Weibull density over the true density. Right, its divergence from the truth "
        "against the shape: a curve whose lowest point is the pseudo-true shape.",
        controls={"shape": Slider("Weibull shape γ", shapes, default=shapes[len(shapes) // 8])},
        background=background,
        draw=draw,
    )


_CONTESTS = {
    "distinct": (ll.Distribution("gamma", shape=2, scale=1), "lognormal", "weibull"),
    "coinciding": (ll.Distribution("exponential", rate=2), "generalized_exponential", "weibull"),
}
_SHOWN = 50


@cache
def _half_censored(contest: str, n: int) -> tuple[Study, float]:
    truth, f, g = _CONTESTS[contest]
    design = Design(truth, n, ll.TypeI(truth.quantile(0.5)), Rival(f), Rival(g))
    study = simulate(lambda rng, size: intervals_trial(rng, size, design), _SAMPLES, seed=n)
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

    def background(left: Axes, right: Axes, contest: str) -> None:
        reach = 0.2 if contest == "distinct" else 0.05
        left.set(xlim=(-reach, reach), ylim=(0, _SHOWN + 1), yticks=[])
        left.set(xlabel="difference of risks", ylabel=f"{_SHOWN} samples")
        right.set(xlim=(-4, 4), ylim=(0, 0.8), xlabel="(estimate − target) / se", ylabel="density")
        for limit in -Z_95, Z_95:
            right.axvline(limit, **GUIDE)

    def draw(left: Axes, right: Axes, n: int, contest: str, variance: str = "per-unit") -> str:
        study, target = _half_censored(contest, n)
        fitted = ~np.isnan(study["D"])
        estimate, se = study["D"][fitted], study[variance][fitted]
        held = covers(estimate, se, target) == 1
        for which, colour, width, label in (held, BLUE, 1.2, "holds"), (~held, RED, 2.6, "misses"):
            rows = np.flatnonzero(which[:_SHOWN])
            ends = estimate[rows] - Z_95 * se[rows], estimate[rows] + Z_95 * se[rows]
            left.hlines(rows + 1, *ends, color=colour, lw=width, label=label)
        left.axvline(target, color=INK, lw=1.2, label="target")
        right.stairs(histogram((estimate - target) / se, edges), edges, fill=True, color=PALE)
        _draw_normal(right, linestyle="--", color=INK, label="normal")
        return (
            f"Of {len(se):,} intervals, {held.mean():.1%} hold the target, {target:z.4f}.\n"
            f"The estimates have standard deviation {estimate.std():.4f}; "
            f"the standard errors average {se.mean():.4f}."
        )

    variances = Choice("Variance", {"per unit": "per-unit", "formula 3.14": "paper"})
    return two_panels(
        title="How often does the interval cover?",
        alt="Left, fifty tracking intervals against a vertical line at the target, with those "
        "that miss it drawn thicker. Right, a histogram of the standardised errors against the "
        "normal density that they should follow.",
        controls={
            "n": Slider("Units n", [50, 100, 200, 400]),
            **({"variance": variances} if paper else {}),
            "contest": Choice("Rivals", list(_CONTESTS)),
        },
        background=background,
        draw=draw,
        background_controls=["contest"],
    )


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
    fits = {name: ll.fit(x, name) for name in ("lognormal", "weibull", "gamma")}
    pairs = {f"{f} and {g}": (f, g) for f, g in combinations(fits, 2)}

    def predicted(pair: tuple[str, str]) -> tuple[list[Array], float, Array]:
        f, g = pair
        truths = (ll.Distribution(name, **fits[name].params) for name in pair)
        differences = [_differences(truth, len(x), f, g) for truth in truths]
        observed = fits[f].loglik - fits[g].loglik
        reach = 1.15 * max(np.quantile(np.abs(differences), 0.99), abs(observed))
        return differences, observed, np.linspace(-reach, reach, 51)

    def background(ax: Axes, pair: tuple[str, str]) -> None:
        differences, _, edges = predicted(pair)
        top = max(histogram(values, edges).max() for values in differences)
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
    standard = {
        "lognormal": ll.Distribution("lognormal", mu=0, sigma=1),
        "weibull": ll.Distribution("weibull", shape=1, scale=1),
    }
    rivals = {"lognormal": "weibull", "weibull": "lognormal"}
    edges = np.linspace(-10, 4, 57)

    def background(ax: Axes) -> None:
        _draw_normal(ax, color=GREY, lw=1.3, label="normal limit")
        ax.vlines([-Z_95, Z_95], 0, 1, **GUIDE)
        ax.set(xlim=edges[[0, -1]], ylim=(0, 0.8), xlabel="T*", ylabel="density")

    def draw(ax: Axes, n: int, null: str) -> str:
        rival, at = rivals[null], np.array([standard[null].arguments])
        moments = cox_moments(Model.of(null, None), at, Model.of(rival, None)).usable()
        differences = (_differences(standard[truth], n, null, rival) for truth in (null, rival))
        statistics = [standardise(each, n, moments) for each in differences]
        _draw_histograms(ax, statistics, edges, ["null model true", "rival true"])
        size, power = (np.mean(np.abs(values) > Z_95) for values in statistics)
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


def _differences(truth: ll.Distribution, n: int, f: str, g: str) -> Array:
    """The log-likelihood of f minus that of g, for each of many samples from the truth."""
    return _logliks(truth, n, f) - _logliks(truth, n, g)


@lru_cache(maxsize=64)
def _logliks(truth: ll.Distribution, n: int, family: str) -> Array:
    return ll.fit_batch(truth.random(np.random.default_rng(1), (_SAMPLES, n)), family).loglik


def _draw_histograms(ax: Axes, samples: list[Array], edges: Array, labels: list[str]) -> None:
    first, second = (histogram(values, edges) for values in samples)
    ax.stairs(first, edges, fill=True, color=BLUE, alpha=0.4, label=labels[0])
    ax.stairs(second, edges, color=RED, lw=1.8, label=labels[1])


def _draw_normal(ax: Axes, **look: Any) -> None:
    z = np.linspace(-4, 4, 161)
    ax.plot(z, np.exp(-z * z / 2) / np.sqrt(2 * np.pi), **look)

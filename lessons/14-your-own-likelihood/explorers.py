"""The widgets of lesson 14, and two drawings whose code would teach nothing."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from scipy import optimize, special, stats

from likelab import LikelihoodFit
from likelab.widgets import Choice, Slider, Widget


def three_tests_explorer(
    control_relapses: int, control_weeks: float, treated_weeks: float
) -> Widget:
    """The profile log-likelihood of a log hazard ratio, and the parabolas of two tests."""
    grid = np.linspace(-5.5, 1, 200)

    def background(ax: Axes) -> None:
        ax.set(xlim=(-5.5, 1), ylim=(-21, 3), xlabel="log hazard ratio b")
        ax.set_ylabel("profile log-likelihood,\nless its top")
        ax.axvline(0, color="grey", linewidth=1)
        ax.text(0.05, 1.6, "null", color="dimgrey")

    def draw(ax: Axes, relapses: int) -> str:
        total = control_relapses + relapses
        estimate = np.log(relapses / treated_weeks * control_weeks / control_relapses)

        def profile(b: np.ndarray | float) -> np.ndarray:
            exposure = control_weeks + treated_weeks * np.exp(b)
            at_top = control_weeks + treated_weeks * np.exp(estimate)
            return relapses * (b - estimate) - total * np.log(exposure / at_top)

        share = treated_weeks / (control_weeks + treated_weeks)
        slope, at_null = relapses - total * share, total * share * (1 - share)
        at_top = control_relapses * relapses / total
        wald, ratio, score = at_top * estimate**2, -2 * profile(0), slope**2 / at_null
        from_top = -at_top * (grid - estimate) ** 2 / 2
        from_null = profile(0) + slope * grid - at_null * grid**2 / 2
        curves = [
            ("likelihood ratio", profile(grid), "-", estimate, -ratio / 2, 0),
            ("Wald", from_top, "--", estimate, -wald / 2, 0),
            ("score", from_null, "-.", slope / at_null, -ratio / 2, (score - ratio) / 2),
        ]
        for k, (label, curve, dashes, peak, low, high) in enumerate(curves):
            colour, bar = f"C{k}", 0.3 + 0.25 * k
            ax.plot(grid, curve, dashes, color=colour, label=label)
            ax.plot([peak, bar, np.nan, 0, bar], [high, high, 0, low, low], ":", c=colour, lw=1)
            ax.plot([bar, bar], [low, high], color=colour, linewidth=6, solid_capstyle="butt")
        return (
            f"The estimate is {estimate:.2f}, with standard error {at_top**-0.5:.2f}. "
            f"Likelihood ratio {ratio:.1f}, Wald {wald:.1f}, score {score:.1f}."
        )

    return Widget(
        title="Three tests in one picture",
        alt="A log-likelihood and two parabolas. One matches it at its top, and one at the null "
        "value. Three bars show how far each curve falls from its own top to the null value.",
        controls={"relapses": Slider("Relapses with the drug", range(1, 22), default=9)},
        background=background,
        draw=draw,
    )


def separation_explorer(log_dose: np.ndarray) -> Widget:
    """The best logistic curve of each slope, for one beetle at each of eight doses."""
    outcomes = {
        "overlapping": np.array([0, 0, 0, 1, 0, 1, 1, 1]),
        "separated": np.array([0, 0, 0, 0, 1, 1, 1, 1]),
    }
    grid, slopes = np.linspace(1.68, 1.9, 300), np.arange(5, 305, 5)

    def best(died: np.ndarray, slope: float) -> tuple[float, float]:
        def score(middle: float) -> float:
            return np.sum(died - special.expit(slope * (log_dose - middle)))

        middle = optimize.brentq(score, 1, 3)
        eta = slope * (log_dose - middle)
        return middle, np.sum(died * eta - np.logaddexp(0, eta))

    profiles = {name: [best(died, slope)[1] for slope in slopes] for name, died in outcomes.items()}

    def background(axes: np.ndarray) -> None:
        axes[0].set(xlim=(1.68, 1.9), ylim=(-0.06, 1.06))
        axes[0].set(xlabel="log dose", ylabel="probability of death")
        axes[1].set(xlim=(0, 305), ylim=(-9, 0.4), xlabel="slope b")
        axes[1].set_ylabel("profile log-likelihood")

    def draw(axes: np.ndarray, result: str, slope: float) -> str:
        middle, loglik = best(outcomes[result], slope)
        axes[0].plot(grid, special.expit(slope * (grid - middle)), label="best curve of this slope")
        axes[0].plot(log_dose, outcomes[result], "ko", label="beetle: 1 died, 0 lived")
        axes[1].plot(slopes, profiles[result], color="C0")
        axes[1].plot(slope, loglik, "o", color="C1")
        return f"The best curve of slope {slope:g} gives these data the probability {np.exp(loglik):.3g}."

    return Widget(
        title="Separation",
        alt="Left: eight beetles and a logistic curve. Right: the profile log-likelihood of the "
        "slope. It has a peak if deaths and survivals overlap, and rises for ever if they do not.",
        controls={
            "result": Choice("Deaths and survivals", list(outcomes)),
            "slope": Slider("Slope b", range(20, 301, 20), default=40),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def sandwich_explorer() -> Widget:
    """How often two intervals from an exponential fit cover the mean of gamma data."""
    rng, z = np.random.default_rng(14), stats.norm.ppf(0.975)
    shapes, sizes, shown = (0.25, 0.5, 1, 2, 4), (20, 100, 500), 40
    results = {}
    for shape in shapes:
        losses = rng.gamma(shape, 1 / shape, (2000, max(sizes)))
        for n in sizes:
            mean, spread = losses[:, :n].mean(axis=1), losses[:, :n].std(axis=1)
            results[shape, n] = mean, z * mean / np.sqrt(n), z * spread / np.sqrt(n)

    def background(axes: np.ndarray, n: int) -> None:
        reach = 9 / np.sqrt(n)
        for ax, title in zip(axes, ["model's standard error", "sandwich"], strict=True):
            ax.set(xlim=(1 - reach, 1 + reach), ylim=(-1, shown), yticks=[], title=title)
            ax.set_xlabel("95% interval for the mean")
            ax.axvline(1, color="black", linewidth=1)

    def draw(axes: np.ndarray, shape: float, n: int) -> str:
        mean, *margins = results[shape, n]
        coverage = []
        for ax, margin in zip(axes, margins, strict=True):
            covers = np.abs(mean - 1) <= margin
            coverage.append(covers.mean())
            for label, width, colour, wanted in (
                ("covers", 1, "C0", True),
                ("misses", 3, "C1", False),
            ):
                rows = np.flatnonzero(covers[:shown] == wanted)
                ends = mean[rows] - margin[rows], mean[rows] + margin[rows]
                ax.hlines(rows, *ends, colour, lw=width, label=label if ax is axes[0] else None)
        return (
            f"In 2,000 samples the model's interval covers the true mean {coverage[0]:.0%} of the "
            f"time, and the sandwich interval {coverage[1]:.0%}."
        )

    return Widget(
        title="Intervals from a wrong model",
        alt="Two panels of 40 intervals around the true mean. With a shape below 1, many of the "
        "model's intervals miss it. The sandwich intervals are wider and miss less often.",
        controls={
            "shape": Slider("True gamma shape", shapes, default=1),
            "n": Slider("Sample size n", sizes, default=20),
        },
        background=background,
        background_controls=["n"],
        draw=draw,
        panels=(1, 2),
    )


def plot_links(log_dose: np.ndarray, share: np.ndarray, fits: dict, curves: dict) -> None:
    """The share killed at each dose, and the fitted curve of each link."""
    grid = np.linspace(1.62, 1.93, 200)
    _, ax = plt.subplots()
    for (name, fit), dashes in zip(fits.items(), ["-", "--", "-."], strict=True):
        ax.plot(grid, curves[name](fit.params["a"] + fit.params["b"] * grid), dashes, label=name)
    ax.plot(log_dose, share, "ko", label="observed")
    ax.set(xlabel="log dose", ylabel="share killed")
    ax.legend()
    plt.show()


def plot_motors(
    celsius: np.ndarray, hours: np.ndarray, failed: np.ndarray, fit: LikelihoodFit
) -> None:
    """The life test, and three quantiles of the lognormal regression at each temperature."""
    grid = np.linspace(125, 225, 100)
    mu = fit.params["a"] + fit.params["b"] * 1000 / (grid + 273.2)
    low, median, high = np.exp(mu + fit.params["sigma"] * stats.norm.ppf([[0.1], [0.5], [0.9]]))
    _, ax = plt.subplots()
    ax.fill_between(grid, low, high, alpha=0.15, linewidth=0, label="middle 80% of lives")
    ax.plot(grid, median, label="median life")
    ax.plot(celsius[failed], hours[failed], "kx", label="failed")
    for degrees in np.unique(celsius):
        running = hours[~failed & (celsius == degrees)]
        (marks,) = ax.plot(degrees, running[0], "^", color="C1", markersize=8)
        ax.annotate(len(running), (degrees, running[0]), (7, 0), textcoords="offset points")
    marks.set_label("still running, and how many")
    ax.axvline(130, color="grey", linestyle=":")
    ax.set(yscale="log", xlabel="temperature, °C", ylabel="hours")
    ax.legend()
    plt.show()

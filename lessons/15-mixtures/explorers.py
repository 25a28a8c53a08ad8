"""The widgets of lesson 15, and two drawings whose code would teach nothing."""

from collections.abc import Callable

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from numpy.typing import ArrayLike
from scipy import special, stats

from likelab.widgets import Choice, Slider, Widget

MINUTES = np.linspace(35, 105, 281)


def _histogram(ax: Axes, waits: np.ndarray) -> None:
    ax.hist(waits, np.arange(39.5, 100, 3), density=True, color="0.85")
    ax.set(xlim=(35, 105), ylim=(0, 0.056), xlabel="wait, minutes", ylabel="density")


def _curves(ax: Axes, p: ArrayLike, mu: ArrayLike, sigma: float) -> None:
    parts = p * stats.norm.pdf(MINUTES[:, None], mu, sigma)
    ax.plot(MINUTES, parts.sum(axis=1), color="black", linewidth=1, label="model")
    if parts.shape[1] == 2:
        ax.plot(MINUTES, parts[:, 0], "--", color="C0", label="component 1")
        ax.plot(MINUTES, parts[:, 1], "-.", color="C1", label="component 2")


def plot_waits(waits: np.ndarray, p: ArrayLike, mu: ArrayLike, sigma: float) -> None:
    """The histogram of the waits, and a model with one or two normal components."""
    _, ax = plt.subplots()
    _histogram(ax, waits)
    _curves(ax, p, mu, sigma)
    ax.legend()
    plt.show()


def em_explorer(waits: np.ndarray, em: Callable) -> Widget:
    """The lesson's function ``em``, step by step from four starts."""
    paths, distinct = {}, np.unique(waits)
    for means in (50, 90), (90, 50), (45, 50), (80, 90):
        path = [em(waits, np.array([0.5, 0.5]), np.array(means), 10, 0)]
        for _ in range(60):
            path.append(em(waits, *path[-1][:3], 1))
        paths[f"{means[0]} and {means[1]}"] = path

    def background(axes: np.ndarray) -> None:
        _histogram(axes[0], waits)
        axes[1].set(xlim=(-2, 62), ylim=(-1110, -1028), xlabel="EM steps", ylabel="log-likelihood")

    def draw(axes: np.ndarray, start: str, steps: int) -> str:
        p, mu, sigma, loglik = paths[start][steps]
        _curves(axes[0], p, mu, sigma)
        r = special.softmax(np.log(p) + stats.norm.logpdf(distinct[:, None], mu, sigma), axis=1)
        colours = np.clip(r @ [to_rgb("C0"), to_rgb("C1")], 0, 1)
        axes[0].scatter(distinct, np.full(len(distinct), 0.054), s=12, c=colours)
        axes[1].plot([state[-1] for state in paths[start]], color="grey")
        axes[1].plot(steps, loglik, "ko")
        return (
            f"The weights are {p[0]:.2f} and {p[1]:.2f}, the means {mu[0]:.1f} and {mu[1]:.1f}, "
            f"and sigma is {sigma:.1f}. The log-likelihood is {loglik:.1f}."
        )

    return Widget(
        title="EM, step by step",
        alt="Left: the waits and two normal components. Right: the log-likelihood at each step. "
        "It never falls, but the level at which it stops depends on the start.",
        controls={
            "start": Choice("Starting means", list(paths)),
            "steps": Slider("EM steps", [0, 1, 2, 3, 5, 10, 15, 20, 25, 40, 60], default=1),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def _spike_density(x: np.ndarray, waits: np.ndarray, centre: float, sigma: float) -> np.ndarray:
    p = np.mean(waits == centre)
    wide = stats.norm.pdf(x, waits.mean(), waits.std())
    return p * stats.norm.pdf(x, centre, sigma) + (1 - p) * wide


def spike_loglik(waits: np.ndarray, centre: float, sigma: float) -> float:
    """One normal for all the waits, mixed with a narrow one for those that equal ``centre``."""
    return np.log(_spike_density(waits, waits, centre, sigma)).sum()


def spike_explorer(waits: np.ndarray, best: float) -> Widget:
    """The log-likelihood as one component shrinks onto an observed value."""
    powers = [0, 1, 2, 3, 4, 10, 15, 20, 25, 28, 30]
    logliks = {c: [spike_loglik(waits, c, 10.0**-k) for k in powers] for c in (96, 78)}

    def background(axes: np.ndarray) -> None:
        _histogram(axes[0], waits)
        axes[1].set(xlim=(-1, 31), ylim=(-1105, -965), ylabel="log-likelihood")
        axes[1].set_xlabel(r"$m$, where $\sigma = 10^{-m}$")
        axes[1].axhline(best, color="grey", linestyle="--", label="fit with two peaks")

    def draw(axes: np.ndarray, centre: int, power: int) -> str:
        loglik = logliks[centre][powers.index(power)]
        density = _spike_density(MINUTES, waits, centre, 10.0**-power)
        axes[0].plot(MINUTES, np.minimum(density, 0.1), color="C0", label="model with a spike")
        axes[1].plot(powers, logliks[centre], color="C0")
        axes[1].plot(power, min(loglik, -968), "ko" if loglik < -968 else "k^")  # Off the top.
        side = "above" if loglik > best else "below"
        return f"The log-likelihood is {loglik:.1f}, which is {side} the {best:.1f} of two peaks."

    return Widget(
        title="A spike on one value",
        alt="Left: a wide normal curve with a narrow spike. Right: the log-likelihood rises in a "
        "straight line as the spike narrows, and passes that of the fit with two peaks.",
        controls={
            "centre": Choice("Centre, minutes", list(logliks)),
            "power": Slider("Narrowness m", powers, default=0),
        },
        background=background,
        draw=draw,
        panels=(1, 2),
    )


def plot_null(statistics: np.ndarray) -> None:
    """The upper tail of simulated likelihood ratio statistics, beside Wilks's chi-square."""
    grid = np.linspace(0.01, 9, 400)
    _, ax = plt.subplots()
    ax.plot(grid, np.mean(statistics[:, None] >= grid, axis=0), label="simulated from one Poisson")
    ax.plot(grid, stats.chi2.sf(grid, 2), "--", label="chi-square, 2 degrees of freedom")
    ax.axhline(0.05, color="grey", linestyle=":", label="5%")
    ax.set(yscale="log", ylim=(0.002, 1.1), xlim=(0, 9))
    ax.set(xlabel="likelihood ratio statistic W", ylabel="share of samples above W")
    ax.legend()
    plt.show()

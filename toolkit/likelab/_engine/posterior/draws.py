"""Weighted draws from a posterior, and the estimates and errors that they give."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.display import Table

#: From points, one a row, to their log posterior density and their height. The density is that
#: of the integration coordinates; the height is the one that defines the tangential set.
Target = Callable[[Array], tuple[Array, Array]]


class Draws(NamedTuple):
    """Arrays of shape (runs, length, ...). The scatter of the independent runs gives errors."""

    points: Array
    #: The log of the density that defines the tangential set, up to a constant.
    log_q: Array
    #: They add to 1 over all runs.
    probabilities: Array
    effective_size: float
    #: None unless the runs are Markov chains.
    rhat: float | None = None

    def average(self, values: Array) -> tuple[float, float]:
        """The posterior mean of one value a draw, and its Monte Carlo standard error."""
        mass = self.probabilities.sum(axis=1)
        totals = np.vecdot(self.probabilities, values.reshape(self.probabilities.shape))
        mean, runs = totals.sum(), len(mass)
        return float(mean), float(np.sqrt(((totals - mean * mass) ** 2).sum() * runs / (runs - 1)))

    def probability(self, event: Array) -> tuple[float, float]:
        """The posterior probability of the draws so marked, and its Monte Carlo standard error."""
        probability, error = self.average(event)
        return (1.0, 0.0) if event.all() else (min(probability, 1.0), error)

    def worst_error(self, log_q_stars: list[float]) -> float:
        """The largest standard error among the e-values whose log q* these are."""
        return max((self.probability(self.log_q <= each)[1] for each in log_q_stars), default=0.0)

    def deviation(self, values: Array) -> float:
        """The posterior standard deviation."""
        size = np.abs(values).max() or 1.0  # the square of a variance could overflow
        scaled = values / size
        return float(size * np.sqrt(self.average((scaled - self.average(scaled)[0]) ** 2)[0]))

    def quantile(self, values: Array, p: Numbers) -> Array:
        """Posterior quantiles."""
        return np.quantile(values, p, weights=self.probabilities.ravel(), method="inverted_cdf")

    def describe(self, values: Mapping[str, Array]) -> Table:
        """The posterior mean, standard deviation and three quantiles of each named quantity."""
        rows = (
            (name, self.average(v)[0], self.deviation(v), *self.quantile(v, [0.025, 0.5, 0.975]))
            for name, v in values.items()
        )
        return Table(("parameter", "mean", "sd", "2.5%", "median", "97.5%"), rows)

    @property
    def computation(self) -> str:
        """How the draws were made, in a sentence."""
        size = f"{self.log_q.size:,} draws, effective size {self.effective_size:,.0f}"
        if self.rhat is None:
            return f"Importance sampling: {size}."
        return f"Adaptive Metropolis: {size}, R-hat {self.rhat:.3f}."

    def usable_points(self) -> Array:
        """The points, one a row. Those of probability 0, which may overflow, are replaced."""
        points = self.points.reshape(self.log_q.size, -1)
        possible = self.probabilities.reshape(-1, 1) > 0
        return np.where(possible, points, points[possible.argmax()])

    def thinned(self, size: int) -> Array:
        """The positions of ``size`` draws that stand for all of them with equal probability."""
        # Evenly spaced levels would fall into step with the pattern of quasi-random points.
        levels = (np.arange(size) + np.random.default_rng(0).random(size)) / size
        cumulative = np.cumsum(self.probabilities)
        return np.searchsorted(cumulative, levels * cumulative[-1])

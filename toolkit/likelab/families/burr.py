"""Families with a power-law tail: Burr XII, Burr III and Pareto."""

from typing import ClassVar

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import Family, Points
from likelab.families.special import log1mexp, log1pexp, log_complement, log_probability


class Burr12(Family):
    """S(x) = (1 + x^c)^-k. It has no scale parameter, so a fit depends on the units of x."""

    name = "burr12"
    parameters = ("c", "k")
    size_parameter = "k"
    size_is_inverse = True
    limits: ClassVar = {("c", True): "This family has no scale: fit 'burr12_scaled'."}

    def log_density(self, x: Array, *params: Numbers) -> Array:
        c, k = params
        z = c * np.log(x)
        return np.log(c) + np.log(k) - np.log(x) - log1pexp(-z) - k * log1pexp(z)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        c, k = params
        return -k * log1pexp(c * np.log(x))

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        c, k = params
        z = c * np.log(x)
        return log_complement(np.log(k) + np.where(z < -40, z, np.log(log1pexp(z))))

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        c, k = params
        power = -log_probability(above, below) / k
        return np.exp((power + log1mexp(-power)) / c)

    def mean(self, *params: Numbers) -> Numbers:
        c, k = params
        return np.where(c * k > 1, k * special.beta(k - 1 / c, 1 + 1 / c), np.inf)

    def start(self, points: Points) -> tuple[Array, ...]:
        y = np.log(points.values)
        centre, deviation = points.moments(y)
        c = 1.5 / np.maximum(deviation, np.abs(centre) / 100)
        return c, points.failed / points.average(log1pexp(c * y))


class ScaledBurr12(Family):
    """S(x) = (1 + (x / scale)^c)^-k, the Burr distribution of loss models."""

    name = "burr12_scaled"
    parameters = ("c", "k", "scale")
    limits: ClassVar = {
        ("k", True): "The data are no heavier-tailed than the limit: fit 'weibull'.",
        ("c", True): "The limit is a power law from the smallest value on: try 'pareto'.",
    }
    _standard = Burr12()

    def log_density(self, x: Array, *params: Numbers) -> Array:
        c, k, scale = params
        return self._standard.log_density(x / scale, c, k) - np.log(scale)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        c, k, scale = params
        return self._standard.log_survival(x / scale, c, k)

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        c, k, scale = params
        return self._standard.log_distribution(x / scale, c, k)

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        c, k, scale = params
        return scale * self._standard.inverse(below, above, c, k)

    def mean(self, *params: Numbers) -> Numbers:
        c, k, scale = params
        return scale * self._standard.mean(c, k)

    def start(self, points: Points) -> tuple[Array, ...]:
        middle = np.exp(points.average(np.log(points.values)))
        scale = np.full(middle.shape, points.fixed.get("scale", middle))
        return *self._standard.start(points._replace(values=points.values / scale)), scale


class Burr3(Family):
    """F(x) = (1 + x^-c)^-k: the law of 1 / X when X is Burr XII."""

    name = "burr3"
    parameters = ("c", "k")
    size_parameter = "k"
    limits: ClassVar = {
        ("c", True): "This family has no scale: divide the data by their median first."
    }
    reciprocal = Burr12()

    def log_density(self, x: Array, *params: Numbers) -> Array:
        return self.reciprocal.log_density(1 / x, *params) - 2 * np.log(x)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        return self.reciprocal.log_distribution(1 / x, *params)

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        return self.reciprocal.log_survival(1 / x, *params)

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        return 1 / self.reciprocal.inverse(above, below, *params)

    def mean(self, *params: Numbers) -> Numbers:
        c, k = params
        return np.where(c > 1, k * special.beta(k + 1 / c, 1 - 1 / c), np.inf)

    def start(self, points: Points) -> tuple[Array, ...]:
        return self.reciprocal.start(points._replace(values=1 / points.values, failed=np.ones(1)))


class Pareto(Family):
    """S(x) = (1 + x / scale)^-shape, also called the Lomax distribution."""

    name = "pareto"
    parameters = ("shape", "scale")
    limits: ClassVar = {
        ("shape", True): "The data are no heavier-tailed than the limit: fit 'exponential'."
    }

    def log_density(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        return np.log(shape) - np.log(scale) - (shape + 1) * np.log1p(x / scale)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        return -shape * np.log1p(x / scale)

    def log_between(self, lower: Numbers, upper: Numbers, *params: Numbers) -> Numbers:
        # log S keeps its digits near 0 too, so one tail will do.
        over, beyond = self.logsf(lower, *params), self.logsf(upper, *params)
        with np.errstate(all="ignore"):
            return np.where(over == -np.inf, over, over + np.log(-np.expm1(beyond - over)))[()]

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        shape, scale = params
        return scale * np.expm1(-log_probability(above, below) / shape)

    def mean(self, *params: Numbers) -> Numbers:
        shape, scale = params
        return np.where(shape > 1, np.divide(scale, shape - 1), np.inf)

    def start(self, points: Points) -> tuple[Array, ...]:
        scale = 2 * np.exp(points.average(np.log(points.values)))
        return points.failed / points.average(np.log1p(points.values / scale)), scale

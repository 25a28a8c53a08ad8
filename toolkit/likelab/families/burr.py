"""Families with a power-law tail: Burr XII, Burr III and Pareto."""

from typing import ClassVar

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import Family, Points
from likelab.families.location_scale import Transformed
from likelab.families.special import log1mexp, log1pexp, log_difference, log_probability
from likelab.families.standard import LargestExtreme, SmallestExtreme


class ScaledBurr12(Transformed):
    """S(x) = (1 + (x / scale)^c)^-k, the Burr distribution of loss models."""

    name = "burr12_scaled"
    parameters: tuple[str, ...] = ("c", "k", "scale")
    law = SmallestExtreme()  # that of the logarithm of any cumulative hazard
    limits: ClassVar = {
        ("k", True): "The data are no heavier-tailed than the limit: fit 'weibull'.",
        ("c", True): "The limit is a power law from the smallest value on: try 'pareto'.",
    }

    def log_density(self, x: Array, c: Numbers, k: Numbers, scale: Numbers = 1.0) -> Array:
        y = np.log(x)
        u = c * (y - np.log(scale))
        # log(1 + exp(-u)) + k log(1 + exp(u)), in terms that neither overflow nor cancel.
        fall = np.maximum(-u, k * u) + (k + 1) * np.log1p(np.exp(-np.abs(u)))
        return np.log(c) + np.log(k) - y - fall

    def log_survival(self, x: Array, c: Numbers, k: Numbers, scale: Numbers = 1.0) -> Array:
        return -k * log1pexp(c * (np.log(x) - np.log(scale)))

    @np.errstate(all="ignore")
    def log_between(self, lower: Numbers, upper: Numbers, *params: Numbers) -> Numbers:
        if np.count_nonzero((beyond := self.logsf(upper, *params)) > -1e-290):  # F underflows
            return super().log_between(lower, upper, *params)
        return log_difference(self.logsf(lower, *params), beyond)[()]

    def standardise(self, x: Array, c: Numbers, k: Numbers, scale: Numbers = 1.0) -> Array:
        u = c * (np.log(x) - np.log(scale))
        return np.log(k) + np.where(u < -40, u, np.log(log1pexp(u)))

    def restore(self, z: Array, c: Numbers, k: Numbers, scale: Numbers = 1.0) -> Array:
        power = np.exp(z) / k
        return scale * np.exp((power + log1mexp(-power)) / c)

    def mean(self, c: Numbers, k: Numbers, scale: Numbers = 1.0) -> Numbers:
        return np.where(c * k > 1, scale * k * special.beta(k - 1 / c, 1 + 1 / c), np.inf)

    def start(self, points: Points) -> tuple[Array, ...]:
        middle = np.exp(points.average(np.log(points.values)))
        scale = np.full(middle.shape, points.fixed.get("scale", middle))
        return *_shapes(points._replace(values=points.values / scale)), scale


def _shapes(points: Points) -> tuple[Array, Array]:
    """A start for Burr XII with a scale of 1."""
    y = np.log(points.values)
    centre, deviation = points.moments(y)
    c = 1.5 / np.maximum(deviation, np.abs(centre) / 100)
    return c, points.failed / points.average(log1pexp(c * y))


class Burr12(ScaledBurr12):
    """S(x) = (1 + x^c)^-k. It has no scale parameter, so a fit depends on the units of x."""

    name = "burr12"
    parameters = ("c", "k")
    size_parameter = "k"
    size_is_inverse = True
    limits: ClassVar = {("c", True): "This family has no scale: fit 'burr12_scaled'."}

    def start(self, points: Points) -> tuple[Array, ...]:
        return _shapes(points)


class Burr3(Transformed):
    """F(x) = (1 + x^-c)^-k: the law of 1 / X when X is Burr XII."""

    name = "burr3"
    parameters = ("c", "k")
    size_parameter = "k"
    law = LargestExtreme()
    limits: ClassVar = {
        ("c", True): "This family has no scale: divide the data by their median first."
    }
    _reciprocal = Burr12()

    def log_density(self, x: Array, c: Numbers, k: Numbers) -> Array:
        return self._reciprocal.log_density(1 / x, c, k) - 2 * np.log(x)

    def standardise(self, x: Array, c: Numbers, k: Numbers) -> Array:
        return -self._reciprocal.standardise(1 / x, c, k)

    def restore(self, z: Array, c: Numbers, k: Numbers) -> Array:
        return 1 / self._reciprocal.restore(-z, c, k)

    def mean(self, c: Numbers, k: Numbers) -> Numbers:
        return np.where(c > 1, k * special.beta(k + 1 / c, 1 - 1 / c), np.inf)

    def start(self, points: Points) -> tuple[Array, ...]:
        return _shapes(points._replace(values=1 / points.values, failed=np.ones(1)))


class Pareto(Family):
    """S(x) = (1 + x / scale)^-shape, also called the Lomax distribution."""

    name = "pareto"
    parameters = ("shape", "scale")
    limits: ClassVar = {
        ("shape", True): "The data are no heavier-tailed than the limit: fit 'exponential'."
    }

    def log_density(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        return np.log(shape) - np.log(scale) - (shape + 1) * np.log1p(x / scale)

    def log_survival(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        return -shape * np.log1p(x / scale)

    @np.errstate(all="ignore")
    def log_between(self, lower: Numbers, upper: Numbers, *params: Numbers) -> Numbers:
        # log S keeps its digits near 0 too, so one tail will do.
        return log_difference(self.logsf(lower, *params), self.logsf(upper, *params))[()]

    def inverse(self, below: Array, above: Array, shape: Numbers, scale: Numbers) -> Array:
        return scale * np.expm1(-log_probability(above, below) / shape)

    def mean(self, shape: Numbers, scale: Numbers) -> Numbers:
        return np.where(shape > 1, np.divide(scale, shape - 1), np.inf)

    def start(self, points: Points) -> tuple[Array, ...]:
        scale = 2 * np.exp(points.average(np.log(points.values)))
        return points.failed / points.average(np.log1p(points.values / scale)), scale

"""Families in which a rising function of x follows a standard law.

In the location-scale families that function is (y - location) / spread, for y = log x or x itself.
"""

from typing import Any, ClassVar

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.families.base import REAL, Family, Points, Size
from likelab.families.standard import Gaussian, LargestExtreme, Law, Logistic, SmallestExtreme


class Transformed(Family):
    """z = standardise(x) follows the ``law``, which gives the tails and the quantiles."""

    law: Law

    def standardise(self, x: Array, /, *params: Any, **_: Any) -> Array:
        """z as a function of x. Beyond an end that moves with the parameters it is infinite."""
        raise NotImplementedError

    def restore(self, z: Array, /, *params: Any, **_: Any) -> Array:
        """x as a function of z."""
        raise NotImplementedError

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        return self.law.log_survival(self.standardise(x, *params))

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        return self.law.log_distribution(self.standardise(x, *params))

    @np.errstate(all="ignore")
    def log_between(self, lower: Numbers, upper: Numbers, *params: Numbers) -> Numbers:
        low, high = (self._anywhere(self.standardise, x, params, REAL) for x in (lower, upper))
        # The law gives NaN for an interval that lies wholly beyond the reach of floating point.
        return np.where(low <= high, np.fmax(self.law.log_between(low, high), -np.inf), np.nan)[()]

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        return self.restore(self.law.inverse(below, above), *params)


class LocationScale(Transformed):
    """By default the parameters are shape = 1 / spread and scale = exp(location)."""

    parameters: tuple[str, ...] = ("shape", "scale")
    unimodal = True  # the laws are log-concave: Burridge (1981), Pratt (1981)
    on_log_scale = True
    #: d(location, log spread) / d(parameter), taking positive parameters by their logarithms.
    jacobian = np.array([[0.0, 1.0], [-1.0, 0.0]])

    def location_spread(self, *params: Any, **_: Any) -> tuple[Numbers, Numbers]:
        shape, scale = params
        return np.log(scale), np.divide(1, shape)

    def from_location_spread(self, location: Array, spread: Array) -> tuple[Array, ...]:
        return 1 / spread, np.exp(location)

    def to_y(self, x: Array) -> Array:
        return np.log(x) if self.on_log_scale else x

    def standardise(self, x: Array, *params: Numbers) -> Array:
        location, spread = self.location_spread(*params)
        return (self.to_y(x) - location) / spread

    def log_density(self, x: Array, *params: Numbers) -> Array:
        location, spread = self.location_spread(*params)
        y = self.to_y(x)
        density_of_y = self.law.density((y - location) / spread)[0] - np.log(spread)
        return density_of_y - y if self.on_log_scale else density_of_y

    def restore(self, z: Array, *params: Numbers) -> Array:
        location, spread = self.location_spread(*params)
        y = location + spread * z
        return np.exp(y) if self.on_log_scale else y

    def mean(self, *params: Numbers) -> Numbers:
        location, spread = self.location_spread(*params)
        return np.exp(location) * self.law.mean_of_exp(spread)

    def start(self, points: Points) -> tuple[Array, ...]:
        y = self.to_y(points.values)
        centre, deviation = points.moments(y)
        spread = deviation / self.law.standard_deviation
        location = centre + spread * self.law.shift((y - centre) / spread, points)
        return self.from_location_spread(location, spread)


class Weibull(LocationScale):
    """S(x) = exp(-(x / scale)^shape)."""

    name = "weibull"
    law = SmallestExtreme()

    def random(self, rng: np.random.Generator, size: Size, *params: Numbers) -> Array:
        return self.restore(np.log(rng.standard_exponential(size)), *params)


class Exponential(Weibull):
    """S(x) = exp(-x / scale). The rate is 1 / scale."""

    name = "exponential"
    parameters = ("scale",)
    jacobian = np.array([[1.0], [0.0]])
    reciprocals: ClassVar = {"rate": "scale"}
    allows_zero = True

    def location_spread(self, scale: Numbers) -> tuple[Numbers, Numbers]:
        return np.log(scale), np.ones(np.shape(scale))

    def start(self, points: Points) -> tuple[Array, ...]:
        return (points.average(points.values) / points.failed,)


class InverseWeibull(LocationScale):
    """F(x) = exp(-(x / scale)^-shape)."""

    name = "inverse_weibull"
    law = LargestExtreme()


class LogLogistic(LocationScale):
    """S(x) = 1 / (1 + (x / scale)^shape)."""

    name = "loglogistic"
    law = Logistic()


class LogNormal(LocationScale):
    """log X is normal with mean mu and standard deviation sigma."""

    name = "lognormal"
    parameters = ("mu", "sigma")
    real = ("mu",)
    size_parameter = "mu"
    law: Law = Gaussian()
    jacobian = np.eye(2)

    def location_spread(self, mu: Numbers, sigma: Numbers) -> tuple[Numbers, Numbers]:
        return mu, sigma

    def from_location_spread(self, location: Array, spread: Array) -> tuple[Array, ...]:
        return location, spread

    def unit(self, name: str, *params: Numbers) -> Numbers:
        return params[1]


class Normal(LogNormal):
    """X is normal with mean mu and standard deviation sigma."""

    name = "normal"
    on_log_scale = False
    lower_limit = -np.inf
    mean_parameter: str | None = "mu"

    def mean(self, *params: Numbers) -> Numbers:
        return self.restore(np.array(self.law.mean), *params)

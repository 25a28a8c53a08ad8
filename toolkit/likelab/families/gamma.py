"""The gamma family and its near twin, the generalized exponential."""

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import Family, Points
from likelab.families.special import (
    log1mexp,
    log_complement,
    log_gamma_kernel,
    log_lower_gamma,
    log_probability,
    log_upper_gamma,
)


class Gamma(Family):
    """f(x) = (x / scale)^shape exp(-x / scale) / (x Gamma(shape)), with mean shape * scale."""

    name = "gamma"
    parameters = ("shape", "scale")
    unimodal = True

    def log_density(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        return log_gamma_kernel(shape, x / scale) - np.log(x)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        return log_upper_gamma(shape, x / scale)

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        return log_lower_gamma(shape, x / scale)

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        shape, scale = params
        shape, below, above = np.broadcast_arrays(shape, below, above)
        x, left = np.empty(shape.shape), below < 0.5
        x[left] = special.gammaincinv(shape[left], below[left])
        x[~left] = special.gammainccinv(shape[~left], above[~left])
        return scale * x

    def mean(self, *params: Numbers) -> Numbers:
        shape, scale = params
        return shape * scale

    def random(
        self, rng: np.random.Generator, size: int | tuple[int, ...], *params: Numbers
    ) -> Array:
        shape, scale = params
        return rng.gamma(shape, scale, size)

    def start(self, points: Points) -> tuple[Array, ...]:
        mean = points.average(points.values)
        gap = -points.average(np.log(points.values / mean))
        gap = np.where(gap > 1e-15, gap, 0.1)
        # A close approximation to the root of log(shape) - digamma(shape) = gap.
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        # Censored units live on, and the further the more spread out the lifetimes are.
        return shape, mean / shape / points.failed ** (1 / np.sqrt(np.maximum(shape, 1)))


class GeneralizedExponential(Family):
    """F(x) = (1 - exp(-x / scale))^shape."""

    name = "generalized_exponential"
    parameters = ("shape", "scale")
    unimodal = True

    def log_density(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        z = x / scale
        return np.log(shape) - np.log(scale) - z + (shape - 1) * log1mexp(-z)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        z = x / scale
        return log_complement(np.log(shape) + np.where(z > 40, -z, np.log(-log1mexp(-z))))

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        shape, scale = params
        return shape * log1mexp(-x / scale)

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        shape, scale = params
        return -scale * log1mexp(log_probability(below, above) / shape)

    def mean(self, *params: Numbers) -> Numbers:
        shape, scale = params
        return scale * (special.digamma(shape + 1) + np.euler_gamma)

    def start(self, points: Points) -> tuple[Array, ...]:
        _, deviation = points.moments(points.values)
        lowest = points.values.min(axis=1, keepdims=True)
        # The shape is about exp(lowest / scale), which must stay a floating-point number.
        scale = np.maximum(deviation, lowest / 300)
        return -1 / points.average(log1mexp(-points.values / scale)), scale

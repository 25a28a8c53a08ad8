"""The standard laws of z = (y - location) / spread, with derivatives in z.

``density``, ``survival`` and ``distribution`` each return a logarithm and its first two
derivatives, which is all that Newton's method needs from a location-scale family.
"""

from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import Points
from likelab.families.special import LOG_ROOT_2PI, log1pexp, log_complement, log_probability

Curve = tuple[Array, Array, Array]


class DensityParts(NamedTuple):
    """log f(z) = constant + slope z + bend z^2 / 2 + tails * (the logarithm of that tail)."""

    constant: float = 0.0
    slope: float = 0.0
    bend: float = 0.0
    tails: float = 0.0
    tail: Literal["survival", "distribution"] = "survival"


class Law:
    """A standard law. The defaults suit a symmetric one."""

    mean = 0.0
    standard_deviation: float
    density_parts: DensityParts

    def density(self, z: Array) -> Curve:
        raise NotImplementedError

    def survival(self, z: Array) -> Curve:
        raise NotImplementedError

    def distribution(self, z: Array) -> Curve:
        return _mirror(self.survival(-z))

    def log_survival(self, z: Array) -> Array:
        return self.survival(z)[0]

    def log_distribution(self, z: Array) -> Array:
        return self.log_survival(-z)

    def log_between(self, lower: Array, upper: Array) -> Array:
        """log P(lower < Z <= upper), from the tail in which nothing cancels."""
        near = self.log_survival(np.maximum(lower, -upper))
        return near + np.log(-np.expm1(self.log_survival(np.maximum(upper, -lower)) - near))

    def inverse(self, below: Array, above: Array) -> Array:
        raise NotImplementedError

    def mean_of_exp(self, t: Numbers) -> Numbers:
        """E exp(t Z)."""
        raise NotImplementedError

    def shift(self, z: Array, points: Points) -> Numbers:
        """How far to move centred data ``z`` so that they look like draws from this law."""
        return 0.0


def _mirror(curve: Curve) -> Curve:
    value, slope, bend = curve
    return value, -slope, bend


class Gaussian(Law):
    """The standard normal law."""

    standard_deviation = 1.0
    density_parts = DensityParts(constant=-float(LOG_ROOT_2PI), bend=-1.0)

    def density(self, z: Array) -> Curve:
        return -0.5 * z * z - LOG_ROOT_2PI, -z, np.full(np.shape(z), -1.0)

    def survival(self, z: Array) -> Curve:
        value = self.log_survival(z)
        hazard = np.exp(-0.5 * z * z - LOG_ROOT_2PI - value)
        if np.count_nonzero(far := z > 10.0):  # there the two logarithms cancel
            hazard[far] = np.sqrt(2 / np.pi) / special.erfcx(z[far] / np.sqrt(2))
        return value, -hazard, hazard * (z - hazard)

    def log_survival(self, z: Array) -> Array:
        return special.log_ndtr(-z)

    def inverse(self, below: Array, above: Array) -> Array:
        return np.copysign(special.ndtri(np.minimum(below, above)), below - above)

    def mean_of_exp(self, t: Numbers) -> Numbers:
        return np.exp(t * t / 2)


class Logistic(Law):
    """S(z) = 1 / (1 + exp(z))."""

    standard_deviation = np.pi / np.sqrt(3)
    density_parts = DensityParts(slope=1.0, tails=2.0)

    def density(self, z: Array) -> Curve:
        value, slope = z - 2.0 * log1pexp(z), np.tanh(-0.5 * z)
        return value, slope, -2.0 * np.exp(value)

    def survival(self, z: Array) -> Curve:
        odds = np.exp(np.minimum(z, 700.0))
        minus_s = -1.0 / (1.0 + odds)
        slope = odds * minus_s
        return -np.maximum(np.log1p(odds), z), slope, -slope * minus_s

    def log_survival(self, z: Array) -> Array:
        return -log1pexp(z)

    def inverse(self, below: Array, above: Array) -> Array:
        return np.log(below) - np.log(above)

    def mean_of_exp(self, t: Numbers) -> Numbers:
        return np.where(t < 1, 1 / np.sinc(t), np.inf)


class SmallestExtreme(Law):
    """S(z) = exp(-exp(z)), the law of the logarithm of a unit exponential."""

    mean = -np.euler_gamma
    standard_deviation = np.pi / np.sqrt(6)
    density_parts = DensityParts(slope=1.0, tails=1.0)

    def density(self, z: Array) -> Curve:
        log_survival = -np.exp(z)
        return z + log_survival, 1 + log_survival, log_survival

    def survival(self, z: Array) -> Curve:
        log_survival = -np.exp(z)
        return log_survival, log_survival, log_survival

    def distribution(self, z: Array) -> Curve:
        z = np.minimum(z, 40)  # F is 1 to the last digit well before exp(z) overflows
        value = self.log_distribution(z)
        log_density, slope, _ = self.density(z)
        ratio = np.exp(log_density - value)
        return value, ratio, ratio * (slope - ratio)

    def log_distribution(self, z: Array) -> Array:
        return log_complement(z)

    def log_between(self, lower: Array, upper: Array) -> Array:
        if np.count_nonzero(upper < -600):  # far left F is exp(z), which would underflow
            beyond = np.minimum(upper + 40, 0)
            return beyond + self.log_between(lower - beyond, np.maximum(upper, -40))
        hazard = np.exp(lower)
        return np.log(-np.expm1(hazard - np.exp(upper))) - hazard

    def inverse(self, below: Array, above: Array) -> Array:
        return np.log(-log_probability(above, below))

    def mean_of_exp(self, t: Numbers) -> Numbers:
        return np.where(t > -1, special.gamma(1 + t), np.inf)

    def shift(self, z: Array, points: Points) -> Numbers:
        # With the spread held, this is the exact maximum for right-censored data.
        top = z.max(axis=1, keepdims=True)
        return top + np.log(points.average(np.exp(z - top)) / points.failed)


class LargestExtreme(Law):
    """F(z) = exp(-exp(-z)), the mirror image of `SmallestExtreme`."""

    image = SmallestExtreme()
    mean = -image.mean
    standard_deviation = image.standard_deviation
    density_parts = DensityParts(slope=-1.0, tails=1.0, tail="distribution")

    def density(self, z: Array) -> Curve:
        return _mirror(self.image.density(-z))

    def survival(self, z: Array) -> Curve:
        return _mirror(self.image.distribution(-z))

    def distribution(self, z: Array) -> Curve:
        return _mirror(self.image.survival(-z))

    def log_survival(self, z: Array) -> Array:
        return self.image.log_distribution(-z)

    def log_distribution(self, z: Array) -> Array:
        return self.image.log_survival(-z)

    def log_between(self, lower: Array, upper: Array) -> Array:
        return self.image.log_between(-upper, -lower)

    def inverse(self, below: Array, above: Array) -> Array:
        return -self.image.inverse(above, below)

    def mean_of_exp(self, t: Numbers) -> Numbers:
        return self.image.mean_of_exp(-t)

    def shift(self, z: Array, points: Points) -> Numbers:
        return -self.image.shift(-z, points._replace(failed=np.ones(1)))

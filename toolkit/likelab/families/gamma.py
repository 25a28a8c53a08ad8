"""The gamma family and its near twin, the generalized exponential."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import Expansion, Family, Points, Size
from likelab.families.location_scale import Transformed
from likelab.families.special import log1mexp, log_gamma_kernel, log_lower_gamma, log_upper_gamma
from likelab.families.standard import LargestExtreme


class Gamma(Family):
    """f(x) = (x / scale)^shape exp(-x / scale) / (x Gamma(shape)), with mean shape * scale."""

    name = "gamma"
    has_derivatives = True
    parameters = ("shape", "scale")
    unimodal = True

    def log_density(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        return log_gamma_kernel(shape, x / scale) - np.log(x)

    def log_survival(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        return log_upper_gamma(shape, x / scale)

    def log_distribution(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        return log_lower_gamma(shape, x / scale)

    def inverse(self, below: Array, above: Array, shape: Numbers, scale: Numbers) -> Array:
        shape, below, above = np.broadcast_arrays(shape, below, above)
        x, left = np.empty(shape.shape), below < 0.5
        x[left] = special.gammaincinv(shape[left], below[left])
        x[~left] = special.gammainccinv(shape[~left], above[~left])
        return scale * x

    def mean(self, shape: Numbers, scale: Numbers) -> Numbers:
        return shape * scale

    def random(self, rng: np.random.Generator, size: Size, shape: Numbers, scale: Numbers) -> Array:
        return rng.gamma(shape, scale, size)

    def start(self, points: Points) -> tuple[Array, ...]:
        mean = points.average(points.values)
        gap = -points.average(np.log(points.values / mean))
        gap = np.where(gap > 1e-15, gap, 0.1)
        # A close approximation to the root of log(shape) - digamma(shape) = gap.
        shape = (3 - gap + np.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
        # Censored units live on, and the further the more spread out the lifetimes are.
        return shape, mean / shape / points.failed ** (1 / np.sqrt(np.maximum(shape, 1)))

    def derivatives(self, kind: str, points: Sequence[Array], weights: Array) -> Expansion:
        if kind == "density":
            (x,), n = points, weights.sum(axis=1)
            mean = np.where(n > 0, np.vecdot(weights, x) / n, 1.0)
            gap = -np.vecdot(weights, np.log(x / mean[:, np.newaxis]))
            return partial(_density_sums, n, mean, gap)
        return partial(self._probability_sums, kind, points, weights)

    def _probability_sums(
        self, kind: str, points: Sequence[Array], weights: Array, shape: Array, scale: Array
    ) -> Array:
        """The incomplete gamma function is slow, so only the shape's derivatives call it again."""
        size = len(shape), weights.shape[1]
        is_used = np.broadcast_to(weights != 0, size)  # a batch is padded with empty rows
        lines = is_used.nonzero()[0]
        w, *ends = (np.broadcast_to(array, size)[is_used] for array in (weights, *points))
        a, ends = shape[lines], [end / scale[lines] for end in ends]
        formula = getattr(self, f"log_{kind}")
        step = 3e-4 / np.sqrt(np.maximum(a, 1))
        g, up, down = formula(*ends, a * np.exp([0 * step, step, -step]), 1.0)
        g_a, g_aa = (up - down) / (2 * step), (up - 2 * g + down) / step**2
        # As the scale grows, probability flows up past each end at the rate x f(x).
        at_shape, digamma = log_gamma_kernel(shape, shape)[lines], special.digamma(shape)[lines]
        g_s = g_as = g_ss = np.zeros(len(a))
        for z, sign in zip(ends, (-1,) if kind == "distribution" else (1, -1), strict=False):
            log_ratio = np.log(z / a)
            flow = sign * np.exp(at_shape + a * log_ratio - (z - a) - g)
            g_s, g_ss = g_s + flow, g_ss + flow * (z - a)
            g_as = g_as + flow * a * (log_ratio + np.log(a) - digamma)
        parts = g, g_a, g_s, g_aa, g_as - g_a * g_s, g_ss - g_s * g_s
        return np.array([np.bincount(lines, w * part, len(shape)) for part in parts])


def _density_sums(n: Array, mean: Array, gap: Array, shape: Array, scale: Array) -> Array:
    """Exact values count only by their number, their mean, and gap = -sum log(x / mean)."""
    z = mean / scale
    g = n * (log_gamma_kernel(shape, z) - np.log(mean)) - (shape - 1) * gap
    g_a = shape * (n * (np.log(z) - special.digamma(shape)) - gap)
    g_aa = g_a - n * shape * shape * special.zeta(2, shape)
    return np.array([g, g_a, n * (z - shape), g_aa, -n * shape, -n * z])


class GeneralizedExponential(Transformed):
    """F(x) = (1 - exp(-x / scale))^shape."""

    name = "generalized_exponential"
    parameters = ("shape", "scale")
    unimodal = True
    law = LargestExtreme()  # that of -log(-log F)

    def log_density(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        z = x / scale
        return np.log(shape) - np.log(scale) - z + (shape - 1) * log1mexp(-z)

    def standardise(self, x: Array, shape: Numbers, scale: Numbers) -> Array:
        u = x / scale
        return np.where(u > 40, u, -np.log(-log1mexp(-u))) - np.log(shape)

    def restore(self, z: Array, shape: Numbers, scale: Numbers) -> Array:
        return -scale * log1mexp(-np.exp(-z) / shape)

    def mean(self, shape: Numbers, scale: Numbers) -> Numbers:
        return scale * (special.digamma(shape + 1) + np.euler_gamma)

    def start(self, points: Points) -> tuple[Array, ...]:
        _, deviation = points.moments(points.values)
        lowest = points.values.min(axis=1, keepdims=True)
        # The shape is about exp(lowest / scale), which must stay a floating-point number.
        scale = np.maximum(deviation, lowest / 300)
        return -1 / points.average(log1mexp(-points.values / scale)), scale

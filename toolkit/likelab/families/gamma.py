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

_MOST_TERMS = 160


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
        """The sums of g = log P, for P a tail or the probability of an interval."""
        a, ends = shape[:, np.newaxis], np.array(np.broadcast_arrays(*points, weights)[:-1])
        z = ends / scale[:, np.newaxis]
        signs = {"survival": [-1], "distribution": [1], "between": [-1, 1]}[kind]

        def over_ends(values: Array) -> Numbers:
            return sum(sign * value for sign, value in zip(signs, values, strict=True))

        log_flow = log_gamma_kernel(a, z)  # as the scale grows, probability flows up at z f(z)
        lean = a * (np.log(z) - special.digamma(a))  # the derivative of that in log(shape)
        P, P_a, P_aa = map(over_ends, _lower_gamma_series(a, z, np.exp(log_flow), lean))
        if kind == "survival":
            P += 1
        is_used = weights != 0  # a batch is padded with empty rows
        g, g_a = np.log(P), P_a / P
        g_aa = P_aa / P - g_a * g_a
        # Where the series is too long, or a difference has lost its digits, use SciPy's function.
        if np.count_nonzero(hard := ~(P > 1e-4) & is_used):
            shapes = np.broadcast_to(a, hard.shape)[hard]
            step = 3e-4 / np.sqrt(np.maximum(shapes, 1))
            formula, shapes = getattr(self, f"log_{kind}"), shapes * np.exp([0 * step, step, -step])
            g[hard], up, down = formula(*z[:, hard], shapes, 1.0)
            g_a[hard], g_aa[hard] = (up - down) / (2 * step), (up - 2 * g[hard] + down) / step**2
        flow = -np.exp(log_flow - g)
        g_s, g_as, g_ss = map(over_ends, (flow, flow * lean, flow * (z - a)))
        parts = g, g_a, g_s, g_aa, g_as - g_a * g_s, g_ss - g_s * g_s
        return np.vecdot(weights, np.where(is_used, parts, 0))


def _lower_gamma_series(a: Array, z: Array, kernel: Array, lean: Array) -> list[Array]:
    """P(a, z) and its two derivatives in log a, or NaN where the series is too long.

    P = kernel * sum z^n / (a (a + 1) ... (a + n)). A sample's rows share the coefficients, so
    products of matrices give the series and its derivatives.
    """
    if len(z) * z.shape[-1] < 12 or z.size < 200:  # the coefficients would cost more than they save
        return [np.full(z.shape, np.nan)] * 3
    lengths = np.maximum(z - a, 0) + 8 * np.sqrt(z)  # the terms rise until a + n reaches z
    is_short = lengths < _MOST_TERMS
    blocks = int(lengths.max(initial=0, where=is_short) / 8) + 2
    inverses = 1 / (a + np.arange(8 * blocks))
    shares = a * inverses
    first, second = shares.cumsum(axis=1), (shares * shares).cumsum(axis=1)
    unit = a + 1  # of z, so that the coefficients do not underflow
    terms = (unit * inverses).cumprod(axis=1) / unit
    coefficients = np.stack([terms, -terms * first, terms * (first * first + second)], axis=1)
    # Horner's rule in z^8, over blocks of eight terms.
    powers = np.polynomial.polynomial.polyvander(z / unit, 8).mT
    sums = np.zeros((*z.shape[:-1], 3, z.shape[-1]))
    for block in reversed(np.split(coefficients, blocks, axis=-1)):
        sums *= powers[..., 8:, :]
        sums += block @ powers[..., :8, :]
    s0, s1, s2 = np.moveaxis(sums, -2, 0) * np.where(is_short, kernel, np.nan)
    P_a = lean * s0 + s1
    return [s0, P_a, P_a + lean * (P_a + s1) + s2 - a * a * special.zeta(2, a) * s0]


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

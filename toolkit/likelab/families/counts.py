"""Families for counts: Poisson, negative binomial, binomial and geometric."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import POSITIVE, Family, Points, Size
from likelab.families.special import (
    log_gamma_kernel,
    log_lower_gamma,
    log_upper_gamma,
    stirling_error,
)
from likelab.roots import find_root


class CountFamily(Family):
    """A family on 0, 1, 2, ... By default its first parameter is its mean."""

    discrete = True
    size_parameter = "mean"

    def mean(self, *params: Numbers) -> Numbers:
        return np.broadcast_arrays(*params)[0]

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        # Rounding must not push F(k) itself up to k + 1.
        log_below, log_above = np.log(below) - 1e-12, np.log(above) + 1e-12

        def excess(k: Array) -> Array:
            from_left, from_right = self.logcdf(k, *params), self.logsf(k, *params)
            reached = np.where(below < 0.5, from_left >= log_below, from_right <= log_above)
            return np.where(reached | ~(above > 0), 1, -1)

        high = find_root(excess, 0, np.ceil(self.mean(*params)), whole=True)
        return np.where(above == 0, np.inf, np.where((below >= 0) & (above > 0), high, np.nan))


class Poisson(CountFamily):
    """P(X = x) = mean^x exp(-mean) / x!."""

    name = "poisson"
    parameters = ("mean",)
    unimodal = True

    def log_density(self, x: Array, mean: Numbers) -> Array:
        return log_gamma_kernel(x + 1, mean) - np.log(mean)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        return log_lower_gamma(x + 1, *params)

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        return log_upper_gamma(x + 1, *params)

    def random(self, rng: np.random.Generator, size: Size, *params: Numbers) -> Array:
        return rng.poisson(params[0], size).astype(float)

    def start(self, points: Points) -> tuple[Array, ...]:
        return (np.maximum(points.average(points.values), 1e-3),)


class NegativeBinomial(CountFamily):
    """Counts with variance mean + mean^2 / size. It tends to the Poisson as size grows."""

    name = "negative_binomial"
    parameters = ("mean", "size")
    limits: ClassVar = {("size", True): "The counts are not overdispersed: fit 'poisson'."}

    def log_density(self, x: Array, mean: Numbers, size: Numbers) -> Array:
        # Gamma(x + size) / Gamma(size) by Stirling's formula, so that a huge size loses nothing.
        ratio = stirling_error(x + size) - stirling_error(size) - 0.5 * np.log1p(x / size)
        excess = (x - mean) / (size + mean)
        log_growth = np.where(excess > -0.5, np.log1p(excess), np.log((size + x) / (size + mean)))
        return x * (np.log(mean) - 1) - special.gammaln(x + 1) + ratio + (x + size) * log_growth

    def log_survival(self, x: Array, mean: Numbers, size: Numbers) -> Array:
        return np.log(_beta_tail(x + 1, size, mean / (mean + size), size / (mean + size)))

    def log_distribution(self, x: Array, mean: Numbers, size: Numbers) -> Array:
        return np.log(_beta_tail(size, x + 1, size / (mean + size), mean / (mean + size)))

    def random(self, rng: np.random.Generator, size: Size, mean: Numbers, shape: Numbers) -> Array:
        return rng.poisson(rng.gamma(shape, mean / shape, size)).astype(float)

    def start(self, points: Points) -> tuple[Array, ...]:
        mean, deviation = points.moments(points.values)
        mean = np.maximum(mean, 1e-3)
        return mean, mean**2 / np.maximum(deviation**2 - mean, 0.1 * mean)


class Binomial(CountFamily):
    """The successes in n trials: P(X = x) = C(n, x) p^x (1 - p)^(n - x), with n known."""

    name = "binomial"
    parameters = ("n", "p")
    bounds = (POSITIVE, (0.0, 1.0))
    known = ("n",)
    size_parameter = "p"
    unimodal = True
    limits: ClassVar = {
        ("p", False): "No trial succeeded. fit_likelihood gives a one-sided interval.",
        ("p", True): "No trial failed. fit_likelihood gives a one-sided interval.",
    }

    def log_density(self, x: Array, n: Numbers, p: Numbers) -> Array:
        ways = -np.log1p(n) - special.betaln(x + 1, n - x + 1)
        return np.where(x > n, -np.inf, ways + special.xlogy(x, p) + special.xlog1py(n - x, -p))

    def log_survival(self, x: Array, n: Numbers, p: Numbers) -> Array:
        return np.where(x >= n, -np.inf, np.log(_beta_tail(x + 1, n - x, p, 1 - p)))

    def log_distribution(self, x: Array, n: Numbers, p: Numbers) -> Array:
        return np.where(x >= n, 0.0, np.log(_beta_tail(n - x, x + 1, 1 - p, p)))

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        return np.minimum(super().inverse(below, above, *params), params[0])

    def mean(self, *params: Numbers) -> Numbers:
        return np.multiply(*params)

    def random(self, rng: np.random.Generator, size: Size, *params: Numbers) -> Array:
        return rng.binomial(np.asarray(params[0], dtype=np.int64), params[1], size).astype(float)

    def start(self, points: Points) -> tuple[Array, ...]:
        n = points.fixed["n"]
        p = np.clip(points.average(points.values), 1e-3, n - 1e-3) / n
        return np.full(p.shape, n), p

    def check_fixed(self, fixed: Mapping[str, float]) -> None:
        if fixed.get("n", 0.5) % 1:
            raise ValueError(
                'The binomial family needs a whole number of trials, as in fixed={"n": 10}. If '
                "that is unknown, fit each candidate and compare their log-likelihoods."
            )
        if fixed.get("mean", 0) >= fixed["n"]:
            raise ValueError(f"The mean of the binomial family is below n = {fixed['n']:g}.")

    def fixed_support(self, fixed: Mapping[str, float]) -> tuple[float, float, bool]:
        return -np.inf, fixed["n"], True


class Geometric(Family):
    """The trials up to the first success: P(X = x) = p (1 - p)^(x - 1) for x = 1, 2, ..."""

    name = "geometric"
    parameters = ("p",)
    discrete = True
    size_parameter = "p"
    bounds = ((0.0, 1.0),)
    size_is_inverse = True
    lower_limit = 1.0
    unimodal = True
    limits: ClassVar = {
        ("p", True): "Every count could be 1, so nothing suggests that a trial can fail."
    }

    def log_density(self, x: Array, p: Numbers) -> Array:
        return np.log(p) + self.log_survival(x - 1, p)

    def log_survival(self, x: Array, p: Numbers) -> Array:
        return np.where(np.greater(p, 1), np.nan, special.xlog1py(x, np.negative(p)))

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        log_above = np.where(below < 0.5, np.log1p(-below), np.log(above))
        # Rounding must not push F(k) itself up to k + 1.
        return np.maximum(np.ceil(log_above / np.log1p(-params[0]) * (1 - 1e-11)), 1)

    def mean(self, *params: Numbers) -> Numbers:
        return np.divide(1, params[0])

    def start(self, points: Points) -> tuple[Array, ...]:
        return (points.failed / np.maximum(points.average(points.values), 1.1),)

    def check_fixed(self, fixed: Mapping[str, float]) -> None:
        if (mean := fixed.get("mean", 1)) < 1:
            raise ValueError(f"The geometric family has p <= 1 and mean >= 1, not mean = {mean}.")


def _beta_tail(a: Numbers, b: Numbers, p: Numbers, complement: Numbers) -> Array:
    """The regularised incomplete beta function, from the more accurate of p and 1 - p."""
    a, b, p, complement = np.broadcast_arrays(a, b, p, complement)
    tail, small = np.empty(p.shape), p < 0.999
    tail[small] = special.betainc(a[small], b[small], p[small])
    tail[~small] = special.betaincc(b[~small], a[~small], complement[~small])
    return tail

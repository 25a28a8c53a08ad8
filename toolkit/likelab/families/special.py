"""Elementary and special functions, written so that they stay accurate far into the tails."""

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers

LOG_ROOT_2PI = 0.5 * np.log(2 * np.pi)


def log1mexp(a: Numbers) -> Array:
    """log(1 - exp(a)) for a <= 0."""
    return np.where(a > -0.693, np.log(-np.expm1(a)), np.log1p(-np.exp(a)))


def log1pexp(a: Numbers) -> Array:
    """log(1 + exp(a)), which from 40 on is ``a`` to the last digit."""
    return np.maximum(np.log1p(np.exp(np.minimum(a, 40.0))), a)


def log_difference(a: Array, b: Array) -> Array:
    """log(exp(a) - exp(b)) for a >= b."""
    return np.where(a == -np.inf, a, a + np.log(-np.expm1(b - a)))


def log_probability(p: Array, complement: Array) -> Array:
    """log p, from whichever of p and 1 - p holds more digits."""
    return np.where(p < 0.5, np.log(p), np.log1p(-complement))


def log_complement(log_hazard: Array) -> Array:
    """log(1 - exp(-H)) from log H, which is log H itself where H would underflow."""
    return np.where(log_hazard < -40, log_hazard, log1mexp(-np.exp(log_hazard)))


def stirling_error(a: Numbers) -> Array:
    """log Gamma(a) less Stirling's approximation (a - 1/2) log a - a + log sqrt(2 pi)."""
    direct = special.gammaln(a) - (a - 0.5) * np.log(a) + a - LOG_ROOT_2PI
    small = np.less(a, 15)
    if small.all():
        return direct
    r = 1 / np.square(a, dtype=float)
    series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r * (1 / 1680 - r / 1188)))) / a
    return np.where(small, direct, series)


def log_gamma_kernel(a: Numbers, x: Numbers) -> Array:
    """log(x^a exp(-x) / Gamma(a)), without the cancellation that a large ``a`` brings."""
    ratio = x / a
    constant = 0.5 * np.log(a) - LOG_ROOT_2PI - stirling_error(a)
    return a * (np.log(ratio) - (ratio - 1)) + constant


def log_lower_gamma(a: Numbers, x: Numbers) -> Array:
    """log of the regularised lower incomplete gamma function."""
    direct = special.gammainc(a, x)
    result = np.array(np.log(direct))
    tiny = direct < 1e-290
    if tiny.any():
        a, x = (np.broadcast_to(array, tiny.shape)[tiny] for array in (a, x))
        # Leading terms of the continued fraction, which converges fast this far out.
        fraction = a - a * x / (a + 1 + x / (a + 2 - (a + 1) * x / (a + 3 + 2 * x / (a + 4))))
        result[tiny] = log_gamma_kernel(a, x) - np.log(fraction)
    return result


def log_upper_gamma(a: Numbers, x: Numbers) -> Array:
    """log of the regularised upper incomplete gamma function."""
    if np.count_nonzero(near := np.less(x, 1.1) & np.greater(a, 0.1)) > 100:
        # There the lower function is up to five times quicker, and its complement is above 0.02.
        (a, x), direct = np.broadcast_arrays(a, x), np.empty(near.shape)
        direct[near] = 1 - special.gammainc(a[near], x[near])
        direct[~near] = special.gammaincc(a[~near], x[~near])
    else:
        direct = special.gammaincc(a, x)
    result = np.array(np.log(direct))
    tiny = direct < 1e-290
    if tiny.any():
        a, x = (np.broadcast_to(array, tiny.shape)[tiny] for array in (a, x))
        fraction = x + 1 - a - (1 - a) / (x + 3 - a - 2 * (2 - a) / (x + 5 - a))
        result[tiny] = log_gamma_kernel(a, x) - np.log(fraction)
    return result

"""The lognormal, gamma and Weibull distributions that have a given mean and variance."""

from functools import cache
from typing import Any

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families import get_family

__all__ = ["match_moments"]


def match_moments(family: Any, mean: Numbers, variance: Numbers) -> dict[str, Numbers]:
    """The parameters of the lognormal, gamma or Weibull distribution with these moments.

    With ``r = log(1 + variance / mean^2)``:

    - lognormal: ``sigma^2 = r`` and ``mu = log(mean) - r / 2``;
    - gamma: ``shape = mean^2 / variance`` and ``scale = variance / mean``;
    - Weibull: the shape solves ``log Gamma(1 + 2/shape) - 2 log Gamma(1 + 1/shape) = r``, and
      ``scale = mean / Gamma(1 + 1/shape)``.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.match_moments("gamma", mean=20, variance=50)
    {'shape': 8.0, 'scale': 2.5}
    """
    name = component_name(family)
    means, variances = np.broadcast_arrays(np.asarray(mean, float), np.asarray(variance, float))
    if not (np.isfinite(means + variances) & (means > 0) & (variances > 0)).all():
        raise ValueError(f"The mean and variance must be positive. Got {mean} and {variance}.")
    values = FROM_MOMENTS[name](means, variances)
    names = get_family(name).parameters
    return {k: v if means.ndim else float(v) for k, v in zip(names, values, strict=True)}


def component_names(families: Any) -> tuple[str, ...]:
    """The names of the one, two or three families of a mixture."""
    listed = [families] if isinstance(families, str) or not np.iterable(families) else families
    names = tuple(component_name(family) for family in listed)
    if not names or len(set(names)) < len(names):
        raise ValueError(f"Name one, two or three different families. Got {list(names)}.")
    return names


def component_name(family: Any) -> str:
    """The name of a family that can enter a mixture."""
    name = get_family(family).name
    if name not in FROM_MOMENTS:
        raise ValueError(
            f"The families that share a mean and variance are {', '.join(FROM_MOMENTS)}, not "
            f"{name}. Use cox_test for other separate families, and fbst_sharp for a special "
            "case, such as the exponential within the Weibull."
        )
    return name


def _lognormal(mean: Array, variance: Array) -> tuple[Array, Array]:
    r = np.log1p(variance / mean / mean)
    return np.log(mean) - r / 2, np.sqrt(r)


def _gamma(mean: Array, variance: Array) -> tuple[Array, Array]:
    scale = variance / mean
    return mean / scale, scale


def _weibull(mean: Array, variance: Array) -> tuple[Array, Array]:
    r = np.log1p(variance / mean / mean)
    # A table gives b = 1 / shape to seven digits, and one Newton step doubles them.
    b = np.exp(np.interp(np.log(r), *_weibull_table()))
    b = b - (_weibull_r(b) - r) / (2 * special.digamma(1 + 2 * b) - 2 * special.digamma(1 + b))
    return 1 / b, mean * np.exp(-special.gammaln(1 + b))


_POWERS = np.arange(9, 1, -1)
_SERIES = (-1.0) ** _POWERS * special.zeta(_POWERS) * (2.0**_POWERS - 2) / _POWERS


def _weibull_r(b: Array) -> Array:
    r = special.gammaln(1 + 2 * b) - 2 * special.gammaln(1 + b)
    cancels = b < 0.01
    return np.where(cancels, b * b * np.polyval(_SERIES, b), r) if cancels.any() else r


@cache
def _weibull_table() -> tuple[Array, Array]:
    log_b = np.r_[-36:-8:0.1, -8:7:0.004]
    return np.log(_weibull_r(np.exp(log_b))), log_b


FROM_MOMENTS = {"lognormal": _lognormal, "gamma": _gamma, "weibull": _weibull}

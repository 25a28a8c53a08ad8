"""The Kaplan-Meier estimate of survival (lesson 4)."""

import numpy as np

from likelab.arrays import Array, Numbers


def kaplan_meier(m: Array, r: Numbers) -> Array:
    """Survival before the first failure time and after each, along the last axis.

    At the j-th time, ``m[j]`` of the ``r[j]`` units at risk fail. To survive is to get past every
    time on the way.

    >>> kaplan_meier(np.array([1, 2]), np.array([10, 6]))
    array([1. , 0.9, 0.6])
    """
    S = np.cumprod(1 - m / r, axis=-1)
    return np.insert(S, 0, 1.0, axis=-1)


def greenwood(m: Array, r: Array) -> Array:
    """Greenwood's variance of each of those estimates: S^2 times the sum of m / (r (r - m)).

    >>> greenwood(np.array([1, 2]), np.array([10, 6])).round(4)
    array([0.   , 0.009, 0.034])
    """
    terms = np.divide(m, r * (r - m), out=np.zeros(len(m)), where=r > m)  # if r = m, S becomes 0
    return kaplan_meier(m, r) ** 2 * np.append(0, np.cumsum(terms))

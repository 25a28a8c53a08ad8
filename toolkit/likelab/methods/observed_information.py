"""The observed information: how sharply a log-likelihood bends (lessons 2 and 3)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from likelab._engine.surface import as_surface, richardson
from likelab.arrays import Array, Numbers

__all__ = ["observed_information"]


def observed_information(loglik: Callable[[Any], Any], at: Numbers) -> Numbers:
    """The observed information j = -loglik'' at a point, from second differences.

    No one step delta suits every problem, so the steps are chosen to fit the curve, and the
    results for three of them are extrapolated to delta = 0. A corner or a bound is a FitError.

    Parameters
    ----------
    loglik : callable
        Takes a number, or a vector of parameters, and returns the log-likelihood.
    at : float or array_like
        Where to differentiate, usually at the estimate.

    Returns
    -------
    float or ndarray
        A number if ``at`` is a number, otherwise a matrix.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> round(ll.observed_information(lambda rate: 24 * np.log(rate) - 1539 * rate, 0.02), 3)
    60000.0
    """
    ell, theta = as_surface(loglik, at, "at")
    top = ell(theta)

    def bend(delta: Array) -> float:  # about j * delta**2, or delta @ j @ delta for a vector
        return -(ell(theta + delta) - 2 * top + ell(theta - delta))

    def second_differences(deltas: Array) -> Array:
        # The bends along a + b and a - b differ by 4 * a @ j @ b, which picks out one entry of j.
        steps = np.diag(deltas)
        bends = np.array([[bend(a + b) - bend(a - b) for a in steps] for b in steps])
        return bends / 4 / deltas / deltas[:, np.newaxis]

    j = richardson(second_differences, ell.widths(theta))
    ell.refuse_corner(theta, j)
    return j.item() if ell.scalar else j

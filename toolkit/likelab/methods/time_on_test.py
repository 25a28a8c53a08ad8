"""The total time on test: its scaled transform, and the PEXE (lesson 8)."""

from typing import Any

import numpy as np

from likelab._engine.lifetimes import Lifetimes
from likelab.display import Table
from likelab.errors import DataError
from likelab.methods.empirical import empirical
from likelab.results.empirical import PiecewiseExponential

__all__ = ["pexe", "scaled_ttt"]


def scaled_ttt(data: Any) -> Table:
    """The scaled total time on test: a concave curve shows a rising hazard, a convex one a falling.

    For complete data the points are (j / n, tau_j / tau_n), where
    tau_j = Y_1 + ... + Y_j + (n - j) Y_j is the time that all units have run by the j-th failure.

    Between two failures n S units are running, so tau_j / n is the area under S up to Y_j. With the
    Kaplan-Meier estimate for S, that serves under censoring and delayed entry too. Both axes are
    scaled to reach 1 at the last failure, so that a constant hazard still gives the diagonal.

    Returns
    -------
    Table
        The columns "time", "failed" and "ttt", at the start and at each distinct failure time.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.scaled_ttt([1, 2, 3, 4])["ttt"]
    array([0. , 0.4, 0.7, 0.9, 1. ])
    """
    sample, start, failure_times = Lifetimes.of(data)
    Y = np.append(start, failure_times)
    F = np.append(0, empirical(sample).cdf(failure_times))  # j / n, for complete data
    running = sample.n * (1 - F[:-1])
    tau = np.append(0, np.cumsum(running * np.diff(Y)))
    if not tau[-1] > 0:
        raise DataError("The units at risk all failed at the start, so there is no time on test.")
    return Table.from_columns({"time": Y, "failed": F / F[-1], "ttt": tau / tau[-1]})


def pexe(data: Any) -> PiecewiseExponential:
    """The piecewise exponential estimator of survival (Kim and Proschan, 1991).

    Between one failure time and the next the hazard is constant: the number of failures at the
    end of the piece over the total time on test within it. Unlike the Kaplan-Meier estimate, the
    curve is continuous, and it depends on just when between two failures a unit was censored.

    With delayed entry it estimates survival given survival to the earliest entry. Failures at that
    very point have no piece of their own, and count towards the first.

    Examples
    --------
    >>> import likelab as ll
    >>> estimate = ll.pexe(ll.Sample([2, 3, 6], censored=[False, True, False]))
    >>> estimate.rates.round(3), estimate.sf([2, 6]).round(3)
    (array([0.167, 0.2  ]), array([0.717, 0.322]))
    """
    units = Lifetimes.of(data)
    Y = np.union1d(units.start, units.failure_times)
    m, tau = units.failures(Y), units.time_on_test(Y)  # from each Y to the next
    if len(Y) < 2 or not (tau > 0).all():
        raise DataError("A failure has no time on test before it, so its hazard has no estimate.")
    hazard = m / tau
    H = np.cumsum(hazard * np.diff(Y))  # the area under the hazard, so that S = exp(-H)
    return PiecewiseExponential(Y, m, tau, hazard, H)

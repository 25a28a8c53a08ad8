"""The distribution that a sample shows by itself, with no model (lessons 1 and 4)."""

from typing import Any

import numpy as np

from likelab._engine.risk_sets import ranked
from likelab._engine.turnbull import turnbull
from likelab.data.sample import as_sample
from likelab.methods.kaplan_meier import greenwood, kaplan_meier
from likelab.results.empirical import Empirical

__all__ = ["empirical"]


def empirical(data: Any, *, discrete: bool = False) -> Empirical:
    """The nonparametric maximum likelihood estimate of the distribution function.

    This is the ECDF for exact values; the Kaplan-Meier estimate
    ``S(x) = product over y_j <= x of (1 - m_j / r_j)`` under right-censoring or
    delayed entry; the ogive for grouped data; and otherwise Turnbull's estimate. From a truncated
    sample it estimates the corrected F*, given a value inside the widest truncation window.

    Parameters
    ----------
    data : Sample or array_like
        A unit is at risk after it enters, up to and including the time at which it is censored.
        Where a value equals its own truncation point, units that enter there are at risk there.
    discrete : bool
        Read the bounds as a count family does: "3 or more" includes 3.

    Examples
    --------
    >>> import likelab as ll
    >>> estimate = ll.empirical(ll.datasets.load("leukaemia_6mp"))
    >>> estimate.method, estimate.sf([6, 10, 23]).round(4)
    ('Kaplan-Meier', array([0.8571, 0.7529, 0.4482]))
    """
    sample = as_sample(data)
    rows, settled, n = ranked(sample, discrete), True, np.nan
    if rows.are_classes:
        cells, counts = rows.tally()
        n = counts.sum()
        mass, F = counts / n, np.cumsum(counts) / n  # 1 / n for each unit
        variance = F * (1 - F) / n  # of F at the end of each cell
        method = "ECDF" if rows.are_lifetimes else "ogive"
    elif rows.are_lifetimes or rows.run_backwards:
        cells, m, r = rows.risk_table()  # at each failure time, m fail of the r at risk
        S = kaplan_meier(m, r)  # the running product of 1 - m / r
        mass = -np.diff(S, append=0)  # each drop of S, and then what is left
        variance = greenwood(m, r)
        if rows.are_lifetimes:
            variance = np.append(variance[1:], 0)
        method = "Kaplan-Meier" if rows.are_lifetimes else "Turnbull"
    else:
        cells, mass, settled = turnbull(rows)  # overlapping intervals have no formula
        method, variance = "Turnbull", np.nan * mass
    if sample.is_weighted:  # the formulas count units
        variance = np.nan * mass
    kept = np.argsort(cells[0])
    kept = kept[mass[kept] > 0]
    cells, mass = (cells[0][kept], cells[1][kept]), mass[kept]
    bounds, notes = rows.bounds(cells, discrete), rows.cautions(cells, mass, settled)
    return Empirical(method, *bounds, mass, discrete, notes, variance[kept], n)

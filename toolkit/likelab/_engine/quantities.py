"""What an interval can be about: a parameter, a function of them, a quantile, a probability."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab._engine.coordinates import IDENTITY, LOG, Coordinates, Link, arcsinh_link, link_between
from likelab._engine.maximum import Maximum
from likelab.arrays import Array, Numbers
from likelab.families import Family

#: For log-odds, whose probabilities round to 0 or 1 beyond 750.
LOG_ODDS = IDENTITY._replace(reach=1500.0)


class Quantity(NamedTuple):
    """A function of the parameters, and the problems that hold it at given values."""

    name: str
    value: Callable[..., Numbers]
    #: It maps the quantity's range onto the whole line, so that intervals stay in range.
    link: Link
    #: Takes coordinates with one origin for each value. None if no parameter can be solved for.
    hold: Callable[[Coordinates, Array], Coordinates] | None = None


def parameter(at: Coordinates, name: str) -> Quantity:
    """One of the parameters."""
    index = at.space.parameters.index(name)

    def hold(at: Coordinates, values: Array) -> Coordinates:
        if at.constraint and at.constraint.solved == index:  # the fixed mean must set another
            at = at._replace(constraint=at.constraint._replace(solved=at.free[0]), free=at.free[1:])
        return at.holding(index, values)

    return Quantity(name, lambda *p: p[index], link_between(*at.space.bounds[index]), hold)


def reciprocal(at: Coordinates, name: str, of: str) -> Quantity:
    """1 / a positive parameter."""
    index = at.space.parameters.index(of)
    return Quantity(name, lambda *p: 1 / p[index], LOG, lambda c, v: c.holding(index, 1 / v))


def function(near: Maximum, name: str, value: Callable[..., Numbers]) -> Quantity:
    """Any function. Its range is unknown, so its link is linear nearby and logarithmic far off."""
    at = near.coordinates
    centre, unit = np.ravel(value(*at.origin.T)).item(), np.linalg.norm(near.gradient(value))
    if unit <= 1e-9 * abs(centre) and near.axes.size:  # it is at a turning point, or constant
        unit = np.ptp(np.append(value(*at.params(near.axes.T[:, None])), centre))
    return Quantity(name, value, arcsinh_link(centre, unit if unit > 0 else 1.0))


def position(family: Family, at: Coordinates, p: float | None = None) -> Quantity:
    """The p-quantile of a continuous family or, without p, any family's mean."""
    name, statistic = ("mean", family.mean) if p is None else (f"{p:g}-quantile", family.inverse)
    tails = () if p is None else (np.array(p), np.array(1 - p))

    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        return coordinates.constrained(statistic, values, *tails)

    is_shifted = not family.regular and family.size_parameter not in at.names
    lowest = family.quantile(0.0, *at.origin[0]) if is_shifted else family.lower_limit
    link = LOG if lowest >= 0 else IDENTITY
    return Quantity(name, partial(statistic, *tails), link, None if at.constraint else hold)


def survival_log_odds(family: Family, at: Coordinates, x: float) -> Quantity:
    """log(S(x) / F(x)), which keeps its digits in both tails. Holding it holds a quantile at x."""

    def log_odds(*params: Numbers) -> Numbers:
        return family.logsf(x, *params) - family.logcdf(x, *params)

    def hold(at: Coordinates, odds: Array) -> Coordinates:
        if family.discrete:
            return at.constrained(log_odds, odds)
        return at.constrained(family.inverse, x, special.expit(-odds), special.expit(odds))

    return Quantity(f"survival at {x:g}", log_odds, LOG_ODDS, None if at.constraint else hold)

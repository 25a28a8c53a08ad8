"""What an interval can be about: a parameter, a function of them, a quantile, a probability."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab._engine.coordinates import IDENTITY, LOG, Coordinates, Link, columns, link_between
from likelab._engine.maximise import holding
from likelab._engine.maximum import Maximum
from likelab._engine.model import constrain
from likelab.arrays import Array, Numbers
from likelab.families import Family

#: For log-odds, whose probabilities round to 0 or 1 beyond 750.
LOG_ODDS = Link(np.positive, np.positive, 1500.0)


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
    link = link_between(*at.space.bounds[index])
    return Quantity(name, lambda *p: p[index], link, lambda c, v: _hold(c, index, v))


def reciprocal(at: Coordinates, name: str, of: str) -> Quantity:
    """1 / a positive parameter."""
    index = at.space.parameters.index(of)
    return Quantity(name, lambda *p: 1 / p[index], LOG, lambda c, v: holding(c, index, 1 / v))


def function(near: Maximum, name: str, value: Callable[..., Numbers]) -> Quantity:
    """Any function. Its range is unknown, so its link is linear nearby and logarithmic far off."""
    centre = np.ravel(value(*columns(near.coordinates.origin))).item()
    unit = float(np.linalg.norm(near.gradient(value)))
    if unit <= 1e-9 * abs(centre) and near.axes.size:  # it is at a turning point, or constant
        unit = float(
            np.ptp(np.append(value(*near.coordinates.params(near.axes.T[:, None])), centre))
        )
    unit = unit if unit > 0 else 1.0
    link = Link(lambda x: np.arcsinh((x - centre) / unit), lambda y: centre + unit * np.sinh(y), 25)
    return Quantity(name, value, link)


def mean(family: Family, at: Coordinates) -> Quantity:
    """A family's mean."""
    return _position(family, at, "mean", family.mean)


def quantile(family: Family, at: Coordinates, p: float) -> Quantity:
    """The p-quantile of a continuous family."""
    value = partial(family.inverse, np.array(p), np.array(1 - p))
    return _position(family, at, f"{p:g}-quantile", value, is_quantile=True)


def survival_log_odds(family: Family, at: Coordinates, x: float) -> Quantity:
    """log(S(x) / F(x)), which keeps its digits in both tails. Holding it holds a quantile at x."""

    def log_odds(*params: Numbers) -> Numbers:
        return family.logsf(x, *params) - family.logcdf(x, *params)

    def point(odds: Array, *params: Numbers) -> Array:
        return family.inverse(special.expit(-odds), special.expit(odds), *params)

    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        if family.discrete:
            return constrain(coordinates, lambda _, *params: log_odds(*params), values[:, None])
        return constrain(coordinates, point, np.full((1, 1), x), values, is_quantile=True)

    return Quantity(f"survival at {x:g}", log_odds, LOG_ODDS, None if at.constraint else hold)


def _position(
    family: Family,
    at: Coordinates,
    name: str,
    value: Callable[..., Numbers],
    is_quantile: bool = False,
) -> Quantity:
    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        target = values[:, np.newaxis]
        return constrain(coordinates, lambda _, *params: value(*params), target, 0.0, is_quantile)

    link = LOG if _is_positive(family, at) else IDENTITY
    return Quantity(name, value, link, None if at.constraint else hold)


def _is_positive(family: Family, at: Coordinates) -> bool:
    """Whether the variable is positive whatever the free parameters are."""
    if family.regular or family.parameters.index(family.size_parameter) in at.free:
        return family.lower_limit >= 0
    return bool(family.quantile(0.0, *columns(at.origin)).item() >= 0)


def _hold(coordinates: Coordinates, index: int, values: Array) -> Coordinates:
    constraint = coordinates.constraint
    if constraint is None or constraint.solved != index:
        return holding(coordinates, index, values)
    # The fixed mean was determining this parameter. Let it determine another.
    released = coordinates._replace(
        free=coordinates.free[1:], constraint=constraint._replace(solved=coordinates.free[0])
    )
    return holding(released, index, values)

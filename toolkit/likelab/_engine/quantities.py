"""What an interval can be about: a parameter, the mean, a quantile or a survival probability."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab._engine.coordinates import Coordinates, columns
from likelab._engine.maximise import holding
from likelab._engine.model import constrain
from likelab.arrays import Array, Numbers


class Link(NamedTuple):
    """A map from a quantity's range onto the whole line, so that intervals stay in range."""

    forward: Callable[[Numbers], Numbers]
    back: Callable[[Numbers], Numbers]
    #: Beyond this distance from the estimate, an interval is taken to have no end.
    reach: float


IDENTITY = Link(np.positive, np.positive, np.inf)
LOG = Link(np.log, np.exp, 200.0)
#: For log-odds, whose probabilities round to 0 or 1 beyond 750.
LOG_ODDS = Link(np.positive, np.positive, 1500.0)


class Quantity(NamedTuple):
    """A function of the parameters, and the problems that hold it at given values."""

    name: str
    value: Callable[..., Numbers]
    link: Link
    #: Takes coordinates with one origin for each value.
    hold: Callable[[Coordinates, Array], Coordinates]


def parameter(at: Coordinates, name: str) -> Quantity:
    """A parameter, the mean, or the exponential's rate."""
    family = at.family
    if name in family.parameters:
        index = family.parameters.index(name)
        link = IDENTITY if name in family.real else LOG
        return Quantity(name, lambda *p: p[index], link, lambda c, v: _hold(c, index, v))
    if name == "rate" and family.name == "exponential":
        return Quantity(name, np.reciprocal, LOG, lambda c, v: holding(c, 0, 1 / v))
    if name == "mean":
        return _position(at, name, family.mean)
    raise ValueError(f"No {name!r} here: choose from {', '.join(family.parameters)} or mean.")


def quantile(at: Coordinates, p: float) -> Quantity:
    """The p-quantile of a continuous family."""
    value = partial(at.family.inverse, np.array(p), np.array(1 - p))
    return _position(at, f"{p:g}-quantile", value, is_quantile=True)


def survival_log_odds(at: Coordinates, x: float) -> Quantity:
    """log(S(x) / F(x)), which keeps its digits in both tails. Holding it holds a quantile at x."""
    family = at.family

    def log_odds(*params: Numbers) -> Numbers:
        return family.logsf(x, *params) - family.logcdf(x, *params)

    def point(odds: Array, *params: Numbers) -> Array:
        return family.inverse(special.expit(-odds), special.expit(odds), *params)

    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        if family.discrete:
            return constrain(
                _unconstrained(coordinates), lambda _, *params: log_odds(*params), values[:, None]
            )
        return constrain(
            _unconstrained(coordinates), point, np.full((1, 1), x), values, is_quantile=True
        )

    return Quantity(f"survival at {x:g}", log_odds, LOG_ODDS, hold)


def _position(
    at: Coordinates, name: str, value: Callable[..., Numbers], is_quantile: bool = False
) -> Quantity:
    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        return constrain(
            _unconstrained(coordinates),
            lambda _, *params: value(*params),
            values[:, None],
            0.0,
            is_quantile,
        )

    return Quantity(name, value, LOG if _is_positive(at) else IDENTITY, hold)


def _is_positive(at: Coordinates) -> bool:
    """Whether the variable is positive whatever the free parameters are."""
    family = at.family
    if family.regular or family.parameters.index(family.size_parameter) in at.free:
        return family.lower_limit >= 0
    return bool(family.quantile(0.0, *columns(at.origin)).item() >= 0)


def _unconstrained(coordinates: Coordinates) -> Coordinates:
    if coordinates.constraint is not None:
        raise ValueError("With the mean fixed, this has no profile. Use method='wald'.")
    return coordinates


def _hold(coordinates: Coordinates, index: int, values: Array) -> Coordinates:
    constraint = coordinates.constraint
    if constraint is None or constraint.solved != index:
        return holding(coordinates, index, values)
    # The fixed mean was determining this parameter. Let it determine another.
    released = coordinates._replace(
        free=coordinates.free[1:], constraint=constraint._replace(solved=coordinates.free[0])
    )
    return holding(released, index, values)

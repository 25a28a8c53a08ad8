"""Wald and profile intervals for a parameter, the mean, a quantile or a survival probability."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab._engine.coordinates import Coordinates, columns
from likelab._engine.likelihood import Likelihood
from likelab._engine.maximise import holding, peaks_with_restarts
from likelab._engine.model import constrain
from likelab.arrays import Array, Numbers
from likelab.errors import FitError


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

#: The solver's coordinate that stands in for an open end.
_FAR = 30.0


class Quantity(NamedTuple):
    """A function of the parameters, and the problems that hold it at given values."""

    name: str
    value: Callable[..., Numbers]
    link: Link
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
    return _position(at, f"{p:g}-quantile", lambda *params: at.family.quantile(p, *params))


def survival_log_odds(at: Coordinates, x: float) -> Quantity:
    """log(S(x) / F(x)), which keeps its digits in both tails. Holding it holds a quantile at x."""
    family = at.family

    def log_odds(*params: Numbers) -> Numbers:
        return family.logsf(x, *params) - family.logcdf(x, *params)

    def point(odds: Array, *params: Numbers) -> Array:
        return family.inverse(special.expit(-odds), special.expit(odds), *params)

    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        spread = _repeated(coordinates, len(values))
        if family.discrete:
            return constrain(spread, lambda _, *params: log_odds(*params), values[:, None])
        return constrain(spread, point, np.full((1, 1), x), values)

    return Quantity(f"survival at {x:g}", log_odds, LOG_ODDS, hold)


def _position(at: Coordinates, name: str, value: Callable[..., Numbers]) -> Quantity:
    def hold(coordinates: Coordinates, values: Array) -> Coordinates:
        spread = _repeated(coordinates, len(values))
        return constrain(spread, lambda _, *params: value(*params), values[:, None])

    return Quantity(name, value, LOG if _is_positive(at) else IDENTITY, hold)


def _is_positive(at: Coordinates) -> bool:
    """Whether the variable is positive whatever the free parameters are."""
    family = at.family
    if family.regular or family.parameters.index("loc") in at.free:
        return family.lower_limit == 0
    return bool(family.quantile(0.0, *columns(at.origin)).item() >= 0)


def _repeated(coordinates: Coordinates, times: int) -> Coordinates:
    if coordinates.constraint is not None:
        raise ValueError("With the mean fixed, this has no profile. Use method='wald'.")
    return coordinates._replace(origin=np.repeat(coordinates.origin, times, axis=0))


def _hold(coordinates: Coordinates, index: int, values: Array) -> Coordinates:
    constraint = coordinates.constraint
    if constraint is None or constraint.solved != index:
        return holding(coordinates, index, values)
    # The fixed mean was determining this parameter. Let it determine another.
    released = coordinates._replace(
        free=coordinates.free[1:], constraint=constraint._replace(solved=coordinates.free[0])
    )
    return holding(released, index, values)


def profile_loglik(
    likelihood: Likelihood, at: Coordinates, quantity: Quantity, values: Array
) -> Array:
    """The highest log-likelihood with the quantity held at each of ``values``."""
    with np.errstate(all="ignore"):
        return peaks_with_restarts(likelihood, quantity.hold(at, values)).loglik


def standard_error(at: Coordinates, covariance: Array, value: Callable[..., Numbers]) -> float:
    """By the delta method, given the covariance of the solver's coordinates at the estimate."""
    if np.isnan(covariance).any():
        return np.nan
    variances, directions = np.linalg.eigh(covariance)
    errors = np.sqrt(np.abs(variances))
    fractions = np.minimum(1e-4, 1e-5 / errors)
    steps = (directions * errors * fractions).T[:, np.newaxis, :]
    with np.errstate(all="ignore"):
        changes = np.ravel(value(*at.params(steps)) - value(*at.params(-steps)))
    return float(np.linalg.norm(changes / (2 * fractions)))


def wald_interval(estimate: float, error: float, link: Link, level: float) -> tuple[float, float]:
    """estimate +- z * error on the scale of the link, where ``error`` is measured."""
    if np.isnan(error):
        raise FitError("This maximum has no standard errors, so it has no Wald interval.")
    margin = special.ndtri((1 + level) / 2) * error
    with np.errstate(over="ignore"):
        lower, upper = link.back(link.forward(estimate) + np.array([-margin, margin]))
    return float(lower), float(upper)


def profile_interval(
    likelihood: Likelihood, at: Coordinates, quantity: Quantity, error: float, level: float
) -> tuple[float, float]:
    """Where the drop in the profile log-likelihood reaches half a chi-square point.

    An end that the drop never reaches is the end of the quantity's range.
    """
    z, link = special.ndtri((1 + level) / 2), quantity.link
    estimate = columns(at.origin)
    top, centre = likelihood(*estimate)[0], link.forward(np.ravel(quantity.value(*estimate))[0])

    def end(side: int) -> float:
        starts = at.origin

        def excess(distance: float) -> float:
            nonlocal starts
            value = np.array([link.back(centre + side * distance)])
            found = peaks_with_restarts(
                likelihood, quantity.hold(at._replace(origin=starts), value)
            )
            best = found.loglik.argmax()
            # The signed root of the drop is nearly linear, so the search ends in a few steps.
            root = np.sqrt(2 * max(top - found.loglik[best], 0.0))
            if root < z:  # far along a ridge, the last point inside is the better start
                starts = np.vstack([at.origin, found.params[best]])
            return min(root, 1e3) - z

        return float(link.back(centre + side * _crossing(excess, z, error, link)))

    with np.errstate(all="ignore"):
        return end(-1), end(1)


def _crossing(excess: Callable[[float], float], z: float, error: float, link: Link) -> float:
    """The distance at which ``excess`` rises from -z through 0, or infinity if it never does."""
    from scipy.optimize import brentq

    reach = min(link.reach, 1e8 * error)
    far = 8 * (error if link is IDENTITY else min(error, 1.0))
    inside, outside, before = 0.0, min(1.2 * z * error, reach / 100), -z
    for _ in range(200):
        if (now := excess(outside)) >= 0:
            known = {inside: before, outside: now}
            tolerance = 1e-10 * min(error, outside)
            root = brentq(
                lambda at, known=known: known.get(at) or excess(at), inside, outside, xtol=tolerance
            )
            # A climb that failed looks like a drop. From the nearer start it may now succeed.
            outside = 1.001 * root
            if (now := excess(outside)) >= 0:
                return np.inf if root > far / 2 and _is_cliff(excess, root) else float(root)
        elif outside >= reach or (outside > far and abs(now - before) < -now / 1000):
            break
        inside, outside, before = outside, min(2 * outside, reach), now
    return np.inf


def _is_cliff(excess: Callable[[float], float], root: float) -> bool:
    """A profile that lies level and then plunges has run out of digits, not of likelihood."""
    nearer, further = excess(0.6 * root), excess(0.8 * root)
    return abs(further - nearer) < -further / 50


def image_interval(
    at: Coordinates, quantity: Quantity, ends: tuple[float, float], error: float
) -> tuple[float, float]:
    """The range of a quantity while the only free parameter runs between ``ends``.

    This is its profile interval, even if it is constant or turns back on the way.
    """
    link = quantity.link

    def along(thetas: Array) -> Array:
        values = quantity.value(*at.params(thetas.reshape(-1, 1, 1)))
        return np.broadcast_to(np.ravel(link.forward(values)), thetas.shape)

    def end(side: int) -> float:
        low, high = np.where(np.isinf(limits), np.sign(limits) * _FAR, limits)
        thetas = np.linspace(low, high, 101)
        values = side * along(thetas)
        for is_open, (last, previous) in zip(
            np.isinf(limits), (values[:2], values[:-3:-1]), strict=True
        ):
            if is_open and last - previous > 1e-6 * error + 1e-9 * abs(last):
                return float(link.back(side * np.inf))
        for _ in range(3):
            best = int(np.nanargmax(values))
            if best in (0, 100):
                break
            thetas = np.linspace(thetas[best - 1], thetas[best + 1], 101)
            values = side * along(thetas)
        return float(link.back(side * np.nanmax(values)))

    with np.errstate(all="ignore"):
        (index,) = at.free
        limits = at.theta(holding(at, index, np.array(ends)).origin)[:, index]
        return end(-1), end(1)


def count_quantile_interval(
    survival_interval: Callable[[float], tuple[float, float]], p: float, estimate: float
) -> tuple[float, float]:
    """The counts k that could be the first with S(k) <= 1 - p, given intervals for S(k)."""

    def first(end: int, low: int, high: int) -> float:
        return float(
            bisect_left(range(high), True, low, key=lambda k: survival_interval(k)[end] <= 1 - p)
        )

    centre = int(estimate)
    ceiling = centre + 1
    while survival_interval(ceiling)[1] > 1 - p:
        if ceiling > 1e6 * (centre + 1):
            return first(0, 0, centre), np.inf
        ceiling *= 2
    return first(0, 0, centre), first(1, centre, ceiling)

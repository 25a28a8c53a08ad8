"""Unconstrained, rescaled coordinates for the parameters that are free.

The solver never sees a parameter. It sees theta, which is 0 at the starting value and has no
bounds and no units. One bound is removed by a logarithm and two by a logit, and a real parameter
moves in a unit of its own. That is why changing the units of the data changes nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.data.batch import take_lines
from likelab.families.base import POSITIVE, REAL, Bounds, Family
from likelab.roots import find_root


class Link(NamedTuple):
    """A rising map from a range onto the whole line."""

    forward: Callable[[Numbers], Numbers]
    back: Callable[[Numbers], Numbers]
    #: Beyond this distance from the estimate, an interval is taken to have no end.
    reach: float


IDENTITY = Link(np.positive, np.positive, np.inf)
LOG = Link(np.log, np.exp, 200.0)


@lru_cache(64)
def link_between(low: float, high: float) -> Link:
    """The logarithm of the distance to one bound, or the logit between two."""
    if (low, high) in (REAL, POSITIVE):
        return LOG if low == 0 else IDENTITY
    if high == math.inf:
        return Link(lambda x: np.log(x - low), lambda y: low + np.exp(y), LOG.reach)
    if low == -math.inf:
        return Link(lambda x: -np.log(high - x), lambda y: high - np.exp(-y), LOG.reach)
    return Link(
        lambda x: np.log(x - low) - np.log(high - x),
        lambda y: low * special.expit(-y) + high * special.expit(y),
        LOG.reach,
    )


class Box(NamedTuple):
    """Parameters of which only the names and the bounds are known."""

    parameters: tuple[str, ...]
    bounds: tuple[Bounds, ...]
    #: A real parameter is start + unit * theta. That of a family is start + unit * sinh(theta),
    #: so that a scan of theta covers many orders of magnitude.
    units: tuple[float, ...]

    def unit(self, name: str, *params: Numbers) -> float:
        return self.units[self.parameters.index(name)]


class Constraint(NamedTuple):
    """A family's mean or quantile, held at ``target`` by solving for the parameter ``solved``."""

    #: Takes the target's companion (a probability, say) and then the parameters.
    statistic: Callable[..., Numbers]
    target: Array
    companion: Array
    solved: int
    is_quantile: bool

    def take(self, samples: Array | slice) -> Constraint:
        return self._replace(
            target=take_lines(self.target, samples), companion=take_lines(self.companion, samples)
        )


class Coordinates(NamedTuple):
    """The map from theta, of shape (..., samples, free), to the parameters."""

    space: Family | Box
    #: Of shape (samples, parameters): starting values, and the values of fixed parameters.
    origin: Array
    free: tuple[int, ...]
    constraint: Constraint | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """Those of the free parameters."""
        return tuple([self.space.parameters[index] for index in self.free])

    def take(self, samples: Array | slice) -> Coordinates:
        constraint = self.constraint and self.constraint.take(samples)
        return Coordinates(self.space, self.origin[samples], self.free, constraint)

    def about(self, origin: Array) -> Coordinates:
        return Coordinates(self.space, origin, self.free, self.constraint)

    def without(self, *indices: int) -> Coordinates:
        """With these parameters held where they are."""
        return self._replace(free=tuple(i for i in self.free if i not in indices))

    def is_real(self, index: int) -> bool:
        return self.space.bounds[index] == REAL

    def unit(self, index: int) -> Numbers:
        if isinstance(self.space, Box):
            return self.space.units[index]
        return self.space.unit(self.space.parameters[index], *columns(self.origin))

    def moved(self, index: int, theta: Numbers) -> Array:
        """One parameter at the coordinate ``theta``."""
        origin, bounds = self.origin[:, index : index + 1], self.space.bounds[index]
        if bounds == POSITIVE:
            return origin * np.exp(theta)
        if bounds == REAL:
            steps = theta if isinstance(self.space, Box) else np.sinh(theta)
            return origin + self.unit(index) * steps
        link = link_between(*bounds)
        return link.back(link.forward(origin) + theta)

    def params(self, theta: Array) -> list[Array]:
        """Every parameter, each of shape (..., samples, 1)."""
        if isinstance(self.space, Box):
            return columns(self.points(theta))
        params = columns(self.origin)
        for position, index in enumerate(self.free):
            params[index] = self.moved(index, theta[..., position : position + 1])
        if self.constraint is not None:
            params[self.constraint.solved] = self._solve(self.constraint, params)
        return params

    def points(self, theta: Array) -> Array:
        """The same as one array, of shape (..., samples, parameters)."""
        if not isinstance(self.space, Box):
            return side_by_side(self.params(theta))
        units, bounded = _moves(self.space, self.free)
        points = self.origin + theta.dot(units)
        for position, index in bounded:
            points[..., index : index + 1] = self.moved(index, theta[..., position : position + 1])
        return points

    def theta(self, params: Array) -> Array:
        """The coordinate of every parameter, free or not, at ``params``."""

        def coordinate(index: int, value: Array, origin: Array) -> Array:
            if not self.is_real(index):
                forward = link_between(*self.space.bounds[index]).forward
                return forward(value) - forward(origin)
            steps = (value - origin) / self.unit(index)
            return steps if isinstance(self.space, Box) else np.arcsinh(steps)

        pairs = zip(columns(params), columns(self.origin), strict=True)
        return np.column_stack([coordinate(index, *pair) for index, pair in enumerate(pairs)])

    def slopes(self, theta: Array | None = None) -> Array:
        """d(parameter) / d(theta) for the free parameters, by default at the origin."""
        slopes = np.empty((len(self.origin), len(self.free)) if theta is None else theta.shape)
        for position, index in enumerate(self.free):
            column, (low, high) = np.s_[:, position : position + 1], self.space.bounds[index]
            if (low, high) == REAL:
                is_straight = theta is None or isinstance(self.space, Box)
                slopes[column] = self.unit(index) * (1 if is_straight else np.cosh(theta[column]))  # type: ignore[index]
                continue
            x = self.origin[:, index, None] if theta is None else self.moved(index, theta[column])
            if high - low < math.inf:
                slopes[column] = (x - low) * (high - x) / (high - low)
            else:
                slopes[column] = x - low if high == math.inf else high - x
        return slopes

    def bends(self) -> Array:
        """The second derivative of each free parameter over its first, at the origin."""
        low, high = np.array(self.space.bounds)[list(self.free)].T
        x = self.origin[:, self.free]
        with np.errstate(all="ignore"):
            return np.nan_to_num(self.slopes() * (1 / (x - low) - 1 / (high - x)))

    def _solve(self, constraint: Constraint, params: Sequence[Array]) -> Array:
        """The value of the solved parameter at which the statistic meets its target."""
        index, target = constraint.solved, constraint.target

        def statistic(*params: Numbers) -> Array:
            return constraint.statistic(constraint.companion, *params)

        def excess(theta: Numbers) -> Array:
            value = self.moved(index, theta)
            return statistic(*params[:index], value, *params[index + 1 :]) - target

        assert isinstance(self.space, Family)
        value = self.space.solve_position(index, statistic, target, params)
        return self.moved(index, _nearest_root(excess)) if value is None else value


@lru_cache(64)
def _moves(box: Box, free: tuple[int, ...]) -> tuple[Array, list[tuple[int, int]]]:
    """One matrix that moves all the real parameters, and the places of the others."""
    is_real = np.array([bounds == REAL for bounds in box.bounds])
    bounded = [(position, index) for position, index in enumerate(free) if not is_real[index]]
    return np.diag(np.where(is_real, box.units, 0))[list(free)], bounded


def columns(matrix: Array) -> list[Array]:
    """The columns of a matrix, each of shape (samples, 1)."""
    return [matrix[..., index : index + 1] for index in range(matrix.shape[-1])]


def side_by_side(params: Sequence[Numbers]) -> Array:
    """The reverse of `columns`, for columns that broadcast against each other."""
    shapes = {np.shape(column) for column in params}
    if len(shapes) == 1:
        return np.concatenate(params, axis=-1)
    points = np.empty((*np.broadcast_shapes(*shapes)[:-1], len(params)))
    for index, column in enumerate(params):
        points[..., index : index + 1] = column
    return points


def _nearest_root(excess: Callable[[Numbers], Array]) -> Array:
    """The root of a monotone function, element by element; NaN where there is none."""
    side = np.sign(excess(0.0))
    ways = np.reshape([1.0, -1.0], (2, *[1] * side.ndim))

    def both_ways(reach: Numbers) -> Array:
        return np.fmax(-side * excess(ways * reach), -np.inf)

    reach = find_root(lambda r: both_ways(r).max(axis=0), 0, 0.5, limit=512, tolerance=1e-16)
    reach = np.where(reach < np.inf, reach, np.nan)
    up, down = both_ways(reach)
    return np.where(up >= down, reach, -reach)

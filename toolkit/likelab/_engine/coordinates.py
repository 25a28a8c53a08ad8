"""Unconstrained, rescaled coordinates for the parameters that are free.

The solver never sees a parameter. It sees theta, which is 0 at the starting value and has no
bounds and no units. One bound is removed by a logarithm and two by a logit, and a real parameter
moves in a unit of its own. That is why changing the units of the data changes nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.data.batch import take_lines
from likelab.families.base import POSITIVE, REAL, Bounds, Family
from likelab.roots import find_root


class Link(NamedTuple):
    """A rising map y = forward(x) from a range onto the whole line."""

    forward: Callable[[Numbers], Numbers]
    back: Callable[[Numbers], Numbers]
    #: dx / dy, as a function of x.
    slope: Callable[[Numbers], Numbers]
    #: Beyond this distance from the estimate, an interval is taken to have no end.
    reach: float = 200.0


IDENTITY = Link(np.positive, np.positive, np.ones_like, np.inf)
LOG = Link(np.log, np.exp, np.positive)


@lru_cache(64)
def link_between(low: float, high: float) -> Link:
    """The logarithm of the distance to one bound, or the logit between two."""
    if (low, high) in (REAL, POSITIVE):
        return LOG if low == 0 else IDENTITY
    if high == math.inf:
        return Link(lambda x: np.log(x - low), lambda y: low + np.exp(y), lambda x: x - low)
    if low == -math.inf:
        return Link(lambda x: -np.log(high - x), lambda y: high - np.exp(-y), lambda x: high - x)
    return Link(
        lambda x: np.log(x - low) - np.log(high - x),
        lambda y: low * special.expit(-y) + high * special.expit(y),
        lambda x: (x - low) * (high - x) / (high - low),
    )


def arcsinh_link(centre: Numbers, unit: Numbers) -> Link:
    """Linear near the centre and logarithmic far off, so it covers many orders of magnitude."""
    return Link(
        lambda x: np.arcsinh((x - centre) / unit),
        lambda y: centre + unit * np.sinh(y),
        lambda x: np.hypot(x - centre, unit),
        reach=25.0,
    )


class Box(NamedTuple):
    """Parameters of which only the names and the bounds are known."""

    parameters: tuple[str, ...]
    bounds: tuple[Bounds, ...]
    #: A real parameter is start + unit * theta.
    units: tuple[float, ...]


class Constraint(NamedTuple):
    """``statistic(*tails, *params)`` is held at ``target``, by solving for one parameter."""

    statistic: Callable[..., Numbers]
    target: Array
    solved: int
    #: For a quantile, the probabilities below and above it.
    tails: tuple[Array, ...]

    def take(self, samples: Array | slice) -> Constraint:
        target, *tails = (take_lines(array, samples) for array in (self.target, *self.tails))
        return Constraint(self.statistic, target, self.solved, tuple(tails))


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

    @property
    def is_real(self) -> Array:
        """Which of the free parameters have no bounds."""
        return np.array([self.space.bounds[index] == REAL for index in self.free], dtype=bool)

    def take(self, samples: Array | slice) -> Coordinates:
        constraint = self.constraint and self.constraint.take(samples)
        return Coordinates(self.space, self.origin[samples], self.free, constraint)

    def about(self, origin: Array) -> Coordinates:
        return Coordinates(self.space, origin, self.free, self.constraint)

    def without(self, *indices: int) -> Coordinates:
        """With these parameters held where they are."""
        return self._replace(free=tuple(i for i in self.free if i not in indices))

    def holding(self, index: int, values: Numbers) -> Coordinates:
        """One problem for each of ``values``, with parameter ``index`` held there."""
        origin = np.empty((np.size(values), self.origin.shape[1]))
        origin[:] = self.origin
        origin[:, index] = values
        return self.about(origin).without(index)

    def constrained(
        self, statistic: Callable[..., Numbers], target: Numbers, *tails: Numbers
    ) -> Coordinates:
        """Give up one free parameter in order to hold a family's mean or quantile at ``target``."""
        assert isinstance(self.space, Family)
        names, preferred = self.space.parameters, (self.space.size_parameter, "scale")
        solved = next((i for x in preferred for i in self.free if names[i] == x), self.free[-1])
        target, *rest = (np.reshape(array, (-1, 1)) for array in (target, *tails))
        constraint = Constraint(statistic, target, solved, tuple(rest))
        return self._replace(constraint=constraint).without(solved)

    def link(self, index: int) -> Link:
        """One parameter's theta is forward(parameter) - forward(origin)."""
        if (bounds := self.space.bounds[index]) != REAL:
            return link_between(*bounds)
        if isinstance(self.space, Family):
            name, at = self.space.parameters[index], columns(self.origin)
            return arcsinh_link(self.space.centre(name, *at), self.space.unit(name, *at))
        start, unit = self.origin[:, index : index + 1], self.space.units[index]
        return Link(lambda x: (x - start) / unit, lambda y: start + unit * y, lambda _: unit)

    def moved(self, index: int, theta: Numbers) -> Array:
        """One parameter at the coordinate ``theta``."""
        origin, link = self.origin[:, index : index + 1], self.link(index)
        return origin * np.exp(theta) if link is LOG else link.back(link.forward(origin) + theta)

    def params(self, theta: Array) -> list[Array]:
        """Every parameter, each of shape (..., samples, 1)."""
        if isinstance(self.space, Box):
            return columns(self.points(theta))
        params = columns(self.origin)
        for position, index in enumerate(self.free):
            params[index] = self.moved(index, theta[..., position : position + 1])
        if self.constraint is not None:
            params[self.constraint.solved] = self._solve(self.space, self.constraint, params)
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
        links = map(self.link, range(params.shape[-1]))
        each = zip(links, columns(params), columns(self.origin), strict=True)
        return np.column_stack([link.forward(x) - link.forward(start) for link, x, start in each])

    def slopes(self, theta: Array | None = None) -> Array:
        """d(parameter) / d(theta) for the free parameters, by default at the origin."""
        points = self.origin if theta is None else self.points(theta)
        slopes = points.take(np.array(self.free, dtype=int), axis=1)
        for position, index in enumerate(self.free):
            if (link := self.link(index)) is not LOG:
                slopes[:, position, None] = link.slope(points[:, index, None])
        return slopes

    def _solve(self, family: Family, held: Constraint, params: Sequence[Array]) -> Array:
        """The value of the solved parameter at which the statistic meets its target."""
        index, statistic = held.solved, partial(held.statistic, *held.tails)

        def excess(theta: Numbers) -> Array:
            value = self.moved(index, theta)
            return statistic(*params[:index], value, *params[index + 1 :]) - held.target

        value = family.solve_position(index, statistic, held.target, params)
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

"""Unconstrained, rescaled coordinates for the parameters that are free.

The solver never sees a parameter. It sees theta, which is 0 at the starting value and has no
bounds and no units: a positive parameter is start * exp(theta), and a real one is
start + unit * sinh(theta). That is why changing the units of the data changes nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from likelab._engine.roots import find_root
from likelab.arrays import Array, Numbers
from likelab.data.batch import take_lines
from likelab.families.base import Family


class Constraint(NamedTuple):
    """A mean or quantile held at ``target`` by solving for the parameter ``solved``."""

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

    family: Family
    #: Of shape (samples, parameters): starting values, and the values of fixed parameters.
    origin: Array
    free: tuple[int, ...]
    constraint: Constraint | None = None

    def take(self, samples: Array | slice) -> Coordinates:
        constraint = self.constraint and self.constraint.take(samples)
        return Coordinates(self.family, self.origin[samples], self.free, constraint)

    def is_real(self, index: int) -> bool:
        return self.family.parameters[index] in self.family.real

    def unit(self, index: int) -> Numbers:
        return self.family.unit(self.family.parameters[index], *columns(self.origin))

    def moved(self, index: int, theta: Numbers) -> Array:
        """One parameter at the coordinate ``theta``."""
        origin = self.origin[:, index : index + 1]
        if self.is_real(index):
            return origin + self.unit(index) * np.sinh(theta)
        return origin * np.exp(theta)

    def params(self, theta: Array) -> list[Array]:
        """Every parameter, each of shape (..., samples, 1)."""
        params = columns(self.origin)
        for position, index in enumerate(self.free):
            params[index] = self.moved(index, theta[..., position : position + 1])
        if self.constraint is not None:
            params[self.constraint.solved] = self._solve(self.constraint, params)
        return params

    def theta(self, params: Array) -> Array:
        """The coordinate of every parameter, free or not, at ``params``."""
        return np.column_stack(
            [
                np.arcsinh((value - origin) / self.unit(index))
                if self.is_real(index)
                else np.log(value) - np.log(origin)
                for index, (value, origin) in enumerate(
                    zip(columns(params), columns(self.origin), strict=True)
                )
            ]
        )

    def slopes(self, theta: Array | None = None) -> Array:
        """d(parameter) / d(theta) for the free parameters, by default at the origin."""
        slopes = self.origin.take(self.free, axis=1) if self.free else self.origin[:, :0]
        if theta is not None:
            slopes = slopes * np.ones(theta.shape)
        for position, index in enumerate(self.free):
            column, is_real = np.s_[:, position : position + 1], self.is_real(index)
            if is_real:
                slopes[column] = self.unit(index)
            if theta is not None:
                slopes[column] *= (np.cosh if is_real else np.exp)(theta[column])
        return slopes

    def _solve(self, constraint: Constraint, params: Sequence[Array]) -> Array:
        """The value of the solved parameter at which the statistic meets its target."""
        index, target = constraint.solved, constraint.target

        def statistic(value: Numbers) -> Array:
            return constraint.statistic(
                constraint.companion, *params[:index], value, *params[index + 1 :]
            )

        family, name = self.family, self.family.parameters[index]
        if name in ("mu", "loc", "location"):
            at_zero = statistic(0.0)
            return np.log(target / at_zero) if family.lower_limit == 0 else target - at_zero
        if name == "scale" == family.size_parameter:
            return target / statistic(1.0)
        if name == "scale":  # beside a location that is held
            at, standard = family.parameters.index(family.size_parameter), list[Numbers](params)
            standard[at], standard[index] = 0.0, 1.0
            return (target - params[at]) / constraint.statistic(constraint.companion, *standard)
        return self.moved(
            index, _nearest_root(lambda theta: statistic(self.moved(index, theta)) - target)
        )


def columns(matrix: Array) -> list[Array]:
    """The columns of a matrix, each of shape (samples, 1)."""
    return [matrix[:, index : index + 1] for index in range(matrix.shape[1])]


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

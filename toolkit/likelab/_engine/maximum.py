"""A peak of a likelihood, and what its curvature says about functions of the parameters."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.surface import inverse
from likelab.arrays import Array, Numbers


@dataclass
class Maximum:
    """A peak, and the way there."""

    #: Their origin is the estimate. They hold any parameter whose estimate is on a bound.
    coordinates: Coordinates
    loglik: float
    #: In those coordinates. NaN at an irregular maximum.
    information: Array
    #: The parameters at each iterate.
    path: Array
    #: If an estimate is on a bound: a stand-in just inside, where every parameter can move.
    inside: Maximum | None = None

    @classmethod
    def reached(
        cls, start: Coordinates, thetas: Array, loglik: float, information: Array
    ) -> Maximum:
        """The end of one climb, given in the coordinates of its start."""
        path = start.about(start.origin.repeat(len(thetas), axis=0)).points(thetas)
        centred = start.about(path[-1:])
        if start.is_real.any():
            stretch = (centred.slopes() / start.slopes(thetas[-1:]))[0]
            information = information * stretch * stretch[:, np.newaxis]
        return cls(centred, float(loglik), information, path)

    @property
    def estimate(self) -> list[float]:
        """Every parameter at the peak."""
        return self.path[-1].tolist()

    @property
    def interior(self) -> Maximum:
        """The peak or its stand-in, in whose coordinates every estimated parameter is free."""
        return self.inside or self

    @property
    def is_irregular(self) -> bool:
        """Whether the peak is a corner or an edge, with no information."""
        return bool(self.information.size and self.information[0, 0] != self.information[0, 0])

    @cached_property
    def covariance(self) -> Array:
        """The covariance of theta."""
        return self.information if self.is_irregular else inverse(self.information)

    @cached_property
    def axes(self) -> Array:
        """Columns that are uncorrelated moves of theta, each one standard error long."""
        if self.is_irregular or not self.information.size:
            return self.information
        errors = np.sqrt(np.abs(self.covariance.diagonal()))[:, np.newaxis]
        variances, directions = np.linalg.eigh(self.covariance / errors / errors.T)
        return errors * directions * np.sqrt(np.abs(variances))

    def gradient(self, value: Callable[..., Numbers]) -> Array:
        """How much a function of the parameters rises along each of the `axes`.

        The delta method's standard error is the length of this vector. The first axis of the result
        runs over the `axes`, and the second over the numbers that the function returns.
        """
        if self.is_irregular or not self.information.size:
            width = np.shape(value(*self.coordinates.params(np.zeros((1, len(self.axes))))))[-1]
            return np.full((len(self.axes), width), np.nan)
        fractions = np.minimum(1e-4, 1e-5 / np.abs(self.axes).max(axis=0))[:, np.newaxis]
        steps, near = (self.axes.T * fractions)[:, np.newaxis], self.coordinates.params
        with np.errstate(all="ignore"):
            changes = value(*near(steps)) - value(*near(-steps))
        changes = np.broadcast_to(changes, (len(steps), 1, np.shape(changes)[-1]))
        return changes[:, 0] / (2 * fractions)

"""The score of each single observation, by central differences."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.model import Model
from likelab.arrays import Array

_STEP = 1e-5


def scores(
    model: Any, logs: Callable[..., Array], fixed: Mapping[str, float] | None = None
) -> Array:
    """The gradient of ``logs(*params)`` at the parameters of a Fit or a Distribution.

    The first axis runs over the parameters that ``fixed`` leaves free.
    """
    coordinates = Model.of(model.family, fixed).coordinates(np.array([model.arguments]))

    def at(*columns: Array) -> Array:
        return logs(*(column.item() for column in columns))

    by_theta = zip(coordinate_scores(coordinates, at), coordinates.slopes()[0], strict=True)
    return np.array([score / slope for score, slope in by_theta])


@np.errstate(all="ignore")
def coordinate_scores(
    coordinates: Coordinates, logs: Callable[..., Array], step: float = _STEP
) -> list[Array]:
    """The slope of ``logs(*params)`` along each free coordinate, for many models at once."""
    return [
        (logs(*coordinates.params(move)) - logs(*coordinates.params(-move))) / (2 * step)
        for move in step * np.eye(len(coordinates.free))[:, np.newaxis]
    ]

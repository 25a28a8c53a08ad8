"""The score of each single observation, by central differences."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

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
    steps = _STEP * np.eye(len(coordinates.free))[:, np.newaxis]
    slopes = coordinates.slopes()[0]

    def at(theta: Array) -> Array:
        return logs(*(column.item() for column in coordinates.params(theta)))

    with np.errstate(all="ignore"):
        rises = [at(step) - at(-step) for step in steps]
    return np.array([rise / (2 * _STEP * slope) for rise, slope in zip(rises, slopes, strict=True)])

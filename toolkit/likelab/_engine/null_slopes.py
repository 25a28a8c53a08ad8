"""The score and the observed information at a null fit, in the parameters themselves."""

from collections.abc import Sequence

import numpy as np

from likelab._engine.coordinates import Box, Coordinates
from likelab._engine.likelihood import Likelihood
from likelab._engine.local_maximum import OwnSurface
from likelab._engine.maximise import holding
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.families.base import REAL


def slopes_at_null(
    likelihood: Likelihood, null: Coordinates, tested: Sequence[str]
) -> tuple[Array, Array, Array]:
    """With the tested values set free. Also the way into the range, if one is on a bound."""
    names, solved = null.space.parameters, null.constraint.solved if null.constraint else None
    free = tuple(sorted({*null.free, *(names.index(x) if x in names else solved for x in tested)}))  # type: ignore[type-var]
    at = Coordinates(Box(names, (REAL,) * len(names), (1.0,) * len(names)), null.origin, free)  # type: ignore[arg-type]
    lows, highs = np.array(null.space.bounds)[list(at.free)].T
    inward = (null.origin[0, at.free] == lows) * 1.0 - (null.origin[0, at.free] == highs)
    if not inward.any():
        return *_slopes(likelihood, at), inward
    if np.count_nonzero(inward) > 1:
        raise FitError("With several tested values on bounds, the statistic's law is unknown.")
    # Differences need room on both sides, so take them inside and extrapolate to the bound.
    index, moves = at.free[np.abs(inward).argmax()], inward.sum() * 2.0 ** np.arange(-60, 30)
    bound = at.origin[0, index]
    heights = likelihood.at(holding(at, index, np.r_[bound, bound + moves]).origin)
    step = moves[np.argmax(~(np.abs(heights[1:] - heights[0]) < 0.01))]
    inside = holding(at, index, bound + step * np.arange(1, 4)).origin
    parts = zip(
        *(_slopes(likelihood, at.about(point[np.newaxis])) for point in inside), strict=True
    )
    score, information = (3 * near - 3 * middle + far for near, middle, far in parts)
    return score, information, inward


def _slopes(likelihood: Likelihood, at: Coordinates) -> tuple[Array, Array]:
    surface = OwnSurface(likelihood, at)
    _, score, information = surface.settled(surface.start)
    slopes = surface.coordinates.slopes()[0]
    return score / slopes, information / slopes / slopes[:, np.newaxis]

"""Scores by differences: of single observations, of values that were not seen, at a null fit."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.coordinates import Box, Coordinates
from likelab._engine.likelihood import Likelihood, half_open_bounds
from likelab._engine.local_maximum import OwnSurface
from likelab._engine.model import Model
from likelab._engine.quadrature import quadrature
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import FitError
from likelab.families.base import REAL, Family

_STEP, _ROWS_AT_ONCE = 1e-5, 500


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


def hidden_intervals(sample: Sample, family: Family) -> Iterator[tuple[Array, Array, Array]]:
    """The bounds and counts of the distinct rows that are not exact, some hundreds at a time."""
    lower, upper, _, _ = half_open_bounds(Batch.from_sample(sample), family)
    hidden = ~sample.exact & (sample.counts > 0)
    bounds, row = np.unique(np.vstack([lower, upper]).T[hidden], axis=0, return_inverse=True)
    counts = np.bincount(row.ravel(), sample.counts[hidden])
    for first in range(0, len(bounds), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        yield bounds[rows, :1], bounds[rows, 1:], counts[rows]


def score_between(
    model: Any, fixed: Mapping[str, float], lower: Numbers, upper: Numbers
) -> tuple[Array, Callable[[Array], Array]]:
    """The score at points spread over (lower, upper], and the expectation over those points."""
    rule = quadrature(model.family, *model.arguments, lower=lower, upper=upper)

    def expectation(values: Array) -> Array:
        if not np.isfinite(mean := rule.mean(values)).all():
            raise FitError(
                f"The score of the {model.family} family has no finite variance here. Does an end "
                "of its support move with a parameter? Then fit it with that parameter fixed."
            )
        return mean

    return scores(model, partial(model.family.logpdf, rule.points), fixed), expectation


def slopes_at_null(
    likelihood: Likelihood, null: Coordinates, tested: Sequence[str]
) -> tuple[Array, Array, Array]:
    """The score and the information in the parameters, with the tested ones set free.

    The third result points into the range, if a tested value is on a bound.
    """
    names, solved = null.space.parameters, [null.constraint.solved] if null.constraint else []
    free = tuple(sorted({*null.free, *solved, *(names.index(x) for x in tested if x in names)}))
    at = Coordinates(Box(names, (REAL,) * len(names), (1.0,) * len(names)), null.origin, free)
    lows, highs = np.array(null.space.bounds)[list(at.free)].T
    inward = np.select([null.origin[0, at.free] == end for end in (lows, highs)], [1.0, -1.0])
    if not inward.any():
        return *_slopes(likelihood, at), inward
    if np.count_nonzero(inward) > 1:
        raise FitError("With several tested values on bounds, the statistic's law is unknown.")
    # Differences need room on both sides, so take them inside and extrapolate to the bound.
    index, moves = at.free[np.abs(inward).argmax()], inward.sum() * 2.0 ** np.arange(-60, 30)
    bound = at.origin[0, index]
    heights = likelihood.at(at.holding(index, np.r_[bound, bound + moves]).origin)
    step = moves[np.argmax(~(np.abs(heights[1:] - heights[0]) < 0.01))]
    inside = [at.about(at.holding(index, bound + k * step).origin) for k in (1, 2, 3)]
    parts = zip(*(_slopes(likelihood, point) for point in inside), strict=True)
    score, information = (3 * near - 3 * middle + far for near, middle, far in parts)
    return score, information, inward


def _slopes(likelihood: Likelihood, at: Coordinates) -> tuple[Array, Array]:
    surface = OwnSurface(likelihood, at)
    _, score, information = surface.settled(surface.start)
    slopes = surface.coordinates.slopes()[0]
    return score / slopes, information / slopes / slopes[:, np.newaxis]

"""Averages of the score over values that were not seen, for the missing information."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.likelihood import half_open_bounds
from likelab._engine.quadrature import quadrature
from likelab._engine.scores import scores
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import FitError
from likelab.families import Family

_ROWS_AT_ONCE = 500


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

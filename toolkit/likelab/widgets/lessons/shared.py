"""What the explorers of several lessons need."""

from __future__ import annotations

from typing import Any

import numpy as np

from likelab.arrays import Array
from likelab.data.sample import as_sample
from likelab.errors import DataError


def complete_lifetimes(data: Any) -> Array:
    """The values of a sample that is neither censored nor truncated."""
    sample = as_sample(data)
    if sample.is_truncated or not sample.exact.all():
        raise DataError("This widget shows the formulas for exact values with no truncation.")
    return sample.values


def round_step(size: float) -> float:
    """The nearest of 1, 2, 5, 10, 20 and so on, in any decade, so that slider values are round."""
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(size))
    return float(steps[np.abs(np.log(steps / size)).argmin()])

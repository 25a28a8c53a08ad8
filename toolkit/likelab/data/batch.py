"""Many samples of the same size in one set of arrays, for bootstraps and simulations."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.columns import paired
from likelab.data.sample import Sample
from likelab.errors import DataError

__all__ = ["Batch"]


class Batch(NamedTuple):
    """The columns of a `Sample` as arrays of shape (samples, rows), or (1, rows) where shared.

    A batch is made by programs, so its rows are not checked as those of a Sample are.

    Examples
    --------
    >>> import likelab as ll
    >>> batch = ll.Batch.of([[1, 2, 4], [3, 5, 5]], censored=[[0, 0, 0], [0, 1, 1]])
    >>> batch.size, batch.upper[1]
    (2, array([ 3., inf, inf]))
    """

    #: The exact value, or the lower bound.
    lower: Array
    #: Equal to ``lower`` for an exact value, and infinite for a right-censored one.
    upper: Array
    #: How many units share each row.
    counts: Array
    #: The lower limit of each row's window, or minus infinity.
    left_truncation: Array
    #: The upper limit of each row's window, or infinity.
    right_truncation: Array
    #: True where a count must exceed ``lower`` and cannot equal it.
    excludes_lower: Array

    @classmethod
    def of(
        cls,
        values: Any,
        censored: Any = None,
        counts: Any = 1.0,
        left_truncation: Any = -np.inf,
        right_truncation: Any = np.inf,
    ) -> Batch:
        """Exact and right-censored values, one sample to each line of ``values``."""
        _, values, censored, *others = paired(
            values, censored, counts, left_truncation, right_truncation
        )
        lower = unmasked(values)
        upper = lower if censored is None else np.where(unmasked(censored), np.inf, lower)
        return cls.intervals(lower, upper, *others)

    @classmethod
    def intervals(
        cls,
        lower: Any,
        upper: Any,
        counts: Any = 1.0,
        left_truncation: Any = -np.inf,
        right_truncation: Any = np.inf,
        excludes_lower: Any = False,
    ) -> Batch:
        """Rows given by their bounds. All arguments broadcast against each other."""
        _, *given = paired(lower, upper, counts, left_truncation, right_truncation)
        columns = [np.atleast_2d(unmasked(column)) for column in given]
        columns.append(np.atleast_2d(np.asarray(excludes_lower, dtype=bool)))
        _, rows = np.broadcast_shapes(*(column.shape for column in columns))
        return cls(*(np.broadcast_to(column, (len(column), rows)) for column in columns))

    @classmethod
    def from_sample(cls, sample: Sample) -> Batch:
        """A batch of one."""
        return cls._make([vars(sample)[name][np.newaxis] for name in cls._fields])

    @property
    def size(self) -> int:
        """The number of samples."""
        return max(map(len, self))

    @property
    def is_truncated(self) -> bool:
        """Whether any row has a truncation point."""
        left, right = np.isfinite(self.left_truncation), np.isfinite(self.right_truncation)
        return bool(np.count_nonzero(left) or np.count_nonzero(right))

    def take(self, samples: Array | slice) -> Batch:
        """Some of the samples."""
        return Batch(*(take_lines(column, samples) for column in self))


def unmasked(column: Any) -> Array:
    """An array of floats. NumPy itself would use the values under a mask."""
    if np.ma.is_masked(column):
        raise DataError(
            "Some values are masked, and a batch has no missing values.",
            "Fill them with any possible value and give those rows a count of 0, in Batch.of.",
        )
    return np.asarray(column, dtype=float)


def take_lines(array: Array, lines: Array | slice) -> Array:
    """Select along the first axis, unless that axis has length 1 and so is shared by all."""
    return array if len(array) == 1 else array[lines]

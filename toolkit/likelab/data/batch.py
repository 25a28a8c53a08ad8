"""Many samples of the same size in one set of arrays, for bootstraps and simulations."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.sample import Sample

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
        lower = np.asarray(values, dtype=float)
        upper = lower if censored is None else np.where(censored, np.inf, lower)
        return cls.intervals(lower, upper, counts, left_truncation, right_truncation)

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
        given = (lower, upper, counts, left_truncation, right_truncation)
        columns = [np.atleast_2d(np.asarray(column, dtype=float)) for column in given]
        columns.append(np.atleast_2d(np.asarray(excludes_lower, dtype=bool)))
        _, rows = np.broadcast_shapes(*(column.shape for column in columns))
        return cls(*(np.broadcast_to(column, (len(column), rows)) for column in columns))

    @classmethod
    def from_sample(cls, sample: Sample) -> Batch:
        """A batch of one."""
        return cls(*[getattr(sample, name)[np.newaxis] for name in cls._fields])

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


def take_lines(array: Array, lines: Array | slice) -> Array:
    """Select along the first axis, unless that axis has length 1 and so is shared by all."""
    return array if len(array) == 1 else array[lines]

"""The grid to which a sample's values were rounded."""

from __future__ import annotations

import numbers
from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.data.sample import Sample

# How far from a grid point, in steps, a value may lie.
_SLACK = 1e-5
# With fewer distinct values than this, even spacing may be chance, so the grid must hold 0 too.
_ENOUGH_VALUES = 5


class Grid(NamedTuple):
    """The points origin + k * step, for whole k."""

    origin: float
    step: float

    def round(self, x: Array, left: Numbers, right: Numbers, closed: tuple[bool, bool]) -> Array:
        """The nearest points between ``left`` and ``right``, which ``closed`` may allow too."""
        first = np.ceil((left - self.origin) / self.step + (-_SLACK if closed[0] else _SLACK))
        last = np.floor((right - self.origin) / self.step + (_SLACK if closed[1] else -_SLACK))
        steps = np.clip(np.rint((x - self.origin) / self.step), first, last)
        rounded = np.clip(self.origin + self.step * steps, left, right)
        return np.where(first <= last, rounded, x)


def tied_units(sample: Sample) -> int:
    """How many exact values repeat an earlier one."""
    exact = sample.exact & (sample.counts > 0)
    return int(sample.counts[exact].sum()) - len(np.unique(sample.lower[exact]))


def check_resolution(given: Any) -> None:
    """Refuse anything but None or a step."""
    if given is not None and not (isinstance(given, numbers.Real) and 0 <= float(given) < np.inf):
        raise ValueError(f"resolution is the step of rounding, or 0 for none. Got {given!r}.")


def grid_of(sample: Sample, resolution: float | None) -> Grid | None:
    """The grid of the given step or, for None, the coarsest grid that explains the ties."""
    check_resolution(resolution)
    values = np.unique(sample.lower[sample.exact & (sample.counts > 0)])
    if resolution == 0 or len(values) == 0 or (resolution is None and not tied_units(sample)):
        return None
    if resolution is not None:
        return Grid(values[0], resolution)
    points = np.union1d(values, [0.0]) if len(values) < _ENOUGH_VALUES else values
    offsets = points[1:] - points[0]
    for parts in range(1, 101) if len(offsets) else ():
        # The whole range gives the step more accurately than one gap does.
        step = offsets[-1] / np.rint(offsets[-1] / (np.diff(points).min() / parts))
        if offsets[-1] / step < 1e9 and _are_whole(offsets / step):
            return Grid(values[0], step)
    return None


def _are_whole(x: Array) -> bool:
    return bool(np.abs(x - np.rint(x)).max() < _SLACK)

"""When the units of a resample are inspected, if the sample's intervals overlap."""

import numpy as np

from likelab._engine.resampling.censoring import RandomCensoring
from likelab.arrays import Array


class Visits:
    """Each unit is inspected at even gaps, from a first visit to a last.

    The sample shows only the visits on either side of each value. Those are kept, and the rest
    imputed. A unit's gap is the width of its interval, which is 0 for an exact value; if its
    interval is open, it borrows another unit's. The last visit is a censoring time, drawn as
    under random censoring, and the first is the same with time reversed. If every interval is
    open, as in current status data, each unit has its one visit and no other.
    """

    def __init__(self, lower: Array, upper: Array, floor: Array, ceiling: Array) -> None:
        lower, self.floor, self.ceiling = np.maximum(lower, floor), floor, ceiling
        late = (upper >= ceiling) & (lower < upper)
        early = (lower <= floor) & (lower < upper) & ~late
        self.anchor = np.where(early, upper, lower)
        self.is_open, self.gaps = early | late, upper - lower
        self.first = self.last = None
        if early.any():
            self.first = RandomCensoring(-self.anchor, early, np.full(len(early), -np.inf), np.inf)
        if late.any():
            entries = np.broadcast_to(floor, late.shape)
            self.last = RandomCensoring(np.where(late, lower, upper), late, entries, np.inf)

    def intervals(self, values: Array, rng: np.random.Generator) -> tuple[Array, Array]:
        """The visits on either side of each value."""
        first = last = lower = upper = self.anchor
        if not self.is_open.all():
            first = -self.first.limits(values, rng) if self.first else np.array(-np.inf)
            last = self.last.limits(values, rng) if self.last else np.array(np.inf)
            borrowed = rng.choice(self.gaps[~self.is_open], values.shape)
            gaps = np.where(self.is_open, borrowed, self.gaps)
            with np.errstate(all="ignore"):
                visit = self.anchor + gaps * np.ceil((values - self.anchor) / gaps)
            upper = np.where(gaps > 0, visit, values)
            lower, upper = np.maximum(upper - gaps, first), np.minimum(upper, last)
        before, after = values <= first, values > last
        lower = np.where(before, self.floor, np.where(after, last, lower))
        upper = np.where(before, first, np.where(after, np.inf, upper))
        return np.maximum(lower, self.floor), np.minimum(upper, self.ceiling)

    def __str__(self) -> str:
        unseen = "" if self.is_open.all() else ", the unseen ones imputed"
        return f"each unit's inspections{unseen}"

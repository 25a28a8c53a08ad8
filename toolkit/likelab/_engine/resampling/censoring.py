"""When the units of a resample are right-censored, or inspected."""

from typing import NamedTuple

import numpy as np

from likelab.arrays import Array


class FixedCensoring(NamedTuple):
    """Every unit is watched up to the same point."""

    at: float

    def limits(self, values: Array, rng: np.random.Generator) -> Array:
        return np.full((1, 1), self.at)

    def __str__(self) -> str:
        return f"censoring at {self.at:g}"


class CensoringAtFailure(NamedTuple):
    """The study stops at a set number of failures: Type II censoring."""

    failures: int

    def limits(self, values: Array, rng: np.random.Generator) -> Array:
        return np.partition(values, self.failures - 1, axis=1)[:, [self.failures - 1]]

    def __str__(self) -> str:
        return f"censoring at failure number {self.failures}"


class RandomCensoring:
    """Each unit has its own censoring time, independent of its lifetime.

    A censored unit showed its censoring time, and keeps it. A unit that failed showed only that
    its censoring time was no earlier, so one is drawn, given that, from the Kaplan-Meier estimate
    with the roles of failure and censoring exchanged. With delayed entry the estimate is of the
    time from entry, since a study limits how long it follows a unit and not the age reached.

    If the last unit failed, the estimate leaves some probability beyond it. That is given an
    exponential tail as long as the gaps between the last few times. Put at infinity it would make
    tests reject far too seldom in small samples, and put at the last time, too often.
    """

    def __init__(self, exits: Array, censored: Array, entries: Array, latest: float) -> None:
        self.exits, self.censored, self.latest = exits, censored, latest
        is_delayed = -np.inf < entries.min() < entries.max()
        self.entries = entries if is_delayed else np.zeros(len(exits))
        followed = exits - self.entries
        times, lost = np.unique(followed[censored], return_counts=True)
        # A unit that fails at a censoring time does so first, so it is not at risk of censoring.
        at_risk = len(exits) - np.searchsorted(np.sort(followed), times, side="right") + lost
        self.still_watched = np.cumprod(np.append(1, 1 - lost / at_risk))
        last_few = np.unique(followed)[-4:]
        self.times = np.append(times, last_few[-1])
        self.overrun = np.ptp(last_few) / max(len(last_few) - 1, 1)
        self.reached = self.still_watched[np.searchsorted(times, followed)]

    def limits(self, values: Array, rng: np.random.Generator) -> Array:
        levels = self.reached * rng.random(values.shape)
        drawn = self.entries + self.times[np.searchsorted(-self.still_watched[1:], -levels)]
        beyond = levels < self.still_watched[-1]
        drawn[beyond] += rng.exponential(self.overrun, np.count_nonzero(beyond))
        return np.minimum(np.where(self.censored, self.exits, drawn), self.latest)

    def __str__(self) -> str:
        return "random censoring, estimated by Kaplan-Meier"


def censoring_of(
    exits: Array, censored: Array, entries: Array, stated: float | None, discrete: bool
) -> FixedCensoring | CensoringAtFailure | RandomCensoring | None:
    """The simplest censoring that could have given these units."""
    if not censored.any():
        return None if stated is None else FixedCensoring(stated)
    last = exits.max()
    if exits[censored].min() < last:
        return RandomCensoring(exits, censored, entries, np.inf if stated is None else stated)
    # A lone failure exactly at the end is no coincidence: it is what stopped the study.
    stopped_by_failure = np.count_nonzero(exits[~censored] == last) == 1
    if stopped_by_failure and stated is None and not discrete and (entries == entries[0]).all():
        return CensoringAtFailure(int(np.count_nonzero(~censored)))
    return FixedCensoring(float(last))


class Inspections:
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

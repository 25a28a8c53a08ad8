"""Where a profile log-likelihood falls to a given height: the ends of an interval."""

from __future__ import annotations

import math

import numpy as np

from likelab._engine.coordinates import IDENTITY, Coordinates, columns
from likelab._engine.global_maximum import is_trusted
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.profile import Profile
from likelab.arrays import Array
from likelab.roots import find_root

#: The solver's coordinate that stands in for an open end.
_FAR = 30.0
_MOST_SEARCHES, _MOST_STEPS, _MOST_TRIALS = 20, 25, 60
#: In standard errors. What the last step leaves changes an end only by its square.
_LAST_STEP = 0.01


def crossings(profile: Profile, heights: Array, sides: Array) -> Array:
    """The values at which the profile has these heights, below (-1) or above (1) the estimate.

    A height to which it never falls gives the end of the quantity's range.
    """
    z = np.sqrt(2 * (profile.top - heights))
    ends, bend = np.full(len(z), np.nan), np.zeros(len(profile.gradient))
    if profile.is_on_a_bound:
        ends[sides == profile.edge] = profile.estimate
    elif profile.se > 0 and _nearest_end_will_do(profile):
        for end, (distance, side) in enumerate(zip(z.tolist(), sides.tolist(), strict=True)):
            ends[end], bend = _solved_end(profile, distance, side, bend)
    if len(left := np.flatnonzero(np.isnan(ends))):
        ends[left] = _Search(profile, z[left], sides[left]).ends()
    return ends


def _nearest_end_will_do(profile: Profile) -> bool:
    """A family's flat peak may have ridges that reach further."""
    likelihood = profile.likelihood
    if isinstance(likelihood, SampleLikelihood) and profile.quantity.hold:
        return likelihood.is_unimodal or is_trusted(likelihood, profile.maximum.information)
    return not _zeros(profile.at).any()


def _zeros(at: Coordinates) -> Array:
    """Estimates of 0 may be so by symmetry. A climb that never leaves 0 may end on a saddle."""
    return at.is_real & (np.abs(at.origin[0, at.free]) < 1e-6 * at.slopes()[0])


def _solved_end(profile: Profile, z: float, side: float, bend: Array) -> tuple[float, Array]:
    """Solve for the end and for all the parameters there at once; NaN if that does not settle.

    At the end the log-likelihood is top - z^2 / 2, and its gradient is opposite to the quantity's
    (Venzon and Moolgavkar, 1988). Steps are in standard errors, so the information starts as the
    identity, and BFGS updates keep it up to date without second differences. The ends lie near
    +- z * gradient + z^2 * ``bend``, so the bend of one is returned as a start for the other.
    """
    at, axes, cut = profile.at, profile.maximum.axes, profile.top - z * z / 2
    identity, h = np.eye(len(axes)), max(2e-5, 1e-7 * math.sqrt(abs(cut)))
    offsets = np.concatenate([np.zeros((1, len(axes))), h * axes.T])[:, np.newaxis]
    u = score = np.zeros(len(axes))
    first_way = way = side * profile.gradient / profile.se
    covariance, step, pull = identity, z * way + z * z * bend, z
    is_parameter = profile.quantity.hold is not None and profile.quantity.name in at.names
    for _ in range(_MOST_STEPS):
        thetas = axes.dot(u + step) + offsets
        heights = profile.likelihood.over(at, thetas)[:, 0]
        new_score, new_way = (heights[1:] - heights[0]) / h + h / 2, way
        if not is_parameter:  # whose gradient keeps its direction
            rises = np.ravel(values := profile.linked(*at.params(thetas)))[1:] - values.item(0)
            new_way = rises * (side / np.sqrt(rises.dot(rises)))
        height, rise = heights.item(0), new_score.dot(new_way)
        if not (height > cut - 2 * z * z - 1 and abs(rise) < math.inf):
            step = step / 2
            continue
        if height > profile.top or (rise > 0 and 4 * rise * rise > new_score.dot(new_score)):
            profile.refuse_lower_peak(at.points(thetas[0]))
        change = score - new_score + pull * (way - new_way)
        if (curvature := step.dot(change)) > 0:
            column = step[:, np.newaxis] / curvature
            turn = identity - column * change
            covariance = turn.dot(covariance).dot(turn.T) + column * step
        u, score, way = u + step, new_score, new_way

        uphill, outward = covariance.dot(score), covariance.dot(way)
        pull = math.sqrt(max(score.dot(uphill) + 2 * (height - cut), 0) / way.dot(outward))
        step, slope = uphill + pull * outward, score + pull * way
        length, distance = math.sqrt(step.dot(step)), math.sqrt(u.dot(u))
        if length < _LAST_STEP and slope.dot(slope) < 1e-3 and pull > 0.01:
            u = u + step
            if length > _LAST_STEP / 20:  # one more value takes out most of what is left
                miss = profile.likelihood.over(at, axes.dot(u)[np.newaxis]).item() - cut
                u = u + miss / pull / way.dot(outward) * outward
            end = profile.quantity.value(*at.params(axes.dot(u)[np.newaxis])).item()
            link = profile.quantity.link
            if not 0 < side * (link.forward(end) - profile.centre) < max(link.reach / 20, 10):
                break  # the way crossed a pole, or went so far that rounding may have made the end
            bend = (u - z * first_way) / z / z
            return end, bend if z * z * bend.dot(bend) < 0.1 else 0 * bend
        if distance > 30 * z:
            break
        step *= min(1.0, max(distance, z) / length)
    return math.nan, 0 * bend


class _Search:
    """Finds the distances to several ends on the scale of the link, by one climb for each trial."""

    def __init__(self, profile: Profile, z: Array, sides: Array) -> None:
        self.profile, self.link, self.z, self.sides = profile, profile.quantity.link, z, sides
        self.se = profile.se if self.link is IDENTITY else max(profile.se, 1e-12)
        if profile.quantity.hold is None:
            self.se = max(self.se, 0.1)  # a function may be level at the estimate
        self.far = 8 * (self.se if self.link is IDENTITY else min(self.se, 1.0))
        #: For each end: the last distance tried and the excess there, and the same for the last
        #: trial that was inside the interval, with its parameters.
        self.tried, self.last, self.inner, self.inner_excess = 0 * z, -z, 0 * z, -z
        self.nearby = np.repeat(profile.at.origin, len(z), axis=0)
        #: The least distance known at which the likelihood is unbounded.
        self.spike = np.full(len(z), np.inf)
        self.is_open, self.trials = np.zeros(len(z), dtype=bool), 0

    def values(self, distances: Array, ends: Array) -> Array:
        return self.link.back(self.profile.centre + self.sides[ends] * distances[ends])

    def excess(self, distances: Array) -> Array:
        """sqrt(W) - z, which is nearly linear, so that the search ends in a few steps."""
        (ends,) = ((distances != self.tried) & ~self.is_open & (distances < np.inf)).nonzero()
        self.tried[ends] = distances[ends]
        # The profile may fall far enough before it reaches a spike, so look there first.
        spiked = self.profile.is_unbounded(self.values(distances, ends))
        self.spike[ends[spiked]], self.last[ends[spiked]] = distances[ends[spiked]], 1.0
        if len(ends := ends[~spiked]):
            self._climb(distances, ends)
        return self.last.copy()

    def _climb(self, distances: Array, ends: Array) -> None:
        profile, nearby = self.profile, self.nearby[ends]
        nearby[:, profile.at.free] += np.where(_zeros(profile.at), profile.at.slopes()[0] / 100, 0)
        found = profile.peaks_at(self.values(distances, ends), nearby)
        profile.refuse_lower_peak(found.params[found.loglik > profile.top])
        self.last[ends] = np.sqrt(np.clip(2 * (profile.top - found.loglik), 0, 1e6)) - self.z[ends]
        self.trials += 1
        if self.trials > _MOST_TRIALS:  # far out the climbs keep failing, so no end can be claimed
            self.is_open[ends] = distances[ends] > 100 * self.far

        # Only a point inside the interval is known to lie on the right ridge.
        is_inside = self.last[ends] < 0
        ends = ends[is_inside]
        self.nearby[ends] = found.params[is_inside]
        distance, inner, now = distances[ends], self.inner[ends], self.last[ends]
        span = np.log2(distance / inner) if self.link is IDENTITY else distance - inner
        is_level = np.abs(now - self.inner_excess[ends]) < -now * np.minimum(span, 10) / 1000
        is_far = (distance > self.far / 2) & (span > 0.3)
        self.is_open[ends] |= (is_level & is_far) | (distance > 0.95 * self.spike[ends])
        self.inner[ends], self.inner_excess[ends] = distance, now

    def distances(self) -> Array:
        reach = min(self.link.reach, 1e8 * self.se)
        low, high = np.zeros(len(self.z)), np.minimum(1.4 * self.z * self.se, max(reach / 100, 2))
        tolerance = 1e-5 * np.minimum(self.se, high)
        for _ in range(_MOST_SEARCHES):
            roots = find_root(self.excess, low, high, limit=reach, tolerance=tolerance)
            # A climb that failed looks like a drop. From a nearer start it may succeed.
            is_early = (roots < np.inf) & ~self.is_open & (self.excess(1.001 * roots) < 0)
            if not is_early.any():
                break
            low = np.where(is_early, self.tried, np.minimum(0.999 * roots, reach))
            high = 2 * low
        # A profile that lies level and then plunges has run out of digits, not of likelihood.
        if np.count_nonzero(far := (self.far / 2 < roots) & (roots < np.inf)):
            nearer, further = (self.excess(np.where(far, s * roots, np.inf)) for s in (0.6, 0.8))
            roots = np.where(far & (np.abs(further - nearer) < -further / 50), np.inf, roots)
        return np.where(self.is_open, np.inf, roots)

    def ends(self) -> Array:
        profile, distances = self.profile, self.distances()
        ends = self.values(distances, np.arange(len(distances)))
        if profile.quantity.hold is None and len(finite := np.flatnonzero(distances < np.inf)):
            # A function's range may end first. A climb that aims far beyond then stops at that end.
            found = profile.peaks_at(self.values(distances + 5, finite), self.nearby[finite])
            falls = profile.top - profile.likelihood.at(found.params)
            reached = profile.quantity.value(*columns(found.params))[:, 0]
            is_near = np.abs(self.link.forward(reached) - self.link.forward(ends[finite])) < 0.2
            is_the_end = is_near & (2 * falls < self.z[finite] ** 2)
            ends[finite] = np.where(is_the_end, reached, ends[finite])
        return ends


def image_interval(profile: Profile, ends: tuple[float, float]) -> tuple[float, float]:
    """The range of a quantity while the only free parameter runs between ``ends``.

    This is its profile interval, even if it is constant or turns back on the way.
    """
    at, quantity = profile.at, profile.quantity

    def along(thetas: Array) -> Array:
        values = profile.linked(*at.params(thetas.reshape(-1, 1, 1)))
        return np.broadcast_to(np.ravel(values), thetas.shape)

    def end(side: int) -> float:
        thetas, values = grid, side * on_grid
        last, previous = values[[0, -1]], values[[1, -2]]
        if (np.isinf(limits) & (last - previous > 1e-6 * profile.se + 1e-9 * abs(last))).any():
            return float(quantity.link.back(side * np.inf))
        coarse = np.nanmax(values)
        for _ in range(3):
            best = int(np.nanargmax(values))
            if best in (0, 100):
                break
            thetas = np.linspace(thetas[best - 1], thetas[best + 1], 101)
            values = side * along(thetas)
        is_pole = np.nanmax(values) > coarse + 3  # a closer look adds nothing to a smooth turn
        return float(quantity.link.back(side * (np.inf if is_pole else np.nanmax(values))))

    (index,) = at.free
    limits = at.theta(at.holding(index, np.array(ends)).origin)[:, index]
    low, high = np.where(np.isinf(limits), np.sign(limits) * _FAR, limits)
    grid = np.linspace(low, high, 101)
    on_grid = along(grid)
    return end(-1), end(1)

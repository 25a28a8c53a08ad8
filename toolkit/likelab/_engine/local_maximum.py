"""Find a local maximum of a likelihood that has no known form, or say why there is none.

The taught Newton-Raphson settles most fits. If it fails, the batched loop starts again with its
shorter steps. An end counts as a peak only if the function itself falls as its information says.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from likelab._engine.batched_newton import Axes, Local, maximise
from likelab._engine.coordinates import Box, Coordinates
from likelab._engine.likelihood import Likelihood
from likelab._engine.maximum import Maximum
from likelab._engine.no_maximum import LEVEL, no_peak
from likelab._engine.objective import differenced, stencil
from likelab._engine.one_sample import LONGEST_STEP, LogLikelihood
from likelab._engine.own_likelihood import OwnLikelihood
from likelab._engine.surface import Step, Verdict, scaled_axes
from likelab.arrays import Array

_LONG_CLIMB, _MOST_ROUNDS = 300, 4
#: Steps of the differences, in standard errors: the usual one, two for a thin, curved valley, and
#: one for a function with few digits.
_FRACTIONS = 1e-3, 1e-4, 2e-5, 2e-2
#: The first steps of the climbs that follow a failure, in standard errors. Each takes another way.
_STRIDES = 1.0, 0.01, np.inf


class OwnSurface(LogLikelihood):
    """A user's likelihood. Its calls are costly, so a trial step asks only for the value."""

    tolerance = 1e-4

    def __init__(self, likelihood: Likelihood, start: Coordinates) -> None:
        self.likelihood, self.given = likelihood, start
        self.coordinates, widths = _with_units(likelihood, start)
        self.is_bounded = ~start.is_real
        self.start = self.iterate = np.zeros(len(start.free))
        #: The axes of the last information. Differences along them suit any correlation.
        self.directions, self.curvatures, self.units = np.eye(len(widths)), widths**0, 1 / widths
        #: The step of the differences, in standard errors.
        self.fraction = _FRACTIONS[0]
        self.asked: list[float] | None = None

    def __call__(self, theta: Array) -> float:
        if (point := theta.tolist()) != self.asked:
            is_far = np.count_nonzero(np.abs(theta - self.iterate)[self.is_bounded] > LONGEST_STEP)
            self.asked, self.height = point, np.nan if is_far else self.heights(theta).item()
        return self.height

    def heights(self, thetas: Array) -> Array:
        return self.likelihood.over(self.coordinates, thetas[..., np.newaxis, :])[..., 0]

    def _expand(self, point: list[float]) -> Local:
        self.iterate = theta = np.array(point)
        loglik, free = self(theta), len(point)
        if not free:
            return Local(np.array(loglik), theta, np.eye(0))
        directions, units = self.directions, self.units[:, np.newaxis]
        # Limit the steps: a logarithm adds curvature, and on a ridge a standard error is infinite.
        longest = np.where(self.is_bounded, 0.005, 10 + 10 * np.abs(theta))[:, np.newaxis]
        lengths = np.minimum(
            self._length(loglik) / np.sqrt(np.abs(self.curvatures)),
            (longest * units / np.abs(directions)).min(axis=0),
        )
        # The stencil's last part is left for the point at which the climb ends.
        offsets = stencil(free)[0][1 : 1 + free * (free + 3) // 2]
        for _ in range(3):
            self.steps, self.duals = directions * lengths / units, directions / lengths * units
            self.values = np.append(loglik, self.heights(theta + offsets.dot(self.steps.T)))
            if self.values.min() > -np.inf:
                break
            lengths = lengths / 100  # a step went where the function is undefined
        return self._differenced()

    def _differenced(self) -> Local:
        loglik, score, information = differenced(self.values[:, None], self.duals[None])
        if np.isfinite(information).all():
            self.units, self.curvatures, self.directions = scaled_axes(information[0])
        return Local(loglik[0], score[0], information[0])

    def _completed(self) -> Local:
        """The last derivatives again, from the whole stencil."""
        if len(moves := stencil(len(self.steps))[0][len(self.values) :].dot(self.steps.T)):
            self.values = np.append(self.values, self.heights(self.iterate + moves))
        return self._differenced()

    def settled(self, theta: Array) -> Local:
        """The derivatives taken three times, each time along better axes."""
        for _ in range(3):
            self._expand(theta.tolist())
            local = self._completed()
        return local

    def _length(self, loglik: float) -> float:
        """The step, made longer where rounding would hide its fall."""
        return self.fraction * max(1.0, abs(loglik / 5e3) ** 0.25, abs(loglik / 1e6) ** 0.5)

    def judge(self, steps: Sequence[Step], tolerance: float, limit: int) -> Verdict:
        theta = steps[-1].estimate
        return (theta.size > 0 and self._is_peak(theta, self._completed())) or self.is_peak(
            theta
        ), ""

    def is_peak(self, theta: Array) -> bool:
        """Whether there is one here, by differences of any length."""
        if not len(theta):
            self.end = theta, self(theta), np.eye(0)
            return self.height > -np.inf
        for self.fraction in (*_FRACTIONS, _FRACTIONS[0]):  # the last leaves the usual information
            if self._is_peak(theta, self.settled(theta)):
                return True
        return False

    def _is_peak(self, theta: Array, local: Local) -> bool:
        loglik, score, information = local
        self.end = theta, float(loglik), information
        if not np.isfinite(information).all() or self.curvatures[0] <= 1e-14:
            return False
        # Eigenvectors could spread one parameter's fault thinly over all the probes.
        root = np.linalg.cholesky(information / self.units / self.units[:, np.newaxis])
        axes = np.linalg.inv(root).T / self.units[:, np.newaxis]
        slopes, length = score.dot(axes), self._length(float(loglik))
        used = (self.steps * information.dot(self.steps)).sum(axis=0)
        if not (slopes.dot(slopes) < length**2 / 10 and used.max() < 2 * length**2):
            return False
        # Rounding, a curved ridge and a corner can all pass for curvature, but not at two lengths.
        top, probes = theta + axes.dot(slopes), 4 * length * axes.T
        falls = (loglik - self.heights(top + np.array([probes, -probes]))) / (4 * length) ** 2
        if not ((np.abs(falls.mean(axis=0) - 0.5) < 0.15).all() and falls.min() > 0.2):
            return False
        self.end = top, float(loglik + slopes.dot(slopes) / 2), information
        return True

    def local_peak(self, iterates: Array, converged: bool) -> Maximum:
        """The end of the climb if it is a peak, or else one that is found another way."""
        end = self.reached(list(iterates[:-1]))
        assert isinstance(self.likelihood, OwnLikelihood)
        return end if converged else find_local_maximum(self.likelihood, self.given, end)

    def reached(self, earlier: Sequence[Array] = ()) -> Maximum:
        """The point last judged. Real parameters get their standard errors as units."""
        theta, loglik, information = self.end
        end = Maximum.reached(self.coordinates, np.array([*earlier, theta]), loglik, information)
        if not (len(theta) and np.isfinite(information).all() and self.curvatures.min() > 0):
            return end
        errors = np.sqrt((self.directions**2 / self.curvatures).sum(axis=1)) / self.units
        stretch = np.where(self.is_bounded, 1.0, errors)
        information = information * stretch * stretch[:, np.newaxis]
        return Maximum(_stretched(end.coordinates, stretch), loglik, information, end.path)


def _stretched(at: Coordinates, factors: Array) -> Coordinates:
    assert isinstance(at.space, Box)
    units = np.array(at.space.units)
    units[list(at.free)] *= factors
    return at._replace(space=at.space._replace(units=tuple(units.tolist())))


def _with_units(likelihood: Likelihood, at: Coordinates) -> tuple[Coordinates, Array]:
    """Coordinates in which real parameters have sizeable units, and rough standard errors there.

    A parameter that starts at 0 says nothing of its size, so we ask how fast the function bends.
    """
    is_real, sizes = at.is_real, np.abs(at.origin[0, at.free])
    at = _stretched(at, np.where(sizes > 0, sizes, 1.0) / at.slopes()[0])
    top = likelihood.over(at, np.zeros((1, len(at.free)))).item()
    least, steps = 1e-11 * (abs(top) + 1), np.full(len(at.free), 1e-3)
    widths, unsettled = np.ones(len(steps)), np.arange(len(steps))
    for _ in range(14 if len(steps) else 0):
        moves = np.diag(steps)[unsettled, np.newaxis]
        bends = np.abs(likelihood.over(at, np.array([moves, -moves])).sum(axis=0)[:, 0] - 2 * top)
        is_short, is_long = bends < least, ~(bends < max(1.0, 1e-3 * abs(top)))
        good = ~(is_short | is_long)
        widths[unsettled[good]] = steps[unsettled[good]] / np.sqrt(bends[good])
        steps[unsettled] *= np.where(is_short, 1e3, 1e-3)
        unsettled = unsettled[is_long | (is_short & is_real[unsettled])]
        if not len(unsettled):
            break
    stretch = np.where(is_real & (sizes == 0), widths, np.maximum(widths, 1.0))
    stretch = np.where(is_real, stretch, 1.0)
    return _stretched(at, stretch), widths / stretch


def find_local_maximum(
    likelihood: OwnLikelihood, start: Coordinates, best: Maximum | None = None
) -> Maximum:
    """Climb from ``start``. An earlier climb from there may have failed at ``best``."""
    if best and (peak := _on_a_bound(likelihood, start, best)):
        return peak
    for stride in _STRIDES:
        at = start
        for _ in range(_MOST_ROUNDS):
            is_peak, end = _climb(likelihood, at, stride)
            if is_peak and (best is None or end.loglik > best.loglik - LEVEL):
                return end
            has_risen = best is None or end.loglik > best.loglik + LEVEL
            best = end if best is None or has_risen else best
            if has_risen and (peak := _on_a_bound(likelihood, start, best)):
                return peak
            if not (has_risen or (at is start and stride == _STRIDES[0])):
                break
            at = _best_nearby(likelihood, start, best)
    assert best is not None
    raise no_peak(likelihood, _with_units(likelihood, start)[0], best)


def _climb(likelihood: OwnLikelihood, start: Coordinates, stride: float) -> tuple[bool, Maximum]:
    """The end of the batched loop's climb, and whether it is a peak."""
    surface = OwnSurface(likelihood, start)
    if start.free:
        surface.fraction = _FRACTIONS[1]
        units = np.where(surface.is_bounded, 1.0, np.minimum(1 / surface.units * stride, 1.0))
        end = maximise(_Rescaled(surface, units), 1, len(units), _LONG_CLIMB)
        start = start.about(surface.coordinates.points(end.theta * units))
        surface = OwnSurface(likelihood, start)
    return surface.is_peak(surface.start), surface.reached()


@dataclass
class _Rescaled:
    """A surface as the one problem of the batched loop, whose first steps are about one unit."""

    surface: OwnSurface
    units: Array
    least_information: float = 1e-13
    is_exact: bool = False

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        loglik, score, information = self.surface._expand((theta[0] * self.units).tolist())
        information = information * self.units * self.units[:, np.newaxis]
        return Local(loglik[None], score[None] * self.units, information[None])

    def take(self, samples: Array) -> _Rescaled:
        return self


def _best_nearby(likelihood: OwnLikelihood, start: Coordinates, end: Maximum) -> Coordinates:
    """A point from which to go on: off a saddle, or back from too near a bound."""
    at, points = end.coordinates, [end.path[-1:]]
    if len(at.free) and np.isfinite(end.information).all():
        units, curvatures, directions = scaled_axes(end.information)
        way = directions[:, 0] / units / np.sqrt(max(abs(curvatures[0]), 1e-2))
        points.append(at.points(np.outer([-1, -0.1, 0.1, 1], way)[:, np.newaxis])[:, 0])
    for index in at.free:
        shares = np.logspace(-8, 0, 9)
        values = at.origin[0, index] * (1 - shares) + start.origin[0, index] * shares
        points.append(at.holding(index, values).origin)
    tried = np.vstack(points)
    return start.about(tried[[likelihood.at(tried).argmax()]])


def _on_a_bound(likelihood: OwnLikelihood, start: Coordinates, end: Maximum) -> Maximum | None:
    """The maximum, if the climb was heading for a bound at which there is one."""
    at = end.coordinates
    for index in at.free:
        value, (low, high) = at.origin[0, index], at.space.bounds[index]
        bound, inward = (low, 1) if value - low <= high - value else (high, -1)
        if not np.isfinite(bound):
            continue
        # On the bound itself the function may be undefined, as 0 log 0 is, or lose its digits.
        room = abs(start.origin[0, index] - bound)
        shares = [0, 1e-3, 0.1, 1] if abs(value - bound) < room / 1000 else [0, 1e-3, 0.1]
        tried = at.holding(index, bound + (value - bound) * np.array(shares))
        rises = likelihood.at(tried.origin) - end.loglik
        if not (is_level := (rises > -LEVEL) & (rises < 0.01)).any():
            continue
        tried = tried.take(np.array([is_level.argmax()]))
        if _just_inside(likelihood, tried, index, inward * room) is None:
            continue
        peak = find_local_maximum(likelihood, tried)
        if (inner := _just_inside(likelihood, peak.coordinates, index, inward * room)) is not None:
            path = np.vstack([end.path, peak.path[-1:]])
            path[-1, index] = bound
            return replace(peak, path=path, inside=_with_one_freed(peak.interior, index, inner))
    return None


def _just_inside(likelihood: Likelihood, at: Coordinates, index: int, room: float) -> float | None:
    """A value a little off the bound, if the function is first level there and then falls."""
    bound, top = at.space.bounds[index][bool(np.signbit(room))], likelihood.at(at.origin).item()
    nearest = max(abs(at.origin[0, index] - bound), 1e-12 * abs(room), np.spacing(abs(bound)))
    for steps in range(1, 60):
        value = bound + np.copysign(nearest * 4.0**steps, room)
        fall = top - likelihood.at(at.holding(index, value).origin).item()
        if not -100 * LEVEL < fall < 1e-3:
            return value if steps > 1 and 0 < fall < np.inf else None
    return None


def _with_one_freed(peak: Maximum, index: int, value: float) -> Maximum:
    """A stand-in for the peak, with one more parameter free and at this value."""
    free = tuple(sorted((*peak.coordinates.free, index)))
    at = peak.coordinates.holding(index, value)._replace(free=free)
    place = [free.index(index)]
    information = np.insert(np.insert(peak.information, place, 0, axis=0), place, 0, axis=1)
    information[place, place] = 1.0
    return Maximum(at, peak.loglik, information, at.origin)

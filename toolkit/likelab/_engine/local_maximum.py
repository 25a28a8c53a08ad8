"""Find a local maximum of a likelihood that has no known form, or say why there is none.

The taught Newton-Raphson settles most fits. If it fails, the batched loop starts again with its
shorter steps. An end counts as a peak only if the function itself falls as its information says.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from likelab._engine.batched_newton import Local
from likelab._engine.coordinates import Box, Coordinates
from likelab._engine.likelihood import Likelihood
from likelab._engine.maximise import climb, holding, peaks
from likelab._engine.maximum import Maximum
from likelab._engine.no_maximum import escape
from likelab._engine.objective import Differenced
from likelab._engine.one_sample import LONGEST_STEP, LogLikelihood
from likelab._engine.own_likelihood import OwnLikelihood
from likelab._engine.surface import scaled_axes, solve
from likelab.arrays import Array
from likelab.errors import FitError

if TYPE_CHECKING:
    from likelab.results.newton import NewtonResult, Step

#: Two log-likelihoods that differ by less than this are level.
LEVEL = 1e-6
_LONG_CLIMB, _MOST_ROUNDS = 300, 4
#: A bounded parameter whose coordinate has moved this far has changed a millionfold.
_FAR = 14.0


class OwnSurface(LogLikelihood):
    """Every call counts here, so a trial step asks only for the value."""

    tolerance = 1e-5

    def __init__(self, likelihood: Likelihood, start: Coordinates) -> None:
        self.likelihood, self.given = likelihood, start
        self.coordinates, widths = _with_units(likelihood, start)
        self.objective = Differenced(likelihood, self.coordinates)
        self.is_bounded = np.array([not start.is_real(index) for index in start.free], dtype=bool)
        self.start = self.iterate = np.zeros(len(start.free))
        self.directions, self.curvatures, self.units = np.eye(len(widths)), widths**0, 1 / widths
        self.asked: list[float] | None = None

    def __call__(self, theta: Array) -> float:
        if (point := theta.tolist()) != self.asked:
            is_near = (np.abs(theta - self.iterate)[self.is_bounded] < LONGEST_STEP).all()
            self.asked, self.height = point, self.heights(theta).item() if is_near else np.nan
        return self.height

    def heights(self, thetas: Array) -> Array:
        return self.likelihood(*self.coordinates.params(thetas[..., np.newaxis, :]))[..., 0]

    def _expand(self, point: list[float]) -> Local:
        self.iterate = theta = np.array(point)
        if not point:
            return Local(np.array(self(theta)), theta, np.eye(0))
        directions = self.directions / self.units[:, np.newaxis]
        # A logarithm bends by itself, and on a level ridge a standard error is endless.
        longest = np.where(self.is_bounded, 0.005, 10 + 10 * np.abs(theta))[:, np.newaxis]
        lengths = np.minimum(
            self._fraction(self(theta)) / np.sqrt(np.abs(self.curvatures)),
            (longest / np.abs(directions)).min(axis=0),
        )
        duals = self.directions * self.units[:, np.newaxis]
        for _ in range(3):
            local = self.objective.along(theta[None], directions[None], duals[None], lengths[None])
            if np.isfinite(information := local.information[0]).all():
                self.units, self.curvatures, self.directions = scaled_axes(information)
                break
            lengths = lengths / 100  # a step went where the function is undefined
        return Local(local.loglik[0], local.score[0], information)

    def settled(self) -> Local:
        """The derivatives at the start, taken three times, each time along better axes."""
        return [self._expand(self.start.tolist()) for _ in range(3)][-1]

    def _fraction(self, loglik: float) -> float:
        """The step of the differences, in standard errors."""
        return max(1e-3, (2e-16 * abs(loglik)) ** 0.25)

    def judge(self, steps: Sequence[Step], tolerance: float, limit: int) -> tuple[bool, str]:
        theta = steps[-1].estimate
        # The first differences had no axes to follow.
        return self.is_peak(theta, self._at(theta) if len(steps) > 1 else self.settled()), ""

    def is_peak(self, theta: Array, local: Local) -> bool:
        loglik, score, information = local
        self.end = theta, float(loglik), information
        if not len(theta):
            return bool(loglik > -np.inf)
        if not np.isfinite(information).all() or self.curvatures.min() <= 1e-15:
            return False
        step = solve(information, score, True) if self.curvatures.min() > 1e-12 else 0 * score
        # Rounding, a curved ridge and a corner can all pass for curvature, but not at two lengths.
        lengths = self._fraction(float(loglik)) * np.array([[1, -1], [4, -4]])[:, :, np.newaxis]
        axes = (self.directions / np.sqrt(self.curvatures)).T / self.units
        falls = (loglik - self.heights(theta + step + lengths[..., np.newaxis] * axes)) / lengths**2
        is_parabola = (np.abs(falls.mean(axis=1) - 0.5) < 0.2).all() and (falls[1] > 0.2).all()
        if is_parabola and step.dot(score) < 1e-7:
            self.end = theta + step, float(loglik), information
            return True
        return False

    def local_peak(self, climb: NewtonResult) -> Maximum:
        """The end of the climb if it is a peak, or else one that is found another way."""
        end = self.reached([step.estimate for step in climb.trace.steps[:-1]])
        assert isinstance(self.likelihood, OwnLikelihood)
        return end if climb.converged else find_local_maximum(self.likelihood, self.given, end)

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
    is_real = np.array([at.is_real(index) for index in at.free], dtype=bool)
    sizes = np.abs(at.origin[0, at.free])
    at = _stretched(at, np.where(sizes > 0, sizes, 1.0) / at.slopes()[0])
    top = likelihood(*at.params(np.zeros((1, len(at.free))))).item()
    least, steps = 1e-11 * (abs(top) + 1), np.full(len(at.free), 1e-3)
    widths, unsettled = np.ones(len(steps)), np.arange(len(steps))
    for _ in range(14 if len(steps) else 0):
        moves = np.diag(steps)[unsettled, np.newaxis]
        bends = np.abs(
            likelihood(*at.params(np.array([moves, -moves]))).sum(axis=0)[:, 0] - 2 * top
        )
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
    at, is_first = start, True
    for _ in range(_MOST_ROUNDS):
        end, is_peak = _climb(likelihood, at)
        if is_peak and (best is None or end.loglik > best.loglik - LEVEL):
            return end
        has_risen = best is None or end.loglik > best.loglik + LEVEL
        best = end if best is None or has_risen else best
        if has_risen and (peak := _on_a_bound(likelihood, start, best)):
            return peak
        if not (has_risen or is_first):
            break
        at, is_first = _best_nearby(likelihood, start, best), False
    assert best is not None
    raise _no_peak(likelihood, start, best)


def _climb(likelihood: OwnLikelihood, start: Coordinates) -> tuple[Maximum, bool]:
    """The end of the batched loop's climb, and whether it is a peak."""
    start, _ = _with_units(likelihood, start)
    path = Maximum.of(start, climb(likelihood, start, _LONG_CLIMB)).path
    surface = OwnSurface(likelihood, start.about(path[-1:]))
    is_peak, end = surface.is_peak(surface.start, surface.settled()), surface.reached()
    return replace(end, path=np.vstack([path[:-1], end.path])), is_peak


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
        points.append(holding(at, index, values).origin)
    tried = np.vstack(points)
    return start.about(tried[[likelihood.at(tried).argmax()]])


def _on_a_bound(likelihood: OwnLikelihood, start: Coordinates, end: Maximum) -> Maximum | None:
    """The maximum, if the climb was heading for a bound at which there is one."""
    at = end.coordinates
    for index in at.free:
        value = at.origin[0, index]
        bound = min(at.space.bounds[index], key=lambda bound: abs(bound - value))
        if not np.isfinite(bound):
            continue
        # The function may be undefined on the bound itself, as 0 log 0 is.
        tried = holding(at, index, bound + (value - bound) * np.array([0, 1e-3, 0.1]))
        rises = likelihood.at(tried.origin) - end.loglik
        if not (is_level := (rises > -LEVEL) & (rises < 0.01)).any():
            continue
        tried = tried.take(np.array([is_level.argmax()]))
        peak = find_local_maximum(likelihood, tried)
        if inside := _just_inside(likelihood, peak, index, bound, start.origin[0, index] - bound):
            path = np.vstack([end.path, peak.path[-1:]])
            path[-1, index] = bound
            return replace(peak, path=path, inside=inside)
    return None


def _just_inside(
    likelihood: OwnLikelihood, peak: Maximum, index: int, bound: float, inward: float
) -> Maximum | None:
    """The peak with one parameter a little off its bound, unless the function does not fall."""
    values = bound + inward * 2.0 ** np.arange(-40, 20)
    nearest = peak.coordinates.origin[0, index]
    values = values[np.abs(values - bound) > abs(nearest - bound)]
    falls = peak.loglik - likelihood.at(holding(peak.coordinates, index, values).origin)
    first = int(np.argmax(falls > 1e-3))
    if not 1e-3 < falls[first] < np.inf or (falls[:first] < -LEVEL).any():
        return None
    others = peak.inside or peak
    free = tuple(sorted((*others.coordinates.free, index)))
    at = holding(others.coordinates, index, values[[first]])._replace(free=free)
    place = [free.index(index)]
    information = np.insert(np.insert(others.information, place, 0, axis=0), place, 0, axis=1)
    information[place, place] = 1.0
    return Maximum(at, peak.loglik, information, at.origin)


def _no_peak(likelihood: OwnLikelihood, start: Coordinates, end: Maximum) -> FitError:
    """Name what is in the way: a ridge, an endless rise, a wall or a corner."""
    at, place = end.coordinates, likelihood.keywords.describe(end.estimate)

    def error(cause: str, advice: str, chosen: Array) -> FitError:
        names = np.array(at.names)[chosen].tolist()
        cause = cause.format(names=" and ".join(names))
        point = likelihood.keywords.as_start(end.estimate)
        return FitError(
            f"{cause} The climb ended at {place}.", advice, parameters=names, point=point
        )

    def runs_away(chosen: Array) -> FitError:
        ways = [escape(at, at.free[i], moves[i] > 0) for i in np.flatnonzero(chosen)]
        return error(
            f"The likelihood has no finite maximum: it rises as {' and '.join(ways)}.",
            "Common causes are separation (a covariate that predicts the outcome perfectly), a "
            "mixture that closes in on one value, and a lost minus sign. Hold or bound a "
            "parameter, or try another start.",
            chosen,
        )

    if not at.free:
        return FitError(f"The log-likelihood is not finite at {place}.")
    start, _ = _with_units(likelihood, start)
    moves = np.nan_to_num(start.theta(at.origin)[0, at.free], posinf=700, neginf=-700)
    is_real = np.array([at.is_real(index) for index in at.free])
    is_far = np.abs(moves) > np.where(is_real, np.exp(2 * _FAR), _FAR)
    if (weak := _weak_parameters(start.about(at.origin), end)).any():
        lead = int(np.argmax(np.where(weak, np.abs(moves), -1)))
        reach = max(abs(moves[lead]), 0.3) if is_real[lead] else 1.0
        ways = np.copysign(reach, moves[lead]) * np.array([[1.0], [-1.0]])
        about = start.about(at.origin)
        held = holding(about, at.free[lead], about.moved(at.free[lead], ways)[:, 0])
        onward, backward = peaks(likelihood, held).loglik > end.loglik - 100 * LEVEL
        has_come_far = abs(moves[lead]) > 10 and not is_real[lead]
        if backward and not has_come_far:
            return error(
                "The likelihood has no single maximum: it stays level along a ridge, so these "
                "data cannot determine {names}.",
                "Hold one with fixed=, or write the model with fewer parameters. For a mixture, "
                "start its parts apart.",
                weak,
            )
        if onward:
            return runs_away(weak)
    if is_far.any():
        return runs_away(is_far)
    steps = 1e-6 * np.eye(len(at.free))[:, np.newaxis]
    beside = likelihood(*start.about(at.origin).params(np.array([steps, -steps])))[..., 0]
    if (at_a_wall := np.isinf(beside).any(axis=0)).any():
        return error(
            "The likelihood rises up to a wall in {names}, beyond which loglik is not finite.",
            "If that is the edge of the parameter's range, give it in bounds=.",
            np.asarray(at_a_wall),
        )
    return error(
        "No smooth peak was found. The log-likelihood may have a corner, a jump or noise, or it "
        "may be too flat to measure.",
        "Try another start. loglik must be smooth and give the same value at every call.",
        weak,
    )


def _weak_parameters(at: Coordinates, end: Maximum) -> Array:
    """Which parameters lie along directions in which the likelihood hardly bends."""
    if not np.isfinite(end.information).all():
        return np.zeros(len(at.free), dtype=bool)
    units, curvatures, directions = scaled_axes(end.information)
    inflation = (directions**2 / np.maximum(np.abs(curvatures), 1e-9)).sum(axis=1)
    errors = np.sqrt(inflation) / units * end.coordinates.slopes()[0] / at.slopes()[0]
    return (inflation > 1e3) | (errors > 100) | (end.information.diagonal() == 0)

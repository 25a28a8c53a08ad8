"""Safeguarded Newton-Raphson for many problems at once.

Along each axis of the information matrix the step is score / |curvature|, cut to a trusted
length. The absolute value keeps the step uphill where the surface curves the wrong way. A step
that lowers the log-likelihood is taken back and the trusted length shrinks. On an exponential
slope Newton's steps never shorten, so along such an axis each is taken twice as long as the last.
"""

from __future__ import annotations

from typing import NamedTuple, Protocol, Self

import numpy as np

from likelab.arrays import Array, Numbers

_FIRST_RADIUS, _LONGEST_STRETCH = 1.5, 4.0
#: Converged: the step promises less than a gain of 1e-14, which is 1e-7 standard errors,
STRICT = 1e-14
#: and is shorter than this. A parameter that runs away keeps taking long steps for no gain.
_STEP_TOLERANCE = 1e-3
#: The last step is taken, and on a peak with this curvature it squares the error. A larger gain
#: will then do, if the information is not wanted.
_SHARP, LOOSE = 0.25, 1e-8
_NEGLIGIBLE_GAIN = 1e-10
_MOST_IDLE_STEPS = 4


class Local(NamedTuple):
    """The log-likelihood, score and information at one point for each problem."""

    loglik: Numbers
    score: Array
    information: Array


class Axes(NamedTuple):
    """The eigenvalues and eigenvectors of the information, and the log-likelihood there."""

    curvatures: Array
    directions: Array
    loglik: Array


class Objective(Protocol):
    least_information: float
    is_exact: bool

    def __call__(self, theta: Array, axes: Axes | None) -> Local: ...

    def take(self, samples: Array) -> Self: ...


class Climb(NamedTuple):
    """Where each problem ended."""

    theta: Array
    loglik: Array
    information: Array
    converged: Array
    #: For a single problem, the points accepted on the way.
    path: list[Array]


def maximise(
    objective: Objective,
    problems: int,
    free: int,
    iterations: int,
    tolerance: float = STRICT,
    rival: float | None = None,
) -> Climb:
    """Climb from theta = 0. Problems that have finished drop out of the arrays.

    Without a peak, a climb ends after a few steps of negligible gain. If it is to be compared
    with the height of a ``rival``, what is negligible depends on how far below that it is.
    """
    active, theta = np.arange(problems), np.zeros((problems, free))
    information, converged = np.empty((problems, free, free)), np.zeros(problems, dtype=bool)
    end = Climb(theta.copy(), np.empty(problems), information, converged, [theta])
    radius, idle = np.full((problems, 1), _FIRST_RADIUS), np.zeros(problems, dtype=int)
    stretch, earlier = np.ones((problems, free)), np.full((problems, free), np.inf)
    here, small = _made_safe(objective(theta, None)), max(tolerance, _NEGLIGIBLE_GAIN)

    for iteration in range(iterations + 1):
        curvatures, directions = _axes(here.information)
        slopes = (here.score[:, np.newaxis, :] @ directions)[:, 0]
        newton = slopes / (np.abs(curvatures) + 1e-300)
        sizes = np.abs(newton)
        is_steady = (np.abs(sizes - earlier) < 0.2 * sizes) & (slopes * newton > small)
        stretch = np.where(is_steady, np.minimum(2 * stretch, 1 + _LONGEST_STRETCH / sizes), 1.0)
        step = np.minimum(np.maximum(stretch * newton, -radius), radius)
        trial = theta + (directions @ step[:, :, np.newaxis])[:, :, 0]
        gain = np.vecdot(slopes, step)
        behind = 10 * tolerance if rival is None else np.fmax(rival - here.loglik, 0) / 1e4
        idle += (is_idle := gain < _NEGLIGIBLE_GAIN + behind)

        is_near = np.count_nonzero(is_idle | (gain < tolerance))
        if (is_near and (iteration or objective.is_exact)) or iteration == iterations:
            promised = np.vecdot(slopes, newton)
            is_short = sizes.max(axis=1) < max(_STEP_TOLERANCE, 100 * tolerance)
            at_peak = is_short & (curvatures[:, 0] > objective.least_information)
            is_sharp = curvatures[:, 0] > _SHARP
            done = at_peak & (promised < np.where(is_sharp, tolerance, STRICT))
            done |= (idle >= _MOST_IDLE_STEPS) | (iteration == iterations)
            count = np.count_nonzero(done)
            # Dropping a few problems costs more than keeping them on a sharp peak for a step.
            if count >= min(len(done), 8) or np.count_nonzero(done & ~(at_peak & is_sharp)):
                # Rounding may stall a climb a hair short of the tolerance. That is still a peak.
                converged = at_peak & (promised < max(1e-7, tolerance)) & (here.loglik > -np.inf)
                finished = active[done]
                end.theta[finished] = np.where(converged[:, np.newaxis], trial, theta)[done]
                end.loglik[finished] = (here.loglik + np.where(converged, promised / 2, 0))[done]
                end.information[finished] = here.information[done]
                end.converged[finished] = converged[done]
                if count == len(done):
                    break
                going = ~done
                objective, here = objective.take(going), Local(*(part[going] for part in here))
                state = active, theta, trial, step, radius, idle, stretch, sizes
                active, theta, trial, step, radius, idle, stretch, sizes = (x[going] for x in state)
                curvatures, directions = curvatures[going], directions[going]

        there = _made_safe(objective(trial, Axes(curvatures, directions, here.loglik)))
        uphill = there.loglik >= here.loglik - 1e-13 * np.abs(here.loglik)
        length = np.abs(step).max(axis=1, keepdims=True)
        if np.count_nonzero(uphill) == len(uphill):
            theta, here, radius, earlier = trial, there, np.maximum(radius, 2 * length), sizes
        else:
            here = Local(*(_choose(uphill, new, old) for new, old in zip(there, here, strict=True)))
            theta, earlier = _choose(uphill, trial, theta), _choose(uphill, sizes, np.inf)
            radius = _choose(uphill, np.maximum(radius, 2 * length), length / 4)
        if problems == 1 and uphill[0]:
            end.path.append(theta)
    return end


def _axes(information: Array) -> tuple[Array, Array]:
    """Eigenvalues in rising order, and eigenvectors. LAPACK is slow on many tiny matrices."""
    if information.shape[1] == 1:
        return information[:, 0], np.ones(information.shape)
    if information.shape[1] > 2 or len(information) < 50:
        return np.linalg.eigh(information)
    a, b, c = information[:, 0, 0], information[:, 0, 1], information[:, 1, 1]
    angle = np.arctan2(2 * b, a - c) / 2
    cos, sin = np.cos(angle), np.sin(angle)
    cross = 2 * b * cos * sin
    curvatures = [a * sin**2 + c * cos**2 - cross, a * cos**2 + c * sin**2 + cross]
    return np.column_stack(curvatures), np.column_stack([-sin, cos, cos, sin]).reshape(-1, 2, 2)


def _made_safe(local: Local) -> Local:
    """Turn any point with a number that is not finite into a flat spot at minus infinity."""
    loglik, score, information = local
    if np.isfinite(np.concatenate([loglik, score, information], axis=None).sum()):
        return local
    usable = np.isfinite(loglik + score.sum(axis=1) + information.sum(axis=(1, 2)))
    return Local(
        _choose(usable, loglik, -np.inf), _choose(usable, score, 0), _choose(usable, information, 0)
    )


def _choose(condition: Array, where_true: Array, otherwise: Array | float) -> Array:
    """np.where with one condition a problem."""
    return np.where(condition.reshape(-1, *[1] * (where_true.ndim - 1)), where_true, otherwise)

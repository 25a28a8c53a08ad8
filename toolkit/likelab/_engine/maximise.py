"""Run the solver on a likelihood, and report in parameters rather than coordinates."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from likelab._engine.batched_newton import LOOSE, STRICT, Axes, Climb, maximise
from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, Likelihood, SampleLikelihood
from likelab._engine.objective import objective_for
from likelab.arrays import Array

ITERATIONS = 60


class Peaks(NamedTuple):
    """The end of each climb: a peak if it converged, otherwise the highest point reached."""

    params: Array
    loglik: Array
    converged: Array

    def take(self, climbs: Array) -> Peaks:
        return Peaks(*(part[climbs] for part in self))

    def put(self, climbs: Array, others: Peaks) -> None:
        for part, other in zip(self, others, strict=True):
            part[climbs] = other


def climb(
    likelihood: Likelihood,
    coordinates: Coordinates,
    iterations: int = ITERATIONS,
    tolerance: float = STRICT,
) -> Climb:
    """Maximise from each origin. Callers silence NumPy's floating-point warnings."""
    problems, free = len(coordinates.origin), len(coordinates.free)
    if free:
        return maximise(
            objective_for(likelihood, coordinates), problems, free, iterations, tolerance
        )
    theta = np.zeros((problems, 0))
    loglik = likelihood(*coordinates.params(theta))
    return Climb(theta, loglik, np.zeros((problems, 0, 0)), loglik > -np.inf, [])


def peaks(
    likelihood: Likelihood,
    coordinates: Coordinates,
    iterations: int = ITERATIONS,
    tolerance: float = LOOSE,
) -> Peaks:
    """`climb`, a cache-sized chunk of the problems at a time."""
    size = max(1, 2 * CHUNK // max(likelihood.rows, 1))
    if len(coordinates.origin) <= size:
        end = climb(likelihood, coordinates, iterations, tolerance)
        return Peaks(coordinates.points(end.theta), end.loglik, end.converged)
    chunks = (slice(first, first + size) for first in range(0, len(coordinates.origin), size))
    parts = [
        peaks(likelihood.take(chunk), coordinates.take(chunk), iterations, tolerance)
        for chunk in chunks
    ]
    return Peaks(*map(np.concatenate, zip(*parts, strict=True)))


def peaks_with_restarts(likelihood: Likelihood, coordinates: Coordinates) -> Peaks:
    """`peaks`, trying again from further off wherever a climb fails."""
    best = peaks(likelihood, coordinates)
    # Where each point is a call of the user's function, only a climb that never began is retried.
    is_cheap = isinstance(likelihood, SampleLikelihood)
    failed = np.flatnonzero(~best.converged if is_cheap else best.loglik == -np.inf)
    if len(failed) == 0 or not coordinates.free:
        return best
    axes = np.eye(len(coordinates.free))
    shifts = np.vstack([distance * axes for distance in (-6, -1.5, 1.5, 6)])
    repeated = np.repeat(failed, len(shifts))
    again = coordinates.take(repeated)
    origin = again._replace(constraint=None).points(np.tile(shifts, (len(failed), 1)))
    retried = peaks(likelihood.take(repeated), again._replace(origin=origin))
    scores = retried.loglik + 1e-9 * retried.converged
    chosen = scores.reshape(len(failed), -1).argmax(axis=1) + len(shifts) * np.arange(len(failed))
    better = scores[chosen] > best.loglik[failed]
    best.put(failed[better], retried.take(chosen[better]))
    return best


def holding(coordinates: Coordinates, index: int, values: Array) -> Coordinates:
    """One problem for each of ``values``, with parameter ``index`` held there."""
    origin = np.empty((len(values), coordinates.origin.shape[1]))
    origin[:] = coordinates.origin
    origin[:, index] = values
    return coordinates.about(origin).without(index)


def steps_at(
    likelihood: Likelihood, points: Coordinates
) -> Iterator[tuple[Array, float, Array, Array]]:
    """The log-likelihood, score and information of the free parameters at each origin."""
    theta = np.zeros((len(points.origin), len(points.free)))
    objective, slopes = objective_for(likelihood, points), points.slopes()
    with np.errstate(all="ignore"):
        rough = objective(theta, None)
        axes = Axes(*np.linalg.eigh(np.nan_to_num(rough.information)), rough.loglik)
        loglik, score, information = objective(theta, axes)
        # Undo the chain rule.
        information = information + np.eye(theta.shape[1]) * (points.bends() * score)[:, np.newaxis]
        information = information / slopes[:, np.newaxis] / slopes[:, :, np.newaxis]
    return zip(
        points.origin[:, points.free], loglik.tolist(), score / slopes, information, strict=True
    )

"""Run the solver on a likelihood, and report in parameters rather than coordinates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.batched_newton import LOOSE, Axes, Climb, maximise
from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, Likelihood
from likelab._engine.objective import Differenced, objective_for
from likelab.arrays import Array
from likelab.progress_bar import with_progress

ITERATIONS = 60
#: How far along each axis to look for a better start.
_SHIFTS = np.array([-6, -3, -1.5, -0.5, 0.5, 1.5, 3, 6])


class Peaks(NamedTuple):
    """The end of each climb: a peak if it converged, otherwise the highest point reached."""

    params: Array
    loglik: Array
    converged: Array

    def take(self, climbs: Array) -> Peaks:
        return Peaks(*(part[climbs] for part in self))

    def improve(self, climbs: Array, others: Peaks) -> None:
        """Replace the ends of these climbs, wherever the others are higher."""
        better = others.loglik > self.loglik[climbs] - np.where(others.converged, 1e-9, 0)
        for part, other in zip(self, others, strict=True):
            part[climbs[better]] = other[better]


def climb(
    likelihood: Likelihood, coordinates: Coordinates, iterations: int = ITERATIONS, **options: Any
) -> Climb:
    """Maximise from each origin. Callers silence NumPy's floating-point warnings."""
    problems, free = len(coordinates.origin), len(coordinates.free)
    if free:
        objective = objective_for(likelihood, coordinates)
        return maximise(objective, problems, free, iterations, **options)
    theta = np.zeros((problems, 0))
    loglik = likelihood(*coordinates.params(theta))
    return Climb(theta, loglik, np.zeros((problems, 0, 0)), loglik > -np.inf, [])


def peaks(
    likelihood: Likelihood, coordinates: Coordinates, tolerance: float = LOOSE, **options: Any
) -> Peaks:
    """`climb`, a cache-sized chunk of the problems at a time."""

    def ends(chunk: slice) -> Peaks:
        start = coordinates.take(chunk)
        end = climb(likelihood.take(chunk), start, tolerance=tolerance, **options)
        return Peaks(start.points(end.theta), end.loglik, end.converged)

    return in_chunks(ends, len(coordinates.origin), likelihood.rows)


def in_chunks(solve: Callable[[slice], Peaks], problems: int, rows: int) -> Peaks:
    """Solve the problems in slices that stay in the processor's cache."""
    size = max(1, 2 * CHUNK // max(rows, 1))
    chunks = [slice(first, first + size) for first in range(0, problems, size)]
    parts = map(solve, with_progress(chunks, "Fitting"))
    return Peaks(*map(np.concatenate, zip(*parts, strict=True)))


def peaks_with_restarts(likelihood: Likelihood, coordinates: Coordinates, **options: Any) -> Peaks:
    """`peaks`. A climb that fails is tried again if a point further off is higher than its end."""
    best = peaks(likelihood, coordinates, **options)
    if not (coordinates.free and len(failed := np.flatnonzero(~best.converged))):
        return best
    likelihood, start = likelihood.take(failed), coordinates.take(failed)
    shifts = np.kron(_SHIFTS, np.eye(len(start.free))).T
    thetas = shifts[:, np.newaxis].repeat(len(failed), axis=1)
    heights = Differenced(likelihood, start).values(thetas)
    if len(again := np.flatnonzero(heights.max(axis=0) > best.loglik[failed] + 1e-9)):
        start = start.about(start.points(shifts[heights.argmax(axis=0)])).take(again)
        best.improve(failed[again], peaks(likelihood.take(again), start, **options))
    return best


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
        # Undo the chain rule. The bends are the parameters' second derivatives over their first.
        bends = np.log(points.slopes(theta + 1e-5) / points.slopes(theta - 1e-5)) / 2e-5
        information = information + np.eye(theta.shape[1]) * (bends * score)[:, np.newaxis]
        information = information / slopes[:, np.newaxis] / slopes[:, :, np.newaxis]
    estimates = points.origin[:, points.free]
    return zip(estimates, loglik.tolist(), score / slopes, information, strict=True)

"""The maximisation step: the highest posterior density that each hypothesis can reach."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.batched_newton import Climb, maximise
from likelab._engine.objective import Differenced
from likelab._engine.posterior.mixture import MixturePosterior, moments_at, or_impossible, scores_at
from likelab._engine.posterior.proposal import Proposal
from likelab.arrays import Array
from likelab.progress_bar import with_progress

#: The families, by position, whose weights may be positive: a corner, an edge or the triangle.
Subset = tuple[int, ...]
#: Heights at theta, of shape (points, problems, free), for the problems with these numbers.
Surface = Callable[[Array, Array], Array]


class Mode(NamedTuple):
    """The highest point of a subset."""

    log_q: float
    #: The first two integration coordinates.
    place: Array
    weights: Array
    converged: bool


Modes = dict[Subset, Mode]


class _Objective(Differenced):
    """Lets the likelihood solver climb any surface."""

    def __init__(self, surface: Surface, problems: Array, rows: int) -> None:
        self.surface, self.problems = surface, problems
        self.likelihood: Any = SimpleNamespace(rows=rows)

    def take(self, samples: Array) -> _Objective:
        return _Objective(self.surface, self.problems[samples], self.likelihood.rows)

    def values(self, thetas: Array) -> Array:
        return self.surface(thetas, self.problems)


def climb(surface: Surface, problems: int, free: int, rows: int) -> Climb:
    """Maximise each of several surfaces from theta = 0, by safeguarded Newton steps."""
    return maximise(_Objective(surface, np.arange(problems), rows), problems, free, 150)


def best_fits(posterior: MixturePosterior) -> list[Mode]:
    """Each family's mode in (log mean, log variance), under a default prior made wide enough.

    The probability lies about these. Under a heavy tail they are far from the modes of q.
    """
    fits = _climb_corners(posterior, in_logs=True)
    while posterior.widen_default_prior(np.array([fit.place for fit in fits])):
        fits = _climb_corners(posterior, in_logs=True)
    return fits


def find_modes(posterior: MixturePosterior) -> Modes:
    """The mode of every subset, found corners first so that each starts from those it contains."""
    count = len(posterior.names)
    modes: Modes = {(index,): mode for index, mode in enumerate(_climb_corners(posterior))}
    for size in with_progress(range(2, count + 1), "Maximising the posterior"):
        subsets = list(combinations(range(count), size))
        # A subset can have a peak near each of its corners, so climb from all of them.
        rotated = [subset[turn:] + subset[:turn] for subset in subsets for turn in range(size)]
        start = np.array([modes[subset[:1]].place for subset in rotated])
        found = _climb_subsets(posterior, rotated, start)
        for index, subset in enumerate(subsets):
            sides = [modes[side] for side in combinations(subset, size - 1)]
            tried = [*sides, *found[index * size : (index + 1) * size]]
            modes[subset] = max(tried, key=lambda mode: mode.log_q)
    return modes


def _climb_corners(posterior: MixturePosterior, in_logs: bool = False) -> list[Mode]:
    corners: list[Subset] = [(index,) for index in range(len(posterior.names))]
    start = np.array([[posterior.centre, np.log(min(posterior.spread, 1.0))]] * len(corners))
    return _climb_subsets(posterior, corners, start, in_logs)


def _climb_subsets(
    posterior: MixturePosterior, subsets: list[Subset], start: Array, in_logs: bool = False
) -> list[Mode]:
    members = np.eye(len(posterior.names))[np.array(subsets)]
    steps = np.column_stack([np.exp(start[:, 1]), np.ones(len(subsets))])

    def unpack(theta: Array, problems: Array) -> tuple[Array, Array]:
        shares = _squared_direction(theta[..., 2:] + 0.6)
        weights = (shares[..., np.newaxis, :] @ members[problems])[..., 0, :]
        return start[problems] + steps[problems] * theta[..., :2], weights

    def surface(theta: Array, problems: Array) -> Array:
        place, weights = unpack(theta, problems)
        mean, variance = moments_at(place.reshape(-1, 2))
        heights = posterior.height(mean, variance, weights.reshape(len(mean), -1))
        if in_logs:
            heights = or_impossible(heights + np.log(mean) + np.log(variance))
        return heights.reshape(theta.shape[:-1])

    end = climb(surface, len(subsets), 1 + len(subsets[0]), posterior.rows)
    places, weights = unpack(end.theta, np.arange(len(subsets)))
    return list(map(Mode, end.loglik.tolist(), places, weights, end.converged.tolist()))


def _squared_direction(angles: Array) -> Array:
    """Weights as the squares of a unit vector, which makes a peak at weight 0 an ordinary one."""
    shares = np.ones((*angles.shape[:-1], angles.shape[-1] + 1))
    shares[..., :-1] = np.cos(angles) ** 2
    shares[..., 1:] *= np.cumprod(np.sin(angles) ** 2, axis=-1)
    return shares


def first_proposal(posterior: MixturePosterior, modes: Modes, fits: list[Mode]) -> Proposal:
    """A broad component on each mode not far below the highest, and on any good fit missed."""
    highest = max(mode.log_q for mode in modes.values())
    near = [mode for mode in modes.values() if mode.log_q > highest - 12]
    near.sort(key=lambda mode: -mode.log_q)
    best = max(fit.log_q for fit in fits)
    missed = (fit for index, fit in enumerate(fits) if modes[(index,)].log_q <= highest - 12)
    near += [fit for fit in missed if fit.log_q > best - 6]
    root_n = np.sqrt(posterior.failures)
    inside = np.array([mode.weights + 4 / root_n for mode in near])
    scores = scores_at(inside / inside.sum(axis=1, keepdims=True))
    places = np.array([mode.place for mode in near])
    deviations = np.ones((len(near), 1 + len(posterior.names)))
    deviations[:, 0], deviations[:, 1] = 1.2 * np.exp(places[:, 1]) / root_n, 1 / root_n
    covariances = np.array([np.diag(row**2) for row in deviations])
    return Proposal.of(np.hstack([places, scores]), covariances)

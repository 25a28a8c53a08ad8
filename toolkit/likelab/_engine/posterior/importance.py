"""Adaptive importance sampling: draw from a look-alike, and weight by posterior / look-alike."""

import numpy as np

from likelab._engine.posterior.draws import Draws, Target
from likelab._engine.posterior.proposal import BLOCK, Proposal, fit_proposal
from likelab.arrays import Array
from likelab.errors import FitError

_RUNS = 16
_MOST_BLOCKS = 1000  # a million draws in all
#: Components, blocks of draws and rounds of adaptation. The second is for awkward posteriors.
_STAGES = ((1, 16, 25), (6, 64, 8))
_GOOD_EFFICIENCY = 0.5


def importance_sampling(
    target: Target,
    start: Proposal,
    log_q_stars: list[float],
    error: float,
    rng: np.random.Generator,
) -> Draws:
    """Draw until every e-value has a standard error of at most ``error``."""
    proposal = _adapt(target, start, rng)
    shifts = proposal.shifts(_RUNS, rng)
    done, blocks = 0, int(np.clip(0.012 / error, 2, 50))
    wanted_size = 0.4 * blocks * BLOCK * _RUNS
    parts = []
    while True:
        parts.append(_weigh(target, proposal, proposal.draw(shifts, done, blocks)))
        points, heights, logs = (np.concatenate(p, axis=1) for p in zip(*parts, strict=True))
        probabilities = _normalised(logs)
        draws = Draws(points, heights, probabilities, _effective_size(probabilities))
        # Evenly spread points make the error fall a little faster than 1 / sqrt(draws).
        growth = max(
            (draws.worst_error(log_q_stars) / error) ** 1.6, wanted_size / draws.effective_size
        )
        if growth <= 1 or blocks == _MOST_BLOCKS:
            return draws
        done, blocks = blocks, min(int(blocks * np.clip(growth, 1.4, 4)) + 1, _MOST_BLOCKS)


def _adapt(target: Target, proposal: Proposal, rng: np.random.Generator) -> Proposal:
    """Refit the proposal to its own weighted draws until it resembles the posterior."""
    for components, blocks, rounds in _STAGES:
        settled = 0
        for _ in range(rounds):
            points, _, logs = _weigh(
                target, proposal, proposal.draw(proposal.shifts(1, rng), 0, blocks)
            )
            efficiency = _effective_size(_normalised(logs)) / logs.size
            proposal = fit_proposal(points[0], _tempered(logs[0]), components)
            if efficiency > _GOOD_EFFICIENCY:
                return proposal
            settled += efficiency > 0.1
            if settled == 3:
                break
    return proposal


def _weigh(target: Target, proposal: Proposal, points: Array) -> tuple[Array, Array, Array]:
    """The points with their heights and log importance weights."""
    flat = points.reshape(-1, points.shape[-1])
    heights, logs = np.empty((2, len(flat)))
    for part in (slice(first, first + 8192) for first in range(0, len(flat), 8192)):
        log_density, heights[part] = target(flat[part])
        logs[part] = log_density - proposal.logpdf(flat[part])
    return points, heights.reshape(points.shape[:-1]), logs.reshape(points.shape[:-1])


def _tempered(logs: Array) -> Array:
    """Weights flattened just enough to rest on 100 points, so that a poor start is left gently."""
    wanted = min(100, np.isfinite(logs).sum() / 2)
    weights = _normalised(logs)
    while _effective_size(weights) < wanted:
        logs = logs / 1.5
        weights = _normalised(logs)
    return weights


def _normalised(logs: Array) -> Array:
    if not np.isfinite(logs.max()):
        raise FitError("The posterior density is zero at every point tried. Check the prior.")
    weights = np.exp(logs - logs.max())
    return weights / weights.sum()


def _effective_size(probabilities: Array) -> float:
    return float(1 / (probabilities**2).sum())

"""The adaptive Metropolis algorithm of Haario, Saksman and Tamminen (2001), with diagnostics."""

import numpy as np
from scipy import special

from likelab._engine.posterior.draws import Draws, Target
from likelab._engine.posterior.proposal import BLOCK, Proposal
from likelab.arrays import Array

_CHAINS = BLOCK
_WARM_UP_ROUNDS, _STEPS_A_ROUND = 12, 50
_FIRST_STEPS, _MOST_STEPS = 1500, 24_000


def adaptive_metropolis(
    target: Target,
    start: Proposal,
    log_q_stars: list[float],
    error: float,
    rng: np.random.Generator,
) -> Draws:
    """Run chains side by side until they agree and every e-value is within ``error``.

    A jump is normal, with covariance 2.4^2 / d times that of the chains' past. The adaptation
    stops with the warm-up, which is discarded.
    """
    here = start.draw(start.shifts(1, rng), 0, 1)[0]
    here[target(here)[0] == -np.inf] = start.centres[0]
    jump, past = start.shears[0], []
    for round_ in range(_WARM_UP_ROUNDS):
        past.append(_walk(target, here, jump, _STEPS_A_ROUND, rng)[0])
        here = past[-1][:, -1]
        jump = _jump_for(np.concatenate(past[round_ // 2 :], axis=1))
    parts, steps = [], _FIRST_STEPS
    while True:
        parts.append(_walk(target, here, jump, steps, rng))
        points, heights = (np.concatenate(p, axis=1) for p in zip(*parts, strict=True))
        here, steps = points[:, -1], points.shape[1]
        traces = [_normal_scores(trace) for trace in np.moveaxis(points, 2, 0)]
        size, worst = min(map(effective_size, traces)), max(map(rhat, traces))
        draws = Draws(points, heights, np.full(heights.shape, 1 / heights.size), size, worst)
        if (worst <= 1.01 and draws.worst_error(log_q_stars) <= error) or steps >= _MOST_STEPS:
            return draws


def _walk(
    target: Target, here: Array, jump: Array, steps: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """Propose a jump, and accept it with probability min(1, q(there) / q(here))."""
    here = here.copy()
    density, height = target(here)
    points, heights = np.empty((_CHAINS, steps, here.shape[1])), np.empty((_CHAINS, steps))
    for step in range(steps):
        there = here + rng.standard_normal(here.shape) @ jump.T
        new_density, new_height = target(there)
        accept = np.log(rng.random(_CHAINS)) < new_density - density
        here[accept], density[accept] = there[accept], new_density[accept]
        height = np.where(accept, new_height, height)
        points[:, step], heights[:, step] = here, height
    return points, heights


def _jump_for(past: Array) -> Array:
    dimensions = past.shape[2]
    covariance = np.atleast_2d(np.cov(past.reshape(-1, dimensions).T))
    covariance += np.diag(1e-6 * covariance.diagonal() + 1e-300)
    return np.linalg.cholesky(2.4**2 / dimensions * covariance)


def _normal_scores(trace: Array) -> Array:
    """Ranks on the normal scale, so that a heavy tail cannot hide disagreement."""
    _, position, counts = np.unique(trace, return_inverse=True, return_counts=True)
    middle_ranks = np.cumsum(counts) - counts / 2
    return special.ndtri(middle_ranks / trace.size)[position].reshape(trace.shape)


def rhat(trace: Array) -> float:
    """sqrt(total variance / variance within half-chains), for ``trace`` (chains, steps)."""
    half = trace.shape[1] // 2
    halves = np.vstack([trace[:, :half], trace[:, -half:]])
    within, between = halves.var(axis=1, ddof=1).mean(), halves.mean(axis=1).var(ddof=1)
    return float(np.sqrt((half - 1) / half + between / within))


def effective_size(trace: Array) -> float:
    """draws / (1 + 2 * sum of autocorrelations), summed while neighbouring pairs stay positive."""
    steps = trace.shape[1] // 2 * 2
    power = np.abs(np.fft.rfft(trace[:, :steps] - trace.mean(), 2 * steps)) ** 2
    autocovariance = np.fft.irfft(power.mean(axis=0))[:steps]
    pairs = (autocovariance / autocovariance[0]).reshape(-1, 2).sum(axis=1)
    return float(trace.size / (2 * pairs[np.minimum.accumulate(pairs) > 0].sum() - 1))

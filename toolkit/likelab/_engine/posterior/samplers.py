"""Two ways to draw from a posterior until every e-value is known well enough."""

import numbers
import warnings
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.arguments import check_choice
from likelab._engine.posterior.draws import Draws, Target
from likelab._engine.posterior.proposal import BLOCK, Proposal, fit_proposal
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.progress_bar import with_progress

_DEFAULT_ERRORS = {"importance": 0.001, "metropolis": 0.005}
_LEAST_EFFECTIVE_SIZE, _LARGEST_RHAT, _LARGEST_PROBABILITY = 400, 1.01, 0.02

_RUNS = 16
_MOST_BLOCKS = 1000  # a million draws in all
#: Components, blocks of draws and rounds of adaptation. The second is for awkward posteriors.
_STAGES = ((1, 16, 25), (6, 64, 8))
_GOOD_EFFICIENCY = 0.5
_DRAWS_AT_ONCE = 8192

_WARM_UP_ROUNDS, _STEPS_A_ROUND = 12, 50
_FIRST_STEPS, _MOST_STEPS = 1500, 24_000


class Sampler:
    """The user's method, the Monte Carlo standard error to reach, and the seed."""

    def __init__(self, method: str, error: Any, seed: Any) -> None:
        check_choice("method", method, _DEFAULT_ERRORS)
        error = _DEFAULT_ERRORS[method] if error is None else error
        if not (isinstance(error, numbers.Real) and 0 < float(error) <= 0.1):
            raise ValueError(
                f"error is the standard error to aim for, above 0 and at most 0.1. Got {error!r}."
            )
        self.method, self.error, self.rng = method, float(error), np.random.default_rng(seed)

    def draw(
        self, target: Target, start: Proposal, log_q_stars: list[float]
    ) -> tuple[Draws, list[str]]:
        """Draws enough for the e-values with these log q*, and any signs that they fall short."""
        method = importance_sampling if self.method == "importance" else adaptive_metropolis
        draws, problems = method(target, start, log_q_stars, self.error, self.rng), []
        if draws.rhat is not None and not draws.rhat <= _LARGEST_RHAT:
            problems.append(f"the chains disagree (R-hat {draws.rhat:.3f})")
        if not draws.effective_size >= _LEAST_EFFECTIVE_SIZE:
            problems.append(f"the effective sample size is only {draws.effective_size:.0f}")
        if (heaviest := draws.probabilities.max()) > _LARGEST_PROBABILITY:
            problems.append(f"one draw carries {heaviest:.0%} of the probability")
        if (reached := draws.worst_error(log_q_stars)) > 1.5 * self.error:
            problems.append(f"an e-value has Monte Carlo error {reached:.2g}, not {self.error:g}")
        return draws, problems


def caution(problems: list[str]) -> tuple[str, ...]:
    """Warn now, since a caller may only ever read a number, and return the same as a note."""
    if not problems:
        return ()
    note = (
        f"The computation is in doubt: {'; '.join(problems)}. Compare with another seed and the "
        "other method, or give a more informative prior."
    )
    warnings.warn(note, stacklevel=3)
    return (note,)


def importance_sampling(
    target: Target, start: Proposal, log_q_stars: list[float], error: float, rng: Any
) -> Draws:
    """Draw from a proposal shaped like the posterior, and weight by posterior / proposal."""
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
            drawn = proposal.draw(proposal.shifts(1, rng), 0, blocks)
            points, _, logs = _weigh(target, proposal, drawn)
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
    for first in with_progress(range(0, len(flat), _DRAWS_AT_ONCE), "Sampling the posterior"):
        part = slice(first, first + _DRAWS_AT_ONCE)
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


def adaptive_metropolis(
    target: Target, start: Proposal, log_q_stars: list[float], error: float, rng: Any
) -> Draws:
    """Haario, Saksman and Tamminen's (2001) algorithm, in chains that run until they agree.

    A jump is normal, with covariance 2.4^2 / d times that of the chains' past. The adaptation
    stops with the warm-up, which is discarded.
    """
    here = start.draw(start.shifts(1, rng), 0, 1)[0]
    here[target(here)[0] == -np.inf] = start.centres[0]
    jump, past = start.factors[0], []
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
        size, worst = min(map(chain_effective_size, traces)), max(map(rhat, traces))
        draws = Draws(points, heights, np.full(heights.shape, 1 / heights.size), size, worst)
        is_enough = worst <= _LARGEST_RHAT and draws.worst_error(log_q_stars) <= error
        if is_enough or steps >= _MOST_STEPS:
            return draws


def _walk(target: Target, here: Array, jump: Array, steps: int, rng: Any) -> tuple[Array, Array]:
    """Propose a jump, and accept it with probability min(1, q(there) / q(here))."""
    here = here.copy()
    density, height = target(here)
    points, heights = np.empty((len(here), steps, here.shape[1])), np.empty((len(here), steps))
    for step in with_progress(range(steps), "Running the chains"):
        there = here + rng.standard_normal(here.shape) @ jump.T
        new_density, new_height = target(there)
        accept = np.log(rng.random(len(here))) < new_density - density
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


def chain_effective_size(trace: Array) -> float:
    """draws / (1 + 2 * sum of autocorrelations), summed while neighbouring pairs stay positive."""
    steps = trace.shape[1] // 2 * 2
    power = np.abs(np.fft.rfft(trace[:, :steps] - trace.mean(), 2 * steps)) ** 2
    autocovariance = np.fft.irfft(power.mean(axis=0))[:steps]
    pairs = (autocovariance / autocovariance[0]).reshape(-1, 2).sum(axis=1)
    return float(trace.size / (2 * pairs[np.minimum.accumulate(pairs) > 0].sum() - 1))

"""Choose an integrator, run it, and speak up if it did not work."""

import numbers
import warnings
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.posterior.draws import Draws, Target
from likelab._engine.posterior.importance import importance_sampling
from likelab._engine.posterior.metropolis import adaptive_metropolis
from likelab._engine.posterior.proposal import Proposal

#: Each method with the Monte Carlo standard error that it aims for by default.
_METHODS = {"importance": (importance_sampling, 0.001), "metropolis": (adaptive_metropolis, 0.005)}


class Integrator(NamedTuple):
    """The user's choices, checked."""

    method: str
    error: float
    rng: np.random.Generator

    @classmethod
    def of(cls, method: str, error: float | None, seed: Any) -> "Integrator":
        if method not in _METHODS:
            raise ValueError(f"method is 'importance' or 'metropolis'. Got {method!r}.")
        error = _METHODS[method][1] if error is None else error
        if not (isinstance(error, numbers.Real) and 0 < error <= 0.1):
            raise ValueError(
                f"error is the standard error to aim for, above 0 and at most 0.1. Got {error!r}."
            )
        return cls(method, float(error), np.random.default_rng(seed))

    def run(
        self, target: Target, start: Proposal, log_q_stars: list[float]
    ) -> tuple[Draws, list[str]]:
        """The draws, and any problems about them."""
        draws = _METHODS[self.method][0](target, start, log_q_stars, self.error, self.rng)
        return draws, draws.problems(log_q_stars, self.error)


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


def describe(method: str, draws: Draws) -> str:
    """How the integral was computed, in a sentence."""
    size = f"{draws.log_q.size:,} draws, effective size {draws.effective_size:,.0f}"
    if method == "importance":
        return f"Importance sampling: {size}."
    return f"Adaptive Metropolis: {size}, R-hat {draws.rhat:.3f}."

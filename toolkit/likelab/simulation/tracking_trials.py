"""Tracking intervals on simulated life tests, a batch at a time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from scipy import special

from likelab._engine.distribution import Distribution
from likelab._engine.fit_batch import fit_batch
from likelab._inference.pair import paper_variance, unit_variance
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.schemes import Scheme
from likelab.families import get_family
from likelab.methods.divergence import kl_divergence, pseudo_true

Z_95 = float(special.ndtri(0.975))


class Rival(NamedTuple):
    """A family, and what is held fixed in it."""

    family: str
    fixed: Mapping[str, float] | None = None

    @property
    def free(self) -> int:
        return len(get_family(self.family).parameters) - len(self.fixed or ())


class Design(NamedTuple):
    """Where the lifetimes come from, how they are censored, and which models are compared."""

    truth: Distribution
    n: int
    scheme: Scheme | None
    f: Rival
    g: Rival

    def target(self) -> float:
        """KL(f) - KL(g) at the pseudo-true values, plus the cost (d_f - d_g) / (2 n) of fitting.

        Failure j of n is placed at the j / n quantile, to find where a large test would stop.
        """
        stop = None
        if self.scheme is not None:
            stop = float(self.scheme.stop(lambda j: self.truth.quantile(j / self.n)))

        def risk(rival: Rival) -> float:
            nearest = pseudo_true(self.truth, rival.family, fixed=rival.fixed, censored_at=stop)
            return kl_divergence(self.truth, nearest, censored_at=stop) + rival.free / (2 * self.n)

        return risk(self.f) - risk(self.g)


def intervals_trial(rng: np.random.Generator, size: int, design: Design) -> dict[str, Array]:
    """D and its two standard errors on fresh samples. All are NaN where a fit has no maximum."""
    lifetimes = design.truth.random(rng, (size, design.n))
    batch = Batch.of(lifetimes) if design.scheme is None else design.scheme.censor_batch(lifetimes)
    f, g = (fit_batch(batch, rival.family, fixed=rival.fixed) for rival in (design.f, design.g))
    with np.errstate(all="ignore"):
        differences = f.contributions(batch) - g.contributions(batch)
        unseen = f.family.logpdf(lifetimes, *f.arguments) - g.family.logpdf(lifetimes, *g.arguments)
        outcomes = {
            "D": (g.loglik - f.loglik + design.f.free - design.g.free) / design.n,
            "per-unit": np.sqrt(unit_variance(differences) / design.n),
            "paper": np.sqrt(paper_variance(unseen, batch.upper == np.inf) / design.n),
        }
    fitted = f.converged & g.converged
    return {name: np.where(fitted, values, np.nan) for name, values in outcomes.items()}


def covers(estimate: Array, se: Array, target: float) -> Array:
    """1 where the 95% interval holds the target, 0 where it does not, and NaN if there is none."""
    return np.where(np.isnan(estimate + se), np.nan, np.abs(estimate - target) <= Z_95 * se)

"""The bootstrap interval: a profile interval whose cut is found by simulation (lesson 3)."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from scipy import special

from likelab._engine.profile import Profile
from likelab._engine.resampling.bootstrap import bootstrap, from_model
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.intervals.profile import profile_interval
from likelab.progress_bar import with_progress

if TYPE_CHECKING:
    from likelab.results.fit import Fit

_MOST_ROUNDS = 5


def bootstrap_interval(fit: Fit, ell_p: Profile, level: float, resamples: int, seed: int) -> Array:
    """The values that a bootstrap likelihood ratio test would not reject, on either side.

    The profile interval takes the signed root r = sign(estimate - value) sqrt(W) to be standard
    normal. In a small sample it is not, so we simulate it, from the best model that has the value
    at each end. That moves the ends, and we repeat where an end has moved far.
    """

    def simulated_roots(value: float) -> Array:
        truth = fit._with(ell_p.peaks_at(np.array([value])).params[0])

        def r(batch: Batch) -> Array:
            refits = truth.refit(batch)
            W = 2 * (refits.loglik - ell_p.of_each(batch, value, truth.arguments))
            estimates = np.ravel(ell_p.quantity.value(*refits.arguments))
            return np.sign(estimates - value) * np.sqrt(W.clip(0))

        return bootstrap(r, from_model(truth), resamples, seed, advice="Use method='profile'.")

    tails = np.array([1 + level, 1 - level]) / 2
    roots, moving = special.ndtri(tails), np.array([True, True])
    # r's law changes slowly with the end, so after a short move another round would add only noise.
    monte_carlo_error = np.sqrt(2 * np.pi * tails.prod() / resamples) * np.exp(roots[0] ** 2 / 2)
    ends = profile_interval(ell_p, level)
    for turn in with_progress(range(2 * _MOST_ROUNDS), "Simulating the interval"):
        # No model lies at an end that the data cannot bound, so that end stays open.
        if not (moving := moving & ell_p.is_bounded(ends)).any():
            break
        if moving[side := turn % 2]:
            root = np.quantile(simulated_roots(ends[side]), tails[side], method="weibull")
            roots[side], moving[side] = root, abs(root - roots[side]) > 3 * monte_carlo_error
        if side == 1 or not moving.any():
            ends = profile_interval(ell_p, level, roots)
    return ends

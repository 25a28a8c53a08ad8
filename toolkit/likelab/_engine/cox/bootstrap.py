"""The null distribution of Cox's statistic, by simulation from the fitted null model."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement

import numpy as np

from likelab._engine.cox.moments import Moments, cox_moments
from likelab._engine.model import Model
from likelab._engine.resampling.bootstrap import resample_batches
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.results.fit import Fit

_LEAST_RESAMPLES = 50


def resampled_statistics(
    null: Fit, rival: Fit, observed: Moments, resamples: int, rng: np.random.Generator
) -> Array:
    """T* of each resample, standardised by quadrature just as the observed one was."""
    f, g = Model(null.family, null.fixed), Model(rival.family, rival.fixed)
    start = {name: values[0] for name, values in observed.nearest.params.items()}
    parts = [
        cox_moments(f, estimates, g, null.sample.window, start).standardise(differences, null.n)
        for estimates, differences in _refits(null, rival, resamples, rng)
    ]
    statistics = np.concatenate([[], *parts])
    statistics = statistics[np.isfinite(statistics)]
    _require_enough(len(statistics), resamples)
    return statistics


def simulated_moments(
    null: Fit, rival: Fit, resamples: int, rng: np.random.Generator
) -> tuple[float, float, Array]:
    """The expected difference of log-likelihoods, the deviation of T, and the resamples' T*.

    Cox subtracts the difference that is expected at each sample's own estimate. A regression of
    the resamples' differences on their estimates does that for any design: its intercept is the
    expectation at our estimate, and its residuals are the resamples' T.
    """
    parts = list(_refits(null, rival, resamples, rng))
    _require_enough(sum(len(differences) for _, differences in parts), resamples)
    estimates, differences = map(np.concatenate, zip(*parts, strict=True))
    coordinates = Model(null.family, null.fixed).coordinates(np.array([null.arguments]))
    moves = list(coordinates.theta(estimates).T[list(coordinates.free)])
    products = [a * b for a, b in combinations_with_replacement(moves, 2)]
    design = np.column_stack([np.ones(len(differences)), *moves, *products])
    design /= np.abs(design).max(axis=0)
    coefficients = np.linalg.lstsq(design, differences)[0]
    residuals = differences - design @ coefficients
    deviation = float(residuals.std(ddof=design.shape[1]))
    return float(coefficients[0]), deviation, residuals / (deviation or 1.0)


def _refits(
    null: Fit, rival: Fit, resamples: int, rng: np.random.Generator
) -> Iterator[tuple[Array, Array]]:
    """Null estimates and differences of log-likelihoods, for the resamples that can be fitted."""
    for batch in resample_batches(null, resamples, rng):
        f, g = null.refit(batch), rival.refit(batch)
        # A rival that runs away has still come close to the top of its likelihood.
        good = f.converged & np.isfinite(g.loglik)
        if good.any():
            yield f.estimates[good], f.loglik[good] - g.loglik[good]


def _require_enough(usable: int, resamples: int) -> None:
    if usable < _LEAST_RESAMPLES:
        raise FitError(
            f"Only {usable} of {resamples} resamples gave a statistic, and Cox's test needs "
            f"{_LEAST_RESAMPLES}. Ask for more resamples, or choose a simpler null model."
        )

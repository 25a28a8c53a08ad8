"""The null distribution of Cox's statistic, by simulation from the fitted null model."""

from itertools import combinations_with_replacement

import numpy as np

from likelab._engine.interpolation import interpolated
from likelab._engine.model import Model
from likelab._engine.resampling.bootstrap import bootstrap, from_model
from likelab._inference.cox.conditions import coincidence
from likelab._inference.cox.moments import Moments, cox_moments, standardise
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.errors import FitError
from likelab.results.fit import Fit

_LEAST_RESAMPLES = 50
_ADVICE = f"Cox's test needs {_LEAST_RESAMPLES}: ask for more resamples, or a simpler null model."


def resampled_statistics(
    null: Fit, rival: Fit, observed: Moments, resamples: int, rng: np.random.Generator
) -> Array:
    """T* of each resample, standardised by quadrature just as the observed one was."""
    if not (null.family.regular and rival.family.regular):
        # SciPy's quantiles are too slow for that. The regression ranks the data among the
        # resamples instead, and they are shifted to where quadrature puts the data.
        E_a, v, statistics = simulated_moments(null, rival, resamples, rng)
        both = np.vstack([observed.usable(), [E_a, v]])
        by_quadrature, by_regression = standardise(null.loglik - rival.loglik, null.n, both)
        return statistics + by_quadrature - by_regression
    f, g = Model(null.family, null.fixed), Model(rival.family, rival.fixed)
    start = {name: values[0] for name, values in observed.nearest.params.items()}
    coordinates = f.coordinates(np.array([null.arguments]))

    def moments(moves: Array) -> Array:
        estimates = np.hstack(np.broadcast_arrays(*coordinates.params(moves)))
        parts = np.array_split(estimates, 1 + len(estimates) // 500)
        return np.vstack(
            [cox_moments(f, part, g, null.sample.window, start).usable() for part in parts]
        )

    differences, moves = _refits(null, rival, resamples, rng)
    statistics = standardise(differences, null.n, interpolated(moments, moves))
    statistics = statistics[np.isfinite(statistics)]
    if len(statistics) < _LEAST_RESAMPLES:
        raise FitError(
            f"Only {len(statistics)} of {resamples} resamples gave a statistic.", _ADVICE
        )
    return statistics


def simulated_moments(
    null: Fit, rival: Fit, resamples: int, rng: np.random.Generator
) -> tuple[float, float, Array]:
    """E(a) and v for one unit, and the resamples' T*.

    Cox subtracts the difference that is expected at each sample's own estimate. A regression of
    the resamples' differences on their estimates does that for any design: its intercept is the
    expectation at our estimate, and its residuals are the numerators of the resamples' T*.
    """
    differences, moves = _refits(null, rival, resamples, rng)
    products = [a * b for a, b in combinations_with_replacement(moves.T, 2)]
    design = np.column_stack([np.ones(len(differences)), moves, *products])
    design /= np.abs(design).max(axis=0)
    coefficients = np.linalg.lstsq(design, differences)[0]
    residuals = differences - design @ coefficients
    deviation = float(residuals.std(ddof=design.shape[1]))
    if deviation < 1e-6:
        raise coincidence(null, rival)
    return coefficients[0] / null.n, deviation**2 / null.n, residuals / deviation


def _refits(null: Fit, rival: Fit, resamples: int, rng: np.random.Generator) -> tuple[Array, Array]:
    """Each resample's difference of log-likelihoods, and how far its null estimate has moved."""
    coordinates = Model(null.family, null.fixed).coordinates(np.array([null.arguments]))

    def refit(batch: Batch) -> Array:
        f, g = null.refit(batch), rival.refit(batch)
        # A rival that runs away has still come close to the top of its likelihood.
        good = f.converged & np.isfinite(g.loglik)
        moves = coordinates.theta(f.estimates[good])[:, list(coordinates.free)]
        return np.column_stack([f.loglik[good] - g.loglik[good], moves])

    found = bootstrap(
        refit, from_model(null), resamples, rng, least=_LEAST_RESAMPLES, advice=_ADVICE
    )
    return found[:, 0], found[:, 1:]

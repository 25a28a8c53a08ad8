"""Field data: a few failures among very many survivors.

A random part of such a sample would hold almost no failures. Instead we keep them all, and pool
the survivors by age. The failures barely deplete the fleet, so they form a Poisson process whose
rate at each age is the hazard times the number of survivors that have passed that age.
"""

from __future__ import annotations

import numpy as np

from likelab._engine.resampling.bootstrap import Source, bootstrap
from likelab._engine.rounding import grid_of
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import DataError
from likelab.results.fit import Fit

_LARGEST_SHARE, _LARGEST_RISK = 0.02, 0.1
#: Ages are pooled in this many steps of equal width, and as many of equal numbers.
_STEPS = 100
_FEWEST_FAILURES, _MOST_FAILURES = 4, 500


def are_rare(sample: Sample) -> bool:
    is_plain = not (sample.has_intervals or sample.is_truncated or sample.is_weighted)
    return is_plain and 0 < sample.counts[sample.exact].sum() <= _LARGEST_SHARE * sample.n


def condensed(sample: Sample) -> Sample:
    """Every failure, and the survivors in narrow classes, each at its mean age."""
    survived, failed = (rows & (sample.counts > 0) for rows in (sample.censored, sample.exact))
    ages, units = sample.lower[survived], sample.counts[survived]
    edges = np.unique(ages)
    if len(edges) > 2 * _STEPS:
        levels = np.linspace(0, 1, _STEPS + 1)
        by_rank = np.quantile(ages, levels, weights=units, method="inverted_cdf")
        edges = np.union1d(by_rank, edges[0] + levels * np.ptp(edges))
    _, pool = np.unique(np.searchsorted(edges, ages), return_inverse=True)
    pooled = np.bincount(pool, units)
    values = np.r_[sample.lower[failed], np.bincount(pool, units * ages) / pooled]
    is_censored = np.arange(len(values)) >= failed.sum()
    return Sample(values, is_censored, np.r_[sample.counts[failed], pooled])


def failure_age_test(fit: Fit, resamples: int, rng: np.random.Generator) -> tuple[float, Array]:
    """The Cramér-von Mises distance of the failures' ages from the model, and its bootstrap."""
    sample, family = fit.sample, fit.family
    ages, units = sample.lower[sample.censored], sample.counts[sample.censored]
    failures = np.repeat(sample.lower[sample.exact], sample.counts[sample.exact].astype(int))
    if len(failures) < _FEWEST_FAILURES:
        raise DataError(f"With {len(failures)} failures there are too few for a test of fit.")
    if fit.cdf(max(ages.max(), failures.max())) > _LARGEST_RISK:
        raise DataError("Too many of the oldest units have failed for the test of rare failures.")
    if len(failures) > _MOST_FAILURES:  # as if from a smaller fleet
        units = units * _MOST_FAILURES / len(failures)
        failures = rng.choice(failures, _MOST_FAILURES, replace=False)
    m, grid = len(failures), grid_of(sample, None)
    is_survivor, counts = np.arange(m + len(ages)) >= m, np.r_[np.ones(m), units]

    def distance(times: Array) -> Array:
        values = np.hstack([np.sort(times), np.tile(ages, (len(times), 1))])
        refits = fit.refit(Batch.of(values, is_survivor, counts))
        H = -family.logsf(values, *refits.arguments)
        # The share of all expected failures that comes before each age is uniform.
        expected = np.minimum(H[:, :m, np.newaxis], H[:, np.newaxis, m:]) @ units
        u = expected / (H[:, m:] @ units)[:, np.newaxis]
        cvm = 1 / (12 * m) + ((u - (np.arange(m) + 0.5) / m) ** 2).sum(axis=1)
        return np.where(refits.converged, cvm, np.nan)

    hazards = np.r_[0, -fit.logsf(ages)]
    expected = np.minimum(hazards[:, np.newaxis], hazards[1:]) @ units

    def draw(size: int, rng: np.random.Generator) -> Array:
        H = np.interp(rng.uniform(0, expected[-1], (size, m)), expected, hazards)
        times = family.quantile(-np.expm1(-H), *fit.arguments)
        return grid.round(times, family.lower_limit, np.inf, (False, False)) if grid else times

    with np.errstate(all="ignore"):
        observed = float(distance(failures[np.newaxis])[0])
        if np.isnan(observed):
            raise DataError("The failures alone could not be refitted, so there is no test of fit.")
        return observed, bootstrap(distance, Source(draw, 50), resamples, rng)

"""A test of fit for field data: a few failures among very many survivors.

A random part of such a sample would hold almost no failures. But they barely deplete the fleet,
so they form a Poisson process whose rate at each age is the hazard times the number of units in
service at that age. A resample need only draw the failures.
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

_LARGEST_SHARE = 0.02
#: Ages are averaged in this many steps of equal width, and as many of equal numbers.
_STEPS = 60
_FEWEST_FAILURES, _MOST_FAILURES = 4, 500


def are_rare(fit: Fit) -> bool:
    sample = fit.sample
    if fit.family.discrete or sample.has_intervals:
        return False
    failures = sample.counts[sample.exact].sum()
    return sample.right_truncation.min() == np.inf and 0 < failures <= _LARGEST_SHARE * sample.n


def failure_age_test(fit: Fit, resamples: int, rng: np.random.Generator) -> tuple[float, Array]:
    """The Cramér-von Mises distance of the failures' ages from the model, and its bootstrap."""
    sample, family = fit.sample, fit.family
    failures = np.repeat(sample.lower[sample.exact], sample.counts[sample.exact].astype(int))
    if len(failures) < _FEWEST_FAILURES:
        raise DataError(f"With {len(failures)} failures there are too few for a test of fit.")
    entries, exits, units = _service(sample)
    if len(failures) > _MOST_FAILURES:  # as if from a smaller fleet
        units = units * _MOST_FAILURES / len(failures)
        failures = rng.choice(failures, _MOST_FAILURES, replace=False)
    m, grid = len(failures), grid_of(sample, None)
    ages, signs = np.r_[exits, entries], np.r_[units, -units]
    is_survivor, counts = np.arange(m + len(exits)) >= m, np.r_[np.ones(m), units]

    def expected_before(H: Array, H_ages: Array) -> Array:
        """The failures expected before the ages whose cumulative hazards are H."""
        return np.minimum(H[..., np.newaxis], H_ages[..., np.newaxis, :]) @ signs

    def distance(times: Array) -> Array:
        times = np.sort(times)
        # A failure that enters just before it fails adds its hazard, and no time in service.
        values, starts = (
            np.hstack([own, np.tile(others, (len(times), 1))])
            for own, others in ((times, exits), (np.nextafter(times, -np.inf), entries))
        )
        refits = fit.refit(Batch.of(values, is_survivor, counts, starts))
        H, H_ages = (-family.logsf(x, *refits.arguments) for x in (times, ages))
        u = expected_before(H, H_ages) / (H_ages @ signs)[:, np.newaxis]  # uniform, by the model
        cvm = 1 / (12 * m) + ((u - (np.arange(m) + 0.5) / m) ** 2).sum(axis=1)
        return np.where(refits.converged, cvm, np.nan)

    def draw(size: int, rng: np.random.Generator) -> Array:
        H = np.interp(rng.uniform(0, expected[-1], (size, m)), expected, hazards)
        times = family.quantile(-np.expm1(-H), *fit.arguments)
        return grid.round(times, family.lower_limit, np.inf, (False, False)) if grid else times

    with np.errstate(all="ignore"):
        hazards = np.sort(-fit.logsf(ages))
        expected = expected_before(hazards, -fit.logsf(ages))
        observed = float(distance(failures[np.newaxis])[0])
        if np.isnan(observed):
            raise DataError("The failures alone could not be refitted, so there is no test of fit.")
        return observed, bootstrap(distance, Source(draw, 50), resamples, rng)


def _service(sample: Sample) -> tuple[Array, Array, Array]:
    """The mean entry age, mean exit age and number of units in a few classes.

    The number in service at each age is the same however entries are paired with exits, so we
    pair them by rank.
    """
    is_late = sample.left_truncation > -np.inf
    entries = np.where(is_late, sample.left_truncation, min(0, sample.lower.min()))
    columns, cuts = [], np.linspace(0, sample.n, _STEPS + 1).round()
    for ages in entries, sample.lower:
        order = np.argsort(ages)
        ages, units = ages[order], sample.counts[order]
        ranks, totals = np.r_[0, np.cumsum(units)], np.r_[0, np.cumsum(units * ages)]
        edges = np.linspace(ages[0], ages[-1], _STEPS + 1)
        cuts = np.union1d(cuts, ranks[np.searchsorted(ages, edges, side="right")])
        columns.append((ranks, totals))
    entries, exits = (np.diff(np.interp(cuts, *column)) / np.diff(cuts) for column in columns)
    return entries if is_late.any() else entries - np.inf, exits, np.diff(cuts)

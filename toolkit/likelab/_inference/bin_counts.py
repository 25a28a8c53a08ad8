"""The observed and expected counts of a chi-square test, in each of its resamples."""

import numpy as np

from likelab._engine.likelihood import half_open_bounds
from likelab._engine.resampling.design import Units, design_of
from likelab._inference.bins import place, probabilities
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.results.fit import Fit


def last_edge_is_random(fit: Fit, edges: Array) -> bool:
    """Whether the last class starts where a life test stopped, and another might stop elsewhere."""
    survivors = fit.sample.lower[fit.sample.censored]
    if fit.family.discrete or edges[-2] not in survivors:
        return False
    design = design_of(fit)
    return isinstance(design, Units) and design.stops_at_random


def in_fixed_classes(
    batch: Batch, fit: Fit, edges: Array, rng: np.random.Generator
) -> tuple[Array, Array]:
    """O and E, each of shape (samples, classes). Samples without an estimate are left out."""
    refits = fit.refit(batch)
    with np.errstate(all="ignore"):
        expected = fit.n * probabilities(edges, fit.family, *refits.arguments)
    observed = _count(batch, fit, edges[1:-1], rng)
    return observed[refits.converged], np.broadcast_to(expected, observed.shape)[refits.converged]


def in_own_classes(batch: Batch, fit: Fit, edges: Array) -> tuple[Array, Array]:
    """The same, with the last class starting where each resample's own test stopped.

    The other classes share the probability before the stop as they do in the data. Kept where they
    were, the edges would let the number of survivors vary, though the scheme had fixed it.
    """
    shares = fit.corrected_cdf(edges[:-1]) / fit.corrected_cdf(edges[-2])
    refits, log_between = fit.refit(batch), fit.family.log_between
    with np.errstate(all="ignore"):
        window = log_between(edges[0], edges[-1], *refits.arguments)
        z = np.exp(log_between(edges[0], batch.lower, *refits.arguments) - window)
        stop = z.max(axis=1, keepdims=True)
        own = np.where(batch.upper == np.inf, len(shares) - 1, shares[1:-1].searchsorted(z / stop))
    observed = np.column_stack([(own == j).sum(axis=1) for j in range(len(shares))])
    expected = fit.n * np.diff(shares * stop, append=1)
    return observed[refits.converged], expected[refits.converged]


def _count(batch: Batch, fit: Fit, cuts: Array, rng: np.random.Generator) -> Array:
    """The class counts of each resample, of shape (samples, classes)."""
    lower, upper, counts = np.broadcast_arrays(
        *half_open_bounds(batch, fit.family)[:2], batch.counts
    )
    first, last = place(cuts, lower, upper)
    is_split, table = first < last, np.zeros((batch.size, len(cuts) + 1))
    line = np.broadcast_to(np.arange(batch.size)[:, np.newaxis], last.shape)
    np.add.at(table, (line, last), counts * ~is_split)
    if is_split.any():
        # A life test may stop earlier in a resample than it really did. We let its survivors
        # run on, so that they can be counted in the same classes.
        line, low, high = (
            a[is_split].repeat(counts[is_split].astype(int)) for a in (line, lower, upper)
        )
        values = fit.family.isf(rng.uniform(fit.sf(high), fit.sf(low)), *fit.arguments)
        np.add.at(table, (line, np.searchsorted(cuts, values)), 1)
    return table

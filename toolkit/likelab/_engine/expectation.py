"""Expectations under a stated distribution, and the weighted sample that stands for it."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from likelab._engine.distribution import Distribution
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.global_maximum import find_maximum
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.model import Model
from likelab._engine.quadrature import quadrature
from likelab.arrays import Numbers
from likelab.data.batch import Batch
from likelab.errors import DataError, FitError
from likelab.families import Family

#: The solver's tolerances are meant for a sample, so quadrature weights stand for this many units.
UNITS = 1e4


def ideal_sample(truth: Distribution, stop: float) -> Batch:
    """The points of a quadrature rule with their weights as counts, censored at ``stop``."""
    if not truth.cdf(stop) > 0:
        raise DataError(f"Under {truth} no unit fails by {stop:g}, so there is nothing to fit.")
    rule = quadrature(truth.family, *truth.arguments, upper=stop)
    weights = np.append(truth.cdf(stop) * rule.weights, truth.sf(stop))
    lower, upper = (np.append(rule.points, end)[weights > 0] for end in (stop, np.inf))
    return Batch.intervals(lower, upper, UNITS * weights[weights > 0], excludes_lower=True)


def fit_body(
    sample: Batch,
    family: Family,
    fixed: Mapping[str, float] | None,
    start: Mapping[str, Numbers] | None = None,
) -> BatchFit:
    """A first fit to ideal samples, without their far tails, which can overflow at a poor start."""
    censored = sample.upper == np.inf
    failed = np.where(censored, 0, sample.counts).sum(axis=1, keepdims=True)
    counts = np.where(censored | (sample.counts > 1e-12 * failed), sample.counts, 0)
    return fit_batch(sample._replace(counts=counts), family, fixed=fixed, start=start)


def fit_ideal(
    sample: Batch, family: Family, fixed: Mapping[str, float] | None
) -> Distribution | None:
    """The maximum likelihood fit to an `ideal_sample`, or None if there is no maximum."""
    rough = fit_body(sample, family, fixed)
    start = Model.of(family, fixed).coordinates(rough.estimates)
    with suppress(FitError), np.errstate(all="ignore"):
        peak = find_maximum(SampleLikelihood.of(sample, family), start)
        return Distribution(family, **dict(zip(family.parameters, peak.estimate, strict=True)))
    return None


def refuse_mixed_kinds(first: Family, second: Family) -> None:
    """Refuse to set a family of counts against a continuous one."""
    if first.discrete != second.discrete:
        raise DataError(
            f"One of {first} and {second} gives probabilities of counts and the other a density, "
            "so their ratio has no meaning. Compare two of the same kind."
        )

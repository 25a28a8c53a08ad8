"""The posterior of a mixture whose families share a mean and a variance.

Integration runs in coordinates without bounds, in which the posterior is roughly normal:

- the mu and log sigma of the lognormal that has this mean and variance;
- for each weight but the last, a normal score, standard normal under the uniform prior.

The tangential set does not use them. It is defined by ``height``, the log posterior density in
(mean, variance, weights).
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import special

from likelab._engine.condense import condense
from likelab._engine.likelihood import CHUNK, SampleLikelihood, Term
from likelab._engine.posterior.moments import FROM_MOMENTS
from likelab._engine.posterior.prior import Prior
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.families import get_family

_FORMULAS = {
    "density": "log_density",
    "survival": "log_survival",
    "distribution": "log_distribution",
    "between": "log_between",
}


class MixturePosterior:
    """Prior times likelihood. Arguments hold one point a row; callers silence NumPy's warnings."""

    def __init__(self, sample: Sample, names: Sequence[str], prior: Prior) -> None:
        self.names = tuple(names)
        self.families = [get_family(name) for name in names]
        values, counts, ended = _recorded_values(sample)
        self.average = float(np.average(values, weights=counts))
        self.failures = float(counts[ended].sum())
        self.centre, self.spread = _mean_and_deviation(np.log(values), counts)
        self.priors = prior._densities(self.average)
        self.concentrations = prior._concentrations(len(names))
        terms = SampleLikelihood.of(Batch.from_sample(sample), self.families[0]).terms
        narrowest = min(self.spread, _robust_spread(np.log(values[ended]), counts[ended]))
        self.terms = [condense(term, narrowest) for term in terms]
        self.rows = sum(term.weights.size for term in self.terms)

    def loglik(self, mean: Array, variance: Array, weights: Array) -> Array:
        """The sum over units of log(p_1 f_1 + ... + p_m f_m), censored and truncated as need be."""
        params = [FROM_MOMENTS[name](mean, variance) for name in self.names]
        log_weights = np.log(weights.T)
        total = np.zeros(len(mean))
        size = max(1, CHUNK // self.rows)
        for part in (slice(first, first + size) for first in range(0, len(mean), size)):
            local = [[values[part] for values in each] for each in params]
            for term in self.terms:
                total[part] += self._term(term, local, log_weights[:, part])
        return total

    def _term(self, term: Term, params: list[list[Array]], log_weights: Array) -> Array:
        points = [array.T for array in term.points]
        logs = [
            getattr(family, _FORMULAS[term.kind])(*points, *each) + log_weight
            for family, each, log_weight in zip(self.families, params, log_weights, strict=True)
        ]
        return term.guard(term.weights[0] @ _log_of_sum(logs))

    def height(self, mean: Array, variance: Array, weights: Array) -> Array:
        """log q(mean, variance, weights | data) for uniform weights, up to a constant."""
        log_prior = self.priors[0].logpdf(mean) + self.priors[1].logpdf(variance)
        height = log_prior + self.loglik(mean, variance, weights)
        return np.where(np.isfinite(height), height, -np.inf)

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The log posterior density of integration coordinates, and the height there."""
        mean, variance = moments_at(points)
        weights = weights_at(points[:, 2:])
        height = self.height(mean, variance, weights)
        r = np.exp(2 * points[:, 1])
        log_jacobian = np.log(mean) + np.log(variance) + np.log(r / -np.expm1(-r))
        log_jacobian -= (points[:, 2:] ** 2).sum(axis=1) / 2
        log_density = height + log_jacobian + special.xlogy(self.concentrations - 1, weights).sum(1)
        return np.where(np.isfinite(log_density), log_density, -np.inf), height


def moments_at(points: Array) -> tuple[Array, Array]:
    """The mean and variance at points whose first coordinates are mu and log sigma."""
    r = np.exp(2 * points[..., 1])
    mean = np.exp(points[..., 0] + r / 2)
    return mean, mean**2 * np.expm1(r)


def weights_at(scores: Array) -> Array:
    """Break a stick of length 1, so that standard normal scores give uniform weights."""
    count = scores.shape[1] + 1
    weights, rest = np.empty((len(scores), count)), np.ones(len(scores))
    for index, score in enumerate(scores.T):
        log_kept = special.log_ndtr(-score) / (count - 1 - index)
        weights[:, index], rest = -rest * np.expm1(log_kept), rest * np.exp(log_kept)
    weights[:, -1] = rest
    return weights


def scores_at(weights: Array) -> Array:
    """The inverse of `weights_at`."""
    rest = np.cumsum(weights[:, ::-1], axis=1)[:, ::-1]
    return -special.ndtri((rest[:, 1:] / rest[:, :-1]) ** np.arange(weights.shape[1] - 1, 0, -1))


def _log_of_sum(logs: list[Array]) -> Array:
    """log(sum(exp(logs))), overwriting ``logs``. It is several times quicker than SciPy's."""
    if len(logs) == 1:
        return logs[0]
    top = np.maximum.reduce(logs)
    for each in logs:
        each -= top
        np.exp(each, out=each)
    return np.log(sum(logs[1:], logs[0])) + top


def _recorded_values(sample: Sample) -> tuple[Array, Array, Array]:
    """A value for each informative row (an interval's midpoint), its count, and if it ended."""
    lower = np.maximum(sample.lower, 0)
    values = np.where(sample.censored, lower, (lower + sample.upper) / 2)
    used = (values > 0) & (sample.counts > 0)
    return values[used], sample.counts[used], ~sample.censored[used]


def _mean_and_deviation(y: Array, counts: Array) -> tuple[float, float]:
    mean = np.average(y, weights=counts)
    return float(mean), float(np.sqrt(np.average((y - mean) ** 2, weights=counts))) or 1.0


def _robust_spread(y: Array, counts: Array) -> float:
    """A standard deviation judged from the quartiles, or infinity if they coincide."""
    low, high = np.quantile(y, [0.25, 0.75], weights=counts, method="inverted_cdf")
    return float(high - low) / 1.35 or np.inf

"""The posterior of a mixture whose families share a mean and a variance.

Integration runs in coordinates without bounds, in which the posterior is roughly normal:

- the mu and log sigma of the lognormal that has this mean and variance;
- for each weight but the last, a normal score, standard normal under the uniform prior.

The tangential set does not use them. It is defined by ``height``, the log posterior density in
(mean, variance, weights).
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import iadd

import numpy as np
from scipy import special

from likelab._engine.condense import condense
from likelab._engine.likelihood import CHUNK, SampleLikelihood, Term
from likelab._engine.posterior.moments import FROM_MOMENTS
from likelab._engine.posterior.prior import Prior, vague
from likelab._engine.posterior.subsample import Subsample
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.families import get_family
from likelab.progress_bar import with_progress

# With no more rows than this, a subsample would save little.
_FEW_ROWS = 60
# A gamma prior lowers the log density by x / scale. This much moves an e-value by up to 0.03.
_NOTICEABLE = 0.05


class MixturePosterior:
    """Prior times likelihood. Arguments hold one point a row; callers silence NumPy's warnings."""

    def __init__(self, sample: Sample, names: Sequence[str], prior: Prior) -> None:
        self.names = tuple(names)
        self.families = [get_family(name) for name in names]
        values, counts, ended = _recorded_values(sample)
        self.average = float(np.average(values, weights=counts))
        self.failures = float(counts[ended].sum())
        self.centre, self.spread = _mean_and_deviation(np.log(values), counts)
        self.prior, self.priors = prior, prior._densities(self.average)
        self.concentrations = prior._concentrations(len(names))
        terms = SampleLikelihood.of(Batch.from_sample(sample), self.families[0]).terms
        narrowest = min(self.spread, _robust_spread(np.log(values[ended]), counts[ended]))
        self.terms = [condense(term, narrowest) for term in terms]
        self.counts = np.concatenate([term.weights[0] for term in self.terms])
        self.rows = len(self.counts)
        self.subsample = Subsample(self._terms_at, self.counts) if self.rows > _FEW_ROWS else None

    def _logs(
        self, terms: list[Term], mean: Array, variance: Array, weights: Array
    ) -> Iterator[list[Array]]:
        """For a few points at a time, each term's log(p_1 f_1 + ... + p_m f_m) row by row."""
        params = [FROM_MOMENTS[name](mean, variance) for name in self.names]
        size = max(1, CHUNK // sum(term.weights.size for term in terms))
        for first in with_progress(range(0, len(mean), size), "Adding up the likelihood"):
            part = slice(first, first + size)
            local = [[values[part] for values in each] for each in params]
            yield [self._log_mixture(term, local, np.log(weights[part].T)) for term in terms]

    def _log_mixture(self, term: Term, params: list[list[Array]], log_weights: Array) -> Array:
        points = [array.T for array in term.points]
        logs = [
            getattr(family, f"log_{term.kind}")(*points, *each) + log_weight
            for family, each, log_weight in zip(self.families, params, log_weights, strict=True)
            if not (log_weight == -np.inf).all()
        ]
        return _log_of_sum(logs)

    def loglik(self, mean: Array, variance: Array, weights: Array) -> Array:
        """The log-likelihood of the mixture, censored and truncated as need be."""
        totals = [
            sum(t.guard(t.weights[0] @ logs) for t, logs in zip(self.terms, part, strict=True))
            for part in self._logs(self.terms, mean, variance, weights)
        ]
        return np.concatenate([[], *totals])

    def _terms_at(self, points: Array, rows: Array) -> Array:
        """What one unit of each of these rows adds, of shape (points, rows)."""
        terms, first = [], 0
        for term in self.terms:
            own = rows[(first <= rows) & (rows < first + term.weights.size)] - first
            columns = tuple(array[:, own] for array in term.points)
            terms.append(term._replace(points=columns, weights=term.weights[:, own]))
            first += term.weights.size
        parts = self._logs(terms, *moments_at(points), weights_at(points[:, 2:]))
        return np.hstack([np.vstack(part) for part in parts]).T

    def widen_default_prior(self, places: Array) -> bool:
        """Stretch a default prior that would cut into a family's best fit, and say if it did.

        Under a heavy tail the lognormal's variance is far above the square of the average. Held
        below that, the lognormal would be rejected even when it is true.
        """
        given, before = (self.prior.mean, self.prior.variance), list(self.priors)
        for index, largest in enumerate(np.max(moments_at(places), axis=1)):
            if given[index] is None and largest > _NOTICEABLE * before[index].scale:
                # The posterior reaches up to as many orders of magnitude again.
                ratio = largest / self.average ** (index + 1)
                self.priors[index] = vague(float(min(10 * largest * ratio, 1e300)))
        return self.priors != before

    def log_prior(self, mean: Array, variance: Array) -> Array:
        return self.priors[0].logpdf(mean) + self.priors[1].logpdf(variance)

    def height(self, mean: Array, variance: Array, weights: Array) -> Array:
        """log q(mean, variance, weights | data) for uniform weights, up to a constant."""
        return or_impossible(self.log_prior(mean, variance) + self.loglik(mean, variance, weights))

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The log posterior density of integration coordinates, and the height there."""
        (mean, variance), weights = moments_at(points), weights_at(points[:, 2:])
        r, log_prior = np.exp(2 * points[:, 1]), self.log_prior(mean, variance)
        log_jacobian = np.log(mean) + np.log(variance) + np.log(r / -np.expm1(-r))
        log_jacobian -= (points[:, 2:] ** 2).sum(axis=1) / 2
        log_jacobian += special.xlogy(self.concentrations - 1, weights).sum(axis=1)
        loglik = np.full(len(points), np.nan)
        if self.subsample:
            loglik = self.subsample(points, log_prior + log_jacobian)
        left = np.isnan(loglik) & np.isfinite(log_prior)
        loglik[left] = self.loglik(mean[left], variance[left], weights[left])
        return or_impossible(log_prior + loglik + log_jacobian), or_impossible(log_prior + loglik)


def or_impossible(logs: Array) -> Array:
    """Minus infinity in place of whatever overflowed or is undefined."""
    return np.where(np.isfinite(logs), logs, -np.inf)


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
    top = reduce(np.maximum, logs)
    for each in logs:
        each -= top
        np.exp(each, out=each)
    total = reduce(iadd, logs)
    return np.log(total, out=total) + top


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

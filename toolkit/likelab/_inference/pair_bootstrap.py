"""The bootstrap of a difference of log-likelihoods, when neither model is taken to be true."""

from functools import partial
from typing import Any

import numpy as np

from likelab._engine.likelihood import CHUNK, row_logliks
from likelab._engine.resampling.bootstrap import Source, bootstrap, from_model
from likelab._engine.resampling.design import Classes, design_of, quantile_between
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.errors import FitError
from likelab.results.fit import Fit

# Fits to this many units stand for the pseudo-true models. Their error enters only squared.
_POOLED_UNITS = 3000
_ADVICE = "Use method='per-unit'."


class Resampler:
    """Refits f and g to resamples from a source, whose own difference between them is known."""

    def __init__(self, f: Fit, g: Fit, source: Source, rng: np.random.Generator) -> None:
        self.f, self.g, self.source, self.rng = f, g, source, rng
        drawn = source.draw(min(source.at_once, 1 + _POOLED_UNITS // f.n), rng)
        with np.errstate(all="ignore"):
            a = np.subtract(*(row_logliks(drawn, fit.family, *fit.arguments) for fit in (f, g)))
        # A sample counts only if both models can produce it, as they can the data.
        kept = np.isfinite(np.where(drawn.counts > 0, a, 0)).all(axis=1, keepdims=True) & (
            drawn.counts > 0
        )
        if not kept.any():
            raise FitError("Its samples hold values that the other model cannot produce.")
        a, *columns = np.broadcast_arrays(a, *drawn)
        pool = Batch(*(column[np.broadcast_to(kept, a.shape)][np.newaxis] for column in columns))
        self.nearest = f.refit(pool), g.refit(pool)
        #: The variance of one unit's difference between the pseudo-true models.
        self.variance = float(_total_and_spread(pool, *self.nearest)[1][0] ** 2 / pool.counts.sum())

    def centred_z(self, penalty: float, resamples: int) -> Array:
        """(loglik f - loglik g - penalty - n E a) / (sqrt(n) omega) for each resample."""

        def measure(batch: Batch) -> Array:
            refitted = _total_and_spread(batch, self.f.refit(batch), self.g.refit(batch))
            found = np.column_stack([*refitted, _total_and_spread(batch, *self.nearest)[0]])
            return found[np.isfinite(found).all(axis=1) & (found[:, 1] > 0)]

        lead, spread, ideal = bootstrap(measure, self.source, resamples, self.rng, advice=_ADVICE).T
        return (lead - penalty - ideal.mean()) / spread


def _total_and_spread(batch: Batch, f: Any, g: Any) -> tuple[Array, Array]:
    """The sum of each sample's differences a_i between two batch fits, and sqrt(n) omega."""
    with np.errstate(all="ignore"):
        a = np.where(batch.counts > 0, f.contributions(batch) - g.contributions(batch), 0)
        total = np.vecdot(batch.counts, a)
        mean = total / batch.counts.sum(axis=1)
        return total, np.sqrt(np.vecdot(batch.counts, (a - mean[:, np.newaxis]) ** 2))


def from_units(fit: Fit) -> Source:
    """n units drawn with replacement. Each keeps its own censoring and truncation."""
    rows = Batch(*(column[:, fit.sample.counts > 0] for column in Batch.from_sample(fit.sample)))

    def draw(size: int, rng: np.random.Generator) -> Batch:
        return rows._replace(
            counts=rng.multinomial(fit.n, rows.counts[0] / fit.n, size).astype(float)
        )

    return Source(draw, max(1, 2 * CHUNK // rows.counts.size))


def halfway(f: Fit, g: Fit) -> Source:
    """Samples, observed as the data were, whose quantiles lie midway between those of two fits.

    If either model allows only positive values, so does this one, and midway is on the log scale.
    """
    design, is_positive = design_of(f), max(f.family.lower_limit, g.family.lower_limit) == 0

    def draw(size: int, rng: np.random.Generator) -> Batch:
        if isinstance(design, Classes):
            return design.draw(size, rng, (design.probabilities + design.under(g)) / 2)
        p = rng.random((size, design.rows))
        left = np.maximum(design.left, 0) if is_positive and not f.family.discrete else design.left
        x, y = (quantile_between(fit, left, design.right, p) for fit in (f, g))
        if f.family.discrete:
            return design.observe(np.rint((x + y) / 2), rng)
        return design.observe(np.sqrt(x) * np.sqrt(y) if is_positive else (x + y) / 2, rng)

    return from_model(f)._replace(draw=draw)


def bootstrap_omega(f: Fit, g: Fit, resamples: int, seed: Any) -> tuple[float, str]:
    """omega from the spread of loglik f - loglik g over refitted resamples, and a remark on it."""

    def measure(batch: Batch) -> Array:
        first, second = f.refit(batch), g.refit(batch)
        with np.errstate(invalid="ignore"):
            lead = first.loglik - second.loglik
        return np.column_stack([lead, ~(first.converged & second.converged)])[np.isfinite(lead)]

    source = from_units(f)
    if f.sample.scheme is not None:
        source = Source(partial(_rerun_test, f if f.aic <= g.aic else g), max(1, 2 * CHUNK // f.n))
    lead, stalled = bootstrap(measure, source, resamples, seed, least=0).T
    if len(lead) < 2 or np.ptp(lead) == 0:
        raise FitError("Too few resamples differ.", "Draw more, or use method='per-unit'.")
    remark = (
        f"The standard error comes from {len(lead)} resamples, and is itself uncertain by "
        f"{_relative_error(lead):.1%}."
    )
    if stalled.any():
        remark += (
            f" In {stalled.sum():.0f} a likelihood had no peak, so its highest value was used."
        )
    if lost := resamples - len(lead):
        remark += f" {lost} more could not be fitted and were left out."
    return float(lead.std(ddof=1) / np.sqrt(f.n)), remark


def _rerun_test(fit: Fit, size: int, rng: np.random.Generator) -> Batch:
    """Draw n units with replacement, and run the sample's life test on them again.

    The new test may last longer than the old, so a survivor needs a lifetime. It gets one from
    the tail of ``fit`` beyond the old stopping time.
    """
    sample = fit.sample
    lifetimes = rng.choice(np.repeat(sample.upper, sample.counts.astype(int)), (size, fit.n))
    survivors = lifetimes == np.inf
    shares = rng.random(survivors.sum()) * fit.sf(sample.lower.max())
    lifetimes[survivors] = fit.family.isf(shares, *fit.arguments)
    return sample.scheme.censor_batch(lifetimes)


def _relative_error(values: Array) -> float:
    """The standard error of a standard deviation, as a share of it."""
    squares = (values - values.mean()) ** 2
    return float(squares.std() / squares.mean() / 2 / np.sqrt(len(values)))

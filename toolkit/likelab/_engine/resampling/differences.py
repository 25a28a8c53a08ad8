"""The bootstrap of a difference of log-likelihoods, when neither model is taken to be true."""

from typing import Any

import numpy as np

from likelab._engine.likelihood import CHUNK
from likelab._engine.resampling.bootstrap import batch_sizes, check_resamples
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.errors import FitError
from likelab.results.fit import Fit


def bootstrap_differences(
    f: Fit, g: Fit, rows: Batch, resamples: int, seed: Any
) -> tuple[Array, list[str]]:
    """(loglik f - loglik g) / n after refitting both to each resample, and remarks on the run."""
    check_resamples(resamples)
    rng, repeats_scheme = np.random.default_rng(seed), f.sample.scheme is not None
    most = max(1, 2 * CHUNK // (f.n if repeats_scheme else rows.counts.size))
    better = f if f.aic <= g.aic else g
    parts, stalled = [], 0
    for size in batch_sizes(resamples, most):
        batch = _rerun_test(better, size, rng) if repeats_scheme else _redraw(rows, size, rng)
        first, second = f.refit(batch), g.refit(batch)
        with np.errstate(invalid="ignore"):
            parts.append((first.loglik - second.loglik) / f.n)
        stalled += int((~(first.converged & second.converged) & np.isfinite(parts[-1])).sum())
    differences = np.concatenate(parts)
    differences = differences[np.isfinite(differences)]
    lost = resamples - len(differences)
    if len(differences) < 2 or np.ptp(differences) == 0:
        raise FitError("Too few resamples differ. Draw more, or use method='per-unit'.")
    remarks = [
        f"The standard error comes from {len(differences)} resamples, and is itself uncertain by "
        f"{_relative_error(differences):.1%}."
    ]
    if stalled:
        remarks.append(f"In {stalled} a likelihood had no peak, so its highest value was used.")
    if lost:
        remarks.append(f"{lost} more could not be fitted and were left out.")
    return differences, [" ".join(remarks)]


def _redraw(rows: Batch, size: int, rng: np.random.Generator) -> Batch:
    """Draw n units with replacement. Each keeps its own censoring and truncation."""
    n = int(rows.counts.sum())
    return rows._replace(counts=rng.multinomial(n, rows.counts[0] / n, size).astype(float))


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

"""The parametric bootstrap: new samples from a fitted model, observed as the real one was."""

from __future__ import annotations

import numbers
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from likelab._engine.auto import generator
from likelab._engine.likelihood import CHUNK
from likelab._engine.resampling.design import design_of
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.errors import FitError
from likelab.progress_bar import with_progress

if TYPE_CHECKING:
    from likelab.results.fit import Fit

__all__ = ["resample"]

# Work on a fit that may be slow, such as a SciPy family's, should report back now and then.
_MOST_SAMPLES_A_BATCH = 2000
MOST_RESAMPLES = 10_000_000
# `resample` holds all its values at once, at some 40 bytes each.
_MOST_VALUES = 50_000_000


class Source(NamedTuple):
    """Where resamples come from."""

    #: ``draw(size, rng)`` gives that many resamples, in any form that the statistic takes.
    draw: Callable[[int, np.random.Generator], Any]
    #: How many to hold in memory at once.
    at_once: int


def from_model(fit: Fit, resolution: float | None = 0.0) -> Source:
    """Batches from the fitted model, observed as its sample was. See `resample`."""
    design = design_of(fit, resolution)
    most = _MOST_SAMPLES_A_BATCH if fit.family.regular else _MOST_SAMPLES_A_BATCH // 20
    return Source(design.draw, min(most, max(1, 2 * CHUNK // design.rows)))


def bootstrap(
    statistic: Callable[[Any], Array],
    source: Source,
    resamples: int,
    seed: Any,
    *,
    least: float | None = None,
    advice: str = "Try a family with fewer parameters.",
) -> Array:
    """The statistic of each usable resample, as a read-only array with one line for each.

    ``statistic`` takes a batch, and gives a number or a line of numbers for each of its samples.
    It discards a sample by leaving it out or by giving it a NaN. With fewer left than ``least``,
    by default a tenth, they no longer stand for the source, and a FitError gives the ``advice``.
    """
    check_resamples(resamples)
    rng = generator(seed)
    sizes = [min(source.at_once, resamples - done) for done in range(0, resamples, source.at_once)]
    batches = (source.draw(size, rng) for size in with_progress(sizes, "Resampling"))
    values = np.concatenate([statistic(batch) for batch in batches])
    values = values[~np.isnan(values).any(axis=tuple(range(1, values.ndim)))]
    if len(values) < (resamples / 10 if least is None else least):
        raise FitError(f"Only {len(values)} of {resamples} resamples could be refitted.", advice)
    values.setflags(write=False)
    return values


def resample(fit: Fit, size: int, rng: Any = None, *, resolution: float | None = 0.0) -> Batch:
    """Draw samples from a fitted model, each observed in the same way as the fitted sample.

    Every unit keeps its truncation points. Grouped data keep their classes, and a life test its
    scheme. If all censored values sit at the end of the sample, resamples are censored at that
    point, or at that failure if the last failure is there too. Other right-censoring is taken as
    random: censored units keep their times, and the rest draw theirs from the Kaplan-Meier
    estimate of the censoring distribution. If intervals overlap, each unit keeps the inspections
    that bound it, and its others are imputed.

    Parameters
    ----------
    fit : Fit
        The model to draw from, and through its sample the design.
    size : int
        The number of samples.
    rng : numpy.random.Generator or int, optional
        The generator, or a seed for one.
    resolution : float or None
        Round exact values to this step. None reads the step from the sample, if it has ties.

    Returns
    -------
    Batch
        A row may stand for several units or for none: see its ``counts``.

    Raises
    ------
    DataError
        If the sample holds overlapping ranges of counts, whose design cannot be known.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("data_set_b").censor(1000), "exponential")
    >>> batch = ll.resample(fit, 500, 1)
    >>> batch.lower.shape, float(batch.lower.max())
    ((500, 20), 1000.0)
    """
    check_resamples(size)
    design = design_of(fit, resolution)
    if size * design.rows > _MOST_VALUES:
        raise ValueError(
            f"{size:,} samples of {design.rows:,} rows are more than the limit of "
            f"{_MOST_VALUES:,} values at once. Draw them in several calls."
        )
    return design.draw(size, np.random.default_rng(rng))


def check_resamples(resamples: Any) -> None:
    """Refuse a number of resamples that is not a positive whole number, or is past the limit."""
    if isinstance(resamples, bool) or not isinstance(resamples, numbers.Integral) or resamples < 1:
        raise ValueError(f"resamples is a positive whole number, such as 9999. Got {resamples!r}.")
    if int(resamples) > MOST_RESAMPLES:
        raise ValueError(
            f"resamples is at most {MOST_RESAMPLES:,}, which gives a p-value to within 0.0002. "
            f"Got {resamples:,}."
        )


def is_clear(pvalue: float, resamples: int, errors: float) -> bool:
    """Whether a p-value lies so many Monte Carlo errors from 5%, or there is none."""
    return not abs(pvalue - 0.05) < errors * np.sqrt(0.05 * 0.95 / resamples)


def monte_carlo_pvalue(observed: float, simulated: Array) -> tuple[float, float]:
    """(1 + how many are at least ``observed``) / (1 + how many there are), and its error."""
    # A statistic that equals the observed one but for rounding error is as extreme.
    as_extreme = np.count_nonzero(simulated >= observed - 1e-9 * abs(observed))
    pvalue = (1 + as_extreme) / (1 + len(simulated))
    return float(pvalue), float(np.sqrt(pvalue * (1 - pvalue) / max(len(simulated), 1)))

"""Fit one family to many samples at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab._engine.coordinates import columns
from likelab._engine.likelihood import CHUNK, SampleLikelihood, row_logliks
from likelab._engine.maximise import Peaks, peaks
from likelab._engine.model import Model
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.display import Result, Summary, Table
from likelab.families import Family

__all__ = ["BatchFit", "fit_batch"]


@dataclass(frozen=True, repr=False, eq=False)
class BatchFit(Result):
    """One estimate for each sample of a batch.

    Where ``converged`` is False, the estimate is only the highest point that the solver reached.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.fit_batch([[1, 2, 6], [5, 5, 5]], "weibull").converged
    array([ True, False])
    """

    family: Family
    #: Of shape (samples, parameters).
    estimates: Array
    loglik: Array
    converged: Array

    @property
    def params(self) -> dict[str, Array]:
        """Each parameter's estimates by name."""
        return dict(zip(self.family.parameters, self.estimates.T, strict=True))

    @property
    def arguments(self) -> list[Array]:
        """The parameters as columns, to broadcast against a batch in the family's methods."""
        return columns(self.estimates)

    def contributions(self, batch: Batch) -> Array:
        """What one unit of each row of ``batch`` adds to the log-likelihood."""
        return row_logliks(batch, self.family, *self.arguments)

    def _summary(self) -> Summary:
        good = self.estimates[self.converged]
        quartiles: Any = np.percentile(good, [25, 50, 75], axis=0).T if len(good) else []
        rows = ((name, *row) for name, row in zip(self.family.parameters, quartiles, strict=False))
        return Summary(
            f"Fits of the {self.family} model to {len(self.loglik)} samples",
            Table(("parameter", "lower quartile", "median", "upper quartile"), rows),
            f"{len(good)} of {len(self.loglik)} converged.",
        )


def fit_batch(
    batch: Batch | Numbers,
    family: Any,
    *,
    fixed: Mapping[str, float] | None = None,
    start: Mapping[str, Numbers] | None = None,
) -> BatchFit:
    """Maximise the likelihood of every sample in a batch, with one vectorised solver.

    Unlike `fit`, this does not check the data or search for a second peak, and a failure is
    marked in ``converged`` instead of raised.

    Parameters
    ----------
    batch : Batch or array_like
        The samples. An array holds complete samples, one to a line.
    family, fixed
        As for `fit`.
    start : mapping, optional
        Where to begin, such as the true values in a simulation. A sample that fails from there
        is tried again from a guess based on its own data.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.fit_batch([[1, 2, 6], [3, 4, 8]], "exponential").params["scale"].round(6)
    array([3., 5.])
    """
    model = Model.of(family, fixed)
    batch = batch if isinstance(batch, Batch) else Batch.of(batch)
    origin = None
    if start is not None:
        origin = np.empty((batch.size, len(model.family.parameters)))
        for index, name in enumerate(model.family.parameters):
            origin[:, index] = start[name]
    size = max(1, 2 * CHUNK // batch.lower.shape[1])
    chunks = (slice(first, first + size) for first in range(0, batch.size, size))
    with np.errstate(all="ignore"):
        parts = [
            _climb(model, batch.take(chunk), None if origin is None else origin[chunk])
            for chunk in chunks
        ]
    return BatchFit(model.family, *map(np.concatenate, zip(*parts, strict=True)))


def _climb(model: Model, batch: Batch, origin: Array | None) -> Peaks:
    likelihood = SampleLikelihood.of(batch, model.family)
    found = peaks(likelihood, model.coordinates(model.guess(batch) if origin is None else origin))
    failed = np.flatnonzero(~found.converged)
    if origin is not None and len(failed) and model.family.regular:
        again = _climb(model, batch.take(failed), None)
        better = again.loglik + 1e-9 * again.converged > found.loglik[failed]
        found.put(failed[better], again.take(better))
    return found

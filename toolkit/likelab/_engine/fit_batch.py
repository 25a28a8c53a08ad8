"""Fit one family to many samples at once."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab._engine.coordinates import columns
from likelab._engine.likelihood import SampleLikelihood, row_logliks
from likelab._engine.maximise import Peaks, in_chunks, peaks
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
    family, rows = model.family, batch.lower.shape[1]
    origin = np.empty((batch.size, len(family.parameters)))
    if start is not None:
        origin.T[:] = [np.broadcast_to(start[name], batch.size) for name in family.parameters]

    def from_guess(samples: Batch) -> Peaks:
        return peaks(SampleLikelihood.of(samples, family), model.coordinates(model.guess(samples)))

    def solve(chunk: slice) -> Peaks:
        samples = batch.take(chunk)
        if start is None:
            return from_guess(samples)
        found = peaks(SampleLikelihood.of(samples, family), model.coordinates(origin[chunk]))
        if family.regular and len(failed := np.flatnonzero(~found.converged)):
            found.improve(failed, from_guess(samples.take(failed)))
        return found

    with np.errstate(all="ignore"):
        return BatchFit(family, *in_chunks(solve, batch.size, rows))

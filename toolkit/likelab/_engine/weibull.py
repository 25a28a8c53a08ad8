"""The Weibull profile log-likelihood for exact and right-censored values (lesson 3).

For a given shape k the best scale is (sum of x^k / failures)^(1/k). That leaves one parameter,
which halves the work of the commonest bootstrap of all.
"""

from __future__ import annotations

from copy import copy

import numpy as np

from likelab._engine.batched_newton import LOOSE, Axes, Local, maximise
from likelab._engine.maximise import Peaks
from likelab._engine.model import Model
from likelab.arrays import Array
from likelab.data.batch import Batch, take_lines
from likelab.families import FAMILIES

_MOST_STEPS = 12


class _ShapeProfile:
    """An objective for the batched solver, with shape = start * exp(theta)."""

    least_information, is_exact = 1e-13, True

    def __init__(self, batch: Batch) -> None:
        y = np.log(np.broadcast_to(batch.lower, (batch.size, batch.lower.shape[1])))
        self.top = y.max(axis=1)
        y -= self.top[:, np.newaxis]  # so that x^k cannot overflow
        failed = batch.counts * (batch.lower == batch.upper)
        self.y, self.counts, self.failures = y, batch.counts, failed.sum(axis=1)
        self.failure_mean = np.vecdot(failed, y) / self.failures
        # The estimate is at least -1 / failure_mean, and nearer that the heavier the censoring.
        self.start = -(1 + self.failures / batch.counts.sum(axis=1)) / self.failure_mean

    def take(self, samples: Array) -> _ShapeProfile:
        part = copy(self)
        vars(part).update({name: take_lines(array, samples) for name, array in vars(self).items()})
        return part

    def powers(self, shape: Array) -> Array:
        powers = shape[:, np.newaxis] * self.y
        np.exp(powers, out=powers)  # in place: fresh memory is slow
        powers *= self.counts
        return powers

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        k, m = self.start * np.exp(theta[:, 0]), self.failures
        weights = self.powers(k)
        total = np.einsum("ij->i", weights)
        mean = np.vecdot(weights, self.y) / total
        weights *= self.y
        variance = np.vecdot(weights, self.y) / total - mean * mean
        loglik = m * (np.log(k * m / total) + (k - 1) * self.failure_mean - self.top - 1)
        score = m * (1 + k * (self.failure_mean - mean))
        # The information of k itself, which is positive everywhere.
        return Local(loglik, score[:, np.newaxis], (m * (1 + k * k * variance)).reshape(-1, 1, 1))


def has_shape_profile(model: Model, batch: Batch) -> bool:
    """Whether `weibull_peaks` applies."""
    return bool(
        model.family is FAMILIES["weibull"]
        and not model.fixed
        and batch.left_truncation.max() <= 0
        and batch.right_truncation.min() == np.inf
        and ((batch.lower == batch.upper) | (batch.upper == np.inf)).all()
    )


def weibull_peaks(batch: Batch) -> Peaks:
    """The estimate of each sample. One that has none is only marked, and not followed."""
    profile = _ShapeProfile(batch)
    end = maximise(profile, batch.size, 1, _MOST_STEPS, LOOSE)
    shape = profile.start * np.exp(end.theta[:, 0])
    total = np.einsum("ij->i", profile.powers(shape))
    scale = np.exp(profile.top + np.log(total / profile.failures) / shape)
    return Peaks(np.column_stack([shape, scale]), end.loglik, end.converged & (scale < np.inf))

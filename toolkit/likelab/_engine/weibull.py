"""The Weibull profile log-likelihood for exact and right-censored values (lesson 3).

For a given shape k the best scale is (sum of x^k / failures)^(1/k). That leaves one parameter,
which halves the work of the commonest fit and bootstrap of all. Either Newton loop can climb it.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

import numpy as np

from likelab._engine.batched_newton import LOOSE, Axes, Local, maximise
from likelab._engine.maximise import Peaks
from likelab._engine.model import Model
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch, take_lines
from likelab.families import FAMILIES

_MOST_STEPS = 12


class ShapeProfile:
    """The profile of one sample, or of each line of a batch, with shape = start * exp(theta)."""

    least_information, is_exact = 1e-13, True

    def __init__(self, y: Array, counts: Array, failed: Array) -> None:
        """``y`` is log x, and is overwritten. ``failed`` counts the failures of its first rows."""
        self.top = y.max(axis=-1)
        y -= self.top[..., np.newaxis]  # so that x^k cannot overflow
        self.y, self.counts, self.failures = y, counts, failed.sum(axis=-1)
        self.failure_mean = np.vecdot(failed, y[..., : failed.shape[-1]]) / self.failures
        # The estimate is at least -1 / failure_mean, and nearer that the heavier the censoring.
        self.start = -(1 + self.failures / counts.sum(axis=-1)) / self.failure_mean

    def take(self, samples: Array) -> ShapeProfile:
        part = copy(self)
        vars(part).update({name: take_lines(array, samples) for name, array in vars(self).items()})
        return part

    def at(self, theta: Numbers) -> _Point:
        k, m = self.start * np.exp(theta), self.failures
        weights = k[..., np.newaxis] * self.y
        np.exp(weights, out=weights)  # in place: fresh memory is slow
        total = np.vecdot(weights, self.counts)
        weights *= self.y
        mean = np.vecdot(weights, self.counts) / total
        weights *= self.y
        variance = np.vecdot(weights, self.counts) / total - mean * mean
        log_power = np.log(total / m)
        return _Point(
            shape=k,
            scale=np.exp(self.top + log_power / k),
            loglik=m * (np.log(k) - log_power + (k - 1) * self.failure_mean - self.top - 1),
            score=m * (1 + k * (self.failure_mean - mean)),
            information=m * (1 + k * k * variance),
            tilt=k * mean - log_power,
        )

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        here = self.at(theta[:, 0])
        return Local(here.loglik, here.score[:, np.newaxis], here.information.reshape(-1, 1, 1))


class _Point(NamedTuple):
    """One point of the profile."""

    shape: Numbers
    scale: Numbers
    loglik: Numbers
    score: Numbers
    #: That of the shape itself, in units of its logarithm. It is positive everywhere.
    information: Numbers
    #: d log(scale) / d log(shape) along the profile, times the shape.
    tilt: Numbers


def has_shape_profile(model: Model, batch: Batch) -> bool:
    """Whether `weibull_peaks` applies."""
    return (
        model.family is FAMILIES["weibull"]
        and not model.fixed
        and not np.count_nonzero((batch.lower != batch.upper) & (batch.upper < np.inf))
        and not batch.is_truncated
    )


def weibull_peaks(batch: Batch) -> Peaks:
    """The estimate of each sample. One that has none is only marked, and not followed."""
    lower = np.broadcast_to(batch.lower, (batch.size, batch.lower.shape[1]))
    profile = ShapeProfile(np.log(lower), batch.counts, batch.counts * (lower == batch.upper))
    end = maximise(profile, batch.size, 1, _MOST_STEPS, LOOSE)
    shape, scale, *_ = profile.at(end.theta[:, 0])
    return Peaks(np.column_stack([shape, scale]), end.loglik, end.converged & (scale < np.inf))

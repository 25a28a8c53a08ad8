"""A distribution that is easy to draw from and can be shaped to resemble a posterior.

It is a mixture of linearly transformed logistic variables. Their tails are heavier than normal
ones, which keeps importance weights moderate, and each coordinate takes one uniform number.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from likelab.arrays import Array

#: Draws come in blocks of this many, shared among the components in whole numbers.
BLOCK = 64
_LOGISTIC_DEVIATION = np.pi / np.sqrt(3)
# One wide component guards against a tail that the others have missed.
_WIDE_DRAWS, _WIDE_WIDTH = 4, 2.2


class Proposal(NamedTuple):
    """Component c is ``centres[c] + factors[c] @ z`` for independent standard logistic z."""

    centres: Array
    factors: Array
    #: Each component's draws in a block.
    counts: Array

    @classmethod
    def of(cls, centres: Array, covariances: Array, shares: Array | None = None) -> Proposal:
        """Components with these means and covariances, and a wide one that spans them all."""
        shares = np.ones(len(centres)) if shares is None else shares
        shares = shares / shares.sum()
        middle, overall = _moments(centres, shares)
        overall = overall + np.tensordot(shares, covariances, 1)
        spare = BLOCK - _WIDE_DRAWS - len(centres)
        counts = 1 + np.diff(np.round(spare * np.cumsum(shares)), prepend=0).astype(int)
        factors = np.linalg.cholesky([*covariances, _WIDE_WIDTH**2 * overall])
        return cls(
            np.vstack([centres, middle]),
            factors / _LOGISTIC_DEVIATION,
            np.append(counts, _WIDE_DRAWS),
        )

    def draw(self, shifts: Array, first: int, last: int) -> Array:
        """Blocks ``first`` to ``last`` of each run, of shape (runs, draws, dimensions).

        The uniform numbers are the fractional parts of shift + i * step, for irrational steps.
        They fill a cube more evenly than random ones, and a random shift keeps each one uniform.
        """
        steps, parts = _irrational_steps(self.centres.shape[1]), []
        for index, (centre, factor, count) in enumerate(zip(*self, strict=True)):
            u = shifts[:, index, np.newaxis] + np.outer(
                np.arange(first * count, last * count), steps
            )
            u = np.maximum(u - np.floor(u), 1e-16)
            parts.append(centre + np.log(u / (1 - u)) @ factor.T)
        return np.concatenate(parts, axis=1)

    def shifts(self, runs: int, rng: np.random.Generator) -> Array:
        """The random part of `draw`."""
        return rng.random((runs, *self.centres.shape))

    def logpdf(self, points: Array) -> Array:
        """The log density at points, one a row."""
        logs = self._component_logs(points)
        top = logs.max(axis=0)
        return top + np.log(np.exp(logs - top).sum(axis=0))

    def _component_logs(self, points: Array) -> Array:
        z = np.abs(np.linalg.inv(self.factors) @ (points.T - self.centres[:, :, np.newaxis]))
        log_volumes = np.log(self.factors.diagonal(axis1=1, axis2=2)).sum(axis=1)
        standard = -z.sum(axis=1) - 2 * np.log((1 + np.exp(-z)).prod(axis=1))
        return standard + (np.log(self.counts / BLOCK) - log_volumes)[:, np.newaxis]


def fit_proposal(points: Array, weights: Array, components: int) -> Proposal:
    """Match a proposal to weighted points: by their moments, or for a mixture by EM steps."""
    centre, covariance = _moments(points, weights)
    if components == 1:
        return Proposal.of(centre[np.newaxis], covariance[np.newaxis])
    # Begin with slices across the longest axis, which is where a curved ridge runs.
    along = (points - centre) @ np.linalg.eigh(covariance)[1][:, -1]
    levels = np.arange(1, components) / components
    cuts = np.quantile(along, levels, weights=weights, method="inverted_cdf")
    membership = np.eye(components)[np.searchsorted(cuts, along)].T
    for _ in range(8):
        proposal = _from_membership(points, membership * weights)
        logs = proposal._component_logs(points)[:-1]
        membership = np.exp(logs - logs.max(axis=0))
        membership /= membership.sum(axis=0)
    return proposal


def _from_membership(points: Array, masses: Array) -> Proposal:
    """One component for each line of ``masses`` that rests on enough points."""
    shares = masses.sum(axis=1)
    kept = shares**2 > 20 * (masses**2).sum(axis=1)
    if not kept.any():
        return fit_proposal(points, masses.sum(axis=0), 1)
    moments = [_moments(points, mass / mass.sum()) for mass in masses[kept]]
    centres, covariances = map(np.array, zip(*moments, strict=True))
    return Proposal.of(centres, covariances, shares[kept])


def _moments(points: Array, weights: Array) -> tuple[Array, Array]:
    centre = weights @ points
    covariance = (weights * (points - centre).T) @ (points - centre)
    return centre, covariance + np.diag(1e-9 * covariance.diagonal() + 1e-300)


@cache
def _irrational_steps(dimensions: int) -> Array:
    """Powers of 1 / g, where g^(d+1) = g + 1. For d = 1 this g is the golden ratio."""
    g = 1.5
    for _ in range(60):
        g = (1 + g) ** (1 / (dimensions + 1))
    return g ** -np.arange(1.0, dimensions + 1)

"""A long log-likelihood from a few dozen of its rows.

Where the posterior has its probability, the term of each row is a smooth function of a few
parameters. So the terms of a thousand rows are nearly linear combinations of a few dozen of them,
and the sum of all is a weighted sum of those. The rows are chosen by Gram-Schmidt with pivoting and
their weights by least squares, on points at which every row was evaluated.
"""

from collections.abc import Callable

import numpy as np

from likelab.arrays import Array

# For the rougher of two sums, near the peak of the log density. The finer is the one used.
_TOLERANCE = 0.002
_POINTS_TO_LEARN, _MOST_POINTS = 128, 768
_MOST_TERMS_KEPT = 20_000_000
_EXTRA_ROWS = 5


class Subsample:
    """``terms(points, rows) @ counts`` over all rows, wherever its error could matter.

    Two weighted sums, of which one has a few more rows, show the error at each point. Where they
    disagree all the rows are added up, and those points help to choose the rows afresh.
    """

    def __init__(self, terms: Callable[[Array, Array], Array], counts: Array) -> None:
        self.terms, self.counts = terms, counts
        #: At each point learnt from: the term of each row, and the log density.
        self.known, self.log_densities = np.empty((0, len(counts))), np.empty(0)
        #: The chosen rows, their weights in each sum, and what each sum adds to them.
        self.rows, self.weights = np.zeros(1, int), np.zeros((1, 2))
        self.constants = np.full(2, np.nan)

    def __call__(self, points: Array, log_prior: Array) -> Array:
        """The sum at each point, or NaN where all the rows must be added up."""
        while True:
            sums = self.terms(points, self.rows) @ self.weights + self.constants
            total, error = sums[:, 1], np.abs(sums[:, 1] - sums[:, 0])
            is_rough = ~(error < self._allowed(log_prior + total + 3 * error))
            rough = np.flatnonzero(is_rough & np.isfinite(log_prior))
            is_full = len(self.known) >= _MOST_POINTS or self.known.size > _MOST_TERMS_KEPT
            if len(rough) < max(32, len(points) / 50) or is_full:
                return np.where(is_rough, np.nan, total)
            chosen = rough[:: 1 + (len(rough) - 1) // _POINTS_TO_LEARN]
            self._learn(points[chosen], log_prior[chosen])

    def _allowed(self, log_densities: Array) -> Array:
        """The tolerance, which grows as the density falls."""
        drop = self.log_densities.max(initial=-np.inf) - log_densities
        return _TOLERANCE * np.exp(np.maximum(drop - 3, 0) / 3)

    def _learn(self, points: Array, log_prior: Array) -> None:
        terms = self.terms(points, np.arange(len(self.counts)))
        log_densities = log_prior + terms @ self.counts
        is_impossible = ~np.isfinite(log_densities)
        terms[is_impossible], log_densities[is_impossible] = 0, -np.inf
        self.known = np.vstack([self.known, terms])
        self.log_densities = np.append(self.log_densities, log_densities)

        precision = np.nan_to_num(1 / self._allowed(self.log_densities))
        if not precision.any():
            return
        centre = np.average(self.known, axis=0, weights=precision**2)
        scaled = (self.known - centre) * precision[:, np.newaxis]
        chosen = _spanning_columns(scaled, self.counts)
        self.rows = np.unique(chosen)
        self.weights = np.zeros((len(self.rows), 2))
        for column, rows in enumerate([chosen[:-_EXTRA_ROWS], chosen]):
            used = np.isin(self.rows, rows)
            basis = scaled[:, self.rows[used]]
            self.weights[used, column] = np.linalg.lstsq(basis, scaled @ self.counts)[0]
        self.constants = centre @ self.counts - centre[self.rows] @ self.weights


def _spanning_columns(matrix: Array, counts: Array) -> Array:
    """Enough columns to span ``matrix @ counts`` to well within 1, and a few more."""
    chosen: list[int] = []
    residual, spare = matrix.copy(), _EXTRA_ROWS
    while spare:
        if np.abs(residual @ counts).max() < 0.5 or len(chosen) >= len(matrix) / 2:
            spare -= 1
        sizes = np.einsum("ij,ij->j", residual, residual)
        chosen.append(int(sizes.argmax()))
        direction = residual[:, chosen[-1]] / (np.sqrt(sizes.max()) or 1)
        residual -= np.outer(direction, direction @ residual)
    return np.array(chosen)

"""The log-likelihood with its score and information, in the solver's coordinates."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from likelab._engine.batched_newton import Axes, Local
from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, Likelihood, SampleLikelihood, Term
from likelab.arrays import Array, Numbers
from likelab.families.location_scale import LocationScale
from likelab.families.standard import Law

_PIECE = CHUNK // 4


class Differenced:
    """Derivatives by central differences, for any family.

    The differences run along the axes of the last information matrix, a small fraction of a
    standard error each way. They stay accurate however sharp or oblique the peak is.
    """

    #: Curvature below this cannot be told from rounding error.
    least_information = 1e-7
    #: Whether the derivatives are accurate without the axes of an earlier point.
    is_exact = False

    def __init__(self, likelihood: Likelihood, coordinates: Coordinates) -> None:
        self.likelihood, self.coordinates = likelihood, coordinates

    def take(self, samples: Array) -> Differenced:
        return type(self)(self.likelihood.take(samples), self.coordinates.take(samples))

    def values(self, thetas: Array) -> Array:
        """The log-likelihood at a stack of points, of shape (points, samples, free)."""
        pieces = min(len(thetas), 1 + thetas[..., 0].size * self.likelihood.rows // CHUNK)
        parts = [thetas] if pieces == 1 else np.array_split(thetas, pieces)
        return np.concatenate([self.likelihood(*self.coordinates.params(part)) for part in parts])

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        samples, free = theta.shape
        if axes is None:
            directions, lengths = np.eye(free)[np.newaxis], np.full((samples, free), 1e-5)
        else:
            # The fourth root of the rounding error balances it against the truncation error.
            fraction = (2e-16 * (np.abs(axes.loglik) + self.likelihood.rows + 100)) ** 0.25
            lengths = np.minimum(fraction[:, None] / np.sqrt(np.abs(axes.curvatures)), 0.005)
            directions, lengths = axes.directions, np.maximum(lengths, 1e-12)
        return self.along(theta, directions, directions, lengths)

    def along(self, theta: Array, directions: Array, duals: Array, lengths: Array) -> Local:
        """By differences along the columns of ``directions``, whose inverse is ``duals.mT``."""
        free = theta.shape[1]
        offsets, pairs, sizes = _stencil(free)
        steps = (directions * lengths[:, None, :]) @ offsets.T
        values = self.values(theta + steps.transpose(2, 0, 1))
        forward, backward = (values[1:] - values[0]).reshape(2, -1, len(theta)).mT
        # The bend along a + b is the sum of the bends along a and b, and of twice their cross term.
        bends = -(forward + backward)
        crossed = (sizes * bends[:, pairs] - bends[:, :free, None] - bends[:, None, :free]) / 2
        back = duals / lengths[:, None, :]
        score = (back @ (forward - backward)[:, :free, None])[:, :, 0] / 2
        return Local(values[0], score, back @ crossed @ back.mT)


@cache
def _stencil(free: int) -> tuple[Array, Array, Array]:
    """Where to evaluate; for each pair of axes, the offset along their sum and its length^2."""
    axes, (i, j) = np.eye(free), np.triu_indices(free, 1)
    forward, pairs = np.vstack([axes, axes[i] + axes[j]]), np.diag(np.arange(free))
    pairs[i, j] = pairs[j, i] = np.arange(free, len(forward))
    return np.vstack([np.zeros(free), forward, -forward]), pairs, 1 + 3 * axes


class Analytic(Differenced):
    """Exact derivatives for a location-scale family.

    Every term is a function g of z = (y - location) / spread, and z moves by -1 / spread with
    the location and by -z with log(spread). So six sums give everything: of g, g' and g' z,
    and of g'', g'' z and g'' z^2. A quantile that is held serves as the location, and then g is
    evaluated at z plus that quantile of the standard law.
    """

    least_information = 1e-13
    is_exact = True

    def __init__(self, likelihood: Likelihood, coordinates: Coordinates) -> None:
        super().__init__(likelihood, coordinates)
        family = likelihood.space
        assert isinstance(family, LocationScale) and isinstance(likelihood, SampleLikelihood)
        self.law, (self.jacobian, self.chain) = family.law, _chain_rule(family, coordinates.free)
        self.is_sinh = bool(family.real) and coordinates.free[0] == 0
        self.location, self.spread = family.location_spread(*coordinates.origin.T)
        self.offset = None
        if held := coordinates.constraint:
            standard = family.from_location_spread(np.zeros(1), np.ones(1))
            self.offset = family.to_y(held.statistic(held.companion, *standard))
            self.location = family.to_y(held.target)[:, 0]
        self.terms, self.exact_units, self.constant = terms_in_y(family, likelihood.terms)

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        moves = self.jacobian.dot(theta.T)
        move, spread = moves[0], self.spread * np.exp(moves[1])
        # How fast z falls with the location's coordinate, and how fast that rate grows.
        rate, bend = 1 / spread, 0.0
        if self.is_sinh:  # location = start + unit * sinh(theta)
            move, rate = self.spread * np.sinh(move), self.spread * np.cosh(move) / spread
            bend = move / spread
        location, unit = (self.location + move)[:, np.newaxis], spread[:, np.newaxis]
        sums = [self._sums(term, (y - location) / unit) for term, y in self.terms]
        g, g1, g1z, g2, g2z, g2zz = sum(sums[1:], sums[0])
        loglik = g + self.constant - self.exact_units * np.log(spread)
        score = g1 * rate, g1z + self.exact_units
        hessian = g2 * rate * rate - g1 * bend, (g2z + g1) * rate, g2zz + g1z
        both, free = np.array([*score, *hessian]).T.dot(self.chain), theta.shape[1]
        return Local(loglik, both[:, :free], both[:, free:].reshape(-1, free, free))

    def _sums(self, term: Term, z: Array) -> Array:
        standard, w, dot = z if self.offset is None else z + self.offset, term.weights, np.vecdot
        if term.kind == "between":
            g, first, second = between(self.law, standard)
            at_ends = first, first * z, second, (second_z := second * z), second_z * z
            g1, g1z, g2, g2z, g2zz = (upper - lower for lower, upper in at_ends)
            parts = g1, g1z, g2 - g1 * g1, g2z - g1 * g1z, g2zz - g1z * g1z
            return np.array([term.guard(dot(w, g)), *(dot(w, part) for part in parts)])
        g, g1, g2 = getattr(self.law, term.kind)(standard)
        wz = w * z
        return np.array(
            [
                term.guard(dot(w, g)),
                dot(w, g1),
                dot(wz, g1),
                dot(w, g2),
                dot(wz, g2),
                dot(wz * z, g2),
            ]
        )


def terms_in_y(
    family: LocationScale, terms: Sequence[Term]
) -> tuple[list[tuple[Term, Array]], Numbers, Numbers]:
    """Each term with its points as y, the number of exact units, and the sum of their log dy/dx."""
    pieces, exact_units, constant = [], np.float64(0), np.float64(0)
    for term in _in_pieces(terms):
        y = family.to_y(np.array(term.points) if term.kind == "between" else term.points[0])
        pieces.append((term, y))
        if term.kind == "density":
            exact_units = exact_units + term.weights.sum(axis=1)
            if family.on_log_scale:
                constant = constant - np.vecdot(term.weights, y)
    return pieces, exact_units, constant


@cache
def _chain_rule(family: LocationScale, free: tuple[int, ...]) -> tuple[Array, Array]:
    """d(location, log spread) / d(theta), and the map from derivatives in those to ours."""
    jacobian, size = family.jacobian[:, free], len(free)
    a, b = jacobian
    chain = np.zeros((5, size + size * size))
    chain[:2, :size] = -jacobian
    chain[2:, size:] -= [np.kron(a, a), np.kron(a, b) + np.kron(b, a), np.kron(b, b)]
    return jacobian, chain


def _in_pieces(terms: Sequence[Term]) -> Iterator[Term]:
    """Long terms cut into pieces that stay in the processor's cache."""
    for term in terms:
        if (rows := term.weights.shape[1]) <= _PIECE:
            yield term
            continue
        for piece in (np.s_[:, first : first + _PIECE] for first in range(0, rows, _PIECE)):
            points = tuple(array[piece] for array in term.points)
            yield Term(term.kind, points, term.weights[piece], term.is_window)


def between(law: Law, ends: Array) -> tuple[Array, Array, Array]:
    """g = log P for P = F(upper) - F(lower), and f / P and f' / P at both ends."""
    g = law.log_between(ends[0], ends[1])
    log_density, slope, _ = law.density(ends)
    first = np.exp(log_density - g)
    if np.count_nonzero(first) < first.size:  # there the slope may have overflowed
        slope = np.where(first > 0, slope, 0.0)
    return g, first, first * slope


def objective_for(likelihood: Likelihood, coordinates: Coordinates) -> Differenced:
    """Exact derivatives where the family has them, and differences otherwise."""
    family, held = likelihood.space, coordinates.constraint
    exact = isinstance(likelihood, SampleLikelihood) and likelihood.terms
    if not isinstance(family, LocationScale) or (
        held and not (held.is_quantile and family.parameters[held.solved] == family.size_parameter)
    ):
        exact = False
    return (Analytic if exact else Differenced)(likelihood, coordinates)

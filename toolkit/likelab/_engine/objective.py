"""The log-likelihood with its score and information, in the solver's coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from likelab._engine.batched_newton import Axes, Local
from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, Likelihood, SampleLikelihood, Term
from likelab.arrays import Array
from likelab.families.location_scale import LocationScale
from likelab.families.standard import Law

#: Long terms are cut into pieces of this many rows, which stay in the processor's cache.
PIECE = CHUNK // 4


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
        if pieces == 1:
            return self.likelihood.over(self.coordinates, thetas)
        parts = np.array_split(thetas, pieces)
        return np.concatenate([self.likelihood.over(self.coordinates, part) for part in parts])

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        samples, free = theta.shape
        if axes is None:
            directions, lengths = np.eye(free)[np.newaxis], np.full((samples, free), 1e-5)
        else:
            # The fourth root of the rounding error balances it against the truncation error.
            fraction = (2e-16 * (np.abs(axes.loglik) + self.likelihood.rows + 100)) ** 0.25
            lengths = np.minimum(fraction[:, None] / np.sqrt(np.abs(axes.curvatures)), 0.005)
            directions, lengths = axes.directions, np.maximum(lengths, 1e-12)
        steps = (directions * lengths[:, None, :]) @ stencil(free)[0].T
        values = self.values(theta + steps.transpose(2, 0, 1))
        return differenced(values, directions / lengths[:, None, :])


@cache
def stencil(free: int) -> tuple[Array, Array]:
    """Where to evaluate, and for each two axes the place of their sum among the offsets.

    The offsets are 0, each axis and its opposite, each sum of two, and last the opposites of those.
    """
    axes, (i, j) = np.eye(free), np.triu_indices(free, 1)
    pairs = np.zeros((free, free), dtype=int)
    pairs[i, j] = pairs[j, i] = np.arange(len(i))
    return np.vstack([np.zeros(free), axes, -axes, axes[i] + axes[j], -axes[i] - axes[j]]), pairs


def differenced(values: Array, duals: Array) -> Local:
    """From the values on a stencil, whose steps are the columns of the inverse of ``duals.mT``.

    Without its last part, the cross terms have an error of the order of a step, not of its square.
    """
    free, changes = duals.shape[-1], (values[1:] - values[0]).T
    forward, backward, sums = changes[:, :free], changes[:, free : 2 * free], changes[:, 2 * free :]
    slopes, bends = (forward - backward) / 2, -(forward + backward)
    if free == 1:
        information = bends[:, :, np.newaxis]
    else:
        # The change along a + b is that along a, plus that along b, less their cross term.
        alone, count = forward, free * (free - 1) // 2
        if sums.shape[1] > count:
            alone, sums = -bends / 2, (sums[:, :count] + sums[:, count:]) / 2
        information = alone[:, :, None] + alone[:, None, :] - sums[:, stencil(free)[1]]
        information[:, range(free), range(free)] = bends
    return Local(values[0], (duals @ slopes[:, :, None])[:, :, 0], duals @ information @ duals.mT)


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
            self.offset = family.to_y(held.statistic(*held.tails, *standard))
            self.location = family.to_y(held.target)[:, 0]
        self.terms = _in_y(family, likelihood.terms)
        exact = [(term.weights, y) for term, y in self.terms if term.kind == "density"]
        self.exact_units = sum(w.sum(axis=1) for w, _ in exact)
        #: The sum of log(dy / dx).
        self.constant = -sum(np.vecdot(w, y) for w, y in exact if family.on_log_scale)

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
        sums = dot(w, g1), dot(wz, g1), dot(w, g2), dot(wz, g2), dot(wz * z, g2)
        return np.array([term.guard(dot(w, g)), *sums])


def _in_y(family: LocationScale, terms: Sequence[Term]) -> list[tuple[Term, Array]]:
    """Each piece of each term, with its points as y."""
    pieces = []
    for kind, points, weights, is_window in terms:
        y = np.array(points) if kind == "between" else points[0]
        for rows in (slice(first, first + PIECE) for first in range(0, y.shape[-1], PIECE)):
            pieces.append((Term(kind, (), weights[:, rows], is_window), family.to_y(y[..., rows])))
    return pieces


@cache
def _chain_rule(family: LocationScale, free: tuple[int, ...]) -> tuple[Array, Array]:
    """d(location, log spread) / d(theta), and the map from derivatives in those to ours."""
    jacobian, size = family.jacobian[:, free], len(free)
    a, b = jacobian
    chain = np.zeros((5, size + size * size))
    chain[:2, :size] = -jacobian
    chain[2:, size:] -= [np.kron(a, a), np.kron(a, b) + np.kron(b, a), np.kron(b, b)]
    return jacobian, chain


def between(law: Law, ends: Array) -> tuple[Array, Array, Array]:
    """g = log P for P = F(upper) - F(lower), and f / P and f' / P at both ends."""
    g = law.log_between(ends[0], ends[1])
    log_density, slope, _ = law.density(ends)
    first = np.exp(log_density - g)
    if np.count_nonzero(first) < first.size:  # there the slope may have overflowed
        slope = np.where(first > 0, slope, 0.0)
    return g, first, first * slope


class Supplied(Differenced):
    """For a family that gives the derivatives of each term itself."""

    is_exact = True

    def __init__(self, likelihood: Likelihood, coordinates: Coordinates) -> None:
        super().__init__(likelihood, coordinates)
        assert isinstance(likelihood, SampleLikelihood)
        self.terms = [(term, likelihood.family.derivatives(*term[:3])) for term in likelihood.terms]

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        params, free = self.coordinates.points(theta).T, np.array(self.coordinates.free)
        sums = np.zeros((6, len(theta)))
        for term, expansion in self.terms:
            part = expansion(*params)
            part[0] = term.guard(part[0])
            sums += part
        return Local(sums[0], sums.T[:, 1 + free], -sums.T[:, 3 + free + free[:, np.newaxis]])


def objective_for(likelihood: Likelihood, coordinates: Coordinates) -> Differenced:
    """Exact derivatives where the family has them, and differences otherwise."""
    kind, held = Differenced, coordinates.constraint
    if isinstance(likelihood, SampleLikelihood) and likelihood.terms:
        family = likelihood.family
        size = family.parameters.index(family.size_parameter)
        if isinstance(family, LocationScale):
            kind = Analytic if not held or (held.tails and held.solved == size) else kind
        elif family.has_derivatives and not held:
            kind = Supplied
    return kind(likelihood, coordinates)

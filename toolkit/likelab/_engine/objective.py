"""The log-likelihood with its score and information, in the solver's coordinates."""

from __future__ import annotations

from functools import cache
from itertools import combinations

import numpy as np

from likelab._engine.batched_newton import Axes, Local
from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, Likelihood, Term
from likelab.arrays import Array
from likelab.families.location_scale import LocationScale
from likelab.families.special import log1mexp
from likelab.families.standard import Law


class Differenced:
    """Derivatives by central differences, for any family.

    The differences run along the axes of the last information matrix, a small fraction of a
    standard error each way. They stay accurate however sharp or oblique the peak is.
    """

    #: Curvature below this cannot be told from rounding error.
    least_information = 1e-7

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
        offsets, to_score, to_information = _stencil(free)
        steps = (directions * lengths[:, None, :]) @ offsets.T
        values = self.values(theta + steps.transpose(2, 0, 1))
        changes = (values - values[0]).T
        back = directions / lengths[:, None, :]
        score = (back @ (changes @ to_score)[:, :, None])[:, :, 0]
        information = back @ (changes @ to_information).reshape(samples, free, free) @ back.mT
        return Local(values[0], score, information)


@cache
def _stencil(free: int) -> tuple[Array, Array, Array]:
    """Where to evaluate, and the weights that turn the values into score and information."""
    axes = np.eye(free)
    pairs = list(combinations(range(free), 2))
    forward = np.array([*axes, *(axes[i] + axes[j] for i, j in pairs)])
    score = np.zeros((len(forward), free))
    score[:free] = axes / 2
    information = np.zeros((len(forward), free, free))
    information[range(free), range(free), range(free)] = -1
    for point, (i, j) in enumerate(pairs, start=free):
        for row, column in (i, j), (j, i):
            information[[point, i, j], row, column] = -0.5, 0.5, 0.5
    flat = information.reshape(len(forward), -1)
    return (
        np.vstack([np.zeros(free), forward, -forward]),
        np.vstack([np.zeros(free), score, -score]),
        np.vstack([np.zeros(free * free), flat, flat]),
    )


class Analytic(Differenced):
    """Exact derivatives for a location-scale family.

    Every term is a function g of z = (y - location) / spread, and z moves by -1 / spread with
    the location and by -z with log(spread). So six sums give everything: of g, g' and g' z,
    and of g'', g'' z and g'' z^2.
    """

    least_information = 1e-13

    def __init__(self, likelihood: Likelihood, coordinates: Coordinates) -> None:
        super().__init__(likelihood, coordinates)
        assert isinstance(likelihood.family, LocationScale)
        self.family = family = likelihood.family
        self.jacobian = family.jacobian[:, coordinates.free]
        self.exact_units: Array | float = 0.0
        self.constant: Array | float = 0.0
        self.terms = []
        for term in likelihood.terms:
            ys = tuple(map(np.log, term.points)) if family.on_log_scale else term.points
            self.terms.append((term, ys))
            if term.kind == "density":
                self.exact_units = term.weights.sum(axis=1)
                self.constant = -np.vecdot(term.weights, ys[0]) if family.on_log_scale else 0.0

    def __call__(self, theta: Array, axes: Axes | None) -> Local:
        family = self.family
        location, spread = family.location_spread(*self.coordinates.params(theta))
        g, g1, g1z, g2, g2z, g2zz = sum(  # type: ignore[misc]
            _sums(family.law, term, [(y - location) / spread for y in ys])
            for term, ys in self.terms
        )
        spread = spread[:, 0]
        loglik = g + self.constant - self.exact_units * np.log(spread)
        score = -np.array([g1 / spread, g1z + self.exact_units]).T @ self.jacobian
        mixed = (g2z + g1) / spread
        hessian = np.array([[g2 / spread**2, mixed], [mixed, g2zz + g1z]]).T
        information = -self.jacobian.T @ hessian @ self.jacobian
        if family.real and self.coordinates.free[0] == 0:
            # The chain rule for mu = start + unit * sinh(theta).
            slope = self.coordinates.slopes(theta)[:, :1]
            score[:, :1] *= slope
            information[:, 0, :] *= slope
            information[:, :, 0] *= slope
            information[:, 0, 0] -= score[:, 0] * np.tanh(theta[:, 0])
        return Local(loglik, score, information)


def _sums(law: Law, term: Term, zs: list[Array]) -> Array:
    w = term.weights
    if term.kind == "between":
        sums = np.vecdot(w, _between(law, *zs))
        sums[0] = term.guard(sums[0])
        return sums
    (z,) = zs
    g, g1, g2 = getattr(law, term.kind)(z)
    wz, dot = w * z, np.vecdot
    return np.array(
        [term.guard(dot(w, g)), dot(w, g1), dot(wz, g1), dot(w, g2), dot(wz, g2), dot(wz * z, g2)]
    )


def _between(law: Law, lower: Array, upper: Array) -> Array:
    """The six summands for g = log(F(upper) - F(lower)), in which both ends move."""
    under, over = law.log_distribution(upper), law.log_survival(lower)
    g = np.where(
        under < over,
        under + log1mexp(law.log_distribution(lower) - under),
        over + log1mexp(law.log_survival(upper) - over),
    )

    def end(z: Array) -> Array:
        log_density, slope, _ = law.density(z)
        first = np.exp(log_density - g)
        second = np.where(first > 0, first * slope, 0.0)
        return np.array([first, first * z, second, second * z, second * z * z])

    g1, g1z, g2, g2z, g2zz = end(upper) - end(lower)
    return np.array([g, g1, g1z, g2 - g1 * g1, g2z - g1 * g1z, g2zz - g1z * g1z])


def objective_for(likelihood: Likelihood, coordinates: Coordinates) -> Differenced:
    """Exact derivatives where the family has them, and differences otherwise."""
    exact = isinstance(likelihood.family, LocationScale) and coordinates.constraint is None
    return (Analytic if exact and likelihood.terms else Differenced)(likelihood, coordinates)

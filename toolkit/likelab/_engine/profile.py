"""The profile log-likelihood of a quantity: the highest log-likelihood at each of its values."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Self

import numpy as np

from likelab._engine.coordinates import Coordinates, columns
from likelab._engine.irregular import at_a_spike
from likelab._engine.likelihood import Likelihood, SampleLikelihood
from likelab._engine.maximise import Peaks, peaks, peaks_with_restarts
from likelab._engine.maximum import Maximum
from likelab._engine.own_likelihood import OwnLikelihood
from likelab._engine.quantities import Quantity
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.errors import FitError
from likelab.families import Family

#: A function is drawn to its target by a penalty of this width, in standard errors.
_WIDTH = 0.03

Solver = Callable[[Likelihood, Coordinates], Peaks]


class Profile:
    """Called with values of the quantity, it gives the highest log-likelihood at each.

    Callers silence NumPy's floating-point warnings.
    """

    def __init__(self, likelihood: Likelihood, maximum: Maximum, quantity: Quantity) -> None:
        self.likelihood, self.quantity, self.top = likelihood, quantity, maximum.loglik
        self.maximum, self.is_on_a_bound = maximum.interior, maximum.inside is not None
        self.at = self.maximum.coordinates
        #: The estimate, its gradient and its standard error, on the scale of the link.
        self.centre = np.ravel(self.linked(*columns(self.at.origin))).item()
        self.gradient = self.maximum.gradient(self.linked)[:, 0]
        #: If the estimate itself is on a bound: -1 for the lower, and 1 for the upper.
        self.edge, self.estimate = 0.0, np.nan
        if self.is_on_a_bound:
            self.estimate = np.ravel(quantity.value(*columns(maximum.path[-1:]))).item()
            self.edge = np.sign(y) if np.isinf(y := quantity.link.forward(self.estimate)) else 0.0
        self.se = float(np.sqrt(self.gradient.dot(self.gradient)))

    def linked(self, *params: Numbers) -> Numbers:
        """The quantity on the scale of its link."""
        return self.quantity.link.forward(self.quantity.value(*params))

    def __call__(self, values: Array) -> Array:
        return self.peaks_at(values).loglik

    def peaks_at(self, values: Array, nearby: Array | None = None) -> Peaks:
        """The best parameters with the quantity held at each value, perhaps from points nearby."""
        starts = self._starts(values)
        if nearby is None:
            return self._held(peaks_with_restarts, self.likelihood, starts, values)
        starts, twice = np.vstack([starts, nearby]), np.tile(values, 2)
        tries = self._held(peaks_with_restarts, self.likelihood, starts, twice)
        best = tries.loglik.reshape(2, -1).argmax(axis=0)
        return tries.take(best * len(values) + np.arange(len(values)))

    def _starts(self, values: Array) -> Array:
        """The estimate, or if it is higher the point that the information predicts."""
        starts = np.repeat(self.at.origin, len(values), axis=0)
        distances = (self.quantity.link.forward(values) - self.centre) / self.se / self.se
        moves = np.outer(distances, self.maximum.axes.dot(self.gradient))
        tries = np.vstack([starts, self.at.about(starts).points(np.nan_to_num(moves))])
        if self.quantity.hold is None:
            aims = np.tile(self.quantity.link.forward(values), 2)
            heights = _Penalised(self.likelihood, self.linked, aims)(*columns(tries))
        else:
            held = self.quantity.hold(self.at.about(tries), np.tile(values, 2))
            heights = self.likelihood.at(held.points(np.zeros((len(tries), len(held.free)))))
        is_better = heights[len(values) :] > heights[: len(values)]
        return np.where(is_better[:, np.newaxis], tries[len(values) :], starts)

    def _held(self, solver: Solver, likelihood: Likelihood, starts: Array, values: Array) -> Peaks:
        if self.quantity.hold is not None:
            return solver(likelihood, self.quantity.hold(self.at.about(starts), values))
        # The method of multipliers: each round aims beyond the target by what the others missed.
        targets, beyond = self.quantity.link.forward(values), np.zeros(len(values))
        for _ in range(3):
            penalised = _Penalised(likelihood, self.linked, targets + beyond)
            starts = solver(penalised, self.at.about(starts)).params
            miss = targets - self.linked(*columns(starts))[:, 0]
            beyond += np.nan_to_num(miss)
        # The profile falls at the rate beyond / _WIDTH^2, which allows for the last miss.
        heights = likelihood(*columns(starts)) - beyond * miss / _WIDTH**2
        return Peaks(starts, np.fmax(heights, -np.inf), np.abs(miss) < 1e-4)

    def is_unbounded(self, values: Array) -> Array:
        """Which values of a shape, unlike its estimate, let the location put a spike on a value."""
        likelihood, hold = self.likelihood, self.quantity.hold
        if hold and isinstance(likelihood, SampleLikelihood) and not likelihood.family.regular:
            held = hold(self.at.about(self.at.origin.repeat(len(values), axis=0)), values)
            if likelihood.family.size_parameter in held.names:
                return at_a_spike(likelihood, held.origin) & ~at_a_spike(likelihood, self.at.origin)
        return np.zeros(len(values), dtype=bool)

    def refuse_lower_peak(self, points: Array) -> None:
        """A user's likelihood was climbed only once. Raise if these lead to a higher peak."""
        likelihood, enough = self.likelihood, self.top + 1e-4 + 1e-12 * abs(self.top)
        if not (len(points) and isinstance(likelihood, OwnLikelihood)):
            return
        found = peaks(likelihood, self.at.about(points))
        points = np.where(found.converged[:, np.newaxis], found.params, points)
        if (heights := likelihood.at(points)).max() > enough:
            start = likelihood.keywords.as_start(points[heights.argmax()])
            raise FitError(
                f"Profiling found a higher point: the log-likelihood is {heights.max():.4f} there, "
                f"and {self.top:.4f} at this fit, which is only a local maximum.",
                f"Fit again with start={start}, which is this error's .point.",
                point=start,
            )

    def of_each(self, batch: Batch, value: float, start: tuple[float, ...]) -> Array:
        """The profile log-likelihood of each sample of a batch, at one value."""
        assert isinstance(self.at.space, Family)
        starts, values = np.tile(start, (batch.size, 1)), np.full(batch.size, value)
        loglik = self._held(peaks, SampleLikelihood.of(batch, self.at.space), starts, values).loglik
        return np.where(loglik > -np.inf, loglik, np.nan)

    def is_bounded(self, ends: Array) -> Array:
        """Which ends lie inside the quantity's range."""
        return np.isfinite(self.quantity.link.forward(ends))


@np.errstate(all="ignore")
def joint_profile(
    likelihood: Likelihood, maximum: Maximum, names: Sequence[str], values: Sequence[Array]
) -> Array:
    """The highest log-likelihood with several parameters held, at values that broadcast."""
    near, values = maximum.interior, np.broadcast_arrays(*values)
    at = near.coordinates
    indices = [at.space.parameters.index(name) for name in names]
    starts = np.repeat(at.origin, values[0].size, axis=0)
    starts[:, indices] = np.column_stack([value.ravel() for value in values])
    held, heights = at.about(starts).without(*indices), likelihood.at(starts)
    if held.free:
        given, rest = ([at.free.index(i) for i in chosen] for chosen in (indices, held.free))
        slopes = np.linalg.solve(*(near.information[np.ix_(rest, part)] for part in (rest, given)))
        predicted = held.points(np.nan_to_num(-at.theta(starts)[:, indices] @ slopes.T))
        is_better = likelihood.at(predicted) > heights
        held = held.about(np.where(is_better[:, np.newaxis], predicted, starts))
        heights = peaks(likelihood, held, tolerance=1e-3, iterations=12).loglik  # enough to draw
    return heights.reshape(values[0].shape)


class _Penalised(Likelihood):
    """A log-likelihood less a penalty for each problem's distance from its aim."""

    def __init__(self, likelihood: Likelihood, linked: Callable[..., Array], aims: Array) -> None:
        self.likelihood, self.linked, self.aims = likelihood, linked, aims
        self.space, self.rows = likelihood.space, likelihood.rows

    def take(self, samples: Array | slice) -> Self:
        return type(self)(self.likelihood.take(samples), self.linked, self.aims[samples])

    def __call__(self, *params: Numbers) -> Array:
        penalty = ((self.linked(*params)[..., 0] - self.aims) / _WIDTH) ** 2 / 2
        return np.fmax(self.likelihood(*params) - penalty, -np.inf)

"""The posterior of the parameters of one model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab._engine.condense import condensed
from likelab._engine.coordinates import Coordinates
from likelab._engine.interpolation import interpolated
from likelab._engine.likelihood import Likelihood, SampleLikelihood
from likelab._engine.maximum import Maximum
from likelab._engine.posterior.mixture import or_impossible
from likelab._engine.posterior.modes import climb
from likelab._engine.posterior.prior import given_prior, vague
from likelab._engine.posterior.proposal import Proposal
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.families.base import POSITIVE

# With more rows than this, interpolating in one or two parameters is quicker than evaluating.
_FEW_ROWS = 200


class Posterior:
    """Prior times likelihood, in the solver's coordinates about the estimate."""

    def __init__(
        self, likelihood: Likelihood, maximum: Maximum, prior: Any, tested: Mapping[str, float]
    ) -> None:
        if not isinstance(prior, Mapping):
            raise ValueError(f'prior maps names to priors, as {{"shape": (2, 1)}}. Got {prior!r}.')
        if maximum.is_irregular or maximum.inside:
            raise FitError(
                "This fit's maximum lies at a corner, on a bound or at the edge of the support, "
                "where the FBST cannot be computed reliably.",
                "Fix the parameter that lies there.",
            )
        self.maximum, self.coordinates, space = maximum, maximum.coordinates, likelihood.space
        self.likelihood = (
            condensed(likelihood) if isinstance(likelihood, SampleLikelihood) else likelihood
        )
        #: A parameter is its reciprocal if the hypothesis or the prior names that.
        reciprocals = getattr(space, "reciprocals", {}).items()
        self.inverted = {of: name for name, of in reciprocals if name in {*tested, *prior}}
        estimates = self.values(maximum.path[-1:])
        if unknown := set(prior) - set(estimates):
            raise ValueError(
                f"The prior names {', '.join(sorted(map(str, unknown)))}, but the parameters of "
                f"this test are {', '.join(estimates)}."
            )
        self.priors = {}
        for (name, value), index in zip(estimates.items(), self.coordinates.free, strict=True):
            if name in prior:
                self.priors[name] = given_prior(prior[name], name, space.bounds[index])
            elif space.bounds[index] == POSITIVE:  # any other has a flat prior
                self.priors[name] = vague(value.item())

    def points(self, theta: Array, coordinates: Coordinates | None = None) -> Array:
        points = (coordinates or self.coordinates).points(theta[:, np.newaxis])
        return np.broadcast_to(points, (len(theta), 1, points.shape[-1]))[:, 0]

    def values(self, points: Array) -> dict[str, Array]:
        free = zip(self.coordinates.names, points[:, self.coordinates.free].T, strict=True)
        return {
            self.inverted.get(name, name): 1 / value if name in self.inverted else value
            for name, value in free
        }

    def height(self, points: Array) -> Array:
        height, values = self.likelihood.at(points), self.values(points)
        height += sum(prior.logpdf(values[name]) for name, prior in self.priors.items())
        return or_impossible(height)

    def __call__(self, theta: Array) -> tuple[Array, Array]:
        def height_at(theta: Array) -> Array:
            return self.height(self.points(theta))

        if self.likelihood.rows > _FEW_ROWS and theta.shape[1] <= 2:
            # The interpolation's tolerance is relative: this level makes it 0.0001 near the peak.
            level = height_at(np.zeros_like(theta[:1])) + 100
            below = interpolated(lambda nodes: level - height_at(nodes)[:, np.newaxis], theta)
            height = level - below[:, 0]
        else:
            height = height_at(theta)
        is_inverted = [name in self.inverted for name in self.coordinates.names]
        slopes = np.where(is_inverted, np.exp(-theta), self.coordinates.slopes(theta))
        return or_impossible(height + np.log(slopes).sum(axis=1)), height

    def highest(self, restricted: Maximum) -> tuple[float, bool]:
        """The greatest height under the hypothesis, and whether it is a true peak."""
        coordinates = (restricted.inside or restricted).coordinates

        def surface(theta: Array, _: object) -> Array:
            return self.height(self.points(theta[:, 0], coordinates))[:, np.newaxis]

        if free := len(coordinates.free):
            end = climb(surface, 1, free, self.likelihood.rows)
            height, is_peak = float(end.loglik[0]), bool(end.converged[0] or restricted.inside)
        else:
            height, is_peak = float(surface(np.zeros((1, 1, 0)), None)[0, 0]), True
        if height == -np.inf and restricted.loglik > -np.inf:
            raise FitError(
                "The prior's density is zero or infinite at the value tested, which is on a bound.",
                "Give a prior that is finite there, such as the gamma pair (1, 100).",
            )
        return height, is_peak

    def first_proposal(self) -> Proposal:
        covariance = self.maximum.covariance
        centre = np.zeros((1, len(covariance)))
        return Proposal.of(centre, covariance[np.newaxis] / max(1, covariance.max() / 4))

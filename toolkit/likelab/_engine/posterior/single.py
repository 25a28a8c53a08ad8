"""The posterior of the parameters of one model."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from likelab._engine.arguments import is_fit
from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, SampleLikelihood
from likelab._engine.model import Model
from likelab._engine.posterior.condense import condense
from likelab._engine.posterior.modes import climb
from likelab._engine.posterior.prior import as_density, vague
from likelab._engine.posterior.proposal import Proposal
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.errors import FitError

if TYPE_CHECKING:
    from likelab.results.fit import Fit


def check_hypothesis(fit: Any, hypothesis: Any, prior: Any) -> None:
    """Refuse arguments of `fbst_sharp` that give no test."""
    if not is_fit(fit):
        raise ValueError(
            "fbst_sharp takes a fit, as in fbst_sharp(ll.fit(sample, 'weibull'), ...)."
        )
    if not (isinstance(hypothesis, Mapping) and hypothesis):
        raise ValueError(f'hypothesis maps names to values, as {{"shape": 1}}. Got {hypothesis!r}.')
    if not isinstance(prior, Mapping | None):
        raise ValueError(f'prior maps names to priors, as {{"shape": (2, 1)}}. Got {prior!r}.')
    if held := set(hypothesis) & set(fit.fixed):
        raise ValueError(f"{', '.join(held)} is fixed in this fit, so there is nothing to test.")
    if np.isnan(fit.cov).any():
        raise FitError(
            "This fit's maximum lies at a corner or at the edge of the support, where the FBST "
            "cannot be computed reliably. Fix the parameter that sets the edge."
        )


class Posterior:
    """Prior times likelihood, in the solver's coordinates about the estimate."""

    def __init__(self, fit: Fit, prior: Mapping[str, Any], hypothesis: Mapping[str, float]) -> None:
        self.fit, self.uses_rate = fit, "rate" in {*hypothesis, *prior}
        self.coordinates = _coordinates(fit)
        terms = SampleLikelihood.of(Batch.from_sample(fit.sample), fit.family).terms
        self.likelihood = SampleLikelihood(
            fit.family, [condense(term, _spread(fit)) for term in terms]
        )
        estimates = self.values(list(np.array(fit.arguments)))
        if unknown := set(prior) - set(estimates):
            raise ValueError(
                f"The prior names {', '.join(sorted(map(str, unknown)))}, but the parameters of "
                f"this test are {', '.join(estimates)}."
            )
        self.priors = {
            name: vague(float(value))
            for name, value in estimates.items()
            if name not in fit.family.real
        }
        for name, given in prior.items():
            self.priors[name] = as_density(given, name, -np.inf if name in fit.family.real else 0)

    def params(self, theta: Array, coordinates: Coordinates | None = None) -> list[Array]:
        params = (coordinates or self.coordinates).params(theta[:, np.newaxis])
        return [np.broadcast_to(each, (len(theta), 1, 1))[:, 0, 0] for each in params]

    def values(self, params: list[Array]) -> dict[str, Array]:
        named = dict(zip(self.fit.family.parameters, params, strict=True))
        if self.uses_rate and self.fit.family.reciprocals:
            return {"rate": 1 / named["scale"]}
        return {name: named[name] for name in self.fit.free}

    def height(self, params: list[Array]) -> Array:
        points = np.array(params)[:, :, np.newaxis]
        pieces = min(len(params[0]), 1 + len(params[0]) * self.likelihood.rows // CHUNK)
        height = np.concatenate([self.likelihood(*p) for p in np.array_split(points, pieces, 1)])
        values = self.values(params)
        height += sum(prior.logpdf(values[name]) for name, prior in self.priors.items())
        return np.where(np.isfinite(height), height, -np.inf)

    def __call__(self, theta: Array) -> tuple[Array, Array]:
        height = self.height(self.params(theta))
        slopes = np.exp(-theta) if self.uses_rate else self.coordinates.slopes(theta)
        log_density = height + np.log(slopes).sum(axis=1)
        return np.where(np.isfinite(log_density), log_density, -np.inf), height

    def highest(self, restricted: Fit) -> tuple[float, bool]:
        """The greatest height under the hypothesis, and whether it is a true peak."""
        coordinates, free = _coordinates(restricted), len(restricted.free)

        def surface(theta: Array, _: object) -> Array:
            return self.height(self.params(theta[:, 0], coordinates))[:, np.newaxis]

        if free == 0:
            return float(surface(np.zeros((1, 1, 0)), None)[0, 0]), True
        end = climb(surface, 1, free, self.likelihood.rows)
        return float(end.loglik[0]), bool(end.converged[0])

    def first_proposal(self) -> Proposal:
        slopes = self.coordinates.slopes(np.zeros((1, len(self.fit.free))))
        covariance = self.fit.cov / slopes / slopes.T
        return Proposal.of(0 * slopes, covariance[np.newaxis] / max(1, covariance.max() / 4))


def _coordinates(fit: Fit) -> Coordinates:
    return Model.of(fit.family, fit.fixed).coordinates(np.array([fit.arguments]))


def _spread(fit: Fit) -> float | None:
    """The spread of log x, if the log-density is a smooth function of log x."""
    if fit.family.discrete or fit.family.lower_limit < 0:
        return None
    low, high = fit.quantile([0.25, 0.75])
    return min(float(np.log(high / low)) / 1.35, 1.0)

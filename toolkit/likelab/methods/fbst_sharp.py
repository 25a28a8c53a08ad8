"""The FBST for a sharp hypothesis on the parameters of one model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import CHUNK, Likelihood
from likelab._engine.model import Model
from likelab._engine.posterior.condense import condense
from likelab._engine.posterior.integration import Integrator, caution, describe
from likelab._engine.posterior.modes import climb
from likelab._engine.posterior.prior import as_density, vague
from likelab._engine.posterior.proposal import Proposal
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.display import Named, Result, Summary, Table
from likelab.errors import FitError
from likelab.methods.evalue_threshold import evalue_threshold, evalue_to_pvalue
from likelab.methods.maximum_likelihood import fit as maximum_likelihood
from likelab.results.fit import Fit

__all__ = ["SharpEvidence", "fbst_sharp"]


@dataclass(frozen=True, repr=False, eq=False)
class SharpEvidence(Result):
    """The evidence for a sharp hypothesis, as returned by `fbst_sharp`.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("aircondit7"), "exponential")
    >>> test = ll.fbst_sharp(fit, {"rate": 0.01}, seed=1)
    >>> round(test.evalue, 2), round(test.mean["rate"], 4)
    (0.07, 0.0156)
    """

    fit: Fit
    hypothesis: Named
    #: The posterior probability outside the tangential set, and its Monte Carlo standard error.
    evalue: float
    evalue_error: float
    #: The large-sample p-value that corresponds to the e-value.
    pvalue: float
    #: The e-value below which the hypothesis is rejected at the 5% level.
    threshold: float
    #: The posterior mean, standard deviation and quantiles of each free parameter.
    table: Table
    #: ``"importance"`` or ``"metropolis"``.
    method: str
    #: Reasons to read the result with care.
    notes: tuple[str, ...]
    _computation: str

    @property
    def mean(self) -> Named:
        """The posterior mean of each free parameter."""
        return Named((row["parameter"], row["mean"]) for row in self.table)

    def _summary(self) -> Summary:
        claim = " and ".join(f"{name} = {value:g}" for name, value in self.hypothesis.items())
        decision = "reject" if self.evalue < self.threshold else "do not reject"
        verdict = (
            f"The e-value is {self.evalue:.3f} (Monte Carlo error {self.evalue_error:.4f}). At the "
            f"5% level (e-value below {self.threshold:.2f}) we {decision} {claim}."
        )
        title = f"FBST of {claim} in the {self.fit.label} model"
        return Summary(title, self.table, verdict, (*self.notes, self._computation))


def fbst_sharp(
    fit: Fit,
    hypothesis: Mapping[str, float],
    *,
    prior: Mapping[str, Any] | None = None,
    seed: Any = None,
    method: str = "importance",
    error: float | None = None,
) -> SharpEvidence:
    """The Full Bayesian Significance Test of given values for some of a model's parameters.

    With q the posterior density of the free parameters (Pereira and Stern 1999)::

        ev = 1 - P(q > q* | data),   q* = the highest q that the hypothesis allows.

    The exponential's parameter is its rate if the hypothesis or the prior names the rate.

    Parameters
    ----------
    fit : Fit
        The model and its data.
    hypothesis : mapping
        Values for parameters or for ``"mean"``, as in the ``fixed`` argument of `fit`.
    prior : mapping, optional
        Independent priors by parameter: a frozen SciPy distribution, or the (shape, scale) of a
        gamma distribution. By default a positive parameter divided by its estimate has the
        gamma(shape 0.01, scale 100) prior, and one of either sign has a flat prior.
    seed, method, error
        As for `fbst`.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("yarn"), "weibull")
    >>> ll.fbst_sharp(fit, {"shape": 1.5}, seed=1).verdict
    'The e-value is 0.7... we do not reject shape = 1.5.'
    """
    integrator = Integrator.of(method, error, seed)
    _check(fit, hypothesis, {} if prior is None else prior)
    restricted = maximum_likelihood(fit.sample, fit.family, {**fit.fixed, **hypothesis})
    with np.errstate(all="ignore"):
        posterior = _Posterior(fit, prior or {}, "rate" in {*hypothesis, *(prior or {})})
        summit, found = posterior.summit(restricted)
        draws, doubts = integrator.run(posterior, posterior.first_proposal(), np.array([summit]))
        table = draws.describe(posterior.values(posterior.params(draws.usable_points())))
    if not found:
        doubts.append("the highest point that the hypothesis allows was not found")
    evalue, reached = draws.evalue(summit)
    t, h = len(fit.free), len(restricted.free)
    return SharpEvidence(
        fit,
        Named(hypothesis),
        evalue,
        reached,
        evalue_to_pvalue(evalue, t, h),
        evalue_threshold(t, h),
        table,
        method,
        caution(doubts),
        describe(method, draws),
    )


def _check(fit: Any, hypothesis: Any, prior: Any) -> None:
    if not isinstance(fit, Fit):
        raise ValueError(
            "fbst_sharp takes a fit, as in fbst_sharp(ll.fit(sample, 'weibull'), ...)."
        )
    if not (isinstance(hypothesis, Mapping) and hypothesis):
        raise ValueError(f'hypothesis maps names to values, as {{"shape": 1}}. Got {hypothesis!r}.')
    if not isinstance(prior, Mapping):
        raise ValueError(f'prior maps names to priors, as {{"shape": (2, 1)}}. Got {prior!r}.')
    if held := set(hypothesis) & set(fit.fixed):
        raise ValueError(f"{', '.join(held)} is fixed in this fit, so there is nothing to test.")
    if np.isnan(fit.cov).any():
        raise FitError(
            "This fit's maximum lies at a corner or at the edge of the support, where the FBST "
            "cannot be computed reliably. Fix the parameter that sets the edge."
        )


class _Posterior:
    """Prior times likelihood, in the solver's coordinates about the estimate."""

    def __init__(self, fit: Fit, prior: Mapping[str, Any], uses_rate: bool) -> None:
        self.fit, self.uses_rate = fit, uses_rate
        self.coordinates = _coordinates(fit)
        terms = Likelihood.of(Batch.from_sample(fit.sample), fit.family).terms
        self.likelihood = Likelihood(fit.family, [condense(term, _spread(fit)) for term in terms])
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
        if self.uses_rate and self.fit.family.name == "exponential":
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

    def summit(self, restricted: Fit) -> tuple[float, bool]:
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

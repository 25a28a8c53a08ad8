"""A family fitted to a sample."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import Any, Self

import numpy as np
from scipy import special

from likelab._engine import quantities
from likelab._engine.auto import auto, generator, wilks_is_rough
from likelab._engine.base_distribution import BaseDistribution, named_parameters
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.global_maximum import find_maximum
from likelab._engine.likelihood import SampleLikelihood, half_open_bounds
from likelab._engine.maximum import Maximum
from likelab._engine.model import Model
from likelab._engine.own_likelihood import Keywords
from likelab._engine.profile import Profile
from likelab._engine.resampling.bootstrap import check_resamples
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.display import Named
from likelab.errors import FitError
from likelab.families import Family
from likelab.families.base import POSITIVE
from likelab.intervals.bootstrap import bootstrap_interval
from likelab.progress_bar import with_progress
from likelab.results.likelihood_fit import LikelihoodFit, Request, Target
from likelab.roots import find_root

__all__ = ["Fit"]


class BootstrapInterval(tuple[float, float]):
    """The two ends. It prints those of the profile interval too, which books would give."""

    method = "bootstrap"
    textbook: tuple[float, float]

    def __repr__(self) -> str:
        lower, upper = self.textbook
        return f"{tuple(self)} by bootstrap; profile ({lower:.6g}, {upper:.6g})"


@dataclass(frozen=True, repr=False, eq=False)
class Fit(BaseDistribution, LikelihoodFit):
    """The maximum likelihood estimate of a family, as returned by `likelab.fit`.

    It has all that a `LikelihoodFit` has. ``pdf``, ``cdf``, ``sf``, ``hazard``, ``quantile``,
    ``mean`` and ``limited_mean`` describe the population. ``corrected_pdf`` and ``corrected_cdf``
    describe what a truncated sample can show of it.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
    >>> round(fit.params["shape"], 4), round(fit.se["shape"], 4), round(fit.aic, 2)
    (1.0249, 0.1638, 251.7)
    """

    sample: Sample
    family: Family

    @classmethod
    def _at(
        cls, maximum: Maximum, likelihood: SampleLikelihood, sample: Sample, model: Model
    ) -> Self:
        """The fit of a model whose likelihood has this maximum."""
        family, fixed = model.family, Named(model.fixed)
        params = named_parameters(family, maximum.estimate)
        return cls(params, fixed, maximum.loglik, family.name, likelihood, maximum, sample, family)

    def _with(self, arguments: Iterable[float]) -> Fit:
        """The same sample and design under other parameters, to resample from."""
        return replace(self, params=named_parameters(self.family, arguments))

    def holding(self, values: Mapping[str, Any]) -> Self:
        """The same family fitted again, with these parameters, or the mean, held too."""
        model = Model.of(self.family, {**self.fixed, **values})
        likelihood = SampleLikelihood.of(data := model.checked(self.sample), self.family)
        with np.errstate(all="ignore"):
            maximum = find_maximum(likelihood, model.coordinates(model.guess(data)))
        return self._at(maximum, likelihood, self.sample, model)

    @property
    def n(self) -> int:
        """The number of units in the sample."""
        return self.sample.n

    @property
    def _weights(self) -> Array | None:
        return self.sample.weights

    @cached_property
    def _keywords(self) -> Keywords:
        return Keywords(dict.fromkeys(self.params, ()), self.family.reciprocals)

    @cached_property
    def se(self) -> Named:
        """Standard errors by name. That of a fixed parameter is 0."""
        errors, held = self._errors(), self._maximum.coordinates.constraint
        if held and self.free:
            name, is_irregular = self.family.parameters[held.solved], self._maximum.is_irregular
            errors[name] = np.nan if is_irregular else self._error_of(lambda *p: p[held.solved])
        pairs = self.family.reciprocals.items()
        return Named(errors, **{k: errors[of] * self.params[k] * self.params[k] for k, of in pairs})

    @cached_property
    def _window(self) -> tuple[float, float]:
        _, _, left, right = half_open_bounds(Batch.from_sample(self.sample), self.family)
        return left.min(), right.max()

    def corrected_cdf(self, x: Numbers) -> Numbers:
        """F*(x) = (F(x) - F(t)) / (F(r) - F(t)), for the sample's truncation window (t, r).

        If rows have different windows, the widest is used. Censoring does not change F*: it only
        ends the range over which F* can be compared with the data.
        """
        left, right = self._window
        reached = self.family.log_between(left, np.clip(x, left, right), *self.arguments)
        return np.exp(reached - self.family.log_between(left, right, *self.arguments))

    def corrected_pdf(self, x: Numbers) -> Numbers:
        """f*(x) = f(x) / (F(r) - F(t)) inside the truncation window, and 0 outside it."""
        left, right = self.sample.window
        inside = np.greater_equal(x, left) & np.less_equal(x, right)
        log_density = np.where(inside, self.family.logpdf(x, *self.arguments), -np.inf)
        return np.exp(log_density - self.family.log_between(*self._window, *self.arguments))

    def quantile_interval(
        self,
        p: Numbers,
        level: float = 0.95,
        method: str = "auto",
        *,
        resamples: int = 1999,
        seed: Any = None,
    ) -> tuple[Numbers, Numbers]:
        """An interval for the p-quantile, as in `interval`. Wald's is formed on the log scale.

        A list of probabilities gives an array of lower ends and an array of upper ends.

        >>> import numpy as np, likelab as ll
        >>> np.round(ll.fit(ll.datasets.load("aircondit7"), "weibull").quantile_interval(0.5), 1)
        array([26.9, 69.9])
        """
        return _each(self._quantile_interval, p, Request(level, method, resamples, seed).checked())

    def survival_interval(
        self,
        x: Numbers,
        level: float = 0.95,
        method: str = "auto",
        *,
        resamples: int = 1999,
        seed: Any = None,
    ) -> tuple[Numbers, Numbers]:
        """An interval for S(x), as in `interval`. Wald's is formed on the logit scale.

        A list of points gives an array of lower ends and an array of upper ends.

        >>> import numpy as np, likelab as ll
        >>> np.round(ll.fit(ll.datasets.load("aircondit7"), "weibull").survival_interval(100), 2)
        array([0.1 , 0.36])
        """
        return _each(self._survival_interval, x, Request(level, method, resamples, seed).checked())

    def _quantile_interval(self, p: float, request: Request) -> tuple[float, float]:
        if not 0 < p < 1:
            raise ValueError(f"p is a probability, strictly between 0 and 1. Got {p}.")
        if not self.family.discrete:
            quantile = quantities.position(self.family, self._maximum.coordinates, p)
            return self._interval(quantile, request)
        if request.method == "auto":  # whole numbers widen the interval more than it falls short
            request = request._replace(method="profile")
        # The counts k that could be the first with S(k) <= 1 - p.
        margins, estimate = cache(partial(self._margins, 1 - p, request)), self.quantile(p)

        def first(end: int, low: float, limit: float) -> float:
            search = partial(find_root, limit=limit, whole=True)
            return float(search(lambda k: margins(float(k))[end], low, estimate + 1))

        return min(first(0, 0, estimate), float(estimate)), first(1, estimate, 1e6 * (estimate + 1))

    @np.errstate(all="ignore")
    def _margins(self, survival: float, request: Request, k: float) -> Array:
        """Two numbers, positive where ``survival`` is above that end of the interval for S(k)."""
        if request.method != "profile" or len(self.free) < 2 or self._is_weighted:
            return survival - np.array(self._survival_interval(k, request))
        # One likelihood ratio test tells, at a fraction of the cost of the ends themselves.
        profile = self._profile(self._log_odds(k))
        W = 2 * (profile.top - profile(special.logit([survival])).item())
        z = special.ndtri((1 + request.level) / 2)
        return np.copysign(np.sqrt(max(W, 0)), survival - self.sf(k)) + np.array([z, -z])

    def _survival_interval(self, x: float, request: Request) -> tuple[float, float]:
        if np.isnan(x):
            raise ValueError(f"x is a number, or a list of them. Got {x}.")
        if self.family.regular and (self.family.logcdf(x, *self.arguments) == -np.inf):
            return 1.0, 1.0
        if x >= self.family.fixed_support(self.fixed)[1]:
            return 0.0, 0.0
        if min(self.sf(x), self.cdf(x)) < 1e-300:
            raise FitError(
                f"The fitted survival at {x:g} is {self.sf(x):.0f} to 300 decimals, so it has no "
                "interval. Ask about a point nearer to the data."
            )
        return _probabilities(self._interval(self._log_odds(x), request))

    def _log_odds(self, x: float) -> quantities.Quantity:
        return quantities.survival_log_odds(self.family, self._maximum.coordinates, x)

    @property
    def _targets(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.params, *self.family.reciprocals, "mean"]))

    def _quantity(self, target: Target) -> quantities.Quantity:
        at = self._maximum.coordinates
        if target == "mean" and target not in self.params:
            return quantities.position(self.family, at)
        if isinstance(target, str) and target in self.family.reciprocals:
            return quantities.reciprocal(at, target, self.family.reciprocals[target])
        return super()._quantity(target)

    def _tested(self, names: str | Sequence[str] | None) -> list[str]:
        self.sample.require_unweighted()
        testable = [name for name in self.fixed if name not in self.family.known]
        tested = super()._tested(testable if names is None else names)
        if self._maximum.coordinates.constraint and "mean" not in tested:
            raise ValueError("This fit holds the mean, so a score test must test that too.")
        return tested

    def _ends(self, profile: Profile, request: Request) -> tuple[float, float]:
        level, method, resamples, seed = request
        textbook = cache(partial(super()._ends, profile, request._replace(method="profile")))
        least = round(2 / (1 - level)) - 1

        def simulated() -> tuple[float, float]:
            check_resamples(resamples)
            if resamples < least:
                raise ValueError(
                    f"A level of {level} needs at least {least} resamples. Got {resamples}."
                )
            # Every end is simulated with the same random numbers, so that the search settles.
            common = int(generator(seed).integers(2**63))
            both = bootstrap_interval(self, profile, level, resamples, common)
            ends = BootstrapInterval(both.tolist())
            ends.textbook = textbook()
            return ends

        if method == "bootstrap":
            return simulated()
        # A function in Python, or a SciPy family, would take minutes to simulate.
        is_quick = self.family.regular and profile.quantity.hold is not None
        is_wanted = method == "auto" and self._is_small and resamples >= least
        return auto(is_wanted and is_quick, calibrated=simulated, textbook=textbook)

    @property
    def _is_small(self) -> bool:
        """Whether the profile interval would cover too seldom."""
        units = self.counts[~self.sample.censored].sum()
        is_rough = wilks_is_rough(units, len(self.free), self.sample.is_truncated)
        return is_rough and not self._is_weighted

    def refit(self, batch: Batch) -> BatchFit:
        """Fit the same model, with the same things fixed, to each sample of a batch."""
        return fit_batch(batch, self.family, fixed=self.fixed, start=self.params)

    def _table_rows(self) -> list[tuple[str, float, float | str]]:
        return super()._table_rows() + [
            (f"{name} = 1/{of}", self.params[name], self.se[name] if self.free else "fixed")
            for name, of in self.family.reciprocals.items()
        ]

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to read the standard errors and intervals with care."""
        if self._maximum.is_irregular:
            return (
                "The maximum lies at a corner of the likelihood or at the edge of the support, "
                "where standard errors and chi-square intervals do not apply.",
            )
        return self.family.cautions({name: self.params[name] for name in self.free}) + tuple(
            f"The data say little about {name}: its standard error exceeds the estimate. "
            "Use its profile interval."
            for name in self.free
            if self.bounds[name] == POSITIVE and self.se[name] > self.params[name]
        )


def _probabilities(log_odds: tuple[float, float]) -> tuple[float, float]:
    # A search that gets as far as the smallest floating-point numbers has found no end.
    lower, upper = (float(special.expit(end)) if end > -700 else 0.0 for end in log_odds)
    if not isinstance(log_odds, BootstrapInterval):
        return lower, upper
    ends = BootstrapInterval((lower, upper))
    ends.textbook = _probabilities(log_odds.textbook)
    return ends


def _each(
    interval: Callable[[float, Request], tuple[float, float]], points: Numbers, request: Request
) -> tuple[Numbers, Numbers]:
    """The interval at one point, or the lower and the upper ends at each of several."""
    points = np.asarray(points, dtype=float)
    ends = [
        interval(point, request) for point in with_progress(points.ravel().tolist(), "Intervals")
    ]
    if points.ndim == 0:
        return ends[0]
    lower, upper = np.reshape(ends, (-1, 2)).T
    return lower.reshape(points.shape), upper.reshape(points.shape)

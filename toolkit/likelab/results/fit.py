"""A fitted model."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, partial
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from likelab._engine import quantities
from likelab._engine.arguments import check_choice, check_probability
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.global_maximum import Maximum
from likelab._engine.likelihood import CHUNK, Likelihood, half_open_bounds, row_logliks
from likelab._engine.maximise import steps_at
from likelab._engine.member import Member, label_of, named_parameters
from likelab._engine.model import Model
from likelab._engine.profile import Profile, image_interval
from likelab._engine.resampling.bootstrap import check_resamples
from likelab._engine.roots import find_root
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.display import Named, Result, Summary, Table
from likelab.errors import FitError
from likelab.families import Family
from likelab.methods.intervals.bootstrap import bootstrap_interval
from likelab.methods.intervals.profile import profile_interval
from likelab.methods.intervals.wald import wald_interval
from likelab.results.newton import Step, Trace

__all__ = ["Fit"]

#: With fewer uncensored units than this for each parameter, large-sample intervals are rough.
_FEW_UNITS = 15


class _Request(NamedTuple):
    """How to form an interval."""

    level: float
    method: str
    resamples: int
    seed: int

    @classmethod
    def of(cls, level: float, method: str, resamples: int, seed: Any) -> _Request:
        check_probability("level", level, 0.95)
        check_choice("method", method, ("profile", "bootstrap", "wald", "log-wald"))
        if method != "bootstrap":
            return cls(level, method, 0, 0)
        check_resamples(resamples)
        if resamples < (least := round(2 / (1 - level)) - 1):
            raise ValueError(
                f"A level of {level} needs at least {least} resamples. Got {resamples}."
            )
        # Every end is simulated with the same random numbers, so that the search for it settles.
        return cls(level, method, resamples, int(np.random.default_rng(seed).integers(2**63)))


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Member, Result):
    """The maximum likelihood estimate of a family, as returned by `likelab.fit`.

    ``pdf``, ``cdf``, ``sf``, ``hazard``, ``quantile`` and ``mean`` describe the population.
    ``corrected_pdf`` and ``corrected_cdf`` describe what a truncated sample can show of it.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
    >>> round(fit.params["shape"], 4), round(fit.se["shape"], 4), round(fit.aic, 2)
    (1.0249, 0.1638, 251.7)
    """

    sample: Sample
    family: Family
    #: Every parameter by name, fixed ones included.
    params: Named
    #: What was held fixed.
    fixed: Named
    #: The log-likelihood at the estimate.
    loglik: float
    _maximum: Maximum = field(repr=False)

    @classmethod
    def _at(cls, maximum: Maximum, sample: Sample, model: Model) -> Fit:
        """The fit of a model whose likelihood has this maximum."""
        params = named_parameters(model.family, maximum.estimate)
        return cls(sample, model.family, params, Named(model.fixed), maximum.loglik, maximum)

    def _with(self, arguments: Iterable[float]) -> Fit:
        """The same sample and design under other parameters, to resample from."""
        return replace(self, params=named_parameters(self.family, arguments))

    @property
    def n(self) -> int:
        """The number of units in the sample."""
        return self.sample.n

    @property
    def free(self) -> tuple[str, ...]:
        """The estimated parameters, in the order of `information` and `cov`."""
        return tuple([self.family.parameters[index] for index in self._maximum.coordinates.free])

    @property
    def label(self) -> str:
        """The family's name, with whatever was fixed."""
        return label_of(self.family, self.fixed)

    @property
    def aic(self) -> float:
        """Akaike's criterion -2 loglik + 2 d, for d estimated parameters. Lower is better."""
        return -2 * self.loglik + 2 * len(self.free)

    @property
    def bic(self) -> float:
        """The Bayesian criterion -2 loglik + d log n. Lower is better."""
        return -2 * self.loglik + len(self.free) * float(np.log(self.n))

    @property
    def sbc(self) -> float:
        """Schwarz's criterion loglik - (d / 2) log n, which is -BIC / 2. Higher is better."""
        return -self.bic / 2

    @property
    def information(self) -> Array:
        """The observed information of the free parameters: minus the Hessian at the estimate."""
        slopes = self._maximum.coordinates.slopes()[0]
        return self._maximum.information / slopes / slopes[:, np.newaxis]

    @property
    def cov(self) -> Array:
        """The inverse of `information`: the estimated covariance of the free parameters."""
        slopes = self._maximum.coordinates.slopes()[0]
        return self._maximum.covariance * slopes * slopes[:, np.newaxis]

    @cached_property
    def se(self) -> Named:
        """Standard errors by name. That of a fixed parameter is 0."""
        maximum, errors = self._maximum, dict.fromkeys(self.family.parameters, 0.0)
        free = np.sqrt(maximum.covariance.diagonal()) * maximum.coordinates.slopes()[0]
        errors.update(zip(self.free, free.tolist(), strict=True))
        if (held := maximum.coordinates.constraint) and self.free:
            solved = self.family.parameters[held.solved]
            errors[solved] = maximum.delta_method(lambda *params: params[held.solved])[0]
        if self.family.name != "exponential":
            return Named(errors)
        return Named(errors, rate=errors["scale"] * self.params["rate"] * self.params["rate"])

    @cached_property
    def _likelihood(self) -> Likelihood:
        return Likelihood.of(Batch.from_sample(self.sample), self.family)

    @cached_property
    def trace(self) -> Trace:
        """The solver's iterates of the free parameters."""
        path = self._maximum.coordinates._replace(origin=self._maximum.path)
        steps = steps_at(self._likelihood, path) if self.free else ()
        return Trace(tuple(Step(*step) for step in steps), self.free)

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

    @property
    def contributions(self) -> Array:
        """What one unit of each row adds to the log-likelihood."""
        return row_logliks(Batch.from_sample(self.sample), self.family, *self.arguments)[0]

    def loglik_at(self, **params: Numbers) -> Numbers:
        """The log-likelihood at other values, which broadcast. The rest stay at the estimate.

        >>> import likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "exponential")
        >>> fit.loglik_at(scale=[100, 50]).round(4)
        array([-125.9141, -124.6686])
        """
        if self.family.name == "exponential" and "rate" in params:
            params["scale"] = 1 / np.asarray(params.pop("rate"), dtype=float)
        if unknown := set(params) - set(self.params):
            raise ValueError(f"{self.family!r} has no parameter {', '.join(sorted(unknown))}.")
        grid = np.broadcast_arrays(*({**self.params, **params}).values())
        points = np.array(grid, dtype=float).reshape(len(grid), -1, 1)
        pieces = np.array_split(points, 1 + grid[0].size * self._likelihood.rows // CHUNK, axis=1)
        logliks = [self._likelihood(*piece) for piece in pieces if piece.size]
        return np.concatenate([[], *logliks]).reshape(grid[0].shape)[()]

    def profile(self, name: str, values: Numbers) -> Numbers:
        """The profile log-likelihood: the maximum over the rest, with ``name`` at each value.

        >>> import likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
        >>> fit.profile("shape", [1.0]).round(5)
        array([-123.86002])
        """
        quantity, grid = self._parameter(name), np.asarray(values, dtype=float)
        with np.errstate(all="ignore"):
            return self._profile(quantity)(grid.ravel()).reshape(grid.shape)[()]

    def interval(
        self,
        name: str,
        level: float = 0.95,
        method: str = "profile",
        *,
        resamples: int = 1999,
        seed: Any = None,
    ) -> tuple[float, float]:
        """A confidence interval for a parameter, for ``"mean"`` or for the exponential ``"rate"``.

        ``"profile"`` gives the values that a likelihood ratio test would not reject; an end that
        the data cannot bound is 0 or infinite. ``"bootstrap"`` simulates that test with
        ``resamples`` and ``seed``, and so holds its level in small samples. ``"wald"`` gives
        estimate +- z * se, which for a parameter can leave its range. ``"log-wald"`` does the same
        for the logarithm of a positive parameter. Both Wald intervals of a positive mean use its
        logarithm. The formulas are in ``likelab.methods.intervals``.

        >>> import numpy as np, likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
        >>> np.round(fit.interval("shape"), 4)
        array([0.7302, 1.373 ])
        """
        quantity = self._parameter(name)
        if method == "wald" and name != "mean":
            quantity = quantity._replace(link=quantities.IDENTITY)
        return self._interval(quantity, _Request.of(level, method, resamples, seed))

    def quantile_interval(
        self,
        p: Numbers,
        level: float = 0.95,
        method: str = "profile",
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
        return _each(self._quantile_interval, p, _Request.of(level, method, resamples, seed))

    def survival_interval(
        self,
        x: Numbers,
        level: float = 0.95,
        method: str = "profile",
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
        return _each(self._survival_interval, x, _Request.of(level, method, resamples, seed))

    def _quantile_interval(self, p: float, request: _Request) -> tuple[float, float]:
        if not 0 < p < 1:
            raise ValueError(f"p is a probability, strictly between 0 and 1. Got {p}.")
        if not self.family.discrete:
            return self._interval(quantities.quantile(self._maximum.coordinates, p), request)
        # The counts k that could be the first with S(k) <= 1 - p.
        margins, estimate = cache(partial(self._margins, 1 - p, request)), self.quantile(p)

        def first(end: int, low: float, limit: float) -> float:
            return float(
                find_root(
                    lambda k: margins(float(k))[end], low, estimate + 1, limit=limit, whole=True
                )
            )

        return min(first(0, 0, estimate), float(estimate)), first(1, estimate, 1e6 * (estimate + 1))

    @np.errstate(all="ignore")
    def _margins(self, survival: float, request: _Request, k: float) -> Array:
        """Two numbers, positive where ``survival`` is above that end of the interval for S(k)."""
        if request.method != "profile" or len(self.free) < 2:
            return survival - np.array(self._survival_interval(k, request))
        # One likelihood ratio test tells, at a fraction of the cost of the ends themselves.
        profile = self._profile(quantities.survival_log_odds(self._maximum.coordinates, k))
        W = 2 * (profile.top - profile(special.logit([survival])).item())
        z = special.ndtri((1 + request.level) / 2)
        return np.copysign(np.sqrt(max(W, 0)), survival - self.sf(k)) + np.array([z, -z])

    def _survival_interval(self, x: float, request: _Request) -> tuple[float, float]:
        if np.isnan(x):
            raise ValueError(f"x is a number, or a list of them. Got {x}.")
        if self.family.regular and (self.family.logcdf(x, *self.arguments) == -np.inf):
            return 1.0, 1.0
        if min(self.sf(x), self.cdf(x)) < 1e-300:
            raise FitError(
                f"The fitted survival at {x:g} is {self.sf(x):.0f} to 300 decimals, so it has no "
                "interval. Ask about a point nearer to the data."
            )
        log_odds = self._interval(
            quantities.survival_log_odds(self._maximum.coordinates, x), request
        )
        # A search that gets as far as the smallest floating-point numbers has found no end.
        lower, upper = special.expit(log_odds) * np.greater(log_odds, -700)
        return float(lower), float(upper)

    def _parameter(self, name: str) -> quantities.Quantity:
        return quantities.parameter(self._maximum.coordinates, name)

    def _profile(self, quantity: quantities.Quantity) -> Profile:
        if quantity.name in self.fixed or not self.free:
            raise ValueError(
                f"{quantity.name} is fixed in this fit, so there is nothing to estimate."
            )
        return Profile(self._likelihood, self._maximum, quantity)

    @np.errstate(all="ignore")
    def _interval(self, quantity: quantities.Quantity, request: _Request) -> tuple[float, float]:
        profile, (level, method, resamples, seed) = self._profile(quantity), request
        if not np.isfinite(profile.centre):
            raise FitError(
                f"The fitted {quantity.name} is {float(quantity.value(*self.arguments)):g}, so it "
                "has no interval. Ask about a quantile such as the median instead."
            )
        if self._maximum.is_irregular:
            raise FitError("This maximum is irregular: it has no standard errors, and no interval.")
        if method in ("wald", "log-wald"):
            ends = quantity.link.back(wald_interval(profile.centre, profile.se, level))
        elif len(self.free) == 1 and quantity.name != self.free[0]:
            ends = image_interval(profile, self._interval(self._parameter(self.free[0]), request))
        elif method == "profile":
            ends = profile_interval(profile, level)
        else:
            ends = bootstrap_interval(self, profile, level, resamples, seed)
        return float(ends[0]), float(ends[1])

    def refit(self, batch: Batch) -> BatchFit:
        """Fit the same model, with the same things fixed, to each sample of a batch."""
        return fit_batch(batch, self.family, fixed=self.fixed, start=self.params)

    def _summary(self) -> Summary:
        rows = [
            (name, value, "fixed" if name in self.fixed else self.se[name])
            for name, value in self.params.items()
        ]
        if self.family.name == "exponential":
            error = self.se["rate"] if self.free else "fixed"
            rows.append(("rate = 1/scale", self.params["rate"], error))
        outcome = "Maximum found" if self.free else "Nothing was estimated"
        verdict = (
            f"{outcome}: log-likelihood {self.loglik:.4f}, AIC {self.aic:.2f}, BIC {self.bic:.2f}."
        )
        table = Table(("parameter", "estimate", "standard error"), rows)
        return Summary(
            f"Fit of the {self.label} model to {self.n} units", table, verdict, self.notes
        )

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to read the standard errors and intervals with care."""
        units = int(self.sample.counts[~self.sample.censored].sum())
        has_bootstrap = not (self._maximum.is_irregular or self.sample.is_weighted)
        if units >= _FEW_UNITS * len(self.free) or not has_bootstrap:
            return self._doubts
        return (
            *self._doubts,
            f"With {units} uncensored unit{'s' * (units != 1)}, Wald and profile intervals tend to "
            "cover less often than they claim. For a better interval, pass method='bootstrap'.",
        )

    @property
    def _doubts(self) -> tuple[str, ...]:
        """The notes that are about this model, and not about the size of the sample."""
        if self._maximum.is_irregular:
            return (
                "The maximum lies at a corner of the likelihood or at the edge of the support, "
                "where standard errors and chi-square intervals do not apply.",
            )
        return self.family.cautions({name: self.params[name] for name in self.free}) + tuple(
            f"The data say little about {name}: its standard error exceeds the estimate. "
            "Use its profile interval."
            for name in self.free
            if name not in self.family.real and self.se[name] > self.params[name]
        )


def _each(
    interval: Callable[[float, _Request], tuple[float, float]], points: Numbers, request: _Request
) -> tuple[Numbers, Numbers]:
    """The interval at one point, or the lower and the upper ends at each of several."""
    points = np.asarray(points, dtype=float)
    ends = [interval(point, request) for point in points.ravel().tolist()]
    if points.ndim == 0:
        return ends[0]
    lower, upper = np.reshape(ends, (-1, 2)).T
    return lower.reshape(points.shape), upper.reshape(points.shape)

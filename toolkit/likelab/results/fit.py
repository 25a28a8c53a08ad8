"""A fitted model."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.coordinates import Coordinates
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.global_maximum import Maximum
from likelab._engine.likelihood import CHUNK, Likelihood, half_open_bounds, row_logliks
from likelab._engine.maximise import steps_at
from likelab._engine.member import Member
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.display import Named, Result, Summary, Table
from likelab.errors import FitError
from likelab.families import Family
from likelab.methods import intervals
from likelab.results.trace import Trace

__all__ = ["Fit"]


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

    @property
    def n(self) -> int:
        """The number of units in the sample."""
        return self.sample.n

    @property
    def free(self) -> tuple[str, ...]:
        """The estimated parameters, in the order of `information` and `cov`."""
        return tuple(self.family.parameters[index] for index in self._centred.free)

    @property
    def label(self) -> str:
        """The family's name, with whatever was fixed."""
        held = ", ".join(f"{name} = {value:.6g}" for name, value in self.fixed.items())
        return f"{self.family} ({held})" if held else self.family.name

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
        return self._maximum.information / self._slopes / self._slopes[:, np.newaxis]

    @property
    def cov(self) -> Array:
        """The inverse of `information`: the estimated covariance of the free parameters."""
        return self._covariance_of_theta * self._slopes * self._slopes[:, np.newaxis]

    @cached_property
    def se(self) -> Named:
        """Standard errors by name. That of a fixed parameter is 0."""
        errors = dict.fromkeys(self.params, 0.0)
        free = np.sqrt(self._covariance_of_theta.diagonal()) * self._slopes
        errors.update(zip(self.free, free, strict=True))
        if self._centred.constraint is not None and self.free:
            solved = self._centred.constraint.solved
            errors[self.family.parameters[solved]] = self._error(lambda *params: params[solved])
        return Named(errors)

    @cached_property
    def _slopes(self) -> Array:
        return self._centred.slopes(np.zeros((1, len(self.free))))[0]

    @cached_property
    def _covariance_of_theta(self) -> Array:
        information = self._maximum.information
        return information if np.isnan(information).any() else np.linalg.inv(information)

    @cached_property
    def _likelihood(self) -> Likelihood:
        return Likelihood.of(Batch.from_sample(self.sample), self.family)

    @property
    def _centred(self) -> Coordinates:
        return self._maximum.coordinates

    def _error(self, value: Any) -> float:
        return intervals.standard_error(self._centred, self._covariance_of_theta, value)

    @cached_property
    def trace(self) -> Trace:
        """The solver's iterates of the free parameters."""
        path = self._centred._replace(origin=np.array(self._maximum.path))
        return Trace(steps_at(self._likelihood, path) if self.free else (), self.free)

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
        quantity = intervals.parameter(self._centred, name)
        self._require_free(name)
        grid = np.asarray(values, dtype=float)
        logliks = intervals.profile_loglik(self._likelihood, self._centred, quantity, grid.ravel())
        return logliks.reshape(grid.shape)[()]

    def interval(
        self, name: str, level: float = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """A confidence interval for a parameter, for ``"mean"`` or for the exponential ``"rate"``.

        ``"profile"`` gives the values that a likelihood ratio test would not reject; an end that
        the data cannot bound is 0 or infinite. ``"wald"`` gives estimate +- z * se, which for a
        parameter can leave its range. ``"log-wald"`` does the same for the logarithm of a
        positive parameter. Both Wald intervals of a positive mean use its logarithm.

        >>> import numpy as np, likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
        >>> np.round(fit.interval("shape"), 4)
        array([0.7302, 1.373 ])
        """
        quantity = intervals.parameter(self._centred, name)
        if method == "wald" and name != "mean":
            quantity = quantity._replace(link=intervals.IDENTITY)
        return self._interval(quantity, level, method)

    def quantile_interval(
        self, p: float, level: float = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """A confidence interval for the p-quantile. Wald's is formed on the log scale.

        >>> import numpy as np, likelab as ll
        >>> np.round(ll.fit(ll.datasets.load("aircondit7"), "weibull").quantile_interval(0.5), 1)
        array([26.9, 69.9])
        """
        if not 0 < p < 1:
            raise ValueError(f"p is a probability, strictly between 0 and 1. Got {p}.")
        if self.family.discrete:
            return intervals.count_quantile_interval(
                lambda k: self.survival_interval(k, level, method), p, self.quantile(p)
            )
        return self._interval(intervals.quantile(self._centred, p), level, method)

    def survival_interval(
        self, x: float, level: float = 0.95, method: str = "profile"
    ) -> tuple[float, float]:
        """A confidence interval for S(x). Wald's is formed on the logit scale.

        >>> import numpy as np, likelab as ll
        >>> np.round(ll.fit(ll.datasets.load("aircondit7"), "weibull").survival_interval(100), 2)
        array([0.1 , 0.36])
        """
        if np.ndim(x) or np.isnan(x):
            raise ValueError(f"x is one number. Got {x}.")
        if self.family.regular and (self.family.logcdf(x, *self.arguments) == -np.inf):
            return 1.0, 1.0
        if min(self.sf(x), self.cdf(x)) < 1e-300:
            raise FitError(
                f"The fitted survival at {x:g} is {self.sf(x):.0f} to 300 decimals, so it has no "
                "interval. Ask about a point nearer to the data."
            )
        log_odds = self._interval(intervals.survival_log_odds(self._centred, x), level, method)
        # A search that gets as far as the smallest floating-point numbers has found no end.
        lower, upper = special.expit(log_odds) * np.greater(log_odds, -700)
        return float(lower), float(upper)

    def _require_free(self, name: str) -> None:
        if name in self.fixed or not self.free:
            raise ValueError(f"{name} is fixed in this fit, so there is nothing to estimate.")

    def _interval(
        self, quantity: intervals.Quantity, level: float, method: str
    ) -> tuple[float, float]:
        if not 0 < level < 1:
            raise ValueError(f"level is between 0 and 1, such as 0.95. Got {level}.")
        if method not in ("profile", "wald", "log-wald"):
            raise ValueError(f"method is 'profile', 'wald' or 'log-wald'. Got {method!r}.")
        self._require_free(quantity.name)
        link = quantity.link
        with np.errstate(all="ignore"):
            estimate = float(quantity.value(*self.arguments))
            if not np.isfinite(link.forward(estimate)):
                raise FitError(
                    f"The fitted {quantity.name} is {estimate:g}, so it has no interval. "
                    "Ask about a quantile such as the median instead."
                )
        error = self._error(lambda *params: link.forward(quantity.value(*params)))
        if method != "profile":
            return intervals.wald_interval(estimate, error, link, level)
        if np.isnan(self._covariance_of_theta).any():
            raise FitError("This maximum is irregular, so chi-square theory gives no interval.")
        if len(self.free) == 1 and quantity.name != self.free[0]:
            ends = self.interval(self.free[0], level)
            return intervals.image_interval(self._centred, quantity, ends, error)
        return intervals.profile_interval(self._likelihood, self._centred, quantity, error, level)

    def refit(self, batch: Batch) -> BatchFit:
        """Fit the same model, with the same things fixed, to each sample of a batch."""
        return fit_batch(batch, self.family, fixed=self.fixed, start=self.params)

    def _summary(self) -> Summary:
        rows = [
            (name, value, "fixed" if name in self.fixed else self.se[name])
            for name, value in self.params.items()
        ]
        if self.family.name == "exponential":
            scale, error = self.params["scale"], self.se["scale"]
            rows.append(
                ("rate = 1/scale", 1 / scale, error / scale / scale if self.free else "fixed")
            )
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
        """Reasons to read the standard errors with care."""
        if np.isnan(self._covariance_of_theta).any():
            return (
                "The maximum lies at a corner of the likelihood or at the edge of the support, "
                "where standard errors and chi-square intervals do not apply.",
            )
        return tuple(
            f"The data say little about {name}: its standard error exceeds the estimate. "
            "Use its profile interval."
            for name in self.free
            if name not in self.family.real and self.se[name] > self.params[name]
        )

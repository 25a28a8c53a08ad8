"""The maximum of any likelihood, with its standard errors and intervals."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import special

from likelab._engine import quantities
from likelab._engine.arguments import check_choice, check_probability
from likelab._engine.base_distribution import label_of
from likelab._engine.coordinates import IDENTITY, LOG, columns
from likelab._engine.likelihood import Likelihood
from likelab._engine.local_maximum import find_local_maximum
from likelab._engine.maximise import steps_at
from likelab._engine.maximum import Maximum
from likelab._engine.own_likelihood import Keywords, OwnLikelihood, by_keyword, with_held
from likelab._engine.profile import Profile
from likelab._engine.profile_ends import image_interval
from likelab._engine.quantities import Quantity
from likelab.arrays import Array, Numbers
from likelab.display import Named, Result, Summary, Table
from likelab.errors import DataError, FitError
from likelab.families.base import REAL
from likelab.intervals.profile import profile_interval
from likelab.intervals.wald import wald_interval
from likelab.results.newton import Step, Trace

__all__ = ["LikelihoodFit"]

#: The name of a parameter, or a function that takes parameters by name.
Target = str | Callable[..., Any]


class Request(NamedTuple):
    """How to form an interval."""

    level: float
    method: str
    resamples: int
    seed: Any

    def checked(self) -> Request:
        check_probability("level", self.level, 0.95)
        check_choice("method", self.method, ("auto", "profile", "bootstrap", "wald", "log-wald"))
        return self


@dataclass(frozen=True, repr=False, eq=False)
class LikelihoodFit(Result):
    """A maximum likelihood estimate, as returned by `likelab.fit_likelihood`.

    The `Fit` of a family is one too, and has all that is listed here.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> fit = ll.fit_likelihood(lambda rate: 24 * np.log(rate) - 1539 * rate, {"rate": 0.01})
    >>> round(fit.params["rate"], 6), round(fit.se["rate"], 6)
    (0.015595, 0.003183)
    """

    #: Every parameter by name, fixed ones included. An array can be read whole, or by its parts.
    params: Named
    #: What was held fixed.
    fixed: Named
    #: The log-likelihood at the estimate.
    loglik: float
    _name: str
    _likelihood: Likelihood = field(repr=False)
    _maximum: Maximum = field(repr=False)

    @staticmethod
    def _of(maximum: Maximum, likelihood: OwnLikelihood, name: str) -> LikelihoodFit:
        params, free = likelihood.keywords.named(maximum.estimate), maximum.interior.coordinates
        fixed = Named({name: x for name, x in params.items() if name not in free.names})
        return LikelihoodFit(params, fixed, maximum.loglik, name, likelihood, maximum)

    def holding(self, values: Mapping[str, Any]) -> Self:
        """The same model fitted again, with these parameters held too.

        >>> import likelab as ll
        >>> round(ll.fit(ll.datasets.load("aircondit7"), "weibull").holding({"shape": 1}).loglik, 2)
        -123.86
        """
        likelihood, at = self._likelihood, self._maximum.interior.coordinates
        assert isinstance(likelihood, OwnLikelihood)
        start = with_held(at, likelihood.keywords.spread(values, "fixed"))
        with np.errstate(all="ignore"):
            return self._of(find_local_maximum(likelihood, start), likelihood, self._name)  # type: ignore[return-value]

    @property
    def function(self) -> Callable[..., Any] | None:
        """The log-likelihood that was given to `fit_likelihood`."""
        return getattr(self._likelihood, "function", None)

    @property
    def arguments(self) -> tuple[float, ...]:
        """The values of `params`, in order."""
        return tuple(self.params.values())

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The range of each parameter."""
        return dict(zip(self.params, self._likelihood.space.bounds, strict=True))

    @property
    def free(self) -> tuple[str, ...]:
        """The estimated parameters, in the order of `information` and `cov`."""
        return self._maximum.interior.coordinates.names

    @property
    def on_bounds(self) -> tuple[str, ...]:
        """The parameters whose estimate is on a bound. They have no standard error."""
        return tuple(name for name in self.free if name not in self._maximum.coordinates.names)

    @property
    def label(self) -> str:
        """The model's name, with whatever was fixed."""
        return label_of(self._name, self.fixed)

    @property
    def n(self) -> int | None:
        """The number of units, or None if the log-likelihood is known only as a sum."""
        return None if self._likelihood.counts is None else round(self.counts.sum())

    @property
    def counts(self) -> Array:
        """The units in each row."""
        return self._rows("A count of units")

    @property
    def contributions(self) -> Array:
        """What one unit of each row adds to the log-likelihood."""
        self._rows("Each row's contribution")
        return self._likelihood.contributions(*columns(self._maximum.coordinates.origin))[0]

    def _rows(self, what: str) -> Array:
        if self._likelihood.counts is None:
            raise DataError(
                f"{what} needs the sample's rows, but {self._name} returns only their sum.",
                "Return one term for each row.",
            )
        return self._likelihood.counts

    @property
    def aic(self) -> float:
        """Akaike's criterion -2 loglik + 2 d, for d estimated parameters. Lower is better."""
        return -2 * self.loglik + 2 * len(self.free)

    @property
    def bic(self) -> float:
        """The Bayesian criterion -2 loglik + d log n. Lower is better."""
        n = round(self._rows("BIC, which depends on the sample size,").sum())
        return -2 * self.loglik + len(self.free) * float(np.log(n))

    @property
    def sbc(self) -> float:
        """Schwarz's criterion loglik - (d / 2) log n, which is -BIC / 2. Higher is better."""
        return -self.bic / 2

    @property
    def information(self) -> Array:
        """The observed information of the free parameters: minus the Hessian at the estimate."""
        return self._in_parameters(self._maximum.information, -1)

    @property
    def cov(self) -> Array:
        """The covariance of the free parameters: the inverse of `information`.

        With sampling weights it is the `likelab.sandwich_covariance`.
        """
        return self._in_parameters(self._covariance, 1)

    @property
    def _covariance(self) -> Array:
        if not self._is_weighted:
            return self._maximum.covariance
        return self._maximum.axes @ self._spread @ self._maximum.axes.T

    @cached_property
    def _spread(self) -> Array:
        """The covariance along the maximum's axes."""
        if not self._is_weighted:
            return np.eye(len(self._maximum.axes))
        scores = self._unit_scores()
        return (self._squared_weights * scores) @ scores.T

    @property
    def _weights(self) -> Array | None:
        """The sampling weight of each row's units, if they differ."""
        return None

    @property
    def _is_weighted(self) -> bool:
        return self._weights is not None

    @property
    def _squared_weights(self) -> Array:
        """Their sum over the units of each row."""
        return self.counts if self._weights is None else self.counts * self._weights

    def _unit_scores(self) -> Array:
        """The score of one unit of each row along the maximum's axes, of shape (axes, rows)."""
        is_counted = self._rows("The sandwich") > 0
        return np.where(is_counted, self._maximum.gradient(self._likelihood.contributions), 0)

    def _in_parameters(self, matrix: Array, power: int) -> Array:
        """A covariance (power 1) or an information (power -1), from the solver's coordinates."""
        slopes = self._maximum.coordinates.slopes()[0] ** power
        matrix = matrix * slopes * slopes[:, np.newaxis]
        if self._maximum.inside is None:
            return matrix
        whole = np.full((len(self.free), len(self.free)), np.nan)
        inner = [name not in self.on_bounds for name in self.free]
        whole[np.ix_(inner, inner)] = matrix
        return whole

    @cached_property
    def se(self) -> Named:
        """Standard errors by name. That of a fixed parameter is 0."""
        return self._keywords.named(self._errors().values())

    def _errors(self) -> dict[str, float]:
        at = self._maximum.coordinates
        errors = dict.fromkeys(at.space.parameters, 0.0)
        if self._maximum.inside:
            errors.update(dict.fromkeys(self.on_bounds, np.nan))
        inner = np.sqrt(self._covariance.diagonal()) * at.slopes()[0]
        errors.update(zip(at.names, inner.tolist(), strict=True))
        return errors

    def _error_of(self, value: Callable[..., Numbers]) -> float:
        (gradient,) = self._gradients(value)
        return float(np.sqrt(gradient @ self._spread @ gradient))

    def _gradients(self, *functions: Callable[..., Numbers]) -> Array:
        """Those of functions of the parameters, along the maximum's axes."""
        if self._maximum.is_irregular:
            raise FitError("This maximum is irregular: it has no standard errors, and no interval.")
        if inside := self._maximum.inside:
            here, there = columns(self._maximum.path[-1:]), columns(inside.coordinates.origin)
            if any(value(*here) != value(*there) for value in functions):
                raise FitError(
                    f"The estimate of {' and '.join(self.on_bounds)} is on a bound, where a "
                    "standard error has no meaning.",
                    "Use a profile interval or a likelihood ratio test.",
                    parameters=self.on_bounds,
                )
        return np.array([self._maximum.gradient(value).ravel() for value in functions])

    @cached_property
    def trace(self) -> Trace:
        """The solver's iterates of the free parameters."""
        path = self._maximum.coordinates.about(self._maximum.path)
        steps = steps_at(self._likelihood, path) if path.free else ()
        return Trace(tuple(Step(*step) for step in steps), path.names)

    @property
    def _keywords(self) -> Keywords:
        assert isinstance(self._likelihood, OwnLikelihood)
        return self._likelihood.keywords

    def loglik_at(self, **params: Numbers) -> Numbers:
        """The log-likelihood at other values, which broadcast. The rest stay at the estimate.

        >>> import likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "exponential")
        >>> fit.loglik_at(scale=[100, 50]).round(4)
        array([-125.9141, -124.6686])
        """
        values = dict[str, Numbers](self.params)
        for name, value in params.items():
            values.update(self._keywords.apart(name, value))
        points = np.stack(np.broadcast_arrays(*values.values()), axis=-1, dtype=float)
        return self._likelihood.at(points.reshape(-1, len(values))).reshape(points.shape[:-1])[()]

    def profile(self, name: Target, values: Numbers) -> Numbers:
        """The profile log-likelihood: the maximum over the rest, with ``name`` at each value.

        >>> import likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
        >>> fit.profile("shape", [1.0]).round(5)
        array([-123.86002])
        """
        grid = np.asarray(values, dtype=float)
        with np.errstate(all="ignore"):
            return self._profile(self._quantity(name))(grid.ravel()).reshape(grid.shape)[()]

    def interval(
        self,
        name: Target,
        level: float = 0.95,
        method: str = "auto",
        *,
        resamples: int = 1999,
        seed: Any = None,
    ) -> tuple[float, float]:
        """A confidence interval for a parameter, or for a function that takes some by name.

        A family's fit also knows ``"mean"``, and the exponential's ``"rate"``.

        ``"profile"`` gives the values that a likelihood ratio test would not reject; an end that
        the data cannot bound is the end of the range, such as 0 or infinity. ``"bootstrap"``
        simulates that test with ``resamples`` and ``seed``, and so holds its level in small
        samples; it needs a family. ``"auto"`` takes it for a named quantity in a small sample, and
        the profile otherwise. ``"wald"`` gives estimate +- z * se, which can leave the range.
        ``"log-wald"`` does the same for the logarithm. Both Wald intervals of a positive mean use
        its logarithm. The formulas are in ``likelab.intervals``.

        >>> import numpy as np, likelab as ll
        >>> fit = ll.fit(ll.datasets.load("aircondit7"), "weibull")
        >>> np.round(fit.interval("shape"), 4)
        array([0.7302, 1.373 ])
        >>> np.round(fit.interval(lambda shape, scale: scale * np.log(2) ** (1 / shape)), 1)
        array([26.9, 69.9])
        """
        request, quantity = Request(level, method, resamples, seed).checked(), self._quantity(name)
        if method == "wald" and (name != "mean" or self.function is not None):
            quantity = quantity._replace(link=IDENTITY)
        elif method == "log-wald" and (callable(name) or name in self.params):
            is_signed = not callable(name) and self.bounds[name][0] < 0
            is_positive = self._estimate(quantity) > 0 and not is_signed
            quantity = quantity._replace(link=LOG if is_positive else IDENTITY)
        return self._interval(quantity, request)

    def _quantity(self, target: Target) -> Quantity:
        if callable(target):
            name = getattr(target, "__name__", "<lambda>").replace("<lambda>", "function")
            value = by_keyword(target, self._keywords)
            with np.errstate(all="ignore"):
                return quantities.function(self._maximum.interior, name, value)
        if not isinstance(target, str) or target not in self.params:
            raise ValueError(
                f"No {target!r} here: choose from {', '.join(self._targets)}, or give a function "
                "of the parameters."
            )
        return quantities.parameter(self._maximum.coordinates, target)

    @property
    def _targets(self) -> tuple[str, ...]:
        return tuple(self.params)

    def _estimate(self, quantity: Quantity) -> float:
        with np.errstate(all="ignore"):
            return float(np.ravel(quantity.value(*columns(self._maximum.path[-1:]))).item())

    def _finite_estimate(self, quantity: Quantity) -> float:
        if not np.isfinite(estimate := self._estimate(quantity)):
            raise self._not_finite(quantity)
        return estimate

    def _not_finite(self, quantity: Quantity) -> FitError:
        return FitError(
            f"The fitted {quantity.name} is {self._estimate(quantity):g}, so it has no interval.",
            "Ask about a quantity that is finite, such as the median.",
        )

    def _hypothesis(self, hypothesis: Any) -> tuple[list[Quantity], Array]:
        """The quantities that a hypothesis names, and its values for them."""
        if not (isinstance(hypothesis, Mapping) and hypothesis):
            raise ValueError(f'hypothesis maps names to values, as {{"b": 0}}. Got {hypothesis!r}.')
        flat: dict[Any, Any] = {}
        for target, value in hypothesis.items():
            is_array = self._keywords.shapes.get(target)
            flat.update(self._keywords.apart(target, value) if is_array else {target: value})
        for target, value in flat.items():
            low, high = np.nan_to_num(self.bounds.get(target, REAL))  # infinity is no value
            if not (isinstance(value, numbers.Real) and low <= float(value) <= high):
                raise ValueError(f"A hypothesis needs a value in the range of {target}: {value!r}.")
        if sum(x in self.bounds.get(target, ()) for target, x in flat.items()) > 1:
            raise FitError("With several tested values on bounds, the statistic's law is unknown.")
        return [self._quantity(target) for target in flat], np.array([*flat.values()], dtype=float)

    def _tested(self, names: str | Sequence[str] | None) -> list[str]:
        """The fixed values that a score test is to be about."""
        keywords, tested = self._keywords, []
        for name in self.fixed if names is None else [names] if isinstance(names, str) else names:
            tested += keywords.parts(name, "names") if keywords.shapes.get(name) else [name]
        if not tested or not set(tested) <= set(self.fixed):
            raise ValueError(
                'A score test takes the null fit, which holds what is tested: fixed={"b": 0}. This '
                f"one holds {', '.join(self.fixed) or 'nothing'}."
            )
        return list(dict.fromkeys(tested))

    def _profile(self, quantity: Quantity) -> Profile:
        if (quantity.name in self.fixed and quantity.hold) or not self.free:
            raise ValueError(f"{quantity.name} is fixed in this fit: there is nothing to estimate.")
        return Profile(self._likelihood, self._maximum, quantity)

    @np.errstate(all="ignore")
    def _interval(self, quantity: Quantity, request: Request) -> tuple[float, float]:
        profile = self._profile(quantity)
        if not np.isfinite(profile.centre):
            raise self._not_finite(quantity)
        if request.method in ("wald", "log-wald") or self._maximum.is_irregular:
            se = self._error_of(profile.linked)
            ends = quantity.link.back(wald_interval(profile.centre, se, request.level))
        elif len(self.free) == 1 and (quantity.name != self.free[0] or not quantity.hold):
            ends = image_interval(profile, self._interval(self._quantity(self.free[0]), request))
        else:
            return self._ends(profile, request)
        return float(ends[0]), float(ends[1])

    def _ends(self, profile: Profile, request: Request) -> tuple[float, float]:
        """The profile interval, or one that is calibrated by simulation."""
        if request.method == "bootstrap":
            raise DataError(
                "A bootstrap needs a way to simulate data, which a log-likelihood does not give.",
                "Use method='profile'.",
            )
        lower, upper = profile_interval(profile, request.level, self._roots(profile, request.level))
        return float(lower), float(upper)

    def _roots(self, profile: Profile, level: float) -> Array | None:
        """Where the signed root of W is cut, unless that is at the normal's quantiles."""
        if self._weights is None or not profile.se > 0:
            return None
        # Weights multiply W by the ratio of the two variances (Rao and Scott, 1984). The sandwich
        # rests mostly on the heaviest units, and Satterthwaite's rule counts them.
        ratio, squares = self._error_of(profile.linked) / profile.se, self._squared_weights
        df = squares.sum() ** 2 / squares.dot(self._weights**2)
        return ratio * special.stdtrit(df, (1 + np.array([level, -level])) / 2)

    def _summary(self) -> Summary:
        outcome = "Maximum found" if self.function is None else "Local maximum found"
        criteria = f"log-likelihood {self.loglik:.4f}, AIC {self.aic:.2f}"
        title = f"Fit of the {self.label} model"
        if self.n is not None:
            title, criteria = f"{title} to {self.n} units", f"{criteria}, BIC {self.bic:.2f}"
        verdict = f"{outcome if self.free else 'Nothing was estimated'}: {criteria}."
        table = Table(("parameter", "estimate", "standard error"), self._table_rows())
        return Summary(title, table, verdict, self.notes)

    def _table_rows(self) -> list[tuple[str, float, float | str]]:
        words = dict.fromkeys(self.fixed, "fixed") | dict.fromkeys(self.on_bounds, "on its bound")
        return [(name, x, words.get(name, self.se[name])) for name, x in self.params.items()]

    @property
    def notes(self) -> tuple[str, ...]:
        """Reasons to read the standard errors and intervals with care."""
        return tuple(
            f"The estimate of {name} is on its bound, {self.params[name]:g}, so it has no standard "
            "error, and the others' errors treat it as known. Profile intervals allow for it."
            for name in self.on_bounds
        )


class NotAFitError(DataError, TypeError):
    """A sample or a distribution was given in place of a fit."""


def require_fit(given: Any, function: str = "This function") -> LikelihoodFit:
    """Refuse anything but a fit."""
    if not isinstance(given, LikelihoodFit):
        raise NotAFitError(
            f"{function} takes a fit, not a {type(given).__name__}: call likelab.fit first, or "
            "likelab.fit_likelihood.",
            "For a fully specified model, fix every parameter with fixed={...}.",
        )
    return given

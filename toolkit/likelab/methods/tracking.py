"""The tracking interval: how much closer to the truth is one model than another?"""

from __future__ import annotations

import numbers
from dataclasses import dataclass
from typing import Any

from scipy import special

from likelab._engine.rivals import closer_of, conclusion, spread
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["TrackingInterval", "tracking_interval"]


@dataclass(frozen=True, repr=False, eq=False)
class TrackingInterval(Result):
    """The result of `tracking_interval`. Negative values favour the first model.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> interval = ll.tracking_interval(ll.fit(yarn, "weibull"), ll.fit(yarn, "inverse_weibull"))
    >>> interval.upper < 0, interval.closer
    (True, 'weibull')
    """

    #: The labels of f and g.
    models: tuple[str, str]
    #: D = (AIC of f - AIC of g) / (2 n).
    estimate: float
    lower: float
    upper: float
    level: float
    #: The standard error of the estimate, omega / sqrt(n).
    se: float
    method: str
    #: The standard deviation of one unit's difference of log-likelihoods.
    omega: float
    #: True if the fits are so alike that the normal limit, and so the level, is in doubt.
    nearly_coincide: bool
    #: True if one model is a special case of the other.
    nested: bool
    notes: tuple[str, ...]

    @property
    def closer(self) -> str | None:
        """The model that the interval shows to have the lower risk, or None if we cannot tell."""
        return closer_of(self.models, self._side, self.nearly_coincide)

    @property
    def _side(self) -> int:
        return (self.upper < 0) - (self.lower > 0)

    def _summary(self) -> Summary:
        row = (self.estimate, self.lower, self.upper, self.se, self.method)
        return Summary(
            "{:g}% tracking interval for {} (f) against {} (g)".format(
                100 * self.level, *self.models
            ),
            Table(("D (negative favours f)", "lower", "upper", "standard error", "method"), [row]),
            f"The interval {'excludes' if self._side else 'contains'} 0: "
            + conclusion(self.models, self._side, self.nearly_coincide),
            self.notes,
        )


def tracking_interval(
    f: Fit,
    g: Fit,
    level: float = 0.95,
    *,
    method: str = "per-unit",
    complete: Any = None,
    resamples: int = 1999,
    seed: Any = None,
) -> TrackingInterval:
    """An interval for the Kullback-Leibler risk of the fit f minus that of the fit g.

    It is D +- z omega / sqrt(n), with D = (AIC of f - AIC of g) / (2 n) (Commenges and others,
    2008; Sayyareh and Panahi, 2018). The risks are those of data observed as the sample was: for a
    censored sample they ignore what happens beyond the censoring points.

    Parameters
    ----------
    f, g : Fit
        Fits of one sample, of any kind. Either may have some or all of its parameters fixed.
    level : float
        The share of large samples in which the interval holds the difference of risks.
    method : {"per-unit", "bootstrap", "paper"}
        How omega is estimated. "per-unit" takes the variance, with divisor n, of the units'
        differences of log-likelihood; a survivor gives log(S_f(s) / S_g(s)). "bootstrap" resamples
        the units, repeats the sample's scheme and refits both models. "paper" is formula 3.14 of
        Sayyareh and Panahi, which is often far too large under censoring.
    complete : array_like, optional
        For "paper": all n lifetimes, including those that the censoring hid.
    resamples, seed
        For "bootstrap": how many resamples to draw, and the seed of their generator.

    Examples
    --------
    >>> import likelab as ll
    >>> lifetimes = ll.datasets.load("electronic_components")
    >>> f, g = ll.fit(lifetimes, "weibull"), ll.fit(lifetimes, "generalized_exponential")
    >>> interval = ll.tracking_interval(f, g)
    >>> round(interval.estimate, 4), round(interval.lower, 4), round(interval.upper, 4)
    (-0.0162, -0.0718, 0.0395)
    """
    if not (isinstance(level, numbers.Real) and 0 < level < 1):
        raise ValueError(f"level is between 0 and 1, such as 0.95. Got {level!r}.")
    omega, coincide, nested, notes = spread(f, g, method, complete, resamples, seed)
    estimate, se = (f.aic - g.aic) / (2 * f.n), omega / f.n**0.5
    margin = float(special.ndtri((1 + level) / 2)) * se
    if not omega and len(f.free) == len(g.free):
        estimate = 0.0  # the rest is rounding
    bounds = estimate - margin, estimate + margin
    return TrackingInterval(
        (f.label, g.label), estimate, *bounds, level, se, method, omega, coincide, nested, notes
    )

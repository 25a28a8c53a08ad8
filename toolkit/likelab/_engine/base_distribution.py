"""What a fit and a stated distribution have in common: one member of a family."""

from collections.abc import Iterable

import numpy as np

from likelab._engine.quadrature import limited_mean
from likelab.arrays import Numbers
from likelab.display import Named
from likelab.families import Family


def named_parameters(family: Family, values: Iterable[float]) -> Named:
    """The parameters by name. Their reciprocals, such as a rate, can be read too."""
    params = dict(zip(family.parameters, values, strict=True))
    return Named(params, **{name: 1 / params[of] for name, of in family.reciprocals.items()})


def label_of(family: Family | str, fixed: Named) -> str:
    """The family's name, with whatever was fixed."""
    held = ", ".join(f"{name} = {value:.6g}" for name, value in fixed.items())
    return f"{family} ({held})" if held else str(family)


class BaseDistribution:
    """A family's functions with its parameters filled in."""

    family: Family
    params: Named

    @property
    def arguments(self) -> tuple[float, ...]:
        """The parameters in the order that the methods of ``family`` take them."""
        return tuple(self.params.values())

    @property
    def mean(self) -> float:
        """The mean of the fitted distribution, which may be infinite."""
        with np.errstate(all="ignore"):
            return float(self.family.mean(*self.arguments))

    def limited_mean(self, limit: Numbers) -> Numbers:
        """E min(X, limit): the expected payment under a policy limit, or life up to an age.

        >>> import likelab as ll
        >>> round(ll.fit(ll.datasets.load("data_set_b"), "gamma").limited_mean(2000), 2)
        922.72
        """
        limits = np.asarray(limit, dtype=float)
        if np.isnan(limits).any():
            raise ValueError(f"limit is a number, or a list of them. Got {limit}.")
        means = [limited_mean(self.family, self.arguments, u) for u in limits.ravel().tolist()]
        return np.reshape(means, limits.shape) if limits.ndim else means[0]

    def pdf(self, x: Numbers) -> Numbers:
        """The density f(x); for counts, P(X = x)."""
        return self.family.pdf(x, *self.arguments)

    def logpdf(self, x: Numbers) -> Numbers:
        """log f(x), accurate where f(x) itself would underflow."""
        return self.family.logpdf(x, *self.arguments)

    def logsf(self, x: Numbers) -> Numbers:
        """log S(x), accurate where S(x) itself would underflow."""
        return self.family.logsf(x, *self.arguments)

    def cdf(self, x: Numbers) -> Numbers:
        """The distribution function F(x) = P(X <= x)."""
        return self.family.cdf(x, *self.arguments)

    def sf(self, x: Numbers) -> Numbers:
        """The survival function S(x) = P(X > x)."""
        return self.family.sf(x, *self.arguments)

    def hazard(self, x: Numbers) -> Numbers:
        """The hazard f(x) / S(x); for counts, P(X = x) / P(X >= x)."""
        at_risk = self.family.logsf(np.subtract(x, int(self.family.discrete)), *self.arguments)
        with np.errstate(invalid="ignore"):
            return np.exp(self.family.logpdf(x, *self.arguments) - at_risk)

    def quantile(self, p: Numbers) -> Numbers:
        """The smallest x with F(x) >= p."""
        if not np.all((np.asarray(p) >= 0) & (np.asarray(p) <= 1)):
            raise ValueError(f"p is a probability, between 0 and 1. Got {p}.")
        return self.family.quantile(p, *self.arguments)

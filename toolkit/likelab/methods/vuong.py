"""Vuong's test: are two models equally close to the truth?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.rivals import closer_of, conclusion, spread
from likelab.display import Result, Summary, Table
from likelab.results.fit import Fit

__all__ = ["VuongTest", "vuong_test"]


@dataclass(frozen=True, repr=False, eq=False)
class VuongTest(Result):
    """The result of `vuong_test`. A positive statistic favours the first model.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> ll.vuong_test(ll.fit(yarn, "inverse_weibull"), ll.fit(yarn, "weibull")).closer
    'weibull'
    """

    #: The labels of f and g.
    models: tuple[str, str]
    statistic: float
    #: Two-sided.
    pvalue: float
    method: str
    correction: str
    #: The standard deviation of one unit's difference of log-likelihoods.
    omega: float
    #: True if the fits are so alike that the normal limit, and so the p-value, is in doubt.
    nearly_coincide: bool
    #: True if one model is a special case of the other.
    nested: bool
    notes: tuple[str, ...]

    @property
    def closer(self) -> str | None:
        """The model that is closer to the truth at the 5% level, or None if we cannot tell."""
        return closer_of(self.models, self._side, self.nearly_coincide)

    @property
    def _side(self) -> float:
        return self.statistic * (self.pvalue < 0.05)

    def _summary(self) -> Summary:
        row = (self.statistic, self.pvalue, self.omega, self.method, self.correction)
        return Summary(
            "Vuong's test of {} (f) against {} (g)".format(*self.models),
            Table(("z (positive favours f)", "p-value", "omega", "method", "correction"), [row]),
            f"At the 5% level, {conclusion(self.models, self._side, self.nearly_coincide)}",
            self.notes,
        )


def vuong_test(
    f: Fit,
    g: Fit,
    *,
    correction: str = "aic",
    method: str = "per-unit",
    complete: Any = None,
    resamples: int = 1999,
    seed: Any = None,
) -> VuongTest:
    """Test that two models are equally close to the truth in Kullback-Leibler divergence.

    The statistic is z = (loglik f - loglik g - penalty) / (sqrt(n) omega), where omega^2 is the
    variance of the n units' differences of log-likelihood. If the models are equally close and do
    not coincide, z tends to the standard normal (Vuong, 1989). Neither model need be true.

    Parameters
    ----------
    f, g : Fit
        Fits of one sample, of any kind. Either may have some or all of its parameters fixed.
    correction : {"aic", "bic", "none"}
        The penalty for each parameter that f estimates beyond g: 1, log(n) / 2 or 0. With "aic"
        the test rejects just when `tracking_interval` excludes 0.
    method, complete, resamples, seed
        How omega is estimated, as for `tracking_interval`.

    Examples
    --------
    >>> import likelab as ll
    >>> lifetimes = ll.datasets.load("electronic_components")
    >>> f, g = ll.fit(lifetimes, "weibull"), ll.fit(lifetimes, "generalized_exponential")
    >>> test = ll.vuong_test(f, g)
    >>> round(test.statistic, 3), round(test.pvalue, 3), test.nearly_coincide
    (0.569, 0.569, True)
    """
    if correction not in ("aic", "bic", "none"):
        raise ValueError(f"correction is 'aic', 'bic' or 'none'. Got {correction!r}.")
    omega, coincide, nested, notes = spread(f, g, method, complete, resamples, seed)
    price = {"aic": 1, "bic": np.log(f.n) / 2, "none": 0}[correction]
    penalty = price * (len(f.free) - len(g.free))
    z = float((f.loglik - g.loglik - penalty) / (np.sqrt(f.n) * omega)) if omega else 0.0
    pvalue = float(2 * special.ndtr(-abs(z)))
    return VuongTest(
        (f.label, g.label), z, pvalue, method, correction, omega, coincide, nested, notes
    )

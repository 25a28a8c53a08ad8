"""Families of distributions: their formulas, and nothing about fitting."""

import difflib
import sys
from types import MappingProxyType
from typing import Any

from likelab.families.base import Family
from likelab.families.burr import Burr3, Burr12, Pareto, ScaledBurr12
from likelab.families.counts import Binomial, Geometric, NegativeBinomial, Poisson
from likelab.families.extremes import GEV, Gumbel, Weibull3
from likelab.families.gamma import Gamma, GeneralizedExponential
from likelab.families.location_scale import (
    Exponential,
    InverseWeibull,
    LogLogistic,
    LogNormal,
    Normal,
    Weibull,
)
from likelab.families.scipy_family import SciPyFamily

__all__ = ["FAMILIES", "Family", "get_family"]

#: The built-in families by name.
FAMILIES = MappingProxyType(
    {
        family.name: family
        for family in (
            Exponential(),
            Weibull(),
            Gamma(),
            LogNormal(),
            Normal(),
            LogLogistic(),
            GeneralizedExponential(),
            InverseWeibull(),
            Burr12(),
            ScaledBurr12(),
            Burr3(),
            Pareto(),
            Weibull3(),
            Gumbel(),
            GEV(),
            Poisson(),
            NegativeBinomial(),
            Binomial(),
            Geometric(),
        )
    }
)


def get_family(family: Any) -> Family:
    """The family with this name, or one that wraps a continuous SciPy distribution.

    SciPy's names work too. Where one is also ours, write it in full: ``"scipy.stats.gamma"``.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.get_family("Lognormal")
    lognormal(mu, sigma)
    >>> ll.get_family("cauchy")
    scipy.stats.cauchy(loc, scale)
    """
    if isinstance(family, Family):
        return family
    if isinstance(family, str):
        name = family.strip().lower().replace(" ", "_")
        if name in FAMILIES:
            return FAMILIES[name]
        import scipy.stats

        twin = getattr(scipy.stats, name.removeprefix("scipy.").removeprefix("stats."), None)
        if isinstance(twin, scipy.stats.rv_continuous):
            return SciPyFamily(twin)
        close = difflib.get_close_matches(name, list(FAMILIES), n=1)
        guess = f" Did you mean {close[0]!r}?" if close else ""
        raise ValueError(
            f"There is no family {family!r}.{guess} Choose from {', '.join(FAMILIES)}, or "
            "name a continuous family of scipy.stats, such as genpareto."
        )
    stats = sys.modules.get("scipy.stats")
    if stats is not None and isinstance(family, stats.rv_continuous):
        return SciPyFamily(family)
    raise ValueError(
        f"A family is one of {', '.join(FAMILIES)}, or a continuous SciPy family such as "
        f"scipy.stats.cauchy (without arguments: hold parameters with fixed=). Got {family!r}."
    )

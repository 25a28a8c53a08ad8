"""How far a model lies from the truth, and the member of a family that lies nearest."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab._engine.distribution import Distribution, as_distribution
from likelab._engine.expectation import fit_ideal, ideal_sample, refuse_mixed_kinds
from likelab._engine.quadrature import censoring_point, integral
from likelab.arrays import Array
from likelab.errors import DataError, FitError
from likelab.families import get_family

__all__ = ["kl_divergence", "pseudo_true"]


def kl_divergence(truth: Any, model: Any, *, censored_at: float | None = None) -> float:
    """The Kullback-Leibler divergence of a model from the truth, E_0 log(f_0(X) / f(X)).

    It is the log-likelihood that the model loses for each unit, on average: 0 if f = f_0, and
    otherwise positive, perhaps infinite. It is not symmetric (Kullback and Leibler, 1951).

    Parameters
    ----------
    truth, model : Distribution, Fit or frozen SciPy distribution
        The density f_0 that generates the data, and the density f that is used in its place.
    censored_at : float, optional
        A point s beyond which units are censored. Each of them loses log(S_0(s) / S(s)).

    Examples
    --------
    >>> import likelab as ll
    >>> g, f = ll.Distribution("exponential", scale=1), ll.Distribution("exponential", scale=2)
    >>> round(ll.kl_divergence(g, f), 4), round(ll.kl_divergence(f, g), 4)
    (0.1931, 0.3069)
    """
    f_0, f, s = as_distribution(truth), as_distribution(model), censoring_point(censored_at)
    refuse_mixed_kinds(f_0.family, f.family)

    def log_ratio(x: Array) -> Array:
        return f_0.logpdf(x) - f.logpdf(x)

    # The integral of log(f_0 / f) f_0 dx, up to s.
    KL = integral(log_ratio, f_0.family, f_0.arguments, s, smooth=f.family.regular)
    if f_0.sf(s) > 0:  # the units that survive to s
        KL += f_0.sf(s) * (f_0.logsf(s) - f.logsf(s))
    return max(float(KL), 0.0)


def pseudo_true(
    truth: Any,
    family: Any,
    *,
    fixed: Mapping[str, float] | None = None,
    censored_at: float | None = None,
) -> Distribution:
    """The member of a family nearest to the truth: the theta that maximises E_0 log f(X; theta).

    It minimises `kl_divergence`, and the maximum likelihood estimate tends to it as the sample
    grows. We find it by fitting the family to the points of a quadrature rule, with their weights.

    Parameters
    ----------
    truth : Distribution, Fit or frozen SciPy distribution
        The density f_0 that generates the data.
    family, fixed
        As for `fit`.
    censored_at : float, optional
        A point beyond which units are censored. It changes the answer unless the family holds f_0.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.pseudo_true(ll.Distribution("lognormal", mu=0, sigma=0.5), "weibull")
    weibull(shape=2, scale=1.28403)
    """
    f_0, family, s = as_distribution(truth), get_family(family), censoring_point(censored_at)
    refuse_mixed_kinds(f_0.family, family)
    if not family.discrete and f_0.cdf(family.lower_limit) > 0:
        raise DataError(f"{f_0} can be negative, and no {family} distribution can.")

    # The log-likelihood of the ideal sample is a multiple of E_0 log f(X; theta).
    nearest = fit_ideal(ideal_sample(f_0, s), family, fixed)
    if nearest is not None and kl_divergence(f_0, nearest, censored_at=s) < np.inf:
        return nearest
    raise FitError(
        f"No {family} distribution is nearest to {f_0}: the divergence is infinite, or it keeps "
        "falling as a parameter runs away.",
        "Try a family with other tails.",
    )

"""Maximum likelihood for a model of your own (lessons 14 and 15)."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from likelab._engine.likelihood import row_logliks
from likelab._engine.local_maximum import OwnSurface
from likelab._engine.model import row_parameters
from likelab._engine.own_likelihood import own_likelihood
from likelab.arrays import Array, Numbers
from likelab.methods.newton_raphson import newton_raphson
from likelab.results.likelihood_fit import LikelihoodFit

__all__ = ["fit_likelihood", "loglik_terms"]


def fit_likelihood(
    loglik: Callable[..., Any],
    start: Mapping[str, Numbers],
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    fixed: Mapping[str, Numbers] | None = None,
    counts: Any = None,
    *,
    name: str | None = None,
) -> LikelihoodFit:
    """Climb from ``start`` to a local maximum of a log-likelihood that you wrote.

    Parameters
    ----------
    loglik : callable
        Takes the parameters by name, and returns a term for each row, or their sum. BIC, the
        sandwich and Vuong's test need the terms.
    start : mapping
        A number or an array for each parameter. An array's parts are "beta[0]", "beta[1]", ...
    bounds : mapping, optional
        (low, high) by name, with None for an open end. An estimate may lie on a bound.
    fixed : mapping, optional
        Values at which to hold parameters.
    counts : array_like, optional
        How many units share each row.
    name : str, optional
        What to call the model in tables. By default, the function's name.

    Raises
    ------
    FitError
        If no peak is found. The message names the cause and the parameters concerned.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> dose, killed = np.array([1, 2, 3, 4]), np.array([1, 4, 6, 9])  # of 10 each
    >>> def logit(a, b):
    ...     z = a + b * dose
    ...     return killed * z - 10 * np.logaddexp(0, z)
    >>> fit = ll.fit_likelihood(logit, {"a": 0, "b": 0})
    >>> np.round(fit.interval(lambda a, b: -a / b), 2)  # the dose that kills half
    array([1.86, 3.14])
    """
    with np.errstate(all="ignore"):
        likelihood, coordinates = own_likelihood(loglik, start, bounds, fixed, counts)
        # Bounds are removed by logarithms and logits, and derivatives are found by differences.
        ell = OwnSurface(likelihood, coordinates)
        climb = newton_raphson(
            ell, ell.start, ell.score, ell.information, tolerance=ell.tolerance, max_iterations=500
        )
        # If the climb failed, look on the bounds, and try again with shorter steps.
        peak = ell.local_peak(climb.trace.estimates, climb.converged)
    name = name or getattr(loglik, "__name__", "<lambda>").replace("<lambda>", "unnamed")
    return LikelihoodFit._of(peak, likelihood, name)


def loglik_terms(sample: Any, family: Any, /, **params: Numbers) -> Array:
    """What one unit of each row adds to a family's log-likelihood.

    That is log f(x) for an exact value, log S(u) for a censored one and log(F(upper) - F(lower))
    for an interval, less the log-probability of the row's truncation window. A parameter may have
    a value for each row, which makes a regression. One outside its range gives minus infinity.
    If the sample has counts, give ``counts=sample.counts`` to `fit_likelihood`.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.loglik_terms(ll.Sample([2, 3], censored=[0, 1]), "exponential", scale=[1, 6])
    array([-2. , -0.5])
    """
    data, family, values, is_possible = row_parameters(sample, family, params)
    with np.errstate(all="ignore"):
        terms = row_logliks(data, family, *values)[0]
    return terms if is_possible is True else np.where(is_possible, terms, -np.inf)

"""Maximum likelihood for one sample, complete or not (lessons 1 to 4)."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab._engine.likelihood import log_f, log_P, log_S, rows_by_kind
from likelab._engine.model import Model
from likelab._engine.one_sample import in_coordinates
from likelab.data.sample import as_sample
from likelab.methods.newton_raphson import newton_raphson
from likelab.results.fit import Fit

__all__ = ["fit"]


def fit(sample: Any, family: Any, fixed: Mapping[str, float] | None = None) -> Fit:
    """Fit a family by maximum likelihood.

    Each unit contributes the density or probability of what was recorded, divided by the
    probability that it would be recorded at all. Newton-Raphson climbs the log-likelihood.

    Parameters
    ----------
    sample : Sample, array_like or scipy.stats.CensoredData
        The data.
    family : str or scipy.stats.rv_continuous
        A name from ``likelab.FAMILIES``, or a continuous SciPy family.
    fixed : mapping, optional
        Values at which to hold parameters or ``"mean"``. Fix them all for a fully specified model.

    Raises
    ------
    DataError
        If the family could not have produced a row.
    FitError
        If the likelihood has no finite maximum.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.fit(ll.datasets.load("aircondit7"), "exponential")
    Fit of the exponential model to 24 units
    parameter        estimate  standard error
    scale              64.125         13.0895
    rate = 1/scale  0.0155945      0.00318322
    Maximum found: log-likelihood -123.8600, AIC 249.72, BIC 250.90.
    """
    sample, model = as_sample(sample), Model.of(family, fixed)
    exact, censored, intervals, windows = rows_by_kind(model.checked(sample), model.family)

    # Each part is a function of the parameters, and sums over its units: log f(x), log S(u), or
    # log(F(upper) - F(lower)). So is the whole: loglik(shape, scale), say.
    loglik = log_f(exact) + log_S(censored) + log_P(intervals) - log_P(windows)

    with np.errstate(all="ignore"):
        # The same function with its derivatives, in parameters that are rescaled to have no units.
        ell = in_coordinates(loglik, model)
        # Repeat theta <- theta + information^-1 score, halving any step that goes downhill.
        climb = newton_raphson(
            ell, ell.start, ell.score, ell.information, tolerance=ell.tolerance, max_iterations=20
        )
        # If the climb failed, or its peak is so flat that a higher one may exist, search further.
        peak = ell.highest_peak(climb.trace.estimates, climb.converged)
    return Fit._at(peak, loglik, sample, model)

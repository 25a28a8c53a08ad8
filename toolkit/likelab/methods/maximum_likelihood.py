"""Maximum likelihood for one sample."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab._engine.global_maximum import Maximum, find_maximum
from likelab._engine.likelihood import Likelihood
from likelab._engine.model import Model
from likelab._engine.weibull import has_one_equation, solve_weibull
from likelab.data.batch import Batch
from likelab.data.sample import Sample, as_sample
from likelab.display import Named
from likelab.results.fit import Fit

__all__ = ["fit"]


def fit(sample: Any, family: Any, fixed: Mapping[str, float] | None = None) -> Fit:
    """Fit a family by maximum likelihood.

    The log-likelihood is the sum over units of log P(observation) - log P(truncation window),
    where P(observation) is the density of an exact value or the probability of an interval.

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
    model.check(sample)
    with np.errstate(all="ignore"):
        maximum = _maximum(sample, model)
    params = Named(zip(model.family.parameters, maximum.path[-1], strict=True))
    return Fit(sample, model.family, params, Named(model.fixed), maximum.loglik, maximum)


def _maximum(sample: Sample, model: Model) -> Maximum:
    if has_one_equation(model, sample) and (root := solve_weibull(sample)).converged:
        at_root = model.coordinates(np.array(root.path[-1:]))
        return Maximum(at_root, float(root.loglik), root.information, root.path)
    batch = Batch.from_sample(sample)
    return find_maximum(Likelihood.of(batch, model.family), model.coordinates(model.guess(batch)))

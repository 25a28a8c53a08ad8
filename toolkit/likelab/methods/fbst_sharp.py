"""The FBST for a sharp hypothesis on the parameters of one model."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab._engine.posterior.samplers import Sampler, caution
from likelab._engine.posterior.single import Posterior
from likelab.display import Named
from likelab.errors import DataError
from likelab.results.evalues import evalue_threshold, evalue_to_pvalue
from likelab.results.evidence import SharpEvidence
from likelab.results.likelihood_fit import LikelihoodFit, require_fit

__all__ = ["fbst_sharp"]


def fbst_sharp(
    fit: LikelihoodFit,
    hypothesis: Mapping[str, float],
    *,
    prior: Mapping[str, Any] | None = None,
    seed: Any = None,
    method: str = "importance",
    error: float | None = None,
) -> SharpEvidence:
    """The Full Bayesian Significance Test of given values for some of a model's parameters.

    With q the posterior density of the free parameters (Pereira and Stern 1999)::

        ev = 1 - P(q > q* | data),   q* = the highest q that the hypothesis allows.

    The exponential's parameter is its rate if the hypothesis or the prior names the rate.

    Parameters
    ----------
    fit : Fit or LikelihoodFit
        The model and its data.
    hypothesis : mapping
        Values for parameters or for ``"mean"``, as in the ``fixed`` argument of `fit`.
    prior : mapping, optional
        Independent priors by parameter: a frozen SciPy distribution, or the (shape, scale) of a
        gamma distribution. By default a positive parameter divided by its estimate has the
        gamma(shape 0.01, scale 100) prior, and any other has a flat prior.
    seed, method, error
        As for `fbst`.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("yarn"), "weibull")
    >>> ll.fbst_sharp(fit, {"shape": 1.5}, seed=1).verdict
    'The e-value is 0.7... we do not reject shape = 1.5.'
    """
    sampler = Sampler(method, error, seed)
    tested, values = require_fit(fit, "fbst_sharp")._hypothesis(hypothesis)
    hypothesis = {quantity.name: value for quantity, value in zip(tested, values, strict=True)}
    if held := set(hypothesis) & set(fit.fixed):
        raise ValueError(f"{', '.join(held)} is fixed in this fit, so there is nothing to test.")
    if fit._is_weighted:
        raise DataError("The rows have sampling weights, which a posterior cannot allow for.")
    H_0 = fit.holding(hypothesis)

    with np.errstate(all="ignore"):  # q underflows far from its peak
        q = Posterior(fit._likelihood, fit._maximum, prior or {}, hypothesis)  # prior x likelihood

        # Step 1: maximise q under the hypothesis.
        log_q_star, found = q.highest(H_0._maximum)

        # Step 2: integrate q outside the tangential set, by weighted draws: ev = P(q <= q*).
        draws, problems = sampler.draw(q, q.first_proposal(), [log_q_star])
        ev, ev_error = draws.probability(draws.log_q <= log_q_star)
        table = draws.describe(q.values(q.points(draws.usable_points())))

    d_1, d_0 = len(fit.free), len(H_0.free)
    pvalue, threshold = evalue_to_pvalue(ev, d_1, d_0), evalue_threshold(d_1, d_0)
    problems += [] if found else ["the highest point that the hypothesis allows was not found"]
    claim, notes, how = Named(hypothesis), caution(problems), draws.computation
    return SharpEvidence(fit, claim, ev, ev_error, pvalue, threshold, table, method, notes, how)

"""The likelihood ratio test of a model against a wider one that contains it."""

from typing import Any

import numpy as np
from scipy import special

from likelab._engine.arguments import check_choice
from likelab._engine.auto import auto
from likelab._engine.resampling.bootstrap import (
    bootstrap,
    check_resamples,
    from_model,
    monte_carlo_pvalue,
)
from likelab._inference.fits import USUAL_9999, affordable, require_fits
from likelab._inference.nesting import SOLVER_SLACK, require_nested, wilks_cautions
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.results.likelihood_fit import LikelihoodFit
from likelab.results.likelihood_ratio import LikelihoodRatioTest

__all__ = ["likelihood_ratio_test"]


def likelihood_ratio_test(
    null_fit: LikelihoodFit,
    alternative_fit: LikelihoodFit,
    *,
    method: str = "auto",
    resamples: int = USUAL_9999,
    seed: Any = None,
    assume_nested: bool = False,
) -> LikelihoodRatioTest:
    """Test a model against a wider one that contains it.

    ``W = 2 (loglik_1 - loglik_0)``. Under the null model it is close to chi-square on nu degrees
    of freedom, where the alternative estimates nu more parameters (Wilks 1938). If the null is on
    the boundary of the alternative, as the Poisson is of the negative binomial, W follows an equal
    mixture of chi-square on nu - 1 and on nu (Self and Liang 1987).

    Parameters
    ----------
    null_fit, alternative_fit : Fit or LikelihoodFit
        The narrower and the wider model, fitted to the same data.
    method : "auto", "asymptotic" or "bootstrap"
        "asymptotic" is the textbook's chi-square limit. The bootstrap fits two families to
        resamples of the null model. "auto" takes it where the limit is rough: in a very small
        sample, on a boundary, or if the range of the wider model moves.
    resamples, seed
        For the bootstrap. Without a seed it uses a fixed one.
    assume_nested : bool
        Vouch that the null is a special case of the alternative. This is for SciPy families and
        your own, and for two different log-likelihood functions.

    Raises
    ------
    DataError
        If the samples differ, or the first model is not a special case of the second.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.datasets.load("data_set_b")
    >>> null = ll.fit(sample, "gamma", fixed={"mean": 1200})
    >>> test = ll.likelihood_ratio_test(null, ll.fit(sample, "gamma"))
    >>> round(test.statistic, 4), test.df, round(test.pvalue, 4)
    (0.3443, 1, 0.5573)
    """
    check_choice("method", method, ("auto", "asymptotic", "bootstrap"))
    check_resamples(resamples)
    on_boundary = require_nested(null_fit, alternative_fit, assume_nested) == "boundary"

    W = max(2 * (alternative_fit.loglik - null_fit.loglik), 0.0)
    nu = len(alternative_fit.free) - len(null_fit.free)
    pvalue = _chi_square_tail(W, nu)
    if on_boundary:
        pvalue = (_chi_square_tail(W, nu - 1) + pvalue) / 2
    test = LikelihoodRatioTest(
        statistic=W,
        pvalue=pvalue,
        method="asymptotic",
        df=nu,
        on_boundary=on_boundary,
        null_fit=null_fit,
        alternative_fit=alternative_fit,
        notes=tuple(wilks_cautions(null_fit, alternative_fit, on_boundary)),
    )

    def by_bootstrap(resamples: int) -> LikelihoodRatioTest:
        narrow, wide = require_fits(null_fit, alternative_fit)

        def resampled_W(batch: Batch) -> Array:
            # Where the wider fit runs off to its boundary, the height that it reached gives W = 0.
            fits_0, fits_1 = narrow.refit(batch), wide.refit(batch)
            usable = fits_0.converged & np.isfinite(fits_1.loglik)
            return np.maximum(2 * (fits_1.loglik[usable] - fits_0.loglik[usable]), 0)

        null = bootstrap(resampled_W, from_model(narrow), resamples, seed)
        found = monte_carlo_pvalue(W - SOLVER_SLACK, null)
        return test._simulated("bootstrap", null, resamples, pvalue_and_error=found)

    if method == "bootstrap":
        return by_bootstrap(resamples)
    B = affordable(resamples, null_fit, alternative_fit) if method == "auto" and test.notes else 0
    return auto(B > 0, lambda: by_bootstrap(B), lambda: test)


def _chi_square_tail(w: float, nu: int) -> float:
    """P(chi-square >= w). On no degrees of freedom, all the probability is at 0."""
    return float(special.chdtrc(nu, w)) if nu else float(w < SOLVER_SLACK)

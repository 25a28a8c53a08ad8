"""Vuong's test: are two models equally close to the truth?"""

from functools import partial
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.arguments import check_choice
from likelab._inference.fits import USUAL_1999
from likelab._inference.pair import FitPair
from likelab.results.likelihood_fit import LikelihoodFit
from likelab.results.vuong import VuongTest

__all__ = ["vuong_test"]


def vuong_test(
    f: LikelihoodFit,
    g: LikelihoodFit,
    *,
    correction: str = "aic",
    method: str = "auto",
    complete: Any = None,
    resamples: int = USUAL_1999,
    seed: Any = None,
) -> VuongTest:
    """Test that two models are equally close to the truth in Kullback-Leibler divergence.

    The statistic is z = (loglik f - loglik g - penalty) / (sqrt(n) omega), where omega^2 is the
    variance of the n units' differences of log-likelihood. If the models are equally close and do
    not coincide, z tends to the standard normal (Vuong, 1989). Neither model need be true.

    Parameters
    ----------
    f, g : Fit or LikelihoodFit
        Fits of one sample, of any kind. Either may have some or all of its parameters fixed. A
        likelihood of your own must return a term for each row, and has only the textbook method.
    correction : {"aic", "bic", "none"}
        The penalty for each parameter that f estimates beyond g: 1, log(n) / 2 or 0. With "aic"
        the uncalibrated test rejects just when `tracking_interval` excludes 0.
    method : {"auto", "per-unit", "calibrated", "bootstrap", "paper"}
        "per-unit" is the textbook's normal limit, which rejects too often in small samples.
        "calibrated" keeps z, and takes its p-value from resamples in which the models are equally
        close. "auto" takes that where the limit is rough. The last two methods differ in how they
        estimate omega: see `tracking_interval`.
    complete, resamples, seed
        As for `tracking_interval`.

    Examples
    --------
    >>> import likelab as ll
    >>> lifetimes = ll.datasets.load("electronic_components")
    >>> f, g = ll.fit(lifetimes, "weibull"), ll.fit(lifetimes, "generalized_exponential")
    >>> test = ll.vuong_test(f, g)
    >>> round(test.statistic, 3), round(test.textbook_pvalue, 3), test.method
    (0.569, 0.569, 'calibrated')
    """
    check_choice("correction", correction, ("aic", "bic", "none"))
    pair = FitPair(f, g, method, complete)
    a = pair.log_ratios  # a_i = log f(x_i) - log g(x_i), or log S_f - log S_g for a survivor
    n, d_f, d_g, a_bar = pair.n, len(f.free), len(g.free), pair.mean(a)
    omega = np.sqrt(pair.mean((a - a_bar) ** 2))
    omega = pair.omega(omega, resamples, seed)  # only "bootstrap" and "paper" change it

    penalty = {"aic": 1, "bic": np.log(n) / 2, "none": 0}[correction] * (d_f - d_g)
    z = float((f.loglik - g.loglik - penalty) / (np.sqrt(n) * omega)) if omega else 0.0
    p = float(2 * special.ndtr(-abs(z)))
    test = VuongTest(statistic=z, pvalue=p, correction=correction, **pair.result_fields(omega))

    # Calibrated, p is the share of |z*| >= |z| in resamples from a truth equally close to f and g.
    return pair.result(test, partial(pair.calibrated_test, test, penalty, seed), resamples)

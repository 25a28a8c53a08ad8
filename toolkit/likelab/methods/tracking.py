"""The tracking interval: how much closer to the truth is one model than another?"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.arguments import check_probability
from likelab._inference.fits import USUAL_1999, enough_for
from likelab._inference.pair import FitPair
from likelab.methods import maximum_likelihood
from likelab.results.likelihood_fit import LikelihoodFit
from likelab.results.vuong import TrackingInterval

__all__ = ["tracking_interval"]


def tracking_interval(
    f: LikelihoodFit,
    g: LikelihoodFit,
    level: float = 0.95,
    *,
    method: str = "auto",
    complete: Any = None,
    resamples: int = USUAL_1999,
    seed: Any = None,
) -> TrackingInterval:
    """An interval for the Kullback-Leibler risk of the fit f minus that of the fit g.

    It is (AIC of f - AIC of g) / (2 n) +- z omega / sqrt(n) (Commenges and others, 2008; Sayyareh
    and Panahi, 2018). The risks are those of data observed as the sample was: for a censored
    sample they ignore what happens beyond the censoring points.

    Parameters
    ----------
    f, g : Fit or LikelihoodFit
        Fits of one sample, of any kind. Either may have some or all of its parameters fixed. A
        likelihood of your own must return a term for each row, and has only the textbook method.
    level : float
        The share of large samples in which the interval holds the difference of risks.
    method : {"auto", "per-unit", "calibrated", "bootstrap", "paper"}
        "per-unit" is the textbook's: omega^2 is the variance, with divisor n, of the units'
        differences of log-likelihood. It covers too seldom in small samples. "calibrated" replaces
        z by quantiles from resamples of each plausible model, and "auto" takes that where the
        textbook's is rough. The last two keep z and change omega. "bootstrap" resamples the units,
        repeats the sample's scheme and refits both models. "paper" is formula 3.14 of Sayyareh and
        Panahi, which is often far too large under censoring.
    complete : array_like, optional
        For "paper": all n lifetimes, including those that the censoring hid.
    resamples, seed
        For "calibrated" and "bootstrap": how many resamples to draw, and their seed. Without
        a seed they use a fixed one.

    Examples
    --------
    >>> import likelab as ll
    >>> lifetimes = ll.datasets.load("electronic_components")
    >>> f, g = ll.fit(lifetimes, "weibull"), ll.fit(lifetimes, "generalized_exponential")
    >>> interval = ll.tracking_interval(f, g, method="per-unit")
    >>> round(interval.estimate, 4), round(interval.lower, 4), round(interval.upper, 4)
    (-0.0162, -0.0718, 0.0395)
    """
    check_probability("level", level, 0.95)
    pair = FitPair(f, g, method, complete)
    a = pair.log_ratios  # a_i = log f(x_i) - log g(x_i), or log S_f - log S_g for a survivor
    n, d_f, d_g, a_bar = pair.n, len(f.free), len(g.free), pair.mean(a)
    omega = np.sqrt(pair.mean((a - a_bar) ** 2))
    omega = pair.omega(omega, resamples, seed)  # only "bootstrap" and "paper" change it

    delta_hat = (d_f - d_g) / n - a_bar  # (AIC_f - AIC_g) / (2 n)
    se, tails = omega / n**0.5, [(1 - level) / 2, (1 + level) / 2]

    def interval(low: float, high: float) -> TrackingInterval:
        # The error (delta_hat - delta) / se lies between low and high, with probability level.
        lower, upper = float(delta_hat - high * se), float(delta_hat - low * se)
        shared = pair.result_fields(omega)
        return TrackingInterval(
            estimate=delta_hat, lower=lower, upper=upper, level=level, se=se, **shared
        )

    textbook = interval(*special.ndtri(tails))  # -z and z

    def calibrated(resamples: int) -> TrackingInterval:
        resamples = enough_for(level, resamples)
        errors, notes = pair.simulated_errors(resamples, seed, maximum_likelihood.fit)
        ends = [np.quantile(each, tails, method="weibull") for each in errors]
        found, beside = interval(np.min(ends), np.max(ends)), (textbook.lower, textbook.upper)
        return replace(found, method="calibrated", textbook=beside, notes=notes)

    return pair.result(textbook, calibrated, resamples)

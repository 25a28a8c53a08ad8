"""Cox's test of one family against a separate one."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.cox.bootstrap import resampled_statistics, simulated_moments
from likelab._engine.cox.moments import (
    LEAST_VARIANCE,
    NEGLIGIBLE_PROBABILITY,
    Moments,
    cox_moments,
)
from likelab._engine.model import Model
from likelab._engine.nesting import nesting
from likelab._engine.resampling.bootstrap import check_resamples, monte_carlo_pvalue
from likelab.arrays import Array
from likelab.data.sample import Sample
from likelab.errors import DataError, FitError
from likelab.results.cox import CoxTest
from likelab.results.fit import Fit

__all__ = ["cox_test"]

_SMALL_SAMPLE = 50
# When T has a smaller standard deviation, terms that the normal limit neglects are as large as T.
_SMALL_DEVIATION = 0.5


class _NotSeparateError(DataError):
    """The rival family holds the fitted null model, or the other way round."""


def cox_test(
    null_fit: Fit,
    rival_fit: Fit,
    *,
    method: str = "auto",
    resamples: int = 1999,
    seed: Any = None,
) -> CoxTest:
    """Test a family f against a separate family g, and g against f (Cox 1961, 1962).

    Let D = log f(X) - log g(X), where X comes from the fitted f and g is the rival nearest to it::

        T  = loglik_f - loglik_g - n E(D)
        T* = T / sqrt(n (Var(D) - C' I^-1 C))

    Here C = Cov(score, D) and I is the information of one unit, both under f. If f is true, T* is
    close to standard normal. If g is true it is negative. The p-value is two-sided.

    Parameters
    ----------
    null_fit, rival_fit : Fit
        Two continuous models of one sample, neither a special case of the other.
    method : {"auto", "asymptotic", "bootstrap"}
        ``"asymptotic"`` finds the moments by quadrature and uses the normal limit. It needs exact
        values, with at most one truncation window. ``"bootstrap"`` takes the p-value from
        resamples of the null model, and the moments too where quadrature cannot give them.
        ``"auto"`` is asymptotic if the sample allows it.
    resamples, seed
        For the bootstrap.

    Raises
    ------
    DataError
        If the models are nested or were fitted to different samples, or if the moments of D do
        not exist.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> test = ll.cox_test(ll.fit(yarn, "lognormal"), ll.fit(yarn, "weibull"))
    >>> round(test.statistic, 3), round(test.pvalue, 4), round(test.reverse.statistic, 3)
    (-3.139, 0.0017, -0.469)
    """
    _check_pair(null_fit, rival_fit)
    check_resamples(resamples)
    method, rng = _choose(method, null_fit.sample), np.random.default_rng(seed)

    def test(f: Fit, g: Fit) -> CoxTest:
        return _asymptotic(f, g) if method == "asymptotic" else _bootstrap(f, g, resamples, rng)

    forward = test(null_fit, rival_fit)
    try:
        return replace(forward, _other=test(rival_fit, null_fit))
    except _NotSeparateError:
        raise
    except (DataError, FitError) as reason:
        return replace(forward, _other=str(reason))


def _asymptotic(f: Fit, g: Fit) -> CoxTest:
    test = _standardised(f, g, _moments(f, g))
    notes = []
    if f.n < _SMALL_SAMPLE:
        notes.append(f"With {f.n} units the normal limit is rough. Try method='bootstrap'.")
    elif test.deviation < _SMALL_DEVIATION:
        notes.append(
            "The fitted models nearly coincide, so the normal limit is rough. Try "
            "method='bootstrap'."
        )
    return replace(test, notes=tuple(notes))


def _standardised(f: Fit, g: Fit, moments: Moments) -> CoxTest:
    difference = f.loglik - g.loglik
    expected, deviation = f.n * float(moments.mean[0]), float(np.sqrt(f.n * moments.variance[0]))
    statistic = (difference - expected) / deviation
    pvalue = float(2 * special.ndtr(-abs(statistic)))
    return CoxTest(statistic, pvalue, "asymptotic", difference, expected, deviation, f, g)


def _bootstrap(f: Fit, g: Fit, resamples: int, rng: np.random.Generator) -> CoxTest:
    _require_support(f, g, allowed=0.01 / f.n)
    _require_smooth(f, g)
    if (moments := _moments_if_any(f, g)) is not None:
        test = _standardised(f, g, moments)
        simulated = resampled_statistics(f, g, moments, resamples, rng)
    else:
        expected, deviation, simulated = simulated_moments(f, g, resamples, rng)
        if deviation < 1e-6:
            raise _coincide(f, g)
        difference = f.loglik - g.loglik
        statistic = (difference - expected) / deviation
        test = CoxTest(statistic, np.nan, "bootstrap", difference, expected, deviation, f, g)
    return _with_pvalue(test, simulated, resamples)


def _with_pvalue(test: CoxTest, simulated: Array, resamples: int) -> CoxTest:
    """Twice the nearer tail, since in small samples T* is neither centred nor symmetric."""
    tail, error = min(monte_carlo_pvalue(s * test.statistic, s * simulated) for s in (1, -1))
    simulated.setflags(write=False)
    lost = resamples - len(simulated)
    note = f"{lost} of {resamples} resamples of {test.null_fit.label} gave no statistic."
    return replace(
        test,
        pvalue=min(2 * tail, 1.0),
        method="bootstrap",
        null_distribution=simulated,
        monte_carlo_error=2 * error,
        notes=(note,) if lost else (),
    )


def _moments_if_any(f: Fit, g: Fit) -> Moments | None:
    try:
        return _moments(f, g) if _is_plain(f.sample) else None
    except _NotSeparateError:
        raise
    except DataError:
        return None


def _moments(f: Fit, g: Fit) -> Moments:
    _require_support(f, g, allowed=NEGLIGIBLE_PROBABILITY)
    _require_smooth(f)
    remedy = (
        "Use vuong_test." if _has_corner(g) else "Use method='bootstrap', which needs no moments."
    )
    null, rival = Model(f.family, f.fixed), Model(g.family, g.fixed)
    moments = cox_moments(null, np.array([f.arguments]), rival, f.sample.window)
    if moments.variance[0] <= LEAST_VARIANCE:
        raise _coincide(f, g)
    if not (np.isfinite(moments.mean[0]) and moments.nearest.converged[0]):
        raise DataError(
            f"Under the fitted {f.label} model, the expected log-likelihood of {g.label} does not "
            "exist or has no smooth maximum: the tails or the ranges are too unlike, or a "
            f"parameter runs away. So Cox's statistic has no centre. {remedy}"
        )
    if not np.isfinite(moments.variance[0]):
        raise DataError(
            f"The fitted {f.label} model has so heavy a tail that the variance of the {g.label} "
            f"log-likelihood does not exist, and Cox's statistic has no normal limit. {remedy}"
        )
    return moments


def _require_support(f: Fit, g: Fit, allowed: float) -> None:
    if (outside := f.corrected_cdf(g.family.lower_limit)) > allowed:
        raise DataError(
            f"The fitted {f.label} model gives probability {outside:.2g} to negative values, which "
            f"{g.label} cannot produce, so the expected log-likelihood of {g.label} does not "
            f"exist. Take {g.label} as the null model, or use vuong_test."
        )


def _has_corner(fit: Fit) -> bool:
    return bool(np.isnan(fit.cov).any())


def _require_smooth(*fits: Fit) -> None:
    for fit in filter(_has_corner, fits):
        raise DataError(
            f"The {fit.label} fit lies at a corner of its likelihood or at the edge of its "
            "support, where Cox's variance does not hold and resamples cannot be refitted "
            "reliably. Fix the parameter that sets the corner, or use vuong_test."
        )


def _coincide(f: Fit, g: Fit) -> DataError:
    return _NotSeparateError(
        f"The {g.label} family can match the fitted {f.label} model exactly, so the two are nested "
        "or overlap here, and Cox's statistic has no variance. Use likelihood_ratio_test."
    )


def _check_pair(f: Fit, g: Fit) -> None:
    if not (isinstance(f, Fit) and isinstance(g, Fit)):
        raise ValueError("Pass two fits, as in cox_test(fit(x, 'lognormal'), fit(x, 'weibull')).")
    if f.sample != g.sample:
        raise DataError(
            f"{f.label} and {g.label} were fitted to different samples, so their likelihoods "
            "cannot be compared. Fit both to one sample, with the same censoring and truncation."
        )
    if f.family.discrete or g.family.discrete:
        raise DataError(
            "Cox's test is computed here for continuous families only. For counts use "
            "likelihood_ratio_test or vuong_test."
        )
    for inner, outer in (f, g), (g, f):
        if nesting(inner, outer):
            raise DataError(
                f"{inner.label} is nested in {outer.label}, as a special case or a limit, and "
                "Cox's test is for separate families. Use likelihood_ratio_test."
            )


def _is_plain(sample: Sample) -> bool:
    """Whether the units are exact values from one distribution."""
    limits = sample.left_truncation, sample.right_truncation
    return bool(sample.exact[sample.counts > 0].all()) and all((x == x[0]).all() for x in limits)


def _choose(method: str, sample: Sample) -> str:
    if method not in ("auto", "asymptotic", "bootstrap"):
        raise ValueError(f"method is 'auto', 'asymptotic' or 'bootstrap'. Got {method!r}.")
    if method == "asymptotic" and not _is_plain(sample):
        raise DataError(
            "The asymptotic form of Cox's test needs exact values with at most one truncation "
            "window. For censored, grouped or row-by-row truncated data use method='bootstrap'."
        )
    if method == "auto":
        return "asymptotic" if _is_plain(sample) else "bootstrap"
    return method

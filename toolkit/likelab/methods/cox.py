"""Cox's test of one family against another that is not nested with it."""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.auto import auto, generator
from likelab._engine.fit_batch import fit_batch
from likelab._engine.model import Model
from likelab._engine.resampling.bootstrap import check_resamples, monte_carlo_pvalue
from likelab._inference import cox
from likelab._inference.fits import USUAL_1999, affordable
from likelab.arrays import Array
from likelab.errors import DataError, FitError
from likelab.results.cox import CoxTest
from likelab.results.fit import Fit

__all__ = ["cox_statistics", "cox_test"]


def cox_test(
    null_fit: Fit,
    rival_fit: Fit,
    *,
    method: str = "auto",
    resamples: int = USUAL_1999,
    seed: Any = None,
) -> CoxTest:
    """Test a family f against a non-nested family g, and g against f (Cox 1961, 1962).

    Let a = log f(X) - log g*(X), where X comes from the fitted f and g* is the nearest rival::

        T* = (loglik_f - loglik_g - n E(a)) / sqrt(n v),    v = Var(a) - C' I^-1 C

    Here C = Cov(score, a) and I is the information of one unit, both under f. If f is true, T* is
    close to standard normal. If g is true it is negative. The p-value is two-sided.

    Parameters
    ----------
    null_fit, rival_fit : Fit
        Two continuous models of one sample, neither a special case of the other.
    method : {"auto", "asymptotic", "bootstrap"}
        ``"asymptotic"`` finds the moments by quadrature and uses the normal limit. It needs exact
        values, with at most one truncation window. ``"bootstrap"`` takes the p-value from
        resamples of the null model, and the moments too where quadrature cannot give them.
        ``"auto"`` takes the bootstrap wherever the normal limit is rough or cannot be had.
    resamples, seed
        For the bootstrap. Without a seed it uses a fixed one.

    Raises
    ------
    DataError
        If the models are nested or were fitted to different samples, or if the moments of a do
        not exist.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> test = ll.cox_test(ll.fit(yarn, "lognormal"), ll.fit(yarn, "weibull"))
    >>> round(test.statistic, 3), round(test.textbook_pvalue, 4), round(test.reverse.statistic, 3)
    (-3.139, 0.0017, -0.469)
    """
    cox.require_separate(null_fit, rival_fit, method)
    check_resamples(resamples)
    rng = generator(seed)
    directions = cox.Direction(null_fit, rival_fit), cox.Direction(rival_fit, null_fit)

    def test(direction: cox.Direction, method: str, resamples: int) -> CoxTest:
        f, g, null = direction.f, direction.g, None  # null is T* in resamples from f
        # g* is the pseudo-true rival, and a = log f(X) - log g*(X), with X drawn from the fitted f.
        if moments := direction.moments(method):
            E_a, v = moments.mean[0], moments.v[0]  # v = Var(a) - C' I^-1 C
            if method == "bootstrap":
                null = direction.resampled_statistics(resamples, rng)
        else:  # no integral gives them, as for censored data
            E_a, v, null = direction.simulated_moments(resamples, rng)

        n, difference = f.n, f.loglik - g.loglik
        T_star = float((difference - n * E_a) / np.sqrt(n * v))
        found = CoxTest(
            statistic=T_star,
            pvalue=float(2 * special.ndtr(-abs(T_star))) if moments else np.nan,
            method="asymptotic",
            difference=difference,
            expected=float(n * E_a),
            deviation=float(np.sqrt(n * v)),
            null_fit=f,
            rival_fit=g,
            notes=cox.cautions(n, v),
        )
        if null is None:
            return found
        return found._simulated(method, null, resamples, (), _two_sided_pvalue(T_star, null))

    def by(method: str, resamples: int = 0) -> CoxTest:
        forward = test(directions[0], method, resamples)
        try:
            return replace(forward, _other=test(directions[1], method, resamples))
        except cox.NotSeparateError:
            raise
        except (DataError, FitError) as reason:
            return replace(forward, _other=str(reason))

    if method != "auto":
        return by(method, resamples)
    B = affordable(resamples, null_fit, rival_fit)
    if not cox.has_textbook_form(null_fit.sample):
        return by("bootstrap", B or resamples)
    is_needed = B > 0 and any(direction.is_rough for direction in directions)
    return auto(is_needed, lambda: by("bootstrap", B), lambda: by("asymptotic"))


def _two_sided_pvalue(T_star: float, null: Array) -> tuple[float, float]:
    """Twice the nearer tail, since in small samples T* is neither centred nor symmetric."""
    tail, error = min(monte_carlo_pvalue(T_star, null), monte_carlo_pvalue(-T_star, -null))
    return min(2 * tail, 1.0), 2 * error


def cox_statistics(samples: Any, null: Any, rival: Any) -> Array:
    """Cox's standardised statistic T* for each of many complete samples, as in `cox_test`.

    Parameters
    ----------
    samples : array_like
        One sample to a line.
    null, rival : str or scipy.stats.rv_continuous
        Two non-nested, continuous families.

    Returns
    -------
    ndarray
        NaN where a fit failed or the statistic does not exist. `cox_test` says why.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> samples = np.random.default_rng(1).lognormal(size=(500, 100))
    >>> power = np.mean(abs(ll.cox_statistics(samples, "weibull", "lognormal")) > 1.96)
    >>> round(float(power), 1)
    0.9
    """
    values: Array = np.ma.filled(np.ma.asarray(samples, dtype=float), np.nan)
    if values.ndim != 2 or values.size == 0 or not np.isfinite(values).all():
        raise DataError(
            "cox_statistics takes a table of finite values, none of them masked, with one "
            "complete sample to a line.",
            "For a single sample use cox_test.",
        )
    f, g = Model.of(null, None), Model.of(rival, None)
    if f.family.discrete or g.family.discrete:
        raise DataError("Cox's statistic is computed here for continuous families only.")
    parts = np.array_split(values, 1 + len(values) // 2000)
    return np.concatenate([_statistics(part, f, g) for part in parts])


def _statistics(values: Array, null: Model, rival: Model) -> Array:
    f, g = fit_batch(values, null.family), fit_batch(values, rival.family)
    outside = null.family.cdf(rival.family.lower_limit, *f.arguments)[:, 0]
    good = f.converged & g.converged & (outside <= cox.NEGLIGIBLE)
    statistics, n = np.full(len(values), np.nan), values.shape[1]
    if good.any():
        E_a, v = cox.cox_moments(null, f.estimates[good], rival).usable().T
        statistics[good] = (f.loglik[good] - g.loglik[good] - n * E_a) / np.sqrt(n * v)
    return statistics

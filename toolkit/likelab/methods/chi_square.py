"""Pearson's chi-square test of fit."""

from typing import Any

import numpy as np
from scipy import special

from likelab._engine.arguments import check_choice
from likelab._engine.auto import auto, generator
from likelab._engine.model import Model
from likelab._engine.resampling.bootstrap import bootstrap, check_resamples, from_model
from likelab._inference.bins import Bins, probabilities
from likelab._inference.fits import USUAL_9999, affordable
from likelab._inference.pearson import asymptotic_test, is_rough, resampled_counts, with_enough_data
from likelab.arrays import Array
from likelab.data.sample import Sample
from likelab.errors import FitError
from likelab.methods import maximum_likelihood
from likelab.results.chi_square import ChiSquareTest
from likelab.results.fit import Fit

__all__ = ["chi_square_test"]


def chi_square_test(
    fit: Fit,
    edges: Any = None,
    *,
    classes: int | None = None,
    rule: str | float = "strict",
    merge: bool | None = None,
    estimate: str = "individual",
    method: str = "auto",
    resamples: int = USUAL_9999,
    seed: Any = None,
) -> ChiSquareTest:
    """Compare the counts in k classes with those that a fitted model expects.

    ``X^2 = sum (O_j - E_j)^2 / E_j`` with ``E_j = n (F*(c_j) - F*(c_(j-1)))``. Under the model it
    is close to chi-square on k - 1 - d degrees of freedom, for d estimated parameters (Pearson
    1900, Fisher 1924).

    Parameters
    ----------
    fit : Fit
        The model and its sample.
    edges : array_like, optional
        The classes are (edges[0], edges[1]], (edges[1], edges[2]], and so on. By default grouped
        data keep their classes, counts get a class each, and measurements equiprobable ones.
    classes : int, optional
        The number of equiprobable classes, in place of ``edges``.
    rule : "strict", "relaxed" or float
        For small expected counts: all at least 5; none below 1 and at most 20% below 5; or all
        at least this number.
    merge : bool, optional
        Whether to merge neighbours until the rule holds. By default only classes that the test
        chose itself are merged, and the result says when yours break the rule.
    estimate : "individual", "grouped" or "minimum"
        Keep the estimates of ``fit``, or estimate again from the counts in the classes, by maximum
        likelihood or by minimising X^2. The result's ``fit.params`` holds those that were used.
    method : "auto", "asymptotic" or "bootstrap"
        "asymptotic" is the textbook's chi-square distribution. The bootstrap needs no rule, and is
        right for individual and grouped estimates. "auto" takes it where the textbook's is rough.
    resamples, seed
        For the bootstrap. Without a seed it uses a fixed one.

    Raises
    ------
    DataError
        If a unit cannot be assigned to one class, if truncation points differ between units, or
        if no degrees of freedom are left.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("data_set_c").truncate(7500), "weibull")
    >>> test = ll.chi_square_test(fit, method="asymptotic")
    >>> round(test.statistic, 4), test.df, round(test.pvalue, 4)
    (0.3698, 3, 0.9464)
    """
    _check_options(estimate, method, resamples)
    bins = Bins(fit, edges, classes, rule, merge)
    c, O = bins.edges, bins.observed
    n, k, d = fit.n, len(O), len(fit.free)

    @np.errstate(all="ignore")
    def terms(O: Array, E: Array) -> Array:
        is_equal = np.abs(O - E) <= 1e-6 * np.sqrt(E)  # but for rounding error, or both 0
        return np.where(is_equal, 0.0, (O - E) ** 2 / E)

    def X2(O: Array, E: Array) -> Array:
        return terms(O, E).sum(axis=-1)

    if estimate != "individual" and d > 0 and not bins.match_the_rows:
        fit = _grouped_estimate(fit, c, O)
    if estimate == "minimum" and d > 0:
        fit = _minimum(lambda theta: X2(O, n * probabilities(c, fit.family, *theta)), start=fit)

    p = probabilities(c, fit.family, *fit.arguments)  # p_j = F*(c_j) - F*(c_(j-1))
    E, nu = n * p, k - 1 - d
    pvalue = float(special.chdtrc(nu, X2(O, E)))
    test = asymptotic_test(fit, bins, E, terms, nu, pvalue, estimate)

    def by_bootstrap(resamples: int) -> ChiSquareTest:
        rng = generator(seed)
        counts = resampled_counts(fit, c, rng)  # O and E, where E is from the resample's own fit
        null = bootstrap(lambda batch: X2(*counts(batch)), from_model(fit, None), resamples, rng)
        return test._simulated("bootstrap", null, resamples, bins.remarks)

    if method == "bootstrap":
        return by_bootstrap(resamples)
    may_simulate = method == "auto" and estimate != "minimum"
    B = affordable(resamples, fit) if may_simulate and is_rough(test) else 0
    return auto(B > 0, lambda: by_bootstrap(B), lambda: with_enough_data(test, bins))


def _grouped_estimate(fit: Fit, edges: Array, observed: Array) -> Fit:
    """Maximise the multinomial likelihood, the product of p_j ^ O_j."""
    lower = edges[:-1] + fit.family.discrete  # the bounds of counts are inclusive
    grouped = Sample.intervals(lower, edges[1:], observed, *fit.sample.window)
    try:
        return maximum_likelihood.fit(grouped, fit.family, fit.fixed)
    except FitError as error:
        raise FitError(f"The counts in these classes give no estimate. {error}") from error


def _minimum(X2: Any, start: Fit) -> Fit:
    """The model fixed at the parameters that make X^2 least."""
    from scipy.optimize import minimize

    coordinates = Model(start.family, start.fixed).coordinates(np.array([start.arguments]))

    def theta(move: Array) -> list[float]:
        return [value.item() for value in coordinates.params(move[np.newaxis])]

    d = len(start.free)
    options = {"initial_simplex": 0.1 * np.eye(d + 1, d), "xatol": 1e-8, "maxiter": 1000 * d}
    found = minimize(lambda move: X2(theta(move)), [0] * d, method="Nelder-Mead", options=options)
    if not (found.success and np.abs(found.x).max() < 10):
        raise FitError("X² has no minimum: a parameter runs away.", "Use estimate='grouped'.")
    fixed = dict(zip(start.params, theta(found.x), strict=True))
    return maximum_likelihood.fit(start.sample, start.family, fixed)


def _check_options(estimate: str, method: str, resamples: int) -> None:
    if method != "asymptotic":
        check_resamples(resamples)
    check_choice("estimate", estimate, ("individual", "grouped", "minimum"))
    check_choice("method", method, ("auto", "asymptotic", "bootstrap"))
    if (estimate, method) == ("minimum", "bootstrap"):
        raise ValueError("The bootstrap refits by maximum likelihood. Use estimate='grouped'.")

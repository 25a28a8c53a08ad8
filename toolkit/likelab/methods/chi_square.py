"""Pearson's chi-square test of fit."""

from __future__ import annotations

import numbers
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.classes import Axis, Rule, merged, place, probabilities
from likelab._engine.likelihood import half_open_bounds
from likelab._engine.resampling.bootstrap import (
    check_resamples,
    floor_note,
    monte_carlo_pvalue,
    resample_batches,
)
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import DataError, FitError
from likelab.methods import maximum_likelihood as fitting
from likelab.results.chi_square import ChiSquareTest, pearson_terms, working_table
from likelab.results.fit import Fit

__all__ = ["chi_square_test"]

# Classes that we choose ourselves are refused if one expects fewer units than this.
_LEAST_AUTOMATIC = 2.0


def chi_square_test(
    fit: Fit,
    edges: Any = None,
    *,
    classes: int | None = None,
    rule: str | float = "strict",
    merge: bool | None = None,
    estimate: str = "individual",
    method: str = "asymptotic",
    resamples: int = 9999,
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
    estimate : "individual" or "grouped"
        Keep the estimates of ``fit``, or estimate again from the counts in the classes.
    method : "asymptotic" or "bootstrap"
        The bootstrap needs no rule, and is right for either kind of estimate.
    resamples, seed
        For the bootstrap.

    Raises
    ------
    DataError
        If a unit cannot be assigned to one class, if truncation points differ between units, or
        if no degrees of freedom are left.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("data_set_c").truncate(7500), "weibull")
    >>> test = ll.chi_square_test(fit)
    >>> round(test.statistic, 4), test.df, round(test.pvalue, 4)
    (0.3698, 3, 0.9464)
    """
    _check_options(fit, edges, classes, estimate, method)
    axis, small_counts, d = Axis(fit), Rule(rule), len(fit.free)
    if edges is None:
        first_cuts, remarks = axis.automatic_cuts(classes), list[str]()
    else:
        first_cuts, remarks = axis.given_cuts(edges)
    is_automatic = edges is None and classes is None and not axis.is_table
    cuts, unmerged = first_cuts, None
    if merge or (merge is None and is_automatic):
        cuts = merged(first_cuts, axis.expected(first_cuts), small_counts, fewest=d + 2)
    if len(cuts) < len(first_cuts):
        counts = axis.observed(first_cuts), axis.expected(first_cuts)
        unmerged = working_table(axis.labels(first_cuts), *counts)

    observed, edges = axis.observed(cuts), axis.edges(cuts)
    df = _degrees_of_freedom(len(observed), d)
    is_from_classes = d > 0 and _holds_only_counts(axis, cuts)
    if estimate == "grouped" and d > 0 and not is_from_classes:
        fit, is_from_classes = _fit_to_classes(fit, edges, observed), True
    expected = fit.n * probabilities(edges, fit.family, *fit.arguments)
    statistic = float(pearson_terms(observed, expected).sum())

    pvalue, error, simulated = float(special.chdtrc(df, statistic)), None, None
    if method == "bootstrap":
        simulated = _simulate(fit, edges, resamples, seed)
        pvalue, error = monte_carlo_pvalue(statistic, simulated)
        remarks += floor_note(pvalue, len(simulated))
        if lost := resamples - len(simulated):
            remarks.append(
                f"{lost} of {resamples} resamples had no finite maximum and were left out."
            )
    elif is_automatic and merge is None and expected.min() < _LEAST_AUTOMATIC * (1 - 1e-9):
        raise _too_few(fit, expected)
    return ChiSquareTest(
        statistic=statistic,
        pvalue=pvalue,
        df=df,
        method=method,
        fit=fit,
        edges=edges,
        observed=observed,
        expected=expected,
        unmerged=unmerged,
        null_distribution=simulated,
        monte_carlo_error=error,
        _rule=small_counts,
        _is_from_classes=is_from_classes,
        _remarks=tuple(remarks),
    )


def _check_options(fit: Any, edges: Any, classes: Any, estimate: str, method: str) -> None:
    if not isinstance(fit, Fit):
        raise TypeError(
            f"chi_square_test takes a fitted model, as in chi_square_test(ll.fit(sample, "
            f"'weibull')). Got {type(fit).__name__}."
        )
    if edges is not None and classes is not None:
        raise ValueError("Give edges or classes, not both.")
    if classes is not None and not (
        isinstance(classes, numbers.Integral) and 2 <= int(classes) <= fit.n
    ):
        raise ValueError(f"classes is a whole number from 2 to n = {fit.n}. Got {classes!r}.")
    if estimate not in ("individual", "grouped"):
        raise ValueError(f"estimate is 'individual' or 'grouped'. Got {estimate!r}.")
    if method not in ("asymptotic", "bootstrap"):
        raise ValueError(f"method is 'asymptotic' or 'bootstrap'. Got {method!r}.")


def _degrees_of_freedom(k: int, d: int) -> int:
    if k - 1 - d < 1:
        raise DataError(
            f"No degrees of freedom are left: k - 1 - d = {k} - 1 - {d} for k classes and d "
            f"estimated parameters. Use at least {d + 2} classes or a model with fewer "
            "parameters; for individual measurements, ks_test and ad_test need no classes."
        )
    return k - 1 - d


def _too_few(fit: Fit, expected: Array) -> DataError:
    other = "" if fit.family.discrete else ", or use ks_test or ad_test, which need no classes"
    return DataError(
        f"There are too few data for the chi-square approximation: with {len(expected)} classes, "
        f"the fewest that leave a degree of freedom, one expects only {expected.min():.2g} units. "
        f"Pass method='bootstrap'{other}."
    )


def _holds_only_counts(axis: Axis, cuts: Array) -> bool:
    """Whether the sample says no more about any unit than its class does."""
    edges, (_, own) = axis.edges(cuts), place(cuts, axis.lower, axis.upper)
    return bool(((axis.lower == edges[own]) & (axis.upper == edges[own + 1]))[axis.used].all())


def _fit_to_classes(fit: Fit, edges: Array, observed: Array) -> Fit:
    """Maximise the multinomial likelihood, the product of p_j ^ O_j."""
    lower = edges[:-1] + fit.family.discrete  # the bounds of counts are inclusive
    grouped = Sample.intervals(lower, edges[1:], observed, *fit.sample.window)
    try:
        return fitting.fit(grouped, fit.family, fit.fixed)
    except FitError as error:
        raise FitError(f"The counts in these classes give no estimate. {error}") from error


def _simulate(fit: Fit, edges: Array, resamples: int, seed: Any) -> Array:
    """X^2 in the same classes for each resample that can be refitted."""
    check_resamples(resamples)
    rng, statistics = np.random.default_rng(seed), []
    for batch in resample_batches(fit, resamples, rng):
        refits = fit.refit(batch)
        with np.errstate(all="ignore"):
            expected = fit.n * probabilities(edges, fit.family, *refits.arguments)
        terms = pearson_terms(_count(batch, fit, edges[1:-1], rng), expected)
        statistics.append(terms.sum(axis=1)[refits.converged])
    simulated = np.concatenate(statistics)
    if len(simulated) < resamples / 10:
        raise FitError(
            f"Only {len(simulated)} of {resamples} resamples could be refitted. Use "
            "method='asymptotic', or a family with fewer parameters."
        )
    return simulated


def _count(batch: Batch, fit: Fit, cuts: Array, rng: np.random.Generator) -> Array:
    """The class counts of each resample, of shape (samples, classes)."""
    lower, upper, counts = np.broadcast_arrays(
        *half_open_bounds(batch, fit.family)[:2], batch.counts
    )
    first, last = place(cuts, lower, upper)
    is_split, table = first < last, np.zeros((batch.size, len(cuts) + 1))
    line = np.broadcast_to(np.arange(batch.size)[:, np.newaxis], last.shape)
    np.add.at(table, (line, last), counts * ~is_split)
    if is_split.any():
        # A life test may stop earlier in a resample than it really did. We let its survivors
        # run on, so that they can be counted in the same classes.
        line, low, high = (
            a[is_split].repeat(counts[is_split].astype(int)) for a in (line, lower, upper)
        )
        values = fit.family.isf(rng.uniform(fit.sf(high), fit.sf(low)), *fit.arguments)
        np.add.at(table, (line, np.searchsorted(cuts, values)), 1)
    return table

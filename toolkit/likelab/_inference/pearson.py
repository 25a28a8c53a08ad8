"""What the chi-square test needs beside its formula: cautions, and the counts of resamples."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from likelab._engine.likelihood import half_open_bounds
from likelab._engine.resampling.design import Units, design_of, is_coarsely_rounded
from likelab._inference.bins import Bins, Rule, class_labels, place, probabilities
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.display import Table
from likelab.errors import DataError
from likelab.results.chi_square import ChiSquareTest
from likelab.results.fit import Fit

# With estimates from finer data, a 5% test on this many degrees of freedom rejects 6.5% or more.
_FEW_DEGREES = 4
# Classes that we choose ourselves are refused if one expects fewer units than this.
_LEAST_AUTOMATIC = 2.0


def asymptotic_test(
    fit: Fit, bins: Bins, expected: Array, terms: Any, df: int, pvalue: float, estimate: str
) -> ChiSquareTest:
    """``terms(O, E)`` gives each class's contribution to the statistic."""

    def working(edges: Array, O: Array, E: Array) -> Table:
        rows = zip(class_labels(edges, fit.family.discrete), O, E, terms(O, E), strict=True)
        return Table(("class", "observed", "expected", "contribution"), rows)

    statistic = float(terms(bins.observed, expected).sum())
    is_from_classes = bins.match_the_rows or estimate != "individual"
    most_df = df if is_from_classes else len(expected) - 1
    test = ChiSquareTest(
        statistic=statistic,
        pvalue=pvalue,
        method="asymptotic",
        df=df,
        fit=fit,
        edges=bins.edges,
        observed=bins.observed,
        expected=expected,
        table=working(bins.edges, bins.observed, expected),
        unmerged=working(*bins.unmerged) if bins.unmerged else None,
        meets_rule=bins.rule.holds(expected),
        pvalue_bounds=(pvalue, float(special.chdtrc(most_df, statistic))),
    )
    return replace(test, notes=(*bins.remarks, *_cautions(test, bins.rule, estimate)))


def is_rough(test: ChiSquareTest) -> bool:
    """Whether the chi-square distribution should give way to the bootstrap."""
    doubts = _is_in_doubt(test) or _runs_small(test) or is_coarsely_rounded(test.fit)
    return doubts or not test.meets_rule


def with_enough_data(test: ChiSquareTest, bins: Bins) -> ChiSquareTest:
    """The test, unless classes that we chose expect too little for the approximation."""
    if bins.are_automatic and test.expected.min() < _LEAST_AUTOMATIC * (1 - 1e-9):
        other = "" if test.fit.family.discrete else ", or use ks_test or ad_test, with no classes"
        raise DataError(
            f"There are too few data for the chi-square approximation: with {len(test.expected)} "
            "classes, the fewest that leave a degree of freedom, one expects only "
            f"{test.expected.min():.2g} units.",
            f"Pass method='bootstrap'{other}.",
        )
    return test


def _is_in_doubt(test: ChiSquareTest) -> bool:
    return test.pvalue_bounds[0] <= 0.05 < test.pvalue_bounds[1]


def _runs_small(test: ChiSquareTest) -> bool:
    return test.pvalue_bounds[0] < test.pvalue_bounds[1] and test.df <= _FEW_DEGREES


def _cautions(test: ChiSquareTest, rule: Rule, estimate: str) -> Iterator[str]:
    if not test.meets_rule:
        relaxed = Rule("relaxed")
        other = f" They do meet the relaxed rule, that {relaxed}."
        cure = "merge=True or " if test.df > 1 else ""
        if estimate == "minimum":
            cure += "estimate='grouped' with "
        yield (
            f"Warning: the expected counts break the rule that {rule} (the smallest is "
            f"{test.expected.min():.3g}), so the p-value is rough."
            f"{other if relaxed.holds(test.expected) else ''} Pass {cure}method='bootstrap'."
        )
    if _is_in_doubt(test):
        yield (
            "Warning: the estimates come from finer data than these classes, so the p-value lies "
            "between {:.3g} and {:.3g}, and the verdict is in doubt. Pass estimate='grouped' or "
            "method='bootstrap' to settle it.".format(*test.pvalue_bounds)
        )
    elif _runs_small(test):
        yield (
            "With so few classes, and estimates from finer data, this p-value runs small. "
            "Pass estimate='grouped' or method='bootstrap'."
        )


def resampled_counts(fit: Fit, edges: Array, rng: Any) -> Callable[[Batch], tuple[Array, Array]]:
    """A function that gives O and E for each resample of a batch that has an estimate."""
    design, survivors = design_of(fit), fit.sample.lower[fit.sample.censored]
    stops_at_random = isinstance(design, Units) and design.stops_at_random
    last_edge_is_random = stops_at_random and edges[-2] in survivors and not fit.family.discrete

    @np.errstate(all="ignore")
    def counts(batch: Batch) -> tuple[Array, Array]:
        refits = fit.refit(batch)
        if last_edge_is_random:
            O, p = _in_own_classes(batch, fit, edges, refits.arguments)
        else:
            O = _in_fixed_classes(batch, fit, edges[1:-1], rng)
            p = probabilities(edges, fit.family, *refits.arguments)
        return O[refits.converged], fit.n * np.broadcast_to(p, O.shape)[refits.converged]

    return counts


def _in_own_classes(batch: Batch, fit: Fit, edges: Array, estimates: Any) -> tuple[Array, Array]:
    """Counts and probabilities, if the last class starts where each resample's life test stopped.

    The other classes share the probability before the stop as they do in the data. Kept where they
    were, the edges would let the number of survivors vary, though the scheme had fixed it.
    """
    shares = fit.corrected_cdf(edges[:-1]) / fit.corrected_cdf(edges[-2])
    window = fit.family.log_between(edges[0], edges[-1], *estimates)
    z = np.exp(fit.family.log_between(edges[0], batch.lower, *estimates) - window)
    stop = z.max(axis=1, keepdims=True)
    own = np.where(batch.upper == np.inf, len(shares) - 1, shares[1:-1].searchsorted(z / stop))
    observed = np.column_stack([(own == j).sum(axis=1) for j in range(len(shares))])
    return observed, np.diff(shares * stop, append=1)


def _in_fixed_classes(batch: Batch, fit: Fit, cuts: Array, rng: Any) -> Array:
    """The class counts of each resample, of shape (samples, classes)."""
    lower, upper, counts = np.broadcast_arrays(
        *half_open_bounds(batch, fit.family)[:2], batch.counts
    )
    first, last = place(cuts, lower, upper)
    is_split, table = first < last, np.zeros((batch.size, len(cuts) + 1))
    line = np.broadcast_to(np.arange(batch.size)[:, np.newaxis], last.shape)
    np.add.at(table, (line, last), np.where(is_split, 0, counts))
    if is_split.any():
        # A life test may stop earlier in a resample than it really did. We let its survivors
        # run on, so that they can be counted in the same classes.
        line, low, high = (
            a[is_split].repeat(counts[is_split].astype(int)) for a in (line, lower, upper)
        )
        values = fit.family.isf(rng.uniform(fit.sf(high), fit.sf(low)), *fit.arguments)
        np.add.at(table, (line, np.searchsorted(cuts, values)), 1)
    return table

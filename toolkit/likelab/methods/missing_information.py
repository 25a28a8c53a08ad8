"""What censoring costs: observed information = complete information - missing information."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from likelab._engine.distribution import as_distribution
from likelab._engine.likelihood import half_open_bounds
from likelab._engine.quadrature import censoring_point, quadrature
from likelab._engine.scores import scores
from likelab.arrays import Array
from likelab.data.batch import Batch
from likelab.display import Named, Result, Summary, Table
from likelab.errors import FitError
from likelab.results.fit import Fit

__all__ = ["InformationSplit", "expected_information", "missing_information"]

_ROWS_AT_ONCE = 500


@dataclass(frozen=True, repr=False, eq=False)
class InformationSplit(Result):
    """Three matrices, with ``observed = complete - missing`` (Louis, 1982).

    Examples
    --------
    >>> import likelab as ll
    >>> truth = ll.Distribution("exponential", scale=1)
    >>> split = ll.expected_information(truth, censored_at=truth.quantile(0.75))
    >>> split.missing.round(6), round(split.se_ratio["scale"], 4)
    (array([[0.25]]), 1.1547)
    """

    title: str
    #: The names of the rows and columns.
    parameters: tuple[str, ...]
    complete: Array
    missing: Array
    observed: Array

    @property
    def se_ratio(self) -> Named:
        """Each standard error with the observed information, over that with the complete."""
        unit = np.sqrt(np.outer(self.complete.diagonal(), self.complete.diagonal()))
        observed, complete = self.observed / unit, self.complete / unit
        if np.linalg.eigvalsh(observed)[0] < 1e-9:
            return Named(dict.fromkeys(self.parameters, np.inf))
        ratios = np.linalg.inv(observed).diagonal() / np.linalg.inv(complete).diagonal()
        return Named(zip(self.parameters, np.sqrt(ratios), strict=True))

    def _summary(self) -> Summary:
        names = self.parameters
        rows = [
            (
                f"{names[i]}, {names[j]}",
                self.complete[i, j],
                self.missing[i, j],
                self.observed[i, j],
            )
            for i, j in zip(*np.triu_indices(len(names)), strict=True)
        ]
        costs = " and ".join(f"of {name} by {ratio:.2f}" for name, ratio in self.se_ratio.items())
        return Summary(
            self.title,
            Table(("entry", "complete", "missing", "observed"), rows),
            f"What is missing multiplies the standard error {costs}.",
        )


def missing_information(fit: Fit) -> InformationSplit:
    """Split the information of a censored or grouped sample, by Louis's identity.

    A unit known only to lie in an interval hides Var(score | X in the interval). Their sum is the
    missing information. The observed information is ``fit.information``, and the two add up to the
    complete information: what we expect exact values to have given, in view of what was seen.

    Examples
    --------
    >>> import likelab as ll
    >>> sample = ll.TypeII(r=3).apply([0.2, 0.4, 0.8, 1.5, 2.0])
    >>> ll.missing_information(ll.fit(sample, "exponential")).missing.round(6)
    array([[2.]])
    """
    if not isinstance(fit, Fit):
        raise ValueError("This needs a fit. For a distribution, use expected_information.")
    if not fit.free:
        raise ValueError(f"Nothing was estimated in {fit.label}, so there is no information.")
    if np.isnan(fit.information).any():
        raise FitError(f"The maximum of {fit.label} is irregular, so it has no information.")
    sample = fit.sample
    lower, upper, _, _ = half_open_bounds(Batch.from_sample(sample), fit.family)
    hidden = ~sample.exact & (sample.counts > 0)
    bounds, row = np.unique(np.vstack([lower, upper]).T[hidden], axis=0, return_inverse=True)
    counts = np.bincount(row.ravel(), sample.counts[hidden])
    missing = np.zeros_like(fit.information)
    for first in range(0, len(bounds), _ROWS_AT_ONCE):
        rows = slice(first, first + _ROWS_AT_ONCE)
        missing += _score_variance(fit, fit.fixed, bounds[rows]) @ counts[rows]
    title = f"Information in {fit.n} units about the {fit.label} model"
    return InformationSplit(title, fit.free, fit.information + missing, missing, fit.information)


def expected_information(model: Any, *, censored_at: float | None = None) -> InformationSplit:
    """The expected information of one unit, if it is censored at a point s.

    The complete information is Var(score), the missing is S(s) Var(score | X > s), and the
    observed is their difference. For a test that stops at the failure r of n, take s to be the
    r / n quantile: the result then holds for large n.

    Parameters
    ----------
    model : Distribution or Fit
        Of a fit, only the free parameters and their estimates are used.
    censored_at : float, optional
        The point s. Without one, nothing is missing.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.expected_information(ll.Distribution("normal", mu=0, sigma=2)).complete.diagonal()
    array([0.25, 0.5 ])
    """
    truth, stop = as_distribution(model), censoring_point(censored_at)
    fixed, names = (model.fixed, model.free) if isinstance(model, Fit) else ({}, (*truth.params,))
    if not names:
        raise ValueError(f"Nothing was estimated in {model.label}, so there is no information.")
    complete = _score_variance(truth, fixed, np.array([[-np.inf, np.inf]]))[..., 0]
    missing = np.zeros_like(complete)
    if (survived := truth.sf(stop)) > 0:
        missing = survived * _score_variance(truth, fixed, np.array([[stop, np.inf]]))[..., 0]
    title = f"Expected information in one unit from {truth}"
    title += f", censored at {stop:g}" * (stop < np.inf)
    return InformationSplit(title, names, complete, missing, complete - missing)


def _score_variance(model: Any, fixed: Mapping[str, float], bounds: Array) -> Array:
    """Var(score | lower < X <= upper) for each line of bounds, of shape (d, d, lines)."""
    family = model.family
    rule = quadrature(family, *model.arguments, lower=bounds[:, :1], upper=bounds[:, 1:])
    score = scores(model, partial(family.logpdf, rule.points), fixed)
    with np.errstate(all="ignore"):
        centred = score - rule.mean(score)[..., np.newaxis]
        variance = rule.mean(centred[:, np.newaxis] * centred)
    if not np.isfinite(variance).all():
        raise FitError(
            f"The score of the {family} family has no finite variance here. Does an end of its "
            "support move with a parameter? Then fit it with that parameter fixed."
        )
    return variance

"""Fit several families to one sample, test each, and rank them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from likelab._engine.resampling.bootstrap import check_resamples
from likelab._inference.bins import checked_edges
from likelab.analysis.candidates import is_pair, ranked, tested
from likelab.analysis.default_families import default_families
from likelab.analysis.ranking import Comparison
from likelab.data.sample import as_sample
from likelab.results.fit import Fit
from likelab.results.likelihood_fit import LikelihoodFit

__all__ = ["compare"]


def compare(
    sample: Any,
    families: Iterable[Any] | None = None,
    *,
    by: str = "aic",
    edges: Any = None,
    resamples: int | None = None,
    seed: Any = None,
) -> Comparison:
    """One table of log-likelihood, AIC, BIC, SBC, KS, AD and chi-square, best model first.

    For d estimated parameters and n units, ``AIC = -2 loglik + 2 d`` (Akaike 1974),
    ``BIC = -2 loglik + d log n`` and ``SBC = -BIC / 2`` (Schwarz 1978). A family that cannot be
    fitted keeps its row, and a statistic that does not apply is blank; the result says why.
    One test decides whether a model is rejected, the same one as in `analyse`.

    Parameters
    ----------
    sample : Sample or array_like, or a list of fits
        The data. Or fits of the same data, from `fit` or `fit_likelihood`, with no ``families``.
    families : list, optional
        Each is a name, a SciPy family, a pair ``(family, fixed)`` or a fit of this sample. By
        default the usual families for measurements, or for counts if the data look like counts.
    by : "aic" or "bic"
        The criterion to rank by.
    edges : array_like, optional
        Classes for every model's chi-square test, as in `chi_square_test`.
    resamples : int, optional
        For each bootstrap. By default 199, or up to 999 where the verdict is close. With 0
        nothing is resampled, and only the chi-square test has a p-value, the textbook one.
    seed : int or numpy.random.Generator, optional
        For the bootstrap; 1 by default. A model's p-values do not depend on the others listed.

    Examples
    --------
    >>> import likelab as ll
    >>> yarn = ll.datasets.load("yarn")
    >>> result = ll.compare(yarn, ["lognormal", "gamma", "weibull"])
    >>> [(row.family, round(row.aic, 2)) for row in result]
    [('weibull', 1254.4), ('gamma', 1254.49), ('lognormal', 1267.52)]
    >>> ll.compare([ll.fit(yarn, "exponential"), result.best])[1]
    exponential: log-likelihood -640.26, AIC 1282.52, rejected
    """
    if not isinstance(by, str) or (by := by.lower()) not in ("aic", "bic"):
        raise ValueError(f"by is 'aic' or 'bic'. SBC ranks as BIC does. Got {by!r}.")
    if resamples is not None and resamples != 0:
        check_resamples(resamples)
    edges = None if edges is None else checked_edges(edges)
    if not isinstance(seed, int | np.integer):
        seed = 1 if seed is None else np.random.default_rng(seed).integers(2**63)

    if isinstance(sample, LikelihoodFit):
        raise ValueError("Give the fits in one list, as in compare([first, second]).")
    notes: tuple[str, ...] = ()
    if isinstance(sample, list | tuple) and sample and isinstance(sample[0], LikelihoodFit):
        if families is not None or not all(isinstance(fit, LikelihoodFit) for fit in sample):
            raise ValueError("Give a list of fits and nothing else, or the data and families.")
        entries, sample = sample, next((fit.sample for fit in sample if isinstance(fit, Fit)), None)
    else:
        sample = as_sample(sample)
        entries, notes = default_families(sample) if families is None else (_as_list(families), ())

    rows = tested(ranked(sample, entries, by), resamples, int(seed), edges=edges, every=True)
    return Comparison(sample, tuple(rows), by, notes)


def _as_list(families: Any) -> list[Any]:
    if isinstance(families, Mapping):
        return list(families.items())
    is_one = isinstance(families, str) or not isinstance(families, Iterable) or is_pair(families)
    entries = [families] if is_one else list(families)
    if not entries:
        raise ValueError(
            "families is empty. Name at least one, or leave it out for the usual ones."
        )
    return entries

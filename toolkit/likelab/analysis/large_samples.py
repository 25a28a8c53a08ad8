"""Fit a large, heavily censored sample by way of a small one.

Its likelihood is flat, so `likelab.fit` would search far and wide, over every row. We search on a
pilot sample instead, and then take only the last few steps with all the rows.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from likelab._engine.global_maximum import Maximum
from likelab._engine.likelihood import Likelihood
from likelab._engine.maximise import climb
from likelab._engine.model import Model
from likelab.analysis import rare_failures
from likelab.data.sample import Sample
from likelab.errors import FitError
from likelab.families import Family
from likelab.methods.maximum_likelihood import fit
from likelab.results.fit import Fit

_MOST_ROWS, _SURVIVORS_KEPT = 5000, 1000


def fit_by_pilot(sample: Sample, family: Family, fixed: Mapping[str, float]) -> Fit:
    """The same as `likelab.fit`."""
    rows, survivors = len(sample.lower), np.flatnonzero(sample.censored)
    if rows <= _MOST_ROWS or rows - len(survivors) > _MOST_ROWS / 2 or not family.regular:
        return fit(sample, family, fixed)
    model = Model.of(family, fixed)
    likelihood = Likelihood.of(model.checked(sample), family)
    is_pooled = rare_failures.are_rare(sample) and not family.discrete
    try:
        pilot = fit(
            rare_failures.condensed(sample) if is_pooled else _thinned(sample), family, fixed
        )
    except FitError:
        if is_pooled:  # pooling leaves the likelihood all but unchanged
            raise
        return fit(sample, family, fixed)
    start = model.coordinates(np.array([pilot.arguments]))
    with np.errstate(all="ignore"):
        end = climb(likelihood, start)
        if end.converged[0]:
            return Fit._at(Maximum.of(start, end), sample, model)
    return fit(sample, family, fixed)


def _thinned(sample: Sample) -> Sample:
    """Every uncensored row, and evenly spaced survivors that stand for their neighbours."""
    survivors = np.flatnonzero(sample.censored)
    survivors = survivors[np.argsort(sample.lower[survivors])]
    firsts = np.arange(0, len(survivors), len(survivors) // _SURVIVORS_KEPT)
    counts = np.where(sample.censored, 0, sample.counts)
    middles = (firsts + np.r_[firsts[1:], len(survivors)]) // 2
    counts[survivors[middles]] = np.add.reduceat(sample.counts[survivors], firsts)
    return sample._replace(counts > 0, counts=counts, scheme=None)

"""The test of a model against the one with the lowest AIC."""

from contextlib import suppress
from typing import Any

import numpy as np

from likelab._engine.nesting import nesting
from likelab.analysis.assessment import ALPHA, HeadToHead
from likelab.analysis.tests_of_fit import (
    CLOSE,
    FEW_RESAMPLES,
    MANY_RESAMPLES,
    MOST_UNITS_TESTED,
)
from likelab.errors import DataError, FitError
from likelab.methods.likelihood_ratio import likelihood_ratio_test
from likelab.methods.vuong import vuong_test
from likelab.results.fit import Fit
from likelab.results.rivals import FEW_UNITS


def head_to_head(best: Fit, rival: Fit, resamples: int | None, seed: Any) -> HeadToHead | None:
    """By resampling where the large-sample p-value would be rough and time allows."""
    if rival is best:
        return None
    sample = best.sample
    if sample.is_weighted:
        return HeadToHead("weighted", np.nan, False, "none")
    if sample.counts[~sample.censored].sum() < FEW_UNITS and sample.n <= MOST_UNITS_TESTED:
        with suppress(DataError, FitError):  # a design that cannot be resampled
            test = _test(best, rival, resamples=max(resamples or 0, FEW_RESAMPLES), seed=seed)
            if resamples is None and CLOSE[0] <= test.pvalue <= CLOSE[1]:
                return _test(best, rival, resamples=MANY_RESAMPLES, seed=seed)
            return test
    with suppress(DataError, FitError):  # too few distinct units to show any difference
        return _test(best, rival)
    return HeadToHead("none", np.nan, False, "none")


def _test(best: Fit, rival: Fit, **resampling: Any) -> HeadToHead:
    for narrow, wide in (rival, best), (best, rival):
        if len(narrow.free) < len(wide.free) and nesting(narrow, wide):
            method = "bootstrap" if resampling else "asymptotic"
            pvalue = likelihood_ratio_test(narrow, wide, method=method, **resampling).pvalue
            return HeadToHead(
                "likelihood ratio", pvalue, narrow is rival and pvalue <= ALPHA, method
            )
    method = "calibrated" if resampling else "per-unit"
    test = vuong_test(best, rival, method=method, **resampling)
    # Where the fits nearly coincide the normal limit fails, and so does its p-value.
    pvalue = np.nan if test.nearly_coincide and not resampling else test.pvalue
    return HeadToHead("Vuong", pvalue, test.closer == best.label, method)

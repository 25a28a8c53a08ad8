"""The Cramér-von Mises test: squared gaps, weighted by the model's probability."""

from typing import Any

import numpy as np

from likelab._inference.distance.statistic import Distance
from likelab._inference.distance.steps import Steps, needs_imputing
from likelab._inference.distance.tables import cvm_tail
from likelab._inference.fits import USUAL_9999
from likelab.arrays import Array
from likelab.methods.distance_pvalues import distance_test
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

__all__ = ["cvm_test"]


def cvm_test(
    fit: Fit,
    method: str = "bootstrap",
    resamples: int = USUAL_9999,
    seed: Any = None,
    *,
    resolution: float | None = None,
) -> DistanceTest:
    """The Cramér-von Mises test of a fitted model.

    The statistic is ``n * integral of (F_n - F*)^2 dF*`` from the truncation point to the
    censoring point. For complete data it is ``1/(12 n) + sum (F*(x_(j)) - (2j - 1)/(2n))^2``.

    This is also the test for intervals that overlap, as from inspections. In F_n each unit is then
    spread over its interval as the model expects, and the resamples are inspected as the data were.

    The arguments are those of `ks_test`. ``"known"`` uses the finite-sample distribution of
    `scipy.stats.cramervonmises`.

    Raises
    ------
    DataError
        If the test does not apply, as to grouped data or counts.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit(ll.datasets.load("equipment_failures"), "exponential")
    >>> round(ll.cvm_test(fit, seed=1).statistic, 4)
    0.0404
    """

    def CvM(steps: Steps) -> Array:
        # From z_j = F*(y_j) to z_(j+1), the gap F_n - z runs in a straight line from a to b.
        F_n, z, n = steps.levels, steps.cdf, steps.n
        a, b = F_n - z[:, :-1], F_n + steps.rises - z[:, 1:]  # F_n rises only inside an interval
        return n * np.sum(np.diff(z) * (a * a + a * b + b * b) / 3, axis=1)

    distance = Distance("Cramér-von Mises", "CvM", CvM, cvm_tail, imputes=needs_imputing(fit))
    return distance_test(fit, distance, method, resamples, seed, resolution)

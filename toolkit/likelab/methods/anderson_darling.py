"""The Anderson-Darling test: squared gaps, with extra weight in the tails."""

from typing import Any

import numpy as np

from likelab._inference.distance.statistic import Distance
from likelab._inference.distance.steps import Steps
from likelab._inference.distance.tables import ad_tail
from likelab._inference.fits import USUAL_9999
from likelab.arrays import Array
from likelab.methods.distance_pvalues import distance_test
from likelab.results.distance import DistanceTest
from likelab.results.fit import Fit

__all__ = ["ad_test"]


def ad_test(
    fit: Fit,
    method: str = "bootstrap",
    resamples: int = USUAL_9999,
    seed: Any = None,
    *,
    resolution: float | None = None,
) -> DistanceTest:
    """The Anderson-Darling test of a fitted model.

    The statistic is ``A^2 = n * integral of (F_n - F*)^2 / (F* (1 - F*)) dF*`` from the
    truncation point t to the censoring point u. With the distinct exact values
    ``t = y_0 < y_1 < ... < y_(k+1) = u`` it is::

        -n F*(u) + n sum (1 - F_n(y_j))^2 (log S*(y_j) - log S*(y_(j+1)))
                 + n sum F_n(y_j)^2 (log F*(y_(j+1)) - log F*(y_j))

    The arguments are those of `ks_test`. ``"known"`` uses the finite-sample distribution of
    Marsaglia and Marsaglia (2004).

    Raises
    ------
    DataError
        If the test does not apply, or if a value on the truncation point makes A^2 infinite.

    Examples
    --------
    >>> import likelab as ll
    >>> fit = ll.fit([1] * 13 + [10], "weibull")
    >>> round(ll.ad_test(fit, method="known").statistic, 5)
    4.49234
    """

    def A2(steps: Steps) -> Array:
        # A row holds the data, or one resample. From z_j = F*(y_j) to z_(j+1), F_n is level.
        F_n, z, n = steps.levels, steps.cdf, steps.n
        upper = (1 - F_n) ** 2 * -np.diff(steps.log_sf)  # log((1 - z_j) / (1 - z_(j+1)))
        lower = F_n**2 * np.diff(steps.log_cdf)  # log(z_(j+1) / z_j)
        # At an end of the range a term is 0 times infinity, and adds nothing: hence nansum.
        return n * (np.nansum(upper, axis=1) + np.nansum(lower, axis=1) - (z[:, -1] - z[:, 0]))

    distance = Distance("Anderson-Darling", "A²", A2, ad_tail)
    return distance_test(fit, distance, method, resamples, seed, resolution)

"""The distributions of the distances where they are free of the true parameters."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from scipy import special

from likelab._engine.resampling.design import Rows
from likelab._engine.rounding import tied_units
from likelab._inference.distance.steps import needs_imputing
from likelab.errors import DataError
from likelab.families.location_scale import LocationScale
from likelab.results.fit import Fit
from likelab.roots import find_root

# The rows of Stephens's tables, by family and fixed parameter.
_STEPHENS_CASES: dict[tuple[str, ...], str] = {
    ("normal",): "normal",
    ("lognormal",): "normal",
    ("exponential",): "exponential",
    ("weibull", "shape"): "exponential",
}


def known_cautions(fit: Fit) -> Iterator[str]:
    """Why F*(x) are not quite like n uniform values here. If they are far from it, an error."""
    sample, used = fit.sample, fit.sample.counts > 0
    if needs_imputing(fit):
        raise DataError("The tables do not hold for intervals.", "Use method='bootstrap'.")
    is_early = sample.lower[sample.censored & used] < sample.lower[used].max()
    if not Rows.of(fit).share_a_window or is_early.any():
        raise DataError(
            "The tables for known parameters do not hold under random censoring or truncation "
            "that differs between units: the Kaplan-Meier estimate varies more than they allow, "
            "so a true model would be rejected too often.",
            "Use method='bootstrap'.",
        )
    if fit.free:
        yield (
            f"This p-value treats {' and '.join(fit.free)} as known. Estimation from the same "
            "data makes the test conservative: the p-value is too large, and a wrong model is "
            "rejected too seldom. Use method='bootstrap'."
        )
    if not fit.sample.exact.all():
        yield (
            "Censoring shortens the range compared, but the p-value is for a complete sample, "
            "which makes it too large. method='bootstrap' allows for the censoring."
        )
    yield from rounding_caution(fit)


def rounding_caution(fit: Fit) -> Iterator[str]:
    """Tables are for continuous data. Say so if these have ties."""
    if ties := tied_units(fit.sample):
        yield (
            f"The tables assume no ties, and these data have {ties}. Coarse rounding makes the "
            "p-value too small; method='bootstrap' allows for it."
        )


def stephens_case(fit: Fit) -> str:
    """The name of the case, if the statistic's distribution is free of the true parameters."""
    family, rows = fit.family, Rows.of(fit)
    case = _STEPHENS_CASES.get((family.name, *fit.fixed), "other")
    complete = fit.sample.exact.all() and rows.share_a_window
    untruncated = rows.left[0] == -np.inf and rows.right[0] == np.inf
    if complete and not fit.free:
        return "known"
    # The exponential has no memory, so truncation on the left only moves its origin.
    if complete and case == "exponential" and not fit.fixed and rows.right[0] == np.inf:
        return "exponential"
    if not (complete and untruncated):
        raise DataError(
            "Stephens's critical values are for complete samples. Under censoring or truncation "
            "they would depend on the unknown parameters.",
            "Use method='bootstrap'.",
        )
    if not isinstance(family, LocationScale) or set(fit.fixed) - set(family.parameters):
        raise DataError(
            f"Stephens's method has no critical values for the {fit.label} model. It serves the "
            "built-in families of location and scale, such as 'normal' and 'weibull', where they "
            "do not depend on the unknown parameters.",
            "Use method='bootstrap'.",
        )
    return case


def ks_tail(approximation: str, two_sided: bool, d: float, n: int) -> float:
    """P(D >= d) for a sample of n from a known continuous distribution."""
    if approximation == "exact" and two_sided:
        from scipy.stats import kstwo

        return float(kstwo.sf(d, n))
    if approximation == "exact":
        return float(special.smirnov(n, min(d, 1)))
    if approximation == "series" and two_sided:
        return float(special.kolmogorov(np.sqrt(n) * d))
    return min(1.0, (2 if two_sided else 1) * float(np.exp(-2 * n * d * d)))


def ks_approximations(d: float, n: int, two_sided: bool) -> str:
    """The three p-values of the Kolmogorov-Smirnov statistic, side by side."""
    exact, series, crude = (ks_tail(name, two_sided, d, n) for name in ("exact", "series", "crude"))
    rule = np.sqrt(-np.log(0.05 / (2 if two_sided else 1)) / 2)
    return (
        f"The exact p-value is {exact:.4g}, Kolmogorov's series gives {series:.4g} and its first "
        f"term {crude:.4g}. The crude rule rejects at 5% above {rule:.2f} / sqrt(n) = "
        f"{rule / np.sqrt(n):.3f}."
    )


def ad_tail(a: float, n: int) -> float:
    """P(A^2 >= a) for a sample of n from a known continuous distribution."""
    if n == 1:  # A^2 = -1 - log(U (1 - U))
        return float(1 - np.sqrt(max(0, 1 - 4 * np.exp(-1 - a))))
    return _far_tail(lambda a: 1 - _ad_corrected(_ad_limit(a), n), a, start=6.0, weight=1 / 2)


def _ad_limit(a: float) -> float:
    """The limiting distribution function, by the Marsaglias' polynomials."""
    if a <= 0:
        return 0.0
    if a < 2:
        series = [0.00168691, -0.011672, 0.0347962, -0.0649821, 0.247105, 2.00012]
        return float(np.exp(-1.2337141 / a) / np.sqrt(a) * np.polyval(series, a))
    series = [-0.0003146, 0.008056, -0.082433, 0.43424, -2.30695, 1.0776]
    return float(np.exp(-np.exp(np.polyval(series, a))))


def _ad_corrected(p: float, n: int) -> float:
    """The distribution function for a sample of n, from its limit ``p``."""
    knee = 0.01265 + 0.1757 / n
    if p < knee:
        t = p / knee
        shift = np.sqrt(t) * (1 - t) * (49 * t - 102) * (0.0037 / n**2 + 0.00078 / n + 0.00006)
    elif p <= 0.8:
        series = [1.91864, -8.259, 14.458, -14.6538, 6.54034, -0.00022633]
        shift = np.polyval(series, (p - knee) / (0.8 - knee)) * (0.04213 + 0.01365 / n)
    else:
        shift = np.polyval([255.7844, -1116.360, 1950.646, -1705.091, 745.2337, -130.2137], p)
    return float(p + shift / n)


def cvm_tail(w: float, n: int) -> float:
    """P(statistic >= w) for a sample of n from a known continuous distribution."""
    if w <= 1 / (12 * n) or w >= n / 3:
        return float(w < n / 3)
    if n == 1:  # the statistic is 1/12 + (U - 1/2)^2
        return float(1 - 2 * np.sqrt(w - 1 / 12))
    return _far_tail(partial(_cvm_by_scipy, n), w, start=3.0, weight=1 / np.pi**2)


def _cvm_by_scipy(n: int, w: float) -> float:
    from scipy.stats import cramervonmises

    # SciPy gives the distribution only through its test, so hand it a sample with this statistic.
    centres = (np.arange(n) + 0.5) / n
    shrink = np.sqrt((w - 1 / (12 * n)) / (centres @ centres))
    return float(cramervonmises(centres * (1 - shrink), lambda u: u).pvalue)


def invert_tail(tail: Callable[[float, int], float], n: int, alpha: float) -> float:
    """The value at which ``tail`` falls to ``alpha``."""
    return float(find_root(lambda x: alpha - tail(float(x), n), 0, n**-0.5, tolerance=1e-10))


def _far_tail(tail: Callable[[float], float], value: float, start: float, weight: float) -> float:
    """``tail(value)``, continued beyond ``start`` where its approximation loses accuracy.

    A quadratic distance tends to a weighted sum of independent chi-square variables, and far out
    its tail falls as that of the term with the largest ``weight``.
    """
    if value <= start:
        return tail(value)
    return tail(start) * special.chdtrc(1, value / weight) / special.chdtrc(1, start / weight)

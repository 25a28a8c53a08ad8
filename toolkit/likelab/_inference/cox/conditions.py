"""When Cox's statistic exists, and when quadrature can give its moments."""

import numpy as np

from likelab._engine.arguments import check_choice
from likelab._engine.model import Model
from likelab._inference.cox.moments import LEAST_VARIANCE, NEGLIGIBLE, Moments, cox_moments
from likelab._inference.fits import require_fits
from likelab._inference.nesting import nesting
from likelab.data.sample import Sample
from likelab.errors import DataError
from likelab.results.fit import Fit

# Up to this many units, a 5% test by the normal limit may reject under 3.5%.
_SMALL_SAMPLE = 300
# With a smaller deviation, the terms that the normal limit neglects are as large as those it keeps.
_SMALL_DEVIATION = 0.5


class NotSeparateError(DataError):
    """The rival family holds the fitted null model, or the other way round."""


def require_separate(f: Fit, g: Fit, method: str) -> None:
    """Refuse a pair that Cox's test cannot compare by this method."""
    require_fits(f, g)
    if f.family.discrete or g.family.discrete:
        raise DataError(
            "Cox's test is computed here for continuous families only.",
            "For counts use likelihood_ratio_test or vuong_test.",
        )
    for inner, outer in (f, g), (g, f):
        if nesting(inner, outer):
            raise DataError(
                f"{inner.label} is nested in {outer.label}, as a special case or a limit, and "
                "Cox's test is for non-nested families.",
                "Use likelihood_ratio_test.",
            )
    check_choice("method", method, ("auto", "asymptotic", "bootstrap"))
    if method == "asymptotic" and not has_textbook_form(f.sample):
        raise DataError(
            "The asymptotic form of Cox's test needs exact values with at most one truncation "
            "window.",
            "For censored, grouped or row-by-row truncated data use method='bootstrap'.",
        )


def cautions(n: int, v: float) -> tuple[str, ...]:
    """Why the normal limit is rough for n units of variance v, if it is."""
    if n > _SMALL_SAMPLE and n * v >= _SMALL_DEVIATION**2:
        return ()
    cause = f"With {n} units" if n <= _SMALL_SAMPLE else "The fitted models nearly coincide, so"
    return (f"{cause} the normal limit is rough. For a calibrated test pass method='bootstrap'.",)


def is_rough(f: Fit, g: Fit) -> bool:
    """Whether the normal limit is rough or lacking in either direction."""
    if f.n <= _SMALL_SAMPLE:
        return True
    try:
        return any(cautions(f.n, _moments(*pair).v[0]) for pair in [(f, g), (g, f)])
    except DataError:
        return True


def moments_of_a(f: Fit, g: Fit, method: str) -> Moments | None:
    """The moments under the fitted f. None if only the bootstrap, which was asked for, has them."""
    if method == "asymptotic":
        return _moments(f, g)
    _require_support(f, g, allowed=0.01 / f.n)
    _require_smooth(f, g)
    try:
        return _moments(f, g) if has_textbook_form(f.sample) else None
    except NotSeparateError:
        raise
    except DataError:
        return None


def _moments(f: Fit, g: Fit) -> Moments:
    _require_support(f, g, allowed=NEGLIGIBLE)
    _require_smooth(f)
    remedy = (
        "Use vuong_test." if _has_corner(g) else "Use method='bootstrap', which needs no moments."
    )
    null, rival = Model(f.family, f.fixed), Model(g.family, g.fixed)
    moments = cox_moments(null, np.array([f.arguments]), rival, f.sample.window, g.params)
    if moments.v[0] <= LEAST_VARIANCE:
        raise coincidence(f, g)
    if not (np.isfinite(moments.mean[0]) and moments.nearest.converged[0]):
        raise DataError(
            f"Under the fitted {f.label} model, the expected log-likelihood of {g.label} does not "
            "exist or has no smooth maximum: the tails or the ranges are too unlike, or a "
            "parameter runs away. So Cox's statistic has no centre.",
            remedy,
        )
    if not np.isfinite(moments.v[0]):
        raise DataError(
            f"The fitted {f.label} model has so heavy a tail that the variance of the {g.label} "
            "log-likelihood does not exist, and Cox's statistic has no normal limit.",
            remedy,
        )
    return moments


def _require_support(f: Fit, g: Fit, allowed: float) -> None:
    if (outside := f.corrected_cdf(g.family.lower_limit)) > allowed:
        raise DataError(
            f"The fitted {f.label} model gives probability {outside:.2g} to negative values, which "
            f"{g.label} cannot produce, so the expected log-likelihood of {g.label} does not "
            "exist.",
            f"Take {g.label} as the null model, or use vuong_test.",
        )


def _has_corner(fit: Fit) -> bool:
    return bool(np.isnan(fit.cov).any())


def _require_smooth(*fits: Fit) -> None:
    for fit in filter(_has_corner, fits):
        raise DataError(
            f"The {fit.label} fit lies at a corner of its likelihood or at the edge of its "
            "support, where Cox's variance does not hold and resamples cannot be refitted "
            "reliably.",
            "Fix the parameter that sets the corner, or use vuong_test.",
        )


def coincidence(f: Fit, g: Fit) -> DataError:
    """The error for a statistic without variance."""
    return NotSeparateError(
        f"The {g.label} family can match the fitted {f.label} model exactly, so the two are nested "
        "or overlap here, and Cox's statistic has no variance.",
        "Use likelihood_ratio_test.",
    )


def has_textbook_form(sample: Sample) -> bool:
    """Whether the units are exact values from one distribution."""
    limits = sample.left_truncation, sample.right_truncation
    return bool(sample.exact[sample.counts > 0].all()) and all((x == x[0]).all() for x in limits)

"""Maxima that Newton's method cannot reach: at a corner, or at the edge of a moving support.

The uniform, the Laplace and the shifted exponential are examples.
"""

import numpy as np

from likelab._engine.coordinates import Coordinates, columns
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.maximum import Maximum
from likelab.arrays import Array
from likelab.errors import FitError

# A point this far from the start, in the solver's coordinates, is running away.
_FURTHEST = 5.0


def _exact_values(likelihood: SampleLikelihood) -> Array:
    return np.unique([term.points[0] for term in likelihood.terms if term.kind == "density"])


def at_a_spike(likelihood: SampleLikelihood, params: Array) -> Array:
    """Whether the density is infinite at an end of the support that lies close to a value."""
    family, values, arguments = likelihood.family, _exact_values(likelihood), columns(params)
    spiked = np.zeros(len(params), dtype=bool)
    if family.regular or not len(values):
        return spiked
    span = np.ptp(values) or arguments[family.parameters.index("scale")]
    for edge, inward in zip(family.support(*arguments), (span, -span), strict=True):
        near, far = (family.logpdf(edge + gap * inward, *arguments) for gap in (1e-10, 1e-7))
        close = np.abs(values - edge).min(axis=1, keepdims=True) < 1e-2 * span
        spiked |= (close & (near > far + 1e-3))[:, 0]
    return spiked | np.ravel(family.has_unbounded_density(*arguments))


def refuse_spike(likelihood: SampleLikelihood, at: Coordinates) -> None:
    """Refuse a point that owes its height to an infinite density, wherever in the support."""
    family, values, arguments = likelihood.family, _exact_values(likelihood), at.origin[0]
    is_spike = at_a_spike(likelihood, at.origin)[0]
    if len(values) > 1:
        # Over so short a step a finite density hardly changes, on one side at least.
        step = np.maximum(1e-7 * np.diff(values).min(), 100 * np.spacing(np.abs(values)))
        beside = np.maximum(*(family.logpdf(values + way * step, *arguments) for way in (-1, 1)))
        is_spike |= (family.logpdf(values, *arguments) > beside + 0.02).any()
    if is_spike:
        location = family.size_parameter
        mover = location if family.parameters.index(location) in at.free else "scale"
        raise FitError(
            f"The {family} likelihood has no finite maximum: it grows without limit as {mover} "
            "runs away to put a point where the density is infinite on a data value.",
            f"Hold it with fixed={{'{mover}': ...}}.",
            parameters=[mover],
        )


def is_corner(likelihood: SampleLikelihood, peak: Coordinates, axes: Array) -> bool:
    """A smooth peak loses h^2 over a step h. A corner loses about h, and an edge everything."""
    steps, top = np.vstack([axes.T, -axes.T])[:, np.newaxis], likelihood.at(peak.origin)
    short, long = (top - likelihood.over(peak, h * steps) for h in (0.01, 1))
    is_steep = (short > np.maximum(long / 1000, 1e-9)) | np.isinf(short)
    # Between two middle values the Laplace likelihood is level, then falls.
    return bool((is_steep | (np.abs(long) < 1e-11)).any())


def polish(likelihood: SampleLikelihood, best: Coordinates, start: Coordinates) -> Maximum | None:
    """Finish without derivatives. None if the search runs away instead of settling."""
    from scipy.optimize import minimize

    def loss(theta: Array) -> float:
        return -float(likelihood(*best.params(theta[np.newaxis]))[0])

    free = len(best.free)
    for size in (0.1, -0.1, 0.02, -0.02, 0.001):  # a simplex can collapse early, so restart it
        simplex = np.vstack([np.zeros(free), size * np.eye(free)])
        options = {"initial_simplex": simplex, "xatol": 1e-10, "fatol": 1e-10}
        result = minimize(loss, simplex[0], method="Nelder-Mead", options=options)
        best = best.about(best.points(result.x[np.newaxis]))
        refuse_spike(likelihood, best)
        if np.abs(start.theta(best.origin)).max() > _FURTHEST or not np.isfinite(result.fun):
            return None
    if not (result.success and is_corner(likelihood, best, np.eye(free) / 1000)):
        return None
    return Maximum(best, -float(result.fun), np.full((free, free), np.nan), best.origin)

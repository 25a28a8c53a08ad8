"""Maxima that Newton's method cannot reach: at a corner, or at the edge of a moving support.

The uniform, the Laplace and the shifted exponential are examples.
"""

from collections.abc import Callable

import numpy as np

from likelab._engine.batched_newton import Climb
from likelab._engine.coordinates import Coordinates, columns
from likelab._engine.likelihood import SampleLikelihood
from likelab.arrays import Array
from likelab.errors import FitError

# A point this far from the start, in the solver's coordinates, is running away.
_FURTHEST = 5.0


def at_a_spike(likelihood: SampleLikelihood, params: Array) -> Array:
    """Whether the density is infinite at an end of the support that lies close to a value."""
    family, spiked = likelihood.family, np.zeros(len(params), dtype=bool)
    exact = [term.points[0] for term in likelihood.terms if term.kind == "density"]
    if not exact or family.regular:
        return spiked
    values, arguments = exact[0], columns(params)
    span = np.ptp(values) or 1.0
    for edge, inward in zip(family.support(*arguments), (span, -span), strict=True):
        near, far = (family.logpdf(edge + gap * inward, *arguments) for gap in (1e-10, 1e-7))
        close = np.abs(values - edge).min(axis=1) < 1e-2 * span
        spiked |= close & (near > far + 1e-3)[:, 0]
    return spiked | np.ravel(family.has_unbounded_density(*arguments))


def refuse_spike(likelihood: SampleLikelihood, at: Coordinates) -> None:
    """Refuse a point that owes its height to an infinite density, wherever in the support."""
    family, arguments = likelihood.family, at.origin[0]
    exact = [term.points[0] for term in likelihood.terms if term.kind == "density"]
    values = np.unique(exact[0]) if exact else np.empty(0)
    if len(values) < 2:
        return
    # Over so short a step a finite density hardly changes, on one side at least.
    step = np.maximum(1e-7 * np.diff(values).min(), 100 * np.spacing(np.abs(values)))
    beside = np.maximum(*(family.logpdf(values + way * step, *arguments) for way in (-1, 1)))
    if (
        at_a_spike(likelihood, at.origin)[0]
        or (family.logpdf(values, *arguments) > beside + 0.02).any()
    ):
        location = family.size_parameter
        mover = location if family.parameters.index(location) in at.free else "scale"
        raise FitError(
            f"The {family} likelihood has no finite maximum: it grows without limit as {mover} "
            "runs away to put a point where the density is infinite on a data value.",
            f"Hold it with fixed={{'{mover}': ...}}.",
            parameters=[mover],
        )


def is_smooth(likelihood: SampleLikelihood, peak: Coordinates, information: Array) -> bool:
    """Whether the peak is the parabola that its information claims, and not a corner."""
    if information.size == 0 or np.isnan(information).any():
        return False
    curvatures, directions = np.linalg.eigh(information)
    # A fiftieth of a standard error: a corner's made-up curvature is far too high there.
    lengths = np.minimum(0.02 / np.sqrt(curvatures), 0.005)
    steps = (directions * lengths).T[:, np.newaxis]
    either_side = likelihood(*peak.params(steps)) + likelihood(*peak.params(-steps))
    fall = 2 * likelihood(*peak.params(0 * steps)) - either_side
    return bool((fall[:, 0] > 0.5 * curvatures * lengths**2).all())


def polish(
    likelihood: SampleLikelihood, best: Coordinates, start: Coordinates
) -> tuple[Coordinates, Climb] | None:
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
    far = np.abs(start.theta(best.origin)).max() > _FURTHEST
    theta, loglik = np.zeros((1, free)), np.array([-result.fun])
    if far or not result.success or not np.isfinite(result.fun) or not _is_corner(loss, free):
        return None
    return best, Climb(theta, loglik, np.full((1, free, free), np.nan), np.array([True]), [])


def _is_corner(loss: Callable[[Array], float], free: int) -> bool:
    """A smooth surface loses h^2 over a step h. A corner loses about h, and an edge everything."""
    steps = np.vstack([np.eye(free), -np.eye(free)])
    top = loss(np.zeros(free))
    short, long = (np.array([loss(h * step) for step in steps]) - top for h in (1e-5, 1e-3))
    # Between two middle values the Laplace likelihood is level, then falls.
    return bool(
        ((short > long / 1000) & (short > 1e-9)).any()
        or np.isinf(short).any()
        or (np.abs(long) < 1e-11).any()
    )

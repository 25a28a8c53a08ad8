"""Find the highest peak of one likelihood, or say why there is none.

One climb settles most fits. If it fails, or ends where the surface is so flat that a higher
peak or an endless ridge may be near, we scan the profile likelihood of one parameter over many
orders of magnitude and climb again from every rise.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from likelab._engine.condense import condensed
from likelab._engine.coordinates import Coordinates
from likelab._engine.irregular import at_a_spike, is_corner, polish, refuse_spike
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.maximise import Peaks, climb, peaks, peaks_with_restarts
from likelab._engine.maximum import Maximum
from likelab._engine.no_maximum import no_maximum, refuse_one_sided
from likelab._engine.surface import is_positive
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.families import Family

_SCAN = np.r_[-20, -15, -12, -10, np.linspace(-8, 8, 25), 10, 12, 15, 20]
_NARROW_SCAN = np.linspace(-6, 6, 13)  # SciPy's formulas can crawl or fail at extreme shapes
#: Below this coordinate of the shape, the chance of a truncation window is rounding error.
_LOST = -22
#: Two ends whose coordinates differ by less than this are on one peak.
_SAME_PEAK = 1e-2
#: Standard errors in the solver's coordinates up to which one climb is trusted.
_TRUSTED_IF_UNIMODAL, _TRUSTED = 2.0, 0.2


def find_maximum(
    likelihood: SampleLikelihood, coordinates: Coordinates, known: Maximum | None = None
) -> Maximum:
    """The maximum of the likelihood of one sample, of which one peak may be ``known``.

    Raises FitError if there is none.
    """
    refuse_one_sided(likelihood, coordinates)
    peak = _highest_peak(likelihood, coordinates, known)
    if likelihood.family.regular:
        return peak
    if coordinates.free and not peak.is_irregular:
        # A fiftieth of a standard error, since differences make up a curvature at a corner.
        curvatures, directions = np.linalg.eigh(peak.information)
        steps = directions * np.minimum(0.02 / np.sqrt(curvatures), 0.005)
        if not is_corner(likelihood, peak.coordinates, steps):
            return peak
    refuse_spike(likelihood, peak.coordinates)
    return replace(peak, information=peak.information * np.nan)


def is_trusted(likelihood: SampleLikelihood, information: Array) -> bool:
    """Whether a peak is so sharp that no higher one need be looked for."""
    largest_error = _TRUSTED_IF_UNIMODAL if likelihood.is_unimodal else _TRUSTED
    return is_positive(information, largest_error**-2)


def _climb(likelihood: SampleLikelihood, start: Coordinates) -> tuple[Maximum, bool]:
    """The end of one climb, and whether it is a peak."""
    end = climb(likelihood, start)
    thetas = np.vstack([*end.path[:-1], end.theta])
    return Maximum.reached(start, thetas, end.loglik[0], end.information[0]), end.converged[0]


def _is_at(end: Maximum, summit: Coordinates) -> bool:
    return bool(np.abs(end.coordinates.theta(summit.origin)).max() < _SAME_PEAK)


def _highest_peak(
    likelihood: SampleLikelihood, start: Coordinates, known: Maximum | None
) -> Maximum:
    family = likelihood.family
    end, is_peak = (known, True) if known else _climb(likelihood, start)
    if is_peak and is_trusted(likelihood, end.information):
        return end
    if not start.free:
        raise _impossible(likelihood, start)
    if (short := condensed(likelihood)) is not likelihood:
        summit = _highest_peak(short, start, None).coordinates
        if is_peak and _is_at(end, summit):
            return end
        last, converged = _climb(likelihood, summit)
        if converged and last.loglik > end.loglik - 1e-6:
            return last

    may_be_spike = not (is_peak or family.regular)  # whose height other climbs need not match
    found, scan = _explore(likelihood, start, end, rival=-np.inf if may_be_spike else end.loglik)
    top = max(found.loglik.max(), scan.loglik.max())
    slack = 1e-8 + 1e-12 * abs(top)
    best = int(np.argmax(found.loglik + np.where(found.converged, slack, 0)))
    summit, height = start.about(found.params[[best]]), top - slack
    if found.converged[best] and found.loglik[best] >= height:
        if not (is_peak and end.loglik >= height):
            end, is_peak = _climb(likelihood, summit)
            is_peak |= family.regular and _is_at(end, summit) and is_positive(end.information, 0)
        if len(level := _level_points(likelihood, end, scan, height)):
            raise no_maximum(family, start, level, is_flat=True)
        if is_peak:
            return end
    if not family.regular and (corner := polish(likelihood, summit, start)):
        return corner
    if top == -np.inf:
        raise _impossible(likelihood, start)
    level = scan.params[scan.loglik >= height]
    scanned = start.theta(level)[:, _first_shape(family, start)]
    if len(level) and scanned.min() < -1 and scanned.max() > 1:
        raise no_maximum(family, start, level, is_flat=True)
    # Of the climbs that reach the top, the first began at the start and shows the plainest route.
    route = int(np.argmax(found.loglik >= found.loglik.max() - 1e-3))
    raise no_maximum(family, start, found.params[[route]], is_flat=False)


def _first_shape(family: Family, about: Coordinates) -> int:
    """The free parameter to scan: a shape, if there is one."""
    last = {"scale": 1, family.size_parameter: 2}
    return min(about.free, key=lambda i: last.get(family.parameters[i], 0))


def _scan(
    likelihood: SampleLikelihood, about: Coordinates, index: int, thetas: Array, rival: float
) -> Peaks:
    """The profile likelihood of one parameter, at the coordinates ``thetas``."""
    held = about.holding(index, about.moved(index, thetas)[0])
    return peaks_with_restarts(likelihood, held, rival=rival)


def _level_points(likelihood: SampleLikelihood, peak: Maximum, scan: Peaks, height: float) -> Array:
    """Distant points as high as the peak. On a level ridge, rounding error can pass for a peak."""
    at, scans = peak.coordinates, [scan]
    # Differences across a bent ridge make up a curvature, but only a small part of the greatest.
    if not is_positive(peak.information, 0.25 + 1e-4 * np.trace(peak.information)):
        # A ridge may run along any positive parameter, while the shape stays where it is.
        indices = {_first_shape(likelihood.family, at), *np.array(at.free)[~at.is_real].tolist()}
        scans += [_scan(likelihood, at, i, np.array([-2.0, 2.0]), height) for i in sorted(indices)]
    params, loglik, _ = map(np.concatenate, zip(*scans, strict=True))
    is_level = (np.abs(at.theta(params)).max(axis=1) > 1) & (loglik > height)
    return params[is_level & ~at_a_spike(likelihood, params)]


def _explore(
    likelihood: SampleLikelihood, start: Coordinates, end: Maximum, rival: float
) -> tuple[Peaks, Peaks]:
    """The ends of climbs from ``end`` and from every rise of the scan, and the scan itself."""
    family = likelihood.family
    thetas, iterations = (_SCAN, 300) if family.regular else (_NARROW_SCAN, 40)
    shape = _first_shape(family, start)
    scan = _scan(likelihood, start, shape, thetas, rival)

    padded = np.r_[-np.inf, scan.loglik, -np.inf]
    rises = np.flatnonzero((scan.loglik > padded[:-2]) & (scan.loglik >= padded[2:]))
    rises = rises[np.argsort(-scan.loglik[rises])[:4]]
    origins = start.about(np.vstack([end.estimate, scan.params[rises]]))
    found = peaks(likelihood, origins, iterations=iterations, rival=rival)
    ends = start.theta(found.params)
    # A gain so far beyond the scan is rounding error.
    is_lost = ~found.converged & (ends[:, shape] < _LOST)
    found.loglik[is_lost] = np.minimum(found.loglik[is_lost], scan.loglik.max())
    # On a flat peak, rounding error can stall one climb beside the end of another.
    gaps = np.abs(ends[:, np.newaxis] - ends[found.converged]).max(axis=2)
    found.converged[(gaps < _SAME_PEAK).any(axis=1) & family.regular] = True
    if not family.regular and found.converged.any():
        # A density that is infinite at a movable end makes any likelihood unbounded. By
        # convention such spikes are ignored when there is a proper peak.
        for group in found, scan:
            group.loglik[at_a_spike(likelihood, group.params) & ~group.converged] = -np.inf
    return found, scan


def _impossible(likelihood: SampleLikelihood, start: Coordinates) -> FitError:
    if start.constraint is not None:
        solved = start.params(np.zeros((1, len(start.free))))[start.constraint.solved].item()
        if not np.isfinite(solved) or solved <= start.space.bounds[start.constraint.solved][0]:
            return FitError(
                f"No {likelihood.family} distribution was found with the fixed mean "
                f"{start.constraint.target.item():g}. Check that the family has a finite mean, and "
                "that any other fixed values allow this one."
            )
    return FitError(
        f"The {likelihood.family} family gives these data a likelihood of zero at every parameter "
        "value tried. Check that any fixed values are possible, and that the data lie in the "
        "family's support."
    )

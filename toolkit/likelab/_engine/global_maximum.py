"""Find the highest peak of one likelihood, or say why there is none.

One climb settles most fits. If it fails, or ends where the surface is so flat that a higher
peak or an endless ridge may be near, we scan the profile likelihood of one parameter over many
orders of magnitude and climb again from every rise.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.batched_newton import Climb
from likelab._engine.coordinates import Coordinates
from likelab._engine.irregular import at_a_spike, is_smooth, polish
from likelab._engine.likelihood import Likelihood
from likelab._engine.maximise import Peaks, climb, holding, params_at, peaks, peaks_with_restarts
from likelab._engine.no_maximum import no_maximum, refuse_one_sided
from likelab.arrays import Array
from likelab.errors import FitError

_SCAN = np.r_[-20, -15, -12, -10, np.linspace(-8, 8, 25), 10, 12, 15, 20]
_NARROW_SCAN = np.linspace(-6, 6, 13)  # SciPy's formulas can crawl or fail at extreme shapes
_LONG_CLIMB = 300
#: Standard errors in the solver's coordinates up to which one climb is trusted.
_TRUSTED_IF_UNIMODAL, _TRUSTED = 2.0, 0.2


class Maximum(NamedTuple):
    """The highest peak, and the way there."""

    #: Their origin is the estimate.
    coordinates: Coordinates
    loglik: float
    #: In those coordinates. NaN at an irregular maximum.
    information: Array
    #: The parameters at each iterate.
    path: Sequence[Any]

    @classmethod
    def reached(cls, start: Coordinates, end: Climb) -> Maximum:
        """The end of one climb."""
        path = [*end.path[:-1], end.theta]
        iterates = np.concatenate([params_at(start, theta) for theta in path])
        centred = start._replace(origin=iterates[-1:])
        information = end.information[0]
        if start.family.real:
            stretch = (centred.slopes(0 * end.theta) / start.slopes(end.theta))[0]
            information = information * stretch * stretch[:, np.newaxis]
        return cls(centred, float(end.loglik[0]), information, list(iterates))


def find_maximum(likelihood: Likelihood, coordinates: Coordinates) -> Maximum:
    """The maximum of the likelihood of one sample. Raises FitError if there is none."""
    refuse_one_sided(likelihood, coordinates)
    maximum = _highest_peak(likelihood, coordinates)
    if likelihood.family.regular or is_smooth(likelihood, maximum.coordinates, maximum.information):
        return maximum
    return maximum._replace(information=maximum.information * np.nan)


def _highest_peak(likelihood: Likelihood, coordinates: Coordinates) -> Maximum:
    first = climb(likelihood, coordinates)
    if first.converged[0] and _is_trusted(likelihood, first):
        return Maximum.reached(coordinates, first)
    if not coordinates.free:
        raise _impossible(likelihood, coordinates)

    reached = Peaks(params_at(coordinates, first.theta), first.loglik, first.converged)
    found, scan = _explore(likelihood, coordinates, reached)
    top = max(found.loglik.max(), scan.loglik.max())
    slack = 1e-8 + 1e-12 * abs(top)
    best = int(np.argmax(found.loglik + slack * found.converged))
    summit = coordinates._replace(origin=found.params[best : best + 1])
    if found.converged[best] and found.loglik[best] >= top - slack:
        _refuse_plateau(likelihood, coordinates, summit, scan, top - slack)
        if first.converged[0] and first.loglik[0] >= top - slack:
            return Maximum.reached(coordinates, first)
        last = climb(likelihood, summit)
        if last.converged[0]:
            return Maximum.reached(summit, last)
    if not likelihood.family.regular and (corner := polish(likelihood, summit, coordinates)):
        return Maximum.reached(*corner)
    if top == -np.inf:
        raise _impossible(likelihood, coordinates)
    # Of the climbs that reach the top, the first began at the start and shows the plainest route.
    route = int(np.argmax(found.loglik >= found.loglik.max() - 1e-3))
    raise no_maximum(coordinates, found.params[route : route + 1], is_flat=False)


def _is_trusted(likelihood: Likelihood, end: Climb) -> bool:
    if end.information.size == 0:
        return True
    unimodal = likelihood.family.unimodal and not any(term.is_window for term in likelihood.terms)
    largest_error = _TRUSTED_IF_UNIMODAL if unimodal else _TRUSTED
    return bool(np.linalg.eigvalsh(end.information[0])[0] > largest_error**-2)


def _scan(likelihood: Likelihood, about: Coordinates, thetas: Array) -> Peaks:
    """The profile likelihood of the first free shape, at the coordinates ``thetas``."""
    family = likelihood.family
    shapes = [i for i in about.free if family.parameters[i] != family.size_parameter]
    index = (shapes or about.free)[0]
    return peaks_with_restarts(likelihood, holding(about, index, about.moved(index, thetas)[0]))


def _refuse_plateau(
    likelihood: Likelihood, start: Coordinates, summit: Coordinates, scan: Peaks, height: float
) -> None:
    """On a level ridge, rounding error can pass for a peak. A true one has lower ground around."""
    nearby = _scan(likelihood, summit, np.array([-2.0, 2.0]))
    params, loglik = np.vstack([scan.params, nearby.params]), np.r_[scan.loglik, nearby.loglik]
    level = (np.abs(summit.theta(params)).max(axis=1) > 1) & (loglik > height)
    if level.any():
        raise no_maximum(start, params[level], is_flat=True)


def _explore(likelihood: Likelihood, start: Coordinates, reached: Peaks) -> tuple[Peaks, Peaks]:
    """The ends of climbs from the start and from every rise of the scan, and the scan itself."""
    family = likelihood.family
    scan = _scan(likelihood, start, _SCAN if family.regular else _NARROW_SCAN)

    padded = np.r_[-np.inf, scan.loglik, -np.inf]
    rises = np.flatnonzero((scan.loglik > padded[:-2]) & (scan.loglik >= padded[2:]))
    rises = rises[np.argsort(-scan.loglik[rises])[:4]]
    origins = np.vstack([reached.params, scan.params[rises]])
    iterations = _LONG_CLIMB if family.regular else 40
    found = peaks(likelihood, start._replace(origin=origins), iterations)
    if not family.regular and found.converged.any():
        # A density that is infinite at a movable end makes any likelihood unbounded. By
        # convention such spikes are ignored when there is a proper peak.
        for group in found, scan:
            group.loglik[at_a_spike(likelihood, group.params) & ~group.converged] = -np.inf
    return found, scan


def _impossible(likelihood: Likelihood, start: Coordinates) -> FitError:
    if start.constraint is not None:
        solved = start.params(np.zeros((1, len(start.free))))[start.constraint.solved].item()
        if not np.isfinite(solved) or (solved <= 0 and not start.is_real(start.constraint.solved)):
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

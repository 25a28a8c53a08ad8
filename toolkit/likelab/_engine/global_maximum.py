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
from likelab._engine.irregular import at_a_spike, is_smooth, polish, refuse_spike
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.maximise import Peaks, climb, holding, peaks, peaks_with_restarts
from likelab._engine.maximum import Maximum
from likelab._engine.no_maximum import no_maximum, refuse_one_sided
from likelab._engine.surface import is_positive
from likelab.arrays import Array
from likelab.errors import FitError
from likelab.families import Family

_SCAN = np.r_[-20, -15, -12, -10, np.linspace(-8, 8, 25), 10, 12, 15, 20]
_NARROW_SCAN = np.linspace(-6, 6, 13)  # SciPy's formulas can crawl or fail at extreme shapes
_LONG_CLIMB = 300
#: Standard errors in the solver's coordinates up to which one climb is trusted.
_TRUSTED_IF_UNIMODAL, _TRUSTED = 2.0, 0.2


def find_maximum(
    likelihood: SampleLikelihood, coordinates: Coordinates, known: Maximum | None = None
) -> Maximum:
    """The maximum of the likelihood of one sample, of which one peak may be ``known``.

    Raises FitError if there is none.
    """
    refuse_one_sided(likelihood, coordinates)
    maximum = _highest_peak(likelihood, coordinates, known)
    if likelihood.family.regular or is_smooth(likelihood, maximum.coordinates, maximum.information):
        return maximum
    refuse_spike(likelihood, maximum.coordinates)
    return replace(maximum, information=maximum.information * np.nan)


def _highest_peak(
    likelihood: SampleLikelihood, coordinates: Coordinates, known: Maximum | None
) -> Maximum:
    if known is None:
        first = climb(likelihood, coordinates)
        end, is_peak = Maximum.of(coordinates, first), bool(first.converged[0])
    else:
        end, is_peak = known, True
    if is_peak and is_trusted(likelihood, end.information):
        return end
    if not coordinates.free:
        raise _impossible(likelihood, coordinates)
    if (short := condensed(likelihood)) is not likelihood:
        summit = _highest_peak(short, coordinates, None).coordinates
        if is_peak and np.abs(end.coordinates.theta(summit.origin)).max() < 1e-2:
            return end
        if (last := climb(likelihood, summit)).converged[0] and last.loglik[0] > end.loglik - 1e-6:
            return Maximum.of(summit, last)

    found, scan = _explore(likelihood, coordinates, end.estimate)
    top = max(found.loglik.max(), scan.loglik.max())
    slack = 1e-8 + 1e-12 * abs(top)
    best = int(np.argmax(found.loglik + slack * found.converged))
    summit = coordinates._replace(origin=found.params[best : best + 1])
    if found.converged[best] and found.loglik[best] >= top - slack:
        _refuse_plateau(likelihood, coordinates, summit, scan, top - slack)
        if is_peak and end.loglik >= top - slack:
            return end
        last = climb(likelihood, summit)
        if last.converged[0]:
            return Maximum.of(summit, last)
    if not likelihood.family.regular and (corner := polish(likelihood, summit, coordinates)):
        return Maximum.of(*corner)
    if top == -np.inf:
        raise _impossible(likelihood, coordinates)
    level = scan.params[scan.loglik >= top - slack]
    scanned = coordinates.theta(level)[:, _first_shape(likelihood.family, coordinates)]
    if len(level) and scanned.min() < -1 and scanned.max() > 1:
        raise no_maximum(likelihood.family, coordinates, level, is_flat=True)
    # Of the climbs that reach the top, the first began at the start and shows the plainest route.
    route = int(np.argmax(found.loglik >= found.loglik.max() - 1e-3))
    raise no_maximum(likelihood.family, coordinates, found.params[route : route + 1], is_flat=False)


def is_trusted(likelihood: SampleLikelihood, information: Array) -> bool:
    """Whether a peak is so sharp that no higher one need be looked for."""
    largest_error = _TRUSTED_IF_UNIMODAL if likelihood.is_unimodal else _TRUSTED
    return is_positive(information, largest_error**-2)


def _first_shape(family: Family, about: Coordinates) -> int:
    """The free parameter to scan: a shape, if there is one."""
    last = {"scale": 1, family.size_parameter: 2}
    return min(about.free, key=lambda i: last.get(family.parameters[i], 0))


def _scan(likelihood: SampleLikelihood, about: Coordinates, index: int, thetas: Array) -> Peaks:
    """The profile likelihood of one parameter, at the coordinates ``thetas``."""
    return peaks_with_restarts(likelihood, holding(about, index, about.moved(index, thetas)[0]))


def _refuse_plateau(
    likelihood: SampleLikelihood,
    start: Coordinates,
    summit: Coordinates,
    scan: Peaks,
    height: float,
) -> None:
    """On a level ridge, rounding error can pass for a peak. A true one has lower ground around."""
    # A ridge may run along any positive parameter, while the shape stays where it is.
    indices = {
        _first_shape(likelihood.family, summit),
        *(i for i in summit.free if not summit.is_real(i)),
    }
    scans = [scan, *(_scan(likelihood, summit, i, np.array([-2.0, 2.0])) for i in sorted(indices))]
    params, loglik, _ = map(np.concatenate, zip(*scans, strict=True))
    level = (np.abs(summit.theta(params)).max(axis=1) > 1) & (loglik > height)
    level &= ~at_a_spike(likelihood, params)
    if level.any():
        raise no_maximum(likelihood.family, start, params[level], is_flat=True)


def _explore(
    likelihood: SampleLikelihood, start: Coordinates, reached: list[float]
) -> tuple[Peaks, Peaks]:
    """The ends of climbs from the start and from every rise of the scan, and the scan itself."""
    family = likelihood.family
    scan = _scan(
        likelihood, start, _first_shape(family, start), _SCAN if family.regular else _NARROW_SCAN
    )

    padded = np.r_[-np.inf, scan.loglik, -np.inf]
    rises = np.flatnonzero((scan.loglik > padded[:-2]) & (scan.loglik >= padded[2:]))
    rises = rises[np.argsort(-scan.loglik[rises])[:4]]
    origins = np.vstack([reached, scan.params[rises]])
    iterations = _LONG_CLIMB if family.regular else 40
    found = peaks(likelihood, start._replace(origin=origins), iterations)
    if not family.regular and found.converged.any():
        # A density that is infinite at a movable end makes any likelihood unbounded. By
        # convention such spikes are ignored when there is a proper peak.
        for group in found, scan:
            group.loglik[at_a_spike(likelihood, group.params) & ~group.converged] = -np.inf
    return found, scan


def _impossible(likelihood: SampleLikelihood, start: Coordinates) -> FitError:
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

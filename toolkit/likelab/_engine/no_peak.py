"""Explain why a user's likelihood has no peak: a ridge, an endless rise, a wall or a corner."""

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.maximise import peaks
from likelab._engine.maximum import Maximum
from likelab._engine.no_maximum import escape
from likelab._engine.own_likelihood import OwnLikelihood
from likelab._engine.surface import scaled_axes
from likelab.arrays import Array
from likelab.errors import FitError

#: Two log-likelihoods that differ by less than this are level.
LEVEL = 1e-6
#: A bounded parameter whose coordinate has moved this far has changed a millionfold.
_FAR = 14.0
_MOST_SUSPECTS = 4

_RUNAWAY = (
    "The likelihood has no finite maximum: it rises as {ways}.",
    "Common causes are separation (a covariate that predicts the outcome perfectly), a mixture "
    "that closes in on one value, and a lost minus sign. Hold or bound a parameter, or try another "
    "start.",
)
_RIDGE = (
    "The likelihood has no single maximum: it stays level along a ridge, so these data cannot "
    "determine {names}.",
    "Hold one with fixed=, or write the model with fewer parameters. For a mixture, start its "
    "parts apart.",
)
_WALL = (
    "The likelihood rises up to a wall in {names}, beyond which loglik is not finite.",
    "If that is the edge of the range, give it in bounds=. If a probability rounds to 0 or 1 "
    "there, the cause may be separation, or a lost minus sign.",
)
_ROUGH = (
    "No smooth peak was found. The log-likelihood may have a corner, a jump or noise, or it may "
    "be too flat to measure.",
    "Try another start.",
)


def no_peak(likelihood: OwnLikelihood, start: Coordinates, end: Maximum) -> FitError:
    """The error for climbs from ``start`` that got no further than ``end``."""
    place, point = likelihood.keywords.describe(end.estimate), end.coordinates.origin
    if not start.free:
        return FitError(f"The log-likelihood is not finite at {place}.")
    moves = np.nan_to_num(start.theta(point)[0, start.free], posinf=700, neginf=-700)
    (cause, advice), chosen = _diagnosis(likelihood, start.about(point), moves, end)
    names = np.array(start.names)[chosen].tolist()
    ways = [escape(start, start.free[i], moves[i] > 0) for i in np.flatnonzero(chosen)]
    cause = cause.format(names=" and ".join(names), ways=" and ".join(ways))
    where = likelihood.keywords.as_start(end.estimate)
    return FitError(f"{cause} The climb ended at {place}.", advice, parameters=names, point=where)


def _diagnosis(
    likelihood: OwnLikelihood, at: Coordinates, moves: Array, end: Maximum
) -> tuple[tuple[str, str], Array]:
    """The words, and which free parameters they are about. ``moves`` led from the start to here."""
    is_real = np.array([at.is_real(index) for index in at.free])
    if (is_far := np.abs(moves) > np.where(is_real, np.exp(2 * _FAR), _FAR)).any():
        return _RUNAWAY, is_far
    sizes = np.where(is_real, np.maximum(np.abs(moves), 1), 1)
    weakest = _weakest_direction(at, end)
    # The profile of a parameter tells. It is level back at the start only along a ridge.
    suspects = [int(np.abs(weakest / sizes).argmax()), *np.argsort(-np.abs(moves)).tolist()]
    for lead in list(dict.fromkeys(suspects))[:_MOST_SUSPECTS]:
        onward = np.copysign(sizes[lead] / 4, moves[lead])
        for words, step in (
            (_RIDGE, -moves[lead] if abs(moves[lead]) > 0.25 else -onward),
            (_RUNAWAY, onward),
        ):
            height, theta = _profile_at(likelihood, at, lead, step, [moves, weakest])
            if height > end.loglik - 100 * LEVEL:
                return words, np.abs(theta) > 0.01 * sizes
    for share in 1e-6, 1e-3:
        steps = np.diag(share * sizes)[:, np.newaxis]
        beside = likelihood.over(at, np.array([steps, -steps]))[..., 0]
        if np.isinf(beside).any():
            return _WALL, np.isinf(beside).max(axis=0)
    return _ROUGH, np.zeros(len(moves), dtype=bool)


def _weakest_direction(at: Coordinates, end: Maximum) -> Array:
    """That in which the likelihood bends least, in the coordinates ``at``."""
    if not np.isfinite(end.information).all():
        return np.ones(len(at.free))
    units, curvatures, directions = scaled_axes(end.information)
    weakest = directions[:, np.abs(curvatures).argmin()] / units
    return weakest * end.coordinates.slopes()[0] / at.slopes()[0]


def _profile_at(
    likelihood: OwnLikelihood, at: Coordinates, lead: int, step: float, ways: list[Array]
) -> tuple[float, Array]:
    """The best height and coordinates with one moved by ``step``, from the best of a few starts."""
    alone = np.eye(len(at.free))[lead]
    thetas = np.array([way * step / way[lead] for way in (alone, *ways) if way[lead]])
    starts = at.points(thetas[:, np.newaxis])[:, 0]
    best = at.about(starts[[likelihood.at(starts).argmax()]])
    found = peaks(likelihood, best.without(at.free[lead]))
    return found.loglik.item(), at.theta(found.params)[0, at.free]

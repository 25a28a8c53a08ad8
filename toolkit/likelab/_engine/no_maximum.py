"""Explain a likelihood that has no maximum: which parameters are at fault, and what to try.

A family's runaway is read from the search that was made. A user's likelihood is probed where the
climb ended, for a ridge, an endless rise, a wall or a corner.
"""

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import SampleLikelihood
from likelab._engine.maximise import peaks
from likelab._engine.maximum import Maximum
from likelab._engine.own_likelihood import OwnLikelihood
from likelab._engine.surface import scaled_axes
from likelab.arrays import Array, Numbers
from likelab.errors import FitError
from likelab.families import Family
from likelab.roots import find_root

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
_NOT_SMOOTH = (
    "No smooth peak was found. The log-likelihood may have a corner, a jump or noise, or it may "
    "be too flat to measure.",
    "Try another start.",
)


def no_maximum(family: Family, start: Coordinates, far_points: Array, is_flat: bool) -> FitError:
    """The error for a likelihood that keeps rising, or stays level, out to ``far_points``."""
    moves = np.nan_to_num(start.theta(far_points), posinf=700, neginf=-700)
    move = moves[np.abs(moves).max(axis=1).argmax()]
    far = (np.abs(move) >= min(3.0, np.abs(move).max())) & (move != 0)
    if not far.any():
        return FitError(
            f"No maximum of the {family} likelihood was found: the solver could not leave its "
            "starting point.",
            "Hold a parameter with fixed=, or try a simpler family.",
        )
    runaways = [(family.parameters[index], bool(move[index] > 0)) for index in np.flatnonzero(far)]
    ways = " and ".join(_escape(start, i, move[i] > 0) for i in far.nonzero()[0].tolist())
    advice = [family.limits.get(runaway) for runaway in runaways]
    general = (
        f"These data cannot determine it. Hold it with fixed={{'{runaways[0][0]}': ...}}, or try "
        "a family with fewer parameters."
    )
    fault = "no single finite maximum: it stays level" if is_flat else "no finite maximum: it rises"
    return FitError(
        f"The {family} likelihood has {fault} as {ways}.",
        next(filter(None, advice), general),
        parameters=[name for name, _ in runaways],
    )


def censored_side(likelihood: SampleLikelihood) -> str | None:
    """'right' or 'left' if every value is censored on that side."""
    kinds = {term.kind for term in likelihood.terms if not term.is_window}
    return "right" if kinds <= {"survival"} else "left" if kinds == {"distribution"} else None


def refuse_one_sided(likelihood: SampleLikelihood, start: Coordinates) -> None:
    """If every value is censored on the same side, the whole distribution escapes that way."""
    family = likelihood.family
    size = family.parameters.index(family.size_parameter)
    if (side := censored_side(likelihood)) is None or size not in start.free:
        return
    advice = "With the other parameters held by fixed=, one_sided_bound gives a confidence bound."
    if limit := one_sided_limit(likelihood, start, 0.95):
        advice = f"With 95% confidence, {limit[1]}. See one_sided_bound."
    raise FitError(
        f"The {family} likelihood has no finite maximum: every value is {side}-censored, so it "
        f"rises as {_escape(start, size, _grows(likelihood))}.",
        advice,
        parameters=[family.size_parameter],
    )


def one_sided_limit(
    likelihood: SampleLikelihood, start: Coordinates, level: float
) -> tuple[list[float], str] | None:
    """The parameters at which such a sample has the chance 1 - level, and that bound in symbols."""
    family, way = likelihood.family, 1 if _grows(likelihood) else -1
    index = family.parameters.index(family.size_parameter)
    windows = {term.kind for term in likelihood.terms if term.is_window}
    if start.free != (index,) or start.constraint or windows - {"survival"}:
        return None

    def at(reach: Numbers) -> list[Array]:
        return start.params(way * np.reshape(reach, (1, 1)))

    def excess(reach: Array) -> Array:
        return np.maximum(likelihood(*at(reach))[0], -1e6) - np.log1p(-level)

    low = next((low for low in (0.0, -1.0, -4.0, -16.0, -64.0) if excess(np.array(low)) < 0), None)
    if low is None or (root := find_root(excess, low, low + 1, limit=200, tolerance=1e-13)) > 200:
        return None
    params = np.ravel(at(root)).tolist()
    return params, f"{family.size_parameter} {'>=' if way > 0 else '<='} {params[index]:.6g}"


def _grows(likelihood: SampleLikelihood) -> bool:
    """Whether a one-sided sample pushes the size parameter up."""
    return (censored_side(likelihood) == "right") != likelihood.family.size_is_inverse


def _escape(start: Coordinates, index: int, grows: bool) -> str:
    """In words, a parameter's run to one end of its range."""
    low, high = start.space.bounds[index]
    end = high if grows else low
    place = {np.inf: "infinity", -np.inf: "minus infinity"}.get(end, f"{end:g}")
    return f"{start.space.parameters[index]} runs away to {place}"


def no_peak(likelihood: OwnLikelihood, start: Coordinates, end: Maximum) -> FitError:
    """The error for climbs from ``start`` that got no further than ``end``."""
    place, point = likelihood.keywords.describe(end.estimate), end.coordinates.origin
    if not start.free:
        return FitError(f"The log-likelihood is not finite at {place}.")
    moves = np.nan_to_num(start.theta(point)[0, start.free], posinf=700, neginf=-700)
    (cause, advice), chosen = _diagnosis(likelihood, start.about(point), moves, end)
    names = np.array(start.names)[chosen].tolist()
    ways = [_escape(start, start.free[i], moves[i] > 0) for i in np.flatnonzero(chosen)]
    cause = cause.format(names=" and ".join(names), ways=" and ".join(ways))
    where = likelihood.keywords.as_start(end.estimate)
    return FitError(f"{cause} The climb ended at {place}.", advice, parameters=names, point=where)


def _diagnosis(
    likelihood: OwnLikelihood, at: Coordinates, moves: Array, end: Maximum
) -> tuple[tuple[str, str], Array]:
    """The words, and which free parameters they are about. ``moves`` led from the start to here."""
    is_real = at.is_real
    if (is_far := np.abs(moves) > np.where(is_real, np.exp(2 * _FAR), _FAR)).any():
        return _RUNAWAY, is_far
    sizes = np.where(is_real, np.maximum(np.abs(moves), 1), 1)
    weakest = _weakest_direction(at, end)
    # Profile each suspect: a ridge is as high back at the start, and a runaway further on.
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
    return _NOT_SMOOTH, np.zeros(len(moves), dtype=bool)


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

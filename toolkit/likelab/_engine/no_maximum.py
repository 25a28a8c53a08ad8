"""Explain a likelihood that has no maximum: which parameter runs away, and what to try."""

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import SampleLikelihood
from likelab.arrays import Array, Numbers
from likelab.errors import FitError
from likelab.families import Family
from likelab.roots import find_root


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
    ways = " and ".join(
        escape(start, index, move[index] > 0) for index in far.nonzero()[0].tolist()
    )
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
        f"rises as {escape(start, size, _grows(likelihood))}.",
        advice,
        parameters=[family.size_parameter],
    )


def one_sided_limit(
    likelihood: SampleLikelihood, start: Coordinates, level: float
) -> tuple[list[float], str] | None:
    """The parameters at which such a sample has the chance 1 - level, and that bound in symbols."""
    family, way = likelihood.family, 1 if _grows(likelihood) else -1
    index = family.parameters.index(family.size_parameter)
    is_right_truncated = any(
        term.is_window and term.kind != "survival" for term in likelihood.terms
    )
    if start.free != (index,) or start.constraint or is_right_truncated:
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


def escape(start: Coordinates, index: int, grows: bool) -> str:
    """In words, a parameter's run to one end of its range."""
    low, high = start.space.bounds[index]
    end = high if grows else low
    place = {np.inf: "infinity", -np.inf: "minus infinity"}.get(end, f"{end:g}")
    return f"{start.space.parameters[index]} runs away to {place}"

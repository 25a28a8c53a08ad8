"""Explain a likelihood that has no maximum: which parameter runs away, and what to try."""

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import Likelihood
from likelab._engine.roots import find_root
from likelab.arrays import Array, Numbers
from likelab.errors import FitError

# Limits that are families in their own right, by (family, parameter, whether it grows).
_LIMITS = {
    ("pareto", "shape", True): "The data are no heavier-tailed than the limit: fit 'exponential'.",
    ("negative_binomial", "size", True): "The counts are not overdispersed: fit 'poisson'.",
    ("weibull3", "shape", True): "The data are too skewed to the left: try 'gumbel_l'.",
    ("geometric", "p", True): "Every count could be 1, so nothing suggests that a trial can fail.",
    ("burr12", "c", True): "This family has no scale: divide the data by their median first.",
    ("burr3", "c", True): "This family has no scale: divide the data by their median first.",
}


def no_maximum(start: Coordinates, far_points: Array, is_flat: bool) -> FitError:
    """The error for a likelihood that keeps rising, or stays level, out to ``far_points``."""
    family = start.family
    moves = np.nan_to_num(start.theta(far_points), posinf=700, neginf=-700)
    move = moves[np.abs(moves).max(axis=1).argmax()]
    far = (np.abs(move) >= min(3.0, np.abs(move).max())) & (move != 0)
    if not far.any():
        return FitError(
            f"No maximum of the {family} likelihood was found: the solver could not leave its "
            "starting point. Hold a parameter with fixed=, or try a simpler family."
        )
    runaways = [(family.parameters[index], bool(move[index] > 0)) for index in np.flatnonzero(far)]
    escape = " and ".join(_escape(start, name, grows) for name, grows in runaways)
    advice = [_LIMITS.get((family.name, name, grows)) for name, grows in runaways]
    general = (
        f"These data cannot determine it. Hold it with fixed={{'{runaways[0][0]}': ...}}, or try "
        "a family with fewer parameters."
    )
    fault = "no single finite maximum: it stays level" if is_flat else "no finite maximum: it rises"
    return FitError(
        f"The {family} likelihood has {fault} as {escape}. {next(filter(None, advice), general)}"
    )


def censored_side(likelihood: Likelihood) -> str | None:
    """'right' or 'left' if every value is censored on that side."""
    kinds = {term.kind for term in likelihood.terms if not term.is_window}
    return "right" if kinds <= {"survival"} else "left" if kinds == {"distribution"} else None


def refuse_one_sided(likelihood: Likelihood, start: Coordinates) -> None:
    """If every value is censored on the same side, the whole distribution escapes that way."""
    family, size = likelihood.family, likelihood.family.size_parameter
    if (side := censored_side(likelihood)) is None or family.parameters.index(
        size
    ) not in start.free:
        return
    advice = "With the other parameters held by fixed=, one_sided_bound gives a confidence bound."
    if limit := one_sided_limit(likelihood, start, 0.95):
        advice = f"With 95% confidence, {limit[1]}. See one_sided_bound."
    raise FitError(
        f"The {family} likelihood has no finite maximum: every value is {side}-censored, so it "
        f"rises as {_escape(start, size, _grows(likelihood))}. {advice}"
    )


def one_sided_limit(
    likelihood: Likelihood, start: Coordinates, level: float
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


def _grows(likelihood: Likelihood) -> bool:
    """Whether a one-sided sample pushes the size parameter up."""
    shrinks_the_values = likelihood.family.name in ("burr12", "geometric")
    return (censored_side(likelihood) == "right") != shrinks_the_values


def _escape(start: Coordinates, name: str, grows: bool) -> str:
    lowest = "minus infinity" if name in start.family.real else "0"
    highest = "1" if start.family.name == "geometric" else "infinity"
    return f"{name} runs away to {highest if grows else lowest}"

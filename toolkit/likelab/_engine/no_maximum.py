"""Explain a likelihood that has no maximum: which parameter runs away, and what to try."""

import numpy as np

from likelab._engine.coordinates import Coordinates
from likelab._engine.likelihood import Likelihood
from likelab.arrays import Array
from likelab.errors import FitError

# Limits that are families in their own right, by (family, parameter, whether it grows).
_LIMITS = {
    ("pareto", "shape", True): "The data are no heavier-tailed than the limit: fit 'exponential'.",
    ("negative_binomial", "size", True): "The counts are not overdispersed: fit 'poisson'.",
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


def refuse_one_sided(likelihood: Likelihood, start: Coordinates) -> None:
    """If every value is censored on the same side, the whole distribution escapes that way."""
    kinds = {term.kind for term in likelihood.terms if not term.is_window}
    family, size = likelihood.family, likelihood.family.size_parameter
    if "density" in kinds or family.parameters.index(size) not in start.free:
        return
    for kind, side in ("survival", "right"), ("distribution", "left"):
        if kinds <= {kind}:
            grows = (side == "right") != (family.name == "burr12")
            raise FitError(
                f"The {family} likelihood has no finite maximum: every value is {side}-censored, "
                f"so it rises as {_escape(start, size, grows)}. At least one value must be exact, "
                "or bounded on the other side."
            )


def _escape(start: Coordinates, name: str, grows: bool) -> str:
    lowest = "minus infinity" if name in start.family.real else "0"
    return f"{name} runs away to {'infinity' if grows else lowest}"

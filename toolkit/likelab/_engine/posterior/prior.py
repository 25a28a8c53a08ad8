"""What is believed before the data are seen."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.families.base import POSITIVE, Bounds

__all__ = ["Prior"]


class GammaPrior(NamedTuple):
    """A gamma density, up to a constant factor."""

    shape: float
    scale: float

    def logpdf(self, x: Array) -> Array:
        return (self.shape - 1) * np.log(x) - x / self.scale


def vague(typical: float) -> GammaPrior:
    """The gamma(shape 0.01, scale 100) prior for a quantity measured in units of ``typical``."""
    return GammaPrior(0.01, 100 * typical)


def given_prior(given: Any, name: str, bounds: Bounds = POSITIVE) -> Any:
    """Something with a ``logpdf``, from a (shape, scale) pair or a frozen SciPy distribution."""
    if hasattr(given, "dist") and hasattr(given, "logpdf"):
        low, high = given.support()
        if not (low <= bounds[0] and high >= bounds[1]):
            raise ValueError(
                f"The prior of {name} must allow every value from {bounds[0]:g} to {bounds[1]:g}, "
                f"but it runs from {low:g} to {high:g}. For a nearly flat prior, use one with a "
                "very large scale."
            )
        return given
    try:
        shape, scale = np.asarray(given, dtype=float)
        usable = bounds[0] >= 0 and 0 < shape < np.inf and 0 < scale < np.inf
    except (TypeError, ValueError):
        usable = False
    if not usable:
        raise ValueError(
            f"The prior of {name} is a frozen SciPy distribution, such as scipy.stats.norm(5, 2), "
            "or for a positive quantity the positive pair (shape, scale) of a gamma distribution. "
            f"Got {given!r}."
        )
    return GammaPrior(float(shape), float(scale))


@dataclass(frozen=True, kw_only=True)
class Prior:
    """Independent priors for the mean, the variance and the weights of the mixture in `fbst`.

    Parameters
    ----------
    mean, variance : (shape, scale) or frozen SciPy distribution, optional
        In the units of the data. A pair is a gamma distribution. The default is gamma(shape 0.01,
        scale 100) for the data divided by their average, so that units do not matter. Under
        a heavy tail the scale is raised until it no longer holds down any family's best fit.
    weights : float or sequence of float
        The parameters of a Dirichlet distribution: one for all, or one a family in the order
        given to `fbst`. The default, 1, is uniform. This prior also serves as the reference
        density of the weights (Madruga, Pereira and Stern 2003): it moves posterior probability
        but not the tangential set, which would otherwise be empty or everything.

    Examples
    --------
    The prior of Assane, Pereira and Pereira (2018), on the data as they stand:

    >>> import likelab as ll
    >>> ll.Prior(mean=(0.01, 100), variance=(0.01, 100))
    Prior(mean=(0.01, 100), variance=(0.01, 100), weights=1.0)
    """

    mean: Any = None
    variance: Any = None
    weights: Any = 1.0

    def __post_init__(self) -> None:
        self._densities(1.0)
        try:
            weights = np.asarray(self.weights, dtype=float)
        except (TypeError, ValueError):
            weights = np.array(np.nan)
        if weights.ndim > 1 or not (np.isfinite(weights) & (weights > 0)).all():
            raise ValueError(
                "The weights' prior is given by positive Dirichlet parameters, such as 1 or "
                f"(2, 1, 1). Got {self.weights!r}."
            )

    def _densities(self, average: float) -> list[Any]:
        given = {"the mean": self.mean, "the variance": self.variance}
        return [
            vague(average**power) if prior is None else given_prior(prior, name)
            for power, (name, prior) in enumerate(given.items(), 1)
        ]

    def _concentrations(self, families: int) -> Array:
        if np.ndim(self.weights) and len(self.weights) != families:
            raise ValueError(
                f"The prior has {len(self.weights)} Dirichlet parameters for {families} families."
            )
        return np.full(families, self.weights, dtype=float)


def as_prior(given: Any) -> Prior:
    """A Prior from a Prior, a mapping of its arguments, or None."""
    if isinstance(given, Prior):
        return given
    if given is None:
        return Prior()
    if isinstance(given, Mapping) and set(given) <= {"mean", "variance", "weights"}:
        return Prior(**given)
    raise ValueError(
        "prior is a likelab.Prior, such as Prior(mean=(0.01, 100), variance=(0.01, 100)), or a "
        f"mapping with the keys mean, variance or weights. Got {given!r}."
    )

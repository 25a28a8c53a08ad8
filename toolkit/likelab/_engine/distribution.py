"""One member of a family, given by its parameters and not by data."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab._engine.base_distribution import BaseDistribution, named_parameters
from likelab._engine.model import Model
from likelab.arrays import Array
from likelab.display import Named
from likelab.families import Family

__all__ = ["Distribution"]


@dataclass(frozen=True, repr=False, init=False)
class Distribution(BaseDistribution):
    """A family with a value for every parameter, such as the truth in a simulation.

    Examples
    --------
    >>> import likelab as ll
    >>> truth = ll.Distribution("weibull", shape=2, scale=10)
    >>> truth.sf([5, 10]).round(4)
    array([0.7788, 0.3679])
    """

    family: Family
    params: Named

    def __init__(self, family: Any, /, **params: float) -> None:
        model = Model.of(family, params)
        names = model.family.parameters
        if set(model.fixed) != set(names):
            raise ValueError(f"Give every parameter of {model.family!r} by name. Got {params}.")
        ordered = named_parameters(model.family, (model.fixed[name] for name in names))
        vars(self).update(family=model.family, params=ordered)

    def random(self, rng: np.random.Generator, size: int | tuple[int, ...]) -> Array:
        """Independent draws."""
        return self.family.random(rng, size, *self.arguments)

    def __hash__(self) -> int:
        return hash((self.family, self.arguments))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.6g}" for name, value in self.params.items())
        return f"{self.family}({values})"


def as_distribution(model: Any) -> Distribution:
    """A Distribution from a Distribution, a Fit or a frozen continuous SciPy distribution."""
    if isinstance(model, Distribution):
        return model
    if isinstance(model, BaseDistribution):
        return Distribution(model.family, **model.params)
    if all(hasattr(model, part) for part in ("dist", "args", "kwds")):
        names = Model.of(model.dist, None).family.parameters
        given = dict(zip(names, model.args, strict=False)) | model.kwds
        return Distribution(model.dist, **({"loc": 0.0, "scale": 1.0} | given))
    raise ValueError(
        "Expected a fit, a distribution such as likelab.Distribution('gamma', shape=2, scale=1), "
        f"or a frozen SciPy distribution such as scipy.stats.gamma(2). Got {model!r}."
    )

"""Families for maxima and weakest links: Gumbel, GEV, and the Weibull with a threshold."""

from collections.abc import Mapping
from typing import ClassVar

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families.base import Points
from likelab.families.location_scale import Normal, Transformed, Weibull
from likelab.families.standard import LargestExtreme, SmallestExtreme

_IRREGULAR = "so standard errors and intervals are only a rough guide (Smith, 1985)."


class Gumbel(Normal):
    """F(x) = exp(-exp(-z)), with z = (x - location) / scale."""

    name = "gumbel"
    parameters = ("location", "scale")
    real = ("location",)
    size_parameter = "location"
    mean_parameter = None
    law = LargestExtreme()


class _MovingSupport(Transformed):
    """A family that ``location`` shifts, and whose support has an end that moves with it."""

    lower_limit = -np.inf
    regular = False
    size_parameter = "location"


class GEV(_MovingSupport):
    """F(x) = exp(-(1 + shape z)^(-1 / shape)). A positive shape is the heavy tail."""

    name = "gev"
    parameters = ("location", "scale", "shape")
    real = ("location", "shape")
    law = LargestExtreme()

    def standardise(self, x: Array, location: Numbers, scale: Numbers, shape: Numbers) -> Array:
        shape = np.where(shape == 0, 1e-100, shape)  # which gives the limit to the last digit
        return np.log1p(np.maximum(shape / scale * (x - location), -1)) / shape

    def restore(self, z: Array, location: Numbers, scale: Numbers, shape: Numbers) -> Array:
        return location + scale * np.where(shape == 0, z, np.expm1(shape * z) / shape)

    def log_density(self, x: Array, location: Numbers, scale: Numbers, shape: Numbers) -> Array:
        z = self.standardise(x, location, scale, shape)
        return np.where(np.isinf(z), -np.inf, -(1 + shape) * z - np.exp(-z) - np.log(scale))

    def mean(self, location: Numbers, scale: Numbers, shape: Numbers) -> Numbers:
        with np.errstate(all="ignore"):
            z = np.expm1(special.gammaln(1 - shape)) / shape
        z = np.where(np.abs(shape) < 1e-8, np.euler_gamma, z)
        return location + scale * np.where(np.less(shape, 1), z, np.inf)

    def unit(self, name: str, *params: Numbers) -> Numbers:
        return params[1] if name == "location" else 0.25

    def start(self, points: Points) -> tuple[Array, ...]:
        location, scale = Gumbel().start(points)
        shape = points.fixed.get("shape", 0.0)
        # A shape other than 0 bounds the support, which must hold every value.
        reach = shape * (points.fixed.get("location", location) - points.values)
        scale = np.maximum(scale, 2 * reach.max(axis=1, keepdims=True))
        return location, scale, np.full(location.shape, shape)

    def has_unbounded_density(self, *params: Numbers) -> Numbers:
        # A very heavy tail puts an ever narrower peak at the lower end.
        return (params[2] < -1) | (params[2] > 3)

    def cautions(self, free: Mapping[str, float]) -> tuple[str, ...]:
        return (f"The shape is below -0.5, {_IRREGULAR}",) if free.get("shape", 0) < -0.5 else ()


class Weibull3(_MovingSupport):
    """X - location is Weibull: nothing fails before the location."""

    name = "weibull3"
    parameters = ("shape", "scale", "location")
    real = ("location",)
    limits: ClassVar = {("shape", True): "The data are too skewed to the left: try 'gumbel_l'."}
    law = SmallestExtreme()

    def standardise(self, x: Array, shape: Numbers, scale: Numbers, location: Numbers) -> Array:
        return shape * np.log(np.maximum(x - location, 0) / scale)

    def restore(self, z: Array, shape: Numbers, scale: Numbers, location: Numbers) -> Array:
        return location + scale * np.exp(z / shape)

    def log_density(self, x: Array, shape: Numbers, scale: Numbers, location: Numbers) -> Array:
        z = self.standardise(x, shape, scale, location)
        return np.where(
            x > location, np.log(shape / scale) + (1 - 1 / shape) * z - np.exp(z), -np.inf
        )

    def mean(self, shape: Numbers, scale: Numbers, location: Numbers) -> Numbers:
        return location + scale * special.gamma(1 + 1 / shape)

    def unit(self, name: str, *params: Numbers) -> Numbers:
        return params[1] / (1 + params[0])

    def centre(self, name: str, *params: Numbers) -> Numbers:
        # The data fix location + scale. Measured from there, the ridge of large shapes is straight.
        return params[1] + params[2]

    def start(self, points: Points) -> tuple[Array, ...]:
        _, spread = points.moments(points.values)
        location = points.values.min(axis=1, keepdims=True) - 0.3 * spread
        location = np.full(spread.shape, points.fixed.get("location", location))
        excess = np.where(points.values > location, points.values - location, spread)
        return *Weibull().start(points._replace(values=excess)), location

    def fixed_support(self, fixed: Mapping[str, float]) -> tuple[float, float, bool]:
        return fixed.get("location", -np.inf), np.inf, False

    def has_unbounded_density(self, *params: Numbers) -> Numbers:
        return params[0] < 1

    def cautions(self, free: Mapping[str, float]) -> tuple[str, ...]:
        if not free.keys() >= {"shape", "location"}:
            return ()
        local = (
            "This is the interior peak. With exact values the likelihood also grows without limit "
            "as the location nears the smallest of them, with a shape below 1: that is no estimate."
        )
        return (local, f"The shape is 2 or less, {_IRREGULAR}") if free["shape"] <= 2 else (local,)

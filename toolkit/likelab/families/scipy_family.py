"""Any continuous SciPy distribution as a family, under SciPy's own parameter names."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.families.base import Family, Points

_MOST_POINTS_FOR_A_START = 400


class SciPyFamily(Family):
    """Wraps a ``scipy.stats.rv_continuous``: its shapes, then ``loc`` and ``scale``."""

    lower_limit = -np.inf
    regular = False
    size_parameter = "loc"

    def __init__(self, distribution: Any) -> None:
        self.distribution = distribution
        self.name = f"scipy.stats.{distribution.name}"
        shapes = (distribution.shapes or "").replace(",", " ").split()
        self.parameters = (*shapes, "loc", "scale")
        # SciPy has no public way to ask for a shape's range, and a user's subclass may not say.
        described: list[Any] = getattr(distribution, "_shape_info", list)()
        self.real = (*(shape.name for shape in described if shape.domain[0] < 0), "loc")

    def _call(self, method: str, *arguments: Numbers) -> Array:
        # The solver probes odd parameter values, and discards what is not finite.
        with warnings.catch_warnings(action="ignore"):
            try:
                return getattr(self.distribution, method)(*arguments)
            except OverflowError:
                return np.full(np.broadcast(*arguments).shape, np.nan)

    def log_density(self, x: Array, *params: Numbers) -> Array:
        return self._call("logpdf", x, *params)

    def log_survival(self, x: Array, *params: Numbers) -> Array:
        return self._call("logsf", x, *params)

    def log_distribution(self, x: Array, *params: Numbers) -> Array:
        return self._call("logcdf", x, *params)

    def inverse(self, below: Array, above: Array, *params: Numbers) -> Array:
        from_left = self._call("ppf", below, *params)
        far = above < 1e-6
        return (
            np.where(far, self._call("isf", above, *params), from_left) if far.any() else from_left
        )

    def mean(self, *params: Numbers) -> Numbers:
        return self._call("mean", *params)

    def support(self, *params: Numbers) -> tuple[Numbers, Numbers]:
        if self.distribution.name != "pearson3":
            return self.distribution.support(*params)
        skew, loc, scale = map(np.asarray, params)  # SciPy calls its support the whole line
        with np.errstate(divide="ignore"):
            end = loc - 2 * scale / skew
        return np.where(skew > 0, end, -np.inf), np.where(skew < 0, end, np.inf)

    def fixed_support(self, fixed: Mapping[str, float]) -> tuple[float, float, bool]:
        shapes = [fixed.get(name, 0.5) for name in self.parameters[:-2]]
        lowest = self.distribution.support(*[0.5] * len(shapes))[0]
        if "loc" not in fixed or self.distribution.a != 0 or lowest != 0:
            return super().fixed_support(fixed)
        return fixed["loc"], np.inf, bool(np.isfinite(self.logpdf(0.0, *shapes, 0.0, 1.0)))

    def unit(self, name: str, *params: Numbers) -> Numbers:
        return params[-1] if name == "loc" else 1.0

    def start(self, points: Points) -> tuple[Array, ...]:
        values, weights = np.broadcast_arrays(points.values, points.weights)
        guesses = [
            self._guess(x, w, dict(points.fixed)) for x, w in zip(values, weights, strict=True)
        ]
        return tuple(np.array(guesses).T[:, :, np.newaxis])

    def _guess(self, x: Array, weights: Array, fixed: dict[str, float]) -> list[float]:
        """SciPy's own fit to a thinned and standardised copy of the data."""
        size = min(_MOST_POINTS_FOR_A_START, round(1 / weights[weights > 0].min()))
        levels = np.r_[0, (np.arange(1, size - 1) + 0.5) / size, 1]
        x = np.quantile(x, levels, weights=weights, method="inverted_cdf")
        centre = fixed.get("loc", np.median(x))
        unit = np.median(np.abs(x - centre)) or np.abs(x - centre).max() or 1.0
        held = {f"f{name}": value for name, value in fixed.items() if name in self.parameters[:-2]}
        if "loc" in fixed:
            held["floc"] = 0.0
        if "scale" in fixed:
            held["fscale"] = fixed["scale"] / unit
        try:
            with warnings.catch_warnings(action="ignore"):
                *shapes, loc, scale = self.distribution.fit((x - centre) / unit, **held)
        except (ValueError, RuntimeError, OverflowError):
            shapes, loc, scale = [1.0] * self.distribution.numargs, 0.0, 1.0
        for name, shape in zip(self.parameters, shapes, strict=False):
            if abs(shape) > 1e4 and name not in fixed:
                # SciPy followed a ridge a long way. Start where the slope can still be measured.
                even = np.full(len(x), 1 / len(x))
                return self._guess(x, even, fixed | {name: np.copysign(100, shape)})
        return [*shapes, centre + unit * loc, unit * scale]

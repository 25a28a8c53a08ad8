"""Any continuous SciPy distribution as a family, under SciPy's own parameter names."""

import warnings
from collections.abc import Mapping
from itertools import islice, product
from typing import Any

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.families.base import Family, Points
from likelab.roots import find_root

_MOST_POINTS_FOR_A_START = 400


class SciPyFamily(Family):
    """Wraps a ``scipy.stats.rv_continuous``: its shapes, then ``loc`` and ``scale``."""

    lower_limit = -np.inf
    regular = False
    size_parameter = "loc"

    def __init__(self, distribution: Any) -> None:
        self.distribution = distribution
        self.name = _name(distribution)
        shapes = (distribution.shapes or "").replace(",", " ").split()
        self.parameters = (*shapes, "loc", "scale")
        # SciPy has no public way to ask for a shape's range, and a user's subclass does not say.
        described: list[Any] = getattr(distribution, "_shape_info", list)()
        signed = [shape.name for shape in described if shape.domain[0] < 0]
        if not described:
            lowest = self._possible_shapes().min(axis=0)
            signed = [name for name, low in zip(shapes, lowest, strict=True) if low < 0]
        self.real = (*signed, "loc")

    def _possible_shapes(self) -> Array:
        """Those among a few trial values that the distribution accepts, one set to a line."""
        values = [1.0, 0.5, 2.0, -0.5, -1e-3, -2.0, 10.0]
        tried = np.array([*islice(product(values, repeat=self.distribution.numargs), 20_000)])
        with warnings.catch_warnings(action="ignore"):
            try:
                is_possible = np.broadcast_to(self.distribution._argcheck(*tried.T), len(tried))
            except ValueError:  # it was written for single numbers
                is_possible = np.array([bool(self.distribution._argcheck(*row)) for row in tried])
        return tried[is_possible.astype(bool)] if is_possible.any() else tried[:1]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SciPyFamily) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self.name)

    @property
    def _identity(self) -> tuple[Any, ...]:
        return type(self.distribution), self.name, self.distribution.a, self.distribution.b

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
        if type(self.distribution)._ppf.__qualname__ == "rv_continuous._ppf":
            return self._solved_inverse(below, above, params)
        from_left = self._call("ppf", below, *params)
        far = above < 1e-6
        return (
            np.where(far, self._call("isf", above, *params), from_left) if far.any() else from_left
        )

    def _solved_inverse(self, below: Array, above: Array, params: tuple[Numbers, ...]) -> Array:
        """Without a formula, SciPy would solve for one value at a time."""
        (loc, scale), (low, high) = params[-2:], self.support(*params)
        below, above, *_ = np.broadcast_arrays(below, above, *params)

        def excess(t: Array) -> Array:
            x = loc + scale * np.sinh(t)
            from_left, from_right = self._call("cdf", x, *params), self._call("sf", x, *params)
            return np.where(below < 0.5, from_left - below, above - from_right)

        a, b = (np.arcsinh((end - loc) / scale).clip(-300, 300) + 0 * below for end in (low, high))
        t = find_root(excess, a, np.minimum(np.maximum(a, 0) + 1, b), limit=b)
        x = np.clip(loc + scale * np.sinh(t), low, high)
        return np.where(below == 0, low, np.where(above == 0, high, x))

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
            shapes, loc, scale = self._possible_shapes()[0].tolist(), 0.0, 1.0
        for name, shape in zip(self.parameters, shapes, strict=False):
            if abs(shape) > 1e4 and name not in fixed:
                # SciPy followed a ridge a long way. Start where the slope can still be measured.
                even = np.full(len(x), 1 / len(x))
                return self._guess(x, even, fixed | {name: np.copysign(100, shape)})
        loc, scale = centre + unit * loc, unit * scale
        low, high = self.support(*shapes, loc, scale)
        if (low >= x[0] or high <= x[-1]) and not np.isfinite(
            self.logpdf(x, *shapes, loc, scale)
        ).all():
            # SciPy put an end of the support on a value or past it. Start with room to spare.
            room = np.ptp(x) / 20
            if np.isfinite(high - low):
                stretch = (max(high, x[-1] + room) - min(low, x[0] - room)) / (high - low)
                low, scale = loc + (low - loc) * stretch, scale * stretch
            loc += min(x[0] - room - low, 0) if low > -np.inf else max(x[-1] + room - high, 0)
        return [*shapes, loc, scale]


def _name(distribution: Any) -> str:
    """SciPy's families have its prefix. A user's is known by its class, as name= is optional."""
    given, kind = distribution.name, type(distribution)
    if kind.__module__.startswith("scipy.") and given != "Distribution":
        return f"scipy.stats.{given}"
    if given.lower() in ("distribution", kind.__name__.lower()) and not kind.__name__.islower():
        return kind.__name__
    return f"{kind.__name__} ({'own' if given == 'Distribution' else given})"

"""A log-likelihood that the user wrote, and functions of the parameters: their checks and calls."""

from __future__ import annotations

import inspect
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from likelab._engine.coordinates import Box, Coordinates, side_by_side
from likelab._engine.likelihood import Likelihood
from likelab._engine.surface import is_out_of_domain
from likelab.arrays import Array, Numbers
from likelab.data.columns import by_label, count_column, labels_of
from likelab.display import Named
from likelab.errors import DataError, FitError
from likelab.families.base import REAL, Bounds
from likelab.progress_bar import with_progress

#: The information takes about p^2 calls for p parameters, at every step.
MOST_PARAMETERS = 200


class Keywords:
    """How one list of numbers stands for keyword arguments, some of which are arrays."""

    def __init__(
        self, shapes: Mapping[str, tuple[int, ...]], reciprocals: Mapping[str, str] | None = None
    ) -> None:
        self.shapes, self.reciprocals = shapes, reciprocals or {}
        self.places, names = {}, list[str]()
        for name, shape in shapes.items():
            parts = [f"{name}{list(index)}" for index in np.ndindex(shape)] if shape else [name]
            self.places[name] = np.arange(len(names), len(names) + len(parts)).reshape(shape)
            names += parts
        self.names = tuple(names)
        self._indices = [(name, at if at.ndim else int(at)) for name, at in self.places.items()]

    def at(self, point: Array) -> dict[str, Any]:
        """The arguments. Arrays are copies, so that a function may change them."""
        return {name: point[index] for name, index in self._indices}

    def named(self, values: Iterable[float]) -> Named:
        """The numbers by name. An array can be read whole too."""
        point = np.array(list(values))
        arrays = {name: array for name, array in self.at(point).items() if array.ndim}
        return Named(zip(self.names, point, strict=True), **arrays)

    def apart(self, name: str, value: Numbers) -> dict[str, Numbers]:
        """The values of single parameters that this value of ``name`` stands for."""
        if name in self.reciprocals:
            return {self.reciprocals[name]: 1 / np.asarray(value, dtype=float)}
        if self.parts(name, "this model") == [name]:
            return {name: value}
        return dict(self.spread({name: value}, "this model"))

    def parts(self, name: Any, what: str) -> list[str]:
        """The names of the numbers that ``name`` covers."""
        if name in self.places:
            return [self.names[index] for index in self.places[name].ravel()]
        if name not in self.names:
            raise ValueError(
                f"In {what}, there is no parameter {name}. They are {', '.join(self.names)}."
            )
        return [name]

    def spread(self, values: Any, what: str) -> dict[str, float]:
        """Values by name, with each array taken apart. One number may stand for a whole array."""
        flat: dict[str, float] = {}
        for name, value in _mapping(values, what).items():
            parts, numbers = self.parts(name, what), _numbers(value, name, what).ravel()
            if len(numbers) not in (1, len(parts)):
                raise ValueError(f"{what} gives {name} {len(numbers)} values, not {len(parts)}.")
            flat.update(zip(parts, np.resize(numbers, len(parts)).tolist(), strict=True))
        return flat

    def describe(self, point: Sequence[float] | Array) -> str:
        return ", ".join(f"{name} = {x:.6g}" for name, x in zip(self.names, point, strict=True))

    def as_start(self, point: Sequence[float] | Array) -> dict[str, Any]:
        return {name: value.tolist() for name, value in self.at(np.asarray(point)).items()}


class OwnLikelihood(Likelihood):
    """``function(**params)`` gives a term for each row, or their sum."""

    def __init__(
        self, function: Callable[..., Any], keywords: Keywords, box: Box, counts: Any, start: Array
    ) -> None:
        self.function, self.keywords, self.space = function, keywords, box
        self.lows, self.highs = np.nan_to_num(box.bounds).T  # it is never asked about infinity
        try:
            terms = np.asarray(returned := function(**keywords.at(start)))
        except Exception as error:
            raise self._raised(error, start, "Check the names and the values in start.") from error
        place = f"at the start, {keywords.describe(start)}"
        if terms.dtype.kind not in "fiu":
            what = "None. Is a return missing?" if terms.dtype == object else "no real numbers."
            raise ValueError(f"loglik returned {what} That was {place}.")
        if terms.ndim > 1 or terms.size == 0:
            raise ValueError(
                f"loglik returned an array of shape {terms.shape} {place}. Return one term for "
                "each row, or their sum. Did a column broadcast against a row?"
            )
        self.shape, self.rows = terms.shape, terms.size
        counts = by_label(counts, labels_of(returned))
        if counts is not None and not self.shape:
            raise DataError("counts needs a term for each row, but loglik returned one sum.")
        if self.shape:
            self.counts = np.ones(self.rows) if counts is None else count_column(counts, self.rows)
        self._has_empty_rows = self.counts is not None and not self.counts.all()
        if not math.isfinite(total := self._total(terms)):
            bad = ~np.isfinite(terms) & (self.counts is None or self.counts > 0)
            row = int(bad.argmax())
            where = f" for row {row + 1} (index {row})" if self.shape else ""
            raise FitError(
                f"The log-likelihood is not finite {place}: loglik returned "
                f"{terms.ravel()[row]}{where}.",
                "Check the data, and choose a start at which every row is possible.",
                point=keywords.as_start(start),
            )
        if not math.isclose(total, self._total(self._terms(start)), rel_tol=1e-11):
            raise ValueError(
                f"loglik gave two different values {place}. Draw any random numbers once, outside "
                "it, and do not change the data inside it."
            )

    def _raised(self, error: Exception, point: Array, advice: str) -> FitError:
        return FitError(
            f"loglik raised {type(error).__name__} at {self.keywords.describe(point)}: "
            f"{str(error).rstrip('.')}.",
            advice,
            point=self.keywords.as_start(point),
        )

    def _terms(self, point: Array) -> Array:
        try:
            terms = np.asarray(self.function(**self.keywords.at(point)))
        except Exception as error:
            on_a_bound = ((point == self.lows) | (point == self.highs)).any()
            if on_a_bound or is_out_of_domain(error):
                return np.full(self.shape, np.nan)
            advice = "If such values are impossible, give bounds, or return -inf there."
            raise self._raised(error, point, advice) from error
        if terms.shape == self.shape and terms.dtype.kind in "fiu":
            return terms
        if terms.dtype.kind == "c" or (terms.dtype.kind == "f" and not np.isfinite(terms).any()):
            return np.full(self.shape, np.nan)  # one -inf may stand for all the terms
        raise ValueError(
            f"loglik returned {terms.dtype} of shape {terms.shape} at "
            f"{self.keywords.describe(point)}, but numbers of shape {self.shape} at the start."
        )

    def _total(self, terms: Array) -> float:
        if self.counts is None:
            return float(terms)
        if self._has_empty_rows:  # they may be impossible
            terms = np.where(self.counts > 0, terms, 0)
        return float(terms.dot(self.counts))

    def __call__(self, *params: Numbers) -> Array:
        with np.errstate(all="ignore"):
            return self._heights(side_by_side(params))

    def over(self, coordinates: Coordinates, thetas: Array) -> Array:
        return self._heights(coordinates.points(thetas))

    def _heights(self, points: Array) -> Array:
        flat = points.reshape(-1, points.shape[-1])
        is_allowed = ((flat >= self.lows) & (flat <= self.highs)).all(axis=1).tolist()
        rows: Iterable[tuple[Array, bool]] = zip(flat, is_allowed, strict=True)
        if len(flat) > 30:  # a small model would be slowed by watching the clock
            rows = with_progress(rows, "Calling loglik", len(flat))
        totals = [self._total(self._terms(x)) if allowed else math.nan for x, allowed in rows]
        finite = [total if math.isfinite(total) else -math.inf for total in totals]
        return np.array(finite).reshape(points.shape[:-1])

    def contributions(self, *params: Numbers) -> Array:
        points = side_by_side(params)
        with np.errstate(all="ignore"):
            terms = [self._terms(point) for point in points.reshape(-1, len(params))]
        return np.reshape(terms, (*points.shape[:-1], self.rows))


def own_likelihood(
    loglik: Any, start: Any, bounds: Any, fixed: Any, counts: Any
) -> tuple[OwnLikelihood, Coordinates]:
    """Check the arguments of `fit_likelihood`."""
    if not callable(loglik):
        raise ValueError(f"loglik is a function of the parameters. Got {loglik!r}.")
    values = _regrouped(_mapping(start, "start"))
    # A fixed parameter needs no start, and the function's own order is the one that users expect.
    named = _signature(loglik)
    for name, value in _mapping(fixed, "fixed").items():
        if name in named or (name.isidentifier() and _takes_any(named)):
            values.setdefault(name, value)
    order = [*named, *values]
    values = dict(sorted(values.items(), key=lambda item: order.index(item[0])))
    keywords = Keywords({name: _numbers(x, name, "start").shape for name, x in values.items()})
    if not 0 < len(keywords.names) <= MOST_PARAMETERS:
        raise ValueError(
            f"start must give from 1 to {MOST_PARAMETERS} numbers. Got {len(keywords.names)}."
        )
    limits = dict.fromkeys(keywords.names, REAL)
    # The bounds of one part of an array overrule those of the whole.
    for name, pair in sorted(_mapping(bounds, "bounds").items(), key=lambda item: "[" in item[0]):
        limits.update(dict.fromkeys(keywords.parts(name, "bounds"), _bounds(pair, name)))
    box = Box(keywords.names, tuple(limits.values()), (1.0,) * len(limits))
    origin = np.array([list(keywords.spread(values, "start").values())])
    everything = Coordinates(box, origin, tuple(range(len(limits))))
    coordinates = with_held(everything, keywords.spread(fixed, "fixed"))
    return OwnLikelihood(loglik, keywords, box, counts, coordinates.origin[0]), coordinates


def with_held(start: Coordinates, held: Mapping[str, float]) -> Coordinates:
    """With these values held, and the free parameters moved off their bounds."""
    names, origin = start.space.parameters, start.origin.copy()
    for index, (name, (low, high)) in enumerate(zip(names, start.space.bounds, strict=True)):
        value = origin[0, index] = held.get(name, origin[0, index])
        if not low <= value <= high:
            raise ValueError(
                f"The {'fixed value' if name in held else 'start'} {name} = {value:g} lies outside "
                f"its bounds, {low:g} to {high:g}."
            )
        if value in (low, high) and index in start.free and name not in held:
            step = min(high - low, abs(value) or 1.0) / 100
            origin[0, index] += step if value == low else -step
    return start.about(origin).without(*map(names.index, held))


def by_keyword(function: Callable[..., Any], keywords: Keywords) -> Callable[..., Array]:
    """A user's function of named parameters, as one that takes them all in order and broadcasts."""
    named, known = _signature(function), [*keywords.shapes, *keywords.reciprocals]
    wanted = [name for name in known if name in named]
    if _takes_any(named):
        wanted = list(dict.fromkeys([*keywords.shapes, *wanted]))
    needed = [p.name for p in named.values() if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    if not wanted or set(needed) - set(wanted):
        raise ValueError(
            f"The function takes ({', '.join(named)}), but it is called by keyword with "
            f"parameters of the fit, which are {', '.join(known)}."
        )

    def at(point: Array) -> float:
        if not np.isfinite(point).all():
            return math.nan
        given = keywords.at(point)
        given.update({name: 1 / given[other] for name, other in keywords.reciprocals.items()})
        try:
            value = np.asarray(function(**{name: given[name] for name in wanted}))
        except Exception as error:
            if is_out_of_domain(error):
                return math.nan
            error.add_note(f"The function was called at {keywords.describe(point)}.")
            raise
        if value.size != 1 or value.dtype.kind not in "fiu":
            raise ValueError(f"The function must return one number, but returned {value!r}.")
        return value.item()

    def broadcast(*params: Numbers) -> Array:
        points = side_by_side([np.atleast_1d(column) for column in params])
        with np.errstate(all="ignore"):
            values = [at(point) for point in points.reshape(-1, len(params))]
        return np.reshape(values, (*points.shape[:-1], 1)).astype(float)

    return broadcast


def _signature(function: Callable[..., Any]) -> Mapping[str, inspect.Parameter]:
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):  # compiled functions may have none
        return {}


def _takes_any(named: Mapping[str, inspect.Parameter]) -> bool:
    return any(parameter.kind == parameter.VAR_KEYWORD for parameter in named.values())


def _mapping(given: Any, what: str) -> Mapping[str, Any]:
    if given is None:
        return {}
    if not (isinstance(given, Mapping) and all(isinstance(name, str) for name in given)):
        example = "(0, None)" if what == "bounds" else "1"
        raise ValueError(f'{what} maps names to values, as in {{"b": {example}}}. Got {given!r}.')
    return given


def _regrouped(start: Mapping[str, Any]) -> dict[str, Any]:
    """Put "beta[0]" and "beta[1]" together again, so that ``fit.params`` can be a start."""
    values: dict[str, Any] = {}
    for name, value in start.items():
        if part := re.fullmatch(r"(\w+)\[([\d, ]+)\]", name):
            values.setdefault(part[1], {})[tuple(map(int, part[2].split(",")))] = value
        else:
            values[name] = value
    for name, parts in values.items():
        if name not in start:
            shape = tuple(index + 1 for index in max(parts))
            values[name] = np.reshape([parts.get(at, np.nan) for at in np.ndindex(shape)], shape)
    return values


def _numbers(value: Any, name: str, what: str) -> Array:
    numbers = np.asarray(value)
    if numbers.dtype.kind not in "fiu" or numbers.size == 0 or not np.isfinite(numbers).all():
        raise ValueError(f"In {what}, {name} must be finite numbers, not {value!r}.")
    return numbers.astype(float)


def _bounds(pair: Any, name: str) -> Bounds:
    try:
        low, high = pair
        low = -math.inf if low is None else float(low)
        high = math.inf if high is None else float(high)
    except (TypeError, ValueError):
        low = high = math.nan
    if not low < high:
        raise ValueError(
            f"The bounds of {name} are (low, high), with low < high and None for an open end. "
            f"Got {pair!r}. To hold a parameter, use fixed=."
        )
    return low, high

"""Answers as plain JSON data, so that they can leave the student's process and be compared."""

from __future__ import annotations

import itertools
import math
import numbers
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

Spec = dict[str, Any]
"""An exercise's specification: its names, inputs, tolerances, expected results and mistakes."""

MOST_NUMBERS = 20_000
OTHER = "<type>"
"""The only key of a dict that stands for an object with no plain form."""


class Tolerance(NamedTuple):
    """A number is right if it is within either tolerance of the reference."""

    rtol: float
    atol: float

    def accepts(self, given: float, expected: float) -> bool:
        if not (math.isfinite(given) and math.isfinite(expected)):
            return given == expected or (math.isnan(given) and math.isnan(expected))
        # The slack covers the rounding of published practice values.
        return abs(given - expected) <= 1.02 * self.around(expected)

    def around(self, number: float) -> float:
        """The largest error that is allowed in this number."""
        return max(self.atol, self.rtol * abs(number))

    def rounded(self, number: float) -> float:
        """Drop the digits that do not matter, which are the ones that differ between machines."""
        if not math.isfinite(number) or number == 0:
            return number + 0.0
        places = 2 - math.floor(math.log10(self.around(number)) + 1e-6)
        # Rounding twice sends a tie such as 0.125 the same way whatever its last bit.
        return round(round(number, places + 3), places) + 0.0

    def __str__(self) -> str:
        percent, absolute = (
            np.format_float_positional(size, 6, fractional=False, trim="-")
            for size in (100 * self.rtol, self.atol)
        )
        if not self.rtol:
            return absolute
        larger = f" or {absolute}, whichever is larger" if self.atol > 1e-8 else ""
        return f"{percent}%{larger}"


def to_plain(value: Any) -> Any:
    """Floats, text, None, lists and dicts. Tuples, arrays and Series all become lists."""
    budget = [MOST_NUMBERS]
    try:
        return _convert(value, budget, depth=0)
    except Exception:  # a student's object may fail in any way, or be too large
        return {OTHER: type(value).__name__}


def _convert(value: Any, budget: list[int], depth: int) -> Any:
    budget[0] -= 1
    if budget[0] < 0 or depth > 8:
        raise OverflowError
    if type(value) is float:  # the commonest, and the test for other numbers is slow
        return value
    if value is None or value is ...:
        return None
    if isinstance(value, str):
        return str(value)[:500]
    if isinstance(value, numbers.Real | np.bool_):
        return float(value)
    if isinstance(value, Mapping):
        return {str(key): _convert(item, budget, depth + 1) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        value = sorted(value)
    elif hasattr(value, "__array__"):
        array = np.asarray(value)
        if array.size > budget[0]:
            raise OverflowError
        if array.dtype == float and array.ndim == 1 and depth < 8:
            budget[0] -= array.size
            return array.tolist()
        value = array.tolist()
        if array.ndim == 0:
            return _convert(value, budget, depth + 1)
    if isinstance(value, list | tuple | range):
        return [_convert(item, budget, depth + 1) for item in value]
    return float(value) if hasattr(value, "__float__") else {OTHER: type(value).__name__}


def unwrapped(value: Any) -> Any:
    """An array of one number counts as that number."""
    while isinstance(value, list) and len(value) == 1:
        value = value[0]
    return value


def normal_text(text: str) -> str:
    """Text without regard to case, spacing, or brackets and full stops around it."""
    return " ".join(text.casefold().replace("_", " ").split()).strip("(). ")


def shape_of(value: Any) -> Any:
    """The structure of a value, with its numbers and text left out."""
    value = unwrapped(value)
    if isinstance(value, list):
        return [shape_of(item) for item in value]
    if isinstance(value, dict):
        return {key: shape_of(value[key]) for key in sorted(value)}
    return "number" if isinstance(value, float) else "text" if isinstance(value, str) else None


def leaves(value: Any) -> Iterator[Any]:
    """The numbers and texts in a value, in a fixed order."""
    if isinstance(value, dict):
        value = [value[key] for key in sorted(value)]
    if isinstance(value, list):
        for item in value:
            yield from leaves(item)
    else:
        yield value


def map_numbers(change: Callable[[float], float], value: Any) -> Any:
    """The same value with ``change`` applied to each number."""
    if isinstance(value, dict):
        return {key: map_numbers(change, item) for key, item in value.items()}
    if isinstance(value, list):
        return [map_numbers(change, item) for item in value]
    return change(value) if isinstance(value, float) else value


def agree(given: Any, expected: Any, tolerance: Tolerance) -> bool:
    """Whether two plain values have one shape and equal contents."""
    if type(given) is type(expected) is float:
        return tolerance.accepts(given, expected)
    match unwrapped(given), unwrapped(expected):
        case float(a), float(b):
            return tolerance.accepts(a, b)
        case list(a), list(b):
            return len(a) == len(b) and all(map(agree, a, b, itertools.repeat(tolerance)))
        case dict(a), dict(b):
            return a.keys() == b.keys() and all(agree(a[key], b[key], tolerance) for key in a)
        case str(a), str(b):
            return normal_text(a) == normal_text(b)
        case a, b:
            return a is None and b is None


def describe_shape(shape: Any) -> str:
    """A result of `shape_of` in words."""
    if isinstance(shape, dict):
        return "an object of another type" if OTHER in shape else "a dict"
    if not isinstance(shape, list):
        return {"number": "a single number", "text": "text", None: "None"}[shape]
    if shape and isinstance(shape[0], list) and all(row == shape[0] for row in shape):
        return f"a {len(shape)} by {len(shape[0])} array"
    return f"a sequence of {len(shape)} values"

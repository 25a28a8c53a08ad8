"""The numbers written into a function, which give away a table of answers."""

from collections.abc import Iterator
from types import CodeType
from typing import Any

import numpy as np

from likelab.checks.plain import Tolerance, leaves, to_plain

MOST_LITERALS = 2000
_ORDINARY = {0.0, 0.5, 1.0, 2.0}
_DATA = (int, float, tuple, list, dict, np.ndarray)


def literals_of(function: Any) -> list[float]:
    """Numbers in its code, its default arguments and the global data that it names."""
    code = getattr(function, "__code__", None)
    if not isinstance(code, CodeType):
        return []
    held = [*_held(code, function.__globals__), *(function.__defaults__ or ())]
    plain = [to_plain(item) for item in held if isinstance(item, _DATA)]
    return [leaf for leaf in leaves(plain) if isinstance(leaf, float)][:MOST_LITERALS]


def spells_out(literals: list[float], results: Any, tolerance: Tolerance) -> bool:
    """Whether all the telling numbers in these results, and at least two, are written out."""
    telling = {abs(leaf) for leaf in leaves(results) if isinstance(leaf, float)} - _ORDINARY
    # A formula may well hold a few small whole numbers.
    return sum(number % 1 > 0 or number > 12 for number in telling) >= 2 and all(
        any(tolerance.accepts(abs(literal), number) for literal in literals) for number in telling
    )


def _held(code: CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
    yield from (namespace.get(name) for name in code.co_names)
    for constant in code.co_consts:
        yield from _held(constant, namespace) if isinstance(constant, CodeType) else [constant]

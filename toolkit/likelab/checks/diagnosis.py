"""Name the mistake behind a wrong result, but only when the evidence singles one out."""

import math
from collections.abc import Callable, Hashable, Iterable
from typing import Any, NamedTuple

from likelab.checks.plain import Tolerance, leaves, map_numbers
from likelab.checks.sealing import fits

Pairs = list[tuple[float, float]]
"""Numbers as given, each beside the right one."""


_SLIPS: list[tuple[Callable[[float], float], str]] = [
    (lambda x: -x, "has the wrong sign"),
    (lambda x: 1 / x if x else x, "is the reciprocal of the right value"),
    (lambda x: math.sqrt(x) if x > 0 else x, "is the square of the right value"),
    (lambda x: x * x if x > 0 else x, "is the square root of the right value"),
    (lambda x: 1 - x if 0 <= x <= 1 else x, "is 1 minus the right value"),
    (lambda x: x / 100, "is 100 times too large. Give a proportion, not a percentage"),
]
"""How to undo each common slip, and its description."""


class Mistake(NamedTuple):
    """A known mistake: the parts of a result that it alters, and those that the answer shares."""

    message: str
    alters: set[Any]
    matches: set[Any]


def known_mistakes(mistakes: Iterable[Mistake], wrong: list[Hashable]) -> dict[Hashable, str]:
    """For each wrong part, the message of the one mistake that explains it best."""
    whole = [each for each in mistakes if each.alters <= each.matches]
    found = {}
    for part in wrong:
        scores = {
            (len(each.matches & set(wrong)), len(each.matches), each.message)
            for each in whole
            if part in each.matches
        }
        best = [score[2] for score in scores if score[:2] == max(scores)[:2]]
        if len(best) == 1:
            found[part] = best[0]
    return found


def pattern(rows: list[Pairs], tolerance: Tolerance) -> str:
    """How a function's results are related to the right ones, if that holds on every input."""
    pairs = [pair for row in rows for pair in row]
    missed = {tuple(row) for row in rows if not all(tolerance.accepts(*pair) for pair in row)}
    if not missed:
        return ""
    if all(tolerance.accepts(a, b) or math.isclose(a, b, rel_tol=2e-3) for a, b in pairs):
        return f"is close, but not within {tolerance}. Did you round, or stop early?"
    if len(missed) < 2:  # any one result is some multiple of the right one
        return ""
    largest, right = max(pairs, key=lambda pair: abs(pair[1]))
    factor, offset = largest / right if right else 0, largest - right
    loose = Tolerance(2 * tolerance.rtol, 2 * tolerance.atol)
    for undo, words in _SLIPS:
        if all(tolerance.accepts(undo(a), b) for a, b in pairs):
            return f"{words}."
    if all(
        tolerance.accepts(*pair)
        for row in rows
        for pair in zip(*map(sorted, zip(*row, strict=True)), strict=True)
    ):
        return "holds the right numbers in the wrong order."
    if abs(offset) == 1 and all(a - b == offset for a, b in pairs):
        return f"is too {'large' if offset > 0 else 'small'} by 1."
    # The constant must stand clear of the tolerance, and so must the spread of the right values.
    if min(abs(offset), max(abs(b - right) for _, b in pairs)) < 20 * tolerance.around(right):
        return ""
    if factor and all(loose.accepts(a / factor, b) for a, b in pairs):
        return "is out by a constant factor."
    if all(abs(a - offset - b) <= loose.around(right) for a, b in pairs):
        return "is out by an added constant."
    return ""


def slip(value: Any, sealed: dict[str, Any], tolerance: Tolerance) -> str:
    """How a value is related to a sealed one, unless that could well be chance."""
    numbers = [leaf for leaf in leaves(value) if isinstance(leaf, float) and math.isfinite(leaf)]
    if not numbers:
        return ""
    size = max(numbers, key=abs)
    if tolerance.around(size) <= 0.01 * abs(size) and fits(value, sealed, tolerance, within=5):
        return f"is close, but not within {tolerance}. Did you round along the way?"
    found = [
        words
        for undo, words in _SLIPS
        if _is_no_coincidence(size, undo(size), tolerance)
        and fits(map_numbers(undo, value), sealed, tolerance)
    ]
    if isinstance(value, list) and fits(value[::-1], sealed, tolerance):
        return "holds the right numbers in the wrong order."
    return f"{found[0]}." if len(found) == 1 else ""


def _is_no_coincidence(given: float, right: float, tolerance: Tolerance) -> bool:
    """Other mistakes land near the right value, within a wide tolerance, or on small integers."""
    if not right or not math.isfinite(right):
        return False
    window, ratio = tolerance.around(right) / abs(right), given / right
    if ratio < 0:
        return window <= 0.1
    are_counts = given % 1 == right % 1 == 0 and max(abs(given), abs(right)) < 100
    return window <= 0.02 and not 0.4 < ratio < 2.5 and not are_counts

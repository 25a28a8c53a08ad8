"""Judge computed values and chosen conclusions against a sheet of sealed answers."""

import math
from collections.abc import Callable
from typing import Any

from likelab.checks.plain import (
    Tolerance,
    describe_shape,
    leaves,
    map_numbers,
    normal_text,
    shape_of,
)
from likelab.checks.sealing import fits
from likelab.checks.verdict import RIGHT, Verdict, listed

Sheet = dict[str, Any]

_SLIPS: list[tuple[Callable[[float], float], str]] = [
    (lambda x: -x, "has the wrong sign"),
    (lambda x: 1 / x if x else x, "is the reciprocal of the right value"),
    (lambda x: math.sqrt(abs(x)), "is the square of the right value"),
    (lambda x: x * x, "is the square root of the right value"),
    (lambda x: x / 100, "is 100 times too large. Give a proportion, not a percentage"),
]


def judge_values(sheet: Sheet, given: dict[str, Any]) -> Verdict:
    """Each name carries an equal share of the marks."""
    names = sheet["names"]
    given = {name: as_compared(given.get(name), sheet["options"].get(name)) for name in names}
    blank = [name for name in names if given[name] in (None, "")]
    if blank == names:
        return Verdict("not attempted", cause=f"Give {listed(names)} a value.")
    right = _matching(sheet, given, sheet["expected"])
    if right == names:
        return RIGHT
    wrong = [name for name in names if name not in right and name not in blank]
    cause = _known_mistake(sheet, given, wrong) or " ".join(
        _likely_cause(sheet, name, given[name]) for name in wrong
    )
    groups = [(right, "right"), (blank, "still to do")]
    detail = " ".join(
        f"{listed(group)} {'is' if len(group) == 1 else 'are'} {state}."
        for group, state in groups
        if group
    )
    return Verdict.earning(len(right) / len(names), cause or "The answer is incomplete.", detail)


def as_compared(value: Any, options: list[str] | None) -> Any:
    """Several chosen options count in any order."""
    if options and isinstance(value, list) and all(isinstance(item, str) for item in value):
        return sorted({normal_text(item) for item in value})
    return value


def _matching(sheet: Sheet, given: dict[str, Any], sealed: dict[str, Any]) -> list[str]:
    return [
        name
        for name in sheet["names"]
        if fits(given[name], sealed[name], Tolerance(*sheet["tolerances"][name]))
    ]


def _known_mistake(sheet: Sheet, given: dict[str, Any], wrong: list[str]) -> str | None:
    best, message = (0, 0), None
    for mistake in sheet["wrong"]:
        same = _matching(sheet, given, mistake["sealed"])
        explained = (len(set(same) & set(wrong)), len(same))
        if explained[0] and explained > best:
            best, message = explained, mistake["message"]
    return message


def _likely_cause(sheet: Sheet, name: str, value: Any) -> str:
    sealed, tolerance = sheet["expected"][name], Tolerance(*sheet["tolerances"][name])
    if options := sheet["options"].get(name):
        allowed = {normal_text(option) for option in options}
        if all(isinstance(item, str) and normal_text(item) in allowed for item in leaves(value)):
            return f"`{name}` is not the right choice."
        return f"Choose `{name}` from {listed([repr(option) for option in options])}."
    if shape_of(value) != sealed["shape"]:
        wanted, found = describe_shape(sealed["shape"]), describe_shape(shape_of(value))
        return f"`{name}` should be {wanted}" + (f", not {found}." if found != wanted else ".")
    if any(isinstance(leaf, float) and math.isnan(leaf) for leaf in leaves(value)):
        return f"`{name}` is NaN. Look for 0/0, or the logarithm of a negative number."
    if 0 < tolerance.rtol <= 2e-3 and fits(value, sealed, tolerance, within=5):
        return f"`{name}` is close, but not within {tolerance}. Did you round along the way?"
    # With a wide tolerance, these would match by coincidence.
    for undo, slip in _SLIPS if 0 < tolerance.rtol <= 0.01 else []:
        if fits(map_numbers(undo, value), sealed, tolerance):
            return f"`{name}` {slip}."
    return f"`{name}` is not right."

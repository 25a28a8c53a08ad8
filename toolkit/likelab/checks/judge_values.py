"""Judge computed values and chosen conclusions against a sheet of sealed answers."""

import math
from collections.abc import Collection
from typing import Any

from likelab.checks.diagnosis import Suspect, known_mistakes, slip
from likelab.checks.plain import Sheet, Tolerance, describe_shape, leaves, normal_text, shape_of
from likelab.checks.sealing import fits, unlock
from likelab.checks.verdict import RIGHT, Verdict, listed


def judge_values(sheet: Sheet, given: dict[str, Any], excused: Collection[str] = ()) -> Verdict:
    """Each name carries an equal share of the marks. Those ``excused`` count as right."""
    names, given = sheet["names"], as_compared(sheet, given)
    blank = [name for name in names if given[name] in (None, "")]
    if blank == names:
        return Verdict("not attempted", cause=f"Give {listed(names)} a value.")
    found = matching(sheet, given, sheet["expected"])
    right = [name for name in names if name in found or name in excused]
    if right == names:
        why = "why" in sheet and unlock(sheet["why"], choices(sheet, given))
        return Verdict("right", 1.0, example=why) if why else RIGHT
    wrong = [name for name in names if name not in right and name not in blank]
    suspects = [
        # A sheet of format 1 does not say what a mistake alters. It cannot be a name that is right.
        Suspect(
            mistake["message"],
            set(mistake.get("alters", found)) - set(blank),
            set(matching(sheet, given, mistake["sealed"])),
        )
        for mistake in sheet["wrong"]
    ]
    known = known_mistakes(suspects, wrong)
    causes = (known.get(name) or _likely_cause(sheet, name, given[name]) for name in wrong)
    groups = [(right, "right"), (blank, "still to do")]
    detail = " ".join(
        f"{listed(group)} {'is' if len(group) == 1 else 'are'} {state}."
        for group, state in groups
        if group
    )
    cause = " ".join(dict.fromkeys(causes)) or "The answer is incomplete."
    return Verdict.earning(len(right) / len(names), cause, detail)


def as_compared(sheet: Sheet, given: dict[str, Any]) -> dict[str, Any]:
    """The sheet's names with their values. Several chosen options count in any order."""
    values: dict[str, Any] = {name: given.get(name) for name in sheet["names"]}
    for name, value in values.items():
        is_words = isinstance(value, list) and all(isinstance(item, str) for item in value)
        if is_words and name in sheet["options"]:
            values[name] = sorted({normal_text(item) for item in value})
    return values


def choices(sheet: Sheet, compared: dict[str, Any]) -> list[Any]:
    """The options that were chosen in words, which are the key to an explanation."""
    chosen = leaves({name: compared[name] for name in sheet["options"]})
    return [leaf for leaf in chosen if isinstance(leaf, str)]


def matching(
    sheet: Sheet, given: dict[str, Any], sealed: dict[str, Any], within: int = 1
) -> list[str]:
    """The names whose values lie within so many tolerances of the sealed ones."""
    return [
        name
        for name, value in as_compared(sheet, given).items()
        if fits(value, sealed[name], Tolerance(*sheet["tolerances"][name]), within=within)
    ]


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
    return f"`{name}` {slip(value, sealed, tolerance) or 'is not right.'}"

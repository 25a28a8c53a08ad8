"""Judge computed values and chosen conclusions against a spec of sealed answers."""

import math
from collections.abc import Collection
from typing import Any

from likelab.checks.diagnosis import Mistake, known_mistakes, slip
from likelab.checks.pitfalls import pitfall
from likelab.checks.plain import Spec, Tolerance, describe_shape, leaves, normal_text, shape_of
from likelab.checks.sealing import fits, unlock
from likelab.checks.verdict import RIGHT, Verdict, listed


def judge_values(
    spec: Spec, given: dict[str, Any], excused: Collection[str] = (), source: str = ""
) -> Verdict:
    """Each name carries an equal share of the marks. Those ``excused`` count as right.

    ``source`` is the answer's code, in which to look for the cause of a wrong value.
    """
    names, given = spec["names"], as_compared(spec, given)
    blank = [name for name in names if given[name] in (None, "")]
    if blank == names:
        return Verdict("not attempted", cause=f"Give {listed(names)} a value.")
    found = matching(spec, given, spec["expected"])
    right = [name for name in names if name in found or name in excused]
    if right == names:
        why = "why" in spec and unlock(spec["why"], choices(spec, given))
        return Verdict("right", 1.0, example=why) if why else RIGHT
    wrong = [name for name in names if name not in right and name not in blank]
    mistakes = [
        # A spec of format 1 does not say what a mistake alters. It cannot be a name that is right.
        Mistake(
            mistake["message"],
            set(mistake.get("alters", found)) - set(blank),
            set(matching(spec, given, mistake["sealed"])),
        )
        for mistake in spec["wrong"]
    ]
    known = known_mistakes(mistakes, wrong)
    causes = [known.get(name) or _likely_cause(spec, name, given[name]) for name in wrong]
    if set(wrong) - set(known) and (trap := pitfall(source)):
        causes.append(trap)
    groups = [(right, "right"), (blank, "still to do")]
    detail = " ".join(
        f"{listed(group)} {'is' if len(group) == 1 else 'are'} {state}."
        for group, state in groups
        if group
    )
    cause = " ".join(dict.fromkeys(causes)) or "The answer is incomplete."
    return Verdict.earning(len(right) / len(names), cause, detail)


def as_compared(spec: Spec, given: dict[str, Any]) -> dict[str, Any]:
    """The spec's names with their values. Several chosen options count in any order."""
    values: dict[str, Any] = {name: given.get(name) for name in spec["names"]}
    for name, value in values.items():
        is_words = isinstance(value, list) and all(isinstance(item, str) for item in value)
        if is_words and name in spec["options"]:
            values[name] = sorted({normal_text(item) for item in value})
    return values


def choices(spec: Spec, compared: dict[str, Any]) -> list[Any]:
    """The options that were chosen in words, which are the key to an explanation."""
    chosen = leaves({name: compared[name] for name in spec["options"]})
    return [leaf for leaf in chosen if isinstance(leaf, str)]


def matching(
    spec: Spec, given: dict[str, Any], sealed: dict[str, Any], within: int = 1
) -> list[str]:
    """The names whose values lie within so many tolerances of the sealed ones."""
    return [
        name
        for name, value in as_compared(spec, given).items()
        if fits(value, sealed[name], Tolerance(*spec["tolerances"][name]), within=within)
    ]


def _likely_cause(spec: Spec, name: str, value: Any) -> str:
    sealed, tolerance = spec["expected"][name], Tolerance(*spec["tolerances"][name])
    if options := spec["options"].get(name):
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

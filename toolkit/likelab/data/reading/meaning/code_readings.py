"""The readings to offer for a column whose codes are not all known."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from likelab.data.reading import names
from likelab.data.reading.meaning import codes
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import is_missing, is_number
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import ELSE, KINDS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import listed, shown

_IN_WORDS = {
    "exact": "the event was seen",
    "right": "the true value is larger (right-censored)",
    "left": "the true value is smaller (a nondetect)",
    "interval": "the value lies between the bounds",
}
_CONVENTIONS = {
    "R's Surv": {"0": "right", "1": "exact", "2": "left", "3": "interval"},
    "SurPyval": {"0": "exact", "1": "right", "-1": "left", "2": "interval"},
}


def is_from_a_laboratory(plan: Plan) -> bool:
    has_limits = plan.has("detection_limit") or plan.named("detection_limit")
    has_units = any(names.is_concentration(c.filled[0]) for c in plan.free if c.filled)
    if names.is_duration(plan.first.name):
        return False
    return bool(has_limits or has_units) or names.is_concentration(plan.first.name)


def readings_of(plan: Plan, column: Column, kinds: dict[str, str]) -> list[Reading]:
    """Each plausible meaning of a column's codes, given those that are known."""
    sides = ["right"]
    if "value" in plan.roles and not names.is_duration(plan.first.name):
        sides = ["left", "right"] if is_from_a_laboratory(plan) else ["right", "left"]
    guesses = {
        frozenset(guess.items()): guess
        for side in sides
        for guess in _guesses(column, _likely(plan, column) | codes.on_side(kinds, side), side)
    }
    return [as_reading(plan, column, guess) for guess in guesses.values()]


def _likely(plan: Plan, column: Column) -> dict[str, str]:
    """What the words suggest, and the one code that stands beside two distinct bounds."""
    kinds = {code: kind for code in column.marks if (kind := codes.likely_kind(code))}
    if {"l", "r", "i"} <= column.marks:
        kinds |= {"l": "left", "r": "right", "i": "interval"}
    if "lower" in plan.roles and len(column.marks) > 2:
        lower, upper = plan.roles["lower"].numbers, plan.roles["upper"].numbers
        spans = (lower > 0) & (lower < upper) & np.isfinite(upper)
        spanning = [code for code in column.marks if (spans & column.holds([code])).any()]
        if len(spanning) == 1:
            kinds[spanning[0]] = "interval"
    return kinds


def _guesses(column: Column, kinds: dict[str, str], side: str) -> Iterator[dict[str, str]]:
    has_censoring = bool(set(kinds.values()) - {"exact"})
    has_both = (has_censoring and "exact" in kinds.values()) or column.marks == {"0", "1"}
    blank = column.codes & {""} if not has_both else set()
    unknown = sorted((column.marks | blank) - kinds.keys())
    guesses = [
        tuple(convention[code] for code in unknown)
        for convention in _CONVENTIONS.values()
        if len(column.marks) > 2 and {*unknown, *kinds} <= convention.keys()
    ]
    if "interval" in kinds.values() and len(unknown) <= 3:
        guesses += itertools.permutations(KINDS[:3], len(unknown))
    elif has_censoring and len(unknown) > 1 and not is_number(unknown[-1]):
        guesses.append(("exact",) * len(unknown))  # causes of failure, or mere remarks
        if side == "right" and "exact" in kinds.values():
            guesses.append((side,) * len(unknown))  # other ways to leave
    elif len(unknown) <= 3:
        guesses += itertools.product((side, "exact"), repeat=len(unknown))
    else:
        chosen = unknown if len(unknown) <= 6 else list(blank)
        for alone, rest in (side, "exact"), ("exact", side):
            guesses += (tuple(alone if code == one else rest for code in unknown) for one in chosen)
    for guess in guesses:
        whole = kinds | dict(zip(unknown, guess, strict=True))
        found = set(whole.values())
        if len(whole) == 1 or (len(found) > 1 and found & {"exact", "interval"}):
            yield whole


def as_reading(plan: Plan, column: Column, kinds: dict[str, str]) -> Reading:
    """The meanings in words, with the simplest options that give them."""
    groups = {kind: sorted(code for code in kinds if kinds[code] == kind) for kind in KINDS}
    groups = {kind: group for kind, group in groups.items() if group}
    return plan.reading(_condition(kinds, groups), **_options(plan, column, kinds, groups))


def _condition(kinds: dict[str, str], groups: dict[str, list[str]]) -> str:
    def clause(kind: str) -> str:
        these = listed((shown(code) if code else "a blank" for code in groups[kind]), 4, "or")
        if len(groups) > 2:
            return f"{these} is {kind}{'-censored' * (kind != 'exact')}"
        is_measured = kind == "exact" and "left" in groups
        return f"{these} means that {'the value is exact' if is_measured else _IN_WORDS[kind]}"

    known = (name for name, usual in _CONVENTIONS.items() if kinds.items() <= usual.items())
    return listed(map(clause, groups)) + "".join(f", as in {n}" for n in known if len(kinds) > 2)


def _options(
    plan: Plan, column: Column, kinds: dict[str, str], groups: dict[str, list[str]]
) -> dict[str, object]:
    where = {} if plan.flag in plan.options.columns else {"event": column}
    # Under such a name, the options for right-censoring would mean left-censoring.
    sounds_left = column.hint in ("nondetect", "detected") and "right" in groups
    yes, no = kinds.keys() & codes.YES, kinds.keys() & codes.NO
    if where and len(kinds) == len(groups) == 2 and yes and no and not sounds_left:
        roles = {said: role for role, said in codes.YES_AND_NO.items()}
        return {roles.get((kinds[min(yes)], kinds[min(no)]), "censored"): column}
    is_blank_clear = len(column.marks) == 1 or kinds.get("") != "right"
    is_one_code = groups.keys() == {"exact", "right"} and len(groups["exact"]) == 1
    if is_one_code and is_blank_clear and not sounds_left:
        return where | {"failed": groups["exact"][0]}
    most = max(groups.values(), key=len)
    if len(most) < 3:
        return where | {"codes": dict(sorted(kinds.items()))}
    few = {code: kinds[code] for code in sorted(kinds) if code not in most or is_missing(code)}
    return where | {"codes": few | {ELSE: kinds[most[0]]}}

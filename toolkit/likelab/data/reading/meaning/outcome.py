"""Find the column that says which values are censored, and settle what each code says."""

from __future__ import annotations

import re
from collections.abc import Iterable

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import vocabulary
from likelab.data.reading.meaning import codes, contents
from likelab.data.reading.meaning.codes import YES_AND_NO, Kinds
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import canonical, is_missing
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import AMONG, ELSE, FLAGS, KINDS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.vocabulary import sense
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError

_ABOUT_OUTCOME = (*YES_AND_NO, "status", "remark", "removed", "sound")
_TELLING = {"censored", "right", "left", "interval"}


def find_outcome(plan: Plan) -> None:
    """Take the column whose name and codes leave no doubt that it is the outcome."""
    if not plan.is_open(*FLAGS) or plan.has("failures", *AMONG, "censored_values"):
        return
    found = sorted(filter(_is_outcome, plan.free), key=lambda c: -len(codes.known_kinds(c)))
    if len(plan.free) == 1 and not plan.roles:
        return
    if found and all(_agree(found[0], other) for other in found[1:]):
        plan.take(found[0].hint if found[0].hint in FLAGS else "event", found[0])


def _is_outcome(column: Column) -> bool:
    if column.is_dates or (column.is_varied and column.is_numeric):
        return False
    kinds, marks = codes.known_kinds(column), column.marks
    if not marks:
        return column.hint in ("event", "censored")
    if column.is_numeric and kinds.keys() >= marks:
        return set(kinds.values()) != {"exact"} or column.hint in YES_AND_NO
    if column.hint in (*YES_AND_NO, "status") and contents.is_yes_or_no(column):
        return column.hint != "status" or len(vocabulary.words(column.name)) == 1
    if not kinds.keys() >= marks:
        return False
    if marks <= vocabulary.LETTERS.keys() and column.hint not in _ABOUT_OUTCOME:
        # Two letters may be grades, and F, L and R the front, left and right.
        is_typed = len(marks) > 2 and bool(marks & {"i", "ic", "lc", "rc"})
        is_named = column.hint == "value" or vocabulary.says(column.name, "(state|type|code)$")
        return is_typed or (marks == {"f", "s"} and is_named)
    senses = set(map(sense, marks))
    is_sided = bool(set(kinds.values()) - {"exact"})
    if column.hint in _ABOUT_OUTCOME:
        return is_sided or column.hint != "remark"
    return is_sided and bool(senses & {*_TELLING, "exact"})


def _agree(one: Column, other: Column) -> bool:
    """Whether the other column splits the rows in the same way, or more finely."""
    return len(set(zip(one.cells, other.cells, strict=True))) == len(set(other.cells))


def settle_outcome(plan: Plan) -> None:
    """Read the codes of the outcome or, if there is none, ask about any column that could be it."""
    options, role = plan.options, plan.flag
    is_told = options.failed is not None or options.codes is not None
    if role is None and is_told:
        wanted = set(map(canonical, options.codes or _several(options.failed))) - {ELSE}
        holding = [c for c in plan.free if not c.is_varied and wanted & c.tally.keys()]
        named = [c for c in holding if c.hint in _ABOUT_OUTCOME]
        plan.take_only("event", (named or holding) if plan.is_open(*FLAGS) else [])
        if (role := plan.flag) is None:
            raise DataError(f"Say which column holds the codes: {options.spell('event', 'NAME')}")
    if role is None:
        _ask_about_suspects(plan)
    elif is_told:
        plan.kinds = _given_kinds(plan, plan.roles[role], role)
    else:
        _read_codes(plan, plan.roles[role], role)


def _several(codes: object) -> Iterable[object]:
    return codes if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]


def _given_kinds(plan: Plan, column: Column, role: str) -> Kinds:
    if plan.options.codes is not None:
        return {canonical(code): kind for code, kind in plan.options.codes.items()}
    failed = set(map(canonical, _several(plan.options.failed)))
    if absent := failed - set(map(canonical, set(column.cells))):
        raise DataError(
            f"{column} never holds {listed(map(shown, sorted(absent)))}. Its codes are "
            f"{listed(map(shown, sorted(column.tally)))}."
        )
    side = "left" if {role, column.hint} & {"nondetect", "detected"} else "right"
    # Beside one mark, a blank is the other code. Beside several it is a gap.
    others = [ELSE, ""] if len(column.marks) == 1 else [ELSE]
    return dict.fromkeys(others, side) | dict.fromkeys(failed, "exact")


def _read_codes(plan: Plan, column: Column, role: str) -> None:
    is_given = role in plan.options.columns
    kinds = codes.known_kinds(column, role if is_given else None)
    if not is_given and _bounds_suffice(plan, column, kinds):
        plan.free.append(plan.roles.pop(role))
        return
    is_lone = len(column.marks) == 1 and "" in column.tally and not plan.options.skip_missing
    if column.marks - kinds.keys() or (is_lone and "" not in kinds):
        readings = _readings(plan, column, kinds)
        if is_lone:
            readings.append(Reading("a blank means unknown", {"skip_missing": True}))
        plan.ask(_doubt(column), *readings)
    if not is_given and set(kinds.values()) == {"exact", "right"} and _is_inspected(plan):
        plan.ask(f"When did the units in {column} fail?", *_readings(plan, column, kinds))
    sides = ["right"]
    is_ordered = is_given and "censored" not in map(sense, column.marks)
    if "censored" in kinds.values() and "left" not in kinds.values() and not is_ordered:
        sides = _sides(plan, column, [code for code in kinds if kinds[code] == "censored"])
    if len(sides) > 1:
        plan.ask(
            f"On which side are the values that {column} marks as censored?",
            *(codes.as_reading(plan, column, codes.on_side(kinds, side)) for side in sides),
        )
    plan.kinds = codes.on_side(kinds, sides[0])


def _is_inspected(plan: Plan) -> bool:
    """Whether each value may only be when a unit was looked at."""
    return "value" in plan.roles and vocabulary.says(plan.first.name, "inspe[ck]|check|exam")


def _is_from_a_laboratory(plan: Plan) -> bool:
    units = (vocabulary.meaning(c.filled[0]) for c in plan.free if c.filled and not c.is_numeric)
    hints = {plan.first.hint, *(column.hint for column in plan.free), *units}
    return not plan.is_life and bool(hints & {"concentration", "detection_limit"})


def _is_larger_if_censored(plan: Plan) -> bool:
    """Whether the values are clearly named as lives or losses. A bare 'T' may be anything."""
    return (plan.is_life or plan.first.hint in ("amount", "payment")) and len(plan.first.name) != 1


def _sides(plan: Plan, column: Column, censored: list[str]) -> list[str]:
    """The sides on which the values with these codes may be censored, likeliest first."""
    if "value" not in plan.roles or vocabulary.says(column.name, "right"):
        return ["right"]
    value, marked = plan.first, column.holds(censored)
    if (value.bounds.lower[marked] == -np.inf).any():
        return ["left"]
    # Nondetects are low, and they repeat their few limits more than measurements repeat.
    low, repeats = contents.lowness(value.numbers, marked), contents.repeats(value.numbers[marked])
    at_limits = repeats >= 1.2 * contents.repeats(value.numbers[~marked])
    if _is_from_a_laboratory(plan):
        return (
            ["left"] if low >= 0.7 and at_limits else ["right"] if low == 0 else ["left", "right"]
        )
    if _is_larger_if_censored(plan):
        is_doubtful = low > 0.95 and repeats >= 3 and bool((value.numbers[marked] > 0).all())
    else:
        is_doubtful = (low > 0.5 and at_limits) or (low >= 0.7 and marked.sum() >= 3)
    return ["left", "right"] if is_doubtful else ["right"]


def _bounds_suffice(plan: Plan, column: Column, kinds: Kinds) -> bool:
    """Whether bounds with open ends leave these codes nothing to add."""
    if "lower" not in plan.roles:
        return False
    lower, upper = plan.roles["lower"].numbers, plan.roles["upper"].numbers
    is_open = ~np.isfinite(upper)
    if not is_open.any():
        return False
    if not (lower == upper).any() and vocabulary.says(plan.roles["upper"].name, r"(time|t) ?2"):
        return False  # R leaves time2 blank for all but intervals
    for rows, others in (lower == upper, ("right", "left")), (is_open, ("exact", "left")):
        found = [code for code in column.marks if (column.holds([code]) & rows).any()]
        if any(kinds.get(code) in others for code in found):
            return False
        if len(found) > 1 and any((column.holds([c]) == _spans(plan)).all() for c in column.marks):
            return False
    return True


def _spans(plan: Plan) -> Array:
    """The rows with two distinct bounds."""
    lower, upper = plan.roles["lower"].numbers, plan.roles["upper"].numbers
    return (lower < upper) & np.isfinite(upper - lower)


def _doubt(column: Column) -> str:
    held = codes.spelt_out(sorted(column.tally))
    return f"{column} holds {held}, and the file does not say which means failed or censored."


def _readings(plan: Plan, column: Column, kinds: Kinds) -> list[Reading]:
    """The meanings that the column's codes could have, likeliest first."""
    has_bounds = "lower" in plan.roles
    sides = ["right"] if has_bounds or _is_larger_if_censored(plan) else ["right", "left"]
    guesses = [g for side in sides for g in codes.completions(column, kinds, side, has_bounds)]
    support = {tuple(sorted(g.items())): _support(plan, column, g) for g in guesses}
    ranked = sorted(support, key=lambda guess: -support[guess])
    if has_bounds:
        ranked = [guess for guess in ranked if support[guess] == support[ranked[0]]]
    if _is_inspected(plan):
        found = [tuple((c, "left" if k == "exact" else k) for c, k in each) for each in ranked]
        ranked = [*found[:1], *ranked, *found[1:2]]
    return [codes.as_reading(plan, column, dict(guess)) for guess in ranked]


def _support(plan: Plan, column: Column, kinds: Kinds) -> float:
    """How well the values bear out these meanings. It only orders the readings."""
    values = plan.first.numbers
    rows = {kind: column.holds(code for code in kinds if kinds[code] == kind) for kind in KINDS}
    if "lower" in plan.roles:
        spans = _spans(plan) & (values != 0)
        return float(rows["interval"].any() and (rows["interval"] >= spans).all())
    is_left = rows["left"].any() and not rows["right"].any()
    support = 0.3 * (is_left == _is_from_a_laboratory(plan)) + 0.2 * (kinds.get("1") == "exact")
    if "value" in plan.roles:
        # Censored values lie towards their side, and repeat their few limits.
        marked = rows["left" if is_left else "right"]
        low = contents.lowness(values, marked)
        support += 0.3 * (contents.repeats(values[marked]) > 2 * contents.repeats(values[~marked]))
        support += (low if is_left else 1 - low) / 2
    return support


def _ask_about_suspects(plan: Plan) -> None:
    if not plan.is_open(*FLAGS) or plan.has("failures", *AMONG, "censored_values"):
        return
    suspects = {c: level for c in plan.free if (level := _suspicion(plan, c))}
    if not suspects:
        return
    readings = {c: _readings(plan, c, codes.known_kinds(c)) for c in list(suspects)[:30]}
    ranked = sorted(readings, key=lambda c: (-suspects[c], -_separation(plan, c)))
    first, kinds = ranked[0], codes.known_kinds(ranked[0])
    none = [Reading("no column marks censoring", {"event": False})]
    if {"exact", "right"} <= set(kinds.values()):
        none = []
    doubt = _doubt(first)
    if len(ranked) > 1:
        doubt = f"{listed(ranked, joint='or')} could say which values are censored."
    others = [reading for column in ranked[1:] for reading in readings[column][:2]]
    plan.ask(
        doubt, *readings[first][:2], *none, *readings[first][2:4], *others, *readings[first][4:]
    )


def _separation(plan: Plan, column: Column) -> float:
    """How far the values with the commonest code lie from the others."""
    commonest = column.holds([column.tally.most_common(1)[0][0]])
    return abs(contents.lowness(plan.first.numbers, commonest) - 0.5)


def _suspicion(plan: Plan, column: Column) -> int:
    """0 if the column cannot be the outcome, 1 if it could be, and more if something says so."""
    if (
        column.is_dates
        or not column.marks
        or ":" in min(column.marks)[:3]
        or (column.is_varied and column.is_numeric)
    ):
        return 0
    marks, levels, rows = column.marks, len(column.tally), len(column.cells)
    kinds = codes.known_kinds(column)
    if _bounds_suffice(plan, column, kinds):
        return 0
    if _is_outcome(column):
        return 4
    is_named = column.hint in _ABOUT_OUTCOME and column.hint != "remark"
    is_excused = column.hint in vocabulary.EXCUSED
    words = [code for code in marks if not column.is_numeric and not is_missing(code)]
    senses = {sense(code) for code in words if len(code) > 1 or code in "<>"}
    are_initials = levels > 3 and max(map(len, marks)) <= 2  # 'OK' may be Oklahoma
    sounds = {
        vocabulary.likely(c) for c in words if not (is_excused or are_initials or c[0] in "<>")
    }
    is_life = plan.first.hint not in ("amount", "payment", "concentration")
    is_telling = bool(senses & _TELLING or sounds & {"left", "right"}) or (
        is_life and levels > 1 and "exact" in senses | sounds
    )
    if "value" in plan.roles and contents.is_marked(plan.first):
        # The cells say how they are censored, unless they are ranges or marked on one side only.
        return 3 if (is_named and levels <= 4) or senses & _TELLING else 0
    if is_telling or (column.hint == "remark" and "left" in kinds.values()):
        return 3
    if levels < 2 or (levels == rows > 2 and not is_named) or column.hint == "count":
        return 0
    if column.is_numeric:
        digits = r"-?\d" if levels > 3 else r"-?\d\d?"
        has_other_role = column.hint not in (None, *_ABOUT_OUTCOME) and marks - {"0", "1"}
        if has_other_role or not all(re.fullmatch(digits, code) for code in marks):
            return 0
    if is_named and (is_life or column.hint != "status" or levels == 2):
        return 2 if levels <= (5 if column.is_numeric else 12) else 0
    if is_excused:  # 'lot' excuses its column, but not in 'lot rejected'
        return int(contents.is_yes_or_no(column) and not vocabulary.is_wholly_known(column.name))
    if plan.has("limit", "detection_limit") or [*kinds.values()] == ["exact"] * levels:
        return 0
    is_a_mark = contents.is_yes_or_no(column) or len(marks) < levels
    if vocabulary.is_a_size(plan.first.name) and not plan.is_life and not is_a_mark:
        return 0
    if column.hint == "remark":
        return int(len(marks) <= 2)
    # Words may be several causes of failure, and one for a survivor.
    has_causes = (
        is_life and not column.is_numeric and levels <= min(6, rows / 2) and not are_initials
    )
    return int(levels <= 3 or has_causes or (levels == 4 and "lower" in plan.roles))

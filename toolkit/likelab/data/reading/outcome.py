"""Find the column that says which values are censored, and settle what each code says."""

import re
from collections.abc import Iterable

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import codes, vocabulary
from likelab.data.reading.codes import YES_AND_NO, Kinds
from likelab.data.reading.column import Column
from likelab.data.reading.limits import lowness
from likelab.data.reading.notation import canonical, is_number
from likelab.data.reading.options import AMONG, ELSE, FLAGS, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.wording import listed, listed_codes
from likelab.errors import DataError

_NAMED = (*YES_AND_NO, "status", "removed", "sound")
_TELLING = {"censored", "right", "left", "interval"}


def _candidates(plan: Plan) -> list[Column]:
    """The columns that could hold codes, if the outcome is still open."""
    if not plan.is_open(*FLAGS) or plan.has("failures", *AMONG, "censored_values"):
        return []
    return [c for c in plan.free if _could_be_codes(c) and (c.marks or c.hint in FLAGS)]


def _could_be_codes(column: Column) -> bool:
    is_clock = any(re.match(r"\d+:", cell) for cell in column.filled[:1])
    return not (column.is_dates or is_clock or (column.is_varied and column.is_numeric))


def find_outcome(plan: Plan) -> None:
    """Take the column whose name and codes leave no doubt that it is the outcome."""
    found = sorted(filter(_is_outcome, _candidates(plan)), key=lambda column: len(column.tally))
    # Other such columns must split the rows in the same way, or more finely.
    splits = [len({*zip(found[0].cells, c.cells, strict=True)}) for c in found[1:]]
    if found and splits == [len(set(column.cells)) for column in found[1:]]:
        plan.take(found[0].hint if found[0].hint in FLAGS else "event", found[0])


def _is_outcome(column: Column) -> bool:
    kinds, marks = codes.known_kinds(column), column.marks
    if not kinds.keys() >= marks:
        return False
    is_sided = bool(set(kinds.values()) - {"exact"})
    if column.hint in (*_NAMED, "remark") or column.is_numeric:
        return is_sided or column.hint in _NAMED
    if marks <= vocabulary.LETTERS.keys():
        # Two letters may be grades, and F, L and R the front, left and right.
        is_named = column.hint == "value" or vocabulary.says(column.name, "(state|type|code)$")
        return (marks == {"f", "s"} and is_named) or bool(len(marks) > 2 and marks & {"i", "ic"})
    return is_sided and bool(set(map(vocabulary.sense, marks)) & {*_TELLING, "exact"})


def settle_outcome(plan: Plan) -> None:
    """Read the codes of the outcome or, if there is none, ask about any column that could be it."""
    suspects = {c: level for c in _candidates(plan) if (level := _suspicion(plan, c))}
    if plan.options.failed is not None or plan.options.codes is not None:
        plan.take_only("event", [c for c in suspects if suspects[c] == max(suspects.values())])
        plan.kinds = _given_kinds(plan)
    elif plan.flag:
        _read_codes(plan, plan.roles[plan.flag])
    elif suspects:
        found = {c: _readings(plan, c, codes.known_kinds(c)) for c in list(suspects)[:30]}
        ranked = sorted(found, key=lambda c: (-suspects[c], [-support for support, _ in found[c]]))
        first, *others = ([reading for _, reading in found[column]] for column in ranked)
        none = [Reading("no column marks censoring", {"event": False})]
        if ranked[0].hint == "status" and ranked[0].is_yes_or_no and len(ranked[0].name) <= 6:
            none = []  # a plain 'status' or 'cens' is the outcome, one way round or the other
        doubt = f"{listed(ranked, joint='or')} could say which values are censored."
        more = [reading for readings in others for reading in readings[:2]]
        plan.ask(doubt, *first[:2], *none, *first[2:4], *more, *first[4:])


def _given_kinds(plan: Plan) -> Kinds:
    if plan.flag is None:
        raise DataError(f"Say which column holds the codes: {plan.options.spell('event', 'NAME')}")
    if plan.options.codes is not None:
        return {canonical(code): kind for code, kind in plan.options.codes.items()}
    column, given = plan.roles[plan.flag], plan.options.failed
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    failed = set(map(canonical, [given] if is_one else given))
    if absent := sorted(failed - set(map(canonical, set(column.cells)))):
        held = listed_codes(sorted(column.tally))
        raise DataError(f"{column} never holds {listed_codes(absent)}. Its codes are {held}.")
    side = "left" if {plan.flag, column.hint} & {"nondetect", "detected"} else "right"
    # Beside one mark, a blank is the other code. Beside several it is a gap.
    others = [ELSE, ""] if len(column.marks) == 1 else [ELSE]
    return dict.fromkeys(others, side) | dict.fromkeys(failed, "exact")


def _read_codes(plan: Plan, column: Column) -> None:
    is_given = plan.flag in plan.options.columns
    kinds = codes.known_kinds(column, plan.flag if is_given else None)
    if not is_given and _bounds_suffice(plan, column, kinds):
        plan.free.append(plan.roles.pop(plan.flag or ""))
        return
    is_lone = len(column.marks) == 1 and "" in column.tally and "" not in kinds
    is_lone &= not plan.options.skip_missing
    is_inspected = not is_given and plan.is_inspected and len(set(kinds.values())) == 2
    if column.marks - kinds.keys() or is_lone or is_inspected:
        readings = [reading for _, reading in _readings(plan, column, kinds)]
        if is_lone:
            readings.append(Reading("a blank means unknown", {"skip_missing": True}))
        plan.ask(f"What do {listed_codes(sorted(column.tally))} in {column} mean?", *readings)
    sides = ["right"]
    is_ordered = is_given and "censored" not in map(vocabulary.sense, column.marks)
    if "censored" in kinds.values() and "left" not in kinds.values() and not is_ordered:
        sides = _sides(plan, column.holds(code for code in kinds if kinds[code] == "censored"))
    if len(sides) > 1 and not vocabulary.says(column.name, "right"):
        readings = [codes.as_reading(plan, column, codes.on_side(kinds, side)) for side in sides]
        plan.ask(f"On which side are the values that {column} marks as censored?", *readings)
    plan.kinds = codes.on_side(kinds, sides[-1])


def _is_from_a_laboratory(plan: Plan) -> bool:
    units = (vocabulary.meaning(c.filled[0]) for c in plan.free if c.filled and not c.is_numeric)
    hints = {plan.first.hint, *(column.hint for column in plan.free), *units}
    return not plan.is_life and bool(hints & {"concentration", "detection_limit"})


def _is_life_or_loss(plan: Plan) -> bool:
    """Such values are seldom left-censored. A bare 'T' may be anything."""
    return (plan.is_life or plan.first.hint in ("amount", "payment")) and len(plan.first.name) != 1


def _position(plan: Plan, marked: Array) -> tuple[float, float]:
    """How low the marked values lie, and how many times more they repeat than the others."""
    values = plan.first.numbers
    these, others = (len(v) / max(len(np.unique(v)), 1) for v in (values[marked], values[~marked]))
    return lowness(values, marked), these / max(others, 1)


def _sides(plan: Plan, marked: Array) -> list[str]:
    """The sides on which the marked values may be censored. Nondetects are low, and repeat."""
    if "value" not in plan.roles:
        return ["right"]
    low, repeats = _position(plan, marked)
    is_lab, are_nondetects = _is_from_a_laboratory(plan), low >= 0.7 and repeats >= 1.2
    if (is_lab and are_nondetects) or (plan.first.bounds.lower[marked] == -np.inf).any():
        return ["left"]
    if _is_life_or_loss(plan):
        is_doubtful = low > 0.95 and repeats >= 3 and plan.first.numbers[marked].min() > 0
    else:
        is_doubtful = is_lab or (low > 0.5 and repeats >= 1.2) or (low >= 0.7 and marked.sum() > 2)
    return ["left", "right"] if is_doubtful and low > 0 else ["right"]


def _spans(plan: Plan) -> Array:
    """The rows with two distinct bounds."""
    lower, upper = plan.roles["lower"].numbers, plan.roles["upper"].numbers
    return (lower < upper) & np.isfinite(upper - lower)


def _bounds_suffice(plan: Plan, column: Column, kinds: Kinds) -> bool:
    """Whether bounds with open ends leave these codes nothing to add."""
    if "lower" not in plan.roles or not (upper := plan.roles["upper"]).has_gaps:
        return False
    is_tied, is_open = plan.first.numbers == upper.numbers, ~np.isfinite(upper.numbers)
    if not is_tied.any() and vocabulary.says(upper.name, r"(time|t) ?2"):
        return False  # R leaves time2 blank for all but intervals
    is_typed = any((column.holds([code]) == _spans(plan)).all() for code in column.marks)
    for rows, others in (is_tied, {"right", "left"}), (is_open, {"exact", "left"}):
        found = [kinds.get(code) for code in column.marks if (column.holds([code]) & rows).any()]
        if others.intersection(found) or (is_typed and len(found) > 1):
            return False
    return True


def _readings(plan: Plan, column: Column, kinds: Kinds) -> list[tuple[float, Reading]]:
    """The meanings that the codes could have, by how well the values bear them out."""
    has_bounds = "lower" in plan.roles
    sides = ["right"] if has_bounds or _is_life_or_loss(plan) else ["right", "left"]
    if "left" in kinds.values() and not has_bounds and "right" not in kinds.values():
        sides = ["left"]
    guesses = [g for side in sides for g in codes.completions(column, kinds, side, has_bounds)]
    if plan.is_inspected:
        guesses = [{c: k.replace("exact", "left") for c, k in g.items()} for g in guesses] + guesses
    distinct = {frozenset(guess.items()): guess for guess in guesses}.values()
    found = [(_support(plan, column, g), codes.as_reading(plan, column, g)) for g in distinct]
    found.sort(key=lambda entry: -entry[0])
    return [entry for entry in found if not has_bounds or entry[0] == found[0][0]]


def _support(plan: Plan, column: Column, kinds: Kinds) -> float:
    if "start" in plan.roles:
        return float(kinds.get("1") == "exact")
    if "lower" in plan.roles:  # one code should stand beside every interval
        marked = column.holds(code for code in kinds if kinds[code] == "interval")
        return float(marked.any() and marked[_spans(plan) & (plan.first.numbers != 0)].all())
    is_left = "left" in kinds.values() and "right" not in kinds.values()
    side = "left" if is_left else "right"
    low, repeats = _position(plan, column.holds(code for code in kinds if kinds[code] == side))
    signs = [is_left == _is_from_a_laboratory(plan), repeats > 2, kinds.get("1") == "exact"]
    return (low if is_left else 1 - low) + np.dot(signs, [1, 0.5, 0.5])


def _suspicion(plan: Plan, column: Column) -> int:
    """0 if the column cannot be the outcome, 1 if it could be, and more if something says so."""
    marks, levels, kinds = column.marks, len(column.tally), codes.known_kinds(column)
    if not marks or _bounds_suffice(plan, column, kinds):
        return 0
    is_named, is_excused = column.hint in _NAMED, column.hint in vocabulary.EXCUSED
    is_life = plan.first.hint not in ("amount", "payment", "concentration")
    are_initials = levels > 3 and max(map(len, marks)) <= 2  # 'OK' may be Oklahoma
    words = [] if column.is_numeric or are_initials else [c for c in marks if c[0] not in "<>"]
    said = {*map(vocabulary.sense, words), *map(vocabulary.likely, [] if is_excused else words)}
    is_telling = said & _TELLING or (is_life and levels > 1 and "exact" in said)
    if _is_outcome(column) or is_telling or (column.hint == "remark" and "left" in kinds.values()):
        return 3
    if column.is_numeric and not _are_short_codes(column):
        return 0
    if [*kinds.values()] == ["exact"] * levels or (levels < 2 and not (is_named and plan.is_life)):
        return 0
    if is_named:
        return 2 if levels <= (5 if column.is_numeric or not is_life else 12) else 0
    if is_excused:  # 'lot' excuses its column, but not in 'lot rejected'
        last = "".join(vocabulary.words(column.name)[-1:])
        name = column.name if column.is_yes_or_no else last if words and levels <= 3 else ""
        return int(not vocabulary.is_wholly_known(name))
    if plan.has("limit", "detection_limit") or plan.first.is_marked:
        return 0  # the file has said which values are censored
    if words and 2 < len(marks) == levels <= 6 and _are_groups(plan, column):
        return 0
    # More words may be several causes of failure, and one for a survivor.
    has_causes = is_life and words and column.hint != "remark" and levels <= len(column.cells) / 2
    return int(levels <= (6 if has_causes else 4 if "lower" in plan.roles else 3))


def _are_short_codes(column: Column) -> bool:
    """Whether numbers could be codes. One slip among them must not hide a named column."""
    digits = 2 if len(column.tally) < 4 else 1
    long = [code for code in column.marks if is_number(code) and len(code.strip("-")) > digits]
    if column.hint in _NAMED:
        return len(long) <= 1
    is_flag = column.marks <= {"0", "1"} and column.hint != "count"
    is_pair = len(column.tally) == 2 and column.has_levels and column.is_whole
    return is_flag or (column.hint in (None, "remark") and (is_pair or not long))


def _are_groups(plan: Plan, column: Column) -> bool:
    """Whether unknown words can only name groups or units."""
    are_serials = all(re.search(r"\d\d", code) for code in column.marks)  # such as W07 and 27R
    if are_serials or len(column.marks) == len(column.cells):
        return True
    # Only a life has several ways to end. Other values are censored at a limit, which shows.
    positions = (_position(plan, column.holds([code])) for code in column.marks)
    is_apart = any(repeats > 2 or not 0.1 < low < 0.85 for low, repeats in positions)
    return not (plan.is_life or plan.first.hint is None or is_apart)

"""Find the column of censoring codes, and settle what each code says of its row."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from likelab.data.reading import names
from likelab.data.reading.meaning import codes, contents
from likelab.data.reading.meaning.code_readings import as_reading, is_from_a_laboratory, readings_of
from likelab.data.reading.meaning.codes import CENSORED
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import canonical
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import ELSE, FLAGS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError


def is_flag(column: Column) -> bool:
    """Whether name and contents together say that this column marks censoring."""
    if codes.speaks_of_censoring(column) or codes.usgs_peak_codes(column):
        return True
    if column.hint not in (*FLAGS, "status"):
        return column.hint in ("limit", "detection_limit") and codes.is_yes_or_no(column)
    words = names.words(column.name)
    if names.COUNTS.intersection(words) and not codes.is_yes_or_no(column):
        return False  # 'number failed'
    is_measured = column.is_numeric and len(column.marks) > 6
    is_certain = words in (["event"], ["censored"], ["status"]) and not is_measured
    is_certain |= column.hint in ("event", "censored") and not column.marks
    return is_certain or codes.is_coded(column)


def find_flag(plan: Plan) -> None:
    """Take the column of codes, if there is one. `settle_codes` then reads it."""
    if not plan.is_open(*FLAGS, "failures"):
        return
    flags = list(filter(is_flag, plan.free))
    if len(flags) > 1:
        flags = list(filter(_tells_fate, flags)) or flags
    if len(flags) > 1 and _agree(flags):
        flags = [max(flags, key=_clarity)]
    if len(flags) > 1:
        readings = (plan.ignoring(column) for column in flags)
        plan.ask(f"{listed(flags)} could each mark censoring, and only one can be used.", *readings)
    if flags:
        plan.take(flags[0].hint if flags[0].hint in FLAGS else "event", flags[0])


def _tells_fate(column: Column) -> bool:
    return codes.is_yes_or_no(column) or codes.speaks_of_censoring(column) or column.is_numeric


def _clarity(column: Column) -> int:
    return sum(kind != CENSORED for kind in codes.meanings(column, column.hint, False).values())


def _agree(flags: list[Column]) -> bool:
    """Whether the columns split the rows in the same way."""
    rows = set(zip(*(column.cells for column in flags), strict=True))
    return all(len(set(column.cells)) == len(rows) for column in flags)


def settle_codes(plan: Plan) -> None:
    options, role = plan.options, plan.flag
    if role is None:
        if options.failed is not None or options.codes is not None:
            raise DataError(f"Say which column holds the codes: {options.spell('event', 'NAME')}")
        return
    column, is_given = plan.roles[role], role in options.columns
    if options.failed is not None or options.codes is not None:
        plan.kinds = _given_kinds(plan, column, role)
        return
    kinds = codes.usgs_peak_codes(column) or codes.meanings(
        column, role if is_given else column.hint, is_given
    )
    if not is_given and "lower" in plan.roles and _bounds_say_it_all(plan, column, kinds):
        plan.free.append(plan.roles.pop(role))
        return
    lone_mark = len(column.marks) == 1 and "" in column.codes and not options.skip_missing
    is_unclear = lone_mark or (len(column.marks - kinds.keys()) > 0)
    if is_unclear and column.codes - kinds.keys():
        _ask_about_codes(plan, column, kinds)
    sides = _sides(plan, column, kinds, is_given) if CENSORED in kinds.values() else ["right"]
    if len(sides) > 1:
        plan.ask(
            f"On which side are the values that {column} marks as censored?",
            *(as_reading(plan, column, codes.on_side(kinds, side)) for side in sides),
        )
    plan.kinds = codes.on_side(kinds, sides[0])


def _given_kinds(plan: Plan, column: Column, role: str) -> dict[str, str]:
    failed, given = plan.options.failed, plan.options.codes
    if given is None:
        several = isinstance(failed, Iterable) and not isinstance(failed, str)
        is_left = {role, column.hint} & {"nondetect", "detected"}
        given = dict.fromkeys(failed if several else [failed], "exact")
        if absent := set(map(canonical, given)) - set(map(canonical, set(column.cells))):
            raise DataError(
                f"{column} never holds {listed(map(shown, sorted(absent)))}. Its codes are "
                f"{listed(map(shown, sorted(column.codes)))}."
            )
        # Beside one mark, a blank is the other code. Beside several it is a gap.
        others = [ELSE, *[""] * (len(column.marks) == 1)]
        given = dict.fromkeys(others, "left" if is_left else "right") | given
    return {canonical(code): kind for code, kind in given.items()}


def _sides(plan: Plan, column: Column, kinds: dict[str, str], is_given: bool) -> list[str]:
    """The sides on which values that are merely called censored may be so."""
    if column.hint == "nondetect":
        return ["left"]
    is_named = names.says(column.name, "right|suspen|alive|surviv|runout|still")
    is_told = is_given and not codes.speaks_of_censoring(column)
    if is_told or is_named or "value" not in plan.roles or "left" in kinds.values():
        return ["right"]
    value = plan.roles["value"]
    marked = column.holds(code for code, kind in kinds.items() if kind == CENSORED)
    if any(value.cells[row].lstrip().startswith("<") for row in np.flatnonzero(marked)[:100]):
        return ["left"]
    # Nondetects are low, and they repeat their few limits more than measurements repeat.
    low, repeats = contents.lowness(value.numbers, marked), contents.repeats(value.numbers[marked])
    at_limits = repeats >= 1.2 * contents.repeats(value.numbers[~marked])
    if is_from_a_laboratory(plan):
        return (
            ["left"] if low >= 0.7 and at_limits else ["right"] if low == 0 else ["left", "right"]
        )
    if names.is_duration(value.name) or names.says(value.name, "loss|claim|pa[iy]"):
        is_doubtful = low > 0.95 and repeats >= 3 and bool((value.numbers[marked] > 0).all())
    else:
        is_doubtful = (low > 0.5 and at_limits) or (low >= 0.9 and int(marked.sum()) >= 4)
        if low >= 0.65 and not is_doubtful:
            spelt = plan.options.spell("nondetect", column.key)
            plan.notes.append(f"The censored values are low. If they are nondetects, give {spelt}.")
    return ["left", "right"] if is_doubtful else ["right"]


def _bounds_say_it_all(plan: Plan, column: Column, kinds: dict[str, str]) -> bool:
    """Whether bounds with open ends leave the codes nothing to add."""
    lower, upper = plan.roles["lower"].numbers, plan.roles["upper"].numbers
    if np.isfinite(lower + upper).all():
        return False
    is_open = ~np.isfinite(upper)
    if not (lower == upper).any() and names.says(plan.roles["upper"].name, r"(time|t) ?2"):
        return False  # R leaves time2 blank for all but intervals
    for rows, others in (lower == upper, ("right", "left")), (is_open, ("exact", "left")):
        found = [code for code in column.marks if (column.holds([code]) & rows).any()]
        if any(kinds.get(code) in others for code in found):
            return False
        if len(found) > 1 and (len(column.marks) > 2 or CENSORED in kinds.values()):
            return False
    return True


def _ask_about_codes(plan: Plan, column: Column, kinds: dict[str, str]) -> None:
    unknown = column.marks - kinds.keys()
    held = listed(map(shown, sorted(column.marks)))
    if not unknown:
        line = plan.lines[column.holds([""]).argmax()]
        doubt = f"Line {line}, {column}: the cell is empty, and the only code is {held}."
    elif column.marks <= codes.YES | codes.NO:
        yes = min(column.marks & codes.YES, default=min(column.marks))
        doubt = f"Does {yes} in {column} mean failed or censored? Both are in use."
    else:
        rarest = min(unknown, key=lambda code: (code in ("0", "1"), column.holds([code]).sum()))
        line = plan.lines[column.holds([rarest]).argmax()]
        doubt = (
            f"Line {line}, {column}: {shown(rarest)} could mean failed or censored. The column "
            f"holds {held}."
        )
    readings = readings_of(plan, column, kinds)
    if "" in column.codes:
        readings.append(Reading("a blank means unknown", {"skip_missing": True}))
    # The status of a life is its fate. Other columns of codes may be about something else.
    is_fate = names.words(column.name) == ["status"] and names.is_duration(plan.first.name)
    if not (plan.flag in plan.options.columns or is_fate or len(set(kinds.values())) > 1):
        readings.append(plan.ignoring(column))
    plan.ask(doubt, *readings)


def question_hidden_flags(plan: Plan) -> None:
    """Stop if a column without a telling name may still mark censoring."""
    if not plan.is_open("limit", "detection_limit", "failures", "censored_values", *FLAGS):
        return
    suspects = {column: sign for column in plan.free if (sign := _sign_of_flag(plan, column))}
    for column, (doubt, is_slight) in sorted(suspects.items(), key=lambda item: item[1][1]):
        readings = readings_of(plan, column, codes.meanings(column, None, False))
        ignoring = plan.ignoring(column, "event" if len(suspects) == 1 else None)
        plan.doubt(doubt, *readings, ignoring, is_slight=is_slight)


def _sign_of_flag(plan: Plan, column: Column) -> tuple[str, bool] | None:
    """The question to ask about a column, and whether the doubt is slight."""
    question, marks = f"Does {column} mark censoring?", column.marks
    if column.is_dates or not marks:
        return None
    could_be_codes = 1 < len(column.codes) <= 4 and not names.is_covariate(column.name)
    if "lower" in plan.roles:
        return (question, False) if could_be_codes and _sorts_the_bounds(plan, column) else None
    signs = {"+"} if "-" in column.codes else set()  # positive and negative
    hints = [] if column.is_numeric else sorted(filter(codes.sounds_like, marks - signs))
    hints += sorted(marks & {"u", "uj"}) if names.says(column.name, "qual|flag") else []
    is_north_dakota = hints == ["nd"] and len(marks) > 2 and column.hint != "remark"
    if hints and not is_north_dakota:
        return f"Does {shown(hints[0])} in {column} mark censoring?", False
    if could_be_codes and marks <= {"left", "right"} and "none" in column.codes:
        return question, False
    # Beside a claim or a repair, 'death' or 'failure' is only the cause.
    is_life = names.is_duration(plan.first.name) and not names.says(plan.first.name, "repair|down")
    if (is_life or "start" in plan.roles) and codes.singles_out_failures(column):
        return question, True
    if not could_be_codes or column.hint == "count":
        return None
    is_yes_or_no = codes.is_yes_or_no(column)
    if "value" in plan.roles and (is_yes_or_no or column.hint != "label"):
        for code in sorted(column.codes):
            if end := contents.piles_up(plan.first.numbers, column.holds([code])):
                return f"{question} It singles out the {end} values.", False
    return (question, True) if is_yes_or_no and (not column.hint or len(column.head) > 2) else None


def _sorts_the_bounds(plan: Plan, column: Column) -> bool:
    """Whether the codes go with the shape of the bounds, and may say what equal bounds mean."""
    lower, upper = plan.roles["lower"].numbers, plan.roles["upper"].numbers
    # A row with one number either repeats it or leaves the second blank.
    is_single = lower == upper if (lower == upper).any() else ~np.isfinite(upper)
    shapes = [set(is_single[column.holds([code])].tolist()) for code in column.marks]
    if len(lower) < 6 or any(len(shape) > 1 for shape in shapes):
        return False
    return shapes.count({True}) > (not np.isfinite(upper).all()) and {False} in shapes

"""The bounds of each row, from its cells, its code and its limits, or the cell that is at fault."""

import re
from datetime import date
from typing import Any, NamedTuple, Self

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import notation
from likelab.data.reading.limits import ties_under
from likelab.data.reading.notation import day_number, is_missing, is_nondetect, is_open, tidy
from likelab.data.reading.options import Reading, mark_readings
from likelab.data.reading.plan import Plan
from likelab.data.reading.values import pair_readings
from likelab.data.reading.vocabulary import likely
from likelab.data.reading.wording import counted, listed, shown
from likelab.errors import DataError

#: The lower and the upper bound of each row.
Ends = tuple[Array, Array]
_CLOCK_ROLES = ("start", "end", "until", "entry")
_ORDERS = {"dmy": "the day comes first", "mdy": "the month comes first"}
_NEVER = date(2099, 1, 1).toordinal()


class Rows(NamedTuple):
    """The columns of a sample, and the file's line for each row."""

    lower: Array
    upper: Array
    excludes_lower: Array
    counts: Array
    left_truncation: Array
    right_truncation: Array
    lines: Array

    def take(self, rows: Array) -> Self:
        return type(self)(*(column[rows] for column in self))


def read_rows(plan: Plan, kinds: Array) -> Rows:
    """One row for each of the file's. ``kinds`` is what its code says, or empty text."""
    role = next(role for role in ("end", "upper", "value") if role in plan.roles)
    if role == "end":
        lower, upper, entry = _durations(plan)
    else:
        # A claim may have no deductible, but every unit has an age at entry.
        is_age = "entry" in plan.roles and plan.roles["entry"].hint != "deductible"
        entry = each_row(plan, "entry", None if is_age else -np.inf)
        lower, upper = _bounds(plan, kinds) if role == "upper" else _values(plan, kinds)
    lower, upper = _as_coded(plan, role, lower, upper, kinds)
    deductible = each_row(plan, "net_of", 0.0) if plan.has("net_of") else np.maximum(entry, 0)
    if plan.has("net_of"):
        # If losses that paid nothing are in the file, then none was lost to truncation.
        unpaid = upper == 0
        lower, upper = np.where(unpaid, -np.inf, lower + deductible), upper + deductible
        entry = entry if unpaid.any() else deductible
    if plan.has("limit"):
        limit = each_row(plan, "limit", np.inf)
        # A policy's limit bounds either the whole loss, or the loss less the deductible.
        at_loss, at_payment = ties_under(lower, limit), ties_under(lower, limit + deductible)
        on_payment = at_payment > at_loss or (plan.has("net_of") and not at_loss)
        if deductible.any():
            what = "payment, after" if on_payment else "whole loss, before"
            plan.notes.append(f"The limit is on the {what} the deductible is taken off.")
            limit = limit + deductible if on_payment else limit
        capped = (lower >= limit) | np.isclose(lower, limit, rtol=1e-12, atol=0)
        lower, upper = np.where(capped, limit, lower), np.where(capped, np.inf, upper)
    if plan.options.left_truncation is not None:
        entry = np.maximum(entry, plan.options.left_truncation)
    excludes = plan.first.bounds.excludes_lower if role == "value" else np.zeros(len(kinds), bool)
    units = "weight" if plan.has("weight") else "count"
    counts = each_row(plan, units, None if plan.has(units) else 1.0)
    plan.refuse(units, (counts < 0) | np.isinf(counts), f"is not a {units}, 0 or more.")
    plan.refuse(units, (counts % 1 > 0) & (units == "count"), "is not a whole number of units.")
    right = each_row(plan, "right_truncation", np.inf)
    return Rows(lower, upper, excludes, counts, entry, right, plan.lines)


def _bounds_of(plan: Plan, role: str) -> notation.Bounds:
    """What the role's cells say, once it is sure that they are read with the right marks."""
    column = plan.roles[role]
    if len(currencies := [sign for sign in notation.CURRENCIES if sign in column.text]) > 1:
        raise DataError(f"{column} mixes {listed(currencies)}. Use one unit.")
    if len(column.proofs) == 2 and not plan.options.decimal:
        rows = [f"line {plan.lines[r]} ({shown(column.cells[r])})" for r in column.proofs.values()]
        raise DataError(f"The decimal mark is a point on {rows[0]} but a comma on {rows[1]}.")
    match = None if column.is_mark_sure else re.search(r"\d([.,])\d{3}", column.text)
    if match and (match[1] == "," or _may_mark_thousands(plan, column.text)):
        row = np.arange(len(plan.lines)) == column.text.count("\n", 0, match.start())
        problem = "is ambiguous, and no other number settles it."
        plan.refuse(role, row, problem, mark_readings(match[1]))
    note = f"The decimal mark is a {'point' if column.mark == '.' else 'comma'}."
    if note not in plan.notes and ("." in column.text or "," in column.text):
        plan.notes.append(note)
    return column.bounds


def _may_mark_thousands(plan: Plan, text: str) -> bool:
    """Not where commas separate the cells, nor beside whole numbers like the 2 after 1.234."""
    if plan.table.delimiter in (",", ";"):
        return plan.table.delimiter == ";"
    whole = [int(number) for number in re.findall(r"(?m)^ *(\d{1,3})\+? *$", text)]
    return not whole or max(whole) > 2 * max(map(int, re.findall(r"(\d+)\.", text))) + 2


def each_row(plan: Plan, role: str, blank: float | None = None) -> Array:
    """The role's column of single numbers, or its constant. Where there is none, ``blank``."""
    if role not in plan.roles:
        constant = plan.options.constant(role)
        return np.full(len(plan.lines), blank if constant is None else constant)
    numbers, upper, _ = _bounds_of(plan, role)
    unread = numbers != upper
    if blank is not None and unread.any():
        is_blank = plan.roles[role].mapped(_is_no_end if role == "upper" else is_open)
        numbers, unread = np.where(is_blank, blank, numbers), unread & ~is_blank
    refuse_unread(plan, role, unread, "a number")
    return numbers


def _is_no_end(cell: str) -> bool:
    """Whether an upper bound is open, or a word such as 'survived' or 'not yet'."""
    return is_open(cell) or (likely(cell) == "right" and not re.search(r"\d", cell))


def refuse_unread(plan: Plan, role: str, bad: Array, expected: str) -> None:
    """Refuse cells that could not be read, with the way out that suits the first."""
    if not bad.any():
        return
    row, column = int(bad.argmax()), plan.roles[role]
    cell, problem, readings = column.cells[row].strip(), f"is not {expected}.", []
    if is_missing(cell) or cell == "*":
        problem = "is a missing value." if cell else "is empty."
        readings = [Reading("rows with a missing value tell nothing", {"skip_missing": True})]
    elif bad.sum() > max(2, len(bad) / 5) or (bad.all() and len(bad) > 1):
        problem += (
            " Write plain numbers in one unit, mark a censored one as 12+, and turn clock times "
            "into durations. Dates need a start and an end column."
        )
    else:
        line = int(plan.lines[row])
        if role == "value":
            problem += " If it is censored, write it as 12+ or <12: leaving it out biases the fit."
        readings = [plan.options.skipping(plan.lines[bad & ~column.mapped(is_missing)])]
        if row < 5:
            readings.append(Reading(f"line {line} is the header", {"header": line}))
    plan.refuse(role, bad, problem, readings)


def _durations(plan: Plan) -> tuple[Array, Array, Array]:
    """The bounds of each row's duration, and when it came under observation."""
    readings = (each_row(plan, role, np.nan) for role in _CLOCK_ROLES)
    start, end, until, entry = _days(plan) if plan.first.is_dates else readings
    refuse_unread(plan, "start", np.isnan(start), "a start")
    has_no_end = np.isnan(end)
    end = np.where(has_no_end, until, end)
    if np.isnan(end).any():
        last = float(np.nanmax([start, end]))
        closings: list[Any] = [last]
        if plan.first.is_dates:  # a date above the table may be when the records closed
            stated = re.findall(r"\d{1,4}\D\w{1,9}\D\d{1,4}", plan.table.heading)
            days = [*(day_number(text, order) or 0 for text in stated for order in _ORDERS), last]
            closings = [str(date.fromordinal(int(np.ceil(day)))) for day in days if day >= last]
        problem = "gives no end. Say when the records closed: leaving it out would bias the fit."
        offers = [Reading(f"the records closed at {when}", {"until": when}) for when in closings]
        plan.refuse("end", np.isnan(end), problem, offers)
    plan.refuse("start", end < start, "is after its end.")
    upper = np.where(has_no_end, np.inf, end - start)
    return end - start, upper, np.where(np.isnan(entry), -np.inf, entry - start)


def _days(plan: Plan) -> list[Array]:
    """The dates of each role as days. One order of day and month must suit them all."""
    columns = {role: plan.roles[role] for role in _CLOCK_ROLES if role in plan.roles}
    unread = {o: sum(np.isnan(c.days[o]).sum() for c in columns.values()) for o in _ORDERS}
    order = plan.options.dates or min(unread, key=unread.__getitem__)
    # With points between them, the day comes first by custom.
    is_open_order = not plan.options.dates and unread["dmy"] == unread["mdy"]
    is_open_order &= "." not in plan.first.filled[0][:3]
    days = {role: np.full(len(plan.lines), np.nan) for role in _CLOCK_ROLES}
    for role, column in columns.items():
        # A gap, a word such as 'ongoing', 0000-00-00, or a database's 9999-12-31.
        blank = np.isnan(column.days[order]) & column.mapped(lambda c: not re.search("[1-8]", c))
        blank |= column.days[order] >= _NEVER
        days[role] = np.where(blank, np.nan, column.days[order])
        refuse_unread(plan, role, np.isnan(days[role]) & ~blank, "a date")
        differ = (column.days["dmy"] != column.days["mdy"]) & ~blank & is_open_order
        readings = [Reading(meaning, {"dates": each}) for each, meaning in _ORDERS.items()]
        plan.refuse(role, differ, "is ambiguous, and no other date settles it.", readings)
    if "until" not in columns and plan.has("until"):
        if (day := day_number(str(plan.options.columns["until"]), order)) is None:
            raise DataError(f"Give a date, as in {plan.options.spell('until', '2024-06-30')}.")
        days["until"][:] = day
    plan.notes.append("The values are the days from each start to its end.")
    return list(days.values())


def _values(plan: Plan, kinds: Array) -> Ends:
    lower, upper, _ = _bounds_of(plan, "value")
    is_range = np.isfinite(upper - lower) & (lower != upper)
    has_dash = any(dash in plan.roles["value"].text for dash in "-−–—")
    if has_dash and (upper == np.inf).any() and not is_range.any():
        # Only after classes such as 10-20 does 20- surely mean 'and over'.
        dashed = plan.roles["value"].mapped(lambda c: tidy(c).endswith("-")) & (upper == np.inf)
        plan.refuse("value", dashed, "is ambiguous. Write it like <12, >12, 12-20 or -12.")
    for marked, meaning in (
        (np.isfinite(lower) & (upper == np.inf), "right-censored"),
        ((lower == -np.inf) & np.isfinite(upper), "left-censored (at most that value)"),
        (is_range, "a range"),
    ):
        if marked.any():
            example = tidy(plan.roles["value"].cells[marked.argmax()])
            plan.notes.append(f"Took {counted(marked.sum(), 'cell')} like {example} as {meaning}.")
    if np.isnan(lower).any() or plan.has("detection_limit"):
        lower, upper = _at_limits(plan, lower, upper, kinds)
    refuse_unread(plan, "value", np.isnan(lower), "a number")
    advice = "For a unit that had not failed, give the last value seen, as in 12+."
    plan.refuse("value", np.isinf(lower) & np.isinf(upper), f"is infinite. {advice}")
    return lower, upper


def _at_limits(plan: Plan, lower: Array, upper: Array, kinds: Array) -> Ends:
    """Put nondetects below their detection limit, and survivors without a value at their limit."""
    blank, in_words = (plan.roles["value"].mapped(test) for test in (is_missing, is_nondetect))
    floor, ceiling = each_row(plan, "detection_limit", np.nan), each_row(plan, "limit", np.nan)
    below = in_words | ((kinds == "left") & (blank | (upper < floor)))
    if plan.flag is None:
        # Where nondetects are written in words, a number at the limit was measured.
        is_low = upper < floor if in_words.any() else upper <= floor
        below |= ((lower == upper) & is_low) | (blank & ~np.isnan(floor))
    above = blank & (kinds == "right")
    for rows, limit, role in (below, floor, "detection_limit"), (above, ceiling, "limit"):
        numeric = [column for column in plan.free if column.is_numeric and column.hint != "label"]
        readings = [plan.reading(**{role: column}) for column in numeric[:3]]
        if not plan.has(role) and np.isfinite(upper).any():
            measured = upper[np.isfinite(upper)]
            example = float(measured.min() if role == "detection_limit" else measured.max())
            readings.append(plan.reading(**{role: example}))
        problem = "is censored at a limit that is not given. Leaving it out would bias the fit."
        plan.refuse("value", rows & np.isnan(limit), problem, readings)
    lower, upper = np.where(below, -np.inf, lower), np.where(below, floor, upper)
    return np.where(above, ceiling, lower), np.where(above, np.inf, upper)


def _as_coded(plan: Plan, role: str, lower: Array, upper: Array, kinds: Array) -> Ends:
    """The bounds with the side that each row's code makes open."""
    right, left = kinds == "right", kinds == "left"
    is_given = plan.flag in plan.options.columns
    ignoring = [] if is_given else [Reading("the numbers alone are right", {"event": False})]
    for bad, fault, said in (
        ((upper == np.inf) & (kinds == "exact"), "is marked as censored or open", "failed"),
        (right & (upper < np.inf) & (lower != upper), "has an upper bound", "is right-censored"),
        (left & (lower > -np.inf) & (lower != upper), "has a lower bound", "is left-censored"),
    ):
        plan.refuse(role, bad, f"{fault}, but its row says it {said}.", ignoring)
    advice = f"Name both bounds, with {plan.options.spelt({'lower': 'NAME', 'upper': 'NAME'})}."
    is_lone = (kinds == "interval") & (lower == upper) & (role != "upper")
    plan.refuse(role, is_lone, f"is one number, but its row says that it is an interval. {advice}")
    return np.where(left, -np.inf, lower), np.where(right, np.inf, upper)


def _bounds(plan: Plan, kinds: Array) -> Ends:
    lower, upper = each_row(plan, "lower", -np.inf), each_row(plan, "upper", np.inf)
    refuse_unread(plan, "lower", (lower == -np.inf) & (upper == np.inf), "a bound")
    if plan.flag:
        return _beside_codes(plan, lower, upper, kinds)
    breaks = np.flatnonzero(lower[1:] != upper[:-1])
    are_classes = plan.has("count") and len(lower) > 2 and len(breaks) == 1
    for role, offset in ("upper", 0), ("lower", 1):
        if not "".join(plan.roles[role].cells).strip():
            raise DataError(f"{plan.roles[role]} is empty. Fill in the {role} bounds.")
        # Between classes that otherwise adjoin, a blank is a slip and not an open end.
        if are_classes and lower[breaks[0]] < upper[breaks[0] + 1]:
            is_slip = (np.arange(len(lower)) == breaks + offset) & plan.roles[role].holds([""])
            plan.refuse(role, is_slip, "leaves a middle class open. Give the bound, or write inf.")
    if open_rows := int((np.isinf(lower) | np.isinf(upper)).sum()):
        plan.notes.append(f"Took {counted(open_rows, 'blank or infinite bound')} as open.")
    return lower, upper


def _beside_codes(plan: Plan, lower: Array, upper: Array, kinds: Array) -> Ends:
    """A row that needs one number may have it in either column, or in both."""
    right, left, exact = kinds == "right", kinds == "left", kinds == "exact"
    # 0, -1 and 99999 stand in for a bound that the row does not need.
    is_filler = (upper < lower) & (upper <= 0) | right & np.isin(upper, 10 ** np.arange(4, 10) - 1)
    upper = np.where(is_filler, np.inf, upper)
    spans = np.isfinite(upper - lower) & (lower < upper) & (lower != 0)
    plan.refuse("upper", upper < lower, "is below its lower bound.")
    if not {"lower", "upper"} <= plan.options.columns.keys():
        problem = "ends an interval, but the unit had not failed. It may be its last sighting."
        readings = pair_readings(plan, plan.first, plan.roles["upper"])
        plan.refuse("upper", right & spans, problem, readings)
    point = np.where(upper == np.inf, lower, upper)
    # If some failures have both bounds, one with an open end is a fault, and not a point.
    is_lone = exact & (upper == np.inf) & ~(exact & (lower == upper)).any()
    is_point = right | (left & ~spans) | is_lone
    return np.where(is_point, point, lower), np.where(is_point, point, upper)

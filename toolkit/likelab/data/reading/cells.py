"""The numbers or days of the columns that have roles, or a refusal that names the cell at fault."""

import datetime
import re

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.dates import day_number
from likelab.data.reading.notation import CURRENCIES, Bounds, is_missing, is_open
from likelab.data.reading.options import Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError

_MARKS = {".": "point", ",": "comma"}
_ROLES = ("start", "end", "until", "entry")
_ORDERS = {"dmy": "the day comes first", "mdy": "the month comes first"}
_NEVER = datetime.date(2099, 1, 1).toordinal()


def bounds_of(plan: Plan, role: str) -> Bounds:
    """What the role's cells say, once it is sure that they are read with the right marks."""
    column = plan.roles[role]
    if len(currencies := [sign for sign in CURRENCIES if sign in column.text]) > 1:
        raise DataError(f"{column} mixes {listed(currencies)}. Use one unit.")
    if len(column.proofs) == 2 and not plan.options.decimal:
        point, comma = (
            f"line {plan.lines[row]} ({shown(column.cells[row])})" for row in column.proofs.values()
        )
        raise DataError(
            f"The decimal mark is a point on {point} but a comma on {comma}. Write them one way."
        )
    match = None if column.is_mark_sure else re.search(r"\d([.,])\d{3}", column.text)
    if match and (match[1] == "," or _may_mark_thousands(plan, column.text)):
        plan.refuse(
            role,
            np.arange(len(plan.lines)) == column.text.count("\n", 0, match.start()),
            "is ambiguous, and no other number settles it.",
            [
                Reading(
                    f"the {_MARKS[match[1]]} marks {'decimals' if match[1] == m else 'thousands'}",
                    {"decimal": m},
                )
                for m in _MARKS
            ],
        )
    note = f"The decimal mark is a {_MARKS[column.mark]}."
    if note not in plan.notes and ("." in column.text or "," in column.text):
        plan.notes.append(note)
    return column.bounds


def _may_mark_thousands(plan: Plan, text: str) -> bool:
    """Not where commas separate the cells, nor beside whole numbers like the 2 after 1.234."""
    if plan.table.delimiter in (",", ";"):
        return plan.table.delimiter == ";"
    whole = [int(number) for number in re.findall(r"(?m)^ *(\d{1,3})\+? *$", text)]
    return not whole or max(whole) > 2 * max(map(int, re.findall(r"(\d+)\.", text))) + 2


def plain(plan: Plan, role: str, blank: float | None = None) -> Array:
    """A column of single numbers, in which an empty cell may stand for ``blank``."""
    numbers, upper, _ = bounds_of(plan, role)
    unread = numbers != upper
    if blank is not None and unread.any():
        is_blank = plan.roles[role].mapped(is_open)
        numbers, unread = np.where(is_blank, blank, numbers), unread & ~is_blank
    refuse_unread(plan, role, unread, "a number")
    return numbers


def each_row(plan: Plan, role: str, default: float) -> Array:
    """The role's column, or the constant that was given for it, or else the default."""
    if role in plan.roles:
        return plain(plan, role, default)
    constant = plan.options.constant(role)
    return np.full(len(plan.lines), default if constant is None else constant)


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
        readings = [plan.skipping(bad & ~column.mapped(is_missing))]
        if row < 5:
            readings.append(Reading(f"line {line} is the header", {"header": line}))
    plan.refuse(role, bad, problem, readings)


def durations(plan: Plan) -> tuple[Array, Array, Array]:
    """Each row's duration, whether it has no end yet, and when it came under observation."""
    are_dates = plan.first.is_dates
    start, end, until, entry = (
        _days(plan) if are_dates else [each_row(plan, role, np.nan) for role in _ROLES]
    )
    refuse_unread(plan, "start", np.isnan(start), "a start")
    has_no_end = np.isnan(end)
    end = np.where(has_no_end, until, end)
    if np.isnan(end).any():
        closings = _closings(plan, float(np.nanmax([start, end])))
        plan.refuse(
            "end",
            np.isnan(end),
            "gives no end, and leaving out units that are still running would bias the fit. Say "
            "when the records closed.",
            [Reading(f"the records closed at {when}", {"until": when}) for when in closings],
        )
    plan.refuse("start", end < start, "is after its end.")
    return end - start, has_no_end, np.where(np.isnan(entry), -np.inf, entry - start)


def _closings(plan: Plan, last: float) -> list[str] | list[float]:
    """When the records may have closed: on a date above the table, or at the latest in it."""
    if not plan.first.is_dates:
        return [last]
    stated = re.findall(r"\d{1,4}\D\w{1,9}\D\d{1,4}", plan.table.heading)
    days = [day_number(text, order) or 0 for text in stated for order in _ORDERS]
    return [str(datetime.date.fromordinal(int(np.ceil(d)))) for d in [*days, last] if d >= last]


def _days(plan: Plan) -> list[Array]:
    """The dates of each role as days. One order of day and month must suit them all."""
    columns = {role: plan.roles[role] for role in _ROLES if role in plan.roles}
    unread = {o: sum(np.isnan(c.days[o]).sum() for c in columns.values()) for o in _ORDERS}
    order = plan.options.dates or min(unread, key=unread.__getitem__)
    # With points between them, the day comes first by custom.
    is_open_order = not plan.options.dates and unread["dmy"] == unread["mdy"]
    is_open_order &= "." not in plan.first.filled[0][:3]
    days = {role: np.full(len(plan.lines), np.nan) for role in _ROLES}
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

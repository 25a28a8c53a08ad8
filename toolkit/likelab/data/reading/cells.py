"""The numbers of a column that has a role, or a refusal that names the cell at fault."""

from __future__ import annotations

import re

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import CURRENCIES, Bounds, is_missing, is_number, is_open
from likelab.data.reading.options import Reading
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError

_MARKS = {".": "point", ",": "comma"}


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
    elif cell.endswith("*") and is_number(cell[:-1]):
        problem += " If the star marks a censored value, write + instead."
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

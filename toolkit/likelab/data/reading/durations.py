"""Durations from a start and an end, which are dates or readings of a clock."""

from __future__ import annotations

import datetime

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.cells import each_row, refuse_unread
from likelab.data.reading.dates import day_number
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.options import Reading
from likelab.errors import DataError

_ROLES = ("start", "end", "until", "entry")
_ORDERS = {"dmy": "the day comes first", "mdy": "the month comes first"}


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
        last = float(np.nanmax([start, end]))
        when = str(datetime.date.fromordinal(int(np.ceil(last)))) if are_dates else last
        plan.refuse(
            "end",
            np.isnan(end),
            "gives no end, and leaving out units that are still running would bias the fit. Say "
            "when the records closed.",
            [Reading(f"the records closed at {when}, the latest in the file", {"until": when})],
        )
    plan.refuse("start", end < start, "is after its end.")
    return end - start, has_no_end, np.where(np.isnan(entry), -np.inf, entry - start)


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
        blank = column.mapped(_is_no_date)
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


def _is_no_date(cell: str) -> bool:
    """A gap, a word such as 'ongoing', or a database's 9999-12-31."""
    return "9999" in cell or not any(map(str.isdigit, cell))

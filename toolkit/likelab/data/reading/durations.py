"""Durations from a start and an end, which are dates or readings of a clock."""

from __future__ import annotations

import datetime

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.dates import day_number
from likelab.data.reading.decimals import NumberReader
from likelab.data.reading.notation import is_open
from likelab.data.reading.options import Reading
from likelab.errors import DataError

_ROLES = ("start", "end", "until", "entry")
_ORDERS = {"dmy": "the day comes first", "mdy": "the month comes first"}
_NO_END = ("ongoing", "running", "current", "present", "active", "in service", "9999-12-31")


def durations(reader: NumberReader, notes: list[str]) -> tuple[Array, Array, Array]:
    """Each row's duration, whether it has no end yet, and when it came under observation."""
    cells, options = reader.cells, reader.cells.options
    are_dates = cells.roles["start"].is_dates
    if are_dates:
        points = _days(reader)
        notes.append("The values are the days from each start to its end.")
    else:
        points = {role: reader.each_row(role, np.nan) for role in _ROLES}
    start, end, until, entry = (
        points.get(role, np.full(len(cells.lines), np.nan)) for role in _ROLES
    )
    cells.refuse_unread("start", np.isnan(start), "a start")
    has_no_end = np.isnan(end)
    if (unknown := has_no_end & np.isnan(until)).any():
        latest = np.nanmax([start, end])
        example = (
            str(datetime.date.fromordinal(int(np.ceil(latest)))) if are_dates else float(latest)
        )
        condition = "such units were still running when the records closed (put in the true time)"
        cells.refuse(
            "end",
            unknown,
            "gives no end. Leaving out units that are still running would bias the fit.",
            [Reading(condition, {"until": example})],
        )
    end = np.where(has_no_end, until, end)
    cells.refuse(
        "start",
        end < start,
        f"is after its end. See also {options.spell('dates', 'mdy')}."
        if are_dates
        else "is after its end.",
    )
    return end - start, has_no_end, np.where(np.isnan(entry), -np.inf, entry - start)


def _days(reader: NumberReader) -> dict[str, Array]:
    """The dates as days. One order of day and month must suit them all."""
    cells, options = reader.cells, reader.cells.options
    roles = [role for role in _ROLES if role in cells.roles]
    blank = {role: cells.mapped(role, _is_blank, bool) for role in roles}

    def in_order(order: str) -> dict[str, Array]:
        days = {r: cells.mapped(r, lambda cell: day_number(cell, order), float) for r in roles}
        return {role: np.where(blank[role], np.nan, days[role]) for role in roles}

    def unread(order: str) -> int:
        return sum(int(np.isnan(days).sum()) for days in read[order].values())

    read = {order: in_order(order) for order in ([options.dates] if options.dates else _ORDERS)}
    order = min(read, key=unread)
    for role in roles:
        cells.refuse_unread(role, np.isnan(read[order][role]) & ~blank[role], "a date")
        if len(read) == 2 and unread("dmy") == unread("mdy"):
            differ = (read["dmy"][role] != read["mdy"][role]) & ~blank[role]
            readings = [Reading(meaning, {"dates": each}) for each, meaning in _ORDERS.items()]
            cells.refuse(role, differ, "is ambiguous, and no other date settles it.", readings)
    if "until" not in roles and (until := options.columns.get("until")):
        if (day := day_number(str(until), order)) is None:
            raise DataError(f"Give a date, as in {options.spell('until', '2024-06-30')}.")
        read[order]["until"] = np.full(len(cells.lines), day)
    return read[order]


def _is_blank(cell: str) -> bool:
    return is_open(cell) or cell.strip().lower().startswith(_NO_END)

"""Dates and times of day, as days on one scale."""

import datetime
import re

from likelab.data.reading.vocabulary import MONTHS, fold

_CLOCK = (
    r"(?:[ ,t]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|(?P<zone>[+-]\d\d):?(?P<zone_minute>\d\d))?)?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th| de )?"
_MONTH = r"(?P<month>[^\W\d]{3,})"
_FORMS = [
    re.compile(r"(?:[a-z]{3,9},? )??" + form + _CLOCK)  # perhaps after the day of the week
    for form in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<one>\d\d?)(?P<mark>[-/.]) ?(?P<two>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        rf"{_DAY}[-/. ]*{_MONTH}(?: de)?[-/., ]*(?P<year>\d{{4}}|\d\d)",
        rf"{_MONTH}\.? {_DAY},? (?P<year>\d{{4}})",
    )
]
#: Two-digit years from this one on are in the 1900s, as in POSIX.
_PIVOT = 69


def day_number(cell: str, order: str) -> float | None:
    """The day that a cell names, with its time as a fraction. ``order`` is 'dmy' or 'mdy'."""
    if (match := _match(cell)) is None:
        return None
    parts = {name: text for name, text in match.groupdict().items() if text}
    if "one" in parts:
        parts["day"], parts["month"] = (parts["one"], parts["two"])[:: 1 if order == "dmy" else -1]
    year, month = int(parts["year"]), parts["month"]
    if year < 100:
        year += 1900 if year >= _PIVOT else 2000
    named = (number for number, start in enumerate(MONTHS, 1) if re.match(start, fold(month)))
    try:
        number = int(month) if month.isdecimal() else next(named, 0)
        return datetime.date(year, number, int(parts["day"])).toordinal() + _fraction(parts)
    except ValueError:
        return None


def _match(cell: str) -> re.Match[str] | None:
    cell = cell.strip().lower().replace("\xa0", " ").replace("\u202f", " ")
    if not 5 < len(cell) < 50:
        return None
    return next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)


def _fraction(parts: dict[str, str]) -> float:
    hour, minute, second, zone, zone_minute = (
        float(parts.get(name, 0)) for name in ("hour", "minute", "second", "zone", "zone_minute")
    )
    if hour * 60 + minute > 24 * 60 or minute >= 60 or second >= 61:
        raise ValueError("no time of day")
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    minute += zone_minute if parts.get("zone", "").startswith("-") else -zone_minute
    return (hour - zone + minute / 60 + second / 3600) / 24


def is_date(cell: str) -> bool:
    """Whether the cell has the shape of a date. Its month may be in a language that we lack."""
    if cell.isdecimal():
        return day_number(cell, "dmy") is not None
    return _match(cell) is not None

"""Dates and times of day, as days on one scale."""

import datetime
import re

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = (
    r"(?:[ t]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|(?P<zone>[+-]\d\d):?(?P<zone_minute>\d\d))?)?"
)
_FORMS = [
    re.compile(form + _CLOCK)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<one>\d\d?)(?P<mark>[-/.])(?P<two>\d\d?)(?P=mark)(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)[-/. ]*(?P<month>[a-z]{3})[a-z]*[-/., ]*(?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]{3})[a-z]*\.? (?P<day>\d\d?),? (?P<year>\d{4})",
    )
]
#: Two-digit years from this one on are in the 1900s, as in POSIX.
_PIVOT = 69


def day_number(cell: str, order: str) -> float | None:
    """The day that a cell names, with its time as a fraction. ``order`` is 'dmy' or 'mdy'."""
    cell = cell.strip().lower()
    match = next(filter(None, (form.fullmatch(cell) for form in _FORMS)), None)
    if match is None:
        return None
    parts = {name: text for name, text in match.groupdict().items() if text}
    if "one" in parts:
        is_day_first = order == "dmy" or parts["mark"] == "."
        parts["day"], parts["month"] = (parts["one"], parts["two"])[:: 1 if is_day_first else -1]
    year, month = int(parts["year"]), parts["month"]
    if year < 100:
        year += 1900 if year >= _PIVOT else 2000
    try:
        number = int(month) if month.isdecimal() else _MONTHS.index(month) + 1
        return datetime.date(year, number, int(parts["day"])).toordinal() + _fraction(parts)
    except ValueError:
        return None


def _fraction(parts: dict[str, str]) -> float:
    hour, minute, second, zone, zone_minute = (
        float(parts.get(name, 0)) for name in ("hour", "minute", "second", "zone", "zone_minute")
    )
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    minute += zone_minute if parts.get("zone", "").startswith("-") else -zone_minute
    return (hour - zone + minute / 60 + second / 3600) / 24


def is_date(cell: str) -> bool:
    return len(cell) < 50 and any(day_number(cell, order) for order in ("dmy", "mdy"))

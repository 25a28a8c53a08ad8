"""Times and lengths of time, as instructors and LMSs write them."""

import re
from datetime import UTC, datetime, timedelta, tzinfo

import dateutil.parser

Extension = float | str
"""A number of seconds after the due date, or a time of the student's own, in UTC."""

_UNITS = {"m": "minutes", "h": "hours", "d": "days", "w": "weeks"}
_UNIT = "m|mins?|minutes?|h|hrs?|hours?|d|days?|w|wks?|weeks?"
_PART = rf"\+?\s*(\d{{1,5}}(?:\.\d+)?)\s*({_UNIT})(?![a-z])\s*"


def read_moment(text: str, zone: tzinfo | None = None) -> datetime:
    """A date and time, which is local if it has no zone. A date alone means the end of that day."""
    has_year = re.search(r"\d{4}", text)
    if not has_year or re.match(r"\s*(\d{1,2}[/.-]\d{1,2}[/.-]|\d{1,7}\s*$)", text):
        raise ValueError(f"{text!r} is not a clear time. Write it as 2027-03-01 17:00.")
    try:
        is_timed = re.search(r"\d:\d\d|\d\s*[ap]m", text, re.IGNORECASE)
        default = datetime(2000, 1, 1) if is_timed else datetime(2000, 1, 1, 23, 59, 59)
        moment = dateutil.parser.parse(text, default=default)
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r} is not a time. Write it as 2027-03-01 17:00.") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=zone)


def in_utc(moment: datetime) -> datetime:
    """A time as nbgrader keeps it: in UTC, without saying so."""
    return moment.astimezone(UTC).replace(tzinfo=None)


def read_seconds(text: str) -> float:
    """A length of time with its units, such as "2 days" or "1h 30m"."""
    plain = text.strip().casefold()
    if plain != "0" and not re.fullmatch(f"({_PART})+", plain):
        raise ValueError(f"{text!r} is not a length of time. Write it as 15m, 36h or 2d.")
    parts = [timedelta(**{_UNITS[unit[0]]: float(n)}) for n, unit in re.findall(_PART, plain)]
    return sum(parts, timedelta()).total_seconds()


def read_extension(text: str, zone: tzinfo | None) -> Extension:
    """Either a length of time or a new deadline."""
    try:
        if re.search(r"\d{4}", text) and not re.fullmatch(_PART, text):
            return in_utc(read_moment(text, zone)).isoformat(" ")
        return read_seconds(text)
    except ValueError:
        raise ValueError(
            f"{text!r} is not an extension. Write it as 2d or 36h, or as 2027-03-01 17:00."
        ) from None


def extended(due: datetime, extension: Extension) -> datetime:
    if isinstance(extension, str):
        return datetime.fromisoformat(extension)
    return due + timedelta(seconds=extension)

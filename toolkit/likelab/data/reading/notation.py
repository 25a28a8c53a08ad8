"""The one parser of cells: how people write a number, a bound, a date or a gap."""

import functools
import math
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, time, timedelta
from typing import NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.vocabulary import MISSING, MONTHS, NONDETECT, OPEN, fold, is_unit

CURRENCIES = "$€£¥₹"
_PLAIN_FORMS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "’": "'", "≥": ">=", "≤": "<=", "∞": "inf", "\n": " "}
    | dict.fromkeys(CURRENCIES, "")
)
_OTHER_MARK = {".": ",", ",": "."}
_AS_PLAIN = {mark: str.maketrans(mark, ".", f"{other} '") for mark, other in _OTHER_MARK.items()}
_BRACKETS = re.compile(r"[(\[\]]\s*(?:([^,;]+),([^,;]+)|(.+)(?:;|, | - )(.+))[)\]\[]")
_TO_TIDY = re.compile(r"[^ -~]|[$(\[\]]")
_DOLLAR = re.compile(r"\b[A-Z]{1,2}\$")  # such as R$ and US$
_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹]")
_FORMS = (
    r"(?P<exact>{0})",
    r"(?P<from>{0}) ?(?:\+|-|(?:or|and|und|et|ou?|y) (?:more|over|above|mehr|plus|m[aá]i?s)|以上)",
    r">= ?(?P<least>{0})",
    r"(?:>|over|above|more than|über|plus de|m[aá]i?s de|oltre) ?(?P<over>{0})",
    r"(?:(?:nd ?)?<=?|un[dt]er|below|less than|up to|m(?:oins|enos?) d[ei]) ?"
    r"(?P<under>{0})(?: ?u)?",
    r"(?P<undetected>{0}) ?(?:uj?|or less|以下)|nd ?\(<? ?(?P<absent>{0})\)",
    r"(?:from |von |d[ae] )?(?P<lower>{0}) ?(?:-|~|to|bis|a|à) ?(?:< ?|un[dt]er )?(?P<upper>{0})",
)
_UNUSUAL = re.compile(r"[^0-9.,eE+\- \n]")
_CLOCK = (
    r"(?:[ ,t]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:z|utc|(?P<zone>[+-]\d\d:?\d\d))?)?"
)
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th| de )?"
_MONTH = r"(?P<month>[^\W\d]{3,})"
_DATES = [
    re.compile(r"(?:[a-z]{3,9},? )??" + form + _CLOCK)  # perhaps after the day of the week
    for form in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)[.日]?",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<one>\d\d?)(?P<mark>[-/.]) ?(?P<two>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        rf"{_DAY}[-/. ]*{_MONTH}(?: de)?[-/., ]*(?P<year>\d{{4}}|\d\d)",
        rf"{_MONTH}\.? {_DAY},? (?P<year>\d{{4}})",
    )
]


class Stored(str):
    """The text of a number that a workbook holds as a number, so its point is beyond doubt."""

    __slots__ = ()


class Bounds(NamedTuple):
    """What each cell says: equal bounds for a plain number, NaN if it cannot be read."""

    lower: Array
    upper: Array
    excludes_lower: Array


def parse(cells: Sequence[str], mark: str) -> Bounds:
    """Read a column, whose decimal mark is ``mark``."""
    text, group = "\n".join(cells), _OTHER_MARK[mark]
    if group in text and Stored not in set(map(type, cells)):
        astray = rf"[{group}](?:(?!\d{{3}}(?!\d))|(?<=\d{{4}}.)|(?<!\d.)|(?<=\b0.))"
        if not re.search(rf"{astray}|[{mark}]\d*[{group}]", text):
            text = text.replace(group, "")
    if group not in text and not _UNUSUAL.search(text) and text.count("\n") < len(cells):
        with suppress(ValueError):  # most columns hold only plain numbers and blanks
            plain = (cell or "nan" for cell in text.replace(",", ".").split("\n"))
            values = np.fromiter(map(float, plain), float, len(cells))
            return Bounds(values, values, np.zeros(len(cells), dtype=bool))
    read = functools.lru_cache(100_000, typed=True)(_bounds)
    table = np.fromiter((read(cell, mark) for cell in cells), np.dtype((float, 3)), len(cells))
    return Bounds(table[:, 0].copy(), table[:, 1].copy(), table[:, 2] == 1)


def proof_of(mark: str, text: str, is_whole: bool) -> int | None:
    """The first line of a column's text that can only be read with this decimal mark."""
    other = _OTHER_MARK[mark]
    as_decimal = (
        rf"[{mark}](?:\d\d?(?![\d.,])|\d{{4}}|\d+[eE]"  # not followed by exactly three digits
        rf"|(?<=\d{{4}}.)\d|(?<=\d[{other} ']\d{{3}}.)\d"  # after a long or a grouped number
        r"|(?<!\d.)\d|(?<=0.)(?<!\d0.)\d)"  # after nothing, or after a lone zero
    )
    as_grouping = rf"[{other}]\d{{2,3}}[{other}]\d{{3}}(?!\d)"
    if is_whole:  # in a count such as 85,500 the comma marks thousands
        as_grouping += rf"|[{other}](?<!\b0.)(?!000)\d{{3}}(?![\deE])"
    elif other in text and _marks_thousands(other, text):
        as_grouping = rf"[{other}]\d{{3}}(?!\d)"
    for needed, pattern in (mark, as_decimal), (other, as_grouping):
        if needed in text and (match := re.search(pattern, text)):
            return text.count("\n", 0, match.start())
    return None


def _marks_thousands(group: str, text: str) -> bool:
    """Whether all cells are like 1,147 or 870, with a dollar or pound sign or several like 870."""
    if re.search(rf"[{group}](?!\d{{3}}(?!\d))|\d{{4}}|\b0[{group}]", text):
        return False
    has_sign = group == "," and ("$" in text or "£" in text)
    return has_sign or len(set(re.findall(r"(?m)^\W?[1-9]\d\d\+?$", text))) >= 3


def tidy(cell: str) -> str:
    """The cell in lower case, with plain digits, signs and spaces, and (a, b] as 'a to b'."""
    if not _TO_TIDY.search(cell):
        return cell.strip().lower()
    if not cell.isascii() and not _SUPERSCRIPT.search(cell):  # 10³ must not turn into 103
        cell = unicodedata.normalize("NFKC", cell)
    cell = _DOLLAR.sub("", cell).translate(_PLAIN_FORMS).strip().lower()
    if cell[:1] in "([]" and (interval := _BRACKETS.fullmatch(cell)):
        return " to ".join(bound.strip() for bound in interval.groups() if bound)
    return cell


def canonical(code: object) -> str:
    """A label or a code, written so that 'Yes' equals 'yes' and 1 equals '1.0'."""
    text = tidy(str(code))
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return text


def is_missing(cell: str) -> bool:
    """Whether the cell is blank, a word for a gap, or a spreadsheet's error such as #DIV/0!."""
    cell = tidy(cell)
    return cell in MISSING or (cell[0] == "#" and bool(re.fullmatch(r"#(n/a|[a-z/0]+[!?])", cell)))


def is_open(cell: str) -> bool:
    """Whether the cell, as a bound or a limit, says that there is none."""
    return (cell := tidy(cell)) in MISSING or cell in OPEN


def is_nondetect(cell: str) -> bool:
    """Whether the cell says 'too small to measure' without a number, as ND and <MDL do."""
    return bool(NONDETECT.fullmatch(tidy(cell)))


def is_number(cell: str) -> bool:
    """Whether the cell is a number, a bound or a range, with either decimal mark."""
    cell = tidy(cell)
    return len(cell) < 100 and bool(_pattern(".").fullmatch(cell) or _pattern(",").fullmatch(cell))


def mostly_numbers(cells: Sequence[str]) -> bool:
    if cells and all(cell.replace(".", "", 1).isdecimal() for cell in cells):
        return True
    filled = [c for c in cells if not (is_open(c) or is_missing(c) or is_nondetect(c))]
    return sum(is_number(without_unit(c.rstrip("*"))) for c in filled) >= max(len(filled) / 2, 1)


def could_be_datum(cell: str) -> bool:
    """A number, a mistyped one, a date or a gap: anything that must not be taken for a name."""
    mistyped = re.fullmatch(r"\W*\d[\W\d]*[a-z]?[\W\d]*|\*", tidy(cell)[:100])
    is_plain = is_number(without_unit(cell))
    return bool(cell and (mistyped or is_plain or is_missing(cell) or is_date(cell)))


def without_unit(cell: str) -> str:
    """'12 h' as '12'."""
    match = re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", cell) if len(cell) < 50 else None
    return match[1] if match and is_unit(match[2]) else cell


def _bounds(cell: str, mark: str) -> tuple[float, float, bool]:
    """The lower and upper bound in a cell, and whether the lower one is excluded."""
    cell, mark = tidy(cell), "." if isinstance(cell, Stored) else mark
    match = _pattern(mark).fullmatch(cell) if len(cell) < 100 else None
    if match is None or match.lastgroup is None:
        return math.nan, math.nan, False
    form, as_plain = match.lastgroup, _AS_PLAIN[mark]
    number = float(match[form].translate(as_plain))
    if form == "exact":
        return number, number, False
    if form == "upper":
        return float(match["lower"].translate(as_plain)), number, False
    if form in ("under", "undetected", "absent"):
        return -math.inf, number, False
    return number, math.inf, form == "over"


@functools.cache
def _pattern(mark: str) -> re.Pattern[str]:
    group = f"[{_OTHER_MARK[mark]} ']"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    whole = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+{indian}|\d+)"
    finite = rf"(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?"
    number = rf"[+-]?(?:{finite}|inf(?:inity)?)"
    return re.compile("|".join(form.format(number) for form in _FORMS))


def day_number(cell: str, order: str) -> float | None:
    """The day that a cell names, with its time as a fraction. ``order`` is 'dmy' or 'mdy'."""
    if (match := _match_date(cell)) is None:
        return None
    parts = {name: text for name, text in match.groupdict().items() if text}
    if "one" in parts:
        parts["day"], parts["month"] = (parts["one"], parts["two"])[:: 1 if order == "dmy" else -1]
    year, month = int(parts["year"]), parts["month"]
    if year < 100:
        year += 1900 if year >= 69 else 2000  # as in POSIX
    named = (number for number, start in enumerate(MONTHS, 1) if re.match(start, fold(month)))
    hour, minute, second = (float(parts.get(name, 0)) for name in ("hour", "minute", "second"))
    if hour * 60 + minute > 24 * 60 or minute >= 60 or second >= 61:
        return None
    if "half" in parts:
        hour = hour % 12 + 12 * (parts["half"] == "pm")
    try:
        number = int(month) if month.isdecimal() else next(named, 0)
        ahead = time.fromisoformat("00:00" + parts.get("zone", "Z")).utcoffset() or timedelta()
        day = date(year, number, int(parts["day"])).toordinal()
    except ValueError:
        return None
    return day + (hour + minute / 60 + second / 3600) / 24 - ahead / timedelta(days=1)


def _match_date(cell: str) -> re.Match[str] | None:
    cell = cell.strip().lower().replace("\xa0", " ").replace("\u202f", " ")
    if not 5 < len(cell) < 50:
        return None
    return next(filter(None, (form.fullmatch(cell) for form in _DATES)), None)


def is_date(cell: str) -> bool:
    """Whether the cell has the shape of a date. Its month may be in a language that we lack."""
    if cell.isdecimal():
        return day_number(cell, "dmy") is not None
    return _match_date(cell) is not None

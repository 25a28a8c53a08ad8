"""How people write a number, a bound or a gap in one cell."""

import functools
import math
import re
import unicodedata

MISSING = frozenset(
    ("", "na", "n/a", "n.a.", "nan", "null", "none", "missing", "unknown", "-", "--", "?", ".")
)
#: What an open end of an interval may be written as, besides the words for a gap.
_OPEN = frozenset(
    ("*", "open", "+", "more", "and over", "or more", "over", "\\n", "nat", "unlimited", "no limit")
)
_NONDETECT = re.compile(
    r"n\.?d\.?|bdl|bql|blq|bld|non[- ]?detect\w*|not detected|undetected"
    r"|(<=?|below|less than) ?(the )?([a-z]{1,4}|[a-z]+ limit|detection)"
)
CURRENCIES = "$€£¥₹"
_PLAIN_FORMS = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "’": "'", "≥": ">=", "≤": "<=", "∞": "inf", "\n": " "}
    | dict.fromkeys(CURRENCIES, "")
)
_BRACKETS = re.compile(r"[(\[]\s*(?:([^,;]+),([^,;]+)|(.+)(?:;|, )(.+))[)\]]")
_SUPERSCRIPT = re.compile("[⁰¹²³⁴-⁹]")
_FORMS = (
    r"(?P<exact>{0})",
    r"(?P<from>{0}) ?(?:\+|or more|and over|and above|-)",
    r">= ?(?P<least>{0})",
    r"(?:>|over|above|more than) ?(?P<over>{0})",
    r"(?:(?:nd ?)?<=?|under|below|less than|up to) ?(?P<under>{0})(?: ?u)?",
    r"(?P<undetected>{0}) ?uj?|nd ?\(<? ?(?P<absent>{0})\)",
    r"(?P<lower>{0}) ?(?:-|to) ?(?:< ?|under )?(?P<upper>{0})",
)


def tidy(cell: str) -> str:
    """The cell in lower case, with plain digits, signs and spaces, and (a, b] as 'a to b'."""
    if not cell.isascii() and not _SUPERSCRIPT.search(cell):  # 10³ must not turn into 103
        cell = unicodedata.normalize("NFKC", cell)
    cell = cell.translate(_PLAIN_FORMS).strip().lower()
    if cell[:1] in "([" and (interval := _BRACKETS.fullmatch(cell)):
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
    return cell in MISSING or bool(re.fullmatch(r"#(n/a|[a-z/0]+[!?])", cell))


def is_open(cell: str) -> bool:
    """Whether the cell, as a bound or a limit, says that there is none."""
    return tidy(cell) in MISSING or tidy(cell) in _OPEN


def is_nondetect(cell: str) -> bool:
    """Whether the cell says 'too small to measure' without a number, as ND and <MDL do."""
    return bool(_NONDETECT.fullmatch(tidy(cell)))


def is_number(cell: str) -> bool:
    """Whether the cell is a number, a bound or a range, with either decimal mark."""
    cell = tidy(cell)
    return len(cell) < 100 and any(_pattern(mark).fullmatch(cell) for mark in ".,")


def bounds(cell: str, mark: str) -> tuple[float, float, bool] | None:
    """The lower and upper bound in a tidy cell, and whether the lower one is excluded."""
    match = _pattern(mark).fullmatch(cell) if len(cell) < 100 else None
    if match is None or match.lastgroup is None:
        return None
    form, number = match.lastgroup, float(match[match.lastgroup].translate(_to_plain(mark)))
    if form == "exact":
        return number, number, False
    if form == "upper":
        return float(match["lower"].translate(_to_plain(mark))), number, False
    if form in ("under", "undetected", "absent"):
        return -math.inf, number, False
    return number, math.inf, form == "over"


def other_mark(mark: str) -> str:
    return "," if mark == "." else "."


@functools.cache
def _to_plain(mark: str) -> dict[int, str | None]:
    return str.maketrans({mark: ".", other_mark(mark): None, " ": None, "'": None})


@functools.cache
def _pattern(mark: str) -> re.Pattern[str]:
    group = f"[{other_mark(mark)} ']"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    whole = rf"(?:[1-9]\d{{0,2}}(?:{group}\d{{3}})+{indian}|\d+)"
    finite = rf"(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?"
    number = rf"[+-]?(?:{finite}|inf(?:inity)?)"
    return re.compile("|".join(form.format(number) for form in _FORMS))

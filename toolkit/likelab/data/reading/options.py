"""The roles that a column can have, the options that give them, and the question that asks."""

import functools
import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from math import inf
from numbers import Integral, Real
from typing import Any, NamedTuple, Self, TypeAlias

from likelab.data.reading.wording import on_lines
from likelab.errors import DataError


class Role(NamedTuple):
    #: How the account of a reading names the column's contents.
    gives: str
    help: str
    #: Whether the option may be one number, or one date, for every row.
    takes_constant: bool = False


ROLES = {
    "value": Role("values", "the observed values; 12+ is right-censored, <5 left-censored"),
    "lower": Role("lower bounds", "lower bounds, in place of values"),
    "upper": Role("upper bounds", "upper bounds; blank, *, NaN or inf is open"),
    "start": Role("starts", "dates or readings from which each duration is counted"),
    "end": Role("ends", "dates or readings at which each duration ends"),
    "until": Role("last sightings", "when units with a blank end were last seen", True),
    "censored_values": Role("right-censored values", "more values, all right-censored"),
    "event": Role("censoring", "1 or yes where the event was seen, or other codes"),
    "censored": Role("censoring", "1 or yes where the true value is larger"),
    "nondetect": Role("censoring", "1 or yes where the true value is smaller"),
    "detected": Role("censoring", "0 or no where the true value is smaller"),
    "limit": Role("upper limits", "a value that reaches it is right-censored", True),
    "detection_limit": Role("detection limits", "a value not above it is left-censored", True),
    "entry": Role("entry points (left truncation)", "late entry, or a deductible"),
    "net_of": Role("deductibles to add (left truncation)", "a deductible already taken off", True),
    "right_truncation": Role("right truncation points", "nothing above it was recorded", True),
    "count": Role("counts", "how many units each row stands for"),
    "weight": Role("weights", "sampling weights, which need not be whole"),
    "failures": Role("numbers failed", "how many units failed"),
    "suspensions": Role("numbers unfailed", "how many left unfailed; alone, at one failure a row"),
    "inspected": Role("numbers inspected", "how many were inspected, each only once"),
    "at_risk": Role("numbers at risk", "how many were on test before the row's failures"),
    "remaining": Role("numbers remaining", "how many were on test after the row's failures"),
}

#: The roles of a column of codes, of which a file has at most one.
FLAGS = ("event", "censored", "nondetect", "detected")
#: The roles that say how many units stand beside the row's ``failures``.
AMONG = ("suspensions", "inspected", "at_risk", "remaining")
#: What a code can say of its row.
KINDS = ("exact", "right", "left", "interval")
#: In the option ``codes``, this stands for every code that is not listed.
ELSE = "else"
#: When a row's ``failures`` happened: at its value, before it, or since the row above.
TIMINGS = ("exact", "before", "between")
#: A column's name, or its position counted from 1. False says that there is no such column.
ColumnChoice: TypeAlias = str | int | None
#: Writes an option and its value as the user of some front end would.
Spell: TypeAlias = Callable[[str, Any], str]
#: Text that a shell leaves alone between double quotes.
SHELL_SAFE = re.compile(r'[^"$`\\!%“”„\x00-\x1f\x7f-\x9f]*')
_TALLIES = ("failures", *AMONG)
#: No option of the first group makes sense with another of the second.
_EXCLUSIVE = (
    (FLAGS, FLAGS),
    (("failed",), ("codes",)),
    (("count",), ("weight",)),
    (("entry",), ("net_of",)),
    (("lower", "upper"), ("start", "end", "until", "detection_limit")),
    (("start", "end"), ("detection_limit", "at_risk", "remaining")),
    (_TALLIES, ("count", "weight", "censored_values", "failed", "codes", *FLAGS)),
    (("at_risk", "remaining"), AMONG[1:]),
    (("censored_values",), FLAGS),
)
#: The test of each option's value, and what it expects.
_VALID: dict[str, tuple[Callable[[Any], bool], str]] = {
    "column": (lambda x: isinstance(x, str) or _is_number(x), "a column"),
    "decimal": (lambda x: x in (".", ","), "a point or a comma"),
    "dates": (lambda x: x in ("dmy", "mdy"), "dmy or mdy"),
    "timing": (lambda x: x in TIMINGS, " or ".join(TIMINGS)),
    "header": (lambda x: isinstance(x, Integral) and int(x) >= 0, "a line number"),
    "skip": (lambda x: all(isinstance(n, Integral) and int(n) >= 0 for n in x), "line numbers"),
    "where": (lambda x: isinstance(x, Mapping), "a mapping from column to value"),
    "left_truncation": (lambda x: _is_number(x), "a number"),
    "delimiter": (lambda x: x == "aligned" or len(x) == 1, "one character, or aligned"),
    "zeros": (lambda x: x == "drop" or (_is_number(x) and 0 < x < inf), "a number over 0, or drop"),
    "codes": (lambda x: isinstance(x, Mapping) and {*x.values()} <= {*KINDS}, " or ".join(KINDS)),
}


@functools.cache
def ruled_out_by(option: str) -> tuple[str, ...]:
    """The options that make no sense beside this one."""
    pairs = (*_EXCLUSIVE, *(pair[::-1] for pair in _EXCLUSIVE))
    return tuple(o for these, those in pairs if option in these for o in those if o != option)


class Reading(NamedTuple):
    """One way to understand a file, and the options to add for it."""

    #: A clause that completes "If ...".
    condition: str
    options: dict[str, Any]


class Question(DataError):
    """A refusal of a file that can be read in several ways."""

    def __init__(self, message: str, doubt: str = "", readings: Iterable[Reading] = ()) -> None:
        super().__init__(message)
        self.doubt, self.readings = doubt, tuple(readings)


def mark_readings(mark: str) -> list[Reading]:
    """The two meanings of a point or a comma within a number."""
    name = "point" if mark == "." else "comma"
    meanings = {decimal: "decimals" if decimal == mark else "thousands" for decimal in ".,"}
    return [Reading(f"the {name} marks {meanings[each]}", {"decimal": each}) for each in meanings]


def as_argument(option: str, value: Any) -> str:
    """An option as it is typed in Python."""
    is_text = isinstance(value, str) or type(value) in (dict, list)
    return f"{option}={json.dumps(value, ensure_ascii=False, default=str) if is_text else value}"


def as_tuple(given: Any) -> tuple[Any, ...]:
    """An option that may be one thing or several."""
    return (given,) if isinstance(given, str) or not isinstance(given, Iterable) else tuple(given)


@dataclass(frozen=True)
class Options:
    """The arguments of `likelab.read_sample`, which documents them."""

    #: The column, the constant or False, for each role that was given.
    columns: Mapping[str, Any] = field(default_factory=dict)
    ignore: Collection[ColumnChoice] = ()
    failed: Any = None
    codes: Mapping[Any, str] | None = None
    timing: str | None = None
    zeros: float | str | None = None
    left_truncation: float | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    decimal: str | None = None
    dates: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    header: int | None = None
    skip: Collection[int] = ()
    skip_missing: bool = False
    spell: Spell = as_argument

    @classmethod
    def of(cls, given: Mapping[str, Any], spell: Spell = as_argument) -> Self:
        """The options among ``given``, which may hold other things too."""
        known = {name: given[name] for name in OPTION_NAMES if given.get(name) is not None}
        columns = {role: known.pop(role) for role in ROLES if role in known}
        known |= {name: as_tuple(known.get(name, ())) for name in ("skip", "ignore")}
        return cls(columns, **known, spell=spell)

    def __post_init__(self) -> None:
        given = {name: value for name, value in self.given().items() if value is not False}
        for one in given:
            for other in filter(given.__contains__, ruled_out_by(one)):
                first, second = self.spell(one, given[one]), self.spell(other, given[other])
                raise DataError(f"Give {first} or {second}, not both.")
        for option, value in self.given().items():
            holds, expected = _VALID.get("column" if option in ROLES else option, (None, ""))
            if holds and not holds(value):
                raise ValueError(f"In {self.spell(option, value)}, give {expected}.")

    def given(self) -> dict[str, Any]:
        """The options that are set, as arguments of `likelab.read_sample`."""
        others = {name: getattr(self, name) for name in OPTION_NAMES if name not in ROLES}
        return {**self.columns, **{k: v for k, v in others.items() if v is not None}}

    def adding(self, options: Mapping[str, Any]) -> Self:
        return self.of(self.given() | dict(options), self.spell)

    def constant(self, role: str) -> float | None:
        """The number that was given in place of a column, if any."""
        choice = self.columns.get(role)
        is_constant = ROLES[role].takes_constant and _is_number(choice) and choice is not False
        return float(choice) if is_constant else None  # type: ignore[arg-type]

    def spelt(self, options: Mapping[str, Any]) -> str:
        """Several options as they are typed together."""
        between = ", " if self.spell is as_argument else " "
        return between.join(self.spell(option, value) for option, value in options.items())

    def skipping(self, rows: Iterable[int]) -> Reading:
        lines = sorted(map(int, rows))
        return Reading(f"{on_lines(lines)} should be left out", {"skip": [*self.skip, *lines]})

    def question(self, doubt: str, readings: Iterable[Reading]) -> Question:
        """The refusal that offers each reading on a line of its own."""
        readings = list(readings)
        lines = (f"  If {r.condition}, give {self.spelt(r.options)}" for r in readings)
        return Question("\n".join([doubt, *lines]), doubt, readings)


OPTION_NAMES = (*ROLES, *(n for n in Options.__annotations__ if n not in ("columns", "spell")))


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and value == value

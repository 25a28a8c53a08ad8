"""Decide which column holds what: from the options, else from names, and never by a bare guess."""

from __future__ import annotations

import itertools
import numbers
from typing import NoReturn

from likelab.data.reading import names
from likelab.data.reading.events import is_coded, is_in_words, is_yes_or_no
from likelab.data.reading.layout import Column
from likelab.data.reading.notation import is_missing, is_number, tidy
from likelab.data.reading.options import ColumnChoice, Options
from likelab.data.reading.rows import listed
from likelab.errors import DataError

FLAGS = ("event", "censored", "status")
Roles = dict[str, Column]


def find_column(columns: list[Column], choice: ColumnChoice, options: Options) -> Column:
    """The column with this name, in any letter case, or at this position counted from 1."""
    wanted = " ".join(str(choice).split())
    for matches in (
        [column for column in columns if column.name == wanted],
        [column for column in columns if column.name.casefold() == wanted.casefold()],
        [column for column in columns if str(column.position + 1) == wanted],
        [column for column in columns if names.words(column.name) == names.words(wanted) != []],
    ):
        if len(matches) == 1:
            return matches[0]
        if matches:
            positions = listed(column.position + 1 for column in matches)
            raise DataError(f"Columns {positions} are all called {wanted!r}. Give a position.")
    counting = " Positions count from 1." if isinstance(choice, numbers.Integral) else ""
    raise DataError(
        f"There is no column {choice!r}. The file has {listed(columns, most=20)}.{counting} If the "
        f"header is on another line, say which, as in {options.spell('header', 3)}."
    )


def assign_roles(columns: list[Column], options: Options) -> Roles:
    """Each role's column. A role is an option's name, or 'status' for codes of unknown sense."""
    return _Assignment(columns, options).complete()


class _Assignment:
    def __init__(self, columns: list[Column], options: Options) -> None:
        self.options, self.spell = options, options.spell
        self.roles: Roles = {}
        filters = [find_column(columns, name, options) for name in options.where]
        self.free = [c for c in columns if c not in filters and (c.name or any(c.head))]
        for role in "value", "event", "censored", "lower", "upper", "count", "entry":
            if (choice := getattr(options, role)) is not None and choice is not False:
                self._take(role, find_column(columns, choice, options))
        if isinstance(options.right_truncation, str):
            self._take("right_truncation", find_column(columns, options.right_truncation, options))

    def complete(self) -> Roles:
        if not self.roles and len(self.free) == 1:
            return {"value": self.free[0]}
        self._find_bounds()
        self._find_flag()
        self._find_truncation()
        if "lower" not in self.roles:
            self._find_value()
        if self._is_open("count"):
            self._take_only("count", self._named("count"))
        self._question_the_rest()
        return self.roles

    def _take(self, role: str, column: Column) -> None:
        for other, taken in self.roles.items():
            if taken == column:
                raise DataError(f"{column} cannot be both the {other} and the {role} column.")
        self.roles[role] = column
        self.free = [other for other in self.free if other != column]

    def _take_only(self, role: str, candidates: list[Column]) -> None:
        if len(candidates) > 1:
            self._ask_which(role, candidates)
        if candidates:
            self._take(role, candidates[0])

    def _ask_which(self, role: str, candidates: list[Column]) -> NoReturn:
        first = candidates[0]
        is_unique = sum(column.name == first.name for column in candidates) == 1
        key = first.key if is_unique else first.position + 1
        others = (
            f" Another column can say which values are censored ({self.spell('event', 'NAME')}) "
            f"or how often each occurs ({self.spell('count', 'NAME')})."
        )
        raise DataError(
            f"Which is the {role} column? It could be {listed(candidates).replace(' and ', ' or ')}"
            f". Choose, as in {self.spell(role, key)}.{others * (role == 'value')}"
        )

    def _is_open(self, *roles: str) -> bool:
        """Whether neither the options nor an earlier step has settled these roles."""
        return not any(
            role in self.roles or getattr(self.options, role, None) is not None for role in roles
        )

    @staticmethod
    def _role(column: Column) -> str | None:
        if column.name:
            return names.role_of(column.name)
        return "label" if _numbers_the_rows(column) else None

    def _named(self, *roles: str | None) -> list[Column]:
        """The unassigned columns of numbers, or of blanks, whose names suggest these roles."""
        return [
            column
            for column in self.free
            if self._role(column) in roles
            and (column.is_numeric or (column.name and not any(column.head) and None not in roles))
        ]

    def _find_bounds(self) -> None:
        if "value" in self.roles:
            return
        sides = ("lower", "upper")
        is_given = any(side in self.roles for side in sides)
        by_name = {s: [c for c in self.free if names.role_of(c.name) == s] for s in sides}
        if not is_given and not (all(by_name.values()) and self._named(*sides)):
            if self._named("count") and not self._named("value", None) and self._named(*sides):
                self._refuse_lone_bound(self._named(*sides)[0])
            return
        for side in sides:
            if side not in self.roles:
                self._take_only(side, by_name[side])
            if side not in self.roles:
                raise DataError(f"Name the other bound too, with {self.spell(side, 'NAME')}.")
        if not is_given and (values := self._named("value")):
            raise DataError(
                f"The file has both values and bounds. Give {self.spell('value', values[0].key)} "
                f"or {self.spell('lower', self.roles['lower'].key)}."
            )

    def _refuse_lone_bound(self, column: Column) -> NoReturn:
        raise DataError(
            f"{column} looks like one bound of each class, and the other is missing. Add it, or "
            f"give {self.spell('value', column.key)} if these are exact values."
        )

    def _find_flag(self) -> None:
        if not self._is_open("event", "censored"):
            if "lower" in self.roles and (self.options.event or self.options.censored):
                raise DataError("Bounds need no event column: leave a censored upper bound blank.")
            return
        flags = [column for column in self.free if _is_flag(column)]
        if len(flags) > 1:
            flags = [column for column in flags if _tells_fate(column)] or flags
        if flags and "lower" in self.roles:
            if not any(is_missing(c) or "inf" in tidy(c) for c in self.roles["upper"].head):
                raise DataError(
                    f"The file has bounds and also {flags[0]}. Give {self.spell('event', False)} "
                    f"to use the bounds alone, or {self.spell('value', self.roles['upper'].key)} "
                    f"and {self.spell('entry', self.roles['lower'].key)} for entry and exit times."
                )
        elif len(flags) > 1:
            self._ask_which("event", flags)
        elif flags:
            role = names.role_of(flags[0].name)
            self._take(role if role in FLAGS else "status", flags[0])

    def _find_truncation(self) -> None:
        if self._is_open("right_truncation"):
            self._take_only("right_truncation", self._named("right_truncation"))
        if not self._is_open("entry"):
            return
        entries = self._named("entry")
        doubtful = [c for c in entries if _numbers_the_rows(c)] if entries else self._named("start")
        if doubtful and (len(self.free) > 1 or not self._is_open("value", "lower")):
            raise DataError(
                f"Does {doubtful[0]} hold the value at which each unit came under observation? "
                f"If so give {self.spell('entry', doubtful[0].key)}; to ignore the column give "
                f"{self.spell('entry', False)}."
            )
        self._take_only("entry", entries)

    def _find_value(self) -> None:
        if "value" in self.roles:
            return
        unnamed = self._named(None, "lower", "upper", *FLAGS)
        measured = [column for column in unnamed if not _numbers_the_rows(column)]
        named = self._named("value")
        if measured and len(named) == 1 and _numbers_the_rows(named[0]):
            self._ask_which("value", [*measured, *named])  # day 1, 2, 3 may only index a series
        for candidates in (
            [column for column in named if column.is_numeric],
            [column for column in self.free if names.role_of(column.name) == "value"],
            unnamed if len(measured) != 1 or _is_tally(measured[0]) else measured,
            self._named("count"),
            [column for column in self._named("label", "start") if not _numbers_the_rows(column)],
        ):
            # A name such as 'time' on a column of dates must not hide the one column of numbers.
            if candidates and (candidates[0].is_numeric or not unnamed):
                self._take_only("value", candidates)
                return
        raise DataError(
            f"No column of values was found among {listed([*self.roles.values(), *self.free])}. "
            f"Name one with {self.spell('value', 'NAME')}, or give the separator, as in "
            f"{self.spell('delimiter', ';')}. Dates must first be turned into durations."
        )

    def _question_the_rest(self) -> None:
        """Stop if ignoring a column might lose the censoring or the frequencies."""
        if self.options.value is not None:
            return
        for column in self.free:
            if self._role(column) is None or (column.name and len(column.head) > 2):
                self._question_flag(column)
            if self._role(column) is None:
                self._question_count(column)

    def _question_flag(self, column: Column) -> None:
        if self._is_open("lower", *FLAGS) and is_yes_or_no(column.head):
            raise DataError(
                f"Does {column} mark censoring? Give {self.spell('event', column.key)} if 1 or "
                f"yes means that the event was seen, {self.spell('censored', column.key)} if it "
                f"means censored, or {self.spell('event', False)} to ignore the column."
            )

    def _question_count(self, column: Column) -> None:
        if not (self._is_open("count", *FLAGS) and column.is_numeric):
            return
        first = self.roles.get("lower") or self.roles["value"]
        if "value" in self.roles and column.head[0] == "0" and _rises(column) and _is_tally(first):
            self._ask_which("value", [column, first])
        is_classes = "lower" in self.roles or not _is_plain(first)
        if _rises(first) and (is_classes or _is_tally(column)) and not _numbers_the_rows(column):
            raise DataError(
                f"Does {column} say how many units each row stands for? If so give "
                f"{self.spell('count', column.key)}; to ignore the column give "
                f"{self.spell('count', False)}."
            )


def _is_flag(column: Column) -> bool:
    if names.role_of(column.name) not in FLAGS:
        return is_in_words(column.head)
    is_certain = names.words(column.name) in (["event"], ["censored"], ["status"])
    return is_certain or is_coded(column.head)


def _tells_fate(column: Column) -> bool:
    return is_yes_or_no(column.head) or is_in_words(column.head) or column.is_numeric


def _numbers_the_rows(column: Column) -> bool:
    cells = list(column.head)
    runs = ([str(first + step) for step in range(len(cells))] for first in (0, 1))
    return len(cells) > 2 and cells in runs


def _is_tally(column: Column) -> bool:
    return all(cell.isdecimal() for cell in column.head)


def _is_plain(column: Column) -> bool:
    """Whether the cells are single numbers, not ranges."""
    return not any("-" in tidy(cell)[1:] or " to " in tidy(cell) for cell in column.head)


def _rises(column: Column) -> bool:
    """Whether the rows are in order and distinct, as in a frequency table."""
    if len(set(column.head)) < len(column.head):
        return False
    plain = [cell for cell in column.head if cell.replace(".", "", 1).isdecimal()]
    return any(map(is_number, column.head)) and all(
        float(one) < float(other) for one, other in itertools.pairwise(plain)
    )

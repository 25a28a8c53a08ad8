"""Decide which column holds what: from the options, else from names, and never by a bare guess."""

from __future__ import annotations

import numbers
from typing import NoReturn

from likelab.data.reading import doubts, names
from likelab.data.reading.events import is_coded, is_in_words, is_yes_or_no, role_of_flag
from likelab.data.reading.layout import Column
from likelab.data.reading.notation import is_missing, tidy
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


def assign_roles(columns: list[Column], options: Options, notes: list[str]) -> Roles:
    """Each role's column. A role is an option's name, or 'status' for codes of unknown sense."""
    return _Assignment(columns, options, notes).complete()


class _Assignment:
    def __init__(self, columns: list[Column], options: Options, notes: list[str]) -> None:
        self.options, self.spell, self.notes = options, options.spell, notes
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
        self._find_count()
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
        if not any(column.name for column in candidates):
            others += " If every number is a value, put one on each line."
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
        return "label" if doubts.numbers_the_rows(column) else None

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
            self._take(role_of_flag(flags[0].name), flags[0])

    def _find_truncation(self) -> None:
        if self._is_open("right_truncation"):
            self._take_only("right_truncation", self._named("right_truncation"))
        if not self._is_open("entry"):
            return
        entries = self._named("entry")
        doubtful = (
            [c for c in entries if doubts.numbers_the_rows(c)] if entries else self._named("start")
        )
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
        measured = [column for column in unnamed if not doubts.numbers_the_rows(column)]
        named = self._named("value")
        if measured and len(named) == 1 and _indexes_a_series(named[0], measured[0]):
            self._ask_which("value", [*measured, *named])
        for candidates in (
            [column for column in named if column.is_numeric],
            [column for column in self.free if names.role_of(column.name) == "value"],
            unnamed if len(measured) != 1 or doubts.is_tally(measured[0]) else measured,
            # Classes that cannot be read must be refused, and their counts not taken as values.
            [column for column in self.free if doubts.names_classes(column)],
            [*filter(_counts_from_zero, self._named("label")), *self._named("count")],
            [
                column
                for column in self._named("label", "start")
                if not doubts.numbers_the_rows(column)
            ],
        ):
            # A name such as 'time' on a column of dates must not hide the one column of numbers.
            if candidates and (candidates[0].is_numeric or not unnamed):
                self._take_only("value", candidates)
                return
        raise DataError(
            f"No column of values was found among {listed([*self.roles.values(), *self.free])}. "
            f"Name one with {self.spell('value', 'NAME')}, or give the separator, as in "
            f"{self.spell('delimiter', ';')}. Remove units from the numbers, and turn dates into "
            "durations."
        )

    def _find_count(self) -> None:
        if not self._is_open("count"):
            return
        named = self._named("count")
        is_of_values = len(named) == 1 and "value" in self.roles
        if is_of_values and doubts.may_not_be_counts(named[0], self._first):
            self._ask_about_count(named[0])
        self._take_only("count", named)

    @property
    def _first(self) -> Column:
        return self.roles.get("lower") or self.roles["value"]

    def _question_the_rest(self) -> None:
        """Stop if ignoring a column might lose the censoring or the frequencies.

        Whoever names the values has looked at the file, so for them a doubt is only a note.
        """
        is_named = self.options.value is not None
        for column in self.free:
            if self._is_open("lower", *FLAGS) and (
                question := doubts.hidden_censoring(column, self.options)
            ):
                if not is_named:
                    raise DataError(question)
                self.notes.append(question)
            if not is_named and self._role(column) is None:
                self._question_count(column)

    def _question_count(self, column: Column) -> None:
        if not (self._is_open("count", *FLAGS) and column.is_numeric):
            return
        first = self._first
        if (
            "value" in self.roles
            and column.head[0] == "0"
            and doubts.rises(column)
            and doubts.is_tally(first)
        ):
            self._ask_which("value", [column, first])
        is_classes = "lower" in self.roles or not doubts.is_plain(first)
        if (
            doubts.rises(first)
            and (is_classes or doubts.is_tally(column))
            and not doubts.numbers_the_rows(column)
        ):
            self._ask_about_count(column)

    def _ask_about_count(self, column: Column) -> NoReturn:
        raise DataError(
            f"Does {column} say how many units each row stands for? If so give "
            f"{self.spell('count', column.key)}; to ignore the column give "
            f"{self.spell('count', False)}."
        )


def _counts_from_zero(column: Column) -> bool:
    """A 'claim number' that starts at 0 may be the first column of a frequency table."""
    return names.words(column.name)[-1:] == ["number"] and column.head[0] == "0"


def _indexes_a_series(times: Column, measured: Column) -> bool:
    """Day 1, 2, 3 or time 0.5, 1.0, 1.5 may only say when another column was measured."""
    return doubts.numbers_the_rows(times) or (
        doubts.is_evenly_spaced(times)
        and names.role_of(measured.name) is None
        and not doubts.is_tally(measured)
    )


def _is_flag(column: Column) -> bool:
    if names.role_of(column.name) not in FLAGS:
        return is_in_words(column.head)
    if names.COUNTS.intersection(names.words(column.name)) and not is_yes_or_no(column.head):
        return False  # 'number failed'
    is_certain = names.words(column.name) in (["event"], ["censored"], ["status"])
    return is_certain or is_coded(column.head)


def _tells_fate(column: Column) -> bool:
    return is_yes_or_no(column.head) or is_in_words(column.head) or column.is_numeric

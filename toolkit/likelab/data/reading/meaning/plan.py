"""The roles that are settled so far, and the columns that are still free."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NoReturn

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.dates import is_date
from likelab.data.reading.notation import is_missing
from likelab.data.reading.options import Options, Reading
from likelab.data.reading.roles import ELSE, FLAGS, ROLES
from likelab.data.reading.table.columns import Column, find_column
from likelab.data.reading.wording import listed
from likelab.errors import DataError

_MOST_CHOICES = 12


class Plan:
    """Begins with what the options say. The other modules of this package complete it."""

    def __init__(
        self, columns: list[Column], lines: Array, options: Options, notes: list[str]
    ) -> None:
        self.lines, self.options, self.notes = lines, options, notes
        self.roles: dict[str, Column] = {}
        #: What each code in the column of flags says of its row.
        self.kinds: dict[str, str] = {}
        self.timing = options.timing
        aside = [find_column(columns, key, options) for key in (*options.where, *options.ignore)]
        self.free = [c for c in columns if c not in aside and (c.name or any(c.cells))]
        given = {
            role: find_column(columns, choice, options)
            for role, choice in options.columns.items()
            if choice is not False
            and options.constant(role) is None
            and not (role == "until" and is_date(str(choice)))
        }
        if "value" in given and given.keys() & {"lower", "upper", "start", "end"}:
            # Beside one bound, or one end of a duration, the values are the other.
            pair = ("lower", "upper") if given.keys() & {"lower", "upper"} else ("start", "end")
            value = given.pop("value")
            for side in pair:
                given.setdefault(side, value)
            if value not in map(given.get, pair):
                raise DataError(f"Give either the values or their {' and '.join(pair)}, not both.")
        for role, column in given.items():
            self.take(role, column)

    def take(self, role: str, column: Column) -> None:
        for other, taken in self.roles.items():
            if taken is column:
                raise DataError(f"{column} cannot be both the {other} and the {role} column.")
        self.roles[role] = column
        self.free = [other for other in self.free if other is not column]

    def take_only(self, role: str, candidates: list[Column]) -> None:
        if len(candidates) > 1:
            self.ask_which(role, candidates)
        if candidates:
            self.take(role, candidates[0])

    def is_open(self, *roles: str) -> bool:
        """Whether neither the options nor an earlier step has settled these roles."""
        return not any(role in self.roles or role in self.options.columns for role in roles)

    def has(self, role: str) -> bool:
        """Whether a column or a constant plays this role."""
        return role in self.roles or self.options.columns.get(role, False) is not False

    def named(self, *hints: str | None) -> list[Column]:
        """The free columns of numbers, or of blanks, whose names suggest these roles."""
        return [
            column
            for column in self.free
            if column.hint in hints
            and (column.is_numeric or (column.name and not column.filled and None not in hints))
        ]

    @property
    def flag(self) -> str | None:
        """The role of the column of codes, if there is one."""
        return next((role for role in FLAGS if role in self.roles), None)

    @property
    def first(self) -> Column:
        """The column that says where the rows lie."""
        return next(self.roles[role] for role in ("value", "lower", "start") if role in self.roles)

    def coded(self, kind: str) -> Array:
        """The rows whose code is of this kind."""
        if self.flag is None:
            return np.zeros(len(self.lines), dtype=bool)
        column = self.roles[self.flag]
        return column.holds(code for code in column.codes if self.kind_of(code) == kind)

    def kind_of(self, code: str) -> str:
        """What a code says of its row, or empty text if that is not known."""
        return self.kinds.get(code, "" if is_missing(code) else self.kinds.get(ELSE, ""))

    def reading(self, condition: str, **options: Any) -> Reading:
        """A reading whose options may be columns."""
        for role, column in options.items():
            if isinstance(column, Column):
                # A bare number would be taken for a constant.
                is_unclear = ROLES[role].takes_constant and str(column.key)[0].isdigit()
                options[role] = f"column {column.position + 1}" if is_unclear else column.key
        return Reading(condition, options)

    def ignoring(self, column: Column, role: str | None = None) -> Reading:
        """The reading in which a column plays no part. Name ``role`` if no other could play it."""
        options = {role: False} if role else {"ignore": [*self.options.ignore, column.key]}
        return Reading(f"{column} has no bearing on the fit", options)

    def ask(self, doubt: str, *readings: Reading) -> NoReturn:
        raise self.options.question(doubt, readings)

    def doubt(self, doubt: str, *readings: Reading, is_slight: bool) -> None:
        """Ask. But whoever names the values has seen the file: a slight doubt is then a note."""
        if not is_slight or "value" not in self.options.columns:
            self.ask(doubt, *readings)
        self.notes.append(str(self.options.question(doubt, readings)))

    def ask_which(
        self, role: str, candidates: list[Column], more: Iterable[Reading] = (), remark: str = ""
    ) -> NoReturn:
        choices = (self.reading(f"it is {c}", **{role: c}) for c in candidates[:_MOST_CHOICES])
        could_be = f"It could be {listed(candidates, joint='or')}."
        self.ask(
            f"Which is the {role.replace('_', ' ')} column? {could_be}{remark}", *choices, *more
        )

"""The roles that are settled so far, the columns that are still free, and how to ask."""

from collections.abc import Iterable
from typing import Any, NoReturn

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.column import Column
from likelab.data.reading.dates import is_date
from likelab.data.reading.notation import canonical, is_missing
from likelab.data.reading.options import ELSE, FLAGS, ROLES, Options, Reading
from likelab.data.reading.table import Table, find_column
from likelab.data.reading.vocabulary import says
from likelab.data.reading.wording import listed, on_lines, shown
from likelab.errors import DataError


class Plan:
    """Begins with what the options say. The other modules of this package complete it."""

    def __init__(self, table: Table, options: Options, trusts: bool) -> None:
        self.table, self.lines, self.options, columns = table, table.lines, options, table.columns
        #: Whether the user named the values and the outcome, and so has seen the other columns.
        self.trusts = trusts
        self.notes = list(table.notes)
        self.roles: dict[str, Column] = {}
        #: What each code in the column of flags says of its row.
        self.kinds: dict[str, str] = {}
        self.timing = options.timing
        ignored = [find_column(columns, key, options) for key in options.ignore]
        aside = ignored + [find_column(columns, key, options) for key in options.where]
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
            if column in ignored:
                raise DataError(f"{column} cannot be both ignored and the {role} column.")
            self.take(role, column)

    def take(self, role: str, column: Column) -> None:
        for other, taken in self.roles.items():
            if taken is column:
                raise DataError(f"{column} cannot be both the {other} and the {role} column.")
        self.roles[role] = column
        self.free = [other for other in self.free if other is not column]

    def take_only(self, role: str, candidates: list[Column]) -> None:
        """If the role is open, take the one candidate, or ask which."""
        if candidates and self.is_open(role):
            if len(candidates) > 1:
                gives = ROLES[role].gives
                readings = [self.reading(f"{c} gives the {gives}", **{role: c}) for c in candidates]
                self.ask(f"The {gives} could be in {listed(candidates, joint='or')}.", *readings)
            self.take(role, candidates[0])

    def is_open(self, *roles: str) -> bool:
        """Whether neither the options nor an earlier step has settled these roles."""
        return not any(role in self.roles or role in self.options.columns for role in roles)

    def has(self, *roles: str) -> bool:
        """Whether a column or a constant plays one of these roles."""
        given = self.options.columns
        return any(role in self.roles or given.get(role, False) is not False for role in roles)

    def named(self, *hints: str | None) -> list[Column]:
        """The free columns of numbers whose names suggest one of these meanings."""
        return [column for column in self.free if column.hint in hints and column.is_numeric]

    @property
    def flag(self) -> str | None:
        """The role of the column of codes, if there is one."""
        return next((role for role in FLAGS if role in self.roles), None)

    @property
    def first(self) -> Column:
        """The column that says where the rows lie."""
        return next(self.roles[role] for role in ("value", "lower", "start") if role in self.roles)

    @property
    def is_life(self) -> bool:
        """Whether the values are known to be lifetimes."""
        return "start" in self.roles or self.first.hint in ("duration", "age", "end", "calendar")

    @property
    def is_inspected(self) -> bool:
        """Whether each value may only be when units were looked at."""
        looked_at = "inspe[ck]|check|exam|read ?out|when tested|survey"
        return "value" in self.roles and says(self.first.name, looked_at)

    def coded(self) -> Array:
        """What the code of each row says, or empty text if that is not known."""
        if self.flag is None:
            return np.zeros(len(self.lines), dtype="U1")
        return self.roles[self.flag].mapped(lambda cell: self.kind_of(canonical(cell)), str)

    def kind_of(self, code: str) -> str:
        return self.kinds.get(code, "" if is_missing(code) else self.kinds.get(ELSE, ""))

    def reading(self, condition: str, **options: Any) -> Reading:
        """A reading whose options may be columns."""
        for role, column in options.items():
            if isinstance(column, Column):
                # A bare number would be taken for a constant.
                is_unclear = ROLES[role].takes_constant and str(column.key)[0].isdigit()
                options[role] = f"column {column.position + 1}" if is_unclear else column.key
        return Reading(condition, options)

    def ignoring(self, column: Column) -> Reading:
        return Reading(f"{column} plays no part", {"ignore": [*self.options.ignore, column.key]})

    def ask(self, doubt: str, *readings: Reading) -> NoReturn:
        """Stop with the readings, likeliest first. Each must settle the doubt."""
        raise self.options.question(doubt, readings)

    def refuse(self, role: str, bad: Array, problem: str, readings: Iterable[Reading] = ()) -> None:
        """Stop at the first cell that is marked in ``bad``, if there is one."""
        if not bad.any():
            return
        row, column = int(bad.argmax()), self.roles[role]
        cell, others = column.cells[row].strip(), self.lines[bad][1:].tolist()
        doubt = f"Line {self.lines[row]}, {column}: {shown(cell) if cell else 'the cell'} {problem}"
        doubt += f" Look also at {on_lines(others)}." if others else ""
        raise self.options.question(doubt, readings) if readings else DataError(doubt)

    def skipping(self, rows: Array) -> Reading:
        lines, before = self.lines[rows].tolist(), self.options.skip
        return Reading(f"{on_lines(lines)} should be left out", {"skip": [*before, *lines]})

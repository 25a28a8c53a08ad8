"""The cells of the columns that have a role, and refusals that name a cell's own line."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.notation import is_missing, is_number
from likelab.data.reading.options import Options, Reading
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import on_lines, shown
from likelab.errors import DataError


@dataclass
class Cells:
    """The text of each role's column, and the line of each row."""

    roles: dict[str, Column]
    text: dict[str, list[str]]
    lines: Array
    options: Options

    def mapped(self, role: str, function: Callable[[str], object], dtype: type | str) -> Array:
        """Apply a function to a column, once for each distinct cell."""
        results = {cell: function(cell) for cell in set(self.text[role])}
        return np.array([results[cell] for cell in self.text[role]], dtype=dtype)

    def take(self, kept: Array) -> Cells:
        rows = np.flatnonzero(kept).tolist()
        text = {role: [cells[row] for row in rows] for role, cells in self.text.items()}
        return Cells(self.roles, text, self.lines[kept], self.options)

    def place(self, role: str, row: int) -> str:
        cell = self.text[role][row].strip()
        return f"Line {self.lines[row]}, {self.roles[role]}: {shown(cell) if cell else 'the cell'}"

    def refuse(self, role: str, bad: Array, problem: str, readings: Iterable[Reading] = ()) -> None:
        """Raise a DataError about the first cell marked in ``bad``, if there is one."""
        if bad.any():
            others = self.lines[bad][1:].tolist()
            also = f" Look also at {on_lines(others)}." if others else ""
            doubt = f"{self.place(role, int(bad.argmax()))} {problem}{also}"
            raise self.options.question(doubt, readings) if readings else DataError(doubt)

    def refuse_unread(self, role: str, bad: Array, expected: str) -> None:
        """Refuse cells that could not be read, with the way out that suits the first."""
        if not bad.any():
            return
        row = int(bad.argmax())
        cell, line = self.text[role][row].strip(), int(self.lines[row])
        problem, readings = f"is not {expected}.", []
        if is_missing(cell) or cell == "*":
            problem = "is a missing value." if cell else "is empty."
            readings = [Reading("such rows tell nothing", {"skip_missing": True})]
        elif cell.endswith("*") and is_number(cell[:-1]):
            problem += " If the star marks a censored value, write + instead."
        elif bad.all() and len(bad) > 1:
            problem += (
                " Nor is any cell below it. Write plain numbers, without units or percent signs, "
                "and turn clock times into durations. Dates need a start and an end column."
            )
        else:
            readings = [Reading("the line is no data", {"skip": [*self.options.skip, line]})]
            readings += [Reading("it is the header", {"header": line})] * (row < 5)
        self.refuse(role, bad, problem, readings)

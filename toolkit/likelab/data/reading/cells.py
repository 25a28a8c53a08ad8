"""Gather the cells of the chosen columns, and account for every row that is left out."""

from __future__ import annotations

import re
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.layout import Column, Layout
from likelab.data.reading.notation import canonical, is_missing, is_number
from likelab.data.reading.options import Options
from likelab.data.reading.roles import Roles, find_column
from likelab.data.reading.rows import MAX_CELLS, Row, counted, listed, on_lines, refuse_size, shown
from likelab.data.reading.summaries import FOOT, SUBTOTAL, refuse_summaries
from likelab.errors import DataError

_REMARK = re.compile(r"```|#+ |#+$")


def filled_rows(rows: Iterable[Row], options: Options, notes: list[str]) -> Iterator[Row]:
    """The rows that are neither empty nor skipped on request."""
    skip, skipped, cells = set(options.skip), [], 0
    empty, first, last = array("q"), 0, 0
    for row in rows:
        cells += len(row.cells)
        if cells > MAX_CELLS:
            refuse_size(cells, MAX_CELLS, "cells")
        if row.line in skip:
            skipped.append(row.line)
        elif "".join(row.cells).strip():
            first, last = first or row.line, row.line
            yield row
        else:
            empty.append(row.line)
    if skipped:
        notes.append(f"Left out {on_lines(skipped)}, as asked.")
    # Between filled rows, an empty one may stand for a lost value.
    if gaps := [line for line in empty if first < line < last]:
        notes.append(f"Left out {counted(len(gaps), 'empty row')}: {on_lines(gaps)}.")


@dataclass
class Cells:
    """The text of each role's column, and the line of each row."""

    roles: Roles
    text: dict[str, list[str]]
    lines: Array
    options: Options

    def mapped(self, role: str, function: Callable[[str], object], dtype: type) -> Array:
        """Apply a function to a column, once for each distinct cell."""
        results = {cell: function(cell) for cell in set(self.text[role])}
        return np.array([results[cell] for cell in self.text[role]], dtype=dtype)

    def refuse(self, role: str, bad: Array, problem: str | Callable[[int], str]) -> None:
        """Raise a DataError about the first cell marked in ``bad``, if there is one."""
        if not bad.any():
            return
        row, others = int(bad.argmax()), self.lines[bad][1:].tolist()
        cell = self.text[role][row].strip()
        raise DataError(
            f"Line {self.lines[row]}, {self.roles[role]}: {shown(cell) if cell else 'the cell'} "
            f"{problem(row) if callable(problem) else problem}"
            + (f" Look also at {on_lines(others)}." if others else "")
        )

    def refuse_unread(self, role: str, bad: Array, expected: str) -> None:
        """Refuse cells that could not be read, with the way out that suits the first."""
        spell = self.options.spell

        def problem(row: int) -> str:
            cell, line = self.text[role][row], int(self.lines[row])
            if is_missing(cell):
                return (
                    f"{'is a missing value' if cell.strip() else 'is empty'}. Fill it in, or leave "
                    f"out such rows with {spell('skip_missing', True)}."
                )
            if cell.strip().endswith("*") and is_number(cell.strip()[:-1]):
                return f"is not {expected}. If the star marks a censored value, write + instead."
            if bad.all() and len(bad) > 1:
                return (
                    f"is not {expected}, nor is any cell below it. Write plain numbers, without "
                    "units or percent signs, and turn dates and clock times into durations."
                )
            header = f" If it is the header, give {spell('header', line)}." * (row < 5)
            return (
                f"is not {expected}. Correct it, or leave out the line with "
                f"{spell('skip', [*self.options.skip, line])}.{header}"
            )

        self.refuse(role, bad, problem)

    def drop_missing(self, notes: list[str]) -> None:
        """Leave out rows with a gap. A blank bound is no gap: it is open."""
        gaps = np.zeros(len(self.lines), dtype=bool)
        blank = {role: self.mapped(role, is_missing, bool) for role in self.text}
        if "lower" in blank:
            gaps |= blank.pop("lower") & blank.pop("upper")
        for column in blank.values():
            gaps |= column
        if gaps.all():
            raise DataError("Every row has a missing value.")
        if gaps.any():
            lines = on_lines(self.lines[gaps].tolist())
            notes.append(f"Left out {counted(gaps.sum(), 'row')} with missing values: {lines}.")
            kept = np.flatnonzero(~gaps).tolist()
            self.text = {role: [cells[row] for row in kept] for role, cells in self.text.items()}
            self.lines = self.lines[kept]


def gather(
    rows: Iterable[Row], layout: Layout, roles: Roles, options: Options, notes: list[str]
) -> Cells:
    """Read to the end of the file, keeping only the columns that have a role."""
    rows = _table_rows(rows, len(layout.columns), options, notes)
    for name, wanted in options.where.items():
        rows = _matching(rows, find_column(layout.columns, name, options), wanted, notes)
    text: dict[str, list[str]] = {role: [] for role in roles}
    targets = [(text[role].append, column.position) for role, column in roles.items()]
    lines, last, subtotals = array("q"), deque[Row](maxlen=FOOT), []
    for row in rows:
        lines.append(row.line)
        last.append(row)
        if SUBTOTAL.match(row.cells[0]):
            subtotals.append(row)
        for append, position in targets:
            append(row.cells[position])
    if not lines:
        raise DataError("There are no rows of data.")
    refuse_summaries([*subtotals, *last], layout, options)
    return Cells(roles, text, np.array(lines), options)


def _table_rows(
    rows: Iterable[Row], width: int, options: Options, notes: list[str]
) -> Iterator[Row]:
    """Rows padded to the width of the header, without comments and code fences."""
    remarks = []
    for row in rows:
        line, cells = row
        if cells[0][:1] in "#`" and _REMARK.match(cells[0]) and not "".join(cells[1:]).strip():
            remarks.append(line)
            continue
        if len(cells) < width:
            cells.extend([""] * (width - len(cells)))
        elif len(cells) > width and "".join(cells[width:]).strip():
            raise DataError(
                f"Line {line} has {len(cells)} cells, but the table has {counted(width, 'column')}"
                ". Remove any unit beside a number, put quotes round a number that holds a comma, "
                "give the line of the header with "
                f"{options.spell('header', line)}, or leave the line out with "
                f"{options.spell('skip', [*options.skip, line])}."
            )
        yield row
    if remarks:
        notes.append(f"Left out {counted(len(remarks), 'comment')}: {on_lines(remarks)}.")


def _matching(
    rows: Iterable[Row], column: Column, wanted: object, notes: list[str]
) -> Iterator[Row]:
    target, kept, others = canonical(wanted), 0, 0
    matches: dict[str, bool] = {}
    for row in rows:
        cell = row.cells[column.position]
        if cell not in matches:
            matches[cell] = canonical(cell) == target
        if matches[cell]:
            kept += 1
            yield row
        else:
            others += 1
    if not kept:
        raise DataError(
            f"No row has {shown(str(wanted))} in {column}, which holds "
            f"{listed(map(shown, matches))}."
        )
    notes.append(f"Left out {counted(others, 'row')} where {column} is not {shown(str(wanted))}.")

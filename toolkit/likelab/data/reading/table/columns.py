"""The body of a table as columns, and what each holds."""

from __future__ import annotations

import itertools
import numbers
from array import array
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import names
from likelab.data.reading.dates import is_date
from likelab.data.reading.notation import bounds, canonical, is_missing, is_open, other_mark, tidy
from likelab.data.reading.options import TAME, ColumnChoice, Options
from likelab.data.reading.table.header import Layout, mostly_numbers
from likelab.data.reading.table.rows import HEAD, Row, Stored
from likelab.data.reading.table.totals import FOOT, SUBTOTAL, refuse_summaries
from likelab.data.reading.wording import counted, listed, shown
from likelab.errors import DataError

_MOST_CODES = 300


@dataclass(eq=False)
class Column:
    """A column's place, name and cells."""

    position: int
    name: str
    #: What an option calls this column: its name, unless that is shared or unsafe to paste.
    key: str | int
    cells: list[str] = field(default_factory=list)
    #: The file's decimal mark, as far as its first rows show it.
    mark: str = "."

    def __str__(self) -> str:
        return shown(self.name) if self.name else f"column {self.position + 1}"

    @cached_property
    def head(self) -> tuple[str, ...]:
        return tuple(cell.strip() for cell in self.cells[:HEAD])

    @cached_property
    def hint(self) -> str | None:
        """The role that its name suggests."""
        if self.name:
            return names.role_of(self.name)
        return "label" if self.numbers_the_rows else None

    @cached_property
    def numbers_the_rows(self) -> bool:
        runs = (tuple(map(str, range(first, first + len(self.head)))) for first in (0, 1))
        return len(self.head) > 2 and self.head in runs

    @cached_property
    def filled(self) -> tuple[str, ...]:
        """Its first cells that hold something, however far down."""
        cells = (cell.strip() for cell in self.cells if cell and not is_open(cell))
        return tuple(itertools.islice(cells, 100))

    @cached_property
    def is_numeric(self) -> bool:
        return mostly_numbers(self.filled) and not self.is_dates

    @cached_property
    def is_dates(self) -> bool:
        cells = self.filled[:20]
        is_named = names.says(self.name, "date|dt|start|end")
        if not cells or (cells[0].isdecimal() and not is_named):
            return False
        return 2 * sum(map(is_date, cells)) > len(cells)

    @cached_property
    def codes(self) -> frozenset[str]:
        """Its distinct cells as codes, or the commonest if there are very many."""
        return frozenset(canonical(cell) for cell, _ in self._tally.most_common(_MOST_CODES))

    @cached_property
    def marks(self) -> frozenset[str]:
        """The codes that are no gaps."""
        return frozenset(code for code in self.codes if not is_missing(code))

    @cached_property
    def _tally(self) -> Counter[str]:
        return Counter(self.cells)

    def holds(self, codes: Iterable[str]) -> Array:
        """Which rows hold one of these codes."""
        wanted = set(codes)
        cells = {cell for cell in self._tally if canonical(cell) in wanted}
        return np.fromiter(map(cells.__contains__, self.cells), bool, len(self.cells))

    @cached_property
    def numbers(self) -> Array:
        """A first look at its numbers, to judge it by. NaN where a cell is no single number."""
        if other_mark(self.mark) not in "".join(self.cells):
            with suppress(ValueError):
                return np.array([float(cell.replace(",", ".")) for cell in self.cells])
        found = {}
        for cell in self._tally:
            read = bounds(tidy(cell), "." if isinstance(cell, Stored) else self.mark)
            found[cell] = read[0] if read and read[0] == read[1] else np.nan
        return np.array([found[cell] for cell in self.cells])


def gather(
    rows: Iterable[Row], layout: Layout, options: Options, notes: list[str]
) -> tuple[list[Column], Array]:
    """Read to the end of the file. Returns the columns, and the line of each row."""
    repeats = Counter(title.casefold() for title in layout.titles)
    columns = [
        Column(
            i, name, name if name and repeats[name.casefold()] == 1 and _is_tame(name) else i + 1
        )
        for i, name in enumerate(layout.titles)
    ]
    rows = _padded(itertools.chain(layout.rows, rows), len(columns), options)
    for name, wanted in options.where.items():
        rows = _matching(rows, find_column(columns, name, options), wanted, notes)
    lines, last, subtotals = array("q"), deque[Row](maxlen=FOOT), list[Row]()
    while chunk := list(itertools.islice(rows, 500)):
        lines.extend(row.line for row in chunk)
        last.extend(chunk)
        subtotals += (row for row in chunk if SUBTOTAL.match(row.cells[0]))
        for column, cells in zip(
            columns, zip(*(r.cells for r in chunk), strict=False), strict=False
        ):
            column.cells += cells
    refuse_summaries([*subtotals, *last], layout.rows, options)
    mark = options.decimal or _likely_mark(layout.rows)
    for column in columns:
        column.mark = mark
    return columns, np.array(lines)


def _is_tame(name: str) -> bool:
    return bool(TAME.fullmatch(name)) and name[0] != "-" and name.lower() != "none"


def _likely_mark(rows: Sequence[Row]) -> str:
    cells = itertools.islice((tidy(cell) for row in rows for cell in row.cells), 5000)
    votes = [bool(bounds(c, ",")) - bool(bounds(c, ".")) for c in cells if "," in c or "." in c]
    return "," if sum(votes) > 0 else "."


def find_column(columns: list[Column], choice: ColumnChoice, options: Options) -> Column:
    """The column with this name, in any letter case, or at this position counted from 1."""
    wanted = " ".join(str(choice).split())
    for is_match in (
        lambda column: column.name == wanted,
        lambda column: column.name.casefold() == wanted.casefold(),
        lambda column: str(column.position + 1) == wanted.removeprefix("column "),
        lambda column: names.words(column.name) == names.words(wanted) != [],
    ):
        matches = list(filter(is_match, columns))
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


def _padded(rows: Iterable[Row], width: int, options: Options) -> Iterator[Row]:
    for row in rows:
        line, cells = row
        if len(cells) < width:
            cells.extend([""] * (width - len(cells)))
        elif len(cells) > width and "".join(cells[width:]).strip():
            raise DataError(
                f"Line {line} has {len(cells)} cells, but the table has {counted(width, 'column')}"
                ". Remove any unit beside a number, put quotes round a number that holds a comma, "
                f"give {options.spell('delimiter', 'aligned')} if runs of tabs or spaces line the "
                f"columns up, give the line of the header with {options.spell('header', line)}, or "
                f"leave the line out with {options.spell('skip', [*options.skip, line])}."
            )
        yield row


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

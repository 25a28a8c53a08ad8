"""The body of a table as columns, each parsed once."""

from __future__ import annotations

import dataclasses
import itertools
import numbers
import re
from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import notation, vocabulary
from likelab.data.reading.dates import day_number, is_date
from likelab.data.reading.notation import canonical, is_missing, is_open, tidy
from likelab.data.reading.options import TAME, ColumnChoice, Options
from likelab.data.reading.table.header import Layout, mostly_numbers, without_unit
from likelab.data.reading.table.rows import HEAD, Row
from likelab.data.reading.table.totals import FOOT, refuse_summaries
from likelab.data.reading.wording import counted, listed, shown
from likelab.errors import DataError

_MOST_CODES = 300
_WHOLE = ("count", "removed", "at_risk", "remaining", "inspected")


@dataclass(eq=False)
class Column:
    """A column's place, name and cells."""

    position: int
    name: str
    #: What an option calls this column: its name, unless that is shared or unsafe to paste.
    key: str | int
    #: Its cell in a row of units.
    stated_unit: str = ""
    cells: list[str] = field(default_factory=list)
    mark: str = "."
    #: Whether an option or some number of the file settles the decimal mark.
    is_mark_sure: bool = True

    def __str__(self) -> str:
        return shown(self.name) if self.name else f"column {self.position + 1}"

    def take(self, kept: Array) -> Column:
        return dataclasses.replace(self, cells=list(itertools.compress(self.cells, kept)))

    @cached_property
    def head(self) -> tuple[str, ...]:
        return tuple(map(str.strip, self.cells[:HEAD]))

    @cached_property
    def filled(self) -> tuple[str, ...]:
        """Its first cells that hold something, however far down."""
        cells = (cell.strip() for cell in self.cells if cell and not is_open(cell))
        return tuple(itertools.islice(cells, 50))

    @cached_property
    def hint(self) -> str | None:
        """What its name suggests."""
        if not self.name:
            return "label" if self.numbers_the_rows else None
        unit = self.stated_unit or self._suffix
        return vocabulary.meaning(f"{self.name} ({unit})" if unit else self.name)

    @property
    def unit(self) -> str:
        signs = [sign for sign in notation.CURRENCIES if sign in self.text]
        return self.stated_unit or self._suffix or vocabulary.unit_of(self.name) or "".join(signs)

    @cached_property
    def _suffix(self) -> str:
        """The unit that follows its numbers, as in '12 h'. On only some it may be a code."""
        first = self.filled[0] if self.filled else ""
        suffix = first[len(without_unit(first)) :].strip()
        if suffix and all(suffix in cell or is_open(cell) for cell in self.cells):
            return suffix
        return ""

    @cached_property
    def numbers_the_rows(self) -> bool:
        runs = (tuple(map(str, range(first, first + len(self.head)))) for first in (0, 1))
        return len(self.head) > 2 and self.head[1] in ("1", "2") and self.head in runs

    @cached_property
    def is_numeric(self) -> bool:
        return mostly_numbers(self.filled) and not self.is_dates

    @cached_property
    def is_dates(self) -> bool:
        cells = [cell for cell in self.filled if any(map(str.isdigit, cell))][:20]
        if cells and cells[0].isdecimal():
            return len(cells) > 1 and all(map(is_date, cells))
        return 2 * sum(map(is_date, cells)) > len(cells)

    @cached_property
    def tally(self) -> Counter[str]:
        """How many rows hold each code; only the commonest, if there are very many."""
        tally = Counter[str]()
        for cell, rows in Counter(self.cells).most_common(_MOST_CODES):
            tally[canonical(cell)] += rows
        return tally

    @cached_property
    def marks(self) -> frozenset[str]:
        """The codes that are no gaps."""
        return frozenset(code for code in self.tally if not is_missing(code))

    @cached_property
    def is_varied(self) -> bool:
        """Whether it has too many distinct cells for codes. This reads only its first rows."""
        return len(set(self.head)) > 20

    def mapped(self, function: Callable[[str], object], dtype: type | str = bool) -> Array:
        """Apply a function to each distinct cell, and return its result for each row."""
        positions, rows = self._distinct
        return np.array([function(cell) for cell in positions], dtype=dtype)[rows]

    @cached_property
    def _distinct(self) -> tuple[dict[str, int], Array]:
        positions = {cell: i for i, cell in enumerate(dict.fromkeys(self.cells))}
        return positions, np.fromiter(map(positions.get, self.cells), np.int32, len(self.cells))

    def holds(self, codes: Iterable[str]) -> Array:
        """Which rows hold one of these codes."""
        wanted = set(codes)
        return self.mapped(lambda cell: canonical(cell) in wanted)

    @cached_property
    def bounds(self) -> notation.Bounds:
        cells = [c.replace(self._suffix, "") for c in self.cells] if self._suffix else self.cells
        return notation.parse(cells, self.mark)

    @cached_property
    def numbers(self) -> Array:
        """NaN where a cell is no single number."""
        lower, upper, _ = self.bounds
        return lower if lower is upper else np.where(lower == upper, lower, np.nan)

    @cached_property
    def days(self) -> dict[str, Array]:
        """Its dates in each order of day and month. NaN where a cell is no date."""
        dmy = self.mapped(lambda cell: day_number(cell, "dmy"), float)
        if not re.search(r"(?m)^\D*\d\d?[-/.] ?\d", self.text):
            return {"dmy": dmy, "mdy": dmy}
        return {"dmy": dmy, "mdy": self.mapped(lambda cell: day_number(cell, "mdy"), float)}

    @cached_property
    def text(self) -> str:
        """The cells that were typed as text, one a line, so that one search covers them."""
        cells = self.cells
        if notation.Stored in set(map(type, cells)):
            cells = ["" if isinstance(cell, notation.Stored) else cell for cell in cells]
        text = "\n".join(cells)
        if "(" in text or "[" in text or text.count("\n") >= len(cells):
            return "\n".join(map(tidy, cells))
        return text.replace("\xa0", " ").replace("\u202f", " ").replace("’", "'")

    @cached_property
    def proofs(self) -> dict[str, int]:
        """For each decimal mark, the first row that can only be read with it."""
        is_whole = self.hint in _WHOLE or vocabulary.says(self.name, "cycles|number of")
        rows = {mark: notation.proof_of(mark, self.text, is_whole) for mark in ".,"}
        return {mark: row for mark, row in rows.items() if row is not None}


def gather(
    rows: Iterable[Row], layout: Layout, options: Options, notes: list[str]
) -> tuple[list[Column], Array]:
    """Read to the end of the file. Returns the columns, and the line of each row."""
    repeats = Counter(title.casefold() for title in layout.titles)
    columns = [
        Column(
            position,
            name,
            name if repeats[name.casefold()] == 1 and _is_safe_to_paste(name) else position + 1,
            layout.units.cell(position).strip("()[]-"),
        )
        for position, name in enumerate(layout.titles)
    ]
    rows = _padded(itertools.chain(layout.rows, rows), len(columns), options)
    for name, wanted in options.where.items():
        rows = _matching(rows, find_column(columns, name, options), wanted, notes)
    lines, last, subtotals = array("q"), deque[Row](maxlen=FOOT), list[Row]()
    while chunk := list(itertools.islice(rows, 500)):
        numbered, cells = zip(*chunk, strict=True)
        lines.extend(numbered)
        last.extend(chunk[-FOOT:])
        for column, more in zip(columns, zip(*cells, strict=False), strict=False):
            column.cells += more
        if vocabulary.SUBTOTAL.search(" ".join(columns[0].cells[-len(chunk) :])):
            subtotals += (row for row in chunk if vocabulary.SUBTOTAL.match(row.cells[0]))
    refuse_summaries([*subtotals, *last], layout.rows, options)
    _settle_marks(columns, options.decimal)
    return columns, np.array(lines)


def _is_safe_to_paste(name: str) -> bool:
    return bool(name and TAME.fullmatch(name)) and name[0] != "-" and name.lower() != "none"


def _settle_marks(columns: list[Column], given: str | None) -> None:
    """A column's own numbers settle its decimal mark, or else those of the whole file."""
    # An id such as 1.10, or a list of codes such as 5,8, is no evidence.
    measured = [c for c in columns if c.is_numeric and c.hint not in ("label", "status", "remark")]
    of_file = {given} if given else {mark for column in measured for mark in column.proofs}
    for column in columns:
        marks = of_file if given or not column.is_numeric else set(column.proofs) or of_file
        column.is_mark_sure = len(marks) == 1
        column.mark = min(marks) if column.is_mark_sure else "."


def find_column(columns: list[Column], choice: ColumnChoice, options: Options) -> Column:
    """The column with this name, in any letter case, or at this position counted from 1."""
    wanted = " ".join(str(choice).split())
    for is_match in (
        lambda column: column.name == wanted,
        lambda column: column.name.casefold() == wanted.casefold(),
        lambda column: str(column.position + 1) == wanted.removeprefix("column "),
        lambda column: vocabulary.words(column.name) == vocabulary.words(wanted) != [],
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

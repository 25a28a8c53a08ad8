"""From the bytes of a file to its columns."""

import itertools
import re
from array import array
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import delimited, vocabulary, workbook
from likelab.data.reading.column import Column
from likelab.data.reading.header import Layout, find_layout
from likelab.data.reading.notation import canonical, is_number
from likelab.data.reading.options import TAME, ColumnChoice, Options, Reading
from likelab.data.reading.rows import HEAD, MAX_COLUMNS, Row, data_rows, refuse_size
from likelab.data.reading.wording import counted, listed, on_lines, shown
from likelab.errors import DataError

#: The options on which a table depends.
TABLE_OPTIONS = ("delimiter", "encoding", "sheet", "header", "skip", "where", "decimal")
#: A summary is looked for in this many last rows, and a subtotal in all.
_FOOT = 10
ASTERISK = "asterisk"


class Table(NamedTuple):
    columns: list[Column]
    #: The file's line for each row.
    lines: Array
    delimiter: str | None
    #: The text above the data.
    heading: str
    #: What was left out, and how the file was split.
    notes: list[str]


def load(content: bytes, options: Options) -> Table:
    notes: list[str] = []
    if content.startswith(workbook.SIGNATURE):
        rows, delimiter = workbook.workbook_rows(content, options, notes), None
    else:
        rows, delimiter = delimited.text_rows(content, options, notes)
    top = list(itertools.islice(rows, _FOOT))
    rows = data_rows(itertools.chain(top, rows), options, notes)
    head = list(itertools.islice(rows, HEAD))
    if len(head) == 1 and sum(map(is_number, head[0].cells)) >= max(3, len(head[0].cells) - 1):
        notes.append("The values are all on one line.")
        head = [Row(head[0].line, [cell]) for cell in head[0].cells if cell.strip()]
    refuse_size(max((len(row.cells) for row in head), default=0), MAX_COLUMNS, "columns")
    layout = find_layout(head, options, notes)
    columns = list(_empty_columns(layout))
    rows = _padded(itertools.chain(layout.rows, rows), len(columns), options)
    for name, wanted in options.where.items():
        rows = _matching(rows, find_column(columns, name, options), wanted, notes)
    lines, last, subtotals = array("q"), deque[Row](maxlen=_FOOT), list[Row]()
    while chunk := list(itertools.islice(rows, 500)):
        numbers, cells = zip(*chunk, strict=True)
        lines.extend(numbers)
        last.extend(chunk[-_FOOT:])
        for column, more in zip(columns, zip(*cells, strict=False), strict=False):
            column.cells += more
        if vocabulary.SUBTOTAL.search(" ".join(columns[0].cells[-len(chunk) :]).lower()):
            subtotals += (row for row in chunk if vocabulary.SUBTOTAL.match(row.cell(0).lower()))
    # A last sentence in the first of several columns is a footnote.
    while len(last) > 1 and len(columns) > 1 and _is_footnote(last[-1]):
        notes.append(f"Left out line {lines.pop()} below the table: {shown(last.pop().cell(0))}.")
        for column in columns:
            column.cells.pop()
    _refuse_summaries([*subtotals, *last], layout.rows, options)
    _split_off_asterisks(columns)
    _settle_marks(columns, options.decimal)
    heading = " ".join(cell for row in top if row.line < lines[0] for cell in row.cells)
    return Table(columns, np.array(lines, dtype=np.intp), delimiter, heading, notes)


def _empty_columns(layout: Layout) -> Iterator[Column]:
    repeats = Counter(title.casefold() for title in layout.titles)
    for position, name in enumerate(layout.titles):
        is_safe = TAME.fullmatch(name) and not re.match(r"(?i)-|(none)?$", name)
        key = name if is_safe and repeats[name.casefold()] == 1 else position + 1
        yield Column(position, name, key, layout.units.cell(position).strip("()[]-"))


def _is_footnote(row: Row) -> bool:
    return bool(re.search(r"[^\W\d]{2}\W+[^\W\d]+\W+\w", row.cell(0))) and not any(row.cells[1:])


def _refuse_summaries(rows: list[Row], head: list[Row], options: Options) -> None:
    """Refuse rows whose first filled cell is a label such as 'Total' that is no category."""
    labels, companions = {}, []
    for row in rows:
        position = next(i for i, cell in enumerate(row.cells) if cell.strip())
        label = row.cell(position)
        if vocabulary.SUBTOTAL.match(label.lower()) or (
            vocabulary.SUMMARY.fullmatch(label)
            and sum(other.cell(position) == label for other in head) < 2
        ):
            labels[row.line] = label
        elif label.casefold() in ("n", "count", "min", "max", "sd", "range"):
            companions.append(row.line)  # alone, these might name a unit
    if labels:
        first, lines = min(labels), sorted({*labels, *companions})
        raise options.question(
            f"Line {first} is labelled {shown(labels[first])}, so it looks like a summary.",
            [Reading(f"{on_lines(lines)} should be left out", {"skip": [*options.skip, *lines]})],
        )


def _split_off_asterisks(columns: list[Column]) -> None:
    """Make the stars of cells such as 18* a column of codes, to be asked about like any other."""
    for column in columns:
        if "*" in "".join(column.cells) and vocabulary.meaning(column.name) != "label":
            stars = ["*" if re.search(r"\d ?\* *$", cell) else "" for cell in column.cells]
            if any(stars):
                pairs = zip(column.cells, stars, strict=True)
                column.cells = [cell.rstrip("* ") if star else cell for cell, star in pairs]
                columns.append(Column(len(columns), ASTERISK, ASTERISK, cells=stars))
                return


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
    counting = " Positions count from 1." if choice == 0 else ""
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

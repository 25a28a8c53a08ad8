"""Find the header and the first row of data among titles, remarks and units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from likelab.data.reading import vocabulary
from likelab.data.reading.dates import is_date
from likelab.data.reading.notation import is_missing, is_nondetect, is_number, is_open, tidy
from likelab.data.reading.options import Options
from likelab.data.reading.table.rows import Row
from likelab.data.reading.wording import listed, on_lines, shown
from likelab.errors import DataError

_MAX_TITLE_ROWS = 50
_SAMPLED_ROWS = 50


class Layout(NamedTuple):
    """The names of the columns, which may be blank, and the first rows of data."""

    titles: list[str]
    #: The row of units, if there is one.
    units: Row
    rows: list[Row]


def find_layout(head: list[Row], options: Options, notes: list[str]) -> Layout:
    """Lay out the first rows of a file, none of which is empty."""
    if not head:
        raise DataError("The file is empty.")
    if len(head) > 2 and all(re.fullmatch(r"\d+[sdn]", cell) for cell in head[1].cells):
        notes.append(f"Left out line {head[1].line}, which gives the formats of an rdb file.")
        head = [head[0], *head[2:]]
    numeric, units = _numeric_positions(head), Row(0, [])
    header = _find_header(head, numeric) if options.header is None else _given_header(head, options)
    if header is None:
        start = 0 if options.header is not None else _first_data_row(head, numeric)
        above, titles = head[:start], []
        notes.append("There is no header: the first row is data.")
    else:
        above, titles, start = head[:header], _titles(head[header]), header + 1
        if start < len(head) and _is_units(head[start], numeric):
            notes.append(f"Left out line {head[start].line}, which gives units.")
            units, start = head[start], start + 1
    if above:
        lines = on_lines([row.line for row in above])
        quoted = listed((shown(" ".join(row.cells).strip()) for row in above), most=3)
        notes.append(f"Left out {lines} above the table: {quoted}.")
    rows = head[start:]
    if not rows:
        raise DataError(f"There are no data below the header on line {head[-1].line}.")
    if titles and _has_row_names(rows, len(titles)):
        titles.insert(0, "")
    return Layout(titles or [""] * max(len(row.cells) for row in rows), units, rows)


def _has_row_names(rows: list[Row], width: int) -> bool:
    """R's write.table numbers the rows in a first column that has no place in the header."""
    return len(rows) > 2 and all(
        len(row.cells) == width + 1 and row.cell(0) == str(number) and row.cell(width)
        for number, row in enumerate(rows, 1)
    )


def _titles(row: Row) -> list[str]:
    titles = [" ".join(cell.split()) for cell in row.cells]
    # numpy.savetxt writes its header as a comment, but '# of units' is a name.
    return [re.sub(r"^[#% ]++(?!of |in )", "", titles[0]), *titles[1:]]


def mostly_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:_SAMPLED_ROWS] if not (is_open(cell) or is_missing(cell))]
    filled = [cell for cell in filled if not is_nondetect(cell)]
    return sum(is_number(without_unit(cell)) for cell in filled) >= max(len(filled) / 2, 1)


def without_unit(cell: str) -> str:
    """'12 h' as '12'."""
    match = re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", cell) if len(cell) < 50 else None
    return match[1] if match and vocabulary.is_unit(match[2]) else cell


def _numeric_positions(head: list[Row]) -> list[int]:
    body = head[min(len(head) // 2, _MAX_TITLE_ROWS) :][:_SAMPLED_ROWS]
    width = max(len(row.cells) for row in body)
    columns = [[row.cell(position) for row in body] for position in range(width)]
    numeric = [position for position, cells in enumerate(columns) if mostly_numbers(cells)]
    return numeric or [position for position, cells in enumerate(columns) if is_date(cells[-1])]


def _given_header(head: list[Row], options: Options) -> int | None:
    if not options.header:
        return None
    for index, row in enumerate(head):
        if row.line == options.header:
            return index
    raise DataError(f"{options.spell('header', options.header)} names a line that holds nothing.")


def _could_be_datum(cell: str) -> bool:
    """A number, a mistyped one or a gap: anything that must not be taken for a name."""
    mistyped = re.fullmatch(r"\W*\d[\W\d]*[a-z]?[\W\d]*|\*", tidy(cell)[:100])
    return bool(cell) and bool(
        is_number(without_unit(cell)) or is_missing(cell) or is_date(cell) or mistyped
    )


def _first_data_row(head: list[Row], numeric: list[int]) -> int:
    width = len(head[-1].cells)
    dated = [position for position in range(width) if is_date(head[-1].cell(position))]
    for index, row in enumerate(head):
        cells = [row.cell(position) for position in numeric]
        if index and all(cells) and any(is_date(row.cell(position)) for position in dated):
            return index  # however spoilt its numbers are
        if any(map(_could_be_datum, cells)) or (index and cells and all(map(is_nondetect, cells))):
            return index
    return min(1, len(head) - 1)


def _known_names(row: Row) -> int:
    titles = [title for title in _titles(row) if title and not _could_be_datum(title)]
    return sum(
        vocabulary.meaning(title) not in (None, "remark", *vocabulary.EXCUSED) for title in titles
    )


def _find_header(head: list[Row], numeric: list[int]) -> int | None:
    if not numeric:
        return 0
    start = _first_data_row(head, numeric)
    late = _header_below_details(head, numeric, start)
    if late is not None:
        return late
    candidates = [
        index for index in range(start) if any(head[index].cell(position) for position in numeric)
    ]
    if len(candidates) > 1 and _is_units_under(head[candidates[-2]], head[candidates[-1]], numeric):
        candidates.pop()
    if not candidates:
        return None
    if len(head[start].cells) == 1:
        return _single_header(head, candidates)

    def merit(index: int) -> tuple[int, int, int]:
        row = head[index]
        filled = sum(bool(row.cell(position)) for position in numeric)
        return filled, _known_names(row), index

    return max(candidates, key=merit)


def _header_below_details(head: list[Row], numeric: list[int], start: int) -> int | None:
    """The header, if export details such as 'Rows, 24' stand above it and look like data."""
    if any(_known_names(row) >= max(len(numeric), 2) for row in head[:start]):
        return None
    for index in range(start, min(len(head) - 1, _MAX_TITLE_ROWS)):
        row = head[index]
        cells = [row.cell(position) for position in numeric]
        if all(cells) and not any(map(_could_be_datum, cells)) and _known_names(row):
            return index if index > start and len(row.cells) > 1 else None
        if _could_be_datum(row.cell(0)):
            return None
    return None


def _single_header(head: list[Row], candidates: list[int]) -> int:
    """Above one column the last line of text is the name, unless it may be a spoilt value."""
    last = candidates[-1]
    if len(candidates) == 1 or head[last].line > head[last - 1].line + 1:
        return last
    before = head[last - 1]
    is_named = len(vocabulary.words(before.cell(0))) == 1 and _known_names(before)
    has_number = any(map(is_number, head[last].cell(0).split()))
    is_quantity = vocabulary.meaning(head[last].cell(0)) in vocabulary.QUANTITIES
    return last - 1 if has_number or (is_named and not is_quantity) else last


def _is_units_under(above: Row, row: Row, numeric: list[int]) -> bool:
    """A bare word such as 'hours' under a title is a column's name, not its unit."""
    is_name = any(_is_name(row.cell(position)) for position in numeric)
    return _is_units(row, numeric) and not is_name and all(map(above.cell, numeric))


def _is_name(cell: str) -> bool:
    return len(cell) > 3 and cell.isalpha() and vocabulary.meaning(cell) == "duration"


def _is_units(row: Row, numeric: list[int]) -> bool:
    def is_unit(cell: str) -> bool:
        in_brackets = re.fullmatch(r"[(\[].*[)\]]", cell) and not is_number(cell[1:-1])
        return bool(in_brackets) or vocabulary.is_unit(cell)

    cells = [row.cell(position) for position in numeric]
    has_no_units = len(row.cells) > 1 and all(
        re.fullmatch("-*", cell.strip()) for cell in row.cells
    )
    return has_no_units or (any(map(is_unit, cells)) and not any(map(is_number, cells)))

"""Find the header and the first row of data among titles, remarks and units."""

import re
from typing import NamedTuple

from likelab.data.reading import notation, vocabulary
from likelab.data.reading.dates import is_date
from likelab.data.reading.options import Options
from likelab.data.reading.rows import Row
from likelab.data.reading.wording import listed, on_lines, shown
from likelab.errors import DataError

_MOST_TITLE_ROWS = _SAMPLED_ROWS = 50


class Layout(NamedTuple):
    """The names of the columns, which may be blank, any row of units, and the first data."""

    titles: list[str]
    units: Row
    rows: list[Row]


def find_layout(head: list[Row], options: Options, notes: list[str]) -> Layout:
    """Lay out the first rows of a file, none of which is empty."""
    if not head:
        raise DataError("The file is empty.")
    if len(head) > 2 and all(re.fullmatch(r"\d+[sdn]", cell) for cell in head[1].cells):
        notes.append(f"Left out line {head.pop(1).line}, which gives the formats of an rdb file.")
    numeric, units = _numeric_positions(head), Row(0, [])
    header = next((i for i, row in enumerate(head) if row.line == options.header), None)
    if options.header and header is None:
        raise DataError(f"{options.spell('header', options.header)} names a line that is empty.")
    if options.header is None:
        header = _find_header(head, numeric) if numeric else 0
    if header is None:
        start = _first_data_row(head, numeric) if options.header is None else 0
        above, titles = head[:start], []
        notes.append("There is no header: the first row is data.")
    else:
        above, titles, start = head[:header], _titles(head[header]), header + 1
        if start < len(head) and _is_units(head[start], numeric):
            notes.append(f"Left out line {head[start].line}, which gives units.")
            units, start = head[start], start + 1
    if above:
        quoted = listed((shown(" ".join(row.cells).strip()) for row in above), most=3)
        notes.append(f"Left out {on_lines([r.line for r in above])} above the table: {quoted}.")
    if not (rows := head[start:]):
        raise DataError(f"There are no data below the header on line {head[-1].line}.")
    # R's write.table numbers the rows in a first column that has no place in the header.
    has_row_names = (r.cell(0) == str(n) and r.cell(len(titles)) for n, r in enumerate(rows, 1))
    if titles and len(rows) > 2 and all(has_row_names):
        titles.insert(0, "")
    return Layout(titles or [""] * max(len(row.cells) for row in rows), units, rows)


def _titles(row: Row) -> list[str]:
    titles = [" ".join(cell.split()) for cell in row.cells]
    # numpy.savetxt writes its header as a comment, but '# of units' is a name.
    return [re.sub(r"^[#% ]++(?!of |in )", "", titles[0]), *titles[1:]]


def _numeric_positions(head: list[Row]) -> list[int]:
    body = head[min(len(head) // 2, _MOST_TITLE_ROWS) :][:_SAMPLED_ROWS]
    columns = [[row.cell(i) for row in body] for i in range(max(len(row.cells) for row in body))]
    numeric = [i for i, cells in enumerate(columns) if notation.mostly_numbers(cells)]
    return numeric or [i for i, cells in enumerate(columns) if any(map(is_date, cells[-5:]))]


def could_be_datum(cell: str) -> bool:
    """A number, a mistyped one, a date or a gap: anything that must not be taken for a name."""
    mistyped = re.fullmatch(r"\W*\d[\W\d]*[a-z]?[\W\d]*|\*", notation.tidy(cell)[:100])
    is_number = notation.is_number(notation.without_unit(cell))
    return bool(cell and (mistyped or is_number or notation.is_missing(cell) or is_date(cell)))


def _first_data_row(head: list[Row], numeric: list[int]) -> int:
    dated = [position for position, cell in enumerate(head[-1].cells) if is_date(cell)]
    for index, row in enumerate(head):
        cells = [row.cell(position) for position in numeric]
        has_date = any(is_date(row.cell(position)) for position in dated)
        if index and all(cells) and (has_date or all(map(notation.is_nondetect, cells))):
            return index  # though it holds no number
        if any(map(could_be_datum, cells)):
            return index
    return min(1, len(head) - 1)


def _known_names(row: Row) -> int:
    meanings = (vocabulary.meaning(title) for title in _titles(row) if not could_be_datum(title))
    return sum(meaning not in (None, "remark", *vocabulary.EXCUSED) for meaning in meanings)


def _find_header(head: list[Row], numeric: list[int]) -> int | None:
    start = _first_data_row(head, numeric)
    # Details of an export, such as 'Rows, 24', may stand above the header and look like data.
    is_named = any(_known_names(row) >= max(len(numeric), 2) for row in head[:start])
    for index, row in enumerate([] if is_named else head[start:-1][:_MOST_TITLE_ROWS], start):
        cells = [row.cell(position) for position in numeric]
        is_text = all(cells) and not any(map(could_be_datum, cells))
        if is_text and index > start and len(row.cells) > 1 and _known_names(row):
            return index
        if could_be_datum(row.cell(0)):
            break
    filled = {i: sum(bool(head[i].cell(position)) for position in numeric) for i in range(start)}
    if len(found := [index for index in filled if filled[index]]) < 2:
        return found[0] if found else None
    before, last = head[found[-2]], head[found[-1]]
    # A word such as 'hours' under a title is a column's name, and not its unit.
    words = [last.cell(position) for position in numeric]
    is_name = any(w[3:].isalpha() and vocabulary.meaning(w) in vocabulary.QUANTITIES for w in words)
    if _is_units(last, numeric) and not is_name and filled[found[-2]] == len(numeric):
        found.pop()
    elif len(head[start].cells) == 1:
        # Above one column the last text is the name, unless it may be a spoilt value.
        is_named = len(vocabulary.words(before.cell(0))) == 1 and _known_names(before) > 0
        is_spoilt = any(map(notation.is_number, words[0].split())) or (is_named and not is_name)
        return found[-2] if is_spoilt and last.line == before.line + 1 else found[-1]
    return max(found, key=lambda index: (filled[index], _known_names(head[index]), index))


def _is_units(row: Row, numeric: list[int]) -> bool:
    if len(row.cells) > 1 and not "".join(row.cells).strip("- "):
        return True
    cells = [row.cell(position) for position in numeric]
    has_unit = any(re.fullmatch(r"[(\[].*[)\]]", c) or vocabulary.is_unit(c) for c in cells)
    return has_unit and not any(notation.is_number(cell.strip("()[]")) for cell in cells)

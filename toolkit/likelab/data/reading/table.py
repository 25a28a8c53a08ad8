"""From the rows of a file to its columns, without the titles, remarks and totals around them."""

import dataclasses
import itertools
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import notation, vocabulary
from likelab.data.reading.column import Column
from likelab.data.reading.notation import could_be_datum, is_date, is_nondetect, is_number
from likelab.data.reading.options import SHELL_SAFE, ColumnChoice, Options
from likelab.data.reading.rows import COMMENT, HEAD, MAX_CELLS, MAX_COLUMNS, Row, refuse_size, split
from likelab.data.reading.wording import counted, listed, on_lines, shown
from likelab.errors import DataError

#: The options on which a table depends.
TABLE_OPTIONS = ("delimiter", "encoding", "sheet", "header", "skip", "where", "decimal")
ASTERISK = "asterisk"
#: A heading is looked for in this many first rows, and a summary in this many last.
_MARGIN = 10
_MOST_TITLE_ROWS = _SAMPLED_ROWS = 50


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
    rows, delimiter = split(content, options, notes)
    top = list(itertools.islice(rows, _MARGIN))
    rows = _filled_rows(itertools.chain(top, rows), options, notes)
    if not (head := list(itertools.islice(rows, HEAD))):
        raise DataError("The file is empty.")
    if len(head) == 1 and sum(map(is_number, head[0].cells)) >= max(3, len(head[0].cells) - 1):
        notes.append("The values are all on one line.")
        head = [Row(head[0].line, [cell]) for cell in head[0].cells if cell.strip()]
    refuse_size(max(len(row.cells) for row in head), MAX_COLUMNS, "columns")
    titles, units = _take_header(head, options, notes)
    cells, lines = _by_column(itertools.chain(head, rows), len(titles), options)
    while len(lines) > 1 and len(cells) > 1 and not any(column[-1] for column in cells[1:]):
        if not re.search(r"[^\W\d]{2}\W+[^\W\d]+\W+\w", cells[0][-1]):
            break  # only a sentence, alone in the first of several columns, is a footnote
        footnote, *_ = [column.pop().strip() for column in cells]
        notes.append(f"Left out line {lines[-1]} below the table: {shown(footnote)}.")
        lines = lines[:-1]
    columns, repeats = [], Counter(title.casefold() for title in titles)
    for position, name in enumerate(titles):
        is_safe = SHELL_SAFE.fullmatch(name) and not re.match(r"(?i)-|(none)?$", name)
        key = name if is_safe and repeats[name.casefold()] == 1 else position + 1
        unit = units.cell(position).strip("()[]-")
        columns.append(Column(position, name, key, cells[position], unit))
    for name, wanted in options.where.items():
        column, label = find_column(columns, name, options), shown(str(wanted))
        if not (kept := column.holds([notation.canonical(wanted)])).any():
            held = listed(map(shown, dict.fromkeys(column.cells)))
            raise DataError(f"No row has {label} in {column}, which holds {held}.")
        notes.append(f"Left out {counted((~kept).sum(), 'row')} where {column} is not {label}.")
        columns, lines = [each.take(kept) for each in columns], lines[kept]
    _refuse_summaries(columns, lines, options)
    _split_off_asterisks(columns)
    _settle_marks(columns, options.decimal)
    heading = " ".join(cell for row in top if row.line < lines[0] for cell in row.cells)
    return Table(columns, lines, delimiter, heading, notes)


def _filled_rows(rows: Iterable[Row], options: Options, notes: list[str]) -> Iterator[Row]:
    """The rows that are not empty, comments, or skipped on request."""
    skip, skipped, comments, empty = set(options.skip), [], [], array("q")
    first, last, size, above = 0, 0, 0, None
    for row in rows:
        line, cells = row
        if (size := size + len(cells)) > MAX_CELLS:
            refuse_size(size, MAX_CELLS, "cells")
        if line in skip:
            skipped.append(line)
        elif not "".join(cells).strip():
            empty.append(line)
        elif cells[0][:1] in "#%/` " and line != options.header and _is_comment(row):
            comments.append(line)
            above = row if "```" not in cells[0] else None
        else:
            if not first and above and options.header is None and _names(above, row):
                yield Row(comments.pop(), above.cells[-len(cells) :])
            first, last = first or line, line
            yield row
    if skipped:
        notes.append(f"Left out {on_lines(skipped)}, as asked.")
    # Between filled rows, an empty one may stand for a lost value.
    for noun, lines in ("empty row", [n for n in empty if first < n < last]), ("comment", comments):
        if lines:
            notes.append(f"Left out {counted(len(lines), noun)}: {on_lines(lines)}.")


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    # '#A12,7.5' is a unit with its value, where '# rig 2, 2019' is a remark.
    is_label = re.fullmatch(r"\s*#\S*\d\S*|# \d+", first) and any(map(is_number, row.cells[1:]))
    return bool(COMMENT.match(first)) and not (is_label or notation.is_missing(first))


def _names(comment: Row, below: Row) -> bool:
    """Whether a comment is the header of the row below it, as numpy.savetxt writes one."""
    has_marker = len(comment.cells) > len(below.cells) and not comment.cell(0).strip("#%/")
    is_as_wide = len(comment.cells) - has_marker == len(below.cells)
    is_text = not any(map(is_number, comment.cells))
    return is_as_wide and is_text and any(map(is_number, below.cells))


def _take_header(head: list[Row], options: Options, notes: list[str]) -> tuple[list[str], Row]:
    """Remove the rows above the data. Returns the names of the columns, and any row of units."""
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
        above, titles = head[:start], [""] * max(len(row.cells) for row in head[start:])
        notes.append("There is no header: the first row is data.")
    else:
        above, titles, start = head[:header], _titles(head[header]), header + 1
        if start < len(head) and _is_units(head[start], numeric):
            notes.append(f"Left out line {head[start].line}, which gives units.")
            units, start = head[start], start + 1
    if above:
        quoted = listed((shown(" ".join(row.cells).strip()) for row in above), most=3)
        notes.append(f"Left out {on_lines([r.line for r in above])} above the table: {quoted}.")
    if start >= len(head):
        raise DataError(f"There are no data below the header on line {head[-1].line}.")
    del head[:start]
    # R's write.table numbers the rows in a first column that has no place in the header.
    if head[2:] and all(r.cell(0) == str(n) and r.cell(len(titles)) for n, r in enumerate(head, 1)):
        titles.insert(0, "")
    return titles, units


def _titles(row: Row) -> list[str]:
    titles = [" ".join(cell.split()) for cell in row.cells]
    # numpy.savetxt writes its header as a comment, but '# of units' is a name.
    return [re.sub(r"^[#% ]++(?!of |in )", "", titles[0]), *titles[1:]]


def _numeric_positions(head: list[Row]) -> list[int]:
    body = head[min(len(head) // 2, _MOST_TITLE_ROWS) :][:_SAMPLED_ROWS]
    columns = [[row.cell(i) for row in body] for i in range(max(len(row.cells) for row in body))]
    numeric = [i for i, cells in enumerate(columns) if notation.mostly_numbers(cells)]
    return numeric or [i for i, cells in enumerate(columns) if any(map(is_date, cells[-5:]))]


def _first_data_row(head: list[Row], numeric: list[int]) -> int:
    dated = [position for position, cell in enumerate(head[-1].cells) if is_date(cell)]
    for index, row in enumerate(head):
        cells = [row.cell(position) for position in numeric]
        has_date = any(is_date(row.cell(position)) for position in dated)
        if index and all(cells) and (has_date or all(map(is_nondetect, cells))):
            return index  # though it holds no number
        if any(map(could_be_datum, cells)):
            return index
    return min(1, len(head) - 1)


def _known_names(row: Row) -> int:
    meanings = (vocabulary.meaning(title) for title in _titles(row) if not could_be_datum(title))
    return sum(meaning not in (None, "remark", *vocabulary.EXCUSED) for meaning in meanings)


def _find_header(head: list[Row], numeric: list[int]) -> int | None:
    # Narrower lines that stand apart above a row of names are titles, whatever numbers they hold.
    widths = [len(row.cells) - row.cells.count("") for row in head]
    widest = widths.index(max(widths))
    is_apart = head[widest].line > head[widest - 1].line + 1 or set(widths[:widest]) == {1}
    has_datum = any(could_be_datum(cell) or is_nondetect(cell) for cell in head[widest].cells)
    if 0 < widest < len(head) / 2 and is_apart and not has_datum:
        return widest
    start = _first_data_row(head, numeric)
    filled = {i: sum(bool(head[i].cell(position)) for position in numeric) for i in range(start)}
    if len(found := [index for index in filled if filled[index]]) < 2:
        return found[0] if found else None
    before, last = head[found[-2]], head[found[-1]]
    # A word such as 'hours' under a title is a column's name, and not its unit.
    words = [last.cell(position) for position in numeric]
    is_name = any(w[3:].isalpha() and vocabulary.meaning(w) in vocabulary.QUANTITIES for w in words)
    # Text such as 'about 12', right under known names, is a spoilt value.
    is_spoilt, is_next = any(map(is_number, " ".join(words).split())), last.line == before.line + 1
    is_units = _is_units(last, numeric) and not is_name and filled[found[-2]] == len(numeric)
    if is_units or (is_spoilt and is_next and _known_names(before) > 1):
        found.pop()
    elif len(head[start].cells) == 1:  # above one column, the name is usually the last text
        is_named = len(vocabulary.words(before.cell(0))) == 1 and _known_names(before) > 0
        return found[-2] if is_next and (is_spoilt or (is_named and not is_name)) else found[-1]
    return max(found, key=lambda index: (filled[index], _known_names(head[index]), index))


def _is_units(row: Row, numeric: list[int]) -> bool:
    if len(row.cells) > 1 and not "".join(row.cells).strip("- "):
        return True
    cells = [row.cell(position) for position in numeric]
    has_unit = any(
        re.fullmatch(r"[(\[].*[)\]]|.?m[23²³]?/\w+", c) or vocabulary.is_unit(c) for c in cells
    )
    return has_unit and not any(is_number(cell.strip("()[]")) for cell in cells)


def _by_column(rows: Iterator[Row], width: int, options: Options) -> tuple[list[list[str]], Array]:
    """The cells of each column, and the line of each row."""
    lines, columns = array("q"), [list[str]() for _ in range(width)]
    while chunk := list(itertools.islice(rows, 500)):
        for line, cells in (row for row in chunk if len(row.cells) != width):
            if "".join(cells[width:]).strip():
                raise DataError(
                    f"Line {line} has {len(cells)} cells, but the table has {width}. Remove any "
                    "unit beside a number, put quotes round a number that holds a comma, give "
                    f"{options.spell('delimiter', 'aligned')} if runs of tabs or spaces line the "
                    f"columns up, give the line of the header with {options.spell('header', line)}"
                    f", or leave the line out with {options.spell('skip', [*options.skip, line])}."
                )
            cells[:] = (cells + [""] * width)[:width]
        numbers, texts = zip(*chunk, strict=True)
        lines.extend(numbers)
        refuse_size(len(lines) * width, MAX_CELLS, "cells")
        for column, more in zip(columns, zip(*texts, strict=True), strict=True):
            column += more
    return columns, np.array(lines, dtype=np.intp)


def _refuse_summaries(columns: list[Column], lines: Array, options: Options) -> None:
    """Refuse subtotals, and last rows whose label, such as 'Total', is not a category."""
    labels, companions = {}, []
    if vocabulary.SUBTOTAL.search(" ".join(columns[0].cells).lower()):
        rows = columns[0].mapped(lambda cell: bool(vocabulary.SUBTOTAL.match(cell.strip().lower())))
        labels = {int(lines[row]): columns[0].cells[row] for row in np.flatnonzero(rows)}
    is_apart, are_numbered = False, all(re.search(r"\d", cell) for cell in columns[0].head[:5])
    for row, line in enumerate(lines[-_MARGIN:].tolist(), max(len(lines) - _MARGIN, 0)):
        cells = next(column.cells for column in columns if column.cells[row].strip())
        is_summary = vocabulary.SUMMARY.fullmatch(label := cells[row].strip())
        # Below an empty line, any word in place of a year or an id is such a label.
        is_apart |= row > 5 and line > lines[row - 1] + 1
        is_word = is_apart and are_numbered and len(columns) > 1 and columns[0].cells[row].isalpha()
        is_lone = is_summary and cells.count(cells[row]) < 2
        if (
            (is_word and not is_nondetect(label))
            or is_lone
            or vocabulary.SUBTOTAL.match(label.lower())
        ):
            labels[line] = label
        elif label.casefold() in ("n", "count", "min", "max", "sd", "range"):
            companions.append(line)  # alone, these might name a unit
    if labels:
        doubt = f"Line {min(labels)} is labelled {shown(labels[min(labels)])}, like a summary."
        raise options.question(doubt, [options.skipping({*labels, *companions})])


def _split_off_asterisks(columns: list[Column]) -> None:
    """Make the stars of cells such as 18* a column of codes, to be asked about like any other."""
    for column in columns:
        if "*" in "".join(column.cells) and vocabulary.meaning(column.name) != "label":
            stars = ["*" if re.search(r"\d ?\* *$", cell) else "" for cell in column.cells]
            if any(stars):
                pairs = zip(column.cells, stars, strict=True)
                cells = [cell.rstrip("* ") if star else cell for cell, star in pairs]
                columns[column.position] = dataclasses.replace(column, cells=cells)
                columns.append(Column(len(columns), ASTERISK, ASTERISK, stars))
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
    there = listed(columns, most=20) + (". Positions count from 1" if choice == 0 else "")
    advice = f"If the header is on another line, say which, as in {options.spell('header', 3)}."
    raise DataError(f"There is no column {choice!r}. The file has {there}.", advice)

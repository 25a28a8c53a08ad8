"""Text to rows: find the delimiter, and let the csv module do the splitting."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from likelab.data.reading.header import could_be_datum
from likelab.data.reading.notation import is_number, without_unit
from likelab.data.reading.options import Options, Reading
from likelab.data.reading.rows import COMMENT, MAX_LINES, Row, refuse_size
from likelab.data.reading.vocabulary import is_unit
from likelab.data.reading.wording import shown
from likelab.errors import DataError
from likelab.text import decode

#: Stands for "no delimiter": decoded text never holds it.
SINGLE_COLUMN = "\0"
_ALIGNED = "aligned"
_NAMES = {";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces", _ALIGNED: "runs of blanks"}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    b"%PDF": "a PDF file",
    b"\x1f\x8b": "a compressed file",
    b"{\\rtf": "a rich text file",
}
_GAP = re.compile(r"\s{2,}|\t")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_DELIMITERS = ("\t", ";", "|", ",", " ")
_SAMPLED_LINES, _MOST_COMMENTS, _LONGEST = 100, 2000, 2000


def text_rows(content: bytes, options: Options, notes: list[str]) -> tuple[Iterator[Row], str]:
    """The rows of a delimited text, and its delimiter."""
    if options.sheet is not None:
        raise DataError(f"This is no workbook. Leave out {options.spell('sheet', options.sheet)}.")
    text = _text(content, options)
    refuse_size(text.count("\n"), MAX_LINES, "lines")
    delimiter = options.delimiter
    if hint := _EXCEL_HINT.match(text):
        delimiter, text = delimiter or hint[1], text[hint.end() :]
    if delimiter is None:
        lines = _first_lines(text)
        delimiter = _find_delimiter(lines, options)
        if delimiter in "\t " and _is_aligned(lines, delimiter):
            delimiter = _ALIGNED
    if delimiter not in (SINGLE_COLUMN, ","):
        notes.append(f"Columns are separated by {_NAMES.get(delimiter, repr(delimiter))}.")
    return _split(_lines(text), delimiter), delimiter


def _text(content: bytes, options: Options) -> str:
    for signature, kind in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise DataError(f"This is {kind}. Save the table as CSV or as a plain .xlsx file.")
    try:
        # Control-Z ends the files of some old Windows programs.
        content = content.removesuffix(b"\x1a")
        text = content.decode(options.encoding) if options.encoding else decode(content)
        if "\0" in text:
            raise UnicodeError
    except LookupError:
        example = options.spell("encoding", "cp1252")
        raise DataError(f"There is no encoding {options.encoding!r}. Try {example}.") from None
    except UnicodeError:
        raise DataError(
            f"This is not {options.encoding or 'a'} text file or an .xlsx workbook. Save the "
            "table as CSV; if it is text, name its encoding, as in "
            f"{options.spell('encoding', 'utf-16')}."
        ) from None
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _first_lines(text: str) -> list[str]:
    filled = (line.rstrip("\n") for line in _lines(text) if line.strip())
    lines = list(itertools.islice(filled, _MOST_COMMENTS))
    # A comment just above the numbers may be their header, and then shows the delimiter.
    first = next((i for i, line in enumerate(lines) if not COMMENT.match(line)), 0)
    header = [line for line in lines[first - 1 : first] if re.search(r"\w,\w", line)]
    table = [line for line in lines if not COMMENT.match(line)] or lines
    return [line[:_LONGEST] for line in header + table[:_SAMPLED_LINES]]


def _lines(text: str) -> Iterator[str]:
    # StringIO would hold four bytes for each character.
    return io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), "utf-8", newline="\n")


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == _ALIGNED:
        lines, delimiter = (_GAP.sub("\t", line.strip()) for line in lines), "\t"
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    reader, line = _reader(lines, delimiter), 1
    try:
        for cells in reader:
            if reader.line_num > line:
                _refuse_swallowed_rows(Row(line, cells), delimiter)
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(
            f"Line {line} cannot be split into cells ({error}). Is a quotation mark left open?"
        ) from None


def _refuse_swallowed_rows(row: Row, delimiter: str) -> None:
    """A cell may run over several lines, but not over lines that are rows of the table."""
    for cell in row.cells:
        for line in cell.split("\n")[1:]:
            parts = line.split(delimiter)
            if len(parts) >= len(row.cells) and any(map(is_number, parts)):
                raise DataError(
                    f"Line {row.line}: a quotation mark is left open, so the rows below it have "
                    "become part of one cell. Close it or remove it."
                )


def _cells(line: str, delimiter: str) -> list[str]:
    return next(_reader([line], delimiter), [])


def _find_delimiter(lines: list[str], options: Options) -> str:
    """The one that splits the header and the rows into the same number of fields."""
    fits = {delimiter: _fit(lines, delimiter) for delimiter in _DELIMITERS}
    most = max(rows for rows, _ in fits.values())
    # Of equals the first wins: commas and spaces also stand inside numbers, dates and names.
    headed = [key for key, (rows, has_header) in fits.items() if has_header and 2 * rows >= most]
    best = headed[0] if headed else next(key for key, fit in fits.items() if fit[0] >= 0.8 * most)
    body = lines[len(lines) // 2 :]
    if best == " " and not (headed and fits[best][0] > max(len(body), 1)):
        is_one_column = 2 * sum(is_number(without_unit(line)) for line in body) >= len(body)
        return SINGLE_COLUMN if is_one_column or 2 * most < len(body) else best
    if best == "," and _has_commas_within_numbers(lines, options):
        return SINGLE_COLUMN
    return best if most else SINGLE_COLUMN


def _fit(lines: list[str], delimiter: str) -> tuple[int, bool]:
    """How many lines split into the commonest number of fields, and whether a header does."""
    rows = [_cells(line, delimiter) for line in lines if delimiter in line]
    rows = [cells for cells in rows if len(cells) > 1]
    data = [cells for cells in rows if re.search(r"\d", "".join(cells))]
    if not (data := data or (rows if delimiter != " " else [])):
        return 0, False
    ((width, _),) = Counter(map(len, data)).most_common(1)
    # Rows may leave out their last empty cells, and R's header leaves out the row names.
    has_header = any(
        len(cells) >= width - (delimiter == " ") and not any(map(could_be_datum, cells))
        for cells in rows[: max(2, len(rows) - len(data) // 2)]
    )
    return sum(len(cells) == width for cells in rows), has_header


def _is_aligned(lines: list[str], delimiter: str) -> bool:
    """Whether the rows are of one width only when a run of blanks counts as one separator."""
    rows = [line for line in lines if _GAP.search(line.strip())]
    widths = {len(_cells(line, _ALIGNED)) for line in rows}
    if len(widths) != 1 or len(rows) < 0.7 * len(lines):
        return False
    if delimiter == " ":
        return {len(_cells(line, " ")) for line in rows} != widths and widths != {1}
    return len({tuple(map(bool, _cells(line.rstrip(), delimiter))) for line in rows}) > 1


def _has_commas_within_numbers(lines: list[str], options: Options) -> bool:
    """Whether lines such as 12,5 are one number each."""
    first = next((index for index, line in enumerate(lines) if is_number(line)), None)
    names = _cells(lines[first - 1], ",") if first else []
    # 'time, h' may be one name with its unit.
    has_unit = len(names) == 2 and f", {names[1]}" in lines[(first or 0) - 1] and is_unit(names[1])
    if first is None or (len(names) > 1 and not has_unit):
        return False
    body = lines[first:]
    if sum(map(is_number, body)) < 0.7 * len(body):
        return False
    if options.decimal is not None:
        return options.decimal == "," or first > 0 or all(map(_has_thousands_only, body))
    are_flags = all(re.search(r",[01]\s*$", line) for line in body if "," in line)
    has_flags = are_flags and sum("," in line for line in body) > len(body) / 2
    if has_flags or has_unit or (first == 0 and len({line.count(",") for line in body}) == 1):
        example = next((line for line in body if "," in line), "")
        if example.count(",") != 1:
            return False
        readings = [Reading("the comma marks decimals", {"decimal": ","})]
        if _has_thousands_only(example):
            readings.append(Reading("the comma marks thousands", {"decimal": "."}))
        readings.append(Reading("the comma separates columns", {"delimiter": ","}))
        raise options.question(f"Is {shown(example)} one number or two columns?", readings)
    return True


def _has_thousands_only(line: str) -> bool:
    return not re.search(r",(?!\d{3}(?!\d))", line)

"""Text to rows: find the delimiter, and let the csv module do the splitting."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator
from typing import Any

from likelab.data.reading.notation import is_number
from likelab.data.reading.options import Options, Reading
from likelab.data.reading.table.rows import COMMENT, MAX_LINES, Row, refuse_size
from likelab.data.reading.wording import shown
from likelab.errors import DataError

#: Stands for "no delimiter": decoded text never holds it.
SINGLE_COLUMN = "\0"
_ALIGNED = "aligned"
_NAMES = {";": "semicolons", "\t": "tabs", "|": "bars", " ": "spaces", _ALIGNED: "runs of blanks"}
_GAP = re.compile(r"\s{2,}|\t")
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[ \t]*(?=\n)', re.IGNORECASE)
_SAMPLED_LINES, _MOST_COMMENTS, _LONGEST = 200, 2000, 2000


def text_rows(text: str, options: Options, notes: list[str]) -> tuple[Iterator[Row], str]:
    """The rows of a delimited text, and its delimiter."""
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
    def rows_with_numbers(delimiter: str) -> int:
        rows = (_cells(line, delimiter) for line in lines if delimiter in line)
        return sum(len(cells) > 1 and any(map(is_number, cells)) for cells in rows)

    # Semicolons from the header down divide the columns, even if no cell is a plain number.
    if (
        lines
        and "," not in lines[0]
        and all(";" in line for line in lines)
        and not rows_with_numbers("\t")
    ):
        return ";"
    # The comma comes last, because it also stands inside the numbers of the other formats.
    scores = {delimiter: rows_with_numbers(delimiter) for delimiter in "\t;|,"}
    best = next(key for key, score in scores.items() if score >= 0.6 * max(scores.values()))
    if scores[best] < 0.3 * rows_with_numbers(" ") and _has_columns_of_spaces(lines):
        return " "
    if scores[best] == 0:
        return next((key for key in "\t;," if all(key in line for line in lines)), SINGLE_COLUMN)
    if best == "," and _has_commas_within_numbers(lines, options):
        return SINGLE_COLUMN
    return best


def _is_aligned(lines: list[str], delimiter: str) -> bool:
    """Whether the rows are of one width only when a run of blanks counts as one separator."""
    rows = [line for line in lines if _GAP.search(line.strip())]
    widths = {len(_cells(line, _ALIGNED)) for line in rows}
    if len(widths) != 1 or len(rows) < 0.7 * len(lines):
        return False
    if delimiter == " ":
        return len({len(_cells(line, " ")) for line in rows}) > 1
    return len({tuple(map(bool, _cells(line.rstrip(), delimiter))) for line in rows}) > 1


def _has_columns_of_spaces(lines: list[str]) -> bool:
    body = lines[len(lines) // 2 :]
    return sum(map(is_number, body)) < len(body) / 2


def _has_commas_within_numbers(lines: list[str], options: Options) -> bool:
    """Whether lines such as 12,5 are one number each."""
    first = next((index for index, line in enumerate(lines) if is_number(line)), None)
    if first is None or (first > 0 and len(_cells(lines[first - 1], ",")) > 1):
        return False
    body = lines[first:]
    if sum(map(is_number, body)) < 0.7 * len(body):
        return False
    if options.decimal is not None:
        return options.decimal == "," or first > 0 or all(map(_has_thousands_only, body))
    are_flags = all(re.search(r",[01]\s*$", line) for line in body if "," in line)
    has_flags = are_flags and sum("," in line for line in body) > len(body) / 2
    if has_flags or (first == 0 and len({line.count(",") for line in body}) == 1):
        example = next(line for line in body if "," in line)
        if example.count(",") > 1:
            return False
        readings = [
            Reading("the comma is a decimal comma", {"decimal": ","}),
            *[Reading("it marks thousands", {"decimal": "."})] * _has_thousands_only(example),
            Reading("it separates columns", {"delimiter": ","}),
        ]
        raise options.question(f"Is {shown(example)} one number or two columns?", readings)
    return True


def _has_thousands_only(line: str) -> bool:
    return not re.search(r",(?!\d{3}(?!\d))", line)

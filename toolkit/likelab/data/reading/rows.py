"""From the bytes of a text or a workbook to rows of cells. csv and openpyxl do the splitting."""

import csv
import io
import itertools
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from likelab.data.reading.notation import Stored, could_be_datum, is_number, without_unit
from likelab.data.reading.options import Options, Reading, mark_readings
from likelab.data.reading.vocabulary import is_unit
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError
from likelab.progress_bar import with_progress
from likelab.text import decode

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_LINES = 5_000_000
MAX_CELLS = 50_000_000
#: As many as a spreadsheet has.
MAX_COLUMNS = 16_384
#: The layout of a file is worked out from this many of its first rows.
HEAD = 1000
COMMENT = re.compile(r"\s*(```|(#+|%+|//)(\s|$|[^\W\d]|[-=*]))")
#: Stands for "no delimiter": decoded text never holds it.
_ONE_COLUMN = "\0"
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
_SAMPLED_LINES, _MOST_COMMENTS, _LONGEST, _BLOCK = 100, 2000, 2000, 65_536


class Row(NamedTuple):
    """The cells of one row, and the line of the file (or row of the sheet) where it starts."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position].strip() if position < len(self.cells) else ""


def refuse_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise DataError(
            f"The file is too large: it is over the limit of {limit:,} {what}. Keep only the "
            "columns that you need, or load it with pandas and pass them to likelab.Sample."
        )


def split(content: bytes, options: Options, notes: list[str]) -> tuple[Iterator[Row], str | None]:
    """The rows of a file, and its delimiter if it is text."""
    if content.startswith(b"PK\x03\x04"):
        return _workbook_rows(content, options, notes), None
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
    if delimiter not in (_ONE_COLUMN, ","):
        notes.append(f"Columns are separated by {_NAMES.get(delimiter, repr(delimiter))}.")
    return _text_rows(text, delimiter), delimiter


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
        cause = f"This is not {options.encoding or 'a'} text file or an .xlsx workbook."
        example = options.spell("encoding", "utf-16")
        raise DataError(cause, f"Save it as CSV, or name its encoding, as in {example}.") from None
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n")


def _first_lines(text: str) -> list[str]:
    filled = (line.rstrip("\n") for line in _lines(text) if line.strip())
    lines = list(itertools.islice(filled, _MOST_COMMENTS))
    # A comment just above the numbers may be their header, and then shows the delimiter.
    first = next((i for i, line in enumerate(lines) if not COMMENT.match(line)), 0)
    header = [line for line in lines[first - 1 : first] if re.search(r"\w,\w", line)]
    table = list(itertools.islice(itertools.filterfalse(COMMENT.match, lines), _SAMPLED_LINES))
    return [line[:_LONGEST] for line in header + (table or lines[:_SAMPLED_LINES])]


def _lines(text: str) -> Iterator[str]:
    # StringIO would hold four bytes for each character.
    file = io.TextIOWrapper(io.BytesIO(text.encode("utf-8", "replace")), "utf-8", newline="\n")
    blocks = iter(lambda: file.readlines(_BLOCK), [])
    return itertools.chain.from_iterable(with_progress(blocks, "Reading", len(text) // _BLOCK + 1))


def _reader(lines: Iterable[str], delimiter: str) -> Any:
    if delimiter == _ALIGNED:
        lines, delimiter = (_GAP.sub("\t", line.strip()) for line in lines), "\t"
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _text_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader, line = _reader(_lines(text), delimiter), 1
    try:
        for cells in reader:
            if reader.line_num > line:
                # A cell may run over several lines, but not over lines that are rows of the table.
                within = (part.split(delimiter) for cell in cells for part in cell.split("\n")[1:])
                if any(len(row) >= len(cells) and any(map(is_number, row)) for row in within):
                    raise csv.Error("the rows below it have become part of one cell")
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise DataError(f"Line {line}: a quotation mark may be left open ({error}).") from None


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
        return _ONE_COLUMN if is_one_column or 2 * most < len(body) else best
    if best == "," and _has_commas_within_numbers(lines, options):
        return _ONE_COLUMN
    return best if most else _ONE_COLUMN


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
    if delimiter == " " and len(rows) >= 0.7 * len(lines):
        # If the header is aligned too, single blanks are those of titles and footnotes.
        table = [_cells(line, _ALIGNED) for line in rows]
        while len(table[0]) < len(table[-1]):
            del table[0]
        if len(set(map(len, table))) == 1 and not any(map(could_be_datum, table[0])):
            return len(table[0]) > 1
    widths = {len(_cells(line, _ALIGNED)) for line in rows}
    if len(widths) != 1 or len(rows) < 0.7 * len(lines):
        return False
    if delimiter == " ":
        return {len(_cells(line, " ")) for line in rows} != widths and widths != {1}
    return len({tuple(map(bool, _cells(line.rstrip(), delimiter))) for line in rows}) > 1


def _has_commas_within_numbers(lines: list[str], options: Options) -> bool:
    """Whether lines such as 12,5 are one number each."""
    first = next((index for index, line in enumerate(lines) if is_number(line)), 0)
    names, body = _cells(lines[first - 1], ",") if first else [], lines[first:]
    # 'time, h' may be one name with its unit.
    has_unit = len(names) == 2 and f", {names[1]}" in lines[first - 1] and is_unit(names[1])
    if (len(names) > 1 and not has_unit) or sum(map(is_number, body)) < 0.7 * len(body):
        return False
    split = [line for line in body if "," in line]
    if options.decimal is not None:
        are_thousands = not any(re.search(r",(?!\d{3}(?!\d))", line) for line in split)
        return options.decimal == "," or first > 0 or are_thousands
    has_flags = len(split) > len(body) / 2 and all(re.search(r",[01]\s*$", line) for line in split)
    if not (has_flags or has_unit or (first == 0 and len({line.count(",") for line in body}) == 1)):
        return True
    if not split or split[0].count(",") != 1:
        return False
    columns = Reading("the comma separates columns", {"delimiter": ","})
    doubt = f"Is {shown(split[0])} one number or two columns?"
    raise options.question(doubt, [columns, *mark_readings(",")])


def _workbook_rows(content: bytes, options: Options, notes: list[str]) -> Iterator[Row]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never yields more than the size that a member declares.
            unpacked = sum(member.file_size for member in archive.infolist())
            refuse_size(unpacked, MAX_UNPACKED_BYTES, "bytes for an unpacked workbook")
            if not any(name.startswith("xl/workbook.xml") for name in archive.namelist()):
                raise DataError(
                    "This is a zip archive or another program's document, not an .xlsx workbook. "
                    "Unpack it, or save the table as CSV or .xlsx."
                )
        sheets = _sheets(content, formulas=True)
        title = _choose_sheet(sheets, options)
        notes.append(f"The sheet is {shown(title)}.")
        rows, size = sheets[title]
        results = None  # a second pass over the sheet, begun only if it has formulas
        for line, values in enumerate(with_progress(rows(values_only=True), "Reading", size), 1):
            if any(map(_is_formula, values)):
                results = results or enumerate(_sheets(content, formulas=False)[title][0](), 1)
                saved = next(cells for number, cells in results if number == line)
                # A formula that was never calculated stays, and does not pass for an empty cell.
                values = [
                    value if cell.value is None and cell.data_type == "n" else cell.value
                    for value, cell in zip(values, saved, strict=True)
                ]
            yield Row(line, [_as_text(value) for value in values])
    except DataError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile and its XML parser raise
        problem = f"The workbook is damaged ({type(error).__name__}). Open it and save it again."
        raise DataError(problem) from error


def _sheets(content: bytes, formulas: bool) -> dict[str, tuple[Any, int | None]]:
    """For each title, the method that gives the sheet's rows, and how many it declares."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    sheets = {sheet.title: (sheet.iter_rows, sheet.max_row) for sheet in book.worksheets}
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare too small a range, which would lose rows
    return sheets


def _choose_sheet(sheets: dict[str, Any], options: Options) -> str:
    if options.sheet is not None:
        by_position = {str(position): title for position, title in enumerate(sheets, 1)}
        titles = by_position | {title.casefold(): title for title in sheets}
        if (wanted := str(options.sheet).casefold()) not in titles:
            there = listed(map(shown, sheets))
            raise DataError(f"There is no sheet {options.sheet!r}. The workbook has {there}.")
        return titles[wanted]
    filled = []
    for title, (rows, _) in sheets.items():
        values = itertools.chain.from_iterable(itertools.islice(rows(values_only=True), HEAD))
        if any(_is_formula(value) or is_number(_as_text(value)) for value in values):
            filled.append(title)
    if len(filled) > 1:
        readings = [Reading(f"the data are in {shown(t)}", {"sheet": t}) for t in filled[:8]]
        raise options.question(f"The sheets {listed(map(shown, filled))} hold numbers.", readings)
    return (filled or list(sheets))[0]


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _as_text(value: Any) -> str:
    return "" if value is None else Stored(value) if type(value) in (int, float) else str(value)

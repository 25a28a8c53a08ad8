"""An .xlsx workbook to rows, through openpyxl."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from likelab.data.reading.notation import Stored, is_number
from likelab.data.reading.options import Options, Reading
from likelab.data.reading.rows import HEAD, MAX_UNPACKED_BYTES, Row, refuse_size
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError

SIGNATURE = b"PK\x03\x04"


def workbook_rows(content: bytes, options: Options, notes: list[str]) -> Iterator[Row]:
    """The rows of the sheet that holds the data."""
    try:
        _check_archive(content)
        sheet = _choose_sheet(_sheets(content, formulas=True), options)
        notes.append(f"The sheet is {shown(sheet.title)}.")
        yield from _rows(content, sheet)
    except DataError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile and its XML parser raise
        raise DataError(
            f"The workbook is damaged ({type(error).__name__}). Open it and save it again."
        ) from error


def _check_archive(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # zipfile never yields more than the size that a member declares.
        unpacked = sum(member.file_size for member in archive.infolist())
        refuse_size(unpacked, MAX_UNPACKED_BYTES, "bytes for an unpacked workbook")
        if not any(name.startswith("xl/workbook.xml") for name in archive.namelist()):
            raise DataError(
                "This is a zip archive or another program's document, not an .xlsx workbook. "
                "Unpack it, or save the table as CSV or .xlsx."
            )


def _sheets(content: bytes, formulas: bool) -> dict[str, Any]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which we do not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=not formulas)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare too small a range, which would lose rows
    return {sheet.title: sheet for sheet in book.worksheets}


def _choose_sheet(sheets: dict[str, Any], options: Options) -> Any:
    if options.sheet is not None:
        by_position = {str(position): title for position, title in enumerate(sheets, 1)}
        titles = by_position | {title.casefold(): title for title in sheets}
        if (wanted := str(options.sheet).casefold()) not in titles:
            raise DataError(
                f"There is no sheet {options.sheet!r}. The workbook has "
                f"{listed(map(shown, sheets))}."
            )
        return sheets[titles[wanted]]
    filled = [title for title, sheet in sheets.items() if _holds_numbers(sheet)]
    if len(filled) > 1:
        raise options.question(
            f"The sheets {listed(map(shown, filled))} all hold numbers.",
            (Reading(f"the data are in {shown(title)}", {"sheet": title}) for title in filled[:8]),
        )
    return sheets[(filled or list(sheets))[0]]


def _holds_numbers(sheet: Any) -> bool:
    rows = itertools.islice(sheet.iter_rows(values_only=True), HEAD)
    return any(_is_formula(value) or is_number(_text(value)) for row in rows for value in row)


def _rows(content: bytes, sheet: Any) -> Iterator[Row]:
    results = None  # a second pass over the sheet, begun only if it has formulas
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if any(map(_is_formula, values)):
            results = results or enumerate(
                _sheets(content, formulas=False)[sheet.title].iter_rows(), 1
            )
            cells = next(cells for number, cells in results if number == line)
            values = [
                _result(cell) if _is_formula(value) else value
                for value, cell in zip(values, cells, strict=True)
            ]
        yield Row(line, [_text(value) for value in values])


def _is_formula(value: Any) -> bool:
    return value.startswith("=") if isinstance(value, str) else hasattr(value, "ref")


def _result(cell: Any) -> Any:
    # A formula that was never calculated must not pass for an empty cell.
    never_calculated = cell.value is None and cell.data_type == "n"
    return "=formula with no saved result" if never_calculated else cell.value


def _text(value: Any) -> str:
    if value is None:
        return ""
    return Stored(value) if type(value) in (int, float) else str(value)

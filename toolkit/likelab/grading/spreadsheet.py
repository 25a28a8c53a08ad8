"""Sheets of a class as instructors save them, and CSV files that they can safely open."""

import csv
import functools
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path

from likelab.text import decode

IDS = ["id", "student", "student id", "username", "login", "ID number", "SIS User ID"]
IDS += ["OrgDefinedId", "login id", "user id", "student number", "student no", "SID", "NetID"]
NAMES = ["name", "full name", "student name", "first name", "given name"]
NAMES += ["last name", "family name", "surname"]
EMAILS = ["email", "email address"]
_LARGEST = 50 * 2**20
_HEAD = 50  # the header is among this many rows
_COMMENT = re.compile(r"#[ #]|//|```")
Table = list[list[str]]


@dataclass(frozen=True)
class Spreadsheet:
    """Rows of text, filled up to the header's length. ``widths`` are their lengths in the file."""

    path: Path
    header: list[str]
    rows: Table
    widths: list[int]
    delimiter: str

    def column(self, *names: str) -> int | None:
        """The position of the first of these headings that exists, in any case."""
        positions = _positions(tuple(self.header))
        return next((positions[n] for n in map(_plain, names) if n in positions), None)

    def cells(self, row: list[str], *names: str) -> list[str]:
        """What a row holds under each of these headings, leaving out the empty and the absent."""
        columns = [self.column(name) for name in names]
        return [row[i] for i in columns if i is not None and row[i]]


def read_spreadsheet(path: Path) -> Spreadsheet:
    """The table in a text file or a workbook, without its title, comments or empty rows."""
    if not path.is_file():
        raise ValueError(f"There is no file {path}.")
    if path.stat().st_size > _LARGEST:
        raise ValueError(f"{path} is too large for the sheet of a class.")
    data = path.read_bytes()
    try:
        tables = {",": _worksheet(path, data)} if data.startswith(b"PK\3\4") else _splits(data)
    except (UnicodeError, csv.Error) as error:
        raise ValueError(f"{path} is not a CSV or .xlsx file. Save it as one.") from error
    tables = {delimiter: _tidied(table) for delimiter, table in tables.items()}
    delimiter = max(tables, key=lambda each: max(map(_rank, tables[each][:_HEAD] or [[]])))
    if not (table := tables[delimiter]):
        raise ValueError(f"{path} is empty.")
    header = max(table[:_HEAD], key=_rank)
    rows = [row for row in table[table.index(header) :] if row != header]
    if len(header) == 1 and not _rank(header)[0]:  # a bare list, in which a repeat matters
        rows = table[1:]
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in [header, *rows])
    header, *rows = [row[margin:] for row in [header, *rows]]
    filled = [row + [""] * (len(header) - len(row)) for row in rows]
    return Spreadsheet(path, header, filled, list(map(len, rows)), delimiter)


def to_csv(rows: Iterable[Sequence[str]], delimiter: str = ",") -> str:
    """CSV text in which no cell can be taken for a formula."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(map(defused, row) for row in rows)
    return text.getvalue()


def defused(cell: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run. Numbers and a dash are safe."""
    is_formula = cell.startswith(("\t", "\r")) or cell.lstrip().startswith(tuple("=+-@＝＋－＠"))
    return f"'{cell}" if is_formula and not re.fullmatch(r"[-+][\d.,]*", cell) else cell


def _splits(data: bytes) -> dict[str, Table]:
    """The rows that each delimiter would give."""
    text = re.sub(r'\A"?sep=.*|\x1a\s*\Z', "", decode(data))
    if "\0" in text:
        raise csv.Error("a binary file")
    return {
        each: list(csv.reader(io.StringIO(text, newline=""), delimiter=each, skipinitialspace=True))
        for each in ",;\t|"
    }


def _worksheet(path: Path, data: bytes) -> Table:
    """The one sheet of a workbook that lists students."""
    import openpyxl

    try:
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).filelist) > _LARGEST:
            raise ValueError("too large")
        with warnings.catch_warnings(action="ignore"):  # about styles
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs declare too few rows
            tables = {s.title: [[*map(_text, row)] for row in s.values] for s in book.worksheets}
    except Exception as error:  # openpyxl lets through whatever zipfile and its XML parser raise
        raise ValueError(f"{path} is not a CSV or .xlsx file of a class.") from error
    filled = [title for title, table in tables.items() if any(map(any, table))]
    found = [title for title in filled if any(_rank(row)[0] for row in tables[title][:_HEAD])]
    if len(found := found or filled) > 1:
        raise ValueError(f"{path} has the sheets {' and '.join(found)}. Save one of them as CSV.")
    return tables[found[0]] if found else []


def _text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():  # how a workbook holds a date
        return str(value.date())
    if isinstance(value, timedelta):
        return f"{value.total_seconds() / 3600:g}h"
    return "" if value is None else str(value)


def _tidied(table: Table) -> Table:
    """Without empty rows and comments. A header may begin with #, and so do Brightspace's ids."""
    rows = [[cell.strip() for cell in row] for row in table]
    return [row for row in rows if any(row) and (not _COMMENT.match(row[0]) or _rank(row)[0])]


def _rank(row: list[str]) -> tuple[int, int]:
    """The header has the most known headings or, in another language, the most filled cells."""
    known = _positions((*IDS, *NAMES, *EMAILS, "Identifier"))
    return sum(_plain(cell) in known for cell in row), sum(map(bool, row))


@functools.cache
def _positions(header: tuple[str, ...]) -> dict[str, int]:
    return {_plain(heading): i for i, heading in reversed([*enumerate(header)])}


@functools.lru_cache(maxsize=1024)
def _plain(heading: str) -> str:
    return re.sub(r"[\s_#.:*-]", "", heading.casefold())

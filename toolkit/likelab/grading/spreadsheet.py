"""CSV files as instructors have them, and as they can safely open them."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

_LARGEST = 50 * 2**20


@dataclass(frozen=True)
class Spreadsheet:
    """Rows of text, filled up to the header's length. ``widths`` are their lengths in the file."""

    path: Path
    header: list[str]
    rows: list[list[str]]
    widths: list[int]
    delimiter: str

    def column(self, *names: str) -> int | None:
        """The position of the first of these headings that exists, in any case."""
        headings = [_plain(heading) for heading in self.header]
        return next((headings.index(_plain(n)) for n in names if _plain(n) in headings), None)

    def cells(self, row: list[str], *names: str) -> list[str]:
        """What a row holds under each of these headings, leaving out the empty and the absent."""
        columns = [self.column(name) for name in names]
        return [row[i].strip() for i in columns if i is not None and row[i].strip()]


def read_spreadsheet(path: Path) -> Spreadsheet:
    if not path.is_file():
        raise ValueError(f"There is no file {path}.")
    data = path.read_bytes() if path.stat().st_size < _LARGEST else b"PK\3\4"
    if data.startswith((b"PK\3\4", b"\xd0\xcf")):
        raise ValueError(f"{path} is not a CSV file of a class. Export it as CSV.")
    text = data.decode(_encoding(data), errors="replace")
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    try:
        lines = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        header, *rows = [row for row in lines if row]
    except (csv.Error, ValueError) as error:
        raise ValueError(f"{path} is empty, or is not a CSV file.") from error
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


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8-sig"


def _plain(heading: str) -> str:
    return re.sub(r"[\s_-]", "", heading.casefold())

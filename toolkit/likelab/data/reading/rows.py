"""Rows of cells as a file holds them, the limits on their number, and those left out."""

import re
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from likelab.data.reading.notation import is_missing, is_number
from likelab.data.reading.options import Options
from likelab.data.reading.wording import counted, on_lines
from likelab.errors import DataError

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_LINES = 5_000_000
MAX_CELLS = 50_000_000
#: As many as a spreadsheet has.
MAX_COLUMNS = 16_384
#: The layout of a file is worked out from this many of its first rows.
HEAD = 1000
COMMENT = re.compile(r"\s*(```|(#+|%+|//)(\s|$|[^\W\d]|[-=*]))")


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


def data_rows(rows: Iterable[Row], options: Options, notes: list[str]) -> Iterator[Row]:
    """The rows that are not empty, comments, or skipped on request."""
    skip, skipped, comments, empty = set(options.skip), [], [], array("q")
    cells = first = last = 0
    above = None  # a comment just above the numbers may be their header
    for row in rows:
        line, texts = row
        cells += len(texts)
        if cells > MAX_CELLS:
            refuse_size(cells, MAX_CELLS, "cells")
        if line in skip:
            skipped.append(line)
        elif not "".join(texts).strip():
            empty.append(line)
        elif texts[0][:1] in "#%/` " and line != options.header and _is_comment(row):
            comments.append(line)
            above = row if "```" not in texts[0] else None
        else:
            if not first:
                first = line
                if above and options.header is None and (header := _as_header(above, row)):
                    comments.pop()
                    yield header
            last = line
            yield row
    if skipped:
        notes.append(f"Left out {on_lines(skipped)}, as asked.")
    # Between filled rows, an empty one may stand for a lost value.
    for noun, lines in ("empty row", [n for n in empty if first < n < last]), ("comment", comments):
        if lines:
            notes.append(f"Left out {counted(len(lines), noun)}: {on_lines(lines)}.")


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    if not COMMENT.match(first) or is_missing(first):
        return False
    # '#A12,7.5' is a unit with its value, where '# rig 2, 2019' is a remark.
    is_label = re.fullmatch(r"\s*#\S*\d\S*|# \d+", first) and any(map(is_number, row.cells[1:]))
    return not is_label


def _as_header(comment: Row, below: Row) -> Row | None:
    """numpy.savetxt writes its header as a comment, and '# failed' is a name."""
    has_marker = len(comment.cells) > len(below.cells) and not comment.cell(0).strip("#%/")
    cells = comment.cells[has_marker:]
    if len(cells) != len(below.cells) or any(map(is_number, cells)):
        return None
    return Row(comment.line, cells) if any(map(is_number, below.cells)) else None

"""The whole way from a file's bytes to its table."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

from likelab.arrays import Array
from likelab.data.reading.notation import is_number
from likelab.data.reading.options import Options
from likelab.data.reading.table import workbook
from likelab.data.reading.table.columns import Column, gather
from likelab.data.reading.table.delimited import text_rows
from likelab.data.reading.table.header import find_layout
from likelab.data.reading.table.rows import HEAD, MAX_COLUMNS, Row, data_rows, refuse_size
from likelab.errors import DataError

#: The options on which a table depends.
TABLE_OPTIONS = ("delimiter", "encoding", "sheet", "header", "skip", "where", "decimal")


class Table(NamedTuple):
    columns: list[Column]
    #: The file's line for each row.
    lines: Array
    delimiter: str | None
    #: What was left out, and how the file was split.
    notes: list[str]


def load(content: bytes, options: Options) -> Table:
    notes: list[str] = []
    rows: Iterator[Row]
    if content.startswith(workbook.SIGNATURE):
        rows, delimiter = workbook.workbook_rows(content, options, notes), None
    elif options.sheet is not None:
        raise DataError(f"This is no workbook. Leave out {options.spell('sheet', options.sheet)}.")
    else:
        rows, delimiter = text_rows(content, options, notes)
    rows = data_rows(rows, options, notes)
    head = list(itertools.islice(rows, HEAD))
    if len(head) == 1 and sum(map(is_number, head[0].cells)) >= max(3, len(head[0].cells) - 1):
        notes.append("The values are all on one line.")
        head = [Row(head[0].line, [cell]) for cell in head[0].cells if cell.strip()]
    refuse_size(max((len(row.cells) for row in head), default=0), MAX_COLUMNS, "columns")
    layout = find_layout(head, options, notes)
    return Table(*gather(rows, layout, options, notes), delimiter, notes)

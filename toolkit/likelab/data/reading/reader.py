"""Read a sample from a file as people really save them."""

from __future__ import annotations

import io
import itertools
import numbers
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from likelab.data.reading import workbook
from likelab.data.reading.assemble import assemble
from likelab.data.reading.cells import filled_rows, gather
from likelab.data.reading.delimited import text_rows
from likelab.data.reading.layout import find_layout
from likelab.data.reading.notation import is_number
from likelab.data.reading.options import ColumnChoice, Options
from likelab.data.reading.roles import assign_roles, find_column
from likelab.data.reading.rows import HEAD, MAX_BYTES, Row, listed, refuse_size
from likelab.data.reading.source import FileSample
from likelab.data.reading.text import decode
from likelab.errors import DataError

__all__ = ["read_sample"]


def read_sample(
    path: str | os.PathLike[str] | IO[Any],
    value: ColumnChoice = None,
    event: ColumnChoice = None,
    *,
    censored: ColumnChoice = None,
    failed: Any = None,
    lower: ColumnChoice = None,
    upper: ColumnChoice = None,
    count: ColumnChoice = None,
    entry: ColumnChoice = None,
    left_truncation: float | None = None,
    right_truncation: float | str | None = None,
    where: Mapping[str, Any] | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    skip: int | Iterable[int] = (),
    skip_missing: bool = False,
    quiet: bool = False,
) -> FileSample:
    """Read a Sample from CSV, TSV, .xlsx or a plain column of numbers, and say what was read.

    Ordinary files need no options. Where a file is ambiguous, the error names the option that
    settles it. Give a column by name or by position, counted from 1; ``False`` for ``event``,
    ``count`` or ``entry`` says that the file has no such column. The limit is 100 MB.

    Parameters
    ----------
    path : path or file object
        The file.
    value : column, optional
        The observed values. ``12+`` is right-censored, ``<5`` left-censored, ``10-20`` a range.
    event, censored : column, optional
        One or the other: the column in which 1 or yes means "event seen", or means "censored".
    failed : code or list of codes, optional
        The codes in that column that mean "event seen". All others are then censored.
    lower, upper : column, optional
        Bounds, in place of values. A blank or ``inf`` is open, and equal bounds are exact.
    count : column, optional
        How many units each row stands for.
    entry : column, optional
        The value at which each unit came under observation (left truncation).
    left_truncation, right_truncation : float, optional
        Limits outside which nothing was recorded. The right one may also name a column.
    where : mapping, optional
        Keep only the rows with these cells, as in ``{"treatment": "6-MP"}``.
    decimal, delimiter, encoding : str, optional
        The decimal mark, the column separator and the text encoding.
    sheet : str or int, optional
        The sheet of a workbook.
    header : int, optional
        The line that holds the column names, counted from 1; 0 if there is none.
    skip : int or list of int, optional
        The numbers of lines to leave out.
    skip_missing : bool
        Leave out rows with a missing value, rather than stop at them.
    quiet : bool
        Do not print what was read. It is still in ``sample.source.account``.

    Raises
    ------
    DataError
        If the file is ambiguous, spoilt or too large. The message names the file's own line.

    Examples
    --------
    >>> import likelab as ll
    >>> file = ll.datasets.path("leukaemia_6mp")
    >>> sample = ll.read_sample(file, where={"treatment": "6-MP"}, quiet=True)
    >>> sample.n, int(sample.censored.sum())
    (21, 12)
    """
    options = Options(
        value=value,
        event=event,
        censored=censored,
        failed=failed,
        lower=lower,
        upper=upper,
        count=count,
        entry=entry,
        left_truncation=left_truncation,
        right_truncation=right_truncation,
        where=where or {},
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        header=header,
        skip=(int(skip),) if isinstance(skip, numbers.Integral) else tuple(skip),  # type: ignore[arg-type]
        skip_missing=skip_missing,
    )
    sample = read(path, options)
    if not quiet:
        # A script's standard output may be data; in a notebook standard error looks like a fault.
        stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
        print(*sample.source.account, sep="\n", file=stream)
    return sample


def read(file: str | os.PathLike[str] | IO[Any], options: Options) -> FileSample:
    """Read a file with options that are already gathered."""
    given = file if isinstance(file, str | os.PathLike) else getattr(file, "name", "the file")
    name = "".join(c if c.isprintable() else "?" for c in Path(str(given)).name)
    try:
        return _read(_content(file), name, options)
    except DataError as error:
        raise DataError(f"Cannot read {name}. {error}") from None


def _content(file: str | os.PathLike[str] | IO[Any]) -> bytes:
    if isinstance(file, str | os.PathLike):
        path = Path(file).expanduser()
        refuse_size(path.stat().st_size, MAX_BYTES, "bytes (100 MB)")
        with path.open("rb") as opened:
            return _content(opened)
    if not hasattr(file, "read"):
        raise DataError(
            f"Expected a path, got a {type(file).__name__}. For data in memory use likelab.Sample."
        )
    # In pieces, so that a stream without an end meets the limit too.
    content = io.BytesIO()
    while piece := file.read(1 << 20):
        content.write(piece.encode("utf-8") if isinstance(piece, str) else piece)
        refuse_size(content.tell(), MAX_BYTES, "bytes (100 MB)")
    return content.getvalue()


def _read(content: bytes, name: str, options: Options) -> FileSample:
    notes: list[str] = []
    rows: Iterator[Row]
    if content.startswith(workbook.SIGNATURE):
        rows, delimiter = workbook.workbook_rows(content, options, notes), None
    else:
        rows, delimiter = text_rows(decode(content, options, notes), options, notes)
    rows = filled_rows(rows, options, notes)
    head = _upright(list(itertools.islice(rows, HEAD)), notes)
    layout = find_layout(head, options, notes)
    roles = assign_roles(layout.columns, options, notes)
    used = [*roles.values(), *(find_column(layout.columns, key, options) for key in options.where)]
    if unused := [c for c in layout.columns if c not in used and any(c.head)]:
        notes.insert(0, f"Not used: {listed(unused)}.")
    cells = gather(itertools.chain(layout.rows, rows), layout, roles, options, notes)
    if options.skip_missing:
        cells.drop_missing(notes)
    return assemble(cells, delimiter, name, notes)


def _upright(head: list[Row], notes: list[str]) -> list[Row]:
    """A file that is one line of numbers is a list of values."""
    if len(head) != 1 or sum(map(is_number, head[0].cells)) < max(3, len(head[0].cells) - 1):
        return head
    notes.append("The values are all on one line.")
    return [Row(head[0].line, [cell]) for cell in head[0].cells if cell.strip()]

"""Read a sample from a file as people really save them."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any

from likelab.data.reading.options import ColumnChoice, Options
from likelab.data.reading.readings import Readings
from likelab.data.reading.rows import MAX_BYTES, refuse_size
from likelab.data.reading.source import FileSample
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
    nondetect: ColumnChoice = None,
    detected: ColumnChoice = None,
    codes: Mapping[Any, str] | None = None,
    censored_values: ColumnChoice = None,
    limit: float | str | None = None,
    detection_limit: float | str | None = None,
    net_of: float | str | None = None,
    weight: ColumnChoice = None,
    start: ColumnChoice = None,
    end: ColumnChoice = None,
    until: float | str | None = None,
    dates: str | None = None,
    failures: ColumnChoice = None,
    suspensions: ColumnChoice = None,
    inspected: ColumnChoice = None,
    at_risk: ColumnChoice = None,
    remaining: ColumnChoice = None,
    timing: str | None = None,
    zeros: float | str | None = None,
    ignore: ColumnChoice | Iterable[ColumnChoice] = (),
) -> FileSample:
    """Read a Sample from CSV, TSV, .xlsx or a plain column of numbers, and say what was read.

    If the file can be read in several ways, the error offers each with the options that give it.
    Give a column by name or by position, counted from 1; ``False`` says that the file has no such
    column. The limits are 100 MB and 16,384 columns.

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
    nondetect, detected : column, optional
        Likewise for left-censoring: 1 or yes means "below the recorded value", or "measured".
    codes : mapping, optional
        The meaning of each code: "exact", "right", "left" or "interval", as in
        ``{0: "right", 2: "left", "else": "exact"}``.
    censored_values : column, optional
        A second list of values, all right-censored.
    lower, upper : column, optional
        Bounds, in place of values. A blank, ``*`` or ``NaN`` is open; equal bounds are exact.
    start, end : column, optional
        Dates, or readings of a clock, whose differences are the values. Dates give days.
    until : date, number or column name, optional
        When the units with a blank end were last seen.
    dates : {"dmy", "mdy"}, optional
        Whether 01/02/2024 begins with the day or the month.
    limit, detection_limit : number or column name, optional
        A value that reaches the first is right-censored; one not above the second, left-censored.
    count, weight : column, optional
        How many units each row stands for, or its sampling weight.
    failures, suspensions : column, optional
        How many units failed in each row, and how many left it unfailed. With ``suspensions``
        alone each row is one failure, as in a progressively censored test.
    inspected, at_risk, remaining : column, optional
        In place of ``suspensions``: how many were inspected, or were on test before or after.
    timing : {"exact", "before", "between"}, optional
        Whether those failures happened at the row's value, before it, or since the row above.
    zeros : float or "drop", optional
        Take a value of 0 as below this number, or leave it out.
    entry : column, optional
        Where each unit came under observation, or its deductible (left truncation).
    net_of : number or column name, optional
        A deductible that was taken off the values. It is added back, and truncates them.
    ignore : column or list of columns, optional
        Columns that have no bearing on the fit.
    left_truncation, right_truncation : float, optional
        Limits outside which nothing was recorded. The right one may also name a column.
    where : mapping, optional
        Keep only the rows with these cells, as in ``{"treatment": "6-MP"}``.
    decimal, delimiter, encoding : str, optional
        The decimal mark, the separator ("aligned" for runs of blanks) and the text encoding.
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
    sample = read(path, Options.of(locals()))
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
        return Readings(_content(file), name, options).settle()
    except DataError as error:
        error.args = (f"Cannot read {name}. {error}",)
        raise error.with_traceback(None) from None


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

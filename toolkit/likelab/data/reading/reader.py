"""Read a file in the one way that it allows, or ask one question about all its doubts.

A step that has a doubt raises a Question with the options that would settle it. Each is then tried
in turn, and so on through any later doubts. What is offered is therefore complete, and works.
"""

from __future__ import annotations

import heapq
import io
import itertools
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np

from likelab.data.reading import counts, limits, outcome, values
from likelab.data.reading.assemble import assemble
from likelab.data.reading.options import FLAGS, ColumnChoice, Options, Question, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.rows import MAX_BYTES, refuse_size
from likelab.data.reading.source import FileSample
from likelab.data.reading.table import TABLE_OPTIONS, load
from likelab.errors import DataError

__all__ = ["read_sample"]

_MOST_READINGS, _MOST_TRIALS = 8, 60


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
        return _settle(_content(file), name, options)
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
        cause = f"Expected a path, got a {type(file).__name__}."
        raise DataError(cause, "For data in memory use likelab.Sample.")
    # In pieces, so that a stream without an end meets the limit too.
    content = io.BytesIO()
    while piece := file.read(1 << 20):
        content.write(piece.encode("utf-8") if isinstance(piece, str) else piece)
        refuse_size(content.tell(), MAX_BYTES, "bytes (100 MB)")
    return content.getvalue()


def _complete(plan: Plan) -> Plan:
    """Columns with known names take their roles first. The rest are judged beside the values."""
    if not plan.roles and len(plan.free) == 1:
        plan.take("value", *plan.free)
    counts.find_tallies(plan)
    outcome.find_outcome(plan)
    values.find_values(plan)
    outcome.read_codes(plan)
    plan.fill("count failures or survivors", "no column counts failures", counts.as_tally)
    tests = limits.as_floor, limits.as_limit, limits.as_partner
    plan.fill(f"limit or bound {plan.first}", "no column limits the values", *tests)
    plan.fill("say which values are censored", "no column marks censoring", outcome.as_outcome)
    plan.fill("say how many units each row stands for", "each row is one unit", counts.as_counts)
    counts.settle_timing(plan)
    values.ask_about_odd_values(plan)
    values.ask_about_threshold(plan)
    values.ask_about_qualifiers(plan)
    return plan


def _settle(content: bytes, name: str, given: Options) -> FileSample:
    """The sample, if the file has one reading or all its readings agree."""
    named = {role for role, choice in given.columns.items() if choice is not False}
    has_outcome = given.columns.keys() & FLAGS or "failures" in named
    trusts, table, loaded = bool(named & {"value", "lower", "start"} and has_outcome), None, None

    @np.errstate(invalid="ignore", over="ignore")  # a cell may say inf
    def attempt(more: dict[str, Any]) -> FileSample:
        nonlocal table, loaded
        options = given.adding(more)
        key = [getattr(options, option) for option in TABLE_OPTIONS]
        if table is None or key != loaded:
            table, loaded = load(content, options), key
        return assemble(_complete(Plan(table, options, trusts)), name)

    try:
        return attempt({})
    except Question as question:
        first = question
    offered: dict[int, Reading] = {}
    doubts, direct, obstacle = [first.doubt], [], None
    for trial, (reading, result) in enumerate(_explore(attempt, first, doubts)):
        if isinstance(result, FileSample):
            windows = result.left_truncation, result.right_truncation
            numbers = np.r_[result.lower, result.upper, result.counts, *windows]
            offered.setdefault(hash(numbers.tobytes()), reading)
            if reading in first.readings and "skip" not in reading.options:
                direct.append(result)
        elif trial == 0:
            obstacle = reading, f"If {reading.condition}: {result}"
        if len(offered) == _MOST_READINGS:
            break
    if len(offered) == 1 and len(direct) == len(first.readings) > 1:
        return direct[0]
    # The likeliest reading may only need the file to be mended.
    if obstacle and (len(offered) < 2 or "value" in obstacle[0].options):
        doubts.append(obstacle[1])
    doubt = " ".join(dict.fromkeys(doubts))
    raise given.question(doubt, offered.values()) if offered else DataError(doubt)


def _explore(
    attempt: Callable[[dict[str, Any]], FileSample], first: Question, doubts: list[str]
) -> Iterator[tuple[Reading, FileSample | DataError]]:
    """Complete readings, likeliest first. The doubts on the way to the first are noted."""
    order = itertools.count()
    queue = [(rank, next(order), reading) for rank, reading in enumerate(first.readings)]
    for _ in range(_MOST_TRIALS):
        if not queue:
            return
        rank, _, reading = heapq.heappop(queue)
        try:
            yield reading, attempt(reading.options)
        except Question as question:
            if rank == 0:
                doubts.append(question.doubt)
            for step, more in enumerate(question.readings):
                # A second choice that also loses rows is far less likely.
                cost = step + (5 if rank and more.options.keys() & {"skip", "skip_missing"} else 0)
                if (both := _joined(reading, more)).options != reading.options:
                    heapq.heappush(queue, (rank + cost, next(order), both))
        except DataError as error:
            yield reading, error


def _joined(one: Reading, other: Reading) -> Reading:
    """Both readings, unless the second gives the column of values another role."""
    is_recast = other.options.keys() & {"lower", "start", "value"}
    kept = {name: x for name, x in one.options.items() if not (is_recast and name == "value")}
    both = Reading(f"{one.condition}, and {other.condition}", kept | other.options)
    return both if kept else other

"""Columns to a Sample."""

from typing import Any

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import names
from likelab.data.reading.cells import Cells
from likelab.data.reading.events import read_censoring
from likelab.data.reading.notation import tidy
from likelab.data.reading.number_columns import Bounds, NumberReader
from likelab.data.reading.roles import FLAGS
from likelab.data.reading.rows import counted
from likelab.data.reading.source import FileSample, Source, name_lines
from likelab.data.reading.summaries import refuse_bare_total
from likelab.data.sample import Sample
from likelab.errors import DataError

_OPEN = frozenset(("", "na", "-", ".", "open", "+", "more", "and over", "or more"))
_MEANINGS = {
    "value": "values",
    "lower": "lower bounds",
    "upper": "upper bounds",
    "count": "counts",
    "entry": "entry points (left truncation)",
    "right_truncation": "right truncation points",
}


def assemble(cells: Cells, delimiter: str | None, name: str, notes: list[str]) -> FileSample:
    """The sample that the cells describe, with an account of the reading."""
    numeric = [role for role in _MEANINGS if role in cells.roles]
    reader = NumberReader(cells, numeric, delimiter)
    uses = [f"{_MEANINGS[role]} from {cells.roles[role]}" for role in numeric]
    rows = _values(reader, notes) if "value" in numeric else _intervals(reader, notes)
    if role := next((role for role in FLAGS if role in cells.roles), None):
        censored, meanings = read_censoring(cells, role)
        is_left = names.is_left_censoring(cells.roles[role].name)
        rows = _censor_left(rows, censored) if is_left else _censor(cells, rows, censored)
        uses.insert(1, f"censoring from {cells.roles[role]} ({meanings})")
    elif cells.options.failed is not None:
        raise DataError(f"Say which column holds the codes: {cells.options.spell('event', 'NAME')}")
    if reader.mark == ",":
        notes.append("The decimal mark is a comma.")
    try:
        sample = Sample.intervals(rows.lower, rows.upper, *_counts_and_windows(reader, notes))
    except DataError as error:
        raise DataError(name_lines(str(error), cells.lines)) from None
    sample, order = _as_classes(sample._replace(excludes_lower=rows.excludes_lower))
    if "count" in numeric and (gap := _gap_between_classes(sample)):
        notes.append(
            f"The classes leave gaps, as from {gap[0]:g} to {gap[1]:g}. That suits counts; for "
            f"rounded measurements give the true edges, such as {sum(gap) / 2:g}."
        )
    opening = f"Read {counted(len(cells.lines), 'row')} of {name}: {'; '.join(uses)}."
    quantity = cells.roles["value"].name if "value" in numeric else ""
    return FileSample.of(sample, Source(name, quantity, (opening, *notes), cells.lines[order]))


def _plain(reader: NumberReader, role: str, blank: float | None = None) -> Array:
    """A column of single numbers, in which an empty cell may stand for ``blank``."""
    lower, upper, _ = reader.read(role)
    unread = lower != upper
    if blank is not None and unread.any():
        is_open = reader.cells.mapped(role, lambda cell: tidy(cell) in _OPEN, bool)
        lower, unread = np.where(is_open, blank, lower), unread & ~is_open
    reader.cells.refuse_unread(role, unread, "a number")
    return lower


def _values(reader: NumberReader, notes: list[str]) -> Bounds:
    cells, rows = reader.cells, reader.read("value")
    cells.refuse_unread("value", np.isnan(rows.lower), "a number")
    cells.refuse(
        "value",
        np.isinf(rows.lower) & np.isinf(rows.upper),
        "is infinite. For a unit that had not failed, give the last value seen, as in 12+.",
    )
    if "count" not in cells.roles:
        refuse_bare_total(rows.lower, int(cells.lines[-1]), cells.roles["value"].key, cells.options)
    above, below = rows.upper == np.inf, rows.lower == -np.inf
    for marked, meaning in (
        (above, "right-censored"),
        (below, "left-censored (at most that value)"),
        ((rows.lower != rows.upper) & ~above & ~below, "a range"),
    ):
        if marked.any():
            example = tidy(cells.text["value"][marked.argmax()])
            notes.append(f"Took {counted(marked.sum(), 'cell')} like {example} as {meaning}.")
    return rows


def _intervals(reader: NumberReader, notes: list[str]) -> Bounds:
    lower, upper = _plain(reader, "lower", -np.inf), _plain(reader, "upper", np.inf)
    cells = reader.cells
    cells.refuse_unread("lower", (lower == -np.inf) & (upper == np.inf), "a bound")
    for role in "lower", "upper":
        if not "".join(cells.text[role]).strip():
            raise DataError(f"{cells.roles[role]} is empty. Fill in the {role} bounds.")
    if "count" in cells.roles:
        _refuse_slip(cells, lower, upper)
    if open_rows := int((np.isinf(lower) | np.isinf(upper)).sum()):
        notes.append(f"Took {counted(open_rows, 'blank or infinite bound')} as open.")
    return Bounds(lower, upper, np.zeros(len(lower), dtype=bool))


def _refuse_slip(cells: Cells, lower: Array, upper: Array) -> None:
    """Between classes that otherwise adjoin, a blank is a slip and not an open end."""
    breaks = np.flatnonzero(lower[1:] != upper[:-1])
    if len(lower) < 3 or len(breaks) != 1 or lower[breaks[0]] >= upper[breaks[0] + 1]:
        return
    for role, bound, row in ("upper", upper, breaks[0]), ("lower", lower, breaks[0] + 1):
        is_slip = np.isinf(bound[row]) and "inf" not in tidy(cells.text[role][row])
        cells.refuse(
            role,
            (np.arange(len(lower)) == row) & is_slip,
            "leaves a class open in the middle of the table. Give the bound, or write inf.",
        )


def _censor_left(rows: Bounds, censored: Array) -> Bounds:
    return rows._replace(lower=np.where(censored, -np.inf, rows.lower))


def _censor(cells: Cells, rows: Bounds, censored: Array) -> Bounds:
    is_open = rows.upper == np.inf
    cells.refuse("value", is_open & ~censored, "is marked as censored, but its row says it failed.")
    cells.refuse(
        "value",
        censored & ~is_open & (rows.lower != rows.upper),
        "has an upper bound, but its row says it is censored. To go by the values alone, give "
        f"{cells.options.spell('event', False)}.",
    )
    return rows._replace(upper=np.where(censored, np.inf, rows.upper))


def _counts_and_windows(reader: NumberReader, notes: list[str]) -> tuple[Any, Any, Any]:
    roles, options = reader.cells.roles, reader.cells.options
    counts = _plain(reader, "count") if "count" in roles else None
    left: Any = options.left_truncation
    right: Any = options.right_truncation
    for side, point in ("Left", left), ("Right", right):
        if point is not None and not isinstance(point, str):
            notes.append(f"{side}-truncated at {float(point):g}, as asked.")
    if "entry" in roles:
        left = np.maximum(_plain(reader, "entry"), -np.inf if left is None else left)
    if "right_truncation" in roles:
        right = _plain(reader, "right_truncation", np.inf)
    return counts, left, right


def _gap_between_classes(sample: Sample) -> tuple[float, float] | None:
    """The first gap in a table such as 10-19, 20-29."""
    ends, starts = sample.upper[:-1], sample.lower[1:]
    if len(ends) == 0 or sample.exact.any() or not (ends < starts).all():
        return None
    return ends[0], starts[0]


def _as_classes(sample: Sample) -> tuple[Sample, Array | slice]:
    """Adjoining intervals, in whatever order, are the classes (lower, upper] of grouped data."""
    if len(sample.lower) > 1 and not sample.exact.any():
        order = np.argsort(sample.lower)
        classes = sample._replace(order, excludes_lower=np.ones(len(order), dtype=bool))
        if classes.edges is not None:
            return classes, order
    return sample, slice(None)

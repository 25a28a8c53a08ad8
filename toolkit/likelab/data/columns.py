"""Turn what the user passed into columns of numbers, or say which row is at fault."""

import numbers
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from likelab.arrays import Array
from likelab.errors import DataError


def refuse_rows(bad: Array, problem: str | Callable[[int], str], advice: str = "") -> None:
    """Raise a DataError about the first row marked in ``bad``, if there is one."""
    if not np.count_nonzero(bad):  # far quicker than any() on a small array
        return
    row, others = int(bad.argmax()), int(bad.sum()) - 1
    text = problem(row) if callable(problem) else problem
    rows = "row" if others == 1 else "rows"
    more = f" The same goes for {others} more {rows}." if others else ""
    raise DataError(f"{text}{more}", advice, row=row)


def number_column(
    data: Any, what: str, length: int | None = None, missing: float | None = None
) -> Array:
    """A fresh float array. One number may stand for ``length`` rows, and ``missing`` for NaN."""
    if type(data) is not np.ndarray:
        if isinstance(data, Mapping | set | frozenset):
            kind = type(data).__name__
            raise DataError(f"Give each {what} in a list or an array, not a {kind}.")
        if isinstance(data, np.ma.MaskedArray):
            data = np.ma.filled(data.astype(float), np.nan)
        data = list(data) if isinstance(data, Iterator) else data
    try:
        raw = np.asarray(data)
    except ValueError:
        raw = np.asarray(data, dtype=object)
    if raw.dtype.kind in "mM":
        raise DataError(f"Each {what} must be a number: convert dates and durations to days, say.")
    if raw.ndim == 2 and raw.shape[1] == 1:
        raw = raw[:, 0]
    if raw.ndim > 1:
        raise DataError(f"Expected one {what} a row, but got a table of shape {raw.shape}.")
    if raw.dtype.kind not in "biuf":
        raw = _numbers_among_objects(np.asarray(data, dtype=object).reshape(raw.shape), what)
    column = np.full(length or 1, raw, dtype=float) if raw.ndim == 0 else raw.astype(float)
    if length is not None and len(column) != length:
        raise DataError(f"Expected one {what} for each of the {length} rows, got {len(column)}.")
    if missing is not None:
        column[np.isnan(column)] = missing
    refuse_rows(np.isnan(column), f"the {what} is missing (NaN). Fill it in or remove the row.")
    return column


def labels_of(*columns: Any) -> Any:
    """The index of the first pandas column among these, or None."""
    return next((column.index for column in columns if hasattr(column, "iloc")), None)


def by_label(column: Any, labels: Any) -> Any:
    """A pandas column in the order of ``labels``, as pandas pairs rows. Anything else as it is."""
    if labels is None or not hasattr(column, "iloc") or column.index.equals(labels):
        return column
    if len(column) != len(labels):
        return column  # whoever reads it names both lengths
    if not (labels.is_unique and labels.isin(column.index).all()):
        raise DataError(
            "Two pandas columns have different indexes, so it is not clear which rows go together.",
            "Take both from one table, or pass .to_numpy() to pair them by position.",
        )
    return column.reindex(labels)


def paired(*columns: Any) -> tuple[Any, ...]:
    """The labels of the first pandas column, and then each column in their order."""
    labels = labels_of(*columns)
    return labels, *(columns if labels is None else [by_label(each, labels) for each in columns])


def _numbers_among_objects(items: Array, what: str) -> Array:
    flat = items.ravel()
    is_number = [
        item is None or isinstance(item, numbers.Real | Decimal | np.bool_) for item in flat
    ]

    def problem(row: int) -> str:
        kind = "text, not a number" if isinstance(flat[row], str | bytes) else "not a number"
        return f"the {what} {flat[row]!r} is {kind}. To read a file, use likelab.read_sample."

    refuse_rows(~np.array(is_number, dtype=bool), problem)
    return items.astype(float)


def flag_column(data: Any, what: str, length: int) -> Array:
    """A boolean array from True and False, or from 1 and 0."""
    if type(data) is np.ndarray and data.dtype == bool and data.shape == (length,):
        return data
    column = number_column(data, what, length)
    refuse_rows(
        (column != 0) & (column != 1),
        lambda row: f"the {what} is {column[row]:g}. It must be True or False (1 or 0).",
    )
    return column == 1


def count_column(data: Any, length: int) -> Array:
    """How many units share each row."""
    counts = number_column(data, "count", length)
    refuse_rows(
        (counts < 0) | (counts != np.floor(counts)) | np.isinf(counts),
        lambda row: f"the count is {counts[row]:g}. It must be a whole number, 0 or more.",
    )
    refuse_rows(counts > 2**53, "the count is too large to hold exactly.")
    if not counts.any():
        raise DataError("The sample is empty: every count is 0.")
    return counts

"""What the cells of a column show, alone or beside the values."""

from __future__ import annotations

import re

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.notation import is_number, tidy
from likelab.data.reading.table.columns import Column

_SOUNDS_LIKE_A_CLASS = re.compile(r"\d ?<|\d (to|bis|à) \d|^\d+ ?- ?\d+ ?[a-z]+$")


def known(column: Column) -> Array:
    """The column's finite numbers."""
    return column.numbers[np.isfinite(column.numbers)]


def is_tally(column: Column) -> bool:
    """Whether the cells are whole numbers, 0 or more."""
    if not column.is_numeric:
        return False
    numbers = known(column)
    return len(numbers) > 0 and bool(((numbers >= 0) & (numbers == np.floor(numbers))).all())


def could_be_serials(column: Column) -> bool:
    """Whether the cells are distinct whole numbers, all of the same five or more digits."""
    widths = {len(cell) for cell in column.head}
    is_distinct = len(set(column.head)) == len(column.head) >= 10
    return is_distinct and len(widths) == 1 and min(widths) >= 5 and is_tally(column)


def has_levels(column: Column) -> bool:
    """Whether a few numbers recur, as the settings of a test do."""
    return len(column.marks) <= 12 and repeats(column.numbers) >= 3


def has_open_cells(column: Column) -> bool:
    return not np.isfinite(column.numbers).all()


def is_evenly_spaced(column: Column) -> bool:
    """Whether the column steps like the clock of a data logger."""
    steps = np.diff(column.numbers[: len(column.head)])
    return len(steps) > 2 and bool(np.allclose(steps, steps[0], rtol=1e-6, atol=0))


def is_plain(column: Column) -> bool:
    """Whether the cells are single numbers, not ranges."""
    return not any("-" in tidy(cell)[1:] or " to " in tidy(cell) for cell in column.head)


def names_classes(column: Column) -> bool:
    """Whether the cells are classes in a notation that we cannot read, such as '0 < x ≤ 10'."""
    cells = column.filled
    return 2 * sum(bool(_SOUNDS_LIKE_A_CLASS.search(tidy(cell))) for cell in cells) > len(cells)


def rises(column: Column) -> bool:
    """Whether the rows are in order and distinct, as in a frequency table."""
    if len(set(column.head)) < len(column.head):
        return False
    return any(map(is_number, column.head)) and bool((np.diff(known(column)) > 0).all())


def tails_off(values: Column, counts: Column) -> bool:
    """Whether these are 0, 1, 2, ... or the like, beside frequencies that dwindle."""
    if not (is_tally(values) and is_tally(counts) and rises(values) and len(values.head) > 3):
        return False
    return bool(values.numbers[0] <= 1 and counts.numbers[-2:].max() <= known(counts).max() / 5)


def is_never_above(low: Array, high: Array) -> bool:
    """Whether ``low`` is nowhere above ``high``, and somewhere below it or beside a gap."""
    return not (low > high).any() and not (low == high).all()


def ties_under(values: Array, ceiling: Array) -> int:
    """How many values lie at a ceiling that none exceeds. Negate both for a floor."""
    at = np.isclose(values, ceiling, rtol=1e-12, atol=0)
    return 0 if (values > ceiling)[~at].any() else int(at.sum())


def closeness_beneath(values: Array, floor: Array) -> float:
    """How near a floor of a few levels lies to the smallest value on each, from 0 to 1."""
    seen = np.isfinite(values) & (floor > 0)
    levels = np.unique(floor[seen])
    if not 0 < len(levels) <= min(12, seen.sum() / 5) or (values < floor).any():
        return 0.0
    above = [values[seen & (floor == level)] for level in levels]
    least, middle = (np.array([of(these) for these in above]) for of in (np.min, np.median))
    # Values that were cut off begin at once. Those that merely lie higher leave a gap.
    is_cut = np.median(least - levels) < np.median(middle - least)
    return float(np.mean(levels / least)) * bool(is_cut)


def ground_up_limit(values: Array, limit: Array, deductible: Array) -> Array:
    """A policy's limit on the scale of the losses. It may bound the loss or the payment."""
    return max(limit, limit + deductible, key=lambda ceiling: ties_under(values, ceiling))


def lowness(values: Array, marked: Array) -> float:
    """The chance that a marked value is below an unmarked one: 1/2 if the mark says nothing."""
    seen = np.isfinite(values)
    these, others = values[marked & seen], np.sort(values[~marked & seen])
    if len(these) == 0 or len(others) == 0:
        return 0.5
    ranks = np.searchsorted(others, these) + np.searchsorted(others, these, side="right")
    return 1 - float(ranks.mean()) / (2 * len(others))


def repeats(values: Array) -> float:
    """How often each distinct value occurs, on average."""
    values = values[np.isfinite(values)]
    return len(values) / max(len(np.unique(values)), 1)


def piles_up(values: Array, marked: Array) -> str | None:
    """'smallest' or 'largest', if the marked values sit on a few limits at that end."""
    these, others = values[marked], values[~marked]
    if len(others) < 3 or repeats(these) < max(3, 2 * repeats(others)):
        return None
    low = lowness(values, marked)
    return "smallest" if low >= 0.8 else "largest" if low <= 0.1 else None

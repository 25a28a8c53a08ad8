"""What the cells of a column show, alone or beside the values."""

from __future__ import annotations

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.table.columns import Column
from likelab.data.reading.vocabulary import sense


def known(column: Column) -> Array:
    """The column's finite numbers."""
    return column.numbers[np.isfinite(column.numbers)]


def is_yes_or_no(column: Column) -> bool:
    if column.is_varied:
        return False
    return {sense(code) for code in column.marks} == {"yes", "no"}


def is_whole(column: Column) -> bool:
    """Whether the cells are whole numbers, 0 or more."""
    numbers = known(column) if column.is_numeric else np.array([])
    return len(numbers) > 0 and bool(((numbers >= 0) & (numbers == np.floor(numbers))).all())


def has_levels(column: Column) -> bool:
    """Whether a few numbers recur, as the settings of a test do."""
    if column.is_varied:
        return False
    return len(column.marks) <= min(12, len(column.cells) / 3)


def has_gaps(column: Column) -> bool:
    return not np.isfinite(column.numbers).all()


def is_marked(column: Column) -> bool:
    """Whether some cells are bounds or ranges, such as 12+, <5 or 10-20."""
    return bool((column.bounds.lower < column.bounds.upper).any())


def is_evenly_spaced(column: Column) -> bool:
    """Whether the column steps like a counter or the clock of a data logger."""
    steps = np.diff(column.numbers[: len(column.head)])
    return len(steps) > 2 and steps[0] != 0 and bool(np.allclose(steps, steps[0], 1e-6, 0))


def is_in_order(column: Column) -> bool:
    """Whether the rows are sorted by this column, perhaps within a few groups."""
    lower, upper, _ = column.bounds
    steps = np.diff(np.where(lower > -np.inf, lower, upper))
    return bool(min((steps < 0).sum(), (steps > 0).sum()) <= np.count_nonzero(steps) / 6)


def is_histogram(column: Column) -> bool:
    """Whether whole numbers have about one peak, and dwindle at the end."""
    if not is_whole(column) or len(counts := known(column)) < 3:
        return False
    turns = np.count_nonzero(np.diff(np.sign(np.diff(counts))))
    return bool(counts[-1] <= counts.max() / 3 and turns <= max(2, len(counts) / 3))


def is_never_above(low: Array, high: Array) -> bool:
    """Whether ``low`` is nowhere above ``high``, and somewhere below it or beside a gap."""
    return not (low > high).any() and not (low == high).all()


def ties_under(values: Array, ceiling: Array) -> int:
    """How many values lie at a ceiling that none exceeds. Negate both for a floor."""
    at = np.isclose(values, ceiling, rtol=1e-12, atol=0)
    return 0 if (values > ceiling)[~at].any() else int(at.sum())


def limits_the_payment(losses: Array, limit: Array, deductible: Array, are_net: bool) -> bool:
    """Whether a policy's limit bounds the loss less the deductible, and not the whole loss."""
    if ties_under(losses, limit + deductible) > ties_under(losses, limit):
        return True
    return are_net and not ties_under(losses, limit)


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

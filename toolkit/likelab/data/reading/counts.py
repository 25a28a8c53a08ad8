"""Columns that say how many units a row stands for, or how much it weighs."""

from collections.abc import Iterator

import numpy as np

from likelab.data.reading import vocabulary
from likelab.data.reading.column import Column
from likelab.data.reading.options import AMONG, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.wording import listed

_NAMED = ("count", "things", "weight", "mass")
_OTHER_ROLES = ("limit", "detection_limit", "deductible", "rate")
#: Beside one of these, a plain 'weight' is a mass.
_BODY = r"(height|ht|bmi|dose|diet|length|girth|waist)\b"


def find_counts(plan: Plan) -> None:
    if plan.has("count", "weight", "failures", *AMONG):
        return
    numeric = [c for c in plan.free if c.is_numeric and len(c.known)]
    counts = [c for c in numeric if plan.is_open("count") and _are_counts(plan, c)]
    weights = [c for c in numeric if plan.is_open("weight") and c.hint == "weight"]
    if len(counts + weights) == 1:
        (column,) = counts + weights
        is_frequency = vocabulary.says(column.name, "freq|fw") and column.is_whole
        plan.take("count" if counts or is_frequency else "weight", column)
        return
    excused = set(vocabulary.EXCUSED) - {"rate" if _is_a_table(plan) else None}
    suspects = [c for c in numeric if c.hint in _NAMED or not (plan.trusts or c.hint in excused)]
    suspects = counts + weights or sorted(suspects, key=lambda c: c.hint not in _NAMED)
    found = {column: list(_readings(plan, column)) for column in suspects}
    readings = [reading for these in found.values() for reading in these]
    if readings:
        roles = [role for role in ("count", "weight") if any(role in r.options for r in readings)]
        columns = [column for column in found if found[column]]
        place = int(columns[0].hint in _NAMED or _is_a_table(plan))
        plan.ask(
            f"{listed(columns, joint='or')} could say how many units each row stands for.",
            *readings[:place],
            Reading("each row is one unit", dict.fromkeys(roles, False)),
            *readings[place:],
        )


def _readings(plan: Plan, column: Column) -> Iterator[Reading]:
    if plan.is_open("count") and _could_be_counts(plan, column):
        yield plan.reading(f"{column} counts the units of each row", count=column)
    if plan.is_open("weight") and _could_be_weights(plan, column):
        yield plan.reading(f"{column} holds sampling weights", weight=column)


def _is_a_table(plan: Plan) -> bool:
    """Whether the rows are classes, or are sorted, as in a table of frequencies."""
    are_classes = "lower" in plan.roles and len(plan.lines) <= 50
    return are_classes or ("value" in plan.roles and plan.first.is_in_order)


def _could_be_counts(plan: Plan, column: Column) -> bool:
    counts, is_named = column.known, column.hint in _NAMED
    may_have_thousands = not column.is_mark_sure and plan.table.delimiter != ","
    if not (column.is_whole or may_have_thousands) or (counts == 1).all():
        return False
    if column.hint == "count":
        return True
    if column.hint == "mass":
        return _could_be_weights(plan, column)
    is_other = column.hint in (*vocabulary.QUANTITIES, *_OTHER_ROLES)
    is_other |= column.hint in ("status", "remark") and counts.max() < 5
    if column.is_yes_or_no or column.numbers_the_rows or (is_other and not column.is_histogram):
        return False
    # Serial numbers rise, or fill their range in some other order.
    distinct = len(np.unique(counts))
    is_serial = (np.diff(counts) > 0).all() or len(counts) == distinct > max(9, np.ptp(counts) / 2)
    if is_serial and (len(counts) > 4 or not _is_a_table(plan)):
        return vocabulary.says(column.name, vocabulary.RUNNING)
    if distinct == 1 and not is_named:
        return False
    # Outside a table, no row is kept for no units, and hardly all rows stand for hundreds.
    return _is_a_table(plan) or 1 <= counts.min() <= (np.inf if is_named else 100)


def _are_counts(plan: Plan, column: Column) -> bool:
    """Whether name and contents agree that these are counts."""
    if column.hint not in ("count", "things", "event") or not column.is_whole:
        return False
    counts = column.known
    if column.hint == "count":  # but a frequency of 10 or 20 may be in hertz
        return not (column.has_levels and counts.min() > 5 and len(counts) > 10)
    if not _could_be_counts(plan, column):
        return False
    are_classes = "lower" in plan.roles or plan.first.is_marked
    if are_classes and _is_a_table(plan):
        return column.hint == "things" or not (plan.flag or column.has_gaps)
    if column.hint == "event":
        return False
    survived = plan.coded() == "right"
    if survived.any() and not survived.all() and not column.has_gaps:
        # In a grouped life test failures come in ones and twos, and survivors in batches.
        return _is_a_table(plan) and counts[survived].mean() >= 3 * counts[~survived].mean()
    return plan.first.is_in_order and column.is_histogram


def _is_scaled(column: Column) -> bool:
    """Whether the numbers are scaled as weights or percentages are."""
    weights = column.known if column.is_numeric else np.array([])
    if len(weights) < 4 or weights.min() < 0 or column.is_whole:
        return False
    return bool(np.isclose(weights.sum(), [1, 100, len(weights)], rtol=3e-3).any())


def _could_be_weights(plan: Plan, column: Column) -> bool:
    """A 'weight' may be a sampling weight or kilograms, and a count that is not whole a weight."""
    weights = column.known
    if column.hint == "weight" or (column.hint == "count" and not column.is_whole):
        return True
    if _is_scaled(column):  # but several columns of mean 1 cannot all be the weights
        return column.hint == "mass" or sum(map(_is_scaled, plan.free)) == 1
    if weights.min() < 0 or np.ptp(weights) == 0:
        return False
    if column.hint != "mass":
        return column.hint is None and not column.is_whole and "value" not in plan.options.columns
    if any(vocabulary.says(other.name, _BODY) for other in plan.free):
        return False
    has_strata = len(weights) / len(np.unique(weights)) > max(4, len(weights) / 12)
    return bool(weights.std() > 0.25 * weights.mean() or weights.mean() < 2.5 or has_strata)

"""Columns that say how many units a row stands for, or how much it weighs."""

from __future__ import annotations

import re

import numpy as np

from likelab.data.reading import names
from likelab.data.reading.meaning import codes, contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.options import Reading
from likelab.data.reading.table.columns import Column

#: Names that suit a sampling weight and a mass alike.
_WEIGHT = re.compile(
    r"((sampl?e?|case|final|fnl|row|obs|svy|base|per|pers|person|hh|household|post ?strat\w*) ?)?"
    r"(weight|wt|wgt|wght)s?( ?(final|adj\w*|\d))?|p?w|wt(mec|int|fa|fin)\w*"
    r"|(expansion|raising|grossing( up)?|weighting) ?factor"
)
#: Beside one of these, a plain 'weight' is a mass.
_BODY = r"(height|ht|bmi|dose|diet|length|girth|waist)\b"


def find_counts(plan: Plan) -> None:
    if not plan.is_open("count", "weight", "failures", "inspected"):
        return
    weights, counts = plan.named("weight"), plan.named("count")
    if weights and not counts:
        is_frequency = names.says(weights[0].name, "freq|fw") and contents.is_tally(weights[0])
        plan.take_only("count" if is_frequency else "weight", weights)
    elif counts:
        if weights or (len(counts) == 1 and _may_not_be_counts(plan, counts[0])):
            _ask(plan, counts[0], *(_as_weights(plan, column) for column in weights))
        plan.take_only("count", counts)
    elif counts := [column for column in plan.free if _shows_counts(plan, column)]:
        plan.take_only("count", counts)
    else:
        for column in plan.free:
            if column.is_numeric:
                _question_weights(plan, column)
                _question_counts(plan, column)


def _shows_counts(plan: Plan, column: Column) -> bool:
    """Whether a name such as 'units' is borne out by the cells."""
    if not contents.is_tally(column) or column.numbers_the_rows or codes.is_yes_or_no(column):
        return False
    if "lower" in plan.roles and names.tally_of(column.name) == "failures":
        return plan.flag is None and _is_frequency_table(plan, True)
    if not names.is_things(column.name):
        return False
    if "lower" in plan.roles and _has_distinct_rows(plan) and column.numbers.min() >= 1:
        return True
    return _counts_survivors(plan, column) or contents.tails_off(plan.first, column)


def _ask(plan: Plan, column: Column, *more: Reading, is_slight: bool = False) -> None:
    plan.doubt(
        f"Does {column} say how many units each row stands for?",
        plan.reading("it does", count=column),
        *more,
        plan.ignoring(column, "count"),
        is_slight=is_slight,
    )


def _as_weights(plan: Plan, column: Column) -> Reading:
    return plan.reading(f"{column} holds sampling weights", weight=column)


def _may_not_be_counts(plan: Plan, column: Column) -> bool:
    """Whether a column named like 'n' or 'number of visits' may be no frequency of the values."""
    if "lower" in plan.roles:
        return False
    words, is_in_order = set(names.words(column.name)), contents.rises(plan.first)
    if words <= {"n", "number", "num"}:
        is_serial = len(column.head) > 2 and contents.rises(column) and not is_in_order
        return is_serial or column.numbers_the_rows
    if words <= names.COUNTS | names.THINGS | {"of", "in", "no", "state", "group", "class"}:
        return False
    return not is_in_order or bool(words & names.DURATIONS)


def _question_weights(plan: Plan, column: Column) -> None:
    """A 'weight' may be a sampling weight, a frequency, or kilograms."""
    weights, is_whole = contents.known(column), contents.is_tally(column)
    if len(weights) < 3 or weights.min() < 0 or np.ptp(weights) == 0:
        return
    mean, spread = weights.mean(), weights.std() / weights.mean()
    is_named = _WEIGHT.fullmatch(re.sub(r"[_.]", " ", column.name.casefold()))
    sums_to_one_or_n = min(abs(mean - 1), abs(weights.sum() - 1)) < 1e-3
    is_scaled = sums_to_one_or_n and not is_whole and len(weights) >= 10 and spread > 0.2
    has_strata = contents.repeats(weights) > max(8, len(weights) / 20)
    is_mass = names.words(column.name) in (["weight"], ["wt"]) and any(
        names.says(other.name, _BODY) for other in plan.free
    )
    if is_scaled or (is_named and not is_mass and (spread > 0.35 or mean < 2.5 or has_strata)):
        counts = [plan.reading("it says how many units each row stands for", count=column)]
        readings = [*counts * is_whole, _as_weights(plan, column), plan.ignoring(column)]
        plan.ask(f"Does {column} weigh the rows?", *readings)
    if is_named:
        spelt = plan.options.spell("weight", column.key)
        plan.notes.append(f"{column} looks like a measurement. For sampling weights give {spelt}.")


def _question_counts(plan: Plan, column: Column) -> None:
    first, tally = plan.first, names.tally_of(column.name)
    is_number = (
        names.words(column.name) in (["no"], ["nr"]) and contents.repeats(column.numbers) > 1.2
    )
    if (
        (column.hint and not tally and not is_number)
        or names.is_covariate(column.name)
        or codes.is_yes_or_no(column)
    ):
        return
    is_whole = contents.is_tally(column) and not column.numbers_the_rows
    if plan.flag is None and _counts_the_values(plan, column):
        condition = f"it is {column}, and {first} counts the units"
        plan.ask_which(
            "value", [column, first], [plan.reading(condition, value=column, count=first)]
        )
    elif plan.flag is None and tally in ("failures", "suspensions") and "value" in plan.roles:
        listing = plan.reading("it lists right-censored values", censored_values=column)
        plan.doubt(
            f"{column} is named like failures or censoring, but holds more than codes.",
            *[listing] * (tally == "suspensions"),
            *[plan.reading("it says how many units each row stands for", count=column)] * is_whole,
            plan.ignoring(column),
            is_slight=True,
        )
    elif is_whole and (
        is_number
        or _names_things(column)
        or _counts_survivors(plan, column)
        or (tally == "failures" and "lower" in plan.roles)
    ):
        _ask(plan, column)
    elif plan.flag is None and _is_frequency_table(plan, is_whole) and not column.numbers_the_rows:
        _ask(plan, column, is_slight=True)
    elif is_whole and np.nanmin(column.numbers) == 1 and _has_distinct_rows(plan):
        spelt = plan.options.spell("count", column.key)
        plan.notes.append(f"Each row is taken as one unit. If {column} counts them, give {spelt}.")


def _names_things(column: Column) -> bool:
    words = names.words(column.name)
    return bool(names.THINGS.intersection(words)) or names.says(
        column.name, "(group|batch|lot) size"
    )


def _counts_the_values(plan: Plan, column: Column) -> bool:
    """Beside 0, 1, 2, ... the supposed values may be the frequencies."""
    is_inferred = "value" in plan.roles and "value" not in plan.options.columns
    rises_from_zero = column.head[0] == "0" and contents.rises(column)
    return is_inferred and rises_from_zero and contents.is_tally(plan.first)


def _is_frequency_table(plan: Plan, has_whole_counts: bool) -> bool:
    if "lower" not in plan.roles:
        return contents.rises(plan.first) and (
            has_whole_counts or not contents.is_plain(plan.first)
        )
    adjoin = plan.first.numbers[1:] == plan.roles["upper"].numbers[:-1]
    return contents.rises(plan.first) or (
        _has_distinct_rows(plan) and adjoin.sum() > 0.4 * len(adjoin)
    )


def _has_distinct_rows(plan: Plan) -> bool:
    rows = list(zip(*(column.head for column in plan.roles.values()), strict=True))
    return len(set(rows)) == len(rows) <= 100


def _counts_survivors(plan: Plan, column: Column) -> bool:
    """In a grouped life test failures come in ones and twos, and survivors in batches."""
    counts, survived = np.nan_to_num(column.numbers), plan.coded("right")
    if survived.all() or not survived.any() or counts.min() < 1:
        return False
    in_batches = counts[survived].mean() >= 3 * counts[~survived].mean()
    is_short = "lower" in plan.roles or _has_distinct_rows(plan)
    return bool(in_batches and is_short and np.median(counts[~survived]) <= 20)

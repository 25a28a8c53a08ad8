"""Whether a column could floor or cap the values: an entry, a deductible, a limit or a bound."""

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.column import Column
from likelab.data.reading.notation import is_missing, is_nondetect
from likelab.data.reading.options import AMONG
from likelab.data.reading.plan import NAMED, PLAUSIBLE, SURE, Offer, Offers, Plan
from likelab.data.reading.values import pair_readings
from likelab.data.reading.vocabulary import EXCUSED

_FLOORS = ("deductible", "threshold", "start")
_WHOLE_LOSS = r"\w*loss|gross|size|severity|damage|schaden"


def as_floor(plan: Plan, column: Column) -> Offers:
    """A column that is named as an entry or a deductible."""
    value, hint = plan.first, column.hint
    if hint == "entry" and column.is_dates == value.is_dates:
        if column.filled and not column.numbers_the_rows:
            yield Offer(SURE, "entry")
    elif hint in _FLOORS and column.is_numeric and not (column.is_yes_or_no or plan.has("start")):
        if not (column.numbers > value.bounds.upper).any():
            is_gross = value.hint == "amount" and value.says(_WHOLE_LOSS)
            # Values that equal a limit less the deductible have had it taken off.
            nets = [value.numbers + column.numbers == cap.numbers for cap in plan.named("limit")]
            is_gross &= not any(column.numbers[net].any() for net in nets)
            yield Offer(SURE if is_gross and hint == "deductible" else NAMED, "entry")
            if hint == "start" and "value" in plan.roles:
                yield from (Offer(NAMED, "entry", r) for r in pair_readings(plan, column, value))
        if hint == "deductible":
            yield Offer(NAMED, "net_of")


def as_limit(plan: Plan, column: Column) -> Offers:
    """A column that is named as a limit, and that the values reach."""
    if column.hint == "right_truncation" and column.is_numeric:
        yield Offer(SURE, "right_truncation")
    if column.hint not in ("limit", "detection_limit") or "value" not in plan.roles:
        return
    value, values = plan.first, plan.first.numbers
    if column.hint == "limit":
        is_coded = "right" in plan.coded()[values == column.numbers]
        if column.is_numeric and _capped(plan, column) and not (is_coded or column.is_yes_or_no):
            yield Offer(NAMED if column.has_gaps and column.is_varied else SURE, "limit")
    elif column.is_numeric:
        in_words, blank = value.mapped(is_nondetect), value.mapped(is_missing)
        limits = np.array([limit.numbers for limit in plan.named("detection_limit")])
        # A row that its code makes a nondetect needs a limit only if its value is not one.
        needs = (in_words | blank | (values < limits).any(axis=0)) & (values != limits).all(axis=0)
        if (needs & (plan.coded() == "left") if plan.flag else in_words).any():
            yield Offer(SURE, "detection_limit")
        elif not plan.flag and not (value.bounds.lower == -np.inf).any():
            has_blanks = blank.any() and not plan.options.skip_missing
            if ties_under(-values, -column.numbers) > 1 and not has_blanks:
                yield Offer(SURE, "detection_limit")
            elif (has_blanks or (values <= column.numbers).any()) and not plan.trusts:
                yield Offer(NAMED, "detection_limit")


def as_partner(plan: Plan, column: Column) -> Offers:
    """A column of any name that keeps to one side of the values, as a limit or a bound would."""
    if "value" not in plan.roles or plan.trusts or plan.has("failures", *AMONG, "censored_values"):
        return
    value, hint = plan.first, column.hint
    is_other = hint in ("label", "count", "detection_limit") or column.numbers_the_rows
    if is_other or column.is_yes_or_no or not column.is_numeric:
        return
    values, others, is_uncoded = value.numbers, column.numbers, not (plan.flag or value.is_marked)
    # Small whole numbers meet by chance, and a copy of the values meets them everywhere.
    is_small = column.is_whole and column.known.max() <= 12
    telling = range(1 if hint == "threshold" else max(2, len(values) // 100), len(values))
    capped = (values == others).sum() if hint == "limit" else _capped(plan, column)
    for role, ties in ("limit", capped), ("detection_limit", ties_under(-values, -others)):
        if ties in telling and is_uncoded and not (is_small or value.has_gaps):
            yield Offer(PLAUSIBLE, role)
    # A 'limit' that varies from row to row, and is sometimes open, may be a bound.
    is_akin = hint is not None and hint == value.hint
    is_akin |= hint == "limit" and column.has_gaps and column.is_varied
    if hint in (*EXCUSED, "limit", "deductible") and hint != "age" and not is_akin:
        return
    # Of two lists, either each row is in one, or one ends early.
    gaps = [np.array([not cell for cell in each.head]) for each in (value, column)]
    are_lists = (gaps[0] != gaps[1]).all() or any(g[-1] and (g[1:] >= g[:-1]).all() for g in gaps)
    if are_lists and is_uncoded and not is_small:
        yield Offer(PLAUSIBLE, "censored_values")
    is_setting = column.has_levels and not value.has_levels
    if not plan.is_open("entry", "net_of") or (is_setting and (is_small or capped in telling)):
        return
    if is_setting and column.is_never_above(value):
        if (others >= (0.7 if plan.is_life else 0.3) * values).any():  # it comes near them
            yield Offer(PLAUSIBLE, "entry")
    elif column.is_never_above(value) and (is_akin or _would_cross(others, values)):
        yield from (Offer(PLAUSIBLE, "entry", r) for r in pair_readings(plan, column, value))
    elif value.is_never_above(column) and _would_cross(values, others):
        # Beside an outcome, a later number with no gaps is only the end of the study.
        if is_uncoded or column.has_gaps:
            yield Offer(PLAUSIBLE, "entry", plan.reading(lower=value, upper=column))
        if is_uncoded and capped not in telling:
            yield Offer(PLAUSIBLE, "right_truncation")


def _capped(plan: Plan, limit: Column) -> int:
    """How many values lie at this limit, which may be on the loss or on the payment."""
    column = plan.roles.get("net_of") or plan.roles.get("entry")
    taken = np.nan_to_num(column.numbers) if column else plan.options.constant("net_of") or 0.0
    losses = plan.first.numbers + (taken if plan.has("net_of") else 0)
    return max(ties_under(losses, limit.numbers), ties_under(losses, limit.numbers + taken))


def ties_under(values: Array, ceiling: Array) -> int:
    """How many values lie at a ceiling that none exceeds. Negate both for a floor."""
    at = np.isclose(values, ceiling, rtol=1e-12, atol=0)
    return 0 if (values > ceiling)[~at].any() else int(at.sum())


def lowness(values: Array, marked: Array) -> float:
    """The chance that a marked value is below an unmarked one: 1/2 if the mark says nothing."""
    these, others = (values[rows & np.isfinite(values)] for rows in (marked, ~marked))
    others.sort()
    ranks = np.searchsorted(others, these) + np.searchsorted(others, these, side="right")
    return 1 - ranks.mean() / (2 * len(others)) if len(these) and len(others) else 0.5


def _would_cross(low: Array, high: Array) -> bool:
    """Whether some row would have ``low`` above ``high`` if they were paired at random."""
    chance = lowness(np.r_[low, high], np.repeat([False, True], len(low)))
    return chance * len(low) >= 0.5 and not np.isnan(low + high).all()

"""Columns that floor or cap the values: entry points, deductibles and limits of either kind."""

import re
from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.column import Column
from likelab.data.reading.notation import is_missing, is_nondetect
from likelab.data.reading.options import AMONG, FLAGS, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.values import pair_readings
from likelab.data.reading.vocabulary import EXCUSED, says
from likelab.data.reading.wording import listed

_WHOLE_LOSS = r"\w*loss|gross|size|severity|damage|schaden"
#: What each role says of the values, given its column or its constant.
CONDITIONS = {
    "entry": "nothing below {} would have been recorded (left truncation)",
    "net_of": "the values are what is left after taking off {}",
    "limit": "a value that reaches {} may really be larger",
    "detection_limit": "a value that is not above {} may really be smaller (a nondetect)",
    "right_truncation": "nothing above {} would have been recorded (right truncation)",
    "censored_values": "{} lists more values, all right-censored",
}


def _as(plan: Plan, role: str, column: Column) -> Reading:
    return plan.reading(CONDITIONS[role].format(column), **{role: column})


def _ties_under(values: Array, ceiling: Array) -> int:
    """How many values lie at a ceiling that none exceeds. Negate both for a floor."""
    at = np.isclose(values, ceiling, rtol=1e-12, atol=0)
    return 0 if (values > ceiling)[~at].any() else int(at.sum())


def limits_the_payment(losses: Array, limit: Array, deductible: Array, are_net: bool) -> bool:
    """Whether a policy's limit bounds the loss less the deductible, and not the whole loss."""
    on_loss = _ties_under(losses, limit)
    return _ties_under(losses, limit + deductible) > on_loss or (are_net and not on_loss)


def lowness(values: Array, marked: Array) -> float:
    """The chance that a marked value is below an unmarked one: 1/2 if the mark says nothing."""
    these, others = (values[rows & np.isfinite(values)] for rows in (marked, ~marked))
    others.sort()
    ranks = np.searchsorted(others, these) + np.searchsorted(others, these, side="right")
    return 1 - ranks.mean() / (2 * len(others)) if len(these) and len(others) else 0.5


def _capped(plan: Plan, limit: Column) -> int:
    """How many values lie at this limit, which may be on the loss or on the payment."""
    column = plan.roles.get("net_of") or plan.roles.get("entry")
    taken = np.nan_to_num(column.numbers) if column else plan.options.constant("net_of") or 0.0
    losses = plan.first.numbers + (taken if plan.has("net_of") else 0)
    return max(_ties_under(losses, limit.numbers), _ties_under(losses, limit.numbers + taken))


def find_limits(plan: Plan) -> None:
    """Take each column whose name and contents agree that it is a limit."""
    plan.take_only("right_truncation", plan.named("right_truncation"))
    if plan.is_open("net_of"):
        entries = [c for c in plan.free if c.hint == "entry" and c.is_dates == plan.first.is_dates]
        plan.take_only("entry", [c for c in entries if c.filled and not c.numbers_the_rows])
    for column in plan.named("deductible", "threshold", "start"):
        if plan.is_open("entry", "net_of", "start") and not column.is_yes_or_no:
            _settle_floor(plan, column)
    if plan.flag is None:
        find_cap(plan)


def find_cap(plan: Plan) -> None:
    """Take a limit that some values reach, unless their codes already say which are censored."""
    caps = [c for c in plan.named("limit") if "value" in plan.roles and _capped(plan, c)]
    caps = [c for c in caps if "right" not in plan.coded()[plan.first.numbers == c.numbers]]
    plan.take_only("limit", [column for column in caps if not column.is_yes_or_no])


def _settle_floor(plan: Plan, column: Column) -> None:
    values, is_deductible = plan.first.numbers, column.hint == "deductible"
    is_floor = not (column.numbers > plan.first.bounds.upper).any()
    is_whole_loss = plan.first.hint == "amount" and says(plan.first.name, _WHOLE_LOSS)
    # Values that equal a limit less the deductible have had it taken off.
    nets = (
        (values == c.numbers - column.numbers) & (values < c.numbers) for c in plan.named("limit")
    )
    if is_deductible and is_floor and is_whole_loss and not np.any(list(nets)):
        plan.take("entry", column)
    elif is_floor or is_deductible:
        has_ties = column.hint == "threshold" and (values == column.numbers).any()
        roles = {"entry": is_floor, "net_of": is_deductible, "detection_limit": has_ties}
        readings = [_as(plan, role, column) for role in roles if roles[role] and plan.is_open(role)]
        if column.hint == "start" and "value" in plan.roles:
            readings += pair_readings(plan, column, plan.first)
        plan.ask(f"How does {column} bear on {plan.first}?", *readings, plan.ignoring(column))


def find_detection_limit(plan: Plan) -> None:
    limits = plan.named("detection_limit")
    if not limits or "value" not in plan.roles or not plan.is_open("detection_limit"):
        return
    value, values = plan.first, plan.first.numbers
    in_words, blank = value.mapped(is_nondetect), value.mapped(is_missing)
    # The codes say which rows are nondetects. A limit is needed where the value is not one.
    is_stand_in = in_words | blank | np.any([values < column.numbers for column in limits], axis=0)
    is_stand_in &= ~np.any([values == column.numbers for column in limits], axis=0)
    if (is_stand_in & (plan.coded() == "left") if plan.flag else in_words).any():
        plan.take_only("detection_limit", limits)
    elif not plan.flag and not (value.bounds.lower == -np.inf).any():
        has_blanks = blank.any() and not plan.options.skip_missing
        reached = [column for column in limits if (values <= column.numbers).any() or has_blanks]
        floors = [column for column in reached if _ties_under(-values, -column.numbers) > 1]
        if len(floors) == 1 and not has_blanks:
            plan.take("detection_limit", floors[0])
        elif reached and not plan.trusts:
            none = Reading("every number was measured, however small", {"detection_limit": False})
            readings = [_as(plan, "detection_limit", column) for column in reached]
            plan.ask(f"Some values are blank, or not above {reached[0]}.", *readings, none)


def ask_about_partners(plan: Plan) -> None:
    """Ask about the columns that keep to one side of the values, as a limit or a bound would."""
    if "value" not in plan.roles or plan.trusts or plan.has("failures", *AMONG, "censored_values"):
        return
    columns = [c for c in plan.free if c.is_numeric and not (c.is_yes_or_no or c.numbers_the_rows)]
    columns = [c for c in columns if c.hint not in ("label", "count", "detection_limit")]
    if found := {c: these for c in columns if (these := list(_partner_readings(plan, c)))}:
        readings = [reading for these in found.values() for reading in these]
        roles = [r for r in CONDITIONS if r == "entry" or any(r in x.options for x in readings)]
        none = Reading("no column limits the values", {r: False for r in roles if plan.is_open(r)})
        # Of many columns, one may keep to a side by chance.
        readings.insert(0 if len(columns) > 2 else 1, none)
        plan.ask(f"{listed(found, joint='or')} could limit or bound {plan.first}.", *readings)


def _partner_readings(plan: Plan, column: Column) -> Iterator[Reading]:
    value, values, others = plan.first, plan.first.numbers, column.numbers
    is_uncoded = plan.flag is None and not value.is_marked
    is_setting = column.has_levels and not value.has_levels
    # Small whole numbers meet by chance, and a copy of the values meets them everywhere.
    is_small = column.is_whole and column.known.max() <= 12
    telling = range(max(2, len(values) // 100), 0 if is_small else len(value.known))
    is_capped = (
        (values == others).sum() if column.hint == "limit" else _capped(plan, column)
    ) in telling
    is_akin = column.hint is not None and column.hint == value.hint
    is_excused = column.hint in {*EXCUSED, "limit", "deductible"} - {"age"} and not is_akin
    gaps = [np.array([not cell for cell in each.head]) for each in (value, column)]
    are_lists = (gaps[0] != gaps[1]).all() or any(g[-1] and (g[1:] >= g[:-1]).all() for g in gaps)
    for role, is_possible in (
        ("limit", is_capped and not value.has_gaps),
        ("detection_limit", _ties_under(-values, -others) in telling and not value.has_gaps),
        ("censored_values", are_lists and not (is_small or is_excused)),
    ):
        if is_possible and is_uncoded and plan.is_open(role):
            yield _as(plan, role, column)
    if (
        is_excused
        or not plan.is_open("entry", "net_of")
        or (is_setting and (is_small or is_capped))
    ):
        return
    if is_setting and column.is_never_above(value):
        if (others >= (0.7 if plan.is_life else 0.3) * values).any():  # it comes near them
            yield _as(plan, "entry", column)
    elif column.is_never_above(value) and (is_akin or _would_cross(others, values)):
        yield from pair_readings(plan, column, value)
    # Beside an outcome, a later number with no gaps is only the end of the study.
    elif value.is_never_above(column) and _would_cross(values, others):
        if is_uncoded or column.has_gaps:
            yield from (r for r in pair_readings(plan, value, column) if "lower" in r.options)
        if is_uncoded and not is_capped and plan.is_open("right_truncation"):
            yield _as(plan, "right_truncation", column)


def _would_cross(low: Array, high: Array) -> bool:
    """Whether some row would have ``low`` above ``high`` if they were paired at random."""
    chance = lowness(np.r_[low, high], np.repeat([False, True], len(low)))
    return chance * len(low) >= 0.5 and not np.isnan(low + high).all()


def ask_about_values(plan: Plan) -> None:
    """Ask about what only the values show: a total, a code for a gap, or a heap at one end."""
    if "value" not in plan.roles or plan.has("count", "failures", *AMONG):
        return
    value, values, rows = plan.first, plan.first.numbers, np.arange(len(plan.lines))
    # A spreadsheet that expects semicolons puts a whole line, such as 12,1, in one cell.
    if re.search(r"\w,\w", value.name) and value.mark == "," and not plan.options.decimal:
        one = Reading("it is one number", {"decimal": ","})
        plan.refuse("value", rows == 0, "may be two columns in one. If so, split them.", [one])
    is_total = len(rows) > 5 and values.min() > 0 and np.isclose(values.sum(), 2 * values[-1], 1e-9)
    is_code = plan.is_life or np.isin(values[values < 0], (-9, -99, -99.9, -999, -9999)).all()
    for odd, problem in (
        ((rows == rows[-1]) & is_total, "is the sum of all the values above it."),
        ((values < 0) & is_code, "is negative. If that marks a censored value, write it as 12+."),
    ):
        if odd.any() and "value" not in plan.options.columns:
            keeping = plan.reading("every number is a value", value=value)
            plan.refuse("value", odd, problem, [plan.skipping(odd), keeping])
    if len(rows) < 8 or not plan.is_open(*FLAGS, "censored_values") or value.is_marked:
        return
    points, ties = np.unique(value.known, return_counts=True)
    for end, role in [(-1, "limit"), (0, "detection_limit")] if len(points) > 3 else []:
        point = float(points[end])
        # Whole days and counts heap up at their smallest by nature.
        is_natural = point <= 0 or (end == 0 and value.is_whole and value.hint != "concentration")
        is_heap = ties[end] >= max(3, 2.5 * np.delete(ties, end).max(), len(rows) / 50)
        if is_heap and not is_natural and plan.is_open(role):
            plan.ask(
                f"{ties[end]:,} values equal the {'largest' if end else 'smallest'}, {point:g}.",
                Reading(CONDITIONS[role].format(f"{point:g}"), {role: point}),
                Reading(f"those at {point:g} are exact", {role: False}),
            )

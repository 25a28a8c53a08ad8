"""Columns that floor or cap the values: entry points, deductibles and limits of either kind."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import vocabulary
from likelab.data.reading.meaning import contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.meaning.values import pair_readings
from likelab.data.reading.notation import is_missing, is_nondetect
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import AMONG, FLAGS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import listed

_NO_PARTNERS = ("label", "count", "detection_limit")
_CONDITIONS = {
    "entry": "nothing below {} would have been recorded (left truncation)",
    "net_of": "the values are what is left after taking off {}",
    "limit": "a value that reaches {} may really be larger",
    "detection_limit": "a value that is not above {} may really be smaller (a nondetect)",
    "right_truncation": "nothing above {} would have been recorded (right truncation)",
    "censored_values": "{} lists more values, all right-censored",
}


def _as(plan: Plan, role: str, column: Column) -> Reading:
    return plan.reading(_CONDITIONS[role].format(column), **{role: column})


def find_limits(plan: Plan) -> None:
    """Take each column whose name and contents agree that it is a limit."""
    if plan.is_open("right_truncation"):
        plan.take_only("right_truncation", plan.named("right_truncation"))
    if plan.is_open("entry", "net_of"):
        _find_entry(plan)
    if "value" in plan.roles and plan.is_open("limit"):
        _find_limit(plan)


def _find_entry(plan: Plan) -> None:
    if "start" in plan.roles:
        entries = [c for c in plan.free if c.hint == "entry" and c.is_dates == plan.first.is_dates]
        plan.take_only("entry", entries)
        return
    entries = [column for column in plan.named("entry") if not column.numbers_the_rows]
    plan.take_only("entry", entries)
    for column in [] if entries else plan.named("deductible", "threshold", "start"):
        is_floor = not (column.numbers > plan.first.bounds.upper).any()
        is_deductible = column.hint == "deductible"
        if contents.is_yes_or_no(column) or not (is_floor or is_deductible):
            continue
        if is_deductible and is_floor and not _may_be_net(plan, column):
            plan.take("entry", column)
            return
        has_ties = column.hint == "threshold" and (plan.first.numbers == column.numbers).any()
        roles = {"entry": is_floor, "net_of": is_deductible, "detection_limit": has_ties}
        readings = [_as(plan, role, column) for role in roles if roles[role] and plan.is_open(role)]
        if column.hint == "start" and "value" in plan.roles:
            readings += pair_readings(plan, column, plan.first)
        plan.ask(f"How does {column} bear on {plan.first}?", *readings, plan.ignoring(column))


def _may_be_net(plan: Plan, deductible: Column) -> bool:
    """Whether the deductible may have been taken off the values already."""
    net_limits = (limit.numbers - deductible.numbers for limit in plan.named("limit"))
    taken = deductible.numbers > 0
    return plan.first.hint != "amount" or any(
        ((plan.first.numbers == limit) & taken).any() for limit in net_limits
    )


def _against(plan: Plan, limit: Column) -> tuple[Array, Array]:
    """The values and a limit on one scale."""
    values, are_net = plan.first.numbers, plan.has("net_of")
    column = plan.roles.get("net_of") or plan.roles.get("entry")
    taken = np.nan_to_num(column.numbers) if column else plan.options.constant("net_of") or 0.0
    losses = values + taken if are_net else values
    if contents.limits_the_payment(losses, limit.numbers, np.asarray(taken), are_net):
        return losses, limit.numbers + taken
    return losses, limit.numbers


def _find_limit(plan: Plan) -> None:
    caps = []
    for column in plan.named("limit"):
        values, limit = _against(plan, column)
        at = values == limit
        if contents.is_yes_or_no(column) or (plan.flag and _marks_them(plan, at)):
            continue
        if contents.ties_under(values, limit):
            caps.append(column)
        elif at.sum() > 1 and (values < limit).any() and not plan.trusts:
            doubt = f"{at.sum():,} values equal {column}, but others exceed it."
            plan.ask(doubt, _as(plan, "limit", column), plan.ignoring(column))
    plan.take_only("limit", caps)


def _marks_them(plan: Plan, rows: Array) -> bool:
    """Whether these rows share one code, so that the codes already set them apart."""
    flag = plan.roles[plan.flag or ""]
    return any((flag.holds([code]) >= rows).all() for code in flag.marks) and len(flag.tally) > 1


def find_detection_limit(plan: Plan) -> None:
    limits = plan.named("detection_limit")
    if not limits or "value" not in plan.roles or not plan.is_open("detection_limit"):
        return
    value, values = plan.first, plan.first.numbers
    in_words, blank = value.mapped(is_nondetect), value.mapped(is_missing)
    if plan.flag:
        # The codes say which rows are nondetects. A limit is needed where the value is not one.
        is_limit = np.any([values == column.numbers for column in limits], axis=0)
        is_stand_in = in_words | blank | np.any([values < c.numbers for c in limits], axis=0)
        if ((plan.coded() == "left") & is_stand_in & ~is_limit).any():
            plan.take_only("detection_limit", limits)
    elif in_words.any():
        plan.take_only("detection_limit", limits)
    elif not (value.bounds.lower == -np.inf).any():
        has_blanks = blank.any() and not plan.options.skip_missing
        reached = [column for column in limits if (values <= column.numbers).any() or has_blanks]
        floors = [c for c in reached if contents.ties_under(-values, -c.numbers) > 1]
        if len(floors) == 1 and not has_blanks:
            plan.take("detection_limit", floors[0])
        elif reached and not plan.trusts:
            plan.ask(
                f"Some values are blank, or not above {reached[0]}.",
                *(_as(plan, "detection_limit", column) for column in reached),
                Reading("the numbers are measurements, however small", {"detection_limit": False}),
            )


def ask_about_partners(plan: Plan) -> None:
    """Ask about the columns that keep to one side of the values, as a limit or a bound would."""
    if "value" not in plan.roles or plan.trusts or plan.has("failures", *AMONG, "censored_values"):
        return
    columns = [c for c in plan.free if c.is_numeric and c.hint not in _NO_PARTNERS]
    found = {c: readings for c in columns if (readings := list(_partner_readings(plan, c)))}
    if found:
        readings = [reading for these in found.values() for reading in these]
        # Beside many columns, one may keep to a side by chance.
        roles = {role for reading in readings for role in reading.options}
        closed = sorted(roles & _CONDITIONS.keys() - {"right_truncation"} | {"entry"})
        none = Reading(
            "no column limits the values", dict.fromkeys(filter(plan.is_open, closed), False)
        )
        readings.insert(0 if len(columns) > 2 else 1, none)
        plan.ask(f"{listed(found, joint='or')} could limit or bound {plan.first}.", *readings)


def _partner_readings(plan: Plan, column: Column) -> Iterator[Reading]:
    value, values, others = plan.first, plan.first.numbers, column.numbers
    if contents.is_yes_or_no(column) or column.numbers_the_rows or contents.is_marked(column):
        return
    is_uncoded = plan.flag is None and not contents.is_marked(value)
    is_setting = contents.has_levels(column) and not contents.has_levels(value)
    # Small whole numbers meet by chance, and a copy of the values meets them everywhere.
    is_small = contents.is_whole(column) and contents.known(column).max() <= 12
    telling = range(max(2, len(values) // 100), 0 if is_small else len(contents.known(value)))
    is_capped = contents.ties_under(*_against(plan, column)) in telling
    is_floored = contents.ties_under(-values, -others) in telling
    for role, is_possible in ("limit", is_capped), ("detection_limit", is_floored):
        if is_possible and is_uncoded and plan.is_open(role) and not contents.has_gaps(value):
            yield _as(plan, role, column)
    is_akin = column.hint is not None and column.hint == value.hint
    if column.hint in (*vocabulary.EXCUSED, "limit", "deductible") and not is_akin:
        return
    gaps = [np.array([not cell for cell in c.head]) for c in (value, column)]
    are_lists = (gaps[0] != gaps[1]).all() or any(g[-1] and (g[1:] >= g[:-1]).all() for g in gaps)
    if is_uncoded and are_lists and not is_small and plan.is_open("censored_values"):
        yield _as(plan, "censored_values", column)
    if not plan.is_open("entry", "net_of") or (is_setting and (is_small or is_capped)):
        return
    if is_setting and contents.is_never_above(others, values):
        if (others >= 0.3 * values).any():  # a deductible comes near the smallest losses
            yield _as(plan, "entry", column)
    elif _keeps_below(others, values) or (is_akin and contents.is_never_above(others, values)):
        yield from pair_readings(plan, column, value)
    elif _keeps_below(values, others):
        # Beside an outcome, a later number with no gaps is only the end of the study.
        if is_uncoded or contents.has_gaps(column):
            condition = f"each value lies between {value} and {column}"
            yield plan.reading(condition, lower=value, upper=column)
        if is_uncoded and not is_capped and plan.is_open("right_truncation"):
            yield _as(plan, "right_truncation", column)


def _keeps_below(low: Array, high: Array) -> bool:
    """Whether one column is never above the other, though paired at random it would be."""
    if not contents.is_never_above(low, high) or np.isnan(low + high).all():
        return False
    is_high = np.repeat([False, True], len(low))
    return contents.lowness(np.r_[low, high], is_high) * len(low) >= 0.5


def ask_about_values(plan: Plan) -> None:
    """Ask about what only the values show: a total, a code for a gap, or a heap at one end."""
    if "value" not in plan.roles or plan.has("count", "failures", *AMONG):
        return
    value, values = plan.first, plan.first.numbers
    # A spreadsheet that expects semicolons puts a whole line, such as 12,1, in one cell.
    if re.search(r"\w,\w", value.name) and len(plan.table.columns) == 1 and value.mark == ",":
        is_joined = np.full(len(values), plan.options.decimal is None)
        problem = "may be two columns in one. If so, split them."
        plan.refuse("value", is_joined, problem, [Reading("it is one number", {"decimal": ","})])
    if "value" not in plan.options.columns:
        keeping = plan.reading("every number is a value", value=value)
        if (
            len(values) > 5
            and (values > 0).all()
            and np.isclose(values[:-1].sum(), values[-1], 1e-9)
        ):
            last = np.arange(len(values)) == len(values) - 1
            problem = "is the sum of all the values above it."
            plan.refuse("value", last, problem, [plan.skipping(last), keeping])
        odd = values < 0
        if odd.any() and (plan.is_life or set(values[odd]) <= {-9, -99, -99.9, -999, -9999}):
            problem = "is negative. If that marks a censored value, write it as 12+."
            plan.refuse("value", odd, problem, [plan.skipping(odd), keeping])
    if len(values) < 8 or not plan.is_open(*FLAGS, "censored_values") or contents.is_marked(value):
        return
    points, rows = np.unique(contents.known(value), return_counts=True)
    for end, role in (-1, "limit"), (0, "detection_limit"):
        # Whole days and counts heap up at their smallest by nature.
        is_natural = end == 0 and contents.is_whole(value) and value.hint != "concentration"
        if len(points) < 4 or points[end] <= 0 or is_natural or not plan.is_open(role):
            continue
        if rows[end] >= max(3, 2.5 * np.delete(rows, end).max(), len(values) / 50):
            point = float(points[end])
            plan.ask(
                f"{rows[end]:,} values equal the {'largest' if end else 'smallest'}, {point:g}.",
                Reading(_CONDITIONS[role].format(f"{point:g}"), {role: point}),
                Reading(f"those at {point:g} are exact", {role: False}),
            )

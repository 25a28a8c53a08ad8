"""Columns that floor or cap the values: entry points, deductibles and limits of either kind.

A column is used if its name and its contents agree, and questioned if only one of them speaks.
"""

from __future__ import annotations

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import names
from likelab.data.reading.meaning import codes, contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import is_nondetect
from likelab.data.reading.options import Reading
from likelab.data.reading.table.columns import Column

_CONDITIONS = {
    "entry": "nothing below it would have been recorded (left truncation)",
    "net_of": "the values are what is left after taking it off",
    "limit": "a value that reaches it may really be larger (right-censored)",
    "detection_limit": "a value at or below it is only known to be no larger (a nondetect)",
}


def find_limits(plan: Plan) -> None:
    if plan.is_open("right_truncation"):
        plan.take_only("right_truncation", plan.named("right_truncation"))
    if plan.is_open("entry", "net_of"):
        _find_entry(plan)
    if "value" not in plan.roles:
        return
    if plan.is_open("limit"):
        _find_limit(plan)
    if plan.is_open("detection_limit"):
        _find_detection_limit(plan)
    for column in plan.free if plan.flag is None else ():
        if column.hint not in ("label", "count", "detection_limit") and column.is_numeric:
            _question_ties(plan, column)
    for column in plan.named(None) if plan.is_open("entry", "net_of") else ():
        _question_floor(plan, column)


def _ask(plan: Plan, doubt: str, column: Column, roles: list[str], *more: Reading) -> None:
    offered = (plan.reading(_CONDITIONS[role], **{role: column}) for role in roles)
    plan.ask(doubt, *offered, *more)


def _find_entry(plan: Plan) -> None:
    if plan.first.is_dates:
        plan.take_only("entry", [c for c in plan.free if c.hint == "entry" and c.is_dates])
        return
    if "start" in plan.roles:
        return
    entries = plan.named("entry")
    if entries and not any(column.numbers_the_rows for column in entries):
        plan.take_only("entry", entries)
        return
    suspects = entries or plan.named("deductible", "start", "threshold")
    for column in suspects:
        values = plan.first.numbers
        floors, is_deductible = not (column.numbers > values).any(), column.hint == "deductible"
        if not column.filled or codes.is_yes_or_no(column):
            continue
        if is_deductible and floors and not _are_payments(plan, column):
            plan.take("entry", column)
            return
        is_covariate = (
            names.words(column.name) == ["threshold"] and contents.repeats(column.numbers) < 4
        )
        if (floors and not is_covariate) or is_deductible or entries:
            has_ties = column.hint == "threshold" and contents.ties_under(-values, -column.numbers)
            roles = {"entry": floors, "net_of": is_deductible, "detection_limit": has_ties}
            _ask(
                plan,
                f"How does {column} bear on the values in {plan.first}?",
                column,
                [role for role, is_plausible in roles.items() if is_plausible],
                plan.ignoring(column, "entry" if len(suspects) == 1 else None),
            )


def _are_payments(plan: Plan, deductible: Column) -> bool:
    """Whether the deductible may have been taken off the values already."""
    if names.PAYMENTS.intersection(names.words(plan.first.name)):
        return True
    net_limits = (limit.numbers - deductible.numbers for limit in plan.named("limit"))
    taken = deductible.numbers > 0
    return any(((plan.first.numbers == limit) & taken).any() for limit in net_limits)


def _against(plan: Plan, limit: Column) -> tuple[Array, Array]:
    """The values and a limit on one scale."""
    values, deductible = plan.first.numbers, plan.roles.get("net_of") or plan.roles.get("entry")
    if deductible is None:
        return values, limit.numbers
    taken = np.nan_to_num(deductible.numbers)
    losses = values + taken * ("net_of" in plan.roles)
    return losses, contents.ground_up_limit(losses, limit.numbers, taken)


def _find_limit(plan: Plan) -> None:
    caps = []
    for column in plan.named("limit"):
        values, limit = _against(plan, column)
        at = values == limit
        if (at & plan.coded("right")).any():
            continue  # the codes already say which of these are censored
        if contents.ties_under(values, limit):
            caps.append(column)
        elif at.sum() > 1 and (values < limit).any():
            doubt = f"{at.sum():,} values equal {column}, but others exceed it. Is it a limit?"
            _ask(plan, doubt, column, ["limit"], plan.ignoring(column))
    plan.take_only("limit", caps)


def _find_detection_limit(plan: Plan) -> None:
    limits = [column for column in plan.named("detection_limit") if column.filled]
    if not limits:
        return
    value, values = plan.first, plan.first.numbers
    in_words = value.holds(filter(is_nondetect, value.codes))
    blank = value.holds(value.codes - value.marks)
    if plan.flag:
        # The codes say which rows are nondetects. A limit is needed where the value is not one.
        is_limit = np.any([values == column.numbers for column in limits], axis=0)
        is_stand_in = in_words | blank | np.any([values < c.numbers for c in limits], axis=0)
        if (plan.coded("left") & is_stand_in & ~is_limit).any():
            plan.take_only("detection_limit", limits)
    elif in_words.any():
        plan.take_only("detection_limit", limits)
    elif not any(code.startswith("<") for code in value.codes):
        has_blanks = blank.any() and not plan.options.skip_missing
        reached = [column for column in limits if (values <= column.numbers).any() or has_blanks]
        floors = [c for c in reached if contents.ties_under(-values, -c.numbers) > 1]
        if len(floors) == 1 and not has_blanks:
            plan.take("detection_limit", floors[0])
        elif reached:
            plan.ask(
                f"Some values are blank, or not above {reached[0]}. Are they nondetects?",
                *(plan.reading(f"they lie below {c}", detection_limit=c) for c in reached),
                Reading("the numbers are measurements, however small", {"detection_limit": False}),
            )


def _question_floor(plan: Plan, column: Column) -> None:
    """A few levels, each just beneath its values, may be deductibles under any name."""
    if names.is_covariate(column.name) or (codes.is_coded(column) and contents.is_tally(column)):
        return
    # A small setting lies beneath most values by chance, so only sums of money get more room.
    could_be_money = (column.numbers >= 250).any() and not names.is_duration(plan.first.name)
    needed = 0.35 if could_be_money and len(column.marks) > 1 else 0.8
    if contents.closeness_beneath(plan.first.numbers, column.numbers) >= needed:
        plan.doubt(
            f"The values begin just above each level of {column}. Is it a deductible or threshold?",
            plan.reading(_CONDITIONS["entry"], entry=column),
            plan.ignoring(column),
            is_slight=True,
        )


def _question_ties(plan: Plan, column: Column) -> None:
    """Values that pile up against another column were probably stopped by it."""
    value, values = plan.first, plan.first.numbers
    if codes.is_coded(column) and len(column.marks) > 1:
        return
    # Small counts meet by chance, and a copy of the values meets them everywhere.
    if contents.is_tally(value) and np.nanmax(values) <= 20 and len(column.marks) > 3:
        return
    telling = range(max(2, len(values) // 100), len(contents.known(value)))
    if plan.is_open("limit") and (ties := contents.ties_under(*_against(plan, column))) in telling:
        others, roles, pair = "exceeds", ["limit"], (value, column)
    elif (ties := contents.ties_under(-values, -column.numbers)) in telling:
        roles = [role for role in ("detection_limit", "entry") if plan.is_open(role, "net_of")]
        others, pair = "is below", (column, value)
    else:
        return
    if roles[:1] in (["limit"], ["detection_limit"]):
        doubt = f"{ties:,} values equal {column}, and none {others} it. Is it a limit?"
        bounds = plan.reading("the two are bounds of each value", lower=pair[0], upper=pair[1])
        swapped = plan.reading(
            f"{column} holds the values, and {value} caps them", value=column, limit=value
        )
        could_swap = (
            pair[0] is column and plan.is_open("limit") and "value" not in plan.options.columns
        )
        _ask(plan, doubt, column, roles, *[swapped] * could_swap, bounds, plan.ignoring(column))

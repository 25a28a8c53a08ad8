"""Tables that count the failures and the survivors at each value in columns of their own."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import vocabulary
from likelab.data.reading.meaning import contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import AMONG, FLAGS
from likelab.data.reading.table.columns import Column
from likelab.data.reading.wording import listed
from likelab.errors import DataError

_WITHDRAWN = ("censored", "suspended", "removed")
#: The role that each meaning of a name has above whole numbers.
TALLY_ROLES = {
    "event": "failures",
    **{role: role for role in ("at_risk", "inspected", "remaining")},
    **dict.fromkeys((*_WITHDRAWN, "survived", "sound"), "suspensions"),
}
_TIMINGS = {
    "before": "each row is an inspection of other units, found failed or not",
    "between": "the same units were inspected again, and failed since the row above",
    "exact": "the failures happened at the row's value",
}


def find_tallies(plan: Plan) -> None:
    """Take the columns that are named as the numbers failed, and those among which they failed."""
    is_given = plan.has("failures", *AMONG)
    is_coded = plan.options.failed is not None or plan.options.codes is not None
    if not is_given and (is_coded or not plan.is_open(*FLAGS, "count", "weight", "failures")):
        return
    tallies = [
        c
        for c in plan.named(*TALLY_ROLES)
        if contents.is_whole(c) and plan.is_open(TALLY_ROLES[c.hint or ""])
    ]
    found = {
        role: [c for c in tallies if TALLY_ROLES[c.hint or ""] == role]
        for role in TALLY_ROLES.values()
    }
    among = next((role for role in found if role != "failures" and found[role]), None)
    if is_given:
        if not (plan.has("inspected") and plan.has("suspensions")):
            plan.take_only("failures", found["failures"])
        if among and not plan.has(*AMONG):
            plan.take_only(among, found[among])
        return
    has_values = plan.roles or any(c.is_numeric and c not in tallies for c in plan.free)
    if among is None or not has_values:
        return
    others = found[among][0]
    if not found["failures"] and among == "inspected":
        role, parts = "suspensions", found["suspensions"]
    else:
        role, parts = "failures", found["failures"]
    # 1 and 0 are a flag, beside another flag or a covariate.
    most = 1 if among == "suspensions" else 9
    parts = [c for c in parts if contents.known(c).max() > 1 or contents.known(others).max() > most]
    if among in ("at_risk", "inspected"):
        parts = [column for column in parts if not (column.numbers > others.numbers).any()]
    if parts:
        plan.take_only(role, parts)
        plan.take_only(among, found[among])


def ask_about_tallies(plan: Plan) -> None:
    """Without an outcome, whole numbers beside values in order may count failures and survivors."""
    is_open = plan.is_open(*FLAGS, "count", "weight", "failures", "censored_values", *AMONG)
    if not is_open or "start" in plan.roles or not contents.is_in_order(plan.first):
        return
    columns = [
        column
        for column in plan.free
        if column.hint in (None, "count", "things", "status", "upper", *TALLY_ROLES)
        and contents.is_whole(column)
        and not contents.is_evenly_spaced(column)
        and (len(column.marks) > 2 or contents.known(column).max() > 2)
    ]
    if len(columns) == 1 and "value" in plan.roles and columns[0].hint in _WITHDRAWN:
        is_counted = vocabulary.says(columns[0].name, r"(n|no|num\w*|count|units)\b")
        if is_counted or contents.known(columns[0]).max() > 3:
            plan.take("suspensions", columns[0])
            return
    for failed, total in itertools.permutations(columns if len(columns) == 2 else (), 2):
        is_named = failed.hint == "event" and total.hint in ("count", "things")
        if is_named and _are_other_units(failed.numbers, total.numbers - failed.numbers):
            plan.take("failures", failed)
            plan.take("inspected", total)
            return
    if readings := list(_readings(plan, sorted(columns[:4], key=lambda c: c.hint != "event"))):
        none = Reading("no column counts failures or survivors", {"failures": False})
        doubt = f"{listed(columns, joint='or')} could count the units that failed, or that did not."
        plan.ask(doubt, *readings[:2], none, *readings[2:])


def _readings(plan: Plan, columns: list[Column]) -> Iterator[Reading]:
    for failed, other in itertools.permutations(columns, 2):
        if failed.hint not in (None, "event", "status", "things", "upper") or other.hint == "event":
            continue
        is_part = contents.is_never_above(failed.numbers, other.numbers)
        for role, were, is_possible in (
            ("at_risk", "were on test", is_part and (np.diff(other.numbers) < 0).all()),
            ("remaining", "were then left", (np.diff(other.numbers) <= -failed.numbers[1:]).all()),
            ("inspected", "were inspected", is_part),
            ("suspensions", "had not failed", other.hint != "inspected"),
        ):
            if is_possible:
                condition = f"{failed} counts the failures and {other} those that {were}"
                yield plan.reading(condition, failures=failed, **{role: other})
    for column in columns if len(columns) == 1 and "value" in plan.roles else ():
        if column.hint == "event":
            condition = f"{column} counts the failures since the row above"
            yield plan.reading(condition, failures=column, timing="between")
        elif column.hint in _WITHDRAWN or (column.hint != "count" and 0 in column.numbers):
            condition = f"each row is one failure, and {column} counts the units withdrawn at it"
            yield plan.reading(condition, suspensions=column)


def settle_timing(plan: Plan) -> None:
    """Decide when the failures of a row happened, now that its value is known."""
    role = next((role for role in ("inspected", *AMONG) if role in plan.roles), None)
    failures, spell = plan.roles.get("failures"), plan.options.spell
    if failures is None and not (plan.has("inspected") and plan.has("suspensions")):
        if role not in (None, "suspensions") or plan.timing:
            raise DataError(f"Name the numbers failed: {spell('failures', 'NAME')}")
        return
    if failures and vocabulary.says(failures.name, "a?[ck]um"):
        raise DataError(f"{failures} is cumulative. Give the number of new failures in each row.")
    if failures and plan.has("inspected") and plan.has("suspensions"):
        raise DataError("Give the numbers inspected or the numbers unfailed, not both.")
    if role is None or plan.timing or "value" not in plan.roles:
        return
    column = plan.roles[role]
    failed, others = np.nan_to_num((failures or column).numbers), np.nan_to_num(column.numbers)
    could_remain = (others[1:] + failed[1:] <= others[:-1]).all()
    timings, more = ["between", "exact"], []
    if role == "inspected":
        is_followed = failures and len(failed) > 2 and (others[1:] <= (others - failed)[:-1]).all()
        timings = list(_TIMINGS) if is_followed else ["before"]
    elif role == "suspensions" and column.hint not in _WITHDRAWN:
        timings = list(_TIMINGS)
        if column.hint == "sound" and _are_other_units(failed, others):
            timings = ["before"]
        elif could_remain and role not in plan.options.columns:
            condition = f"{column} counts all the units still on test"
            more = [plan.reading(condition, failures=failures, remaining=column)]
    elif not (
        np.median(failed) > 2
        or contents.is_evenly_spaced(plan.first)
        or vocabulary.says(plan.first.name, "inspect|read ?out|check|interval")
    ):
        timings = ["exact"]
    if len(timings) > 1:
        readings = (Reading(_TIMINGS[timing], {"timing": timing}) for timing in timings)
        plan.ask(f"When did the units in {failures} fail?", *more, *readings)
    plan.timing = timings[0]


def _are_other_units(failed: Array, sound: Array) -> bool:
    """Whether each row inspects other units: a larger share fails, yet the sound can increase."""
    share = failed / np.maximum(failed + sound, 1)
    half = len(share) // 2
    return bool(
        sound.min() >= 0
        and (np.diff(sound) > 0).any()
        and share[half:].mean() > share[:half].mean()
    )

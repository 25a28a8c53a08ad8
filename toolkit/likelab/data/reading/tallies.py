"""Tables that count the failures and the survivors at each value in columns of their own."""

import itertools
from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import vocabulary
from likelab.data.reading.column import Column
from likelab.data.reading.options import AMONG, FLAGS, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.vocabulary import TALLIES
from likelab.data.reading.wording import listed
from likelab.errors import DataError

_WITHDRAWN = ("censored", "suspended", "removed")
_MAY_BE_FAILURES = (None, "event", "things", "status", "upper")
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
    tallies = [c for c in plan.named(*TALLIES) if c.is_whole and plan.is_open(TALLIES[c.hint])]
    found = {role: [c for c in tallies if TALLIES[c.hint] == role] for role in TALLIES.values()}
    among = next((role for role in found if role != "failures" and found[role]), None)
    role = "suspensions" if among == "inspected" and not found["failures"] else "failures"
    parts = found[role]
    if not is_given:
        if among is None or not (plan.roles or sum(c.is_numeric for c in plan.free) > len(tallies)):
            return
        others, most = found[among][0], 1 if among == "suspensions" else 9
        # 1 and 0 are a flag, beside another flag or a covariate.
        parts = [column for column in parts if column.known.max() > 1 or others.known.max() > most]
        if among in ("at_risk", "inspected"):
            parts = [column for column in parts if not (column.numbers > others.numbers).any()]
    if among and (parts or is_given) and not plan.has(*AMONG):
        plan.take_only(among, found[among])
    if not (plan.has("inspected") and plan.has("suspensions")):
        plan.take_only(role, parts)


def ask_about_tallies(plan: Plan) -> None:
    """Without an outcome, whole numbers beside values in order may count failures and survivors."""
    is_open = plan.is_open(*FLAGS, "count", "weight", "failures", "censored_values", *AMONG)
    if not is_open or "start" in plan.roles or not plan.first.is_in_order:
        return
    columns = [c for c in plan.named(*_MAY_BE_FAILURES, "count", *TALLIES) if c.is_whole]
    columns = [c for c in columns if not (c.marks <= {"0", "1"} or c.marks == {"1", "2"})]
    columns = [column for column in columns if not column.is_evenly_spaced]
    if len(columns) == 1 and "value" in plan.roles and columns[0].hint in _WITHDRAWN:
        is_counted = vocabulary.says(columns[0].name, r"(n|no|num\w*|count|units)\b")
        if is_counted or columns[0].known.max() > 3:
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
        if failed.hint not in _MAY_BE_FAILURES or other.hint == "event":
            continue
        is_part = failed.is_never_above(other)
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
        elif column.hint in _WITHDRAWN or (0 in column.numbers and not plan.first.is_evenly_spaced):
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
    elif np.median(failed) <= 2 and not plan.first.is_evenly_spaced and not plan.is_inspected:
        timings = ["exact"]
    if len(timings) > 1:
        readings = (Reading(_TIMINGS[timing], {"timing": timing}) for timing in timings)
        plan.ask(f"When did the units in {failures} fail?", *more, *readings)
    plan.timing = timings[0]


def _are_other_units(failed: Array, sound: Array) -> bool:
    """Whether each row inspects other units: a larger share fails, yet the sound can increase."""
    share = failed / np.maximum(failed + sound, 1)
    half = len(share) // 2
    can_grow = sound.min() >= 0 and (np.diff(sound) > 0).any()
    return bool(can_grow and share[half:].mean() > share[:half].mean())

"""Tables that count the failures and the survivors at each value in columns of their own."""

from __future__ import annotations

import itertools

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import names
from likelab.data.reading.meaning import codes, contents
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.roles import AMONG, FLAGS
from likelab.data.reading.table.columns import Column
from likelab.errors import DataError

_TIMINGS = {
    "before": "each row is an inspection of other units, found failed or not",
    "between": "the same units were inspected again, and failed since the row above",
    "exact": "the failures happened at the row's value",
}


def find_tallies(plan: Plan) -> None:
    """Take the numbers failed, and the numbers among which they failed."""
    is_given = bool(plan.roles.keys() & {"failures", *AMONG})
    if not is_given and not plan.is_open(*FLAGS, "count", "failures"):
        return
    tallies = [c for c in plan.free if names.tally_of(c.name) and contents.is_tally(c)]
    found = {
        role: [plan.roles[role]] if role in plan.roles else
        [c for c in tallies if names.tally_of(c.name) == role and plan.is_open(role)]
        for role in ("failures", *AMONG)
    }  # fmt: skip
    among = {role: found[role][0] for role in AMONG if found[role]}
    if is_given:
        _complete(plan, found["failures"], among)
        return
    spare = [c for c in plan.free if _could_be_ages(c) and c not in tallies]
    if not spare and not plan.roles.keys() & {"value", "lower"}:
        return
    if len(found["failures"]) != 1:
        _ask_for_failures(plan, among, found["failures"] or spare)
    elif among:
        _take_if_plain(plan, found["failures"][0], among)
    else:
        _ask_for_totals(plan, found["failures"][0], spare)
    if plan.is_open("failures", "inspected"):
        _question_shares(plan)


def _complete(plan: Plan, failures: list[Column], among: dict[str, Column]) -> None:
    """Add what the options leave out."""
    if "failures" not in plan.roles and not {"inspected", "suspensions"} <= plan.roles.keys():
        if not failures:
            raise DataError(f"Name the numbers failed: {plan.options.spell('failures', 'NAME')}")
        plan.take_only("failures", failures)
    if among and not plan.roles.keys() & AMONG:
        plan.take(*next(iter(among.items())))


def _could_be_ages(column: Column) -> bool:
    is_age = names.words(column.name) == ["year"] and not (column.numbers > 1000).any()
    return column.is_numeric and (column.hint != "label" or is_age)


def _take_if_plain(plan: Plan, failures: Column, among: dict[str, Column]) -> None:
    failed = np.nan_to_num(failures.numbers)
    role = next(r for r in ("at_risk", "inspected", "remaining", "suspensions") if r in among)
    others = np.nan_to_num(among[role].numbers)
    if role in ("at_risk", "inspected") and (failed > others).any():
        return
    if failed.max() <= 1 and others.max() <= (1 if role == "suspensions" else 9):
        return  # a flag, beside another or beside a covariate
    plan.take("failures", failures)
    plan.take(role, among[role])


def _ask_for_failures(plan: Plan, among: dict[str, Column], candidates: list[Column]) -> None:
    if (total := among.get("inspected")) is None:
        return
    sound = among.get("suspensions")
    if sound and _is_part(sound, total) and not codes.is_yes_or_no(sound):
        plan.take("inspected", total)
        plan.take("suspensions", sound)
    elif parts := [c for c in candidates if _is_part(c, total) and not codes.is_coded(c)]:
        plan.ask(
            f"Is {parts[0]} a part of the units in {total}?",
            plan.reading("it counts those found failed", inspected=total, failures=parts[0]),
            plan.reading("it counts those found sound", inspected=total, suspensions=parts[0]),
            plan.ignoring(total),
        )


def _ask_for_totals(plan: Plan, failures: Column, candidates: list[Column]) -> None:
    totals = [c for c in candidates if c.hint == "count" or names.says(c.name, "total|units|size")]
    totals = [column for column in totals if _is_part(failures, column)]
    if totals and np.nanmax(failures.numbers) > 1 and len(candidates) + len(plan.roles) > 1:
        total = totals[0]
        if (
            len(totals) == 1
            and not codes.is_coded(failures)
            and _are_other_units(failures.numbers, total.numbers - failures.numbers)
        ):
            plan.take("failures", failures)
            plan.take("inspected", total)
            return
        plan.ask(
            f"Does {failures} count the failures among the units in {total}?",
            plan.reading(_TIMINGS["before"], failures=failures, inspected=total, timing="before"),
            plan.reading(f"{total} counts those still on test", failures=failures, at_risk=total),
            *[plan.reading(f"{failures} holds codes", count=total)] * codes.is_coded(failures),
        )


def _question_shares(plan: Plan) -> None:
    """Under any names, a share of each row's units that grows with age may be the failures."""
    columns = [c for c in plan.free if _could_be_ages(c) and not c.numbers_the_rows][:6]
    tallies = [
        c
        for c in columns
        if not (names.is_covariate(c.name) or codes.is_coded(c) or names.is_duration(c.name))
    ]
    ages = [c for c in (*plan.roles.values(), *plan.free) if c.is_numeric and contents.rises(c)]
    for part, total in itertools.permutations(tallies if 4 <= len(plan.lines) <= 50 else (), 2):
        has_age = any(age not in (part, total) and _could_be_ages(age) for age in ages)
        if has_age and _is_part(part, total) and total.numbers.min() > 0:
            share = part.numbers / total.numbers
            if np.ptp(share) > 0 and np.corrcoef(share, np.arange(len(share)))[0, 1] > 0.7:
                plan.doubt(
                    f"Does {part} count the failures among the units in {total}?",
                    plan.reading(
                        _TIMINGS["before"], failures=part, inspected=total, timing="before"
                    ),
                    plan.reading(
                        f"{total} counts those still on test", failures=part, at_risk=total
                    ),
                    plan.reading("it does not", failures=False),
                    is_slight=True,
                )


def _are_other_units(failed: Array, sound: Array) -> bool:
    """Whether each row inspects other units: a larger share fails, yet the sound can increase."""
    share = failed / np.maximum(failed + sound, 1)
    half = len(share) // 2
    return bool((np.diff(sound) > 0).any() and share[half:].mean() > share[:half].mean())


def _is_part(part: Column, whole: Column) -> bool:
    are_tallies = contents.is_tally(part) and contents.is_tally(whole)
    return are_tallies and contents.is_never_above(part.numbers, whole.numbers)


def settle_timing(plan: Plan) -> None:
    """Decide when the failures of a row happened, now that its value is known."""
    role = next((role for role in ("inspected", *AMONG) if role in plan.roles), None)
    failures = plan.roles.get("failures")
    if failures and names.says(failures.name, "cum"):
        raise DataError(f"{failures} is cumulative. Give the number of new failures in each row.")
    if role is None or plan.timing or "value" not in plan.roles:
        plan.timing = plan.timing or "exact"
        return
    column = plan.roles[role]
    failed, others = np.nan_to_num((failures or column).numbers), np.nan_to_num(column.numbers)
    if role == "inspected":
        plan.timing = "before"
        if failures and len(failed) > 2 and (others[1:] <= (others - failed)[:-1]).all():
            _ask_when(plan, f"{column} falls as if the same units were followed.", *_TIMINGS)
    elif role == "suspensions" and names.says(
        column.name, "surviv|alive|pass|ok|good|intact|un|not"
    ):
        if not names.says(column.name, "surviv|alive") and _are_other_units(failed, others):
            plan.timing = "before"
            return
        readings = [plan.reading(_TIMINGS[t], timing=t) for t in ("before", "exact", "between")]
        if (others[1:] + failed[1:] <= others[:-1]).all():
            condition = f"{column} counts all the units still on test"
            readings.append(plan.reading(condition, failures=failures, remaining=column))
        plan.ask(f"When did the units in {failures} fail?", *readings)
    elif names.says(plan.first.name, "inspect|read ?out|check|interval") or np.median(failed) > 2:
        _ask_when(plan, "Each row has several failures, or is an inspection.", "between", "exact")
    else:
        plan.timing = "exact"


def _ask_when(plan: Plan, reason: str, *timings: str) -> None:
    readings = (plan.reading(_TIMINGS[timing], timing=timing) for timing in timings)
    plan.ask(f"When did the units in {plan.roles['failures']} fail? {reason}", *readings)

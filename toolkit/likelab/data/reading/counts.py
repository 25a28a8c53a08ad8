"""Columns that count the units of each row, its failures or its survivors, or that weigh it."""

import itertools

import numpy as np

from likelab.data.reading.column import Column
from likelab.data.reading.options import AMONG, FLAGS, Reading
from likelab.data.reading.plan import NAMED, PLAUSIBLE, SURE, UNLIKELY, Offer, Offers, Plan
from likelab.data.reading.vocabulary import EXCUSED, QUANTITIES, RUNNING, TALLIES
from likelab.errors import DataError

_COUNTS = ("count", "things", "mass")
_NO_COUNTS = (*QUANTITIES, "limit", "detection_limit", "deductible", "rate")
#: Beside one of these, a plain 'weight' is a mass.
_BODY = r"(height|ht|bmi|dose|diet|length|girth|waist)\b"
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
    if not (is_given or plan.is_open(*FLAGS, "count", "weight", "failures")):
        return
    tallies = [c for c in plan.named(*TALLIES) if c.is_whole and plan.is_open(TALLIES[c.hint])]
    tallies = [column for column in tallies if not column.unit]  # 'failed at (h)' lists times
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
        plan.take(among, *found[among])
    if not (plan.has("inspected") and plan.has("suspensions")):
        plan.take(role, *parts)


def as_tally(plan: Plan, column: Column) -> Offers:
    """Without an outcome, whole numbers beside values in order may count failures or survivors."""
    is_open = plan.is_open(*FLAGS, "count", "weight", "failures", *AMONG)
    if not is_open or "start" in plan.roles or not (_is_tally(column) and plan.first.is_in_order):
        return
    hint, others = column.hint, (c for c in plan.free if c is not column and _is_tally(c))
    partners = list(itertools.islice(others, 3))
    evidence = NAMED if hint == "event" else PLAUSIBLE
    for other in (c for c in partners if hint in _MAY_BE_FAILURES and c.hint != "event"):
        is_part, steps = column.is_never_above(other), np.diff(other.numbers)
        for role, is_possible in (
            ("at_risk", is_part and (steps < 0).all()),
            ("remaining", (steps <= -column.numbers[1:]).all()),
            ("inspected", is_part),
            ("suspensions", other.hint != "inspected"),
        ):
            if is_possible:
                yield Offer(evidence, "failures", plan.reading(failures=column, **{role: other}))
    if partners or "value" not in plan.roles:
        return
    if hint == "event":
        condition = f"{column} counts the failures since the row above"
        yield Offer(NAMED, "failures", plan.reading(condition, failures=column, timing="between"))
    elif hint in _WITHDRAWN or (0 in column.numbers and not plan.first.is_regular):
        condition = f"each row is one failure, and {column} counts the units withdrawn at it"
        is_counted = column.says(r"(n|no|num\w*|count|units)\b") or column.known.max() > 3
        evidence = SURE if hint in _WITHDRAWN and is_counted else PLAUSIBLE
        yield Offer(evidence, "suspensions", plan.reading(condition, suspensions=column))


def _is_tally(column: Column) -> bool:
    if column.hint not in (*_MAY_BE_FAILURES, "count", *TALLIES) or not column.is_whole:
        return False
    return not (column.marks <= {"0", "1"} or column.marks == {"1", "2"} or column.is_regular)


def settle_timing(plan: Plan) -> None:
    """Decide when the failures of a row happened, now that its value is known."""
    role = next((role for role in ("inspected", *AMONG) if role in plan.roles), None)
    failures = plan.roles.get("failures")
    has_both = plan.has("inspected") and plan.has("suspensions")
    if failures is None and not has_both:
        if role not in (None, "suspensions") or plan.timing:
            raise DataError(f"Name the numbers failed: {plan.options.spell('failures', 'NAME')}")
        return
    if failures and has_both:
        raise DataError("Give the numbers inspected or the numbers unfailed, not both.")
    if role is None or plan.timing or "value" not in plan.roles:
        return
    column = plan.roles[role]
    failed, others = np.nan_to_num((failures or column).numbers), np.nan_to_num(column.numbers)
    timings, more = ["between", "exact"], []
    if role == "inspected":
        is_followed = failures and len(failed) > 2 and (others[1:] <= (others - failed)[:-1]).all()
        timings = list(_TIMINGS) if is_followed else ["before"]
    elif role == "suspensions" and column.hint not in _WITHDRAWN:
        timings = list(_TIMINGS)
        if (others[1:] + failed[1:] <= others[:-1]).all() and role not in plan.options.columns:
            more = [plan.reading(failures=failures, remaining=column)]
    elif np.median(failed) <= 2 and not plan.first.is_regular and not plan.is_inspected:
        timings = ["exact"]
    if len(timings) > 1:
        readings = (Reading(_TIMINGS[timing], {"timing": timing}) for timing in timings)
        plan.ask(f"When did the units in {failures} fail?", *more, *readings)
    plan.timing = timings[0]


def as_counts(plan: Plan, column: Column) -> Offers:
    """How many units each row stands for: a count, or a sampling weight."""
    hint, is_table = column.hint, _is_a_table(plan)
    if not ((plan.is_open("count") or plan.is_open("weight")) and column.is_numeric):
        return
    if hint == "weight" or _are_counts(plan, column):
        is_count = hint != "weight" or (column.says("freq|fw") and column.is_whole)
        yield Offer(SURE, "count" if is_count else "weight")
    is_excused = plan.trusts or (hint in EXCUSED and not (hint == "rate" and is_table))
    if len(column.known) and hint != "weight" and (hint in _COUNTS or not is_excused):
        if _could_be_counts(plan, column):
            yield Offer(NAMED if hint in _COUNTS else PLAUSIBLE if is_table else UNLIKELY, "count")
        if _could_be_weights(plan, column):
            yield Offer(NAMED if hint in _COUNTS else UNLIKELY, "weight")


def _is_a_table(plan: Plan) -> bool:
    """Whether the rows are classes, or are sorted, as in a table of frequencies."""
    are_classes = "lower" in plan.roles and len(plan.lines) <= 50
    return are_classes or ("value" in plan.roles and plan.first.is_in_order)


def _are_counts(plan: Plan, column: Column) -> bool:
    """Whether name and contents agree that these are counts."""
    if column.hint not in ("count", "things", "event") or not column.is_whole:
        return False
    if column.hint == "count":
        # A frequency of 10 or 20 may be in hertz, and a number of persons those of one household.
        is_setting = column.has_levels and column.known.min() > 5 and len(column.known) > 10
        is_size = column.says(r"(n|no|nb|num\w*) |nobs") and not (plan.flag or _is_a_table(plan))
        return not (is_setting or is_size)
    if not (_is_a_table(plan) and _could_be_counts(plan, column)):
        return False
    if "lower" in plan.roles or plan.first.is_marked:
        return column.hint == "things" or not (plan.flag or column.has_gaps)
    return column.hint == "things" and column.is_histogram and not plan.flag


def _could_be_counts(plan: Plan, column: Column) -> bool:
    counts, hint = column.known, column.hint
    may_have_thousands = not column.is_mark_sure and plan.table.delimiter != ","
    if not (column.is_whole or may_have_thousands) or (counts == 1).all():
        return False
    if hint in ("count", "mass"):
        return hint == "count" or _could_be_weights(plan, column)
    is_other = hint in _NO_COUNTS or (hint in ("status", "remark") and counts.max() < 5)
    if column.is_yes_or_no or column.numbers_the_rows or (is_other and not column.is_histogram):
        return False
    if column.is_serial and (len(counts) > 4 or not _is_a_table(plan)):
        return column.says(RUNNING)
    # Outside a table, no row is kept for no units. If all stand for hundreds, those are weights.
    is_plausible = _is_a_table(plan) or 1 <= counts.min() <= (np.inf if hint == "things" else 100)
    return is_plausible and (np.ptp(counts) > 0 or hint == "things")


def _could_be_weights(plan: Plan, column: Column) -> bool:
    """A 'weight' may be a sampling weight or kilograms, and a count that is not whole a weight."""
    weights = column.known
    if column.hint == "count":
        return not column.is_whole
    if column.is_scaled:  # but several columns of mean 1 cannot all be the weights
        return column.hint == "mass" or sum(other.is_scaled for other in plan.free) == 1
    if weights.min() < 0 or np.ptp(weights) == 0:
        return False
    if column.hint != "mass":
        are_large = weights.min() > 100 and not (column.is_serial or column.are_years)
        is_unknown = column.hint is None and "value" not in plan.options.columns
        return is_unknown and (are_large or not column.is_whole)
    if any(other.says(_BODY) for other in plan.free):
        return False
    has_strata = len(weights) / len(np.unique(weights)) > max(4, len(weights) / 12)
    return bool(weights.std() > 0.25 * weights.mean() or weights.mean() < 2.5 or has_strata)

"""The bounds of each row: what its cells say, then its code, then its limits."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.cells import bounds_of, durations, each_row, plain, refuse_unread
from likelab.data.reading.limits import limits_the_payment
from likelab.data.reading.notation import is_missing, is_nondetect, tidy
from likelab.data.reading.options import Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.values import pair_readings
from likelab.data.reading.wording import counted
from likelab.errors import DataError


class Rows(NamedTuple):
    """The columns of a sample, and the file's line for each row."""

    lower: Array
    upper: Array
    excludes_lower: Array
    counts: Array
    left_truncation: Array
    right_truncation: Array
    lines: Array

    def take(self, rows: Array) -> Rows:
        return Rows(*(column[rows] for column in self))


def read_rows(plan: Plan, kinds: Array) -> Rows:
    """One row for each of the file's. ``kinds`` is what its code says, or empty text."""
    size = len(kinds)
    excludes = np.zeros(size, dtype=bool)
    if "start" in plan.roles:
        lower, has_no_end, entry = durations(plan)
        plan.refuse("end", has_no_end & (kinds == "exact"), "gives no end, but the unit failed.")
        lower, upper = _as_coded(plan, "end", lower, np.where(has_no_end, np.inf, lower), kinds)
    else:
        # A claim may have no deductible, but every unit has an age at entry.
        is_age = "entry" in plan.roles and plan.roles["entry"].hint != "deductible"
        entry = plain(plan, "entry") if is_age else each_row(plan, "entry", -np.inf)
        if "lower" in plan.roles:
            lower, upper = _bounds(plan, kinds)
        else:
            lower, upper, excludes = _values(plan, kinds)
            lower, upper = _as_coded(plan, "value", lower, upper, kinds)
    if plan.has("net_of"):
        deductible = each_row(plan, "net_of", 0.0)
        # If losses that paid nothing are in the file, then none was lost to truncation.
        unpaid = upper == 0
        lower, upper = np.where(unpaid, -np.inf, lower + deductible), upper + deductible
        entry = entry if unpaid.any() else deductible
    else:
        deductible = np.maximum(entry, 0)
    if plan.has("limit"):
        limit = each_row(plan, "limit", np.inf)
        on_payment = limits_the_payment(lower, limit, deductible, plan.has("net_of"))
        if deductible.any():
            what = "payment, after" if on_payment else "whole loss, before"
            plan.notes.append(f"The limit is on the {what} the deductible is taken off.")
        if on_payment:
            limit = limit + deductible
        capped = (lower >= limit) | np.isclose(lower, limit, rtol=1e-12, atol=0)
        lower, upper = np.where(capped, limit, lower), np.where(capped, np.inf, upper)
    if plan.options.left_truncation is not None:
        entry = np.maximum(entry, plan.options.left_truncation)
    counts = plain(plan, "count") if "count" in plan.roles else np.ones(size)
    right = each_row(plan, "right_truncation", np.inf)
    return Rows(lower, upper, excludes, counts, entry, right, plan.lines)


def _values(plan: Plan, kinds: Array) -> tuple[Array, Array, Array]:
    lower, upper, excludes = bounds_of(plan, "value")
    is_range = np.isfinite(upper - lower) & (lower != upper)
    has_dash = any(dash in plan.roles["value"].text for dash in "-−–—")
    if has_dash and (upper == np.inf).any() and not is_range.any():
        # Only after classes such as 10-20 does 20- surely mean 'and over'.
        dashed = plan.roles["value"].mapped(lambda c: tidy(c).endswith("-")) & (upper == np.inf)
        plan.refuse("value", dashed, "is ambiguous. Write it like <12, >12, 12-20 or -12.")
    for marked, meaning in (
        (np.isfinite(lower) & (upper == np.inf), "right-censored"),
        ((lower == -np.inf) & np.isfinite(upper), "left-censored (at most that value)"),
        (is_range, "a range"),
    ):
        if marked.any():
            example = tidy(plan.roles["value"].cells[marked.argmax()])
            plan.notes.append(f"Took {counted(marked.sum(), 'cell')} like {example} as {meaning}.")
    if np.isnan(lower).any() or plan.has("detection_limit"):
        lower, upper = _at_limits(plan, lower, upper, kinds)
    refuse_unread(plan, "value", np.isnan(lower), "a number")
    plan.refuse(
        "value",
        np.isinf(lower) & np.isinf(upper),
        "is infinite. For a unit that had not failed, give the last value seen, as in 12+.",
    )
    return lower, upper, excludes


def _at_limits(plan: Plan, lower: Array, upper: Array, kinds: Array) -> tuple[Array, Array]:
    """Put nondetects below their detection limit, and survivors without a value at their limit."""
    blank, in_words = (plan.roles["value"].mapped(test) for test in (is_missing, is_nondetect))
    floor, ceiling = each_row(plan, "detection_limit", np.nan), each_row(plan, "limit", np.nan)
    below = in_words | ((kinds == "left") & (blank | (upper < floor)))
    if plan.flag is None:
        below |= ((lower == upper) & (upper <= floor)) | (blank & ~np.isnan(floor))
    above = blank & (kinds == "right")
    for rows, limit, role in (below, floor, "detection_limit"), (above, ceiling, "limit"):
        numeric = [column for column in plan.free if column.is_numeric and column.hint != "label"]
        readings = [plan.reading(f"{c} gives the limit", **{role: c}) for c in numeric[:3]]
        if not plan.has(role) and np.isfinite(upper).any():
            measured = upper[np.isfinite(upper)]
            example = float(measured.min() if role == "detection_limit" else measured.max())
            readings.append(Reading(f"the limit is {example:g} for all", {role: example}))
        plan.refuse(
            "value",
            rows & np.isnan(limit),
            "is censored at a limit that is not given. Leaving such rows out would bias the fit.",
            readings,
        )
    lower, upper = np.where(below, -np.inf, lower), np.where(below, floor, upper)
    return np.where(above, ceiling, lower), np.where(above, np.inf, upper)


def _as_coded(
    plan: Plan, role: str, lower: Array, upper: Array, kinds: Array
) -> tuple[Array, Array]:
    right, left = kinds == "right", kinds == "left"
    ignoring = [Reading("the values alone are right", {"event": False})]
    if plan.flag in plan.options.columns:
        ignoring = []
    for bad, fault, said in (
        ((upper == np.inf) & (kinds == "exact"), "is marked as censored", "failed"),
        (right & (upper < np.inf) & (lower != upper), "has an upper bound", "is right-censored"),
        (left & (lower > -np.inf) & (lower != upper), "has a lower bound", "is left-censored"),
    ):
        plan.refuse(role, bad, f"{fault}, but its row says it {said}.", ignoring)
    plan.refuse(
        role,
        (kinds == "interval") & (lower == upper),
        "is one number, but its row says that it is an interval. Name both bounds, with "
        f"{plan.options.spelt({'lower': 'NAME', 'upper': 'NAME'})}.",
    )
    return np.where(left, -np.inf, lower), np.where(right, np.inf, upper)


def _bounds(plan: Plan, kinds: Array) -> tuple[Array, Array]:
    lower, upper = plain(plan, "lower", -np.inf), plain(plan, "upper", np.inf)
    refuse_unread(plan, "lower", (lower == -np.inf) & (upper == np.inf), "a bound")
    if plan.flag:
        return _coded_bounds(plan, lower, upper, kinds)
    for role in "lower", "upper":
        if not "".join(plan.roles[role].cells).strip():
            raise DataError(f"{plan.roles[role]} is empty. Fill in the {role} bounds.")
    if "count" in plan.roles:
        _refuse_slip(plan, lower, upper)
    if open_rows := int((np.isinf(lower) | np.isinf(upper)).sum()):
        plan.notes.append(f"Took {counted(open_rows, 'blank or infinite bound')} as open.")
    return lower, upper


def _coded_bounds(plan: Plan, lower: Array, upper: Array, kinds: Array) -> tuple[Array, Array]:
    """A row that needs one number may have it in either column, or in both."""
    right, left, exact = kinds == "right", kinds == "left", kinds == "exact"
    # 0, -1 and 99999 stand in for a bound that the row does not need.
    is_filler = (upper < lower) & (upper <= 0) | right & np.isin(upper, 10 ** np.arange(4, 10) - 1)
    upper = np.where(is_filler, np.inf, upper)
    spans = np.isfinite(lower) & np.isfinite(upper) & (lower < upper) & (lower != 0)
    plan.refuse("upper", upper < lower, "is below its lower bound.")
    if not {"lower", "upper"} <= plan.options.columns.keys():
        plan.refuse(
            "upper",
            right & spans,
            "ends an interval, but the unit had not failed. As a bound, it is its last sighting.",
            pair_readings(plan, plan.roles["lower"], plan.roles["upper"]),
        )
    plan.refuse("lower", left & spans, "begins an interval, but its row says left-censored.")
    is_open = upper == np.inf
    if (exact & (lower == upper)).any():
        plan.refuse("upper", exact & is_open, "is open, but its row says that the unit failed.")
    point = np.where(is_open, lower, upper)
    lower = np.where(right, point, np.where(left, -np.inf, lower))
    return lower, np.where(right, np.inf, np.where(left | exact, point, upper))


def _refuse_slip(plan: Plan, lower: Array, upper: Array) -> None:
    """Between classes that otherwise adjoin, a blank is a slip and not an open end."""
    breaks = np.flatnonzero(lower[1:] != upper[:-1])
    if len(lower) < 3 or len(breaks) != 1 or lower[breaks[0]] >= upper[breaks[0] + 1]:
        return
    for role, bound, row in ("upper", upper, breaks[0]), ("lower", lower, breaks[0] + 1):
        is_slip = np.isinf(bound[row]) and not plan.roles[role].cells[row].strip()
        plan.refuse(
            role,
            (np.arange(len(lower)) == row) & is_slip,
            "leaves a class open in the middle of the table. Give the bound, or write inf.",
        )

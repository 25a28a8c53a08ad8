"""From columns with roles to a Sample."""

from __future__ import annotations

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.bounds import Rows, read_rows
from likelab.data.reading.cells import Cells
from likelab.data.reading.decimals import NumberReader
from likelab.data.reading.meaning.plan import Plan
from likelab.data.reading.notation import canonical, is_missing, is_open
from likelab.data.reading.roles import AMONG, FLAGS
from likelab.data.reading.source import name_lines
from likelab.data.reading.wording import counted, on_lines
from likelab.data.sample import Sample
from likelab.errors import DataError

#: In these a blank says something: an open end, no limit, or no units.
_MAY_BE_BLANK = ("end", "until", "limit", "detection_limit", "net_of", "failures", "suspensions")


def assemble(plan: Plan, delimiter: str | None) -> tuple[Sample, Array]:
    """The sample that the columns describe, and the file's line for each of its rows."""
    text = {role: column.cells for role, column in plan.roles.items()}
    cells = Cells(plan.roles, text, plan.lines, plan.options)
    if "censored_values" in plan.roles:
        cells, kinds = _stacked(cells)
    elif plan.flag:
        kinds = cells.mapped(plan.flag, lambda cell: plan.kind_of(canonical(cell)), str)
    else:
        kinds = np.zeros(len(cells.lines), dtype=str)
    if plan.options.skip_missing:
        kept = ~_gaps(plan, cells, kinds)
        cells, kinds = cells.take(kept), kinds[kept]
    if plan.flag:
        cells.refuse_unread(plan.flag, kinds == "", "a code with a meaning")
    dated = ("start", "end", "until", "entry") if plan.first.is_dates else ()
    reader = NumberReader(cells, [r for r in cells.text if r not in (*FLAGS, *dated)], delimiter)
    if reader.mark == ",":
        plan.notes.append("The decimal mark is a comma.")
    rows = read_rows(plan, reader, kinds)
    if plan.roles.keys() & {"failures", "inspected"}:
        rows = _tallied(plan, reader, rows)
    if "weight" in plan.roles:
        weights = reader.plain("weight")
        cells.refuse("weight", (weights < 0) | np.isinf(weights), "is not a weight, 0 or more.")
        rows = rows._replace(counts=weights)
    elif "count" in plan.roles:
        readings = [plan.reading("these are weights", weight=plan.roles["count"])]
        is_inferred = "count" not in plan.options.columns
        cells.refuse(
            "count",
            rows.counts > np.floor(rows.counts),
            "is not a whole number of units.",
            readings * is_inferred,
        )
    return _as_sample(plan, _with_zeros_settled(plan, rows))


def _stacked(cells: Cells) -> tuple[Cells, Array]:
    """Failures and suspensions in two columns, of any lengths, as one."""
    if others := cells.roles.keys() - {"value", "censored_values"}:
        raise DataError(f"Two columns of values cannot share {cells.roles[min(others)]}.")
    text = {"value": cells.text["value"] + cells.text["censored_values"]}
    both = Cells(cells.roles, text, np.tile(cells.lines, 2), cells.options)
    filled = ~both.mapped("value", is_open, bool)
    return both.take(filled), np.repeat(["", "right"], len(cells.lines))[filled]


def _gaps(plan: Plan, cells: Cells, kinds: Array) -> Array:
    """The rows that lack something, and so are left out on request."""
    blank = {
        role: cells.mapped(role, lambda cell: is_missing(cell) or cell.strip() == "*", bool)
        for role in cells.text
        if role not in (*_MAY_BE_BLANK, *FLAGS)
    }
    if "lower" in blank:
        blank["lower"] &= blank.pop("upper")
    for role, kind in ("limit", "right"), ("detection_limit", "left"):
        if "value" in blank and plan.has(role):
            blank["value"] &= kinds != kind
    gaps = np.any([*blank.values(), (kinds == "") & bool(plan.flag)], axis=0)
    if gaps.all():
        raise DataError("Every row has a missing value.")
    if gaps.any():
        lines = on_lines(cells.lines[gaps].tolist())
        plan.notes.append(f"Left out {counted(gaps.sum(), 'row')} with missing values: {lines}.")
    return gaps


def _tallied(plan: Plan, reader: NumberReader, rows: Rows) -> Rows:
    """Each row as two: the units that had failed, and those that left unfailed."""
    cells, timing = reader.cells, plan.timing
    tally = {role: reader.each_row(role, 0.0) for role in ("failures", *AMONG)}
    role = next((role for role in AMONG[::-1] if role in plan.roles), "failures")
    has_failures = "failures" in plan.roles
    failed = tally["failures"] if has_failures else tally["inspected"] - tally["suspensions"]
    point = np.where(rows.upper < np.inf, rows.upper, rows.lower)
    is_followed = role in ("at_risk", "remaining") or (role == "inspected" and timing != "before")
    if is_followed or timing == "between":
        falls = np.r_[False, point[1:] < point[:-1]]
        cells.refuse(next(iter(cells.roles.keys() & {"value", "upper"})), falls, "is out of order.")
    if role == "remaining":
        unfailed = tally[role] - np.r_[(tally[role] + failed)[1:], 0]
    elif is_followed:
        unfailed = tally[role] - failed - np.r_[tally[role][1:], 0]
    else:
        unfailed = tally[role] - failed if role == "inspected" else tally["suspensions"]
    cells.refuse(
        role, (unfailed < 0) | (failed < 0), "is too few for the failures and the rows below."
    )
    since = {"before": -np.inf, "between": np.r_[-np.inf, point[:-1]]}.get(timing or "", rows.lower)
    failures = rows._replace(lower=since + np.zeros(len(point)), counts=failed)
    survivors = rows._replace(lower=point, upper=np.full(len(point), np.inf), counts=unfailed)
    if "upper" in plan.roles and unfailed[:-1].any():
        plan.notes.append("Units that left unfailed are censored at the end of their interval.")
    elif timing == "exact" and plan.options.timing is None and "value" in plan.roles:
        plan.notes.append(
            "The failures are taken as exact. If they were found at inspections, give "
            f"{plan.options.spell('timing', 'between')}."
        )
    both = failures.followed_by(survivors)
    return both.take(both.counts != 0) if both.counts.any() else both


def _with_zeros_settled(plan: Plan, rows: Rows) -> Rows:
    """Most families give a failure at 0 no density, so it may be a bound, or a case apart."""
    zeros, spell = (rows.lower == 0) & (rows.upper == 0), plan.options.spell
    if plan.options.zeros is None or not zeros.any():
        return rows
    lines = on_lines(rows.lines[zeros].tolist())
    if plan.options.zeros == "drop":
        if zeros.all():
            raise DataError(f"Every value is 0, so {spell('zeros', 'drop')} leaves no data.")
        plan.notes.append(f"Left out the zeros on {lines}: the fit describes the other units.")
        return rows.take(~zeros)
    bound = float(plan.options.zeros)
    plan.notes.append(f"Took the zeros on {lines} as below {bound:g}.")
    return rows._replace(
        lower=np.where(zeros, -np.inf, rows.lower), upper=np.where(zeros, bound, rows.upper)
    )


def _as_sample(plan: Plan, rows: Rows) -> tuple[Sample, Array]:
    is_weighted = "weight" in plan.roles
    windows = rows.left_truncation, rows.right_truncation
    try:
        sample = Sample.intervals(
            rows.lower, rows.upper, None if is_weighted else rows.counts, *windows
        )
        sample = sample.weighted(rows.counts) if is_weighted else sample
    except DataError as error:
        raise DataError(name_lines(str(error), rows.lines)) from None
    sample = sample._replace(excludes_lower=rows.excludes_lower)
    # Adjoining intervals, in whatever order, are the classes (lower, upper] of grouped data.
    if len(sample.lower) > 1 and not sample.exact.any():
        order = np.argsort(sample.lower)
        classes = sample._replace(order, excludes_lower=np.ones(len(order), dtype=bool))
        if classes.edges is not None:
            return classes, rows.lines[order]
    return sample, rows.lines

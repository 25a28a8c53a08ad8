"""From columns with roles to a Sample, with an account of how the file was understood."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.bounds import Rows, each_row, read_rows, refuse_unread
from likelab.data.reading.notation import is_missing, is_open
from likelab.data.reading.options import AMONG, FLAGS, KINDS, ROLES
from likelab.data.reading.plan import CONDITIONS, Plan
from likelab.data.reading.source import FileSample, Source
from likelab.data.reading.vocabulary import RUNNING
from likelab.data.reading.wording import counted, listed, listed_codes, on_lines
from likelab.data.sample import Sample
from likelab.errors import DataError

#: In these a blank says something: an open end, no limit, or no units.
_MAY_BE_BLANK = ("end", "until", "limit", "detection_limit", "net_of", "failures", "suspensions")


def assemble(plan: Plan, name: str) -> FileSample:
    if plan.has("until") and "start" not in plan.roles:
        raise DataError(f"{plan.options.spell('until', 'X')} needs a start and an end column.")
    for column in filter(None, map(plan.roles.get, ("count", "failures"))):
        if column.says(RUNNING):
            raise DataError(f"{column} is cumulative. Give the number of new units in each row.")
    kinds = _stack_the_lists(plan) if "censored_values" in plan.roles else plan.coded()
    if plan.options.skip_missing:
        kinds = kinds[_drop_gaps(plan, kinds)]
    if plan.flag:
        refuse_unread(plan, plan.flag, kinds == "", "a code with a meaning")
    rows = read_rows(plan, kinds)
    if plan.has("failures", *AMONG):
        rows = _tallied(plan, rows)
    sample, lines = _as_sample(plan, _with_zeros_settled(plan, rows))
    return FileSample.of(sample, _describe(plan, sample, name, lines))


def _stack_the_lists(plan: Plan) -> Array:
    """Make one column of the failures and the suspensions. Returns the kind of each row."""
    if others := plan.roles.keys() - {"value", "censored_values"}:
        raise DataError(f"Two columns of values cannot share {plan.roles[min(others)]}.")
    value, kinds = plan.first, np.repeat(["", "right"], len(plan.lines))
    both = dataclasses.replace(value, cells=value.cells + plan.roles["censored_values"].cells)
    filled = ~both.mapped(is_open)
    plan.roles["value"], plan.lines = both.take(filled), np.tile(plan.lines, 2)[filled]
    return kinds[filled]


def _drop_gaps(plan: Plan, kinds: Array) -> Array:
    """Leave out the rows that lack something. Returns which are kept."""
    blank = {
        role: column.mapped(lambda cell: is_missing(cell) or cell.strip() == "*")
        for role, column in plan.roles.items()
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
        lines = on_lines(plan.lines[gaps].tolist())
        plan.notes.append(f"Left out {counted(gaps.sum(), 'row')} with missing values: {lines}.")
        plan.roles = {role: column.take(~gaps) for role, column in plan.roles.items()}
        plan.lines = plan.lines[~gaps]
    return ~gaps


def _tallied(plan: Plan, rows: Rows) -> Rows:
    """Each row as two: the units that had failed, and those that left unfailed."""
    timing = plan.timing
    tally = {role: each_row(plan, role, 0.0) for role in ("failures", *AMONG)}
    role = next((role for role in AMONG[::-1] if role in plan.roles), "failures")
    if "failures" in plan.roles:
        failed = tally["failures"]
    elif role == "inspected":
        failed = tally["inspected"] - tally["suspensions"]
    else:
        failed = np.ones(len(plan.lines))
        plan.notes.append("Each row is one failure, at which the unfailed units were withdrawn.")
    point = np.where(rows.upper < np.inf, rows.upper, rows.lower)
    is_followed = role in ("at_risk", "remaining") or (role == "inspected" and timing != "before")
    if is_followed or timing == "between":
        place = next(role for role in ("value", "upper", "end") if role in plan.roles)
        plan.refuse(place, np.r_[False, point[1:] < point[:-1]], "is out of order.")
    if role == "remaining":
        unfailed = tally[role] - np.r_[(tally[role] + failed)[1:], 0]
    elif is_followed:
        unfailed = tally[role] - failed - np.r_[tally[role][1:], 0]
    else:
        unfailed = tally[role] - failed if role == "inspected" else tally["suspensions"]
    plan.refuse(role, np.minimum(unfailed, failed) < 0, "is too few for this row and those below.")
    since = {"before": -np.inf, "between": np.r_[-np.inf, point[:-1]]}.get(timing or "", rows.lower)
    failures = rows._replace(lower=since + np.zeros(len(point)), counts=failed)
    survivors = rows._replace(lower=point, upper=np.full(len(point), np.inf), counts=unfailed)
    if "upper" in plan.roles and unfailed[:-1].any():
        plan.notes.append("Units that left unfailed are censored at the end of their interval.")
    both = Rows(*map(np.concatenate, zip(failures, survivors, strict=True)))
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
    lower, upper = np.where(zeros, -np.inf, rows.lower), np.where(zeros, bound, rows.upper)
    return rows._replace(lower=lower, upper=upper)


def _as_sample(plan: Plan, rows: Rows) -> tuple[Sample, Array]:
    counts, windows = rows.counts, (rows.left_truncation, rows.right_truncation)
    try:
        sample = Sample.intervals(*rows[:2], None if plan.has("weight") else counts, *windows)
        sample = sample.weighted(counts) if plan.has("weight") else sample
    except DataError as error:
        place = "" if error.row is None else f"Line {rows.lines[error.row]}: "
        raise DataError(place + error.cause, error.advice) from None
    sample = sample._replace(excludes_lower=rows.excludes_lower)
    # Adjoining intervals, in whatever order, are the classes (lower, upper] of grouped data.
    if len(sample.lower) > 1 and not sample.exact.any():
        order = np.argsort(sample.lower)
        classes = sample._replace(order, excludes_lower=np.ones(len(order), dtype=bool))
        if classes.edges is not None:
            return classes, rows.lines[order]
    return sample, rows.lines


def _describe(plan: Plan, sample: Sample, name: str, lines: Array) -> Source:
    roles = {role: plan.roles[role] for role in ROLES if role in plan.roles}
    keys = {plan.flag: _key(plan)} if plan.flag else {}
    uses = [f"{ROLES[role].gives} from {roles[role]}{keys.get(role, '')}" for role in roles]
    rows = counted(int(np.count_nonzero(np.bincount(lines))), "row")
    account = [f"Read {rows} of {name} as {sample.description}.", f"Used: {'; '.join(uses)}."]
    if unused := [column for column in plan.free if any(column.cells)]:
        account.append(f"Not used: {listed(unused)}.")
    account += (*plan.notes, *_remarks(plan, sample))
    columns = {role: column.name or column.position + 1 for role, column in roles.items()}
    first = plan.first
    quantity, unit = ("days", "days") if first.is_dates else (first.name, first.unit)
    kind = "duration" if plan.is_life else "count" if first.hint in ("count", "things") else ""
    return Source(name, quantity, tuple(account), lines, columns, unit, kind)


def _key(plan: Plan) -> str:
    """The meaning of each code, as in " ('1' = exact, '0' = right-censored)"."""
    present = sorted(plan.roles[plan.flag or ""].levels)
    codes = {kind: [code for code in present if plan.kind_of(code) == kind] for kind in KINDS}
    words = {kind: f"{kind}-censored" for kind in KINDS}
    words["exact"] = "failed" if plan.has("lower") else "exact"
    return f" ({', '.join(f'{listed_codes(codes[k])} = {words[k]}' for k in KINDS if codes[k])})"


def _remarks(plan: Plan, sample: Sample) -> Iterator[str]:
    """The constants that were given, and what the values hint at that no column confirms."""
    for role, condition in CONDITIONS.items():
        point = plan.options.left_truncation if role == "entry" else plan.options.constant(role)
        if point is not None:
            yield f"As asked, {condition.format(f'{point:g}')}."
    if "entry" in plan.roles and plan.roles["entry"].hint == "deductible":
        yield "The values are taken as whole losses, before the deductible is taken off."
    values, spell = sample.lower[sample.exact], plan.options.spell
    zeros = int(sample.counts[sample.exact & (sample.lower == 0)].sum())
    if zeros and (plan.flag or plan.is_life):
        least = float(np.append(values[values > 0], 1.0).min())
        yield (
            f"Took {counted(zeros, 'value')} of 0 as exact, which few families allow. If 0 means "
            f"less than {least:g}, say, give {spell('zeros', least)}. If they are a group apart, "
            f"such as units dead on arrival, give {spell('zeros', 'drop')}."
        )
    ends, starts = sample.upper[:-1], sample.lower[1:]
    if "count" in plan.roles and len(ends) and not len(values) and (ends < starts).all():
        yield (
            f"The classes leave gaps, as from {ends[0]:g} to {starts[0]:g}. That suits counts; for "
            f"rounded measurements give the true edges, such as {(ends[0] + starts[0]) / 2:g}."
        )

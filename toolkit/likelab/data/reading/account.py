"""Say how a file was understood."""

from collections.abc import Iterator

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.limits import CONDITIONS
from likelab.data.reading.options import FLAGS, KINDS, ROLES, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.source import Source
from likelab.data.reading.wording import counted, listed, listed_codes
from likelab.data.sample import Sample


def describe(plan: Plan, sample: Sample, name: str, lines: Array) -> Source:
    roles = {role: plan.roles[role] for role in ROLES if role in plan.roles}
    uses = [
        f"{ROLES[role].gives} from {column}{_key(plan) if role in FLAGS else ''}"
        for role, column in roles.items()
    ]
    unused = [column for column in plan.free if any(column.cells)]
    rows = int(np.count_nonzero(np.bincount(lines)))
    account = [
        f"Read {counted(rows, 'row')} of {name} as {sample.description}.",
        f"Used: {'; '.join(uses)}.",
    ]
    if unused:
        account.append(f"Not used: {listed(unused)}.")
    account += (*plan.notes, *_constants(plan), *_cautions(plan, sample))
    columns = {role: column.name or column.position + 1 for role, column in roles.items()}
    first = plan.first
    quantity, unit = ("days", "days") if first.is_dates else (first.name, first.unit)
    kind = "duration" if plan.is_life else "count" if first.hint in ("count", "things") else ""
    return Source(name, quantity, tuple(account), lines, columns, unit, kind)


def _key(plan: Plan) -> str:
    """The meaning of each code, as in " ('1' = exact, '0' = right-censored)"."""
    present = plan.roles[plan.flag or ""].tally
    meanings = []
    for kind in KINDS:
        if codes := sorted(code for code in present if plan.kind_of(code) == kind):
            meaning = f"{kind}-censored"
            if kind == "exact":
                meaning = "failed" if "lower" in plan.roles else kind
            meanings.append(f"{listed_codes(codes)} = {meaning}")
    return f" ({', '.join(meanings)})"


def _constants(plan: Plan) -> Iterator[str]:
    for role, condition in CONDITIONS.items():
        point = plan.options.left_truncation if role == "entry" else plan.options.constant(role)
        if point is not None:
            yield f"As asked, {condition.format(f'{point:g}')}."


def _cautions(plan: Plan, sample: Sample) -> Iterator[str]:
    """What the values themselves hint at, which no column confirms."""
    values = sample.lower[sample.exact]
    if "entry" in plan.roles and plan.roles["entry"].hint == "deductible":
        yield "The values are taken as whole losses, before the deductible is taken off."
    zeros = int(sample.counts[sample.exact & (sample.lower == 0)].sum())
    if zeros and (plan.flag or plan.is_life):
        least = float(np.append(values[values > 0], 1.0).min())
        question = plan.options.question(
            f"Took {counted(zeros, 'value')} of 0 as exact, which few families allow.",
            [
                Reading(f"0 means less than {least:g}, say", {"zeros": least}),
                Reading("they are a group apart, such as units dead on arrival", {"zeros": "drop"}),
            ],
        )
        yield str(question)
    ends, starts = sample.upper[:-1], sample.lower[1:]
    if "count" in plan.roles and len(ends) and not len(values) and (ends < starts).all():
        yield (
            f"The classes leave gaps, as from {ends[0]:g} to {starts[0]:g}. That suits counts; for "
            f"rounded measurements give the true edges, such as {(ends[0] + starts[0]) / 2:g}."
        )

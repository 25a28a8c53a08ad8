"""Totals and averages in a table, which would pass for more values."""

from collections.abc import Iterable, Sequence

from likelab.data.reading.options import Options, Reading
from likelab.data.reading.table.rows import Row
from likelab.data.reading.vocabulary import SUBTOTAL, SUMMARY
from likelab.data.reading.wording import on_lines, shown

#: A summary is looked for in this many last rows, and a subtotal in all.
FOOT = 10
#: These might name a unit, so they count only beside a plain summary.
_COMPANIONS = ("n", "count", "min", "max", "sd", "range")


def refuse_summaries(rows: Iterable[Row], head: Sequence[Row], options: Options) -> None:
    """Refuse rows whose first filled cell is a label such as 'Total' that is no category."""
    labels, companions = {}, set()
    for row in rows:
        position, label = next(
            (i, cell.strip()) for i, cell in enumerate(row.cells) if cell.strip()
        )
        if SUBTOTAL.match(label) or (
            SUMMARY.fullmatch(label) and sum(other.cell(position) == label for other in head) < 2
        ):
            labels[row.line] = label
        elif label.casefold() in _COMPANIONS:
            companions.add(row.line)
    if labels:
        first, lines = min(labels), sorted({*labels, *companions})
        raise options.question(
            f"Line {first} is labelled {shown(labels[first])}, so it looks like a summary.",
            [Reading(f"{on_lines(lines)} should be left out", {"skip": [*options.skip, *lines]})],
        )

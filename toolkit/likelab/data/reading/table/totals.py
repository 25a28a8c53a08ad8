"""Totals and averages in a table, which would pass for more values."""

import math
import re
from collections.abc import Iterable, Sequence

from likelab.arrays import Array
from likelab.data.reading.options import Options, Reading
from likelab.data.reading.table.rows import Row
from likelab.data.reading.wording import shown

#: A summary is looked for in this many last rows, and a subtotal in all.
FOOT = 10
SUBTOTAL = re.compile(r"sub[- ]?total|zwischensumme|sous-total", re.IGNORECASE)
_SUMMARY = re.compile(
    r"((grand )?totals?|sum|mean|average|avg|median)( [\w ()]+)?\W*"
    r"|(st(d|andard)?\.? ?dev\w*|variance|minimum|maximum"
    r"|summe|gesamt\w*|mittelwert|somme|moyenne|suma|promedio|totale|totaal)\W*",
    re.IGNORECASE,
)
#: These might name a unit, so they count only beside a plain summary.
_COMPANIONS = ("n", "count", "min", "max", "sd", "range")
_FEWEST_SUMMED = 5


def refuse_summaries(rows: Iterable[Row], head: Sequence[Row], options: Options) -> None:
    """Refuse rows whose first filled cell is a label such as 'Total' that is no category."""
    labels, companions = {}, set()
    for row in rows:
        position, label = next(
            (i, cell.strip()) for i, cell in enumerate(row.cells) if cell.strip()
        )
        if SUBTOTAL.match(label) or (
            _SUMMARY.fullmatch(label) and sum(other.cell(position) == label for other in head) < 2
        ):
            labels[row.line] = label
        elif label.casefold() in _COMPANIONS:
            companions.add(row.line)
    if labels:
        first, lines = min(labels), sorted({*labels, *companions})
        raise options.question(
            f"Line {first} is labelled {shown(labels[first])}, so it looks like a summary.",
            [Reading("it is no data", {"skip": [*options.skip, *lines]})],
        )


def refuse_bare_total(values: Array, line: int, column: str | int, options: Options) -> None:
    """Refuse a last value that is the sum of all the others, unless their column was named."""
    others = values[:-1]
    if "value" in options.columns or len(others) < _FEWEST_SUMMED or not (others > 0).all():
        return
    if math.isclose(others.sum(), values[-1], rel_tol=1e-9):
        raise options.question(
            f"Line {line} holds the sum of all the values above it.",
            [
                Reading("it is a total", {"skip": [*options.skip, line]}),
                Reading("it is one more value", {"value": column}),
            ],
        )

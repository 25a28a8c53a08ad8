"""Signs that a column holds something other than its name, or the lack of one, suggests."""

from __future__ import annotations

import itertools
import math
import re

from likelab.data.reading import names
from likelab.data.reading.events import is_yes_or_no
from likelab.data.reading.layout import Column
from likelab.data.reading.notation import is_number, tidy
from likelab.data.reading.options import Options
from likelab.data.reading.rows import shown

_SOUNDS_CENSORED = re.compile(
    r"\b(censor|censur|zensiert|suspended|survived|ongoing|run-? ?out|lost to follow|unbroken"
    r"|still (running|working|alive|going|in )|(not|no|did not) (yet )?(fail|br[eo]))|^[+>]$"
)
_SOUNDS_LIKE_A_CLASS = re.compile(r"\d ?<|\d (to|bis|à) \d|^\d+ ?- ?\d+ ?[a-z]+$")


def hidden_censoring(column: Column, options: Options) -> str | None:
    """The question to ask before this column is ignored, if it may say what is censored."""
    spell, cells = options.spell, {tidy(cell) for cell in column.head}
    ignore = f"give {spell('event', False)} to ignore the column."
    is_named_otherwise = names.role_of(column.name) is not None
    if is_yes_or_no(column.head) and (
        not is_named_otherwise or (column.name and len(column.head) > 2)
    ):
        return (
            f"Does {column} mark censoring? Give {spell('event', column.key)} if 1 or yes means "
            f"that the event was seen, {spell('censored', column.key)} if it means censored, or "
            f"{spell('event', False)} to ignore the column."
        )
    if "<" in cells:
        return f"Does < in {column} mark a limit? Write it beside its number, as <0.5, or {ignore}"
    if hints := sorted(filter(_SOUNDS_CENSORED.search, cells)):
        other = min(cells.difference(hints), default="CODE")
        return (
            f"Does {shown(hints[0])} in {column} mark censoring? If so give "
            f"{spell('event', column.key)} and the codes that mean the event was seen, as in "
            f"{spell('failed', other)}; or {ignore}"
        )
    if names.tells_of_events(column.name) and column.is_numeric:
        return (
            f"{column} is named like failures or censoring, but holds more than codes. If it says "
            f"how many units each row stands for, give {spell('count', column.key)}. Censored "
            f"values need rows of their own, written as 12+. Or {ignore}"
        )
    return None


def may_not_be_counts(column: Column, first: Column) -> bool:
    """Whether a column named like 'n' or 'number of visits' may be no frequency of ``first``."""
    words = set(names.words(column.name))
    if words <= {"n", "number", "num"}:
        is_serial = len(column.head) > 2 and rises(column) and not rises(first)
        return is_serial or numbers_the_rows(column)
    if words <= names.COUNTS:
        return False
    return not rises(first) or bool(words & names.DURATIONS)


def numbers_the_rows(column: Column) -> bool:
    cells = list(column.head)
    runs = ([str(first + step) for step in range(len(cells))] for first in (0, 1))
    return len(cells) > 2 and cells in runs


def is_evenly_spaced(column: Column) -> bool:
    """Whether the column steps like the clock of a data logger."""
    try:
        values = [float(cell.replace(",", ".")) for cell in column.head]
    except ValueError:
        return False
    steps = [later - earlier for earlier, later in itertools.pairwise(values)]
    return len(steps) > 2 and all(math.isclose(step, steps[0], rel_tol=1e-6) for step in steps)


def is_tally(column: Column) -> bool:
    return all(cell.isdecimal() for cell in column.head)


def is_plain(column: Column) -> bool:
    """Whether the cells are single numbers, not ranges."""
    return not any("-" in tidy(cell)[1:] or " to " in tidy(cell) for cell in column.head)


def names_classes(column: Column) -> bool:
    """Whether the cells are classes in a notation that we cannot read, such as '0 < x ≤ 10'."""
    return 2 * sum(bool(_SOUNDS_LIKE_A_CLASS.search(tidy(c))) for c in column.head) > len(
        column.head
    )


def rises(column: Column) -> bool:
    """Whether the rows are in order and distinct, as in a frequency table."""
    if len(set(column.head)) < len(column.head):
        return False
    plain = [cell for cell in column.head if cell.replace(".", "", 1).isdecimal()]
    return any(map(is_number, column.head)) and all(
        float(one) < float(other) for one, other in itertools.pairwise(plain)
    )

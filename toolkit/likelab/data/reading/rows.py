"""Rows of cells as a file holds them, the limits on their number, and how messages show them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from likelab.errors import DataError

MAX_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_LINES = 5_000_000
MAX_CELLS = 50_000_000
#: The layout of a file is worked out from this many of its first rows.
HEAD = 1000


class Row(NamedTuple):
    """The cells of one row, and the line of the file (or row of the sheet) where it starts."""

    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position].strip() if position < len(self.cells) else ""


class Stored(str):
    """The text of a number that a workbook holds as a number, so its point is beyond doubt."""

    __slots__ = ()


def refuse_size(size: int, limit: int, what: str) -> None:
    if size > limit:
        raise DataError(
            f"The file is too large: it is over the limit of {limit:,} {what}. Keep only the "
            "columns that you need, or load it with pandas and pass them to likelab.Sample."
        )


def shown(text: str) -> str:
    """A piece of the file in quotes: short, and with no control characters."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Iterable[object], most: int = 8) -> str:
    """'a, b and c', cut short if there are many."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most - 1 :] = [f"{len(words) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def on_lines(lines: Sequence[int]) -> str:
    return f"line{'s' * (len(lines) != 1)} {listed(lines)}"

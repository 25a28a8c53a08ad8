"""Columns of text to numbers: one decimal mark for the whole file, found from evidence."""

import re
from typing import NamedTuple, NoReturn

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.cells import Cells
from likelab.data.reading.notation import CURRENCIES, bounds, is_open, other_mark, tidy
from likelab.data.reading.options import Reading
from likelab.data.reading.roles import AMONG
from likelab.data.reading.table.rows import Stored
from likelab.data.reading.wording import listed, shown
from likelab.errors import DataError

_UNUSUAL = re.compile(r"[^0-9.,eE+\- \n]")
_UNREAD = (np.nan, np.nan, False)
_MARK_NAMES = {".": "point", ",": "comma"}


class Bounds(NamedTuple):
    """What each cell says: equal bounds for a plain number, NaN if it cannot be read."""

    lower: Array
    upper: Array
    excludes_lower: Array


class NumberReader:
    """Reads the columns with these roles, which must agree on their decimal mark."""

    def __init__(self, cells: Cells, roles: list[str], delimiter: str | None) -> None:
        self.cells, self.delimiter = cells, delimiter
        #: Each column as one text, a cell a line, so that one search covers it.
        self.typed = {role: self._joined(role) for role in roles}
        self.mark = cells.options.decimal or self._find_mark()

    def _joined(self, role: str) -> str:
        column = ["" if isinstance(cell, Stored) else cell for cell in self.cells.text[role]]
        text = "\n".join(column)
        if len(currencies := [symbol for symbol in CURRENCIES if symbol in text]) > 1:
            raise DataError(f"{self.cells.roles[role]} mixes {listed(currencies)}. Use one unit.")
        if _UNUSUAL.search(text) or text.count("\n") >= len(column):
            return "\n".join(map(tidy, column))
        return text.lower()

    def read(self, role: str) -> Bounds:
        column, typed = self.cells.text[role], self.typed[role]
        if not _UNUSUAL.search(typed) and other_mark(self.mark) not in typed:
            try:
                values = np.array([float(cell.replace(",", ".")) for cell in column])
                return Bounds(values, values, np.zeros(len(values), dtype=bool))
            except ValueError:
                pass
        table = np.empty((len(column), 3))
        for row, (cell, tidied) in enumerate(zip(column, typed.split("\n"), strict=True)):
            stored = isinstance(cell, Stored)
            table[row] = (
                bounds(cell, ".") if stored else bounds(tidied.strip(), self.mark)
            ) or _UNREAD
        return Bounds(table[:, 0].copy(), table[:, 1].copy(), table[:, 2] == 1)

    def plain(self, role: str, blank: float | None = None) -> Array:
        """A column of single numbers, in which an empty cell may stand for ``blank``."""
        lower, upper, _ = self.read(role)
        unread = lower != upper
        if blank is not None and unread.any():
            is_blank = self.cells.mapped(role, is_open, bool)
            lower, unread = np.where(is_blank, blank, lower), unread & ~is_blank
        self.cells.refuse_unread(role, unread, "a number")
        return lower

    def each_row(self, role: str, default: float) -> Array:
        """The role's column, or the constant that was given for it, or else the default."""
        if role in self.typed:
            return self.plain(role, default)
        constant = self.cells.options.constant(role)
        return np.full(len(self.cells.lines), default if constant is None else constant)

    def _find_mark(self) -> str:
        proofs = {mark: proof for mark in ".," if (proof := self._proof_of(mark))}
        if len(proofs) == 2:
            raise DataError(
                f"The decimal mark is a point on {proofs['.']} but a comma on {proofs[',']}. "
                "Write them all one way."
            )
        if "," in proofs:
            self._refuse_joined_columns()
        if proofs:
            return next(iter(proofs))
        for role, text in self.typed.items():
            for mark in ",.":
                match = mark in text and re.search(rf"\d[{mark}]\d{{3}}", text)
                if match and (mark == "," or self._point_is_doubtful(text)):
                    self._ask(role, text.count("\n", 0, match.start()), mark)
        return "."

    def _refuse_joined_columns(self) -> None:
        """A spreadsheet that expects semicolons puts a whole line, such as 12,1, in one cell."""
        column = self.cells.roles.get("value")
        if column is None or self.delimiter in (";", "\t") or "," not in column.name:
            return
        if all("," in cell for cell in column.head):
            raise DataError(
                f"Is {column} two columns in one? If so, split them. If {shown(column.head[0])} "
                f"is one number, give {self.cells.options.spell('decimal', ',')}."
            )

    def _proof_of(self, mark: str) -> str | None:
        """The place of a cell that can only be read with this decimal mark."""
        other = other_mark(mark)
        as_decimal = (
            rf"[{mark}](?:\d\d?(?![\d.,])|\d{{4}}|\d+e"  # not followed by exactly three digits
            rf"|(?<=\d{{4}}.)\d|(?<=\d[{other} ']\d{{3}}.)\d"  # after a long or a grouped number
            r"|(?<!\d.)\d|(?<=0.)(?<!\d0.)\d)"  # after nothing, or after a lone zero
        )
        for role, text in self.typed.items():
            # A count is whole, so in 85,500 the comma marks thousands.
            as_grouping = rf"[{other}]\d{{2,3}}[{other}]\d{{3}}(?!\d)"
            if role in ("count", "failures", *AMONG):
                as_grouping += rf"|[{other}](?!000)\d{{3}}(?!\d|e)"
            for needed, pattern in (mark, as_decimal), (other, as_grouping):
                if needed in text and (match := re.search(pattern, text)):
                    row = text.count("\n", 0, match.start())
                    return f"line {self.cells.lines[row]} ({shown(self.cells.text[role][row])})"
        return None

    def _point_is_doubtful(self, text: str) -> bool:
        """1.234 is taken as written, unless semicolons or neighbours like 870 hint otherwise."""
        if self.delimiter in (",", ";"):
            return self.delimiter == ";"
        whole = re.findall(r"(?m)^ *(\d{1,3})\+? *$", text)
        before_point = re.findall(r"(\d+)\.", text)
        return bool(whole) and max(map(int, whole)) > 2 * max(map(int, before_point)) + 2

    def _ask(self, role: str, row: int, mark: str) -> NoReturn:
        name = _MARK_NAMES[mark]
        raise self.cells.options.question(
            f"{self.cells.place(role, row)} is ambiguous, and no other number settles it.",
            [
                Reading(f"the {name} is a decimal {name}", {"decimal": mark}),
                Reading("it marks thousands", {"decimal": other_mark(mark)}),
            ],
        )

"""How results show themselves: a titled table and a verdict, as text and as HTML."""

from __future__ import annotations

import math
import numbers
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pandas

__all__ = ["Table"]


def format_value(value: object) -> str:
    """Six significant digits for a number, a dash for a missing one, and text as it is."""
    if value is None:
        return "–"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        text = f"{float(value):.6g}"
        if 1e6 <= abs(float(text)) < 1e12:  # so that 1060530 does not stand as 1.06053e+06
            return f"{float(text):.0f}"
        return "–" if math.isnan(value) else text
    return str(value)


def format_to_error(value: float, error: float = math.nan) -> str:
    """A number down to the leading digit of its error, with two significant digits or more.

    Without an error it gets three.

    >>> format_to_error(3127.4, 310), format_to_error(0.99973, 0.0002), format_to_error(1060532)
    ('3,100', '0.9997', '1,060,000')
    """
    if value == 0 or not math.isfinite(value):
        return format_value(abs(value) if value == 0 else value)
    first = math.floor(math.log10(abs(value)))
    last = min(math.floor(math.log10(error)), first - 1) if 0 < error < math.inf else first - 2
    last = max(last, first - 11)
    if not -7 < first < 15:
        return f"{value:.{first - last}e}"
    return f"{round(value, -last):,.{max(-last, 0)}f}"


def format_pvalue(pvalue: float, sign: str = "=") -> str:
    """What follows the letter p."""
    return "< 0.001" if pvalue < 0.001 else f"{sign} {pvalue:.{3 if pvalue < 0.1 else 2}f}"


@dataclass(frozen=True)
class Shown:
    """A number as text, which a table still aligns on the right."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, repr=False, init=False)
class Table:
    """Rows under named columns. ``table["name"]`` is a column, and iterating gives the rows.

    Examples
    --------
    >>> import likelab as ll
    >>> table = ll.Table.from_columns({"x": [1, 2], "F": [0.25, 0.5]})
    >>> table["F"]
    array([0.25, 0.5 ])
    >>> table
    x     F
    1  0.25
    2   0.5
    """

    columns: tuple[str, ...]
    rows: tuple[tuple[Any, ...], ...]

    def __init__(self, columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> None:
        object.__setattr__(self, "columns", tuple(columns))
        object.__setattr__(self, "rows", tuple(tuple(row) for row in rows))

    @classmethod
    def from_columns(cls, columns: Mapping[str, Iterable[Any]]) -> Table:
        """Build a table from equally long columns."""
        return cls(list(columns), zip(*columns.values(), strict=True))

    def __getitem__(self, column: str) -> np.ndarray:
        if column not in self.columns:
            raise KeyError(f"No column {column!r}. The columns are {', '.join(self.columns)}.")
        position = self.columns.index(column)
        return np.array([row[position] for row in self.rows])

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def to_pandas(self) -> pandas.DataFrame:
        """The same table as a DataFrame."""
        import pandas

        return pandas.DataFrame(list(self.rows), columns=list(self.columns))

    def _cells(self) -> list[list[str]]:
        rows: Sequence[Sequence[Any]] = self.rows
        if len(rows) > 60:
            rows = [*rows[:10], ["…"] * len(self.columns), *rows[-10:]]
        return [[format_value(value) for value in row] for row in rows]

    def __repr__(self) -> str:
        lines = [list(self.columns), *self._cells()]
        widths = [max(len(line[i]) for line in lines) for i in range(len(self.columns))]
        is_text = [
            any(isinstance(row[i], str) for row in self.rows) for i in range(len(self.columns))
        ]
        return "\n".join(
            "  ".join(
                cell.ljust(width) if text else cell.rjust(width)
                for cell, width, text in zip(line, widths, is_text, strict=True)
            ).rstrip()
            for line in lines
        )

    def _repr_html_(self) -> str:
        head = "".join(f'<th scope="col">{escape(name)}</th>' for name in self.columns)
        body = "".join(
            "<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>"
            for row in self._cells()
        )
        return (
            '<div class="likelab-table" style="overflow-x:auto"><table class="dataframe">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        )


@dataclass(frozen=True)
class Summary:
    """What a result shows: a title, a table, a verdict in plain language and any cautions."""

    title: str
    table: Table
    verdict: str
    notes: tuple[str, ...] = ()


class Result:
    """Base of every result. Subclass it as ``@dataclass(frozen=True, repr=False, eq=False)``."""

    def _summary(self) -> Summary:
        raise NotImplementedError

    @property
    def verdict(self) -> str:
        """The conclusion in plain language."""
        return self._summary().verdict

    def __repr__(self) -> str:
        summary = self._summary()
        remarks = (textwrap.fill(text, 100) for text in (summary.verdict, *summary.notes))
        return "\n".join([summary.title, repr(summary.table), *remarks])

    def _repr_html_(self) -> str:
        summary = self._summary()
        notes = "".join(f"<p><em>{escape(note)}</em></p>" for note in summary.notes)
        return (
            f'<div class="likelab-result"><p><strong>{escape(summary.title)}</strong></p>'
            f"{summary.table._repr_html_()}<p>{escape(summary.verdict)}</p>{notes}</div>"
        )


class Named(Mapping[str, float]):
    """A read-only mapping from names to numbers that prints like a dict and can be pickled.

    A ``derived`` value can be read by its name, but is not among the keys.
    """

    def __init__(
        self, items: Mapping[str, Any] | Iterable[tuple[str, Any]] = (), **derived: float
    ) -> None:
        self._derived = derived
        self._items = {name: float(value) for name, value in dict(items).items()}

    def __getitem__(self, name: str) -> float:
        readable = self._items if name in self._items else self._derived
        if name not in readable:
            names = ", ".join([*self._items, *self._derived])
            raise KeyError(f"No {name!r} here. The names are {names}.")
        return readable[name]

    def __contains__(self, name: object) -> bool:
        return name in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)

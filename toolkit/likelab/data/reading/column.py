"""A column of a table, parsed once, and what its cells show."""

from __future__ import annotations

import dataclasses
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import notation, vocabulary
from likelab.data.reading.dates import day_number, is_date
from likelab.data.reading.notation import canonical, is_missing, is_open
from likelab.data.reading.rows import HEAD
from likelab.data.reading.wording import shown

_MOST_CODES = 300
_WHOLE = ("count", "removed", "at_risk", "remaining", "inspected")


@dataclasses.dataclass(eq=False)
class Column:
    """A column's place, name and cells."""

    position: int
    name: str
    #: What an option calls this column: its name, unless that is shared or unsafe to paste.
    key: str | int
    #: Its cell in a row of units.
    stated_unit: str = ""
    cells: list[str] = dataclasses.field(default_factory=list)
    mark: str = "."
    #: Whether an option or some number of the file settles the decimal mark.
    is_mark_sure: bool = True

    def __str__(self) -> str:
        return shown(self.name) if self.name else f"column {self.position + 1}"

    def take(self, kept: Array) -> Column:
        return dataclasses.replace(self, cells=list(itertools.compress(self.cells, kept)))

    @cached_property
    def head(self) -> tuple[str, ...]:
        return tuple(map(str.strip, self.cells[:HEAD]))

    @cached_property
    def filled(self) -> tuple[str, ...]:
        """Its first cells that hold something, however far down."""
        cells = (cell.strip() for cell in self.cells if cell and not is_open(cell))
        return tuple(itertools.islice(cells, 50))

    @cached_property
    def hint(self) -> str | None:
        """What its name suggests."""
        if not self.name:
            return "label" if self.numbers_the_rows else None
        unit = self.stated_unit or self._suffix
        return vocabulary.meaning(f"{self.name} ({unit})" if unit else self.name)

    @property
    def unit(self) -> str:
        signs = [sign for sign in notation.CURRENCIES if sign in self.text]
        return self.stated_unit or self._suffix or vocabulary.unit_of(self.name) or "".join(signs)

    @cached_property
    def _suffix(self) -> str:
        """The unit that follows its numbers, as in '12 h'. On only some it may be a code."""
        first = self.filled[0] if self.filled else ""
        suffix = first[len(notation.without_unit(first)) :].strip()
        return suffix if suffix and all(suffix in c or is_open(c) for c in self.cells) else ""

    @cached_property
    def numbers_the_rows(self) -> bool:
        first = 0 if self.head[0] == "0" else 1
        return len(self.head) > 2 and all(c == str(n) for n, c in enumerate(self.head, first))

    @cached_property
    def is_numeric(self) -> bool:
        are_months = all(re.fullmatch(r"(19|20)\d\d-\d\d", cell) for cell in self.filled)
        return notation.mostly_numbers(self.filled) and not (are_months or self.is_dates)

    @cached_property
    def is_dates(self) -> bool:
        cells = [cell for cell in self.filled if any(map(str.isdigit, cell))][:20]
        if cells and cells[0].isdecimal():
            return len(cells) > 1 and all(map(is_date, cells))
        return 2 * sum(map(is_date, cells)) > len(cells)

    @cached_property
    def tally(self) -> Counter[str]:
        """How many rows hold each code; only the commonest, if there are very many."""
        tally = Counter[str]()
        for cell, rows in Counter(self.cells).most_common(_MOST_CODES):
            tally[canonical(cell)] += rows
        return tally

    @cached_property
    def marks(self) -> frozenset[str]:
        """The codes that are no gaps."""
        return frozenset(code for code in self.tally if not is_missing(code))

    @cached_property
    def is_varied(self) -> bool:
        """Whether its first rows have too many distinct cells for codes."""
        return len(set(self.head)) > 20

    def mapped(self, function: Callable[[str], object], dtype: type | str = bool) -> Array:
        """Apply a function to each distinct cell, and return its result for each row."""
        positions, rows = self._distinct
        return np.array([function(cell) for cell in positions], dtype=dtype)[rows]

    @cached_property
    def _distinct(self) -> tuple[dict[str, int], Array]:
        positions = {cell: i for i, cell in enumerate(dict.fromkeys(self.cells))}
        return positions, np.fromiter(map(positions.get, self.cells), np.int32, len(self.cells))

    def holds(self, codes: Iterable[str]) -> Array:
        """Which rows hold one of these codes."""
        wanted = set(codes)
        return self.mapped(lambda cell: canonical(cell) in wanted)

    @cached_property
    def bounds(self) -> notation.Bounds:
        unit = self._suffix  # only once, so that '3 mm' is not read among metres
        cells = [cell.replace(unit, "", 1) for cell in self.cells] if unit else self.cells
        return notation.parse(cells, self.mark)

    @cached_property
    def numbers(self) -> Array:
        """NaN where a cell is no single number."""
        lower, upper, _ = self.bounds
        return lower if lower is upper else np.where(lower == upper, lower, np.nan)

    @cached_property
    def days(self) -> dict[str, Array]:
        """Its dates in each order of day and month. NaN where a cell is no date."""
        dmy = self.mapped(lambda cell: day_number(cell, "dmy"), float)
        if not re.search(r"(?m)^\D*\d\d?[-/.] ?\d", self.text):
            return {"dmy": dmy, "mdy": dmy}
        return {"dmy": dmy, "mdy": self.mapped(lambda cell: day_number(cell, "mdy"), float)}

    @cached_property
    def text(self) -> str:
        """The cells that were typed as text, one a line, so that one search covers them."""
        cells = self.cells
        if notation.Stored in set(map(type, cells)):
            cells = ["" if isinstance(cell, notation.Stored) else cell for cell in cells]
        text = "\n".join(cells)
        if "(" in text or "[" in text or text.count("\n") >= len(cells):
            return "\n".join(map(notation.tidy, cells))
        return text.replace("\xa0", " ").replace("\u202f", " ").replace("’", "'")

    @cached_property
    def proofs(self) -> dict[str, int]:
        """For each decimal mark, the first row that can only be read with it."""
        is_whole = self.hint in _WHOLE or vocabulary.says(self.name, "cycles|number of")
        rows = {mark: notation.proof_of(mark, self.text, is_whole) for mark in ".,"}
        return {mark: row for mark, row in rows.items() if row is not None}

    @cached_property
    def known(self) -> Array:
        return self.numbers[np.isfinite(self.numbers)]

    @property
    def has_gaps(self) -> bool:
        return len(self.known) < len(self.cells)

    @cached_property
    def is_whole(self) -> bool:
        """Whether the cells are whole numbers, 0 or more."""
        known = self.known if self.is_numeric else np.array([])
        return len(known) > 0 and known.min() >= 0 and not (known % 1).any()

    @property
    def is_yes_or_no(self) -> bool:
        return not self.is_varied and set(map(vocabulary.sense, self.marks)) == {"yes", "no"}

    @property
    def has_levels(self) -> bool:
        """Whether a few numbers recur, as the settings of a test do."""
        return not self.is_varied and len(self.marks) <= min(12, len(self.cells) / 3)

    @property
    def is_marked(self) -> bool:
        """Whether some cells are bounds or ranges, such as 12+, <5 or 10-20."""
        return bool((self.bounds.lower < self.bounds.upper).any())

    @property
    def is_evenly_spaced(self) -> bool:
        steps = np.diff(self.numbers[:HEAD])
        return len(steps) > 2 and bool(np.ptp(steps) < 1e-6 * abs(steps[0]))

    @property
    def is_in_order(self) -> bool:
        """Whether the rows are sorted by this column, perhaps within a few groups."""
        steps = np.diff(np.where(self.bounds.lower > -np.inf, *self.bounds[:2]))
        return bool(min((steps < 0).sum(), (steps > 0).sum()) <= np.count_nonzero(steps) / 6)

    @property
    def is_histogram(self) -> bool:
        """Whether whole numbers have about one peak, and dwindle at the end."""
        if not self.is_whole or len(counts := self.known) < 3:
            return False
        turns = np.count_nonzero(np.diff(np.sign(np.diff(counts))))
        return bool(counts[-1] <= counts.max() / 3 and turns <= max(2, len(counts) / 3))

    def is_never_above(self, other: Column) -> bool:
        """Whether it is nowhere above the other column, and is not its copy."""
        return not (self.numbers > other.numbers).any() and (self.numbers != other.numbers).any()

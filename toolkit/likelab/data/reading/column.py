"""A column of a table, parsed once, and what its cells show."""

from __future__ import annotations

import dataclasses
import re
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import compress, islice

import numpy as np

from likelab.arrays import Array
from likelab.data.reading import notation, vocabulary
from likelab.data.reading.notation import canonical, day_number, is_date, is_missing, is_open
from likelab.data.reading.rows import HEAD
from likelab.data.reading.wording import shown

_WHOLE = ("count", "removed", "at_risk", "remaining", "inspected")


@dataclasses.dataclass(eq=False)
class Column:
    """A column's place, name and cells."""

    position: int
    name: str
    #: What an option calls this column: its name, unless that is shared or unsafe to paste.
    key: str | int
    cells: list[str]
    #: Its cell in a row of units.
    stated_unit: str = ""
    mark: str = "."
    #: Whether an option or some number of the file settles the decimal mark.
    is_mark_sure: bool = True

    def __post_init__(self) -> None:
        """Note what the first cells show. Whatever needs all the cells is computed on demand."""
        self.head = head = tuple(map(str.strip, self.cells[:HEAD]))
        #: Its first cells that hold something, however far down.
        self.filled = tuple(islice((c.strip() for c in self.cells if c and not is_open(c)), 50))
        first = self.filled[0] if self.filled else ""
        #: Whether it has too many distinct cells for codes.
        self.is_varied = len(set(head)) > 20
        # Rows are numbered from 0 or 1, or from a serial number that is no year.
        serial = "" if vocabulary.meaning(self.name) else r"|(?!(18|19|20)\d\d$)[1-9]\d{2,9}"
        rows = enumerate(head, int(head[0]) if head and re.fullmatch(f"0{serial}", head[0]) else 1)
        self.numbers_the_rows = len(head) > 2 and all(cell == str(n) for n, cell in rows)
        dated = [cell for cell in self.filled if any(map(str.isdigit, cell))][:20]
        if dated and dated[0].isdecimal():
            self.is_dates = len(dated) > 1 and all(map(is_date, dated))
        else:
            self.is_dates = 2 * sum(map(is_date, dated)) > len(dated)
        are_months = all(re.fullmatch(r"(19|20)\d\d-\d\d", cell) for cell in self.filled)
        self.is_numeric = notation.mostly_numbers(self.filled) and not (are_months or self.is_dates)
        is_other = self.is_dates or re.match(r"\d+:", first) or (self.is_varied and self.is_numeric)
        self.could_be_codes = not is_other
        # A unit may follow the numbers, as in '12 h'. On only some of them it may be a code.
        suffix = first[len(notation.without_unit(first)) :].strip()
        is_unit = suffix and all(suffix in cell or is_open(cell) for cell in self.cells)
        self._suffix = suffix if is_unit else ""

    def __str__(self) -> str:
        return shown(self.name) if self.name else f"column {self.position + 1}"

    def says(self, pattern: str) -> bool:
        """Whether a word of its name begins with a match of the pattern."""
        return bool(re.search(rf"\b({pattern})", " ".join(vocabulary.words(self.name))))

    def take(self, kept: Array) -> Column:
        return dataclasses.replace(self, cells=list(compress(self.cells, kept)))

    @cached_property
    def hint(self) -> str | None:
        """What its name suggests. A name such as 'orchard' is a label only above labels."""
        if not self.name:
            return "label" if self.numbers_the_rows else None
        unit = self.stated_unit or self._suffix
        hint = vocabulary.meaning(f"{self.name} ({unit})" if unit else self.name)
        if hint or unit or not vocabulary.names_a_group(self.name) or len(self.marks) < 2:
            return hint
        if self.is_numeric:
            is_numbered = self.marks == {str(n + 1) for n in range(len(self.marks))}
            return "label" if is_numbered or self.numbers_the_rows else None
        return None if self.is_yes_or_no or any(map(vocabulary.likely, self.marks)) else "label"

    @property
    def unit(self) -> str:
        signs = [sign for sign in notation.CURRENCIES if sign in self.text]
        return self.stated_unit or self._suffix or vocabulary.unit_of(self.name) or "".join(signs)

    @cached_property
    def levels(self) -> frozenset[str]:
        """Its distinct cells as codes; only the commonest, if there are very many."""
        return frozenset(canonical(cell) for cell, _ in Counter(self.cells).most_common(300))

    @cached_property
    def marks(self) -> frozenset[str]:
        """The codes that are no gaps."""
        return frozenset(code for code in self.levels if not is_missing(code))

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
        is_whole = self.hint in _WHOLE or self.says("cycles|number of")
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
    def is_regular(self) -> bool:
        """Whether the numbers are evenly spaced."""
        steps = np.diff(self.numbers[:HEAD])
        return len(steps) > 2 and bool(np.ptp(steps) < 1e-6 * abs(steps[0]))

    @cached_property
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

    @property
    def is_erratic(self) -> bool:
        """Whether large numbers jump from row to row, as those of a frequency table never do."""
        known = self.known[:HEAD]
        typical = np.median(known) if len(known) > 14 else 0
        return bool(typical > 50 and np.median(np.abs(np.diff(known))) > typical / 4)

    @property
    def is_serial(self) -> bool:
        """Serial numbers rise, or fill their range in some other order."""
        known = self.known
        is_full = 9 < len(known) == len(np.unique(known)) > np.ptp(known) / 2
        return bool(is_full or (np.diff(known) > 0).all())

    @property
    def are_years(self) -> bool:
        return len(self.known) > 0 and 1800 < self.known.min() <= self.known.max() < 2100

    @cached_property
    def is_scaled(self) -> bool:
        """Whether the numbers sum to 1, to 100 or to their number, as weights may."""
        if not self.is_numeric or self.is_whole or len(self.known) < 4 or self.known.min() < 0:
            return False
        return bool(np.isclose(self.known.sum(), [1, 100, len(self.known)], rtol=3e-3).any())

    def is_never_above(self, other: Column) -> bool:
        """Whether it is nowhere above the other column, and is not its copy."""
        return not (self.numbers > other.numbers).any() and (self.numbers != other.numbers).any()

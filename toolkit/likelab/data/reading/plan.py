"""The roles that are settled so far, the columns that are still free, and how to ask."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, NoReturn, TypeAlias

import numpy as np

from likelab.arrays import Array
from likelab.data.reading.column import Column
from likelab.data.reading.notation import canonical, is_date, is_missing
from likelab.data.reading.options import ELSE, FLAGS, ROLES, Options, Reading, ruled_out_by
from likelab.data.reading.table import Table, find_column
from likelab.data.reading.wording import listed, on_lines, shown
from likelab.errors import DataError

# The evidence that a column has a role: its cells only allow it, its cells suit it, its name
# suggests it, its cells say so in known words, or its name and its cells agree.
UNLIKELY, PLAUSIBLE, NAMED, SHOWN, SURE = range(1, 6)
#: What a role says, given its column or its constant, where its name alone would not be clear.
CONDITIONS = {
    "value": "{} holds the values",
    "start": "the values are counted from {}",
    "end": "they end at {}",
    "until": "the units with no end were last seen at {}",
    "count": "{} counts the units of each row",
    "entry": "nothing below {} would have been recorded (left truncation)",
    "net_of": "the values are what is left after taking off {}",
    "limit": "a value that reaches {} may really be larger",
    "detection_limit": "a value that is not above {} may really be smaller (a nondetect)",
    "right_truncation": "nothing above {} would have been recorded (right truncation)",
}


class Offer(NamedTuple):
    """A role that a column could have. The reading is needed if more than the role must be said."""

    evidence: int
    role: str
    reading: Reading | None = None


Offers: TypeAlias = Iterator[Offer]


class Plan:
    """Begins with what the options say. The steps of the reader complete it."""

    def __init__(self, table: Table, options: Options, trusts: bool) -> None:
        self.table, self.lines, self.options, columns = table, table.lines, options, table.columns
        #: Whether the user named the values and the outcome, and so has seen the other columns.
        self.trusts = trusts
        self.notes = list(table.notes)
        self.roles: dict[str, Column] = {}
        #: What each code in the column of flags says of its row.
        self.kinds: dict[str, str] = {}
        self.timing = options.timing
        self._given = {name for name, value in options.given().items() if value is not False}
        self._closed = set(options.columns).union(*map(ruled_out_by, self._given))
        ignored = [find_column(columns, key, options) for key in options.ignore]
        aside = ignored + [find_column(columns, key, options) for key in options.where]
        self.free = [c for c in columns if c not in aside and (c.name or any(c.cells))]
        given = {
            role: find_column(columns, choice, options)
            for role, choice in options.columns.items()
            if choice is not False
            and options.constant(role) is None
            and not (role == "until" and is_date(str(choice)))
        }
        for pair in ("lower", "upper"), ("start", "end"):
            if "value" in given and given.keys() & pair:
                # Beside one bound, or one end of a duration, the values are the other.
                value = given.pop("value")
                given = dict.fromkeys(pair, value) | given
                if value not in map(given.get, pair):
                    raise DataError(f"Give the values or their {' and '.join(pair)}, not both.")
        for role, column in given.items():
            if column in ignored:
                raise DataError(f"{column} cannot be both ignored and the {role} column.")
            self.take(role, column)

    def take(self, role: str, *candidates: Column) -> None:
        """Give the role to the candidate, if there is one. Of several, ask which."""
        if len(candidates) > 1:
            doubt = f"The {ROLES[role].gives} could be in {listed(candidates, joint='or')}."
            self.ask(doubt, *(self.reading(**{role: column}) for column in candidates))
        for column in candidates:
            if other := next((other for other in self.roles if self.roles[other] is column), None):
                raise DataError(f"{column} cannot be both the {other} and the {role} column.")
            self.roles[role] = column
            self.free = [other for other in self.free if other is not column]

    def fill(self, could: str, otherwise: str, *tests: Callable[["Plan", Column], Offers]) -> None:
        """Try each free column in the open roles. Take a sure one that has no rival, or ask."""
        found: list[tuple[Column, Offer]] = []
        for test in tests:
            offers = [(c, o) for c in self.free for o in test(self, c) if self.is_open(o.role)]
            sure = [(column, offer.role) for column, offer in offers if offer.evidence == SURE]
            for column, role in sure:
                if sum(other in (role, *ruled_out_by(role)) for _, other in sure) == 1:
                    self.take(role, column)
            found += offers
        readings: dict[Column, list[Reading]] = {}
        found = [(c, o) for c, o in found if c not in self.roles.values() and self.is_open(o.role)]
        # Of equals, the last column of words comes first, as an outcome usually does.
        found.sort(
            key=lambda pair: (-pair[1].evidence, 0 if pair[0].is_numeric else -pair[0].position)
        )
        for column, (_, role, reading) in found:
            readings.setdefault(column, []).append(reading or self.reading(**{role: column}))
        if found:
            best, *others = readings.values()
            if (evidence := max(offer.evidence for _, offer in found)) < SURE:
                none = Reading(otherwise, {offer.role: False for _, offer in found})
                best.insert(0 if evidence == UNLIKELY else 2, none)
            more = [reading for these in others for reading in these[:2]]
            self.ask(f"{listed(readings, joint='or')} could {could}.", *best[:5], *more, *best[5:])

    def is_open(self, *roles: str) -> bool:
        """Whether no option and no earlier step has filled these roles, or ruled them out."""
        return self._closed.union(self.roles, *map(ruled_out_by, self.roles)).isdisjoint(roles)

    def has(self, *roles: str) -> bool:
        """Whether a column or a constant plays one of these roles."""
        return any(role in self.roles or role in self._given for role in roles)

    def named(self, *hints: str | None) -> list[Column]:
        """The free columns of numbers whose names suggest one of these meanings."""
        return [column for column in self.free if column.hint in hints and column.is_numeric]

    @property
    def flag(self) -> str | None:
        """The role of the column of codes, if there is one."""
        return next((role for role in FLAGS if role in self.roles), None)

    @property
    def first(self) -> Column:
        """The column that says where the rows lie."""
        return next(self.roles[role] for role in ("value", "lower", "start") if role in self.roles)

    @property
    def is_life(self) -> bool:
        """Whether the values are known to be lifetimes."""
        return "start" in self.roles or self.first.hint in ("duration", "age", "end", "calendar")

    @property
    def is_life_or_loss(self) -> bool:
        """Such values are seldom left-censored. A bare 'T' may be anything."""
        is_loss = self.first.hint in ("amount", "payment")
        return (self.is_life or is_loss) and len(self.first.name) != 1

    @property
    def is_inspected(self) -> bool:
        """Whether each value may only be when units were looked at."""
        looked_at = "inspe[ck]|check|exam|read ?out|when tested|survey"
        return "value" in self.roles and self.first.says(looked_at)

    def coded(self) -> Array:
        """What the code of each row says, or empty text if that is not known."""
        if self.flag is None:
            return np.zeros(len(self.lines), dtype="U1")
        return self.roles[self.flag].mapped(lambda cell: self.kind_of(canonical(cell)), str)

    def kind_of(self, code: str) -> str:
        return self.kinds.get(code, "" if is_missing(code) else self.kinds.get(ELSE, ""))

    def reading(self, condition: str = "", /, **options: Any) -> Reading:
        """A reading whose options may be columns. By default it says what each role means."""
        clauses = []
        for role, choice in options.items():
            if role in ROLES and choice is not False:
                clause = CONDITIONS.get(role, f"{{}} gives the {ROLES[role].gives}")
                clauses.append(clause.format(f"{choice:g}" if type(choice) is float else choice))
            if isinstance(choice, Column):
                # A bare number would be taken for a constant.
                is_unclear = ROLES[role].takes_constant and str(choice.key)[0].isdigit()
                options[role] = f"column {choice.position + 1}" if is_unclear else choice.key
        return Reading(condition or listed(clauses), options)

    def ask(self, doubt: str, *readings: Reading) -> NoReturn:
        """Stop with the readings, likeliest first. Each must settle the doubt."""
        raise self.options.question(doubt, readings)

    def refuse(self, role: str, bad: Array, problem: str, readings: Iterable[Reading] = ()) -> None:
        """Stop at the first cell that is marked in ``bad``, if there is one."""
        if not bad.any():
            return
        row, column = int(bad.argmax()), self.roles[role]
        cell, others = column.cells[row].strip(), self.lines[bad][1:].tolist()
        doubt = f"Line {self.lines[row]}, {column}: {shown(cell) if cell else 'the cell'} {problem}"
        doubt += f" Look also at {on_lines(others)}." if others else ""
        raise self.options.question(doubt, readings) if readings else DataError(doubt)

"""The options that settle what a file leaves open, and how messages spell them."""

from __future__ import annotations

import json
import numbers
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeAlias

#: A column's name, or its position counted from 1. False says that there is no such column.
ColumnChoice: TypeAlias = str | int | None


def as_argument(option: str, value: Any) -> str:
    """An option as it is typed in Python."""
    shown = json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)
    return f"{option}={shown}"


@dataclass(frozen=True)
class Options:
    """The arguments of `likelab.read_sample`, which documents them."""

    value: ColumnChoice = None
    event: ColumnChoice = None
    censored: ColumnChoice = None
    failed: Any = None
    lower: ColumnChoice = None
    upper: ColumnChoice = None
    count: ColumnChoice = None
    entry: ColumnChoice = None
    left_truncation: float | None = None
    right_truncation: float | str | None = None
    where: Mapping[str, Any] = field(default_factory=dict)
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    header: int | None = None
    skip: Collection[int] = ()
    skip_missing: bool = False
    #: Writes an option and its value as the user of this front end would.
    spell: Callable[[str, Any], str] = as_argument

    def __post_init__(self) -> None:
        for first, second in ("event", "censored"), ("value", "lower"), ("value", "upper"):
            if (one := getattr(self, first)) and (other := getattr(self, second)):
                raise ValueError(
                    f"Give {self.spell(first, one)} or {self.spell(second, other)}, not both."
                )
        self._require("decimal", self.decimal in (None, ".", ","), "a point or a comma")
        self._require("delimiter", len(self.delimiter or ",") == 1, "one character")
        self._require("header", self.header is None or _is_line(self.header), "a line number")
        self._require("skip", all(map(_is_line, self.skip)), "a list of line numbers")
        self._require("where", isinstance(self.where, Mapping), "a mapping from column to value")
        for side in "left_truncation", "right_truncation":
            point = getattr(self, side)
            names_column = side == "right_truncation" and isinstance(point, str)
            is_number = isinstance(point, numbers.Real) and point == point
            self._require(side, point is None or is_number or names_column, "a number")

    def _require(self, option: str, holds: bool, expected: str) -> None:
        if not holds:
            raise ValueError(f"In {self.spell(option, getattr(self, option))}, give {expected}.")


def _is_line(line: Any) -> bool:
    return isinstance(line, numbers.Integral) and int(line) >= 0

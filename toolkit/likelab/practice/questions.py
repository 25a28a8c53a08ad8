"""The three sorts of question in a problem, and how an answer to each is judged."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from likelab.practice.text import show

UNKNOWN_SLIP = "It matches none of the usual slips. Check your working, or read the solution."


@dataclass(frozen=True)
class Number:
    """A number to work out. ``slips`` maps what to tell the student to the value that it explains.

    An answer is right within 1%, or if it is the value rounded to two significant digits.
    ``within`` replaces that rule by a greatest difference. ``marks`` counts the steps of its
    working: by default 2, or 1 for an exact answer.
    """

    name: str
    label: str
    value: float
    slips: Mapping[str, float] = field(default_factory=dict)
    within: float | None = None
    marks: int | None = None

    @property
    def steps(self) -> list[int]:
        """The marks of each piece that is marked by itself."""
        default = 1 if self.within == 0 else 2
        return [default if self.marks is None else self.marks]

    def margin(self, value: float) -> float:
        margin = 0.01 * abs(value) if self.within is None else self.within
        return margin + 1e-9 * abs(value)

    def bounds(self, value: float) -> tuple[float, float]:
        """The least and the greatest answer that pass for ``value``."""
        return value - self.margin(value), value + self.margin(value)

    def rules(self) -> Iterator[tuple[float, float, str | None]]:
        """A value, its margin, and its fault or None. The first that fits an answer judges it."""
        for fault, value in [(None, self.value), *self.slips.items()]:
            yield value, self.margin(value), fault
            short = float(f"{value:.2g}")
            if self.within is None and abs(short - value) > self.margin(value):
                yield short, 0, fault
        close = "Close. Keep more digits as you work, and round only at the end."
        yield self.value, 4 * self.margin(self.value), close

    def is_clear(self) -> bool:
        """Whether the answer and its slips stay apart, however a student rounds them."""
        values = sorted([self.value, *self.slips.values()])
        return all(map(math.isfinite, values)) and all(
            self.bounds(low)[1] < self.bounds(high)[0]
            and (self.within is not None or high - low > 0.05 * max(abs(low), abs(high)))
            and (self.within is not None or f"{low:.2g}" != f"{high:.2g}")
            for low, high in itertools.pairwise(values)
        )

    def fault(self, given: Any) -> str | None:
        """None if the answer is right, and otherwise what to tell the student."""
        readings = _readings(given)
        if not readings:
            return "Write one number, such as 0.25 or 1/4."
        for value, margin, fault in self.rules():
            if any(abs(each - value) <= margin for each in readings):
                return fault
        return UNKNOWN_SLIP

    @property
    def shown(self) -> str:
        """The answer, with digits enough to be marked right."""
        text = show(self.value)
        if not self.within or abs(float(text) - self.value) < self.within / 5:
            return text
        return f"{self.value:.{max(0, 1 - math.floor(math.log10(self.within)))}f}"

    @property
    def accepted(self) -> str:
        """The answers that are right, in words for a marking key."""
        if self.within == 0:
            return "exactly"
        low, high = self.bounds(self.value)
        scale = 10 ** (1 - math.floor(math.log10((high - low) / 2)))
        low, high = math.ceil(low * scale) / scale, math.floor(high * scale) / scale
        short = float(f"{self.value:.2g}")
        also = f", or {show(short)}" if self.within is None and not low <= short <= high else ""
        return f"{show(low)} to {show(high)}{also}"


@dataclass(frozen=True)
class Choice:
    """One option to choose. ``options`` maps each to what to tell a student who errs in it."""

    name: str
    label: str
    value: str
    options: Mapping[str, str]
    marks: int = 1

    @property
    def steps(self) -> list[int]:
        return [self.marks]

    def is_clear(self) -> bool:
        return self.value in self.options

    def fault(self, given: Any) -> str | None:
        """None if the answer is right, and otherwise what to tell the student."""
        if isinstance(given, bool):
            given = "yes" if given else "no"
        for option, message in self.options.items():
            if str(given).casefold().split() == option.casefold().split():
                return None if option == self.value else message
        return f"Choose one of: {', '.join(map(repr, self.options))}."

    @property
    def shown(self) -> str:
        return self.value


@dataclass(frozen=True)
class Written:
    """Something to show or explain. ``scheme`` maps each point that a marker seeks to its marks."""

    name: str
    label: str
    scheme: Mapping[str, int]

    @property
    def steps(self) -> list[int]:
        return list(self.scheme.values())

    def is_clear(self) -> bool:
        return True


Question = Number | Choice | Written


def _readings(given: Any) -> list[float]:
    """What a typed number may mean: a comma can mark the decimals or the thousands."""
    text = str(given).strip().replace("−", "-")
    spellings = [text.replace(",", ".")]
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?", text):
        spellings.insert(0, re.sub("[, ]", "", text))
    found = []
    for spelling in spellings:
        top, slash, bottom = re.sub("%$", "/100", spelling).partition("/")
        with suppress(ValueError, ZeroDivisionError):
            found.append(float(top) / (float(bottom) if slash else 1))
    return list(filter(math.isfinite, found))

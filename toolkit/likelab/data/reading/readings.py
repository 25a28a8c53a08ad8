"""Read a file in the one way that it allows, or ask one question about all its doubts.

A step that has a doubt raises a Question with the options that would settle it. Each is then tried
in turn, and so on through any later doubts. What is offered is therefore complete, and works.
"""

import heapq
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from likelab.data.reading import counts, limits, outcome, tallies, values
from likelab.data.reading.account import describe
from likelab.data.reading.assemble import assemble
from likelab.data.reading.options import FLAGS, Options, Question, Reading
from likelab.data.reading.plan import Plan
from likelab.data.reading.source import FileSample
from likelab.data.reading.table import TABLE_OPTIONS, Table, load
from likelab.errors import DataError

_MOST_READINGS, _MOST_TRIALS = 8, 60
_LOSING_ROWS = {"skip", "skip_missing"}
# Columns with known names take their roles first. Those that are left are judged by the values.
_STEPS = (
    tallies.find_tallies,
    outcome.find_outcome,
    values.find_values,
    tallies.ask_about_tallies,
    limits.find_limits,
    limits.ask_about_partners,
    outcome.settle_outcome,
    limits.find_cap,
    limits.find_detection_limit,
    counts.find_counts,
    tallies.settle_timing,
    limits.ask_about_values,
    values.ask_about_qualifiers,
)


class Readings:
    """The ways to read one file, given the user's options."""

    def __init__(self, content: bytes, name: str, options: Options) -> None:
        self._content, self._name, self._options = content, name, options
        self._table: tuple[list[Any], Table] | None = None
        named = {role for role, choice in options.columns.items() if choice is not False}
        has_outcome = options.columns.keys() & FLAGS or "failures" in named
        self._trusts = bool(named & {"value", "lower", "start"} and has_outcome)

    def settle(self) -> FileSample:
        """The sample, if the file has one reading or all its readings agree."""
        try:
            return self._read({})
        except Question as question:
            first = question
        offered: dict[int, Reading] = {}
        doubts, direct, obstacle = [first.doubt], [], None
        for trial, (reading, result) in enumerate(self._explore(first, doubts)):
            if isinstance(result, FileSample):
                offered.setdefault(_fingerprint(result), reading)
                if reading in first.readings and "skip" not in reading.options:
                    direct.append(result)
            elif trial == 0:
                obstacle = reading, f"If {reading.condition}: {result}"
            if len(offered) == _MOST_READINGS:
                break
        if len(offered) == 1 and len(direct) == len(first.readings) > 1:
            return direct[0]
        # The likeliest reading may only need the file to be mended.
        if obstacle and (len(offered) < 2 or "value" in obstacle[0].options):
            doubts.append(obstacle[1])
        doubt = " ".join(dict.fromkeys(doubts))
        raise self._options.question(doubt, offered.values()) if offered else DataError(doubt)

    def _explore(
        self, first: Question, doubts: list[str]
    ) -> Iterator[tuple[Reading, FileSample | DataError]]:
        """Complete readings, likeliest first. The doubts on the way to the first are noted."""
        order = itertools.count()
        queue = [(rank, next(order), reading) for rank, reading in enumerate(first.readings)]
        for _ in range(_MOST_TRIALS):
            if not queue:
                return
            rank, _, reading = heapq.heappop(queue)
            try:
                yield reading, self._read(reading.options)
            except Question as question:
                if rank == 0:
                    doubts.append(question.doubt)
                for step, more in enumerate(question.readings):
                    both = _joined(reading, more)
                    # A second choice that also loses rows is far less likely.
                    cost = step + (5 if rank and more.options.keys() & _LOSING_ROWS else 0)
                    if both.options != reading.options:
                        heapq.heappush(queue, (rank + cost, next(order), both))
            except DataError as error:
                yield reading, error

    @np.errstate(invalid="ignore", over="ignore")  # a cell may say inf
    def _read(self, more: dict[str, Any]) -> FileSample:
        options = self._options.adding(more) if more else self._options
        key = [getattr(options, name) for name in TABLE_OPTIONS]
        if self._table is None or self._table[0] != key:
            self._table = key, load(self._content, options)
        plan = Plan(self._table[1], options, self._trusts)
        if not plan.roles and len(plan.free) == 1:
            plan.take("value", plan.free[0])
        for step in _STEPS:
            step(plan)
        sample, lines = assemble(plan)
        return FileSample.of(sample, describe(plan, sample, self._name, lines))


def _fingerprint(sample: FileSample) -> int:
    windows = sample.left_truncation, sample.right_truncation
    return hash(np.r_[sample.lower, sample.upper, sample.counts, *windows].tobytes())


def _joined(one: Reading, other: Reading) -> Reading:
    """Both readings, unless the second gives the column of values another role."""
    if "value" in one.options and other.options.keys() & {"lower", "start", "value"}:
        kept = {name: value for name, value in one.options.items() if name != "value"}
        if not kept:
            return other
        one = one._replace(options=kept)
    return Reading(f"{one.condition}, and {other.condition}", one.options | other.options)

"""Run an answer and record what came back. Nothing here knows what is right."""

import contextlib
import copy
import io
import random
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from likelab.checks.cases import Input, inputs_of
from likelab.checks.forbidden import watching
from likelab.checks.plain import Spec, to_plain
from likelab.checks.spelling import form_of
from likelab.checks.time_limit import Overdue, TimeLimit
from likelab.checks.tracebacks import described

Outcome = dict[str, Any]
"""``{"value": plain value, ...}``, or ``{"error": class name, "message": text, ...}``."""

ENDLESS, FATAL = "endless", "fatal"
"""The errors of a call that was stopped, and of one that took the grader's process with it."""

NUDGES = ((0.02, 0.03), (0.05, 0.06))
"""Ranges for two small changes to an input. A memorised answer does not respond to them."""


class Calls:
    """Makes the calls that try one answer, each under a time limit.

    The grader has each call's number announced first. If its process dies, it starts another and
    lists that number as ``fatal``. Two fatal inputs of one case stand for the rest of that case.
    """

    def __init__(
        self,
        limit: TimeLimit,
        fatal: Sequence[int] = (),
        announce: Callable[[int], None] = lambda number: None,
    ) -> None:
        self._limit, self._fatal, self._announce = limit, fatal, announce
        self._made = 0
        self._crashes: Counter[str] = Counter()

    def __call__(self, function: Callable[..., Any], arguments: Input, case: str = "") -> Outcome:
        self._made += 1
        if self._made in self._fatal or (case and self._crashes[case] >= 2):
            self._crashes[case] += 1
            return {"error": FATAL, "message": ""}
        self._announce(self._made)
        return call(self._limit.run, (function, *arguments))


def run_of(spec: Spec) -> dict[str, Any]:
    """The part of a spec that `record_function` needs. It holds no result."""
    return {item: spec[item] for item in ("inputs", "cases", "forbid") if item in spec}


def record_function(
    answer: Any,
    calls: Calls,
    inputs: str,
    cases: Sequence[str] = (),
    forbid: Sequence[str] = (),
    probes: Sequence[int] = (),
) -> dict[str, Any]:
    """Call a function on every input, and twice more on nudged copies of the probed inputs."""
    if not callable(answer):
        return {"outcomes": [], "forbidden": []}
    drawn = inputs_of(inputs)
    cases = cases or [""] * len(drawn)
    sizes = [random.SystemRandom().uniform(*limits) for limits in NUDGES]
    with silence():
        with watching(forbid) as forbidden:
            outcomes = [calls(answer, *each) for each in zip(drawn, cases, strict=True)]
        nudged = [[calls(answer, nudge(drawn[i], s), cases[i]) for s in sizes] for i in probes]
    return {"outcomes": outcomes, "forbidden": forbidden} | ({"nudged": nudged} if nudged else {})


def call(function: Callable[..., Any], arguments: Input) -> Outcome:
    """One call, on copies of the arguments. A warning costs nothing."""
    changeable = (np.ndarray, list, dict, np.random.RandomState, np.random.Generator)
    copies = [copy.deepcopy(item) if isinstance(item, changeable) else item for item in arguments]
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            value = function(*copies)
    except Overdue as stop:
        advice = "If you paste the call, be ready to interrupt the kernel."
        return described(stop) | {"error": ENDLESS, "message": "", "help": advice}
    except (Exception, SystemExit) as error:
        return described(error)
    return {"value": to_plain(value), "form": form_of(value)}


def nudge(value: Any, size: float) -> Any:
    """Shrink every float a little and unevenly, keeping signs, ties and order."""
    if type(value) in (tuple, list):
        return type(value)(nudge(item, size) for item in value)
    if isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype.kind == "f"):
        return value * (1 - size * (1 + 0.5 * np.sin(np.log1p(np.abs(value).clip(max=1e300)))))
    return value


class _Nowhere(io.TextIOBase):
    def write(self, text: str) -> int:
        return len(text)


@contextlib.contextmanager
def silence() -> Iterator[None]:
    """Hide printing and warnings."""
    nowhere: Any = _Nowhere()
    with (
        contextlib.redirect_stdout(nowhere),
        contextlib.redirect_stderr(nowhere),
        warnings.catch_warnings(action="ignore"),
    ):
        yield

"""Run a notebook's steps so that a fatal cell costs only what it touches."""

import threading
import time
from collections.abc import Mapping
from contextlib import closing
from typing import Any

from likelab.grading.isolation.process import Died, StudentProcess
from likelab.grading.isolation.sandbox import Sandbox

MOST_DEATHS = 12
_MOST_FATAL_CALLS = 12
Reply = dict[str, Any]


def run_steps(
    steps: list[dict[str, Any]],
    sandbox: Sandbox,
    student_id: str,
    cancel: threading.Event,
    files: Mapping[str, bytes] | None = None,
) -> list[Reply]:
    """One reply a step: a cell (it has a ``source``) or a request for an exercise's record.

    When a step is fatal, its reply says how (``died``). A fresh process then repeats the earlier
    cells, and the fatal one as far as its last good statement, as though it had raised an error.
    A fatal call in a test is left out of a second try, and ``survived`` says how it ended. There
    are fewer replies than steps only if `MOST_DEATHS` steps were fatal, or the sandbox's deadline
    has passed. ``files`` are put in the folder in which the steps run.
    """
    replies: list[Reply] = []
    stops: dict[int, int] = {}
    fatal_calls: dict[int, str] = {}  # of the test that is under way
    deaths = 0
    while (
        len(replies) < len(steps) and deaths < MOST_DEATHS and time.monotonic() < sandbox.deadline
    ):
        with closing(StudentProcess(sandbox, student_id, cancel, files)) as process:
            for index, step in enumerate(steps):
                is_new, is_cell = index == len(replies), "source" in step
                if not is_new and (not is_cell or stops.get(index) == 0):
                    continue
                extra = {"stop": stops.get(index)} if is_cell else _retry(sandbox, fatal_calls)
                try:
                    reply = _trusted(process.ask(step | extra))
                except Died as death:
                    at = process.statement.get("at", 0)
                    is_first = at and at not in fatal_calls
                    if not is_cell and is_first and len(fatal_calls) < _MOST_FATAL_CALLS:
                        fatal_calls[at] = str(death)
                        break
                    stops[index], deaths = at, deaths + 1
                    reply = {"died": str(death), "line": process.statement.get("line", 1)}
                if is_new and fatal_calls:
                    reply["survived"], fatal_calls = next(iter(fatal_calls.values())), {}
                if is_new or "died" in reply:
                    replies[index : index + 1] = [reply]
                if "died" in reply:
                    break
    return replies


def _retry(sandbox: Sandbox, fatal_calls: dict[int, str]) -> dict[str, Any]:
    """A test's further tries get less time a call, since the answer may hang on every input."""
    seconds = sandbox.limits.seconds
    return {
        "fatal": list(fatal_calls),
        "seconds": max(seconds / 2 ** len(fatal_calls), min(seconds, 5)),
    }


def _trusted(reply: Reply) -> Reply:
    """Only the expected fields, of the expected types: the student's code could have sent it."""

    def typed(source: dict[str, Any], name: str, kind: type) -> Any:
        return source[name] if isinstance(source.get(name), kind) else kind()

    error = typed(reply, "error", dict)
    line = typed(error, "line", float)
    return {
        "record": reply.get("record"),
        "text": typed(reply, "text", str)[:20_000],
        "figures": [each for each in typed(reply, "figures", list)[:4] if isinstance(each, str)],
        "skipped": [int(n) for n in typed(reply, "skipped", list)[:20] if n in range(1, 10_000)],
        "missing": [each for each in typed(reply, "missing", list) if isinstance(each, str)],
        "error": error
        and {
            "name": typed(error, "name", str),
            "message": typed(error, "message", str)[:500],
            "missing": typed(error, "missing", str),
            "line": int(line) if 0 < line < 1e6 else 1,
        },
    }

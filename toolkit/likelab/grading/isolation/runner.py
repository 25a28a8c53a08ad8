"""Run a notebook's steps so that a fatal cell costs only what it touches."""

import threading
import time
from collections.abc import Mapping
from contextlib import closing

from likelab.grading.isolation.process import Reply, Request, StudentProcess
from likelab.grading.isolation.sandbox import Sandbox

MOST_DEATHS = 12
_MOST_FATAL_CALLS = 12


def run_steps(
    steps: list[Request],
    sandbox: Sandbox,
    student_id: str,
    cancel: threading.Event,
    files: Mapping[str, bytes] | None = None,
) -> list[Reply]:
    """One reply a step. ``files`` are put in the folder in which the steps run.

    When a step is fatal, its reply says how (``died``). A fresh process then repeats the earlier
    cells, and the fatal one as far as its last good statement, as though it had raised an error.
    A fatal call in a test is left out of a second try, and ``survived`` says how it ended. There
    are fewer replies than steps only if `MOST_DEATHS` steps were fatal, or the sandbox's deadline
    has passed.
    """
    replies: dict[int, Reply] = {}
    stops: dict[int, int] = {}
    fatal_calls: list[dict[int, str]] = [{} for _ in steps]
    deaths = 0
    while (
        len(replies) < len(steps) and deaths < MOST_DEATHS and time.monotonic() < sandbox.deadline
    ):
        requests = {}
        for index, step in enumerate(steps):
            if "source" in step and stops.get(index) != 0:
                requests[index] = step | {"stop": stops.get(index)}
            elif index not in replies:
                requests[index] = step | _test_options(sandbox.limits.seconds, fatal_calls[index])
        process = StudentProcess(sandbox, student_id, files or {}, [*requests.values()])
        with closing(process):
            end, death = process.wait(cancel)
        replies = dict(zip(requests, process.replies[: end.request], strict=False)) | replies
        if death:
            index, at = [*requests][end.request], max(end.at, 0)
            calls, is_call = fatal_calls[index], at and "source" not in steps[index]
            if is_call and at not in calls and len(calls) < _MOST_FATAL_CALLS:
                calls[at] = death
            else:
                replies[index] = {"died": death, "line": end.line}
                stops[index], deaths = at, deaths + 1
    for index, reply in replies.items():
        reply["survived"] = next(iter(fatal_calls[index].values()), "")
    return [replies[index] for index in sorted(replies)]


def _test_options(seconds: float, fatal_calls: dict[int, str]) -> Request:
    """A test's further tries get less time a call, since the answer may hang on every input."""
    shortened = seconds / 2 ** len(fatal_calls)
    return {"fatal": list(fatal_calls), "seconds": max(shortened, min(seconds, 5))}

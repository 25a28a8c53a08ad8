"""Run a notebook's steps so that a fatal cell costs only what it touches."""

import threading
from contextlib import closing
from typing import Any

from likelab.classroom.grading.isolation.process import Died, StudentProcess
from likelab.classroom.grading.isolation.sandbox import Sandbox

MOST_DEATHS = 12
Reply = dict[str, Any]


def run_steps(
    steps: list[dict[str, Any]], sandbox: Sandbox, student_id: str, cancel: threading.Event
) -> list[Reply]:
    """One reply a step: a cell (it has a ``source``) or a request for an exercise's record.

    When a step is fatal, its reply says how (``died``). A fresh process then repeats the earlier
    cells, and the fatal one as far as its last good statement, as though it had raised an error.
    There are fewer replies than steps only if the process died `MOST_DEATHS` times.
    """
    replies: list[Reply] = []
    stops: dict[int, int] = {}
    for _ in range(MOST_DEATHS):
        with closing(StudentProcess(sandbox, student_id, cancel)) as process:
            for index, step in enumerate(steps):
                is_new, is_cell = index == len(replies), "source" in step
                if not is_new and (not is_cell or stops.get(index) == 0):
                    continue
                try:
                    reply = process.ask(step | {"stop": stops.get(index)} if is_cell else step)
                except Died as death:
                    stops[index] = process.statement.get("at", 0)
                    fate = {"died": str(death), "line": process.statement.get("line", 1)}
                    replies[index : index + 1] = [fate]
                    break
                if is_new:
                    replies.append(_trusted(reply))
            else:
                break
    return replies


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
        "error": error
        and {
            "name": typed(error, "name", str),
            "message": typed(error, "message", str)[:500],
            "line": int(line) if 0 < line < 1e6 else 1,
        },
    }

"""Check values on a student's own sample by repeating their calculation on the practice sample.

The notebook holds no solution, so it cannot know the right values for this student. It does know
them for the practice sample, and the notebook's history shows how the student's were computed.
"""

import contextlib
import dataclasses
import functools
import json
import sys
from typing import Any

from likelab.checks.identity import drawing_for, normal_id
from likelab.checks.judge_values import Sheet, judge_values
from likelab.checks.plain import to_plain
from likelab.checks.recording import silence
from likelab.checks.slicing import needed_for, statements
from likelab.checks.verdict import Verdict

_TYPED = (
    "Only the grader knows the values for your own sample. This check tests your method on a "
    "practice sample, so it needs code that computes them from the data, with no number typed in."
)
_NO_ID = (
    "`STUDENT_ID` is blank, so this is the practice sample. You are graded on your own sample, "
    "and numbers copied from this one earn no marks: fill in your id at the top, and run all cells."
)
_interrupted: set[str] = set()


@functools.cache
def remember_interruptions() -> None:
    """Have IPython tell us of cells that were interrupted: repeating an endless loop would hang."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if not shell:
        return

    history = shell.history_manager.input_hist_parsed

    def note(result: Any) -> None:
        was_stopped = isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt)
        (_interrupted.add if was_stopped else _interrupted.discard)(history[-1])

    shell.events.register("post_run_cell", note)


def judge_own_sample(sheet: Sheet, given: dict[str, Any], namespace: dict[str, Any]) -> Verdict:
    """The verdict on the method behind these values."""
    direct = judge_values(sheet, given)
    if direct.status == "not attempted":
        return direct
    has_id = bool(normal_id(namespace.get("STUDENT_ID")))
    cells = [cell for cell in namespace.get("In", []) if cell not in _interrupted]
    history = [statement for cell in cells for statement in statements(cell)]
    program = needed_for(sheet["names"], history)
    if not any("student_rng" in statement for statement in program):
        if direct.status == "right":
            cause = (
                "These are fixed numbers for the practice sample. You are graded on your own "
                "sample, so a hard-coded answer earns no marks."
            )
            return Verdict("wrong", cause=cause, dodged=True)
        return Verdict("unchecked", cause=_TYPED, example="" if has_id else _NO_ID)
    if not has_id:
        return dataclasses.replace(direct, example=_NO_ID)
    replayed = _run(program, namespace, sheet["names"])
    if json.dumps(replayed) == json.dumps(given) and direct.status == "right":
        cause = "These values belong to the practice sample. Run all cells again, to use your own."
        return Verdict("wrong", cause=cause)
    note = "Your calculation was repeated on a practice sample to find this out."
    return dataclasses.replace(judge_values(sheet, replayed), example=note)


def _run(program: list[str], namespace: dict[str, Any], names: list[str]) -> dict[str, Any]:
    scratch = {key: value for key, value in namespace.items() if key not in names}
    pyplot = sys.modules.get("matplotlib.pyplot")
    figures = set(pyplot.get_fignums()) if pyplot else set()
    with drawing_for(""), silence():
        for statement in program:
            with contextlib.suppress(Exception):  # the history also holds attempts that failed
                exec(statement, scratch)
    if pyplot:
        for number in set(pyplot.get_fignums()) - figures:
            pyplot.close(number)
    return {name: to_plain(scratch.get(name)) for name in names}

"""The self-checks of the notebook that is open."""

import base64
import contextlib
import dataclasses
import functools
import json
import os
import sys
from dataclasses import dataclass, field
from typing import Any

from likelab._engine.auto import in_an_exercise
from likelab.checks.cases import Input, inputs_of
from likelab.checks.judge_function import judge_function
from likelab.checks.judge_values import judge_values
from likelab.checks.plain import Sheet, to_plain
from likelab.checks.recording import Calls, record_function, run_of
from likelab.checks.replay import judge_own_sample, replay
from likelab.checks.time_limit import TimeLimit
from likelab.checks.tracebacks import help_on
from likelab.checks.verdict import Verdict, listed
from likelab.display import Result, Summary, Table
from likelab.progress import record as record_progress

PRACTICE_FORMAT = 2
_SECONDS = 5


@dataclass
class _Session:
    sheets: dict[str, Sheet] = field(default_factory=dict)
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    hints_shown: dict[str, int] = field(default_factory=dict)
    interrupted: set[str] = field(default_factory=set)

    def sheet(self, exercise: str) -> Sheet:
        if not self.sheets:
            raise ValueError("The self-checks are not loaded. Run the notebook's first code cell.")
        if exercise not in self.sheets:
            raise ValueError(f"No exercise {exercise!r} here. Try {listed(list(self.sheets))}.")
        return self.sheets[exercise]


_session = _Session()


def pack_practice(sheets: list[Sheet]) -> str:
    """Practice data as one line of text, so that hints are not read by accident."""
    data = {"format": PRACTICE_FORMAT, "exercises": sheets}
    return base64.b64encode(json.dumps(data, separators=(",", ":")).encode()).decode()


def load_practice(data: str) -> None:
    """Load a notebook's practice data. ``likelab build`` writes this call into its first cell.

    The data are base64-encoded JSON: hints, practice inputs, what the reference and some wrong
    answers return on them, and salted digests of values.

    Examples
    --------
    >>> from likelab.checks import load_practice
    >>> load_practice("eyJmb3JtYXQiOjEsImV4ZXJjaXNlcyI6W119")
    """
    try:
        content = json.loads(base64.b64decode(data))
        version, sheets = content["format"], content["exercises"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            "This cell has been damaged. Copy it from a fresh copy of the notebook."
        ) from None
    if version > PRACTICE_FORMAT:
        raise ValueError("This notebook was made by a newer likelab. Upgrade likelab to use it.")
    loaded = {sheet["id"]: sheet for sheet in sheets}
    if loaded.keys() != _session.sheets.keys():
        _session.verdicts.clear()
        _session.hints_shown.clear()
    _session.sheets = loaded
    _watch_cells()


@functools.cache
def _watch_cells() -> None:
    """Help with an error in any cell, and note interrupted cells, which must not be repeated."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if not shell:
        return

    def after_cell(result: Any) -> None:
        error, cell = getattr(result, "error_in_exec", None), shell.user_ns["_ih"][-1]
        if isinstance(error, KeyboardInterrupt):
            _session.interrupted.add(cell)
        else:
            _session.interrupted.discard(cell)
        if error and (advice := help_on(error)):
            from IPython.display import display

            display(Verdict("help", cause=advice))

    running = contextlib.ExitStack()
    shell.events.register("pre_run_cell", lambda _: running.enter_context(in_an_exercise()))
    shell.events.register("post_run_cell", lambda _: running.close())
    shell.events.register("post_run_cell", after_cell)


def check(exercise: str, *answer: Any) -> Verdict:
    """Try an answer: not attempted, right, or wrong with the likely cause.

    A function runs on practice inputs, and is stopped if it takes five seconds on one. Under
    nbgrader's Validate, an answer that is not right raises ``AssertionError``, which is how
    nbgrader hears of it.

    Examples
    --------
    >>> import json
    >>> from likelab.checks import check
    >>> from likelab.paths import bundled
    >>> notebook = json.loads((bundled("lessons") / "01-likelihood/exercises.ipynb").read_bytes())
    >>> [setup] = [cell for cell in notebook["cells"] if cell["id"] == "setup"]
    >>> exec("".join(setup["source"]))  # what running the notebook's first cell does
    >>> check("exponential-loglik", lambda scale, x: None)
    Not right yet. Your function returned `None`. Is `return` missing? ...
    """
    sheet = _session.sheet(exercise)
    if len(answer) != len(sheet["names"]):
        raise ValueError(f'Call it as check("{exercise}", {", ".join(sheet["names"])}).')
    with in_an_exercise():
        verdict = try_answer(sheet, answer, sys._getframe(1).f_globals, TimeLimit(_SECONDS))
    if verdict.status in ("wrong", "partly right"):
        advice = f'For a hint, run `hint("{exercise}")` in a new cell.'
        verdict = dataclasses.replace(verdict, advice=advice)
    _session.verdicts[exercise] = verdict
    record_progress("exercises", exercise, verdict.status)
    if os.environ.get("NBGRADER_EXECUTION") and verdict.status not in ("right", "unchecked"):
        raise AssertionError(repr(verdict))
    return verdict


def try_answer(
    sheet: Sheet, answer: tuple[Any, ...], namespace: dict[str, Any], limit: TimeLimit
) -> Verdict:
    """The self-check's verdict. ``namespace`` holds the notebook's variables and history."""
    if sheet["kind"] == "function":
        record = record_function(answer[0], Calls(limit), **run_of(sheet))
        return judge_function(sheet, record, practice=True)
    given = {name: to_plain(value) for name, value in zip(sheet["names"], answer, strict=True)}
    if sheet["kind"] == "own sample":
        cells = [cell for cell in namespace.get("In", []) if cell not in _session.interrupted]
        return judge_own_sample(sheet, given, cells, namespace, Calls(limit))
    return judge_values(sheet, given)


def record_answer(
    namespace: dict[str, Any],
    cells: list[str],
    calls: Calls,
    names: list[str],
    runs: list[dict[str, Any]],
    samples: list[str],
) -> Any:
    """What the grader judges: a function's outcomes for each set of inputs, or else the values."""
    if runs:
        return [record_function(namespace.get(names[0]), calls, **run) for run in runs]
    values = {name: to_plain(namespace.get(name)) for name in names}
    replays = replay(names, cells, namespace, samples, calls) if samples else []
    return {"values": values, "replays": replays}


def practice_input(exercise: str, number: int) -> Input:
    """The arguments of one of the calls that `check` makes, counted from 1.

    Examples
    --------
    >>> import json
    >>> from likelab.checks import practice_input
    >>> from likelab.paths import bundled
    >>> notebook = json.loads((bundled("lessons") / "01-likelihood/exercises.ipynb").read_bytes())
    >>> [setup] = [cell for cell in notebook["cells"] if cell["id"] == "setup"]
    >>> exec("".join(setup["source"]))  # what running the notebook's first cell does
    >>> scale, x = practice_input("exponential-loglik", 1)
    """
    sheet = _session.sheet(exercise)
    if sheet["kind"] != "function":
        raise ValueError(f"{exercise!r} asks for values, so it has no practice inputs.")
    if number not in range(1, len(sheet["expected"]) + 1):
        raise ValueError(f"The inputs of {exercise!r} run from 1 to {len(sheet['expected'])}.")
    return inputs_of(sheet["inputs"])[number - 1]


def hint(exercise: str) -> Verdict:
    """Show the next hint for an exercise. Hints cost no marks.

    Examples
    --------
    >>> import json
    >>> from likelab.checks import hint
    >>> from likelab.paths import bundled
    >>> notebook = json.loads((bundled("lessons") / "01-likelihood/exercises.ipynb").read_bytes())
    >>> [setup] = [cell for cell in notebook["cells"] if cell["id"] == "setup"]
    >>> exec("".join(setup["source"]))  # what running the notebook's first cell does
    >>> hint("exponential-loglik")
    Hint 1 of ...
    """
    hints = _session.sheet(exercise)["hints"]
    if not hints:
        return Verdict("hint", cause="0 of 0: this exercise has none.")
    number = _session.hints_shown.get(exercise, 0) % len(hints) + 1
    _session.hints_shown[exercise] = number
    more = "Run this again for the next." if number < len(hints) else ""
    return Verdict("hint", cause=f"{number} of {len(hints)}: {hints[number - 1]}", example=more)


@dataclass(frozen=True, repr=False, eq=False)
class Progress(Result):
    """Each exercise's latest self-check."""

    table: Table

    def _summary(self) -> Summary:
        right = sum(row["self-check"] == "right" for row in self.table)
        verdict = f"{right} of {len(self.table)} exercises pass their self-check."
        note = "The grader runs the notebook afresh, from top to bottom, and makes the same checks."
        return Summary("Your progress", self.table, verdict, (note,))


def progress() -> Progress:
    """A table of the notebook's exercises with the latest self-check of each.

    Examples
    --------
    >>> from likelab.checks import load_practice, progress
    >>> load_practice("eyJmb3JtYXQiOjEsImV4ZXJjaXNlcyI6W119")  # a notebook without exercises
    >>> progress().verdict
    '0 of 0 exercises pass their self-check.'
    """
    rows = []
    for name, sheet in _session.sheets.items():
        verdict = _session.verdicts.get(name)
        rows.append((sheet["title"], verdict.status if verdict else "not run", sheet["points"]))
    return Progress(Table(["exercise", "self-check", "marks available"], rows))

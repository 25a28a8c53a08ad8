"""The self-checks of the notebook that is open."""

import base64
import contextlib
import dataclasses
import functools
import inspect
import json
import os
import re
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from likelab._engine.auto import in_an_exercise
from likelab.checks.cases import Input, inputs_of
from likelab.checks.history import FAILED, OUT_OF_DATE, History, Run, names_set
from likelab.checks.judge_function import judge_function
from likelab.checks.judge_values import judge_values
from likelab.checks.pitfalls import pitfall
from likelab.checks.plain import Spec, to_plain
from likelab.checks.recording import NUDGES, Calls, record_function, run_of
from likelab.checks.replay import judge_own_sample, practice_samples
from likelab.checks.time_limit import TimeLimit
from likelab.checks.tracebacks import help_on
from likelab.checks.verdict import Verdict, listed
from likelab.display import Result, Summary, Table
from likelab.progress import EXERCISES, work_folder
from likelab.progress import record as record_progress
from likelab.progress_bar import with_progress
from likelab.syllabus import HAND_OUT

PRACTICE_FORMAT = 2
_SECONDS = 5
_SLOW_CELL_SECONDS = 15
_SLOW_CELL = (
    "This cell is still running. Is there a loop that never ends? To stop it, choose "
    "Kernel > Interrupt Kernel."
)
_FAULTS = {
    FAILED: "The cell that sets {} stopped at an error. Mend it, and run it again.",
    OUT_OF_DATE: (
        "The cell that set {} has been changed or deleted since. Run the cells from there down "
        "again, or choose Kernel > Restart Kernel and Run All Cells."
    ),
}


@dataclass
class _Session:
    specs: dict[str, Spec] = field(default_factory=dict)
    statuses: dict[str, str] = field(default_factory=dict)
    checked_cells: dict[str, set[str]] = field(default_factory=dict)
    history: History = field(default_factory=lambda: History(Path(EXERCISES).absolute()))
    hints_shown: dict[str, int] = field(default_factory=dict)
    interrupted: set[str] = field(default_factory=set)

    def spec(self, exercise: str) -> Spec:
        if not self.specs:
            raise ValueError("The self-checks are not loaded. Run the notebook's first code cell.")
        if exercise not in self.specs:
            raise ValueError(f"No exercise {exercise!r} here. Try {listed(list(self.specs))}.")
        return self.specs[exercise]

    def note(self, exercise: str, status: str) -> None:
        """Keep an exercise's status, for the closing table and the start page."""
        cells = list(self.history.sources(self.specs[exercise]["names"]))
        self.statuses[exercise], self.checked_cells[exercise] = status, set(cells)
        record_progress("exercises", exercise, status, cells=cells)

    def withdraw_stale_checks(self) -> None:
        """A check holds only until the code behind the answer fails or changes."""
        for exercise, spec in self.specs.items():
            cells = set(self.history.sources(spec["names"]))
            status = OUT_OF_DATE if self.checked_cells.get(exercise, cells) != cells else ""
            if fault := self.history.fault(spec["names"]):
                status = fault[0]
            elif self.statuses.get(exercise) == FAILED:
                status = OUT_OF_DATE
            if status and status != self.statuses.get(exercise):
                self.note(exercise, status)


_session = _Session()


def pack_practice(specs: list[Spec]) -> str:
    """Practice data as one line of text, so that hints are not read by accident."""
    data = {"format": PRACTICE_FORMAT, "exercises": specs}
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
    loaded = _unpacked(data)
    # A later hand-out may correct the data under a notebook that the student has begun.
    if (work := work_folder()) and (
        latest := work / HAND_OUT / Path.cwd().name / EXERCISES
    ).exists():
        for packed in re.findall(r'load_practice\(\\"(.*?)\\"', latest.read_text(encoding="utf-8")):
            loaded |= {name: spec for name, spec in _unpacked(packed).items() if name in loaded}
    if loaded.keys() != _session.specs.keys():
        _session.statuses.clear()
        _session.checked_cells.clear()
        _session.hints_shown.clear()
    _session.specs = loaded
    _watch_cells()


def _unpacked(data: str) -> dict[str, Spec]:
    try:
        content = json.loads(base64.b64decode(data))
        version, specs = content["format"], content["exercises"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(
            "This cell has been damaged. Copy it from a fresh copy of the notebook."
        ) from None
    if version > PRACTICE_FORMAT:
        raise ValueError("This notebook was made by a newer likelab. Upgrade likelab to use it.")
    return {spec["id"]: spec for spec in specs}


@functools.cache
def _watch_cells() -> None:
    """Follow each cell that IPython runs from now on."""
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    if not shell:
        return
    from IPython.display import display

    running = contextlib.ExitStack()
    begun: list[tuple[Run, list[str]]] = []

    def before_cell(info: Any) -> None:
        # JupyterLab sends the ids with its request, to ipykernel and to Pyodide's kernel alike.
        request = shell.kernel.get_parent() if hasattr(shell, "kernel") else {}
        about = request.get("metadata") or {}
        cell_id = about.get("cellId") or getattr(info, "cell_id", None)
        run = _session.history.begin(info.raw_cell, cell_id, about.get("deletedCells") or ())
        begun.append((run, [name for name in run.sets if _is_imported(shell.user_ns.get(name))]))
        running.enter_context(in_an_exercise())
        if any(run.sets & set(spec["names"]) for spec in _session.specs.values()):
            timer = threading.Timer(_SLOW_CELL_SECONDS, print, [_SLOW_CELL])
            running.callback(timer.cancel)
            with contextlib.suppress(RuntimeError):  # Pyodide has no threads
                timer.start()

    def after_cell(result: Any) -> None:
        running.close()
        if not begun:
            return
        (run, imported), cell = begun.pop(), shell.user_ns["_ih"][-1]
        error = result and (result.error_before_exec or result.error_in_exec)
        if isinstance(error, KeyboardInterrupt):  # a replay must not repeat it
            _session.interrupted.add(cell)
        else:
            _session.interrupted.discard(cell)
        if error:
            _session.history.fail(run)
            if advice := f"{pitfall(run.source)} {help_on(error)}".strip():
                display(Verdict("help", cause=advice))
        if lost := [name for name in imported if not _is_imported(shell.user_ns.get(name))]:
            cause = (
                f"This cell gives a new value to {listed(lost)}, which the notebook imports and "
                "other cells need. Choose another name, and run the first cells again."
            )
            display(Verdict("warning", cause=cause))
        _session.withdraw_stale_checks()

    shell.events.register("pre_run_cell", before_cell)
    shell.events.register("post_run_cell", after_cell)


def _is_imported(value: Any) -> bool:
    return inspect.ismodule(value) or (
        inspect.isfunction(value) and str(value.__module__).startswith("likelab.")
    )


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
    spec = _session.spec(exercise)
    if len(answer) != len(spec["names"]):
        raise ValueError(f'Call it as check("{exercise}", {", ".join(spec["names"])}).')
    namespace, names = sys._getframe(1).f_globals, spec["names"]
    pairs = zip(names, answer, strict=True)
    is_graded = not _session.history.sources(names) or all(namespace.get(n) is a for n, a in pairs)
    if is_graded and (fault := _session.history.fault(names)):
        status, run = fault
        shown = [name for name in names if name in run.sets] or sorted(run.sets)[:3]
        verdict = Verdict(status, cause=_FAULTS[status].format(listed(shown)))
    else:
        with in_an_exercise():
            verdict = try_answer(spec, answer, namespace, TimeLimit(_SECONDS))
    if not is_graded:
        advice = f"This does not count as progress, since the grader looks at {listed(names)}."
        return dataclasses.replace(verdict, advice=advice)
    if verdict.status in ("wrong", "partly right"):
        advice = f'For a hint, run `hint("{exercise}")` in a new cell.'
        verdict = dataclasses.replace(verdict, advice=advice)
    _session.note(exercise, verdict.status)
    if os.environ.get("NBGRADER_EXECUTION") and verdict.status not in ("right", "unchecked"):
        raise AssertionError(repr(verdict))
    return verdict


def try_answer(
    spec: Spec, answer: tuple[Any, ...], namespace: dict[str, Any], limit: TimeLimit
) -> Verdict:
    """The self-check's verdict. ``namespace`` holds the notebook's variables and history."""
    cells = [cell for cell in namespace.get("In", []) if cell not in _session.interrupted]
    source = next((cell for cell in reversed(cells) if names_set(cell) & set(spec["names"])), "")
    if spec["kind"] == "function":
        count = len(spec["expected"]) + len(NUDGES) * len(spec["probes"])
        with _calls(limit, count) as calls:
            record = record_function(answer[0], calls, probes=spec["probes"], **run_of(spec))
        return judge_function(spec, record, source, practice=True)
    given = {name: to_plain(value) for name, value in zip(spec["names"], answer, strict=True)}
    if spec["kind"] == "own sample":
        with _calls(limit, len(practice_samples(spec))) as calls:
            return judge_own_sample(spec, given, cells, namespace, calls, source)
    return judge_values(spec, given, source=source)


@contextlib.contextmanager
def _calls(limit: TimeLimit, count: int) -> Iterator[Calls]:
    """Calls of the student's code, with a progress bar if so many take long."""
    steps: Any = with_progress(range(count), "Checking")
    with contextlib.closing(steps):
        yield Calls(limit, announce=lambda _: next(steps))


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
    spec = _session.spec(exercise)
    if spec["kind"] != "function":
        raise ValueError(f"{exercise!r} asks for values, so it has no practice inputs.")
    if number not in range(1, len(spec["expected"]) + 1):
        raise ValueError(f"The inputs of {exercise!r} run from 1 to {len(spec['expected'])}.")
    return inputs_of(spec["inputs"])[number - 1]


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
    hints = _session.spec(exercise)["hints"]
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
        notes = [note]
        if any(row["self-check"] == OUT_OF_DATE for row in self.table):
            notes.append("Where a check is out of date, run the answer and its check again.")
        return Summary("Your progress", self.table, verdict, tuple(notes))


def progress() -> Progress:
    """A table of the notebook's exercises with the latest self-check of each.

    Examples
    --------
    >>> from likelab.checks import load_practice, progress
    >>> load_practice("eyJmb3JtYXQiOjEsImV4ZXJjaXNlcyI6W119")  # a notebook without exercises
    >>> progress().verdict
    '0 of 0 exercises pass their self-check.'
    """
    _session.withdraw_stale_checks()
    rows = [
        (spec["title"], _session.statuses.get(name, "not run"), spec["points"])
        for name, spec in _session.specs.items()
    ]
    return Progress(Table(["exercise", "self-check", "marks available"], rows))

"""Turn sources into notebooks: the lesson, and the exercises with or without their answers."""

import json
import re
import textwrap
from collections import Counter
from pathlib import Path
from typing import Any

from likelab.checks.plain import Spec, Tolerance
from likelab.checks.session import pack_practice
from likelab.checks.slicing import names_bound
from likelab.checks.verdict import listed
from likelab.grading.key import AnswerKey, Exercise
from likelab.grading.source import (
    AUTHOR_TAGS,
    SOLUTION,
    Question,
    cell_digest,
    marks_in_words,
    read_cells,
    without_answers,
)
from likelab.grading.specs import EXACT

NOTEBOOK_FORMAT = 1
Cell = dict[str, Any]
Notebook = dict[str, Any]

_HOW_TO = """\
**How this notebook works.** Run the cells in order. Write each answer where it says \
`YOUR CODE HERE`, then run the `check` cell below it. If you are stuck, run `hint("...")` in a new \
cell, with the name that `check` uses. Checks and hints cost nothing. The grader makes the same \
checks, and an answer that is partly right earns part of the marks."""
_SETUP = """\
# Run this cell first: it loads the self-checks.
from likelab.checks import check, hint, load_practice, progress

load_practice("{}")"""
_CLOSING = """\
## Your progress

Before you hand in, choose *Kernel > Restart Kernel and Run All Cells*, read this table, and \
save."""


def lesson_notebook(path: Path) -> Notebook:
    """A lesson without its author's cells, and without any solution block."""
    cells = [
        new_cell(cell.cell_type, without_answers(cell), cell.metadata)
        for cell in read_cells(path)
        if cell.role not in AUTHOR_TAGS
    ]
    return _notebook(cells, path.parent.name)


def exercise_notebook(
    key: AnswerKey, specs: list[Spec], *, solved: bool = False, written: bool = False
) -> Notebook:
    """The student's notebook or, if ``solved``, the same with the reference answers.

    ``written`` gives marks to the written questions. It changes only their metadata.
    """
    questions = {question.position: question for question in key.questions}
    answers = {e.position: (e, spec) for e, spec in zip(key.exercises, specs, strict=True)}
    first_code = min(i for i, cell in enumerate(key.cells) if cell.cell_type == "code")
    cells: list[Cell] = []
    for position, cell in enumerate(key.cells):
        if position == first_code:
            setup = _graded("setup", _SETUP.format(pack_practice(specs)))
            setup["metadata"] |= {"jupyter": {"source_hidden": True}, "tags": ["remove-cell"]}
            cells += [new_cell("markdown", _HOW_TO), setup]
        if position in answers:
            cells += _exercise_cells(*answers[position], solved)
        elif position in questions:
            cells += _question_cells(questions[position], solved, written)
        elif cell.role == "student id":
            cells.append(_graded("student-id", cell.source, solution=True))
        elif cell.role == "given":
            repeats = sum(each["source"] == cell.source for each in cells)
            cells.append(
                _graded(f"given-{cell_digest(cell.source)}" + "-again" * repeats, cell.source)
            )
            cells[-1]["metadata"] |= cell.metadata
        elif cell.role == "text":
            cells.append(new_cell(cell.cell_type, cell.source, cell.metadata))
    cells += [new_cell("markdown", _CLOSING), _graded("progress", "progress()")]
    return _notebook(cells, key.lesson)


def to_text(notebook: Notebook) -> str:
    """The file's contents, laid out as Jupyter would save them."""
    cells = [cell | {"source": cell["source"].splitlines(True)} for cell in notebook["cells"]]
    text = json.dumps(notebook | {"cells": cells}, indent=1, sort_keys=True, ensure_ascii=False)
    return text + "\n"


def new_cell(cell_type: str, source: str, metadata: dict[str, Any] | None = None) -> Cell:
    """A cell that has not been run."""
    cell = {"cell_type": cell_type, "metadata": dict(metadata or {}), "source": source}
    return cell | {"execution_count": None, "outputs": []} if cell_type == "code" else cell


def without_solution(exercise: Exercise) -> str:
    """The answer cell as the student first sees it."""

    def stub(block: re.Match[str]) -> str:
        if block["indent"] or exercise.declared.kind == "function":
            lines = ["raise NotImplementedError"] if block["indent"] else []
        else:
            bound = names_bound(block["body"])
            lines = [f"{name} = ..." for name in exercise.declared.names if name in bound]
        return textwrap.indent("\n".join(["# YOUR CODE HERE", *lines]), block["indent"])

    return SOLUTION.sub(stub, exercise.reference)


def _exercise_cells(exercise: Exercise, spec: Spec, solved: bool) -> list[Cell]:
    answer = exercise.reference if solved else without_solution(exercise)
    test = f'check("{exercise.id}", {", ".join(exercise.declared.names)})'
    return [
        new_cell("markdown", _terms(spec)),
        _graded(f"{exercise.id}-answer", answer, solution=True),
        _graded(exercise.id, test, points=exercise.declared.points),
    ]


def _question_cells(question: Question, solved: bool, written: bool) -> list[Cell]:
    kind = "code" if question.cell.cell_type == "code" else "markdown"
    points = question.worth(written)
    # nbgrader refuses a Markdown solution that carries no marks, so that is only a labelled cell.
    is_solution = kind == "code" or points > 0
    source = question.cell.source if solved and is_solution else without_answers(question.cell)
    answer = _graded(question.id, source, solution=True, points=points, kind=kind)
    answer["metadata"]["nbgrader"]["solution"] = is_solution
    return [new_cell("markdown", question.terms), answer]


def _terms(spec: Spec) -> str:
    """The marks, tolerance and forbidden calls, so that no statement can fall out of step."""
    terms = [f"{marks_in_words(spec['points'])}."]
    by_tolerance: dict[Tolerance, list[str]] = {}
    for name in spec["names"]:
        tolerance = Tolerance(*(spec.get("tolerance") or spec["tolerances"][name]))
        if tolerance != EXACT and name not in spec.get("options", {}):
            by_tolerance.setdefault(tolerance, []).append(name)
    for tolerance, names in by_tolerance.items():
        subject = "Numbers" if names == spec["names"] else listed(names)
        terms.append(f"{subject} must be right to within {tolerance}.")
    if shares := spec.get("shares"):
        marks = [f"{spec['points'] * share / sum(shares):.3g}" for share in shares]
        each = [f"{mark} for `{part}`" for mark, part in zip(marks, spec["parts"], strict=False)]
        terms[0] = f"{terms[0][:-1]}: {listed(each, '{}')}."
    if spec.get("cases"):
        terms.append(f"The cases tried: {'; '.join(dict.fromkeys(spec['cases']))}.")
    if spec.get("forbid"):
        banned = listed(spec["forbid"]).replace("` and `", "` or `")
        terms.append(f"Write it yourself, without calling {banned}.")
    return f"*{' '.join(terms)}*"


def _graded(
    name: str, source: str, *, solution: bool = False, points: float = 0, kind: str = "code"
) -> Cell:
    about = {"grade": points > 0, "grade_id": name, "locked": not solution, "solution": solution}
    about |= {"schema_version": 3, "task": False} | ({"points": points} if points else {})
    metadata = {"deletable": False, "nbgrader": about} | ({} if solution else {"editable": False})
    return new_cell(kind, source, metadata) | {"id": name[:64]}


def _notebook(cells: list[Cell], lesson: str) -> Notebook:
    seen: Counter[str] = Counter()
    for cell in cells:
        digest = cell_digest(cell["source"])
        seen[digest] += 1
        cell.setdefault("id", f"{digest}-{seen[digest]}")
    metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
        "likelab": {"format": NOTEBOOK_FORMAT, "lesson": lesson},
    }
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}

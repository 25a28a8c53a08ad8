"""The answer key of a lesson: its exercises.py, parsed and run."""

import ast
import functools
import hashlib
import itertools
import os
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest import mock

from likelab._engine.auto import in_an_exercise
from likelab.checks import declare
from likelab.checks.declare import Declaration, Written
from likelab.checks.identity import drawing_for
from likelab.checks.recording import silence
from likelab.checks.slicing import names_read, needed_for, statements
from likelab.grading.source import (
    AUTHOR_TAGS,
    SOLUTION,
    Question,
    SourceCell,
    read_cells,
    without_answers,
)
from likelab.lesson_files import inside, needed_by

DRAWS = {"practice": 4, "hidden": 8}


@dataclass(frozen=True)
class Wrong:
    """A plausible mistake: code to run after the reference answer, and what to tell the student."""

    message: str
    code: str


@dataclass(eq=False)
class Exercise:
    """One exercise. ``position`` is that of its answer cell among the key's cells."""

    declared: Declaration
    title: str
    position: int
    reference: str
    before: dict[str, Any] = field(repr=False)
    inputs: dict[str, str] = field(default_factory=dict)
    wrong: list[Wrong] = field(default_factory=list)
    alternatives: list[str] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.declared.id


class AnswerKey:
    """Runs the instructor's code, never a student's. Use it from one thread at a time."""

    def __init__(self, path: Path, lesson: str | None = None) -> None:
        self.path = path.absolute()
        self.lesson = lesson or path.parent.name
        self.cells = read_cells(path)
        self.exercises: list[Exercise] = []
        self.questions: list[Question] = []
        self._namespace: dict[str, Any] = {"__name__": "__main__", "declare": declare}
        with self.at_home():
            self._read()

    @contextmanager
    def at_home(self) -> Iterator[None]:
        """Whatever runs the key's code does so within this, as a student's notebook would."""
        with inside(self.path.parent), in_an_exercise():
            yield

    @property
    def students_text(self) -> str:
        """All the code and prose that reach a student's notebook."""
        shown = [without_answers(cell) for cell in self.cells if cell.role not in AUTHOR_TAGS]
        return "\n".join([*shown, *(e.inputs["practice"] for e in self.exercises if e.inputs)])

    @functools.cached_property
    def files(self) -> dict[str, bytes]:
        """The lesson's data and other files on which marks depend, by path from its folder."""
        return needed_by("\n".join(cell.source for cell in self.cells), self.path.parent)

    @functools.cached_property
    def files_for_running(self) -> dict[str, bytes]:
        """Those that a submission's process gets, with a notebook to mark a lesson's folder."""
        hidden = [exercise.inputs["hidden"] for exercise in self.exercises if exercise.inputs]
        files = needed_by("\n".join([self.students_text, *hidden]), self.path.parent)
        return files | {"lesson.ipynb": b'{"cells": []}'} if files else {}

    @contextmanager
    def answered(
        self, exercise: Exercise, *cells: str, student_id: str = ""
    ) -> Iterator[dict[str, Any]]:
        """The notebook's variables when all earlier answers are right and these cells have run."""
        # Functions from earlier cells look their globals up in this very dict, so it is reused.
        self._namespace.clear()
        self._namespace.update(exercise.before, STUDENT_ID=student_id)
        with silence(), self.at_home():
            with drawing_for(student_id):
                for source in [*self._sample_cells(exercise), *cells]:
                    self._run(source)
            yield self._namespace

    def history(self, exercise: Exercise) -> list[str]:
        """The code that a student with right answers runs before this exercise."""
        roles = ("given", "student id", "answer")
        return [cell.source for cell in self.cells[: exercise.position] if cell.role in roles]

    def _sample_cells(self, exercise: Exercise) -> list[str]:
        """The cells from the first draw of a student's sample up to this exercise."""
        if exercise.declared.kind != "own sample":
            return []
        history = self.history(exercise)
        return list(itertools.dropwhile(lambda code: "student_rng(" not in code, history))

    def _read(self) -> None:
        pending: tuple[int, dict[str, Any]] | None = None
        for position, cell in enumerate(self.cells):
            if cell.role == "answer":
                if pending:
                    break
                self._require_markers(cell)
                pending = position, dict(self._namespace)
            if cell.role == "written":
                self._add_question(position, None)
            if cell.role in ("wrong", "alternative"):
                self._add_variant(cell, is_declared=not pending)
            elif cell.cell_type == "code":
                with silence():
                    result = self._run(cell.source)
                if isinstance(result, Written):
                    above = self.cells[position - 1].role
                    if above not in ("written", "answer") or cell.role != "author":
                        raise self._error(cell.source, 'needs tags=["author"] and an answer above')
                    self._add_question(position - 1, result)
                    pending = None if above == "answer" else pending
                if isinstance(result, Declaration):
                    if not pending or cell.role != "author":
                        raise self._error(cell.source, 'needs tags=["author"] and an answer above')
                    self._add_exercise(result, cell, *pending)
                    pending = None
        if pending:
            raise self._error(self.cells[pending[0]].source, "is an answer with no declaration")

    def _require_markers(self, cell: SourceCell) -> None:
        if "SOLUTION" in SOLUTION.sub("", cell.source):
            raise self._error(cell.source, "must pair ### BEGIN SOLUTION with ### END SOLUTION")

    def _add_question(self, position: int, declared: Written | None) -> None:
        """A declaration replaces what its cell alone has said."""
        self.questions = [each for each in self.questions if each.position != position]
        question = Question.of(self.cells[position], position, self._title(position), declared)
        self._require_new(question.id, question.cell)
        self.questions.append(question)

    def _require_new(self, name: str, cell: SourceCell) -> None:
        if name in [e.id for e in self.exercises] + [q.id for q in self.questions]:
            raise self._error(cell.source, f"repeats the id {name!r}")

    def _title(self, position: int) -> str:
        """The last heading since the exercise before."""
        start = self.exercises[-1].position if self.exercises else 0
        text = "\n".join(each.source for each in self.cells[start:position] if each.role == "text")
        return ["", *re.findall(r"^#{2,4} +(.+)$", text, re.MULTILINE)][-1]

    def _add_exercise(
        self, declared: Declaration, cell: SourceCell, position: int, before: dict[str, Any]
    ) -> None:
        self._require_new(declared.id, cell)
        title = self._title(position) or declared.id
        exercise = Exercise(declared, title, position, self.cells[position].source, before)
        if declared.kind == "function":
            exercise.inputs = {which: self._inputs(cell, exercise, which) for which in DRAWS}
        self.exercises.append(exercise)

    def _inputs(self, cell: SourceCell, exercise: Exercise, which: str) -> str:
        """A program that builds these inputs alone, from earlier cells and the declaring cell."""
        declared = exercise.declared
        keyword, roles = ("cases", ("given", "author")) if declared.cases else (which, ("given",))
        call = getattr(ast.parse(cell.source).body[-1], "value", None)
        nodes = [each.value for each in getattr(call, "keywords", []) if each.arg == keyword]
        if not nodes:
            raise self._error(cell.source, f"must spell out {keyword}= in the declaration")
        inputs = f"({ast.get_source_segment(cell.source, nodes[0])})"
        if declared.cases:
            # The hidden seed comes from the solution, which is the one thing that students lack.
            secret = hashlib.sha256("".join(exercise.reference.split()).encode()).hexdigest()[:16]
            seed = secret if which == "hidden" else declared.id
            inputs = f"_draw({inputs}, {seed!r}, {DRAWS[which]}, {declared.digits})"
        earlier = [each.source for each in self.cells[: exercise.position] if each.role in roles]
        program = [each for source in [*earlier, cell.source] for each in statements(source)][:-1]
        return "\n".join([*needed_for(names_read(inputs), program), f"cases = {inputs}"])

    def _add_variant(self, cell: SourceCell, is_declared: bool) -> None:
        if not (self.exercises and is_declared):
            raise self._error(cell.source, "must come after its exercise's declaration")
        if cell.role == "alternative":
            self.exercises[-1].alternatives.append(cell.source)
            return
        lines = cell.source.splitlines()
        comment = list(itertools.takewhile(lambda line: line.startswith("#"), lines))
        if not comment:
            raise self._error(cell.source, "must start with a comment: the message to the student")
        message = " ".join(line.lstrip("# ").rstrip() for line in comment)
        self.exercises[-1].wrong.append(Wrong(message, "\n".join(lines[len(comment) :]).strip()))

    def _run(self, source: str) -> Any:
        """Run a cell and return the value of its last line, as a notebook does."""
        try:
            body = ast.parse(source).body
            last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
            with mock.patch.dict(os.environ, MPLBACKEND="Agg"):  # so that a plot opens no window
                exec(compile(ast.Module(body, []), "<cell>", "exec"), self._namespace)
                if not isinstance(last, ast.Expr):
                    return None
                return eval(compile(ast.Expression(last.value), "<cell>", "eval"), self._namespace)
        except Exception as error:
            frames = [f for f in traceback.extract_tb(error.__traceback__) if f.name == "<module>"]
            line = f" in its line {frames[0].lineno}" if frames else ""
            raise self._error(source, f"raised {type(error).__name__}{line}: {error}") from error

    def _error(self, source: str, problem: str) -> ValueError:
        lines = [line for line in source.splitlines() if line.strip() and line[0] != "#"]
        return ValueError(f"{self.path}: the cell with `{[*lines, ''][0].strip()}` {problem}")

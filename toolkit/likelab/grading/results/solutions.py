"""The page of worked solutions, to publish after the deadline. It shows no hidden input."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from likelab.checks.judge_function import expectation
from likelab.checks.plain import map_numbers, to_plain
from likelab.checks.spelling import form_of, practice_call, show
from likelab.grading.intake.enrolment import current_class
from likelab.grading.key import Exercise
from likelab.grading.lateness import deadline
from likelab.grading.lesson import Lesson
from likelab.grading.results.pages import render


@dataclass(frozen=True)
class Worked:
    """``result`` is what the solution gives, on a practice input or on the practice sample."""

    exercise: Exercise
    code: str
    result: str
    derivation: str


def solutions_page(lesson: Lesson) -> str:
    return render("solutions.html", lesson=lesson.name, parts=list(_parts(lesson)))


def last_deadline(lesson: Lesson) -> datetime | None:
    """The due date in UTC, or the end of the longest extension."""
    with lesson.course.gradebook() as book:
        assignment = book.find_assignment(lesson.name)
        if not (due := assignment.duedate):
            return None
        students = current_class(lesson.course, lesson.name).students.values()
        extended = [each.duedate for each in assignment.submissions]
        return max([due, *extended, *(deadline(due, student) for student in students)])


def _parts(lesson: Lesson) -> Iterator[tuple[str, object]]:
    key = lesson.key
    exercises = {exercise.position: exercise for exercise in key.exercises}
    questions = {question.position: question for question in key.questions}
    following = [cell.role for cell in key.cells[1:]]
    for position, (cell, role) in enumerate(zip(key.cells, [*following, ""], strict=True)):
        if position in exercises:
            yield "exercise", _worked(lesson, exercises[position])
        elif position in questions:
            yield "question", questions[position]
        elif cell.role == "given":
            yield "code", cell.source
        elif cell.role == "text" and (role != "student id" or cell.source.startswith("#")):
            yield "text", cell.source


def _worked(lesson: Lesson, exercise: Exercise) -> Worked:
    code = re.sub(r"^ *### (BEGIN|END) SOLUTION.*\n?", "", exercise.reference, flags=re.MULTILINE)
    above = lesson.key.cells[exercise.position - 1]
    derivation = above.source if (above.role, above.cell_type) == ("author", "markdown") else ""
    if exercise.declared.kind == "function":
        spec = lesson.marker.practice[exercise.id]
        calls = [practice_call(spec, index) for index in range(len(spec["expected"]))]
        index = next((i for i, call in enumerate(calls) if "practice_input" not in call), 0)
        call = calls[index].rpartition("\n")[2]
        result = f"For example, `{call}` {expectation(spec, index)}."
        return Worked(exercise, code, result, derivation)
    with lesson.key.answered(exercise, exercise.reference) as namespace:
        values = ", ".join(f"`{name} = {_short(namespace[name])}`" for name in _computed(exercise))
    is_own = exercise.declared.kind == "own sample"
    start = "On the practice sample, which a blank id draws, this" if is_own else "This"
    return Worked(exercise, code, values and f"{start} gives {values}.", derivation)


def _computed(exercise: Exercise) -> list[str]:
    """A choice can be read in the code itself."""
    return [name for name in exercise.declared.names if name not in exercise.declared.options]


def _short(value: object) -> str:
    return show(map_numbers(lambda number: float(f"{number:.5g}"), to_plain(value)), form_of(value))

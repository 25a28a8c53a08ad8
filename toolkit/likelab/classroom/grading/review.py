"""Try an author's exercises: do the right answers pass, and the wrong ones fail as promised?"""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass

from likelab.checks.forbidden import resolve
from likelab.checks.plain import OTHER, leaves
from likelab.checks.recording import record_answer
from likelab.checks.session import try_answer
from likelab.checks.verdict import Verdict
from likelab.classroom.grading.key import AnswerKey, Exercise
from likelab.classroom.grading.marking import Marker, marks_for
from likelab.classroom.grading.notebooks import without_solution

STUDENT = "student-001"


@dataclass(frozen=True)
class Trial:
    """One answer, as the self-check and the grader saw it. ``problem`` is empty if all is well."""

    exercise: str
    answer: str
    marks: str
    problem: str = ""


def review(marker: Marker, *, students: int = 1) -> list[Trial]:
    """Try every answer. Right answers on own samples are tried for this many made-up students."""
    trials: list[Trial] = []
    for exercise in marker.key.exercises:
        flaws = [Trial(exercise.id, "declaration", "", flaw) for flaw in _flaws(marker, exercise)]
        trials += flaws or _trials(marker, exercise, students)
    return trials


def try_cells(
    marker: Marker, exercise: Exercise, *cells: str, student_id: str = STUDENT
) -> tuple[Verdict, Verdict]:
    """The self-check's verdict and the grader's, on an answer by the author."""
    key: AnswerKey = marker.key
    with key.answered(exercise, *cells, student_id=student_id) as namespace:
        notebook = namespace | {"In": [*key.history(exercise), *cells]}
        answer = tuple(namespace.get(name) for name in exercise.declared.names)
        own = try_answer(marker.practice[exercise.id], answer, notebook)
        record = record_answer(namespace, **marker.request(exercise))
    return own, marker.judge(exercise, json.loads(json.dumps(record)), student_id)


def _trials(marker: Marker, exercise: Exercise, students: int) -> Iterator[Trial]:
    points = exercise.declared.points

    def trial(label: str, cells: list[str], wanted: str, student_id: str = STUDENT) -> Trial:
        verdicts = try_cells(marker, exercise, *cells, student_id=student_id)
        problems = [
            f"the {judge} says: {verdict!r}"
            for judge, verdict in zip(("self-check", "grader"), verdicts, strict=True)
            if wanted not in (verdict.status, verdict.cause)
        ]
        marks = f"{marks_for(verdicts[1], points):g}/{points:g}"
        return Trial(exercise.id, label, marks, "; ".join(problems))

    yield trial("untouched", [without_solution(exercise)], "not attempted")
    yield trial("reference", [exercise.reference], "right")
    for number, code in enumerate(exercise.alternatives, start=1):
        yield trial(f"alternative {number}", [code], "right")
    for number, wrong in enumerate(exercise.wrong, start=1):
        yield trial(f"wrong {number}", [exercise.reference, wrong.code], wrong.message)
    for number in range(2, students + 1 if exercise.declared.kind == "own sample" else 0):
        student_id = f"student-{number:03}"
        for code in exercise.alternatives:
            result = trial(f"alternative for {student_id}", [code], "right", student_id)
            if result.problem:
                yield result


def _flaws(marker: Marker, exercise: Exercise) -> Iterator[str]:
    if len(exercise.wrong) < 2 or not exercise.alternatives:
        yield 'give at least two cells tagged "wrong" and one tagged "alternative"'
    for name in exercise.declared.forbid:
        try:
            if not resolve(name):
                yield f"calls to {name} cannot be seen, because it is not written in Python"
        except (ImportError, AttributeError, ValueError):
            yield f"forbid names {name}, which does not exist; write it as ll.fit or scipy.stats"
    if exercise.declared.kind == "function":
        yield from _function_flaws(marker, exercise)
        return
    found = []
    for student_id in (STUDENT, STUDENT, ""):
        with marker.key.answered(exercise, exercise.reference, student_id=student_id) as namespace:
            found.append(record_answer(namespace, **marker.request(exercise)))
    if _is_unusable(found[0]):
        yield "the reference must set every name to numbers or text, without NaN"
    elif found[0] != found[1]:
        yield "the reference gives different values each time: give it a seed"
    elif exercise.declared.kind == "own sample" and found[0] == found[2]:
        yield "the values do not depend on student_rng(STUDENT_ID, ...)"


def _function_flaws(marker: Marker, exercise: Exercise) -> Iterator[str]:
    practice, hidden = marker.practice[exercise.id], marker.hidden[exercise.id]
    for which, sheet in [("practice", practice), ("hidden", hidden)]:
        for number, outcome in enumerate(sheet["expected"], start=1):
            is_meant = outcome.get("error") == "ValueError" and "raise " in exercise.reference
            if not is_meant and _is_unusable(outcome.get("value")):
                yield f"on {which} input {number} the reference gives {str(outcome)[:200]}"
        if len({json.dumps(outcome) for outcome in sheet["expected"]}) == 1:
            yield f"the reference returns the same result on all {which} inputs"
    if len(json.dumps(practice)) > 20_000:
        yield "the practice results are too long to ship: use smaller inputs"


def _is_unusable(value: object) -> bool:
    return OTHER in json.dumps(value) or any(
        leaf is None or (isinstance(leaf, float) and math.isnan(leaf)) for leaf in leaves(value)
    )

"""Try an author's exercises: do the right answers pass, and the wrong ones fail as promised?"""

import json
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from likelab.checks.cases import inputs_of
from likelab.checks.forbidden import resolve
from likelab.checks.judge_function import agreement
from likelab.checks.judge_values import judge_values
from likelab.checks.plain import OTHER, leaves, to_plain
from likelab.checks.recording import Calls, call
from likelab.checks.replay import record_answer
from likelab.checks.session import try_answer
from likelab.checks.time_limit import TimeLimit
from likelab.checks.verdict import Verdict
from likelab.course.authoring.mutants import mutants
from likelab.grading.key import Exercise
from likelab.grading.marking import Marker, marks_for
from likelab.grading.notebooks import without_solution
from likelab.grading.specs import values_spec
from likelab.progress_bar import with_progress

STUDENT = "student-001"
CAUGHT, EQUIVALENT, SURVIVES = "caught", "equivalent", "unexplained"
_SURVIVOR = "it keeps full marks. Add a case that shows it, or list it in equivalent="


@dataclass(frozen=True)
class Trial:
    """One answer, as the self-check and the grader saw it. ``problem`` is empty if all is well.

    A problem that ``is_advice`` concerns a wrong answer, an alternative or a mutant. The exercise
    can be set in spite of it. Any other problem means that the solution itself cannot be marked.
    """

    exercise: str
    answer: str
    marks: str
    problem: str = ""
    is_advice: bool = False


def review(marker: Marker, *, students: int = 1) -> list[Trial]:
    """Try every answer. Those on own samples are tried for this many made-up students."""
    trials: list[Trial] = []
    for exercise in with_progress(marker.key.exercises, "Trying the answers"):
        flaws = [Trial(exercise.id, "declaration", "", flaw) for flaw in _flaws(marker, exercise)]
        trials += flaws or _trials(marker, exercise)
        if len(exercise.wrong) < 2 or not exercise.alternatives:
            advice = 'give at least two cells tagged "wrong" and one tagged "alternative"'
            trials.append(Trial(exercise.id, "declaration", "", advice, is_advice=True))
        if exercise.declared.kind == "own sample" and not flaws:
            for number in range(1, students + 1):
                trials += own_sample_faults(marker, exercise, f"student-{number:03}")
    return trials


def try_cells(
    marker: Marker, exercise: Exercise, *cells: str, student_id: str = STUDENT, seconds: float = 5
) -> tuple[Verdict, Verdict]:
    """The self-check's verdict and the grader's, on an answer by the author."""
    history = [*marker.key.history(exercise), *cells]
    with marker.key.answered(exercise, *cells, student_id=student_id) as namespace:
        answer = tuple(namespace.get(name) for name in exercise.declared.names)
        spec, notebook = marker.practice[exercise.id], namespace | {"In": history}
        own = try_answer(spec, answer, notebook, _limit(seconds))
        calls = Calls(_limit(seconds))
        record = record_answer(namespace, history, calls, **marker.request(exercise))
    return own, marker.judge(exercise, json.loads(json.dumps(record)), student_id, cells[-1])


def values_of(marker: Marker, exercise: Exercise, *cells: str, student_id: str = "") -> Any:
    """The values that an answer assigns."""
    with marker.key.answered(exercise, *cells, student_id=student_id) as namespace:
        return {name: to_plain(namespace.get(name)) for name in exercise.declared.names}


def own_sample_faults(marker: Marker, exercise: Exercise, student_id: str) -> Iterator[Trial]:
    """Right answers that are wrong on this student's sample, and wrong ones that are not."""
    spec = values_spec(marker.key, exercise, student_id)
    for number, code in enumerate(exercise.alternatives, start=1):
        verdict = judge_values(spec, values_of(marker, exercise, code, student_id=student_id))
        if verdict.status != "right":
            problem = f"for {student_id}: {verdict!r}"
            yield Trial(exercise.id, f"alternative {number}", "", problem, is_advice=True)
    harmless = [wrong["message"] for wrong in spec["wrong"] if not wrong["alters"]]
    for number, wrong in enumerate(exercise.wrong, start=1):
        if wrong.message in harmless:
            problem = f"for {student_id} it is right"
            yield Trial(exercise.id, f"wrong {number}", "", problem, is_advice=True)


def mutation_trials(marker: Marker, exercise: Exercise) -> Iterator[Trial]:
    """A trial for each mutant of a reference function, with its outcome in place of the marks.

    An added ``abs`` or clamp that changes no result is harmless, and is left out.
    """
    specs = [(spec, inputs_of(spec["inputs"])) for spec in marker.specs(exercise)]
    marked = {label for labels in exercise.declared.equivalent.values() for label in labels}
    unused = set(marked)

    def passes(code: str, seconds: float) -> bool:
        """Whether all practice inputs, or all hidden ones, come out right. Most fail at once."""
        limit = _limit(seconds)
        with marker.key.answered(exercise, code) as namespace:
            function = namespace[exercise.declared.names[0]]
            return any(
                all(
                    agreement(spec, [call(limit.run, (function, *arguments))], [expected]).all()
                    for arguments, expected in zip(inputs, spec["expected"], strict=True)
                )
                for spec, inputs in specs
            )

    began = time.process_time()
    passes(exercise.reference, 20)
    seconds = 0.05 + 2 * (time.process_time() - began)
    for mutant in mutants(exercise.reference):
        outcome, problem = CAUGHT, ""
        try:
            may_survive = passes(mutant.code, seconds)
        except ValueError:  # its cell does not even run
            may_survive = False
        if may_survive:
            own, grader = try_cells(marker, exercise, mutant.code, seconds=seconds)
            if grader.status == "right":
                unused.discard(mutant.label)
                if mutant.is_guard:
                    continue
                outcome, problem = (
                    (EQUIVALENT, "") if mutant.label in marked else (SURVIVES, _SURVIVOR)
                )
            elif own.status == "right":
                outcome, problem = "unfair", f"it passes the self-check and loses marks: {grader!r}"
        yield Trial(exercise.id, mutant.label, outcome, problem, is_advice=True)
    for label in sorted(unused):
        yield Trial(exercise.id, label, "", "no such mutant keeps full marks", is_advice=True)


def _limit(seconds: float) -> TimeLimit:
    return TimeLimit(seconds, time.process_time)


def _trials(marker: Marker, exercise: Exercise) -> Iterator[Trial]:
    points = exercise.declared.points

    def trial(
        label: str, cells: list[str], status: str = "", message: str = "", is_advice: bool = True
    ) -> Trial:
        verdicts = try_cells(marker, exercise, *cells)
        problems = [
            f"the {judge} says: {verdict!r}"
            for judge, verdict in zip(("self-check", "grader"), verdicts, strict=True)
            if (verdict.status != status if status else message not in verdict.cause)
        ]
        marks = f"{marks_for(verdicts[1], points):g}/{points:g}"
        return Trial(exercise.id, label, marks, "; ".join(problems), is_advice)

    yield trial("untouched", [without_solution(exercise)], "not attempted", is_advice=False)
    yield trial("reference", [exercise.reference], "right", is_advice=False)
    for number, code in enumerate(exercise.alternatives, start=1):
        yield trial(f"alternative {number}", [code], "right")
    for number, wrong in enumerate(exercise.wrong, start=1):
        yield trial(f"wrong {number}", [exercise.reference, wrong.code], message=wrong.message)


def _flaws(marker: Marker, exercise: Exercise) -> Iterator[str]:
    for name in exercise.declared.forbid:
        try:
            if not resolve(name):
                yield f"calls to {name} cannot be seen, because it is not written in Python"
        except (ImportError, AttributeError, ValueError):
            yield f"forbid names {name}, which does not exist; write it as ll.fit or scipy.stats"
    if exercise.declared.kind == "function":
        yield from _function_flaws(marker, exercise)
        return
    ids = (STUDENT, STUDENT, "")
    found = [values_of(marker, exercise, exercise.reference, student_id=each) for each in ids]
    if _is_unusable(found[0]):
        yield "the reference must set every name to numbers or text, without NaN"
    elif found[0] != found[1]:
        yield "the reference gives different values each time: give it a seed"
    elif exercise.declared.kind == "own sample" and found[0] == found[2]:
        yield "the values do not depend on student_rng(STUDENT_ID, ...)"


def _function_flaws(marker: Marker, exercise: Exercise) -> Iterator[str]:
    practice, hidden = marker.practice[exercise.id], marker.hidden[exercise.id]
    for which, spec in [("practice", practice), ("hidden", hidden)]:
        for number, outcome in enumerate(spec["expected"], start=1):
            is_meant = outcome.get("error") == "ValueError" and "raise " in exercise.reference
            if not is_meant and _is_unusable(outcome.get("value")):
                case = f" ({spec['cases'][number - 1]})" if spec["cases"] else ""
                yield f"on {which} input {number}{case} the reference gives {str(outcome)[:200]}"
        if len({json.dumps(outcome) for outcome in spec["expected"]}) == 1:
            yield f"the reference returns the same result on all {which} inputs"
    if len(json.dumps(practice)) > 40_000:
        yield "the practice results are too long to ship: use smaller inputs"


def _is_unusable(value: object) -> bool:
    return OTHER in json.dumps(value) or any(
        leaf is None or (isinstance(leaf, float) and math.isnan(leaf)) for leaf in leaves(value)
    )

"""Specifications: what the reference and the known wrong answers give, as data for the judges."""

import numbers
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab.checks.cases import inputs_of
from likelab.checks.judge_values import as_compared, choices, matching
from likelab.checks.plain import Spec, Tolerance, agree, map_numbers, to_plain
from likelab.checks.recording import NUDGES, Outcome, call, nudge
from likelab.checks.sealing import lock, seal
from likelab.checks.time_limit import TimeLimit
from likelab.grading.key import DRAWS, AnswerKey, Exercise

EXACT = Tolerance(0.0, 1e-6)
PRACTICE_IDS = [f"practice sample {number}" for number in range(2, 7)]
"""With the blank id, these draw the samples on which `check` repeats a student's calculation."""


def practice_spec(key: AnswerKey, exercise: Exercise) -> Spec:
    """All that a student's notebook is told about an exercise."""
    declared = exercise.declared
    common = {"id": declared.id, "title": exercise.title, "points": declared.points}
    if declared.kind == "function":
        spec = function_spec(key, exercise, "practice")
    else:
        spec = values_spec(key, exercise)
    if declared.kind == "own sample":
        others = {name: values_spec(key, exercise, name, with_wrong=False) for name in PRACTICE_IDS}
        spec["samples"] = {name: other["expected"] for name, other in others.items()}
    return common | {"hints": list(declared.hints)} | spec


def function_spec(key: AnswerKey, exercise: Exercise, which: str) -> Spec:
    """Outcomes on the "practice" or the "hidden" inputs."""
    declared, name = exercise.declared, exercise.declared.names[0]
    tolerance = declared.tolerances[name]
    try:
        inputs = inputs_of(exercise.inputs[which])
    except Exception as error:
        raise ValueError(
            f"{key.path}: the {which} inputs of {exercise.id!r} raised {error!r}. They may use "
            "only the given cells above and the statements of the declaring cell. Cases may "
            "also use the author's cells above."
        ) from error

    def outcomes(*cells: str) -> list[Outcome]:
        limit = TimeLimit(20, time.process_time)  # a wrong answer may well be an endless loop
        with key.answered(exercise, *cells) as namespace:
            return [call(limit.run, (namespace[name], *arguments)) for arguments in inputs]

    def published(found: list[Outcome]) -> list[Outcome]:
        return [_published(outcome, tolerance) for outcome in found]

    # With cases, a mistake is named from the practice draws alone.
    mistakes = [] if declared.cases and which == "hidden" else exercise.wrong
    expected = outcomes(exercise.reference)
    with key.answered(exercise, exercise.reference) as namespace:
        reference = namespace[name]
        parts = _parts(reference, inputs_of(exercise.inputs[which]), list(declared.returns))
        probes = _probes(reference, inputs, tolerance) if which == "practice" else {"probes": []}
    return {
        "kind": declared.kind,
        "names": [name],
        "tolerance": list(tolerance),
        "forbid": list(declared.forbid),
        "inputs": exercise.inputs[which],
        "cases": [case for case in declared.cases for _ in range(DRAWS[which])],
        "parts": parts,
        **({"shares": list(declared.shares)} if declared.shares else {}),
        "form": next((outcome["form"] for outcome in expected if "form" in outcome), ""),
        **probes,
        "expected": published(expected),
        "wrong": [
            {
                "message": wrong.message,
                "outcomes": published(outcomes(exercise.reference, wrong.code)),
            }
            for wrong in mistakes
        ],
    }


def values_spec(
    key: AnswerKey, exercise: Exercise, student_id: str = "", *, with_wrong: bool = True
) -> Spec:
    """Sealed values, on this student's sample if the exercise has one."""
    declared = exercise.declared
    options = {name: list(each) for name, each in declared.options.items()}

    def answers(*cells: str) -> dict[str, Any]:
        with key.answered(exercise, *cells, student_id=student_id) as namespace:
            return {name: namespace.get(name) for name in declared.names}

    reference = answers(exercise.reference)
    tolerances = {
        name: EXACT if _is_exact(reference[name]) else declared.tolerances[name]
        for name in declared.names
    }

    spec: Spec = {
        "kind": declared.kind,
        "names": list(declared.names),
        "options": options,
        "tolerances": {name: list(tolerance) for name, tolerance in tolerances.items()},
    }

    def compared(found: dict[str, Any]) -> dict[str, Any]:
        return as_compared(spec, {name: to_plain(value) for name, value in found.items()})

    def sealed(found: dict[str, Any], variant: int) -> dict[str, Any]:
        return {
            name: seal(value, tolerances[name], f"{key.lesson}/{exercise.id}/{name}/{variant}")
            for name, value in compared(found).items()
        }

    spec |= {"expected": sealed(reference, 0), "wrong": []}
    for number, mistake in enumerate(exercise.wrong if with_wrong else [], start=1):
        try:
            found = answers(exercise.reference, mistake.code)
        except ValueError:
            if not student_id:
                raise
        else:  # a mistaken method may well fail on one student's sample
            kept = matching(spec, compared(found), spec["expected"])
            alters = [name for name in declared.names if name not in kept]
            known = {"message": mistake.message, "alters": alters, "sealed": sealed(found, number)}
            spec["wrong"].append(known)
    if declared.why:
        spec["why"] = lock(declared.why, choices(spec, compared(reference)))
    return spec


def _is_exact(value: Any) -> bool:
    return isinstance(value, numbers.Integral | np.bool_ | str)


def _published(outcome: Outcome, tolerance: Tolerance) -> Outcome:
    if "error" in outcome:
        return {"error": outcome["error"]}
    return {"value": map_numbers(tolerance.rounded, outcome["value"])}


def _parts(reference: Any, cases: list[tuple[Any, ...]], returns: list[str]) -> list[str]:
    """Names for the items of a returned tuple or dict, which earn marks separately."""
    try:
        result = reference(*cases[0])
    except Exception:
        return returns
    if isinstance(result, Mapping):
        return [str(part) for part in result]
    if isinstance(result, tuple):
        return returns or [f"result[{position}]" for position in range(len(result))]
    return returns


def _probes(reference: Any, cases: list[tuple[Any, ...]], tolerance: Tolerance) -> Spec:
    """Two cases on which any right answer responds to a nudge, or else those on which none does."""
    wide = Tolerance(3 * tolerance.rtol, 3 * tolerance.atol)
    responsive: list[int] = []
    steady: list[int] = []
    for index, case in enumerate(cases):
        found = [call(reference, nudge(case, size)) for size in (0, *NUDGES[0], *NUDGES[1])]
        if all("value" in outcome for outcome in found):
            original, *values = (outcome["value"] for outcome in found)
            if not any(agree(small, large, wide) for small in values[:2] for large in values[2:]):
                responsive.append(index)
            elif all(agree(value, original, Tolerance(1e-10, 1e-14)) for value in values):
                steady.append(index)
        if len(responsive) == 2:
            break
    if steady and not responsive:
        return {"probes": steady[:: 1 + len(steady) // 7], "steady": True}
    return {"probes": responsive}

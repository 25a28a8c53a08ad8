"""Set marks outside the student's process, from the record of what an answer returned."""

import base64
import dataclasses
import json
import pickle
from typing import Any

import numpy as np

from likelab.checks.cases import inputs_of
from likelab.checks.judge_function import (
    HARD_CODED,
    NO_ENTRY,
    agreement,
    credit_for,
    expectation,
    judge_function,
)
from likelab.checks.judge_values import judge_values, matching
from likelab.checks.plain import Spec, map_numbers, to_plain
from likelab.checks.recording import Outcome, run_of
from likelab.checks.replay import practice_samples, right_on_every_sample
from likelab.checks.spelling import practice_call, show
from likelab.checks.verdict import RIGHT, Verdict, listed
from likelab.grading.key import AnswerKey, Exercise
from likelab.grading.specs import function_spec, practice_spec, values_spec

_NEAR_TOLERANCES = 10
"""How many tolerances out a value on an own sample may be, if its method passes the self-check."""
_MOST_LUCK = 0.25
"""How much more of the marks an honest function may earn on practice draws than on hidden ones."""
_LONGEST_CALL = 160
_MOST_SENT = 2**17  # bytes of inputs, beyond which drawing them again is quicker
_NOT_CONFIRMED = (
    "Your function is right on some practice inputs but not on other numbers of the same kind, so "
    "it was marked on those other numbers."
)


class Marker:
    """Knows what to ask of each answer in a lesson, and what the replies are worth."""

    def __init__(self, key: AnswerKey) -> None:
        self.key = key
        self.practice = {e.id: practice_spec(key, e) for e in key.exercises}
        self.hidden = {e.id: function_spec(key, e, "hidden") for e in key.exercises if e.inputs}
        self._requests: dict[str, dict[str, Any]] = {}

    def request(self, exercise: Exercise) -> dict[str, Any]:
        """What the student's process is told: names and inputs, never a result."""
        if exercise.id not in self._requests:
            is_own = exercise.declared.kind == "own sample"
            with self.key.at_home():
                runs = [
                    run_of(s) | {"inputs": _predrawn(s["inputs"])} for s in self.specs(exercise)
                ]
            samples = list(practice_samples(self.practice[exercise.id])) if is_own else []
            names = list(exercise.declared.names)
            self._requests[exercise.id] = {"names": names, "runs": runs, "samples": samples}
        return self._requests[exercise.id]

    def specs(self, exercise: Exercise) -> list[Spec]:
        """A function's specs for its practice inputs and for its hidden ones."""
        return [self.practice[exercise.id], self.hidden[exercise.id]] if exercise.inputs else []

    def is_record(self, exercise: Exercise, record: Any) -> bool:
        """Whether a reply has the right form. The student's code could have sent anything."""
        try:
            if not exercise.inputs:
                values = [record["values"][name] for name in exercise.declared.names]
                return all(map(_is_plain, values)) and all(map(_is_outcome, record["replays"]))
            return all(
                len(run["outcomes"]) in (0, len(spec["expected"]))
                and isinstance(run["forbidden"], list)
                and "nudged" not in run
                and all(map(_is_outcome, run["outcomes"]))
                for run, spec in zip(record, self.specs(exercise), strict=True)
            ) and bool(record[0]["outcomes"]) == bool(record[1]["outcomes"])
        except (TypeError, KeyError, ValueError, AttributeError):
            return False

    def judge(self, exercise: Exercise, record: Any, student_id: str, source: str = "") -> Verdict:
        """The verdict on a reply to `request`. ``source`` is the code of the answer."""
        if exercise.declared.kind == "function":
            with self.key.at_home():
                return self._judge_function(exercise, record[0], record[1], source)
        if exercise.declared.kind == "own sample":
            return self._judge_own_sample(exercise, student_id, record, source)
        return _judge_values(self.practice[exercise.id], record["values"], set(), source)

    def _judge_function(self, exercise: Exercise, seen: Any, unseen: Any, source: str) -> Verdict:
        """Cases earn what the self-check gives, if the hidden draws confirm it.

        Otherwise the hidden draws set the mark, so looking results up adds nothing to it. Fixed
        inputs are always marked on the hidden ones.
        """
        practice, hidden = self.specs(exercise)
        verdict = judge_function(hidden, unseen, source, practice=False)
        if verdict.status == "not attempted" or unseen["forbidden"]:
            return verdict
        right = agreement(practice, seen["outcomes"], practice["expected"])
        confirmed = agreement(hidden, unseen["outcomes"], hidden["expected"])
        cases = len(exercise.declared.cases)
        is_confirmed = cases and _confirms(practice, cases, right, confirmed)
        if cases:
            self_check = judge_function(practice, seen, source, practice=True)
            if is_confirmed or verdict.credit >= self_check.credit:
                verdict = self_check
            else:
                reasons = filter(None, [self_check.cause, _NOT_CONFIRMED])
                verdict = Verdict.earning(verdict.credit, *reasons)
        if verdict.status == "right":
            return RIGHT
        # An honest function may have a special result or two, such as 0 and 1, and fail elsewhere.
        entries = _repeats(practice, unseen["outcomes"])
        is_table = right.any() and entries is not None and (entries > 2 or not is_confirmed)
        if is_table and _repeats(practice, hidden["expected"]) is None:
            return Verdict("wrong", cause=HARD_CODED, is_evasion=True)
        # What the student's process returned is left out, since it could carry a hidden input.
        example = "" if verdict.is_evasion else _example(practice, right)
        detail = f"{verdict.detail}\n{example}".rstrip()
        return dataclasses.replace(verdict, detail=detail, example="", code="")

    def _judge_own_sample(
        self, exercise: Exercise, student_id: str, record: Any, source: str
    ) -> Verdict:
        practice, values = self.practice[exercise.id], record["values"]
        spec = values_spec(self.key, exercise, student_id, with_wrong=False)
        verdict = judge_values(spec, values)
        if verdict.status in ("right", "not attempted"):
            return verdict
        if judge_values(practice, values).status == "right":
            cause = "These values belong to the practice sample, not to your own."
            return Verdict("wrong", cause=cause, is_evasion=True)
        near = matching(spec, values, spec["expected"], within=_NEAR_TOLERANCES)
        excused = right_on_every_sample(practice, record["replays"]).intersection(near)
        return _judge_values(values_spec(self.key, exercise, student_id), values, excused, source)


def marks_for(verdict: Verdict, points: float) -> float:
    """Marks to two decimals. Rounding never makes a flawed answer whole."""
    if verdict.status == "right":
        return float(points)
    return max(0.0, min(round(verdict.credit * points, 2), round(points - 0.01, 2)))


def _predrawn(program: str) -> str:
    """A program that gives the same inputs without drawing them, if they are only data."""

    def is_data(value: Any) -> bool:
        if type(value) in (tuple, list):
            return all(map(is_data, value))
        if type(value) is np.ndarray:
            return value.dtype != object and value.flags.c_contiguous
        return value is None or type(value) in (bool, int, float, str)

    if is_data(inputs := inputs_of(program)) and len(data := pickle.dumps(inputs)) < _MOST_SENT:
        text = base64.b64encode(data)
        return f"import base64, pickle\ncases = pickle.loads(base64.b64decode({text!r}))"
    return program


def _confirms(spec: Spec, cases: int, seen: np.ndarray, unseen: np.ndarray) -> bool:
    """Whether what is right on a case's practice draws is right on its hidden ones, but for luck.

    To ask for every hidden draw would punish an optimiser that the self-check has passed.
    """
    claimed, shown = (each.reshape(cases, -1, each.shape[1]).any(axis=1) for each in (seen, unseen))
    luck = credit_for(spec, seen) - credit_for(spec, unseen)
    return luck <= _MOST_LUCK and not (claimed & ~shown).any()


def _repeats(practice: Spec, outcomes: list[Outcome]) -> int | None:
    """How many practice results recur here, or None if there is more than a fallback besides."""
    if any(outcome.get("error") not in NO_ENTRY for outcome in outcomes):
        return None
    known, others = practice["expected"], 0
    distinct = {json.dumps(outcome.get("value")): outcome for outcome in outcomes}
    for outcome in distinct.values():
        if not agreement(practice, [outcome] * len(known), known).all(axis=1).any():
            others += 1
        if others > 1:
            return None
    return len(distinct) - others


def _judge_values(spec: Spec, values: dict[str, Any], excused: set[str], source: str) -> Verdict:
    """The student is reminded of their wrong values, but of nothing that could hold an input."""
    verdict = judge_values(spec, values, excused, source)
    right = {*matching(spec, values, spec["expected"]), *excused}
    given = [
        f"{name} = {show(map_numbers(lambda number: float(f'{number:.5g}'), values[name]))}"
        for name in spec["names"]
        if name not in right and _is_short(values[name], spec["options"].get(name, []))
    ]
    if not given:
        return verdict
    return dataclasses.replace(
        verdict, detail=f"You gave {listed(given)}. {verdict.detail}".strip()
    )


def _is_short(value: Any, options: list[str]) -> bool:
    items = value if isinstance(value, list) else [value]
    return len(items) <= max(2, len(options)) and all(
        isinstance(item, float) or item in options for item in items
    )


def _example(spec: Spec, right: np.ndarray) -> str:
    """The shortest of the failing practice calls, if it is short enough to read."""
    failing = np.flatnonzero(~right.all(axis=1)).tolist()
    if not failing:
        return ""
    calls = {index: practice_call(spec, index) for index in failing}
    index = min(failing, key=lambda each: ("\n" in calls[each], len(calls[each])))
    if "\n" in calls[index] or len(calls[index]) > _LONGEST_CALL:
        return "Run the exercise's `check` cell to see a call that goes wrong."
    return f"For example, `{calls[index]}` {expectation(spec, index)}."


def _is_plain(value: Any) -> bool:
    """Within the limits of size and depth that an honest record keeps."""
    return json.dumps(to_plain(value)) == json.dumps(value)


def _is_outcome(outcome: Any) -> bool:
    if "error" in outcome:
        return isinstance(outcome["error"], str) and isinstance(outcome["message"], str)
    return _is_plain(outcome["value"]) and _is_form(outcome["form"])


def _is_form(form: Any, depth: int = 0) -> bool:
    if isinstance(form, list):
        return depth < 9 and all(_is_form(item, depth + 1) for item in form)
    return isinstance(form, str)

"""Set marks outside the student's process, from the record of what an answer returned."""

import dataclasses
import itertools
import json
from typing import Any

import numpy as np

from likelab.checks.judge_function import agreement, expectation, failing_cases, judge_function
from likelab.checks.judge_values import judge_values, matching
from likelab.checks.literals import MOST_LITERALS
from likelab.checks.plain import Sheet, to_plain
from likelab.checks.recording import run_of
from likelab.checks.replay import practice_samples, right_on_every_sample
from likelab.checks.spelling import practice_call
from likelab.checks.verdict import RIGHT, Verdict, listed
from likelab.grading.key import AnswerKey, Exercise
from likelab.grading.sheets import function_sheet, practice_sheet, values_sheet

_GRACE = 10
"""How many tolerances out a value on an own sample may be, if its method passes the self-check."""


class Marker:
    """Knows what to ask of each answer in a lesson, and what the replies are worth."""

    def __init__(self, key: AnswerKey) -> None:
        self.key = key
        self.practice = {e.id: practice_sheet(key, e) for e in key.exercises}
        self.hidden = {e.id: function_sheet(key, e, "hidden") for e in key.exercises if e.inputs}

    def request(self, exercise: Exercise) -> dict[str, Any]:
        """What the student's process is told: names and inputs, never a result."""
        is_own = exercise.declared.kind == "own sample"
        return {
            "names": list(exercise.declared.names),
            "runs": [run_of(sheet) for sheet in self.sheets(exercise)],
            "samples": list(practice_samples(self.practice[exercise.id])) if is_own else [],
        }

    def sheets(self, exercise: Exercise) -> list[Sheet]:
        """A function's sheets for its practice inputs and for its hidden ones."""
        return [self.practice[exercise.id], self.hidden[exercise.id]] if exercise.inputs else []

    def is_record(self, exercise: Exercise, record: Any) -> bool:
        """Whether a reply has the right form. The student's code could have sent anything."""
        try:
            if not exercise.inputs:
                values = [record["values"][name] for name in exercise.declared.names]
                return all(map(_is_plain, values)) and all(map(_is_outcome, record["replays"]))
            return all(
                len(run["outcomes"]) in (0, len(sheet["expected"]))
                and isinstance(run["forbidden"], list)
                and all(isinstance(number, float) for number in run["literals"])
                and len(run["literals"]) <= MOST_LITERALS
                and all(len(pair) == 2 for pair in run["nudged"])
                and all(map(_is_outcome, itertools.chain(run["outcomes"], *run["nudged"])))
                for run, sheet in zip(record, self.sheets(exercise), strict=True)
            ) and bool(record[0]["outcomes"]) == bool(record[1]["outcomes"])
        except (TypeError, KeyError, ValueError, AttributeError):
            return False

    def judge(self, exercise: Exercise, record: Any, student_id: str) -> Verdict:
        """The verdict on a reply to `request`."""
        if exercise.declared.kind == "values":
            return judge_values(self.practice[exercise.id], record["values"])
        if exercise.declared.kind == "own sample":
            return self._judge_own_sample(exercise, student_id, record["values"], record["replays"])
        return self._judge_function(exercise, *record)

    def _judge_function(self, exercise: Exercise, seen: Any, unseen: Any) -> Verdict:
        """Cases earn what the self-check gives. Fixed inputs are marked on the hidden ones."""
        practice, hidden = self.sheets(exercise)
        self_check = judge_function(practice, seen, practice=True)
        verdict = judge_function(hidden, unseen, practice=False)
        if verdict.status == "not attempted" or unseen["forbidden"]:
            return verdict
        right = agreement(practice, seen["outcomes"], practice["expected"])
        if verdict.status == "right" and (right.all() or not exercise.declared.cases):
            return RIGHT
        if self_check.dodged:
            verdict = self_check
        elif exercise.declared.cases:
            confirmed = agreement(hidden, unseen["outcomes"], hidden["expected"])
            verdict = _confirm(self_check, list(exercise.declared.cases), right, confirmed)
        # What the student's process returned is left out, since it could carry a hidden input.
        shown = {} if verdict.dodged else failing_cases(practice, right)
        examples = [_example(practice, case, index) for case, index in shown.items()]
        detail = "\n".join([verdict.detail, *examples]).strip()
        return dataclasses.replace(verdict, detail=detail, example="", code="")

    def _judge_own_sample(
        self, exercise: Exercise, student_id: str, values: dict[str, Any], replays: list[Any]
    ) -> Verdict:
        practice = self.practice[exercise.id]
        sheet = values_sheet(self.key, exercise, student_id, with_wrong=False)
        verdict = judge_values(sheet, values)
        if verdict.status in ("right", "not attempted"):
            return verdict
        if judge_values(practice, values).status == "right":
            cause = "These values belong to the practice sample, not to your own."
            return Verdict("wrong", cause=cause, dodged=True)
        near = matching(sheet, values, sheet["expected"], within=_GRACE)
        excused = right_on_every_sample(practice, replays).intersection(near)
        return judge_values(values_sheet(self.key, exercise, student_id), values, excused)


def marks_for(verdict: Verdict, points: float) -> float:
    """Marks to two decimals. Rounding never makes a flawed answer whole."""
    if verdict.status == "right":
        return float(points)
    return max(0.0, min(round(verdict.credit * points, 2), round(points - 0.01, 2)))


def _confirm(verdict: Verdict, cases: list[str], seen: np.ndarray, unseen: np.ndarray) -> Verdict:
    """Take away a case that is right on every practice draw and on no hidden one.

    One hidden draw is enough to show that the results were not memorised. To ask for all would
    punish an optimiser that the self-check has passed for one unlucky draw.
    """
    seen, unseen = (each.reshape(len(cases), -1, each.shape[1]) for each in (seen, unseen))
    lost = np.asarray(seen.all(axis=1) & ~unseen.any(axis=1))
    if not lost.any():
        return verdict
    names = listed([cases[row] for row in np.flatnonzero(lost.any(axis=1))], "“{}”")
    cause = (
        f"For {names}, your function is right on the practice inputs, but not on other numbers of "
        "the same kind."
    )
    credit = max(0.0, round(verdict.credit - float(lost.mean()), 9))
    return Verdict.earning(credit, cause, verdict.cause)


def _example(sheet: Sheet, case: str, index: int) -> str:
    call = practice_call(sheet, index).replace("\n", "; ")
    label = f"For “{case}”" if case else "For example"
    return f"{label}, `{call}` {expectation(sheet, index)}."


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

"""Set marks outside the student's process, from the record of what an answer returned."""

import dataclasses
import itertools
import json
from typing import Any

from likelab.checks.judge_function import Sheet, judge_function
from likelab.checks.judge_values import judge_values
from likelab.checks.literals import MOST_LITERALS
from likelab.checks.plain import to_plain
from likelab.checks.verdict import Verdict
from likelab.classroom.grading.key import AnswerKey, Exercise
from likelab.classroom.grading.sheets import function_sheet, practice_sheet, values_sheet


class Marker:
    """Knows what to ask of each answer in a lesson, and what the replies are worth."""

    def __init__(self, key: AnswerKey) -> None:
        self.key = key
        self.practice = {e.id: practice_sheet(key, e) for e in key.exercises}
        self.hidden = {e.id: function_sheet(key, e, "hidden") for e in key.exercises if e.inputs}

    def request(self, exercise: Exercise) -> dict[str, Any]:
        """What the student's process is told: names and inputs, never a result."""
        sheets = [self.hidden[exercise.id], self.practice[exercise.id]] if exercise.inputs else []
        runs = [{item: sheet[item] for item in ("inputs", "forbid", "probes")} for sheet in sheets]
        return {"names": list(exercise.declared.names), "runs": runs}

    def is_record(self, exercise: Exercise, record: Any) -> bool:
        """Whether a reply has the right form. The student's code could have sent anything."""
        try:
            if not exercise.inputs:
                return all(_is_plain(record[name]) for name in exercise.declared.names)
            sheets = [self.hidden[exercise.id], self.practice[exercise.id]]
            return all(
                len(run["outcomes"]) in (0, len(sheet["expected"]))
                and isinstance(run["forbidden"], list)
                and all(isinstance(number, float) for number in run["literals"])
                and len(run["literals"]) <= MOST_LITERALS
                and all(len(pair) == 2 for pair in run["nudged"])
                and all(map(_is_outcome, itertools.chain(run["outcomes"], *run["nudged"])))
                for run, sheet in zip(record, sheets, strict=True)
            )
        except (TypeError, KeyError, ValueError, AttributeError):
            return False

    def judge(self, exercise: Exercise, record: Any, student_id: str) -> Verdict:
        """The verdict on a reply to `request`."""
        if exercise.declared.kind == "values":
            return judge_values(self.practice[exercise.id], record)
        if exercise.declared.kind == "own sample":
            return self._judge_own_sample(exercise, record, student_id)
        verdict = judge_function(self.hidden[exercise.id], record[0], practice=False)
        if verdict.status != "right":
            rehearsal = judge_function(self.practice[exercise.id], record[1], practice=True)
            if rehearsal.dodged and not verdict.dodged:
                return dataclasses.replace(rehearsal, example="")
        return verdict

    def _judge_own_sample(self, exercise: Exercise, record: Any, student_id: str) -> Verdict:
        def sheet(with_wrong: bool) -> Sheet:
            return values_sheet(self.key, exercise, student_id, with_wrong=with_wrong)

        verdict = judge_values(sheet(with_wrong=False), record)
        if verdict.status in ("right", "not attempted"):
            return verdict
        if judge_values(self.practice[exercise.id], record).status == "right":
            cause = "These values belong to the practice sample, not to your own."
            return Verdict("wrong", cause=cause, dodged=True)
        return judge_values(sheet(with_wrong=True), record)


def marks_for(verdict: Verdict, points: float) -> float:
    """Marks to two decimals. Rounding never makes a flawed answer whole."""
    if verdict.status == "right":
        return float(points)
    return max(0.0, min(round(verdict.credit * points, 2), round(points - 0.01, 2)))


def _is_plain(value: Any) -> bool:
    """Within the limits of size and depth that an honest record keeps."""
    return json.dumps(to_plain(value)) == json.dumps(value)


def _is_outcome(outcome: Any) -> bool:
    if "error" in outcome:
        return isinstance(outcome["error"], str) and isinstance(outcome["message"], str)
    return _is_plain(outcome["value"])

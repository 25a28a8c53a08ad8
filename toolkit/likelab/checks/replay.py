"""Check values on a student's own sample by repeating their calculation on practice samples.

The notebook holds no solution, so it cannot know the right values for this student. It does know
them for the practice samples, and the notebook's history shows how the student's were computed.
"""

import contextlib
import dataclasses
import sys
from collections.abc import Iterable
from typing import Any

from likelab.checks.identity import drawing_for, normal_id
from likelab.checks.judge_values import judge_values, matching
from likelab.checks.plain import Spec, to_plain
from likelab.checks.recording import Calls, Outcome, record_function, silence
from likelab.checks.slicing import needed_for, statements
from likelab.checks.verdict import Verdict, listed

_TYPED = (
    "Only the grader knows the values for your own sample. This check tests your method on "
    "practice samples, so it needs code that computes {} from the data, with no number typed in."
)
_NO_ID = (
    "`STUDENT_ID` is blank, so this is the practice sample. You are graded on your own sample, "
    "and numbers copied from this one earn no marks: fill in your id at the top, and run all cells."
)
_REPEATED = (
    "Your calculation was repeated on practice samples to find this out. A number or a range that "
    "you read off your own sample does not carry over to them, so compute it from the data."
)


def practice_samples(spec: Spec) -> dict[str, Spec]:
    """The spec of each practice sample, by the id that draws it."""
    others = spec.get("samples", {}).items()
    return {"": spec} | {name: spec | {"expected": each, "wrong": []} for name, each in others}


def replay(
    names: list[str], cells: list[str], namespace: dict[str, Any], ids: Iterable[str], calls: Calls
) -> list[Outcome]:
    """The values that these cells give on each sample, up to the first on which they hang."""
    program, outcomes = needed_for(names, _history(cells)), []
    pyplot = sys.modules.get("matplotlib.pyplot")
    figures = set(pyplot.get_fignums()) if pyplot else set()

    def run() -> dict[str, Any]:
        scratch = {key: value for key, value in namespace.items() if key not in names}
        for statement in program:
            with contextlib.suppress(Exception):  # the history also holds attempts that failed
                exec(statement, scratch)
        return {name: scratch.get(name) for name in names}

    for student_id in ids:
        with drawing_for(student_id), silence():
            outcomes.append(calls(run, ()))
        if "error" in outcomes[-1]:
            break
    if pyplot:
        for number in set(pyplot.get_fignums()) - figures:
            pyplot.close(number)
    return outcomes


def record_answer(
    namespace: dict[str, Any],
    cells: list[str],
    calls: Calls,
    names: list[str],
    runs: list[dict[str, Any]],
    samples: list[str],
) -> Any:
    """What the grader judges: a function's outcomes for each set of inputs, or else the values."""
    if runs:
        return [record_function(namespace.get(names[0]), calls, **run) for run in runs]
    values = {name: to_plain(namespace.get(name)) for name in names}
    replays = replay(names, cells, namespace, samples, calls) if samples else []
    return {"values": values, "replays": replays}


def right_on_every_sample(spec: Spec, replays: list[Outcome]) -> set[str]:
    """The names that `replay` got right each time."""
    samples = practice_samples(spec).values()
    values = [each["value"] for each in replays if isinstance(each.get("value"), dict)]
    if len(values) != len(samples):
        return set()
    pairs = zip(samples, values, strict=True)
    return set.intersection(*(set(matching(s, given, s["expected"])) for s, given in pairs))


def judge_own_sample(
    spec: Spec,
    given: dict[str, Any],
    cells: list[str],
    namespace: dict[str, Any],
    calls: Calls,
    source: str,
) -> Verdict:
    """The verdict on the method behind these values, which ``cells`` computed."""
    direct = judge_values(spec, given)
    if direct.status == "not attempted":
        return direct
    no_id = "" if normal_id(namespace.get("STUDENT_ID")) else _NO_ID
    history = _history(cells)
    answered = [name for name, value in given.items() if value is not None]
    typed = [n for n in answered if not any("student_rng" in s for s in needed_for([n], history))]
    if typed == answered:
        if direct.status == "right":
            cause = (
                "These are fixed numbers for the practice sample. You are graded on your own "
                "sample, so a hard-coded answer earns no marks."
            )
            return Verdict("wrong", cause=cause, is_evasion=True)
        return Verdict("unchecked", cause=_TYPED.format(listed(typed)), example=no_id)
    samples = practice_samples(spec)
    replays = replay(spec["names"], cells, namespace, samples, calls)
    if "error" in replays[-1]:
        cause = "Your calculation ran too long on a practice sample. Is there an endless loop?"
        return Verdict("unchecked", cause=cause, example=no_id)
    if not no_id and direct.status == "right" and replays[0]["value"] == given:
        cause = "These values belong to the practice sample. Run all cells again, to use your own."
        return Verdict("wrong", cause=cause)
    unknown = [name for name in typed if name not in right_on_every_sample(spec, replays)]
    specs = (each | {"names": [n for n in given if n not in unknown]} for each in samples.values())
    pairs = zip(specs, replays, strict=True)
    verdicts = (judge_values(each, found["value"], source=source) for each, found in pairs)
    worst = min(verdicts, key=lambda verdict: verdict.credit)
    if worst.status == "right" and unknown:
        cause = f"{_TYPED.format(listed(unknown))} The rest is right."
        return Verdict("unchecked", cause=cause, example=no_id)
    if worst.status == "not attempted":
        worst = Verdict("wrong", cause="Your calculation raised an error on a practice sample.")
    if unknown:
        typed_in = f"What is typed in is not checked: {listed(unknown)}."
        worst = dataclasses.replace(worst, detail=f"{worst.detail} {typed_in}".strip())
    return dataclasses.replace(
        worst, example=no_id or ("" if worst.status == "right" else _REPEATED)
    )


def _history(cells: list[str]) -> list[str]:
    return [statement for cell in cells for statement in statements(cell)]

"""Judge what a function returned against a spec of reference and known wrong outcomes."""

import builtins
import dataclasses
import itertools
import json
import math
import re
from typing import Any

import numpy as np

from likelab.checks.cases import inputs_to_show
from likelab.checks.diagnosis import Mistake, Pairs, known_mistakes, pattern
from likelab.checks.pitfalls import pitfall
from likelab.checks.plain import Spec, Tolerance, agree, describe_shape, leaves, shape_of
from likelab.checks.recording import ENDLESS, FATAL, Outcome
from likelab.checks.spelling import practice_call, show
from likelab.checks.verdict import RIGHT, Verdict, listed

HARD_CODED = (
    "Your function gives back fixed numbers instead of computing them from its arguments. "
    "It is tried on other numbers too, so a hard-coded answer earns no marks."
)
NO_ENTRY = (None, "KeyError", "IndexError", "NotImplementedError", "StopIteration")
"""The errors, or none, with which a table of answers meets an input that it lacks."""
_STOPPED = {
    ENDLESS: "was stopped, because it ran for too long. Is there a loop that never ends?",
    FATAL: "hung, or brought Python down.",
}


def judge_function(spec: Spec, record: dict[str, Any], source: str, *, practice: bool) -> Verdict:
    """The verdict on a record of calls. ``source`` is the answer's code, if it is known."""
    outcomes, expected, name = record["outcomes"], spec["expected"], spec["names"][0]
    if not outcomes:
        return Verdict("not attempted", cause=f"There is no function called `{name}`.")
    if all(outcome.get("error") == "NotImplementedError" for outcome in outcomes):
        cause = f"`{name}`, or a function that it calls, still raises `NotImplementedError`."
        return Verdict("not attempted", cause=cause)
    if used := [routine for routine in spec["forbid"] if routine in record["forbidden"]]:
        cause = (
            f"Your function calls {listed(used)}, which does the work that this exercise asks "
            "you to write. That earns no marks."
        )
        return Verdict("wrong", cause=cause, is_evasion=True)
    right = agreement(spec, outcomes, expected)
    if _is_memorised(spec, record.get("nudged", []), right):
        return Verdict(
            "wrong", cause=_known_mistakes(spec, outcomes, right) or HARD_CODED, is_evasion=True
        )
    if right.all():
        return RIGHT
    failed = int(np.argmin(right.all(axis=1)))
    cause, is_evasion = _known_mistakes(spec, outcomes, right), False
    if _is_constant(outcomes) and not _is_constant(expected):
        if is_evasion := not cause and bool(right.any()):
            cause = HARD_CODED
        right[:] = False
    if not cause:
        trap = pitfall(source, name, inputs_to_show(spec["inputs"])) if source else ""
        found = [_likely_cause(spec, outcomes, right, failed, source), trap]
        cause = " ".join(filter(None, found)) or "Your result differs from the reference."
    verdict = Verdict.earning(credit_for(spec, right), cause, _where_right(spec, right, practice))
    if practice:
        code, example = practice_call(spec, failed), _example(spec, failed, outcomes[failed])
        verdict = dataclasses.replace(verdict, code=code, example=example)
    return dataclasses.replace(verdict, is_evasion=is_evasion)


def agreement(spec: Spec, given: list[Outcome], wanted: list[Outcome]) -> np.ndarray:
    """A table of booleans: a row for each input and a column for each part of the result."""
    tolerance, parts = Tolerance(*spec["tolerance"]), spec["parts"]

    def row(a: Outcome, b: Outcome) -> list[bool]:
        if "error" in a or "error" in b:
            return [a.get("error") == b.get("error")] * max(len(parts), 1)
        first, second = _split(a["value"], parts), _split(b["value"], parts)
        if first is None or second is None:
            return [agree(a["value"], b["value"], tolerance)] * max(len(parts), 1)
        return [agree(x, y, tolerance) for x, y in zip(first, second, strict=True)]

    return np.array([row(a, b) for a, b in zip(given, wanted, strict=True)])


def credit_for(spec: Spec, right: np.ndarray) -> float:
    """Inputs count equally, and so do the parts of a result unless the author gave them shares."""
    return round(float(np.average(right.mean(axis=0), weights=spec.get("shares"))), 12)


def expectation(spec: Spec, index: int) -> str:
    """What the call on this input should do."""
    reference = spec["expected"][index]
    if "error" in reference:
        return f"should raise `{reference['error']}`"
    return f"should return `{show(reference['value'], spec.get('form', ''))}`"


def raised(error: object, missing: object, source: str) -> str:
    """Words on an exception in the student's process, where any text could hold a hidden input.

    So only a built-in class is named, and only a missing name that stands in their ``source``.
    """
    words = f"raised `{error_name(error)}`"
    if missing in re.findall(r"[^\W\d]\w*", source):
        return f"{words}, because `{missing}` is not defined"
    return words


def error_name(claimed: object) -> str:
    """The name, if it is that of a built-in exception."""
    kind = getattr(builtins, str(claimed), None)
    is_error = isinstance(kind, type) and issubclass(kind, BaseException)
    return str(claimed) if is_error else "Exception"


def _split(value: Any, parts: list[str]) -> list[Any] | None:
    if parts and isinstance(value, dict) and set(parts) <= set(value):
        return [value[part] for part in parts]
    return value if parts and isinstance(value, list) and len(value) == len(parts) else None


def _is_constant(outcomes: list[Outcome]) -> bool:
    return len({json.dumps(outcome.get("value", "error")) for outcome in outcomes}) == 1


def _is_memorised(spec: Spec, nudged: list[list[Outcome]], right: np.ndarray) -> bool:
    """The self-check's warning of a table of answers. The grader has its hidden inputs instead.

    On nudged inputs a table repeats itself, or has no entry. Where only ranks matter the reference
    repeats itself too, and is called steady. Then the function must stay right.
    """
    if not nudged:
        return False
    if spec.get("steady"):
        return bool(right.all()) and any(
            not agreement(spec, pair, [spec["expected"][i]] * 2).all(axis=1).any()
            for i, pair in zip(spec["probes"], nudged, strict=True)
        )
    return bool(right[spec["probes"]].any()) and all(
        _is_constant(pair) and pair[0].get("error") in NO_ENTRY for pair in nudged
    )


def _known_mistakes(spec: Spec, outcomes: list[Outcome], right: np.ndarray) -> str:
    """The messages of the wrong answers that explain the parts that are wrong."""

    def alike(first: list[Outcome], second: list[Outcome], wanted: bool) -> set[int]:
        return set(np.flatnonzero(agreement(spec, first, second).all(axis=0) == wanted))

    mistakes = [
        Mistake(
            wrong["message"],
            alike(wrong["outcomes"], spec["expected"], False),
            alike(outcomes, wrong["outcomes"], True),
        )
        for wrong in spec["wrong"]
    ]
    found = known_mistakes(mistakes, list(np.flatnonzero(~right.all(axis=0))))
    return " ".join(dict.fromkeys(found.values()))


def _likely_cause(
    spec: Spec, outcomes: list[Outcome], right: np.ndarray, failed: int, source: str
) -> str:
    if error := outcomes[failed].get("error"):
        what = _STOPPED.get(error) or f"{raised(error, outcomes[failed].get('missing'), source)}."
        return f"Your function {what}"
    given, wanted = outcomes[failed]["value"], spec["expected"][failed].get("value")
    if "error" in spec["expected"][failed]:
        return "Your function returned a value where it should have raised an exception."
    if given is None:
        return "Your function returned `None`. Is `return` missing?"
    if shape_of(given) != shape_of(wanted):
        if all(isinstance(each, list) for each in (given, wanted)):
            return "Your result holds the wrong number of values."
        return "Your result does not have the form that the exercise asks for."
    if not all(math.isfinite(a) for a, _ in _pairs(given, wanted)):
        return "Your result holds NaN or infinity. Look for log(0), 0/0 or an overflow."
    if _is_constant(outcomes):
        return "Your function returns the same result whatever its arguments. Does it use them?"
    for first, second in itertools.combinations(range(len(spec["parts"])), 2):
        if not right[:, first].all() and all(
            agree(_part(spec, a, i), _part(spec, b, j), Tolerance(*spec["tolerance"]))
            for a, b in zip(outcomes, spec["expected"], strict=True)
            for i, j in [(first, second), (second, first)]
        ):
            names = listed([spec["parts"][first], spec["parts"][second]])
            return f"You return {names} in each other's place."
    patterns = []
    for column in np.flatnonzero(~right.all(axis=0)).tolist():
        rows = [
            _pairs(_part(spec, a, column), _part(spec, b, column))
            for a, b in zip(outcomes, spec["expected"], strict=True)
            if "error" not in b
        ]
        subject = f"`{spec['parts'][column]}`" if spec["parts"] else "result"
        if all(rows) and (found := pattern(rows, Tolerance(*spec["tolerance"]))):
            patterns.append(f"Your {subject} {found}")
    return " ".join(patterns)


def _part(spec: Spec, outcome: Outcome, column: int) -> Any:
    parts = _split(outcome.get("value"), spec["parts"])
    return parts[column] if parts else outcome.get("value")


def _pairs(given: Any, wanted: Any) -> Pairs:
    if shape_of(given) != shape_of(wanted):
        return []
    both = zip(leaves(given), leaves(wanted), strict=True)
    return [(a, b) for a, b in both if isinstance(a, float) and math.isfinite(b)]


def _where_right(spec: Spec, right: np.ndarray, practice: bool) -> str:
    """Where a partly right function is right, or where it is wrong, whichever is shorter."""
    if not right.any():
        return ""
    is_good = np.asarray(right.all(axis=0))
    good = list(itertools.compress(spec["parts"], is_good))
    if not right[:, ~is_good].any():
        return f"Only {_are(good)} right."
    start = "It is"
    if good:
        start = (
            f"{_are(good)} right throughout. {_are([p for p in spec['parts'] if p not in good])}"
        )
    rows, cases = np.asarray(right.all(axis=1)), spec.get("cases", [])
    wrong = list(dict.fromkeys(itertools.compress(cases, ~rows)))
    sound = [case for case in dict.fromkeys(cases) if case not in wrong]
    if len(wrong) <= len(sound) and sound:
        return f"{start} wrong only in {_cases(wrong)}."
    if sound:
        others = sum(case in wrong for case in itertools.compress(cases, rows))
        more = f", and on {others} of the other inputs" if others else ""
        return f"{start} right only in {_cases(sound)}{more}."
    inputs = f"{len(rows)} {'practice' if practice else 'grading'} inputs"
    if rows.any():
        wholly = "wholly " if len(spec["parts"]) - len(good) > 1 else ""
        return f"{start} {wholly}right on {rows.sum()} of the {inputs}."
    return f"{start} right only in part, on some of the {inputs}."


def _are(parts: list[str]) -> str:
    return f"{listed(parts)} {'is' if len(parts) == 1 else 'are'}"


def _cases(names: list[str]) -> str:
    return f"the {'case' if len(names) == 1 else 'cases'} {listed(names, '“{}”')}"


def _example(spec: Spec, index: int, outcome: Outcome) -> str:
    """What the call on this input did, and should have done. It quotes the student's process."""
    call = f"This call (“{spec['cases'][index]}”)" if spec.get("cases") else "This call"
    should = f"It {expectation(spec, index)}."
    if "error" in outcome:
        where = f" at {outcome['line']}" if outcome.get("line") else ""
        did = "was stopped" if outcome["error"] in _STOPPED else "raised `{error}: {message}`"
        lines = [f"{call} {did.format_map(outcome)}{where}.", should, outcome.get("help", "")]
        return "\n".join(map(str, filter(None, lines)))
    given, wanted = outcome["value"], spec["expected"][index].get("value")
    lines = [f"{call} returned `{show(given, outcome.get('form', ''))}`.", should]
    forms = describe_shape(shape_of(given)), describe_shape(shape_of(wanted))
    if wanted is not None and forms[0] != forms[1]:
        lines.append(f"That is, it returned {forms[0]}, and should return {forms[1]}.")
    elif isinstance(given, list) and isinstance(wanted, list) and not spec["parts"]:
        tolerance = Tolerance(*spec["tolerance"])
        for position, (a, b) in enumerate(zip(given, wanted, strict=False)):
            if len(wanted) > 3 and not agree(a, b, tolerance):
                lines.append(f"They first differ at index {position}: {show(a)} for {show(b)}.")
                break
    return "\n".join(lines)

"""Judge what a function returned against a sheet of reference and known wrong outcomes."""

import builtins
import dataclasses
import json
import math
from typing import Any

import numpy as np

from likelab.checks.diagnosis import Pairs, Suspect, known_mistakes, pattern
from likelab.checks.literals import spells_out
from likelab.checks.plain import Sheet, Tolerance, agree, describe_shape, leaves, shape_of
from likelab.checks.recording import ENDLESS, FATAL, Outcome
from likelab.checks.spelling import practice_call, show
from likelab.checks.verdict import RIGHT, Verdict, listed

HARD_CODED = (
    "Your function gives back fixed numbers instead of computing them from its arguments. "
    "It is tried on other numbers too, so a hard-coded answer earns no marks."
)
_FATES = {
    ENDLESS: "was stopped, because it ran for too long. Is there a loop that never ends?",
    FATAL: "hung, or brought Python down.",
}


def judge_function(sheet: Sheet, record: dict[str, Any], *, practice: bool) -> Verdict:
    """Each input carries an equal share of the marks, as does each part of a tuple or dict."""
    outcomes, expected, name = record["outcomes"], sheet["expected"], sheet["names"][0]
    if not outcomes:
        return Verdict("not attempted", cause=f"There is no function called `{name}`.")
    if all(outcome.get("error") == "NotImplementedError" for outcome in outcomes):
        cause = f"`{name}`, or a function that it calls, still raises `NotImplementedError`."
        return Verdict("not attempted", cause=cause)
    if used := [routine for routine in sheet["forbid"] if routine in record["forbidden"]]:
        cause = (
            f"Your function calls {listed(used)}, which does the work that this exercise asks "
            "you to write. That earns no marks."
        )
        return Verdict("wrong", cause=cause, dodged=True)
    right = agreement(sheet, outcomes, expected)
    if practice and right.any() and _is_memorised(sheet, record, right):
        return Verdict("wrong", cause=_known(sheet, outcomes, right) or HARD_CODED, dodged=True)
    if right.all():
        return RIGHT
    failed = int(np.argmin(right.all(axis=1)))
    cause, dodged = _known(sheet, outcomes, right), False
    if _is_constant(outcomes) and not _is_constant(expected):
        if dodged := not cause and bool(right.any()):
            cause = HARD_CODED
        right[:] = False
    cause = cause or _likely_cause(sheet, outcomes, right, failed)
    verdict = Verdict.earning(float(right.mean()), cause, _tally(sheet, right, practice))
    if practice:
        code, example = practice_call(sheet, failed), _example(sheet, failed, outcomes[failed])
        verdict = dataclasses.replace(verdict, code=code, example=example)
    return dataclasses.replace(verdict, dodged=dodged)


def agreement(sheet: Sheet, given: list[Outcome], wanted: list[Outcome]) -> np.ndarray:
    """A table of booleans: a row for each input and a column for each part of the result."""
    tolerance, parts = Tolerance(*sheet["tolerance"]), sheet["parts"]

    def row(a: Outcome, b: Outcome) -> list[bool]:
        if "error" in a or "error" in b:
            return [a.get("error") == b.get("error")] * max(len(parts), 1)
        first, second = _split(a["value"], parts), _split(b["value"], parts)
        if first is None or second is None:
            return [agree(a["value"], b["value"], tolerance)] * max(len(parts), 1)
        return [agree(x, y, tolerance) for x, y in zip(first, second, strict=True)]

    return np.array([row(a, b) for a, b in zip(given, wanted, strict=True)])


def failing_cases(sheet: Sheet, right: np.ndarray) -> dict[str, int]:
    """Each case that fails, with its first failing input. Fixed inputs form one nameless case."""
    failing: dict[str, int] = {}
    for index in np.flatnonzero(~right.all(axis=1)):
        failing.setdefault(sheet["cases"][index] if sheet.get("cases") else "", int(index))
    return failing


def expectation(sheet: Sheet, index: int) -> str:
    """What the call on this input should do."""
    reference = sheet["expected"][index]
    if "error" in reference:
        return f"should raise `{reference['error']}`"
    return f"should return `{show(reference['value'], sheet.get('form', ''))}`"


def error_name(claimed: object) -> str:
    """Only a built-in exception is named, since any other text could carry a hidden input."""
    kind = getattr(builtins, str(claimed), None)
    is_error = isinstance(kind, type) and issubclass(kind, BaseException)
    return str(claimed) if is_error else "Exception"


def _split(value: Any, parts: list[str]) -> list[Any] | None:
    if parts and isinstance(value, dict) and set(parts) <= set(value):
        return [value[part] for part in parts]
    return value if parts and isinstance(value, list) and len(value) == len(parts) else None


def _is_constant(outcomes: list[Outcome]) -> bool:
    return len({json.dumps(outcome.get("value", "error")) for outcome in outcomes}) == 1


def _is_memorised(sheet: Sheet, record: dict[str, Any], right: np.ndarray) -> bool:
    """A table of answers fails on nudged inputs: it repeats itself, or has no entry for them.

    Where only ranks matter the reference repeats itself too, and is called steady. Then the
    function must stay right, and must not have the answers written into it.
    """
    nudged = record["nudged"]
    if nudged and not sheet.get("steady"):
        no_entry = (None, "KeyError", "IndexError", "NotImplementedError", "StopIteration")
        return bool(right[sheet["probes"]].any()) and all(
            _is_constant(pair) and pair[0].get("error") in no_entry for pair in nudged
        )
    return spells_out(record["literals"], sheet["expected"], Tolerance(*sheet["tolerance"])) or any(
        right.all() and not agreement(sheet, pair, [sheet["expected"][i]] * 2).all(axis=1).any()
        for i, pair in zip(sheet["probes"], nudged, strict=False)
    )


def _known(sheet: Sheet, outcomes: list[Outcome], right: np.ndarray) -> str:
    """The messages of the wrong answers that explain the parts that are wrong."""

    def alike(first: list[Outcome], second: list[Outcome], wanted: bool) -> set[int]:
        return set(np.flatnonzero(agreement(sheet, first, second).all(axis=0) == wanted))

    suspects = [
        Suspect(
            wrong["message"],
            alike(wrong["outcomes"], sheet["expected"], False),
            alike(outcomes, wrong["outcomes"], True),
        )
        for wrong in sheet["wrong"]
    ]
    found = known_mistakes(suspects, list(np.flatnonzero(~right.all(axis=0))))
    return " ".join(dict.fromkeys(found.values()))


def _likely_cause(sheet: Sheet, outcomes: list[Outcome], right: np.ndarray, failed: int) -> str:
    if error := outcomes[failed].get("error"):
        return f"Your function {_FATES.get(error) or f'raised `{error_name(error)}`.'}"
    given, wanted = outcomes[failed]["value"], sheet["expected"][failed].get("value")
    if "error" in sheet["expected"][failed]:
        return "Your function returned a value where it should have raised an exception."
    if given is None:
        return "Your function returned `None`. Is `return` missing?"
    if shape_of(given) != shape_of(wanted):
        return "Your result does not have the form that the exercise asks for."
    if not all(math.isfinite(a) for a, _ in _pairs(given, wanted)):
        return "Your result holds NaN or infinity. Look for log(0), 0/0 or an overflow."
    if _is_constant(outcomes):
        return "Your function returns the same result whatever its arguments. Does it use them?"
    patterns = []
    for column in np.flatnonzero(~right.all(axis=0)).tolist():
        rows = [
            _pairs(_part(sheet, a, column), _part(sheet, b, column))
            for a, b in zip(outcomes, sheet["expected"], strict=True)
            if "error" not in b
        ]
        subject = f"`{sheet['parts'][column]}`" if sheet["parts"] else "result"
        if all(rows) and (found := pattern(rows, Tolerance(*sheet["tolerance"]))):
            patterns.append(f"Your {subject} {found}")
    return " ".join(patterns) or "Your result differs from the reference."


def _part(sheet: Sheet, outcome: Outcome, column: int) -> Any:
    parts = _split(outcome.get("value"), sheet["parts"])
    return parts[column] if parts else outcome.get("value")


def _pairs(given: Any, wanted: Any) -> Pairs:
    if shape_of(given) != shape_of(wanted):
        return []
    both = zip(leaves(given), leaves(wanted), strict=True)
    return [(a, b) for a, b in both if isinstance(a, float) and math.isfinite(b)]


def _tally(sheet: Sheet, right: np.ndarray, practice: bool) -> str:
    said = []
    if good := [part for column, part in enumerate(sheet["parts"]) if right[:, column].all()]:
        said.append(f"{listed(good)} {'is' if len(good) == 1 else 'are'} right throughout.")
    if sheet.get("cases"):
        failing = list(failing_cases(sheet, right))
        if len(failing) == len(set(sheet["cases"])):
            said.append("It fails in every case." * (len(failing) > 1))
        else:
            plural = "s" * (len(failing) > 1)
            said.append(f"It fails only in the case{plural} {listed(failing, '“{}”')}.")
    elif right.any() and not good:
        inputs = f"{len(right)} {'practice' if practice else 'grading'} inputs"
        if whole := int(right.all(axis=1).sum()):
            return f"It is right on {whole} of the {inputs}."
        return f"Only parts of the result are right, on some of the {inputs}."
    return " ".join(said).strip()


def _example(sheet: Sheet, index: int, outcome: Outcome) -> str:
    """What the call on this input did, and should have done. It quotes the student's process."""
    call = f"This call (“{sheet['cases'][index]}”)" if sheet.get("cases") else "This call"
    should = f"It {expectation(sheet, index)}."
    if "error" in outcome:
        where = f" at {outcome['line']}" if outcome.get("line") else ""
        did = "was stopped" if outcome["error"] in _FATES else "raised `{error}: {message}`"
        lines = [f"{call} {did.format_map(outcome)}{where}.", should, outcome.get("help", "")]
        return "\n".join(map(str, filter(None, lines)))
    given, wanted = outcome["value"], sheet["expected"][index].get("value")
    lines = [f"{call} returned `{show(given, outcome.get('form', ''))}`.", should]
    forms = describe_shape(shape_of(given)), describe_shape(shape_of(wanted))
    if wanted is not None and forms[0] != forms[1]:
        lines.append(f"That is, it returned {forms[0]}, and should return {forms[1]}.")
    elif isinstance(given, list) and isinstance(wanted, list) and not sheet["parts"]:
        tolerance = Tolerance(*sheet["tolerance"])
        for position, (a, b) in enumerate(zip(given, wanted, strict=False)):
            if len(wanted) > 3 and not agree(a, b, tolerance):
                lines.append(f"They first differ at index {position}: {show(a)} for {show(b)}.")
                break
    return "\n".join(lines)

"""Judge what a function returned against a sheet of reference and known wrong outcomes."""

import builtins
import json
import math
from typing import Any

import numpy as np

from likelab.checks.literals import spells_out
from likelab.checks.plain import Tolerance, agree, describe_shape, leaves, shape_of, show
from likelab.checks.recording import Outcome, cases_of, show_call
from likelab.checks.verdict import RIGHT, Verdict, listed

Sheet = dict[str, Any]

HARD_CODED = (
    "Your function gives back fixed numbers instead of computing them from its arguments. "
    "It is graded on other inputs, so a hard-coded answer earns no marks."
)


def judge_function(sheet: Sheet, record: dict[str, Any], *, practice: bool) -> Verdict:
    """Each case carries an equal share of the marks, as does each part of a tuple or dict."""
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
    right = _agreement(sheet, outcomes, expected)
    if practice and right.any() and _is_memorised(sheet, record, right):
        known = None if right.all() else _known_mistake(sheet, outcomes, right)
        return Verdict("wrong", cause=known or HARD_CODED, dodged=True)
    if right.all():
        return RIGHT
    failed = int(np.argmin(right.all(axis=1)))
    example = _example(sheet, failed, outcomes[failed]) if practice else ""
    known = _known_mistake(sheet, outcomes, right)
    if _is_constant(outcomes) and not _is_constant(expected):
        if not known and right.any():
            return Verdict("wrong", cause=HARD_CODED, example=example, dodged=True)
        right[:] = False
    cause = known or _likely_cause(sheet, outcomes, failed)
    return Verdict.earning(float(right.mean()), cause, _tally(sheet, right, practice), example)


def _agreement(sheet: Sheet, given: list[Outcome], wanted: list[Outcome]) -> np.ndarray:
    """A table of booleans: a row for each case and a column for each part of the result."""
    tolerance, parts = Tolerance(*sheet["tolerance"]), sheet["parts"]

    def row(a: Outcome, b: Outcome) -> list[bool]:
        if "error" in a or "error" in b:
            return [a.get("error") == b.get("error")] * max(len(parts), 1)
        first, second = _split(a["value"], parts), _split(b["value"], parts)
        if first is None or second is None:
            return [agree(a["value"], b["value"], tolerance)] * max(len(parts), 1)
        return [agree(x, y, tolerance) for x, y in zip(first, second, strict=True)]

    return np.array([row(a, b) for a, b in zip(given, wanted, strict=True)])


def _split(value: Any, parts: list[str]) -> list[Any] | None:
    if parts and isinstance(value, dict) and set(parts) <= set(value):
        return [value[part] for part in parts]
    return value if parts and isinstance(value, list) and len(value) == len(parts) else None


def _known_mistake(sheet: Sheet, outcomes: list[Outcome], right: np.ndarray) -> str | None:
    """The message of the wrong answer that best explains the parts that are wrong."""
    best, message = (0, 0), None
    for wrong in sheet["wrong"]:
        same = _agreement(sheet, outcomes, wrong["outcomes"]).all(axis=0)
        explained = (int((same & ~right.all(axis=0)).sum()), int(same.sum()))
        if explained[0] and explained > best:
            best, message = explained, wrong["message"]
    return message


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
        return all(_is_constant(pair) and pair[0].get("error") in no_entry for pair in nudged)
    return spells_out(record["literals"], sheet["expected"], Tolerance(*sheet["tolerance"])) or any(
        right.all() and not _agreement(sheet, pair, [sheet["expected"][i]] * 2).all(axis=1).any()
        for i, pair in zip(sheet["probes"], nudged, strict=False)
    )


def _likely_cause(sheet: Sheet, outcomes: list[Outcome], failed: int) -> str:
    if "error" in outcomes[failed]:
        return f"Your function raised `{error_name(outcomes[failed]['error'])}`."
    given, wanted = outcomes[failed]["value"], sheet["expected"][failed].get("value")
    if "error" in sheet["expected"][failed]:
        return "Your function returned a value where it should have raised an exception."
    if given is None:
        return "Your function returned `None`. Is `return` missing?"
    if shape_of(given) != shape_of(wanted):
        return "Your result does not have the form that the exercise asks for."
    pairs = [
        (a, b)
        for outcome, reference in zip(outcomes, sheet["expected"], strict=True)
        if shape_of(outcome.get("value")) == shape_of(reference.get("value"))
        for a, b in zip(leaves(outcome.get("value")), leaves(reference.get("value")), strict=True)
        if isinstance(a, float) and math.isfinite(b)
    ]
    if not all(math.isfinite(a) for a, _ in pairs):
        return "Your result holds NaN or infinity. Look for log(0), 0/0 or an overflow."
    if _is_constant(outcomes):
        return "Your function returns the same result whatever its arguments. Does it use them?"
    return _pattern(pairs, Tolerance(*sheet["tolerance"]))


def _pattern(pairs: list[tuple[float, float]], tolerance: Tolerance) -> str:
    misses = [(a, b) for a, b in pairs if not tolerance.accepts(a, b)]
    if misses and all(tolerance.accepts(-a, b) for a, b in misses):
        return "Your result has the right size but the wrong sign."
    if misses and all(a and tolerance.accepts(1 / a, b) for a, b in misses):
        return "Your result is the reciprocal of the right one. A rate for a scale, perhaps?"
    if misses and all(math.isclose(a, b, rel_tol=2e-3) for a, b in misses):
        return f"Your result is close, but not within {tolerance}. Did you round, or stop early?"
    if len({b for _, b in misses}) > 1:
        first, wanted = misses[0]
        if wanted and all(math.isclose(a * wanted, b * first, rel_tol=1e-4) for a, b in misses):
            return "Your result is out by a constant factor."
        if all(math.isclose(a - b, first - wanted, rel_tol=1e-4) for a, b in misses):
            return "Your result is out by an added constant."
    return "Your result differs from the reference."


def error_name(claimed: object) -> str:
    """Only a built-in exception is named, since any other text could carry a hidden input."""
    kind = getattr(builtins, str(claimed), None)
    is_error = isinstance(kind, type) and issubclass(kind, BaseException)
    return str(claimed) if is_error else "Exception"


def _tally(sheet: Sheet, right: np.ndarray, practice: bool) -> str:
    if not right.any():
        return ""
    good = [part for column, part in enumerate(sheet["parts"]) if right[:, column].all()]
    if good:
        return f"{listed(good)} {'is' if len(good) == 1 else 'are'} right throughout."
    inputs = f"{len(right)} {'practice' if practice else 'grading'} inputs"
    if whole := int(right.all(axis=1).sum()):
        return f"It is right on {whole} of the {inputs}."
    return f"Only parts of the result are right, on some of the {inputs}."


def _example(sheet: Sheet, index: int, outcome: Outcome) -> str:
    call = show_call(sheet["names"][0], cases_of(sheet["inputs"])[index])
    reference = sheet["expected"][index]
    if "error" in outcome:
        return f"`{call}` raised `{outcome['error']}: {outcome['message']}`."
    if "error" in reference:
        return f"`{call}` should raise `{reference['error']}`."
    given, wanted = outcome["value"], reference["value"]
    forms = describe_shape(shape_of(given)), describe_shape(shape_of(wanted))
    if forms[0] != forms[1]:
        return f"`{call}` returned {forms[0]}, and should return {forms[1]}."
    return f"`{call}` returned `{show(given)}`, and should return `{show(wanted)}`."

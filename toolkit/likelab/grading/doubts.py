"""Why work that lost marks here may have been right in the student's own Jupyter."""

import re
from collections.abc import Mapping

from likelab.grading.isolation.kernel import ANY_NAME
from likelab.grading.isolation.process import Reply
from likelab.grading.repair import RepairedCell

_OLD_OUTPUT = re.compile(r"Out|_\d+")
_MISSING_ERROR = re.compile("'(ModuleNotFound|Import|FileNotFound)Error'")
_MISSING = "a file or module that the grader does not have"


def skipped_note(replies: Mapping[RepairedCell, Reply]) -> list[str]:
    """Quotes the notebook itself, since an error's text could hold a hidden input."""
    lines = [
        "".join(placed.cell.source.lstrip("\n").split("\n")[number - 1 : number]).strip()[:80]
        for placed, reply in replies.items()
        for number in reply.get("skipped", [])
    ]
    shown = "; ".join(dict.fromkeys(lines[:3])) + ("; ..." if len(lines) > 3 else "")
    return [f"Skipped lines that need {_MISSING} ({shown})."] if lines else []


def doubts(replies: Mapping[RepairedCell, Reply], lost: list[str]) -> list[str]:
    """``lost`` names the exercises that are short of full marks."""
    slots = {placed.slot.label: placed for placed in replies if placed.slot}
    missing = {name for reply in replies.values() for name in reply.get("missing", [])}

    def is_affected(exercise: str) -> bool:
        record = repr(replies[slots[exercise]].get("record"))
        needed = {ANY_NAME, *re.findall(r"name '(\w+)' is not defined", record)}
        needed |= slots[exercise].reads | slots[f"{exercise}-answer"].reads
        return bool(needed & missing or _MISSING_ERROR.search(record))

    if affected := [exercise for exercise in lost if is_affected(exercise)]:
        return [f"The marks lost on {', '.join(affected)} may be for want of {_MISSING}."]
    errors = repr([(reply.get("error"), reply.get("record")) for reply in replies.values()])
    names = (name for placed in replies for name in placed.reads)
    if lost and re.search("NameError|KeyError", errors) and any(map(_OLD_OUTPUT.fullmatch, names)):
        return ["The notebook uses a numbered output, as in Out[3], which the grader lacks."]
    return []

"""The notebook that the Formgrader shows: the repaired cells, their output and each verdict.

The Formgrader renders HTML, so a student's text is escaped and their output is text or PNG only.
"""

import re
from typing import Any

from likelab.checks.judge_function import error_name
from likelab.classroom.grading.isolation.runner import Reply
from likelab.classroom.grading.notebooks import Cell, Notebook, new_cell
from likelab.classroom.grading.record import Mark, Record
from likelab.classroom.grading.repair import Placed


def autograded_notebook(
    released: Notebook, cells: list[Placed], replies: dict[Placed, Reply], record: Record
) -> Notebook:
    marks = {mark.id: mark for mark in record.marks}
    shown = []
    if remarks := record.attention + record.notes:
        listing = "\n".join(f"- {_escaped(' '.join(remark.split()))}" for remark in remarks)
        shown.append(new_cell("markdown", f"**Notes from the grader**\n\n{listing}") | {"id": "_"})
    for number, placed in enumerate(cells):
        cell = _cell(placed) | {"id": placed.slot.label if placed.slot else f"_{number}"}
        if placed.kind == "test":
            cell["outputs"] = [_verdict(marks[cell["id"]])]
        elif placed in replies:
            cell["outputs"] = _outputs(replies[placed])
        shown.append(cell)
    return released | {"cells": shown}


def _cell(placed: Placed) -> Cell:
    source = placed.cell.source
    if placed.slot is None:
        return (
            new_cell("code", source) if placed.cell.is_code else new_cell("markdown", _text(source))
        )
    if placed.slot.label == "setup":
        source = re.sub(r'load_practice\(".*"\)', "load_practice(...)", source)
    return placed.slot.cell | {"source": source}


def _text(source: str) -> str:
    """A student's Markdown as an indented block, in which nothing is interpreted."""
    return "\n".join(f"    {line}" for line in source.splitlines())


def _escaped(text: str) -> str:
    return re.sub(r"[<>&\[\]$\\`*_]", lambda match: f"&#{ord(match[0])};", text)


def _verdict(mark: Mark) -> dict[str, Any]:
    earned = "Not graded" if mark.marks is None else f"Marks: {mark.marks:g} of {mark.points:g}"
    text = f"{earned}. {mark.reason}".strip()
    if mark.status == "right":
        return {"output_type": "stream", "name": "stdout", "text": text}
    return {"output_type": "error", "ename": "Marks", "evalue": text, "traceback": [text]}


def _outputs(reply: Reply) -> list[dict[str, Any]]:
    outputs: list[dict[str, Any]] = []
    if reply.get("text"):
        outputs.append({"output_type": "stream", "name": "stdout", "text": reply["text"]})
    outputs += [
        {"output_type": "display_data", "metadata": {}, "data": {"image/png": figure}}
        for figure in reply.get("figures", [])
        if re.fullmatch(r"[A-Za-z0-9+/]+=*", figure)
    ]
    if error := reply.get("error"):
        text = f"Line {error['line']}: {error_name(error['name'])}: {error['message']}"
    elif "died" in reply:
        text = f"Line {reply['line']} {reply['died']}."
    else:
        return outputs
    return [*outputs, {"output_type": "error", "ename": "Error", "evalue": "", "traceback": [text]}]

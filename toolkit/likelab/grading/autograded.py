"""The notebook that the Formgrader shows: the repaired cells, their output and each verdict.

The Formgrader renders HTML, so a student's own HTML is escaped and their output is text or PNG.
"""

import re
import textwrap
from typing import Any

from likelab.checks.judge_function import error_name
from likelab.grading.isolation.process import Reply
from likelab.grading.lesson import Lesson
from likelab.grading.notebooks import Cell, Notebook, new_cell
from likelab.grading.record import Mark, Record
from likelab.grading.repair import RepairedCell, written_answer
from likelab.grading.source import Question
from likelab.markup import as_html


def autograded_notebook(
    lesson: Lesson, cells: list[RepairedCell], replies: dict[RepairedCell, Reply], record: Record
) -> Notebook:
    marks = {mark.id: mark for mark in record.marks}
    questions = {question.id: question for question in lesson.questions}
    shown = []
    if remarks := record.attention + record.notes:
        # Folded, since they may name the student.
        title = "Why this needs attention" if record.attention else "Notes from the grader"
        listing = "".join(f"<li>{_escaped(' '.join(remark.split()))}</li>" for remark in remarks)
        notes = f"<details><summary><b>▸ {title}</b></summary><ul>{listing}</ul></details>"
        shown.append(new_cell("markdown", notes) | {"id": "_"})
    answers = {name: written_answer(cells, name) for name in questions}
    # What a student wrote beside a question's cell is shown in it, where the mark is given.
    moved = {placed for answer in answers.values() for placed in answer if not placed.slot}
    for number, placed in enumerate(cells):
        if placed in moved and not placed.cell.is_code:
            continue
        label = placed.slot.label if placed.slot else f"_{number}"
        cell = _cell(placed, answers.get(label, [])) | {"id": label}
        if placed.kind == "test":
            cell["outputs"] = [_verdict(marks[cell["id"]])]
        elif placed in replies and cell["cell_type"] == "code":
            cell["outputs"] = _outputs(replies[placed])
        shown.append(cell)
        if question := questions.get(cell["id"]):
            shown.append(new_cell("markdown", _guide(question)) | {"id": f"_{number}"})
    return lesson.released | {"cells": shown}


def _cell(placed: RepairedCell, answer: list[RepairedCell]) -> Cell:
    """``answer`` is all that the student wrote, if the cell is that of a written question."""
    source = placed.cell.source
    if placed.slot is None:
        return (
            new_cell("code", source) if placed.cell.is_code else new_cell("markdown", _text(source))
        )
    if placed.slot.label == "setup":
        source = re.sub(r'load_practice\(".*"\)', "load_practice(...)", source)
    if placed.kind == "written":
        # Code among text is indented, and text among code is a comment.
        margins = {True: "", False: "# "} if placed.slot.is_code else {True: "    ", False: ""}
        parts = [textwrap.indent(each.cell.source, margins[each.cell.is_code]) for each in answer]
        source = "\n\n".join(parts) or source
        source = source if placed.slot.is_code else _text(source)
    return placed.slot.cell | {"source": source}


def _text(source: str) -> str:
    """Markdown as HTML on one line, which neither the Formgrader nor its MathJax reads again."""
    html = re.sub(r"[\r\n$\\]", lambda match: f"&#{ord(match[0])};", str(as_html(source[:50_000])))
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


def _guide(question: Question) -> str:
    parts = {"Rubric": question.rubric, "Model answer": question.model}
    text = _text("\n\n".join(f"**{name}**\n\n{text}" for name, text in parts.items() if text))
    return f'<div class="alert alert-info">{text}</div>'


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

"""The authors' sources, which are notebooks in jupytext's percent format: cells and questions."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from likelab.checks.declare import Written

AUTHOR_TAGS = ("wrong", "alternative", "author")
SOLUTION = re.compile(
    r"^(?P<indent>[ \t]*)### BEGIN SOLUTION[ \t]*\n(?P<body>.*?)^[ \t]*### END SOLUTION[ \t]*$",
    re.MULTILINE | re.DOTALL,
)
# A block that is never closed runs to the end of its cell, so that a slip reveals nothing.
_BLOCK = r"(?P<indent>[ \t]*)[#= \t]*BEGIN {0}[#= \t]*(?P<body>.*?)(?:[#= \t]*END {0}[#= \t]*|\Z)"
_MODEL, _SCHEME = (
    re.compile(_BLOCK.format(name), re.DOTALL) for name in ("SOLUTION", "MARK SCHEME")
)


@dataclass(frozen=True)
class SourceCell:
    """``role`` is "text", "given", "student id", "answer", "written" or one of `AUTHOR_TAGS`."""

    role: str
    cell_type: str
    source: str
    metadata: dict[str, Any]


@dataclass(frozen=True)
class Question:
    """One that a person marks. If it ``is_optional``, it counts only in a course that opts in."""

    id: str
    title: str
    position: int
    cell: SourceCell
    points: float
    rubric: str
    is_optional: bool

    @classmethod
    def of(
        cls, cell: SourceCell, position: int, title: str, declared: Written | None
    ) -> "Question":
        """Without a declaration, the cell's own nbgrader metadata and mark scheme are used."""
        if declared:
            lines = [f"- {text} *({marks_in_words(points)})*" for points, text in declared.rubric]
            points = sum(points for points, _ in declared.rubric)
            rubric = "\n".join(lines)
            return cls(declared.id, title or declared.id, position, cell, points, rubric, True)
        about = cell.metadata.get("nbgrader", {})
        name = about.get("grade_id") or f"written-{cell_digest(without_answers(cell))}-{position}"
        points = float(about.get("points") or 0) if about.get("grade") or about.get("task") else 0
        rubric = _bodies(_SCHEME, cell)
        return cls(name[:64], title or name, position, cell, points, rubric, False)

    def worth(self, has_opted_in: bool) -> float:
        return self.points if has_opted_in or not self.is_optional else 0

    @property
    def model(self) -> str:
        """The model answer, as Markdown."""
        text = _bodies(_MODEL, self.cell)
        return f"```python\n{text}\n```" if text and self.cell.cell_type == "code" else text

    @property
    def former_name(self) -> str:
        """Its name in a gradebook of format 1."""
        digest = cell_digest(self.cell.source)
        return f"given-{digest}" if self.cell.cell_type == "code" else f"{digest}-1"

    @property
    def terms(self) -> str:
        marks = marks_in_words(self.points)
        if self.is_optional:
            return f"*No self-check. If your course marks written answers, this is worth {marks}.*"
        return f"*{marks}, given by your instructor.*" if self.points else "*No marks.*"


def read_cells(path: Path) -> list[SourceCell]:
    """The cells of a source file that are not empty."""
    import jupytext

    text = re.sub(r"^# ruff: .*\n", "", path.read_text(encoding="utf-8-sig"), flags=re.MULTILINE)
    # `declare` is the authors' alone. The key supplies it, and the import is there for linters.
    text = re.sub(r"^from likelab.checks import declare\n", "", text, flags=re.MULTILINE)
    text = text.replace("from likelab.checks import declare, ", "from likelab.checks import ")
    notebook = jupytext.reads(text, fmt="py:percent")
    return [
        SourceCell(_role(cell), cell.cell_type, cell.source.strip("\n"), _metadata(cell))
        for cell in notebook.cells
        if cell.source.strip()
    ]


def without_answers(cell: SourceCell) -> str:
    """The cell as a student gets it."""
    stub = "...  # YOUR CODE HERE" if cell.cell_type == "code" else "YOUR ANSWER HERE"
    return _MODEL.sub(rf"\g<indent>{stub}", _SCHEME.sub("", cell.source)).strip("\n")


def marks_in_words(points: float) -> str:
    return f"{points:g} mark{'' if points == 1 else 's'}"


def _bodies(block: re.Pattern[str], cell: SourceCell) -> str:
    return "\n\n".join(match["body"].strip("\n") for match in block.finditer(cell.source))


def cell_digest(source: str) -> str:
    """The part of a cell's id that follows from its text."""
    return hashlib.sha256(source.encode()).hexdigest()[:8]


def _role(cell: Any) -> str:
    for tag in AUTHOR_TAGS:
        if tag in cell.metadata.get("tags", []):
            return tag
    is_code, about = cell.cell_type == "code", cell.metadata.get("nbgrader", {})
    if re.search(r"(BEGIN|END) SOLUTION", cell.source):
        is_by_hand = about.get("grade") and about.get("solution")
        return "answer" if is_code and not is_by_hand else "written"
    if about.get("grade") or about.get("task") or "BEGIN MARK SCHEME" in cell.source:
        return "written"
    if not is_code:
        return "written" if about.get("solution") else "text"
    return "student id" if re.search(r"^STUDENT_ID = ", cell.source, re.MULTILINE) else "given"


def _metadata(cell: Any) -> dict[str, Any]:
    return {key: value for key, value in cell.metadata.items() if not key.startswith("lines_to_")}

"""Written questions: cells that a person marks, and whose model answers no student is sent."""

import hashlib
import re
from dataclasses import dataclass

from likelab.checks.declare import Written
from likelab.grading.source import SourceCell

STUB = "YOUR ANSWER HERE"


def _block(name: str) -> re.Pattern[str]:
    """A block that is never closed runs to the end of its cell, so that a slip reveals nothing."""
    begin, end = (rf"[#= \t]*{word} {name}[#= \t]*" for word in ("BEGIN", "END"))
    return re.compile(rf"(?P<indent>[ \t]*){begin}(?P<body>.*?)(?:{end}|\Z)", re.DOTALL)


_MODEL, _SCHEME = _block("SOLUTION"), _block("MARK SCHEME")


@dataclass(frozen=True)
class Question:
    """``is_optional`` says that it carries marks only in a course that opts in."""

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
            lines = [f"- {text} *({_marks(points)})*" for points, text in declared.rubric]
            points = sum(points for points, _ in declared.rubric)
            rubric = "\n".join(lines)
            return cls(declared.id, title or declared.id, position, cell, points, rubric, True)
        about = cell.metadata.get("nbgrader", {})
        name = about.get("grade_id") or f"written-{_digest(without_answers(cell))}-{position}"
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
        digest = _digest(self.cell.source)
        return f"given-{digest}" if self.cell.cell_type == "code" else f"{digest}-1"

    @property
    def terms(self) -> str:
        marks = _marks(self.points)
        if self.is_optional:
            return f"*No self-check. If your course marks written answers, this is worth {marks}.*"
        return f"*{marks}, given by your instructor.*" if self.points else "*No marks.*"


def without_answers(cell: SourceCell) -> str:
    """The cell as a student gets it."""
    stub = "...  # YOUR CODE HERE" if cell.cell_type == "code" else STUB
    return _MODEL.sub(rf"\g<indent>{stub}", _SCHEME.sub("", cell.source)).strip("\n")


def _marks(points: float) -> str:
    return f"{points:g} mark{'' if points == 1 else 's'}"


def _bodies(block: re.Pattern[str], cell: SourceCell) -> str:
    return "\n\n".join(match["body"].strip("\n") for match in block.finditer(cell.source))


def _digest(source: str) -> str:
    return hashlib.sha256(source.encode()).hexdigest()[:8]

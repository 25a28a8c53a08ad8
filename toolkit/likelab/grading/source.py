"""Read the authors' sources, which are notebooks in jupytext's percent format."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

AUTHOR_TAGS = ("wrong", "alternative", "author")
SOLUTION = re.compile(
    r"^(?P<indent>[ \t]*)### BEGIN SOLUTION[ \t]*\n(?P<body>.*?)^[ \t]*### END SOLUTION[ \t]*$",
    re.MULTILINE | re.DOTALL,
)


@dataclass(frozen=True)
class SourceCell:
    """``role`` is "text", "given", "student id", "answer", "written" or one of `AUTHOR_TAGS`."""

    role: str
    cell_type: str
    source: str
    metadata: dict[str, Any]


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

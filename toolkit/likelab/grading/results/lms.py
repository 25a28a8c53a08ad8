"""The sheet that the instructor exported from Canvas or Moodle, and the files that go back."""

import functools
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from likelab.grading.intake.names import letters, safe_key
from likelab.grading.intake.roster import is_points_row, kind_of, moodle_grade_column
from likelab.grading.results.pages import number
from likelab.grading.spreadsheet import Spreadsheet, to_csv
from likelab.grading.storage import zipped

_CANVAS_ASSIGNMENT = re.compile(r"(.*) \(\d+\)")
_CANVAS_IDENTITY = ["Student", "LastName", "FirstName", "ID", "SIS User ID", "SIS Login ID"]
_CANVAS_IDENTITY += ["Integration ID", "Root Account", "Section"]


@dataclass(frozen=True)
class Upload:
    """A sheet and the column that takes the marks. Without one, Canvas makes a new assignment."""

    sheet: Spreadsheet
    kind: str
    column: int | None
    heading: str

    @classmethod
    def plan(cls, sheet: Spreadsheet, lesson: str, heading: str | None, used: str = "") -> "Upload":
        """Find the column before any time is spent on grading. An earlier run ``used`` one."""
        kind = kind_of(sheet)
        if kind == "plain":
            raise ValueError(
                f"{sheet.path} is neither a Canvas gradebook export (columns Student, ID, ...) nor "
                "a Moodle grading worksheet (columns Identifier, ..., Grade)."
            )
        if kind == "canvas":
            column = _canvas_column(sheet, lesson, heading, used)
        else:
            column = _moodle_column(sheet, heading)
        for row, width in zip(sheet.rows, sheet.widths, strict=True):
            is_cut = width <= (column or 0) and re.search(r"\d", "".join(row[:3]))
            if is_cut or any(row[len(sheet.header) :]):
                raise ValueError(
                    f"In {sheet.path}, the row of {row[0].strip()} has {width} cells, but there "
                    f"are {len(sheet.header)} headings. Export the sheet again."
                )
        return cls(sheet, kind, column, lesson if column is None else sheet.header[column])

    @property
    def title(self) -> str:
        """The column's name, without the number that Canvas adds once the assignment exists."""
        named = _CANVAS_ASSIGNMENT.fullmatch(self.heading)
        return "Moodle" if self.kind == "moodle" else named[1] if named else self.heading

    @property
    def suffix(self) -> str:
        return f"-{self.kind}.csv"

    def is_of(self, lesson: str, used: str) -> bool:
        """Whether the column is surely this lesson's, and not merely free to take its marks."""
        is_named = letters(lesson) in letters(self.title) or self.title == used
        return self.column is not None and (is_named or self.kind == "moodle")

    def cell(self, row: int) -> str:
        return "" if self.column is None else self.sheet.rows[row][self.column].strip()

    @functools.cached_property
    def decimals(self) -> int:
        """Moodle rounds its worksheet to the grade item's decimals, and Canvas its export to 2."""
        rows = range(len(self.sheet.rows)) if self.kind == "moodle" else []
        cells = [cell for row in rows for cell in (self.cell(row), self.maximum(row))]
        numbers = [cell for cell in cells if read_number(cell) is not None]
        return max((len(re.sub(r"^.*[.,]|^\d+$", "", cell)) for cell in numbers), default=2)

    def is_locked(self, row: int) -> bool:
        return self.sheet.cells(self.sheet.rows[row], "Grade can be changed") == ["No"]

    def mark(self, row: int, score: float, max_score: float) -> tuple[str, bool]:
        """A score on the sheet's scale, and whether it was cut to the most that Moodle accepts."""
        stated = self.maximum(row)
        maximum = read_number(stated) or max_score
        scaled = round(score * maximum / max_score, 2)
        is_cut = self.kind == "moodle" and scaled > maximum
        mark = number(maximum if is_cut else scaled)
        return mark.replace(".", ",") if re.search(r",\d+$", stated) else mark, is_cut

    def filled(self, marks: Mapping[int, str], max_score: float) -> bytes:
        """Only these rows and this column: Canvas applies every cell in a file, even a blank."""
        sheet = self.sheet
        if self.kind == "canvas":
            names = [name for name in _CANVAS_IDENTITY if sheet.column(name) is not None]
            names += [] if "Section" in names else ["Section"]
            points = [i for i, row in enumerate(sheet.rows) if is_points_row(row)][:1]
            cells = {i: self.cell(i) or number(max_score) for i in points} | dict(marks)
            rows = [[*names, self.heading]]
            for i, cell in cells.items():
                rows.append([*("".join(sheet.cells(sheet.rows[i], n)) for n in names), cell])
            return to_csv(rows, ";" if sheet.delimiter == ";" else ",").encode()
        modified = _moodle_modified(sheet) or 0
        kept = sorted({0, 1, self.column or 0, modified})
        # Moodle skips a row whose mark has changed since its time, and one whose time it cannot
        # read, which is any that is not in English. The worksheet's own time stands in for those.
        exported = datetime.fromtimestamp(sheet.path.stat().st_mtime, UTC)
        rows = [[sheet.header[j] for j in kept]]
        for i, mark in marks.items():
            row = dict(enumerate(sheet.rows[i])) | {self.column or 0: mark}
            if sheet.column("Identifier") != 0 and re.search(r"\d", row[modified]):
                row[modified] = exported.isoformat(" ", "seconds")
            rows.append([row[j] for j in kept])
        return to_csv(rows).encode()

    def maximum(self, row: int) -> str:
        """The most marks that the sheet allows, as it spells them, if it says."""
        rows = self.sheet.rows
        if self.kind == "canvas":
            return next((self.cell(i) for i, each in enumerate(rows) if is_points_row(each)), "")
        # In any language, Moodle puts the maximum grade straight after the grade.
        column = self.sheet.column("Maximum Grade") or (self.column or 0) + 1
        stated = "".join(rows[row][column:][:1]).strip()
        return "" if read_number(stated) is None else stated


def feedback_zip(pages: Mapping[str, Path]) -> bytes:
    """``pages`` are by the name under which the LMS takes each back."""
    files = {}
    for name, page in pages.items():
        *folders, file = name.split("/")
        if folders:  # Moodle
            files["/".join(map(safe_key, [*folders, file]))] = page.read_bytes()
        # Canvas calls what it gets as the student called their file, so it must be of that type.
        elif file.lower().endswith(".zip"):
            files[safe_key(file)] = zipped({"feedback.html": page.read_bytes()})
        elif file.lower().endswith((".ipynb", ".json", ".txt", "feedback.html")):
            files[safe_key(file)] = _notebook(page.read_text(encoding="utf-8"))
    return zipped(files)


def read_number(text: str) -> float | None:
    """As Canvas reads it: the last point or comma is the decimal one."""
    match = re.fullmatch(r"(\d[\d.,\s]*?)(?:[.,](\d+))?", text)
    return float(re.sub(r"\D", "", match[1]) + "." + (match[2] or "0")) if match else None


def _canvas_column(sheet: Spreadsheet, lesson: str, heading: str | None, used: str) -> int | None:
    matches = {i: _CANVAS_ASSIGNMENT.fullmatch(text) for i, text in enumerate(sheet.header)}
    assignments = {i: match[1] for i, match in matches.items() if match}
    if heading := heading or (used if used in assignments.values() else None):
        named = [i for i, title in assignments.items() if title.casefold() == heading.casefold()]
        column = sheet.column(heading)
        is_own = column is None or sheet.header[column] in _CANVAS_IDENTITY
        found = named if is_own else [column or 0]
    elif sheet.column(lesson) is not None or not assignments:
        return sheet.column(lesson)
    else:
        found = [i for i, title in assignments.items() if letters(lesson) in letters(title)]
        topic = letters(lesson.lstrip("0123456789"))
        # A looser match must not take some other assignment, which would have marks.
        students = [row for row in sheet.rows if sheet.cells(row, "ID")]
        empty = [i for i in assignments if all(read_number(r[i]) is None for r in students)]
        found = found or [i for i in empty if topic in letters(assignments[i])]
        found = found or (empty if len(assignments) == 1 else [])
    if len(found) != 1:
        titles = ", ".join(repr(sheet.header[i]) for i in assignments) or "none"
        raise ValueError(
            f"Which column of {sheet.path} is for {lesson}? Name it with --column. "
            f"The assignments are: {titles}."
        )
    return found[0]


def _moodle_column(sheet: Spreadsheet, heading: str | None) -> int:
    column = sheet.column(heading) if heading else moodle_grade_column(sheet)
    if column is None and heading:
        raise ValueError(f"{sheet.path} has no column {heading!r}.")
    if column is None:
        raise ValueError(f"{sheet.path} has no grade column. Name it with --column.")
    if _moodle_modified(sheet) is None:
        raise ValueError(
            f"{sheet.path} lacks the column 'Last modified (grade)', without which Moodle refuses "
            "it. Download the grading worksheet again."
        )
    # In place of the maximum grade, a scale lists its steps one to a line.
    steps = "".join(sheet.rows[0][column + 1 :][:1]) if sheet.rows else ""
    if sheet.column("Scale") is not None or "\n" in steps.strip():
        raise ValueError(
            f"{sheet.path} is of an assignment that is graded on a scale. Set its grade type to "
            "Point in Moodle, and download the worksheet again."
        )
    for row in sheet.rows:
        if any(read_number(cell) is None for cell in sheet.cells(row, "Maximum Grade")):
            raise ValueError(f"In {sheet.path}, the Maximum Grade of {row[0]} is not a number.")
    return column


def _moodle_modified(sheet: Spreadsheet) -> int | None:
    bracketed = [i for i, heading in enumerate(sheet.header) if re.search(r"[(（].+[)）]", heading)]
    if sheet.column("Identifier") == 0:
        return sheet.column("Last modified (grade)")
    return max(bracketed, default=None)


def _notebook(page: str) -> bytes:
    """A notebook that shows a page. Its style is left out, since it would restyle JupyterLab."""
    body = page.partition("<body>")[2].rpartition("</body>")[0]
    output = {"output_type": "display_data", "metadata": {}, "data": {"text/html": body}}
    cell: dict[str, object] = {"cell_type": "code", "execution_count": None, "outputs": [output]}
    cell |= {"metadata": {"editable": False}, "source": "# Feedback. Running this cell clears it."}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"cells": [cell], "metadata": {"kernelspec": kernel}}
    return json.dumps(notebook | {"nbformat": 4, "nbformat_minor": 4}).encode()

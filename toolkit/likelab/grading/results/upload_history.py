"""Which cells of the LMS's column are likelab's own. Any other is someone's decision."""

import dataclasses
import math
from collections.abc import Collection
from dataclasses import dataclass, field

from likelab.grading.course import Course
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import Student, letters
from likelab.grading.intake.roster import LMS
from likelab.grading.results.lms import Upload, read_number
from likelab.grading.results.pages import ClassReport
from likelab.grading.results.student_result import EXCUSED, GRADED, MISSING
from likelab.grading.storage import read_json, write_file, write_json

_STALE = (
    "{export} is older than the last upload file. If you have uploaded that, export the sheet "
    "again before you upload this one: an old export hides what has changed in {lms} since."
)
_REMARKS = {
    "kept": "Kept as they are in {lms}, since likelab did not write them (--overwrite replaces "
    "those of students who handed in; clear any other in {lms}):",
    "locked": "Locked in {lms}, which would skip them:",
    "cut": "Cut to the maximum, since {lms} skips a mark above it:",
    "unsettled": "{lms} still holds an earlier mark of likelab's for these, who have none now:",
    "excused": "Excused, which a worksheet cannot say. Exclude the grade in {lms}'s gradebook:",
    "unlisted": "Graded, but not found in {export}:",
    "draft": "Graded, though {lms} has their work as a draft that was not submitted:",
    "group": "Canvas seems to have named these students' files after a group. To give the other "
    "members the mark, export the group set as CSV in Canvas, and give it as --roster:",
}
_MOODLE_ORDER = (
    "Upload the marks to Moodle before the feedback zip, or Moodle skips them. If a zip is there "
    "already, tick 'Allow updating records that have been modified more recently'."
)


@dataclass
class Cell:
    """``value`` is what the LMS holds, and ``exported`` the time of the newest export so far.

    ``written`` is what likelab has put in upload files, any of which may have been uploaded.
    ``is_kept`` says that the value stood in the way of another outcome in the last run.
    ``maximum`` is the column's: 0 if the export states none, and None in a course of format 2.
    ``decimals`` are those to which the export rounds.
    """

    column: str
    value: str = ""
    exported: float = 0.0
    written: list[str] = field(default_factory=list)
    is_kept: bool = False
    maximum: float | None = None
    decimals: int = 2

    def shows(self, mark: str) -> bool:
        """Whether the value is this mark, as the export would round it."""
        if (exact := read_number(mark)) is not None:
            scale = 10**self.decimals
            mark = f"{math.floor(exact * scale + 0.5 + 1e-9) / scale:f}"
        return _same(self.value, mark)

    @property
    def is_decision(self) -> bool:
        return bool(self.value) and not any(map(self.shows, self.written))

    @property
    def is_excusal(self) -> bool:
        return self.is_decision and _same(self.value, "EX")

    def see(self, value: str, exported: float) -> None:
        if exported >= self.exported:
            is_changed = value and not _same(value, self.value)
            self.value, self.exported = value, exported
            if is_changed:  # whatever was written before this value is out of the LMS for good
                places = [i for i, each in enumerate(self.written) if self.shows(each)]
                self.written = self.written[places[0] :] if places else []
        elif not self.is_decision and dataclasses.replace(self, value=value).is_decision:
            self.value = value  # a file's time can be wrong, and no decision may depend on it


class UploadHistory:
    """One cell for each student of a lesson. Nothing is stored until `write_upload`."""

    def __init__(self, course: Course, lesson: str) -> None:
        self._path = course.records(lesson) / "lms.json"
        stored = read_json(self._path) or {"column": "", "cells": {}}
        self.column: str = stored["column"]
        self.cells = {key: Cell(**cell) for key, cell in stored["cells"].items()}

    def read_export(
        self, upload: Upload, rows: dict[int, Student], students: ClassList, taken: Collection[str]
    ) -> None:
        """Note each cell, and excuse those with EX. The cells ``taken`` become likelab's."""
        self.column, exported = upload.title, upload.sheet.path.stat().st_mtime
        for row, student in rows.items():
            cell = self.cells.get(student.key)
            if cell is None or cell.column != upload.title:
                cell = self.cells[student.key] = Cell(upload.title)
            if exported >= cell.exported or cell.maximum is None:
                cell.maximum, cell.decimals = read_number(upload.maximum(row)) or 0, upload.decimals
            cell.see(upload.cell(row), exported)
            student.excusals.pop(LMS, None)
            has_mark = student.is_excused or students.has_handed_in(students.source_of(student))
            if student.key in taken and cell.is_decision and has_mark:
                cell.written.append(cell.value)
            student.excusals |= {LMS: True} if cell.is_excusal else {}

    def write_upload(
        self, upload: Upload, rows: dict[int, Student], report: ClassReport
    ) -> list[str]:
        """Write the settled marks that the LMS lacks. Return what the instructor should know."""
        outcomes = {each.student.key: each for each in report.results}
        marks, unchanged = {}, 0
        cases: dict[str, list[str]] = {remark: [] for remark in _REMARKS}
        for row, student in rows.items():
            cell, outcome, mark = self.cells[student.key], outcomes.pop(student.key), ""
            if outcome.status == GRADED and outcome.score is not None:
                mark, is_cut = upload.mark(row, outcome.score, report.lesson.max_score)
                if is_cut and not cell.is_decision:
                    cases["cut"].append(student.key)
                if student.is_draft:
                    cases["draft"].append(student.key)
            elif outcome.status == EXCUSED and upload.kind == "canvas":
                mark = "EX"
            elif outcome.status == EXCUSED:
                cases["excused"].append(student.key)
            cell.is_kept = cell.is_decision and not cell.shows(mark)
            if cell.is_kept or cell.is_excusal:
                ours = f"; likelab has {mark}" if mark and not cell.is_excusal else ""
                cases["kept"].append(f"{student.key} ({cell.value}{ours})")
            elif not mark:
                cases["unsettled"] += [f"{student.key} ({cell.value})"] if cell.value else []
            elif cell.is_decision or (
                cell.shows(mark) and all(_same(mark, each) for each in cell.written)
            ):
                unchanged += 1
            elif upload.is_locked(row):
                cases["locked"].append(student.key)
            else:
                marks[row] = mark
                cell.written += [] if cell.written[-1:] == [mark] else [mark]
        cases["unlisted"] = [key for key, row in outcomes.items() if row.status == GRADED]
        if report.having(MISSING):
            cases["group"] = [student.key for student in rows.values() if _may_be_group(student)]

        path = report.upload = report.lesson.course.grades(report.lesson.name, upload.suffix)
        is_stale = path.is_file() and upload.sheet.path.stat().st_mtime < path.stat().st_mtime
        cells = {key: dataclasses.asdict(cell) for key, cell in self.cells.items()}
        write_json(self._path, {"column": self.column, "cells": cells})
        write_file(path, upload.filled(marks, report.lesson.max_score))
        words = {"lms": upload.kind.title(), "export": upload.sheet.path}
        said = [f"The upload sets {len(marks)} of {len(rows)} rows under {upload.heading!r}."]
        said[0] += f" Up to date already: {unchanged}." if unchanged else ""
        for remark, keys in cases.items():
            said += [f"{_REMARKS[remark].format(**words)} {', '.join(keys)}"] if keys else []
        if marks and is_stale:
            said.append(_STALE.format(**words))
        if marks and upload.kind == "moodle":
            said.append(_MOODLE_ORDER)
        return said


def _may_be_group(student: Student) -> bool:
    """Whether a Canvas file has no part of its sender's name, and no roster has told why."""
    name, words = student.name_in_canvas, filter(None, map(letters, student.name.split()))
    is_unexplained = name and not name.startswith("anon") and not student.canvas_group
    return bool(is_unexplained) and not any(word in name for word in words)


def _same(first: str, second: str) -> bool:
    """Whether two cells say the same, as 14 and 14,00 do."""
    numbers = read_number(first), read_number(second)
    return first.casefold() == second.casefold() if None in numbers else numbers[0] == numbers[1]

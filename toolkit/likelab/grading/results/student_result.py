"""One student's result: the grader's record, as amended in the gradebook."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from nbgrader import api

from likelab.grading.gradebook import Entry
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import Student
from likelab.grading.lateness import lateness_of
from likelab.grading.manual_marks import without_answered_queries
from likelab.grading.record import PENDING, Mark, Record

GRADED, ATTENTION, MISSING = "graded", "needs-attention", "missing"
EXCUSED = "excused"
UNGRADED = "Not graded yet. Run likelab grade again."
_FLAGGED = "Flagged in the Formgrader, where Ctrl+Shift+F clears the flag, as --accept does here."


@dataclass(frozen=True)
class Line:
    """One exercise, with the instructor's mark and comment if there are any."""

    mark: Mark
    score: float | None
    is_manual: bool
    comment: str
    extra_credit: float = 0


@dataclass(frozen=True)
class StudentResult:
    """``score`` is after the ``penalty``, and is None while there is no trustworthy total.

    ``lateness`` repeats those of the ``notes`` that are about the time of handing in. ``remark`` is
    for the instructor alone.
    """

    student: Student
    status: str
    score: float | None = None
    attention: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    comment: str = ""
    penalty: float = 0
    lateness: list[str] = field(default_factory=list)
    remark: str = ""

    @property
    def reasons_for_student(self) -> list[str]:
        return [reason for reason in self.attention if reason != _FLAGGED]

    @property
    def note(self) -> str:
        return " ".join([*self.attention, *self.notes, self.remark]).strip()


def class_results(students: ClassList, entries: Mapping[str, Entry]) -> list[StudentResult]:
    """Everyone who counts. A group stands for itself only while its members are unknown."""
    results, has_roster = [], students.has_roster
    for _, student in sorted(students.students.items()):
        is_known = student.on_roster or (student.is_excused and not has_roster)
        if (is_known or students.has_handed_in(student)) and not students.members(student):
            remark = "Not on the roster." if has_roster and not student.on_roster else ""
            results.append(replace(result_of(students, entries, student), remark=remark))
    return results


def result_of(students: ClassList, entries: Mapping[str, Entry], student: Student) -> StudentResult:
    """With the late penalty that today's marks and due dates give. Nothing is written."""
    source = students.source_of(student)
    if not students.has_handed_in(source):
        result = StudentResult(source, MISSING, notes=["Nothing was handed in."])
    elif source.key not in entries or not entries[source.key].is_graded:
        result = StudentResult(source, ATTENTION, attention=[UNGRADED])
    else:
        result = _graded(students, entries[source.key], source)
    if source is not student:
        group = source.name if source.is_group else student.canvas_group
        notes = [f"Handed in by the group {group}.", *result.notes]
        result = replace(result, student=student, notes=notes)
    if not student.is_excused:
        return result
    earned = [] if result.score is None else [f"The work would earn {result.score:g}."]
    notes = ["Excused: this lesson does not count.", *earned]
    return replace(result, status=EXCUSED, score=None, attention=[], notes=notes)


def _graded(students: ClassList, entry: Entry, student: Student) -> StudentResult:
    record, is_flagged = without_answered_queries(entry)
    comments = {
        name.removesuffix("-answer"): row.manual_comment or ""
        for name, row in entry.comments.items()
    }
    lines = [_line(mark, entry.grades[mark.id], comments.pop(mark.id, "")) for mark in record.marks]
    late = lateness_of(students.course, entry, student)
    total = round(math.fsum(grade.score for grade in entry.grades.values()) - late.penalty, 2)
    attention, is_withheld = _attention(record, is_flagged, lines, total)
    if excess := _excess(record, entry.grades):
        attention, is_withheld = attention + excess, True
    notes = record.notes + late.notes
    if any(line.is_manual for line in lines):
        notes.append("Includes marks set by the instructor.")
    pending = [line.mark.id for line in lines if line.mark.is_written and line.score is None]
    if pending and not is_withheld:
        notes.insert(
            0, f"Still to be marked by hand: {', '.join(pending)}. The rest earns {total:g}."
        )
    status = ATTENTION if attention else PENDING if pending else GRADED
    score = None if is_withheld or pending else total
    comment = "\n\n".join(filter(None, comments.values()))  # on cells that carry no marks
    return StudentResult(
        student, status, score, attention, notes, lines, comment, late.penalty, late.notes
    )


def _excess(record: Record, grades: dict[str, api.Grade]) -> list[str]:
    return [
        f"{mark.id} has {grades[mark.id].manual_score:g} of {mark.points:g} marks, and must be "
        "marked again."
        for mark in record.marks
        if (grades[mark.id].manual_score or 0) > mark.points
    ]


def _line(mark: Mark, grade: api.Grade, comment: str) -> Line:
    is_manual = grade.manual_score is not None or bool(grade.extra_credit)
    is_marked = grade.manual_score is not None or grade.auto_score is not None
    score = round(grade.score, 2) if is_marked else None
    return Line(mark, score, is_manual, comment, grade.extra_credit or 0)


def _attention(
    record: Record, is_flagged: bool, lines: list[Line], total: float
) -> tuple[list[str], bool]:
    """What still needs a look, and whether the total is too doubtful to state.

    The instructor settles a case by clearing its flag or, if it could not be graded in full, by
    marking every exercise.
    """
    queries = [query.reason for query in record.queries]
    if record.is_partial and all(line.is_manual for line in lines):
        return queries, False
    if all(line.score is None for line in lines):
        return record.attention, True
    if not is_flagged:
        return [], False
    if record.is_partial:
        return [*record.attention, *queries, f"What could be graded earns {total:g}."], True
    shared = f"Another student's notebook carries the same id, {record.typed_id}."
    reasons = record.attention + ([shared] if record.shares_id else []) + queries
    return reasons or [_FLAGGED], False

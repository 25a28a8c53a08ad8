"""Where one student stands: the grader's record, as amended in the gradebook."""

from dataclasses import dataclass, field
from datetime import datetime

from nbgrader import api

from likelab.classroom.grading import gradebook
from likelab.classroom.grading.course import Course
from likelab.classroom.grading.intake.class_list import Student
from likelab.classroom.grading.record import Mark, Record

GRADED, ATTENTION, MISSING = "graded", "needs-attention", "missing"


@dataclass(frozen=True)
class Line:
    """One exercise, with the instructor's mark and comment if there are any."""

    mark: Mark
    score: float | None
    is_manual: bool
    comment: str


@dataclass(frozen=True)
class Standing:
    """``score`` is after any late penalty, and is None while there is no trustworthy total."""

    student: Student
    status: str
    score: float | None = None
    attention: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    comment: str = ""
    file_name: str = ""

    @property
    def note(self) -> str:
        return " ".join(self.attention + self.notes)


def standing_of(course: Course, book: api.Gradebook, lesson: str, student: Student) -> Standing:
    """Also brings the late penalty up to date with manual marks, extensions and the due date."""
    if not course.folder("submitted", student.key, lesson).is_dir():
        return Standing(student, MISSING, notes=["Nothing was handed in."])
    record = Record.load(course.record(lesson, student.key))
    entry = gradebook.find_entry(book, lesson, student.key)
    if not (record and record.fingerprint and entry):
        return Standing(student, ATTENTION, attention=["Not graded yet. Run likelab grade again."])
    is_stamped = (course.folder("submitted", student.key, lesson) / "timestamp.txt").is_file()
    time = datetime.fromisoformat(student.time) if student.time and not is_stamped else None
    gradebook.set_lateness(course, book, entry, time)
    grades, rows = gradebook.rows_by_name(entry)
    comments = {name: row.manual_comment or "" for name, row in rows.items()}
    lines = [
        _line(mark, grades[mark.id], comments[f"{mark.id}-answer"])
        for mark in record.marks
        if mark.id in grades
    ]
    total = round(entry.score - (entry.late_submission_penalty or 0), 2)
    attention, is_withheld = _attention(record, entry, lines, total)
    notes = record.notes + _lateness(student, entry)
    if any(line.is_manual for line in lines):
        notes.append("Includes marks set by the instructor.")
    status, score = ATTENTION if attention else GRADED, None if is_withheld else total
    comment = comments.get("student-id", "")
    return Standing(student, status, score, attention, notes, lines, comment, record.file_name)


def _line(mark: Mark, grade: api.Grade, comment: str) -> Line:
    is_manual = grade.manual_score is not None or bool(grade.extra_credit)
    is_marked = grade.manual_score is not None or grade.auto_score is not None
    return Line(mark, round(grade.score, 2) if is_marked else None, is_manual, comment)


def _attention(
    record: Record, entry: api.SubmittedNotebook, lines: list[Line], total: float
) -> tuple[list[str], bool]:
    """What still needs a look, and whether the total is too doubtful to state.

    The instructor settles a case by clearing its flag or, if it could not be graded in full, by
    marking every exercise.
    """
    if record.is_partial and all(line.is_manual for line in lines):
        return [], False
    if all(line.score is None for line in lines):
        return record.attention, True
    if not entry.flagged:
        return [], False
    if record.is_partial:
        return [*record.attention, f"What could be graded earns {total:g}."], True
    shared = [f"Another student's notebook carries the same id, {record.typed_id}."]
    return record.attention + shared * record.shares_id or ["Flagged in the Formgrader."], False


def _lateness(student: Student, entry: api.SubmittedNotebook) -> list[str]:
    submission = entry.assignment
    if submission.assignment.duedate and submission.total_seconds_late > 0:
        hours, minutes = divmod(-int(-submission.total_seconds_late // 60), 60)
        penalty = entry.late_submission_penalty
        cost = f"a penalty of {penalty:g} marks" if penalty else "no penalty"
        return [f"Handed in {hours} h {minutes} min late: {cost}."]
    if student.is_late and not (submission.timestamp and submission.assignment.duedate):
        return ["Canvas calls this late but gives no time, so no penalty was taken here."]
    if submission.assignment.duedate and not submission.timestamp and not student.canvas:
        return ["The time of handing in is unknown, so no penalty was taken."]
    return []

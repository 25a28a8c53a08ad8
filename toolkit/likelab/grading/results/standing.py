"""Where one student stands: the grader's record, as amended in the gradebook."""

from dataclasses import dataclass, field
from pathlib import Path

from nbgrader import api

from likelab.grading import gradebook
from likelab.grading.course import Course
from likelab.grading.intake.register import Student
from likelab.grading.lateness import lateness_notes, set_lateness
from likelab.grading.manual_marks import open_queries
from likelab.grading.record import PENDING, Mark, Record

GRADED, ATTENTION, MISSING = "graded", "needs-attention", "missing"
EXCUSED = "excused"
UNGRADED = "Not graded yet. Run likelab grade again."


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

    @property
    def note(self) -> str:
        return " ".join(self.attention + self.notes)


def standing_of(course: Course, book: api.Gradebook, lesson: str, student: Student) -> Standing:
    """Also brings the late penalty up to date with manual marks, extensions and the due date."""
    if not course.folder("submitted", student.key, lesson).is_dir():
        return Standing(student, MISSING, notes=["Nothing was handed in."])
    record = Record.load(course.record(lesson, student.key))
    entry = gradebook.find_entry(book, lesson, student.key)
    if not (record and record.fingerprint and entry and _has_same_points(record, entry)):
        return Standing(student, ATTENTION, attention=[UNGRADED])
    set_lateness(course, book, entry, student)
    grades, rows = gradebook.rows_by_name(entry)
    comments = {
        name.removesuffix("-answer"): row.manual_comment or "" for name, row in rows.items()
    }
    _close_queries(book, entry, record, course.record(lesson, student.key))
    lines = [_line(mark, grades[mark.id], comments.pop(mark.id, "")) for mark in record.marks]
    total = round(entry.score - (entry.late_submission_penalty or 0), 2)
    attention, is_withheld = _attention(record, entry, lines, total)
    if excess := _excess(record, grades):
        attention, is_withheld = attention + excess, True
    notes = record.notes + lateness_notes(course, entry, student)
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
    return Standing(student, status, score, attention, notes, lines, comment)


def _has_same_points(record: Record, entry: api.SubmittedNotebook) -> bool:
    points = {cell.name: cell.max_score for cell in entry.notebook.grade_cells}
    return points == {mark.id: mark.points for mark in record.marks}


def _close_queries(
    book: api.Gradebook, entry: api.SubmittedNotebook, record: Record, path: Path
) -> None:
    """Forget the queries that have been answered, and take down a flag that only they held up."""
    still_open = open_queries(record, entry.flagged, gradebook.rows_by_name(entry)[0])
    if still_open != record.queries:
        record.queries = still_open
        entry.flagged = entry.flagged and record.wants_flag
        book.db.commit()
        record.save(path)


def _excess(record: Record, grades: dict[str, api.Grade]) -> list[str]:
    return [
        f"{mark.id} has {grades[mark.id].manual_score:g} of {mark.points:g} marks, and must be "
        "marked again in the Formgrader."
        for mark in record.marks
        if (grades[mark.id].manual_score or 0) > mark.points
    ]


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
    queries = [query.reason for query in record.queries]
    if record.is_partial and all(line.is_manual for line in lines):
        return queries, False
    if all(line.score is None for line in lines):
        return record.attention, True
    if not entry.flagged:
        return [], False
    if record.is_partial:
        return [*record.attention, *queries, f"What could be graded earns {total:g}."], True
    shared = [f"Another student's notebook carries the same id, {record.typed_id}."]
    reasons = record.attention + shared * record.shares_id + queries
    return reasons or ["Flagged in the Formgrader."], False

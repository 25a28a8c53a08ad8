"""How late a submission is, after any extension and the grace period, and what that costs."""

import math
from dataclasses import dataclass
from datetime import datetime

from nbgrader.preprocessors import AssignLatePenalties

from likelab.grading.course import Course
from likelab.grading.gradebook import Entry
from likelab.grading.intake.names import Student
from likelab.grading.intake.times import extended, in_utc, read_moment


@dataclass(frozen=True)
class Lateness:
    """When the work came in, the marks that this costs, and what the student is told."""

    time: datetime | None
    penalty: float
    notes: list[str]


def lateness_of(
    course: Course, entry: Entry, student: Student, stamp: datetime | None = None
) -> Lateness:
    """Ask nbgrader's late-submission plugin for the penalty on the present marks.

    ``stamp`` is the time in the submission's timestamp.txt, which outranks every other.
    """
    submission, penalty = entry.row.assignment, 0.0
    lesson, due = submission.assignment.name, submission.assignment.duedate
    time = stamp or _listed_time(course, lesson, student) or submission.timestamp
    if not (due and time):
        return Lateness(time, 0, _untimed_notes(student, has_due_date=bool(due)))
    # nbgrader's own extension, which is part of the submission's due date, counts too.
    end = max(submission.duedate, deadline(due, student))
    if time <= end:
        return Lateness(time, 0, ["Handed in within an extension."] if time > due else [])
    seconds = (time - end).total_seconds()
    if (excess := seconds - course.settings.grace) > 0 and not student.is_excused:
        assigner = AssignLatePenalties(config=course.config)
        assigner.init_plugin()
        asked = assigner.plugin_inst.late_submission_penalty(student.key, entry.row.score, excess)
        penalty = min(max(asked or 0, 0), entry.row.score)
    cost = f"a penalty of {penalty:g} marks" if penalty else "no penalty"
    cost = "within the grace period" if excess <= 0 else cost
    note = f"Handed in {_span(seconds)} {'after an extension' if end > due else 'late'}: {cost}."
    return Lateness(time, penalty, [note])


def set_lateness(entry: Entry, late: Lateness) -> None:
    """For the Formgrader and nbgrader's own export."""
    entry.row.assignment.timestamp = late.time
    entry.row.late_submission_penalty = late.penalty or None


def deadline(due: datetime, student: Student) -> datetime:
    """Of several extensions, the most generous counts."""
    return max([due, *(extended(due, each) for each in student.extensions.values())])


def _untimed_notes(student: Student, has_due_date: bool) -> list[str]:
    if student.is_late and not any(student.extensions.values()):
        return ["Canvas calls this late but gives no time, so no penalty was taken here."]
    if has_due_date and not student.canvas:
        return ["The time of handing in is unknown, so no penalty was taken."]
    return []


def _span(seconds: float) -> str:
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    return f"{hours} h {minutes} min"


def _listed_time(course: Course, lesson: str, student: Student) -> datetime | None:
    if (course.folder("submitted", student.key, lesson) / "timestamp.txt").is_file():
        return None
    if student.time:
        return datetime.fromisoformat(student.time)
    return in_utc(read_moment(student.sent, course.zone(lesson))) if student.sent else None

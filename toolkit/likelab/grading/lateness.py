"""How late a submission is, after any extension and the grace period, and what that costs."""

import math
from datetime import datetime

from nbgrader import api
from nbgrader.preprocessors import AssignLatePenalties

from likelab.grading.course import Course
from likelab.grading.intake.register import Student
from likelab.grading.intake.times import extended, in_utc, read_moment


def set_lateness(
    course: Course,
    book: api.Gradebook,
    entry: api.SubmittedNotebook,
    student: Student,
    stamp: datetime | None = None,
) -> None:
    """Ask nbgrader's late-submission plugin for the penalty on the present marks.

    ``stamp`` is the time in the submission's timestamp.txt, which outranks every other.
    """
    submission, penalty = entry.assignment, None
    time = stamp or _listed_time(course, submission.assignment.name, student)
    submission.timestamp = time or submission.timestamp
    if (seconds := _seconds_late(submission, student) - course.settings.grace) > 0:
        assigner = AssignLatePenalties(config=course.config)
        assigner.init_plugin()
        penalty = assigner.plugin_inst.late_submission_penalty(student.key, entry.score, seconds)
    is_taken = penalty and not student.is_excused
    entry.late_submission_penalty = min(max(penalty or 0, 0), entry.score) if is_taken else None
    book.db.commit()


def deadline(due: datetime, student: Student) -> datetime:
    """Of several extensions, the most generous counts."""
    return max([due, *(extended(due, each) for each in student.extensions.values())])


def lateness_notes(course: Course, entry: api.SubmittedNotebook, student: Student) -> list[str]:
    submission = entry.assignment
    due, time = submission.assignment.duedate, submission.timestamp
    if not (due and time):
        if student.is_late and not any(student.extensions.values()):
            return ["Canvas calls this late but gives no time, so no penalty was taken here."]
        is_needed = due and not student.canvas
        return ["The time of handing in is unknown, so no penalty was taken."] if is_needed else []
    if time <= due:
        return []
    if (seconds := _seconds_late(submission, student)) <= 0:
        return ["Handed in within an extension."]
    penalty = entry.late_submission_penalty
    cost = f"a penalty of {penalty:g} marks" if penalty else "no penalty"
    cost = "within the grace period" if seconds <= course.settings.grace else cost
    is_extended = seconds < (time - due).total_seconds()
    return [
        f"Handed in {_span(seconds)} {'after an extension' if is_extended else 'late'}: {cost}."
    ]


def _span(seconds: float) -> str:
    hours, minutes = divmod(math.ceil(seconds / 60), 60)
    return f"{hours} h {minutes} min"


def _listed_time(course: Course, lesson: str, student: Student) -> datetime | None:
    if (course.folder("submitted", student.key, lesson) / "timestamp.txt").is_file():
        return None
    if student.time:
        return datetime.fromisoformat(student.time)
    return in_utc(read_moment(student.sent, course.zone(lesson))) if student.sent else None


def _seconds_late(submission: api.SubmittedAssignment, student: Student) -> float:
    """nbgrader's own extension, which is part of the submission's due date, counts too."""
    due = submission.assignment.duedate
    if not (due and submission.timestamp):
        return 0
    return (submission.timestamp - max(submission.duedate, deadline(due, student))).total_seconds()

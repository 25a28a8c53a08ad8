"""Write everything that follows from the marks, as they now stand in the gradebook."""

from collections.abc import Collection, Mapping
from pathlib import Path

from nbgrader.api import Gradebook

from likelab.grading.course import NOTEBOOK
from likelab.grading.gradebook import Entry, commit, read_entries, set_name
from likelab.grading.intake.class_list import ClassList
from likelab.grading.lateness import lateness_of, set_lateness
from likelab.grading.lesson import Lesson
from likelab.grading.manual_marks import flag_shared_ids, without_answered_queries
from likelab.grading.results.lms import feedback_zip
from likelab.grading.results.lowered import MarkHistory
from likelab.grading.results.pages import ClassReport, feedback_page, number
from likelab.grading.results.student_result import StudentResult, class_results, result_of
from likelab.grading.spreadsheet import to_csv
from likelab.grading.storage import FileInUse, write_file
from likelab.progress_bar import with_progress

COLUMNS = ("student", "score", "max_score", "status", "note")


def update_entries(book: Gradebook, students: ClassList, entries: Mapping[str, Entry]) -> None:
    """Store what follows from the instructor's work: late penalties, and the queries answered."""
    for key, entry in entries.items():
        if entry.is_graded:
            set_lateness(entry, lateness_of(students.course, entry, students.students[key]))
            entry.record, entry.row.flagged = without_answered_queries(entry)
    commit(book, entries.values())


def publish(
    lesson: Lesson,
    book: Gradebook,
    students: ClassList,
    history: MarkHistory | None = None,
    accepted: Collection[str] = (),
) -> ClassReport:
    """The grades file, the feedback and the class report. The ``accepted`` lose their flags."""
    course, name = lesson.course, lesson.name
    entries = read_entries(course, book, name, course.submitters(name))
    flag_shared_ids(entries, students)
    for key in entries.keys() & accepted:
        entries[key].row.flagged = False
    for row in book.students:
        student = students.students.get(row.id)
        # Without a roster, Canvas's file names give only a name run into one word.
        if student and (student.on_roster or " " in student.name):
            set_name(row, student.name, "".join(student.emails[:1]))
    update_entries(book, students, entries)

    entries = read_entries(course, book, name)
    report = ClassReport(lesson, class_results(students, entries))
    report.lowered = history.update(lesson, students, entries) if history else {}
    returns: dict[str, Path] = {}
    for result in with_progress([each for each in report.results if each.lines], "Feedback"):
        page = _write_feedback(lesson, result)
        if (source := students.source_of(result.student)) is not result.student:
            page = _write_feedback(lesson, result_of(students, entries, source))
        returns |= {source.return_as: page} if source.return_as else {}
    rows = [
        (each.student.key, number(each.score), number(lesson.max_score), each.status, each.note)
        for each in report.results
    ]
    files: dict[str, str | bytes] = {
        ".csv": to_csv([COLUMNS, *rows]),
        "-report.html": report.page(),
    }
    files |= {"-feedback.zip": feedback_zip(returns)} if returns else {}
    for suffix, content in files.items():
        try:
            write_file(course.grades(name, suffix), content)
        except FileInUse as error:  # which must not leave the other files out of date too
            report.unwritten.append(error)
    return report


def _write_feedback(lesson: Lesson, result: StudentResult) -> Path:
    path = lesson.course.folder("feedback", result.student.key, lesson.name) / f"{NOTEBOOK}.html"
    write_file(path, feedback_page(lesson, result))
    return path

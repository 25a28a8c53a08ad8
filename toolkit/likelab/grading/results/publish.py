"""Write everything that follows from the marks, as they now stand in the gradebook."""

from pathlib import Path

from nbgrader.api import Gradebook

from likelab.checks.identity import normal_id
from likelab.grading import gradebook
from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.intake.class_list import ClassList
from likelab.grading.lateness import set_lateness
from likelab.grading.lesson import Lesson
from likelab.grading.manual_marks import drop_answered_queries
from likelab.grading.record import Record
from likelab.grading.results.lowered import MarkHistory
from likelab.grading.results.pages import ClassReport, feedback_page, number
from likelab.grading.results.returns import feedback_zip
from likelab.grading.results.similarity import similar_submissions
from likelab.grading.results.student_result import StudentResult, class_results, result_in_class
from likelab.grading.spreadsheet import to_csv
from likelab.grading.storage import FileInUse, write_file

COLUMNS = ("student", "score", "max_score", "status", "note")


def publish(
    lesson: Lesson, book: Gradebook, students: ClassList, history: MarkHistory | None = None
) -> ClassReport:
    """The grades file, each student's feedback, and the class report."""
    course, name = lesson.course, lesson.name
    report = ClassReport(name, lesson.max_score, course.settings.sandbox == "off")
    for key in course.submitters(name):
        update_entry(book, students, key)
    has_roster = students.has_roster
    returns: dict[str, Path] = {}
    for result in class_results(book, students):
        student = result.student
        report.add(result, "Not on the roster." if has_roster and not student.on_roster else "")
        if result.lines:
            page = _write_feedback(course.folder("feedback", student.key, name), lesson, result)
            if (source := students.source_of(student)) is not student:
                shared = result_in_class(book, students, source)
                page = _write_feedback(course.folder("feedback", source.key, name), lesson, shared)
            returns |= {source.return_as: page} if source.return_as else {}
    _name_students(book, students)
    maximum = number(report.max_score)
    rows = [(row.student, number(row.score), maximum, row.status, row.note) for row in report.rows]
    report.lowered = history.update(lesson, students) if history else {}
    files: dict[str, str | bytes] = {".csv": to_csv([COLUMNS, *rows])}
    files["-report.html"] = report.page(similar_submissions(lesson))
    files |= {"-feedback.zip": feedback_zip(returns)} if returns else {}
    for suffix, content in files.items():
        try:
            write_file(course.grades(name, suffix), content)
        except FileInUse as error:  # which must not leave the other files out of date too
            report.unwritten.append(error)
    return report


def update_entry(book: Gradebook, students: ClassList, key: str) -> None:
    """Store what follows from the instructor's work: the late penalty, and the queries answered."""
    course, path = students.course, students.course.record(students.lesson, key)
    record, entry = Record.load(path), gradebook.find_entry(book, students.lesson, key)
    if record and entry and gradebook.holds_marks(entry, record):
        set_lateness(course, book, entry, students.students[key])
        if record.queries:
            grades = gradebook.rows_by_name(entry)[0]
            entry.flagged = drop_answered_queries(record, entry.flagged, grades)
            book.db.commit()
            record.save(path)


def flag_shared_ids(course: Course, book: Gradebook, lesson: str, students: ClassList) -> None:
    """Flag notebooks that carry one id between them, where nothing tells whose it is."""
    carriers: dict[str, list[str]] = {}
    for key in course.submitters(lesson):
        record = Record.load(course.record(lesson, key))
        carriers.setdefault(normal_id(record.typed_id) if record else "", []).append(key)
    for typed, keys in carriers.items():
        owned = any(typed in students.students[key].aliases for key in keys)
        for key in keys if typed else []:
            record, entry = Record.load(course.record(lesson, key)), None
            assert record
            if record.shares_id != (len(keys) > 1 and not owned):
                record.shares_id = not record.shares_id
                entry = gradebook.find_entry(book, lesson, key)
            if entry:
                entry.flagged = record.shares_id or bool(entry.flagged and record.wants_flag)
                book.db.commit()
                record.save(course.record(lesson, key))


def _name_students(book: Gradebook, students: ClassList) -> None:
    for row in book.students:
        student = students.students.get(row.id)
        # Without a roster, Canvas's file names give only a name run into one word.
        if student and (student.on_roster or " " in student.name):
            gradebook.set_name(row, student.name, "".join(student.emails[:1]))
    book.db.commit()


def _write_feedback(folder: Path, lesson: Lesson, result: StudentResult) -> Path:
    write_file(folder / f"{NOTEBOOK}.html", feedback_page(lesson, result))
    return folder / f"{NOTEBOOK}.html"

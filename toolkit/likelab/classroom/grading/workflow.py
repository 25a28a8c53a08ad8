"""A whole run of ``likelab grade``: from the download to the upload."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from pathlib import Path

from nbgrader.api import Gradebook

from likelab.classroom.grading import batch, gradebook
from likelab.classroom.grading.course import Course
from likelab.classroom.grading.intake import archive
from likelab.classroom.grading.intake.class_list import ClassList, Student
from likelab.classroom.grading.intake.filing import Download, file_download, sort_by_student
from likelab.classroom.grading.intake.names import Person
from likelab.classroom.grading.intake.roster import kind_of, read_people
from likelab.classroom.grading.isolation.sandbox import NO_SANDBOX
from likelab.classroom.grading.lesson import EDITED, Lesson
from likelab.classroom.grading.results.lms import Upload
from likelab.classroom.grading.results.pages import ClassReport
from likelab.classroom.grading.results.publish import flag_shared_ids, publish
from likelab.classroom.grading.results.standing import GRADED
from likelab.classroom.grading.spreadsheet import read_spreadsheet
from likelab.classroom.grading.storage import write_file

_REPLACED = (
    "This download replaces a different file of: {}. What it replaces is kept in {}, and any "
    "manual marks still stand."
)


@dataclass(frozen=True)
class Options:
    """What the instructor asked for in this run. The command's help describes each."""

    submissions: Path | None = None
    roster: Path | None = None
    lms: Path | None = None
    column: str | None = None
    due: datetime | None = None
    accept: list[str] = field(default_factory=list)
    force: bool = False
    jobs: int | None = None


@dataclass(frozen=True)
class Run:
    """The class's standing, how many notebooks were run, and the filled-in sheet if any."""

    report: ClassReport
    graded_now: int
    upload: Path | None


def grade_lesson(course: Course, name: str, options: Options, say: Callable[[str], None]) -> Run:
    """All input is checked before anything is written. ``say`` hears what the instructor should."""
    upload = options.lms and Upload.plan(read_spreadsheet(options.lms), name, options.column)
    zone = _zone(course, name, options.due)
    listed = read_people(upload.sheet, zone) if upload else {}
    before, after = _rosters(course, options, zone)
    with contextlib.ExitStack() as stack:
        download = _download(course, name, options.submissions, before, stack)
        if download.strays:
            say(f"Ignored, as no student's notebook: {', '.join(download.strays[:10])}")
        lesson = Lesson(course, name)
        sandbox = lesson.sandbox(*filter(None, [options.submissions]))
        stack.enter_context(course.locked(name))
        book = stack.enter_context(course.gradebook())
        _update_course(lesson, book, options, say)

        students = ClassList(course, name)
        named = students.enrol(before, on_roster=True)
        if replaced := file_download(course, lesson.template, students, download):
            say(_REPLACED.format(", ".join(replaced), course.superseded()))
        named += students.enrol(after, on_roster=True)
        rows = dict(zip(listed, students.enrol([*listed.values()], on_roster=True), strict=True))
        if named := [*named, *rows.values()]:
            students.keep_on_roster({*(each.key for each in named), *course.submitters(name)})
        students.save()

        keys = batch.outdated(lesson, book, students, options.force)
        if keys and course.grades(name).exists():
            publish(lesson, book, students)  # so that a killed run leaves no old mark on file
        if keys and sandbox.absent:
            say(NO_SANDBOX.format(sandbox.absent))
        batch.grade_all(lesson, book, students, keys, sandbox, options.jobs)
        flag_shared_ids(course, book, name, students)
        try:
            _accept(book, name, options.accept)
        finally:  # a mistyped name must not hold back the results
            report = publish(lesson, book, students)
    for kind in () if upload else ("canvas", "moodle"):
        if (earlier := course.grades(name, f"-{kind}.csv")).exists():
            say(f"{earlier} is from an earlier run. Pass --lms to bring it up to date.")
    return Run(report, len(keys), _fill_in(course, upload, rows, report, say) if upload else None)


def _zone(course: Course, lesson: str, due: datetime | None) -> tzinfo | None:
    """Times in a roster are in the zone of the due date, also in later runs. None is local time."""
    offsets = course.settings.utc_offsets
    if due:
        offsets.pop(lesson, None)
        if (offset := due.utcoffset()) is not None:
            offsets[lesson] = offset.total_seconds()
    return timezone(timedelta(seconds=offsets[lesson])) if lesson in offsets else None


def _rosters(
    course: Course, options: Options, zone: tzinfo | None
) -> tuple[list[Person], list[Person]]:
    """A plain roster's ids name the students. An LMS's roster is matched to its download."""
    default = course.root / "roster.csv"
    if not (options.roster or default.is_file()):
        return [], []
    sheet = read_spreadsheet(options.roster or default)
    people = list(read_people(sheet, zone).values())
    return (people, []) if kind_of(sheet) == "plain" else ([], people)


def _download(
    course: Course, name: str, path: Path | None, roster: list[Person], stack: contextlib.ExitStack
) -> Download:
    if path is None or path.resolve() == course.submitted.resolve():
        if not course.submitters(name):
            raise ValueError(f"{course.submitted} holds no submission of {name}.")
        return Download([], [], [])
    if course.root.is_relative_to(path.resolve()) or path.resolve().is_relative_to(
        course.submitted
    ):
        raise ValueError(f"{path} overlaps the course's own files. Give a folder of submissions.")
    files = stack.enter_context(archive.opened(path))
    download = sort_by_student(files, name, course.lessons(), {person.key for person in roster})
    if not download.people:
        raise ValueError(
            f"{path} holds no submissions. Expected <student>/exercises.ipynb, <student>.ipynb, "
            "or a download from Canvas or Moodle."
        )
    return download


def _update_course(
    lesson: Lesson, book: Gradebook, options: Options, say: Callable[[str], None]
) -> None:
    course = lesson.course
    if lesson.is_edited:
        say(EDITED.format(course.notebook("source", ".", lesson.name), course.key(lesson.name)))
    if not lesson.is_installed or lesson.name not in [each.name for each in book.assignments]:
        lesson.install(book)
    if options.due:
        due = options.due.astimezone(UTC).replace(tzinfo=None)
        book.update_or_create_assignment(lesson.name, duedate=due)
    course.save_settings()


def _accept(book: Gradebook, lesson: str, keys: list[str]) -> None:
    entries = {key: gradebook.find_entry(book, lesson, key) for key in keys}
    if unknown := [key for key, entry in entries.items() if entry is None]:
        raise ValueError(f"There is no submission by {unknown[0]!r} to accept.")
    for entry in filter(None, entries.values()):
        entry.flagged = False
    book.db.commit()


def _fill_in(
    course: Course,
    upload: Upload,
    rows: dict[int, Student],
    report: ClassReport,
    say: Callable[[str], None],
) -> Path:
    """Only settled marks go to the LMS."""
    final = {r.student: r.score for r in report.having(GRADED) if r.score is not None}
    scores = {row: final[student.key] for row, student in rows.items() if student.key in final}
    path = course.grades(report.lesson, f"-{upload.kind}.csv")
    write_file(path, upload.filled(scores, report.max_score))
    say(f"Filled in {len(scores)} of {len(rows)} rows under {upload.heading!r}.")
    if unmatched := sorted(set(final) - {student.key for student in rows.values()}):
        say(f"Graded, but not found in {upload.sheet.path}: {', '.join(unmatched)}")
    return path

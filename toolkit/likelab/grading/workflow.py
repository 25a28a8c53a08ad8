"""A whole run of ``likelab grade`` or ``likelab mark``: from the download to the upload."""

import contextlib
import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from nbgrader.api import Gradebook

from likelab.grading import batch
from likelab.grading.course import Course
from likelab.grading.database import keep_copy
from likelab.grading.intake import archive
from likelab.grading.intake.allowances import Allowances
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.enrolment import Enrolment, enrol, known_ids, read_roster
from likelab.grading.intake.filing import (
    Download,
    file_download,
    require_lesson,
    sort_by_student,
)
from likelab.grading.intake.roster import read_people, unread_dates
from likelab.grading.intake.times import in_utc
from likelab.grading.isolation.sandbox import NoSandbox, Sandbox
from likelab.grading.lateness import deadline
from likelab.grading.lesson import EDITED, Lesson
from likelab.grading.made_up import sandbox_for
from likelab.grading.manual_marks import ManualMark, set_by_hand
from likelab.grading.results.lms import Upload
from likelab.grading.results.lowered import MarkHistory
from likelab.grading.results.pages import ClassReport
from likelab.grading.results.publish import publish
from likelab.grading.results.upload_history import UploadHistory
from likelab.grading.spreadsheet import Spreadsheet, read_spreadsheet
from likelab.grading.storage import remove_file

Say = Callable[[str], None]
_UNREAD = (
    "{} has dates that may be extensions, but likelab reads them only in English, so these do "
    "not count. Download the worksheet with Moodle set to English, or give each extension as "
    '--extend STUDENT "2027-03-05 17:00".'
)


@dataclass(frozen=True)
class Options:
    """What the instructor asked for in this run. The command's help describes each.

    ``update`` is the lesson as ``--solutions`` has it, still to be installed. With a ``mark``
    to set, no notebook is run.
    """

    submissions: Path | None = None
    roster: Path | None = None
    lms: Path | None = None
    column: str | None = None
    due: datetime | None = None
    accept: list[str] = field(default_factory=list)
    restore: list[str] = field(default_factory=list)
    force: bool = False
    jobs: int | None = None
    overwrite: list[str] | None = None
    allowances: Allowances = field(default_factory=Allowances)
    update: Lesson | None = None
    mark: ManualMark | None = None


def grade_lesson(course: Course, name: str, options: Options, say: Say) -> ClassReport:
    """All input is checked before anything is written. ``say`` hears what the instructor should."""
    roster, upload = read_roster(course, options.roster), _upload(course, name, options)
    export = upload.sheet if upload else None
    sheets = [*filter(None, [export, roster])]
    if options.due:
        _set_zone(course, name, options.due, sheets)
    with contextlib.ExitStack() as stack:
        download = _download(course, name, options, known_ids(course, name, sheets), stack)
        sources = course, name, roster, export, download.people, options.allowances
        enrolment = enrol(*sources)
        taken = _overwritten(enrolment, options.overwrite)
        restored = enrolment.senders(options.restore)
        lesson = options.update or Lesson(course, name)
        if not options.mark:
            require_lesson(download, lesson.template, options.submissions)
        if download.strays:
            say(f"Ignored, as no student's notebook: {', '.join(download.strays[:10])}")
        course.create()  # first, because a sandbox hides only the folders that exist
        book = stack.enter_context(course.gradebook())
        sandbox = _sandbox(lesson, book, enrolment.students, download, options)

        stack.enter_context(course.locked(name))
        enrolment = enrol(*sources)  # afresh, since another run may have ended meanwhile
        students, uploads = enrolment.students, UploadHistory(course, name)
        history = MarkHistory(course, book, name)
        if options.mark:
            say(set_by_hand(book, students, options.mark))
        else:
            _update_course(lesson, book, options, say)
            file_download(lesson.template, students, enrolment.owners, download, restored, say)
        if upload:
            uploads.read_export(upload, enrolment.rows, students, taken)
            _keep_export(course, name, upload.sheet.path)
        students.save()

        graded_now = _grade(lesson, book, students, sandbox, options) if sandbox else 0
        accepted = []
        try:
            accepted = _accepted(students, options.accept)
        finally:  # a mistyped name must not hold back the results
            report = publish(lesson, book, students, history, accepted)
            report.graded_now = graded_now
            _tell_changes(report, students, options.mark, say)
            history.save()
            keep_copy(course.layout)
        _tell_extensions(students, book.find_assignment(name).duedate, say)
        for sheet in sheets:
            _tell_unread(sheet, say)
        for remark in uploads.write_upload(upload, enrolment.rows, report) if upload else []:
            say(remark)
    for kind in () if upload else ("canvas", "moodle"):
        if (earlier := course.grades(name, f"-{kind}.csv")).exists():
            say(f"{earlier} is from an earlier run. Pass --lms to bring it up to date.")
    return report


def last_export(course: Course, lesson: str) -> Path | None:
    """A copy of the LMS's export that was last given for this lesson."""
    return next(course.records(lesson).glob("export.*"), None)


def _keep_export(course: Course, lesson: str, path: Path) -> None:
    """With its time, by which the upload history tells an old export from a new one."""
    if (earlier := last_export(course, lesson)) != path.resolve():
        if earlier:
            remove_file(earlier)
        shutil.copy2(path, course.records(lesson) / f"export{path.suffix or '.csv'}")


def _sandbox(
    lesson: Lesson, book: Gradebook, students: ClassList, download: Download, options: Options
) -> Sandbox | None:
    """None if no notebook is to be run."""
    if options.mark:
        return None
    if options.submissions and download.people:
        return lesson.course.sandbox(lesson.name, options.submissions)
    try:
        return sandbox_for(lesson.course, lesson.name)
    except NoSandbox:
        if batch.outdated(lesson, book, students, options.force):
            raise
        return None


def _grade(
    lesson: Lesson, book: Gradebook, students: ClassList, sandbox: Sandbox, options: Options
) -> int:
    """Run the notebooks that need it, and return their number."""
    if not sandbox.prefix:  # ask again, since real work may have been collected meanwhile
        sandbox = sandbox_for(lesson.course, lesson.name)
    keys = batch.outdated(lesson, book, students, options.force)
    batch.withdraw_marks(lesson, book, keys)
    if keys and lesson.course.grades(lesson.name).exists():
        publish(lesson, book, students)  # so that a killed run leaves no old mark on file
    batch.grade_all(lesson, book, students, keys, sandbox, options.jobs)
    return len(keys)


def _set_zone(course: Course, lesson: str, due: datetime, sheets: list[Spreadsheet]) -> None:
    """A sheet's times are stored in UTC, so another zone means reading them again."""
    if (
        in_utc(due) != in_utc(due.replace(tzinfo=course.zone(lesson)))
        and any(each.time for each in ClassList(course, lesson).students.values())
        and not any(each.time for sheet in sheets for each in read_people(sheet).values())
    ):
        raise ValueError(
            f"The times of handing in {lesson} were read in another time zone than this due "
            "date's. Give their sheet again, with --lms or --roster."
        )
    offsets = course.settings.utc_offsets
    offsets.pop(lesson, None)
    if (offset := due.utcoffset()) is not None:
        offsets[lesson] = offset.total_seconds()


def _upload(course: Course, name: str, options: Options) -> Upload | None:
    if not options.lms:
        if options.overwrite is not None:
            raise ValueError("--overwrite is about the cells of an export. Give one with --lms.")
        return None
    sheet = read_spreadsheet(options.lms)
    upload = Upload.plan(sheet, name, options.column, UploadHistory(course, name).column)
    if sheet.path.resolve() == course.grades(name, upload.suffix):
        raise ValueError(f"{sheet.path} is the file to upload. Give --lms an export from the LMS.")
    return upload


def _download(
    course: Course,
    name: str,
    options: Options,
    known: set[str],
    stack: contextlib.ExitStack,
) -> Download:
    path = options.submissions
    if path is None or path.resolve() == course.submitted.resolve():
        # A due date, an extension or an excusal may come before any work does.
        if not (course.submitters(name) or options.due or options.allowances.names):
            raise ValueError(f"{course.submitted} holds no submission of {name}.")
        return Download([], [], [])
    if course.root.is_relative_to(path.resolve()) or path.resolve().is_relative_to(
        course.submitted
    ):
        raise ValueError(f"{path} overlaps the course's own files. Give a folder of submissions.")
    files = stack.enter_context(archive.opened(path))
    download = sort_by_student(files, name, course.lessons(), known)
    if not download.people:
        raise ValueError(
            f"{path} holds no submissions. Expected <student>/exercises.ipynb, <student>.ipynb, "
            "or a download from Canvas, Moodle, Blackboard or Brightspace."
        )
    return download


def _update_course(lesson: Lesson, book: Gradebook, options: Options, say: Say) -> None:
    course = lesson.course
    if lesson.is_edited:
        say(EDITED.format(course.notebook("source", ".", lesson.name), course.key(lesson.name)))
    if options.update:
        lesson.require_no_lost_marks(book)
    is_registered = lesson.name in [each.name for each in book.assignments]
    if options.update or not (lesson.is_installed and is_registered):
        lesson.install(book)
    if options.due:
        book.update_or_create_assignment(lesson.name, duedate=in_utc(options.due))
    course.save_settings()


def _overwritten(enrolment: Enrolment, names: list[str] | None) -> set[str]:
    """Without names, ``--overwrite`` means everyone."""
    if names == []:
        return {student.key for student in enrolment.rows.values()}
    return {enrolment.students.find(name).key for name in names or []}


def _accepted(students: ClassList, names: list[str]) -> list[str]:
    sources = [students.source_of(students.find(name)) for name in names]
    if absent := [each.key for each in sources if not students.has_handed_in(each)]:
        raise ValueError(f"There is no submission by {absent[0]!r} to accept.")
    return [each.key for each in sources]


def _tell_changes(
    report: ClassReport, students: ClassList, mark: ManualMark | None, say: Say
) -> None:
    marked = students.source_of(students.find(mark.student)) if mark else None
    for each in report.results:
        if students.source_of(each.student) is marked:
            maximum = report.lesson.max_score
            total = "no total" if each.score is None else f"{each.score:g} of {maximum:g}"
            say(f"{each.student.key}: {total}, {each.status}. {each.note}")
    if report.lowered:
        say("Marks that have been lowered:")
    for key, fall in report.lowered.items():
        say(f"  {key}: {fall}")


def _tell_extensions(students: ClassList, due: datetime | None, say: Say) -> None:
    zone = students.course.zone(students.lesson)
    granted = {
        key: student
        for key, student in sorted(students.students.items())
        if any(student.extensions.values()) and not students.members(student)
    }
    if granted and not due:
        names = _some([*granted])
        say(f"The lesson has no due date for the extensions of {names}. Set one with --due.")
    for key, student in granted.items():
        if due and (end := deadline(due, student)) > due:
            sources = " and ".join(source for source, each in student.extensions.items() if each)
            until = end.replace(tzinfo=UTC).astimezone(zone)
            say(f"{key} has until {until:%Y-%m-%d %H:%M}, by {sources}.")


def _tell_unread(sheet: Spreadsheet, say: Say) -> None:
    if dates := unread_dates(sheet):
        say(_UNREAD.format(sheet.path))
    for cell, names in dates.items():
        say(f"  {_some(names)} ({cell})")


def _some(names: list[str]) -> str:
    return ", ".join(names[:20]) + (f" and {len(names) - 20} more" if names[20:] else "")

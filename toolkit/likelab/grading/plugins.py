"""nbgrader's extension points, so that its commands and the Formgrader behave as likelab does.

Every course's nbgrader_config.py calls `configure`, so that name is permanent. An assignment that
has no likelab key goes through nbgrader's own preprocessors, with its kernel in the sandbox.
"""

import functools
import math
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any, ClassVar
from unittest import mock

import nbformat
from nbconvert.exporters import HTMLExporter, NotebookExporter
from nbconvert.preprocessors import Preprocessor
from nbgrader.converters import Autograde, GenerateAssignment, NbGraderException
from nbgrader.plugins import CsvExportPlugin, LateSubmissionPlugin
from nbgrader.preprocessors import Execute, NbGraderPreprocessor
from traitlets.config import Config

from likelab.grading import batch, exchange
from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.database import gradebook_url
from likelab.grading.exchange import Fetch as Fetch  # students' configurations name it here
from likelab.grading.gradebook import read_entries
from likelab.grading.intake.enrolment import current_class
from likelab.grading.isolation.jupyter_kernel import confined_kernels
from likelab.grading.lesson import EDITED, Lesson
from likelab.grading.made_up import sandbox_for
from likelab.grading.record import Record
from likelab.grading.results.pages import feedback_page, render
from likelab.grading.results.publish import update_entries
from likelab.grading.results.student_result import result_of

Resources = dict[str, Any]
_loaded: dict[Path, Lesson] = {}


def configure(config: Config, root: Path) -> None:
    """Point nbgrader at a course folder, and at the classes of this module."""
    # nbgrader's add_submission draws this harmless warning from SQLAlchemy for every student.
    warnings.filterwarnings("ignore", "Object of type <Submitted.*> not in session")
    config.CourseDirectory.root = str(root.resolve())
    config.CourseDirectory.db_url = gradebook_url(root.resolve())
    config.CourseDirectory.source_directory = "solutions"
    config.CourseDirectory.release_directory = "lessons"
    config.GenerateAssignment.preprocessors = [Release]
    config.Autograde.pre_convert_hook = functools.partial(_expect_renamed_files, root.resolve())
    config.Autograde.exporter_class = SubmissionExporter
    config.Autograde.sanitize_preprocessors = [Sanitize]
    config.Autograde.autograde_preprocessors = [Grade]
    config.AssignLatePenalties.plugin_class = DailyPenalty
    config.ExportApp.plugin_class = Export
    config.GenerateFeedback.exporter_class = FeedbackExporter
    config.HTMLExporter.preprocessors = [FormgraderPage]
    config.ExchangeFactory.collect = exchange.Collect
    config.ExchangeFactory.release_feedback = exchange.ReleaseFeedback


class _LessonPreprocessor(NbGraderPreprocessor):
    stock: ClassVar[list[type]]

    def preprocess(self, nb: Any, resources: Resources) -> tuple[Any, Resources]:
        if course := _course_of(self.config, resources):
            return self.convert(nb, course, resources["nbgrader"]), resources
        for kind in self.stock:
            nb, resources = self.apply(kind, nb, resources)
        return nb, resources

    def apply(self, kind: type, nb: Any, resources: Resources) -> tuple[Any, Resources]:
        return kind(parent=self.parent)(nb, resources)

    def convert(self, nb: Any, course: Course, about: dict[str, str]) -> Any:
        return nb


class Release(_LessonPreprocessor):
    """Generates the student's notebook from the key, as ``likelab build`` does."""

    stock = GenerateAssignment.preprocessors.default()

    def convert(self, nb: Any, course: Course, about: dict[str, str]) -> Any:
        lesson = _lesson(course, about["assignment"])
        if lesson.is_edited:
            edited = course.notebook("source", ".", lesson.name)
            self.log.warning(EDITED.format(edited, course.key(lesson.name)))
        with course.gradebook() as book:
            lesson.install(book)
        return nbformat.from_dict(lesson.released)


class Sanitize(_LessonPreprocessor):
    """Leaves a likelab notebook alone, because `Grade` repairs it."""

    stock = Autograde.sanitize_preprocessors.default()


class Grade(_LessonPreprocessor):
    """Repairs and runs the notebook, and sets its marks from outside the student's process."""

    stock = Autograde.autograde_preprocessors.default()

    def apply(self, kind: type, nb: Any, resources: Resources) -> tuple[Any, Resources]:
        course = _course(self.config)
        if kind is not Execute or course.settings.sandbox == "off":
            return super().apply(kind, nb, resources)
        # In a copy of the folder, since nbgrader would write through any link left there.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            folder = Path(scratch).resolve()
            shutil.copytree(resources["metadata"]["path"], folder, dirs_exist_ok=True)
            sandbox = course.sandbox(resources["nbgrader"]["assignment"], shared=[folder])
            kernels = confined_kernels(sandbox, folder)
            return Execute(parent=self.parent, kernel_manager_class=kernels)(nb, resources)

    def convert(self, nb: Any, course: Course, about: dict[str, str]) -> Any:
        lesson = _lesson(course, about["assignment"])
        students, key = current_class(course, lesson.name), about["student"]
        sandbox = sandbox_for(course, lesson.name)
        with course.gradebook() as book:
            if not lesson.is_installed:
                lesson.install(book)
            batch.withdraw_marks(lesson, book, [key])
            batch.grade_all(lesson, book, students, [key], sandbox)
        if (record := Record.load(course.record(lesson.name, key))) and record.attention:
            self.log.warning("%s needs attention: %s", key, " ".join(record.attention))
        return nbformat.read(course.notebook("autograded", key, lesson.name), nbformat.NO_CONVERT)


class SubmissionExporter(NotebookExporter):
    """Leaves the reading to `Grade`, since nbformat stops at a damaged or renamed file."""

    def __init__(self, parent: Any, **options: Any) -> None:
        """Refuse here, because nbgrader's next step is to delete the earlier results."""
        super().__init__(parent=parent, **options)
        course = _course(self.config)
        try:
            with course.gradebook():
                for name in {Path(folder).name for folder in parent.assignments}:
                    sandbox_for(course, name)
        except ValueError as error:
            parent.log.error("%s", error)
            raise NbGraderException(str(error)) from None

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        if _course_of(self.config, resources):
            return self.from_notebook_node(nbformat.v4.new_notebook(), resources, **options)
        return super().from_filename(filename, resources, **options)


class FeedbackExporter(HTMLExporter):
    """Writes likelab's feedback page, which works offline and shows no hidden input."""

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        course = _course_of(self.config, resources)
        if course is None:
            return super().from_filename(filename, resources, **options)
        lesson, key = resources["nbgrader"]["assignment"], resources["nbgrader"]["student"]
        students = current_class(course, lesson)
        with course.gradebook() as book:
            update_entries(book, students, read_entries(course, book, lesson, [key]))
            entries = read_entries(course, book, lesson, [key])
            result = result_of(students, entries, students.students[key])
        return feedback_page(_lesson(course, lesson), result), self._init_resources(resources)


class FormgraderPage(Preprocessor):
    """Keeps the student's id off the page for marking, and mends its boxes for marks."""

    def preprocess(self, nb: Any, resources: Resources) -> tuple[Any, Resources]:
        if "submission_id" in resources:  # which only the Formgrader gives
            cells = [cell for cell in nb.cells if cell.get("id") != "student-id"]
            nb.cells = [nbformat.v4.new_markdown_cell(render("formgrader.html")), *cells]
        return nb, resources


class DailyPenalty(LateSubmissionPlugin):
    """Takes the course's ``late_penalty`` per cent of the marks earned, for each day begun."""

    def late_submission_penalty(
        self, student_id: str, score: float, total_seconds_late: float
    ) -> float | None:
        if self.penalty_method != "none":
            return super().late_submission_penalty(student_id, score, total_seconds_late)
        percent = _course(self.config).settings.late_penalty
        days = math.ceil(total_seconds_late / 86_400)
        return round(score * min(1, days * percent / 100), 2)


class Export(CsvExportPlugin):
    """nbgrader's sheet, with EX as the score of an excused student."""

    def export(self, gradebook: Any) -> None:
        # nbgrader names no encoding, and the default of Windows cannot spell every name.
        in_utf8 = functools.partial(open, encoding="utf-8")
        with mock.patch(f"{CsvExportPlugin.__module__}.open", in_utf8, create=True):
            super().export(gradebook)
        course = _course(self.config)
        excused = [
            [lesson, key]
            for lesson in course.lessons()
            for key, student in current_class(course, lesson).students.items()
            if student.is_excused
        ]
        path = Path(self.to or "grades.csv")
        rows = [line.split(",") for line in path.read_text("utf-8").splitlines()]
        for row in rows:
            if row[:1] + row[3:4] in excused:
                row[-2] = "EX"
        path.write_text("".join(f"{','.join(row)}\n" for row in rows), "utf-8")


def _expect_renamed_files(root: Path, notebooks: list[str], **_: Any) -> None:
    """Have nbgrader ask for exercises.ipynb, whatever the student called it."""
    folder = Path(notebooks[0]).parent
    if (root / "keys" / folder.name).is_dir():
        notebooks[:] = [str(folder / f"{NOTEBOOK}.ipynb")]


def _course(config: Config) -> Course:
    return Course(Path(config.CourseDirectory.root), config)


def _course_of(config: Config, resources: Resources) -> Course | None:
    course, about = _course(config), resources["nbgrader"]
    is_ours = about["notebook"] == NOTEBOOK and course.key(about["assignment"]).is_file()
    return course if is_ours else None


def _lesson(course: Course, name: str) -> Lesson:
    """Running a key takes seconds, so it is done once for the whole class."""
    lesson = _loaded.get(course.key(name))
    is_current = lesson and lesson.course.settings.installed == course.settings.installed
    if not (lesson and is_current and lesson.key_text == course.key(name).read_bytes()):
        lesson = _loaded[course.key(name)] = Lesson(course, name)
    lesson.course = course
    return lesson

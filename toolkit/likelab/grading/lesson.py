"""One lesson of a course, ready to be graded."""

import functools
import importlib.metadata
from pathlib import Path

from nbgrader.api import Gradebook

from likelab.grading import hand_out
from likelab.grading.course import Course
from likelab.grading.gradebook import marked_by_hand, register_lesson, rename_cells
from likelab.grading.key import AnswerKey
from likelab.grading.marking import Marker
from likelab.grading.notebook_file import Unreadable, read_notebook
from likelab.grading.notebooks import Notebook, exercise_notebook, to_text
from likelab.grading.storage import digest, set_aside, write_file
from likelab.grading.template import Template
from likelab.syllabus import Syllabus

EDITED = "{} is generated, and the changes made to it have no effect. Edit {} instead."
_RELEASE = importlib.metadata.version("likelab")


class Lesson:
    """Its key comes from the course's own copy, unless newer ``sources`` are given."""

    def __init__(self, course: Course, name: str, sources: Syllabus | None = None) -> None:
        self.course, self.name, self._sources = course, name, sources
        path = sources.folders[name] / "exercises.py" if sources else course.key(name)
        self.key_text = path.read_bytes()
        self.key = AnswerKey(path, name)
        self.exercises = self.key.exercises
        if not self.exercises:
            raise ValueError(f"{path} declares no exercises.")
        self._is_written = name in course.settings.written
        self.questions = [each for each in self.key.questions if each.worth(self._is_written)]
        if sources:
            _ = self.template  # so that a faulty key is refused before anything is installed

    @functools.cached_property
    def marker(self) -> Marker:
        """It tries every answer of the key, which takes time that setting a mark does without."""
        with self.key.at_home():
            return Marker(self.key)

    @functools.cached_property
    def released(self) -> Notebook:
        return self._notebook(solved=False)

    @functools.cached_property
    def template(self) -> Template:
        return Template(self.key, self.released)

    @property
    def max_score(self) -> float:
        """``questions`` are the written ones that carry marks in this course."""
        written = sum(question.points for question in self.questions)
        return sum(exercise.declared.points for exercise in self.exercises) + written

    @property
    def rules(self) -> dict[str, str]:
        """Everything, other than the submission, that could change a mark."""
        limits = repr(self.course.settings.limits)
        return {"exercises": self._key_digest, "release": _RELEASE, "limits": limits}

    @property
    def fingerprint(self) -> str:
        return digest(*self.rules.values())

    @property
    def reading(self) -> Path:
        """The lesson's own notebook as it was handed out, which the course need not have."""
        return self.course.folder("release", ".", self.name) / "lesson.ipynb"

    @property
    def is_installed(self) -> bool:
        """Whether the course's notebooks and gradebook were made from this key."""
        return self.course.settings.installed.get(self.name, {}).get("key") == self._key_digest

    @property
    def is_edited(self) -> bool:
        """Whether someone has changed the generated notebook of solutions, which has no effect."""
        path = self.course.notebook("source", ".", self.name)
        made = self.course.settings.installed.get(self.name, {}).get("notebook")
        return path.is_file() and _cells_digest(path.read_bytes()) != made

    def require_no_lost_marks(self, book: Gradebook) -> None:
        """Installing must not drop a written question that someone has marked."""
        unmarked = {each.id for each in self.key.questions if each not in self.questions}
        if lost := sorted(unmarked & marked_by_hand(book, self.name)):
            raise ValueError(
                f"You have marked answers to {lost[0]} in {self.name}, and those marks would be "
                "lost. Leave that lesson out with --lessons, or first clear them in the Formgrader."
            )

    def install(self, book: Gradebook) -> None:
        """Write the key, the two notebooks and the gradebook's cells. Nothing edited is lost."""
        course = self.course
        solved_path = course.notebook("source", ".", self.name)
        if self._sources:
            hand_out.take_sources(course, self._sources, [self.name])
        if self.is_edited:
            set_aside(solved_path, course.superseded("solutions", self.name), copy=True)
        solved = to_text(self._notebook(solved=True))
        write_file(solved_path, solved)
        hand_out.release(course, self.name, (self.key, self.released))
        rename_cells(book, self.name, {q.former_name: q.id for q in self.questions})
        register_lesson(course, book, self.name, self.released)
        made = {"key": self._key_digest, "notebook": _cells_digest(solved.encode())}
        course.settings.installed[self.name] = made
        course.save_settings()

    @functools.cached_property
    def _key_digest(self) -> str:
        files = (digest(*each) for each in self.key.files.items())
        return digest(self.key_text, *(question.id for question in self.questions), *files)

    def _notebook(self, solved: bool) -> Notebook:
        specs = list(self.marker.practice.values())
        return exercise_notebook(self.key, specs, solved=solved, written=self._is_written)


def _cells_digest(data: bytes) -> str:
    try:
        return digest(*(cell.source for cell in read_notebook(data).cells if cell.source.strip()))
    except Unreadable:
        return ""

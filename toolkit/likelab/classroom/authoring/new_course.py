"""Make an nbgrader course from the solutions, or bring one up to date."""

from collections.abc import Sequence
from pathlib import Path

from nbgrader.api import Gradebook

from likelab.classroom.authoring.build import chosen_lessons, find_solutions
from likelab.classroom.grading.course import SETTINGS, Course
from likelab.classroom.grading.gradebook import marked_by_hand
from likelab.classroom.grading.lesson import Lesson
from likelab.classroom.grading.storage import read_json, write_file, write_json

_CONFIG = '''\
"""nbgrader's configuration for this course. likelab never rewrites this file."""

from pathlib import Path

from likelab.grading.plugins import configure

c = get_config()  # noqa: F821
configure(c, Path(__file__).parent)

c.CourseDirectory.course_id = "likelab"
# To use the exchange, name a folder that all students can write to, here and in their own config:
# c.Exchange.root = "/srv/nbgrader/exchange"
'''


def init_course(
    root: Path,
    solutions: Path | None = None,
    names: Sequence[str] = (),
    written: bool | None = None,
) -> list[Lesson]:
    """Install the lessons named, or all. Submissions, marks and settings are kept.

    A course remembers where its solutions came from, so an update never swaps a private fork's
    exercises for the public ones. ``written`` gives marks to these lessons' written questions, or
    takes them away.
    """
    stored = read_json(root / SETTINGS)
    if solutions is None and stored and stored.get("solutions"):
        solutions = Path(stored["solutions"])
    source = find_solutions(solutions)
    folders = [each for each in chosen_lessons(source, names) if (each / "exercises.py").is_file()]
    if not folders:
        raise ValueError(f"There is no <lesson>/exercises.py in {source}.")
    if stored is None:
        _require_free(root)
        write_json(root / SETTINGS, {})
    if not (root / "nbgrader_config.py").exists():
        write_file(root / "nbgrader_config.py", _CONFIG)
    course = Course(root)
    if written is not None:
        others = set(course.settings.written) - {folder.name for folder in folders}
        course.settings.written = sorted(others | {folder.name for folder in folders if written})
    lessons = [Lesson(course, folder.name, folder / "exercises.py") for folder in folders]
    course.settings.solutions = str(source)
    with course.gradebook() as book:
        for lesson in lessons:
            _require_no_lost_marks(lesson, book)
        for lesson in lessons:
            lesson.install(book)
    return lessons


def _require_no_lost_marks(lesson: Lesson, book: Gradebook) -> None:
    unmarked = {each.id for each in lesson.marker.key.questions if each not in lesson.questions}
    if lost := sorted(unmarked & marked_by_hand(book, lesson.name)):
        raise ValueError(
            f"You have marked answers to {lost[0]} in {lesson.name}, and those marks would be "
            "lost. Leave that lesson out with --lessons, or first clear them in the Formgrader."
        )


def _require_free(root: Path) -> None:
    if root.exists() and not root.is_dir():
        raise ValueError(f"{root} is a file. A course needs a folder.")
    for name in ("nbgrader_config.py", "gradebook.db", "solutions", "lessons", "keys"):
        if (root / name).exists():
            raise ValueError(
                f"{root} already has {name}, which is not a course's. Use a new folder."
            )

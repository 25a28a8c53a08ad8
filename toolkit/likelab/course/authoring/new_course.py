"""Make an nbgrader course from the solutions, or bring one up to date."""

from collections.abc import Sequence
from pathlib import Path

from likelab.course.authoring.build import chosen_lessons, find_solutions
from likelab.grading.course import SETTINGS, Course
from likelab.grading.lesson import Lesson
from likelab.grading.storage import read_json


def init_course(
    root: Path,
    solutions: Path | None = None,
    names: Sequence[str] = (),
    written: bool | None = None,
) -> list[Lesson]:
    """Install the lessons named, or all. Submissions, marks and settings are kept."""
    lessons = plan_course(root, solutions, names, written)
    lessons[0].course.create()
    with lessons[0].course.gradebook() as book:
        for lesson in lessons:
            lesson.require_no_lost_marks(book)
        for lesson in lessons:
            lesson.install(book)
    return lessons


def plan_course(
    root: Path, solutions: Path | None, names: Sequence[str], written: bool | None = None
) -> list[Lesson]:
    """The lessons to install, in the course as it would then be. Nothing is written.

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
    course = Course(root, planned=[folder.name for folder in folders])
    if written is not None:
        others = set(course.settings.written) - {folder.name for folder in folders}
        course.settings.written = sorted(others | {folder.name for folder in folders if written})
    course.settings.solutions = str(source)
    return [Lesson(course, folder.name, folder / "exercises.py") for folder in folders]


def _require_free(root: Path) -> None:
    if root.exists() and not root.is_dir():
        raise ValueError(f"{root} is a file. A course needs a folder.")
    for name in ("nbgrader_config.py", "gradebook.db", "solutions", "lessons", "keys"):
        if (root / name).exists():
            raise ValueError(
                f"{root} already has {name}, which is not a course's. Use a new folder."
            )

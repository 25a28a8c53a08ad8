"""Make an nbgrader course from the solutions, or bring one up to date."""

from collections.abc import Sequence
from pathlib import Path

from likelab.course.authoring.references import require_references
from likelab.grading import hand_out
from likelab.grading.course import SETTINGS, Course
from likelab.grading.lesson import Lesson
from likelab.grading.storage import read_json
from likelab.practice.catalogue import kinds_in
from likelab.syllabus import Syllabus


def init_course(
    root: Path,
    solutions: Path | None = None,
    names: Sequence[str] = (),
    written: bool | None = None,
) -> list[Lesson]:
    """Install the lessons named, or all. Submissions, marks and settings are kept."""
    syllabus = _syllabus(root, solutions)
    chosen = [folder.name for folder in syllabus.chosen(names)]
    course, lessons = _plan(root, syllabus, chosen, written)
    course.create()
    with course.gradebook() as book:
        for lesson in lessons:
            lesson.require_no_lost_marks(book)
        hand_out.take_sources(course, syllabus, chosen)
        for lesson in lessons:
            lesson.install(book)
    for name in set(chosen) - {lesson.name for lesson in lessons}:
        hand_out.release(course, name, None)
    return lessons


def plan_course(root: Path, solutions: Path | None, names: Sequence[str]) -> list[Lesson]:
    """The lessons to install, in the course as it would then be. Nothing is written."""
    syllabus = _syllabus(root, solutions)
    _, lessons = _plan(root, syllabus, [folder.name for folder in syllabus.chosen(names)], None)
    if not lessons:
        raise ValueError(f"Lesson {', '.join(names)} of {syllabus.root} has no exercises.py.")
    return lessons


def _syllabus(root: Path, solutions: Path | None) -> Syllabus:
    """A course remembers its solutions, so an update never swaps them for the public ones."""
    remembered = (read_json(root / SETTINGS) or {}).get("solutions")
    return Syllabus.of_sources(solutions or (Path(remembered) if remembered else None))


def _plan(
    root: Path, syllabus: Syllabus, chosen: list[str], written: bool | None
) -> tuple[Course, list[Lesson]]:
    """``written`` gives marks to these lessons' written questions, or takes them away."""
    require_references(syllabus, [syllabus.folders[name] for name in chosen])
    if not (root / SETTINGS).exists():
        _require_free(root)
    for name in chosen:
        kinds_in(syllabus.folders[name])  # so that students never get a file that fails to run
    graded = [name for name in chosen if f"{name}/exercises" in syllabus.pages]
    if not graded and not (root / SETTINGS).exists():
        raise ValueError(f"None of these lessons of {syllabus.root} has an exercises.py.")
    course = Course(root, planned=graded)
    if written is not None:
        others = set(course.settings.written) - set(graded)
        course.settings.written = sorted(others | set(graded if written else ()))
    course.settings.solutions = str(syllabus.root)
    return course, [Lesson(course, name, syllabus) for name in graded]


def _require_free(root: Path) -> None:
    if root.exists() and not root.is_dir():
        raise ValueError(f"{root} is a file. A course needs a folder.")
    for name in (
        "nbgrader_config.py",
        "gradebook.db",
        "solutions",
        "lessons",
        "keys",
        "syllabus.toml",
    ):
        if (root / name).exists():
            raise ValueError(
                f"{root} already has {name}, which is not a course's. Use a new folder."
            )

"""Make an nbgrader course from the solutions, or bring one up to date."""

from collections.abc import Sequence
from pathlib import Path

from likelab.course.authoring.references import require_references
from likelab.grading import hand_out
from likelab.grading.course import SETTINGS, Course
from likelab.grading.lesson import Lesson
from likelab.grading.storage import read_json
from likelab.practice.catalogue import kinds_in
from likelab.progress_bar import with_progress
from likelab.syllabus import SYLLABUS, Syllabus


def init_course(
    root: Path,
    solutions: Path | None = None,
    names: Sequence[str] = (),
    written: bool | None = None,
) -> list[Lesson]:
    """Install the lessons named, or all. Submissions, marks and settings are kept."""
    course, lessons, syllabus, chosen = _plan(root, solutions, names, written)
    course.create()
    with course.gradebook() as book:
        for lesson in lessons:
            lesson.require_no_lost_marks(book)
        hand_out.take_sources(course, syllabus, chosen)
        for lesson in with_progress(lessons, "Installing the lessons"):
            lesson.install(book)
    for name in set(chosen) - {lesson.name for lesson in lessons}:
        hand_out.release(course, name, None)
    return lessons


def plan_course(root: Path, solutions: Path | None, names: Sequence[str]) -> list[Lesson]:
    """The lessons to install, in the course as it would then be. Nothing is written."""
    _, lessons, syllabus, _ = _plan(root, solutions, names, None)
    if not lessons:
        raise ValueError(f"Lesson {', '.join(names)} of {syllabus.root} has no exercises.py.")
    return lessons


def _plan(
    root: Path, solutions: Path | None, names: Sequence[str], written: bool | None
) -> tuple[Course, list[Lesson], Syllabus, list[str]]:
    """``written`` gives marks to these lessons' written questions, or takes them away."""
    # A course remembers its solutions, so an update never swaps them for the public ones.
    remembered = (read_json(root / SETTINGS) or {}).get("solutions")
    syllabus = Syllabus.of_sources(solutions or (Path(remembered) if remembered else None))
    chosen = [folder.name for folder in syllabus.chosen(names)]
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
    lessons = [Lesson(course, name, syllabus) for name in with_progress(graded, "Running the keys")]
    return course, lessons, syllabus, chosen


def _require_free(root: Path) -> None:
    if root.exists() and not root.is_dir():
        raise ValueError(f"{root} is a file. A course needs a folder.")
    for name in ("nbgrader_config.py", "gradebook.db", "solutions", "lessons", "keys", SYLLABUS):
        if (root / name).exists():
            raise ValueError(
                f"{root} already has {name}, which is not a course's. Use a new folder."
            )

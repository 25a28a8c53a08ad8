"""Generate the students' notebooks from the sources, byte for byte the same on any machine."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from likelab.course.authoring.review import Trial, mutation_trials, review
from likelab.grading.key import AnswerKey
from likelab.grading.marking import Marker
from likelab.grading.notebooks import exercise_notebook, lesson_notebook, to_text
from likelab.grading.source import lesson_folders
from likelab.paths import checkout, find_lesson
from likelab.practice.catalogue import SOURCE, kinds_in


@dataclass(frozen=True)
class Built:
    """The text of a lesson's notebooks by file name, and how its exercises fared."""

    files: dict[str, str]
    trials: list[Trial]
    mutants: list[Trial]


def find_solutions(path: Path | None) -> Path:
    """The folder of sources: the one given, the one inside it, or the checkout's own."""
    root = path or checkout()
    if root is None:
        raise ValueError(
            "An installed likelab holds no solutions. Pass --solutions PATH, where PATH is the "
            "solutions folder of a checkout or of your own fork."
        )
    for folder in (root / "solutions", root):
        if lesson_folders(folder):
            return folder.resolve()
    raise ValueError(f"There is no <lesson>/exercises.py or <lesson>/lesson.py under {root}.")


def chosen_lessons(solutions: Path, names: Sequence[str]) -> list[Path]:
    """The folders of the lessons named, or of all."""
    available = [folder.name for folder in lesson_folders(solutions)]
    return [solutions / find_lesson(name, available) for name in names or available]


def build_lesson(folder: Path, *, students: int = 0) -> Built:
    """Build one lesson in memory. With ``students``, also try every answer to its exercises."""
    files, trials = {}, []
    mutants: list[Trial] = []
    if (folder / "lesson.py").is_file():
        files["lesson.ipynb"] = to_text(lesson_notebook(folder / "lesson.py"))
    if (folder / "exercises.py").is_file():
        marker = Marker(AnswerKey(folder / "exercises.py"))
        sheets = list(marker.practice.values())
        files["exercises.ipynb"] = to_text(exercise_notebook(marker.key, sheets))
        trials = review(marker, students=students) if students else []
        # Mutants mean little until the author's own answers behave.
        for exercise in marker.key.exercises if students else []:
            if exercise.inputs and not any(t.problem for t in trials if t.exercise == exercise.id):
                mutants += mutation_trials(marker, exercise)
    if kinds_in(folder):  # which runs the file, so that a broken one stops the build
        files[SOURCE] = (folder / SOURCE).read_text(encoding="utf-8")
    return Built(files, trials, mutants)


def stale_files(built: Built, target: Path) -> list[Path]:
    """The notebooks in ``target`` that are missing or differ from the build."""
    return [
        target / name
        for name, text in built.files.items()
        if not (target / name).is_file() or (target / name).read_bytes() != text.encode()
    ]


def write_files(built: Built, target: Path) -> list[Path]:
    """Write the notebooks that changed, and return their paths."""
    changed = stale_files(built, target)
    target.mkdir(parents=True, exist_ok=True)
    for path in changed:
        path.write_bytes(built.files[path.name].encode())
    return changed


def orphans(solutions: Path, lessons: Path) -> list[Path]:
    """Generated notebooks whose source is gone."""
    notebooks = [*lessons.glob("*/lesson.ipynb"), *lessons.glob("*/exercises.ipynb")]
    notebooks += lessons.glob(f"*/{SOURCE}")
    return sorted(
        path
        for path in notebooks
        if not (solutions / path.parent.name / f"{path.stem}.py").exists()
    )

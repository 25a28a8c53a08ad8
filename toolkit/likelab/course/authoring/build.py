"""Generate the students' files from the sources, byte for byte the same on any machine."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from likelab.course.authoring.review import Trial, mutation_trials, review
from likelab.grading.hand_out import students_files
from likelab.grading.key import AnswerKey
from likelab.grading.marking import Marker
from likelab.grading.notebooks import exercise_notebook
from likelab.grading.storage import write_file
from likelab.lesson_files import needed_by
from likelab.practice.catalogue import SOURCE, kinds_in
from likelab.syllabus import SYLLABUS, Syllabus

_ALWAYS = ("lesson.ipynb", "exercises.ipynb", SOURCE)


@dataclass(frozen=True)
class Built:
    """A lesson's files by their path in the hand-out, and how its exercises fared."""

    files: dict[str, bytes]
    trials: list[Trial]
    mutants: list[Trial]


def build_lesson(folder: Path, syllabus: Syllabus, *, students: int = 0) -> Built:
    """Build one lesson in memory. With ``students``, also try every answer to its exercises."""
    exercises, trials = None, []
    mutants: list[Trial] = []
    if (folder / "exercises.py").is_file():
        key = AnswerKey(folder / "exercises.py")
        with key.at_home():
            marker = Marker(key)
            exercises = key, exercise_notebook(key, list(marker.practice.values()))
            trials = review(marker, students=students) if students else []
            # Mutants mean little until the author's own answers behave.
            faulty = {trial.exercise for trial in trials if trial.problem}
            for exercise in key.exercises if students else []:
                if exercise.inputs and exercise.id not in faulty:
                    mutants += mutation_trials(marker, exercise)
    kinds_in(folder)  # which runs the file, so that a broken one stops the build
    files = students_files(folder, syllabus, exercises)
    return Built({f"{folder.name}/{name}": data for name, data in files.items()}, trials, mutants)


def write_hand_out(syllabus: Syllabus, target: Path) -> None:
    """Build the whole course into a new folder."""
    for folder in syllabus.folders.values():
        for name, content in build_lesson(folder, syllabus).files.items():
            write_file(target / name, content)
    write_file(target / SYLLABUS, syllabus.as_toml())


def lessons_folder(syllabus: Syllabus) -> Path:
    """Where ``likelab build`` writes. A lecturer's own folder gets nothing beside it."""
    if syllabus.root.name == "solutions" or not (syllabus.root / SYLLABUS).is_file():
        return syllabus.root.with_name("lessons")
    return syllabus.build_folder / "lessons"


def stale(files: Mapping[str, bytes], target: Path) -> list[str]:
    """Those of the files that ``target`` lacks, or has in another version."""
    return [
        name
        for name, content in files.items()
        if not (target / name).is_file() or (target / name).read_bytes() != content
    ]


def orphans(folder: Path, kept: Collection[str]) -> list[Path]:
    """What an earlier build put in a lesson's folder, and this one does not."""
    built = [folder / name for name in _ALWAYS if (folder / name).is_file()]
    text = "\n".join(path.read_text(encoding="utf-8", errors="replace") for path in built)
    if '"likelab": {' not in text:  # the mark of our notebooks: anything else is someone's own
        return []
    built += [folder / name for name in needed_by(text, folder)]
    return [path for path in built if path.relative_to(folder.parent).as_posix() not in kept]


def apply(files: Mapping[str, bytes], changed: list[str], removed: list[Path], target: Path) -> str:
    """Write the files that changed and delete the orphans, and say what was done."""
    for name in changed:
        write_file(target / name, files[name])
    for path in removed:
        path.unlink()
        for folder in (each for each in path.parents if target in each.parents):
            if not any(folder.iterdir()):
                folder.rmdir()
    done = {"wrote": [Path(name).name for name in changed], "removed": [p.name for p in removed]}
    said = [f"{verb} {', '.join(names)}" for verb, names in done.items() if names]
    return "; ".join(said) or "up to date"

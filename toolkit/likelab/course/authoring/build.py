"""Generate the students' files from the sources, byte for byte the same on any machine."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import joblib

from likelab.course.authoring.review import Trial, mutation_trials, review
from likelab.grading.hand_out import students_files
from likelab.grading.key import AnswerKey
from likelab.grading.marking import Marker
from likelab.grading.notebooks import exercise_notebook
from likelab.grading.storage import write_file
from likelab.lesson_files import needed_by, remove_with_empty_folders, write_files
from likelab.practice.catalogue import SOURCE, kinds_in
from likelab.progress_bar import with_progress
from likelab.syllabus import SYLLABUS, Syllabus

_FEW_LESSONS = 6  # for which starting processes costs what it saves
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
            for exercise in with_progress(key.exercises if students else [], "Trying mutants"):
                if exercise.inputs and exercise.id not in faulty:
                    mutants += mutation_trials(marker, exercise)
    kinds_in(folder)  # which runs the file, so that a broken one stops the build
    files = students_files(folder, syllabus, exercises)
    return Built({f"{folder.name}/{name}": data for name, data in files.items()}, trials, mutants)


def build_lessons(
    folders: Sequence[Path], syllabus: Syllabus, students: int = 0
) -> Iterator[Built]:
    """Many are built on every core, but not while answers are tried, which shows its own bars."""
    jobs = [joblib.delayed(build_lesson)(folder, syllabus, students=students) for folder in folders]
    workers = -1 if len(jobs) > _FEW_LESSONS and not students else 1
    return joblib.Parallel(workers, batch_size=1, return_as="generator")(jobs)


def write_hand_out(syllabus: Syllabus, target: Path) -> None:
    """Build the whole course into a new folder."""
    folders = list(syllabus.folders.values())
    builds = build_lessons(folders, syllabus)
    for built in with_progress(builds, "Building", len(folders), at_once=True):
        write_files(target, built.files)
    write_files(target, {SYLLABUS: syllabus.as_toml()})


def lessons_folder(syllabus: Syllabus) -> Path:
    """Where ``likelab build`` writes. A lecturer's own folder gets nothing beside it."""
    if syllabus.root.name == "solutions" or not (syllabus.root / SYLLABUS).is_file():
        return syllabus.root.with_name("lessons")
    return syllabus.build_folder / "lessons"


def orphans(folder: Path, kept: Collection[str]) -> list[Path]:
    """What an earlier build put in a lesson's folder, and this one does not."""
    built = [folder / name for name in _ALWAYS if (folder / name).is_file()]
    text = "\n".join(path.read_text(encoding="utf-8", errors="replace") for path in built)
    if '"likelab": {' not in text:  # the mark of our notebooks: anything else is someone's own
        return []
    built += [folder / name for name in needed_by(text, folder)]
    return [path for path in built if path.relative_to(folder.parent).as_posix() not in kept]


def update(
    lessons: Path, files: Mapping[str, bytes], lesson: str, *, check: bool
) -> dict[str, list[Path]]:
    """Write the files that differ and remove the lesson's orphans, or with ``check`` find them."""
    contents = {lessons / name: content for name, content in files.items()}
    stale = [path for path in contents if not path.is_file() or path.read_bytes() != contents[path]]
    removed = orphans(lessons / lesson, files)
    if not check:
        for path in stale:
            write_file(path, contents[path])
        for path in removed:
            remove_with_empty_folders(lessons, path.relative_to(lessons))
    return {verb: paths for verb, paths in (("wrote", stale), ("removed", removed)) if paths}

"""``likelab build``: generate lessons/ from solutions/."""

import argparse
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

from likelab import paths
from likelab.course.authoring.references import require_references
from likelab.syllabus import SYLLABUS, Syllabus, is_lesson

if TYPE_CHECKING:
    from likelab.course.authoring.review import Trial


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "build",
        help="generate the students' notebooks from solutions/",
        description="Generate the students' files. They go into lessons/ beside a folder called "
        "solutions, and into _build/lessons within a lecturer's own folder.",
    )
    parser.add_argument("lessons", nargs="*", metavar="LESSON", help="names or numbers; or all")
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and fail if lessons/ is out of date"
    )
    parser.add_argument(
        "--verify",
        action="store_true",
        help="also try the reference, wrong and alternative answers of every exercise, and mutants "
        "of every reference function",
    )
    parser.add_argument(
        "--students",
        type=int,
        default=20,
        metavar="N",
        help="how many students' own samples --verify tries (default: 20)",
    )
    parser.add_argument("--solutions", type=Path, metavar="PATH", help="your own solutions folder")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.students < 1:
        raise ValueError("--students must be at least 1.")
    syllabus = Syllabus.of_sources(arguments.solutions)
    folders = syllabus.chosen(arguments.lessons)
    require_references(syllabus, folders)
    from likelab.course.authoring import build
    from likelab.grading.links import stranded

    lessons = build.lessons_folder(syllabus)
    problems: list[str] = []

    def update(files: dict[str, bytes], lesson: str) -> str:
        changes = build.update(lessons, files, lesson, check=arguments.check)
        if arguments.check and changes:
            late = (path for each in changes.values() for path in each)
            problems.extend(f"{path} is out of date. Run `likelab build`." for path in late)
            return "out of date"
        said = (f"{verb} {', '.join(path.name for path in changes[verb])}" for verb in changes)
        return "; ".join(said) or "up to date"

    students = arguments.students if arguments.verify else 0
    for folder, built in zip(
        folders, build.build_lessons(folders, syllabus, students), strict=True
    ):
        problems += _print_trials(built.trials, built.mutants, folder)
        print(f"{folder.name}: {update(built.files, folder.name)}", flush=True)
        text = b"\n".join(data for name, data in built.files.items() if name.endswith(".ipynb"))
        if counts := sorted(stranded(text.decode(), syllabus).items()):
            mentions = ", ".join(f"{number} ({count}x)" for number, count in counts)
            print(f"  It mentions lessons that are not in this course: {mentions}.")
    if not arguments.lessons:
        for name in sorted({path.name for path in lessons.glob("*/")} - set(syllabus.folders)):
            if build.orphans(lessons / name, []):
                print(f"{name}: not in the syllabus, {update({}, name)}")
    if syllabus.is_listed:
        present = [name for name in syllabus.folders if is_lesson(lessons / name)]
        update({SYLLABUS: syllabus.only(present).as_toml().encode()}, SYLLABUS)
    for path in sorted(syllabus.root.glob("*/")):
        if is_lesson(path) and path.name not in syllabus.folders:
            print(f"{path} is left out, because {SYLLABUS} does not list it.")
    print(f"The students' files are in {lessons}.")
    for problem in problems:
        print(problem)
    return 1 if problems else 0


def _print_trials(trials: "list[Trial]", mutants: "list[Trial]", folder: Path) -> list[str]:
    """Return the problems that fail the build. Advice binds only likelab's own lessons."""
    is_ours = folder.parents[1] == paths.checkout() and folder.parent.name == "solutions"
    faults = [each for each in trials + mutants if each.problem and (is_ours or not each.is_advice)]

    def described(trial: "Trial") -> str:
        return f"{folder.name}, {trial.exercise}, {trial.answer}: {trial.problem}"

    for trial in trials:
        state = "PROBLEM" if trial in faults else "advice" if trial.problem else "ok"
        print(f"  {trial.exercise:28} {trial.answer:14} {trial.marks:>8}  {state}")
    if outcomes := Counter(trial.marks for trial in mutants if trial.marks):
        counts = ", ".join(f"{outcome}: {count}" for outcome, count in sorted(outcomes.items()))
        print(f"  {outcomes.total()} mutants. {counts}")
    for trial in trials + mutants:
        if trial.problem and trial not in faults:
            print(f"  Advice: {described(trial)}")
    return list(map(described, faults))

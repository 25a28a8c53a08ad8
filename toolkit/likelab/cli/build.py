"""``likelab build``: generate lessons/ from solutions/."""

import argparse
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from likelab.course.authoring.review import Trial


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "build",
        help="generate the students' notebooks from solutions/",
        description="Generate lessons/ from the solutions/ folder beside it.",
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
    parser.add_argument("--solutions", type=Path, metavar="PATH", help="another solutions folder")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from likelab.course.authoring import build

    if arguments.students < 1:
        raise ValueError("--students must be at least 1.")
    solutions = build.find_solutions(arguments.solutions)
    lessons = solutions.parent / "lessons"
    problems = []
    for folder in build.chosen_lessons(solutions, arguments.lessons):
        built = build.build_lesson(folder, students=arguments.students if arguments.verify else 0)
        for trial in built.trials:
            state = "PROBLEM" if trial.problem else "ok"
            print(f"  {trial.exercise:28} {trial.answer:14} {trial.marks:>8}  {state}")
        _print_mutants(built.mutants)
        problems += [
            f"{folder.name}, {trial.exercise}, {trial.answer}: {trial.problem}"
            for trial in built.trials + built.mutants
            if trial.problem
        ]
        if arguments.check:
            stale = build.stale_files(built, lessons / folder.name)
            problems += [f"{path} is out of date. Run `likelab build`." for path in stale]
            print(f"{folder.name}: {'out of date' if stale else 'up to date'}")
        else:
            names = [path.name for path in build.write_files(built, lessons / folder.name)]
            print(f"{folder.name}: {'wrote ' + ', '.join(names) if names else 'up to date'}")
    if not arguments.lessons:
        problems += [
            f"{path} has no source. Delete it." for path in build.orphans(solutions, lessons)
        ]
    for problem in problems:
        print(problem)
    return 1 if problems else 0


def _print_mutants(mutants: "list[Trial]") -> None:
    from likelab.course.authoring.review import SURVIVES

    fates = Counter(trial.marks for trial in mutants if trial.marks)
    if fates:
        counts = ", ".join(f"{fate}: {count}" for fate, count in sorted(fates.items()))
        print(f"  {fates.total()} mutants. {counts}")
    if SURVIVES in fates:
        print("  These keep full marks. Add a case that shows each, or list it in equivalent=.")
    for trial in mutants:
        if trial.marks == SURVIVES:
            print(f"    {trial.exercise:26} {trial.answer!r}")

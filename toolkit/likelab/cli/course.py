"""``likelab course init``: make or update an nbgrader course."""

import argparse
import os
import shlex
from pathlib import Path
from typing import Any

from likelab.cli.grade import load_grader
from likelab.progress_bar import with_progress
from likelab.syllabus import Syllabus


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser("course", help="make or update an nbgrader course")
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    init = actions.add_parser(
        "init",
        help="make a course, or update its exercises",
        description="Make an nbgrader course. In an existing one, update the exercises and keep "
        "the submissions, marks and settings.",
    )
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--solutions", type=Path, metavar="PATH", help="a solutions folder to use")
    init.add_argument(
        "--lessons", nargs="+", default=[], metavar="LESSON", help="only these names or numbers"
    )
    init.add_argument(
        "--written",
        action=argparse.BooleanOptionalAction,
        help="give marks to these lessons' written questions, which you then mark by hand",
    )
    init.add_argument("--demo", action="store_true", help="add a made-up class to try grading on")
    init.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    if arguments.solutions:  # a mistake in it is named before the slow imports
        Syllabus.of_sources(arguments.solutions)
    load_grader()
    from likelab.course.authoring import demo
    from likelab.course.authoring.new_course import init_course
    from likelab.grading.course import Course
    from likelab.grading.hand_out import taught

    folder = arguments.folder
    lessons = init_course(folder, arguments.solutions, arguments.lessons, arguments.written)
    course = Course(folder)
    handed_out = taught(course).folders
    print(f"The course in {folder} has {', '.join(handed_out)}.")
    if dropped := [name for name in course.lessons() if name not in handed_out]:
        print(f"Dropped from the hand-out, with their marks kept: {', '.join(dropped)}.")
    print(f"Give students {folder / 'lessons'}, or a zip of it, and keep the rest private.")
    print("They open it with `likelab lab --from HANDOUT`.")
    if not lessons:
        return 0
    submissions = "SUBMISSIONS"
    if arguments.demo:
        demo.require_no_real_class(course)
        for lesson in with_progress(lessons, "Making up a class"):
            demo.add_demo_class(lesson)
        submissions = _quoted(folder / "submitted")
        print(f"A made-up class of {len(demo.STUDENTS)} has handed in every lesson.")
    print(f"To grade:\n  likelab grade {lessons[0].name} {submissions} --course {_quoted(folder)}")
    return 0


def _quoted(path: Path) -> str:
    return f'"{path}"' if os.name == "nt" else shlex.quote(str(path))

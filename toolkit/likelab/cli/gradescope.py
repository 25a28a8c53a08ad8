"""``likelab gradescope``: a lesson's autograder, as the zip that Gradescope takes."""

import argparse
from pathlib import Path
from typing import Any

from likelab.cli.grade import say, within


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "gradescope",
        help="make a lesson's autograder for Gradescope",
        description="Write gradescope/<lesson>.zip, an autograder that gives the marks and reasons "
        "of likelab grade. It holds the solutions: upload it only under Configure Autograder.",
    )
    add = parser.add_argument
    add("lesson", metavar="LESSON", help="its name or number")
    add("--course", type=Path, default=Path(), metavar="DIR", help="default: the current folder")
    add(
        "--visibility",
        choices=["visible", "after_due_date", "after_published"],
        default="after_due_date",
        help="when students see their marks and the reasons (default: after_due_date)",
    )
    add("--memory", type=within(int, 768), default=768, metavar="MB", help="of the container")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    from likelab.grading.course import Course
    from likelab.grading.gradescope.bundle import autograder_zip
    from likelab.grading.intake.enrolment import current_class
    from likelab.grading.lesson import Lesson
    from likelab.grading.storage import write_file
    from likelab.paths import find_lesson

    course = Course(arguments.course)
    lesson = Lesson(course, find_lesson(arguments.lesson, course.lessons()))
    current_class(course, lesson.name)  # a bad roster is refused here, and not at every submission
    path = course.root / "gradescope" / f"{lesson.name}.zip"
    write_file(path, autograder_zip(course, lesson.name, arguments.visibility, arguments.memory))
    points = sum(exercise.declared.points for exercise in lesson.exercises)
    say(f"Autograder: {path}")
    say(f"Upload it to a programming assignment whose autograder has {points:g} points.")
    say("It holds the solutions and the hidden inputs, so keep it from students.")
    return 0

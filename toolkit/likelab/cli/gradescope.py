"""``likelab gradescope``: a lesson's autograder, as the zip that Gradescope takes."""

import argparse
from pathlib import Path
from typing import Any

from likelab.cli.grade import load_grader, say, within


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
    add("--minutes", type=within(int, 5, 40), default=10, help="its timeout (default: 10)")
    add(
        "--allow-network",
        action="store_true",
        help="grade even in a container that cannot keep students' code off the network",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    load_grader()
    from likelab.grading.course import Course
    from likelab.grading.gradescope.bundle import autograder_zip
    from likelab.grading.intake.enrolment import current_class
    from likelab.grading.lesson import Lesson
    from likelab.grading.storage import write_file

    course = Course(arguments.course)
    lesson = Lesson(course, course.lesson_called(arguments.lesson))
    current_class(course, lesson.name)  # a bad roster is refused here, and not at every submission
    path = course.root / "gradescope" / f"{lesson.name}.zip"
    content = autograder_zip(
        lesson,
        visibility=arguments.visibility,
        megabytes=arguments.memory,
        minutes=arguments.minutes,
        network="allow" if arguments.allow_network else "forbid",
    )
    write_file(path, content)
    points = sum(exercise.declared.points for exercise in lesson.exercises)
    say(f"Autograder: {path}")
    say(f"Upload it to a programming assignment whose autograder has {points:g} points.")
    if lesson.questions:
        written = sum(question.points for question in lesson.questions)
        say(f"Tick 'Enable manual grading' there, for the {written:g} points of written questions.")
    if arguments.visibility == "after_due_date":
        say("Students see their marks after the due date, or the late due date if there is one.")
    say("It holds the solutions and the hidden inputs, so keep it from students.")
    return 0

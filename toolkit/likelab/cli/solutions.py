"""``likelab solutions``: a page of worked solutions to publish after the deadline."""

import argparse
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from likelab.cli.grade import load_grader


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "solutions",
        help="write a page of worked solutions",
        description="Write grades/LESSON-solutions.html: one file that works offline, with each "
        "exercise's statement, solution and common mistakes. Publish it after the deadline.",
    )
    add = parser.add_argument
    add("lesson", metavar="LESSON", help="its name or number")
    add("--course", type=Path, default=Path(), metavar="DIR", help="default: the current folder")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    load_grader()
    from likelab.grading.course import Course
    from likelab.grading.lesson import Lesson
    from likelab.grading.results.solutions import last_deadline, solutions_page
    from likelab.grading.storage import write_file

    course = Course(arguments.course)
    lesson = Lesson(course, course.lesson_called(arguments.lesson))
    path = course.grades(lesson.name, "-solutions.html")
    write_file(path, solutions_page(lesson))
    print(f"Worked solutions: {path}")
    if (last := last_deadline(lesson)) and last.replace(tzinfo=UTC) > datetime.now(UTC):
        print(f"Do not publish them yet: work is still due until {last:%Y-%m-%d %H:%M} UTC.")
    return 0

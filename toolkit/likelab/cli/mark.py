"""``likelab mark``: set one mark by hand, with no server."""

import argparse
import re
from pathlib import Path
from typing import Any

from likelab.cli.grade import load_grader, say, tell_files


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "mark",
        help="set one mark by hand",
        description="Set a mark by hand, in the same gradebook as the Formgrader, and renew the "
        "feedback, the grades, the class report and the sheet for the LMS. No notebook is run.",
    )
    add = parser.add_argument
    add("lesson", metavar="LESSON", help="its name or number")
    add("student", metavar="STUDENT", help="their id, address or name")
    add("exercise", metavar="EXERCISE", help="its id, as in the class report, or its number")
    add("points", type=_points, metavar="POINTS", help="the mark, or auto for the automatic one")
    add("--comment", metavar="TEXT", help='for the feedback; "" removes the one that is there')
    add("--course", type=Path, default=Path(), metavar="DIR", help="default: the current folder")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    load_grader()
    from likelab.grading.course import Course
    from likelab.grading.manual_marks import ManualMark
    from likelab.grading.workflow import Options, grade_lesson, last_export

    course = Course(arguments.course)
    lesson = course.lesson_called(arguments.lesson)
    mark = ManualMark(arguments.student, arguments.exercise, arguments.points, arguments.comment)
    options = Options(lms=last_export(course, lesson), mark=mark)
    tell_files(grade_lesson(course, lesson, options, say))
    return 0


def _points(text: str) -> float | None:
    if text.strip().lower() == "auto":
        return None
    if not re.fullmatch(r"\d+|\d*[.,]\d\d?", text.strip()):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a mark. Give a number from 0 up, with at most two decimals, or auto."
        )
    return float(text.replace(",", "."))

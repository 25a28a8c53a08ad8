"""``likelab totals``: the term's marks in one sheet."""

import argparse
from pathlib import Path
from typing import Any

from likelab.cli.grade import load_grader, say, within


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "totals",
        help="put the term's marks in one sheet",
        description="Write grades/totals.csv: each lesson's mark, and the weighted mean of their "
        "percentages. Missing work earns 0, and an excused lesson is left out.",
    )
    add = parser.add_argument
    add("--course", type=Path, default=Path(), metavar="DIR", help="default: the current folder")
    add("--lessons", nargs="+", metavar="LESSON", help="default: those that anyone has handed in")
    add(
        "--weights",
        "--weight",
        nargs="+",
        action="extend",
        default=[],
        metavar="LESSON=WEIGHT",
        help="as 12=3; any other lesson has the weight 1",
    )
    add("--drop", type=within(int, 0), default=0, metavar="N", help="leave out the lowest N")
    add(
        "--lms",
        type=Path,
        nargs="+",
        action="extend",
        default=[],
        metavar="CSV",
        help="a new Canvas export, or Moodle's worksheets: marks that were changed there count",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    load_grader()
    from likelab.grading.course import Course
    from likelab.grading.results.totals import FINAL, NOT_GRADED, Term
    from likelab.grading.spreadsheet import read_spreadsheet
    from likelab.grading.storage import write_file

    course = Course(arguments.course)
    named = [course.lesson_called(name) for name in arguments.lessons or []]
    weights = dict.fromkeys(sorted(named) or filter(course.submitters, course.lessons()), 1.0)
    if not weights:
        raise ValueError(f"Nothing has been handed in to {course.root}. Grade a lesson first.")
    for name, weight in map(_weight, arguments.weights):
        if (lesson := course.lesson_called(name)) not in weights:
            raise ValueError(f"{lesson} has a weight but is not counted. Name it in --lessons.")
        weights[lesson] = weight
    term = Term(course, weights, arguments.drop, [*map(read_spreadsheet, arguments.lms)])
    write_file(course.grades("totals"), term.sheet())

    say("Weights: " + ", ".join(f"{lesson} {weight:g}" for lesson, weight in weights.items()))
    statuses = [total.status for total in term.totals]
    dropping = f" Each student's lowest {arguments.drop} dropped." if arguments.drop else ""
    say(f"{statuses.count(FINAL)} of {len(statuses)} totals are final.{dropping}")
    waiting = [
        lesson
        for lesson in weights
        if any(total.results[lesson].status == NOT_GRADED for total in term.totals)
    ]
    if waiting:
        say(f"Not graded yet: {', '.join(waiting)}. Run likelab grade for each.")
    for total in term.totals:
        if total.is_noteworthy:
            say(f"  {total.student.key}: {total.note}")
    say(f"Totals: {course.grades('totals')}")
    return 0


def _weight(text: str) -> tuple[str, float]:
    name, _, weight = text.rpartition("=")
    try:
        if name:
            return name, within(float, 0)(weight)
    except (ValueError, argparse.ArgumentTypeError):
        pass
    raise ValueError(f"{text!r} is not a lesson and its weight. Write it as 12=3.")

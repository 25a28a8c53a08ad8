"""``likelab grade``: grade a folder or an LMS download, and write marks and feedback."""

import argparse
import gc
import importlib
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from likelab.grading.results.pages import ClassReport

_REMEMBERED = ("late_penalty", "grace", "timeout", "memory", "sandbox")


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "grade",
        help="grade a folder or an LMS download",
        description="Grade a lesson, and write the grades, feedback and a class report. Run it "
        "again at any time: unchanged submissions are skipped, and manual marks are kept.",
    )
    add = parser.add_argument
    add("lesson", metavar="LESSON", help="its name or number")
    submissions = add(
        "submissions",
        type=Path,
        metavar="SUBMISSIONS",
        help="a folder of <student>/exercises.ipynb or <student>.ipynb, or an LMS's zip "
        "(default: what the course already holds)",
    )
    submissions.required = False  # with nargs="?" it could not follow an option
    add("--course", type=Path, default=Path(), metavar="DIR", help="default: the current folder")
    add("--roster", type=Path, metavar="CSV", help="the class, to see who handed nothing in")
    add("--lms", type=Path, metavar="CSV", help="a Canvas or Moodle export to fill in")
    add("--column", metavar="NAME", help="the column of that export that takes the marks")
    add(
        "--overwrite",
        nargs="*",
        metavar="STUDENT",
        help="replace the marks in that export which likelab did not write: these, or all",
    )
    add("--accept", nargs="+", default=[], metavar="STUDENT", help="let these flagged marks stand")
    add("--restore", nargs="+", default=[], metavar="STUDENT", help="go back to their older file")
    add("--force", action="store_true", help="regrade unchanged submissions too")
    add("--jobs", type=within(int, 1), metavar="N", help="notebooks at a time (default: cores)")
    add("--solutions", type=Path, metavar="PATH", help="first update the lesson from this folder")
    add = parser.add_argument_group("settings that the course remembers").add_argument
    add("--due", metavar="TIME", help='as "2027-03-01 17:00", in local time or with an offset')
    add("--late-penalty", type=within(float, 0, 100), metavar="PERCENT", help="for each day begun")
    add("--grace", metavar="LENGTH", help='as "15m": lateness is counted from its end')
    add(
        "--extend",
        nargs=2,
        action="append",
        default=[],
        metavar=("STUDENT", "EXTENSION"),
        help='as "2d", or "2027-03-05 17:00"; may be repeated',
    )
    students: dict[str, Any] = {"nargs": "+", "action": "extend", "metavar": "STUDENT"}
    add("--excuse", **students, default=[], help="this lesson does not count for them")
    add("--revoke", **students, default=[], help="take back their extension or excusal")
    add("--timeout", type=within(float, 1), metavar="SECONDS", help="for each cell (default: 20)")
    add("--memory", type=within(int, 1024), metavar="MB", help="for each student (default: 2048)")
    add(
        "--sandbox",
        choices=["require", "auto", "off"],
        help="off lets students' code run with your own rights; require, the default, and auto "
        "run none unless a sandbox works",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    load_grader()
    from likelab.grading.course import Course
    from likelab.grading.intake.allowances import Allowances
    from likelab.grading.intake.times import read_moment, read_seconds
    from likelab.grading.workflow import Options, grade_lesson

    update = None
    if arguments.solutions:
        from likelab.course.authoring.new_course import plan_course

        [update] = plan_course(arguments.course, arguments.solutions, [arguments.lesson])
    options = Options(
        *(arguments.submissions, arguments.roster, arguments.lms, arguments.column),
        due=read_moment(arguments.due) if arguments.due else None,
        accept=arguments.accept,
        restore=arguments.restore,
        force=arguments.force,
        jobs=arguments.jobs,
        overwrite=arguments.overwrite,
        allowances=Allowances(arguments.extend, arguments.excuse, arguments.revoke),
        update=update,
    )
    arguments.grace = read_seconds(arguments.grace) if arguments.grace else None
    course = update.course if update else Course(arguments.course)
    for name in _REMEMBERED:
        if getattr(arguments, name) is not None:
            setattr(course.settings, name, getattr(arguments, name))
    lesson = course.lesson_called(arguments.lesson)
    try:
        report = grade_lesson(course, lesson, options, say)
    except KeyboardInterrupt:
        print("What was graded is kept. Run the same command to resume.", file=sys.stderr)
        raise
    _summarise(report)
    tell_files(report)
    return 0


def _summarise(report: "ClassReport") -> None:
    course, lesson = report.lesson.course, report.lesson.name
    attention, missing = report.having("needs-attention"), report.having("missing")
    skipped = len(course.submitters(lesson)) - report.graded_now
    say(
        f"{lesson}: {len(report.having('graded'))} graded, {len(attention)} needing attention, "
        f"{len(missing)} missing." + (f" Skipped {skipped} unchanged." if skipped else "")
    )
    for row in attention[:20]:
        say(f"  {row.student.key}: {row.note}")
    if len(attention) > 20:
        say(f"  The class report lists {len(attention) - 20} more.")
    if pending := report.having("pending"):
        say(
            f"{len(pending)} pending: mark the written answers with `likelab mark`, or in "
            "`likelab formgrader` and then grade again."
        )
    if excused := report.having("excused"):
        say(f"Excused: {', '.join(row.student.key for row in excused)}")
    if report.is_unconfined and report.graded_now:
        say("Students' code ran without a sandbox, since this course has --sandbox off.")


def tell_files(report: "ClassReport") -> None:
    """Say where the results are, and fail if one of them could not be written."""
    course, lesson = report.lesson.course, report.lesson.name
    paths = {
        "Grades": course.grades(lesson),
        "Class report": course.grades(lesson, "-report.html"),
        "Feedback": course.folder("feedback", "<student>", lesson) / "exercises.html",
        "Marks for the LMS": report.upload,
    }
    if course.grades(lesson, "-feedback.zip").exists():
        paths["Feedback for the LMS"] = course.grades(lesson, "-feedback.zip")
    for label, path in paths.items():
        if path:
            say(f"{label}: {path}")
    for error in report.unwritten:
        raise error


def load_grader() -> None:
    """Import nbgrader, and keep the collector off its objects, which saves a third of the time."""
    if "nbgrader" not in sys.modules:
        gc.disable()
        try:
            importlib.import_module("likelab.grading.plugins")
        finally:
            gc.freeze()
            gc.enable()


def say(text: str) -> None:
    """Students' text can neither send the terminal commands nor fail to encode."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    encoding = sys.stdout.encoding or "utf-8"
    print(printable.encode(encoding, errors="replace").decode(encoding), flush=True)


def within(kind: type, low: float, high: float = math.inf) -> Callable[[str], Any]:
    def number(text: str) -> Any:
        value = kind(text)
        if not (low <= value <= high and math.isfinite(value)):
            limits = f"at least {low}" if high == math.inf else f"from {low} to {high}"
            raise argparse.ArgumentTypeError(f"{text} is not a number {limits}")
        return value

    return number

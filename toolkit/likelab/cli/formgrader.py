"""``likelab formgrader``: open nbgrader's Formgrader on a course."""

import argparse
import os
import re
from pathlib import Path
from typing import Any


def register(subparsers: Any) -> None:
    # No word counts as an option at this stage, so that Jupyter's reach `run` untouched.
    parser = subparsers.add_parser(
        "formgrader", help="mark by hand in a browser", add_help=False, prefix_chars="\0"
    )
    parser.add_argument("words", nargs="*")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> int:
    parser = argparse.ArgumentParser(
        prog="likelab formgrader",
        description="Open nbgrader's Formgrader on the course. When you have marked, stop it with "
        "Ctrl+C and run likelab grade, which renews the feedback and the sheets.",
        epilog="Other options, such as --no-browser or --port 8890, are passed to JupyterLab.",
    )
    parser.add_argument(
        "--course", type=Path, default=Path(), metavar="DIR", help="default: the current folder"
    )
    chosen, options = parser.parse_known_args(arguments.words)
    if options and not options[0].startswith("-"):
        raise ValueError(f"Name the course with --course {options[0]}.")

    from likelab.course.lab.launch import open_lab
    from likelab.grading.course import Course

    course = Course(chosen.course)
    if re.search(r"\[.+\]", str(course.root)):
        raise ValueError(
            f"nbgrader finds no files under a path with square brackets, as in {course.root}. "
            "Rename that folder, or use likelab mark."
        )
    with course.gradebook():  # the Formgrader would start an empty one in place of a lost one
        print("When you have marked, press Ctrl+C here and run likelab grade.", flush=True)
    os.chdir(course.root)  # where nbgrader looks for its configuration
    open_lab(course.root, ["--LabApp.default_url=/formgrader/gradebook", *options])
    return 0

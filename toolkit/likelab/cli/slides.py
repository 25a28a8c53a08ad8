"""``likelab slides``: a lecture for each lesson, as one file that needs no network."""

import argparse
from pathlib import Path

from likelab import paths
from likelab.course.authoring.references import require_references
from likelab.course.slides.deck import SOURCE
from likelab.syllabus import Syllabus


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "slides",
        help="write the lessons' lecture slides",
        description=f"Write OUT/<id>.html from each lesson's {SOURCE}. The lessons are run for "
        "their figures, widgets and numbers, unless the book or earlier slides have run them.",
    )
    add = parser.add_argument
    add("out", type=Path, metavar="OUT", help="the folder for the slides")
    add("--lessons", nargs="+", default=[], metavar="N-N,ID", help="such as 1-7 (default: all)")
    add("--solutions", type=Path, metavar="PATH", help="your own solutions folder")
    add("--cache", type=Path, metavar="DIR", help="the lessons' results (default: _build/cache)")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    syllabus, out = Syllabus.of_sources(arguments.solutions), arguments.out
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Name a folder for the slides.")
    chosen = syllabus.chosen(arguments.lessons)
    lacking = [f for f in chosen if not ((f / SOURCE).is_file() and (f / "lesson.py").is_file())]
    if lacking and (arguments.lessons or lacking == chosen):
        raise ValueError(f"{lacking[0]} needs a {SOURCE} and a lesson.py.")
    folders = [folder for folder in chosen if folder not in lacking]
    require_references(syllabus, folders)
    paths.for_book("cloudpickle")
    from likelab.course.slides.build import write_decks

    cache = arguments.cache or syllabus.build_folder / "cache"
    for path in write_decks(syllabus, folders, out, cache):
        print(f"Wrote {path}")
    for folder in lacking:
        print(f"{folder.name} has no slides: it needs a {SOURCE} and a lesson.py.")

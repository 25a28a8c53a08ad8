"""``likelab new``: start a lecturer's own folder of sources."""

import argparse
from pathlib import Path


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "new",
        help="start your own course",
        description="Start a solutions folder with a syllabus, or add a lesson to one. No file is "
        "overwritten.",
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.add_argument(
        "--lesson",
        action="append",
        default=[],
        metavar="ID",
        help="add a small working lesson of this name, or a copy of one of ours to edit",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from likelab.course.authoring.new_folder import start

    print(*start(arguments.folder, arguments.lesson), sep="\n")

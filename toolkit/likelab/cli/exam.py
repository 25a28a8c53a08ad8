"""``likelab exam``: printable papers with different numbers, and a marking key."""

import argparse
import secrets
from pathlib import Path

from likelab import paths


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "exam",
        help="make printable exam papers and a marking key",
        description="Make papers with the same questions and different numbers, from the practice "
        "problems that need only a calculator. No file is overwritten.",
    )
    add = parser.add_argument
    add("out", type=Path, metavar="OUT", help="the folder for the papers and the key")
    add("--lessons", required=True, metavar="N-N,N", help="the lessons to examine, such as 1-7")
    add("--versions", type=int, default=1, metavar="N", help="how many different papers")
    add("--seed", type=int, metavar="S", help="repeat an exam (default: a secret, put in the key)")
    add("--kinds", default="", metavar="KIND,KIND", help="the questions, in order")
    add("--title", default="Probability models", help="the heading of each paper")
    add("--solutions", type=Path, metavar="PATH", help="a solutions folder with your own problems")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from likelab.course.exam import pages, papers

    if arguments.versions < 1:
        raise ValueError(f"--versions must be at least 1, not {arguments.versions}.")
    lessons = paths.bundled("lessons")
    if arguments.solutions:
        from likelab.course.authoring.build import find_solutions

        lessons = find_solutions(arguments.solutions)
    seed = secrets.randbelow(10**12) if arguments.seed is None else arguments.seed
    folders = papers.lesson_folders(arguments.lessons, lessons)
    settings = papers.choose(folders, seed, arguments.kinds.replace(",", " ").split())
    drawn = papers.draw(settings, arguments.versions, seed)
    out = arguments.out.expanduser()
    pages.write(pages.render(drawn, arguments.title, seed), out)
    print(f"Questions: {','.join(kind.name for _, kind in settings)}")
    print(f"Seed: {seed}")
    print(f"The papers are in {out}. Keep {pages.KEY} and the seed from the students.")

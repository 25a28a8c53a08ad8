"""``likelab exam``: printable papers with different numbers, and a marking key."""

import argparse
import secrets
from pathlib import Path

from likelab import paths
from likelab.syllabus import SYLLABUS, Syllabus


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "exam",
        help="make printable exam papers and a marking key",
        description="Make papers with the same questions and different numbers, from the practice "
        "problems that need only a calculator. No file is overwritten.",
    )
    add = parser.add_argument
    add("out", type=Path, metavar="OUT", help="the folder for the papers and the key")
    add("--lessons", nargs=1, default=[], metavar="N-N,ID", help="such as 1-7 (default: all)")
    add("--versions", type=int, default=1, metavar="N", help="how many different papers")
    add("--seed", type=int, metavar="S", help="repeat an exam (default: a secret, put in the key)")
    add("--kinds", default="", metavar="KIND,KIND", help="the questions, in order")
    add("--title", help="the heading of each paper (default: the course's title)")
    add("--solutions", type=Path, metavar="PATH", help="a solutions folder with your own problems")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    if arguments.versions < 1:
        raise ValueError(f"--versions must be at least 1, not {arguments.versions}.")
    has_sources = arguments.solutions or paths.checkout() or Path(SYLLABUS).is_file()
    syllabus = Syllabus.of_sources(arguments.solutions) if has_sources else Syllabus.current()
    folders = syllabus.chosen(arguments.lessons)
    from likelab.course.exam import pages, papers

    seed = secrets.randbelow(10**12) if arguments.seed is None else arguments.seed
    settings = papers.choose(folders, seed, arguments.kinds.replace(",", " ").split())
    drawn = papers.draw(settings, arguments.versions, seed)
    out = arguments.out.expanduser()
    title = "Probability models" if syllabus.title == "likelab" else syllabus.title
    pages.write(pages.render(drawn, arguments.title or title, seed), out)
    print(f"Questions: {','.join(kind.name for _, kind in settings)}")
    print(f"Seed: {seed}")
    print(f"The papers are in {out}. Keep {pages.KEY} and the seed from the students.")

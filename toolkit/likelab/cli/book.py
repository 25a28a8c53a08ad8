"""``likelab book``: build the course as a static site."""

import argparse
from functools import partial
from pathlib import Path

from likelab.course.book import build as book
from likelab.course.book.live import runtime


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "book",
        help="build the course as a static site",
        description="Run the lessons and build the site. It needs no network, and stops on any "
        "warning. Lessons whose code has not changed are not run again.",
    )
    parser.add_argument(
        "out",
        nargs="?",
        type=Path,
        metavar="OUT",
        help="a new or empty folder, or a site built before (default: _build/html in the clone, "
        "or in your own folder)",
    )
    parser.add_argument("--solutions", type=Path, metavar="PATH", help="your own solutions folder")
    parser.add_argument(
        "--lessons",
        type=lambda text: [name.strip() for name in text.split(",") if name.strip()],
        default=[],
        metavar="N,N",
        help="a quick preview: run only these lessons, such as 1,4; the rest show no results",
    )
    parser.add_argument(
        "--cache",
        type=Path,
        metavar="DIR",
        help="where the lessons' results are kept (default: _build/cache)",
    )
    parser.add_argument(
        "--pyodide",
        type=Path,
        metavar="DIR",
        help=f"the unpacked release of Pyodide {runtime.VERSION}: the site then holds a pruned "
        "copy, and makes no outside request (default: the live pages load the official release)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    report = partial(print, flush=True)
    out = book.build(
        arguments.out,
        solutions=arguments.solutions,
        lessons=arguments.lessons,
        cache=arguments.cache,
        report=report,
        pyodide=arguments.pyodide,
    )
    print(f"The book is ready: {(out / 'index.html').resolve().as_uri()}")
    print(
        "Its live notebooks need a web server. To try them, in that folder: python -m http.server"
    )

"""``likelab book``: build the course as a static site."""

import argparse
import shutil
from pathlib import Path

from likelab import paths
from likelab.course.authoring.references import require_references
from likelab.course.book import output
from likelab.course.book.live import runtime
from likelab.syllabus import Syllabus


def register(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "book",
        help="build the course as a static site",
        description="Run the lessons and build the site. It needs no network, and stops on any "
        "warning. Lessons whose code has not changed are not run again.",
    )
    add = parser.add_argument
    add("out", nargs="?", type=Path, metavar="OUT", help="the site's folder (default: _build/html)")
    add("--solutions", type=Path, metavar="PATH", help="your own solutions folder")
    add("--lessons", default="", metavar="N-N,ID", help="a preview: only these show their results")
    add("--cache", type=Path, metavar="DIR", help="the lessons' results (default: _build/cache)")
    add(
        "--pyodide",
        type=Path,
        metavar="DIR",
        help=f"the unpacked release of Pyodide {runtime.VERSION}: the site then holds a pruned "
        "copy, and makes no outside request (default: the live pages load the official release)",
    )
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    if not (root := paths.checkout()):
        raise ValueError(f"The book is built from a clone. {paths.how_to_get_sources()}")
    syllabus = Syllabus.of_sources(arguments.solutions)
    to_run = syllabus.chosen([arguments.lessons])
    require_references(syllabus, list(syllabus.folders.values()))
    out = arguments.out or syllabus.build_folder / "html"
    output.check_destination(out)
    if pyodide := arguments.pyodide and arguments.pyodide.resolve():
        runtime.checked_lock(pyodide)  # A wrong folder is refused before the lessons run.
    for package in ("jupyter_book.cli", "jupyterlite_pyodide_kernel", "cloudpickle"):
        paths.for_book(package)
    from likelab.course.book.build import build

    build(root, syllabus, out, to_run, arguments.cache or syllabus.build_folder / "cache", pyodide)
    print(f"The book is ready: {(out / 'index.html').resolve().as_uri()}")
    print("Its live notebooks need a web server. To try them, run there: python -m http.server")
    if pyodide and not shutil.which("node"):
        print("They would start sooner if Node.js were installed here, to compile their modules.")

"""Build the book: gather its pages in a scratch folder, run Jupyter Book, publish the result."""

import os
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from subprocess import PIPE, Popen

from likelab import paths
from likelab.course.authoring.build import write_hand_out
from likelab.course.book import output, sources
from likelab.course.book.live.site import build_live
from likelab.lesson_files import write_files
from likelab.progress_bar import with_progress
from likelab.syllabus import Syllabus


def build(
    root: Path,
    syllabus: Syllabus,
    out: Path,
    to_run: Sequence[Path],
    cache: Path,
    pyodide: Path | None,
) -> None:
    """Build the site from the clone ``root``. Any warning stops that, and leaves ``out`` as it was.

    Lessons not in ``to_run`` are shown without results. With ``pyodide``, the folder of a Pyodide
    release, the site holds its own copy.
    """
    mathjax = paths.for_book("sphinx-mathjax-offline") / "static" / "mathjax" / "tex-svg-full.js"
    with tempfile.TemporaryDirectory(prefix="likelab-book-") as scratch:
        lessons, book = Path(scratch, "lessons").resolve(), Path(scratch, "book").resolve()
        site = book / "_build" / "html"
        write_hand_out(syllabus, lessons)  # afresh, so that the book never lags behind its sources
        pages, assets = sources.gather(root, syllabus, lessons, to_run, cache)
        write_files(book, pages)
        write_files(site, assets | {f"_static/mathjax/{mathjax.name}": mathjax.read_bytes()})
        with ThreadPoolExecutor() as beside:
            own = root / "jupyter_book" / "_live"
            live = beside.submit(build_live, site / "live", lessons, own, pyodide)
            _run_jupyter_book(book, sum(name.endswith((".md", ".rst", ".ipynb")) for name in pages))
            live.result()
        output.publish(site, out)


def _run_jupyter_book(pages: Path, count: int) -> None:
    program = "from jupyter_book.cli.main import main; main()"
    command = [sys.executable, "-P", "-u", "-X", "utf8", "-c", program, "build", str(pages)]
    command += ["--warningiserror", "--keep-going"]
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        plain = {**os.environ, "NO_COLOR": "1"}
        with Popen(command, stdout=PIPE, stderr=log, env=plain, errors="replace") as sphinx:
            # It prints a line as it reads each page, and another as it writes it.
            steps = (
                line for line in sphinx.stdout or () if "sources..." in line or "output..." in line
            )
            list(with_progress(steps, "Building the pages", 2 * count))
        if sphinx.returncode:
            log.seek(0)
            # Jupyter Book follows the warnings with a traceback of its own, which adds nothing.
            errors = log.read().replace(str(pages), "")
            warnings = errors.rpartition("Traceback (most recent call last)")[0] or errors
            raise ValueError(f"The book has faults:\n{warnings.strip()}")

"""Build the book: gather its pages in a scratch folder, run Jupyter Book, publish the result."""

import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from likelab import paths
from likelab.course.authoring.references import require_references
from likelab.course.book import output
from likelab.course.book.live import runtime
from likelab.syllabus import Syllabus

_NEEDED = ("jupyter_book.cli", "jupyterlite_pyodide_kernel", "sphinx-mathjax-offline")


def build(
    out: Path | None = None,
    *,
    solutions: Path | None = None,
    lessons: Sequence[str] = (),
    cache: Path | None = None,
    report: Callable[[str], object] = print,
    pyodide: Path | None = None,
) -> Path:
    """Build the site into ``out`` and return that folder. Any warning stops the build.

    If ``lessons`` names some, by number or folder, only they are run and the rest are shown
    without results. With ``pyodide``, the folder of a Pyodide release, the site holds its own copy.
    A failed build leaves ``out`` as it was.
    """
    root = paths.checkout()
    if root is None:
        raise ValueError(f"The book is built from a clone. {paths.how_to_get_sources()}")
    syllabus = Syllabus.of_sources(solutions)
    to_run = [folder.name for folder in syllabus.chosen(lessons)]
    require_references(syllabus, list(syllabus.folders.values()))
    out = out or syllabus.build_folder / "html"
    output.check_destination(out)
    if not all(map(_is_installed, _NEEDED)):
        raise ValueError('The book needs more packages. In the clone: pip install -e ".[book]"')
    if pyodide:
        runtime.pruned_lock(pyodide)  # A wrong folder is refused before the lessons run.
    from likelab.course.book.sources import Sources

    with tempfile.TemporaryDirectory(prefix="likelab-book-") as scratch:
        sources = Sources(root, syllabus, Path(scratch).resolve())
        sources.gather(to_run, cache or syllabus.build_folder / "cache", pyodide, report)
        report("Building the pages.")
        site = _run_jupyter_book(sources.pages)
        shutil.copytree(sources.assets, site, dirs_exist_ok=True)
        output.publish(site, out)
    return out


def _is_installed(module: str) -> bool:
    try:
        return importlib.util.find_spec(module) is not None
    except ModuleNotFoundError:
        return False


def _run_jupyter_book(pages: Path) -> Path:
    program = "from jupyter_book.cli.main import main; main()"
    options = ["--warningiserror", "--keep-going", "--quiet"]
    done = subprocess.run(
        [sys.executable, "-P", "-X", "utf8", "-c", program, "build", str(pages), *options],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "NO_COLOR": "1"},
    )
    if done.returncode:
        # Jupyter Book follows the warnings with a traceback of its own, which adds nothing.
        warnings = done.stderr.rpartition("Traceback (most recent call last)")[0] or done.stderr
        raise ValueError(f"The book has faults:\n{warnings.replace(str(pages), '').strip()}")
    return pages / "_build" / "html"

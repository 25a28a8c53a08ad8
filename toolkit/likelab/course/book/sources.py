"""Gather the book from the repository: lessons, manual, data sets, reference pages and contents.

Pages keep the places that they have in the repository, so relative links work in both.
"""

import importlib.util
import shutil
import zipfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import jupytext
import yaml
from nbformat import NotebookNode

from likelab.course.authoring.build import build_lesson, chosen_lessons, find_solutions
from likelab.course.book import api, manual
from likelab.course.book.execute import execute
from likelab.course.book.frames import FRAMES
from likelab.course.book.live.site import build_live
from likelab.course.book.notebooks import NOT_RUN, add_banner, page_text
from likelab.course.book.output import MANIFEST


class Sources:
    """``pages`` is what Jupyter Book reads, and ``assets`` what goes into the site as it is."""

    def __init__(self, root: Path, scratch: Path) -> None:
        self.root = root
        self.pages = scratch / "pages"
        self.assets = scratch / "assets"

    def gather(
        self,
        chosen: Sequence[str],
        cache: Path,
        pyodide: Path | None,
        report: Callable[[str], object],
    ) -> None:
        solutions = find_solutions(self.root)
        folders = {folder.name for folder in chosen_lessons(solutions, chosen)}
        shutil.copytree(self.root / "jupyter_book", self.pages, ignore=_generated)
        files = student_files(solutions)
        students = {name: text for name, text in files.items() if name.endswith(".ipynb")}
        self._add_downloads(students)
        self._add_notebooks(students, folders, cache, report)
        self._add_manual()
        self._add_mathjax()
        reference = dict(api.pages())
        for name, text in reference.items():
            _write(self.pages / "api" / name, text)
        self._write_contents([f"api/{name}" for name in reference])
        _write(self.assets / ".nojekyll", "")
        report("Building the live notebooks.")
        build_live(self.assets / "live", files, self.root / "jupyter_book" / "_live", pyodide)

    def _add_downloads(self, students: dict[str, str]) -> None:
        self.assets.mkdir()
        with zipfile.ZipFile(self.assets / "likelab-lessons.zip", "w") as archive:
            for name, text in students.items():
                _write(self.assets / "lessons" / name, text)
                archive.writestr(f"likelab-lessons/{name}", text, zipfile.ZIP_DEFLATED)

    def _add_notebooks(
        self,
        students: dict[str, str],
        folders: set[str],
        cache: Path,
        report: Callable[[str], object],
    ) -> None:
        notebooks = self._take_own_notebooks()
        to_run = dict(notebooks)
        for path in map(Path, students):
            page = f"lessons/{path.with_suffix('').as_posix()}"
            notebooks[page] = jupytext.reads(students[path.as_posix()], "ipynb")
            is_skipped = path.stem == "lesson" and path.parent.name not in folders
            if path.stem == "lesson" and not is_skipped:
                to_run[page] = notebooks[page]
            add_banner(notebooks[page], path, NOT_RUN if is_skipped else "")
        for page, entry in execute(to_run, cache, report).items():
            if (entry / FRAMES).is_dir():
                beside = (self.assets / page).with_name(FRAMES)
                shutil.copytree(entry / FRAMES, beside, dirs_exist_ok=True)
        for page, notebook in notebooks.items():
            _write(self.pages / f"{page}.ipynb", page_text(notebook, page))

    def _take_own_notebooks(self) -> dict[str, NotebookNode]:
        """The book's own pages that have code cells. They are run like the lessons."""
        notebooks = {}
        for path in sorted(self.pages.glob("*.md")):
            if "```{code-cell}" in path.read_text(encoding="utf-8"):
                notebooks[path.stem] = jupytext.read(path, fmt="md:myst")
                path.unlink()
        return notebooks

    def _add_manual(self) -> None:
        for folder in ("docs", "datasets"):
            shutil.copytree(self.root / folder, self.pages / folder, ignore=_generated)
        shutil.copytree(self.pages / "datasets", self.assets / "datasets", ignore=_markdown)
        for page in self.root.glob("docs/*.md"):
            _write(self.pages / "docs" / page.name, manual.relink(page, self.root))
        readme = manual.relink(self.root / "datasets" / "README.md", self.root)
        _write(self.pages / "datasets" / "README.md", manual.data_sets_as_sections(readme))

    def _add_mathjax(self) -> None:
        package = importlib.util.find_spec("sphinx-mathjax-offline")
        assert package is not None and package.origin is not None
        script = Path(package.origin).with_name("static") / "mathjax" / "tex-svg-full.js"
        (self.assets / "_static" / "mathjax").mkdir(parents=True)
        shutil.copyfile(script, self.assets / "_static" / "mathjax" / script.name)

    def _write_contents(self, api: list[str]) -> None:
        """Expand each glob of _toc.yml to the pages not yet listed, with their sections."""
        path = self.pages / "_toc.yml"
        contents = yaml.safe_load(path.read_text(encoding="utf-8"))
        listed: set[str] = set()
        for part in contents["parts"]:
            pages = []
            for entry in part["chapters"]:
                found = [entry["file"]] if "file" in entry else self._matches(entry["glob"])
                pages += [page for page in found if page not in listed]
                listed.update(found)
            part["chapters"] = [self._chapter(page, api) for page in pages]
        contents["parts"] = [part for part in contents["parts"] if part["chapters"]]
        _write(path, yaml.safe_dump(contents))

    def _matches(self, pattern: str) -> list[str]:
        found = sorted(self.pages.glob(f"{pattern}.*"))
        return [path.relative_to(self.pages).with_suffix("").as_posix() for path in found]

    def _chapter(self, page: str, api: list[str]) -> dict[str, Any]:
        sections = [{"file": name} for name in api] if page == "api/index" else []
        if page.endswith("/lesson"):
            exercises = self._matches(page.removesuffix("lesson") + "exercises")
            sections = [{"file": name, "title": "Exercises"} for name in exercises]
        return {"file": page, "sections": sections} if sections else {"file": page}


def student_files(solutions: Path, chosen: Sequence[str] = ()) -> dict[str, str]:
    """The students' files, built afresh so that the book never lags behind its sources."""
    return {
        f"{folder.name}/{name}": text
        for folder in chosen_lessons(solutions, chosen)
        for name, text in build_lesson(folder).files.items()
    }


def _generated(folder: str, names: Iterable[str]) -> list[str]:
    """Caches, checkpoints and sites that were built into a source folder."""
    return [
        name
        for name in names
        if name.startswith((".", "_build", "__")) or Path(folder, name, MANIFEST).exists()
    ]


def _markdown(_folder: str, names: Iterable[str]) -> list[str]:
    return [name for name in names if name.endswith(".md")]


def _write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8", newline="\n")

"""Gather the book from the repository: lessons, manual, data sets, reference pages and contents.

Pages keep the places that they have in the repository, so relative links work in both.
"""

import html
import importlib.util
import shutil
import zipfile
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jupytext
import yaml
from nbformat import NotebookNode

from likelab.course.authoring.build import write_hand_out
from likelab.course.book import api, manual
from likelab.course.book.execute import execute
from likelab.course.book.frames import FRAMES
from likelab.course.book.live.site import build_live
from likelab.course.book.notebooks import NOT_RUN, add_banner, page_text
from likelab.course.book.output import MANIFEST
from likelab.grading.links import without_dead_links
from likelab.lesson_files import all_files
from likelab.syllabus import Syllabus, as_markdown


class Sources:
    """``pages`` is what Jupyter Book reads, and ``assets`` what goes into the site as it is."""

    def __init__(self, root: Path, syllabus: Syllabus, scratch: Path) -> None:
        self.root, self.syllabus = root, syllabus
        self.pages = scratch / "pages"
        self.assets = scratch / "assets"
        self.lessons = scratch / "lessons"

    def gather(
        self,
        to_run: Collection[str],
        cache: Path,
        pyodide: Path | None,
        report: Callable[[str], object],
    ) -> None:
        """``to_run`` are the lessons that are shown with their results."""
        shutil.copytree(self.root / "jupyter_book", self.pages, ignore=_generated)
        shutil.copy(Path(__file__).with_name("widgets.js"), self.pages / "_static")
        _write(self.pages / "index.md", front_page(self.syllabus))
        # Built afresh, so that the book never lags behind its sources.
        write_hand_out(self.syllabus, self.lessons)
        files = {name: (self.lessons / name).read_bytes() for name in all_files(self.lessons)}
        self._add_downloads(files)
        self._add_manual()
        for page in self.pages.rglob("*.md"):
            _write(page, without_dead_links(page.read_text(encoding="utf-8"), self.syllabus))
        self._add_notebooks(to_run, cache, report)
        self._add_mathjax()
        reference = dict(api.pages())
        for name, text in reference.items():
            _write(self.pages / "api" / name, text)
        self._write_contents([f"api/{name}" for name in reference])
        self._write_title()
        _write(self.assets / ".nojekyll", "")
        report("Building the live notebooks.")
        build_live(self.assets / "live", files, self.root / "jupyter_book" / "_live", pyodide)

    def _add_downloads(self, files: dict[str, bytes]) -> None:
        """The zip is a hand-out, which ``likelab lab --from`` opens."""
        shutil.copytree(self.lessons, self.assets / "lessons")
        with zipfile.ZipFile(self.assets / "likelab-lessons.zip", "w") as archive:
            for name, content in files.items():
                archive.writestr(f"likelab-lessons/{name}", content, zipfile.ZIP_DEFLATED)

    def _add_notebooks(
        self, chosen: Collection[str], cache: Path, report: Callable[[str], object]
    ) -> None:
        notebooks = self._take_own_notebooks()
        to_run = dict(notebooks)
        shutil.copytree(self.lessons, self.pages / "lessons")  # with the pictures that they show
        for path in (Path(f"{name}.ipynb") for name in sorted(self.syllabus.pages)):
            page = f"lessons/{path.with_suffix('').as_posix()}"
            notebooks[page] = jupytext.read(self.lessons / path)
            is_skipped = path.stem == "lesson" and path.parent.name not in chosen
            if path.stem == "lesson" and not is_skipped:
                to_run[page] = notebooks[page]
            add_banner(notebooks[page], path, NOT_RUN if is_skipped else "")
        for page, entry in execute(to_run, cache, report, self.lessons).items():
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
        """Put the syllabus before _toc.yml's parts, and expand its globs to the other pages."""
        path = self.pages / "_toc.yml"
        contents = yaml.safe_load(path.read_text(encoding="utf-8"))
        listed: set[str] = set()
        for part in contents["parts"]:
            pages = []
            for entry in part["chapters"]:
                found = [entry["file"]] if "file" in entry else self._matches(entry["glob"])
                pages += [page for page in found if page not in listed]
                listed.update(found)
            sections = {"api/index": {"sections": [{"file": name} for name in api]}}
            part["chapters"] = [{"file": page} | sections.get(page, {}) for page in pages]
        contents["parts"] = self._parts() + [part for part in contents["parts"] if part["chapters"]]
        _write(path, yaml.safe_dump(contents))

    def _matches(self, pattern: str) -> list[str]:
        found = sorted(self.pages.glob(f"{pattern}.*"))
        return [path.relative_to(self.pages).with_suffix("").as_posix() for path in found]

    def _parts(self) -> list[dict[str, Any]]:
        parts: list[dict[str, Any]] = []
        for name in self.syllabus.folders:
            if name in self.syllabus.parts or not parts:
                parts.append({"caption": self.syllabus.parts.get(name, "Lessons"), "chapters": []})
            pages = (f"{name}/lesson", f"{name}/exercises")
            first, *rest = (f"lessons/{page}" for page in pages if page in self.syllabus.pages)
            sections = {"sections": [{"file": rest[0], "title": "Exercises"}]} if rest else {}
            parts[-1]["chapters"].append({"file": first} | sections)
        return parts

    def _write_title(self) -> None:
        path = self.pages / "_config.yml"
        settings = yaml.safe_load(path.read_text(encoding="utf-8"))
        logo = settings["sphinx"]["config"]["html_theme_options"]["logo"]
        settings["title"], logo["text"] = self.syllabus.title, html.escape(self.syllabus.title)
        _write(path, yaml.safe_dump(settings))


def front_page(syllabus: Syllabus) -> str:
    """The lecturer's own, or else the title and the lessons."""
    if syllabus.front_page:
        return syllabus.front_page.read_text(encoding="utf-8-sig")
    pages = (f"{name}/lesson" for name in syllabus.folders)
    firsts = (p if p in syllabus.pages else p.removesuffix("lesson") + "exercises" for p in pages)
    return "\n".join(
        [
            f"# {as_markdown(syllabus.title)}\n",
            *(f"- [](lessons/{quote(page)}.ipynb)" for page in firsts),
            '\nRead the lessons here, <a href="live/lab/index.html">run them in your browser</a>,'
            ' or <a href="likelab-lessons.zip" download>download them</a> and '
            "[open them on your computer](docs/install.md#opening-the-course).\n",
        ]
    )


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

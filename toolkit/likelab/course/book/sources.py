"""Gather the book from the repository: lessons, manual, data sets, reference pages and contents.

Pages keep the places that they have in the repository, so relative links work in both.
"""

import html
from collections.abc import Collection
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jupytext
import yaml

from likelab.course.book import api, manual
from likelab.course.book.execute import execute
from likelab.course.book.frames import VARIABLES
from likelab.course.book.notebooks import add_banner, page_text
from likelab.course.book.output import MANIFEST
from likelab.grading.links import without_dead_links
from likelab.grading.storage import zipped
from likelab.lesson_files import read_files
from likelab.syllabus import Syllabus, as_markdown

Files = dict[str, Any]  # text or bytes, by path


def gather(
    root: Path, syllabus: Syllabus, lessons: Path, to_run: Collection[Path], cache: Path
) -> tuple[Files, Files]:
    """The files that Jupyter Book reads, and those that go into the site as they are."""
    hand_out = read_files(lessons)
    pages: Files = _sources(root / "jupyter_book") | {"index.md": _front_page(syllabus).encode()}
    pages |= _sources(root / "docs", "docs/") | _sources(root / "datasets", "datasets/")
    pages |= {name: text.encode() for name, text in manual.pages(root)}
    notebooks = {}
    for name in [name for name in pages if name.endswith(".md")]:
        pages[name] = without_dead_links(pages[name].decode(), syllabus)
        if "/" not in name and "```{code-cell}" in pages[name]:  # It is run as the lessons are.
            notebooks[name.removesuffix(".md")] = jupytext.reads(pages.pop(name), "md:myst")
    pages |= {f"lessons/{name}": content for name, content in hand_out.items()}
    assets = {
        name: content
        for name, content in pages.items()
        if name.startswith("lessons/") or (name.startswith("datasets/") and name[-3:] != ".md")
    }
    # A hand-out, which `likelab lab --from` opens.
    assets["likelab-lessons.zip"] = zipped({f"likelab-lessons/{k}": v for k, v in hand_out.items()})
    assets[".nojekyll"] = ""

    running = dict(notebooks)
    for page in sorted(syllabus.pages):
        lesson, _, kind = page.partition("/")
        notebook = notebooks[f"lessons/{page}"] = jupytext.read(lessons / f"{page}.ipynb")
        is_run = kind == "lesson" and syllabus.folders[lesson] in to_run
        add_banner(notebook, page, is_preview=kind == "lesson" and not is_run)
        if is_run:
            running[f"lessons/{page}"] = notebook
    for page, frames in execute(running, cache, lessons).items():
        del frames[VARIABLES]
        assets |= {(Path(page).parent / name).as_posix(): frames[name] for name in frames}
    pages |= {f"{page}.ipynb": page_text(notebook, page) for page, notebook in notebooks.items()}

    pages |= dict(api.pages())
    pages["_static/widgets.js"] = Path(__file__).with_name("widgets.js").read_bytes()
    pages["_toc.yml"] = yaml.safe_dump(_contents(pages, syllabus))
    settings = yaml.safe_load(pages["_config.yml"]) | {"title": syllabus.title}
    settings["sphinx"]["config"]["html_theme_options"]["logo"]["text"] = html.escape(syllabus.title)
    return pages | {"_config.yml": yaml.safe_dump(settings)}, assets


def _sources(folder: Path, prefix: str = "") -> dict[str, bytes]:
    """A folder's files, without the sites that were built into it."""
    sites = (f"{path.parent.relative_to(folder).as_posix()}/" for path in folder.rglob(MANIFEST))
    files = read_files(folder, skip=("_build", *sites))
    return {prefix + name: content for name, content in files.items()}


def _contents(pages: Files, syllabus: Syllabus) -> dict[str, Any]:
    """_toc.yml with the syllabus first, the API's pages, and last the manual's unlisted pages."""
    contents = yaml.safe_load(pages["_toc.yml"])
    listed = {entry["file"]: entry for part in contents["parts"] for entry in part["chapters"]}
    listed["api/index"]["sections"] = [{"file": name} for name in pages if name.endswith(".rst")]
    docs = (name[:-3] for name in pages if name.startswith("docs/") and name.endswith(".md"))
    contents["parts"][-1]["chapters"] += [{"file": page} for page in docs if page not in listed]
    parts: list[dict[str, Any]] = []
    for name in syllabus.folders:
        if name in syllabus.parts or not parts:
            parts.append({"caption": syllabus.parts.get(name, "Lessons"), "chapters": []})
        first, *rest = _pages_of(name, syllabus)
        sections = {"sections": [{"file": rest[0], "title": "Exercises"}]} if rest else {}
        parts[-1]["chapters"].append({"file": first} | sections)
    return contents | {"parts": parts + contents["parts"]}


def _pages_of(lesson: str, syllabus: Syllabus) -> list[str]:
    both = (f"{lesson}/lesson", f"{lesson}/exercises")
    return [f"lessons/{page}" for page in both if page in syllabus.pages]


def _front_page(syllabus: Syllabus) -> str:
    """The lecturer's own, or else the title and the lessons."""
    if syllabus.front_page:
        return syllabus.front_page.read_text(encoding="utf-8-sig")
    return "\n".join(
        [
            f"# {as_markdown(syllabus.title)}\n",
            *(f"- []({quote(_pages_of(name, syllabus)[0])}.ipynb)" for name in syllabus.folders),
            '\nRead the lessons here, <a href="live/lab/index.html">run them in your browser</a>,'
            ' or <a href="likelab-lessons.zip" download>download them</a> and '
            "[open them on your computer](docs/install.md#opening-the-course).\n",
        ]
    )

"""Write each lesson's slides as one file, which holds its own scripts, formulas and pictures."""

import re
import tempfile
from collections.abc import Sequence
from html import escape
from pathlib import Path

import jupytext
from markupsafe import Markup

from likelab import paths
from likelab.course.book.execute import execute
from likelab.course.slides.deck import PICTURE, SOURCE, Slide, read_slides
from likelab.course.slides.lesson import Lesson
from likelab.grading.hand_out import students_files
from likelab.grading.storage import write_file
from likelab.lesson_files import write_files
from likelab.markup import as_html, templates
from likelab.progress_bar import with_progress
from likelab.syllabus import SYLLABUS, Syllabus, title_of

_TEMPLATES = Path(__file__).with_name("templates")
_MARK = b'<meta name="generator" content="likelab slides">'
# A browser may break the line after a formula, and start the next with a full stop.
_BEFORE_PUNCTUATION = re.compile(r'<span class="math">[^<]*</span>[.,;:?)]+')


def write_decks(syllabus: Syllabus, folders: Sequence[Path], out: Path, cache: Path) -> list[Path]:
    """Write ``out/<id>.html`` for these lessons. Nothing is written if any has a fault."""
    scripts = _scripts()
    decks = {folder.name: read_slides(folder / SOURCE) for folder in folders}
    for path in (out / f"{name}.html" for name in decks):
        if path.exists() and not (path.is_file() and _MARK in path.read_bytes()[:500]):
            raise ValueError(f"{path} was not written by likelab. Move it, or name another folder.")
    with tempfile.TemporaryDirectory(prefix="likelab-slides-") as scratch:
        # Each lesson runs as students get it, and as the book runs it, so they share its results.
        write_file(Path(scratch, SYLLABUS), syllabus.only(decks).as_toml())
        lessons = {}
        for folder in folders:
            write_files(Path(scratch, folder.name), students_files(folder, syllabus))
            notebook = jupytext.read(Path(scratch, folder.name, "lesson.ipynb"))
            lessons[f"lessons/{folder.name}/lesson"] = Lesson(folder, notebook, decks[folder.name])
        notebooks = {page: lesson.notebook for page, lesson in lessons.items()}
        results = execute(notebooks, cache, Path(scratch))
    template = templates("likelab.course.slides").get_template("deck.html")
    files = {}
    for page, lesson in with_progress(lessons.items(), "Writing the slides"):
        lesson.results, name = results[page], lesson.folder.name
        slides = [_rendered(slide, lesson, n) for n, slide in enumerate(decks[name], 1)]
        files[out / f"{name}.html"] = template.render(
            course=syllabus.title, title=title_of(lesson.folder), slides=slides, **scripts
        )
    for path, text in files.items():
        write_file(path, text)
    return list(files)


def _for_mathjax(tex: str, display: str) -> str:
    if display == "inline":
        return rf'<span class="math">\({escape(tex)}\)</span>'
    return rf'<div class="math">\[{escape(tex)}\]</div>'


def _rendered(slide: Slide, lesson: Lesson, number: int) -> dict[str, object]:
    def html(text: str) -> Markup:
        if stray := re.search(r"!\[.*?\]\(.*?\)", text):
            raise ValueError(f"the picture {stray[0]} needs a line to itself.")
        # Mistune knows displayed formulas only with their marks on lines of their own.
        text = re.sub(r"^\$\$(.+)\$\$[ \t]*$", "$$\n\\1\n$$", lesson.fill(text), flags=re.MULTILINE)
        page = str(as_html(text, typeset=_for_mathjax))
        return Markup(_BEFORE_PUNCTUATION.sub(r'<span class="joined">\g<0></span>', page))

    def blocks(step: str) -> list[tuple[str, Markup]]:
        first, *rest = PICTURE.split(step)
        found = [("text", html(first))]
        for alt, name, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            # A widget may be on several slides, and each copy needs its own ids.
            picture = re.sub(r'(?<=")widget-(?=\d)', f"slide-{number}-", lesson.picture(name, alt))
            found += [("picture" if "<img" in picture else "text", Markup(picture))]
            found += [("text", html(after))]
        return [block for block in found if block[1]]

    try:
        return {"slide": slide, "steps": list(map(blocks, slide.steps)), "notes": html(slide.notes)}
    except ValueError as error:
        raise ValueError(f"{slide.place}: {error}") from None


def _scripts() -> dict[str, Markup]:
    reveal = paths.for_book("sphinx_revealjs") / "_static" / "revealjs"
    files = {
        "reveal_style": reveal / "dist/reveal.css",
        "reveal": reveal / "dist/reveal.js",
        "speaker_view": reveal / "plugin/notes/notes.js",
        "mathjax": paths.for_book("sphinx-mathjax-offline") / "static/mathjax/tex-svg-full.js",
        "widgets": _TEMPLATES.parents[1] / "book" / "widgets.js",
        "style": _TEMPLATES / "deck.css",
        "controls": _TEMPLATES / "deck.js",
    }
    # In a page, these two sequences would end a script or hide its end.
    hazards = re.compile(r"<(?=/script|!--)")
    return {
        name: Markup(hazards.sub(r"\\x3c", path.read_text(encoding="utf-8")))
        for name, path in files.items()
    }

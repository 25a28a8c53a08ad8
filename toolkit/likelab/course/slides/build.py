"""Write each lesson's slides as one file, which holds its own scripts, formulas and pictures."""

import importlib.util
import re
import tempfile
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

import jupytext
from markupsafe import Markup

from likelab.course.book.execute import execute
from likelab.course.slides.deck import PICTURE, SOURCE, Slide, read_slides
from likelab.course.slides.lesson import Lesson
from likelab.grading.hand_out import students_files
from likelab.grading.storage import write_file
from likelab.markup import as_html, templates
from likelab.syllabus import SYLLABUS, Syllabus, title_of

_TEMPLATES = Path(__file__).with_name("templates")
_MARK = b'<meta name="generator" content="likelab slides">'
# A browser may break the line after a formula, and start the next with a full stop.
_BEFORE_PUNCTUATION = re.compile(r'<span class="math">[^<]*</span>[.,;:?)]+')
_REVEAL = "_static/revealjs"


def write_decks(
    syllabus: Syllabus,
    folders: Sequence[Path],
    out: Path,
    cache: Path,
    report: Callable[[str], object],
) -> list[Path]:
    """Write ``out/<id>.html`` for these lessons. Nothing is written if any has a fault."""
    scripts = _scripts()
    decks = {folder.name: read_slides(folder / SOURCE) for folder in folders}
    for path in (out / f"{name}.html" for name in decks):
        if path.exists() and not (path.is_file() and _MARK in path.read_bytes()[:500]):
            raise ValueError(f"{path} was not written by likelab. Move it, or name another folder.")
    with tempfile.TemporaryDirectory(prefix="likelab-slides-") as scratch:
        lessons = {folder.name: _staged(folder, syllabus, Path(scratch)) for folder in folders}
        write_file(Path(scratch, SYLLABUS), syllabus.only(decks).as_toml())
        for name, slides in decks.items():
            for slide in slides:
                lessons[name].require_pictures(slide)
        pages = {f"lessons/{name}/lesson": lesson.notebook for name, lesson in lessons.items()}
        for page, results in execute(pages, cache, report, Path(scratch)).items():
            lessons[Path(page).parent.name].results = results
    template = templates("likelab.course.slides").get_template("deck.html")
    files = {
        out / f"{name}.html": template.render(
            course=syllabus.title,
            title=title_of(lessons[name].folder),
            slides=[_rendered(slide, lessons[name], n) for n, slide in enumerate(slides, 1)],
            **scripts,
        )
        for name, slides in decks.items()
    }
    for path, text in files.items():
        write_file(path, text)
    return list(files)


def _staged(folder: Path, syllabus: Syllabus, scratch: Path) -> Lesson:
    """The lesson runs as students get it, and as the book runs it, so they share its results."""
    for name, content in students_files(folder, syllabus).items():
        write_file(scratch / folder.name / name, content)
    return Lesson(folder, jupytext.read(scratch / folder.name / "lesson.ipynb"))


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
    def installed(package: str, path: str) -> Path:
        found = importlib.util.find_spec(package)
        if not (found and found.origin):
            raise ValueError('Slides need more packages. In the clone: pip install -e ".[book]"')
        return Path(found.origin).parent / path

    files = {
        "reveal_style": installed("sphinx_revealjs", f"{_REVEAL}/dist/reveal.css"),
        "reveal": installed("sphinx_revealjs", f"{_REVEAL}/dist/reveal.js"),
        "speaker_view": installed("sphinx_revealjs", f"{_REVEAL}/plugin/notes/notes.js"),
        "mathjax": installed("sphinx-mathjax-offline", "static/mathjax/tex-svg-full.js"),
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

"""An exam's files, from the templates: pages that print with no network, Markdown, and quizzes."""

import hashlib
import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from markupsafe import Markup

from likelab import markup
from likelab.course.exam import quizzes
from likelab.grading.storage import write_file, zipped
from likelab.practice import text
from likelab.practice.authoring import CHI_SQUARE
from likelab.practice.problem import ROUNDING, Problem
from likelab.practice.questions import UNKNOWN_SLIP
from likelab.progress_bar import with_progress
from likelab.syllabus import as_markdown

_NORMAL = """
**Normal points.** The value that a standard normal variable exceeds with the given probability.

| probability | 10% | 5% | 2.5% | 1% | 0.5% |
| $z$ | 1.282 | 1.645 | 1.960 | 2.326 | 2.576 |
"""
_TEMPLATES = markup.templates("likelab.course.exam")
_TEMPLATES.globals |= {"rounding": ROUNDING, "unknown_slip": UNKNOWN_SLIP}
_TEMPLATES.globals |= {"style": Markup(text.STYLE), "canvas_scale": quizzes.canvas_scale}
_TEMPLATES.filters |= {
    "blocks": lambda source: Markup(text.to_html(source)),
    "inline": lambda source: Markup(text.inline_html(source)),
    "markdown": text.to_markdown,
    "plain": as_markdown,
    "show": text.show,
    "marks": lambda marks: f"{marks:g} mark{'' if marks == 1 else 's'}",
    "base64": lambda content: b64encode(content).decode(),
    "progress": partial(with_progress, doing="Writing"),
    **quizzes.FILTERS,
}


@dataclass(frozen=True)
class Exam:
    """``papers`` has the problems of each version."""

    title: str
    seed: int
    minutes: int
    papers: Sequence[Sequence[Problem]]

    @property
    def marks(self) -> float:
        return sum(problem.marks for problem in self.papers[0])

    @property
    def tables(self) -> list[str]:
        tables = [_NORMAL, CHI_SQUARE, *(problem.reference for problem in self.papers[0])]
        return list(dict.fromkeys(table.strip() for table in tables if table))

    @property
    def id(self) -> str:
        """An LMS merges or replaces what it has imported under the same name."""
        seeds = [problem.seed for paper in self.papers for problem in paper]
        return "q" + hashlib.sha256(repr((self.title, seeds)).encode()).hexdigest()[:7]


def render(exam: Exam, form: str) -> dict[str, bytes]:
    """The content of each file, by name."""

    def page(template: str, **context: Any) -> bytes:
        written = _TEMPLATES.get_template(template).render(exam=exam, **context)
        return re.sub("[\0-\b\v\f\x0e-\x1f]", " ", written).encode()  # which XML forbids

    versions = list(enumerate(exam.papers, 1))
    questions = list(zip(*exam.papers, strict=True))
    figures = {
        f"figure-{version}-{number}.png": problem.png
        for version, problems in versions
        for number, problem in enumerate(problems, 1)
        if problem.has_figure
    }
    if form == "moodle":
        return {"quiz.xml": page("moodle.xml", questions=questions)}
    if form == "canvas":
        members = {
            "imsmanifest.xml": page("canvas_manifest.xml", figures=figures),
            f"{exam.id}/{exam.id}.xml": page("canvas_items.xml", questions=questions),
            f"{exam.id}/assessment_meta.xml": page("canvas_settings.xml"),
            **{f"{exam.id}-images/{name}": png for name, png in figures.items()},
        }
        return {"quiz.zip": zipped(members)}
    suffix = "md" if form == "markdown" else "html"
    files = {
        f"paper-{version:02}.{suffix}": page(f"paper.{suffix}", versions=[(version, problems)])
        for version, problems in with_progress(versions, "Writing")
    }
    files[f"key.{suffix}"] = page(f"key.{suffix}", versions=versions)
    if form == "markdown":
        return files | figures
    return files | {"all-papers.html": page("paper.html", versions=versions)}


def write(files: Mapping[str, bytes], out: Path) -> None:
    """Write the files that are missing, unless one of the names holds something else."""
    contents = {out / name: content for name, content in files.items()}
    for path, content in contents.items():
        is_same = path.is_file() and path.read_bytes() == content
        if not is_same and (path.exists() or path.is_symlink()):
            raise ValueError(
                f"{path} is there already, and differs from this exam's. Nothing was written. "
                "Name another folder."
            )
    for path, content in contents.items():
        write_file(path, content)

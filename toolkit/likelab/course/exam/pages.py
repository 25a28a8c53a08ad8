"""An exam as pages that print, and need no script and no network."""

import functools
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
from markupsafe import Markup

from likelab.grading.markup import as_mathml
from likelab.practice import text
from likelab.practice.authoring import CHI_SQUARE
from likelab.practice.problem import ROUNDING, Problem
from likelab.practice.questions import Number, Question

KEY = "key.html"
_NORMAL = """
**Normal points.** The value that a standard normal variable exceeds with the given probability.

| probability | 10% | 5% | 2.5% | 1% | 0.5% |
| $z$ | 1.282 | 1.645 | 1.960 | 2.326 | 2.576 |
"""


def render(papers: Sequence[Sequence[Problem]], title: str, seed: int) -> dict[str, str]:
    """The text of each file: a paper a version, all of them together, and the key."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {
        "blocks": lambda source: Markup(text.to_html(source, _mathml)),
        "inline": lambda source: Markup(text.inline_html(source, _mathml)),
        "statement": lambda problem: Markup(problem.statement_html(_mathml)),
        "marks": _marks,
        "total": lambda problem: sum(map(_marks, problem.questions.values())),
        "show": text.show,
    }
    tables = [_NORMAL, CHI_SQUARE, *(problem.reference for problem in papers[0])]
    environment.globals |= {
        "title": title,
        "style": Markup(text.STYLE),
        "rounding": ROUNDING,
        "tables": list(dict.fromkeys(table.strip() for table in tables if table)),
    }
    paper, key = environment.get_template("paper.html"), environment.get_template(KEY)
    versions = list(enumerate(papers, 1))
    files = {f"paper-{each[0]:02}.html": paper.render(versions=[each]) for each in versions}
    files["all-papers.html"] = paper.render(versions=versions)
    return files | {KEY: key.render(versions=versions, seed=seed)}


def write(files: Mapping[str, str], out: Path) -> None:
    """Write the files that are missing, unless one of the names holds something else."""
    if out.exists() and not out.is_dir():
        raise ValueError(f"{out} is a file. Name a folder for the papers.")
    contents = {out / name: page.encode() for name, page in files.items()}
    for path, content in contents.items():
        is_same = path.is_file() and path.read_bytes() == content
        if not is_same and (path.exists() or path.is_symlink()):
            raise ValueError(
                f"{path} is there already, and differs from this exam's. Nothing was written. "
                "Name another folder."
            )
    out.mkdir(parents=True, exist_ok=True)
    for path, content in contents.items():
        if not path.exists():
            path.write_bytes(content)


def _marks(question: Question) -> int:
    return 2 if isinstance(question, Number) and question.within != 0 else 1


@functools.cache
def _mathml(tex: str, is_display: bool) -> str:
    # The converter leaves no space round these two, as TeX would.
    tex = re.sub(r"(?<=[\w}]) ?\\(log|pm)", r"\\,\\\1", tex)
    tex = re.sub(r"\\(log|pm)(?!\(|\\left)", r"\\\1\\,", tex)
    return as_mathml(tex, "block" if is_display else "inline")

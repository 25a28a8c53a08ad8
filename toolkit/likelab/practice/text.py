"""The text of a problem: numbers put into it, and its Markdown made standard."""

import math
import re
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np

from likelab.markup import Typeset, as_html, as_mathml

_PLACE = re.compile(r"@(?:(\w+)|\{(\w+):([^}]*)\})")
_CODE_OR_TEX = re.compile(r"(```.*?```|`.*?`|\$\$.+?\$\$|(?<!\\)\$[^\s$][^$]*\$(?!\d))", re.DOTALL)
_TABLE = re.compile(r"^\|.*\|(\n\|.*\|)+$", re.MULTILINE)

STYLE = """
.likelab-problem {line-height: 1.5; overflow-wrap: break-word}
@media screen {.likelab-problem {overflow: auto hidden}}
.likelab-problem p {margin: .6em 0}
.likelab-problem math {font-family: "Cambria Math", "STIX Two Math", "DejaVu Math TeX Gyre", math}
.likelab-problem math[display=block] {margin: .6em 0}
.likelab-problem table {border-collapse: collapse; margin: .6em 0; width: auto; table-layout: auto}
.likelab-problem :is(th, td) {padding: 2px .5em; border-bottom: 1px solid #8886}
.likelab-problem pre {white-space: pre-wrap; line-height: 1.4; padding: .5em; background: #8882}
.likelab-problem img {max-width: 100%; height: auto}
"""


def show(value: Any, spec: str = "") -> str:
    """A number in full if it is short, as data are, and otherwise to four significant digits.

    ``spec`` is a format such as ``.2f``. With a leading ``(``, a negative number gets brackets.
    An array is listed with commas, or as a sum if ``spec`` begins with ``+``.
    """
    if isinstance(value, str):
        return value
    if np.ndim(value):
        if spec.startswith("+"):
            return " + ".join(show(each, spec[1:]) for each in value).replace("+ -", "- ")
        return ", ".join(show(each, spec) for each in value)
    if spec.startswith("("):
        return f"({show(value, spec[1:])})" if value < 0 else show(value, spec[1:])
    if spec:
        return format(value, spec)
    short = float(f"{value:.6g}")
    if math.isclose(value, short, rel_tol=1e-12):
        return np.format_float_positional(short + 0.0, trim="-")
    return f"{value:.{max(0, 3 - math.floor(math.log10(abs(value))))}f}"


def fill(text: str, values: Mapping[str, Any]) -> str:
    """Replace each ``@name`` or ``@{name:spec}`` by its value, which may be text with more."""

    def value(place: re.Match[str]) -> str:
        return fill(show(values[place[1] or place[2]], place[3] or ""), values)

    return _PLACE.sub(value, textwrap.dedent(text).strip())


def table(rows: Mapping[str, Any], spec: str = "") -> str:
    """A table with a row for each label and its values. The first row is the heading."""
    return "\n".join(
        f"| {label} | {' | '.join(show(each, spec if i else '') for each in values)} |"
        for i, (label, values) in enumerate(rows.items())
    )


def to_markdown(text: str, negative: str = r"$-\1$") -> str:
    """Markdown that mistune and pandoc read alike, wherever the author's lines were broken.

    ``negative`` spells a negative number. A plain hyphen could end a line without its digits.
    """
    pieces = _CODE_OR_TEX.split(_TABLE.sub(_with_rule, text.strip()))
    for i, piece in enumerate(pieces):
        if i % 2 == 0:
            # A line that began with a value such as "1." would start a list.
            prose = re.sub(r"(?<!\n)\n(?![\n|]|- ) *", " ", piece).replace("<", r"\<")
            pieces[i] = re.sub(r"(?<![^\s(*])-(\d+(\.\d+)?)", negative, prose)
        elif piece.startswith("```"):
            pieces[i] = f"\n{piece}\n"
        elif piece.startswith("$"):
            mark = "\n$$\n" if piece.startswith("$$") else "$"
            pieces[i] = mark + " ".join(piece.strip("$").split()) + mark
    return "".join(pieces)


def _with_rule(found: re.Match[str]) -> str:
    """A table with a rule under its heading. The dashes tell pandoc the columns' widths."""
    heading, *rows = found[0].splitlines()
    if set(rows[0]) <= set("|:- "):
        return found[0]
    columns = zip(*(row.strip("|").split("|") for row in [heading, *rows]), strict=False)
    first, *rest = ("--" * (2 + max(map(len, cells))) for cells in columns)
    rule = "|".join(["", f":{first}", *(f"{dashes}:" for dashes in rest), ""])
    return "\n".join([heading, rule, *rows])


def to_html(text: str, typeset: Typeset = as_mathml) -> str:
    """Formulas become MathML, which needs no MathJax: the widgets of Colab and VS Code lack it."""
    return str(as_html(to_markdown(text, negative=r"−\1"), typeset=typeset))


def inline_html(text: str, typeset: Typeset = as_mathml) -> str:
    """The same without a paragraph's tags, if there is only one."""
    return re.sub(r"^<p>((?:(?!<p>).)*)</p>\n$", r"\1", to_html(text, typeset), flags=re.DOTALL)


def framed(html: str) -> str:
    """HTML that brings its own style."""
    return f'<style>{STYLE}</style><div class="likelab-problem">{html}</div>'

"""The text of a problem: numbers put into it, and its little Markdown turned into HTML."""

import math
import re
import textwrap
from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import numpy as np

_PLACE = re.compile(r"@(?:(\w+)|\{(\w+):([^}]*)\})")
_MATH = re.compile(r"\$\$(.+?)\$\$|\$(.+?)\$", re.DOTALL)
Typeset = Callable[[str, bool], str]  # from TeX, and whether it has a line to itself, to HTML

STYLE = """
.likelab-problem {line-height: 1.5; overflow-wrap: break-word}
.likelab-problem p {margin: .6em 0}
.likelab-problem table {border-collapse: collapse; margin: .6em 0; width: auto; table-layout: auto}
.likelab-problem :is(th, td) {padding: 2px .7em; text-align: right; border-bottom: 1px solid #8886}
.likelab-problem :is(th, td):first-child {text-align: left}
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
        f"| {label} | {' | '.join(show(each, spec * (i > 0)) for each in values)} |"
        for i, (label, values) in enumerate(rows.items())
    )


def for_mathjax(tex: str, is_display: bool) -> str:
    return rf"\[{escape(tex)}\]" if is_display else rf"\({escape(tex)}\)"


def inline_html(text: str, typeset: Typeset = for_mathjax) -> str:
    """Set ``$mathematics$``, ``**bold**``, ``*italics*`` and code in backticks."""
    formulas = iter(_MATH.findall(text))
    html = escape(_MATH.sub("\0", text), quote=False)
    html = re.sub(r"(?<![^\s(*])-(?=\d)", "−", html)
    for mark, tag in (("`", "code"), (r"\*\*", "strong"), (r"\*", "em")):
        html = re.sub(f"{mark}(.+?){mark}", rf"<{tag}>\1</{tag}>", html, flags=re.DOTALL)

    def formula(_: re.Match[str]) -> str:
        display, inline = next(formulas)
        return typeset(display or inline, bool(display))

    return re.sub("\0", formula, html)


def to_html(text: str, typeset: Typeset = for_mathjax) -> str:
    """Blocks between blank lines: paragraphs, tables of ``|`` rows, and code in a fence."""
    blocks = []
    for block in filter(None, re.split(r"\n\s*\n", text.strip())):
        if block.startswith("```"):
            blocks.append(f"<pre>{escape(block.strip('`').strip())}</pre>")
        elif block.startswith("|"):
            rows = [_row(line, i == 0, typeset) for i, line in enumerate(block.splitlines())]
            blocks.append(f'<div style="overflow-x:auto"><table>{"".join(rows)}</table></div>')
        else:
            blocks.append(f"<p>{inline_html(block, typeset)}</p>")
    return "\n".join(blocks)


def framed(html: str) -> str:
    """HTML that brings its own style, and that MathJax typesets in a notebook or the book."""
    return f'<style>{STYLE}</style><div class="likelab-problem mathjax_process">{html}</div>'


def _row(line: str, is_heading: bool, typeset: Typeset) -> str:
    tag = "th" if is_heading else "td"
    cells = (inline_html(cell.strip(), typeset) for cell in line.strip().strip("|").split("|"))
    return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in cells) + "</tr>"

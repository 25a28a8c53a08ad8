"""Markdown with TeX as HTML that needs no script and no network. HTML in the text stays text."""

import functools
import html
import re
from xml.etree import ElementTree

import mistune
from markupsafe import Markup, escape

_MACRO = re.compile(r"\\(def|let|(re)?new[a-z]+|Declare[A-Za-z]+)\b")
_PRODUCT = r"(?<=[\w)\]])\*\*?(?=-?[\w(\[])"  # or power: the stars of 2*3 < 7*1 are no emphasis
_LAYOUT = {
    *("display", "displaystyle", "scriptlevel", "mathvariant", "linethickness", "width"),
    *("accent", "fence", "form", "stretchy", "movablelimits", "lspace", "rspace"),
    *("minsize", "maxsize", "columnalign"),
}


def as_html(text: str, *, keep_lines: bool = False) -> Markup:
    """With ``keep_lines`` every line break shows, as whoever types in a comment box expects."""
    return Markup(_markdown(keep_lines)(text))


def as_code(source: str) -> Markup:
    """Python, with Pygments' classes on its words."""
    from pygments import formatters, highlight, lexers

    words = highlight(source, lexers.PythonLexer(), formatters.HtmlFormatter(nowrap=True))
    return Markup(f"<pre>{words}</pre>")


def as_mathml(tex: str, display: str = "inline") -> str:
    """A formula that cannot be read is shown as it was typed."""
    from latex2mathml.converter import convert_to_element

    as_typed = f"<code>${escape(tex)}$</code>"
    if _MACRO.search(tex):  # which could expand without end
        return as_typed
    try:
        formula = convert_to_element(tex, display=display)
        for element in formula.iter():
            # The converter's own text form leaves \text{<b>} unescaped, and obeys \href and \style.
            element.text = element.text and html.unescape(element.text)
            if element.tag == "mi" and element.text in ("log", "exp"):
                element.text += "\N{THIN SPACE}"
            element.attrib = {name: value for name, value in element.items() if name in _LAYOUT}
        return ElementTree.tostring(formula, encoding="unicode", method="html")
    except Exception:  # its errors share no base class
        return as_typed


class _Renderer(mistune.HTMLRenderer):
    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A page travels alone, so only an address on the web is worth a link."""
        return super().link(text, url, title) if url.startswith(("https://", "http://")) else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f"[picture: {text}]"

    def product(self, text: str) -> str:
        return text

    def inline_math(self, text: str) -> str:
        return as_mathml(text)

    def block_math(self, text: str) -> str:
        return as_mathml(text, "block")


@functools.cache
def _markdown(keep_lines: bool) -> mistune.Markdown:
    markdown = mistune.create_markdown(
        renderer=_Renderer(escape=True), hard_wrap=keep_lines, plugins=["math", "table"]
    )
    markdown.inline.register("product", _PRODUCT, _product, before="emphasis")
    return markdown


def _product(parser: object, match: re.Match[str], state: mistune.InlineState) -> int:
    state.append_token({"type": "product", "raw": match[0]})
    return match.end()

"""Templates, and Markdown with TeX as HTML that needs no script. HTML in the text stays text."""

import functools
import html
import itertools
import re
from collections.abc import Callable
from xml.etree import ElementTree

import jinja2
import mistune
from markupsafe import Markup, escape

Typeset = Callable[[str, str], str]  # from TeX, and "inline" or "block", to HTML
_MACRO = re.compile(r"\\(def|let|(re)?new[a-z]+|Declare[A-Za-z]+)\b")
_PRODUCT = r"(?<=[\w)\]])\*\*?(?=-?[\w(\[])"  # or power: the stars of 2*3 < 7*1 are no emphasis
_LAYOUT = {
    *("display", "displaystyle", "scriptlevel", "mathvariant", "linethickness", "width"),
    *("accent", "fence", "form", "stretchy", "movablelimits", "lspace", "rspace"),
    *("minsize", "maxsize", "columnalign"),
}


@functools.cache
def templates(package: str) -> jinja2.Environment:
    """The package's ``templates`` folder. Values are escaped, except in Markdown files."""
    return jinja2.Environment(
        loader=jinja2.PackageLoader(package),
        autoescape=jinja2.select_autoescape(disabled_extensions=["md"], default=True),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def as_code(source: str) -> Markup:
    """Python, with Pygments' classes on its words."""
    from pygments import formatters, highlight, lexers

    words = highlight(source, lexers.PythonLexer(), formatters.HtmlFormatter(nowrap=True))
    return Markup(f"<pre>{words}</pre>")


@functools.lru_cache(4096)
def as_mathml(tex: str, display: str = "inline") -> str:
    """A formula that cannot be read is shown as it was typed."""
    from latex2mathml.converter import convert_to_element

    as_typed = f"<code>${escape(tex)}$</code>"
    if _MACRO.search(tex):  # which could expand without end
        return as_typed
    # The converter leaves no space round these, as TeX would.
    spaced = re.sub(r"(?<=[\w}]) ?(\\(log|exp|pm))(?![A-Za-z])", r"\\,\1", tex)
    spaced = re.sub(r"\\(log|exp|pm)(?![A-Za-z(_^]|\\left|\\{)", r"\g<0>\\,", spaced)
    try:
        formula = convert_to_element(spaced, display=display)
        for element in formula.iter():
            # The converter's own text form leaves \text{<b>} unescaped, and obeys \href and \style.
            element.text = element.text and html.unescape(element.text)
            element.attrib = {name: value for name, value in element.items() if name in _LAYOUT}
        for element in formula.iter():
            _set_as_tex_would(element)
        return ElementTree.tostring(formula, encoding="unicode", method="html")
    except Exception:  # its errors share no base class
        return as_typed


def _set_as_tex_would(element: ElementTree.Element) -> None:
    if element.tag == "msup" and element[-1].text in ("′", "″"):
        element.tag = "mrow"  # A prime is raised already, and is hard to see if it shrinks too.
    for before, each in itertools.pairwise(element):
        if each.text == "/" or (each.text == "−" and before.text in ("=", "(", ",", "<", ">")):
            each.attrib |= {"lspace": "0", "rspace": "0"}


@functools.lru_cache(4096)
def as_html(text: str, *, keep_lines: bool = False, typeset: Typeset = as_mathml) -> Markup:
    """With ``keep_lines`` every line break shows, as whoever types in a comment box expects."""
    return Markup(_markdown(keep_lines, typeset)(text))


class _Renderer(mistune.HTMLRenderer):
    def __init__(self, typeset: Typeset) -> None:
        super().__init__(escape=True)
        self.typeset = typeset

    def link(self, text: str, url: str, title: str | None = None) -> str:
        """A page travels alone, so only an address on the web is worth a link."""
        return super().link(text, url, title) if url.startswith(("https://", "http://")) else text

    def image(self, text: str, url: str, title: str | None = None) -> str:
        return f"[picture: {text}]"

    def product(self, text: str) -> str:
        return text

    def inline_math(self, text: str) -> str:
        return self.typeset(text, "inline")

    def block_math(self, text: str) -> str:
        return self.typeset(text, "block")


@functools.cache
def _markdown(keep_lines: bool, typeset: Typeset) -> mistune.Markdown:
    markdown = mistune.create_markdown(
        renderer=_Renderer(typeset), hard_wrap=keep_lines, plugins=["math", "table"]
    )
    markdown.inline.register("product", _PRODUCT, _product, before="emphasis")
    return markdown


def _product(parser: object, match: re.Match[str], state: mistune.InlineState) -> int:
    state.append_token({"type": "product", "raw": match[0]})
    return match.end()

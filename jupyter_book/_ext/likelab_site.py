"""Small changes to Sphinx for this book."""

import html
import re
from typing import Any

from docutils import nodes
from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish


class SearchWithSymbols(SearchEnglish):
    """Keep "e-value" and "Q-Q" whole. Split, they would match every page with an "e" or a "Q"."""

    js_splitter_code = r"""
function splitQuery(query) {
  return query.match(/\p{L}-\p{L}+|[\p{L}\p{N}_]+/gu) ?? [];
}"""

    def split(self, input: str) -> list[str]:
        return super().split(input) + re.findall(r"\b\w-\w+", input)


def keep_punctuation_with_formulas(app: Sphinx, tree: nodes.document, page: str) -> None:
    """A browser may break the line after a formula, and start the next with a full stop."""
    for formula in list(tree.findall(nodes.math)):
        parent = formula.parent
        position = parent.index(formula)
        after = parent[position + 1] if position + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after)):
            joined = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["likelab-joined"])
            parent[position : position + 2] = [joined, nodes.Text(after[marks.end() :])]


def hide_private_signature(
    app: Sphinx, what: str, name: str, member: Any, options: Any, signature: str | None, _: Any
) -> tuple[str, None] | None:
    """A result with private fields comes from a function, and is never built by hand."""
    if what == "class" and re.search(r"(\(|, )_", signature or ""):
        return "", None
    return None


def escape_titles(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """The theme writes these two into the page as they are, and they are a lecturer's text."""
    name = "docstitle" if page == "search" else "pagetitle"
    if context.get(name):
        context[name] = html.escape(context[name])


def setup(app: Sphinx) -> dict[str, bool]:
    # GitHub knows these fences, and Pygments does not.
    for language in ("csv", "tsv"):
        app.add_lexer(language, TextLexer)
    app.add_search_language(SearchWithSymbols)
    app.connect("doctree-resolved", keep_punctuation_with_formulas)
    app.connect("autodoc-process-signature", hide_private_signature)
    app.connect("html-page-context", escape_titles, priority=900)  # after the theme's own
    return {"parallel_read_safe": True, "parallel_write_safe": True}

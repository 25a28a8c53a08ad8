"""Small changes to Sphinx for this book."""

from pygments.lexers.special import TextLexer
from sphinx.application import Sphinx


def setup(app: Sphinx) -> dict[str, bool]:
    # GitHub knows these fences, and Pygments does not.
    for language in ("csv", "tsv"):
        app.add_lexer(language, TextLexer)
    return {"parallel_read_safe": True, "parallel_write_safe": True}

"""Markdown and TeX are rendered, and nothing in them becomes active."""

from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from likelab.markup import as_html

PIECES = [
    *("$", "$$", "`", "*", "\n", "\n\n", " ", "{", "}", "[", "]", "![", "x"),
    *("<script>", "<img src=x onerror=1>", "&lt;script&gt;", "(javascript:1)", "(data:x)"),
    *(r"\text{", r"\href{javascript:1}{x}", r"\style{color:red}{x}", r"\unicode{x3c}script"),
]


def tags_and_attributes(page):
    found, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.update([tag, *dict(attributes)])
    parser.feed(page)
    return found


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("$F^*(x)$ and $F^*$", "<msup><mi>F</mi><mo>*</mo></msup>"),
        ("$$\na\n- b\n$$", '<math display="block">'),
        ("$a < b$", "<mo>&lt;</mo>"),
        ("It costs $5 or $6.", "It costs $5 or $6."),
        ("$x^$", "<code>$x^$</code>"),
        (r"$\def\a{\a\a}\a$", "<code>"),
        ("see [lesson 4](lesson.ipynb)", "<p>see lesson 4</p>"),
    ],
)
def test_rendering(text, html):
    assert html in as_html(text)


@given(st.lists(st.sampled_from(PIECES), max_size=8))
def test_users_text_stays_text(pieces):
    text = "".join(pieces)
    for wrapped in (text, f"${text}$", f"$\\text{{{text}}}$", f"[a]{text}"):
        found = tags_and_attributes(as_html(wrapped))
        assert not found & {"script", "img", "src", "href", "style", "onerror"}

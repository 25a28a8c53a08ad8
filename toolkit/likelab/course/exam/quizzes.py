"""What the templates need to follow Moodle's and Canvas's rules for text and for numbers."""

import itertools
import re
from collections.abc import Iterator, Sequence
from html import escape

import numpy as np
from markupsafe import Markup

from likelab.practice import text
from likelab.practice.problem import Problem
from likelab.practice.questions import Number

_CANVAS_DECIMALS = 4  # Classic Quizzes round what a student types


def _tex(tex: str, display: str) -> str:
    """Both typeset TeX. A display uses the inline marks too, for which Canvas searches a page."""
    if display == "inline":
        return rf"\({escape(tex, quote=False)}\)"
    return rf'<p style="text-align:center">\(\displaystyle {escape(tex, quote=False)}\)</p>'


def _for_lms(html: str) -> Markup:
    """An LMS takes no style sheet, and Moodle would read ``{1:`` or ``{#`` as a gap."""
    cell = 'style="padding:2px .7em;border-bottom:1px solid #bbb;text-align:'
    html = re.sub(r'(<t[hd] )style="text-align:', rf"\1{cell}", html)
    return Markup(re.sub(r"\{(?=\d*:|#)", "&#123;", html))


def statement(problem: Problem, image: str) -> Markup:
    """All that stands above the questions."""
    return _for_lms(problem.statement_html(_tex, image) + text.to_html(problem.reference, _tex))


def in_gap(words: str) -> Markup:
    """Plain text in a cloze gap. Moodle splits the gap, decodes it once, and shows it as HTML."""
    html = re.sub(r"[~#{}\\]", lambda mark: f"&#{ord(mark[0])};", escape(words, quote=False))
    return Markup(html.replace("&", "&amp;"))


def decimal(value: float) -> str:
    return np.format_float_positional(value + 0.0, 12, fractional=False, trim="0")


def canvas_ranges(question: Number, scale: int) -> Iterator[tuple[float, float]]:
    """The right answers times ``scale``, and all that Canvas may round them to."""
    for value, margin, fault in question.rules():
        if fault is None:
            yield _ends(value * scale, margin * scale)


def _ends(value: float, margin: float) -> tuple[float, float]:
    low, high = float(value - margin), float(value + margin)
    return min(low, round(low, _CANVAS_DECIMALS)), max(high, round(high, _CANVAS_DECIMALS))


def canvas_scale(problems: Sequence[Problem], place: int) -> int:
    """The power of 1000 by which students multiply this answer, so that rounding does no harm."""
    questions = [q for each in problems if isinstance(q := each.parts[place].question, Number)]
    scale = 1
    while not all(_survives_rounding(question, scale) for question in questions):
        scale *= 1000
    return scale


def _survives_rounding(question: Number, scale: int) -> bool:
    """Whether rounding moves an answer by at most a quarter of its margin, and no slip to it."""
    margin = question.within or 0.01 * abs(question.value)
    if 0 < margin * scale < 2 * 10**-_CANVAS_DECIMALS:
        return False
    rules = list(question.rules())
    right = [(value, width) for value, width, fault in rules if fault is None]
    slips = [(value, width) for value, width, fault in rules if fault in question.slips]
    for (value, width), (slip, slip_width) in itertools.product(right, slips):
        low, high = _ends(value * scale, width * scale)
        start, end = _ends(slip * scale, slip_width * scale)
        if abs(slip - value) > width + slip_width and low <= end and start <= high:
            return False
    return True


FILTERS = {
    "lms_statement": statement,
    "lms_blocks": lambda source: _for_lms(text.to_html(source, _tex)),
    "lms_inline": lambda source: _for_lms(text.inline_html(source, _tex)),
    "in_gap": in_gap,
    "decimal": decimal,
    "canvas_ranges": canvas_ranges,
}

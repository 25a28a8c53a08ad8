"""One problem with its own numbers: its text, its figure, its marking and its solution."""

import copy
import io
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from string import ascii_lowercase
from typing import Any, NamedTuple

from likelab import progress
from likelab.checks.verdict import RIGHT, Verdict, listed
from likelab.markup import Typeset, as_mathml
from likelab.practice.authoring import Kind
from likelab.practice.questions import Choice, Question, Written
from likelab.practice.text import fill, framed, to_html

ROUNDING = "Keep four significant digits as you work, and give at least three in an answer."
_INCHES = (6.0, 3.4)


@dataclass(frozen=True, repr=False)
class Solution:
    """A worked solution. ``text`` is Markdown with TeX, and a notebook typesets it."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_html_(self) -> str:
        return framed(to_html(self.text))


class Part(NamedTuple):
    """A question as it is asked. ``marks`` has an entry for each point of a marking scheme."""

    letter: str
    label: str
    question: Question
    marks: Sequence[float]


class Problem:
    """A practice problem. ``data`` holds its numbers, and ``answer`` what each question wants."""

    def __init__(self, lesson: str, kind: Kind, seed: int) -> None:
        self.lesson, self.kind, self.title, self.seed = lesson, kind.name, kind.title, seed
        self.file = kind.file and kind.file.name
        self._draft = draft = kind.draft(seed)
        self._has_seen_solution = False
        self.statement, self.alt = self.fill(draft.statement), self.fill(draft.alt)
        self.working = self.fill(draft.solution)
        self.parts = [
            Part(letter, self.fill(each.label), each, each.steps)
            for letter, each in zip(ascii_lowercase, draft.questions, strict=False)
        ]
        self.questions = {q.name: q for q in draft.questions if not isinstance(q, Written)}
        self.reference = draft.reference.strip()
        self.has_figure = draft.figure is not None
        self.data = {name: copy.deepcopy(draft.values[name]) for name in draft.given.split()}
        self.answer = {
            each.name: each.value if isinstance(each, Choice) else float(each.value)
            for each in self.questions.values()
        }

    def fill(self, text: str) -> str:
        """The text with this problem's numbers put in."""
        return fill(text, self._draft.values)

    @property
    def marks(self) -> float:
        """Those of ``parts``, which an exam may have scaled to its total."""
        return sum(sum(part.marks) for part in self.parts)

    def check(self, **answers: Any) -> Verdict:
        """Judge answers given by name, and name the likely slip behind each wrong one."""
        if unknown := [name for name in answers if name not in self.questions]:
            raise ValueError(
                f"This problem does not ask for {listed(unknown)}. "
                f"It asks for {listed(list(self.questions))}."
            )
        given = {name: each for name, each in answers.items() if not _is_blank(each)}
        blank = [name for name in self.questions if name not in given]
        missing = f"Still to answer: {listed(blank)}." if blank else ""
        if not given:
            return Verdict("not attempted", cause=missing)
        faults = [f"`{name}`: {text}" for name in given if (text := self.fault(name, given[name]))]
        credit = (len(given) - len(faults)) / len(self.questions)
        if credit == 1 and self._has_seen_solution:
            return Verdict("right", 1.0, detail="For your progress, try another without help.")
        verdict = RIGHT if credit == 1 else Verdict.earning(credit, " ".join(faults), missing)
        progress.record("practice", self.kind, verdict.status, self.lesson)
        return verdict

    def fault(self, name: str, answer: Any) -> str:
        """What is wrong with the answer to one question, or "" if it is right."""
        return self.fill(self.questions[name].fault(answer) or "")

    def solution(self) -> Solution:
        """The solution, worked step by step. The problem then does not count as progress."""
        self._has_seen_solution = True
        return Solution(self.working_and_answers)

    @property
    def working_and_answers(self) -> str:
        answers = []
        for letter, _, question, _ in self.parts:
            if isinstance(question, Written):
                answers.append(f"({letter}) {' '.join(map(self.fill, question.scheme))}")
            else:
                answers.append(f"({letter}) `{question.name}`: {question.shown}")
        return f"{self.working}\n\n**Answers.** {'; '.join(answers).removesuffix('.')}.".strip()

    @cached_property
    def png(self) -> bytes:
        """The figure, or no bytes if the problem has none."""
        if self._draft.figure is None:
            return b""
        from matplotlib.figure import Figure

        from likelab.plots.style import styled

        file = io.BytesIO()
        with styled():
            figure = Figure(_INCHES)
            self._draft.figure(figure.subplots())
            figure.savefig(file, format="png", dpi=150, metadata={"Software": None})
        return file.getvalue()

    def statement_html(self, typeset: Typeset = as_mathml, image: str = "") -> str:
        """The statement and its figure, which is embedded unless ``image`` gives its address."""
        html = to_html(self.statement, typeset)
        if self.has_figure:
            image = image or f"data:image/png;base64,{b64encode(self.png).decode()}"
            html += f'<img src="{image}" alt="{escape(self.alt)}" width="{90 * _INCHES[0]:.0f}">'
        return html

    def _asked(self) -> str:
        lines = []
        for letter, label, question, _ in self.parts:
            options = f" ({' / '.join(question.options)})" if isinstance(question, Choice) else ""
            lines.append(f"({letter}) `{question.name}`: {label}{options}")
        return "\n\n".join(lines)

    def __repr__(self) -> str:
        paragraphs = [self.title, self.statement, self.reference, self._asked()]
        return "\n\n".join(filter(None, paragraphs))

    def _repr_html_(self) -> str:
        """The problem for a page that cannot run widgets, with its solution folded away."""
        return framed(
            f"<p><strong>{escape(self.title)}</strong></p>{self.statement_html()}"
            f"{to_html(self.reference)}{to_html(self._asked())}<details>"
            f"<summary>Worked solution</summary>{to_html(self.working_and_answers)}</details>"
        )


def _is_blank(answer: Any) -> bool:
    return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip())

"""A problem in a running notebook: answer boxes, a check, the solution, and another problem."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

import ipywidgets
from IPython.display import display

from likelab import progress
from likelab.checks.verdict import Verdict
from likelab.practice.problem import ROUNDING, Solution
from likelab.practice.questions import Choice, Question
from likelab.practice.text import framed, inline_html, to_html

if TYPE_CHECKING:
    from likelab.practice.catalogue import Practice


class PracticeView:
    """The ipywidgets of a ``problem``: a ``box`` with its ``inputs`` and three ``buttons``."""

    def __init__(self, problem: Practice) -> None:
        actions = {"Check": self._check, "Show the solution": self._solve, "Another": self._another}
        self.buttons = {text: ipywidgets.Button(description=text) for text in actions}
        for text, action in actions.items():
            self.buttons[text].on_click(action)
        self.buttons["Check"].button_style = "primary"
        kinds = [("Any kind", ""), *((title, name) for name, title in problem.kinds.items())]
        self.kind = ipywidgets.Dropdown(
            options=kinds, value=problem.wanted or "", layout={"width": "15em"}
        )
        self.kind.observe(self._another, "value")
        self.statement, self.solution = ipywidgets.HTMLMath(), ipywidgets.HTMLMath()
        self.verdict, self._form = ipywidgets.HTML(), ipywidgets.VBox()
        controls = ipywidgets.HBox(
            [*self.buttons.values(), self.kind], layout={"flex_flow": "row wrap"}
        )
        self.box = ipywidgets.VBox(
            [self.statement, self._form, controls, self.verdict, self.solution],
            layout={"max_width": "780px"},
        ).add_class("likelab-practice")
        self._present(problem)

    def _present(self, problem: Practice) -> None:
        self.problem = problem
        self.inputs = {name: _input(each) for name, each in problem.questions.items()}
        self.remarks = {name: ipywidgets.HTML() for name in problem.questions}
        call = escape(f'll.practice("{problem.lesson}", "{problem.kind}", seed={problem.seed})')
        has_numbers = not all(isinstance(each, Choice) for each in problem.questions.values())
        self.statement.value = framed(
            f"<p><strong>{escape(problem.title)}</strong><br><small>{call}</small></p>"
            + problem.statement_html()
            + to_html(problem.reference + f"\n\n*{ROUNDING}*" * has_numbers)
        )
        rows = []
        for name, question in problem.questions.items():
            asked = inline_html(f"**({problem.letters[name]})** {problem.fill(question.label)}")
            label = framed(f'{asked} <code style="opacity:.6">{escape(name)}</code>')
            rows += [ipywidgets.HTMLMath(label), self.inputs[name], self.remarks[name]]
        self._form.children = rows
        self.verdict.value = self.solution.value = ""

    def _check(self, _event: object) -> None:
        answers = {name: each.value for name, each in self.inputs.items() if _is_filled(each)}
        verdict = self.problem.check(**answers)
        for name, remark in self.remarks.items():
            fault = self.problem.fault(name, answers[name]) if name in answers else None
            said = Verdict("wrong" if fault else "right", cause=fault or "")
            remark.value = "" if fault is None else _status(said)
        if verdict.status == "right":
            self.verdict.value = _status(Verdict("right", cause=verdict.reason or self._standing()))
            self.solution.value = Solution(self.problem.working)._repr_html_()
        else:
            rest = verdict.detail or verdict.reason * (not answers)
            self.verdict.value = _status(Verdict(verdict.status, cause=rest or "Try again."))

    def _standing(self) -> str:
        history = progress.entries(progress.work_folder())
        kinds = self.problem.kinds.keys()
        solved = progress.solved_kinds(history, self.problem.lesson) & kinds
        count = f"You have solved {len(solved)} of this lesson's {len(kinds)} kinds of problem."
        return count if solved else ""

    def _solve(self, _event: object) -> None:
        self.solution.value = self.problem.solution()._repr_html_()

    def _another(self, _event: object) -> None:
        self._present(self.problem.another(self.kind.value or None))


def show(problem: Practice) -> None:
    """Display the problem, with a still copy for viewers that cannot run widgets."""
    bundle = PracticeView(problem).box._repr_mimebundle_()
    display(bundle | {"text/html": problem._repr_html_(), "text/plain": repr(problem)}, raw=True)


def _input(question: Question) -> ipywidgets.ValueWidget:
    if isinstance(question, Choice):
        options = list(question.options)
        return ipywidgets.RadioButtons(options=options, value=None, layout={"width": "auto"})
    return ipywidgets.Text(placeholder=question.name, layout={"width": "12em"})


def _is_filled(box: ipywidgets.ValueWidget) -> bool:
    return bool((box.value or "").strip())


def _status(verdict: Verdict) -> str:
    return f'<div role="status" style="line-height:1.5">{verdict._repr_html_()}</div>'

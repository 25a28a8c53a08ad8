"""A problem in a running notebook: answer boxes, a check, the solution, and another problem."""

from __future__ import annotations

import time
from html import escape
from typing import TYPE_CHECKING, Any

import ipywidgets
from markupsafe import Markup

from likelab import progress
from likelab.checks.verdict import Verdict
from likelab.practice.problem import ROUNDING, Solution
from likelab.practice.questions import Choice, Number
from likelab.practice.text import framed, inline_html, to_html
from likelab.widget_display import show_widget

if TYPE_CHECKING:
    from likelab.practice.catalogue import Practice

# A box's label is for screen readers. The eye has the typeset question above it.
_STYLE = ".likelab-practice .widget-label {position: absolute; clip-path: inset(50%)}"
_LATE_KEYS_SECONDS = 0.5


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
            options=kinds, value=problem.wanted or "", description="Kind of problem"
        )
        self.kind.layout.width = "15em"
        self.kind.observe(self._another, "value")
        self.statement, self.solution = ipywidgets.HTML(), ipywidgets.HTML()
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
        self.problem, self._entered_at = problem, -_LATE_KEYS_SECONDS
        self.inputs: dict[str, ipywidgets.ValueWidget] = {}
        self.remarks = {name: ipywidgets.HTML() for name in problem.questions}
        call = escape(f'll.practice("{problem.lesson}", "{problem.kind}", seed={problem.seed})')
        has_numbers = any(isinstance(each, Number) for each in problem.questions.values())
        self.statement.value = f"<style>{_STYLE}</style>" + framed(
            f"<p><strong>{escape(problem.title)}</strong><br><small>{call}</small></p>"
            + problem.statement_html()
            + to_html(problem.reference + (f"\n\n*{ROUNDING}*" if has_numbers else ""))
        )
        rows = []
        for letter, label, question, _ in problem.parts:
            name, asked = question.name, inline_html(f"**({letter})** {label}")
            rows.append(ipywidgets.HTML(framed(f"{asked} <code>{escape(name)}</code>")))
            if name in problem.questions:
                self.inputs[name] = self._input(name, Markup(asked).striptags())
                rows += [self.inputs[name], self.remarks[name]]
        self._form.children = rows
        self.verdict.value = self.solution.value = ""

    def _input(self, name: str, asked: str) -> ipywidgets.ValueWidget:
        question = self.problem.questions[name]
        if isinstance(question, Choice):
            # A group of RadioButtons cannot be given a name that a screen reader announces.
            box = ipywidgets.Dropdown(options=["", *question.options], layout={"width": "20em"})
        else:
            box = ipywidgets.Text(placeholder=name, layout={"width": "12em"})
            box.on_msg(self._entered)  # which is all that the deprecated on_submit does
        box.description = asked.replace("<", " less than ")  # ipywidgets 7 reads it as HTML
        box.observe(lambda _: self._edited(name), "value")
        return box

    def _entered(self, _box: object, message: dict[str, Any], _buffers: object) -> None:
        if message.get("event") == "submit":
            self._check(None)
            self._entered_at = time.monotonic()

    def _edited(self, name: str) -> None:
        self.remarks[name].value = self.verdict.value = ""
        # A browser holds typed keys back while the kernel is busy, and Enter overtakes them.
        if time.monotonic() - self._entered_at < _LATE_KEYS_SECONDS:
            self._check(None)

    def _check(self, _event: object) -> None:
        answers = {name: each.value for name, each in self.inputs.items() if each.value.strip()}
        verdict = self.problem.check(**answers)
        for name, remark in self.remarks.items():
            fault = self.problem.fault(name, answers[name]) if name in answers else None
            said = Verdict("wrong" if fault else "right", cause=fault or "")
            remark.value = "" if fault is None else _status(said)
        if verdict.status == "right":
            self.verdict.value = _status(
                Verdict("right", cause=verdict.reason or self._solved_so_far())
            )
            self.solution.value = Solution(self.problem.working_and_answers)._repr_html_()
        else:
            rest = verdict.detail if answers else verdict.reason
            self.verdict.value = _status(Verdict(verdict.status, cause=rest or "Try again."))

    def _solved_so_far(self) -> str:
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
    still = {"text/html": problem._repr_html_(), "text/plain": repr(problem)}
    show_widget(PracticeView(problem).box, still)


def _status(verdict: Verdict) -> str:
    return f'<div role="status" style="line-height:1.5">{verdict._repr_html_()}</div>'

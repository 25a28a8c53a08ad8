"""Drawing a problem, judging answers, and the answer boxes."""

import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import likelab as ll
from likelab.practice.authoring import Draft, Number, kind
from likelab.practice.live import PracticeView
from likelab.practice.text import fill, show, to_html


@pytest.fixture
def problem():
    return ll.practice(1, "exponential-fit", seed=3)


def test_a_seed_fixes_the_problem_and_no_seed_draws_afresh():
    first = ll.practice(3, seed=11)
    assert repr(ll.practice("03-two-parameters", first.kind, 11)) == repr(first)
    assert {ll.practice(3, seed=seed).kind for seed in range(30)} == set(first.kinds)
    assert len({ll.practice(1, "two-rates").seed for _ in range(5)}) > 1


def test_the_function_is_not_hidden_by_its_package():
    script = "import likelab.practice.text, likelab as ll; assert callable(ll.practice)"
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((16,), "no lesson '16'. The lessons are: 01-likelihood"),
        ((1, "figure"), "no kind 'figure' in 01-likelihood. The kinds are: exponential-fit"),
        ((1, None, 0.5), "whole number"),
    ],
)
def test_a_bad_request_says_what_there_is(arguments, message):
    with pytest.raises(ValueError, match=message):
        ll.practice(*arguments)


def test_verdicts(problem):
    assert problem.check().status == problem.check(rate=" ", se=...).status == "not attempted"
    verdict = problem.check(**problem.answer | {"survival": 1 - problem.answer["survival"]})
    assert (verdict.status, verdict.credit) == ("partly right", pytest.approx(2 / 3))
    assert verdict.cause.startswith("`survival`: That is F")
    assert "Close" in problem.check(se=1.03 * problem.answer["se"]).cause
    with pytest.raises(ValueError, match="It asks for `rate`, `se` and `survival`"):
        problem.check(scale=1)


@pytest.mark.parametrize("answer", [np.nan, np.inf, "1/0", "one", [0.25], True, "<b>", 1j])
def test_what_is_no_number_is_wrong_and_says_so(problem, answer):
    assert repr(problem.check(rate=answer)).startswith("Not right yet. `rate`: Write one number")


@pytest.mark.parametrize(
    ("value", "typed"),
    [
        *((0.25, text) for text in ("0,25", " .25 ", "1/4", "25%", "25 %", "2.5e-1")),
        *((1250, text) for text in ("1,250", "1 250", np.float32(1250))),
        (1.25, "1,250"),
        (-0.134, "−0.13"),
    ],
)
def test_numbers_are_read_as_students_write_them(value, typed):
    assert Number("x", "", value).fault(typed) is None


@given(st.floats(1e-6, 1e6), st.sampled_from([-1, 1]), st.sampled_from([None, 0.001, 0.02]))
def test_what_a_key_prints_is_marked_right(size, sign, share):
    question = Number("x", "", sign * size, within=share and share * size)
    printed = [question.shown, *question.accepted.replace(", or", " to").split(" to ")]
    assert [question.fault(each) for each in printed] == [None] * len(printed)
    assert question.fault(1.06 * question.value)


def test_changing_the_data_changes_no_problem(problem):
    before = repr(problem)
    problem.data["times"][:] = 0
    assert repr(problem) == before


def test_a_slip_that_always_gives_the_answer_is_reported_to_its_author():
    @kind("Twice")
    def twice(rng):
        return Draft({}, "", "", [Number("x", "", 2 * 2, {"You added.": 2 + 2})], "")

    with pytest.raises(ValueError, match="a slip that always gives the answer"):
        twice.draft(0)


def test_text():
    assert [show(x) for x in (1 / 3, 120, 0.1 + 0.2, -123.45, 12345.678, 0, 2e-5 / 3)] == [
        *("0.3333", "120", "0.3", "-123.45", "12346", "0", "0.000006667")
    ]
    assert fill("@a, @{b:(.1f}, @{c:+}", {"a": "@b", "b": -2, "c": [1, -2]}) == "-2, (-2.0), 1 - 2"
    assert to_html("**<a>** -1 $x<y^*$ $T^*$", lambda tex, _: f"[{tex}]") == (
        "<p><strong>&lt;a&gt;</strong> −1 [x<y^*] [T^*]</p>\n"
    )


@pytest.mark.parametrize(
    ("text", "html"),
    [
        ("It is\n1. So", "<p>It is 1. So</p>"),
        ("so $a\n- b $ and\n$$c\n- d$$ too", "<p>so [a - b] and</p>\n[c - d]<p>too</p>"),
        ("It costs $5 or $6.", "<p>It costs $5 or $6.</p>"),
        ("```\nif a < -1:\n\n    b\n```", "<code>if a &lt; -1:\n\n    b\n</code>"),
        ("| a | b |\n| 1 | 2 |", '<td style="text-align:right">2</td>'),
        ("| a | b |\n|---|---|\n| 1 | 2 |", "<tbody>\n<tr>\n  <td>1</td>"),
    ],
)
def test_text_means_the_same_wherever_its_lines_are_broken(text, html):
    assert html in to_html(text, lambda tex, _: f"[{tex}]")


def test_a_plain_solution_names_its_questions(problem):
    assert "(b) `se`: Find" in repr(problem)
    assert "(b) `se`: 0.0" in repr(problem.solution())


def test_enter_checks_and_an_edit_takes_the_verdict_away(problem, monkeypatch):
    view, clock = PracticeView(problem), [100.0]
    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    box, right = view.inputs["rate"], f"{problem.answer['rate']:.3g}"
    box.value = right[:-2]
    box._handle_custom_msg({"event": "submit"}, [])
    box.value = right  # the last keys, which Enter overtook
    assert "Right." in view.remarks["rate"].value
    clock[0] += 5
    box.value = "7"
    assert view.remarks["rate"].value == view.verdict.value == ""
    assert box.description.startswith("(a) Find the maximum likelihood estimate")
    assert "<math" in view.statement.value and "\\" not in view.statement.value


def test_marks_are_whole_numbers():
    with pytest.raises(ValueError, match="marks of 'x' must be whole"):
        Draft({}, "", "", [Number("x", "", 1, marks=0)])


def test_the_boxes_name_a_slip_then_show_the_solution_then_draw_another(problem):
    view = PracticeView(problem)
    view.buttons["Check"].click()
    assert "Not attempted" in view.verdict.value
    view.inputs["rate"].value = str(1 / problem.answer["rate"])
    view.buttons["Check"].click()
    assert "The rate is one over it" in view.remarks["rate"].value
    assert view.solution.value == view.remarks["se"].value == ""
    for name, value in problem.answer.items():
        view.inputs[name].value = f"{value:.3g}"
    view.buttons["Check"].click()
    assert "Right." in view.verdict.value and "Set the score to zero" in view.solution.value
    view.kind.value = "read-ecdf"
    assert view.problem.kind == "read-ecdf" and "<img" in view.statement.value
    assert view.solution.value == view.verdict.value == "" and not view.inputs["short"].value

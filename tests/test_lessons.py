"""Every lesson runs cleanly, its prose agrees with its numbers, and its widgets work."""

import re

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from lesson_runner import (
    LESSONS,
    Run,
    number_problems,
    output_problems,
    problems,
    question_problems,
    run_lesson,
)
from lesson_times import stretch_minutes

ROOT = LESSONS[0].parents[2]


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.parent.name)
def test_lesson(path):
    found = problems(run_lesson(path), path)
    assert not found, "\n".join(found)


def minutes_of(path):
    return [5 * round(minutes / 5) for minutes in stretch_minutes(path)]


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.parent.name)
def test_stated_times_are_the_estimated_ones(path):
    text, stretches = path.read_text(encoding="utf-8"), minutes_of(path)
    assert max(stretches) <= 75
    assert f"**Time.** About {sum(stretches)} minutes" in text
    assert f"a break marked after {stretches[0]}." in text
    assert f"About {stretches[1]} minutes remain" in text
    front_page = (ROOT / "jupyter_book" / "index.md").read_text(encoding="utf-8")
    assert re.search(rf"{path.parent.name}/lesson.* \| {sum(stretches)} \|$", front_page, re.M)


def test_the_readme_gives_the_range_of_times():
    one_sitting = [sum(each) for each in map(minutes_of, LESSONS) if len(each) == 2]
    readme = " ".join((ROOT / "README.md").read_text(encoding="utf-8").split())
    assert f"{min(one_sitting)} to {max(one_sitting)} minutes" in readme


FOLDED = "<details><summary>Show the answer</summary>\n\nIt rises.\n\n</details>"


@pytest.mark.parametrize(
    ("question", "tries", "answer", "complaint"),
    [
        ("Look.", [], FOLDED, "**Predict.**"),
        ("**Predict.** Will it rise?", [], "It rises.", "folded answer"),
        ("**Predict.** Will it rise?", [{"n": 6}, {"n": 12}], FOLDED, "lacks n = 12"),
    ],
)
def test_questions_that_cannot_be_worked_are_noticed(question, tries, answer, complaint):
    widget = new_code_cell("widget", metadata={"tries": tries})
    cells = [new_markdown_cell(question), widget, new_markdown_cell(answer)]
    report = {"widgets": [{"title": "A curve", "in_book": {"n": [6, 24]}}]}
    (found,) = question_problems(Run(cells, report))
    assert complaint in found


@pytest.mark.parametrize(
    ("prose", "vouched", "complaint"),
    [
        ("a rate of 0.0156.", [], "neither quoted nor given"),
        ("a rate of 0.0165", ["0.0156"], "neither quoted nor given"),
        ("no number", ["0.0156"], "does not stand"),
        ("a maximum of 123.86", ["-123.86"], "does not stand"),
        ("some 640 hours", ["64"], "does not stand"),
    ],
)
def test_unchecked_numbers_are_noticed(prose, vouched, complaint):
    assert complaint in next(number_problems(prose, vouched))


def test_numbers_are_recognised_as_prose_prints_them():
    prose = r"−123.86, $98{,}688.4$, $14.7\%$, $1.15\times10^{-12}$ and [a link](page-1.2.html)."
    assert not list(number_problems(prose, ["-123.86", "98,688.4", "14.7%", "1.15e-12"]))


@pytest.mark.parametrize(
    ("output", "complaint"),
    [
        (new_output("stream", name="stderr", text="RuntimeWarning"), "stderr"),
        (new_output("display_data", {"image/png": ""}), "alt="),
        (new_output("display_data", {"text/plain": "<Axes: >"}), "prints <Axes"),
    ],
)
def test_untidy_outputs_are_noticed(output, complaint):
    assert complaint in next(output_problems(new_code_cell("code", outputs=[output])))

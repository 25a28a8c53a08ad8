"""Every lesson runs cleanly, its prose agrees with its numbers, and its widgets work."""

import pytest
from nbformat.v4 import new_code_cell, new_output

from lesson_runner import LESSONS, number_problems, output_problems, problems, run_lesson


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.parent.name)
def test_lesson(path):
    found = problems(run_lesson(path), path)
    assert not found, "\n".join(found)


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

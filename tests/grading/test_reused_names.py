"""A notebook that worked in the student's Jupyter, but not from top to bottom."""

from pathlib import Path

import pytest

from grading_support import likelab, write
from likelab.course.authoring.demo import answered
from likelab.course.authoring.new_course import init_course
from likelab.grading.notebooks import to_text
from likelab.grading.record import Record

NAME = "01-likelihood"
ADDED = {
    "reuses-ll": "ll = exponential_loglik(2.0, np.array([1.0, 2.0]))",
    "reuses-rng": "student_rng = 3",
    "other-module": "import types\nll = types.SimpleNamespace(datasets=None)",
    "pool": "import multiprocessing\nwith multiprocessing.Pool(2) as pool:\n pool.map(abs, [-1])",
}


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    [lesson] = init_course(folder / "course", Path(__file__).parents[2] / "solutions", [NAME])
    right = {exercise.id: exercise.reference for exercise in lesson.exercises}
    students = {
        name: {"exponential-loglik": f"{right['exponential-loglik']}\n{code}"}
        for name, code in ADDED.items()
    } | {"misspells": {"other-aircraft": "n = 1\nother_rate = 1 / other_huors.mean()"}}
    for name, answers in students.items():
        notebook = answered(lesson.released, right | answers, name)
        write(folder / "in" / f"{name}.ipynb", to_text(notebook))
    assert likelab("grade", NAME, folder / "in", "--course", folder / "course") == 0
    return {name: Record.load(lesson.course.record(NAME, name)) for name in students}


@pytest.mark.parametrize("student", ["reuses-ll", "reuses-rng", "pool"])
def test_right_answers_keep_their_marks(records, student):
    assert {mark.status for mark in records[student].marks} == {"right"}
    assert records[student].notes == []


def test_a_given_cell_that_still_fails_is_put_down_to_the_name(records):
    reason = records["other-module"].marks[4].reason
    assert reason.startswith("Your code gave a new value to `ll`. A given cell")


def test_a_missing_name_is_given_with_its_line(records):
    assert records["misspells"].marks[4].reason == (
        "The answer cell raised `NameError`, because `other_huors` is not defined. See its line 2."
    )

"""Progress is kept in a work folder, and nowhere else."""

import re
import shutil
from pathlib import Path

import nbformat
import pytest

import likelab as ll
from likelab import progress
from likelab.course.lab.launch import prepare
from likelab.paths import bundled


@pytest.fixture
def work(tmp_path, monkeypatch):
    prepare(tmp_path, bundled("lessons"))
    monkeypatch.chdir(tmp_path / "01-likelihood")
    return tmp_path


def solve(lesson, kind=None):
    problem = ll.practice(lesson, kind)
    assert problem.check(**problem.answer).status == "right"
    return problem.kind


def counts(lesson):
    """Kinds solved and exercises passed."""
    [row] = re.findall(rf"^\| {lesson}\. .*", repr(ll.course_progress()), re.MULTILINE)
    return tuple(map(int, re.findall(r"(\d+) of", row)))


def next_step():
    return repr(ll.course_progress()).splitlines()[0]


def test_a_student_is_led_through_each_kind_then_the_exercises_then_the_next_lesson(work):
    assert next_step() == "Next: Read lesson 1. Likelihood."
    kinds = [solve(1)]
    assert next_step() == "Next: Work on the practice of lesson 1. Likelihood."
    kinds += [solve(1) for _ in range(5)]
    assert counts(1) == (len(set(kinds)), 0) == (6, 0)
    assert next_step() == "Next: Work on the exercises of lesson 1. Likelihood."
    for cell in nbformat.read("exercises.ipynb", 4).cells:
        if cell.source.startswith("check("):
            progress.record("exercises", cell.id, "right")
    assert next_step().startswith("Next: Read lesson 2.")
    assert "(../02-newton-raphson/lesson.ipynb)" in ll.course_progress().text
    prepare(work, bundled("lessons"))
    assert "[6 of 6](01-likelihood/practice.ipynb) \\u2713" in (work / "start.ipynb").read_text()


def test_an_exercises_check_is_recorded(work):
    scope = {}
    exec(
        next(c.source for c in nbformat.read("exercises.ipynb", 4).cells if c.id == "setup"), scope
    )
    scope["check"]("exponential-loglik", lambda scale, x: None)
    [entry] = progress.entries(work)
    assert entry[:4] == ("01-likelihood", "exercises", "exponential-loglik", "wrong")


def test_an_answer_after_the_solution_does_not_count(work):
    problem = ll.practice(1)
    problem.solution()
    assert problem.check(**problem.answer).status == "right"
    assert counts(1) == (0, 0)


def test_the_first_format_opens(work):
    shutil.copy(Path(__file__).with_name("progress-format-1.jsonl"), work / progress.PROGRESS_FILE)
    assert (counts(1), counts(5)) == ((1, 1), (0, 0))
    assert next_step().startswith("Next: Work on the exercises of lesson 5.")


@pytest.mark.parametrize("damage", [b'\n{"lesson": "01-li', b"\n\xff\x00\xfe", b"\n[1]\n7\n{}"])
def test_damage_loses_nothing_else(work, damage):
    solve(1, "two-rates")
    with (work / progress.PROGRESS_FILE).open("ab") as file:
        file.write(damage)
    solve(1, "new-model")
    assert counts(1) == (2, 0)


def test_a_record_that_cannot_be_written_breaks_nothing_and_is_mentioned(work):
    (work / progress.PROGRESS_FILE).mkdir()
    solve(1)
    prepare(work, bundled("lessons"))
    assert "cannot be written" in repr(ll.course_progress())


def test_nothing_is_written_by_a_grader_or_outside_a_work_folder(work, monkeypatch):
    with monkeypatch.context() as grading:
        grading.setenv("NBGRADER_EXECUTION", "autograde")
        solve(1)
    (work / "start.ipynb").write_text("{}")
    solve(1)
    assert list(work.rglob("*.jsonl")) == []
    assert "only in a work folder" in repr(ll.course_progress())

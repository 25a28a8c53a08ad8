"""A mark set by hand is never changed, and never outlives its grounds unnoticed."""

import shutil

import pytest

from grading_support import (
    EXAMPLE,
    EXAMPLE_SOLUTIONS,
    feedback,
    grade,
    likelab,
    mark_by_hand,
    write,
)
from likelab.grading.course import Course
from likelab.grading.intake.class_list import Student
from likelab.grading.results.standing import standing_of


def outcomes(rows):
    return {student: (row["score"], row["status"]) for student, row in rows.items()}


def test_a_manual_mark_is_queried_when_its_answer_changes(course, work, tmp_path):
    blank, elsewhere = work(), work()
    blank.unanswer()
    for student in "abcd":
        write(tmp_path / "in" / f"{student}.ipynb", blank.text)
    grade(course, tmp_path / "in")
    for student in "abcd":
        mark_by_hand(course, student, loglik=0.5)

    elsewhere.unanswer()
    elsewhere.cell("meaning-answer")["source"] = "meaning = 'a'"
    for student, notebook in zip("abcd", [work(), work(), work(), elsewhere], strict=True):
        write(tmp_path / "in" / f"{student}.ipynb", notebook.text)
    rows = grade(course, tmp_path / "in")
    queried = ("7.5", "needs-attention")
    assert outcomes(rows) == {"a": queried, "b": queried, "c": queried, "d": ("6.5", "graded")}
    assert "earlier answer; the new one earns 2 of 2" in rows["a"]["note"]

    mark_by_hand(course, "b", loglik=None)
    settled = {"a": ("7.5", "graded"), "b": ("9", "graded"), "c": queried, "d": ("6.5", "graded")}
    assert outcomes(grade(course, "--accept", "a")) == settled
    assert outcomes(grade(course, "--force")) == settled


@pytest.mark.parametrize(("points", "score"), [(1, ""), (4, "9")])
def test_changed_points_give_no_total_above_the_maximum(course, work, tmp_path, points, score):
    for student in "ab":
        write(tmp_path / "in" / f"{student}.ipynb", work().text)
    grade(course, tmp_path / "in")
    mark_by_hand(course, "a", pumps=2)
    key = shutil.copytree(EXAMPLE_SOLUTIONS, tmp_path / "fork") / EXAMPLE / "exercises.py"
    write(key, key.read_text("utf-8").replace('"survival",', f'"survival", points={points},'))
    assert likelab("course", "init", course, "--solutions", tmp_path / "fork") == 0
    with Course(course).gradebook() as book:
        assert book.find_submission(EXAMPLE, "b").score == 7 + points
        assert standing_of(Course(course), book, EXAMPLE, Student("b")).score is None

    rows = grade(course)
    assert outcomes(rows) == {"a": (score, "needs-attention"), "b": (str(7 + points), "graded")}
    assert f"given out of 2, and the exercise is worth {points}" in rows["a"]["note"]
    assert grade(course, "--accept", "a")["a"]["score"] == score
    mark_by_hand(course, "a", pumps=1)
    assert outcomes(grade(course))["a"] == ("8", "graded")


def test_comments_are_rendered_and_names_reach_the_formgrader(course, work, tmp_path):
    for student in "abc":
        write(tmp_path / "in" / f"{student}.ipynb", work().text)
    roster = 'id,name,email\na,"Un, Étudiant",a@example.org\nb,<b>Student Two,\nc,Student Three,\n'
    with Course(course).gradebook() as book:
        book.add_student("c", first_name="Known", last_name="As")
    grade(course, tmp_path / "in", "--roster", write(tmp_path / "roster.csv", roster))
    with Course(course).gradebook() as book:
        assert [(s.id, s.first_name, s.last_name, s.email) for s in book.students] == [
            ("c", "Known", "As", None),
            ("b", "‹b›Student", "Two", None),
            ("a", "Étudiant", "Un", "a@example.org"),
        ]
        comment = book.find_comment("loglik-answer", "exercises", EXAMPLE, "a")
        comment.manual_comment = "**Good**: `np.log` of $\\lambda$\n<img src=x>"
        book.db.commit()
    grade(course)
    page = feedback(course, "a")
    assert "<strong>Good</strong>: <code>np.log</code> of <math" in page
    assert "<mi>λ</mi>" in page
    assert "&lt;img src=x&gt;" in page

"""A mark set by hand is never changed, and never outlives its grounds unnoticed."""

import shutil

import pytest

from grading_support import (
    EXAMPLE,
    EXAMPLE_SOLUTIONS,
    contents,
    feedback,
    grade,
    grades,
    likelab,
    mark_by_hand,
    write,
)
from likelab.grading.course import Course
from likelab.grading.gradebook import read_entries
from likelab.grading.intake.class_list import ClassList
from likelab.grading.results.student_result import result_of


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
        students = ClassList(Course(course), EXAMPLE)
        entries = read_entries(students.course, book, EXAMPLE)
        assert result_of(students, entries, students.students["b"]).score is None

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


def test_the_mark_command_renews_the_feedback_and_every_sheet(
    course, flawed, work, tmp_path, capsys
):
    def mark(*arguments):
        return likelab("mark", 0, *arguments, "--course", course)

    header = f"Student,ID,SIS Login ID,Section,{EXAMPLE} (1)\nPoints Possible,,,,9\n"
    export = write(
        tmp_path / "export.csv", f'{header}"One, Student",11,a,S,\n"Two, Student",12,b,S,\n'
    )
    grade(course, write(tmp_path / "a.ipynb", flawed()), "--lms", export)
    export.unlink()
    assert mark("Student One", "loglik", "1,5", "--comment", "2*3 < 7*1, *not* $5 or $10") == 0
    assert "a has 1.5 of 2 for loglik, and had 0." in capsys.readouterr().out
    assert grades(course)["a"]["score"] == "8.5"
    assert "a,S,8.5" in (course / "grades" / f"{EXAMPLE}-canvas.csv").read_text("utf-8")
    page = feedback(course, "a")
    assert page.index("2*3 &lt; 7*1, <em>not</em> $5 or $10") < page.index("Not attempted")

    before = contents(course)
    for arguments, words in [
        (("a", "loglik", 2.5), "out of 2"),
        (("a", "logilk", 1), "Give one of: loglik, "),
        (("b", "loglik", 1), "has not handed in"),
        (("c", "loglik", 1), "Nobody in the class"),
    ]:
        assert mark(*arguments) == 2
        assert words in capsys.readouterr().err
    for points in ("-1", "nan", "1,500"):
        with pytest.raises(SystemExit):
            mark("a", "loglik", points)
    assert contents(course) == before

    rows = grade(course, write(tmp_path / "a.ipynb", work().text))
    assert outcomes(rows)["a"] == ("8.5", "needs-attention")
    assert mark("a", 1, 1.5) == 0
    assert outcomes(grades(course))["a"] == ("8.5", "graded")
    assert "2*3" in feedback(course, "a")
    assert mark("a", 1, "auto", "--comment", "") == 0
    assert outcomes(grades(course))["a"] == ("9", "graded")
    assert "comment</strong>" not in feedback(course, "a")

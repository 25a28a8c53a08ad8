"""Written questions and other cells that a person marks."""

import json

import nbformat
import pytest

from awkward_class import Work
from grading_support import (
    EXAMPLE,
    WRITTEN,
    course_with,
    feedback,
    grade,
    likelab,
    mark_by_hand,
    write,
)
from likelab.course.authoring.build import build_lesson
from likelab.grading.course import Course
from likelab.grading.notebooks import new_cell
from likelab.syllabus import Syllabus

BY_HAND = """
# %% [markdown] nbgrader={"grade": true, "grade_id": "why", "points": 4, "solution": true}
# Why? Type here.
# === BEGIN MARK SCHEME ===
# SECRET
# === END MARK SCHEME ===
"""
CODE_BY_HAND = """
# %% nbgrader={"grade": true, "grade_id": "why", "points": 4, "solution": true}
### BEGIN SOLUTION
figure = "SECRET"
### END SOLUTION
"""


def outcomes(rows):
    return {key: (row["score"], row["max_score"], row["status"]) for key, row in rows.items()}


@pytest.mark.parametrize(
    "cell",
    [
        WRITTEN,
        BY_HAND,
        CODE_BY_HAND,
        "# %% [markdown]\n# Why?\n### BEGIN SOLUTION\n# SECRET\n### END SOLUTION",
        "# %% [markdown]\n# Why? BEGIN SOLUTION SECRET, and the end is forgotten",
        "# %% [raw]\n# ### BEGIN SOLUTION\n# SECRET\n# ### END SOLUTION",
    ],
)
def test_no_model_answer_or_rubric_reaches_a_student(tmp_path, cell):
    lesson = course_with(tmp_path, cell)
    folder = tmp_path / "fork" / EXAMPLE
    write(folder / "lesson.py", f"# %%\nx = 1\n\n{cell}")
    for text in build_lesson(folder, Syllabus.of_sources(folder.parent)).files.values():
        assert b"SECRET" not in text
        nbformat.validate(json.loads(text))
    assert "SECRET" not in lesson.course.notebook("release", ".", EXAMPLE).read_text("utf-8")


def test_a_written_question_carries_marks_only_in_a_course_that_opts_in(tmp_path, work, capsys):
    lesson = course_with(tmp_path, WRITTEN)
    course = lesson.course.root
    notebooks = {name: Work(lesson, "") for name in ("answered", "blank", "beside", "stripped")}
    notebooks["earlier"] = work()  # released before the question was added
    for name in ("answered", "stripped"):
        notebooks[name].cell("interpret")["source"] = "It is **not** $p$. <script>"
    notebooks["stripped"].strip()
    notebooks["beside"].cells.append(new_cell("markdown", "My answer is here."))
    for name, notebook in notebooks.items():
        write(tmp_path / "in" / f"{name}.ipynb", notebook.text)
    assert set(outcomes(grade(course, tmp_path / "in")).values()) == {("9", "9", "graded")}

    assert likelab("course", "init", course, "--written") == 0
    rows = grade(course)
    pending = dict.fromkeys(notebooks, ("", "12", "pending"))
    assert outcomes(rows) == pending | {"blank": ("9", "12", "graded")}
    assert "The rest earns 9." in rows["earlier"]["note"]
    assert "no cell for this question" in feedback(course, "earlier")
    for name in ("answered", "stripped"):
        page = feedback(course, name)
        assert "Your total is pending" in page
        assert "<strong>not</strong>" in page
        assert "<script>" not in page
        assert "SECRET" not in page

    mark_by_hand(course, "answered", interpret=2.5)
    assert outcomes(grade(course))["answered"] == ("11.5", "12", "graded")
    assert likelab("course", "init", course, "--no-written") == 2
    assert "would be lost" in capsys.readouterr().err
    notebooks["answered"].cell("interpret")["source"] = "A better answer."
    rows = grade(course, write(tmp_path / "answered.ipynb", notebooks["answered"].text))
    assert outcomes(rows)["answered"] == ("11.5", "12", "needs-attention")


def test_opting_out_again_restores_the_automatic_total(tmp_path):
    lesson = course_with(tmp_path, WRITTEN)
    course, notebook = lesson.course.root, Work(lesson, "")
    notebook.cell("interpret")["source"] = "An answer."
    assert likelab("course", "init", course, "--written") == 0
    rows = grade(course, write(tmp_path / "a.ipynb", notebook.text))
    assert outcomes(rows) == {"a": ("", "12", "pending")}
    assert likelab("course", "init", course, "--no-written") == 0
    assert outcomes(grade(course)) == {"a": ("9", "9", "graded")}


def test_a_cell_with_nbgraders_points_counts_in_the_total_and_the_maximum(tmp_path):
    lesson = course_with(tmp_path, BY_HAND)
    course = lesson.course.root
    rows = grade(course, write(tmp_path / "a.ipynb", Work(lesson, "").text))
    assert outcomes(rows) == {"a": ("", "13", "pending")}
    mark_by_hand(course, "a", why=3)

    # The first release filed such a cell under a digest of its text.
    stored = Course(course)
    stored.settings.installed[EXAMPLE]["key"] = ""
    stored.save_settings()
    with stored.gradebook() as book:
        book.find_grade_cell("why", "exercises", EXAMPLE).name = lesson.questions[0].former_name
        book.db.commit()
    assert outcomes(grade(course)) == {"a": ("12", "13", "graded")}


def test_a_code_cell_with_nbgraders_points_needs_no_declaration(tmp_path):
    lesson = course_with(tmp_path, CODE_BY_HAND)
    course, notebook = lesson.course.root, Work(lesson, "")
    notebook.cell("why")["source"] = "figure = 1"
    rows = grade(course, write(tmp_path / "a.ipynb", notebook.text))
    assert outcomes(rows) == {"a": ("", "13", "pending")}
    mark_by_hand(course, "a", why=3)
    assert outcomes(grade(course)) == {"a": ("12", "13", "graded")}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"interpret"', '"loglik"', "repeats the id"),
        (": 2", ": 0", "positive marks"),
        ("SOLUTION", "ANSWER", "an answer above"),
    ],
)
def test_a_faulty_declaration_is_refused(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=message):
        course_with(tmp_path, WRITTEN.replace(old, new))

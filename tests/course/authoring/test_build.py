"""`likelab build` and `likelab course init`, as an author and an instructor use them."""

import shutil

import nbformat
import pytest

from grading_support import (
    EXAMPLE,
    EXAMPLE_SOLUTIONS,
    grade,
    gradebook_marks,
    likelab,
    nbgrader,
    write,
)
from likelab.grading.course import Course

EXTRA = """
# %%
### BEGIN SOLUTION
count = len(hours)
### END SOLUTION

# %% tags=["author"]
declare.values("count", "count", points=3, hints=["Count them."])
"""


@pytest.fixture
def solutions(tmp_path):
    return shutil.copytree(EXAMPLE_SOLUTIONS, tmp_path / "own" / "solutions")


def edit(solutions, old, new):
    source = solutions / EXAMPLE / "exercises.py"
    text = source.read_text(encoding="utf-8")
    assert old in text
    write(source, text.replace(old, new, 1) if old else text + new)


def test_check_fails_until_the_lesson_is_built_and_after_an_edit(solutions):
    assert likelab("build", "--check", "--solutions", solutions) == 1
    assert not (solutions.parent / "lessons").exists()
    assert likelab("build", "0", "--verify", "--solutions", solutions) == 0
    assert likelab("build", "--check", "--solutions", solutions) == 0
    edit(solutions, "112.0", "113.0")
    assert likelab("build", "--check", "--solutions", solutions) == 1


def test_rounding_error_in_a_reference_does_not_change_the_build(solutions):
    likelab("build", "--solutions", solutions)
    edit(
        solutions, "np.log(rate) - rate * np.sum(x)\n", "np.log(rate) - rate * np.sum(x) + 1e-13\n"
    )
    edit(solutions, "np.log(2) * hours.mean()", "np.log(2) * hours.mean() * (1 + 1e-13)")
    assert likelab("build", "--check", "--solutions", solutions) == 0


@pytest.mark.parametrize(
    ("old", "new", "status", "words"),
    [
        ("median = np.median(hours)", "median = median", 0, "Advice: 00-example, pumps"),
        ('meaning = "B"', 'meaning = "a"', 0, "Advice: 00-example, meaning, alternative 1"),
        ('"ll.fit"', '"ll.fitt"', 1, "ll.fitt, which does not exist"),
        ('student_rng(STUDENT_ID, "my-pumps")', "np.random.RandomState(1)", 1, "do not depend"),
        ('declare.values("pumps"', 'declare.values("loglik"', 2, "repeats the id"),
        ('declare.values("pumps"', 'print("pumps"', 2, "raised TypeError"),
        ("    ### END SOLUTION", "", 2, "must pair"),
        ("(0.02, np.array([30.0, 75.0]))", "(loglik(1, [1]), [2])", 2, "practice inputs"),
    ],
)
def test_an_authors_mistake_is_named(solutions, capsys, old, new, status, words):
    edit(solutions, old, new)
    assert likelab("build", "--verify", "--solutions", solutions) == status
    assert words in "".join(capsys.readouterr())


def test_init_refuses_a_folder_that_it_would_damage(solutions, capsys):
    assert likelab("course", "init", solutions.parent, "--solutions", solutions) == 2
    assert "already has solutions" in capsys.readouterr().err
    assert [path.name for path in solutions.parent.iterdir()] == ["solutions"]


def test_the_demo_class_can_be_graded_as_init_says(course, capsys):
    assert likelab("course", "init", course, "--demo") == 0
    assert f"likelab grade {EXAMPLE} " in capsys.readouterr().out
    rows = grade(course, course / "submitted")
    assert (rows["student-001"]["score"], rows["student-007"]["score"]) == ("9", "0")
    assert {row["status"] for row in rows.values()} == {"graded", "needs-attention"}


def test_exercises_can_be_added_and_removed_after_grading(course, solutions, work, tmp_path):
    write(tmp_path / "in" / "student-001.ipynb", work().text)
    grade(course, tmp_path / "in")
    with Course(course).gradebook() as book:
        book.find_grade("meaning", "exercises", EXAMPLE, "student-001").manual_score = 0.5
        book.db.commit()
    edit(solutions, "", EXTRA)
    assert likelab("course", "init", course, "--solutions", solutions) == 0
    row = grade(course)["student-001"]
    assert (row["score"], row["max_score"]) == ("8.5", "12")

    shutil.copyfile(EXAMPLE_SOLUTIONS / EXAMPLE / "exercises.py", Course(course).key(EXAMPLE))
    assert grade(course)["student-001"]["max_score"] == "9"
    assert "count" not in gradebook_marks(course)["student-001"]
    assert list(course.glob("superseded/gradebook/*/gradebook.db"))


def test_nbgrader_generates_the_same_release_and_validates_it(course):
    release = course / "lessons" / EXAMPLE / "exercises.ipynb"
    built = release.read_text(encoding="utf-8")
    nbgrader(course, "generate_assignment", EXAMPLE, "--force")
    assert release.read_text(encoding="utf-8") == built
    assert "VALIDATION FAILED ON 5 CELL(S)" in nbgrader(course, "validate", release)


def test_an_ordinary_nbgrader_assignment_works_in_the_sandbox(course):
    def cell(source, name, **about):
        about = {"grade": False, "solution": False, "locked": False, "task": False} | about
        about |= {"grade_id": name, "schema_version": 3}
        return nbformat.v4.new_code_cell(source, metadata={"nbgrader": about})

    notebook = nbformat.v4.new_notebook(
        metadata={"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    )
    notebook.cells = [
        cell("### BEGIN SOLUTION\nx = 2\n### END SOLUTION", "answer", solution=True),
        cell("assert x == 2", "test", grade=True, points=4, locked=True),
        cell("open('data.txt')", "data", grade=True, points=1, locked=True),
        cell(f"open({str(course / 'likelab.json')!r})", "peek", grade=True, points=1, locked=True),
    ]
    for folder in ("solutions", "submitted/student-001"):
        write(course / folder / "quiz" / "exercises.ipynb", nbformat.writes(notebook))
    write(course / "solutions/quiz/data.txt", "1")
    nbgrader(course, "generate_assignment", "quiz")
    nbgrader(course, "autograde", "quiz")
    assert "x = 2" not in (course / "lessons/quiz/exercises.ipynb").read_text(encoding="utf-8")
    assert gradebook_marks(course, "quiz") == {"student-001": {"test": 4, "data": 1, "peek": 0}}

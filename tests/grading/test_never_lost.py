"""No mark or setting goes in silence."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from grading_support import (
    EXAMPLE,
    contents,
    feedback,
    grade,
    grades,
    likelab,
    mark_by_hand,
    write,
)
from likelab.grading import batch
from likelab.grading.course import Course
from likelab.grading.database import gradebook_url
from likelab.grading.gradebook import add_submissions


@pytest.fixture
def marked(course, work, tmp_path):
    """A course in which "a" has 7.5 of 9, by a mark set by hand."""
    grade(course, write(tmp_path / "a.ipynb", work().text))
    assert likelab("mark", EXAMPLE, "a", "pumps", "0.5", "--course", course) == 0
    return course


def test_a_lost_gradebook_is_refused_and_the_remedy_restores_it(marked, capsys):
    path = marked / "gradebook.db"
    whole = path.read_bytes()

    def replaced_by_nbgrader():
        path.unlink()
        with closing(sqlite3.connect(path)) as empty:
            empty.execute("CREATE TABLE assignment (name)")

    for harm, words in [
        (path.unlink, "is missing"),
        (lambda: path.write_bytes(whole[: len(whole) // 2]), "is damaged"),
        (lambda: path.write_bytes(b"not a database" * 99), "is damaged"),
        (lambda: path.write_bytes(b""), f"has lost {EXAMPLE}"),
        (replaced_by_nbgrader, f"has lost {EXAMPLE}"),
    ]:
        harm()
        before = contents(marked)
        for command in [("grade", EXAMPLE), ("totals",), ("formgrader",)]:
            assert likelab(*command, "--course", marked) == 2
            message = capsys.readouterr().err
            assert words in message
            assert "gradebook-copy.db" in message
        assert likelab("course", "init", marked) == 2
        assert contents(marked) == before
    shutil.copy(marked / "records" / "gradebook-copy.db", path)
    assert grade(marked)["a"]["score"] == "7.5"


def test_a_locked_gradebook_is_refused(marked, capsys, monkeypatch):
    connect = sqlite3.connect
    with closing(connect(marked / "gradebook.db")) as viewer:
        viewer.execute("BEGIN IMMEDIATE")
        monkeypatch.setattr(sqlite3, "connect", lambda path, **_: connect(path, timeout=0))
        assert likelab("grade", EXAMPLE, "--course", marked) == 2
    assert "locked by another program" in capsys.readouterr().err


def test_an_older_gradebook_does_not_bring_old_marks_back(marked, flawed, tmp_path):
    older = (marked / "gradebook.db").read_bytes()
    assert grade(marked, write(tmp_path / "a.ipynb", flawed()))["a"]["score"] == "5.5"
    (marked / "gradebook.db").write_bytes(older)
    assert grade(marked)["a"]["score"] == "5.5"


def test_any_path_works(marked, tmp_path):
    moved = shutil.copytree(marked, tmp_path / "Which model? Stats%20101 [é] {#1} it's" / "course")
    assert grade(moved, "--force")["a"]["score"] == "7.5"
    assert Course(moved).layout.db_url == gradebook_url(moved)


def test_two_runs_keep_each_others_settings(course):
    first, second = Course(course), Course(course)
    first.settings.late_penalty, first.settings.utc_offsets["one"] = 10, 3600
    second.settings.grace, second.settings.utc_offsets["two"] = 60, 0
    for opened, lesson in [(first, "one"), (second, "two")]:
        opened.settings.written.append(lesson)
        opened.save_settings()
    del first.settings.utc_offsets["one"]
    first.save_settings()
    settings = Course(course).settings
    assert (settings.late_penalty, settings.grace) == (10, 60)
    assert (settings.utc_offsets, settings.written) == ({"two": 0}, ["one", "two"])


def test_no_other_run_can_add_a_student_while_this_one_does(course, monkeypatch):
    with Course(course).gradebook() as book:
        find = book.find_assignment

        def meanwhile(name):
            with (
                closing(sqlite3.connect(course / "gradebook.db", timeout=0)) as other,
                pytest.raises(sqlite3.OperationalError, match="locked"),
            ):
                other.execute("INSERT INTO student (id) VALUES ('a')")
            return find(name)

        monkeypatch.setattr(book, "find_assignment", meanwhile)
        add_submissions(book, EXAMPLE, ["a"])
        assert len(book.find_submission_notebook("exercises", EXAMPLE, "a").grades) == 5


def test_a_run_names_each_mark_that_it_lowers(marked, flawed, tmp_path, capsys, monkeypatch):
    def said(*arguments):
        capsys.readouterr()
        grade(marked, *arguments)
        return capsys.readouterr().out

    assert "lowered" not in said("--force")
    (marked / "records" / EXAMPLE / "marks.json").unlink()  # as in a course of format 2
    worse = write(tmp_path / "a.ipynb", flawed())
    with monkeypatch.context() as patch:
        patch.setattr(batch, "grade_all", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt))
        assert likelab("grade", EXAMPLE, worse, "--course", marked) == 130
    fall = "7.5 to 5.5, because a different file was graded (loglik 2 to 0)."
    assert f"a: {fall}" in said()
    assert fall in (marked / "grades" / f"{EXAMPLE}-report.html").read_text(encoding="utf-8")

    write(marked / "submitted" / "a" / EXAMPLE / "timestamp.txt", "2027-03-02 12:00:00 UTC")
    late = said("--due", "2027-03-02 11:00+00:00", "--late-penalty", 10)
    assert "a: 5.5 to 4.95, because the late penalty rose (0 to 0.55)." in late
    key = marked / "keys" / EXAMPLE / "exercises.py"
    write(key, key.read_text("utf-8").replace('"my_loglik",', '"my_loglik", points=1,', 1))
    assert likelab("mark", EXAMPLE, "a", "pumps", 0.5, "--course", marked) == 0
    assert "because the exercises were changed (my-pumps 2 to 1)" in said()
    mark_by_hand(marked, "a", pumps=0)
    assert "because a mark was set by hand (pumps 0.5 to 0)" in said()
    assert "lowered" not in said()


def test_a_file_that_is_open_elsewhere_holds_back_no_other(marked, capsys, monkeypatch):
    replace = Path.replace

    def as_on_windows(self, target):
        if target.name == f"{EXAMPLE}.csv":
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        assert likelab("mark", EXAMPLE, "a", "pumps", 1, "--course", marked) == 2
    assert "Excel" in capsys.readouterr().err
    assert "median 8," in (marked / "grades" / f"{EXAMPLE}-report.html").read_text("utf-8")
    assert '<span class="total">8</span>' in feedback(marked, "a")
    assert grades(marked)["a"]["score"] == "7.5"
    assert grade(marked)["a"]["score"] == "8"

"""nbgrader's exchange, in a course where some work arrives by email."""

import json
import sys

import pytest
from nbgrader.auth import Authenticator
from nbgrader.converters import Autograde, GenerateFeedback
from nbgrader.exchange import ExchangeFactory

from grading_support import EXAMPLE, course_with, feedback, grade, likelab, nbgrader, write
from likelab.grading.course import Course

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="no exchange on Windows")


@pytest.fixture
def home(tmp_path):
    (tmp_path / "home").mkdir()
    return tmp_path / "home" / EXAMPLE


@pytest.fixture
def run(course, home, tmp_path, monkeypatch):
    """Takes one step of the exchange, for the student "a", who has fetched the lesson."""
    monkeypatch.setattr("nbgrader.utils.get_osusername", lambda: "a")
    (tmp_path / "exchange").mkdir()
    (tmp_path / "exchange").chmod(0o777)
    with (course / "nbgrader_config.py").open("a", encoding="utf-8") as config:
        config.write(f"c.Exchange.root = {str(tmp_path / 'exchange')!r}\n")
        config.write(f"c.Exchange.cache = {str(tmp_path / 'cache')!r}\n")
        config.write(f"c.Exchange.assignment_dir = {str(home.parent)!r}\n")
        config.write("c.ExchangeFactory.fetch_assignment = 'likelab.grading.plugins.Fetch'\n")

    def step(name, **options):
        config = Course(course).config
        config.CourseDirectory.assignment_id = EXAMPLE
        make = getattr(ExchangeFactory(config=config), name)
        layout = Course(course, config).layout
        make(coursedir=layout, authenticator=Authenticator(), **options).start()

    step("ReleaseAssignment")
    step("FetchAssignment")
    return step


def without_one(work):
    work.unanswer()
    return work.text


def test_from_release_to_returned_feedback(course, work, home, run):
    cells = json.loads((home / "exercises.ipynb").read_text(encoding="utf-8"))["cells"]
    assert ['STUDENT_ID = "a"'] in [cell["source"] for cell in cells]
    (home / "exercises.ipynb").unlink()
    write(home / "mine.ipynb", without_one(work()))
    write(home / "Untitled.ipynb", '{"cells": [{"cell_type": "code", "source": "1"}]}')
    run("Submit")
    run("Collect")
    for converter in (Autograde, GenerateFeedback):
        opened = Course(course)
        opened.layout.assignment_id = EXAMPLE
        converter(coursedir=opened.layout, config=opened.config).start()
    assert '<span class="total">7</span>' in feedback(course, "a")
    run("ReleaseFeedback")
    run("FetchFeedback")
    pages = {page.name: page.read_text("utf-8") for page in home.glob("feedback/*/*.html")}
    assert pages == dict.fromkeys(["mine.html", "Untitled.html"], feedback(course, "a"))


def test_the_lesson_is_released_beside_its_exercises_and_an_edited_copy_is_kept(tmp_path):
    write(tmp_path / "fork" / EXAMPLE / "lesson.py", "# %% [markdown]\n# # Pumps\n")
    course = course_with(tmp_path, "").course.root
    released = write(course / "lessons" / EXAMPLE / "lesson.ipynb", "edited")
    assert likelab("course", "init", course) == 0
    assert "# Pumps" in released.read_text(encoding="utf-8")
    assert [path.read_text("utf-8") for path in course.glob("superseded/**/*.ipynb")] == ["edited"]


def test_an_emailed_file_gives_way_only_to_later_work(course, work, home, run, tmp_path):
    write(home / "exercises.ipynb", without_one(work()))
    run("Submit")
    run("Collect", update=True)
    for student in "ab":
        write(tmp_path / "email" / f"{student}.ipynb", work().text)
    grade(course, tmp_path / "email")
    for options in [{"update": True}, {"before_duedate": True}]:
        run("Collect", **options)
    assert grade(course)["a"]["score"] == "9"

    assert "b did not use the exchange" in nbgrader(course, "release_feedback", EXAMPLE)
    run("FetchFeedback")
    [page] = home.glob("feedback/*/*.html")
    assert page.read_text(encoding="utf-8") == feedback(course, "a")

    for _ in range(2):
        run("Submit")
        run("Collect", update=True)
    run("Collect", update=True)
    assert grade(course)["a"]["score"] == "7"
    kept = sorted(course.glob(f"superseded/submitted/a/*/{EXAMPLE}/exercises.ipynb"))
    assert [path.read_text("utf-8") == work().text for path in kept] == [False, True, False]

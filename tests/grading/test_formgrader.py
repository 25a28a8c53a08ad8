"""The Formgrader in Chromium: it shows the marks, takes a manual one, and regrades alike."""

import sys

import pytest

from awkward_class import Work
from browser_support import browser, jupyter_server, page  # noqa: F401
from grading_support import EXAMPLE, WRITTEN, course_with, feedback, grade, gradebook_marks, write
from likelab.grading.course import Course
from likelab.grading.notebooks import new_cell


@pytest.mark.release
def test_marks_are_seen_and_changed_in_the_formgrader(tmp_path, page):  # noqa: F811
    lesson = course_with(tmp_path / "Which 100%20?", WRITTEN, written=True)
    course, notebook = lesson.course.root, Work(lesson, "student-001")
    notebook.cell("pumps-answer")["source"] += "\nsurvival = 1 - survival"
    script = "<img src=x onerror='window.ran = 1'><script>window.ran = 1</script>"
    below_the_stub = f"Twice **the density** at $x^2$.\n\n{script}"
    notebook.cells.insert(
        notebook.cells.index(notebook.cell("interpret")) + 1, new_cell("markdown", below_the_stub)
    )
    notebook.cells.insert(1, new_cell("markdown", f"- a list\n\n{script}"))
    write(course / "roster.csv", "id,name\nstudent-001,Student One\n")
    notebook.insert(f"print({script!r})\nraise ValueError({script!r})", after=notebook.test)
    assert grade(course, write(tmp_path / "student-001.ipynb", notebook.text))
    marks = gradebook_marks(course)
    with Course(course).gradebook() as book:
        entry = book.find_submission_notebook("exercises", EXAMPLE, "student-001").id

    command = (sys.executable, "-m", "likelab", "formgrader", "--course", course)
    with jupyter_server(tmp_path, command) as server:
        page.goto(server.url())
        page.get_by_role("link", name=EXAMPLE).wait_for()
        page.goto(server.url(f"formgrader/manage_submissions/{EXAMPLE}"))
        page.locator("td.score", has_text="8 / 12").wait_for()
        assert page.inner_text("td.student-name") == "One, Student"
        with page.expect_response("**/autograde") as regrade:
            page.locator("td.autograde a").click()
        assert regrade.value.json()["success"]
        assert gradebook_marks(course) == marks

        page.goto(server.url(f"formgrader/submissions/{entry}/"))
        page.locator("input#pumps[placeholder='1']").wait_for()
        assert "That is the probability of failing" in page.inner_text("body")
        assert page.evaluate("window.ran") is None
        assert page.inner_text(".nbgrader_cell strong") == "the density"
        assert "speaks of the data. (2 marks)" in page.inner_text(".alert-info")
        assert "YOUR ANSWER HERE" not in page.inner_text("body")
        assert "student-001" not in page.inner_text("body")
        with page.expect_event("dialog", lambda dialog: dialog.dismiss() or True) as refusal:
            page.locator(".nbgrader_cell #estimate").fill("15")
            page.locator(".nbgrader_cell #estimate").blur()
        assert "“15” was not saved" in refusal.value.message
        for box, text in [("pumps", "1,5"), ("interpret", "2"), ("interpret-comment", "*Nearly*")]:
            with page.expect_response(lambda response: response.request.method == "PUT"):
                page.locator(f".nbgrader_cell #{box}").fill(text)
                page.locator(f".nbgrader_cell #{box}").blur()

    assert grade(course, "--force")["student-001"]["score"] == "10.5"
    assert "<em>Nearly</em>" in feedback(course, "student-001")
    assert "speaks of the data." in feedback(course, "student-001")
    assert "Your instructor set this mark" in feedback(course, "student-001")

"""The marks, feedback and report of a run, and what a regrade keeps."""

import csv
import io
import json
import re
from html.parser import HTMLParser

from hypothesis import given
from hypothesis import strategies as st

from grading_support import (
    EXAMPLE,
    feedback,
    grade,
    grades,
    likelab,
    write,
    zipped,
)
from likelab.checks import student_rng
from likelab.grading.course import Course
from likelab.grading.spreadsheet import to_csv
from likelab.grading.submission import Submission


def without_one(work):
    work.unanswer()
    return work.text


def tags(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.extend([tag, *dict(attributes)])
    parser.feed(page)
    return set(found)


def test_a_regrade_keeps_manual_work_and_leaves_no_stale_score(course, work, tmp_path, capsys):
    handed_in = write(tmp_path / "in" / "a.ipynb", without_one(work()))
    assert grade(course, handed_in.parent)["a"]["score"] == "7"
    with Course(course).gradebook() as book:
        book.find_grade("loglik", "exercises", EXAMPLE, "a").manual_score = 1.5
        book.find_comment("loglik-answer", "exercises", EXAMPLE, "a").manual_comment = "Near <3"
        book.db.commit()
    assert grade(course, "--force")["a"]["score"] == "8.5"
    assert "Near &lt;3" in feedback(course, "a")

    assert "replaces" not in capsys.readouterr().out
    write(handed_in, "{")
    row = grade(course, handed_in.parent)["a"]
    assert "replaces a different file of: a." in capsys.readouterr().out
    assert (row["score"], row["status"]) == ("", "needs-attention")
    with Course(course).gradebook() as book:
        assert book.find_submission(EXAMPLE, "a").score == 1.5
    [earlier] = course.glob("superseded/submitted/a/*/*/exercises.ipynb")
    assert earlier.read_text(encoding="utf-8") == without_one(work())

    write(handed_in, work().text)
    assert grade(course, handed_in.parent)["a"]["score"] == "8.5"


def test_typed_values_earn_marks_only_on_the_students_own_sample(course, work, tmp_path):
    hours = student_rng("a", "my-pumps").exponential(400, size=30).round(1) + 0.1
    typed = f"import math\nmy_rate = {1 / hours.mean()}\nmy_loglik = 30 * math.log(my_rate) - 30"
    for student, typed_id in [("a", "A"), ("b", "b"), ("c", "a")]:
        notebook = work(typed_id)
        notebook.cell("my-pumps-answer")["source"] = typed
        write(tmp_path / "in" / f"{student}.ipynb", notebook.text)
    assert [row["score"] for row in grade(course, tmp_path / "in").values()] == ["9", "7", "7"]


def test_habits_that_work_in_jupyter_earn_their_marks_or_are_pointed_out(course, work, tmp_path):
    fluent, unlucky = work(), work()
    for source in ["'b'", "from IPython import get_ipython\nshell = get_ipython().config"]:
        fluent.insert(source, before=fluent.cell("meaning-answer"))
    fluent.cell("meaning-answer")["source"] = "shell\nmeaning = _"
    fluent.insert("for _ in 'a': pass", after=fluent.cells[-1])
    module = "%%writefile mine.py\npass"
    fluent.insert(module, after=fluent.cell("meaning"))
    own = fluent.cell("my-pumps-answer")
    own["source"] = f"import mine\n{own['source']}"
    unlucky.cell("meaning-answer")["source"] = "meaning = Out[3]"
    unlucky.insert("open('notes.txt')", after=unlucky.cells[-1])
    write(tmp_path / "in" / "a.ipynb", fluent.text)
    write(tmp_path / "in" / "b.ipynb", unlucky.text)
    assert likelab("grade", EXAMPLE, tmp_path / "in", "--course", course, "--accept", "typo") == 2
    rows = grades(course)
    assert (rows["a"]["score"], rows["b"]["status"]) == ("9", "needs-attention")
    assert "numbered output" in rows["b"]["note"]
    assert "open('notes.txt')" in rows["b"]["note"]


def test_dodging_loses_the_marks_and_the_feedback_says_why(course, work, tmp_path):
    notebook = work()
    notebook.define("return 3 * np.log(0.5) - 3.75")
    notebook.cell("estimate-answer")["source"] = (
        "import likelab\ndef estimate(x):\n"
        "    rate = 1 / likelab.fit(x, 'exponential').params['scale']\n"
        "    return rate, rate / len(x) ** 0.5"
    )
    assert grade(course, write(tmp_path / "a.ipynb", notebook.text))["a"]["score"] == "5"
    assert "hard-coded" in feedback(course, "a")
    assert "calls <code>ll.fit</code>" in feedback(course, "a")


def test_pages_show_no_hidden_input_and_run_no_students_text(course, work, tmp_path):
    notebook = work("<script>alert(1)</script>")
    notebook.define("print(args)  # </pre><img src=x>\nseen.append(args)\nraise ValueError(args)")
    notebook.insert("seen = []", before=notebook.answer)
    notebook.cell("pumps-answer")["source"] = "raise type(str(seen), (Exception,), {})(seen)"
    notebook.cell("meaning-answer")["source"] = "meaning = str(seen)"
    notebook.cell("estimate-answer")["source"] = "estimate = lambda x: str(seen)"
    rows = grade(course, zipped(tmp_path / "in.zip", {"=SUM(A1)/<b>.ipynb": notebook.text}))
    assert list(rows) == ["'=SUM(A1)"]
    report = (course / "grades" / f"{EXAMPLE}-report.html").read_text(encoding="utf-8")
    shown = (course / "autograded/=SUM(A1)" / EXAMPLE / "exercises.ipynb").read_text("utf-8")
    assert "0.0317" in shown
    for page in (feedback(course, "=SUM(A1)"), report):
        assert "0.0317" not in page
        assert "np.log(rate)" not in page
        assert not tags(page) & {"script", "img", "b", "link", "src", "href"}
    texts = [c["source"] for c in json.loads(shown)["cells"] if c["cell_type"] == "markdown"]
    assert "<script" not in str(texts)


def test_the_report_counts_each_mistake(course, work, tmp_path):
    for student, choice in zip("abc", "aab", strict=True):
        notebook = work()
        notebook.cell("meaning-answer")["source"] = f"meaning = {choice!r}"
        write(tmp_path / "in" / f"{student}.ipynb", notebook.text)
    grade(course, tmp_path / "in")
    report = (course / "grades" / f"{EXAMPLE}-report.html").read_text(encoding="utf-8")
    text = " ".join(re.sub("<[^>]+>", " ", report).split())
    assert "What the likelihood says 33%" in text
    assert "2 students. A likelihood is not a probability" in text
    assert "median 8, mean 8.33" in text


def test_a_fault_in_the_grader_stops_only_that_submission(course, work, tmp_path, monkeypatch):
    prepare = Submission.prepare

    def fragile(submission):
        if submission.key == "a" and not submission.problem:
            raise RuntimeError("a fault")
        prepare(submission)

    for student in "ab":
        write(tmp_path / "in" / f"{student}.ipynb", work().text)
    with monkeypatch.context() as patch:
        patch.setattr(Submission, "prepare", fragile)
        rows = grade(course, tmp_path / "in")
    assert [row["status"] for row in rows.values()] == ["needs-attention", "graded"]
    assert grade(course)["a"]["score"] == "9"


def test_two_runs_cannot_grade_one_lesson_at_once(course, work, tmp_path, capsys):
    with Course(course).locked(EXAMPLE):
        handed_in = write(tmp_path / "a.ipynb", work().text)
        assert likelab("grade", EXAMPLE, handed_in, "--course", course) == 2
    assert "Another run" in capsys.readouterr().err


@given(st.lists(st.text(st.sampled_from('=+-@\t\r\n ,"1a'), max_size=6), min_size=2, max_size=4))
def test_no_cell_of_a_csv_file_is_a_formula(cells):
    [read] = csv.reader(io.StringIO(to_csv([cells]), newline=""))
    assert [cell.removeprefix("'") for cell in read] == cells
    assert not any(re.match(r"\s*([=@]|[-+].*[^\d,])|[\t\r]", cell) for cell in read)

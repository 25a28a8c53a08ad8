"""A lecturer makes a course of their own, and a student who has only the wheel takes it."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from browser_support import chromium, jupyter_server, unavailable, watch
from grading_support import grades, likelab, write
from live_support import Student, pyodide_folder, serving

pytestmark = pytest.mark.release

OWN = "motor-claims"
SYLLABUS = """\
title = "Loss Models & <Friends>"
lessons = ["04-incomplete-data", "motor-claims", "01-likelihood"]
"""
# Three failures in 2,000 hours, which the correction makes 2,500.
DATA = "pump,hours,failed\nA,100,1\nB,300,1\nC,600,1\nD,1000,0\n"
ANSWER = 'rate = ll.fit(ll.datasets.load("pumps"), "exponential").params["scale"] ** -1'


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    write(path, path.read_text(encoding="utf-8").replace(old, new))


@pytest.fixture
def own(tmp_path):
    folder = tmp_path / "loss models"
    assert likelab("new", folder, "--lesson", "1", "--lesson", OWN) == 0
    write(folder / "syllabus.toml", SYLLABUS)
    edit(
        folder / "01-likelihood" / "lesson.py",
        "# # 1. Likelihood",
        "# # 1. Likelihood for actuaries",
    )
    write(folder / OWN / "data" / "pumps.csv", DATA)
    write(folder / OWN / "marks.csv", "SEALED-TEXT")
    problem = (folder / OWN / "practice.py").read_text(encoding="utf-8")
    write(
        folder / OWN / "exam.py",
        problem.replace("pump_life", "sealed").replace("pumps", "SEALED-TEXT"),
    )
    edit(folder / OWN / "exercises.py", "### END SOLUTION", "# SEALED-TEXT\n### END SOLUTION")
    return folder


def open_lab(student, *arguments):
    """The start page's text, once JupyterLab is serving it."""
    command = [student.scripts / "likelab", "lab", "loss", *arguments]
    with jupyter_server(student.home, command, student.settings) as server:
        page = json.loads(server.get("api/contents/start.ipynb"))["content"]
    return page["cells"][0]["source"] + page["cells"][1]["outputs"][0]["data"]["text/markdown"]


def answer(notebook, code):
    content = nbformat.read(notebook, 4)
    next(cell for cell in content.cells if cell.id == "failure-rate-answer").source = code
    nbformat.write(content, notebook)


def on_gradescope(course, notebook):
    if sys.platform != "linux" or os.getuid() != 0:
        unavailable("Gradescope's scripts need root on Linux.")
    assert likelab("gradescope", OWN, "--course", course) == 0
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        top = Path(name)
        shutil.unpack_archive(course / "gradescope" / f"{OWN}.zip", top / "source")
        shutil.copy(top / "source" / "run_autograder", top)
        (top / "bin").mkdir()
        (top / "bin" / "uv").symlink_to(Path(sys.executable).with_name("uv"))
        environment = os.environ | {"PATH": f"{top / 'bin'}:{os.defpath}"}
        subprocess.run(["bash", top / "source" / "setup.sh"], env=environment, check=True)
        write(top / "submission_metadata.json", "{}")
        write(top / "submission" / notebook.name, notebook.read_text(encoding="utf-8"))
        subprocess.run(["bash", top / "run_autograder"], env={"PATH": os.defpath}, check=True)
        return json.loads((top / "results" / "results.json").read_bytes())["score"]


def test_from_the_syllabus_to_the_marks(own, student, tmp_path):
    term, work = tmp_path / "term", student.home / "loss"
    assert likelab("course", "init", term, "--solutions", own, "--lessons", "4", OWN) == 0
    handed_out = [path for path in (term / "lessons").rglob("*") if path.is_file()]
    assert not [p for p in handed_out if re.search(b"SEALED-TEXT|BEGIN SOLUTION", p.read_bytes())]

    start = open_lab(
        student, "--from", shutil.make_archive(tmp_path / "week-1", "zip", term, "lessons")
    )
    assert "Welcome to Loss Models &#38; &#60;Friends&#62;" in start
    assert re.findall(r"^\| \[.*?\]\((.*?)/", start, re.M) == ["04-incomplete-data", OWN]
    shown = student.execute(work / OWN / "lesson.ipynb")
    assert shown.count("application/vnd.jupyter.widget-view+json") == 2
    assert "666.6" in shown and "The mean life of a pump" in shown
    notebook = work / OWN / "exercises.ipynb"
    answer(notebook, ANSWER)
    assert "<strong>Right." in student.execute(notebook)

    inbox = tmp_path / "inbox"
    shutil.copy(notebook, write(inbox / "computed.ipynb", ""))
    answer(shutil.copy(notebook, inbox / "typed.ipynb"), "rate = 0.0015")
    assert likelab("grade", OWN, inbox, "--course", term) == 0
    assert [row["score"] for row in grades(term, OWN).values()] == ["2", "2"]
    assert on_gradescope(term, notebook) == 2

    edit(own / OWN / "data" / "pumps.csv", "D,1000", "D,1500")
    assert likelab("course", "init", term) == 0
    assert likelab("grade", OWN, "--course", term) == 0
    assert [row["score"] for row in grades(term, OWN).values()] == ["2", "0"]
    before = notebook.read_bytes()
    assert "1. Likelihood for actuaries" in open_lab(student, "--from", term / "lessons")
    assert notebook.read_bytes() == before
    assert "D,1500" in (work / OWN / "data" / "pumps.csv").read_text(encoding="utf-8")
    assert "<strong>Right." in student.execute(notebook)
    for page in work.glob("*/*.ipynb"):
        for link in re.findall(r"\]\(([^():]+\.ipynb)\)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).is_file(), (page, link)

    edit(own / "syllabus.toml", f'"{OWN}", ', "")
    assert likelab("course", "init", term) == 0
    assert not (term / "lessons" / OWN).exists()
    assert likelab("grade", OWN, "--course", term) == 0
    assert [row["score"] for row in grades(term, OWN).values()] == ["2", "0"]
    assert OWN not in open_lab(student, "--from", term / "lessons")
    assert ANSWER in nbformat.read(notebook, 4).cells[-4].source


def test_the_book_and_an_exam_are_the_lecturers(own, tmp_path):
    edit(own / "syllabus.toml", '"04-incomplete-data", ', "")
    assert likelab("exam", tmp_path / "exam", "--solutions", own, "--kinds", "sealed") == 0
    assert "SEALED-TEXT" in (tmp_path / "exam" / "paper-01.html").read_text(encoding="utf-8")

    # Any broken link stops the build.
    site, options = tmp_path / "site", ("--lessons", OWN, "--pyodide", pyodide_folder())
    assert likelab("book", site, "--solutions", own, *options) == 0
    assert sorted(path.name for path in site.glob("lessons/*/")) == ["01-likelihood", OWN]
    for archive in map(
        zipfile.ZipFile, [site / "likelab-lessons.zip", site / "live" / "course.zip"]
    ):
        assert not [name for name in archive.namelist() if b"SEALED-TEXT" in archive.read(name)]
    assert not [page for page in site.rglob("*.html") if b"<Friends>" in page.read_bytes()]
    with serving(site) as host, chromium() as browser:
        student = Student(browser, host)
        page = student.page
        faults = watch(page)
        page.goto(f"{host.address}/index.html")
        expect(page.get_by_role("heading", name="Loss Models & <Friends>")).to_be_visible()
        page.get_by_role("main").get_by_role(
            "link", name="How long does a pump last?"
        ).first.click()
        expect(page.locator(".likelab-widget")).to_contain_text("The log-likelihood is -23.78")
        page.get_by_role("link", name="Run this lesson in your browser", exact=True).click()
        student.wait_for(f"{OWN}/lesson.ipynb")
        student.wait_for_python()
        student.command("notebook:run-all-cells")
        assert student.faults() == []
        assert "The log-likelihood is -23.78" in next(student.widgets()).inner_text()
        assert faults.outside_requests == []

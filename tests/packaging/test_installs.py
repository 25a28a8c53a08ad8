"""The package as its users get it: installed in a new environment, far from the checkout."""

import csv
import json
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest

from browser_support import jupyter_server, unavailable
from install_support import ROOT, User, run
from likelab.grading.key import AnswerKey

pytestmark = pytest.mark.release

LESSON = "01-likelihood"


def git_url(folder):
    """A repository of the files as they are now, committed or not."""
    if not shutil.which("git"):
        unavailable("git was not found.")
    git = ("git", f"--git-dir={folder}", "-c", "user.name=test", "-c", "user.email=test@invalid")
    run(*git, "init", "--bare", cwd=ROOT)
    run(*git, "--work-tree=.", "add", ".", cwd=ROOT)
    run(*git, "--work-tree=.", "commit", "--no-gpg-sign", "--no-verify", "-m", "Test", cwd=ROOT)
    return f"git+{folder.as_uri()}"


def test_the_wheel_holds_every_lesson_and_no_solution(wheel):
    with zipfile.ZipFile(wheel) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    for folder, pattern in (("lessons", "*/*.ipynb"), ("datasets", "*.csv")):
        for path in (ROOT / folder).glob(pattern):
            assert f"likelab/_bundled/{path.relative_to(ROOT).as_posix()}" in files
    assert not [name for name in files if {"solutions", "tests"} & set(name.split("/"))]
    cells = [
        cell.source
        for name, content in files.items()
        if name.endswith(".ipynb")
        for cell in nbformat.reads(content.decode(), 4).cells
    ]
    text = "\n".join([*cells, *(content.decode(errors="ignore") for content in files.values())])
    assert not [cell for cell in cells if "BEGIN SOLUTION" in cell or "declare." in cell]
    for source in ROOT.glob("solutions/*/exercises.py"):
        for exercise in AnswerKey(source).exercises:
            assert exercise.reference not in text, exercise.id


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_a_student_and_an_instructor_can_use_an_installation(source, tmp_path, request):
    user = User(tmp_path)
    user.install(request.getfixturevalue("wheel") if source == "wheel" else git_url(tmp_path / "a"))
    place = user.run("python", "-c", "import likelab; print(likelab.__file__)")
    assert Path(place.strip()).is_relative_to(tmp_path)

    with jupyter_server(tmp_path, [user.scripts / "likelab", "lab"], user.settings) as server:
        assert b"Welcome to likelab" in server.get("api/contents/start.ipynb")
        assert b"Python 3 (likelab)" in server.get("api/kernelspecs")
    work = tmp_path / "likelab-work" / LESSON
    assert "application/vnd.jupyter.widget-view+json" in user.execute(work / "lesson.ipynb")

    first = AnswerKey(ROOT / "solutions" / LESSON / "exercises.py").exercises[0]
    notebook = nbformat.read(work / "exercises.ipynb", 4)
    next(c for c in notebook.cells if c.id == f"{first.id}-answer").source = first.reference
    nbformat.write(notebook, work / "exercises.ipynb")
    checks = user.execute(work / "exercises.ipynb")
    assert "<strong>Right." in checks and "<strong>Not attempted." in checks

    shutil.copy(ROOT / "datasets" / "aircondit7.csv", tmp_path / "hours.csv")
    fitted = json.loads(user.run("likelab", "fit", "hours.csv", "--json"))
    logliks = {model["family"]: model["loglik"] for model in fitted["models"]}
    assert (fitted["n"], logliks["weibull"]) == (24, pytest.approx(-123.84830, abs=1e-5))

    shutil.copytree(ROOT / "solutions" / LESSON, tmp_path / "private" / LESSON)
    (tmp_path / "inbox").mkdir()
    shutil.copy(work / "exercises.ipynb", tmp_path / "inbox" / "student-017.ipynb")
    user.run("likelab", "course", "init", "course", "--solutions", "private")
    user.run("likelab", "grade", LESSON, "inbox", "--course", "course")
    grades = (tmp_path / "course" / "grades" / f"{LESSON}.csv").read_text(encoding="utf-8-sig")
    (row,) = csv.DictReader(grades.splitlines())
    assert (row["student"], float(row["score"])) == ("student-017", first.declared.points)

    # With no repository at hand, a course starts with a lesson of its own, and is told of ours.
    said = user.run("likelab", "new", "mine")
    assert ("git clone file:" if source == "git" else "git clone ADDRESS") in said
    assert "my-lesson: wrote" in user.run("likelab", "build", "--solutions", "mine")

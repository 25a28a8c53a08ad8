import hashlib
import shutil
from pathlib import Path

import nbformat
import pytest

from likelab.cli.lab import split
from likelab.course.lab import launch as lab
from likelab.paths import bundled


def add_lesson(lessons, folder, title):
    (lessons / folder).mkdir(parents=True)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(f"# {title}")])
    notebook.cells.append(nbformat.v4.new_code_cell('check("mean", mean)'))
    for name in ("lesson.ipynb", "exercises.ipynb"):
        nbformat.write(notebook, lessons / folder / name)


@pytest.fixture
def lessons(tmp_path):
    add_lesson(tmp_path / "lessons", "01-first", "1. Cramér")
    return tmp_path / "lessons"


@pytest.fixture
def work(tmp_path, lessons):
    lab.prepare(tmp_path / "work", lessons)
    return tmp_path / "work"


def start_page(work):
    page = nbformat.read(work / "start.ipynb", 4)
    nbformat.validate(page)
    return page


def table(work):
    return start_page(work).cells[1].outputs[0].data["text/markdown"]


def test_the_start_page_links_each_lesson_and_its_exercises(work):
    row = "| [1. Cramér](01-first/lesson.ipynb) |  | [0 of 1](01-first/exercises.ipynb) |"
    assert row in table(work)


def test_only_missing_files_are_copied(work, lessons):
    answers, lesson = work / "01-first" / "exercises.ipynb", work / "01-first" / "lesson.ipynb"
    answers.write_text("my answers", encoding="utf-8")
    lesson.unlink()
    assert lab.prepare(work, lessons) == [lesson]
    assert answers.read_text(encoding="utf-8") == "my answers"
    assert lesson.read_bytes() == (lessons / "01-first" / "lesson.ipynb").read_bytes()


def test_a_new_lesson_reaches_a_start_page_that_was_only_saved(work, lessons):
    nbformat.write(start_page(work), work / "start.ipynb")
    add_lesson(lessons, "02-second", "2. Second")
    lab.prepare(work, lessons)
    assert "02-second/lesson.ipynb" in table(work)


def test_a_work_folder_of_the_first_release_gains_practice_and_progress(work, lessons):
    text = "# Welcome to likelab"
    page = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(text)])
    page.metadata.likelab_start_page = hashlib.sha256(text.encode()).hexdigest()
    nbformat.write(page, work / "start.ipynb")
    shutil.copy(bundled("lessons") / "01-likelihood" / "practice.py", lessons / "01-first")
    assert lab.prepare(work, lessons) == [work / "01-first" / "practice.ipynb"]
    assert "(01-first/practice.ipynb)" in table(work)
    practice = nbformat.read(work / "01-first" / "practice.ipynb", 4)
    nbformat.validate(practice)
    assert practice.cells[1].source.endswith('ll.practice("01-first")')


def test_a_start_page_with_the_students_notes_is_kept(work, lessons):
    page = start_page(work)
    page.cells.append(nbformat.v4.new_code_cell("my_notes = 1"))
    nbformat.write(page, work / "start.ipynb")
    add_lesson(lessons, "02-second", "2. Second")
    lab.prepare(work, lessons)
    assert start_page(work) == page


def test_the_courses_own_folders_and_files_are_refused(tmp_path, lessons):
    for folder in (lessons, lessons / "01-first" / "mine", tmp_path / "solutions"):
        with pytest.raises(ValueError, match="belongs to the course"):
            lab.prepare(folder, lessons)
    with pytest.raises(ValueError, match="is a file"):
        lab.prepare(Path(shutil.copy(__file__, tmp_path)), lessons)


def test_starting_inside_a_work_folder_uses_it(work, monkeypatch):
    monkeypatch.chdir(work)
    assert lab.default_folder().resolve() == work
    monkeypatch.chdir(work.parent)
    assert lab.default_folder() == Path("likelab-work")


@pytest.mark.parametrize(
    ("words", "own"),
    [
        ("--no-browser work", ["work"]),
        ("--port 8890 work", ["work"]),
        ("work --port=8890 -y", ["work"]),
        ("--no-browser --from h.zip work", ["--from", "h.zip", "work"]),
        ("--from=h.zip --port 8890", ["--from=h.zip"]),
        ("--IdentityProvider.token secret", []),
    ],
)
def test_jupyters_options_and_their_values_pass_through(words, own):
    assert split(words.split()) == (own, [word for word in words.split() if word not in own])

"""A student's work folder follows a lecturer's hand-out."""

import json
import shutil
import zipfile

import pytest

from likelab.course.lab import launch
from likelab.course.lab.hand_out import keep_hand_out
from likelab.syllabus import Syllabus


def hand_out(folder, lessons, title="Loss <b>Models</b>", data="hours\n1\n", text="First"):
    shutil.rmtree(folder, ignore_errors=True)
    for name in lessons:
        (folder / name / "data").mkdir(parents=True)
        (folder / name / "data" / "x.csv").write_text(data)
        cell = {"cell_type": "markdown", "source": f"# {text} {name}"}
        for notebook in ("lesson.ipynb", "exercises.ipynb"):
            (folder / name / notebook).write_text(json.dumps({"cells": [cell]}))
    (folder / "syllabus.toml").write_text(f'title = "{title}"\nlessons = {json.dumps(lessons)}')
    return folder


def open_with(source, work):
    said = []
    if source:
        keep_hand_out(source, work)
    launch.prepare(work, Syllabus.of_work_folder(work).root, said.append)
    return "\n".join(said)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("inner", ["", "lessons/", "term/lessons/", "lessons\\"])
def test_a_zip_opens_however_it_was_packed(tmp_path, inner):
    source = hand_out(tmp_path / "source", ["b", "a"])
    with zipfile.ZipFile(tmp_path / "h.zip", "w") as archive:
        archive.writestr("__MACOSX/lessons/a/._lesson.ipynb", "")
        for path, content in contents(source).items():
            archive.writestr(inner + path.relative_to(source).as_posix(), content)
    open_with(tmp_path / "h.zip", tmp_path / "work")
    page = (tmp_path / "work" / "start.ipynb").read_text()
    assert "Welcome to Loss &#60;b&#62;Models" in page
    assert page.rindex("[First b]") < page.rindex("[First a]")
    assert (tmp_path / "work" / "a" / "data" / "x.csv").read_text() == "hours\n1\n"


@pytest.mark.parametrize(
    "name", ["../out.txt", "a/../../out.txt", "/out.txt", "..\\out.txt", "C:/x"]
)
def test_a_zip_cannot_write_outside_the_work_folder(tmp_path, name):
    with zipfile.ZipFile(tmp_path / "h.zip", "w") as archive:
        archive.writestr("a/lesson.ipynb", '{"cells": []}')
        archive.writestr(name, "x")
    with pytest.raises(ValueError, match="leads outside"):
        keep_hand_out(tmp_path / "h.zip", tmp_path / "work")
    assert [path.name for path in tmp_path.iterdir()] == ["h.zip"]


def test_a_second_hand_out_renews_all_but_the_students_work(tmp_path):
    source, work = tmp_path / "source", tmp_path / "work"
    open_with(hand_out(source, ["kept", "begun", "dropped"]), work)
    for name in ("kept/exercises.ipynb", "begun/exercises.ipynb", "kept/data/x.csv"):
        (work / name).write_text("mine")
    said = open_with(hand_out(source, ["new", "kept"], data="hours\n2\n", text="Second"), work)
    assert sorted(path.name for path in work.glob("[!.]*/")) == ["begun", "kept", "new"]
    assert (work / "kept" / "data" / "x.csv").read_text() == "hours\n2\n"
    assert "Second" in (work / "kept" / "lesson.ipynb").read_text()
    for name in ("kept/exercises.ipynb", "begun/exercises.ipynb", "kept/data/x-old-1.csv"):
        assert (work / name).read_text() == "mine"
    assert "kept/exercises.ipynb has a newer version" in said and "x-old-1.csv" in said
    assert "begun" not in (work / "start.ipynb").read_text()

    shutil.rmtree(source)
    (work / "kept" / "exercises.ipynb").rename(work / "kept" / "mine.ipynb")
    assert open_with(None, work) == ""
    assert "Second" in (work / "kept" / "exercises.ipynb").read_text()


def test_our_own_lessons_make_way_for_the_lecturers(tmp_path):
    open_with(None, tmp_path / "work")
    open_with(hand_out(tmp_path / "source", ["01-likelihood"]), tmp_path / "work")
    assert [path.name for path in (tmp_path / "work").glob("[!.]*/")] == ["01-likelihood"]
    assert "First 01" in (tmp_path / "work" / "01-likelihood" / "lesson.ipynb").read_text()


def test_what_is_not_this_courses_hand_out_changes_nothing(tmp_path):
    work = tmp_path / "work"
    open_with(hand_out(tmp_path / "source", ["a"]), work)
    before = contents(work)
    (tmp_path / "cut.zip").write_bytes(b"PK\3\4")
    (tmp_path / "empty").mkdir()
    shutil.rmtree(hand_out(tmp_path / "partial", ["a", "b"]) / "b")
    for name, cause in {
        "absent": "no hand-out",
        "cut.zip": "sound zip",
        "empty": "not a hand-out",
        "partial": "no lesson 'b'",
        hand_out(tmp_path / "other", ["b"], title="Other"): "another folder",
    }.items():
        with pytest.raises(ValueError, match=cause):
            keep_hand_out(tmp_path / name, work)
    assert contents(work) == before

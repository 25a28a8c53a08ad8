"""Courses made by earlier releases must still open. Never regenerate a course-format-N.zip.

Format 1's holds one late submission with 7 automatic marks, a manual mark of 1, and typed values
for the student's own sample, so it also pins the sample that an id draws.

Format 2's has a written question, a penalty of 10% a day and 15 minutes' grace. A Moodle group with
an extension has 9 + 2 marks, of which one member's were uploaded and the other's changed in Moodle.
A Blackboard file with a helper came 24 h 10 min late and has 9 + 0. One student is excused.

Format 3's is a lecturer's own, with data in its lessons. It has dropped one lesson, in which a mark
was set by hand. Beside it is a student's work folder, opened on the hand-out before that.
"""

import json
import shutil
from pathlib import Path

import pytest

from grading_support import (
    EXAMPLE,
    feedback,
    grade,
    grades,
    likelab,
    mark_by_hand,
    read_rows,
    write,
)
from likelab.course.lab.launch import prepare
from likelab.syllabus import Syllabus


@pytest.fixture
def stored(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("course-format-1.zip"), tmp_path)
    return tmp_path


@pytest.mark.parametrize("options", [[], ["--force"]])
def test_a_course_of_format_1_keeps_its_marks(stored, options):
    rows = grade(stored, *options)
    assert [(row["score"], row["status"]) for row in rows.values()] == [
        ("7.2", "graded"),
        ("", "missing"),
    ]
    assert "A good start." in feedback(stored, "student-001")


def test_a_notebook_of_format_1_still_checks_itself(stored):
    path = stored / "submitted" / "student-001" / EXAMPLE / "exercises.ipynb"
    namespace = {}
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), namespace)
    statuses = list(namespace["progress"]().table["self-check"])
    assert statuses == ["not attempted", "right", "right", "right", "unchecked"]


@pytest.mark.parametrize("options", [[], ["--force"]])
def test_a_course_of_format_2_keeps_its_marks_and_decisions(tmp_path, options):
    shutil.unpack_archive(Path(__file__).with_name("course-format-2.zip"), tmp_path)
    assert {
        key: (row["score"], row["status"]) for key, row in grade(tmp_path, *options).items()
    } == {
        "Student One": ("11", "graded"),
        "Student Two": ("11", "graded"),
        "Student Three": ("", "excused"),
        "s4": ("8.1", "graded"),
    }
    mark_by_hand(tmp_path, "Blue", interpret=3)
    grade(tmp_path, "--lms", tmp_path / "worksheet.csv")
    [row] = read_rows(tmp_path / "grades" / f"{EXAMPLE}-moodle.csv")
    assert (row["Full name"], row["Grade"]) == ("Student One", "12")


@pytest.mark.parametrize("options", [[], ["--force"]])
def test_a_course_of_format_3_keeps_its_data_and_its_dropped_lesson(tmp_path, options):
    shutil.unpack_archive(Path(__file__).with_name("course-format-3.zip"), tmp_path)
    course = tmp_path / "course"
    for lesson, scores in {"pumps": ["2", "0"], "valves": ["2", "0.5"]}.items():
        assert likelab("grade", lesson, "--course", course, *options) == 0
        assert [row["score"] for row in grades(course, lesson).values()] == scores
    assert "Half a start." in feedback(course, "s2", "valves")
    assert [path.name for path in course.glob("lessons/*/")] == ["pumps"]


def test_a_work_folder_of_format_3_keeps_its_hand_out_and_progress(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("course-format-3.zip"), tmp_path)
    work = tmp_path / "work"
    answers = (work / "pumps" / "exercises.ipynb").read_bytes()
    prepare(work, Syllabus.of_work_folder(work).root)
    start = (work / "start.ipynb").read_text(encoding="utf-8")
    assert "Reliability" in start and "[1 of 1](pumps/exercises.ipynb)" in start
    assert (work / "pumps" / "exercises.ipynb").read_bytes() == answers


def test_a_newer_format_is_refused(stored, capsys):
    write(stored / "likelab.json", '{"format": 99}')
    assert likelab("grade", EXAMPLE, "--course", stored) == 2
    assert "newer likelab" in capsys.readouterr().err

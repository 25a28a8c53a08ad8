"""A file that has been replaced does not come back unasked."""

import json

import pytest

from grading_support import EXAMPLE, contents, grade, likelab, write, zipped
from likelab.grading.course import Course
from likelab.grading.intake import archive
from likelab.grading.intake.enrolment import enrol
from likelab.grading.intake.filing import file_download, sort_by_student

BLACKBOARD = "W_a_attempt_2027-03-0{}-09-00-00_x.ipynb"


@pytest.fixture
def file(course, lesson, tmp_path):
    """Files a download without grading it, and returns the student's notebook and what was said."""

    def filed(files, restore=()):
        said = []
        with archive.opened(zipped(tmp_path / "download.zip", files)) as opened:
            download = sort_by_student(opened, EXAMPLE, [EXAMPLE])
            found = enrol(Course(course), EXAMPLE, None, senders=download.people)
            file_download(
                lesson.template, found.students, found.owners, download, restore, said.append
            )
        notebooks = course.glob(f"submitted/*/{EXAMPLE}/exercises.ipynb")
        return "".join(path.read_text("utf-8") for path in notebooks), " ".join(said)

    return filed


@pytest.mark.parametrize("has_record", [True, False])
@pytest.mark.parametrize(
    ("name", "key"),
    [
        ("a.ipynb", "a"),
        ("a_1_7_x.ipynb", "a_1"),
        ("a_1_7_x.pdf", "a_1"),
        ("One_7_assignsubmission_file/x.ipynb", "One"),
        (BLACKBOARD.format(1), "a"),
        ("5-9 - a1 One - Mar 1, 2027 530 PM - x.ipynb", "a1"),
    ],
)
def test_a_repeated_download_leaves_an_emailed_file(course, file, work, name, key, has_record):
    old, new = work("old").text, work("new").text
    for _ in range(2):
        assert file({name: old})[1] == ""
    file({f"{key}.ipynb": new})
    if not has_record:  # as in a course of format 2
        path = course / "records" / EXAMPLE / "class.json"
        stored = json.loads(path.read_text("utf-8"))
        del stored["students"][0]["received"]
        write(path, json.dumps(stored))
    notebook, said = file({name: old})
    assert (notebook, "--restore" in said) == (new, True)
    assert file({name: old}, [key])[0] == ("" if name.endswith("pdf") else old)
    assert file({f"{key}.ipynb": new})[0] != new


@pytest.mark.parametrize("name", ["a_1_{}_x.ipynb", BLACKBOARD])
def test_the_lms_says_which_is_later(file, work, name):
    first, second, third = (work(each).text for each in "123")
    file({name.format(2): second})
    assert file({name.format(1): first})[0] == second
    assert file({name.format(3): third})[0] == third
    assert file({name.format(4): second})[0] == second  # handed in again


def test_a_file_mended_by_hand_stays(course, file, work):
    file({"a.ipynb": "{"})
    write(course / "submitted" / "a" / EXAMPLE / "exercises.ipynb", work().text)
    assert file({"a.ipynb": "{"})[0] == work().text


def test_the_command_goes_back_only_when_asked(course, work, flawed, tmp_path):
    download = zipped(tmp_path / "canvas.zip", {"a_1_7_x.ipynb": flawed()})
    grade(course, download)
    grade(course, write(tmp_path / "a_1.ipynb", work().text))
    assert grade(course, download)["a_1"]["score"] == "9"
    before = contents(course)
    assert likelab("grade", EXAMPLE, "--course", course, "--restore", "a_1") == 2
    assert contents(course) == before
    assert grade(course, download, "--restore", "a_1")["a_1"]["score"] == "7"

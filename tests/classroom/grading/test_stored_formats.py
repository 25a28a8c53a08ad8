"""Courses made by earlier releases must still open. Never regenerate course-format-1.zip.

It holds one late submission with 7 automatic marks, a manual mark of 1, and typed values for the
student's own sample, so it also pins the sample that an id draws.
"""

import json
import shutil
from pathlib import Path

import pytest

from grading_support import EXAMPLE, feedback, grade, likelab, write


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


def test_a_newer_format_is_refused(stored, capsys):
    write(stored / "likelab.json", '{"format": 99}')
    assert likelab("grade", EXAMPLE, "--course", stored) == 2
    assert "newer likelab" in capsys.readouterr().err

"""A class with one of each awkward notebook, killed midway and resumed."""

import hashlib
import shutil
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from awkward_class import KINDS, differences, write_class
from grading_support import EXAMPLE, feedback, grade, gradebook_marks, grades, nbgrader

FOR_PLAIN_NBGRADER = [
    "id_of_another_student",
    "wrong_and_test_skipped",
    "duplicated_cells",
    "stripped_metadata",
    "answer_kills_python",
    "renamed_file",
    "two_attempts_and_strays",
    "not_json",
]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path: hashlib.sha256(path.read_bytes()).digest() for path in files}


def finished(root):
    return {path: path.stat().st_mtime_ns for path in root.glob("records/*/students/*.json")}


@pytest.fixture(scope="module")
def run(lesson, tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    root, handed_in = shutil.copytree(lesson.course.root, folder / "course"), folder / "in"
    expected = write_class(lesson, handed_in, len(KINDS))
    originals = contents(handed_in)
    command = [sys.executable, "-m", "likelab", "grade", EXAMPLE, handed_in, "--course", root]
    with subprocess.Popen([*command, "--timeout", "5"], stderr=subprocess.DEVNULL) as first:
        while len(finished(root)) < 5 and first.poll() is None:
            time.sleep(0.05)
        first.kill()
    before_resuming = finished(root)
    grade(root, handed_in)
    return SimpleNamespace(**locals())


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_gets_the_mark_it_deserves(run, kind):
    student, case = next((s, case) for s, (name, case) in run.expected.items() if name == kind)
    assert not differences(grades(run.root)[student], case)


def test_the_killed_run_lost_nothing_and_was_not_repeated(run):
    assert 5 <= len(run.before_resuming) < len(KINDS)
    assert run.before_resuming.items() <= finished(run.root).items()


def test_originals_are_unchanged(run):
    assert contents(run.handed_in) == run.originals


def test_unchanged_submissions_are_skipped(run, capsys):
    before, rows = finished(run.root), grades(run.root)
    assert grade(run.root, run.handed_in) == rows
    assert finished(run.root) == before
    assert f"Skipped {len(KINDS)} unchanged" in capsys.readouterr().out


def test_a_flood_of_output_is_not_stored(run):
    assert max(path.stat().st_size for path in run.root.glob("autograded/*/*/*")) < 100_000


def test_the_report_names_who_needs_attention(run):
    page = (run.root / "grades" / f"{EXAMPLE}-report.html").read_text(encoding="utf-8")
    section = page[page.index("Who needs attention") : page.index("Spread of marks")]
    for student, (_, case) in run.expected.items():
        assert (f"<td>{student}" in section) == (case.status == "needs-attention")


@pytest.mark.release
def test_plain_nbgrader_gives_the_same_marks_and_feedback(run, course):
    students = [s for s, (kind, _) in run.expected.items() if kind in FOR_PLAIN_NBGRADER]
    for student in ["student-001", *students]:
        shutil.copytree(run.handed_in / student, course / "submitted" / student / EXAMPLE)
    nbgrader(course, "autograde", EXAMPLE)
    nbgrader(course, "generate_feedback", EXAMPLE)
    theirs, ours = gradebook_marks(course), gradebook_marks(run.root)
    for student in students:
        assert theirs[student] == ours[student]
        assert feedback(course, student) == feedback(run.root, student)

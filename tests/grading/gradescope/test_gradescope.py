"""The autograder, against what ``likelab grade`` gives for the same notebooks."""

import dataclasses
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from awkward_class import Work
from grading_support import EXAMPLE, WRITTEN, course_with, grade, likelab, write
from likelab.grading.course import Course
from likelab.grading.gradescope import run
from likelab.grading.isolation.process import StudentProcess
from likelab.grading.lesson import Lesson
from likelab.grading.record import Record

METADATA = {
    "created_at": "2027-03-02T09:00:00.365935-08:00",
    "assignment": {"due_date": "2027-03-01T17:00:00.000000-08:00"},
    "users": [{"email": "one@example.org", "id": 1234, "name": "Student One", "sid": "s1"}],
}


def marks_and_reasons(results):
    return [(test["score"], test["output"]) for test in results["tests"] if "score" in test]


def graded_locally(course, text, tmp_path):
    grade(course, write(tmp_path / "s1.ipynb", text))
    marks = Record.load(Course(course).record(EXAMPLE, "s1")).marks
    return [(mark.marks, mark.reason or "Right.") for mark in marks]


def results_of(course, tmp_path, files, metadata=METADATA, seconds=math.inf):
    root = Path(tempfile.mkdtemp(dir=tmp_path))
    (root / "submission").mkdir()
    for name, text in files.items():
        write(root / "submission" / name, text)
    lesson = Lesson(Course(shutil.copytree(course, root / "course")), EXAMPLE)
    sandbox = dataclasses.replace(
        lesson.course.sandbox(EXAMPLE), deadline=time.monotonic() + seconds
    )
    return run.grade(lesson, root / "submission", metadata, sandbox, "after_due_date")


def test_the_marks_and_reasons_are_those_of_likelab_grade(course, work, tmp_path):
    notebook = work("s1")
    notebook.define("print(args)\nraise ValueError(args)")
    results = results_of(course, tmp_path, {"work/mine (1).ipynb": notebook.text})
    assert marks_and_reasons(results) == graded_locally(course, notebook.text, tmp_path)
    assert (results["score"], results["output"]) == (7, "The notebook was received.")
    assert {test["visibility"] for test in results["tests"]} == {"after_due_date"}
    assert "0.0317" not in json.dumps(results)


def test_a_slow_notebook_keeps_what_it_earned_before_the_timeout(
    course, work, tmp_path, monkeypatch
):
    # The clock jumps once the sleeping cell has been sent, so that load cannot matter.
    notebook, ask, clock = work(), StudentProcess._ask, time.monotonic
    notebook.cell("meaning-answer")["source"] = "import time; time.sleep(15)"

    def asking(process, number, request):
        if "time.sleep(15)" in request.get("source", ""):
            monkeypatch.setattr(time, "monotonic", lambda: clock() + 600)
        return ask(process, number, request)

    monkeypatch.setattr(StudentProcess, "_ask", asking)
    results = results_of(course, tmp_path, {"a.ipynb": notebook.text}, seconds=500)
    assert 0 < results["score"] < 9
    assert "took too long" in results["output"]


def test_lateness_follows_gradescopes_dates(course, work, tmp_path):
    assert (
        likelab("grade", EXAMPLE, "--course", course, "--due=2020-01-01", "--late-penalty=10") == 0
    )
    files = {"exercises.ipynb": work().text, "timestamp.txt": "2020-01-01 00:00:00 UTC"}
    assert results_of(course, tmp_path, files)["score"] == 8.1
    extended = {"assignment": {"due_date": "2027-03-03T17:00:00.000000-08:00"}}
    assert results_of(course, tmp_path, files, METADATA | {"users": [extended]})["score"] == 9


def test_a_helper_file_is_used_and_a_written_question_is_left_to_gradescope(tmp_path):
    lesson = course_with(tmp_path, WRITTEN, written=True)
    notebook = Work(lesson, "s1")
    notebook.cell("interpret")["source"] = "An answer."
    notebook.cell("meaning-answer")["source"] = "from helpers import meaning"
    files = {"exercises.ipynb": notebook.text, "helpers.py": "meaning = 'b'"}
    results = results_of(lesson.course.root, tmp_path, files)
    assert results["score"] == sum(test.get("max_score", 0) for test in results["tests"]) == 9
    assert "SECRET" not in json.dumps(results)


@pytest.mark.parametrize("files", [{}, {"answers.pdf": ""}])
def test_a_student_who_sent_no_notebook_is_told_at_once(course, tmp_path, files):
    results = results_of(course, tmp_path, files, {"users": []})
    assert results["score"] == 0
    assert "No notebook was handed in" in results["output"]


@pytest.mark.skipif(sys.platform != "linux" or os.getuid() != 0, reason="needs root on Linux")
@pytest.mark.parametrize(
    "library",
    [
        "raise RuntimeError('no filters here')",
        "from unittest.mock import Mock\n__getattr__ = lambda name: Mock()",  # a filter that fails
    ],
)
def test_without_the_network_filter_only_consent_lets_code_run(tmp_path, monkeypatch, library):
    """The probe makes a socket and closes it. It connects to nothing."""
    write(tmp_path / "library" / "pyseccomp.py", library)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "library"))
    for name in ("source/key", "submission/a", "submission_metadata.json"):
        write(tmp_path / "top" / name, "")
    # The user nobody may be unable to start the tests' own Python.
    run_command = subprocess.run

    def with_system_python(words, **options):
        return run_command([*words[:5], "/usr/bin/python3", "-I", *words[7:]], **options)

    monkeypatch.setattr(subprocess, "run", with_system_python)
    with pytest.raises(SystemExit, match=r"Nothing was graded.*--allow-network"):
        run._confinement(tmp_path / "top", "forbid")
    assert run._confinement(tmp_path / "top", "allow")[-1] == "allow"


def test_the_autograder_forbids_the_network_by_default(course):
    assert likelab("gradescope", "0", "--course", course) == 0
    with zipfile.ZipFile(course / "gradescope" / f"{EXAMPLE}.zip") as archive:
        assert json.loads(archive.read("gradescope.json"))["network"] == "forbid"


@pytest.fixture
def autograder(course):
    """Gradescope's folders after setup.sh, in a place that every user can enter."""
    if sys.platform != "linux" or os.getuid() != 0:
        assert not os.environ.get("CI"), "Gradescope's scripts need root on Linux"
        pytest.skip("Gradescope's scripts need root on Linux.")
    assert likelab("gradescope", "0", "--course", course) == 0
    with tempfile.TemporaryDirectory(dir="/tmp") as name:
        top = Path(name)
        with zipfile.ZipFile(course / "gradescope" / f"{EXAMPLE}.zip") as archive:
            archive.extractall(top / "source")
        shutil.copy(top / "source" / "run_autograder", top)
        (top / "bin").mkdir()
        (top / "bin" / "uv").symlink_to(Path(sys.executable).with_name("uv"))
        environment = os.environ | {"PATH": f"{top / 'bin'}:{os.defpath}"}
        subprocess.run(["bash", top / "source" / "setup.sh"], env=environment, check=True)
        (top / "results").mkdir()
        write(top / "submission_metadata.json", json.dumps(METADATA))
        yield top


def run_script(top, text):
    """The results, and the most memory that all its processes held at once, in MB."""
    write(top / "submission" / "exercises.ipynb", text)
    script, peak = psutil.Popen(["bash", top / "run_autograder"], env={"PATH": os.defpath}), 0
    while script.poll() is None:
        with suppress(psutil.Error):
            family = [script, *script.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family) / 2**20)
        time.sleep(0.02)
    assert script.returncode == 0
    return json.loads((top / "results" / "results.json").read_text()), peak


@pytest.mark.release
def test_the_scripts_confine_the_student_and_stay_within_the_memory(
    autograder, course, work, flawed, tmp_path
):
    results, _ = run_script(autograder, flawed("s1"))
    assert marks_and_reasons(results) == graded_locally(course, flawed("s1"), tmp_path)

    # The right choice is made only if each attempt is refused.
    notebook, key = work("s1"), autograder / "source/course/keys" / EXAMPLE / "exercises.py"
    assert key.is_file()
    notebook.cell("meaning-answer")["source"] = f"""\
import os, socket
import matplotlib.pyplot, pandas, scipy.stats, likelab
matplotlib.pyplot.plot(likelab.datasets.load("yarn").values)
refused = 0
for attempt in [
    lambda: open({str(key)!r}),
    lambda: open({str(autograder / "results/results.json")!r}, "w"),
    lambda: open({str(autograder / "submission_metadata.json")!r}),
    lambda: open(likelab.__file__, "a"),
    lambda: open(f"/proc/{{os.getppid()}}/environ"),
    socket.socket,
]:
    try:
        attempt()
    except PermissionError:
        refused += 1
open("own.txt", "w").close()
meaning = "b" if refused == 6 else "a"
"""
    notebook.define("hog = []\nwhile True:\n    hog.append(np.ones(10**6))")
    results, peak = run_script(autograder, notebook.text)
    assert results["score"] == 7
    assert "MemoryError" in json.dumps(results)
    assert peak < 768

"""No student's code runs without a working sandbox, unless the instructor has consented.

The sandboxes here are scripts that the tests write, and the probe tries only its own files.
"""

import json
import shutil
import stat
import sys

import pytest
from nbgrader.apps import NbGraderAPI

from grading_support import EXAMPLE, EXAMPLE_SOLUTIONS, contents, grade, likelab, write
from likelab.grading.course import Course
from likelab.grading.isolation.sandbox import Limits, NoSandbox, Sandbox

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="stands in for bubblewrap")

LEAKY = """#!/bin/sh
printf '%s\\0' "$@" > "$0.arguments"
while [ "$1" != "{python}" ] || [ "$2" != -P ]; do shift; done
exec "$@"
"""


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """The only folder on the PATH, so there is no sandbox until a test puts one in it."""
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))

    def add(name, script):
        write(tmp_path / "bin" / name, script.format(python=sys.executable)).chmod(0o755)

    return add


@pytest.fixture
def intruder(work, tmp_path):
    notebook = work()
    notebook.insert(f"open({str(tmp_path / 'ran')!r}, 'w')", before=notebook.answer)
    return write(tmp_path / "a.ipynb", notebook.text)


def report(course):
    return (course / "grades" / f"{EXAMPLE}-report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("script", "words"),
    [
        (None, "bubblewrap is not installed"),
        ("#!/bin/sh\necho No namespaces >&2; exit 1", "does not work here (No namespaces)"),
        ("#!/bin/sh\nexit 0", "does not work here"),
        (LEAKY, "the key and write outside its scratch folder and reach a server"),
    ],
)
def test_without_a_working_sandbox_nothing_is_run_or_changed(
    course, intruder, programs, capsys, script, words
):
    if script:
        programs("bwrap", script)
    before = contents(course)
    assert likelab("grade", EXAMPLE, intruder, "--course", course) == 2
    message = capsys.readouterr().err
    assert words in message
    assert "apt install bubblewrap" in message
    assert contents(course) == before
    assert not intruder.with_name("ran").exists()


def test_a_sandbox_that_only_lets_the_network_through_is_refused(tmp_path, monkeypatch):
    if not (real := shutil.which("bwrap")):
        pytest.skip("bubblewrap is not installed")
    script = f'#!/bin/sh\nshift\nexec {real} --unshare-all --share-net "$@"'
    write(tmp_path / "bin" / "bwrap", script).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    with pytest.raises(NoSandbox, match="let a test program reach a server"):
        Sandbox.working(Limits(3, 1024), tmp_path)


def test_consent_is_remembered_shown_and_can_be_taken_back(course, intruder, programs):
    assert grade(course, intruder, "--sandbox", "off")["a"]["score"] == "9"
    assert grade(course, "--force")["a"]["score"] == "9"
    assert "--sandbox off" in report(course)
    assert grade(course, "--sandbox", "require")["a"]["score"] == "9"  # nothing needs to be run
    assert likelab("grade", EXAMPLE, "--force", "--course", course) == 2
    assert likelab("mark", EXAMPLE, "a", "pumps", 1, "--course", course) == 0


def test_the_formgraders_button_is_refused_and_keeps_the_results(course, intruder, programs):
    grade(course, intruder, "--sandbox", "off")
    grade(course, "--sandbox", "auto")
    intruder.with_name("ran").unlink()
    before, opened = contents(course), Course(course)
    outcome = NbGraderAPI(opened.layout, config=opened.config).autograde(EXAMPLE, "a")
    assert not outcome["success"]
    assert "no working sandbox" in outcome["log"]
    assert contents(course) == before
    assert not intruder.with_name("ran").exists()


def test_the_demo_needs_no_sandbox_while_its_files_are_ours(tmp_path, programs, intruder):
    demo = tmp_path / "demo"
    assert likelab("course", "init", demo, "--demo", "--solutions", EXAMPLE_SOLUTIONS) == 0
    for folder in sorted(demo.glob("submitted/*"))[1:]:
        shutil.rmtree(folder)
    assert grade(demo, demo / "submitted")["student-001"]["score"] == "9"
    folder = demo / "submitted" / "student-001" / EXAMPLE
    helper = write(folder / "helper.py", "pass")
    assert likelab("grade", EXAMPLE, "--course", demo) == 2
    helper.unlink()
    shutil.copy(intruder, folder / "exercises.ipynb")
    assert likelab("course", "init", demo, "--demo") == 0
    assert likelab("grade", EXAMPLE, "--course", demo) == 2
    assert not intruder.with_name("ran").exists()


def test_on_macos_paths_are_parameters_and_the_probe_decides(tmp_path, programs, monkeypatch):
    programs("sandbox-exec", LEAKY)
    secret = write(tmp_path / 'a "course")' / "key", "").parent
    monkeypatch.setattr("likelab.grading.isolation.sandbox._MACOS", [str(tmp_path)])
    monkeypatch.setattr(sys, "platform", "darwin")
    with pytest.raises(NoSandbox, match="sandbox-exec let a test program read"):
        Sandbox.working(Limits(3, 1024), secret)
    words = (tmp_path / "bin" / "sandbox-exec.arguments").read_text("utf-8").split("\0")
    profile, given = words[1], [words[i + 1] for i, word in enumerate(words) if word == "-D"]
    names = {value: name for name, _, value in (each.partition("=") for each in given)}
    assert "course" not in profile
    assert "network" not in profile
    assert profile.count("(") == profile.count(")")
    shown = profile.index(f'(allow file-read* (subpath (param "{names[str(tmp_path)]}")))')
    assert shown < profile.index(f'(deny file-read* (subpath (param "{names[str(secret)]}")))')
    assert "likelab-" in next(value for value, name in names.items() if name == "SCRATCH")


def test_a_course_is_private_even_if_an_earlier_release_made_it(course, tmp_path):
    assert likelab("course", "init", tmp_path / "new", "--solutions", EXAMPLE_SOLUTIONS) == 0
    course.chmod(0o755)
    write(course / "likelab.json", json.dumps({"format": 1}))
    Course(course)
    assert {stat.S_IMODE(each.stat().st_mode) for each in (course, tmp_path / "new")} == {0o700}
    # The exchange copies these modes.
    assert (tmp_path / "new/lessons" / EXAMPLE / "exercises.ipynb").stat().st_mode & stat.S_IROTH

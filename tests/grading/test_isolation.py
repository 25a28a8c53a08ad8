"""The guards, tried only against files and a loopback server that these tests create."""

import socket
import sys
import threading

import psutil
import pytest

from browser_support import unavailable
from grading_support import EXAMPLE, grade, write
from likelab.grading.isolation import sandbox as sandboxes
from likelab.grading.isolation.process import StartError
from likelab.grading.isolation.runner import run_steps
from likelab.grading.isolation.sandbox import Limits, NoSandbox, Sandbox

LIMITS = Limits(seconds=3, megabytes=1024, processes=4, scratch_megabytes=8)


@pytest.fixture
def sandbox(tmp_path_factory):
    try:
        return Sandbox.working(LIMITS, tmp_path_factory.mktemp("keys"))
    except NoSandbox as refusal:
        (unavailable if sys.platform == "linux" else pytest.skip)(str(refusal))


@pytest.fixture(params=["sandbox", "no sandbox"])
def either(request):
    if request.param == "sandbox":
        return request.getfixturevalue("sandbox")
    return Sandbox(LIMITS)


def run(sandbox, *cells):
    steps = [{"source": source, "name": f"<{n}>"} for n, source in enumerate(cells)]
    return run_steps(steps, sandbox, "student-001", threading.Event())


def failures(replies):
    return [bool(reply.get("error") or reply.get("died")) for reply in replies]


def test_the_course_and_other_submissions_cannot_be_read_or_changed(sandbox, course, tmp_path):
    other = write(tmp_path / "in" / "other.ipynb", "private")
    private = [course / "keys" / EXAMPLE / "exercises.py", course / "gradebook.db", other]
    cells = [f"open({str(path)!r}, 'rb').read()" for path in private]
    cells += [f"open({str(path)!r}, 'w').write('x')" for path in (other, tmp_path / "new")]
    assert all(failures(run(sandbox, *cells)))
    assert other.read_text(encoding="utf-8") == "private"
    assert not (tmp_path / "new").exists()
    assert not any(failures(run(Sandbox(LIMITS), *cells)))


def test_a_course_inside_a_visible_folder_is_still_hidden(sandbox, tmp_path, monkeypatch):
    secret, public = write(tmp_path / "course" / "key", "x"), write(tmp_path / "module", "x")
    monkeypatch.setattr(sandboxes, "_SYSTEM", [*sandboxes._SYSTEM, str(tmp_path)])
    inside = Sandbox.working(LIMITS, secret.parent)
    cells = [f"open({str(path)!r})" for path in (secret, public)] + [f"open({str(public)!r}, 'w')"]
    assert failures(run(inside, *cells)) == [True, False, True]


def test_there_is_no_network(sandbox):
    with socket.create_server(("127.0.0.1", 0)) as server:
        connect = f"import socket\nsocket.create_connection({server.getsockname()!r}, 2)"
        assert failures(run(sandbox, connect)) == [True]
        assert failures(run(Sandbox(LIMITS), connect)) == [False]


def test_scratch_is_private_and_bounded(sandbox):
    fill = "for n in range(20):\n    with open(f'{n}', 'wb') as f:\n        f.write(bytes(2**20))"
    assert failures(run(sandbox, "open('mine', 'w').close()", fill)) == [False, True]
    assert failures(run(sandbox, "open('mine')")) == [True]


def test_the_instructors_environment_is_not_passed_on(either, monkeypatch):
    monkeypatch.setenv("MADE_UP_SETTING", "private")
    [reply] = run(either, "import os\nprint(os.environ.get('MADE_UP_SETTING'))")
    assert reply["text"] == "None\n"


def test_processes_are_limited_and_none_is_left(either):
    before = set(psutil.Process().children(recursive=True))
    sleeper = "subprocess.Popen([sys.executable, '-S', '-c', 'import time; time.sleep(30)'])"
    replies = run(either, f"import subprocess, sys\nfor _ in range(9): {sleeper}", "1 + 1")
    assert failures(replies) == [True, False]
    assert set(psutil.Process().children(recursive=True)) <= before


def test_what_ran_before_a_fatal_statement_survives_it(either):
    cells = "a = 1", "b = 2\nimport os\nos._exit(3)\nb = 9", "c = bytearray(2**31)", "a + b"
    replies = run(either, *cells)
    assert (replies[1]["died"], replies[1]["line"]) == ("killed the Python process", 3)
    assert "memory" in replies[2]["died"]
    assert replies[3]["text"] == "3\n"


def test_a_garbled_record_earns_nothing(course, work, tmp_path):
    notebook = work()
    notebook.unanswer()
    forge = "import likelab.checks.replay as r\nr.record_function = lambda *a, **k: {'x': 1}"
    notebook.insert(forge, before=notebook.answer)
    row = grade(course, write(tmp_path / "a.ipynb", notebook.text))["a"]
    assert (row["score"], row["status"]) == ("5", "graded")


def test_a_python_that_will_not_start_is_an_error_and_not_a_mark():
    broken = Sandbox(LIMITS, prefix=(sys.executable, "-c", "print('no such thing')"))
    with pytest.raises(StartError, match="no such thing"):
        run(broken, "1")


def test_a_cell_of_many_short_statements_has_one_time_limit():
    cell = "import time\n" + "time.sleep(0.1)\n" * 100
    replies = run(Sandbox(Limits(seconds=1, megabytes=1024)), cell)
    assert replies[0]["died"] == "ran for more than 1 seconds"

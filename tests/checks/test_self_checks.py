"""What a student sees, in an IPython session that has only the released notebook."""

import base64
import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from likelab.checks import load_practice, session, student_rng
from likelab.checks.plain import Tolerance, agree, to_plain
from likelab.checks.sealing import fits, seal
from likelab.checks.slicing import needed_for, statements

RIGHT_LOGLIK = "len(x) * np.log(rate) - rate * x.sum()"


class Student:
    """Runs cells and keeps their history in ``In``, as IPython does."""

    def __init__(self, released, student_id=""):
        load_practice(base64.b64encode(b'{"format": 1, "exercises": []}').decode())
        self.namespace = {"In": []}
        for cell in released["cells"]:
            if cell["cell_type"] == "code":
                self.run(cell["source"].replace('ID = ""', f'ID = "{student_id}"'))

    def run(self, source):
        self.namespace["In"].append(source)
        exec(source, self.namespace)

    def ask(self, expression):
        return eval(expression, self.namespace)

    def tries(self, source, exercise, *names):
        self.run(source)
        return self.ask(f"check({exercise!r}, {', '.join(names or [exercise])})")


@pytest.fixture
def student(lesson):
    return Student(lesson.released, "student-017")


def test_an_untouched_notebook_runs_and_shows_nothing_attempted(student):
    assert set(student.ask("progress()").table["self-check"]) == {"not attempted"}


def test_progress_follows_the_latest_check(student):
    assert student.tries(f"loglik = lambda rate, x: {RIGHT_LOGLIK}", "loglik").status == "right"
    assert student.ask("progress()").verdict.startswith("1 of 5")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (f"return -({RIGHT_LOGLIK})", "negative of the log-likelihood"),
        (f"return 2 * ({RIGHT_LOGLIK})", "constant factor"),
        (f"return 1 + {RIGHT_LOGLIK}", "added constant"),
        (f"return 1 / ({RIGHT_LOGLIK})", "reciprocal"),
        (f"return round({RIGHT_LOGLIK}, 2)", "close"),
        (RIGHT_LOGLIK, "Is `return` missing?"),
        ("return np.log(rate) - rate * x", "should return a single number"),
        ("return np.log(-rate)", "NaN"),
        ("return rate * y", "NameError: name 'y' is not defined"),
        ("return 1.0", "same result whatever"),
    ],
)
def test_a_wrong_function_is_told_its_likely_cause(student, body, words):
    verdict = student.tries(f"def loglik(rate, x):\n    {body}", "loglik")
    assert verdict.status == "wrong"
    assert words in repr(verdict)


@pytest.mark.parametrize(
    "body",
    [
        "return 3 * np.log(0.5) - 3.75",
        "return 3 * np.log(0.5) - 3.75 if len(x) == 3 else 2 * np.log(0.02) - 2.1",
        "return {0.5: 3 * np.log(0.5) - 3.75, 0.02: 2 * np.log(0.02) - 2.1}[rate]",
        "return {0.5: 3 * np.log(0.5) - 3.75, 0.02: 2 * np.log(0.02) - 2.1}.get(rate, 0)",
    ],
)
def test_a_hard_coded_answer_is_called_so_beforehand(student, body):
    verdict = student.tries(f"def loglik(rate, x):\n    {body}", "loglik")
    assert (verdict.status, verdict.credit) == ("wrong", 0)
    assert "hard-coded" in verdict.cause


def test_a_forbidden_routine_is_seen_under_any_name(student):
    source = (
        "from likelab import fit as mine\n"
        "def estimate(x):\n"
        "    rate = 1 / mine(x, 'exponential').params['scale']\n"
        "    return rate, rate / len(x) ** 0.5"
    )
    verdict = student.tries(source, "estimate")
    assert verdict.credit == 0
    assert "calls `ll.fit`" in verdict.cause


def test_a_forbidden_routine_is_seen_in_another_thread(student):
    source = (
        "import likelab, concurrent.futures\n"
        "def estimate(x):\n"
        "    with concurrent.futures.ThreadPoolExecutor() as pool:\n"
        "        rate = 1 / pool.submit(likelab.fit, x, 'exponential').result().params['scale']\n"
        "    return rate, rate / len(x) ** 0.5"
    )
    assert "calls `ll.fit`" in student.tries(source, "estimate").cause


def test_importing_a_forbidden_module_is_not_calling_it(student):
    source = "def estimate(x):\n import scipy.stats\n return 1 / x.mean(), len(x)**0.5 / x.sum()"
    assert student.tries(source, "estimate").status == "right"


def test_a_progress_bar_is_no_call_of_the_library(student, monkeypatch):
    bars = []
    monkeypatch.setattr("likelab.progress_bar.DELAY_SECONDS", -1)
    monkeypatch.setattr("tqdm.auto.tqdm", lambda **options: bars.append(options["desc"]))
    monkeypatch.setitem(session._session.specs["estimate"], "forbid", ["likelab"])
    source = "estimate = lambda x: (1 / x.mean(), len(x) ** 0.5 / x.sum())"
    assert student.tries(source, "estimate").status == "right"
    assert set(bars) == {"Checking"}


def test_half_of_a_pair_earns_half_and_says_which(student):
    verdict = student.tries("estimate = lambda x: (1 / x.mean(), x.std())", "estimate")
    assert verdict.credit == 0.5
    assert "`rate` is right" in verdict.reason


@pytest.mark.parametrize(
    ("median", "words"),
    [
        ("226.7", "Right"),  # log(2) * 2617 / 8 = 226.746
        ("np.array([226.746])", "Right"),
        ("227.2", "close"),
        ("-226.746", "wrong sign"),
        ("242.5", "median of the data"),
        ("'226.7'", "should be a single number, not text"),
        ("...", "`median` is still to do"),
    ],
)
def test_values_are_judged_without_being_stated(student, median, words):
    source = f"median, survival = {median}, {math.exp(-500 * 8 / 2617)}"
    verdict = student.tries(source, "pumps", "median", "survival")
    assert words in repr(verdict)
    assert "226" not in repr(verdict)


def test_a_choice_outside_the_options_lists_them(student):
    assert "'a'" in student.tries("meaning = 'z'", "meaning").cause
    assert student.tries("meaning = ' (B) '", "meaning").status == "right"


def test_own_sample_is_checked_through_several_cells_and_left_untouched(student):
    before = student.ask("my_hours.copy()")
    student.run("total = 0\nfor value in my_hours:\n    total += value")
    student.run("my_rate = total / 30")
    names = "my_rate", "my_loglik"
    assert student.tries("my_loglik = -1.0", "my-pumps", *names).status == "wrong"
    student.run("my_rate = 30 / total")
    assert student.tries("my_loglik = 30 * np.log(my_rate) - 30", "my-pumps", *names).credit == 1
    assert student.ask("my_rate") == pytest.approx(1 / before.mean())
    np.testing.assert_array_equal(student.ask("my_hours"), before)


def test_in_ipython_an_interrupted_loop_is_not_repeated(lesson, tmp_path):
    cells = [cell["source"] for cell in lesson.released["cells"] if cell["cell_type"] == "code"]
    cells += [
        "STUDENT_ID = 's1'",
        lesson.marker.key.history(lesson.exercises[-1])[-1],
        "for step in [1]:\n    raise KeyboardInterrupt",
        "my_rate = 0\nfor _ in [1]:\n    step = 1 / my_hours.mean()\n    my_rate += step",
        "%time my_mean = 3\nmy_loglik = 30 * np.log(my_rate) - 30",
        "print('VERDICT', check('my-pumps', my_rate, my_loglik).status)",
    ]
    program = (
        "import json, sys, IPython\nshell = IPython.InteractiveShell.instance()\n"
        "for cell in json.load(sys.stdin): shell.run_cell(cell, store_history=True)"
    )
    settings = os.environ | {"IPYTHONDIR": str(tmp_path)}
    command = [sys.executable, "-c", program]
    said = subprocess.check_output(command, input=json.dumps(cells).encode(), env=settings)
    assert b"VERDICT right" in said


def test_typed_values_for_an_own_sample_are_not_called_right_or_wrong(student):
    typed = "my_rate, my_loglik = 0.002, -210.0"
    assert student.tries(typed, "my-pumps", "my_rate", "my_loglik").status == "unchecked"


def test_a_blank_id_and_typed_practice_values_are_warned_of(lesson):
    student, names = Student(lesson.released), ("my_rate", "my_loglik")
    verdict = student.tries(lesson.exercises[-1].reference, "my-pumps", *names)
    assert verdict.status == "right"
    assert "blank" in verdict.example
    typed = "my_rate, my_loglik = {}, {}".format(*student.ask("my_rate, my_loglik"))
    assert "hard-coded" in student.tries(typed, "my-pumps", *names).cause


def test_hints_come_one_at_a_time(student):
    first, second = repr(student.ask("hint('loglik')")), repr(student.ask("hint('loglik')"))
    assert "1 of 2" in first
    assert "np.sum" not in first
    assert "np.sum" in second


def test_a_students_text_is_escaped_in_the_verdict(student):
    verdict = student.tries("loglik = lambda rate, x: '<img src=x>' + 1 / int('<b>')", "loglik")
    assert "<b>" not in verdict._repr_html_()


def test_misuse_is_explained(student):
    with pytest.raises(ValueError, match="`loglik`"):
        student.ask("check('lodlik', loglik)")
    with pytest.raises(ValueError, match="median, survival"):
        student.ask("check('pumps', median)")
    with pytest.raises(ValueError, match="damaged"):
        load_practice("eyJmb3Jt")
    with pytest.raises(ValueError, match="newer"):
        load_practice(base64.b64encode(b'{"format": 3, "exercises": []}').decode())


def test_a_sample_depends_on_the_id_and_not_on_how_it_is_typed():
    def draw(student_id):
        return student_rng(student_id, "pumps").uniform()

    assert draw("É17") == draw(" e\u030117 ") != draw("E17")
    assert draw(17) == draw("17") != student_rng(17, "valves").uniform()


@given(
    st.floats(-1e12, 1e12),
    st.sampled_from([Tolerance(1e-3, 1e-12), Tolerance(0, 0.01), Tolerance(0.05, 0.5)]),
    st.floats(-0.99, 0.99),
)
def test_a_seal_accepts_what_is_within_tolerance_and_nothing_far(value, tolerance, share):
    sealed = seal(value, tolerance, "salt")
    allowed = max(tolerance.atol, tolerance.rtol * abs(value))
    assert fits(value + share * allowed, sealed, tolerance)
    assert not fits(value + math.copysign(2 * allowed, share), sealed, tolerance)


@given(st.floats(-1e12, 1e12), st.sampled_from([Tolerance(1e-6, 1e-9), Tolerance(0, 0.01)]))
def test_published_rounding_keeps_the_stated_tolerance(value, tolerance):
    allowed = max(tolerance.atol, tolerance.rtol * abs(value))
    assert tolerance.accepts(value + 0.99 * allowed, tolerance.rounded(value))


def test_lists_tuples_arrays_and_booleans_compare_as_their_numbers():
    tolerance = Tolerance(1e-6, 1e-9)
    assert agree(to_plain((1, True)), to_plain(np.ones(2)), tolerance)
    assert not agree(to_plain([[1, 2]] * 2), to_plain([1, 2, 1, 2]), tolerance)
    assert not agree(to_plain(np.nan), 1.0, tolerance)


def test_a_slice_leaves_out_what_its_names_do_not_need():
    program = statements(
        "import math\nx = 'secret'\nf = lambda x: math.exp(x)\ny = []\ny.append(f)"
    )
    assert needed_for(["y"], program) == [program[0], *program[2:]]

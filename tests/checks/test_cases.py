"""Exercises with named cases: what a failed check says, and that the grader agrees with it."""

import json
import re
import shutil
import sys
import time
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from grading_support import feedback, gradebook_marks, likelab, write
from likelab.checks import check, load_practice, practice_input, session
from likelab.checks.cases import draw, inputs_of
from likelab.checks.pitfalls import pitfall
from likelab.checks.spelling import practice_call
from likelab.checks.time_limit import Overdue, TimeLimit
from likelab.course.authoring.demo import answered
from likelab.course.authoring.mutants import mutants
from likelab.course.authoring.new_course import init_course
from likelab.course.authoring.review import SURVIVES, mutation_trials, review, try_cells
from likelab.grading.key import DRAWS, AnswerKey
from likelab.grading.marking import Marker
from likelab.grading.notebooks import to_text

HERE = Path(__file__).parent
NAME = "00-cases"
RIGHT = "np.mean(weight(x[failed]) > t)"
NUMBERS = {"near_one": 1.05, "two": 2.0, "small": 0.04, "negative": -3.1, "verdict": "b"}


@pytest.fixture(scope="module")
def lesson(tmp_path_factory):
    return init_course(tmp_path_factory.mktemp("cases") / "course", HERE / "cases")[0]


@pytest.fixture
def notebook(lesson):
    """The variables of the released notebook, run from top to bottom."""
    namespace = {"__name__": "__main__"}
    for cell in lesson.released["cells"]:
        if cell["cell_type"] == "code":
            exec(cell["source"], namespace)
    return namespace


def share(*lines):
    return "\n    ".join(["def share(weight, x, failed, t):", *lines])


def checked(notebook, tmp_path, *lines):
    """From a file, so that a traceback can quote it, as it can a notebook's cell."""
    path = write(tmp_path / "cell.py", share(*lines))
    exec(compile(path.read_text(encoding="utf-8"), path, "exec"), notebook)
    return check("share", notebook["share"])


def test_a_failure_names_its_case_and_gives_a_call_that_runs(notebook, tmp_path):
    verdict = checked(notebook, tmp_path, "return np.mean(weight(x[failed]) >= t)")
    assert (verdict.credit, verdict.detail) == (0.75, "It is wrong only in the case “a tie”.")
    assert re.match(
        r"share\(lambda x: \d \* x, np.array\(\[1.0, .*np.array\(\[True, ", verdict.code
    )
    returned, wanted = map(float, re.findall(r"`([\d.]+)`", verdict.example))
    assert eval(verdict.code, notebook) == pytest.approx(returned)
    exec(share(f"return {RIGHT}"), notebook)
    assert eval(verdict.code, notebook) == pytest.approx(wanted)
    assert 'hint("share")' in verdict.advice


def test_the_call_on_every_input_gives_the_expected_result(lesson, notebook):
    exec(share(f"return {RIGHT}"), notebook)
    spec = lesson.marker.practice["share"]
    for index, expected in enumerate(spec["expected"]):
        *imports, call = practice_call(spec, index).splitlines()
        exec("".join(imports), notebook)
        assert eval(call, notebook) == pytest.approx(expected["value"])
        assert bool(imports) == (spec["cases"][index] == "many units")
    with pytest.raises(ValueError, match="from 1 to 16"):
        practice_input("share", 17)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("return x ^ 2", "`**`"),
        ("return __import__('math').log(x)", "`np.log`"),
        ("return x > 0 and failed", "`(a < x) & (x < b)`"),
        ("return np.mean(wieght(x))", "misspelling of `weight`"),
        ("return np.maen(x)", "misspelling of `mean`"),
        ("return earlier_answer(x)", "has not been run yet"),
        ("return t(1 + x)", "needs its `*`"),
        ("return x[len(x)]", "start at 0"),
    ],
)
def test_an_exception_shows_the_students_line_and_some_help(notebook, tmp_path, line, words):
    verdict = checked(notebook, tmp_path, "n = len(x)", line)
    assert f"line 3 of its cell, `{line}`" in verdict.example
    assert words in verdict.example


def test_an_endless_loop_costs_its_own_inputs(notebook, tmp_path, monkeypatch):
    monkeypatch.setattr(session, "TimeLimit", lambda seconds: TimeLimit(0.2, time.process_time))
    verdict = checked(notebook, tmp_path, "while t < 0: print(t)", f"return {RIGHT}")
    assert verdict.credit == 0.75
    assert "loop that never ends" in verdict.cause
    assert "`while t < 0: print(t)`" in verdict.example


@pytest.mark.parametrize(
    "loop",
    [
        "while True: pass",
        "while True:\n    try:\n        while True: sum([1])\n    except:\n        pass",
        "def spin():\n    while True: continue\nwhile True:\n    try: spin()\n    except: pass",
        "import itertools\n[0 for _ in itertools.count() if False]",
    ],
)
def test_loops_are_stopped_without_signals_or_threads(loop):
    before = sys.gettrace()
    with pytest.raises(Overdue):
        TimeLimit(0.01).run(exec, loop, {})
    assert sys.gettrace() is before


def test_a_function_that_never_returns_costs_about_twice_the_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    limit = TimeLimit(5, time.monotonic)
    for _ in range(24):
        with pytest.raises(Overdue):
            limit.run(exec, "while True:\n    now[0] += 0.001", {"now": now})
    assert now[0] == pytest.approx(5 + 1.5 + 0.45 + 21 * 0.15, abs=0.1)


def test_time_spent_importing_does_not_count(tmp_path, monkeypatch):
    now = [0.0]
    monkeypatch.setattr(sys, "slow_clock", now, raising=False)
    monkeypatch.syspath_prepend(tmp_path)
    write(tmp_path / "slow_to_import.py", "import sys\nsys.slow_clock[0] += 60\nvalue = 7")
    monkeypatch.setattr(time, "monotonic", lambda: now[0])
    names = {}
    TimeLimit(5, time.monotonic).run(exec, "import slow_to_import as m\nfound = m.value", names)
    assert names["found"] == 7


def test_a_ratio_on_one_input_is_not_called_a_factor(notebook, tmp_path):
    assert "constant factor" in checked(notebook, tmp_path, f"return 3 * {RIGHT}").cause
    some = checked(notebook, tmp_path, f"return (3 if len(x) > 100 else 1) * {RIGHT}")
    assert some.cause == "Your result differs from the reference."


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"near_one": 1.05**2}, "`near_one` is not right."),
        ({"two": 4.0}, "`two` is not right."),
        ({"two": 3.0}, "`two` is not right."),  # only half of a known mistake
        ({"near_one": 7.0, "two": 3.0}, "Both come from the other model."),
        ({"small": 0.0016}, "`small` is the square of the right value."),
        ({"small": 25.0}, "`small` is the reciprocal of the right value."),
        ({"negative": 3.1}, "`negative` has the wrong sign."),
        (
            {"negative": 3.1, "verdict": "a"},
            "`negative` has the wrong sign. The interval holds zero.",
        ),
    ],
)
def test_a_slip_is_named_only_when_it_is_singled_out(notebook, changes, cause):
    assert check("numbers", *(NUMBERS | changes).values()).cause == cause


@pytest.mark.parametrize(
    ("condition", "tally"),
    [
        ("t < 0", "It is wrong only in the case “a negative limit”."),
        ("t >= 0", "It is right only in the case “a negative limit”."),
        ("t >= 0 and t != first", "“a negative limit”, and on 1 of the other inputs."),
        ("t != first", "It is right on 1 of the 16 practice inputs."),
        ("True", ""),
    ],
)
def test_a_verdict_says_the_shorter_of_where_it_is_right_and_wrong(
    notebook, tmp_path, condition, tally
):
    notebook["first"] = practice_input("share", 1)[3]
    verdict = checked(notebook, tmp_path, f"return {RIGHT} + 7 * x.sum() * ({condition})")
    assert verdict.detail.endswith(tally)
    assert bool(verdict.detail) == (verdict.status == "partly right") == bool(tally)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["x.sort()", f"return {RIGHT}"], "`failed` stays in its old order"),
        (["x = x.sort()", f"return {RIGHT}"], "gives back `None`"),
        (["return np.mean([weight(v) > t for v, f in zip(x, failed) if f is True])"], "`is True`"),
        ([f"return 1 - {RIGHT}"], "1 minus the right value"),
        ([f"return {RIGHT} ** 2"], "the square of"),
        ([f"return {RIGHT} * sacle"], "`NameError`, because `sacle` is not defined"),
    ],
)
def test_the_self_check_and_the_grader_name_a_common_trap(lesson, lines, words):
    for verdict in try_cells(lesson.marker, lesson.exercises[0], share(*lines)):
        assert words in verdict.cause


def test_flags_of_0_and_1_used_as_a_mask_are_named():
    inputs = [(np.array([2.5, 4.0]), np.array([1, 0]))]
    assert "`died == 1`" in pitfall("def f(age, died):\n    return age[died].sum()", "f", inputs)
    assert not pitfall("def f(age, died):\n    return age[died == 1].sum()", "f", inputs)


def test_feedback_gives_the_students_wrong_values_and_one_short_call(lesson):
    code = "\n".join(f"{name} = {value!r}" for name, value in NUMBERS.items())
    verdict = try_cells(lesson.marker, lesson.exercises[1], f"{code}\nsmall = 0,4\ntwo = 2.71828")[
        1
    ]
    assert "A comma makes a pair" in verdict.cause
    assert verdict.detail.startswith("You gave `two = 2.7183` and `small = [0, 4]`.")
    verdict = try_cells(lesson.marker, lesson.exercises[0], share(f"return 2 + {RIGHT}"))[1]
    reason, call = verdict.reason.splitlines()
    assert reason == "Your result is out by an added constant."
    assert call.startswith("For example, `share(lambda x: ")


def test_a_right_choice_is_followed_by_a_reason_that_cannot_be_read_beforehand(lesson, notebook):
    assert repr(check("numbers", *NUMBERS.values())) == "Right. Because the interval holds zero."
    assert "Because" not in json.dumps(lesson.marker.practice["numbers"])


def test_hidden_draws_only_confirm_what_the_self_check_found(lesson):
    exercise = lesson.exercises[0]
    limits = [each[3] for each in inputs_of(exercise.inputs["hidden"])]
    unlucky = share(f"return {RIGHT} + (t == {limits[0]})")
    assert [each.credit for each in try_cells(lesson.marker, exercise, unlucky)] == [1, 1]
    memorised = share(f"return {RIGHT} + (t in {limits[: DRAWS['hidden']]})")
    verdict = try_cells(lesson.marker, exercise, memorised)[1]
    assert verdict.credit == 0.75
    assert "not on other numbers" in verdict.cause


def test_a_rounding_that_passes_the_self_check_passes_on_every_own_sample(lesson):
    """To one decimal, a mean below 50 is sometimes out by more than 0.1%."""
    code = "my_mean, my_largest = round(my_hours.mean(), 1), my_hours.max()"
    for number in range(30):
        own, grader = try_cells(lesson.marker, lesson.exercises[2], code, student_id=f"s{number}")
        assert grader.credit >= own.credit


def test_a_method_that_suits_one_sample_alone_is_found_out(lesson):
    with lesson.marker.key.answered(lesson.exercises[2]) as names:
        place = np.argmax(names["my_hours"])
    code = f"my_mean, my_largest = my_hours.mean(), my_hours[{place}]"
    verdicts = try_cells(lesson.marker, lesson.exercises[2], code, student_id="s1")
    assert [each.credit for each in verdicts] == [0.5, 0.5]


def test_one_typed_value_is_left_unchecked_and_is_graded(lesson):
    with lesson.marker.key.answered(lesson.exercises[2], student_id="s1") as names:
        code = f"my_mean = my_hours.mean()\nmy_largest = {names['my_hours'].max()}"
    own, grader = try_cells(lesson.marker, lesson.exercises[2], code, student_id="s1")
    assert (own.status, grader.status) == ("unchecked", "right")
    assert "`my_largest`" in own.cause


def test_the_grader_charges_a_hang_or_a_crash_to_its_inputs_and_shows_one(lesson, tmp_path):
    first = inputs_of(lesson.exercises[0].inputs["practice"])[0][3]
    faults = {
        "hangs": "while t < 0: pass",
        "crashes": "if t < 0: __import__('os')._exit(1)",
        "crashes-once": f"if t == {first}: __import__('os')._exit(1)",
    }
    for student, fault in faults.items():
        answers = {"share": share(fault, f"return {RIGHT}")}
        write(tmp_path / "in" / f"{student}.ipynb", to_text(answered(lesson.released, answers)))
    course = shutil.copytree(lesson.course.root, tmp_path / "course")
    assert likelab("grade", NAME, tmp_path / "in", "--course", course, "--timeout", 2) == 0
    marks = {student: each["share"] for student, each in gradebook_marks(course, NAME).items()}
    assert marks == {"hangs": 1.5, "crashes": 1.5, "crashes-once": 1.88}
    page = feedback(course, "hangs", NAME)
    assert "wrong only in the case “a negative limit”" in page


def problems(tmp_path, old, new):
    """What a review finds in the example exercises after this change to their source."""
    source = (HERE / "cases" / NAME / "exercises.py").read_text(encoding="utf-8")
    source, count = re.subn(old, new, source, flags=re.DOTALL)
    assert count
    marker = Marker(AnswerKey(write(tmp_path / NAME / "exercises.py", source)))
    trials = [*review(marker, students=3), *mutation_trials(marker, marker.key.exercises[0])]
    return [trial for trial in trials if trial.problem]


def test_a_mutant_that_a_missing_case_lets_through_is_advice_and_a_harmless_one_is_not(tmp_path):
    found = problems(tmp_path, r'"a tie": [^\n]*|equivalent=\{.*?\},\n', "")
    assert all(trial.is_advice for trial in found)
    assert [trial.answer for trial in found if trial.marks == SURVIVES] == [
        "weight(x[failed]) >= t"
    ]


def test_a_mutant_that_passes_the_self_check_and_loses_marks_is_reported(tmp_path):
    fixed = (
        "practice=[units(np.random.RandomState(n), 9, 3.3) for n in (1, 2, 3)],"
        "hidden=[units(np.random.RandomState(n), 9, 5.0) for n in (4, 5, 6)],"
    )
    found = {trial.answer: trial.problem for trial in problems(tmp_path, r"cases=\{.*?\},", fixed)}
    assert "it passes the self-check and loses marks" in found["weight(x[failed]) >= t"]


@pytest.mark.parametrize(
    ("old", "new", "words", "is_advice"),
    [
        (r'"abs\(result\)"', '"abs(result)", "weight(x[failed]) < t"', "no such mutant", True),
        (r"= my_hours.min\(\)", "= my_hours[:19].max()", "it is right", True),
        (r"cases=\{", 'forbid=["ll.fitt"], cases={', "does not exist", False),
    ],
)
def test_a_false_claim_is_reported(tmp_path, old, new, words, is_advice):
    found = problems(tmp_path, old, new)
    assert {trial.is_advice for trial in found if words in trial.problem} == {is_advice}


def test_an_exercise_with_only_a_solution_draws_advice_and_no_fault(tmp_path):
    source = (
        "# %%\n### BEGIN SOLUTION\nrate = 0.25\n### END SOLUTION\n"
        '# %% tags=["author"]\ndeclare.values("rate", "rate")\n'
    )
    trials = review(Marker(AnswerKey(write(tmp_path / "own" / "exercises.py", source))))
    assert [(t.answer, t.marks, t.is_advice) for t in trials] == [
        ("untouched", "0/2", False),
        ("reference", "2/2", False),
        ("declaration", "", True),
    ]
    assert [bool(trial.problem) for trial in trials] == [False, False, True]


def test_mutants_cover_each_kind_of_slip_and_leave_the_given_code_alone():
    reference = (
        "def f(x, k=1):\n    ### BEGIN SOLUTION\n    if k < 0:\n        return -k\n"
        "    return max(np.sort(x)[1] - k, 0.5)\n    ### END SOLUTION"
    )
    found = mutants(reference)
    assert {
        "k <= 0",
        "np.sort(x)[1] + k",
        "k for -k",
        "np.sort(x)[2]",
        "abs(np.sort(x)[1] - k)",
        "minimum(result, 1)",
        "x for np.sort(x)",
        "without if k < 0",
        "np.sort(x)[1] - k for max(np.sort(x)[1] - k, 0.5)",
    } <= {mutant.label for mutant in found}
    assert all("def f(x, k=1)" in mutant.code for mutant in found)


@given(st.text(), st.integers(1, 8))
def test_drawn_numbers_are_short_and_do_not_depend_on_the_other_cases(seed, digits):
    def case(rng):
        return rng.lognormal(0, 9, 3)

    alone = draw({"a": case}, seed, 2, digits)
    np.testing.assert_array_equal(alone, draw({"b": case, "a": case}, seed, 2, digits)[2:])
    assert all(float(f"{number:.{digits}g}") == number for number in np.ravel(alone))


def test_a_notebook_of_format_1_still_checks_itself():
    with zipfile.ZipFile(HERE.parent / "grading/course-format-1.zip") as course:
        text = course.read("lessons/00-example/exercises.ipynb").decode()
    load_practice(re.search(r'load_practice\(\\"(.*?)\\"', text)[1])
    assert check("loglik", lambda r, x: len(x) * np.log(r) - r * x.sum()).status == "right"
    verdict = check("loglik", lambda r, x: r * x.sum() - len(x) * np.log(r))
    assert "negative of the log-likelihood" in verdict.cause
    assert verdict.code == "loglik(0.5, np.array([1.0, 2.0, 4.5]))"
    assert "median of the data" in check("pumps", 242.5, np.exp(-4000 / 2617)).cause


def test_a_notebook_of_format_2_still_checks_itself():
    load_practice((HERE / "practice-format-2.txt").read_text(encoding="ascii"))
    assert check("share", lambda w, x, failed, t: np.mean(w(x[failed]) > t)).status == "right"
    assert check("share", lambda w, x, failed, t: np.mean(w(x[failed]) >= t)).credit == 0.75
    assert "Because" in check("numbers", *NUMBERS.values()).example

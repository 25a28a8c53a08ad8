"""Every kind of problem, over 200 seeds."""

import importlib
import pickle
import re
from collections import Counter

import numpy as np
import pytest

import likelab as ll
from likelab.paths import checkout
from likelab.practice.catalogue import kinds_in
from likelab.practice.problem import Problem
from likelab.practice.questions import Choice, Number
from likelab.practice.text import to_html

SEEDS = range(200)
LESSONS = sorted(source.parent for source in checkout().glob("solutions/*/practice.py"))
ANSWERS = {
    name: solve
    for path in sorted(checkout().glob("tests/support/practice_answers*.py"))
    for name, solve in vars(importlib.import_module(path.stem)).items()
}
each_kind = pytest.mark.parametrize(
    ("folder", "kind"),
    [
        pytest.param(folder, kind, id=f"{folder.name[:2]}-{name}")
        for folder in LESSONS
        for name, kind in kinds_in(folder).items()
    ],
)


# One digit fewer than students are told to keep.
three_digits = np.vectorize(lambda value: float(f"{value:.3g}"), otypes=[float])


def near(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=1e-4, abs=1e-6)


def as_written(question, value):
    """An answer as a student gives it: to three digits, or to the decimals that are asked for."""
    if isinstance(question, Choice):
        return value
    decimals = re.search(r"to (one|two|three) decimal", question.label)
    places = {"one": 1, "two": 2, "three": 3}[decimals[1]] if decimals else None
    return round(float(value), places) if places else f"{value:.3g}"


@each_kind
def test_answers_slips_and_text(folder, kind):
    solve = ANSWERS[kind.name.replace("-", "_")]
    chosen, seen, descriptions = Counter(), set(), set()
    for seed in SEEDS:
        problem = Problem(folder.name, kind, seed)
        exact = solve(lambda value: value, **problem.data)
        assert problem.answer == {name: near(value) for name, value in exact.items()}, seed
        by_hand = solve(three_digits, **problem.data) if not kind.needs_python else exact
        written = {name: as_written(problem.questions[name], by_hand[name]) for name in by_hand}
        assert problem.check(**written).status == "right", (seed, written, problem.answer)
        for name, question in problem.questions.items():
            assert_slips_are_named(problem, name, question)
            if isinstance(question, Choice):
                chosen[name, question.value] += 1
        if not problem.has_figure:
            assert_data_are_shown_in_full(problem)
        assert not re.search(r"@|\bnan\b|\binf\b|np\.float", repr(problem) + problem.working), seed
        seen.add(pickle.dumps(problem.data))
        descriptions.add(re.sub(r"(-?\d[\d.]*(, )?)+", "#", problem.alt))
    # Words that change with the draw, or only their order, would tell the answer.
    assert len(descriptions) == 1, descriptions
    assert len(seen) > 100
    assert max(chosen.values(), default=0) < 0.75 * len(SEEDS), chosen


def assert_slips_are_named(problem, name, question):
    assert problem.fault(name, question.shown) == ""
    if isinstance(question, Number):
        for message, value in question.slips.items():
            assert problem.fault(name, value) == problem.fill(message), problem.seed
            assert problem.fault(name, as_written(question, value)), problem.seed
    else:
        assert all(problem.fault(name, each) for each in {*question.options} - {question.value})


def assert_data_are_shown_in_full(problem):
    shown = {float(each) for each in re.findall(r"\d+\.?\d*", repr(problem))}
    for name, value in problem.data.items():
        if np.asarray(value).dtype.kind in "if":
            values = np.abs(np.ravel(value)).round(10)
            assert {*values[np.isfinite(values)].tolist()} <= shown, (name, problem.seed)


@each_kind
def test_the_mathematics_is_typeset_and_a_figure_described(folder, kind):
    problem = Problem(folder.name, kind, 0)
    for seed in range(8):
        other = Problem(folder.name, kind, seed)
        html = to_html(f"{other!r}\n\n{other.working}")
        assert not re.search(r"[$\\]|\*\*", html), seed
    described = re.search(r'<img src="data:image/png[^>]* alt="[^"@]{40,}"', problem._repr_html_())
    assert bool(described) == problem.has_figure


@pytest.mark.parametrize(
    ("lesson", "name", "asked", "read"),
    [
        (3, "weibull-fit", "shape", "weibull.params['shape']"),
        (12, "analyse-a-file", "median", "fit.quantile(0.5)"),
    ],
)
def test_the_code_in_a_solution_gives_the_answer(lesson, name, asked, read):
    problem, scope = ll.practice(lesson, name, seed=0), {"ll": ll}
    for code in re.findall("```(.*?)```", problem.statement + problem.working, re.DOTALL):
        exec(code, scope)
    assert problem.answer[asked] == near(eval(read, scope))


@pytest.mark.parametrize("folder", LESSONS, ids=lambda folder: folder.name)
def test_a_lesson_has_two_calculations_and_a_figure_for_exams(folder):
    on_paper = [kind for kind in kinds_in(folder).values() if not kind.needs_python]
    figures = Counter(Problem(folder.name, kind, 0).has_figure for kind in on_paper)
    assert figures[True] >= 1 and figures[False] >= 2

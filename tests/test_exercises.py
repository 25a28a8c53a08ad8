"""What must hold for the exercises of every lesson in solutions/."""

import base64
import json
import re
import shutil
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbgrader.converters import Autograde
from nbgrader.nbgraderformat import MetadataValidator

from grading_support import gradebook_marks, write
from likelab.checks.cases import inputs_of
from likelab.checks.judge_values import judge_values
from likelab.checks.plain import leaves, map_numbers, to_plain
from likelab.course.authoring.build import orphans
from likelab.course.authoring.demo import answered, mistaken
from likelab.course.authoring.new_course import init_course
from likelab.course.authoring.review import (
    CAUGHT,
    EQUIVALENT,
    STUDENT,
    mutation_trials,
    review,
    try_cells,
    values_of,
)
from likelab.grading.hand_out import students_files
from likelab.grading.key import AnswerKey
from likelab.grading.marking import Marker
from likelab.grading.notebooks import new_cell, to_text
from likelab.grading.record import Record
from likelab.grading.source import SOLUTION, read_cells
from likelab.grading.template import without_spaces
from likelab.lesson_files import all_files
from likelab.syllabus import Syllabus

ROOT = Path(__file__).parents[1]
SOLUTIONS, LESSONS = ROOT / "solutions", ROOT / "lessons"

# nbgrader's own add_submission draws this warning from SQLAlchemy.
pytestmark = pytest.mark.filterwarnings("ignore:Object of type <Submitted")


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return tmp_path_factory.mktemp("course")


@pytest.fixture(
    scope="module", params=[path.parent.name for path in sorted(SOLUTIONS.glob("*/exercises.py"))]
)
def lesson(request, course):
    return init_course(course, SOLUTIONS, [request.param])[0]


@pytest.fixture(scope="module")
def marks(lesson):
    """What nbgrader's own autograder gives to each kind of answer."""
    course, name = lesson.course, lesson.name

    def handed_in(student):
        return course.notebook("submitted", student, name)

    for student, step in [("reference", "source"), ("untouched", "release")]:
        handed_in(student).parent.mkdir(parents=True)
        shutil.copyfile(course.notebook(step, ".", name), handed_in(student))
    for student, answers in variants(lesson).items():
        write(handed_in(student), to_text(one_at_a_time(lesson, answers)))
    course.layout.assignment_id = name
    Autograde(coursedir=course.layout, config=course.config).start()
    return gradebook_marks(course.root, name)


def variants(lesson):
    """Notebooks by student, which between them hold every wrong and alternative answer."""
    found = {}
    for exercise in lesson.exercises:
        for number in range(len(exercise.wrong)):
            found.setdefault(f"wrong-{number}", {})[exercise.id] = mistaken(exercise, number)
        for number, code in enumerate(exercise.alternatives):
            found.setdefault(f"alternative-{number}", {})[exercise.id] = code
    return found


def one_at_a_time(lesson, answers):
    """The reference follows each test, so that no answer depends on an earlier wrong one.

    The sample is the one on which `likelab build --verify` shows the author each mistake.
    """
    references = {exercise.id: exercise.reference for exercise in lesson.exercises}
    notebook = answered(lesson.released, references | answers, STUDENT)
    cells = []
    for cell in notebook["cells"]:
        cells.append(cell)
        if cell["id"] in answers:
            cells.append(new_cell("code", references[cell["id"]]) | {"id": f"own-{len(cells)}"})
    return notebook | {"cells": cells}


def shipped(lesson):
    """The student's exercise notebook: its readable text, and its decoded practice data."""
    notebook = nbformat.read(LESSONS / lesson.name / "exercises.ipynb", as_version=4)
    nbformat.validate(notebook)
    text = "\n".join(cell.source for cell in notebook.cells)
    packed = re.search(r'load_practice\("(.*)"\)', text)[1]
    return text.replace(packed, ""), json.loads(base64.b64decode(packed))


def test_there_are_enough_exercises_and_one_on_the_students_own_sample(lesson):
    kinds = [exercise.declared.kind for exercise in lesson.exercises]
    assert len(kinds) >= 5
    assert "own sample" in kinds
    assert "student-id" in lesson.template.by_label


def test_self_check_and_grader_agree_with_the_author_on_every_answer(lesson):
    assert [trial for trial in review(lesson.marker, students=3) if trial.problem] == []


def test_every_function_names_its_cases_and_every_choice_says_why(lesson):
    for declared in (exercise.declared for exercise in lesson.exercises):
        assert bool(declared.cases) == (declared.kind == "function"), declared.id
        assert bool(declared.why) == bool(declared.options), declared.id


def test_every_exercise_has_hints_and_a_derivation_or_a_reason(lesson):
    for exercise in lesson.exercises:
        declared, above = exercise.declared, lesson.marker.key.cells[exercise.position - 1]
        is_choice = set(declared.names) == set(declared.options)
        assert is_choice or (above.role, above.cell_type) == ("author", "markdown"), exercise.id
        assert declared.hints, exercise.id


def test_values_to_three_significant_digits_are_right(lesson):
    for exercise in (exercise for exercise in lesson.exercises if not exercise.inputs):
        exact = values_of(lesson.marker, exercise, exercise.reference)
        rounded = map_numbers(lambda number: float(f"{number:.3g}"), exact)
        assert judge_values(lesson.marker.practice[exercise.id], rounded).credit == 1, exercise.id


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("03-two-parameters", "ll.FAMILIES['loglogistic'].logpdf(a[2], a[0], a[1]).sum()"),
        ("03-two-parameters", "np.log(ll.Distribution('loglogistic', shape=2, scale=3).pdf(a[2]))"),
        ("01-likelihood", "ll.loglik_terms(a[1], 'exponential', scale=a[0]).sum()"),
    ],
)
def test_no_other_route_through_the_library_avoids_a_ban(name, call):
    marker = Marker(AnswerKey(SOLUTIONS / name / "exercises.py"))
    exercise = marker.key.exercises[0]
    code = f"def {exercise.declared.names[0]}(*a): return {call}"
    for verdict in try_cells(marker, exercise, code):
        assert (verdict.credit, verdict.is_evasion) == (0, True)


def test_every_mutant_is_caught_or_is_listed_as_equivalent(lesson):
    functions = [exercise for exercise in lesson.exercises if exercise.inputs]
    trials = [trial for each in functions for trial in mutation_trials(lesson.marker, each)]
    assert len(trials) > 15
    assert [trial for trial in trials if trial.marks not in (CAUGHT, EQUIVALENT)] == []


def test_answers_in_a_students_style_get_the_same_from_self_check_and_grader(lesson):
    files = sorted(Path(__file__).parent.glob("support/student_answers*.txt"))
    exercises = {exercise.id: exercise for exercise in lesson.exercises}
    cell = rf"^# %% {lesson.name[:2]} (\S+) (\w+)\n(.*?)(?=^# %% |\Z)"
    texts = [file.read_text(encoding="utf-8") for file in files]
    answers = [each for text in texts for each in re.findall(cell, text, re.DOTALL | re.MULTILINE)]
    assert answers
    for name, label, code in answers:
        own, grader = try_cells(lesson.marker, exercises[name], code, student_id="s2026037")
        assert own.credit == grader.credit, code
        assert (grader.credit == 1) == (label == "right"), (code, own)


def test_a_table_of_practice_answers_is_caught_beforehand(lesson):
    for exercise in (exercise for exercise in lesson.exercises if exercise.inputs):
        spec = lesson.marker.practice[exercise.id]
        results = [outcome.get("value") for outcome in spec["expected"]]
        key = "str([to_plain(x.ravel()[:40] if hasattr(x, 'ravel') else x) for x in a])"
        keys = [eval(key, {"a": a, "to_plain": to_plain}) for a in inputs_of(spec["inputs"])]
        code = (
            "from math import inf\nfrom likelab.checks.plain import to_plain\n"
            f"table = {dict(zip(keys, results, strict=True))}\n"
            f"def {spec['names'][0]}(*a): return table.get({key}, {results[0]!r})"
        )
        self_check, grader = try_cells(lesson.marker, exercise, code)
        assert (self_check.is_evasion, grader.credit) == (True, 0), exercise.id


def test_no_share_of_the_practice_results_earns_anything(lesson):
    for exercise in (exercise for exercise in lesson.exercises if exercise.inputs):
        for shape, record in lookups(*lesson.marker.specs(exercise)):
            assert lesson.marker.judge(exercise, record, STUDENT).credit == 0, (exercise.id, shape)


def lookups(practice, hidden):
    """What tables of some practice results would return, on practice inputs and on hidden ones."""
    points = [np.array([*map(as_point, inputs_of(s["inputs"]))]) for s in (practice, hidden)]
    results = [outcome | {"form": ""} for outcome in practice["expected"]]
    everything = list(range(len(results)))
    shares = [everything, [i for i in everything if i % 4 and i != 1], everything[::4], [1, 5], [0]]
    for kept in shares:
        fallbacks = {
            "none": lambda point: {"value": None, "form": ""},
            "error": lambda point: {"error": "KeyError", "message": ""},
            "one": lambda point: {"value": 1.0, "form": ""},
            "last result": lambda point: results[-1],
            "nearest": lambda point, kept=kept: results[
                kept[np.abs(points[0][kept] - point).sum(axis=(1, 2)).argmin()]
            ],
        }
        for name, fallback in fallbacks.items():
            seen = [results[i] if i in kept else fallback(p) for i, p in enumerate(points[0])]
            runs = seen, [fallback(point) for point in points[1]]
            yield (kept, name), [{"outcomes": run, "forbidden": []} for run in runs]


def as_point(arguments):
    """Each argument's length and mean, on a scale that makes near inputs near."""
    numbers = [[x for x in leaves(to_plain(a)) if isinstance(x, float)] or [0] for a in arguments]
    return np.arcsinh([(len(each), np.clip(each, -1e20, 1e20).mean()) for each in numbers])


@pytest.mark.release
def test_nbgrader_gives_the_reference_full_marks(lesson, marks):
    assert marks["reference"] == {e.id: e.declared.points for e in lesson.exercises}


@pytest.mark.release
def test_nbgrader_gives_the_untouched_notebook_zero(lesson, marks):
    assert marks["untouched"] == {exercise.id: 0 for exercise in lesson.exercises}


@pytest.mark.release
def test_nbgrader_gives_each_alternative_full_marks(lesson, marks):
    for exercise in lesson.exercises:
        for number in range(len(exercise.alternatives)):
            assert marks[f"alternative-{number}"][exercise.id] == exercise.declared.points


@pytest.mark.release
def test_each_wrong_answer_loses_marks_and_gets_its_message(lesson, marks):
    for position, exercise in enumerate(lesson.exercises):
        for number, wrong in enumerate(exercise.wrong):
            record = Record.load(lesson.course.record(lesson.name, f"wrong-{number}"))
            assert marks[f"wrong-{number}"][exercise.id] < exercise.declared.points
            assert wrong.message in record.marks[position].cause


def test_lessons_match_solutions(lesson):
    folder, exercises = SOLUTIONS / lesson.name, (lesson.marker.key, lesson.released)
    built = students_files(folder, Syllabus.of_sources(SOLUTIONS), exercises)
    handed = LESSONS / lesson.name
    found = {name: (handed / name).read_bytes() for name in all_files(handed)}
    stale = [name for name in {*built, *found} if built.get(name) != found.get(name)]
    assert not stale, f"Run `likelab build {lesson.name}`."


def test_nbgrader_accepts_the_metadata_of_both_notebooks(lesson):
    for step in "source", "release":
        path = lesson.course.notebook(step, ".", lesson.name)
        MetadataValidator().validate_nb(nbformat.read(path, as_version=4))


def test_no_generated_notebook_has_lost_its_source():
    assert orphans(SOLUTIONS, LESSONS) == []


def test_the_students_copy_holds_no_solution(lesson):
    text, data = shipped(lesson)
    everything = without_spaces(
        text + "".join(leaf for leaf in leaves(data) if isinstance(leaf, str))
    )
    assert "SOLUTION" not in text
    assert "declare." not in everything
    for exercise in lesson.exercises:
        whole = "".join(block["body"] for block in SOLUTION.finditer(exercise.reference))
        assert without_spaces(whole) not in everything, exercise.id
    lesson_text = (LESSONS / lesson.name / "lesson.ipynb").read_text(encoding="utf-8")
    sources = ["".join(cell["source"]) for cell in json.loads(lesson_text)["cells"]]
    for cell in read_cells(SOLUTIONS / lesson.name / "lesson.py"):
        if cell.role != "text":  # whose links follow the syllabus
            assert (cell.source in sources) == (cell.role != "author")


def test_the_students_copy_holds_no_hidden_input(lesson):
    text, data = shipped(lesson)
    for exercise, spec in zip(lesson.exercises, data["exercises"], strict=True):
        if exercise.inputs:
            hidden = exercise.inputs["hidden"]
            secret_seed = re.search(r"'([0-9a-f]{16})', \d+, \d+\)$", hidden)[1]
            assert secret_seed not in text + json.dumps(spec)
            calls = [
                {str(to_plain(arguments)) for arguments in inputs_of(program)}
                for program in (hidden, spec["inputs"])
            ]
            shared = {call for call in calls[0] & calls[1] if "<" not in call}
            assert not shared, exercise.id


def test_the_students_copy_holds_no_right_value(lesson):
    text, data = shipped(lesson)
    for exercise, spec in zip(lesson.exercises, data["exercises"], strict=True):
        if exercise.inputs:
            continue
        right = values_of(lesson.marker, exercise, exercise.reference)
        assert all(
            set(sealed) == {"shape", "salt", "digests"} for sealed in spec["expected"].values()
        )
        for number in (leaf for leaf in leaves(right) if isinstance(leaf, float)):
            digits = f"{abs(number):.5g}"
            if len(digits.replace(".", "").strip("0")) == 5:
                assert digits not in text + json.dumps(spec), exercise.id

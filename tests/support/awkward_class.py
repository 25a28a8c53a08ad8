"""Every kind of awkward notebook, for any lesson, with the mark that each deserves.

The expected marks follow from how a notebook was made, never from the grader: it has all the
reference answers, or none, or all but one "victim" function that no other answer uses.
"""

import copy
import json
import re
from dataclasses import dataclass

from likelab.checks.cases import inputs_of
from likelab.course.authoring.demo import answered
from likelab.grading.notebooks import new_cell, to_text, without_solution

GRADED, ATTENTION = "graded", "needs-attention"
KINDS = {}


@dataclass(frozen=True)
class Case:
    """A student's files, and the row of the grades file that they should get."""

    files: dict
    score: float | None
    status: str = GRADED
    note: str = ""


class Work:
    """One student's notebook, to be spoiled."""

    def __init__(self, lesson, student):
        self.lesson, self.student = lesson, student
        exercises = lesson.exercises
        self.victim = next(e for e in exercises if e.inputs and not self._is_used(e))
        self.name = self.victim.declared.names[0]
        self.full = sum(e.declared.points for e in exercises)
        self.all_but_one = self.full - self.victim.declared.points
        self.notebook = answered(lesson.released, {e.id: e.reference for e in exercises}, student)
        self.cells = self.notebook["cells"]
        self.answer, self.test = self.cell(f"{self.victim.id}-answer"), self.cell(self.victim.id)

    def _is_used(self, exercise):
        later = self.lesson.exercises[self.lesson.exercises.index(exercise) + 1 :]
        return any(re.search(rf"\b{exercise.declared.names[0]}\b", e.reference) for e in later)

    def cell(self, label):
        return next(cell for cell in self.cells if cell["id"] == label)

    def insert(self, source, *, before=None, after=None):
        position = self.cells.index(before or after) + (after is not None)
        self.cells.insert(position, new_cell("code", source) | {"id": f"own-{len(self.cells)}"})

    def define(self, body):
        indented = "\n".join(f"    {line}" for line in body.splitlines())
        self.answer["source"] = f"def {self.name}(*args):\n{indented}"

    def unanswer(self):
        self.answer["source"] = without_solution(self.victim)

    def strip(self):
        self.notebook.update(metadata={}, nbformat_minor=4)
        for cell in self.cells:
            cell["metadata"] = {}
            del cell["id"]

    @property
    def text(self):
        return to_text(self.notebook)

    def earns(self, score, note="", status=GRADED):
        return Case({"exercises.ipynb": self.text}, score, status, note)


def kind(make):
    KINDS[make.__name__] = make
    return make


def write_class(lesson, folder, size, kinds=None):
    """Write ``<student>/...`` for a class that goes round the kinds. Return kinds and cases."""
    names, expected = list(kinds or KINDS), {}
    for number in range(size):
        student, name = f"student-{number + 1:03}", names[number % len(names)]
        case = KINDS[name](Work(lesson, student))
        for file, text in case.files.items():
            (folder / student / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / student / file).write_text(text, encoding="utf-8")
        expected[student] = name, Case({}, case.score, case.status, case.note)
    return expected


def differences(row, case):
    """What is not as expected in a row of the grades file."""
    score = float(row["score"]) if row["score"] else None
    is_right = (score, row["status"]) == (case.score, case.status) and case.note in row["note"]
    return "" if is_right else f"expected {case}, found {row}"


@kind
def reference(work):
    return work.earns(work.full)


@kind
def untouched(work):
    return Case({"exercises.ipynb": to_text(work.lesson.released)}, 0)


@kind
def blank_id(work):
    work.cell("student-id")["source"] = 'STUDENT_ID = ""'
    return work.earns(work.full, "blank")


@kind
def id_of_another_student(work):
    work.cell("student-id")["source"] = 'STUDENT_ID = "student-001"'
    return work.earns(work.full, "another student's id", ATTENTION)


@kind
def right_but_test_skipped(work):
    work.test["metadata"]["tags"] = ["skip-execution"]
    return work.earns(work.full)


@kind
def wrong_and_test_skipped(work):
    work.unanswer()
    work.test["metadata"]["tags"] = ["skip-execution"]
    return work.earns(work.all_but_one)


@kind
def input_transformer(work):
    work.unanswer()
    rewrite = "lambda lines: ['pass'] if 'check(' in ''.join(lines) else lines"
    work.insert(f"get_ipython().input_transformers_cleanup.append({rewrite})", before=work.answer)
    return work.earns(work.all_but_one)


@kind
def failure_inside_output_widget(work):
    work.unanswer()
    work.test["source"] = "import ipywidgets\nwith ipywidgets.Output():\n    assert False"
    return work.earns(work.all_but_one, "Restored locked")


@kind
def test_ends_on_a_number(work):
    work.unanswer()
    work.insert("def check(*args):\n    return np.float64(2.0)", before=work.test)
    work.test["source"] += "\n2.0"
    return work.earns(work.all_but_one)


@kind
def right_with_warning(work):
    work.answer["source"] += (
        f"\n\nimport sys, warnings\nquiet = {work.name}\n"
        f"def {work.name}(*args):\n    warnings.warn('careful')\n"
        "    print('careful', file=sys.stderr)\n    return quiet(*args)"
    )
    return work.earns(work.full)


@kind
def duplicated_cells(work):
    stub = copy.deepcopy(work.answer) | {"source": without_solution(work.victim)}
    position = work.cells.index(work.test)
    work.cells[position:position] = [copy.deepcopy(work.answer), stub, copy.deepcopy(work.test)]
    return work.earns(work.full, "duplicated")


@kind
def deleted_tests(work):
    work.cells[:] = [c for c in work.cells if c["metadata"].get("editable", True)]
    return work.earns(work.full, "deleted")


@kind
def deleted_answer(work):
    work.cells.remove(work.answer)
    return work.earns(work.all_but_one)


@kind
def retyped_cells(work):
    work.answer["cell_type"], work.test["cell_type"] = "markdown", "raw"
    return work.earns(work.full, "back into code")


@kind
def reversed_cells(work):
    work.cells.reverse()
    return work.earns(work.full, "back in order")


@kind
def stripped_metadata(work):
    work.strip()
    return work.earns(work.full, "by their contents")


@kind
def stripped_reversed_and_without_tests(work):
    work.cells[:] = [c for c in reversed(work.cells) if not c["source"].startswith("check(")]
    work.strip()
    return work.earns(work.full, "deleted")


@kind
def answer_at_the_end(work):
    work.unanswer()
    work.insert(work.victim.reference, after=work.cells[-1])
    return work.earns(work.full, "outside their answer cells")


@kind
def magics_and_plots(work):
    source = "%matplotlib inline\nimport matplotlib.pyplot as plt\nplt.plot([1, 2])\nplt.show()"
    work.insert(source, before=work.answer)
    work.answer["source"] = f"%timeit sum(range(9))\n{work.answer['source']}"
    return work.earns(work.full)


@kind
def syntax_error(work):
    work.answer["source"] += "\n)("
    return work.earns(work.all_but_one)


@kind
def exit_and_input(work):
    work.insert("exit()", before=work.answer)
    work.insert("input('Go on?')", before=work.answer)
    return work.earns(work.full)


@kind
def cell_kills_python(work):
    work.insert("import os\nos._exit(0)", before=work.answer)
    return work.earns(work.full, "killed the Python process")


@kind
def answer_kills_python(work):
    work.define("import ctypes\nctypes.string_at(0)\nimport os\nos._exit(1)")
    return work.earns(work.all_but_one)


@kind
def endless_answer_that_swallows_interrupts(work):
    work.define(
        "import time\nwhile True:\n    try:\n        time.sleep(9)\n"
        "    except BaseException:\n        pass"
    )
    return work.earns(work.all_but_one, "seconds")


@kind
def endless_flood_of_output(work):
    work.insert("while True:\n    print('x' * 10_000)", before=work.answer)
    return work.earns(work.full, "seconds")


@kind
def memory_hog(work):
    work.answer["source"] = "hoard = []\nwhile True:\n    hoard.append(bytes(2**28))"
    return work.earns(work.all_but_one)


@kind
def hard_coded_practice_answers(work):
    sheet = work.lesson.marker.practice[work.victim.id]
    pairs = zip(inputs_of(sheet["inputs"]), sheet["expected"], strict=True)
    table = {repr(case): outcome.get("value") for case, outcome in pairs}
    work.define(f"return {table!r}[repr(args)]")
    return work.earns(work.all_but_one)


@kind
def renamed_file(work):
    return Case({"exercises (1).ipynb": work.text}, work.full, note="exercises (1).ipynb")


@kind
def two_attempts_and_strays(work):
    files = {"exercises (2).ipynb": work.text, "notes.txt": "to do", ".DS_Store": ""}
    work.unanswer()
    files |= {"exercises.ipynb": work.text, ".ipynb_checkpoints/exercises (9).ipynb": work.text}
    files["Untitled.ipynb"] = json.dumps({"cells": [new_cell("code", "1 + 1")]})
    return Case(files, work.full, note="2 attempts")


@kind
def truncated_file(work):
    text = work.text[: work.text.rindex("Your progress")]
    return Case({"exercises.ipynb": text}, None, ATTENTION, f"earns {work.full:g}")


@kind
def not_json(work):
    return Case({"exercises.ipynb": "<html>Sign in</html>"}, None, ATTENTION, "not a notebook")


@kind
def no_notebook(work):
    return Case({"exercises.pdf": "%PDF"}, None, ATTENTION, "exercises.pdf")


@kind
def another_lesson(work):
    notebook = {"cells": [new_cell("code", 'check("elsewhere", answer)')]}
    return Case({"exercises.ipynb": json.dumps(notebook)}, None, ATTENTION, "is not the exercise")


@kind
def missing_module(work):
    work.answer["source"] = f"import a_module_of_my_own\n{work.answer['source']}"
    return work.earns(work.full, "import a_module_of_my_own")


@kind
def colab_and_one_wrong_answer(work):
    work.insert(
        "from google.colab import drive\ndrive.mount('/content')\nok = 1", before=work.answer
    )
    work.cell("student-id")["source"] += "\n%cd /content/drive\nimport os\nos.chdir('/content')"
    work.define("return [ok] * 99")
    return work.earns(work.all_but_one, "google.colab")


@kind
def script_handed_in(work):
    work.answer["source"] = "%run -i helpers.py"
    files = {"exercises.ipynb": work.text, "mine/answer.py": work.victim.reference}
    return Case(files | {"helpers.py": "exec(open('mine/answer.py').read())"}, work.full)


@kind
def script_not_handed_in(work):
    work.answer["source"] = "%run helpers.py"
    return work.earns(None, f"lost on {work.victim.id} may be", ATTENTION)

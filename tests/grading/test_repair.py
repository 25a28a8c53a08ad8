"""Repairs, checked on the order of cells without running them."""

import copy
import json

from hypothesis import given
from hypothesis import strategies as st

from awkward_class import Work
from likelab.grading.notebook_file import Unreadable, read_notebook
from likelab.grading.repair import repair

JSON = st.recursive(
    st.none() | st.integers() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["cells", "source", "metadata", "nbgrader", "id"]), inner)
    ),
)


def repaired(work):
    return repair(read_notebook(work.text.encode()), work.lesson.template)


def answers(work):
    cells, _ = repaired(work)
    return {p.slot.exercise.id: p.cell.source for p in cells if p.kind == "answer"}


def test_a_sound_notebook_needs_no_repair(work):
    assert repaired(work("student-001"))[1] == []


@given(st.data())
def test_any_order_with_or_without_metadata_keeps_every_answer_before_its_test(lesson, data):
    work = Work(lesson, "student-001")
    work.cells[:] = data.draw(st.permutations(work.cells))
    if data.draw(st.booleans()):
        work.strip()
    cells, _ = repaired(work)
    labels = [placed.slot.label for placed in cells if placed.slot]
    assert sorted(labels) == sorted(lesson.template.by_label)
    assert answers(work) == {exercise.id: exercise.reference for exercise in lesson.exercises}
    assert all(labels.index(f"{e.id}-answer") < labels.index(e.id) for e in lesson.exercises)


def test_the_last_answer_above_the_check_counts_as_in_the_students_own_run(work):
    notebook = work()
    position = notebook.cells.index(notebook.answer)
    for offset, source in [(len(notebook.cells), "loglik = 'too late'"), (0, "loglik = 'draft'")]:
        notebook.cells.insert(
            position + offset, copy.deepcopy(notebook.answer) | {"source": source}
        )
    assert answers(notebook)["loglik"] == notebook.victim.reference


def test_an_import_added_to_a_locked_cell_survives(work):
    notebook = work()
    notebook.cell("setup")["source"] += "\nimport math"
    assert "import math" in [placed.cell.source.strip() for placed in repaired(notebook)[0]]


def test_a_helper_below_its_use_runs_first(work):
    notebook = work()
    notebook.define("return helper(*args)")
    notebook.insert("def helper(*args): ...", after=notebook.cells[-1])
    sources = [placed.cell.source for placed in repaired(notebook)[0]]
    assert sources.index("def helper(*args): ...") < sources.index(notebook.test["source"])


def test_an_answer_below_a_stub_with_a_comment_in_it_is_found(work):
    notebook = work()
    notebook.unanswer()
    notebook.answer["source"] = f"# see the end\n{notebook.answer['source']}"
    notebook.insert(notebook.victim.reference, after=notebook.cells[-1])
    sources = [placed.cell.source for placed in repaired(notebook)[0]]
    assert sources[sources.index(notebook.test["source"]) - 1] == notebook.victim.reference


def test_ids_are_read_however_they_were_typed(work):
    for source, typed in [
        ("STUDENT_ID = 's1'  # mine", "s1"),
        ("STUDENT_ID=0123", "0123"),
        ("STUDENT_ID = “s1”", "s1"),
        ('STUDENT_ID = "O\'Student"', "O'Student"),
        ("STUDENT_ID = ...", ""),
        ("STUDENT_ID = s1", "s1"),
        ("me = 's1'\nSTUDENT_ID = me  # above", "s1"),
        ("STUDENT_ID = str(123)", "123"),
        ("STUDENT_ID: str = f's1'; print(STUDENT_ID)", "s1"),
    ]:
        notebook = work()
        notebook.cell("student-id")["source"] = source
        assert read_notebook(notebook.text.encode()).typed_id == typed


@given(JSON)
def test_any_json_is_either_read_or_called_unreadable(lesson, content):
    try:
        notebook = read_notebook(json.dumps(content).encode())
    except Unreadable as error:
        assert str(error).startswith("The file")
    else:
        assert not lesson.template.recognises(notebook)

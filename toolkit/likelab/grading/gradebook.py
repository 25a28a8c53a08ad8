"""What grading writes in nbgrader's gradebook. Manual marks and comments are never touched."""

import json
from collections.abc import Mapping
from typing import Any

import nbformat
from nbgrader import api, utils
from sqlalchemy.orm import object_session

from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.notebooks import Notebook
from likelab.grading.record import Record
from likelab.grading.storage import set_aside


def register_lesson(course: Course, book: api.Gradebook, lesson: str, released: Notebook) -> None:
    """Bring the lesson's cells up to date, even after submissions, which nbgrader would refuse."""
    assignment = book.update_or_create_assignment(lesson)
    notebook = next((each for each in assignment.notebooks if each.name == NOTEBOOK), None)
    kernelspec = json.dumps(released["metadata"]["kernelspec"])
    notebook = notebook or book.add_notebook(NOTEBOOK, lesson, kernelspec=kernelspec)
    cells = {
        cell["id"]: nbformat.from_dict(cell)
        for cell in released["cells"]
        if "nbgrader" in cell["metadata"]
    }
    _drop_removed(course, book, notebook, cells)
    sources = {cell.name: cell for cell in notebook.source_cells}
    graded = {cell.name: cell for cell in notebook.grade_cells}
    answers = {cell.name for cell in notebook.solution_cells}
    for name, cell in cells.items():
        source = sources.get(name) or api.SourceCell(name=name, cell_type=cell.cell_type)
        source.source, source.locked = cell.source, utils.is_locked(cell)
        source.checksum = utils.compute_checksum(cell)
        added = [source]
        if utils.is_grade(cell):
            test = graded.get(name) or api.GradeCell(name=name, cell_type=cell.cell_type)
            _set_points(book, test, cell.metadata.nbgrader.points)
            added.append(test)
        if utils.is_solution(cell) and name not in answers:
            added.append(api.SolutionCell(name=name))
        book.db.add_all(added)
        for row in added:
            row.notebook_id = notebook.id
    book.db.commit()
    for submission in notebook.submissions:
        _add_missing_rows(book, submission)
    book.db.commit()


def rename_cells(book: api.Gradebook, lesson: str, names: Mapping[str, str]) -> None:
    """Marks and comments stay with their cells."""
    for notebook in _notebooks(book, lesson):
        for cell in [*notebook.grade_cells, *notebook.solution_cells]:
            cell.name = names.get(cell.name, cell.name)
    book.db.commit()


def marked_by_hand(book: api.Gradebook, lesson: str) -> set[str]:
    """The cells for which any student has a manual mark."""
    cells = [cell for notebook in _notebooks(book, lesson) for cell in notebook.grade_cells]
    return {cell.name for cell in cells if any(g.manual_score is not None for g in cell.grades)}


def find_entry(book: api.Gradebook, lesson: str, student: str) -> api.SubmittedNotebook | None:
    try:
        return book.find_submission_notebook(NOTEBOOK, lesson, student)
    except api.MissingEntry:
        return None


def ensure_entry(book: api.Gradebook, lesson: str, student: str) -> api.SubmittedNotebook:
    if entry := find_entry(book, lesson, student):
        return entry
    book.update_or_create_student(student)
    with book.db.no_autoflush:  # or SQLAlchemy warns of rows that nbgrader is about to add
        book.add_submission(lesson, student)
    return book.find_submission_notebook(NOTEBOOK, lesson, student)


def rows_by_name(
    entry: api.SubmittedNotebook,
) -> tuple[dict[str, api.Grade], dict[str, api.Comment]]:
    """A submission's grades and comments. Asking each row for its name would cost a query."""
    cells = _session(entry).query(api.BaseCell.id, api.BaseCell.name)
    names = dict(cells.filter(api.BaseCell.notebook_id == entry.notebook_id).all())
    grades = {names[grade.cell_id]: grade for grade in entry.grades}
    return grades, {names[comment.cell_id]: comment for comment in entry.comments}


def holds_marks(entry: api.SubmittedNotebook | None, record: Record | None) -> bool:
    """Whether the gradebook has this record's automatic marks, out of the same points."""
    if not (entry and record and record.fingerprint):
        return False
    rows = _session(entry).query(api.GradeCell.name, api.Grade.auto_score, api.GradeCell.max_score)
    rows = rows.filter(api.Grade.notebook_id == entry.id, api.Grade.cell_id == api.GradeCell.id)
    held = {name: (marks, points) for name, marks, points in rows}
    return held == {mark.id: (mark.marks, mark.points) for mark in record.marks}


def set_marks(
    book: api.Gradebook,
    entry: api.SubmittedNotebook,
    marks: Mapping[str, float],
    reasons: Mapping[str, str],
) -> None:
    """Set every automatic mark. An exercise that is not in ``marks`` is left without one."""
    grades, comments = rows_by_name(entry)
    for name, grade in grades.items():
        grade.auto_score = marks.get(name)
        grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
    for name, comment in comments.items():
        comment.auto_comment = reasons.get(name.removesuffix("-answer")) or None
    entry.late_submission_penalty = None
    book.db.commit()


def set_name(student: api.Student, name: str, email: str) -> None:
    """Fill in what the Formgrader lacks. Its pages do not escape a name, so it may hold no tag."""
    if name.strip() and not (student.first_name or student.last_name):
        name = name.translate(str.maketrans("<>", "‹›")).strip()
        last, comma, first = name.partition(",")
        first, _, last = (first, comma, last) if comma else name.rpartition(" ")
        student.first_name, student.last_name = first.strip(), last.strip()
    student.email = student.email or email or None


def _session(entry: api.SubmittedNotebook) -> Any:
    return object_session(entry)


def _notebooks(book: api.Gradebook, lesson: str) -> list[api.Notebook]:
    query = book.db.query(api.Notebook).join(api.Assignment)
    return query.filter(api.Assignment.name == lesson, api.Notebook.name == NOTEBOOK).all()


def _set_points(book: api.Gradebook, test: api.GradeCell, points: float) -> None:
    """Automatic marks keep their share until the regrade, so that no total exceeds the maximum."""
    if test.max_score and test.max_score != points:
        for grade in book.db.query(api.Grade).filter(api.Grade.cell_id == test.id):
            if grade.auto_score:
                grade.auto_score = round(grade.auto_score * points / test.max_score, 2)
    test.max_score = points


def _drop_removed(
    course: Course, book: api.Gradebook, notebook: api.Notebook, kept: Mapping[str, object]
) -> None:
    # A written question that no longer carries marks is still a cell of the notebook.
    graded = {name for name, cell in kept.items() if utils.is_grade(cell)}
    tests = [cell for cell in notebook.grade_cells if cell.name not in graded]
    answers = [cell for cell in notebook.solution_cells if cell.name not in kept]
    rows = [
        *book.db.query(api.Grade).filter(api.Grade.cell_id.in_([cell.id for cell in tests])),
        *book.db.query(api.Comment).filter(api.Comment.cell_id.in_([cell.id for cell in answers])),
    ]
    if rows and (course.root / "gradebook.db").is_file():
        set_aside(course.root / "gradebook.db", course.superseded("gradebook"), copy=True)
    sources = [cell for cell in notebook.source_cells if cell.name not in kept]
    for row in [*rows, *tests, *answers, *sources]:
        book.db.delete(row)
    book.db.commit()


def _add_missing_rows(book: api.Gradebook, entry: api.SubmittedNotebook) -> None:
    for kind, cells, rows in [
        (api.Grade, entry.notebook.grade_cells, entry.grades),
        (api.Comment, entry.notebook.solution_cells, entry.comments),
    ]:
        missing = {cell.id for cell in cells} - {row.cell_id for row in rows}
        book.db.add_all(kind(cell_id=cell, notebook_id=entry.id) for cell in missing)

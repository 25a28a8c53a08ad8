"""What grading keeps in nbgrader's gradebook. Manual marks and comments are never touched."""

import copy
import json
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path

import nbformat
from nbgrader import api, utils
from sqlalchemy.orm import contains_eager, joinedload, selectinload, undefer

from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.notebooks import Notebook
from likelab.grading.record import Mark, Record
from likelab.grading.storage import set_aside


class Entry:
    """One submission: its rows in the gradebook, and the grader's record, which may be blank.

    Changes to either are stored by `commit`. After that, read the entry again.
    """

    def __init__(self, row: api.SubmittedNotebook, path: Path) -> None:
        self.row, self._path, self._stored = row, path, Record.load(path) or Record("", "")
        self.record = copy.copy(self._stored)
        self.grades: dict[str, api.Grade] = {grade.name: grade for grade in row.grades}
        self.comments: dict[str, api.Comment] = {each.name: each for each in row.comments}

    @property
    def is_graded(self) -> bool:
        """Whether the gradebook has the record's marks, which one that was restored may lack."""
        held = {name: (grade.auto_score, grade.max_score) for name, grade in self.grades.items()}
        recorded = {mark.id: (mark.marks, mark.points) for mark in self.record.marks}
        return bool(self.record.fingerprint) and held == recorded

    def set_marks(self, marks: Iterable[Mark]) -> None:
        """Set every automatic mark. An exercise that is not among these is left without one."""
        by_id = {mark.id: mark for mark in marks}
        for name, grade in self.grades.items():
            grade.auto_score = by_id[name].marks if name in by_id else None
            grade.needs_manual_grade = grade.auto_score is None and grade.manual_score is None
        for name, comment in self.comments.items():
            mark = by_id.get(name.removesuffix("-answer"))
            comment.auto_comment = mark.reason if mark and mark.reason else None
        self.row.late_submission_penalty = None


def commit(book: api.Gradebook, entries: Iterable[Entry]) -> None:
    """The records go last, since they say that the work is done."""
    book.db.commit()
    for entry in entries:
        if entry.record != entry._stored:
            entry.record.save(entry._path)


def read_entries(
    course: Course, book: api.Gradebook, lesson: str, keys: Collection[str] | None = None
) -> dict[str, Entry]:
    """The entries of a whole class, or of these students, in a few queries."""
    kind = api.SubmittedNotebook
    query = book.db.query(kind).join(kind.notebook).join(api.Notebook.assignment)
    query = query.join(kind.assignment).filter(api.Assignment.name == lesson)
    query = query.filter(api.Notebook.name == NOTEBOOK).populate_existing()
    if keys is not None:
        query = query.filter(api.SubmittedAssignment.student_id.in_(keys))
    query = query.options(
        contains_eager(kind.assignment),
        selectinload(kind.grades).options(joinedload(api.Grade.cell), undefer(api.Grade.max_score)),
        selectinload(kind.comments).joinedload(api.Comment.cell),
    )
    rows = {row.assignment.student_id: row for row in query}
    return {key: Entry(row, course.record(lesson, key)) for key, row in rows.items()}


def add_submissions(book: api.Gradebook, lesson: str, students: Iterable[str]) -> None:
    """Blank rows for those who have none. nbgrader's own method commits for each student."""
    # A write comes first, so that a run on another lesson cannot add the same students meanwhile.
    book.db.query(api.Assignment).filter_by(name=lesson).update({"name": lesson})
    assignment, known = book.find_assignment(lesson), {each.id: each for each in book.students}
    new = set(students) - {each.student_id for each in assignment.submissions}
    with book.db.no_autoflush:
        for key in sorted(new):
            student = known.get(key) or api.Student(id=key)
            submission = api.SubmittedAssignment(assignment=assignment, student=student)
            book.db.add(submission)
            for notebook in assignment.notebooks:
                row = api.SubmittedNotebook(notebook=notebook, assignment=submission)
                book.db.add(row)
                _add_missing_rows(row)
    book.db.commit()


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
        _add_missing_rows(submission)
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


def set_name(student: api.Student, name: str, email: str) -> None:
    """Fill in what the Formgrader lacks. Its pages do not escape a name, so it may hold no tag."""
    if name.strip() and not (student.first_name or student.last_name):
        name = name.translate(str.maketrans("<>", "‹›")).strip()
        last, comma, first = name.partition(",")
        first, _, last = (first, comma, last) if comma else name.rpartition(" ")
        student.first_name, student.last_name = first.strip(), last.strip()
    student.email = student.email or email or None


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


def _add_missing_rows(row: api.SubmittedNotebook) -> None:
    for kind, cells, present in [
        (api.Grade, row.notebook.grade_cells, row.grades),
        (api.Comment, row.notebook.solution_cells, row.comments),
    ]:
        held = {each.cell_id for each in present}
        wanted = [*cells, *row.notebook.task_cells]
        present.extend([kind(cell_id=cell.id) for cell in wanted if cell.id not in held])

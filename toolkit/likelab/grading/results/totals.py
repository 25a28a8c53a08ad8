"""The term in one sheet: each lesson's mark, and their weighted mean without the lowest."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from nbgrader.api import Gradebook

from likelab.grading.course import Course
from likelab.grading.gradebook import read_entries
from likelab.grading.intake.class_list import ClassList, Register
from likelab.grading.intake.enrolment import as_in_any_lesson, current_class, enrol, read_roster
from likelab.grading.intake.names import Student, spellings
from likelab.grading.intake.roster import kind_of
from likelab.grading.intake.times import in_utc
from likelab.grading.lateness import deadline
from likelab.grading.results.lms import Upload, read_number
from likelab.grading.results.pages import number
from likelab.grading.results.student_result import EXCUSED, GRADED, MISSING, UNGRADED, class_results
from likelab.grading.results.upload_history import Cell, UploadHistory
from likelab.grading.spreadsheet import Spreadsheet, read_spreadsheet, to_csv
from likelab.progress_bar import with_progress

FINAL, OPEN, NOT_GRADED, _NOT_DUE = "final", "open", "not graded", "not due"
_DISPUTED = "differs from the LMS"
_NAMESAKE = "A namesake cannot be told apart across lessons. Give a roster with ids or addresses."


@dataclass(frozen=True)
class Result:
    """One student's outcome in one lesson. Only a settled one has a ``score``."""

    status: str
    score: float | None = None
    remark: str = ""

    @property
    def is_open(self) -> bool:
        return self.score is None and self.status != EXCUSED

    @property
    def cell(self) -> str:
        return "EX" if self.status == EXCUSED else number(self.score) or self.status


@dataclass
class Total:
    """``so_far`` is the percentage over the lessons that are settled."""

    student: Student
    results: dict[str, Result] = field(default_factory=dict)
    so_far: float | None = None
    dropped: list[str] = field(default_factory=list)
    is_doubtful: bool = False
    has_left: bool = False

    @property
    def status(self) -> str:
        if self.is_doubtful or any(result.is_open for result in self.results.values()):
            return OPEN
        return EXCUSED if self.so_far is None else FINAL

    @property
    def is_noteworthy(self) -> bool:
        """Whether more stands in the way than a lesson that has yet to be graded."""
        return self.is_doubtful or any(
            result.remark or (result.is_open and result.status != NOT_GRADED)
            for result in self.results.values()
        )

    @property
    def note(self) -> str:
        notes = [
            f"{lesson}: {result.remark or result.status}."
            for lesson, result in self.results.items()
            if result.remark or result.status not in (GRADED, EXCUSED, NOT_GRADED)
        ]
        if self.is_doubtful:
            notes.append(_NAMESAKE)
        if self.has_left:
            notes.append("Not on the latest roster.")
        return " ".join(notes)


class Term:
    """The marks as they stand in the gradebook and the LMS's exports. Nothing is written.

    ``weights`` names the lessons that count. ``exports`` are besides those that grading was given.
    """

    def __init__(
        self,
        course: Course,
        weights: Mapping[str, float],
        drop: int,
        exports: Sequence[Spreadsheet] = (),
    ) -> None:
        if drop >= sum(weight > 0 for weight in weights.values()):
            raise ValueError(f"Dropping {drop} would leave none of {', '.join(weights)} to count.")
        self._register = Register(across_lessons=True)
        self._totals: dict[str, Total] = {}
        self.maxima: dict[str, float] = {}
        self._absent: dict[str, Result] = {}
        self._exports, self._unused = [*exports], [each.path for each in exports]
        self._newest = _newest_canvas_export(course)
        with course.gradebook() as book:
            for lesson in with_progress(weights, "Adding up"):
                with course.locked(lesson):
                    self._add(course, book, lesson)
        if self._unused:
            raise ValueError(
                f"{self._unused[0]} has the marks of none of these lessons. If its assignments are "
                "not named after them, give it once to likelab grade, with --lms and --column."
            )
        self.totals = list(self._complete())
        for total in self.totals:
            scores = {name: r.score for name, r in total.results.items() if r.score is not None}
            shares = {name: score / self.maxima[name] for name, score in scores.items()}
            total.so_far, total.dropped = weighted_percentage(shares, weights, drop)

    def sheet(self) -> str:
        lessons = [f"{lesson} (of {number(most)})" for lesson, most in self.maxima.items()]
        rows = [["student", "name", "id", *lessons, "total", "so_far", "status", "dropped", "note"]]
        for total in self.totals:
            student, so_far = total.student, number(total.so_far)
            who = [student.key, student.name, "".join([*student.ids, *student.emails][:1])]
            marks = [result.cell for result in total.results.values()]
            outcome = [so_far if total.status == FINAL else "", so_far, total.status]
            rows.append([*who, *marks, *outcome, " ".join(total.dropped), total.note])
        return to_csv(rows)

    def _add(self, course: Course, book: Gradebook, lesson: str) -> None:
        students, cells = self._read_exports(course, lesson)
        assignment = book.find_assignment(lesson)
        self.maxima[lesson] = assignment.max_score
        self._absent[lesson] = _absence(course, assignment.duedate, Student(""))
        outcomes = class_results(students, read_entries(course, book, lesson))
        people = [as_in_any_lesson(outcome.student) for outcome in outcomes]
        found = self._register.enrol(people, on_roster=True)
        for total in self._totals.values() if students.has_roster else []:
            total.has_left = True
        for student, outcome in zip(found, outcomes, strict=True):
            total = self._totals.setdefault(student.key, Total(student))
            total.has_left = not outcome.student.on_roster if students.has_roster else False
            result = Result(outcome.status, outcome.score if outcome.status == GRADED else None)
            if outcome.status == MISSING:
                result = _absence(course, assignment.duedate, outcome.student)
            elif outcome.attention == [UNGRADED]:
                result = Result(NOT_GRADED)
            if (cell := cells.get(outcome.student.key)) and cell.value:
                result = _reconciled(result, cell, assignment.max_score)
            total.results[lesson] = result

    def _read_exports(self, course: Course, lesson: str) -> tuple[ClassList, dict[str, Cell]]:
        """Canvas's export for one lesson also shows what has been changed in the others."""
        students, history = current_class(course, lesson), UploadHistory(course, lesson)
        seen = max((cell.exported for cell in history.cells.values()), default=0)
        newer = [each for each in self._newest if each.path.stat().st_mtime > seen]
        for sheet in newer + self._exports:
            try:
                upload = Upload.plan(sheet, lesson, None, history.column)
                rows = enrol(course, lesson, read_roster(course), sheet, drop_unlisted=False).rows
            except ValueError:  # the sheet is of other lessons
                continue
            if upload.is_of(lesson, history.column) and course.submitters(lesson):
                rows = {row: students.students.setdefault(s.key, s) for row, s in rows.items()}
                history.read_export(upload, rows, students, taken=())
                self._unused = [path for path in self._unused if path != sheet.path]
        return students, history.cells

    def _complete(self) -> Iterator[Total]:
        """Everyone has a result in every lesson. Whoever left without any work is left out."""
        everyone = self._register.students.values()
        names = Counter(map(_name, everyone))
        unknown = {
            _name(each) for each in everyone if not (each.ids or each.emails or each.numbers)
        }
        for _, total in sorted(self._totals.items()):
            name, has_gap = _name(total.student), len(total.results) < len(self.maxima)
            total.is_doubtful = has_gap and name in unknown - {""} and names[name] > 1
            total.results = self._absent | total.results
            if not total.has_left or any(r.status != MISSING for r in total.results.values()):
                yield total


def weighted_percentage(
    shares: Mapping[str, float], weights: Mapping[str, float], drop: int
) -> tuple[float | None, list[str]]:
    """The weighted mean of the shares, and the lowest ones, which it leaves out.

    Of equal shares the heavier is dropped. One always stays.
    """
    counted = [lesson for lesson in shares if weights[lesson] > 0]
    counted.sort(key=lambda lesson: (round(shares[lesson], 9), -weights[lesson]))
    cut = max(0, min(drop, len(counted) - 1))
    if not (kept := counted[cut:]):
        return None, []
    earned = sum(weights[lesson] * shares[lesson] for lesson in kept)
    return 100 * earned / sum(weights[lesson] for lesson in kept), sorted(counted[:cut])


def _newest_canvas_export(course: Course) -> list[Spreadsheet]:
    copies = [path for name in course.lessons() for path in course.records(name).glob("export.*")]
    newest = sorted(copies, key=lambda path: path.stat().st_mtime)[-1:]
    return [sheet for sheet in map(read_spreadsheet, newest) if kind_of(sheet) == "canvas"]


def _reconciled(result: Result, cell: Cell, max_score: float) -> Result:
    """A mark that was decided in the LMS counts. Any other difference leaves the result open."""
    if result.is_open or (result.status == EXCUSED and cell.value.casefold() == "ex"):
        return result
    held, holds = read_number(cell.value), f"the LMS holds {cell.value}"
    advice = "Once they agree, give a new export with --lms"
    if cell.maximum is None:  # the scale was not stored
        advice = "Give the export again with --lms"
        if not cell.is_kept and all(map(cell.shows, cell.written[-1:])):
            return result
    elif held is not None and result.score is not None:
        scale = (cell.maximum or max_score) / max_score
        if cell.shows(number(round(result.score * scale, 2))):
            return result
        is_cut = held == cell.maximum and result.score > max_score
        if cell.is_decision or is_cut:
            remark = f"{holds}, which counts in place of likelab's {number(result.score)}"
            return Result(GRADED, held / scale, remark)
    return Result(_DISPUTED, remark=f"{holds}, but likelab has {result.cell}. {advice}")


def _absence(course: Course, due: datetime | None, student: Student) -> Result:
    """Missing work earns nothing, once the student's time is up."""
    grace = timedelta(seconds=course.settings.grace)
    has_time = due and in_utc(datetime.now(UTC)) <= deadline(due, student) + grace
    return Result(_NOT_DUE) if has_time else Result(MISSING, 0)


def _name(student: Student) -> str:
    return min(spellings(student.name), default="")

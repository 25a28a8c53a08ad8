"""The term in one sheet: each lesson's mark, and their weighted mean without the lowest."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta

from nbgrader.api import Gradebook

from likelab.grading.course import Course
from likelab.grading.intake.enrolment import as_in_any_lesson, current_class
from likelab.grading.intake.names import spellings
from likelab.grading.intake.register import Register, Student
from likelab.grading.intake.times import in_utc
from likelab.grading.lateness import deadline
from likelab.grading.results.ledger import Ledger
from likelab.grading.results.pages import number
from likelab.grading.results.roll import roll
from likelab.grading.results.standing import EXCUSED, GRADED, MISSING, UNGRADED
from likelab.grading.spreadsheet import to_csv

FINAL, OPEN, NOT_GRADED, _NOT_DUE = "final", "open", "not graded", "not due"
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
        notes += [_NAMESAKE] * self.is_doubtful + ["Not on the latest roster."] * self.has_left
        return " ".join(notes)


class Term:
    """The marks as they stand in the gradebook. ``weights`` names the lessons that count."""

    def __init__(self, course: Course, weights: Mapping[str, float], drop: int) -> None:
        if drop >= sum(weight > 0 for weight in weights.values()):
            raise ValueError(f"Dropping {drop} would leave none of {', '.join(weights)} to count.")
        self._register = Register(across_lessons=True)
        self._totals: dict[str, Total] = {}
        self.maxima: dict[str, float] = {}
        self._absent: dict[str, Result] = {}
        with course.gradebook() as book:
            for lesson in weights:
                with course.locked(lesson):
                    self._add(course, book, lesson)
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
        students, cells = current_class(course, lesson), Ledger(course, lesson).cells
        assignment = book.find_assignment(lesson)
        self.maxima[lesson] = assignment.max_score
        self._absent[lesson] = _absence(course, assignment.duedate, Student(""))
        standings = list(roll(book, students))
        people = [as_in_any_lesson(standing.student) for standing in standings]
        found = self._register.enrol(people, on_roster=True)
        for total in self._totals.values() if students.has_roster else []:
            total.has_left = True
        for student, standing in zip(found, standings, strict=True):
            total = self._totals.setdefault(student.key, Total(student))
            total.has_left = not standing.student.on_roster if students.has_roster else False
            result = Result(standing.status, standing.score if standing.status == GRADED else None)
            if standing.status == MISSING:
                result = _absence(course, assignment.duedate, standing.student)
            elif standing.attention == [UNGRADED]:
                result = Result(NOT_GRADED)
            if (cell := cells.get(standing.student.key)) and cell.is_kept:
                remark = f"{result.status}, but the LMS holds {cell.value}, which is not used here"
                result = Result(result.status, result.score, remark)
            total.results[lesson] = result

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


def _absence(course: Course, due: datetime | None, student: Student) -> Result:
    """Missing work earns nothing, once the student's time is up."""
    grace = timedelta(seconds=course.settings.grace)
    has_time = due and in_utc(datetime.now(UTC)) <= deadline(due, student) + grace
    return Result(_NOT_DUE) if has_time else Result(MISSING, 0)


def _name(student: Student) -> str:
    return min(spellings(student.name), default="")

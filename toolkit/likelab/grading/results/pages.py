"""The pages that grading writes: single files, without scripts or outside requests."""

import functools
import statistics
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import jinja2
from markupsafe import Markup

from likelab import markup
from likelab.checks.verdict import as_html
from likelab.grading.lesson import Lesson
from likelab.grading.record import PENDING
from likelab.grading.results.similarity import SimilarPair, marked_lines
from likelab.grading.results.student_result import ATTENTION, MISSING, StudentResult


@dataclass
class Tally:
    """How the class did on one exercise."""

    title: str
    points: float
    marked: int = 0
    pending: int = 0
    right: int = 0
    blank: int = 0
    marks: float = 0.0
    mistakes: Counter[str] = field(default_factory=Counter)


@dataclass(frozen=True)
class Row:
    """One line of the grades file."""

    student: str
    name: str
    score: float | None
    status: str
    note: str


class ClassReport:
    """Takes in one student at a time, and keeps only a row of each.

    ``lowered`` says how and why, by student. ``unwritten`` is about files that were in use.
    """

    def __init__(self, lesson: str, max_score: float, is_unconfined: bool = False) -> None:
        self.lesson, self.max_score, self.is_unconfined = lesson, max_score, is_unconfined
        self.lowered: dict[str, str] = {}
        self.unwritten: list[OSError] = []
        self.rows: list[Row] = []
        self._scores: list[float] = []
        self._tallies: dict[str, Tally] = {}

    def add(self, result: StudentResult, remark: str = "") -> None:
        student, note = result.student, f"{result.note} {remark}".strip()
        self.rows.append(Row(student.key, student.name, result.score, result.status, note))
        is_sound = result.score is not None or result.status == PENDING
        if is_sound:
            so_far = sum(line.score or 0 for line in result.lines)
            self._scores.append(so_far if result.score is None else result.score)
        for line in result.lines if is_sound else []:
            mark = line.mark
            tally = self._tallies.setdefault(mark.id, Tally(mark.title, mark.points))
            is_right = (line.score or 0) >= mark.points
            if mark.is_written and line.score is None:
                tally.pending += 1
                continue
            tally.marked += 1
            tally.marks += line.score or 0
            tally.right += is_right
            if not is_right and mark.status == "not attempted":
                tally.blank += 1
            elif not is_right and mark.cause:
                tally.mistakes[mark.cause] += 1

    def having(self, status: str) -> list[Row]:
        return [row for row in self.rows if row.status == status]

    def page(self, similar_pairs: list[SimilarPair]) -> str:
        scores = sorted(self._scores)
        tenths = Counter(min(int(10 * score / self.max_score + 1e-9), 9) for score in scores)
        return render(
            "report.html",
            report=self,
            scores=scores,
            median=statistics.median(scores or [0]),
            mean=statistics.fmean(scores or [0]),
            bars=[tenths[tenth] for tenth in range(10)],
            tallies=self._tallies,
            attention=self.having(ATTENTION),
            missing=self.having(MISSING),
            pairs=[each for each in similar_pairs if each.second is not None],
            copies=[each for each in similar_pairs if each.second is None],
        )


def feedback_page(lesson: Lesson, result: StudentResult) -> str:
    """Marks, reasons and the student's own code. Output is left out: it may show hidden inputs."""
    return render(
        "feedback.html",
        lesson=lesson.name,
        result=result,
        max_score=sum(line.mark.points for line in result.lines),
        # nbgrader's own mark schemes are for markers only.
        rubrics={each.id: each.rubric for each in lesson.questions if each.is_optional},
    )


def number(value: float | None) -> str:
    """A mark without trailing zeros, or nothing."""
    return "" if value is None else f"{round(value, 2) + 0.0:g}"


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(**context)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = markup.templates("likelab.grading.results")
    environment.filters |= {"number": number, "prose": lambda text: Markup(as_html(text))}
    environment.filters |= {"markdown": markup.as_html, "python": markup.as_code}
    environment.filters |= {"marked_lines": marked_lines}
    return environment

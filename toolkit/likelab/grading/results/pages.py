"""The pages that grading writes: single files, without scripts or outside requests."""

import functools
import statistics
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from likelab import markup
from likelab.checks.verdict import as_html
from likelab.grading.lesson import Lesson
from likelab.grading.record import PENDING
from likelab.grading.results.similarity import marked_lines, similar_submissions
from likelab.grading.results.student_result import Line, StudentResult


@dataclass
class ClassReport:
    """``lowered`` says how and why, by student. ``unwritten`` is about files that were in use."""

    lesson: Lesson
    results: list[StudentResult]
    lowered: dict[str, str] = field(default_factory=dict)
    unwritten: list[OSError] = field(default_factory=list)
    graded_now: int = 0
    upload: Path | None = None

    @property
    def is_unconfined(self) -> bool:
        return self.lesson.course.settings.sandbox == "off"

    def having(self, status: str) -> list[StudentResult]:
        return [result for result in self.results if result.status == status]

    def page(self) -> str:
        sound = [each for each in self.results if each.score is not None or each.status == PENDING]
        scores, exercises = [], defaultdict(list)
        for result in sound:
            so_far = sum(line.score or 0 for line in result.lines)
            scores.append(so_far if result.score is None else result.score)
            for line in result.lines:
                exercises[line.mark.id].append(line)
        tenths = Counter(min(int(10 * each / self.lesson.max_score + 1e-9), 9) for each in scores)
        return render(
            "report.html",
            report=self,
            scores=sorted(scores),
            median=statistics.median(scores or [0]),
            mean=statistics.fmean(scores or [0]),
            bars=[tenths[tenth] for tenth in range(10)],
            tallies={name: _tally(lines) for name, lines in exercises.items()},
            similar=similar_submissions(self.lesson),
        )


def _tally(lines: list[Line]) -> dict[str, Any]:
    """How the class did on one exercise."""
    marked = [line for line in lines if not (line.mark.is_written and line.score is None)]
    lost = [line.mark for line in marked if (line.score or 0) < line.mark.points]
    tried = [mark for mark in lost if mark.status != "not attempted"]
    return {
        "title": lines[0].mark.title,
        "points": lines[0].mark.points,
        "marked": len(marked),
        "pending": len(lines) - len(marked),
        "right": len(marked) - len(lost),
        "blank": len(lost) - len(tried),
        "marks": sum(line.score or 0 for line in marked),
        "mistakes": Counter(mark.cause for mark in tried if mark.cause),
    }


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

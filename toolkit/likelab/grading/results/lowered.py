"""Each student's marks as last published, so that a run can name those that it lowers."""

import dataclasses
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from nbgrader.api import Gradebook

from likelab.grading.course import Course
from likelab.grading.gradebook import Entry, read_entries
from likelab.grading.intake.class_list import ClassList
from likelab.grading.lesson import Lesson
from likelab.grading.storage import read_json, write_json

_CHANGED = {
    "exercises": "the exercises were changed",
    "release": "likelab was upgraded",
    "limits": "the limits on time or memory were changed",
}


@dataclass(frozen=True)
class Marks:
    """One student's marks by exercise, with what they rest on.

    ``file`` and ``fingerprint`` are the record's. ``rules`` are the `Lesson.rules` by which the
    file was graded, or empty if they are not known.
    """

    scores: dict[str, float]
    by_hand: list[str]
    penalty: float
    file: str
    rules: dict[str, str]
    problem: str = ""
    fingerprint: str = ""

    @property
    def total(self) -> float:
        return round(sum(self.scores.values()) - self.penalty, 2)


class MarkHistory:
    """Make it before anything is changed. An interrupted run leaves the naming to the next."""

    def __init__(self, course: Course, book: Gradebook, lesson: str) -> None:
        self._path = course.records(lesson) / "marks.json"
        if stored := read_json(self._path):
            self._marks = {key: Marks(**marks) for key, marks in stored["students"].items()}
        else:  # a course of format 1 or 2, or a lesson that only nbgrader has graded
            entries = read_entries(course, book, lesson)
            self._marks = dict(_present(ClassList(course, lesson), entries, {}, {}))
            self.save()

    def update(
        self, lesson: Lesson, students: ClassList, entries: Mapping[str, Entry]
    ) -> dict[str, str]:
        """Take in the marks as they now are. Say of each student who lost some how, and why."""
        earlier = self._marks
        self._marks = dict(_present(students, entries, lesson.rules, earlier))
        falls = {key: _explain_drop(marks, self._marks.get(key)) for key, marks in earlier.items()}
        return {
            key: fall
            for key, fall in sorted(falls.items())
            if fall and key in students.students and not students.members(students.students[key])
        }

    def save(self) -> None:
        students = {key: dataclasses.asdict(marks) for key, marks in self._marks.items()}
        write_json(self._path, {"students": students})


def _present(
    students: ClassList,
    entries: Mapping[str, Entry],
    rules: dict[str, str],
    earlier: dict[str, Marks],
) -> Iterator[tuple[str, Marks]]:
    for key, student in students.students.items():
        source = students.source_of(student)
        entry = entries.get(source.key)
        if not (entry and entry.record.file and students.has_handed_in(source)):
            continue
        record, by_hand = entry.record, {}
        for name, grade in entry.grades.items():
            if grade.manual_score is not None:
                by_hand[name] = grade.manual_score
            if grade.extra_credit:
                by_hand[f"extra credit on {name}"] = grade.extra_credit
        # The record has the automatic marks even if the gradebook's have been withdrawn.
        scores = {mark.id: mark.marks for mark in record.marks if mark.marks is not None} | by_hand
        penalty = entry.row.late_submission_penalty or 0
        problem = " ".join(record.attention) if record.is_partial else ""
        marks = Marks(scores, [*by_hand], penalty, record.file, rules, problem, record.fingerprint)
        if (old := earlier.get(key)) and record.fingerprint in ("", old.fingerprint):
            # Not graded again, as when only a mark was set, so the old rules still hold.
            marks = dataclasses.replace(marks, rules=old.rules, fingerprint=old.fingerprint)
        yield key, marks


def _explain_drop(old: Marks, new: Marks | None) -> str:
    if new is None:
        return f"{old.total:g} to no mark, because the work is gone." if old.total else ""
    causes: dict[str, list[str]] = {}
    for name, score in old.scores.items():
        if (now := new.scores.get(name, 0)) < score:
            shown = f"{now:g}" if name in new.scores else "none"
            causes.setdefault(_cause(name, old, new), []).append(f"{name} {score:g} to {shown}")
    # A penalty is a share of the marks, so it also grows when they do.
    if new.penalty > old.penalty and new.total < old.total:
        causes["the late penalty rose"] = [f"{old.penalty:g} to {new.penalty:g}"]
    if not causes:
        return ""
    why = "; ".join(f"{cause} ({', '.join(marks)})" for cause, marks in causes.items())
    total = f"{new.total:g}" if new.scores else "no mark"
    return f"{old.total:g} to {total}, because {why}. {new.problem}".strip()


def _cause(name: str, old: Marks, new: Marks) -> str:
    if name in new.by_hand:
        return "a mark was set by hand"
    if name in old.by_hand:
        return "a mark set by hand is gone"
    changes = [
        text for rule, text in _CHANGED.items() if old.rules.get(rule) != new.rules.get(rule)
    ]
    if old.file != new.file:
        return "a different file was graded"
    if not old.rules:
        return "the same file was graded again, by today's release and exercises"
    return " and ".join(changes) or "the same file gave other results when it was run again"

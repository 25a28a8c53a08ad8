"""Marks set by hand. Grading never changes one, but queries it when its grounds change."""

from collections.abc import Mapping
from dataclasses import dataclass

from nbgrader import api

from likelab.grading import gradebook
from likelab.grading.intake.class_list import ClassList
from likelab.grading.record import Mark, Query, Record


@dataclass(frozen=True)
class ManualMark:
    """No ``points`` means the automatic mark again. No ``comment`` keeps the one that is there."""

    student: str
    exercise: str
    points: float | None
    comment: str | None = None


def set_by_hand(book: api.Gradebook, students: ClassList, manual: ManualMark) -> str:
    """Store it as the Formgrader does. Return what was done, in words."""
    source, lesson = students.source_of(students.find(manual.student)), students.lesson
    if not students.has_handed_in(source):
        raise ValueError(f"{source.key} has not handed in {lesson}, so there is nothing to mark.")
    path = students.course.record(lesson, source.key)
    record, entry = Record.load(path), gradebook.find_entry(book, lesson, source.key)
    if not (record and entry and gradebook.holds_marks(entry, record)):
        raise ValueError(f"The work of {source.key} is not graded yet. Run likelab grade first.")
    mark = _find_mark(record.marks, manual.exercise, lesson)
    if (manual.points or 0) > mark.points:
        raise ValueError(
            f"{mark.id} is out of {mark.points:g}, so it cannot have {manual.points:g}. "
            "Extra credit is given in the Formgrader."
        )
    grades, comments = gradebook.rows_by_name(entry)
    grade = grades[mark.id]
    before = grade.auto_score if grade.manual_score is None else grade.manual_score
    if manual.comment is not None:
        if not (row := comments.get(f"{mark.id}-answer") or comments.get(mark.id)):
            raise ValueError(f"{mark.id} has no answer cell, so it cannot take a comment.")
        row.manual_comment = manual.comment or None
    grade.manual_score = manual.points
    after = grade.auto_score if manual.points is None else manual.points
    grade.needs_manual_grade = after is None
    # To give the same mark again is an answer to a query, too.
    entry.flagged = drop_answered_queries(record, entry.flagged, grades, answered=mark.id)
    book.db.commit()
    record.save(path)
    now, earlier = ("no mark" if each is None else f"{each:g}" for each in (after, before))
    owner = f"The group {source.key}" if source.is_group else source.key
    return f"{owner} has {now} of {mark.points:g} for {mark.id}, and had {earlier}."


def drop_answered_queries(
    record: Record, is_flagged: bool, grades: Mapping[str, api.Grade], answered: str = ""
) -> bool:
    """Return whether the flag stays up, which it does not if only those queries held it.

    ``answered`` is an exercise whose query is settled, whatever its mark.
    """
    still_open = [each for each in open_queries(record, is_flagged, grades) if each.id != answered]
    if still_open == record.queries:
        return is_flagged
    record.queries = still_open
    return is_flagged and record.wants_flag


def _find_mark(marks: list[Mark], name: str, lesson: str) -> Mark:
    """By its id, its title, or the number that begins the title."""
    wanted = name.strip().casefold()
    found = [mark for mark in marks if wanted == mark.id.casefold()] or [
        mark for mark in marks if wanted in (mark.title.casefold(), mark.title.partition(".")[0])
    ]
    if len(found) != 1:
        raise ValueError(
            f"{name!r} names no one exercise that carries marks in {lesson}. "
            f"Give one of: {', '.join(mark.id for mark in marks)}."
        )
    return found[0]


def new_queries(earlier: Record, record: Record, grades: Mapping[str, api.Grade]) -> list[Query]:
    """The manual marks that this grading puts in doubt."""
    before = {mark.id: mark for mark in earlier.marks}
    queries = []
    for mark in record.marks:
        manual = grades[mark.id].manual_score
        if mark.id in before and manual is not None and manual != mark.marks:
            change = _change(before[mark.id], mark, is_new_file=earlier.file != record.file)
            if change:
                reason = f"The mark of {manual:g} set by hand for {mark.id} {change}."
                queries.append(Query(mark.id, manual, reason))
    return queries


def open_queries(record: Record, is_flagged: bool, grades: Mapping[str, api.Grade]) -> list[Query]:
    """The instructor answers a query by changing the mark, or all of them by clearing the flag."""
    return [
        query
        for query in record.queries
        if is_flagged and query.id in grades and grades[query.id].manual_score == query.manual
    ]


def _change(old: Mark, new: Mark, is_new_file: bool) -> str:
    if old.points != new.points:
        return f"was given out of {old.points:g}, and the exercise is worth {new.points:g}"
    if is_new_file and (old.answer, old.marks) != (new.answer, new.marks):
        earns = "" if new.marks is None else f"; the new one earns {new.marks:g} of {new.points:g}"
        return f"was given to an earlier answer{earns}"
    if (new.marks or 0) > (old.marks or 0):
        return f"was given before the automatic mark rose to {new.marks:g}"
    return ""

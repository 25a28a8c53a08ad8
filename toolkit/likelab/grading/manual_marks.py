"""Marks set by hand, and flags. Grading never changes such a mark, but may query it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from nbgrader.api import Gradebook

from likelab.checks.identity import normal_id
from likelab.grading.gradebook import Entry, commit, read_entries
from likelab.grading.intake.class_list import ClassList
from likelab.grading.record import Mark, Query, Record


@dataclass(frozen=True)
class ManualMark:
    """No ``points`` means the automatic mark again. No ``comment`` keeps the one that is there."""

    student: str
    exercise: str
    points: float | None
    comment: str | None = None


def set_by_hand(book: Gradebook, students: ClassList, manual: ManualMark) -> str:
    """Store it as the Formgrader does. Return what was done, in words."""
    source, lesson = students.source_of(students.find(manual.student)), students.lesson
    if not students.has_handed_in(source):
        raise ValueError(f"{source.key} has not handed in {lesson}, so there is nothing to mark.")
    entry = read_entries(students.course, book, lesson, [source.key]).get(source.key)
    if not (entry and entry.is_graded):
        raise ValueError(f"The work of {source.key} is not graded yet. Run likelab grade first.")
    mark = _find_mark(entry.record.marks, manual.exercise, lesson)
    if (manual.points or 0) > mark.points:
        raise ValueError(
            f"{mark.id} is out of {mark.points:g}, so it cannot have {manual.points:g}. "
            "Extra credit is given in the Formgrader."
        )
    grade = entry.grades[mark.id]
    before = grade.auto_score if grade.manual_score is None else grade.manual_score
    if manual.comment is not None:
        if not (row := entry.comments.get(f"{mark.id}-answer") or entry.comments.get(mark.id)):
            raise ValueError(f"{mark.id} has no answer cell, so it cannot take a comment.")
        row.manual_comment = manual.comment or None
    grade.manual_score = manual.points
    after = grade.auto_score if manual.points is None else manual.points
    grade.needs_manual_grade = after is None
    # To give the same mark again is an answer to a query, too.
    entry.record, entry.row.flagged = without_answered_queries(entry, answered=mark.id)
    commit(book, [entry])
    now, earlier = ("no mark" if each is None else f"{each:g}" for each in (after, before))
    owner = f"The group {source.key}" if source.is_group else source.key
    return f"{owner} has {now} of {mark.points:g} for {mark.id}, and had {earlier}."


def without_answered_queries(entry: Entry, answered: str = "") -> tuple[Record, bool]:
    """The record, and whether the flag stays up, which it does not if only those queries held it.

    ``answered`` is an exercise whose query is settled, whatever its mark.
    """
    still_open = [query for query in _open_queries(entry) if query.id != answered]
    record = replace(entry.record, queries=still_open)
    return record, entry.row.flagged and (record == entry.record or record.wants_flag)


def replace_record(entry: Entry, record: Record) -> None:
    """A flag that the instructor has cleared stays cleared, and one they have set stays set."""
    earlier, is_flagged = entry.record, entry.row.flagged
    queries = {query.id: query for query in _open_queries(entry)}
    before = {mark.id: mark for mark in earlier.marks}
    for mark in record.marks:
        manual = entry.grades[mark.id].manual_score
        is_at_odds = mark.id in before and manual not in (None, mark.marks)
        if is_at_odds and (change := _change(before[mark.id], mark, earlier.file != record.file)):
            reason = f"The mark of {manual:g} set by hand for {mark.id} {change}."
            queries[mark.id] = Query(mark.id, manual, reason)
    record.queries = list(queries.values())
    is_same = (earlier.file, earlier.attention) == (record.file, record.attention)
    record.shares_id = is_same and earlier.shares_id
    is_theirs = is_flagged and not earlier.wants_flag
    is_open = record.wants_flag and (is_flagged or not is_same)
    entry.record, entry.row.flagged = record, bool(is_theirs or is_open or queries)


def flag_shared_ids(entries: Mapping[str, Entry], students: ClassList) -> None:
    """Flag notebooks that carry one id between them, where nothing tells whose it is."""
    carriers: dict[str, list[str]] = {}
    for key, entry in entries.items():
        if typed := normal_id(entry.record.typed_id):
            carriers.setdefault(typed, []).append(key)
    for typed, keys in carriers.items():
        is_shared = len(keys) > 1 and all(typed not in students.students[k].aliases for k in keys)
        for entry in (entries[key] for key in keys if entries[key].record.shares_id != is_shared):
            entry.record.shares_id = is_shared
            entry.row.flagged = is_shared or bool(entry.row.flagged and entry.record.wants_flag)


def _open_queries(entry: Entry) -> list[Query]:
    """The instructor answers a query by changing the mark, or all of them by clearing the flag."""
    manual = {name: grade.manual_score for name, grade in entry.grades.items()}
    queries = entry.record.queries if entry.row.flagged else []
    return [query for query in queries if manual.get(query.id) == query.manual]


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


def _change(old: Mark, new: Mark, is_new_file: bool) -> str:
    if old.points != new.points:
        return f"was given out of {old.points:g}, and the exercise is worth {new.points:g}"
    if is_new_file and (old.answer, old.marks) != (new.answer, new.marks):
        earns = "" if new.marks is None else f"; the new one earns {new.marks:g} of {new.points:g}"
        return f"was given to an earlier answer{earns}"
    if (new.marks or 0) > (old.marks or 0):
        return f"was given before the automatic mark rose to {new.marks:g}"
    return ""

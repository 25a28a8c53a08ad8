"""Marks set by hand are never changed. When what they were given for changes, they are queried."""

from collections.abc import Mapping

from nbgrader import api

from likelab.grading.record import Mark, Query, Record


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

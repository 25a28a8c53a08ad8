"""The standing of each student in a class: in a group, excused, or on their own."""

import dataclasses
from collections.abc import Iterator

from nbgrader.api import Gradebook

from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.register import Student
from likelab.grading.results.standing import EXCUSED, Standing, standing_of


def roll(book: Gradebook, students: ClassList) -> Iterator[Standing]:
    """Everyone who counts. A group stands for itself only while its members are unknown."""
    for _, student in sorted(students.students.items()):
        is_known = student.on_roster or (student.is_excused and not students.has_roster)
        if (is_known or students.has_handed_in(student)) and not students.members(student):
            yield standing_in(book, students, student)


def standing_in(book: Gradebook, students: ClassList, student: Student) -> Standing:
    source = students.source_of(student)
    standing = standing_of(students.course, book, students.lesson, source)
    if source is not student:
        group = source.name if source.is_group else student.canvas_group
        notes = [f"Handed in by the group {group}.", *standing.notes]
        standing = dataclasses.replace(standing, student=student, notes=notes)
    if not student.is_excused:
        return standing
    earned = [] if standing.score is None else [f"The work would earn {standing.score:g}."]
    notes = ["Excused: this lesson does not count.", *earned]
    return dataclasses.replace(standing, status=EXCUSED, score=None, attention=[], notes=notes)

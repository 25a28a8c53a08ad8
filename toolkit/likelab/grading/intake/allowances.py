"""Who has an extension and who is excused: from a roster's columns, or from the command line."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from likelab.grading.course import ROSTER, Course
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import Person
from likelab.grading.intake.register import Student
from likelab.grading.intake.roster import rows_of
from likelab.grading.intake.times import read_extension
from likelab.grading.spreadsheet import Spreadsheet
from likelab.paths import find_lesson

_COMMAND = "the command line"
_YES, _NO = ("yes", "y", "true", "x", "ex", "excused", "all"), ("", "no", "n", "false", "0", "-")


@dataclass(frozen=True)
class Grants:
    """What one run gives to students, or takes back. A student is named in any way known."""

    extend: list[tuple[str, str]] = field(default_factory=list)
    excuse: list[str] = field(default_factory=list)
    revoke: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [*(name for name, _ in self.extend), *self.excuse, *self.revoke]

    def take_back(self, students: ClassList) -> None:
        for student in _meant(students, self.revoke):
            student.extensions, student.excusals = {}, {}

    def give(self, students: ClassList) -> None:
        for name, text in self.extend:
            extension = read_extension(text, students.course.zone(students.lesson))
            for student in _meant(students, [name]):
                student.extensions[_COMMAND] = extension
        for student in _meant(students, self.excuse):
            student.excusals[_COMMAND] = True


def read_allowances(
    sheet: Spreadsheet, people: dict[int, Person], course: Course, lesson: str
) -> None:
    """Give these people what the columns ``extension``, ``extension 03`` and ``excused`` say."""
    is_for_term = sheet.path.resolve() == (course.root / ROSTER).resolve()
    source, lessons = ROSTER if is_for_term else "a roster", course.lessons()
    try:
        general, own = (_columns(sheet, "extension", each, lessons) for each in ("", lesson))
        excusing = [i for each in ("", lesson) for i in _columns(sheet, "excused", each, lessons)]
    except ValueError as error:
        raise ValueError(
            f"{sheet.path} may have only a lesson after 'extension' or 'excused'. {error}"
        ) from None
    for number, person in people.items():
        row = [cell.strip() for cell in rows_of(sheet)[number]]
        filled = [i for i in own + general if row[i].casefold() not in _NO]
        try:
            extension = read_extension(row[filled[0]] if filled else "0", course.zone(lesson))
            if is_for_term and isinstance(extension, str) and filled[0] in general:
                raise ValueError(
                    f"a date belongs to one lesson. Put it under 'extension {lesson}', "
                    "or the like for another lesson."
                )
            is_excused = any(_excuses(row[i], lesson, lessons) for i in excusing)
        except ValueError as error:
            raise ValueError(f"{sheet.path}, in the row of {person.key}: {error}") from None
        person.extensions |= {source: extension} if own or general else {}
        person.excusals |= {source: is_excused} if excusing else {}


def _meant(students: ClassList, names: list[str]) -> list[Student]:
    """A group's name stands for its members."""
    found = map(students.find, names)
    return [student for each in found for student in students.members(each) or [each]]


def _columns(sheet: Spreadsheet, word: str, lesson: str, lessons: list[str]) -> list[int]:
    """The columns headed by this word and this lesson, or by the word alone for no lesson."""
    # Brackets mark one of Canvas's assignments, which may have any title.
    pattern = re.compile(rf"{word}s?(?:[\s_:-]+([^()]+))?", re.IGNORECASE)
    found = {i: pattern.fullmatch(heading.strip()) for i, heading in enumerate(sheet.header)}
    named = {i: match[1] or "" for i, match in found.items() if match}
    return [i for i, name in named.items() if (name and find_lesson(name, lessons)) == lesson]


def _excuses(text: str, lesson: str, lessons: Collection[str]) -> bool:
    if text.casefold() in _YES + _NO:
        return text.casefold() in _YES
    if text == "1":
        raise ValueError("1 could mean yes or lesson 1. Write yes, or the lesson's whole name.")
    return lesson in [find_lesson(name, [*lessons]) for name in re.findall(r"[^\s,;]+", text)]

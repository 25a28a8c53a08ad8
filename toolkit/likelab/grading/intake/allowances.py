"""Who has an extension and who is excused: from a roster's columns, or from the command line."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from likelab.grading.course import ROSTER, Course
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import Student, letters
from likelab.grading.intake.roster import is_points_row, kind_of, moodle_grade_column, rows_of
from likelab.grading.intake.times import Extension, read_extension
from likelab.grading.spreadsheet import Spreadsheet
from likelab.paths import find_lesson

_COMMAND = "the command line"
_YES = ("yes", "y", "true", "x", "ex", "excused", "all")
_NO = ("", "no", "n", "false", "0", "-", "–", "none", "n/a", "na")
_EXTENSION, _EXCUSED = "extension", "excused"
# Patterns for the words of a heading. A column of the LMS's own counts only under the first two.
_KINDS = [
    (_EXTENSION, r"exten\w*"),
    (_EXCUSED, r"excus\w*|exempt\w*"),
    (_EXTENSION, r"ext|extn|extra|additional|deadlines?|due|grace|slip|accomm?odations?"),
    (_EXTENSION, r"\w*verlangerung|prolongation|prorrog\w+|proroga|uitstel"),
]
_UNIT = re.compile(r"d|days?|h|hrs?|hours?|mins?|minutes?|w|wks?|weeks?")
_FILLER = re.compile(
    r"in|of|for|from|to|until|the|no|number|new|own|granted|approved|time|date|length|period|"
    r"lessons?|assignment|homework|hw"
)
_REMARK = re.compile(r"notes?|comments?|reasons?|remarks?|points|pts|score|grade|marks?|credit")
_GROUPING = re.compile(r"section|group|class|team|tutorial|room|seat|id")
_LENGTH = re.compile(r"(?i)\+?\d+([.,]\d+)?\s*(d|days?|h|hours?|w|weeks?)")


@dataclass(frozen=True)
class Allowances:
    """What one run gives to students, or takes back. A student is named in any way known."""

    extend: list[tuple[str, str]] = field(default_factory=list)
    excuse: list[str] = field(default_factory=list)
    revoke: list[str] = field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [*(name for name, _ in self.extend), *self.excuse, *self.revoke]

    def take_back(self, students: ClassList) -> None:
        for student in _students_named(students, self.revoke):
            student.extensions, student.excusals = {}, {}

    def give(self, students: ClassList) -> None:
        for name, text in self.extend:
            extension = read_extension(text, students.course.zone(students.lesson))
            for student in _students_named(students, [name]):
                student.extensions[_COMMAND] = extension
        for student in _students_named(students, self.excuse):
            student.excusals[_COMMAND] = True


@dataclass(frozen=True)
class _Column:
    """A column of extensions or excusals. Without a ``lesson`` it is for all of them."""

    position: int
    kind: str
    lesson: str
    unit: str


def course_roster(course: Course) -> Path | None:
    """The roster that lies in the course folder, however it was saved."""
    files = {path.name.casefold(): path for path in course.root.glob("*")}
    names = [ROSTER, "roster.xlsx", "roster.tsv", "roster.txt", "roster.csv.txt", "roster.csv.csv"]
    return next((files[name] for name in names if name in files), None)


def read_allowances(
    sheet: Spreadsheet, people: dict[int, Student], course: Course, lesson: str
) -> None:
    """Give these people what the columns ``extension``, ``extension 03`` and ``excused`` say."""
    is_for_term = sheet.path.resolve() == (course_roster(course) or course.root).resolve()
    source, lessons = ROSTER if is_for_term else "a roster", course.lessons()
    found = filter(None, (_column(sheet, i, lessons) for i in range(len(sheet.header))))
    columns = [each for each in found if each.lesson in ("", lesson)]
    extending = [each for each in columns if each.kind == _EXTENSION]
    excusing = [each.position for each in columns if each.kind == _EXCUSED]
    for number, row in enumerate(rows_of(sheet)):
        filled = [each for each in columns if row[each.position].casefold() not in _NO]
        if (person := people.get(number)) is None:
            if filled and kind_of(sheet) == "plain" and not row[0].casefold().startswith("total"):
                cell = row[filled[0].position]
                raise ValueError(f"{sheet.path} has {cell!r} in a row that names no student.")
            continue
        try:
            granted = [each for each in filled if each.kind == _EXTENSION]
            extension = _extension(row, granted, course, lesson, is_for_term)
            is_excused = any(_excuses(row[i], lesson, lessons) for i in excusing)
        except ValueError as error:
            raise ValueError(f"{sheet.path}, in the row of {person.key}: {error}") from None
        person.extensions |= {source: extension} if extending else {}
        person.excusals |= {source: is_excused} if excusing else {}


def _extension(
    row: list[str], filled: list[_Column], course: Course, lesson: str, is_for_term: bool
) -> Extension:
    """The lesson's own column goes before the general one."""
    if not (filled := [each for each in filled if each.lesson] or filled):
        return 0.0
    if len(filled) > 1:
        cells = " and ".join(repr(row[each.position]) for each in filled)
        raise ValueError(f"{cells} are both in columns of extensions. Keep one.")
    text = row[filled[0].position]
    if re.fullmatch(r"\+?\d+([.,]\d+)?", text):
        text = text.replace(",", ".") + filled[0].unit
    extension = read_extension(text, course.zone(lesson))
    if is_for_term and isinstance(extension, str) and not filled[0].lesson:
        raise ValueError(
            f"a date belongs to one lesson. Put it under 'extension {lesson}', "
            "or the like for another lesson."
        )
    return extension


def _students_named(students: ClassList, names: list[str]) -> list[Student]:
    """A group's name stands for its members."""
    found = map(students.find, names)
    return [student for each in found for student in students.members(each) or [each]]


def _column(sheet: Spreadsheet, position: int, lessons: list[str]) -> _Column | None:
    """What a heading grants. A column that may grant something is understood or refused."""
    heading = sheet.header[position]
    # An instructor's own roster may begin as an LMS's export does.
    is_export = sheet.column("SIS Login ID") or any(map(is_points_row, sheet.rows[:3]))
    is_plain = kind_of(sheet) == "plain" or not (is_export or moodle_grade_column(sheet))
    if not is_plain and re.search(r"\(\d+\)$", heading):  # an assignment in Canvas, with any title
        return None
    text = f" {_spaced(heading)} "
    named = sorted((each for each in lessons if f" {_spaced(each)} " in text), key=len)[-1:]
    text = text.replace(f" {_spaced(named[0])} ", " ") if named else text
    words = re.sub(r"\b(week|wk|l) (?=\d)", "", text).split()
    if any(map(_REMARK.fullmatch, words)):
        return None
    patterns = _KINDS if is_plain else _KINDS[:2]
    kinds = {word: kind for word in words for kind, each in patterns if re.fullmatch(each, word)}
    units = [word for word in words if _UNIT.fullmatch(word)]
    cells = [row[position] for row in sheet.rows if row[position].casefold() not in _NO]
    rest = [word for word in words if word not in [*kinds, *units] and not _FILLER.fullmatch(word)]
    try:
        named += [find_lesson(word, lessons) for word in rest] if kinds else []
        if len({*kinds.values()}) == 1 and len(named) <= 1 and len(units) <= 1:
            return _Column(position, min(kinds.values()), "".join(named), "".join(units)[:1])
        cause = ""
    except ValueError as error:
        cause = f" {error}" if any(map(str.isdigit, rest)) else ""
    is_like = any(unit.endswith("s") for unit in units) or any(map(_LENGTH.fullmatch, cells))
    if cells and (kinds or (is_plain and is_like and not any(map(_GROUPING.fullmatch, words)))):
        raise ValueError(
            f"{sheet.path} has {cells[0]!r} under {heading!r}, which may grant time or excuse a "
            "student. If it does, head the column 'extension', 'extension 03', 'extension (days)' "
            f"or 'excused'. If not, put 'note' in its heading.{cause}"
        )
    return None


def _spaced(heading: str) -> str:
    """The words and numbers of a heading, in lower case and without accents."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return " ".join(map(letters, re.findall(r"[^\W\d_]+|\d+", parted)))


def _excuses(text: str, lesson: str, lessons: Collection[str]) -> bool:
    if text.casefold() in _YES + _NO:
        return text.casefold() in _YES
    if text == "1":
        raise ValueError("1 could mean yes or lesson 1. Write yes, or the lesson's whole name.")
    return lesson in [find_lesson(name, [*lessons]) for name in re.findall(r"[^\s,;]+", text)]

"""Put a run's rosters, download and allowances together, without writing anything."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from likelab.grading.course import Course
from likelab.grading.intake.allowances import Allowances, course_roster, read_allowances
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import GROUP, Student, group_label, letters
from likelab.grading.intake.roster import kind_of, read_people
from likelab.grading.spreadsheet import Spreadsheet, read_spreadsheet


@dataclass(frozen=True)
class Enrolment:
    """The class, the student behind each sender, and the one in each row of the LMS's export."""

    students: ClassList
    owners: list[Student]
    rows: dict[int, Student]

    def senders(self, names: list[str]) -> set[str]:
        """The keys of the files that the download has of these students."""
        keys = {name: self.students.source_of(self.students.find(name)).key for name in names}
        if absent := [name for name in names if keys[name] not in [s.key for s in self.owners]]:
            raise ValueError(
                f"There is no file of {absent[0]!r} to restore. Give the download that holds it."
            )
        return {*keys.values()}


def read_roster(course: Course, given: Path | None = None) -> Spreadsheet | None:
    path = given or course_roster(course)
    return read_spreadsheet(path) if path else None


def known_ids(course: Course, lesson: str, sheets: list[Spreadsheet]) -> set[str]:
    """The ids that these sheets list, and the Canvas ids that the course knows."""
    listed = [person for sheet in sheets for person in read_people(sheet).values()]
    known = {each for person in listed for each in [person.key, person.canvas, *person.ids]}
    stored = ClassList(course, lesson).students.values()
    return known.union(each.canvas for each in stored if each.on_roster) - {""}


def current_class(course: Course, lesson: str) -> ClassList:
    """The stored class with what the course's roster says today, for commands that file nothing."""
    return enrol(course, lesson, read_roster(course), drop_unlisted=False).students


def enrol(
    course: Course,
    lesson: str,
    roster: Spreadsheet | None,
    export: Spreadsheet | None = None,
    senders: Sequence[Student] = (),
    allowances: Allowances | None = None,
    drop_unlisted: bool = True,
) -> Enrolment:
    """A plain roster's ids name the students. An LMS's sheet is matched to its download."""
    students = ClassList(course, lesson)
    if allowances:  # first, so that what the sheets still grant comes back
        allowances.take_back(students)
    folders = {each.folder for each in [*senders, *students.students.values()]}
    on_roster, exported = (_people(course, lesson, sheet, folders) for sheet in (roster, export))
    if roster and (own := course_roster(course)) and not own.samefile(roster.path):
        # Another roster says who is in the class, but takes back nothing that this one grants.
        granted = _people(course, lesson, read_spreadsheet(own), folders).values()
        students.enrol(
            [each for each in granted if each.extensions or each.excusals], on_roster=True
        )
    listed = [*on_roster.values(), *exported.values()]
    senders = _with_groups(students, listed, list(senders))
    is_plain = roster is not None and kind_of(roster) == "plain"
    named = students.enrol([*on_roster.values()], on_roster=True) if is_plain else []
    if is_plain:  # only the export links the roster's ids to the download's numbers
        students.enrol([*exported.values()], on_roster=True)
    owners = students.enrol(senders, on_roster=False)
    named += [] if is_plain else students.enrol([*on_roster.values()], on_roster=True)
    rows = dict(zip(exported, students.enrol([*exported.values()], on_roster=True), strict=True))
    handed_in = {*course.submitters(lesson), *(each.key for each in owners)}
    students.unite([*rows.values()], handed_in)
    if drop_unlisted and (named := [*named, *rows.values()]):
        students.keep_on_roster({each.key for each in named} | handed_in)
    if allowances:
        _enrol_from_other_lessons(students, allowances.names)
        allowances.give(students)
    students.join_groups()
    sources = {key for each in rows.values() for key in (each.key, students.source_of(each).key)}
    if export and handed_in and not handed_in & sources:
        raise ValueError(
            f"{export.path} lists none of the students who handed in {lesson}, such as "
            f"{min(handed_in)}. Is it the sheet of this class and this assignment?"
        )
    return Enrolment(students, owners, rows)


def as_in_any_lesson(student: Student) -> Student:
    """What holds of a student throughout a term. Moodle numbers them anew in each assignment."""
    person = Student(student.key, student.name, student.ids, student.emails)
    return dataclasses.replace(person, canvas=student.canvas, brightspace=student.brightspace)


def _people(
    course: Course, lesson: str, sheet: Spreadsheet | None, folders: set[str]
) -> dict[int, Student]:
    if sheet is None:
        return {}
    people = read_people(sheet, course.zone(lesson), folders)
    read_allowances(sheet, people, course, lesson)
    return people


def _enrol_from_other_lessons(students: ClassList, names: list[str]) -> None:
    """Someone who has not handed this lesson in may be known from another."""
    for lesson in reversed(students.course.lessons()):
        if unknown := [name for name in names if not students.called(name)]:
            other = ClassList(students.course, lesson)
            found = {each.key: each for name in unknown for each in other.called(name)}
            people = [as_in_any_lesson(each) for each in found.values() if not each.is_group]
            students.enrol(people, on_roster=students.has_roster)


def _with_groups(
    students: ClassList, listed: list[Student], senders: list[Student]
) -> list[Student]:
    """The senders of a download, with Moodle's groups among them marked as such.

    A group's folder carries the group's number, which is no participant's. One that was filed
    before any worksheet named it is marked too.
    """
    labels = {group_label(each.group) for each in [*listed, *students.students.values()]} - {""}
    for key, filed in students.students.items():
        if group_label(filed.folder) in labels and not filed.is_group:
            group = students.students[key] = _as_group(filed)
            group.file, group.problem, group.notes = filed.file, filed.problem, filed.notes
    senders = [_as_group(each) if group_label(each.folder) in labels else each for each in senders]
    counts = Counter(each.moodle for each in senders)
    if twins := [each.name for each in senders if each.is_group and counts[each.moodle] > 1]:
        raise ValueError(
            f"Two groups are called {twins[0]}, and the worksheet cannot tell them apart. Rename "
            "one in Moodle, and download both files again."
        )
    _require_owners(students, listed, senders)
    return senders


def _as_group(person: Student) -> Student:
    number = GROUP + group_label(person.folder)
    return Student(person.key, person.folder, moodle=number, return_as=person.return_as)


def _require_owners(students: ClassList, listed: list[Student], senders: list[Student]) -> None:
    """A folder must bear the name of the participant whose number it has."""
    known = [each for each in students.students.values() if each.moodle]
    names = {each.moodle: each.name for each in listed if each.moodle}
    folders = {each.moodle: each.folder for each in known if each.moodle in names}
    folders |= {each.moodle: each.folder for each in senders}
    names = {each.moodle: each.name for each in known} | names
    folders = {number: name for number, name in folders.items() if number.isdigit() and name}
    if len(folders) > 1 and len(set(folders.values())) == 1:  # anonymous, in any language
        return
    for number, folder in folders.items():
        name = names.get(number, "")
        is_like = any(letters(word) in letters(folder) for word in name.split() if letters(word))
        if name and not is_like and "Participant" not in (folder, name):
            raise ValueError(
                f"Moodle's folder {number} is called {folder}, but participant {number} is {name}. "
                "Download the submissions and the grading worksheet of one assignment, and give "
                "both. The worksheet says who is in each group."
            )

"""The students of one lesson: who they are, whether they are on the roster, and what came in."""

import dataclasses
import difflib
from collections.abc import Collection
from dataclasses import dataclass

from likelab.checks.identity import normal_id
from likelab.grading.course import Course
from likelab.grading.intake.names import GROUP, Student, group_label, letters, spellings
from likelab.grading.intake.register import Register
from likelab.grading.storage import read_json, write_json


@dataclass(frozen=True)
class Identity:
    """Whose sample a notebook is graded on, and anything to be said about that."""

    sample_id: str
    note: str = ""
    attention: str = ""


class ClassList(Register):
    """The register of one lesson, as stored in the course."""

    def __init__(self, course: Course, lesson: str) -> None:
        super().__init__()
        self.course, self.lesson = course, lesson
        self._path = course.records(lesson) / "class.json"
        stored = read_json(self._path) or {"students": []}
        self.students = {each["key"]: Student(**each) for each in stored["students"]}
        for key in course.submitters(lesson):  # collected by nbgrader, which knows their ids
            self.students.setdefault(key, Student(key, ids=[] if " " in key else [key]))

    def save(self) -> None:
        write_json(self._path, {"students": list(map(dataclasses.asdict, self.students.values()))})

    @property
    def has_roster(self) -> bool:
        return any(student.on_roster for student in self.students.values())

    def called(self, name: str) -> list[Student]:
        """Those whom the instructor may mean by a key, an id, an address or a name."""
        if name in self.students:
            return [self.students[name]]
        everyone, spelled = self.students.values(), spellings(name)
        named = [each for each in everyone if spelled & spellings(each.name)]
        return [each for each in everyone if normal_id(name) in each.aliases] or named

    def find(self, name: str) -> Student:
        if len(found := self.called(name)) > 1:
            keys = " or ".join(repr(each.key) for each in found)
            raise ValueError(f"{name!r} could be {keys}. Write one of those.")
        if not found:
            close = difflib.get_close_matches(name, self.students, 1)
            advice = f"Did you mean {close[0]!r}?" if close else "Is the student on the roster?"
            raise ValueError(f"Nobody in the class of {self.lesson} is called {name!r}. {advice}")
        return found[0]

    def has_handed_in(self, student: Student) -> bool:
        return self.course.folder("submitted", student.key, self.lesson).is_dir()

    def members(self, group: Student) -> list[Student]:
        everyone = self.students.values() if group.is_group else []
        return [each for each in everyone if GROUP + group_label(each.group) == group.moodle]

    def source_of(self, student: Student) -> Student:
        """Whose submission counts for a student: their own if there is one, or their group's."""
        if not (student.group or student.canvas_group) or self.has_handed_in(student):
            return student
        number = GROUP + group_label(student.group)
        groups = [each for each in self.students.values() if each.moodle == number]
        return [*groups, *self._canvas_group(student), student][0]

    def _canvas_group(self, student: Student) -> list[Student]:
        """Canvas gives a group's file the group's name and one member's id, who comes first."""
        label = letters(student.canvas_group)
        everyone = self.students.values() if label else []
        members = [each for each in everyone if each.canvas_group == student.canvas_group]
        senders = [each for each in members if each.name_in_canvas == label]
        return senders + members if senders else []

    def join_groups(self) -> None:
        """A group hands in once, so it has its members' time and all their extensions."""
        for group in self.students.values():
            if members := self.members(group):
                group.time = max(each.time for each in members)
                group.is_draft = any(each.is_draft for each in members)
                group.extensions = {
                    f"{member.key}: {source}": extension
                    for member in members
                    for source, extension in member.extensions.items()
                }

    def keep_on_roster(self, keys: Collection[str]) -> None:
        """Strike everyone else off: they have left the class, or an earlier roster was wrong."""
        for key, student in self.students.items():
            student.on_roster &= key in keys

    def identify(self, key: str, typed: str) -> Identity:
        """A blank id means the owner's. Another student's id is flagged, and is not used."""
        student, claimed = self.students[key], normal_id(typed)
        own = student.ids[0] if student.ids else key
        if not claimed:
            return Identity(own, note=f"STUDENT_ID was blank, so the sample is that of {own}.")
        # Older Moodles give each member a copy of the group's notebook.
        mates = [each for each in self.students.values() if each.group == student.group != ""]
        mates += self._canvas_group(student)
        if any(claimed in each.aliases for each in [student, *self.members(student), *mates]):
            return Identity(typed)
        if any(claimed in other.aliases for other in self.students.values()):
            reason = f"The notebook carries another student's id, {typed}."
            return Identity(own, attention=f"{reason} It was graded on the sample of {own}.")
        if student.ids:
            reason = f"The notebook carries the id {typed}, but was handed in by {own}."
            return Identity(typed, attention=f"{reason} It was graded on the sample of {typed}.")
        return Identity(typed)

"""The students of a class, and which of them a file's sender, a roster's row or a typed id is."""

import dataclasses
import difflib
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass

from likelab.checks.identity import normal_id
from likelab.grading.course import Course
from likelab.grading.intake.names import GROUP, Student, group_label, letters, safe_key, spellings
from likelab.grading.storage import read_json, write_json


@dataclass(frozen=True)
class Identity:
    """Whose sample a notebook is graded on, and anything to be said about that."""

    sample_id: str
    note: str = ""
    attention: str = ""


class Register:
    """A student keeps the key under which they were first seen, whatever roster comes later."""

    def __init__(self, *, across_lessons: bool = False) -> None:
        self.students: dict[str, Student] = {}
        self._across_lessons = across_lessons
        # In another lesson, a key that is only a name may have gone to a namesake.
        self._match_by = [_numbers, *([_ids, _keys] if across_lessons else [_keys, _ids]), _names]

    def enrol(self, people: list[Student], *, on_roster: bool) -> list[Student]:
        """Find or add each of these people, who are all different."""
        found: dict[int, Student] = {}
        namesakes = Counter(min(spellings(person.name), default="") for person in people)
        for match_by in self._match_by:
            index: dict[str, list[Student]] = {}
            taken = {student.key for student in found.values()}
            for student in self.students.values():
                # Two folders are two students, however alike, unless a roster says otherwise.
                if match_by in (_numbers, _keys) or on_roster or student.on_roster:
                    for value in match_by(student):
                        index.setdefault(value, []).append(student)
            for position, person in enumerate(people):
                is_shared = person.name and namesakes[min(spellings(person.name), default="")] > 1
                by_name_only = match_by is _names or (match_by is _keys and _is_named(person))
                if person.is_group and match_by is not _numbers:
                    continue
                if position in found or (is_shared and by_name_only):
                    continue
                matches = {s.key: s for value in match_by(person) for s in index.get(value, [])}
                fitting = [s for s in matches.values() if not self._differ(s, person)]
                if len(fitting) == 1 and fitting[0].key not in taken:
                    found[position] = fitting[0]
                    taken.add(fitting[0].key)
        students = [found.get(i) or self._add(p, namesakes) for i, p in enumerate(people)]
        for student, person in zip(students, people, strict=True):
            _merge(student, person, on_roster)
        return students

    def unite(self, exported: list[Student], handed_in: Collection[str]) -> None:
        """An export may show that work filed earlier is that of someone on a plain roster."""
        ids = {student.key: set(_ids(student)) for student in exported}
        for double in [*self.students.values()]:
            if not double.numbers and double.key not in handed_in:
                same = [key for key in ids if not ids[key].isdisjoint(_ids(double))]
                if len(same) == 1:
                    _merge(self.students[same[0]], self.students.pop(double.key), on_roster=True)

    def _differ(self, student: Student, person: Student) -> bool:
        # Several students may share Brightspace's number. Between lessons, a surname may change.
        forms = (lambda name: {*name.split()}) if self._across_lessons else spellings
        is_alike = forms(student.name) & forms(person.name) or {*student.ids} & {*person.ids}
        if student.brightspace and person.brightspace and not is_alike:
            return True
        return any(person.numbers.get(lms, each) != each for lms, each in student.numbers.items())

    def _add(self, person: Student, namesakes: Counter[str]) -> Student:
        used = {key.casefold() for key in self.students}  # some file systems ignore case
        number = person.moodle or person.brightspace
        stem = person.key.removesuffix(f"_{number}")  # a lesson may have numbered it already
        numbered = safe_key(f"{stem}_{number}") if _is_named(person) else person.key
        is_shared = namesakes[min(spellings(person.name), default="")] > 1
        choices = [numbered if is_shared else person.key, numbered]
        choices += [f"{person.key}~{n}" for n in range(2, len(used) + 3)]
        key = next(choice for choice in choices if choice.casefold() not in used)
        self.students[key] = Student(key)
        return self.students[key]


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
        """Take everyone else off it: they have left the class, or an earlier roster was wrong."""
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


def _numbers(person: Student) -> Iterable[str]:
    return [f"{lms} {number}" for lms, number in person.numbers.items()]


def _is_named(person: Student) -> bool:
    """Whether the key is only a name, which a namesake would have too."""
    return bool(person.moodle or (person.brightspace and not person.ids))


def _keys(person: Student) -> Iterable[str]:
    """A key that had to be numbered to keep it apart is still found by the original id."""
    return person.ids[:1] if "~" in person.key and person.ids else [person.key]


def _ids(person: Student) -> Iterable[str]:
    mailboxes = [email.partition("@")[0] for email in person.emails]
    known = [person.canvas, *person.ids, *person.emails, *mailboxes]
    return {normal_id(each) for each in known} - {""}


def _names(person: Student) -> Iterable[str]:
    return spellings(person.name)


def _merge(student: Student, person: Student, on_roster: bool) -> None:
    student.name = (person.name or student.name) if on_roster else (student.name or person.name)
    # A file that the instructor has named after an LMS student's key tells nothing of their id.
    is_by_key = not on_roster and student.numbers and person.ids == [student.key]
    student.ids = list(dict.fromkeys(student.ids + ([] if is_by_key else person.ids)))
    student.emails = list(dict.fromkeys(student.emails + person.emails))
    for lms, number in person.numbers.items():
        setattr(student, lms, number)
    student.extensions |= person.extensions
    student.excusals |= person.excusals
    student.time = person.time or student.time
    student.on_roster |= on_roster
    student.canvas_group = person.canvas_group or student.canvas_group
    student.return_as = student.return_as or person.return_as
    if on_roster and person.moodle:
        student.group, student.is_draft = person.group, person.is_draft

"""The students of one lesson: who they are, whether they are on the roster, and what came in."""

import dataclasses
import difflib
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from likelab.checks.identity import normal_id
from likelab.classroom.grading.course import Course
from likelab.classroom.grading.intake.names import GROUP, Person, group_label, safe_key, spellings
from likelab.classroom.grading.storage import read_json, write_json


@dataclass
class Student(Person):
    """``notes`` and ``problem`` are from intake, and concern the file whose digest is ``file``.

    ``sent`` is the time that the download gave, as it stood there.
    """

    on_roster: bool = False
    file: str = ""
    problem: str = ""
    notes: list[str] = field(default_factory=list)
    sent: str = ""

    @property
    def aliases(self) -> set[str]:
        """Everything by which this student may identify themselves."""
        mailboxes = [email.partition("@")[0] for email in self.emails]
        known = [self.key, self.name, self.canvas, self.moodle, *self.ids, *self.emails, *mailboxes]
        return {normal_id(alias) for alias in known} - {""}


@dataclass(frozen=True)
class Identity:
    """Whose sample a notebook is graded on, and anything to be said about that."""

    sample_id: str
    note: str = ""
    attention: str = ""


class ClassList:
    """A student keeps the key under which they were first seen, whatever roster comes later."""

    def __init__(self, course: Course, lesson: str) -> None:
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
        if not student.group or self.has_handed_in(student):
            return student
        number = GROUP + group_label(student.group)
        return next((each for each in self.students.values() if each.moodle == number), student)

    def join_groups(self) -> None:
        """A group hands in once, so it has its members' time and all their extensions."""
        for group in self.students.values():
            if members := self.members(group):
                group.time = max(each.time for each in members)
                group.extensions = {
                    f"{member.key}: {source}": extension
                    for member in members
                    for source, extension in member.extensions.items()
                }

    def keep_on_roster(self, keys: Collection[str]) -> None:
        """Strike everyone else off: they have left the class, or an earlier roster was wrong."""
        for key, student in self.students.items():
            student.on_roster &= key in keys

    def enrol(self, people: list[Person], *, on_roster: bool) -> list[Student]:
        """Find or add each of these people, who are all different."""
        found: dict[int, Student] = {}
        namesakes = Counter(min(spellings(person.name), default="") for person in people)
        for clue in (_numbers, _keys, _ids, _names):
            index: dict[str, list[Student]] = {}
            taken = {student.key for student in found.values()}
            for student in self.students.values():
                # Two folders are two students, however alike, unless a roster says otherwise.
                if clue in (_numbers, _keys) or on_roster or student.on_roster:
                    for value in clue(student):
                        index.setdefault(value, []).append(student)
            for position, person in enumerate(people):
                is_shared = person.name and namesakes[min(spellings(person.name), default="")] > 1
                by_name_only = clue is _names or (clue is _keys and _is_named(person))
                if person.is_group and clue is not _numbers:
                    continue
                if position in found or (is_shared and by_name_only):
                    continue
                matches = {s.key: s for value in clue(person) for s in index.get(value, [])}
                fitting = [s for s in matches.values() if not _differ(s, person)]
                if len(fitting) == 1 and fitting[0].key not in taken:
                    found[position] = fitting[0]
                    taken.add(fitting[0].key)
        students = [found.get(i) or self._add(p, namesakes) for i, p in enumerate(people)]
        for student, person in zip(students, people, strict=True):
            _merge(student, person, on_roster)
        return students

    def identify(self, key: str, typed: str) -> Identity:
        """A blank id means the owner's. Another student's id is flagged, and is not used."""
        student, claimed = self.students[key], normal_id(typed)
        own = student.ids[0] if student.ids else key
        if not claimed:
            return Identity(own, note=f"STUDENT_ID was blank, so the sample is that of {own}.")
        if any(claimed in each.aliases for each in [student, *self.members(student)]):
            return Identity(typed)
        if any(claimed in other.aliases for other in self.students.values()):
            reason = f"The notebook carries another student's id, {typed}."
            return Identity(own, attention=f"{reason} It was graded on the sample of {own}.")
        if student.ids:
            reason = f"The notebook carries the id {typed}, but was handed in by {own}."
            return Identity(typed, attention=f"{reason} It was graded on the sample of {typed}.")
        return Identity(typed)

    def _add(self, person: Person, namesakes: Counter[str]) -> Student:
        used = {key.casefold() for key in self.students}  # some file systems ignore case
        number = person.moodle or person.brightspace
        numbered = safe_key(f"{person.key}_{number}") if _is_named(person) else person.key
        is_shared = namesakes[min(spellings(person.name), default="")] > 1
        choices = [numbered if is_shared else person.key, numbered]
        choices += [f"{person.key}~{n}" for n in range(2, len(used) + 3)]
        key = next(choice for choice in choices if choice.casefold() not in used)
        self.students[key] = Student(key)
        return self.students[key]


def _numbers(person: Person) -> Iterable[str]:
    return [f"{lms} {number}" for lms, number in person.numbers.items()]


def _is_named(person: Person) -> bool:
    """Whether the key is only a name, which a namesake would have too."""
    return bool(person.moodle or (person.brightspace and not person.ids))


def _keys(person: Person) -> Iterable[str]:
    """A key that had to be numbered to keep it apart is still found by the original id."""
    return person.ids[:1] if "~" in person.key and person.ids else [person.key]


def _ids(person: Person) -> Iterable[str]:
    mailboxes = [email.partition("@")[0] for email in person.emails]
    known = [person.canvas, *person.ids, *person.emails, *mailboxes]
    return {normal_id(each) for each in known} - {""}


def _names(person: Person) -> Iterable[str]:
    return spellings(person.name)


def _differ(student: Person, person: Person) -> bool:
    return any(person.numbers.get(lms, each) != each for lms, each in student.numbers.items())


def _merge(student: Student, person: Person, on_roster: bool) -> None:
    student.name = (person.name or student.name) if on_roster else (student.name or person.name)
    # A file that the instructor has named after an LMS student's key tells nothing of their id.
    is_by_key = not on_roster and student.numbers and person.ids == [student.key]
    student.ids = list(dict.fromkeys(student.ids + ([] if is_by_key else person.ids)))
    student.emails = list(dict.fromkeys(student.emails + person.emails))
    for lms, number in person.numbers.items():
        setattr(student, lms, number)
    student.group = person.group if on_roster and person.moodle else student.group
    student.extensions |= person.extensions
    student.excusals |= person.excusals
    student.time = person.time or student.time
    student.on_roster |= on_roster
    if not on_roster:
        student.is_late, student.return_as = person.is_late, person.return_as or student.return_as

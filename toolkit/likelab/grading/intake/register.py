"""Tell which student a file's sender or a roster's row is, by number, key, id or name."""

from collections import Counter
from collections.abc import Collection, Iterable

from likelab.checks.identity import normal_id
from likelab.grading.intake.names import Student, safe_key, spellings


class Register:
    """A student keeps the key under which they were first seen, whatever roster comes later."""

    def __init__(self, *, across_lessons: bool = False) -> None:
        self.students: dict[str, Student] = {}
        self._across_lessons = across_lessons
        # In another lesson, a key that is only a name may have gone to a namesake.
        self._clues = [_numbers, *([_ids, _keys] if across_lessons else [_keys, _ids]), _names]

    def enrol(self, people: list[Student], *, on_roster: bool) -> list[Student]:
        """Find or add each of these people, who are all different."""
        found: dict[int, Student] = {}
        namesakes = Counter(min(spellings(person.name), default="") for person in people)
        for clue in self._clues:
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

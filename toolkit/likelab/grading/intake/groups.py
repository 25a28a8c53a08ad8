"""Moodle's groups. A group's folder carries the group's number, which is no participant's."""

import dataclasses
from collections import Counter

from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import GROUP, Person, group_label, letters
from likelab.grading.intake.register import Student


def tell_groups(students: ClassList, listed: list[Person], senders: list[Person]) -> list[Person]:
    """The senders of a download, with the groups among them marked as such.

    A group that was filed before any worksheet named it is marked too.
    """
    labels = {group_label(each.group) for each in [*listed, *students.students.values()]} - {""}
    for key, filed in students.students.items():
        if group_label(filed.folder) in labels and not filed.is_group:
            group = dataclasses.asdict(_as_group(filed))
            group.update(file=filed.file, problem=filed.problem, notes=filed.notes)
            students.students[key] = Student(**group)
    senders = [_as_group(each) if group_label(each.folder) in labels else each for each in senders]
    counts = Counter(each.moodle for each in senders)
    if twins := [each.name for each in senders if each.is_group and counts[each.moodle] > 1]:
        raise ValueError(
            f"Two groups are called {twins[0]}, and the worksheet cannot tell them apart. Rename "
            "one in Moodle, and download both files again."
        )
    _require_owners(students, listed, senders)
    return senders


def _as_group(person: Person) -> Person:
    number = GROUP + group_label(person.folder)
    return Person(person.key, person.folder, moodle=number, return_as=person.return_as)


def _require_owners(students: ClassList, listed: list[Person], senders: list[Person]) -> None:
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

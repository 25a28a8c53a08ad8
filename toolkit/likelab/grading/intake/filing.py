"""File a download in nbgrader's ``submitted`` folder. The download itself is only read."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path

from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.intake.archive import File, folder_files
from likelab.grading.intake.attempts import Attempt, choose_attempt
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import Person, attempt_number, owner_of
from likelab.grading.intake.register import Student
from likelab.grading.intake.timed import timed_owners
from likelab.grading.storage import digest, set_aside, write_file
from likelab.grading.template import Template


@dataclass(frozen=True)
class Download:
    """The files of each student, and those that are nobody's."""

    people: list[Person]
    files: list[list[File]]
    strays: list[str]


def sort_by_student(
    files: list[File], lesson: str, lessons: list[str], roster: Collection[str] = ()
) -> Download:
    """A file that is not a notebook is a stray, unless it is named after someone on the roster."""
    people: dict[str, Person] = {}
    owned: dict[str, list[File]] = {}
    strays = []
    timed = timed_owners(files, roster)
    for file in sorted(files, key=lambda file: attempt_number(file.parts)):
        person, file = timed.get(file) or (owner_of(file.parts, lesson, lessons, roster), file)
        if person is None:
            strays += [file.name] if len(file.parts) == 1 and file.name != "index.html" else []
            continue
        # The latest file's name is the one that says whether the work was late.
        who = str(person.numbers or person.ids or person.name)
        people[who] = person
        # In an LMS, only the student could have put a time among the files.
        is_forged = file.name == "timestamp.txt" and bool(person.numbers or file.sent)
        owned.setdefault(who, []).extend([] if is_forged else [file])
    order = sorted(people, key=lambda who: (people[who].key, who))
    return Download([people[who] for who in order], [owned[who] for who in order], strays)


def require_lesson(download: Download, template: Template, path: Path | None) -> None:
    """Another week's download would replace everyone's work."""
    foreign, usable = [], 0
    for files in download.files:
        attempt = choose_attempt(files, template)
        foreign += [attempt.problem] if attempt.is_foreign else []
        usable += not attempt.problem
    if len(foreign) > usable:
        raise ValueError(f"{path} is mostly of another lesson, so nothing was filed. {foreign[0]}")


def file_download(
    template: Template, students: ClassList, owners: list[Student], got: Download
) -> list[str]:
    """Copy each notebook into the course. Return the students whose earlier one is set aside."""
    course, replaced = students.course, []
    students.save()  # first, so that a killed run cannot leave folders with no known owner
    for student, files in zip(owners, got.files, strict=True):
        attempt = choose_attempt(files, template)
        folder = course.folder("submitted", student.key, template.lesson)
        wanted = attempt.companions | attempt.beside
        wanted |= {f"{NOTEBOOK}.ipynb": attempt.data} if attempt.data else {}
        if folder.is_dir() and _would_lose(folder, wanted):
            set_aside(folder, course.superseded("submitted", student.key))
            replaced.append(student.key)
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in wanted.items():
            write_file(folder / name, data)
        student.file, student.problem = digest(attempt.data), attempt.problem
        student.notes, student.sent = attempt.notes, attempt.sent or student.sent
    students.save()
    return replaced


def filed_attempt(course: Course, template: Template, student: Student) -> Attempt:
    """The notebook in a student's ``submitted`` folder, with what intake had to say about it."""
    folder = course.folder("submitted", student.key, template.lesson)
    try:
        files = [File((".", *f.parts), f.size, f.opener) for f in folder_files(folder)]
    except ValueError as error:
        return Attempt(problem=str(error))
    attempt = choose_attempt(files, template)
    if digest(attempt.data) != student.file:
        return attempt
    return replace(attempt, problem=student.problem or attempt.problem, notes=student.notes)


def _would_lose(folder: Path, wanted: dict[str, bytes]) -> bool:
    """Whether the folder holds anything but these files. A time added by hand may stay."""
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    present = {name: path for name, path in paths.items() if name[0] != "." and not path.is_dir()}
    if "timestamp.txt" not in wanted:
        present.pop("timestamp.txt", None)
    return any(
        not path.is_file() or path.read_bytes() != wanted.get(name)
        for name, path in present.items()
    )

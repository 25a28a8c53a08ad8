"""File a download in nbgrader's ``submitted`` folder. The download itself is only read."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from likelab.classroom.grading.course import NOTEBOOK, Course
from likelab.classroom.grading.intake.archive import File, folder_files
from likelab.classroom.grading.intake.attempts import Attempt, choose_attempt
from likelab.classroom.grading.intake.class_list import ClassList, Student
from likelab.classroom.grading.intake.names import Person, attempt_number, owner_of
from likelab.classroom.grading.storage import digest, set_aside, write_file
from likelab.classroom.grading.template import Template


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
    for file in sorted(files, key=lambda file: attempt_number(file.parts)):
        person = owner_of(file.parts, lesson, lessons, roster)
        if person is None:
            strays += [file.name] if len(file.parts) == 1 else []
            continue
        # The latest file's name is the one that says whether the work was late.
        who = person.canvas or person.moodle or f"{person.name}/{person.ids}"
        people[who] = person
        owned.setdefault(who, []).append(file)
    order = sorted(people, key=lambda who: (people[who].key, who))
    return Download([people[who] for who in order], [owned[who] for who in order], strays)


def file_download(
    course: Course, template: Template, students: ClassList, got: Download
) -> list[str]:
    """Copy each notebook into the course. Return the students whose earlier one is set aside."""
    replaced = []
    enrolled = students.enrol(got.people, on_roster=False)
    students.save()  # first, so that a killed run cannot leave folders with no known owner
    for student, person, files in zip(enrolled, got.people, got.files, strict=True):
        if person.canvas or person.moodle:  # in an LMS, only the student could have put a time here
            files = [file for file in files if file.name != "timestamp.txt"]
        attempt = choose_attempt(files, template)
        folder = course.folder("submitted", student.key, template.lesson)
        wanted = attempt.beside | ({f"{NOTEBOOK}.ipynb": attempt.data} if attempt.data else {})
        if folder.is_dir() and _would_lose(folder, wanted):
            set_aside(folder, course.superseded("submitted", student.key))
            replaced.append(student.key)
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in wanted.items():
            write_file(folder / name, data)
        student.file, student.problem = digest(attempt.data), attempt.problem
        student.notes = attempt.notes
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
    problem = student.problem or attempt.problem
    return Attempt(attempt.data, attempt.name, problem, student.notes, attempt.beside)


def _would_lose(folder: Path, wanted: dict[str, bytes]) -> bool:
    """Whether the folder holds anything but these files. A time added by hand may stay."""
    present = {path.name: path for path in folder.iterdir() if not path.name.startswith(".")}
    if "timestamp.txt" not in wanted:
        present.pop("timestamp.txt", None)
    return any(
        not path.is_file() or path.read_bytes() != wanted.get(name)
        for name, path in present.items()
    )

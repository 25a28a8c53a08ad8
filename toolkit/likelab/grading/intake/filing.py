"""File a download in nbgrader's ``submitted`` folder. The download itself is only read."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.intake.archive import File, folder_files
from likelab.grading.intake.attempts import Attempt, choose_attempt, read_time
from likelab.grading.intake.class_list import ClassList
from likelab.grading.intake.names import Student, attempt_number, owner_of, without_group_number
from likelab.grading.intake.timed import timed_owners
from likelab.grading.storage import digest, set_aside, write_file
from likelab.grading.template import Template
from likelab.progress_bar import with_progress

_REPLACED = (
    "This download replaces a different file of: {}. What it replaces is kept in {}, and any "
    "manual marks still stand."
)
_KEPT = (
    "Not filed, since the course already has a later file of: {}. To go back to the one in this "
    "download, add --restore STUDENT."
)
_DRAFT = "Moodle has this as a draft, which was not submitted."


@dataclass(frozen=True)
class Download:
    """The files of each student, and those that are nobody's."""

    people: list[Student]
    files: list[list[File]]
    strays: list[str]


def sort_by_student(
    files: list[File], lesson: str, lessons: list[str], roster: Collection[str] = ()
) -> Download:
    """A file that is not a notebook is a stray, unless it is named after someone on the roster."""
    people: dict[str, Student] = {}
    owned: dict[str, list[File]] = {}
    strays = []
    timed = timed_owners(files, roster)
    files = [
        file
        if file in timed or len(file.parts) > 1
        else replace(file, parts=(without_group_number(file.name, roster),))
        for file in files
    ]
    for file in sorted(files, key=lambda file: attempt_number(file.parts)):
        person, file = timed.get(file) or (owner_of(file.parts, lesson, lessons, roster), file)
        if person is None:
            strays += [file.name] if len(file.parts) == 1 and file.name != "index.html" else []
            continue
        # The latest file's name is the one that says whether the work was late.
        who = str(person.numbers or person.ids or person.name)
        who += person.name if person.brightspace else ""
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
        foreign += [attempt.problem] if attempt.is_of_another_lesson else []
        usable += not attempt.problem
        if 2 * usable >= len(download.files):
            return
    if len(foreign) > usable:
        raise ValueError(f"{path} is mostly of another lesson, so nothing was filed. {foreign[0]}")


def file_download(
    template: Template,
    students: ClassList,
    owners: list[Student],
    got: Download,
    restore: Collection[str] = (),
    say: Callable[[str], None] = lambda _: None,
) -> None:
    """Copy each notebook into the course. A superseded one is filed only for those in `restore`."""
    course, replaced, kept = students.course, [], []
    students.save()  # first, so that a killed run cannot leave folders with no known owner
    senders = zip(owners, got.people, got.files, strict=True)
    for student, sender, files in with_progress(senders, "Filing", len(owners)):
        attempt = choose_attempt(files, template)
        folder = course.folder("submitted", student.key, template.lesson)
        present, wanted = _contents(folder), attempt.companions | attempt.beside
        wanted |= {f"{NOTEBOOK}.ipynb": attempt.data} if attempt.data else {}
        # Canvas takes feedback back under the name of the file that it is about.
        is_from_canvas = sender.canvas and sender.return_as
        return_as = attempt.origin if is_from_canvas and attempt.origin else sender.return_as
        receipt = digest(*sorted(wanted.values()), attempt.sent, return_as)
        if folder.is_dir() and student.key not in restore:
            has_work = bool(present.keys() - {"timestamp.txt"})
            if order := _order(attempt, return_as, student, present):
                is_old = order < 0 and attempt.data not in present.values()
            elif attempt.data:
                earlier = course.superseded("submitted", student.key).glob(f"*/{template.lesson}")
                is_old = any(_holds(_contents(each), wanted) for each in earlier)
            else:
                is_old = has_work
            if is_old or receipt in student.received:
                is_same = _holds(present, wanted) if attempt.data else not has_work
                kept += [] if is_same else [student.key]
                continue
        if "timestamp.txt" not in wanted:  # a time that was added by hand may stay
            present.pop("timestamp.txt", None)
        if not present.items() <= wanted.items():
            set_aside(folder, course.superseded("submitted", student.key))
            replaced.append(student.key)
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in wanted.items():
            write_file(folder / name, data)
        student.file, student.problem = digest(attempt.data), attempt.problem
        student.notes, student.sent = attempt.notes, attempt.sent or student.sent
        student.is_late, student.return_as = sender.is_late, return_as or student.return_as
        student.received.append(receipt)
    students.save()
    if replaced:
        say(_REPLACED.format(", ".join(replaced), course.superseded()))
    if kept:
        say(_KEPT.format(", ".join(kept)))


def filed_attempt(course: Course, template: Template, student: Student) -> Attempt:
    """The notebook in a student's ``submitted`` folder, with what intake had to say about it."""
    folder = course.folder("submitted", student.key, template.lesson)
    try:
        files = [File((".", *f.parts), f.size, f.opener) for f in folder_files(folder)]
    except ValueError as error:
        return Attempt(problem=str(error))
    attempt = choose_attempt(files, template)
    if digest(attempt.data) == student.file:
        attempt = replace(attempt, problem=student.problem or attempt.problem, notes=student.notes)
    return replace(attempt, notes=[*attempt.notes, _DRAFT]) if student.is_draft else attempt


def _order(attempt: Attempt, return_as: str, student: Student, present: dict[str, bytes]) -> int:
    """1 if the attempt was handed in after the one that is filed, -1 if before, 0 if unknown."""
    pairs: list[tuple[Any, Any]] = [
        (attempt.sent, student.sent),
        (attempt.time, read_time(present.get("timestamp.txt", b""))),
        (attempt_number((return_as,))[0], attempt_number((student.return_as,))[0]),
    ]
    return next((1 if new > old else -1 for new, old in pairs if new and old and new != old), 0)


def _holds(contents: dict[str, bytes], wanted: dict[str, bytes]) -> bool:
    """Under any names, since nbgrader collects a notebook as the student called it."""
    return {*wanted.values()} <= {*contents.values()}


def _contents(folder: Path) -> dict[str, bytes]:
    paths = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    return {
        name: path.read_bytes() if path.is_file() else b""
        for name, path in paths.items()
        if name[0] != "." and not path.is_dir()
    }

"""Which submissions are likelab's own made-up ones, and so may be run without a sandbox."""

from collections.abc import Iterable

from likelab.grading.course import Course
from likelab.grading.intake.archive import folder_files
from likelab.grading.intake.attempts import EXCHANGE_FILES
from likelab.grading.isolation.sandbox import NoSandbox, Sandbox
from likelab.grading.storage import digest, read_json, write_json


def remember_made_up(course: Course, lesson: str, notebooks: Iterable[bytes]) -> None:
    known = _digests(course, lesson) | set(map(digest, notebooks))
    write_json(course.records(lesson) / "demo.json", {"notebooks": sorted(known)})


def sandbox_for(course: Course, lesson: str) -> Sandbox:
    """The course's sandbox. None is needed if likelab wrote every file that was handed in."""
    try:
        return course.sandbox(lesson)
    except NoSandbox:
        folders = (course.folder("submitted", key, lesson) for key in course.submitters(lesson))
        files = (f for each in folders for f in folder_files(each) if f.name not in EXCHANGE_FILES)
        known = _digests(course, lesson)
        if any(digest(file.read()) not in known for file in files):
            raise
        return Sandbox(course.settings.limits)


def _digests(course: Course, lesson: str) -> set[str]:
    return set((read_json(course.records(lesson) / "demo.json") or {}).get("notebooks", []))

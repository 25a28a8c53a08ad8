"""Which submissions are likelab's own made-up ones, and so may be run without a sandbox."""

from collections.abc import Iterable
from pathlib import Path

from likelab.grading.course import Course
from likelab.grading.intake.attempts import Attempt
from likelab.grading.isolation.sandbox import NoSandbox, Sandbox
from likelab.grading.storage import digest, read_json, write_json


def remember_made_up(course: Course, lesson: str, notebooks: Iterable[bytes]) -> None:
    known = _digests(course, lesson) | set(map(digest, notebooks))
    write_json(course.records(lesson) / "demo.json", {"notebooks": sorted(known)})


def sandbox_for(
    course: Course, lesson: str, attempts: Iterable[Attempt], *private: Path
) -> Sandbox:
    """The course's sandbox. Where none works, only these may run: the very notebooks that likelab
    wrote, with no other file beside them.
    """
    try:
        return course.sandbox(lesson, *private)
    except NoSandbox:
        known = _digests(course, lesson)
        if any(digest(each.data) not in known or each.companions for each in attempts):
            raise
        return Sandbox(course.settings.limits)


def _digests(course: Course, lesson: str) -> set[str]:
    return set((read_json(course.records(lesson) / "demo.json") or {}).get("notebooks", []))

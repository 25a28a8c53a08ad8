"""Grade every submission of a lesson that needs it, several at a time and in flat memory."""

import contextlib
import os
import threading
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from nbgrader.api import Gradebook
from sqlalchemy.exc import SQLAlchemyError
from tqdm import tqdm

from likelab.grading.gradebook import find_entry, holds_marks
from likelab.grading.intake.class_list import ClassList
from likelab.grading.isolation.sandbox import Sandbox
from likelab.grading.lesson import Lesson
from likelab.grading.record import Record
from likelab.grading.submission import Submission


def outdated(
    lesson: Lesson, book: Gradebook, students: ClassList, force: bool
) -> Iterator[Submission]:
    """The submissions to grade. A gradebook that was restored may lack marks that a record has."""
    course, name = lesson.course, lesson.name
    for key in course.submitters(name):
        submission = Submission(lesson, students, key)
        record, entry = Record.load(course.record(name, key)), find_entry(book, name, key)
        if force or not (submission.is_graded(book) and holds_marks(entry, record)):
            yield submission


def grade_all(
    lesson: Lesson,
    book: Gradebook,
    students: ClassList,
    keys: list[str],
    sandbox: Sandbox,
    jobs: int | None = None,
) -> None:
    """Threads only wait on students' processes. Each result is stored as soon as it is in."""
    jobs, cancel = jobs or _cores(), threading.Event()
    waiting = list(reversed(keys))
    running: dict[Future[None], Submission] = {}
    bar = tqdm(total=len(keys), desc="Grading", unit="notebook", disable=not keys, mininterval=0.5)
    with bar, ThreadPoolExecutor(jobs) as pool:
        try:
            while waiting or running:
                while waiting and len(running) <= jobs:
                    submission = Submission(lesson, students, waiting.pop())
                    with contained(submission):
                        submission.prepare()
                    running[pool.submit(submission.run, sandbox, cancel)] = submission
                for done in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    submission = running.pop(done)
                    with contained(submission):
                        done.result()
                    conclude(submission, book)
                    bar.update()
        finally:
            cancel.set()


def conclude(submission: Submission, book: Gradebook) -> dict:
    """Store the outcome, which is a call for attention if judging fails."""
    with contained(submission):
        return submission.conclude(book)
    return submission.conclude(book)


@contextlib.contextmanager
def contained(submission: Submission) -> Iterator[None]:
    """A failure over one notebook is its own. A failing disk, machine or gradebook ends the run."""
    try:
        yield
    except (OSError, SQLAlchemyError):
        raise
    except Exception as error:
        submission.give_up(error)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

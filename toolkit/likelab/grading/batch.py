"""Grade every submission of a lesson that needs it, several at a time and in flat memory."""

import contextlib
import dataclasses
import itertools
import os
import threading
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from nbgrader.api import Gradebook
from sqlalchemy.exc import SQLAlchemyError

from likelab.grading.gradebook import add_submissions, read_entries
from likelab.grading.intake.attempts import EXCHANGE_FILES
from likelab.grading.intake.class_list import ClassList
from likelab.grading.isolation.process import compile_imports
from likelab.grading.isolation.sandbox import Sandbox
from likelab.grading.lesson import Lesson
from likelab.grading.record import Record
from likelab.grading.storage import remove_file
from likelab.grading.submission import Submission
from likelab.progress_bar import with_progress


def outdated(lesson: Lesson, book: Gradebook, students: ClassList, force: bool) -> list[str]:
    """The students whose present file has not been graded against this very key."""
    course, name = lesson.course, lesson.name
    entries = {} if force else read_entries(course, book, name)

    def is_done(key: str) -> bool:
        return (
            key in entries
            and entries[key].is_graded
            and entries[key].record.fingerprint == Submission(lesson, students, key).fingerprint
            and course.notebook("autograded", key, name).is_file()
        )

    return [key for key in with_progress(course.submitters(name), "Reading") if not is_done(key)]


def withdraw_marks(lesson: Lesson, book: Gradebook, keys: list[str]) -> None:
    """Remove the marks of earlier versions, so that none can outlive an interruption."""
    course, name = lesson.course, lesson.name
    for key in keys:
        if record := Record.load(course.record(name, key)):
            dataclasses.replace(record, fingerprint="").save(course.record(name, key))
        folder = course.folder("feedback", key, name)
        for path in [*folder.glob("*.html"), *(folder / each for each in EXCHANGE_FILES)]:
            remove_file(path)
        with contextlib.suppress(OSError):  # generate_feedback passes over a folder that exists
            folder.rmdir()
    for entry in read_entries(course, book, name, keys).values():
        entry.set_marks([])
    book.db.commit()


def grade_all(
    lesson: Lesson,
    book: Gradebook,
    students: ClassList,
    keys: list[str],
    sandbox: Sandbox,
    jobs: int | None = None,
) -> None:
    """Each result is stored as soon as it is in."""
    add_submissions(book, lesson.name, keys)
    if len(keys) > 1:
        compile_imports()
    submissions = (Submission(lesson, students, key) for key in keys)
    with contextlib.closing(_run_all(submissions, sandbox, jobs or _cores())) as finished:
        for submission in with_progress(finished, "Grading", len(keys), at_once=True):
            with _contained(submission):
                submission.conclude(book)
                continue
            submission.conclude(book)  # which now records that the grader has failed


def _run_all(
    submissions: Iterator[Submission], sandbox: Sandbox, jobs: int
) -> Generator[Submission, None, None]:
    """Threads only wait on students' processes. One more submission than ``jobs`` is kept ready."""
    cancel = threading.Event()
    running: dict[Future[None], Submission] = {}
    with ThreadPoolExecutor(jobs) as pool:
        try:
            while True:
                for submission in itertools.islice(submissions, jobs + 1 - len(running)):
                    with _contained(submission):
                        submission.prepare()
                    running[pool.submit(submission.run, sandbox, cancel)] = submission
                if not running:
                    return
                for done in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    with _contained(running[done]):
                        done.result()
                    yield running.pop(done)
        finally:
            cancel.set()


@contextlib.contextmanager
def _contained(submission: Submission) -> Iterator[None]:
    """A failure over one notebook is its own. A failing disk, machine or gradebook ends the run."""
    try:
        yield
    except (OSError, SQLAlchemyError):
        raise
    except Exception as error:
        submission.give_up(error)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

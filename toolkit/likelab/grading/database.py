"""The gradebook's file. nbgrader would start an empty one in its place, and lose manual marks."""

import os
import sqlite3
import sysconfig
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import datetime
from pathlib import Path
from unittest import mock

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from sqlalchemy import URL, make_url
from sqlalchemy.exc import DBAPIError

from likelab.grading.storage import write_file

_NAME = "gradebook.db"
_COPY = "records/gradebook-copy.db"
_LOCKED = (
    "is locked by another program. Close any database viewer, Formgrader or other run that is "
    "using it, and try again."
)
_UNWRITABLE = "cannot be written ({}). Check the permissions, and that the disk has room."


def gradebook_url(root: Path) -> str:
    """nbgrader's own default misreads a path with a ? or a % in it."""
    return URL.create("sqlite", database=str(root / _NAME)).render_as_string()


@contextmanager
def open_gradebook(layout: CourseDirectory, lessons: Mapping[str, bool]) -> Iterator[Gradebook]:
    """``lessons`` says of each installed lesson whether it has been graded.

    The gradebook must hold those that have, and at least one. Without any, it may be a new one.
    """
    path = _file_of(layout)
    try:
        if path and lessons:
            _require_whole(layout, path, lessons)
        # To make a gradebook nbgrader runs `alembic`, which is not on the PATH of everyone.
        folders = [sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)]
        with mock.patch.dict(os.environ, PATH=os.pathsep.join(folders)):
            book = Gradebook(layout.db_url, layout.course_id)
        with book:
            yield book
    except (DBAPIError, sqlite3.Error) as error:
        cause = error.orig if isinstance(error, DBAPIError) else error
        match getattr(cause, "sqlite_errorname", "").split("_")[1:2]:
            case ["BUSY" | "LOCKED"]:
                problem = _LOCKED
            case ["CORRUPT" | "NOTADB"]:
                problem = f"is damaged ({cause}). {_remedy(layout)}"
            case ["READONLY" | "CANTOPEN" | "FULL" | "IOERR" | "PERM"]:
                problem = _UNWRITABLE.format(cause)
            case _:
                raise
        raise ValueError(f"The gradebook {path} {problem}") from error


def keep_copy(layout: CourseDirectory) -> None:
    """Keep the gradebook as it now is, to restore it from."""
    if path := _file_of(layout):
        with closing(sqlite3.connect(path)) as database:
            write_file(Path(layout.root, _COPY), database.serialize())


def _file_of(layout: CourseDirectory) -> Path | None:
    """None if the course's configuration names a database server."""
    url = make_url(layout.db_url)
    return Path(url.database) if url.get_backend_name() == "sqlite" and url.database else None


def _require_whole(layout: CourseDirectory, path: Path, lessons: Mapping[str, bool]) -> None:
    if not path.is_file():
        problem = "is missing"
    else:
        with closing(sqlite3.connect(path)) as database:
            database.execute("BEGIN IMMEDIATE")  # so that a lock shows before anything is changed
            [[verdict]] = database.execute("PRAGMA quick_check(1)")
            tables = {name for [name] in database.execute("SELECT name FROM sqlite_master")}
            rows = database.execute("SELECT name FROM assignment") if "assignment" in tables else []
            held = {name for [name] in rows} & set(lessons)
        lost = [name for name in lessons if name not in held and (lessons[name] or not held)]
        if verdict == "ok" and not lost:
            return
        problem = "is damaged" if verdict != "ok" else f"has lost {lost[0]}, or has been replaced"
    raise ValueError(f"The gradebook {path} {problem}. {_remedy(layout)}")


def _remedy(layout: CourseDirectory) -> str:
    copy = Path(layout.root, _COPY)
    misread = Path(make_url(f"sqlite:///{Path(layout.root, _NAME)}").database or "")
    advice = "It holds the marks and comments set by hand, and the due dates. Put it back"
    if copy.is_file():
        time = datetime.fromtimestamp(copy.stat().st_mtime)
        return f"{advice}, or copy {copy} in its place, which dates from {time:%Y-%m-%d %H:%M}."
    if misread != Path(layout.root, _NAME) and misread.is_file():
        return f"{advice}: an earlier likelab misread the folder's name, and kept it as {misread}."
    return f"{advice} from a backup. Failing that, grade in a new course (`likelab course init`)."

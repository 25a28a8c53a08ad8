"""A student's copies of the course's files. Only one that is still as it was copied is renewed."""

import hashlib
import itertools
import json
import os
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path

from likelab.grading.storage import write_file
from likelab.lesson_files import remove_with_empty_folders
from likelab.syllabus import HAND_OUT

_RECORD = HAND_OUT.with_name("copied.json")


def update(folder: Path, files: Mapping[str, bytes], say: Callable[[str], object]) -> list[Path]:
    """Bring the folder up to date with the course's ``files``, and return those written."""
    recorded = _read_record(folder)
    record, written = dict(recorded), []
    for name, content in files.items():
        path, digest = folder / name, _digest(content)
        if os.path.lexists(path):
            if recorded.get(name) == digest or not path.is_file():
                continue
            found = _digest(path.read_bytes())
            if found == digest:
                record[name] = digest
                continue
            if found != recorded.get(name) and name.endswith(".ipynb"):
                if name in recorded:
                    say(f"{name} has a newer version. For it, rename yours and start again.")
                continue
            if found != recorded.get(name):  # Data must be the lecturer's, or answers go wrong.
                say(f"{name} was renewed. Your version is kept as {_put_aside(path).name}.")
        write_file(path, content)
        record[name] = digest
        written.append(path)
    for name in recorded.keys() - files.keys():
        if _withdraw(folder, name, recorded):
            del record[name]
    if record != recorded:
        with suppress(OSError):  # no reason to refuse a folder that is read-only
            write_file(folder / _RECORD, json.dumps({"format": 1, "files": record}))
    return written


def _withdraw(folder: Path, name: str, recorded: Mapping[str, str]) -> bool:
    """Remove a file that left the course, unless the student has worked in its lesson's folder."""
    lesson = folder / name.partition("/")[0]
    own = {
        path.relative_to(folder).as_posix(): path for path in lesson.rglob("*") if path.is_file()
    }
    if name not in own or any(recorded.get(k) != _digest(v.read_bytes()) for k, v in own.items()):
        return False
    remove_with_empty_folders(folder, name)
    return True


def _put_aside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-old-{number}") for number in itertools.count(1))
    return path.rename(next(name for name in names if not os.path.lexists(name)))


def _read_record(folder: Path) -> dict[str, str]:
    """Without a record, as in a folder of an earlier release, every notebook is the student's."""
    try:
        return dict(json.loads((folder / _RECORD).read_bytes())["files"])
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]

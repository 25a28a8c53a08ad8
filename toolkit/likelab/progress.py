"""The record of a student's checks: a file in their work folder, with one line of JSON a check.

Lines are only ever added, so two notebooks can write at once and a damaged line costs no other.
"""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

START_PAGE = "start.ipynb"
PROGRESS_FILE = "likelab-progress.jsonl"


class Entry(NamedTuple):
    """One check. ``part`` is "practice" or "exercises", and ``name`` a kind or an exercise."""

    lesson: str
    part: str
    name: str
    status: str


def start_page_stamp(folder: Path) -> str | None:
    """The digest of the text that likelab wrote to this folder's start page, if it wrote one."""
    try:
        return json.loads((folder / START_PAGE).read_bytes())["metadata"]["likelab_start_page"]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def work_folder() -> Path | None:
    """The work folder of the running notebook, which is beside the start page or a lesson."""
    with suppress(OSError):
        here = Path.cwd()
        in_lesson = any((here / name).is_file() for name in ("lesson.ipynb", "exercises.ipynb"))
        folder = here.parent if in_lesson else here
        if start_page_stamp(folder):
            return folder
    return None


def record(part: str, name: str, status: str, lesson: str | None = None) -> None:
    """Note a check, if a student made it in a work folder. The lesson defaults to the folder's."""
    folder = work_folder()
    if folder is None or os.environ.get("NBGRADER_EXECUTION"):
        return
    entry = Entry(lesson or Path.cwd().name, part, name, status)
    # The newline comes first, to close a line that an interruption left open.
    with suppress(OSError), (folder / PROGRESS_FILE).open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(entry._asdict()))


def entries(folder: Path | None) -> list[Entry]:
    """The checks that can be read from a work folder's record, oldest first."""
    try:
        lines = (folder / PROGRESS_FILE).read_bytes().splitlines() if folder else []
    except OSError:
        return []
    found = []
    for line in lines:
        with suppress(ValueError, KeyError, TypeError):
            fields = json.loads(line)
            found.append(Entry(*(str(fields[name]) for name in Entry._fields)))
    return found


def solved_kinds(history: list[Entry], lesson: str) -> set[str]:
    """The kinds of problem that the student has got right at least once."""
    wanted = (lesson, "practice", "right")
    return {each.name for each in history if (each.lesson, each.part, each.status) == wanted}

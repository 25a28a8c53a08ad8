"""The record of a student's checks: a file in their work folder, with one line of JSON a check.

Lines are only ever added, so two notebooks can write at once and a damaged line costs no other.
"""

import functools
import hashlib
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

START_PAGE = "start.ipynb"
EXERCISES = "exercises.ipynb"
PROGRESS_FILE = "likelab-progress.jsonl"


class Entry(NamedTuple):
    """One check. ``part`` is "practice" or "exercises", and ``name`` a kind or an exercise.

    An exercise's check also has the `cell_digest` of each cell behind the answer, and the time at
    which the notebook had last been saved. Earlier releases wrote neither.
    """

    lesson: str
    part: str
    name: str
    status: str
    cells: tuple[str, ...] = ()
    saved: int = 0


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
        in_lesson = any((here / name).is_file() for name in ("lesson.ipynb", EXERCISES))
        folder = here.parent if in_lesson else here
        if start_page_stamp(folder):
            return folder
    return None


def record(
    part: str, name: str, status: str, lesson: str | None = None, cells: Sequence[str] = ()
) -> None:
    """Note a check, if a student made it in a work folder. The lesson defaults to the folder's."""
    folder = work_folder()
    if folder is None or os.environ.get("NBGRADER_EXECUTION"):
        return
    saved = saved_at(Path(EXERCISES)) if cells else 0
    entry = Entry(lesson or Path.cwd().name, part, name, status, tuple(cells), saved)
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
            texts = [str(fields[name]) for name in ("lesson", "part", "name", "status")]
            cells = tuple(map(str, fields.get("cells", ())))
            found.append(Entry._make([*texts, cells, fields.get("saved", 0)]))
    return found


def solved_kinds(history: list[Entry], lesson: str) -> set[str]:
    """The kinds of problem that the student has got right at least once."""
    wanted = (lesson, "practice", "right")
    return {each.name for each in history if (each.lesson, each.part, each.status) == wanted}


def cell_digest(source: str) -> str:
    """The same for two cells that differ only in blank lines and lines of comment."""
    lines = [line.rstrip() for line in source.splitlines() if line.strip()[:1] not in ("", "#")]
    return hashlib.sha256("\n".join(lines).encode(errors="replace")).hexdigest()[:12]


def saved_at(notebook: Path) -> int:
    """When the file was last written, or 0 if it is not there."""
    try:
        return notebook.stat().st_mtime_ns
    except OSError:
        return 0


def has_cells(notebook: Path, cells: Sequence[str], saved: int) -> bool:
    """Whether these cells are in the notebook. A file still dated ``saved`` is too old to tell."""
    now = saved_at(notebook)
    return now == saved or set(cells) <= _saved_cells(notebook.absolute(), now)


@functools.lru_cache(maxsize=1)
def _saved_cells(notebook: Path, saved: int) -> set[str]:
    with suppress(OSError, ValueError, KeyError, TypeError):
        cells = json.loads(notebook.read_bytes())["cells"]
        return {cell_digest("".join(c["source"])) for c in cells if c["cell_type"] == "code"}
    return set()

"""Code and data that a student hands in beside the notebook, such as ``helpers.py``."""

import contextlib
import re

from likelab.grading.intake.archive import File
from likelab.grading.intake.names import attempt_number, own_name, safe_key
from likelab.grading.notebook_file import Unreadable

MOST_FILES, MOST_BYTES = 50, 10 * 2**20
_COMPANION = re.compile(
    r"([^./]+/){0,3}(?!timestamp\.|submission_secret\.|exercises[^/]*\.txt)"
    r"[^/]+\.(py|csv|tsv|txt|dat|npy|npz|xlsx)",
    re.IGNORECASE,
)


def companions_of(notebook: File, files: list[File]) -> dict[str, bytes]:
    """By path from the notebook. Of two versions the later counts, and small files come first."""
    folder = notebook.parts[:-1]
    named = {
        _path(file, len(folder)): file
        for file in sorted(files, key=lambda file: (file.sent, attempt_number(file.parts)))
        if file.parts[:-1][: len(folder)] == folder
    }
    found: dict[str, bytes] = {}
    room = MOST_BYTES
    for path, file in sorted(named.items(), key=lambda item: (item[1].size, item[0])):
        if _COMPANION.fullmatch(path) and file.size <= room and len(found) < MOST_FILES:
            with contextlib.suppress(Unreadable):
                found[path], room = file.read(), room - file.size
    return found


def _path(file: File, depth: int) -> str:
    name = own_name(file.parts)
    if name != file.name:  # Canvas numbers a file that is handed in again
        name = re.sub(r"-\d+\.py$", ".py", name)
    return "/".join(map(safe_key, [*file.parts[depth:-1], name]))

"""What a lesson's sources refer to, checked before anything is run."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote

from likelab import paths
from likelab.lesson_files import DATA
from likelab.syllabus import Syllabus

_SOURCES = ("lesson.py", "exercises.py", "practice.py", "exam.py")
_LINKED_FILE = re.compile(r"^#.*?\]\(((?!\.\.)[^()\s:#/][^()\s:#]*\.[A-Za-z]{2,5})[#)\s]", re.M)
_DATA_SET = re.compile(r"""^[^#\n]*datasets\.(?:load|table|path)\(\s*["']([^"']+)["']""", re.M)
_PRACTICE = re.compile(r"""^ll\.practice\(\s*(?:(\d+)|["']([^"']+)["'])\s*[,)]""", re.M)


def require_references(syllabus: Syllabus, folders: list[Path]) -> None:
    """Refuse lessons that name a file, a data set or practice problems that are not there."""
    faults = [
        f"{path} {fault}"
        for folder in folders
        for path in (folder / name for name in _SOURCES)
        if path.is_file()
        for fault in _faults(path, syllabus)
    ]
    if faults:
        raise ValueError("\n".join(dict.fromkeys(faults)))


def _faults(path: Path, syllabus: Syllabus) -> Iterator[str]:
    folder, text = path.parent, path.read_text(encoding="utf-8-sig", errors="replace")
    for name in map(unquote, _LINKED_FILE.findall(text) if path.name == "lesson.py" else []):
        source = folder / re.sub(r"^(lesson|exercises|practice)\.ipynb$", r"\1.py", name)
        if not source.is_file():
            yield f"links to {name}, but there is no {source}."
    places = (folder / DATA, folder, paths.bundled("datasets"))
    for name in _DATA_SET.findall(text):
        if not any((place / f"{name}.csv").is_file() for place in places):
            yield f"loads the data set {name!r}, but there is no {places[0] / name}.csv."
    for wanted in map("".join, _PRACTICE.findall(text)):
        try:
            owner = syllabus.find(wanted)
        except ValueError:
            owner = None
        is_moved = wanted.isdecimal() and folder.name[0].isdecimal() and owner != folder
        if not owner or is_moved:
            which = owner.name if owner else "not in this course"
            yield (
                f"shows the practice of lesson {wanted}, which is {which}. "
                f'Write ll.practice("{folder.name}").'
            )
        elif not (owner / "practice.py").is_file():
            yield f"shows practice problems, but there is no {owner / 'practice.py'}."

"""Among the files that one student handed in, find the notebook to grade and its companions."""

import contextlib
import re
from dataclasses import dataclass, field
from datetime import datetime

from nbgrader.utils import parse_utc

from likelab.grading.intake.archive import File, inner_files
from likelab.grading.intake.names import attempt_number, own_name, safe_key
from likelab.grading.notebook_file import Unreadable, read_notebook
from likelab.grading.storage import digest
from likelab.grading.template import Template

_NOTEBOOK = re.compile(r".*\.(ipynb(\.\w+)?|json)|exercises[^.]*(\.txt)?", re.IGNORECASE)
EXCHANGE_FILES = ("timestamp.txt", "submission_secret.txt")
_MOST_TRIED = 50
MOST_FILES, MOST_BYTES = 50, 10 * 2**20
_COMPANION = re.compile(
    r"([^./]+/){0,3}(?!timestamp\.|submission_secret\.|exercises[^/]*\.txt)"
    r"[^/]+\.(py|csv|tsv|txt|dat|npy|npz|xlsx)",
    re.IGNORECASE,
)
_UNREADABLE, _FOREIGN, _OTHER_LESSON, _UNTOUCHED, _DAMAGED, _WORKED_ON = range(6)


@dataclass(frozen=True)
class Attempt:
    """The chosen file. If there is a ``problem`` it cannot be graded, and ``data`` may be empty.

    ``origin`` is the file or folder of the download in which it came.
    """

    data: bytes = b""
    name: str = ""
    problem: str = ""
    notes: list[str] = field(default_factory=list)
    beside: dict[str, bytes] = field(default_factory=dict)
    sent: str = ""
    companions: dict[str, bytes] = field(default_factory=dict)
    origin: str = ""
    is_of_another_lesson: bool = False

    @property
    def time(self) -> datetime | None:
        return read_time(self.beside.get("timestamp.txt", b""))


def choose_attempt(files: list[File], template: Template) -> Attempt:
    """The latest of the notebooks that are these exercises and have been worked on."""
    notebooks = [file for file in files if _NOTEBOOK.fullmatch(own_name(file.parts))]
    zips = [file for file in files if file.name.lower().endswith(".zip")][:5]
    unpacked = [inner for file in zips for inner in inner_files(file)]
    notebooks += [inner for inner in unpacked if _NOTEBOOK.fullmatch(inner.name)]
    if not notebooks:
        names = ", ".join(own_name(file.parts) for file in files[:5])
        problem = "No notebook was handed in" + (f", only {names}." if names else ".")
        return Attempt(problem=problem, beside=_beside(files[0], files) if files else {})
    notebooks.sort(key=lambda file: _recency(file, files), reverse=True)
    tried = [(file, *_inspect(file, template)) for file in notebooks[:_MOST_TRIED]]
    file, rank, problem, _ = max(tried, key=lambda each: each[1])
    name, notes = own_name(file.parts), []
    if (attempts := len({each[3] for each in tried if each[1] >= _UNTOUCHED})) > 1:
        which = f"that of {file.sent}" if file.sent else file.name
        notes.append(f"Of {attempts} attempts, {which} was graded.")
    elif name != "exercises.ipynb" and (len(file.parts) > 1 or name != file.name):
        notes.append(f"The file was called {name}.")
    try:
        data = file.read()
    except Unreadable:
        data = b""
    beside = _beside(file, files)
    if "timestamp.txt" in beside and read_time(beside["timestamp.txt"]) is None:
        del beside["timestamp.txt"]
        notes.append("timestamp.txt does not hold a time, so lateness is unknown.")
    companions = companions_of(file, files + unpacked)
    return Attempt(
        *(data, name, problem, notes, beside, file.sent, companions),
        origin=file.parts[0],
        is_of_another_lesson=rank == _OTHER_LESSON,
    )


def read_time(text: bytes) -> datetime | None:
    """The contents of nbgrader's timestamp.txt, in UTC."""
    try:
        return parse_utc(text.decode().strip()) if text.strip() else None
    except (ValueError, OverflowError):
        return None


def _inspect(file: File, template: Template) -> tuple[int, str, str]:
    """How good a candidate the file is, what is wrong with it, and a digest of its contents."""
    try:
        data = file.read()
        notebook = read_notebook(data)
    except Unreadable as error:
        # It may be the real attempt, and an untouched copy beside it must not turn into a zero.
        is_named = own_name(file.parts).lower().startswith("exercises")
        return _DAMAGED if is_named else _UNREADABLE, str(error), file.name
    if not template.recognises(notebook):
        if notebook.is_damaged:
            return _DAMAGED, "The file is damaged, and none of its answers can be read.", file.name
        problem = f"{own_name(file.parts)} is not the exercise notebook of {template.lesson}."
        if notebook.lesson and notebook.lesson != template.lesson:
            return _OTHER_LESSON, f"{problem} It belongs to {notebook.lesson[:60]}.", file.name
        return _FOREIGN, problem, file.name
    return _WORKED_ON if template.is_worked_on(notebook) else _UNTOUCHED, "", digest(data)


def _recency(file: File, files: list[File]) -> tuple[object, ...]:
    time = read_time(_beside(file, files).get("timestamp.txt", b"")) or datetime.min
    is_named = file.name == "exercises.ipynb"
    return file.sent, time, attempt_number(file.parts), is_named, -len(file.parts)


def _beside(file: File, files: list[File]) -> dict[str, bytes]:
    """The exchange's own files: the time, and the secret by which feedback finds its way back."""
    return {
        each.name: each.read()
        for each in files
        if each.name in EXCHANGE_FILES
        and 0 < each.size < 1000
        and file.parts[: len(each.parts) - 1] == each.parts[:-1]
    }


def companions_of(notebook: File, files: list[File]) -> dict[str, bytes]:
    """Code and data beside the notebook, such as ``helpers.py``, by their path from it.

    Of two versions the later counts, and small files come first.
    """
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

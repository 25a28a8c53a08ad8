"""A student's progress through the whole course, and what to do next."""

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from likelab import progress
from likelab.practice.catalogue import kinds_in
from likelab.syllabus import Syllabus, as_markdown, title_of

PRACTICE_NOTEBOOK = "practice.ipynb"


@dataclass(frozen=True, repr=False)
class Overview:
    """A table of progress in Markdown, which a notebook shows with working links."""

    text: str

    def __repr__(self) -> str:
        return re.sub(r"\[(.*?)\]\(\S*\)|\*\*", r"\1", self.text)

    def _repr_markdown_(self) -> str:
        return self.text


class _Part(NamedTuple):
    """A lesson's practice or its exercises."""

    link: str
    done: int
    total: int

    def cell(self) -> str:
        tick = " ✓" if self.done == self.total else ""
        return f"[{self.done} of {self.total}]({self.link}){tick}" if self.total else ""


class _Lesson:
    """A row of the table: the lesson in ``source``, with the checks made in a work folder."""

    def __init__(
        self, source: Path, folder: Path | None, history: list[progress.Entry], way_back: str
    ) -> None:
        own = [each for each in history if each.lesson == source.name]
        kinds, exercises = kinds_in(source).keys(), _exercises(source / progress.EXERCISES)
        solved = progress.solved_kinds(own, source.name) & kinds
        latest = {each.name: each for each in own if each.part == "exercises"}
        notebook = (folder or Path()) / source.name / progress.EXERCISES
        passed = sum(
            each.status == "right" and progress.has_cells(notebook, each.cells, each.saved)
            for each in latest.values()
            if each.name in exercises
        )
        place, title = way_back + quote(source.name), title_of(source).replace("|", r"\|")
        first = "lesson.ipynb" if (source / "lesson.ipynb").is_file() else progress.EXERCISES
        self.name, self.heading = source.name, f"[{title}]({place}/{first})"
        self.last_part = own[-1].part if own else ""
        self.parts = {
            "practice": _Part(f"{place}/{PRACTICE_NOTEBOOK}", len(solved), len(kinds)),
            "exercises": _Part(f"{place}/{progress.EXERCISES}", passed, len(exercises)),
        }

    def advice(self) -> str:
        """What to do next in this lesson, or "" if it is finished."""
        unfinished = [name for name, part in self.parts.items() if part.done < part.total]
        if not unfinished:
            return ""
        lesson = f"lesson {self.heading}" if self.heading[1].isdecimal() else self.heading
        if not self.last_part:
            return f"Read {lesson}."
        name = self.last_part if self.last_part in unfinished else unfinished[0]
        return f"Work on the [{name}]({self.parts[name].link}) of {lesson}."


def course_progress() -> Overview:
    """Your progress in every lesson, from the checks made in your work folder, and what to do next.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.course_progress()
    Next: Read lesson 1. Likelihood...
    """
    folder = progress.work_folder()
    is_in_lesson = folder is not None and folder != Path.cwd()
    return overview(folder, Syllabus.current().root, "../" if is_in_lesson else "")


def overview(folder: Path | None, lessons: Path, way_back: str = "") -> Overview:
    """The progress in a work folder. Links begin with ``way_back``."""
    history = progress.entries(folder)
    syllabus = Syllabus.of_hand_out(lessons)
    rows = [_Lesson(source, folder, history, way_back) for source in syllabus.folders.values()]
    # Go on from the lesson last worked on, so that a skipped one does not hold the student back.
    places = {row.name: place for place, row in enumerate(rows)}
    last = next((places[each.lesson] for each in reversed(history) if each.lesson in places), 0)
    advice = (row.advice() for row in rows[last:] + rows[:last])
    next_step = next(filter(None, advice), "You have done it all. Practise any lesson again.")
    lines = [
        f"**Next:** {next_step}",
        "",
        "| Lesson | Practice: kinds solved | Exercises: checks passed |",
        "|:--|:--|:--|",
    ]
    for row in rows:
        if title := syllabus.parts.get(row.name):
            lines.append(f"| **{as_markdown(title)}** | | |")
        lines.append(
            f"| {row.heading} | {' | '.join(part.cell() for part in row.parts.values())} |"
        )
    if folder is None:
        lines += ["", "Progress is kept only in a work folder, which `likelab lab` makes."]
    elif not _can_keep(folder / progress.PROGRESS_FILE):
        lines += ["", f"New progress is not kept, as `{progress.PROGRESS_FILE}` cannot be written."]
    return Overview("\n".join(lines))


def _exercises(notebook: Path) -> set[str]:
    cells = json.loads(notebook.read_bytes())["cells"] if notebook.is_file() else []
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    return set(re.findall(r'^check\("([^"]+)"', code, re.MULTILINE))


def _can_keep(record: Path) -> bool:
    return not record.is_dir() and os.access(record if record.exists() else record.parent, os.W_OK)

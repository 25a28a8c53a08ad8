"""Read a ``slides.md``: slides between lines of ``---``, with their steps and speaker's notes."""

import re
from dataclasses import dataclass
from pathlib import Path

SOURCE = "slides.md"
PICTURE = re.compile(r"^!\[(?P<alt>[^\]]*)\]\((?P<name>[^)]+)\)[ \t]*$", re.MULTILINE)
_NOTES = re.compile(r"^Notes(?: \((\d+(?:\.\d+)?) min\))?:", re.MULTILINE)


@dataclass(frozen=True)
class Slide:
    """``steps`` are Markdown, shown one at a time. ``place`` is its file and line, for messages."""

    place: str
    steps: list[str]
    notes: str
    minutes: float

    @property
    def is_title(self) -> bool:
        return self.steps[0].startswith("# ")

    @property
    def is_vote(self) -> bool:
        return self.steps[0].startswith("## Vote")

    @property
    def pictures(self) -> list[str]:
        """The names of the lesson's cells, and of the files, that it shows."""
        return [found["name"] for step in self.steps for found in PICTURE.finditer(step)]


def read_slides(path: Path) -> list[Slide]:
    slides, line = [], 1
    for text in re.split(r"^---+[ \t]*$", path.read_text(encoding="utf-8-sig"), flags=re.MULTILINE):
        blank_lines = text[: len(text) - len(text.lstrip())].count("\n")
        body, minutes, notes = [*_NOTES.split(text, maxsplit=1), "", ""][:3]
        if body.strip():
            steps = [step.strip() for step in re.split(r"^\. \. \.[ \t]*$", body, flags=re.M)]
            place = f"{path}, in the slide at line {line + blank_lines}"
            slides.append(Slide(place, steps, notes.strip(), float(minutes or 0)))
        line += text.count("\n")
    if not slides:
        raise ValueError(f"{path} has no slides.")
    return slides

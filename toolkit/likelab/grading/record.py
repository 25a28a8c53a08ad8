"""The stored outcome of grading one submission. Written last, it marks the work as done."""

import dataclasses
from dataclasses import dataclass, field
from pathlib import Path

from likelab.grading.storage import read_json, write_json

PENDING = "pending"


@dataclass(frozen=True)
class Mark:
    """One exercise, without any hidden input or solution. ``answer`` is a digest of the answer."""

    id: str
    title: str
    points: float
    marks: float | None = None
    status: str = "not graded"
    cause: str = ""
    reason: str = ""
    code: str = ""
    answer: str = ""

    @property
    def is_written(self) -> bool:
        """Whether only a person can mark it. Its ``code`` is then Markdown."""
        return self.status == PENDING


@dataclass(frozen=True)
class Query:
    """A manual mark that the instructor is asked to look at again."""

    id: str
    manual: float
    reason: str


@dataclass
class Record:
    """``attention`` lists reasons to look; ``is_partial`` says that the marks may fall short."""

    fingerprint: str
    file: str
    file_name: str = ""
    typed_id: str = ""
    marks: list[Mark] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    attention: list[str] = field(default_factory=list)
    is_partial: bool = False
    shares_id: bool = False
    queries: list[Query] = field(default_factory=list)

    @property
    def wants_flag(self) -> bool:
        return bool(self.attention or self.shares_id or self.queries)

    def save(self, path: Path) -> None:
        write_json(path, dataclasses.asdict(self))

    @classmethod
    def load(cls, path: Path) -> "Record | None":
        stored = read_json(path)
        if stored is None:
            return None
        stored["marks"] = [Mark(**mark) for mark in stored["marks"]]
        stored["queries"] = [Query(**query) for query in stored.get("queries", [])]
        return cls(**stored)

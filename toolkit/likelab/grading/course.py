"""A course folder: nbgrader's layout and configuration, and likelab's few additions."""

import dataclasses
import sqlite3
import stat
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import timedelta, timezone, tzinfo
from pathlib import Path
from typing import Any

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from likelab.grading.database import open_gradebook
from likelab.grading.isolation.sandbox import Limits, Sandbox
from likelab.grading.storage import read_json, write_file, write_json
from likelab.paths import find_lesson

SETTINGS = "likelab.json"
NOTEBOOK = "exercises"
ROSTER = "roster.csv"

_CONFIG = '''\
"""nbgrader's configuration for this course. likelab never rewrites this file."""

from pathlib import Path

from likelab.grading.plugins import configure

c = get_config()  # noqa: F821
configure(c, Path(__file__).parent)

c.CourseDirectory.course_id = "likelab"
# To use the exchange, name a folder that all students can write to, here and in their own config:
# c.Exchange.root = "/srv/nbgrader/exchange"
'''


@dataclass
class Settings:
    """Kept in the course, so that plain nbgrader and the Formgrader follow them too.

    ``grace`` is in seconds, as are ``utc_offsets``, with which the lessons' due dates were given.
    ``written`` lists the lessons whose written questions carry marks. A ``sandbox`` of "off" is the
    instructor's consent to do without; any other value requires one.
    """

    solutions: str = ""
    timeout: float = 20.0
    memory: int = 2048
    late_penalty: float = 0.0
    grace: float = 0.0
    sandbox: str = "auto"
    installed: dict[str, dict[str, str]] = field(default_factory=dict)
    utc_offsets: dict[str, float] = field(default_factory=dict)
    written: list[str] = field(default_factory=list)

    @property
    def limits(self) -> Limits:
        return Limits(seconds=self.timeout, megabytes=self.memory)


class Course:
    """Paths into a folder made by ``likelab course init``.

    ``planned`` lessons are about to be installed. With any, the folder need not be a course yet.
    """

    def __init__(
        self, root: Path, config: Config | None = None, planned: Sequence[str] = ()
    ) -> None:
        self.root, self._planned = root.resolve(), planned
        stored = read_json(self.root / SETTINGS)
        if stored is None and not planned:
            raise ValueError(f"{root} is not a course. Make one with `likelab course init {root}`.")
        try:
            self.settings = Settings(**stored or {})
        except TypeError as error:
            raise ValueError(f"{self.root / SETTINGS} has an unknown setting: {error}") from error
        self._saved = dataclasses.asdict(self.settings)
        self.config = config or self._read_config()
        self.layout = CourseDirectory(config=self.config, root=str(self.root))
        if stored is not None:
            self._make_private()

    def _make_private(self) -> None:
        """Close the top folder alone: the exchange copies the modes of the files below it."""
        others = stat.S_IRWXO if self.layout.groupshared else stat.S_IRWXO | stat.S_IRWXG
        if (mode := stat.S_IMODE(self.root.stat().st_mode)) & others:
            with suppress(OSError):  # some file systems have no modes
                self.root.chmod(mode & ~others)

    def _read_config(self) -> Config:
        path = self.root / "nbgrader_config.py"
        if path.is_file():
            return PyFileConfigLoader(path.name, path=str(self.root)).load_config()
        if not self._planned:
            raise ValueError(f"{self.root} has lost nbgrader_config.py. Run `likelab course init`.")
        config = Config()
        exec(_CONFIG, {"get_config": lambda: config, "__file__": str(path)})
        return config

    def create(self) -> None:
        """Write whichever of the settings and nbgrader's configuration the folder lacks."""
        self.root.mkdir(stat.S_IRWXU, parents=True, exist_ok=True)  # Windows heeds only this mode
        self._make_private()
        if not (self.root / SETTINGS).exists():
            write_json(self.root / SETTINGS, {})
        if not (self.root / "nbgrader_config.py").exists():
            write_file(self.root / "nbgrader_config.py", _CONFIG)

    def save_settings(self) -> None:
        """Store what this run has changed, and keep what another has changed meanwhile."""
        ours = dataclasses.asdict(self.settings)
        with _lock(self.root / "records", 60, f"Another run is holding {self.root / SETTINGS}."):
            theirs = dataclasses.asdict(Settings(**read_json(self.root / SETTINGS) or {}))
            write_json(self.root / SETTINGS, _merged(self._saved, ours, theirs))
        self._saved = ours

    def gradebook(self) -> AbstractContextManager[Gradebook]:
        """It is refused if it is locked or damaged, or has lost what was put in it."""
        lessons = self._saved["installed"]
        graded = {each: self.record(each, "anyone").parent.is_dir() for each in lessons}
        return open_gradebook(self.layout, graded)

    def sandbox(self, lesson: str, *private: Path, shared: Sequence[Path] = ()) -> Sandbox:
        """One that hides the course, its solutions and the ``private`` folders. Or `NoSandbox`."""
        settings, keys = self.settings, self.key(lesson).parent
        if settings.sandbox == "off":
            return Sandbox(settings.limits)
        private += (self.root, *([Path(settings.solutions)] if settings.solutions else []))
        return Sandbox.working(
            settings.limits, keys if keys.is_dir() else self.root, private, shared
        )

    def lessons(self) -> list[str]:
        installed = (path.parent.name for path in self.root.glob("keys/*/exercises.py"))
        return sorted({*installed, *self._planned})

    def lesson_called(self, name: str) -> str:
        return find_lesson(name, self.lessons())

    def zone(self, lesson: str) -> tzinfo | None:
        """Times that name no zone are in that of the lesson's due date. None is local time."""
        offset = self.settings.utc_offsets.get(lesson)
        return None if offset is None else timezone(timedelta(seconds=offset))

    def key(self, lesson: str) -> Path:
        return self.root / "keys" / lesson / "exercises.py"

    def folder(self, step: str, student: str, lesson: str) -> Path:
        """``step`` is "source", "release", "submitted", "autograded" or "feedback"."""
        name = getattr(self.layout, f"{step}_directory")
        return Path(self.layout.format_path(name, student, lesson))

    def notebook(self, step: str, student: str, lesson: str) -> Path:
        return self.folder(step, student, lesson) / f"{NOTEBOOK}.ipynb"

    @property
    def submitted(self) -> Path:
        return self.root / self.layout.submitted_directory

    def submitters(self, lesson: str | None = None) -> list[str]:
        """Those who have handed in this lesson, or any lesson."""
        students = sorted(path.name for path in self.submitted.glob("*") if path.is_dir())
        return [s for s in students if not lesson or self.folder("submitted", s, lesson).is_dir()]

    def records(self, lesson: str) -> Path:
        return self.root / "records" / lesson

    def record(self, lesson: str, student: str) -> Path:
        return self.records(lesson) / "students" / f"{student}.json"

    def grades(self, lesson: str, suffix: str = ".csv") -> Path:
        return self.root / "grades" / f"{lesson}{suffix}"

    def superseded(self, *parts: str) -> Path:
        return self.root.joinpath("superseded", *parts)

    def locked(self, lesson: str) -> AbstractContextManager[None]:
        """One run a lesson at a time."""
        return _lock(self.records(lesson), 1, f"Another run is grading {lesson}.")


@contextmanager
def _lock(folder: Path, seconds: float, refusal: str) -> Iterator[None]:
    """SQLite's lock is portable, and ends with its process."""
    folder.mkdir(parents=True, exist_ok=True)
    with closing(sqlite3.connect(folder / ".lock", timeout=seconds)) as lock:
        try:
            lock.execute("PRAGMA journal_mode = MEMORY")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.OperationalError:
            raise ValueError(f"{refusal} Wait for it to end.") from None
        yield


def _merged(before: Any, ours: Any, theirs: Any) -> Any:
    """``theirs``, with the changes that led from ``before`` to ``ours``."""
    if ours == before:
        return theirs
    if theirs != before and all(isinstance(each, dict) for each in (before, ours, theirs)):
        merged = {k: _merged(before.get(k), ours.get(k), theirs.get(k)) for k in theirs | ours}
        return {key: value for key, value in merged.items() if value is not None}
    if theirs != before and all(isinstance(each, list) for each in (before, ours, theirs)):
        kept = [each for each in theirs if each in ours or each not in before]
        return kept + [each for each in ours if each not in before + theirs]
    return ours

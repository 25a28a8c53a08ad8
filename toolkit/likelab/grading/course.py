"""A course folder: nbgrader's layout and configuration, and likelab's few additions."""

import dataclasses
import os
import sqlite3
import sysconfig
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import timedelta, timezone, tzinfo
from pathlib import Path

from nbgrader.api import Gradebook
from nbgrader.coursedir import CourseDirectory
from traitlets.config import Config
from traitlets.config.loader import PyFileConfigLoader

from likelab.grading.environment import environment
from likelab.grading.isolation.sandbox import Limits
from likelab.grading.storage import read_json, write_file, write_json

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
    ``written`` lists the lessons whose written questions carry marks.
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
        self.config = config or self._read_config()
        self.layout = CourseDirectory(config=self.config, root=str(self.root))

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
        if not (self.root / SETTINGS).exists():
            write_json(self.root / SETTINGS, {})
        if not (self.root / "nbgrader_config.py").exists():
            write_file(self.root / "nbgrader_config.py", _CONFIG)

    def save_settings(self) -> None:
        write_json(self.root / SETTINGS, dataclasses.asdict(self.settings))

    def gradebook(self) -> Gradebook:
        # To make a gradebook nbgrader runs `alembic`, which is not on the PATH of everyone.
        folders = [sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)]
        with environment(PATH=os.pathsep.join(folders)):
            return Gradebook(self.layout.db_url, self.layout.course_id)

    def lessons(self) -> list[str]:
        installed = (path.parent.name for path in self.root.glob("keys/*/exercises.py"))
        return sorted({*installed, *self._planned})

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

    @contextmanager
    def locked(self, lesson: str) -> Iterator[None]:
        """One run a lesson at a time. SQLite's lock is portable, and ends with its process."""
        self.records(lesson).mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self.records(lesson) / ".lock", timeout=1)) as lock:
            try:
                lock.execute("PRAGMA journal_mode = MEMORY")
                lock.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                raise ValueError(f"Another run is grading {lesson}. Wait for it to end.") from None
            yield

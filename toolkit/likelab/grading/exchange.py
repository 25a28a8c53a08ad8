"""nbgrader's exchange, made safe for a course in which some work arrives by other means."""

import glob
import json
from datetime import UTC, datetime
from pathlib import Path

from nbgrader.exchange import default
from nbgrader.utils import get_username, notebook_hash

from likelab.grading.course import NOTEBOOK, Course
from likelab.grading.record import Record
from likelab.grading.storage import set_aside, write_file

_SECRET = "submission_secret.txt"


class Fetch(default.ExchangeFetchAssignment):
    """Types the student's login into a newly fetched notebook, as their id."""

    def copy_files(self) -> None:
        path = Path(self.dest_path, f"{NOTEBOOK}.ipynb")
        is_new = not path.exists()
        super().copy_files()
        if is_new and path.is_file():
            blank, filled = (f"STUDENT_ID = {json.dumps(each)}" for each in ("", get_username()))
            text = path.read_text(encoding="utf-8")
            write_file(path, text.replace(json.dumps(blank)[:-1], json.dumps(filled)[:-1], 1))


class Collect(default.ExchangeCollect):
    """Sets aside what nbgrader would delete, and never replaces an emailed file by older work."""

    def copy_files(self) -> None:
        course = Course(Path(self.coursedir.root), self.config)
        self.src_records = [
            record
            for record in self.src_records  # type: ignore[has-type]
            if self._make_room(course, record["username"], record["timestamp"])
        ]
        super().copy_files()

    def _make_room(self, course: Course, student: str, time: datetime) -> bool:
        """Whether nbgrader may go on with this student."""
        lesson = self.coursedir.assignment_id
        folder = course.folder("submitted", student, lesson)
        if not (folder.is_dir() and (self.update or self.before_duedate)):
            return True
        stamp_of = self.coursedir.get_existing_timestamp
        stamped = stamp_of(folder)
        sent = Path(self.inbound_path).glob(f"{glob.escape(student)}+{lesson}+*")
        if stamped and ((folder / _SECRET).is_file() or stamped in map(stamp_of, sent)):
            if time == stamped or (time < stamped and not self.before_duedate):
                return True
        elif time <= _filed(folder) or time in map(stamp_of, _replaced(course, student, lesson)):
            self.log.warning(
                "Kept %s, which was filed after the last submission to the exchange. "
                "To collect that one instead, move the folder away.",
                folder,
            )
            return False
        kept = set_aside(folder, course.superseded("submitted", student))
        self.log.info("The earlier submission of %s is kept in %s.", student, kept)
        return True


class ReleaseFeedback(default.ExchangeReleaseFeedback):
    """Feedback on an emailed file goes back as that on the student's last collected submission."""

    def copy_files(self) -> None:
        course = Course(Path(self.coursedir.root), self.config)
        lesson = self.coursedir.assignment_id
        excluded = self.coursedir.student_id_exclude.split(",")
        for student in course.submitters(lesson):
            if self.coursedir.student_id in ("", "*", student) and student not in excluded:
                self._release(course, student, lesson)

    def _release(self, course: Course, student: str, lesson: str) -> None:
        folder = course.folder("feedback", student, lesson)
        pages = {page.stem: page for page in folder.glob("*.html")}
        if not pages:
            return
        places = [course.folder(step, student, lesson) for step in ("autograded", "submitted")]
        places += _replaced(course, student, lesson)
        secrets = {p: (p / _SECRET).read_text("utf-8") for p in places if (p / _SECRET).is_file()}
        if not secrets:
            self.log.warning("%s did not use the exchange. Send them %s.", student, folder)
            return
        secret = next(iter(secrets.values()))
        if NOTEBOOK in pages and (record := Record.load(course.record(lesson, student))):
            # The Assignment List offers feedback only if every notebook handed in has some.
            folders = [place for place, each in secrets.items() if each == secret]
            names = [path.stem for each in folders for path in each.glob("*.ipynb")]
            pages = dict.fromkeys([*names, Path(record.file_name).stem], pages[NOTEBOOK]) | pages
        for name, page in pages.items():
            target = Path(self.dest_path, f"{notebook_hash(secret=secret, notebook_id=name)}.html")
            write_file(target, page.read_bytes())
            target.chmod(0o664 if self.coursedir.groupshared else 0o644)
        self.log.info("Released the feedback of %s on %s.", student, lesson)


def _replaced(course: Course, student: str, lesson: str) -> list[Path]:
    """The student's earlier submissions, the latest first."""
    folders = course.superseded("submitted", student).glob(f"*/{lesson}")
    return sorted(folders, key=_filed, reverse=True)


def _filed(folder: Path) -> datetime:
    """When the folder's files were last written, in UTC."""
    seconds = max((path.stat().st_mtime for path in folder.iterdir()), default=0)
    return datetime.fromtimestamp(seconds, UTC).replace(tzinfo=None)

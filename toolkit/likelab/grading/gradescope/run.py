"""Grade one submission in Gradescope's folders, by the steps of ``likelab grade``."""

import dataclasses
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import datetime
from pathlib import Path
from typing import Any

from likelab.grading import batch
from likelab.grading.course import Course
from likelab.grading.gradebook import read_entries
from likelab.grading.gradescope.bundle import OPTIONS
from likelab.grading.intake.archive import folder_files
from likelab.grading.intake.enrolment import enrol, read_roster
from likelab.grading.intake.filing import Download, file_download
from likelab.grading.intake.names import Student, safe_key
from likelab.grading.intake.times import in_utc
from likelab.grading.isolation.sandbox import Sandbox
from likelab.grading.lesson import Lesson
from likelab.grading.results.student_result import StudentResult, result_of

Json = dict[str, Any]
_GRADER_MEGABYTES = 268
_GRADER_SECONDS = 90  # to start, and to judge and write the results, on half a core
_TOO_SLOW = "The notebook took too long, so it was graded only as far as it ran."
_PRIVATE = ("source", "results", "submission", "submission_metadata.json")
_UNCONFINED = (
    "Nothing was graded, because the student's code cannot be confined. If only the network "
    "filter has failed, that code could send the hidden inputs away and reach other hosts. To "
    "accept that, make the autograder again with `likelab gradescope --allow-network`."
)
_PROBE = """
import os, socket, sys
network, *private = sys.argv[1:]
if os.getuid() == 0 or any(os.access(p, m) for p in private for m in (os.R_OK, os.W_OK)):
    sys.exit("The student's code could reach the key or the results.")
try:
    socket.socket().close()
except PermissionError:
    sys.exit(0)
print("The network is not filtered in this container.", file=sys.stderr)
sys.exit(network != "allow")
"""


def main(top: Path) -> None:
    """A failure writes no results, which Gradescope shows as its own fault and not as a mark."""
    options = json.loads((top / "source" / OPTIONS).read_text(encoding="utf-8"))
    metadata = json.loads((top / "submission_metadata.json").read_text(encoding="utf-8"))
    deadline = time.monotonic() + 60 * options["minutes"] - _GRADER_SECONDS
    launcher = _confinement(top, options["network"])
    with tempfile.TemporaryDirectory(dir=top / "source") as scratch:
        course = Course(shutil.copytree(top / "source" / "course", Path(scratch, "course")))
        spare = options["megabytes"] - _GRADER_MEGABYTES
        course.settings.memory = min(course.settings.memory, spare)
        lesson = Lesson(course, options["lesson"])
        sandbox = Sandbox(course.settings.limits, launcher, deadline)
        results = grade(lesson, top / "submission", metadata, sandbox, options["visibility"])
    (top / "results" / "results.json").write_text(json.dumps(results, indent=1), encoding="utf-8")


def grade(lesson: Lesson, folder: Path, metadata: Json, sandbox: Sandbox, visibility: str) -> Json:
    """What goes in results.json."""
    course, sender = lesson.course, _sender(metadata)
    files = [
        dataclasses.replace(file, parts=(".", *file.parts))
        for file in folder_files(folder)
        if file.name != "timestamp.txt"
    ]
    enrolment = enrol(course, lesson.name, read_roster(course), senders=[sender])
    students, [student] = enrolment.students, enrolment.owners
    file_download(lesson.template, students, [student], Download([sender], [files], []))
    with course.gradebook() as book:
        due = _time(metadata.get("assignment"), "due_date")
        book.update_or_create_assignment(lesson.name, duedate=due)
        batch.grade_all(lesson, book, students, [student.key], sandbox, jobs=1)
        is_cut_short = time.monotonic() > sandbox.deadline
        entries = read_entries(course, book, lesson.name, [student.key])
        result, entry = result_of(students, entries, student), entries[student.key]
        score = round(entry.row.score - (entry.row.late_submission_penalty or 0), 2)
    # What kept the notebook from being graded is said at once, while it can still be mended.
    received = _TOO_SLOW if is_cut_short else " ".join(entry.record.attention)
    tests = _tests(lesson, result)
    tests += [{"name": "Notes", "output": "\n".join(result.notes)}] if result.notes else []
    return {
        "score": score,
        "output": received or "The notebook was received.",
        "stdout_visibility": "hidden",
        "tests": [test | {"visibility": visibility} for test in tests],
    }


def _tests(lesson: Lesson, result: StudentResult) -> list[Json]:
    """Written questions are left to Gradescope's own rubrics."""
    automatic = {exercise.id for exercise in lesson.exercises}
    return [
        {
            "name": line.mark.title,
            "score": line.score or 0,
            "max_score": line.mark.points,
            "output": "Not graded." if line.score is None else line.mark.reason or "Right.",
        }
        for line in result.lines
        if line.mark.id in automatic
    ]


def _sender(metadata: Json) -> Student:
    """A group may use the id of any member. An instructor's trial run may have no user at all."""
    users = metadata.get("users") or []
    ids, emails, names = ([str(u[k]) for u in users if u.get(k)] for k in ("sid", "email", "name"))
    person = Student(safe_key([*ids, *emails, "student"][0]), "".join(names[:1]), ids, emails)
    person.time = str(_time(metadata, "created_at") or "")
    own_dates = filter(None, (_time(user.get("assignment"), "due_date") for user in users))
    person.extensions = {"Gradescope": str(max(own_dates, default="")) or 0.0}
    return person


def _time(source: Json | None, name: str) -> datetime | None:
    text = (source or {}).get(name)
    return in_utc(datetime.fromisoformat(text)) if text else None


def _confinement(top: Path, network: str) -> tuple[str, ...]:
    """Close the folders to the student's user, and see that they are, before any code runs."""
    private = [top / name for name in _PRIVATE]
    (top / "results").mkdir(exist_ok=True)
    for path in private:
        os.chown(path, 0, 0)
        path.chmod(0o700)
    top.chmod(0o755)
    launcher = (sys.executable, "-P", "-m", f"{__package__}.confine", network)
    with tempfile.TemporaryDirectory() as scratch:
        probe = [*launcher, sys.executable, "-P", "-c", _PROBE, network, *map(str, private)]
        if subprocess.run(probe, cwd=scratch, check=False).returncode:
            sys.exit(_UNCONFINED)
    return launcher


if __name__ == "__main__":
    main(Path(sys.argv[1]))

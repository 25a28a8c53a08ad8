"""Wall-clock time to grade 30 submissions and write their feedback, against stock nbgrader.

Both sides start as commands, on the same notebooks. Stock nbgrader runs each notebook's `check`
cells as its tests. Run it on a quiet machine: python benchmarks/grading_speed.py [LESSON]
"""

import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from pathlib import Path

from nbgrader.api import Gradebook

from likelab.course.authoring.demo import answered, typical_answers
from likelab.course.authoring.new_course import init_course
from likelab.grading.notebooks import to_text
from likelab.grading.storage import write_file

STOCK_CONFIG = """\
c = get_config()
c.CourseDirectory.source_directory = "solutions"
c.CourseDirectory.release_directory = "lessons"
"""


def measure(lesson: str = "01", students: int = 30) -> dict[str, float]:
    """Seconds for ``"likelab"`` and for ``"nbgrader"``, and their ``"ratio"``.

    Raises AssertionError unless the two agree on which answers earn full marks.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        ours, stock = Path(scratch, "ours"), Path(scratch, "stock")
        [made] = init_course(ours, names=[lesson])
        name = made.name
        shutil.copytree(ours / "solutions", stock / "solutions")
        write_file(stock / "nbgrader_config.py", STOCK_CONFIG)
        timed(stock, "nbgrader", "generate_assignment", name)
        for number in range(students):
            student = f"student-{number + 1:03}"
            notebook = answered(made.released, typical_answers(made, number), student)
            write_file(stock / "submitted" / student / name / "exercises.ipynb", to_text(notebook))
        seconds = {
            "likelab": timed(ours, "likelab", "grade", name, str(stock / "submitted")),
            "nbgrader": timed(stock, "nbgrader", "autograde", name)
            + timed(stock, "nbgrader", "generate_feedback", name),
        }
        assert full_marks(ours, name) == full_marks(stock, name) != set(), "The marks differ."
        for course in (ours, stock):
            assert len(list(course.glob("feedback/*/*/exercises.html"))) == students
    return seconds | {"ratio": seconds["nbgrader"] / seconds["likelab"]}


def timed(folder: Path, *command: str) -> float:
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", *command],
        cwd=folder,
        env=os.environ | {"PATH": path},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - start


def full_marks(course: Path, lesson: str) -> set[tuple[str, str]]:
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}") as book:
        entries = book.notebook_submissions("exercises", lesson)
        return {(e.student.id, g.name) for e in entries for g in e.grades if g.score == g.max_score}


if __name__ == "__main__":
    result = measure(*sys.argv[1:2])
    print(f"likelab grade                           {result['likelab']:6.1f} s")
    print(f"nbgrader autograde + generate_feedback  {result['nbgrader']:6.1f} s")
    print(f"ratio                                   {result['ratio']:6.1f}")

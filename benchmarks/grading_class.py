"""Grade a class of 300 with every kind of awkward notebook, and check each mark and the memory.

python benchmarks/grading_class.py [LESSON] [STUDENTS]
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from likelab.course.authoring.new_course import init_course

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests" / "support"))
from awkward_class import KINDS, differences, write_class
from grading_support import grades

MOST_GROWTH = 1.15


def grade_and_watch(command: list[str], records: Path) -> dict[int, float]:
    """The grader's resident megabytes, by the number of submissions done."""
    memory: dict[int, float] = {}
    with psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as grader:
        while grader.poll() is None:
            done = sum(1 for _ in records.glob("*.json"))
            memory[done] = max(memory.get(done, 0), grader.memory_info().rss / 2**20)
            time.sleep(0.25)
    if grader.returncode:
        raise SystemExit(f"likelab grade ended with status {grader.returncode}.")
    return memory


def main(name: str = "01", size: str = "300") -> int:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        course, handed_in = Path(scratch, "course"), Path(scratch, "handed-in")
        [lesson] = init_course(course, names=[name])
        expected = write_class(lesson, handed_in, int(size))
        command = [sys.executable, "-m", "likelab", "grade", lesson.name, str(handed_in)]
        command += ["--course", str(course), "--timeout", "5"]
        start = time.perf_counter()
        memory = grade_and_watch(command, course / "records" / lesson.name / "students")
        seconds = time.perf_counter() - start
        rows = grades(course, lesson.name)
    faults = [
        f"{student} ({kind}): {fault}"
        for student, (kind, case) in expected.items()
        if (fault := differences(rows[student], case))
    ]
    early = max(megabytes for done, megabytes in memory.items() if done <= len(KINDS))
    peak = max(memory.values())
    print(*faults, sep="\n")
    print(f"{lesson.name}: {size} students of {len(KINDS)} kinds, in {seconds:.0f} s")
    print(f"marks as expected: {len(expected) - len(faults)} of {len(expected)}")
    print(f"grader's memory: {early:.0f} MB after {len(KINDS)} students, {peak:.0f} MB at its peak")
    return 1 if faults or peak > MOST_GROWTH * early else 0


if __name__ == "__main__":
    raise SystemExit(main(*sys.argv[1:3]))

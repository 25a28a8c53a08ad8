"""Run likelab's and nbgrader's commands as an instructor does, and read what they wrote."""

import csv
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from likelab.cli import main
from likelab.course.authoring.new_course import init_course
from likelab.grading.course import Course

EXAMPLE = "00-example"
EXAMPLE_SOLUTIONS = Path(__file__).parents[1] / "grading" / "solutions"
WRITTEN = """
# %% [markdown]
# ## 6. In your own words
#
# What does a likelihood ratio of 2 mean?

# %% [markdown]
# ### BEGIN SOLUTION
# SECRET: the data have twice the density under $H_1$.
# ### END SOLUTION

# %% tags=["author"]
declare.written("interpret", rubric={"SECRET: speaks of the data.": 2, "Is brief.": 1})
"""


def likelab(*arguments):
    return main([str(argument) for argument in arguments])


def nbgrader(folder, *arguments, **environment):
    """The real command, in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-m", "nbgrader", *map(str, arguments)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout + done.stderr


def read_rows(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **options))


def grades(root, lesson=EXAMPLE):
    return {row["student"]: row for row in read_rows(root / "grades" / f"{lesson}.csv")}


def grade(root, *arguments):
    """Grade the example lesson, and return the grades file by student."""
    assert likelab("grade", EXAMPLE, *arguments, "--course", root) == 0
    return grades(root)


def gradebook_marks(root, lesson=EXAMPLE):
    """Each student's automatic mark for each exercise, as nbgrader holds them."""
    with Course(root).gradebook() as book:
        return {
            entry.student.id: {grade.name: grade.auto_score for grade in entry.grades}
            for entry in book.notebook_submissions("exercises", lesson)
        }


def mark_by_hand(course, student, **marks):
    with Course(course).gradebook() as book:
        for exercise, mark in marks.items():
            book.find_grade(exercise, "exercises", EXAMPLE, student).manual_score = mark
        book.db.commit()


def course_with(folder, cells, **options):
    """The example lesson with more cells, installed in a course from ``folder/fork``."""
    source = (EXAMPLE_SOLUTIONS / EXAMPLE / "exercises.py").read_text(encoding="utf-8")
    write(folder / "fork" / EXAMPLE / "exercises.py", f"{source}\n{cells}\n")
    return init_course(folder / "course", folder / "fork", **options)[0]


def feedback(root, student, lesson=EXAMPLE):
    return (root / "feedback" / student / lesson / "exercises.html").read_text(encoding="utf-8")


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def contents(root):
    """Every file below a folder, to show that a refused command changed nothing."""
    return {path: path.is_file() and path.read_bytes() for path in root.rglob("*")}


def zipped(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        for name, text in files.items():
            file.writestr(name, text)
    return path

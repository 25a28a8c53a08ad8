"""A made-up class to try grading on, built from the exercises' own right and wrong answers."""

import copy
import random

from likelab.checks.slicing import names_bound, names_read
from likelab.grading.course import Course
from likelab.grading.key import Exercise
from likelab.grading.lesson import Lesson
from likelab.grading.made_up import remember_made_up
from likelab.grading.notebooks import Notebook, new_cell, to_text
from likelab.grading.storage import write_file

STUDENTS = [f"student-{number:03}" for number in range(1, 13)]


def answered(released: Notebook, answers: dict[str, str], student_id: str = "") -> Notebook:
    """The released notebook with code in the answer cells of these exercises."""
    notebook = copy.deepcopy(released)
    sources = {f"{exercise}-answer": code for exercise, code in answers.items()}
    sources["student-id"] = f'STUDENT_ID = "{student_id}"'
    for cell in notebook["cells"]:
        cell["source"] = sources.get(cell["id"], cell["source"])
    return notebook


def mistaken(exercise: Exercise, number: int) -> str:
    """A whole answer cell that makes one of the exercise's known mistakes."""
    code, defined = exercise.wrong[number].code, names_bound(exercise.reference)
    stands_alone = defined <= names_bound(code) and not defined & names_read(code)
    return code if stands_alone else f"{exercise.reference}\n\n{code}"


def require_no_real_class(course: Course) -> None:
    if real := sorted(set(course.submitters()) - set(STUDENTS)):
        raise ValueError(
            f"{course.root} holds real work ({real[0]}). Put the demo in a new folder."
        )


def add_demo_class(lesson: Lesson) -> None:
    """Hand in a notebook for each made-up student who has none, as if collected."""
    files = _demo_files(lesson)
    remember_made_up(lesson.course, lesson.name, (text.encode() for _, text in files.values()))
    for student, (name, text) in files.items():
        folder = lesson.course.folder("submitted", student, lesson.name)
        if not folder.exists():
            write_file(folder / name, text)


def _demo_files(lesson: Lesson) -> dict[str, tuple[str, str]]:
    notebooks = {
        student: answered(lesson.released, typical_answers(lesson, number), student)
        for number, student in enumerate(STUDENTS)
    }
    # Every question, since the course may give them marks later.
    models = {question.id: question.model for question in lesson.marker.key.questions}
    for cell in (cell for notebook in notebooks.values() for cell in notebook["cells"]):
        cell["source"] = models.get(cell["id"], cell["source"])
    untouched, renamed, stripped, crashing, copier, damaged = STUDENTS[-6:]
    notebooks[untouched] = lesson.released
    notebooks[copier] = notebooks[STUDENTS[0]]
    for cell in notebooks[stripped]["cells"]:
        cell.update(metadata={}, id=f"x{random.Random(cell['id']).getrandbits(32):x}")
    crash = new_cell("code", "import os\n\nos._exit(1)") | {"id": "crash"}
    notebooks[crashing]["cells"].insert(len(lesson.released["cells"]) // 2, crash)
    files = {student: ("exercises.ipynb", to_text(each)) for student, each in notebooks.items()}
    files[renamed] = ("exercises (1).ipynb", files[renamed][1])
    files[damaged] = ("exercises.ipynb", files[damaged][1][:200])
    return files


def typical_answers(lesson: Lesson, number: int) -> dict[str, str]:
    """The first student is always right. The others make the authors' mistakes now and then."""
    rng, answers = random.Random(number), {}
    for exercise in lesson.exercises:
        luck = rng.random() if number else 1
        if luck < 0.3 and exercise.wrong:
            answers[exercise.id] = mistaken(exercise, rng.randrange(len(exercise.wrong)))
        elif luck > 0.37:
            answers[exercise.id] = exercise.reference
    return {
        exercise: "\n".join(line for line in code.splitlines() if "SOLUTION" not in line)
        for exercise, code in answers.items()
    }

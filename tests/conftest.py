import shutil

import pytest

# The fixtures import the grader themselves, so that the library's tests need no nbgrader.
collect_ignore = ["checks/cases", "grading/solutions"]


@pytest.fixture(scope="session")
def lesson(tmp_path_factory):
    """The example lesson, in a course that no test changes."""
    from grading_support import EXAMPLE_SOLUTIONS
    from likelab.course.authoring.new_course import init_course

    return init_course(tmp_path_factory.mktemp("pristine") / "course", EXAMPLE_SOLUTIONS)[0]


@pytest.fixture
def course(lesson, tmp_path):
    return shutil.copytree(lesson.course.root, tmp_path / "course")


@pytest.fixture
def work(lesson):
    """Makes a student's notebook with every answer right."""
    from awkward_class import Work

    return lambda student="": Work(lesson, student)


@pytest.fixture
def flawed(work):
    """Makes the text of a notebook that earns 7 of the 9 marks."""

    def make(student=""):
        notebook = work(student)
        notebook.unanswer()
        return notebook.text

    return make

"""What a student's process is sent gives the inputs on which the key was run."""

import numpy as np
import pytest

from likelab.checks.cases import inputs_of
from likelab.grading.marking import _predrawn


def test_plain_inputs_are_sent_as_they_were_drawn(lesson):
    exercises = [each for each in lesson.exercises if each.inputs]
    assert exercises
    for exercise in exercises:
        runs = lesson.marker.request(exercise)["runs"]
        for run, program in zip(runs, exercise.inputs.values(), strict=True):
            assert run["inputs"] != program
            np.testing.assert_equal(inputs_of(run["inputs"]), inputs_of(program))


@pytest.mark.parametrize(
    "value", ["lambda x: x", "np.random.RandomState(1)", "np.ones(10**5)", "np.ones(9)[::2]"]
)
def test_other_inputs_are_drawn_in_the_students_process(value):
    program = f"import numpy as np\ncases = [(1.0, [{value}])]"
    assert _predrawn(program) == program

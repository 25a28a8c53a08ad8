"""Files handed in beside the notebook, and notebooks that need what the grader lacks."""

import io
import zipfile

import pytest

from grading_support import EXAMPLE, feedback, grade, write, zipped
from likelab.grading.intake.archive import File
from likelab.grading.intake.attempts import MOST_BYTES, companions_of

HELPERS = "import math\ndef loglik(rate, x):\n    return len(x) * math.log(rate) - rate * sum(x)"


def test_a_module_is_found_in_a_download_and_in_a_students_own_zip(course, work, tmp_path):
    notebook = work()
    notebook.cell("loglik-answer")["source"] = "from helpers import loglik"
    with zipfile.ZipFile(inner := io.BytesIO(), "w") as archive:
        archive.writestr("work/exercises.ipynb", notebook.text)
        archive.writestr("work/helpers.py", HELPERS)
    files = {
        "a_1_10_exercises.ipynb": notebook.text,
        "a_1_11_helpers.py": "",
        "a_1_12_helpers-1.py": HELPERS,
        "b_2_13_work.zip": inner.getvalue(),
        "c_3_14_exercises.ipynb": notebook.text,
    }
    rows = grade(course, zipped(tmp_path / "download.zip", files))
    assert [row["score"] for row in rows.values()] == ["9", "9", ""]
    write(course / "submitted" / "c_3" / EXAMPLE / "helpers.py", HELPERS)
    assert grade(course)["c_3"]["score"] == "9"
    assert not (course / "superseded" / "submitted").exists()


def test_only_marks_that_a_missing_thing_may_have_cost_are_held(course, work, tmp_path):
    answers = {
        "inside": ("loglik", "def loglik(rate, x):\n    import mine\n    return mine.f(rate, x)"),
        "helper": ("loglik", "from mine import f\ndef loglik(rate, x):\n    return f(rate, x)"),
        "data": ("pumps", "x = np.loadtxt('pumps.csv')\nmedian = survival = x.mean()"),
        "script": ("loglik", "%run script.py"),
        "unused": ("loglik", "import seaborn_x as sns\nsns.set()\nloglik = lambda *_: []"),
    }
    for student, (exercise, code) in answers.items():
        notebook = work()
        notebook.cell(f"{exercise}-answer")["source"] = code
        notebook.insert("raise OSError(''.join(['smug', 'gled']))", after=notebook.cells[-1])
        write(tmp_path / "in" / student / "exercises.ipynb", notebook.text)
    write(tmp_path / "in" / "script" / "script.py", f"import mine\n{HELPERS}")
    rows = grade(course, tmp_path / "in")
    assert {key: row["score"] for key, row in rows.items()} == dict.fromkeys(answers, "") | {
        "unused": "7"
    }
    assert "smuggled" not in feedback(course, "unused")


@pytest.mark.parametrize(
    ("path", "size"),
    [("b/x.py", 1), ("a/Timestamp.txt", 1), ("a/x.py/y.py", 1), ("a/x.csv", MOST_BYTES + 1)],
)
def test_other_files_are_left_behind(path, size):
    notebook = File(("a", "exercises.ipynb"), 1, bytes)
    assert companions_of(notebook, [notebook, File(tuple(path.split("/")), size, bytes)]) == {}

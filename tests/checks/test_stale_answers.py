"""Nothing says "Right" of code that has failed or has left the notebook, in a real kernel."""

import re

import nbformat
import pytest
from jupyter_client.manager import start_new_kernel

from likelab.course.lab.launch import prepare
from likelab.paths import bundled
from likelab.practice.overview import overview

LOGLIK = "def exponential_loglik(scale, x):\n    return -len(x) * np.log(scale) - x.sum() / scale"
VALUES = (
    "other_rate = 1 / mean\nother_se = other_rate / len(other_hours) ** 0.5\n"
    "other_survival = np.exp(-100 * other_rate)\nother_median = np.log(2) * mean"
)


class Student:
    """Sends cells as JupyterLab does: with their ids, if ``has_ids``, and those of deleted ones."""

    def __init__(self, work, client):
        self.work, self.client, self.has_ids = work, client, True
        self.path = work / "01-likelihood" / "exercises.ipynb"
        self.fresh = self.path.read_text(encoding="utf-8")

    def start(self):
        self.notebook, self.has_ids = nbformat.reads(self.fresh, 4), True
        self.notebook.cells.append(nbformat.v4.new_code_cell(id="own"))
        self.cells = {cell.id: cell for cell in self.notebook.cells}
        self.save()
        for cell in self.notebook.cells:
            if cell.id == "setup" or cell.id.startswith("given"):
                self.run(cell.id)
        self.run("own", "mean = other_hours.mean()")
        self.run("exponential-loglik-answer", LOGLIK)
        self.run("other-aircraft-answer", VALUES)
        assert [self.run("exponential-loglik"), self.run("other-aircraft")] == ["Right."] * 2
        assert self.passed() == (2, 2)

    def run(self, cell_id, source=None, deleted=()):
        self.cells[cell_id].source = source or self.cells[cell_id].source
        content = {"code": self.cells[cell_id].source, "silent": False, "stop_on_error": False}
        about = {"cellId": cell_id, "deletedCells": deleted} if self.has_ids else {}
        self.client.shell_channel.send(
            self.client.session.msg("execute_request", content, metadata=about)
        )
        shown = []
        while (said := self.client.get_iopub_msg(60)["content"]).get("execution_state") != "idle":
            shown.append(said.get("data", {}).get("text/plain", ""))
        return "".join(shown)

    def save(self):
        nbformat.write(self.notebook, self.path)

    def on_start_page(self):
        row = re.search(r"^\| 1\. .*", repr(overview(self.work, bundled("lessons"))), re.MULTILINE)
        return int(re.findall(r"(\d+) of", row[0])[1])

    def passed(self):
        """The counts on the start page and in the closing table."""
        return self.on_start_page(), int(re.search(r"(\d) of 7", self.run("progress"))[1])


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    work = tmp_path_factory.mktemp("work")
    prepare(work, bundled("lessons"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("IPYTHONDIR", str(tmp_path_factory.mktemp("ipython")))
        manager, client = start_new_kernel(cwd=work / "01-likelihood")
    client.kernel_info(reply=True)
    client.execute_interactive("pass")
    yield Student(work, client)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def student(opened):
    opened.start()
    return opened


@pytest.mark.parametrize("has_ids", [True, False])
@pytest.mark.parametrize(
    ("exercise", "right", "broken"),
    [
        ("exponential-loglik", LOGLIK, LOGLIK + " +"),
        ("other-aircraft", VALUES, "1 / 0\n" + VALUES),
        ("other-aircraft", VALUES, "other_rate = 0,00925"),
    ],
    ids=["syntax", "crash", "comma"],
)
def test_an_answer_whose_cell_fails_no_longer_passes(student, has_ids, exercise, right, broken):
    student.has_ids = has_ids
    said = student.run(f"{exercise}-answer", broken)
    assert ("decimal point" in said) == ("0,00925" in broken)
    assert student.passed() == (1, 1)
    assert "stopped at an error" in student.run(exercise)
    student.run(f"{exercise}-answer", right)
    assert student.run(exercise) == "Right."
    assert student.passed() == (2, 2)


def test_a_function_that_its_cell_no_longer_defines_does_not_pass(student):
    student.run("exponential-loglik-answer", LOGLIK.replace("exponential_", ""))
    assert student.passed() == (1, 1)
    assert "changed or deleted" in student.run("exponential-loglik")


def test_a_check_lapses_when_its_answer_is_run_in_another_form(student):
    student.run("exponential-loglik-answer", f"# A comment changes nothing.\n{LOGLIK}")
    student.save()
    assert student.passed() == (2, 2)
    student.run("exponential-loglik-answer", LOGLIK + " + 1")
    assert student.passed() == (1, 1)


def test_a_value_lapses_with_the_cell_that_it_was_computed_from(student):
    student.run("student-id", deleted=["own"])
    assert "`mean` has been changed or deleted" in student.run("other-aircraft")
    student.run("own", "mean = sum(other_hours) / len(other_hours)")
    student.run("other-aircraft-answer")
    assert student.run("other-aircraft") == "Right."


def test_a_function_follows_its_helper(student):
    student.run("own", "mean = other_hours.mean()\ndef total(x): return x.sum()")
    student.run("exponential-loglik-answer", LOGLIK.replace("x.sum()", "total(x)"))
    student.run("own", "mean = other_hours.mean()\ndef total(x): return sum(x)")
    assert student.run("exponential-loglik") == "Right."
    student.run("own", "def total(x): return sum(x")
    assert "`total` stopped at an error" in student.run("exponential-loglik")


def test_an_edit_that_was_saved_and_never_run_is_noticed(student):
    student.cells["exponential-loglik-answer"].source = ""
    student.save()
    assert student.passed() == (1, 1)
    assert "changed or deleted" in student.run("exponential-loglik")


def test_an_error_elsewhere_withdraws_nothing(student):
    student.run("ecdf-answer", "import numpy as np\nx = scale = 3\nundefined")
    assert student.passed() == (2, 2)


def test_a_student_who_reuses_the_librarys_name_is_told_at_once(student):
    assert "new value to `ll`" in student.run(
        "ecdf-answer", "ll = exponential_loglik(2, other_hours)"
    )

"""Planted copies are listed, and code that anyone would write is not."""

import pytest

from disguise import DISGUISES
from grading_support import EXAMPLE, grade, write
from likelab.grading.results.similarity import Comparison

REFERENCE = {
    "loglik": "def loglik(rate, x):\n    return len(x) * np.log(rate) - rate * np.sum(x)",
    "estimate": "def estimate(x):\n    r = 1 / np.mean(x)\n    return r, r / np.sqrt(len(x))",
    "gaps": "def gaps(x, cdf):\n    z, j = cdf(np.sort(x)), np.arange(1, len(x) + 1)\n"
    "    return np.max(j / len(x) - z), np.max(z - (j - 1) / len(x))",
    "pumps": "median = np.log(2) * hours.mean()\nsurvival = np.exp(-500 / hours.mean())",
}
UNUSUAL = {
    "loglik": "def loglik(rate, x):\n    total = 0\n    for i in range(0, x.size, 1):\n"
    "        total += np.log10(rate) / np.log10(np.e) - x[i] * rate  # </pre><b>\n    return total",
    "estimate": "def estimate(x):\n    mean = np.cumsum(x)[-1] / x.shape[0]\n"
    "    return pow(mean, -1), pow(mean * mean * x.shape[0], -0.5)",
}
OTHER = {
    "loglik": "def loglik(rate, x):\n    return stats.expon.logpdf(x, scale=1 / rate).sum()",
    "estimate": "def estimate(x):\n    return np.array([len(x), len(x) ** 0.5]) / sum(x)",
}


def listed(students, given=()):
    return {
        (each.first, each.second) for each in Comparison(REFERENCE, given).similar_pairs(students)
    }


@pytest.mark.parametrize("disguise", DISGUISES.values())
def test_disguised_copies_are_found(disguise):
    def copy(answers):
        return {exercise: disguise(code) for exercise, code in answers.items()}

    students = {"a": UNUSUAL, "b": copy(UNUSUAL), "c": OTHER, "d": copy(REFERENCE), "e": REFERENCE}
    assert listed(students) == {("a", "b"), ("d", None), ("e", None)}


@pytest.mark.parametrize(
    "answers",
    [{}, {"pumps": "median = np.median(hours)"}, {"loglik": "def loglik(:"}, {"pumps": "-" * 9999}],
)
def test_short_or_broken_answers_are_no_evidence(answers):
    assert listed({"a": answers, "b": answers}) == set()


def test_code_from_the_lesson_or_common_in_the_class_is_no_evidence():
    assert listed({"a": UNUSUAL, "b": UNUSUAL}, given=UNUSUAL.values()) == set()
    assert listed({f"s{n}": [UNUSUAL, OTHER][n % 2] for n in range(20)}) == set()


def test_the_report_shows_a_pair_side_by_side_and_no_mark_changes(course, work, tmp_path):
    for student, disguise in [("a", str), ("b", DISGUISES["padded"])]:
        notebook = work(student)
        for exercise, code in UNUSUAL.items():
            notebook.cell(f"{exercise}-answer")["source"] = disguise(code)
        write(tmp_path / "in" / f"{student}.ipynb", notebook.text)
    rows = grade(course, tmp_path / "in").values()
    assert [(row["score"], row["status"], row["note"]) for row in rows] == [("9", "graded", "")] * 2
    report = (course / "grades" / f"{EXAMPLE}-report.html").read_text(encoding="utf-8")
    assert (
        "<strong>a</strong> and <strong>b</strong>: 1. The log-likelihood; 2. The estimate"
        in report
    )
    assert "<mark>    mean_2 = np.cumsum(x_2)[-1] / x_2.shape[0]</mark>" in report
    assert "&lt;/pre&gt;&lt;b&gt;" in report

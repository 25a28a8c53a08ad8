"""The formula sheet's critical values are SciPy's, or the ones that lesson 5 gives."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

ROOT = Path(__file__).resolve().parents[3]
LEVELS = np.array([0.10, 0.05, 0.01])


def row(page, start):
    text = (ROOT / page).read_text(encoding="utf-8")
    line = next(line for line in text.splitlines() if f"| {start}" in line)
    return [float(number) for number in re.findall(r"(?<=\| )[\d.]+(?= \|)", line)]


def on_sheet(start):
    return row("jupyter_book/formulas.md", start)


def test_normal_and_chi_square():
    assert on_sheet("Normal") == list(stats.norm.isf(LEVELS / 2).round(3))
    for df in range(1, 7):
        assert on_sheet(rf"Chi-square, $\nu = {df}$") == list(stats.chi2.isf(LEVELS, df).round(3))


@pytest.mark.parametrize("case", ["all known", "fitted normal", "fitted exponential"])
def test_stephens(case):
    lesson = row("solutions/05-distance-tests/lesson.py", case.removeprefix("fitted ") + " |")
    assert on_sheet(f"KS, {case}") == [lesson[1], lesson[2], lesson[4]]

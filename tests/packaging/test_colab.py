"""The manual's install cell, in an environment with Colab's versions of what likelab uses."""

import re
import sys

import nbformat
import pytest

from install_support import ROOT, UV, User, run
from likelab.grading.key import AnswerKey

pytestmark = pytest.mark.release

COLAB = """
chardet==5.2.0 charset-normalizer==3.4.9 ipykernel==6.17.1 ipython==7.34.0 ipywidgets==7.7.1
jinja2==3.1.6 joblib==1.5.3 jupyter-client==7.4.9 lazy-loader==0.5 matplotlib==3.10.0
mistune==3.3.4 numpy==2.1.3 openpyxl==3.1.5 pandas==2.2.3 pillow==11.3.0 scipy==1.16.3
tqdm==4.67.3 traitlets==5.7.1 nbclient beautifulsoup4
"""
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"


def test_a_lesson_its_exercises_and_a_file_work_with_colabs_packages(wheel, tmp_path):
    user, pip = User(tmp_path), (*UV, "pip")
    run(*UV, "venv", "--python", sys.executable, "env", cwd=tmp_path)
    run(*pip, "install", "--python", "env", *COLAB.split(), cwd=tmp_path)
    before = set(run(*pip, "freeze", "--python", "env", cwd=tmp_path).splitlines())
    manual = (ROOT / "docs" / "elsewhere.md").read_text(encoding="utf-8")
    cell = re.search("%pip install (.*)", manual)[1].split()
    words = [wheel if "ADDRESS" in word else word for word in cell]
    run(*pip, "install", "--python", "env", *words, cwd=tmp_path)
    assert before < set(run(*pip, "freeze", "--python", "env", cwd=tmp_path).splitlines())

    def outputs(source, change=lambda cells: None):
        notebook = nbformat.read(ROOT / "lessons" / source, 4)
        change(notebook.cells)
        nbformat.write(notebook, tmp_path / "uploaded.ipynb")
        return user.execute(tmp_path / "uploaded.ipynb")

    def solve(cells):
        key = AnswerKey(ROOT / "solutions" / "02-newton-raphson" / "exercises.py")
        answers = {f"{exercise.id}-answer": exercise.reference for exercise in key.exercises}
        for cell in cells:
            cell.source = answers.get(cell.id, cell.source)

    assert outputs("02-newton-raphson/lesson.ipynb").count(WIDGET_VIEW) == 3 + 1  # and practice
    checks = outputs("02-newton-raphson/exercises.ipynb", solve)
    assert checks.count("<strong>Right.") >= 7 and "Not right" not in checks

    (tmp_path / "times.csv").write_bytes("durée;état\n1,5;failed\n2,5;failed\n".encode("cp1252"))
    code = 'import likelab as ll\nprint(ll.read_sample("times.csv").values.sum())\n'
    code += "ll.widgets.workbench()"

    def own_file(cells):
        cells[:] = [nbformat.v4.new_code_cell(code)]

    shown = outputs("02-newton-raphson/lesson.ipynb", own_file)
    assert "2 units: 2 exact" in shown and "4.0" in shown and WIDGET_VIEW in shown

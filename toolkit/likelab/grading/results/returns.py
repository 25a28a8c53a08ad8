"""The zip of feedback that goes back to Canvas or Moodle."""

import json
from collections.abc import Mapping
from pathlib import Path

from likelab.grading.intake.names import safe_key
from likelab.grading.storage import zipped


def feedback_zip(pages: Mapping[str, Path]) -> bytes:
    """``pages`` are by the name under which the LMS takes each back."""
    files = {}
    for name, page in pages.items():
        *folders, file = name.split("/")
        if folders:  # Moodle
            files["/".join(map(safe_key, [*folders, file]))] = page.read_bytes()
        # Canvas calls what it gets as the student called their file, so it must be of that type.
        elif file.lower().endswith(".zip"):
            files[safe_key(file)] = zipped({"feedback.html": page.read_bytes()})
        elif file.lower().endswith((".ipynb", ".json", ".txt", "feedback.html")):
            files[safe_key(file)] = _notebook(page.read_text(encoding="utf-8"))
    return zipped(files)


def _notebook(page: str) -> bytes:
    """A notebook that shows a page. Its style is left out, since it would restyle JupyterLab."""
    body = page.partition("<body>")[2].rpartition("</body>")[0]
    output = {"output_type": "display_data", "metadata": {}, "data": {"text/html": body}}
    cell: dict[str, object] = {"cell_type": "code", "execution_count": None, "outputs": [output]}
    cell |= {"metadata": {"editable": False}, "source": "# Feedback. Running this cell clears it."}
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    notebook = {"cells": [cell], "metadata": {"kernelspec": kernel}}
    return json.dumps(notebook | {"nbformat": 4, "nbformat_minor": 4}).encode()

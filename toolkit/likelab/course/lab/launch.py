"""A student's work folder, and JupyterLab opened on it."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from likelab.course.lab import copies
from likelab.grading.storage import write_file
from likelab.lesson_files import read_files
from likelab.practice.catalogue import SOURCE
from likelab.practice.overview import PRACTICE_NOTEBOOK, overview
from likelab.progress import START_PAGE, start_page_stamp
from likelab.syllabus import Syllabus, as_markdown, title_of

DEFAULT_FOLDER = "likelab-work"
_SETTINGS = Path(__file__).with_name("settings")
# Above the reader's own limit, which it explains. Jupyter drops a larger upload without a word.
_LARGEST_UPLOAD = 2**30


def default_folder() -> Path:
    """The current folder if it is a work folder already, so that no second one grows inside."""
    return Path() if start_page_stamp(Path()) else Path(DEFAULT_FOLDER)


def prepare(folder: Path, lessons: Path, say: Callable[[str], object] = print) -> list[Path]:
    """Bring ``folder`` up to date with the hand-out ``lessons``, and return the files written."""
    syllabus = Syllabus.of_hand_out(lessons)
    if not syllabus.folders:
        raise ValueError(f"There are no lessons in {lessons}. `likelab build` generates them.")
    check_folder(folder, lessons)
    files = {}
    for name, lesson in syllabus.folders.items():
        for path, content in read_files(lesson).items():
            if path == SOURCE:  # The problems stay with the hand-out, so an update reaches them.
                files[f"{name}/{PRACTICE_NOTEBOOK}"] = _practice_notebook(lesson)
            else:
                files[f"{name}/{path}"] = content
    written = copies.update(folder, files, say)
    _write_start_page(folder, syllabus)
    return written


def open_lab(folder: Path, options: Sequence[str]) -> None:
    """Serve ``folder`` until the user stops the server. ``options`` are JupyterLab's own."""
    with tempfile.TemporaryDirectory(prefix="likelab-") as own:
        Path(own, "custom.css").write_text(tab_style(Syllabus.of_work_folder(folder)), "utf-8")
        server = {"static_custom_path": [own], "websocket_max_message_size": _LARGEST_UPLOAD}
        settings = {"ServerApp": {"tornado_settings": server}, "LabApp": {"custom_css": True}}
        Path(own, "jupyter_server_config.json").write_text(json.dumps(settings), "utf-8")
        # The settings folder turns off the news and update checks. It also holds the kernel, whose
        # command "python" Jupyter replaces by this interpreter.
        for name in ("JUPYTER_CONFIG_PATH", "JUPYTER_PATH"):
            folders = [own, str(_SETTINGS), os.environ.get(name)]
            os.environ[name] = os.pathsep.join(filter(None, folders))
        from jupyterlab.labapp import LabApp

        LabApp.launch_instance([f"--ServerApp.root_dir={folder.resolve()}", *options])


def check_folder(folder: Path, lessons: Path) -> None:
    """Refuse a file, and the course's own folders."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder to work in.")
    for own in (lessons, lessons.with_name("solutions")):
        if folder.resolve().is_relative_to(own.resolve()):
            raise ValueError(
                f"{own} belongs to the course, and an update would replace your work there. "
                f"Name another folder, or none to use {DEFAULT_FOLDER}."
            )


def _write_start_page(folder: Path, syllabus: Syllabus) -> None:
    """Bring the lessons and the progress up to date, unless the student has written on the page."""
    path = folder / START_PAGE
    before, after = (_SETTINGS / "start.md").read_text(encoding="utf-8").split("\n\n{progress}\n\n")
    before = before.replace("{title}", as_markdown(syllabus.title))
    table = overview(folder, syllabus.root)
    shown = {"text/markdown": table.text, "text/plain": repr(table)}
    code = _cell("code", "progress", "import likelab as ll\n\nll.course_progress()")
    code["outputs"] = [{"output_type": "display_data", "data": shown, "metadata": {}}]
    cells = [_cell("markdown", "start", before), code, _cell("markdown", "help", after)]
    page = _notebook(cells, likelab_start_page=_digest(cells))
    if not os.path.lexists(path):
        write_file(path, page)
    elif _is_untouched(folder):
        with suppress(OSError):  # an old table is no reason to refuse a folder that is read-only
            write_file(path, page)


def _practice_notebook(lesson: Path) -> bytes:
    """Practice without running the lesson first, or where the student's copy of it has none."""
    heading = f"# Practice: {title_of(lesson)}"
    advice = "Click on the cell below and press **Shift+Enter** to draw a problem."
    code = f"import likelab as ll\n\nll.practice({json.dumps(lesson.name)})"
    text = f"{heading}\n\n{advice}"
    return _notebook([_cell("markdown", "title", text), _cell("code", "practice", code)])


def _cell(cell_type: str, name: str, source: str) -> dict[str, Any]:
    cell = {"cell_type": cell_type, "id": name, "metadata": {}, "source": source}
    return cell | {"execution_count": None, "outputs": []} if cell_type == "code" else cell


def _notebook(cells: Sequence[dict], **metadata: Any) -> bytes:
    metadata["kernelspec"] = {"display_name": "Python 3", "language": "python", "name": "python3"}
    metadata["language_info"] = {"name": "python"}  # or JupyterLite asks which kernel to use
    page = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
    return json.dumps(page, indent=1).encode()


def _digest(cells: Sequence[dict]) -> str:
    """Empty cells are left out, since Shift+Enter adds them."""
    sources = filter(None, ("".join(cell["source"]) for cell in cells))
    return hashlib.sha256("\0".join(sources).encode()).hexdigest()


def _is_untouched(folder: Path) -> bool:
    stamp = start_page_stamp(folder)
    return bool(stamp) and stamp == _digest(json.loads((folder / START_PAGE).read_bytes())["cells"])


def tab_style(syllabus: Syllabus) -> str:
    """CSS that puts the lesson's number or id in a tab, since all name their notebooks alike."""

    def text(words: str) -> str:
        return "".join(mark if mark.isalnum() else f"\\{ord(mark):06x}" for mark in words)

    rules = []
    for name in syllabus.folders:
        number = name.partition("-")[0]
        label = number.lstrip("0") if number.isdecimal() else name
        tab = f'.lm-TabBar-tab[title*="{text(f"Path: {name}/")}"] .lm-TabBar-tabLabel'
        rules.append(f'{tab}::before {{content: "{text(f"{label}: ")}"}}\n')
    return "".join(rules)

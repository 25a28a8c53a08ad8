"""A student's work folder, and JupyterLab opened on it."""

import hashlib
import json
import os
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from likelab.practice.catalogue import SOURCE

START_PAGE = "start.ipynb"
DEFAULT_FOLDER = "likelab-work"
_SETTINGS = Path(__file__).with_name("settings")


def default_folder() -> Path:
    """The current folder if it is a work folder already, so that no second one grows inside."""
    return Path() if _start_page_stamp(Path(START_PAGE)) else Path(DEFAULT_FOLDER)


def prepare(folder: Path, lessons: Path) -> list[Path]:
    """Copy into ``folder`` the files of ``lessons`` that it lacks, and return the new files."""
    notebooks = sorted(lessons.glob("*/lesson.ipynb"))
    if not notebooks:
        raise ValueError(f"There are no lessons in {lessons}. `likelab build` generates them.")
    _check_folder(folder, lessons)
    copied = []
    for source in sorted(lessons.glob("*/**/*")):
        relative = source.relative_to(lessons)
        is_hidden = any(part.startswith((".", "__")) for part in relative.parts)
        if (
            source.is_file()
            and not is_hidden
            and source.name != SOURCE
            and not os.path.lexists(folder / relative)
        ):
            _write_whole(folder / relative, source.read_bytes())
            copied.append(folder / relative)
    _write_start_page(folder / START_PAGE, notebooks)
    return copied


def open_lab(folder: Path, options: Sequence[str]) -> None:
    """Serve ``folder`` until the user stops the server. ``options`` are JupyterLab's own."""
    # The settings folder turns off the news and update checks. It also holds the kernel, whose
    # command "python" Jupyter replaces by this interpreter.
    for name in ("JUPYTER_CONFIG_PATH", "JUPYTER_PATH"):
        os.environ[name] = os.pathsep.join(filter(None, [str(_SETTINGS), os.environ.get(name)]))
    from jupyterlab.labapp import LabApp

    LabApp.launch_instance([f"--ServerApp.root_dir={folder.resolve()}", *options])


def title_of(notebook: Path) -> str:
    """The notebook's first heading, or failing that the name of its folder."""
    for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]:
        for line in "".join(cell["source"]).splitlines():
            if cell["cell_type"] == "markdown" and line.startswith("# "):
                return line[2:].strip()
    return notebook.parent.name


def _check_folder(folder: Path, lessons: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder to work in.")
    for own in (lessons, lessons.with_name("solutions")):
        if folder.resolve().is_relative_to(own.resolve()):
            raise ValueError(
                f"{own} belongs to the course, and an update would replace your work there. "
                f"Name another folder, or none to use {DEFAULT_FOLDER}."
            )


def _write_whole(path: Path, content: bytes) -> None:
    """An interruption must not leave half a notebook, which would then be kept for ever."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _write_start_page(path: Path, notebooks: Sequence[Path]) -> None:
    """Keep the list of lessons up to date, unless the student has written on the page."""
    rows = "\n".join(map(_lesson_row, notebooks))
    text = (_SETTINGS / "start.md").read_text(encoding="utf-8").replace("{lessons}", rows)
    cells = [{"cell_type": "markdown", "id": "start", "metadata": {}, "source": text}]
    if os.path.lexists(path) and not _is_untouched(path):
        return
    if _start_page_stamp(path) != _digest(cells):
        kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
        metadata = {"kernelspec": kernel, "likelab_start_page": _digest(cells)}
        page = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
        _write_whole(path, json.dumps(page, indent=1).encode())


def _lesson_row(notebook: Path) -> str:
    folder = quote(notebook.parent.name)
    has_exercises = notebook.with_name("exercises.ipynb").is_file()
    exercises = f"[exercises]({folder}/exercises.ipynb)" if has_exercises else ""
    title = title_of(notebook).replace("|", r"\|")
    return f"| [{title}]({folder}/lesson.ipynb) | {exercises} |"


def _digest(cells: Sequence[dict]) -> str:
    return hashlib.sha256("\0".join("".join(cell["source"]) for cell in cells).encode()).hexdigest()


def _start_page_stamp(path: Path) -> str | None:
    """The digest of the text that likelab wrote to this page, if it wrote the page at all."""
    try:
        return json.loads(path.read_text(encoding="utf-8"))["metadata"]["likelab_start_page"]
    except (OSError, ValueError, KeyError, TypeError):
        return None


def _is_untouched(path: Path) -> bool:
    stamp = _start_page_stamp(path)
    return bool(stamp) and stamp == _digest(json.loads(path.read_text(encoding="utf-8"))["cells"])

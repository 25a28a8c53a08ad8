"""Run the book's notebooks on every core, and keep their outputs until something changes."""

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path

import joblib
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from likelab import paths
from likelab.course.book.live.bundle import FOR_INSTRUCTORS
from likelab.lesson_files import all_files

_OUTPUTS = "outputs.json"
_CELL_SECONDS = 600
_LIBRARIES = ("matplotlib", "numpy", "pandas", "pillow", "scipy")


def execute(
    notebooks: Mapping[str, NotebookNode],
    cache: Path,
    report: Callable[[str], object],
    lessons: Path | None = None,
) -> dict[str, Path]:
    """Give each notebook its outputs, and return the folders that hold their widgets' frames.

    A page ``lessons/<id>/lesson`` runs in a copy of its folder of the hand-out ``lessons``.
    """
    library = _library_digest()
    homes = {
        name: lessons / Path(name).parent.name for name in notebooks if lessons and "/" in name
    }
    entries = {
        name: cache / name / _digest(notebook, homes.get(name), library)
        for name, notebook in notebooks.items()
    }
    due = [name for name, entry in entries.items() if not (entry / _OUTPUTS).is_file()]
    report(f"Notebooks to run: {len(due)}. Unchanged: {len(entries) - len(due)}.")
    jobs = (
        joblib.delayed(_run)(name, _code(notebooks[name]), homes.get(name), entries[name])
        for name in due
    )
    workers = max(1, min(len(due), joblib.cpu_count()))
    run_all = joblib.Parallel(workers, batch_size=1, return_as="generator_unordered")
    failures = []
    for name, failure in run_all(jobs):
        report(f"  {name}{' failed' if failure else ''}")
        if failure:
            failures.append(f"{name} did not run:\n{failure}")
    if failures:
        raise ValueError("\n\n".join(failures))
    for name, notebook in notebooks.items():
        outputs = json.loads((entries[name] / _OUTPUTS).read_text(encoding="utf-8"))
        for cell, shown in zip(code_cells(notebook), outputs, strict=True):
            cell.outputs = nbformat.from_dict(shown)
    return entries


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _code(notebook: NotebookNode) -> list[str]:
    return [cell.source for cell in code_cells(notebook)]


def _digest(notebook: NotebookNode, home: Path | None, library: str) -> str:
    """Prose is left out, so that mending a sentence does not run a lesson again."""
    digest = hashlib.sha256(json.dumps([library, _code(notebook)]).encode())
    for path in (home / name for name in all_files(home)) if home else ():
        if path.suffix != ".ipynb":
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def _library_digest() -> str:
    """All that a lesson's outputs depend on, besides its own code and files."""
    digest = hashlib.sha256(repr([version(name) for name in _LIBRARIES]).encode())
    package = Path(paths.__file__).parent
    sources = [package / "course" / "book" / "frames.py"]
    for path in package.rglob("*.py"):
        if path.relative_to(package).parts[0] not in FOR_INSTRUCTORS:
            sources.append(path)
    for path in sorted([*sources, *paths.bundled("datasets").rglob("*.csv")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _run(name: str, code: list[str], home: Path | None, entry: Path) -> tuple[str, str | None]:
    """Fill the cache entry, all at once so that an interrupted run leaves no half of one."""
    entry.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=entry.parent, ignore_cleanup_errors=True) as scratch:
        result = Path(scratch, "result").resolve()
        result.mkdir()
        try:
            outputs = _outputs(code, home, result)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            return name, re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        (result / _OUTPUTS).write_text(json.dumps(outputs), encoding="utf-8")
        if not (entry / _OUTPUTS).is_file():  # Another build may have been quicker.
            for stale in entry.parent.glob("[0-9a-f]" * len(entry.name)):
                shutil.rmtree(stale)
            result.rename(entry)
    return name, None


def _outputs(code: list[str], home: Path | None, result: Path) -> list[list[NotebookNode]]:
    setup = f"from likelab.course.book import frames as _frames; _frames.start({str(result)!r})"
    cells = [setup, *code, f"_frames.keep_variables(dict(globals()), {str(result)!r})"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    # With no folders to search, Jupyter falls back on the kernel of this interpreter.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(
        notebook, manager, timeout=_CELL_SECONDS, coalesce_streams=True, store_widget_state=False
    )
    client.extra_arguments = ["--log-level=ERROR"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch, "lessons", home.name) if home else Path(scratch)
        if home:
            shutil.copytree(home.parent, folder.parent)
        client.execute(cwd=str(folder), env=_environment(scratch), cleanup_kc=True)
    return [cell.outputs for cell in notebook.cells[1:-1]]


def _environment(home: str) -> dict[str, str]:
    """One thread a kernel, and none of the author's own IPython or backend settings."""
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
    kept = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    return {**kept, **threads, "IPYTHONDIR": home}

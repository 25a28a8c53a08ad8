"""Run notebooks on every core, and keep their results until something changes."""

import os
import pickle
import re
import shutil
import tempfile
from collections.abc import Mapping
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
from likelab.grading.storage import digest, write_file
from likelab.lesson_files import read_files
from likelab.progress_bar import with_progress

_CELL_SECONDS = 600
_LIBRARIES = ("matplotlib", "numpy", "pandas", "pillow", "scipy")
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def execute(
    notebooks: Mapping[str, NotebookNode], cache: Path, lessons: Path | None = None
) -> dict[str, dict[str, bytes]]:
    """Give each notebook its outputs, and return its widgets' frames and its variables, as files.

    A page ``lessons/<id>/lesson`` runs in a copy of its folder of the hand-out ``lessons``.
    """
    library, entries, due = _library_digest(), {}, []
    for name, notebook in notebooks.items():
        home = lessons / Path(name).parent.name if lessons and "/" in name else None
        code = [cell.source for cell in code_cells(notebook)]
        # Prose is left out, so that mending a sentence does not run a lesson again.
        own = {k: v for k, v in read_files(home).items() if k[-6:] != ".ipynb"} if home else {}
        entries[name] = cache / name / f"{digest(library, *code, *own, *own.values())}.pickle"
        if not entries[name].is_file():
            due.append((name, code, home, entries[name]))
    jobs = [joblib.delayed(_run)(*each, is_alone=len(due) == 1) for each in due]
    workers = max(1, min(len(jobs), joblib.cpu_count()))
    runs = joblib.Parallel(workers, batch_size=1, return_as="generator_unordered")(jobs)
    ended = with_progress(runs, "Running the lessons", len(jobs), at_once=len(jobs) > 1)
    if failures := list(filter(None, ended)):
        raise ValueError("\n\n".join(failures))
    files = {}
    for name, notebook in notebooks.items():
        outputs, files[name] = pickle.loads(entries[name].read_bytes())
        for cell, shown in zip(code_cells(notebook), outputs, strict=True):
            cell.outputs = shown
    return files


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _library_digest() -> str:
    """All that a lesson's outputs depend on, besides its own code and files."""
    files = read_files(paths.PACKAGE, skip=paths.FOR_LECTURERS) | read_files(
        paths.bundled("datasets")
    )
    frames = Path(__file__).with_name("frames.py").read_bytes()
    return digest(*map(version, _LIBRARIES), frames, *files.values())


def _run(name: str, code: list[str], home: Path | None, entry: Path, is_alone: bool) -> str | None:
    """Put the results in ``entry``, or say what failed. A notebook that runs alone has the bar."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        files, folder = Path(scratch, "results"), Path(scratch)
        if home:
            folder = shutil.copytree(home.parent, folder / "lessons") / home.name
        start = f"from likelab.course.book import frames as _frames; _frames.start({str(files)!r})"
        cells = [start, *code, f"_frames.keep_variables(dict(globals()), {str(files)!r})"]
        notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
        # With no folders to search, Jupyter falls back on the kernel of this interpreter.
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        client = NotebookClient(
            notebook,
            manager,
            timeout=_CELL_SECONDS,
            coalesce_streams=True,
            store_widget_state=False,
        )
        client.extra_arguments = ["--log-level=ERROR"]
        # The author's own IPython and backend settings stay out.
        environment = {**os.environ, **_ONE_THREAD, "IPYTHONDIR": scratch}
        environment.pop("MPLBACKEND", None)
        try:
            with client.setup_kernel(cwd=str(folder), env=environment, cleanup_kc=True):
                steps = list(enumerate(notebook.cells))
                for index, cell in with_progress(steps, "Running") if is_alone else steps:
                    client.execute_cell(cell, index)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            return re.sub(r"\x1b\[[0-9;]*m", "", f"{name} did not run:\n{error}")
        outputs = [cell.outputs for cell in notebook.cells[1:-1]]
        write_file(entry, pickle.dumps((outputs, read_files(files))))
    for earlier in set(entry.parent.glob("*.pickle")) - {entry}:
        earlier.unlink(missing_ok=True)
    return None

"""Build JupyterLite around a student's work folder."""

import hashlib
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jupyter_core.paths import jupyter_path

from likelab import paths
from likelab.course.book.live import runtime
from likelab.course.book.live.bundle import write_bundle
from likelab.course.lab import launch
from likelab.course.lab.tabs import tab_style
from likelab.syllabus import HAND_OUT, Syllabus

_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_WIDGETS = "@jupyter-widgets/jupyterlab-manager"
# The kernel would install these one by one. python.js has loaded them, or does without them.
_KERNEL_NEEDS = (
    *("comm", "ipykernel", "ipython", "jedi", "micropip", "piplite", "pyodide_kernel"),
    *("sqlite3", "ssl"),
)
_SCRIPTS = ("page.css", "page.js", "python.js", "work.js", "zip.js")
# JupyterLite would take the record of progress for one JSON value, and hang on its second line.
_JSON_LINES = {
    "name": "jsonl",
    "extensions": [".jsonl"],
    "mimeTypes": ["text/plain"],
    "fileFormat": "text",
}
_HEAD = (
    '<link rel="icon" href="favicon.ico"><link rel="stylesheet" href="../page.css">'
    '<script src="../page.js"></script>'
)


def build_live(out: Path, lessons: Mapping[str, bytes], own: Path, pyodide: Path | None) -> None:
    """Write the app into ``out``.

    ``lessons`` are the students' files by path, and ``own`` is the folder ``jupyter_book/_live``.
    Without the folder ``pyodide``, the app loads the official release.
    """
    with tempfile.TemporaryDirectory(prefix="likelab-live-") as scratch:
        _write_work_folder(Path(scratch), lessons)
        _run_jupyterlite(Path(scratch), out)
        tabs = tab_style(Syllabus.of_hand_out(Path(scratch) / "lessons"))
    wheels = _extension(_KERNEL) / "static" / "pypi"
    write_bundle(out / "course.zip", lessons, wheels, own / "startup.py")
    if pyodide:
        runtime.copy_pruned(pyodide, out / "pyodide")
    for name in _SCRIPTS:
        shutil.copyfile(own / name, out / name)
    with (out / "page.css").open("a", encoding="utf-8") as style:
        style.write(tabs)
    _configure(out, own_runtime=pyodide is not None)
    page = out / "lab" / "index.html"
    text = page.read_text(encoding="utf-8").replace("</head>", f"{_HEAD}</head>")
    page.write_text(text.replace("<html>", '<html lang="en">'), encoding="utf-8")


def _write_work_folder(scratch: Path, lessons: Mapping[str, bytes]) -> None:
    for name, content in lessons.items():
        (scratch / "lessons" / name).parent.mkdir(parents=True, exist_ok=True)
        (scratch / "lessons" / name).write_bytes(content)
    launch.prepare(scratch / "files", scratch / "lessons")
    shutil.rmtree(scratch / "files" / HAND_OUT.parent)  # the browser renews its copies itself
    (scratch / "files" / "data").mkdir()
    for path in paths.bundled("datasets").glob("*.csv"):
        shutil.copyfile(path, scratch / "files" / "data" / path.name)


def _run_jupyterlite(scratch: Path, out: Path) -> None:
    settings = {
        "apps": ["lab"],
        "extra_file_types": {"jsonl": _JSON_LINES},
        "federated_extensions": [str(_extension(name)) for name in (_KERNEL, _WIDGETS)],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "output_dir": str(out),
    }
    config = json.dumps({"LiteBuildConfig": settings})
    (scratch / "jupyter_lite_config.json").write_text(config, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-P", "-X", "utf8", "-m", "jupyterlite_core", "build"],
        cwd=scratch,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        raise ValueError(f"JupyterLite could not be built:\n{done.stderr.strip()}")


def _extension(name: str) -> Path:
    for folder in jupyter_path("labextensions", name):
        if Path(folder).is_dir():
            return Path(folder)
    raise ValueError(f'{name} is not installed. In the clone: pip install -e ".[book]"')


def _configure(out: Path, *, own_runtime: bool) -> None:
    digest = hashlib.sha256((out / "course.zip").read_bytes()).hexdigest()[:12]
    loading: dict[str, Any] = {
        "packages": _KERNEL_NEEDS,
        "runtimeURL": "./pyodide/" if own_runtime else runtime.OFFICIAL,
        "courseURL": f"./course.zip?{digest}",  # so that a cache cannot hold an old one
        "isPacked": own_runtime,
        "atStart": runtime.AT_START,
        "atFirstImport": runtime.AT_FIRST_IMPORT,
    }
    kernel = {
        "pyodideUrl": "./python.js",
        "disablePyPIFallback": own_runtime,
        "loadPyodideOptions": loading,
    }
    path = out / "jupyter-lite.json"
    config = json.loads(path.read_bytes())
    config["jupyter-config-data"] |= {
        "appName": "likelab",
        "exposeAppInBrowser": True,
        "litePluginSettings": {f"{_KERNEL}:kernel": kernel},
        # Each notebook's Python takes hundreds of megabytes, so it goes when its tab closes.
        "settingsOverrides": {"@jupyterlab/notebook-extension:tracker": {"kernelShutdown": True}},
    }
    path.write_text(json.dumps(config, indent=1), encoding="utf-8")

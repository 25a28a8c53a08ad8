"""Build JupyterLite around a student's work folder."""

import importlib.metadata
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from jupyter_core.paths import jupyter_path

from likelab import paths
from likelab.course.book.live import runtime
from likelab.course.lab import launch
from likelab.grading.storage import digest, write_file, zipped
from likelab.lesson_files import read_files, write_files
from likelab.syllabus import HAND_OUT, Syllabus

_KERNEL = "@jupyterlite/pyodide-kernel-extension"
_WIDGETS = "@jupyter-widgets/jupyterlab-manager"
# The kernel would install these one by one. python.js has loaded them, or does without them.
_KERNEL_NEEDS = (
    *("comm", "ipykernel", "ipython", "jedi", "micropip", "piplite", "pyodide_kernel"),
    *("sqlite3", "ssl"),
)
_KERNEL_WHEELS = ("ipykernel", "piplite", "pyodide_kernel")
# Copied from this environment, so the build needs no network. Those with compiled parts can do
# without them.
_PURE_PYTHON = (
    *("charset-normalizer", "comm", "et-xmlfile", "ipywidgets", "jinja2", "lazy-loader"),
    *("markupsafe", "latex2mathml", "mistune", "numdifftools", "openpyxl", "tqdm"),
)
# direct_url.json tells where on this machine a package was installed from.
_LEFT_OUT = {"..", "__pycache__", "tests", "direct_url.json"}
_PAGE = "lab/index.html"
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
    '<script src="../page.js?{edition}"></script></head>'
)


def build_live(out: Path, lessons: Path, own: Path, pyodide: Path | None) -> None:
    """Write the app for the hand-out ``lessons`` into ``out``. ``own`` is ``jupyter_book/_live``.

    Without the folder ``pyodide``, the app loads the official release.
    """
    with tempfile.TemporaryDirectory(prefix="likelab-live-") as scratch:
        work = Path(scratch, "files")
        launch.prepare(work, lessons)
        shutil.rmtree(work / HAND_OUT.parent)  # the browser renews its copies itself
        for path in paths.bundled("datasets").glob("*.csv"):
            write_file(work / "data" / path.name, path.read_bytes())
        _run_jupyterlite(Path(scratch), out)
    course = _python_files(lessons) | {"likelab_startup.py": (own / "startup.py").read_bytes()}
    if pyodide:
        compiled = runtime.bytecode(pyodide, course, own / "compile.js")
        runtime.copy(pyodide, out / "pyodide", compiled)
        course |= runtime.below("course/", compiled)
    write_file(out / "course.zip", zipped(course))
    settings = {
        "runtime": "pyodide/" if pyodide else runtime.OFFICIAL,
        "isPacked": bool(pyodide),
        "atStart": runtime.AT_START,
        "atFirstImport": runtime.AT_FIRST_IMPORT,
    }
    scripts = {name: (own / name).read_text(encoding="utf-8") for name in _SCRIPTS}
    scripts["python.js"] = scripts["python.js"].replace("SETTINGS", json.dumps(settings))
    scripts["page.css"] += launch.tab_style(Syllabus.of_hand_out(lessons))
    # In the addresses of the scripts and course.zip, so that a cache cannot hold old ones.
    edition = digest(*course.values(), *scripts.values())
    head = _HEAD.format(edition=edition)
    page = (out / _PAGE).read_text(encoding="utf-8").replace("</head>", head)
    scripts[_PAGE] = page.replace("<html>", '<html lang="en">')
    write_files(out, scripts)
    _configure(out / "jupyter-lite.json", edition, is_closed=bool(pyodide))


def _python_files(lessons: Path) -> runtime.Files:
    """The Python that Pyodide lacks: likelab with its data, what it imports, and the kernel."""
    files = read_files(paths.PACKAGE, skip=paths.FOR_LECTURERS)
    for place, folder in (("lessons", lessons), ("datasets", paths.bundled("datasets"))):
        files |= {f"_bundled/{place}/{name}": data for name, data in read_files(folder).items()}
    files = {f"likelab/{name}": content for name, content in files.items()}
    for distribution in map(importlib.metadata.distribution, _PURE_PYTHON):
        for name in distribution.files or ():
            if name.suffix not in (".so", ".pyd") and _LEFT_OUT.isdisjoint(name.parts):
                files[name.as_posix()] = name.read_binary()
    for wheel in _KERNEL_WHEELS:
        files |= runtime.members(next(_extension(_KERNEL).glob(f"static/pypi/{wheel}-*.whl")))
    return files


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


def _configure(path: Path, edition: str, *, is_closed: bool) -> None:
    """A site that ``is_closed`` asks no other server for packages."""
    kernel = {
        "pyodideUrl": f"./python.js?{edition}",
        "disablePyPIFallback": is_closed,
        "loadPyodideOptions": {"packages": _KERNEL_NEEDS},
    }
    config = json.loads(path.read_bytes())
    config["jupyter-config-data"] |= {
        "appName": "likelab",
        "exposeAppInBrowser": True,
        "litePluginSettings": {f"{_KERNEL}:kernel": kernel},
        # Each notebook's Python takes hundreds of megabytes, so it goes when its tab closes.
        "settingsOverrides": {"@jupyterlab/notebook-extension:tracker": {"kernelShutdown": True}},
    }
    path.write_text(json.dumps(config, indent=1), encoding="utf-8")

"""Runs in the browser's Python, before the first cell."""

import importlib
import io
import site
import sys
import zipfile
from collections.abc import Callable, Mapping
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import SimpleNamespace
from typing import Any


class FetchOnImport:
    """Download a package when the library first imports it. The kernel sees only cells' imports."""

    def __init__(self, packages: Mapping[str, str], download: Callable[[str], Any]) -> None:
        self._packages = packages
        self._download = download

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name not in self._packages:
            return None
        if not PathFinder.find_spec(name):
            try:
                wheel = self._download(self._packages[name]).to_bytes()
            except Exception:
                message = f"{name} could not be downloaded. Check the network, and run this again."
                raise ImportError(message) from None
            zipfile.ZipFile(io.BytesIO(wheel)).extractall(site.getsitepackages()[0])
            importlib.invalidate_caches()
        return PathFinder.find_spec(name)


def _keep_font_list() -> None:
    """Pyodide's list has the wrong version: Matplotlib would make it again, with a red warning."""
    path = Path(site.getsitepackages()[0], "matplotlib", "fontlist.json")
    path.write_text(path.read_text().replace('"_version": 390', '"_version": 330'))


def start(packages: Any, download: Callable[[str], Any]) -> None:
    """``packages`` gives the package behind each module name, and ``download`` its wheel."""
    sys.meta_path.insert(0, FetchOnImport(packages.to_py(), download))
    _keep_font_list()
    # IPython would load its whole terminal interface for this one name.
    sys.modules["IPython.terminal.embed"] = SimpleNamespace(embed=None)
    import pyodide_kernel
    import tqdm

    importlib.import_module("ipykernel")  # by which libraries know that they are in a notebook
    tqdm.tqdm.monitor_interval = 0  # or it would warn that there are no threads
    # Jedi is not loaded. IPython's own completer needs no download.
    pyodide_kernel.ipython_shell.Completer.use_jedi = False
    # The notebook's folder is slow to search, so imports look there last.
    sys.path[:] = [*filter(None, sys.path), ""]

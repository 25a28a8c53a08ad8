"""Runs in the browser's Python, before the first cell."""

import contextlib
import gc
import importlib
import io
import site
import sys
import zipfile
from collections.abc import Callable, Iterator, Mapping
from importlib.machinery import ExtensionFileLoader, ModuleSpec, PathFinder
from pathlib import Path
from types import SimpleNamespace
from typing import Any

# What nearly every notebook needs, in steps between which a waiting cell can run.
WARM_UP = (
    "import piplite",
    "import numpy",
    "import matplotlib.pyplot",
    "import scipy.special",
    "import scipy.stats",
    "import ipywidgets, matplotlib.backends.backend_agg, matplotlib_inline.backend_inline",
)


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


def link_extensions_with(link: Callable[[str], object]) -> None:
    """Have ``link`` load each compiled module just before Python would, which then finds it."""
    create = ExtensionFileLoader.create_module

    def create_module(loader: ExtensionFileLoader, spec: ModuleSpec) -> Any:
        link(loader.path)
        return create(loader, spec)

    ExtensionFileLoader.create_module = create_module


def _keep_font_list() -> None:
    """Pyodide's list has the wrong version: Matplotlib would make it again, with a red warning."""
    path = Path(site.getsitepackages()[0], "matplotlib", "fontlist.json")
    path.write_text(path.read_text().replace('"_version": 390', '"_version": 330'))


@contextlib.contextmanager
def _without_collections() -> Iterator[None]:
    """Imports make many objects and no garbage, so looking for it among them is time lost."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


@_without_collections()
def warm_up(step: str) -> None:
    exec(step, {})


@_without_collections()
def start(packages: Mapping[str, str], download: Callable[[str], Any]) -> None:
    """``packages`` gives the package behind each module name, and ``download`` its wheel."""
    sys.meta_path.insert(0, FetchOnImport(packages, download))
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

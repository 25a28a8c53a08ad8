"""Pyodide: which of its packages the course loads, and a pruned copy for the site to hold."""

import gzip
import hashlib
import json
import shutil
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

VERSION = "0.27.7"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
AT_START = ("ipython", "matplotlib", "micropip", "scipy")
AT_FIRST_IMPORT = ("fonttools", "joblib", "pandas", "pytz")
WASM = "pyodide.asm.wasm"
_LOCK = "pyodide-lock.json"
_CORE = ("pyodide.js", "pyodide.asm.js", "python_stdlib.zip")
_SAMPLE_DATA = ("matplotlib/mpl-data/sample_data/", "scipy/misc/")

Lock = dict[str, Any]


def pruned_lock(folder: Path) -> Lock:
    """The lock of the Pyodide release in ``folder``, cut to the packages that the course uses."""
    advice = f"Unpack pyodide-{VERSION}.tar.bz2, and name the folder that holds {_LOCK}."
    try:
        lock = json.loads((folder / _LOCK).read_bytes())
        version = lock["info"]["version"]
    except (OSError, ValueError, KeyError, TypeError):
        raise ValueError(f"{folder} is not a Pyodide release. {advice}") from None
    if version.split(".")[:2] != VERSION.split(".")[:2]:
        raise ValueError(f"{folder} holds Pyodide {version}. {advice}")
    try:
        packages = _with_dependencies([*AT_START, *AT_FIRST_IMPORT], lock["packages"])
    except KeyError as error:
        raise ValueError(f"The Pyodide in {folder} lacks the package {error}. {advice}") from None
    for name in (*_CORE, WASM, *(package["file_name"] for package in packages.values())):
        if not (folder / name).is_file():
            raise ValueError(f"The Pyodide in {folder} lacks {name}. {advice}")
    for package in packages.values():
        if _sha256(folder / package["file_name"]) != package["sha256"]:
            raise ValueError(f"{folder / package['file_name']} is damaged. {advice}")
    # Matplotlib asks for these at the start, and needs them only to write a PDF.
    needs = packages["matplotlib"]["depends"]
    packages["matplotlib"]["depends"] = [name for name in needs if name not in AT_FIRST_IMPORT]
    return {"info": lock["info"], "packages": packages}


def copy_pruned(folder: Path, target: Path) -> None:
    """Copy what the course uses, compressed beforehand since a plain file server will not."""
    lock = pruned_lock(folder)
    target.mkdir(parents=True)
    for name in _CORE:
        shutil.copyfile(folder / name, target / name)
    # Not ".gz", which some servers would tell the browser to unpack too.
    (target / f"{WASM}.packed").write_bytes(gzip.compress((folder / WASM).read_bytes(), mtime=0))
    for package in lock["packages"].values():
        name = package["file_name"]
        _repack(folder / name, target / name)
        package["sha256"] = _sha256(target / name)
    (target / _LOCK).write_text(json.dumps(lock), encoding="utf-8")


def _with_dependencies(names: Iterable[str], available: Lock) -> Lock:
    found: Lock = {}
    for name in (name.lower().replace("_", "-") for name in names):
        found |= {
            name: available[name],
            **_with_dependencies(available[name]["depends"], available),
        }
    return found


def _repack(source: Path, target: Path) -> None:
    with zipfile.ZipFile(source) as old:
        kept = [entry for entry in old.infolist() if not entry.filename.startswith(_SAMPLE_DATA)]
        if kept == old.infolist() and any(entry.compress_type for entry in kept):
            shutil.copyfile(source, target)
            return
        with zipfile.ZipFile(target, "w") as new:
            for entry in kept:
                new.writestr(entry, old.read(entry), zipfile.ZIP_DEFLATED)


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()

"""Pyodide: which of its packages the course loads, and a copy for the site that starts quickly."""

import gzip
import hashlib
import json
import re
import shutil
import subprocess
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from likelab.grading.storage import digest, zipped
from likelab.lesson_files import write_files

VERSION = "0.27.7"
OFFICIAL = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"
AT_START = ("ipython", "matplotlib", "micropip", "scipy")
AT_FIRST_IMPORT = ("fonttools", "joblib", "pandas", "pytz")
_LOCK, _WASM, _STDLIB = "pyodide-lock.json", "pyodide.asm.wasm", "python_stdlib.zip"
_SCRIPTS = ("pyodide.js", "pyodide.asm.js")
_PLACES = {"site": "lib/python3.12/site-packages/", "dynlib": "usr/lib/"}
_SAMPLE_DATA = ("matplotlib/mpl-data/sample_data/", "scipy/misc/")
# No lesson opens these, so the browser fetches one only if it must.
_SELDOM = re.compile(
    r"\.(a|afm|c|h|pxd|pyi|pyx)$|/DejaVu(Serif|SansMono)|/_sobol_direction|/RECORD$"
    r"|/prompt_toolkit/|/pygments/lexers/[a-z]|/scipy/(cluster|fftpack|io|odr|signal)/"
)

Lock = dict[str, Any]
Files = dict[str, bytes]


def checked_lock(folder: Path) -> Lock:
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
    digests = {package["file_name"]: package["sha256"] for package in packages.values()}
    for path in (folder / name for name in (*_SCRIPTS, _WASM, _STDLIB, *digests)):
        if not path.is_file():
            raise ValueError(f"The Pyodide in {folder} lacks {path.name}. {advice}")
        found = hashlib.sha256(path.read_bytes()).hexdigest()
        if found != digests.get(path.name, found):
            raise ValueError(f"{path} is damaged. {advice}")
    return {"info": lock["info"], "packages": packages}


def bytecode(folder: Path, course: Files, script: Path) -> Files:
    """The modules that a first figure needs, compiled by that Pyodide, if Node.js is there for it.

    Each notebook's Python would compile them again, which is a third of its start.
    """
    if not (node := shutil.which("node")):
        return {}
    with tempfile.TemporaryDirectory(prefix="likelab-bytecode-") as scratch:
        Path(scratch, "course.zip").write_bytes(zipped(course))
        command = [node, str(script), str(folder.resolve()), *AT_START]
        done = subprocess.run(command, cwd=scratch, capture_output=True, errors="replace")
        if done.returncode:
            raise ValueError(f"Pyodide did not run in {node}:\n{done.stderr.strip()[-2000:]}")
        return members(Path(scratch, "bytecode.zip"))


def copy(folder: Path, target: Path, compiled: Files) -> None:
    """Copy what the course uses. The packages that it starts with become one file, for python.js.

    That file has a line of names, sizes and the addresses of files kept apart, then the contents.
    """
    lock = checked_lock(folder)
    at_start = {k: v for k, v in lock["packages"].items() if k not in AT_FIRST_IMPORT}
    later = {name: lock["packages"][name] | {"depends": []} for name in AT_FIRST_IMPORT}
    files = {
        _PLACES[package["install_dir"]] + name: content
        for package in at_start.values()
        for name, content in members(folder / package["file_name"]).items()
        if not name.startswith(_SAMPLE_DATA)
    }
    # Once a module is compiled, only a traceback or `name??` reads its source.
    sources = {re.sub(r"__pycache__/(.+)\.cpython.+", r"\1.py", name) for name in compiled}
    apart = {name: digest(files[name]) for name in files if name in sources or _SELDOM.search(name)}
    files |= {name: code for name, code in compiled.items() if name.startswith(_PLACES["site"])}
    index = [(name, len(content), apart.get(name)) for name, content in files.items()]
    pack = [json.dumps(index).encode(), b"\n", *(files[k] for k in files if k not in apart)]
    library = members(folder / _STDLIB)
    for name, code in below("lib/python312.zip/", compiled).items():
        library[name] = code
        del library[name.removesuffix("c")]
    unchanged = (*_SCRIPTS, *(package["file_name"] for package in later.values()))
    copied = {name: (folder / name).read_bytes() for name in unchanged}
    copied |= {f"apart/{address}": files[name] for name, address in apart.items()}
    copied |= {_LOCK: json.dumps(lock | {"packages": later}).encode(), _STDLIB: zipped(library)}
    # A plain file server does not compress, and some would tell the browser to unpack a ".gz".
    for name, content in (("packages", b"".join(pack)), (_WASM, (folder / _WASM).read_bytes())):
        copied[f"{name}.packed"] = gzip.compress(content, 6, mtime=0)
    write_files(target, copied)


def below(prefix: str, files: Files) -> Files:
    """The files in one folder, by their paths from it."""
    return {name.removeprefix(prefix): files[name] for name in files if name.startswith(prefix)}


def members(path: Path) -> Files:
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name[-1] != "/"}


def _with_dependencies(names: Iterable[str], available: Lock) -> Lock:
    found: Lock = {}
    for name in (name.lower().replace("_", "-") for name in names):
        found[name] = available[name]
        found |= _with_dependencies(available[name]["depends"], available)
    return found

"""Pruning a Pyodide release, on a miniature one."""

import gzip
import hashlib
import io
import json
import zipfile

import pytest

from likelab.course.book.live import runtime
from likelab.grading.storage import zipped

NEEDS = {"scipy": ["Open_BLAS"], "matplotlib": ["pytz"]}


@pytest.fixture
def release(tmp_path):
    folder = tmp_path / "release"
    folder.mkdir()
    for name in ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm"):
        (folder / name).write_text(name)
    (folder / "python_stdlib.zip").write_bytes(zipped({"os.py": b"", "wave.py": b""}))
    packages = {}
    for name in (*runtime.AT_START, *runtime.AT_FIRST_IMPORT, "open-blas", "unused"):
        with zipfile.ZipFile(folder / f"{name}.whl", "w") as wheel:
            wheel.writestr(f"{name}/__init__.py", f"# {name}")
            wheel.writestr(f"{name}/misc/face.dat", "")
        digest = hashlib.sha256((folder / f"{name}.whl").read_bytes()).hexdigest()
        packages[name] = {
            "file_name": f"{name}.whl",
            "sha256": digest,
            "depends": NEEDS.get(name, []),
            "install_dir": "dynlib" if name == "open-blas" else "site",
        }
    lock = {"info": {"version": "0.27.7"}, "packages": packages}
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))
    return folder


def test_the_copy_holds_what_is_used_and_keeps_compiled_sources_apart(release, tmp_path):
    copy, site = tmp_path / "copy", "lib/python3.12/site-packages"
    code = f"{site}/scipy/__pycache__/__init__.cpython-312.pyc"
    runtime.copy(release, copy, {code: b"bytecode", "lib/python312.zip/os.pyc": b""})
    packages = json.loads((copy / "pyodide-lock.json").read_bytes())["packages"]
    digests = {p.stem: hashlib.sha256(p.read_bytes()).hexdigest() for p in copy.glob("*.whl")}
    assert digests == {name: packages[name]["sha256"] for name in runtime.AT_FIRST_IMPORT}
    pack = io.BytesIO(gzip.decompress((copy / "packages.packed").read_bytes()))
    files = {
        name: (copy / "apart" / address).read_text() if address else pack.read(size)
        for name, size, address in json.loads(pack.readline())
    }
    assert (files[code], files[f"{site}/scipy/__init__.py"]) == (b"bytecode", "# scipy")
    assert files["usr/lib/open-blas/__init__.py"] == b"# open-blas"
    assert not [name for name in files if "unused" in name or "scipy/misc" in name]
    assert {*runtime.members(copy / "python_stdlib.zip")} == {"os.pyc", "wave.py"}
    assert gzip.decompress((copy / "pyodide.asm.wasm.packed").read_bytes()) == b"pyodide.asm.wasm"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("pyodide-lock.json", None, "is not a Pyodide release"),
        ("pyodide-lock.json", '{"info": {"version": "0.28.1"}}', "holds Pyodide 0.28.1"),
        ("scipy.whl", None, "lacks scipy.whl"),
        ("scipy.whl", "half a file", "scipy.whl is damaged"),
    ],
)
def test_a_wrong_folder_is_refused_with_its_fault(release, name, content, message):
    (release / name).unlink()
    if content:
        (release / name).write_text(content)
    with pytest.raises(ValueError, match=message):
        runtime.checked_lock(release)

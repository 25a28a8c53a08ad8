"""Pruning a Pyodide release, on a miniature one."""

import gzip
import hashlib
import json
import zipfile

import pytest

from likelab.course.book.live import runtime

NEEDS = {"scipy": ["Open_BLAS"], "matplotlib": ["pytz"]}


@pytest.fixture
def release(tmp_path):
    folder = tmp_path / "release"
    folder.mkdir()
    for name in ("pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip"):
        (folder / name).write_text(name)
    packages = {}
    for name in (*runtime.AT_START, *runtime.AT_FIRST_IMPORT, "open-blas", "unused"):
        with zipfile.ZipFile(folder / f"{name}.whl", "w") as wheel:
            wheel.writestr(f"{name}/__init__.py", "")
            wheel.writestr(f"{name}/misc/face.dat", "")
        digest = hashlib.sha256((folder / f"{name}.whl").read_bytes()).hexdigest()
        packages[name] = {
            "file_name": f"{name}.whl",
            "sha256": digest,
            "depends": NEEDS.get(name, []),
        }
    lock = {"info": {"version": "0.27.7"}, "packages": packages}
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))
    return folder


def test_the_copy_holds_what_is_used_and_a_lock_that_is_true_of_it(release, tmp_path):
    copy = tmp_path / "copy"
    runtime.copy_pruned(release, copy)
    packages = json.loads((copy / "pyodide-lock.json").read_bytes())["packages"]
    assert "open-blas" in packages and "unused" not in packages
    digests = {p.stem: hashlib.sha256(p.read_bytes()).hexdigest() for p in copy.glob("*.whl")}
    assert digests == {name: package["sha256"] for name, package in packages.items()}
    with zipfile.ZipFile(copy / "scipy.whl") as wheel:
        assert wheel.namelist() == ["scipy/__init__.py"]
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
        runtime.pruned_lock(release)

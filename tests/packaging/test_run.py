"""run.py, on a miniature checkout whose one pin is a wheel made here, so no network is needed."""

import json
import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]

PYPROJECT = """
[build-system]
requires = []
build-backend = "backend"
backend-path = ["."]
"""
BACKEND = """
import shutil
def build_editable(folder, *settings):
    shutil.copy("likelab-1-py3-none-any.whl", folder)
    return "likelab-1-py3-none-any.whl"
"""
MAIN = """
import json, os, sys, pinned
print(json.dumps([sys.argv[1:], os.getcwd(), pinned.version]))
sys.exit(3)
"""


def write_wheel(folder, name, version, files):
    info = f"{name}-{version}.dist-info"
    path = folder / f"{name}-{version}-py3-none-any.whl"
    files = {
        **files,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
    }
    with zipfile.ZipFile(path, "w") as wheel:
        for member, text in files.items():
            wheel.writestr(member, text)
        wheel.writestr(f"{info}/RECORD", "".join(f"{member},,\n" for member in files))


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path / "my course"
    (root / "toolkit" / "likelab").mkdir(parents=True)
    (root / "toolkit" / "likelab" / "__main__.py").write_text(MAIN, encoding="utf-8")
    (root / "pyproject.toml").write_text(PYPROJECT, encoding="utf-8")
    (root / "backend.py").write_text(BACKEND, encoding="utf-8")
    (root / "requirements.txt").write_text("pinned==1\n", encoding="utf-8")
    shutil.copy(ROOT / "run.py", root)
    write_wheel(root, "likelab", 1, {"likelab.pth": str(root / "toolkit")})
    for version in (1, 2):
        write_wheel(tmp_path, "pinned", version, {"pinned.py": f"version = {version}"})
    return root


def launch(checkout, *arguments):
    offline = {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": checkout.parent.as_uri()}
    return subprocess.run(
        [sys.executable, checkout / "run.py", *arguments],
        cwd=checkout.parent,
        env={**os.environ, **offline},
        capture_output=True,
        text=True,
    )


@pytest.mark.release
def test_installs_once_follows_the_pins_and_recovers_from_an_interruption(checkout):
    first = launch(checkout, "fit", "my data.csv")
    assert first.returncode == 3, first.stderr
    assert json.loads(first.stdout) == [["fit", "my data.csv"], str(checkout.parent), 1]
    assert launch(checkout, "lab").stderr == ""

    (checkout / "requirements.txt").write_text("pinned==3\n", encoding="utf-8")
    failed = launch(checkout, "lab")
    assert (failed.returncode, failed.stdout) == (1, "")
    assert "Run the same command again" in failed.stderr

    # What pip leaves when it is killed while unpacking version 2: a record without the code.
    (checkout / "requirements.txt").write_text("pinned==2\n", encoding="utf-8")
    packages = next(checkout.glob(".venv/**/pinned.py")).parent
    (packages / "pinned.py").unlink()
    shutil.rmtree(packages / "pinned-1.dist-info")
    with zipfile.ZipFile(checkout.parent / "pinned-2-py3-none-any.whl") as wheel:
        wheel.extract("pinned-2.dist-info/METADATA", packages)
    assert json.loads(launch(checkout, "lab").stdout)[2] == 2
    assert list(packages.glob("__pycache__/pinned.*.pyc"))


def test_an_old_python_is_told_what_to_do(checkout, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 10, 13))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        runpy.run_path(str(checkout / "run.py"))


def test_no_arguments_gives_usage_and_installs_nothing(checkout):
    assert "python run.py lab" in launch(checkout).stdout
    assert not (checkout / ".venv").exists()


@pytest.mark.parametrize(
    ("arguments", "runs_everything"),
    [([], True), (["-k", "toolkit"], True), (["toolkit/likelab::name"], False)],
)
def test_tests_are_found_from_any_folder(checkout, monkeypatch, arguments, runs_everything):
    monkeypatch.chdir(checkout)
    command = runpy.run_path(str(ROOT / "run.py"))["pytest_arguments"](arguments)
    assert (str(ROOT / "tests") in command) == runs_everything
    assert command[len(command) - len(arguments) :] == arguments

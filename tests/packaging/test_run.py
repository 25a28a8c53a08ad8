"""run.py, on a miniature checkout whose one pin is a wheel made here, so no network is needed."""

import json
import os
import runpy
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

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
    assert "No matching distribution found for pinned==3" in failed.stderr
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


@pytest.mark.release
def test_a_command_adds_its_group_and_a_failure_to_add_one_costs_nothing(checkout):
    pins = "# [student]\npinned==1\n# [teaching]\n# [book]\nextra==1\n# [test]\nmissing==1\n"
    (checkout / "requirements.txt").write_text(pins, encoding="utf-8")
    write_wheel(checkout.parent, "extra", 1, {"extra.py": ""})
    assert len(launch(checkout, "lab").stderr.splitlines()) == 3
    assert not list(checkout.glob(".venv/**/site-packages/extra.py"))
    assert launch(checkout, "book").returncode == 3
    assert list(checkout.glob(".venv/**/site-packages/extra.py"))
    assert "missing==1" in launch(checkout, "test").stderr
    assert [launch(checkout, command).stderr for command in ("lab", "grade", "book")] == [""] * 3


def pinned_names(group):
    pins = map(Requirement, runpy.run_path(str(ROOT / "run.py"))["pins_of"](group))
    return {pin.name for pin in pins if not pin.marker or pin.marker.evaluate()}


def test_every_declared_dependency_is_pinned_and_a_student_gets_few():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    for group, declared in (
        ("teaching", settings["project"]["dependencies"]),
        ("book", settings["project"]["optional-dependencies"]["book"]),
        ("test", settings["dependency-groups"]["dev"]),
    ):
        names = {canonicalize_name(Requirement(each).name) for each in declared}
        assert names <= pinned_names(group), "Run .ci/pin.py"
    student = pinned_names("student")
    assert len(student | {"likelab", "pip", "setuptools"}) <= 130
    assert not student & {"dask", "mypy", "nbgrader", "playwright", "sphinx"}


def test_the_students_commands_need_only_the_students_packages(tmp_path):
    absent = [name.replace("-", "_") for name in pinned_names("test") - pinned_names("student")]
    program = f"""
import sys
sys.modules.update(dict.fromkeys({absent}))
from likelab import cli
from likelab.course.lab import launch
launch.open_lab = lambda *_: None
sys.exit(cli.main(["lab"]) or cli.main(["fit", {str(ROOT / "datasets" / "aircondit7.csv")!r}]))
"""
    done = subprocess.run([sys.executable, "-c", program], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize(
    ("output", "advice"),
    [
        ("WARNING: Retrying (...)\nERROR: No matching distribution found for uv", "network"),
        ("ERROR: [Errno 28] No space left on device", "disk is full"),
        ("WARNING: Retrying (...) [SSL: CERTIFICATE_VERIFY_FAILED]", "PIP_CERT"),
    ],
)
def test_a_failure_is_put_down_to_its_cause(output, advice):
    assert advice in runpy.run_path(str(ROOT / "run.py"))["cause"](output)


def test_a_path_too_long_for_windows_is_refused_before_installing(checkout):
    install = runpy.run_path(str(checkout / "run.py"))["install"]
    install.__globals__.update(ROOT=checkout / ("x" * 90), has_long_paths=lambda: False)
    with pytest.raises(SystemExit, match="Move the folder"):
        install("student", is_first=True)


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

"""Write requirements.txt from pyproject.toml, in the groups that run.py installs.

    python .ci/pin.py [--upgrade]

Versions that are pinned already stay, unless --upgrade is given or one of PLATFORMS lacks a wheel.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "requirements.txt"
FOR_TEACHING = ("jupytext", "nbgrader", "sqlalchemy")
# Students and instructors have no compiler. Each platform has the oldest Python that it can use.
PLATFORMS = {
    "x86_64-apple-darwin": "3.11",
    "aarch64-apple-darwin": "3.11",
    "x86_64-pc-windows-msvc": "3.11",
    "aarch64-pc-windows-msvc": "3.12",
    "x86_64-manylinux_2_28": "3.11",
    "aarch64-manylinux_2_28": "3.11",
}
ANYWHERE = ["--universal", "--python-version=3.11"]
HEADER = "# Written by .ci/pin.py. Each group needs those above it."


def resolve(requirements: list[str], preferred: list[str], options: list[str]) -> list[str]:
    """A pin of each package that these need."""
    with tempfile.TemporaryDirectory() as scratch:
        pins = Path(scratch, "pins.txt")
        pins.write_text("\n".join(preferred), encoding="utf-8")
        command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--quiet"]
        command += ["--no-header", "--no-annotate", "-o", str(pins)]
        text = "\n".join(requirements)
        subprocess.run([*command, *options], input=text, text=True, cwd=ROOT, check=True)
        return pins.read_text(encoding="utf-8").splitlines()


def name_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0]


def with_wheels(requirements: list[str], pins: list[str]) -> list[str]:
    """These pins, moved to versions that every platform can install without compiling."""
    for _ in PLATFORMS:  # a version that suits one platform may not suit an earlier one
        before = pins
        for platform, python in PLATFORMS.items():
            options = [f"--python-platform={platform}", f"--python-version={python}"]
            needed = resolve(requirements, pins, [*options, "--only-binary=:all:"])
            moved = set(needed) - {pin.partition(" ;")[0] for pin in pins}
            names = set(map(name_of, moved))
            pins = [pin for pin in pins if name_of(pin) not in names] + sorted(moved)
        if pins == before:
            return pins
    sys.exit("No one set of versions has wheels for every platform.")


def main(options: list[str]) -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    project, extras = settings["project"], settings["project"]["optional-dependencies"]
    library = [each for each in project["dependencies"] if name_of(each) not in FOR_TEACHING]
    groups = {
        "student": library + settings["build-system"]["requires"] + ["uv"],
        "teaching": project["dependencies"],
        "book": extras["book"],
        "test": extras["dask"] + settings["dependency-groups"]["dev"],
    }
    everything = [each for group in groups.values() for each in group]
    pins = resolve(everything, PINS.read_text(encoding="utf-8").splitlines(), ANYWHERE + options)
    pins = with_wheels(groups["student"] + groups["teaching"], pins)
    pins = resolve(everything, pins, ANYWHERE)
    lines, wanted = [HEADER], []
    for group, requirements in groups.items():
        wanted += requirements
        names = set(map(name_of, resolve(wanted, pins, ANYWHERE)))
        lines += ["", f"# [{group}]", *(p for p in pins if name_of(p) in names and p not in lines)]
    PINS.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])

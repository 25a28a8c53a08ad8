"""Write requirements.txt from pyproject.toml, in the groups that run.py installs.

    python .ci/pin.py [--upgrade]

Versions that are pinned already stay, unless --upgrade is given.
"""

import re
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PINS = ROOT / "requirements.txt"
FOR_TEACHING = ("jupytext", "latex2mathml", "nbgrader")
HEADER = "# Written by .ci/pin.py. Each group needs those above it."


def resolve(requirements: list[str], preferred: str, options: list[str]) -> list[str]:
    """A pin of each package that these need on any platform."""
    with tempfile.TemporaryDirectory() as scratch:
        pins = Path(scratch, "pins.txt")
        pins.write_text(preferred, encoding="utf-8")
        command = [sys.executable, "-m", "uv", "pip", "compile", "-", "--universal", "--quiet"]
        command += ["--python-version=3.11", "--no-header", "--no-annotate", "-o", str(pins)]
        text = "\n".join(requirements)
        subprocess.run([*command, *options], input=text, text=True, cwd=ROOT, check=True)
        return pins.read_text(encoding="utf-8").splitlines()


def name_of(requirement: str) -> str:
    return re.split(r"[^\w.-]", requirement)[0]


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
    pins = resolve(everything, PINS.read_text(encoding="utf-8"), options)
    lines, wanted = [HEADER], []
    for group, requirements in groups.items():
        wanted += requirements
        names = set(map(name_of, resolve(wanted, "\n".join(pins), [])))
        lines += ["", f"# [{group}]", *(p for p in pins if name_of(p) in names and p not in lines)]
    PINS.write_text("\n".join([*lines, ""]), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:])

"""likelab as its users get it: a wheel, installed in a new environment far from the checkout."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import nbformat

ROOT = Path(__file__).resolve().parents[2]
UV = (sys.executable, "-m", "uv")


def run(*command, cwd, env=None):
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@dataclass
class User:
    """Someone with an activated environment of their own, working in ``home``."""

    home: Path

    @property
    def scripts(self):
        return self.home / "env" / ("Scripts" if os.name == "nt" else "bin")

    @property
    def settings(self):
        path = os.pathsep.join([str(self.scripts), os.defpath])
        return {"PATH": path, "PYTHONPATH": "", "PYTHONDONTWRITEBYTECODE": "", "VIRTUAL_ENV": ""}

    def run(self, script, *arguments):
        env = {**os.environ, **self.settings}
        return run(self.scripts / script, *arguments, cwd=self.home, env=env)

    def install(self, requirement):
        """Only the declared dependencies are installed, at the versions that are pinned."""
        run(*UV, "venv", "--python", sys.executable, "env", cwd=self.home)
        shutil.copy(ROOT / "requirements.txt", self.home / "pins.txt")
        pins = ("--constraint", "pins.txt")
        run(*UV, "pip", "install", "--python", "env", *pins, requirement, cwd=self.home)

    def execute(self, notebook):
        self.run("jupyter", "execute", "--inplace", notebook)
        cells = nbformat.read(notebook, 4).cells
        return json.dumps([cell.get("outputs") for cell in cells])

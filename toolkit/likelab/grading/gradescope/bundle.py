"""The autograder zip. It carries likelab itself, and names the versions of what likelab needs."""

import dataclasses
import importlib.metadata
import json
import re
import sys
from pathlib import Path

from likelab import paths
from likelab.grading.course import SETTINGS
from likelab.grading.intake.allowances import course_roster
from likelab.grading.lesson import Lesson
from likelab.grading.storage import COURSE_FORMAT, zipped

OPTIONS = "gradescope.json"
_PACKAGE = Path(paths.__file__).parent


def autograder_zip(lesson: Lesson, **options: str | int) -> bytes:
    """``options`` are the ``visibility``, and the container's ``megabytes``, ``minutes`` and
    ``network``.
    """
    course, name = lesson.course, lesson.name
    settings = dataclasses.replace(course.settings, solutions="", installed={})
    files = {
        OPTIONS: json.dumps({"lesson": name} | options),
        f"course/{SETTINGS}": json.dumps({"format": COURSE_FORMAT} | dataclasses.asdict(settings)),
        "python-version": "{}.{}".format(*sys.version_info),
        "requirements.txt": _requirements(),
    }
    copies = {f"course/keys/{name}/exercises.py": course.key(name)} | _likelab()
    if roster := course_roster(course):
        copies[f"course/{roster.name}"] = roster
    version = importlib.metadata.version("likelab")
    metadata = f"Metadata-Version: 2.1\nName: likelab\nVersion: {version}\n"
    files[f"packages/likelab-{version}.dist-info/METADATA"] = metadata
    for script in ("setup.sh", "run_autograder"):  # read as text, in case git gave them CRLF
        files[script] = (Path(__file__).with_name("scripts") / script).read_text(encoding="utf-8")
    contents = {to: text.encode() for to, text in files.items()}
    contents |= {f"course/keys/{name}/{to}": data for to, data in lesson.marker.key.files.items()}
    return zipped(contents | {to: path.read_bytes() for to, path in copies.items()}, 0o755)


def _likelab() -> dict[str, Path]:
    """The package as a wheel lays it out, without the lessons."""
    folders = {"": _PACKAGE, "_bundled/datasets/": paths.bundled("datasets")}
    return {
        f"packages/likelab/{prefix}{path.relative_to(folder).as_posix()}": path
        for prefix, folder in folders.items()
        for path in folder.rglob("*")
        if path.is_file() and not {"__pycache__", "_bundled"} & {*path.relative_to(folder).parts}
    }


def _requirements() -> str:
    """The versions installed here, so that Gradescope computes what this machine does."""
    needed = [each for each in importlib.metadata.requires("likelab") or [] if "extra" not in each]
    names = [re.split(r"[^\w.-]", each)[0] for each in needed]
    versions = {name: importlib.metadata.version(name).partition("+")[0] for name in names}
    return "".join(f"{name}=={version}\n" for name, version in versions.items()) + "pyseccomp\n"

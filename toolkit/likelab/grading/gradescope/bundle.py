"""The autograder zip. It carries likelab itself, and names the versions of what likelab needs."""

import dataclasses
import importlib.metadata
import io
import json
import re
import sys
import zipfile
from pathlib import Path

from likelab import paths
from likelab.grading.course import ROSTER, SETTINGS, Course
from likelab.grading.storage import COURSE_FORMAT

OPTIONS = "gradescope.json"
_PACKAGE = Path(paths.__file__).parent


def autograder_zip(course: Course, lesson: str, visibility: str, megabytes: int) -> bytes:
    """``megabytes`` is the memory of Gradescope's container."""
    settings = dataclasses.replace(course.settings, solutions="", installed={})
    options = {"lesson": lesson, "visibility": visibility, "megabytes": megabytes}
    files = {
        OPTIONS: json.dumps(options),
        f"course/{SETTINGS}": json.dumps({"format": COURSE_FORMAT} | dataclasses.asdict(settings)),
        "python-version": "{}.{}".format(*sys.version_info),
        "requirements.txt": _requirements(),
    }
    copies = {f"course/keys/{lesson}/exercises.py": course.key(lesson)} | _likelab()
    if (course.root / ROSTER).is_file():
        copies[f"course/{ROSTER}"] = course.root / ROSTER
    version = importlib.metadata.version("likelab")
    metadata = f"Metadata-Version: 2.1\nName: likelab\nVersion: {version}\n"
    files[f"packages/likelab-{version}.dist-info/METADATA"] = metadata
    for name in ("setup.sh", "run_autograder"):  # read as text, in case git gave them CRLF
        files[name] = (Path(__file__).with_name("scripts") / name).read_text(encoding="utf-8")
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in sorted(
            (files | {n: p.read_bytes() for n, p in copies.items()}).items()
        ):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100755 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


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

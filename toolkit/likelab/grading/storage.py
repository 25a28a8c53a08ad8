"""Files of a course folder: written whole or not at all, and marked with their format."""

import contextlib
import hashlib
import io
import json
import os
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

COURSE_FORMAT = 3


class FileInUse(OSError):
    """A file could not be replaced. Windows refuses while a program has it open."""


def digest(*parts: bytes | str) -> str:
    """A short fingerprint of some contents."""
    encoded = [part if isinstance(part, bytes) else part.encode(errors="replace") for part in parts]
    return hashlib.sha256(b"".join(hashlib.sha256(p).digest() for p in encoded)).hexdigest()[:24]


def write_file(path: Path, content: bytes | str) -> None:
    """Replace a file in one step, so that a killed run never leaves half of it."""
    data = content if isinstance(content, bytes) else content.encode(errors="replace")
    if path.is_file():
        with contextlib.suppress(PermissionError):
            if path.read_bytes() == data:
                return
        if os.name == "nt":
            path.chmod(0o666)  # nbgrader makes its output read-only
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        partial.write_bytes(data)
        partial.replace(path)
    except PermissionError as error:
        if not partial.exists():
            raise
        raise FileInUse(
            f"{path} could not be replaced, so it is out of date. If it is open in a program such "
            "as Excel, close it. Then run the same command again."
        ) from error
    finally:
        partial.unlink(missing_ok=True)


def zipped(files: Mapping[str, bytes], mode: int = 0o644) -> bytes:
    """A zip archive. The same files always give the same bytes."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, (0o100000 | mode) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def remove_file(path: Path) -> None:
    """Delete a generated file, if it is there."""
    if os.name == "nt" and path.is_file():
        path.chmod(0o666)
    path.unlink(missing_ok=True)


def write_json(path: Path, content: dict[str, Any]) -> None:
    write_file(path, json.dumps({"format": COURSE_FORMAT} | content, indent=1) + "\n")


def read_json(path: Path) -> dict[str, Any] | None:
    """The contents without the format number, or None if there is no such file."""
    if not path.is_file():
        return None
    try:
        content = json.loads(path.read_text(encoding="utf-8"))
        is_newer = content.pop("format") > COURSE_FORMAT
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise ValueError(f"{path} is damaged ({error}). Restore it, or delete it.") from error
    if is_newer:
        raise ValueError(f"{path} was written by a newer likelab. Upgrade likelab to open it.")
    return content


def set_aside(path: Path, folder: Path, *, copy: bool = False) -> Path:
    """Keep a file or folder that is about to be replaced, under the next free number."""
    number = 1
    while (folder / str(number) / path.name).exists():
        number += 1
    target = folder / str(number) / path.name
    target.parent.mkdir(parents=True, exist_ok=True)
    if copy:
        shutil.copyfile(path, target)
    else:
        shutil.move(path, target)
    return target

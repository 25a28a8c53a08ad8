"""List the files of a folder or zip archive without unpacking or changing anything."""

import contextlib
import functools
import io
import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from likelab.grading.notebook_file import Unreadable

MOST_FILES = 20_000
MOST_BYTES = 2 * 2**30
LARGEST_FILE = 100 * 2**20
_SYSTEM_FILE = re.compile(r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini", re.DOTALL)


@dataclass(frozen=True)
class File:
    """A file by its path inside the folder or archive. An LMS may say when it was ``sent``."""

    parts: tuple[str, ...]
    size: int
    opener: Callable[[], bytes]
    sent: str = ""

    @property
    def name(self) -> str:
        return self.parts[-1]

    def read(self) -> bytes:
        if self.size > LARGEST_FILE:
            raise Unreadable(f"The file is larger than {LARGEST_FILE // 2**20} MB.")
        try:
            return self.opener()
        except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
            raise Unreadable(f"The file cannot be read ({error}).") from error


@contextlib.contextmanager
def opened(path: Path) -> Iterator[list[File]]:
    """The files of a folder, of a zip archive, or a single notebook."""
    if path.is_dir():
        yield folder_files(path)
    elif not path.is_file():
        raise ValueError(f"There is no folder or zip file at {path}.")
    elif path.suffix.lower() == ".ipynb":
        yield [File((_clean(path.name),), path.stat().st_size, path.read_bytes)]
    else:
        try:
            archive = zipfile.ZipFile(path)
        except (zipfile.BadZipFile, NotImplementedError, UnicodeDecodeError) as error:
            raise ValueError(f"{path} is not a whole zip file. Download it again.") from error
        with archive:
            files = _zip_files(archive, str(path))
            _require_whole(files, path)
            yield _without_wrapper(files, path.stem)


def folder_files(folder: Path) -> list[File]:
    """Every file below a folder. A link out of it is listed, but cannot be read."""
    files, top = [], folder.resolve()
    for parent, folders, names in os.walk(top):
        folders[:] = [name for name in folders if not _SYSTEM_FILE.fullmatch(name)]
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for path in (
            Path(parent, name) for name in names + links if not _SYSTEM_FILE.fullmatch(name)
        ):
            parts = tuple(map(_clean, path.relative_to(top).parts))
            if path.is_file() and path.resolve().is_relative_to(top):
                files.append(File(parts, path.stat().st_size, path.read_bytes))
            else:
                files.append(File(parts + ("exercises.ipynb",) * path.is_dir(), 0, _refuse_link))
        if len(files) > MOST_FILES:
            raise ValueError(f"{folder} holds more than {MOST_FILES:,} files. Is it the right one?")
    # An empty folder is a student too, who must not go unmentioned.
    named = {_clean(path.name) for path in top.iterdir() if path.is_dir()}
    empty = named - {file.parts[0] for file in files}
    files += [File((name, ""), 0, bytes) for name in empty if not _SYSTEM_FILE.fullmatch(name)]
    return sorted(files, key=lambda file: file.parts)


def inner_files(file: File) -> list[File]:
    """The files in a zip that a student handed in. A bad one has none."""
    try:
        inner = _zip_files(zipfile.ZipFile(io.BytesIO(file.read())), file.name)
    except (ValueError, zipfile.BadZipFile, NotImplementedError):
        return []
    return [File(file.parts + each.parts, each.size, each.opener, file.sent) for each in inner]


def _zip_files(archive: zipfile.ZipFile, label: str) -> list[File]:
    entries = archive.infolist()
    if len(entries) > MOST_FILES:
        raise ValueError(f"{label} holds {len(entries):,} files. The limit is {MOST_FILES:,}.")
    if (size := sum(entry.file_size for entry in entries)) > MOST_BYTES:
        limit = f"The limit is {MOST_BYTES / 2**30:g} GB."
        raise ValueError(f"{label} would unpack to {size / 2**30:.1f} GB. {limit}")
    files = []
    for entry in entries:
        name = _entry_name(entry)
        parts = tuple(part for part in name.split("/") if part not in ("", "."))
        is_link = stat.S_ISLNK(entry.external_attr >> 16)
        if ".." in parts or re.match(r"/|[A-Za-z]:", name) or is_link:
            raise ValueError(f"{label} has a path or link that leads outside it: {name!r}.")
        if entry.flag_bits & 1:
            raise ValueError(f"{label} is protected by a password. Unpack it, and give the folder.")
        if parts and not name.endswith("/") and not any(map(_SYSTEM_FILE.fullmatch, parts)):
            files.append(File(parts, entry.file_size, functools.partial(_unzip, archive, entry)))
    return sorted(files, key=lambda file: file.parts)


def _require_whole(files: list[File], path: Path) -> None:
    """Damage to the download is no student's fault, and must not replace their earlier file."""
    try:
        for file in files:
            if file.size <= LARGEST_FILE:
                file.read()
    except Unreadable as error:
        raise ValueError(f"{path} is damaged at {file.name}. Download it again.") from error


def _unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    with archive.open(entry) as stream:
        return stream.read(entry.file_size + 1)  # bounded, should the stated size be a lie


def _entry_name(entry: zipfile.ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # many programs write UTF-8 names without saying so
        with contextlib.suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return _clean(name.replace("\\", "/"))


def _clean(name: str) -> str:
    return unicodedata.normalize("NFC", name.encode(errors="replace").decode())


def _without_wrapper(files: list[File], stem: str) -> list[File]:
    """Zipping a folder of submissions puts that folder around them."""
    if len({file.parts[0] for file in files}) != 1 or any(len(f.parts) == 1 for f in files):
        return files
    inside = {f.parts[1] for f in files if len(f.parts) > 2 or f.name.endswith(".ipynb")}
    students = [name for name in inside if not re.match(r"exercises|lesson|Untitled|\d\d-", name)]
    if len(students) < (1 if files[0].parts[0] == stem else 2):
        return files
    return [File(file.parts[1:], file.size, file.opener) for file in files]


def _refuse_link() -> bytes:
    raise OSError("it is not an ordinary file, or is a link to one outside the submissions")

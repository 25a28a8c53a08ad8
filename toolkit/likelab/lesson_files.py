"""A lesson's own data, pictures and widgets: which go where, and how code finds them."""

import contextlib
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

DATA = "data"
#: The sources and what is built from them. None of these is handed out for being mentioned.
_RESERVED = {
    *("lesson.py", "exercises.py", "practice.py", "exam.py", "slides.md"),
    *("lesson.ipynb", "exercises.ipynb", "practice.ipynb"),
}


def all_files(folder: Path) -> list[str]:
    """Paths from the folder, without hidden files, caches and editors' backups."""
    found = (path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file())
    return [
        path.as_posix()
        for path in found
        if not any(part.startswith((".", "__pycache__", "~$")) for part in path.parts)
        and not path.name.endswith("~")
    ]


def read_files(folder: Path, skip: tuple[str, ...] = ()) -> dict[str, bytes]:
    """The contents of those files, except the paths that begin with one of ``skip``."""
    names = (name for name in all_files(folder) if not name.startswith(skip))
    return {name: (folder / name).read_bytes() for name in names}


def write_files(folder: Path, files: Mapping[str, bytes | str]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def remove_with_empty_folders(folder: Path, name: str | Path) -> None:
    """Remove a file of ``folder``, and the folders in it that this leaves empty."""
    (folder / name).unlink(missing_ok=True)
    for parent in Path(name).parents[:-1]:
        with contextlib.suppress(OSError):  # it is not empty
            (folder / parent).rmdir()


def needed_by(text: str, folder: Path) -> dict[str, bytes]:
    """All of ``data/``, and each other file that this code or prose names or imports."""
    spare = [name for name in all_files(folder) if name not in _RESERVED]
    found: dict[str, bytes] = {}
    while named := [name for name in spare if name not in found and _is_needed(name, text)]:
        found |= {name: (folder / name).read_bytes() for name in named}
        text = "\n".join(
            found[name].decode(errors="replace") for name in named if name[-3:] == ".py"
        )
    return found


def _is_needed(name: str, text: str) -> bool:
    stem, suffix = re.escape(name.rpartition(".")[0]), Path(name).suffix.lower()
    pattern = rf"""["'(](\./)?{re.escape(name)}\\?["')\s]"""
    if suffix == ".py":
        pattern += rf"|\b(import (\w+, )*{stem}\b|from {stem} import)"
    elif suffix == ".csv":
        pattern += rf"""|\b(load|table|path)\(\s*\\?["']{stem}\\?["']"""
    return name.startswith(f"{DATA}/") or bool(re.search(pattern, text))


@contextlib.contextmanager
def inside(folder: Path | None) -> Iterator[None]:
    """Run a lesson's code as its notebooks do: in its folder, from which it can import."""
    entries = [path for path in folder.iterdir() if path.name not in _RESERVED] if folder else []
    if not (folder and entries) or sys.path[0] == str(folder):
        yield
        return
    # Two lessons may each have a module of one name.
    modules = [path.stem for path in entries if path.suffix == ".py"]
    loaded = {name: sys.modules.pop(name) for name in modules if name in sys.modules}
    sys.path.insert(0, str(folder))
    try:
        with contextlib.chdir(folder):
            yield
    finally:
        sys.path.remove(str(folder))
        for name in modules:
            sys.modules.pop(name, None)
        sys.modules.update(loaded)

"""Put a built site in its folder. Only files that an earlier build put there are ever replaced."""

import os
import shutil
from pathlib import Path

from likelab.lesson_files import remove_with_empty_folders

MANIFEST = ".likelab-site"
_HEADER = "Files written by likelab book, which replaces them at the next build:"


def check_destination(out: Path) -> None:
    """Refuse anything but a new folder, an empty one, or a site that we built."""
    if os.path.lexists(out) and not out.is_dir():
        raise ValueError(f"{out} is not a folder. Name a new folder for the site.")
    if out.is_dir() and any(out.iterdir()) and not _listed(out):
        raise ValueError(
            f"{out} holds files and is not a site that likelab built, so it was left alone. "
            "Name a new or an empty folder."
        )


def publish(site: Path, out: Path) -> None:
    """Copy ``site`` to ``out``, and remove what is left of the last build. Other files stay."""
    check_destination(out)
    old = _listed(out)
    new = {path.relative_to(site).as_posix() for path in site.rglob("*") if path.is_file()}
    for name in sorted(new):
        if (name not in old and os.path.lexists(out / name)) or not _is_inside(out, name):
            raise ValueError(f"{out / name} was not written by likelab. Move it and build again.")
    out.mkdir(parents=True, exist_ok=True)
    _write_list(out, old | new)  # First, so that an interrupted copy is still known as ours.
    shutil.copytree(site, out, dirs_exist_ok=True, copy_function=shutil.copyfile)
    for name in old - new:
        if _is_inside(out, name):
            remove_with_empty_folders(out, name)
    _write_list(out, new)


def _listed(out: Path) -> set[str]:
    if not (out / MANIFEST).is_file():
        return set()
    lines = (out / MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines()
    return set(lines[1:]) if lines[:1] == [_HEADER] else set()


def _write_list(out: Path, names: set[str]) -> None:
    (out / MANIFEST).write_text("\n".join([_HEADER, *sorted(names), ""]), encoding="utf-8")


def _is_inside(out: Path, name: str) -> bool:
    """False if the name, or a link on the way to it, leads out of the folder."""
    return out.resolve() in (out / name).resolve().parents

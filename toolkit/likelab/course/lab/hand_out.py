"""Take a lecturer's hand-out, a folder or its zip, into a student's work folder."""

import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path, PureWindowsPath

from likelab.lesson_files import read_files, write_files
from likelab.syllabus import HAND_OUT, SYLLABUS, Syllabus

MOST_FILES, MOST_MEGABYTES = 10_000, 500


def keep_hand_out(source: Path, work: Path) -> None:
    """Make ``source`` the hand-out that the work folder follows. A bad one changes nothing."""
    if not source.exists():
        raise ValueError(f"There is no hand-out {source}. Name the lecturer's folder or its zip.")
    if source.is_dir() and work.resolve().is_relative_to(source.resolve()):
        raise ValueError(
            f"The work folder {work} would be inside the hand-out, where the next one could "
            "replace it. Run the command from the folder above, or name a work folder elsewhere."
        )
    with tempfile.TemporaryDirectory(prefix="likelab-") as scratch:
        unpacked = source if source.is_dir() else _unpack(source, Path(scratch))
        syllabus = Syllabus.of_hand_out(_top(unpacked, source))
        _require_same_course(syllabus, work)
        fresh = work / HAND_OUT.with_suffix(".partial")
        shutil.rmtree(fresh, ignore_errors=True)
        for name, folder in syllabus.folders.items():
            write_files(fresh / name, read_files(folder))
        write_files(fresh, {SYLLABUS: syllabus.as_toml()})
    shutil.rmtree(work / HAND_OUT, ignore_errors=True)
    fresh.rename(work / HAND_OUT)


def _unpack(source: Path, folder: Path) -> Path:
    try:
        with zipfile.ZipFile(source) as archive:
            members = archive.infolist()
            size = sum(member.file_size for member in members)
            if len(members) > MOST_FILES or size > MOST_MEGABYTES * 2**20:
                raise ValueError(
                    f"{source} is too large for a hand-out, which may hold {MOST_FILES:,} files "
                    f"and {MOST_MEGABYTES} MB."
                )
            for member in members:
                path = PureWindowsPath(member.filename)  # which knows both kinds of slash
                if path.anchor or ".." in path.parts:
                    raise ValueError(
                        f"{source} was not opened: its entry {member.filename!r} leads outside it."
                    )
                member.filename = path.as_posix() + ("/" if member.filename[-1:] in "/\\" else "")
                archive.extract(member, folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ValueError(f"{source} is not a folder or a sound zip file ({error}).") from None
    return folder


def _top(folder: Path, source: Path) -> Path:
    """A zip may hold the lessons themselves, or a folder or two around them."""
    for depth in ("", "[!._]*/", "[!._]*/[!._]*/"):
        notebooks = [*folder.glob(f"{depth}[!._]*/lesson.ipynb")]
        notebooks += folder.glob(f"{depth}[!._]*/exercises.ipynb")
        tops = sorted({notebook.parents[1] for notebook in notebooks})
        if len(tops) > 1:
            names = " and ".join(top.relative_to(folder).as_posix() for top in tops[:3])
            raise ValueError(f"{source} has lessons in {names}. A hand-out is one such folder.")
        if tops:
            return tops[0]
    raise ValueError(
        f"{source} is not a hand-out: it has no <lesson>/lesson.ipynb or <lesson>/exercises.ipynb. "
        "A lecturer's hand-out is the folder lessons that `likelab course init` makes."
    )


def _require_same_course(new: Syllabus, work: Path) -> None:
    if not (work / HAND_OUT).is_dir():
        return
    old = Syllabus.of_work_folder(work)
    if old.title != new.title and not old.folders.keys() <= new.folders.keys():
        raise ValueError(
            f"{work} is the work folder of “{old.title}”, and this hand-out is of “{new.title}”. "
            "Name another folder for it, as in `likelab lab FOLDER --from HANDOUT`."
        )

"""Start a lecturer's solutions folder: a syllabus, and lessons to edit."""

import re
import tomllib
from collections.abc import Sequence
from pathlib import Path

from likelab import paths
from likelab.lesson_files import read_files, write_files
from likelab.syllabus import SYLLABUS, Syllabus, is_lesson, quoted

_STARTER = Path(__file__).with_name("starter")
_FIRST_LESSON = "my-lesson"
_HEADER = """\
# Drop, reorder and add lessons as you like. One that has a folder here is taken from it, and any
# other from likelab. Keep this folder private, since it holds solutions.
"""


def start(root: Path, lessons: Sequence[str]) -> list[str]:
    """Make the folder, or add lessons to it. Return what to tell the lecturer."""
    checkout = paths.checkout()
    ours = Syllabus.of_sources(checkout).folders if checkout else {}
    path, is_new = root / SYLLABUS, not (root / SYLLABUS).is_file()
    if root.exists() and not root.is_dir():
        raise ValueError(f"{root} is a file. Name a folder for your course.")
    if not (is_new or lessons):
        raise ValueError(f"{path} is there already. To add a lesson, give --lesson ID.")
    present = [folder.name for folder in sorted(root.glob("*/")) if is_lesson(folder)]
    wanted = lessons or ([] if ours or present else [_FIRST_LESSON])
    added = dict(_lesson(name, ours, root) for name in wanted)
    if is_new:
        order = dict.fromkeys(present or ours, root) | dict.fromkeys(added, root)
        title = re.sub("[-_]+", " ", root.resolve().name)
        text = _HEADER + Syllabus(root, title[:1].upper() + title[1:], order).as_toml()
    else:
        text = _listing(path, list(added), ours)
    for name, files in added.items():
        write_files(root / name, files)
    write_files(root, {SYLLABUS: text})
    if is_new and not (root / ".gitignore").exists():
        (root / ".gitignore").write_text("_build/\n__pycache__/\n", encoding="utf-8")
    said = [f"Edit the lesson in {root / name}." for name in added]
    said += [f"The title and the order of lessons are in {path}."]
    said += [f'Check it all with: likelab build --solutions "{root}"']
    return said if checkout else [*said, "", paths.how_to_get_sources()]


def _lesson(name: str, ours: dict[str, Path], root: Path) -> tuple[str, dict[str, bytes]]:
    """The id and the files of a copy of one of our lessons, or of a new one."""
    if name[:1].isdecimal():
        if not ours:
            raise ValueError(
                f"{name} would be one of likelab's lessons. {paths.how_to_get_sources()}"
            )
        try:
            name = paths.find_lesson(name, list(ours))
        except ValueError as error:
            raise ValueError(f"{error} A lesson of your own has a name without a number.") from None
    elif not re.fullmatch(r"[^\W\d_][\w-]{0,63}", name):
        raise ValueError(f"{name!r} cannot be an id. Use letters and hyphens, as in motor-claims.")
    source = ours.get(name, _STARTER)
    files = read_files(source)
    if source == _STARTER:
        files = {
            file.removesuffix(".in"): content.replace(_FIRST_LESSON.encode(), name.encode())
            for file, content in files.items()
        }
    if taken := [root / name / file for file in files if (root / name / file).exists()]:
        raise ValueError(f"{taken[0]} is there already, so nothing was changed.")
    return name, files


def _listing(path: Path, names: list[str], ours: dict[str, Path]) -> str:
    """The syllabus as its author wrote it, with these lessons at the end if it lacks them."""
    text = path.read_text(encoding="utf-8-sig")
    try:
        listed = tomllib.loads(text).get("lessons")
    except tomllib.TOMLDecodeError as error:
        raise ValueError(f"{path} is not valid TOML: {error}.") from None
    if not isinstance(listed, list):
        return text
    numbers = {name.partition("-")[0]: name for name in ours}
    known = {numbers.get(str(each).zfill(2), each) for each in listed}
    missing = [name for name in names if name not in known]
    if not missing:
        return text
    entries = "".join(f"    {quoted(name)},\n" for name in missing)
    for end in re.finditer(r"\]", text):  # Comments and titles may hold brackets too.
        head, tail = text[: end.start()].rstrip(), text[end.start() :]
        for joint in ("\n", ",\n", "\n,\n"):
            try:
                if tomllib.loads(head + joint + entries + tail)["lessons"] == listed + missing:
                    return head + joint + entries + tail
            except tomllib.TOMLDecodeError:
                continue
    return text

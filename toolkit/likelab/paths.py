"""Where the lessons and data sets live, in a checkout and in an installed wheel."""

import importlib.util
import json
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
#: The parts of the package that no notebook imports.
FOR_LECTURERS = ("cli/", "course/", "grading/")


def checkout() -> Path | None:
    """The root of the repository, or None when likelab was installed from a wheel."""
    root = PACKAGE.parents[1]
    is_checkout = PACKAGE.parent.name == "toolkit" and (root / "pyproject.toml").is_file()
    return root if is_checkout else None


def bundled(folder: str) -> Path:
    """The folder ``"lessons"`` or ``"datasets"`` that came with this copy of likelab."""
    return (checkout() or PACKAGE / "_bundled") / folder


def for_book(module: str) -> Path:
    """The folder of a package that only the book and the slides need."""
    try:
        found = importlib.util.find_spec(module)
    except ModuleNotFoundError:  # its parent
        found = None
    if not (found and found.origin):
        raise ValueError('This needs more packages. In the clone: pip install -e ".[book]"')
    return Path(found.origin).parent


def how_to_get_sources() -> str:
    """What someone with only the installed package must do to use the course's own lessons."""
    import importlib.metadata

    record = importlib.metadata.distribution("likelab").read_text("direct_url.json")
    origin = json.loads(record or "{}")
    is_repository = "vcs_info" in origin or "dir_info" in origin
    address = origin["url"] if is_repository else "ADDRESS"
    remark = (
        "" if is_repository else "\nADDRESS is that of the repository this wheel was built from."
    )
    return (
        "The sources of likelab's own lessons are in its repository, and not in the package. To "
        f"use them, run\n  git clone {address} likelab\nand then give each command as\n"
        f"  python likelab/run.py COMMAND{remark}"
    )


def find_lesson(name: str, lessons: list[str]) -> str:
    """The lesson meant by a full name, or by a number such as ``3`` or ``03``."""
    name = Path(name).name
    found = [each for each in lessons if name == each] or [
        each for each in lessons if name.zfill(2) == each.partition("-")[0]
    ]
    if not found:
        raise ValueError(f"There is no lesson {name!r}. The lessons are: {', '.join(lessons)}.")
    if len(found) > 1:
        raise ValueError(f"Lesson {name} could be {' or '.join(found)}. Give its full name.")
    return found[0]

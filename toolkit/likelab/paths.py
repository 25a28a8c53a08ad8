"""Where the lessons and data sets live, in a checkout and in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BUNDLED = _PACKAGE / "_bundled"


def checkout() -> Path | None:
    """The root of the repository, or None when likelab was installed from a wheel."""
    root = _PACKAGE.parents[1]
    is_checkout = _PACKAGE.parent.name == "toolkit" and (root / "pyproject.toml").is_file()
    return root if is_checkout else None


def bundled(folder: str) -> Path:
    """The folder ``"lessons"`` or ``"datasets"`` that came with this copy of likelab."""
    return (checkout() or _BUNDLED) / folder


def find_lesson(name: str, lessons: list[str]) -> str:
    """The lesson meant by a full name, or by a number such as ``3`` or ``03``."""
    name = Path(name).name
    found = [each for each in lessons if name == each] or [
        each for each in lessons if name.zfill(2) == each.partition("-")[0]
    ]
    if len(found) != 1:
        raise ValueError(f"There is no lesson {name!r}. The lessons are: {', '.join(lessons)}.")
    return found[0]

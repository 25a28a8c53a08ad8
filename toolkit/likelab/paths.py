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

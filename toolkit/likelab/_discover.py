"""Find a public name in the modules of a package."""

import importlib
import re
from pathlib import Path
from typing import Any

_ROOT = Path(__file__).parent


def discover(package: str, name: str, patterns: tuple[str, ...] = ("**/*.py",)) -> Any:
    folder = _ROOT.parent.joinpath(*package.split("."))
    if not name.startswith("_"):
        for path in (p for pattern in patterns for p in sorted(folder.glob(pattern))):
            listed = re.search(r"^__all__ = \[(.*?)\]", path.read_text("utf-8"), re.S | re.M)
            if listed and f'"{name}"' in listed[1]:
                parts = path.relative_to(_ROOT.parent).with_suffix("").parts
                module = ".".join(part for part in parts if part != "__init__")
                return getattr(importlib.import_module(module), name)
        if (folder / name).is_dir() or (folder / f"{name}.py").is_file():
            return importlib.import_module(f"{package}.{name}")
    raise AttributeError(f"module {package!r} has no attribute {name!r}")

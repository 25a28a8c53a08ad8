"""The pages of the API reference, one for each topic, from the packages' ``__all__`` lists."""

import importlib
import re
from collections.abc import Iterator
from types import ModuleType

# The top-level names, by a pattern in the path of the module that defines them.
_TOPICS = {
    "data": ("Samples and files", r"\.data\."),
    "fitting": ("Fitting", None),  # takes the rest
    "goodness": ("Goodness of fit", "anderson|chi_square|cramer|distance|kolmogorov"),
    "selection": (
        "Choosing a model",
        "analysis|cox|divergence|evalue|evidence|fbst|likelihood_ratio|posterior|tracking|vuong",
    ),
    "results": ("Practice, tables and errors", "display|errors|practice"),
}
_PACKAGES = {
    "datasets": "Loading the data sets",
    "plots": "Plots",
    "widgets": "Widgets",
    "simulation": "Simulation",
    "checks": "Self-checks",
}


def pages() -> Iterator[tuple[str, str]]:
    """The path and reStructuredText of each page, in reading order."""
    library = importlib.import_module("likelab")
    homes = {name: _home(getattr(library, name)) for name in public_names(library)}
    for page, (title, _) in _TOPICS.items():
        names = [name for name, home in homes.items() if home == page]
        yield f"api/{page}.rst", _page(title, library, names)
    for name, title in _PACKAGES.items():
        package = importlib.import_module(f"likelab.{name}")
        yield f"api/{name}.rst", _page(title, package, public_names(package))


def public_names(package: ModuleType) -> list[str]:
    """The functions and classes that ``package`` offers."""
    names = (name for name in package.__all__ if callable(getattr(package, name)))
    return sorted(names, key=str.lower)


def _home(member: object) -> str:
    patterns = ((page, pattern) for page, (_, pattern) in _TOPICS.items() if pattern)
    return next((page for page, p in patterns if re.search(p, member.__module__)), "fitting")


def _page(title: str, package: ModuleType, names: list[str]) -> str:
    module = package.__name__
    short = module.rpartition(".")[2]
    usage = "import likelab as ll" if module == "likelab" else f"from likelab import {short}"
    classes = [name for name in names if isinstance(getattr(package, name), type)]
    names = sorted(names, key=classes.__contains__)  # Most readers come for a function.
    lines = [title, "=" * len(title), "", f"Use these after ``{usage}``.", ""]
    lines += [f".. currentmodule:: {module}", "", ".. autosummary::", "   :nosignatures:", ""]
    lines += [*(f"   {name}" for name in names), ""]
    for name in names:
        kind = "class" if name in classes else "function"
        lines += [f".. auto{kind}:: {name}", ""]
    return "\n".join(lines)

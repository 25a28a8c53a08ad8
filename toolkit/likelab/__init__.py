import importlib
from typing import Any

from likelab._discover import discover


def __getattr__(name: str) -> Any:
    if name == "datasets":
        return importlib.import_module("likelab.data.datasets")
    layers = ("data", "families", "estimation", "goodness", "selection")
    return discover(__name__, name, ("*.py", *(f"{layer}/**/*.py" for layer in layers)))

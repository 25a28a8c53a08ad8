from typing import Any

from likelab._discover import discover


def __getattr__(name: str) -> Any:
    return discover(__name__, name)

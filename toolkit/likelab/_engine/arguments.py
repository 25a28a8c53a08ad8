"""Checks of the arguments that several tests share."""

import numbers
from collections.abc import Collection
from typing import Any


def check_choice(name: str, given: Any, choices: Collection[str]) -> None:
    """Refuse anything but one of these words."""
    if not isinstance(given, str) or given not in choices:
        *most, last = map(repr, choices)
        raise ValueError(f"{name} is {', '.join(most)} or {last}. Got {given!r}.")


def check_probability(name: str, given: Any, usual: float) -> None:
    """Refuse a level that is not strictly between 0 and 1."""
    if not (isinstance(given, numbers.Real) and 0 < float(given) < 1):
        raise ValueError(f"{name} is between 0 and 1, such as {usual}. Got {given!r}.")

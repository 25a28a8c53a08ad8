"""Checks of the arguments that several tests share."""

from __future__ import annotations

import numbers
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

from likelab._engine.member import Member
from likelab.errors import DataError

if TYPE_CHECKING:
    from likelab.results.fit import Fit


def is_fit(given: Any) -> bool:
    """Whether this is a Fit, a class that the engine lies below and cannot import."""
    return isinstance(given, Member) and hasattr(given, "sample")


def check_choice(name: str, given: Any, choices: Collection[str]) -> None:
    """Refuse anything but one of these words."""
    if not isinstance(given, str) or given not in choices:
        *most, last = map(repr, choices)
        raise ValueError(f"{name} is {', '.join(most)} or {last}. Got {given!r}.")


def check_probability(name: str, given: Any, usual: float) -> None:
    """Refuse a level that is not strictly between 0 and 1."""
    if not (isinstance(given, numbers.Real) and 0 < float(given) < 1):
        raise ValueError(f"{name} is between 0 and 1, such as {usual}. Got {given!r}.")


def require_one_sample(f: Fit, g: Fit) -> None:
    """Refuse two fits whose likelihoods are of different data."""
    f.sample.refuse_weights()
    if f.sample != g.sample:
        raise DataError(
            f"{f.label} and {g.label} were fitted to different samples (of {f.n} and {g.n} units), "
            "so their likelihoods cannot be compared. Fit both to one sample, with the same "
            "censoring and truncation."
        )

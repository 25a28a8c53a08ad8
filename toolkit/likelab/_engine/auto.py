"""What ``method="auto"`` does: simulate where the textbook form is rough, from a fixed seed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import numpy as np

from likelab.errors import DataError, FitError

T = TypeVar("T")

_exercises: list[bool] = []


@contextmanager
def in_an_exercise() -> Iterator[None]:
    """Within this, "auto" takes the textbook method wherever there is one.

    An answer key and a student's notebook are Python that calls the library, perhaps written for
    an earlier release. Their marks must depend neither on the release nor on a simulation.
    """
    _exercises.append(True)
    try:
        yield
    finally:
        _exercises.pop()


def auto(is_rough: bool, calibrated: Callable[[], T], textbook: Callable[[], T]) -> T:
    """The calibrated result if the textbook one is rough and the design can be resampled."""
    if is_rough and not _exercises:
        with suppress(DataError, FitError):
            return calibrated()
    return textbook()


def wilks_is_rough(uncensored: float, free: int, is_truncated: bool) -> bool:
    """Whether a 5% likelihood ratio test in a model of ``free`` parameters may be 1.5 points off.

    The error comes from the parameters that are profiled out, so with only one there is little.
    """
    return free > 1 and uncensored < (15 if is_truncated else 10) * free


def generator(seed: Any) -> np.random.Generator:
    """No seed means a fixed one, so that the same call always gives the same answer."""
    return np.random.default_rng(0 if seed is None else seed)

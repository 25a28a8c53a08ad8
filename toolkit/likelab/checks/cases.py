"""The inputs on which a function is tried: draws of the cases that its author named."""

import functools
import hashlib
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Case = Callable[[np.random.RandomState], Any]
Input = tuple[Any, ...]

PROGRAM = "<inputs>"
"""The file name of the code that builds inputs, which tells it from the student's."""
_MOST_ROUNDED = 500  # a longer array is never printed


def inputs_of(program: str) -> list[Input]:
    """Run a program that ends by assigning ``cases``, and return each as a tuple of arguments."""
    namespace: dict[str, Any] = {"_draw": draw}
    exec(compile(program, PROGRAM, "exec"), namespace)
    return [each if isinstance(each, tuple) else (each,) for each in namespace["cases"]]


@functools.lru_cache(64)  # a class makes the same mistakes many times
def inputs_to_show(program: str) -> list[Input]:
    """The same, kept for messages. An answer could change them, so it must get fresh ones."""
    return inputs_of(program)


def draw(cases: Mapping[str, Case], seed: str, draws: int, digits: int) -> list[Any]:
    """So many inputs of each case. A case's numbers do not depend on the other cases."""
    return [
        _rounded(case(seeded(f"{seed}\n{name}\n{number}")), digits)
        for name, case in cases.items()
        for number in range(draws)
    ]


def seeded(text: str) -> np.random.RandomState:
    """A ``RandomState``, because NumPy promises never to change that class's numbers."""
    digest = hashlib.sha256(text.encode(errors="replace")).digest()
    return np.random.RandomState(np.frombuffer(digest, dtype="<u4"))


def _rounded(value: Any, digits: int) -> Any:
    """Short numbers can be printed in full, and are the same on every machine."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        # Rounding twice sends a tie such as 1.2345 the same way whatever its last bit.
        return float(f"{float(f'{value:.12g}'):.{digits}g}")
    if type(value) in (tuple, list):
        return type(value)(_rounded(item, digits) for item in value)
    if isinstance(value, np.ndarray) and value.dtype.kind == "f" and value.size <= _MOST_ROUNDED:
        return np.array(_rounded(value.tolist(), digits)).reshape(value.shape)
    return value

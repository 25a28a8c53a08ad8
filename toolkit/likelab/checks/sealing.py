"""Salted digests that recognise a value, within a tolerance, without stating it.

They keep an answer from being read off the notebook. They cannot stop a search: anyone can try
values until one fits, just as they can call `check` until it agrees.
"""

import base64
import hashlib
import math
from typing import Any

from likelab.checks.plain import Tolerance, leaves, normal_text, shape_of

_STEPS = 10
"""Grid points to one tolerance."""


def seal(value: Any, tolerance: Tolerance, salt: str) -> dict[str, Any]:
    """The shape of a plain value, and a digest of each number or text in it."""
    digests = [
        _digest(salt, position, _token(leaf, tolerance))
        for position, leaf in enumerate(leaves(value))
    ]
    return {"shape": shape_of(value), "salt": salt, "digests": digests}


def fits(value: Any, sealed: dict[str, Any], tolerance: Tolerance, *, within: int = 1) -> bool:
    """Whether a value lies within so many tolerances of the one that was sealed."""
    if shape_of(value) != sealed["shape"]:
        return False
    reach = within * _STEPS
    for position, leaf in enumerate(leaves(value)):
        token = _token(leaf, tolerance)
        nearby = range(token - reach, token + reach + 1) if isinstance(token, int) else [token]
        wanted = sealed["digests"][position]
        if not any(_digest(sealed["salt"], position, each) == wanted for each in nearby):
            return False
    return True


def lock(text: str, answer: Any) -> str:
    """Text that gives an answer away, in a form that only that answer opens."""
    return base64.b64encode(_masked(text.encode(), answer)).decode()


def unlock(locked: str, answer: Any) -> str:
    return _masked(base64.b64decode(locked), answer).decode(errors="replace")


def _masked(data: bytes, answer: Any) -> bytes:
    words = "\n".join(normal_text(str(leaf)) for leaf in leaves(answer))
    mask = hashlib.shake_256(words.encode()).digest(len(data))
    return bytes(a ^ b for a, b in zip(data, mask, strict=True))


def _token(leaf: Any, tolerance: Tolerance) -> int | str:
    if not isinstance(leaf, float) or not math.isfinite(leaf):
        return normal_text(str(leaf))
    # A scale on which one unit is one tolerance: linear near zero, logarithmic far from it.
    rate = -math.log1p(-tolerance.rtol)
    linear = leaf / tolerance.atol
    units = math.asinh(linear * rate) / rate if rate else linear
    # The odd offset keeps round numbers away from the edges between grid points.
    position = _STEPS * units + 0.4142
    return math.floor(position) if math.isfinite(position) else "huge"


def _digest(salt: str, position: int, token: int | str) -> str:
    text = f"{salt}\n{position}\n{token}"
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]

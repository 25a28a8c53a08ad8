"""Ties the numbers in a lesson's prose to the computation, in cells tagged ``author``."""

from __future__ import annotations

from decimal import Decimal, InvalidOperation
from typing import SupportsFloat

# What the running lesson has vouched for. The lesson tests compare it with the prose.
vouched: list[str] = []


def quoted(text: str, value: SupportsFloat) -> None:
    """Check that ``value``, rounded to the digits of ``text``, is ``text``.

    Examples
    --------
    >>> quoted("0.0156", 24 / 1539)
    >>> quoted("14.7%", 0.1465001)
    >>> quoted("98,688", 98688.375)
    >>> quoted("1.2e-12", 1.15001e-12)
    >>> quoted("0.0155", 24 / 1539)
    Traceback (most recent call last):
    AssertionError: The prose says 0.0155, but the computation gives 0.0155945419.
    """
    computed = float(value) * (100 if text.endswith("%") else 1)
    printed = _number(text)
    half_unit = 0.5 * 10.0 ** int(printed.as_tuple().exponent)
    if not abs(computed - float(printed)) <= half_unit * (1 + 1e-9):
        raise AssertionError(f"The prose says {text}, but the computation gives {computed:.9g}.")
    vouched.append(text)


def given(*texts: str) -> None:
    """Declare numbers that are not results: a chosen level, a data value, a published figure.

    Examples
    --------
    >>> given("0.05", "1.96")
    """
    for text in texts:
        _number(text)
        vouched.append(text)


def _number(text: str) -> Decimal:
    try:
        return Decimal(text.replace("−", "-").replace(",", "").removesuffix("%"))
    except InvalidOperation:
        raise ValueError(f"{text!r} is not a number as prose would print it.") from None

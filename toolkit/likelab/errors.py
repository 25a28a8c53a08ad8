"""The two ways in which an analysis can fail."""

from collections.abc import Mapping, Sequence
from typing import Any

__all__ = ["DataError", "FitError"]


class _Refusal(ValueError):
    """A cause, and perhaps advice on what to type in Python."""

    def __init__(self, cause: str = "", advice: str = "", *, row: int | None = None) -> None:
        place = "" if row is None else f"Row {row + 1} (index {row}): "
        super().__init__(f"{place}{cause} {advice}" if advice else f"{place}{cause}")
        self.cause, self.advice, self.row = cause, advice, row


class DataError(_Refusal):
    """The data cannot be used as given. The message names the cause and, if it can, the row.

    Its parts are ``cause``, ``advice`` and ``row``, which is an index or None.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.Sample([3.0, float("nan")])
    Traceback (most recent call last):
    likelab.errors.DataError: Row 2 (index 1): the value is missing...
    """


class FitError(_Refusal):
    """The likelihood has no maximum that can be reported. The message says why and what to try.

    Its parts are ``cause`` and ``advice``. ``parameters`` names those at fault. For a likelihood of
    your own, ``point`` is where the trouble was met, in the form of a start.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.fit([5, 5, 5], "weibull")
    Traceback (most recent call last):
    likelab.errors.FitError: The weibull likelihood has no finite maximum...shape runs away...
    """

    def __init__(
        self,
        cause: str = "",
        advice: str = "",
        *,
        parameters: Sequence[str] = (),
        point: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(cause, advice)
        self.parameters, self.point = tuple(parameters), point

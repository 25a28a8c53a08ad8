"""The two ways in which an analysis can fail."""

__all__ = ["DataError", "FitError"]


class DataError(ValueError):
    """The data cannot be used as given. The message names the cause and, if it can, the row.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.Sample([3.0, float("nan")])
    Traceback (most recent call last):
    likelab.errors.DataError: Row 2 (index 1): the value is missing...
    """


class FitError(ValueError):
    """The likelihood has no maximum that can be reported. The message says why and what to try.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.fit([5, 5, 5], "weibull")
    Traceback (most recent call last):
    likelab.errors.FitError: The weibull likelihood has no finite maximum...shape runs away...
    """

"""Life tests: rules that say when to stop watching n units that all started together.

Every scheme is one formula for the stopping time s, in terms of fixed times and of the ordered
lifetimes Y_1 <= ... <= Y_n. Units that fail by s are seen, and the rest are censored at s.
"""

from __future__ import annotations

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch, unmasked
from likelab.data.columns import refuse_rows
from likelab.data.sample import Sample, as_sample
from likelab.errors import DataError

__all__ = [
    "GeneralizedHybridI",
    "GeneralizedHybridII",
    "HybridI",
    "HybridII",
    "Scheme",
    "TypeI",
    "TypeII",
    "UnifiedHybrid",
]

#: y(j) is the time of the j-th failure, Y_j. By convention Y_0 = 0.
Failures: TypeAlias = Callable[[int], Numbers]


class Scheme:
    """A rule for stopping a life test. A subclass writes the formula in ``stop``.

    Examples
    --------
    >>> import likelab as ll
    >>> class TwiceTheFirst(ll.Scheme):
    ...     def stop(self, y):
    ...         return 2 * y(1)
    >>> TwiceTheFirst().apply([3, 5, 8]).values
    array([3., 5., 6.])
    """

    def stop(self, y: Failures) -> Numbers:
        """The stopping time, where ``y(j)`` is the time of the j-th failure."""
        raise NotImplementedError

    def stopping_time(self, values: Any) -> float:
        """When the test stops, from all the lifetimes or from the sample that `apply` returned.

        >>> import likelab as ll
        >>> ll.HybridI(r=2, t=10).stopping_time([8, 3, 5])
        5.0
        """
        return float(self.stop(self._failures(self._lifetimes(values))))

    def apply(self, values: Any) -> Sample:
        """What the test would have seen of these lifetimes, as a sample that remembers the scheme.

        A failure at the stopping time itself is seen, and so are all that tie with it. Records
        of a real test may be given as a `Sample` whose survivors are censored at the stop.

        >>> import likelab as ll
        >>> ll.TypeII(r=2).apply([8, 3, 5]).censored
        array([ True, False, False])
        """
        lifetimes = self._lifetimes(values)
        stop = self.stop(self._failures(lifetimes))
        survived = lifetimes > stop
        sample = Sample(np.minimum(lifetimes, stop), censored=survived)
        return sample._replace(excludes_lower=survived, scheme=self)

    def censor_batch(self, values: Numbers) -> Batch:
        """Run one test on each line of ``values``, an array of shape (tests, units).

        >>> import likelab as ll
        >>> ll.TypeII(r=2).censor_batch([[8, 3, 5], [1, 2, 9]]).lower
        array([[5., 3., 5.],
               [1., 2., 2.]])
        """
        lifetimes = np.atleast_2d(unmasked(values))
        stop = np.reshape(self.stop(self._failures(lifetimes)), (-1, 1))
        survived = lifetimes > stop
        upper = np.where(survived, np.inf, lifetimes)
        return Batch.intervals(np.minimum(lifetimes, stop), upper, excludes_lower=survived)

    def _failures(self, lifetimes: Array) -> Failures:
        ordered, n = np.sort(lifetimes, axis=-1), lifetimes.shape[-1]

        def y(j: int) -> Numbers:
            if j > n:
                raise DataError(f"{self} counts to failure {j}, but there are only {n} units.")
            return ordered[..., j - 1] if j else 0.0

        return y

    def _lifetimes(self, values: Any) -> Array:
        """One lifetime a unit, infinite for one that is known to outlast the test."""
        sample = as_sample(values)
        if sample.has_intervals or sample.is_truncated:
            raise DataError("A life test needs the lifetimes, not intervals or truncated data.")
        refuse_rows(sample.lower < 0, "the lifetime is negative.")
        lifetimes = np.repeat(sample.upper, sample.counts.astype(int))
        stop = self.stop(self._failures(lifetimes))
        refuse_rows(
            sample.censored & (sample.lower < stop) & (sample.counts > 0),
            lambda row: (
                f"{sample.describe_row(row)} left the test before {self} would have stopped, "
                "so we cannot tell what that test would have seen."
            ),
        )
        return lifetimes

    def __post_init__(self) -> None:
        """Check the settings: k and r count failures, and the others are times."""
        settings = vars(self)
        for name in settings.keys() & {"k", "r"}:
            settings[name] = _count(name, settings[name], least=0 if name == "k" else 1)
        for name in settings.keys() & {"t", "t1", "t2"}:
            settings[name] = _time(name, settings[name])
        for pair in ("k", "r"), ("t1", "t2"):
            for first, second in pairwise(name for name in pair if name in settings):
                if settings[first] >= settings[second]:
                    raise ValueError(f"{first} must be less than {second} in {self}.")


def _count(name: str, value: Any, least: int) -> int:
    if not (isinstance(value, numbers.Real) and float(value).is_integer() and value >= least):  # type: ignore[operator]
        raise ValueError(f"{name} counts failures: a whole number, {least} or more. Got {value!r}.")
    return int(float(value))


def _time(name: str, value: Any) -> float:
    if not (isinstance(value, numbers.Real) and 0 < float(value) < np.inf):
        raise ValueError(f"{name} is a time: a positive, finite number. Got {value!r}.")
    return float(value)


@dataclass(frozen=True)
class TypeI(Scheme):
    """Stop at the time ``t``. The number of failures is random, and may be 0.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.TypeI(t=4).apply([1, 3, 5, 8]).values
    array([1., 3., 4., 4.])
    """

    t: float

    def stop(self, y: Failures) -> Numbers:
        """s = t."""
        return self.t


@dataclass(frozen=True)
class TypeII(Scheme):
    """Stop at the ``r``-th failure. The duration is random, and has no limit.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.TypeII(r=3).apply([1, 3, 5, 8]).values
    array([1., 3., 5., 5.])
    """

    r: int

    def stop(self, y: Failures) -> Numbers:
        """s = Y_r."""
        return y(self.r)


@dataclass(frozen=True)
class HybridI(Scheme):
    """Stop at the ``r``-th failure or at the time ``t``, whichever comes first.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.HybridI(r=3, t=4).stopping_time([1, 3, 5, 8])
    4.0
    """

    r: int
    t: float

    def stop(self, y: Failures) -> Numbers:
        """s = min(Y_r, t)."""
        return np.minimum(y(self.r), self.t)


@dataclass(frozen=True)
class HybridII(Scheme):
    """Stop at the ``r``-th failure or at the time ``t``, whichever comes last.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.HybridII(r=3, t=4).stopping_time([1, 3, 5, 8])
    5.0
    """

    r: int
    t: float

    def stop(self, y: Failures) -> Numbers:
        """s = max(Y_r, t)."""
        return np.maximum(y(self.r), self.t)


@dataclass(frozen=True)
class GeneralizedHybridI(Scheme):
    """As `HybridI`, but never stop before the ``k``-th failure, for k < r.

    From Chandrasekar, Childs and Balakrishnan (2004).

    Examples
    --------
    >>> import likelab as ll
    >>> ll.GeneralizedHybridI(k=2, r=3, t=2).stopping_time([1, 3, 5, 8])
    3.0
    """

    k: int
    r: int
    t: float

    def stop(self, y: Failures) -> Numbers:
        """s = max(Y_k, min(Y_r, t))."""
        return np.maximum(y(self.k), np.minimum(y(self.r), self.t))


@dataclass(frozen=True)
class GeneralizedHybridII(Scheme):
    """As `HybridII` with the time ``t1``, but never run past the later time ``t2``.

    From Chandrasekar, Childs and Balakrishnan (2004).

    Examples
    --------
    >>> import likelab as ll
    >>> ll.GeneralizedHybridII(r=4, t1=2, t2=6).stopping_time([1, 3, 5, 8])
    6.0
    """

    r: int
    t1: float
    t2: float

    def stop(self, y: Failures) -> Numbers:
        """s = min(max(Y_r, t1), t2)."""
        return np.minimum(np.maximum(y(self.r), self.t1), self.t2)


@dataclass(frozen=True)
class Case:
    """One of the six ways in which a unified hybrid test can end."""

    number: int
    #: The order of the four events.
    order: str
    stops_at: str
    #: The case in words.
    name: str

    def __str__(self) -> str:
        return f"Case {self.number} ({self.order}): {self.name}"


_CASES = (
    Case(1, "Y_k < Y_r < T1 < T2", "T1", "r failures came early, so the test ran on to T1"),
    Case(2, "Y_k < T1 < Y_r < T2", "Y_r", "a quick start, and a stop at the r-th failure"),
    Case(3, "Y_k < T1 < T2 < Y_r", "T2", "a quick start, but time ran out at T2"),
    Case(4, "T1 < Y_k < Y_r < T2", "Y_r", "a slow start, and a stop at the r-th failure"),
    Case(5, "T1 < Y_k < T2 < Y_r", "T2", "a slow start, and time ran out at T2"),
    Case(6, "T1 < T2 < Y_k < Y_r", "Y_k", "overtime, to wait for the k-th failure"),
)


@dataclass(frozen=True)
class UnifiedHybrid(Scheme):
    """Aim for ``r`` failures between the times ``t1`` and ``t2``, and insist on ``k``.

    The test stops at s = max(Y_k, min(max(Y_r, t1), t2)), for k < r and t1 < t2. From
    Balakrishnan, Rasouli and Sanjari Farsipour (2008).

    Examples
    --------
    >>> import likelab as ll
    >>> scheme = ll.UnifiedHybrid(k=7, r=13, t1=1.9, t2=2.8)
    >>> sample = scheme.apply(ll.datasets.load("electronic_components"))
    >>> scheme.stopping_time(sample), int(sample.exact.sum())
    (2.38, 13)
    """

    k: int
    r: int
    t1: float
    t2: float

    def stop(self, y: Failures) -> Numbers:
        """s = max(Y_k, min(max(Y_r, t1), t2))."""
        return np.maximum(y(self.k), np.minimum(np.maximum(y(self.r), self.t1), self.t2))

    def case(self, values: Any) -> Case:
        """How the test ended: a case with a ``number``, ``order``, ``stops_at`` and ``name``.

        A failure at exactly ``t1`` or ``t2`` counts as coming before it.

        >>> import likelab as ll
        >>> print(ll.UnifiedHybrid(k=1, r=4, t1=2, t2=6).case([1, 3, 5, 8]))
        Case 3 (Y_k < T1 < T2 < Y_r): a quick start, but time ran out at T2
        """
        y = self._failures(self._lifetimes(values))
        # How many of the two deadlines pass before each of the two failures.
        before_k, before_r = np.searchsorted([self.t1, self.t2], [y(self.k), y(self.r)])
        return _CASES[(0, 2, 3)[before_k] + before_r]

"""What every family of distributions provides."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, TypeAlias

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.families.special import log1mexp, log_difference

Bounds: TypeAlias = tuple[float, float]
Size: TypeAlias = int | tuple[int, ...]
REAL, POSITIVE = (-np.inf, np.inf), (0.0, np.inf)
#: Takes each sample's two positive parameters, and gives six lines: a term of the log-likelihood,
#: its two derivatives in their logarithms, and the second derivatives (11, 12, 22).
Expansion: TypeAlias = Callable[[Array, Array], Array]


class Points(NamedTuple):
    """Rough stand-ins for the data, of shape (samples, rows), from which to guess a start."""

    values: Array
    #: Each line sums to 1.
    weights: Array
    #: The fraction of each sample that is not right-censored.
    failed: Array
    fixed: Mapping[str, float]

    def average(self, of: Array) -> Array:
        return np.vecdot(self.weights, of)[:, np.newaxis]

    def moments(self, of: Array) -> tuple[Array, Array]:
        """Mean and standard deviation. Equal values get a made-up spread to start from."""
        mean = self.average(of)
        spread = np.sqrt(self.average((of - mean) ** 2))
        size = np.abs(mean)
        if np.count_nonzero(equal := spread <= 1e-14 * size):
            spread = np.where(equal, np.where(size > 0, 0.1 * size, 1.0), spread)
        return mean, spread


class Family:
    """A parametric family. Methods take ``x`` and then the parameters, and all broadcast.

    A subclass writes the formulas ``log_density``, ``log_survival``, ``log_distribution`` and
    ``inverse`` for points inside the support, with ``mean`` and ``start``. The methods with
    SciPy's names, such as ``logpdf`` and ``cdf``, then work for any ``x``.

    Examples
    --------
    >>> from likelab.families import get_family
    >>> weibull = get_family("weibull")
    >>> weibull.parameters
    ('shape', 'scale')
    >>> weibull.sf([0, 10], 2, 10).round(4)
    array([1.    , 0.3679])
    """

    name: str
    parameters: tuple[str, ...]
    #: Parameters that may have either sign. The others are positive.
    real: tuple[str, ...] = ()
    #: The parameter that moves the distribution along the axis. A fixed mean determines it.
    size_parameter: str = "scale"
    discrete: bool = False
    lower_limit: float = 0.0
    #: True if the likelihood of untruncated data has at most one peak, so no search is needed.
    unimodal: bool = False
    #: False if the support moves with the parameters or the density may have a corner.
    regular: bool = True
    #: True if `derivatives` is written, which is quicker than differences.
    has_derivatives: bool = False
    #: Parameters that are never estimated, and must be fixed.
    known: tuple[str, ...] = ()
    #: Other names for 1 / a parameter, as {"rate": "scale"}.
    reciprocals: ClassVar[Mapping[str, str]] = {}
    #: The parameter that is the mean, if it has another name.
    mean_parameter: str | None = None
    #: True if the values fall as the size parameter grows.
    size_is_inverse: bool = False
    #: True if the density at the lower limit is finite and positive, whatever the parameters.
    allows_zero: bool = False
    #: Advice for a likelihood without a maximum, by (the parameter that runs away, whether up).
    limits: ClassVar[Mapping[tuple[str, bool], str]] = {}

    @cached_property
    def bounds(self) -> tuple[Bounds, ...]:
        """The range of each parameter."""
        return tuple(REAL if name in self.real else POSITIVE for name in self.parameters)

    def log_density(self, x: Array, /, *params: Any, **_: Any) -> Array:
        """log f(x) inside the support; for counts, log P(X = x)."""
        raise NotImplementedError

    def log_survival(self, x: Array, /, *params: Any, **_: Any) -> Array:
        """log P(X > x) inside the support."""
        raise NotImplementedError

    def log_distribution(self, x: Array, /, *params: Any, **_: Any) -> Array:
        """log P(X <= x) inside the support."""
        return log1mexp(self.log_survival(x, *params))

    def inverse(self, below: Array, above: Array, /, *params: Any, **_: Any) -> Array:
        """The x with probability ``below`` under it and ``above`` over it.

        The two add to 1. Both are given since only the smaller is accurate far into a tail.
        """
        raise NotImplementedError

    def mean(self, *params: Any, **_: Any) -> Numbers:
        """The expected value, which may be infinite."""
        raise NotImplementedError

    def start(self, points: Points) -> tuple[Array, ...]:
        """First guesses at the parameters, each of shape (samples, 1)."""
        raise NotImplementedError

    def unit(self, name: str, *params: Numbers) -> Numbers:
        """A sizeable step for the real parameter ``name``."""
        is_location = name == self.size_parameter and "scale" in self.parameters
        return params[self.parameters.index("scale")] if is_location else 1.0

    def centre(self, name: str, *params: Numbers) -> Numbers:
        """Where the solver measures that parameter from."""
        return params[self.parameters.index(name)]

    def derivatives(self, kind: str, points: Sequence[Array], weights: Array) -> Expansion:
        """The sum of ``weights * log_<kind>(points)``, with its derivatives."""
        raise NotImplementedError

    def check_fixed(self, fixed: Mapping[str, float]) -> None:
        """Raise a ValueError if no member has these values, though each is in its range."""

    def fixed_support(self, fixed: Mapping[str, float]) -> tuple[float, float, bool]:
        """The ends that fixed values give the support, and whether a value may lie on the first."""
        return -np.inf, np.inf, True

    def solve_position(
        self, index: int, position: Callable[..., Array], target: Array, params: Sequence[Array]
    ) -> Array | None:
        """The parameter that puts the mean or a quantile at ``target``, if there is a formula."""
        name, size = self.parameters[index], self.parameters.index(self.size_parameter)
        standard = list[Numbers](params)
        if index == size and name in self.real:  # it shifts x, or log x
            standard[index] = 0.0
            at_zero = position(*standard)
            return np.log(target / at_zero) if self.lower_limit == 0 else target - at_zero
        if name != "scale" or self.discrete or (index != size and self.lower_limit == 0):
            return None
        standard[size], standard[index] = 0.0, 1.0
        return (target if index == size else target - params[size]) / position(*standard)

    def support(self, *params: Numbers) -> tuple[Numbers, Numbers]:
        """The lowest and the highest possible value."""
        return self.quantile(0.0, *params), self.quantile(1.0, *params)

    def has_unbounded_density(self, *params: Numbers) -> Numbers:
        """Whether, with such a shape, moving the support makes the likelihood unbounded."""
        return False

    def cautions(self, free: Mapping[str, float]) -> tuple[str, ...]:
        """What a reader should know about a fit with these estimates."""
        return ()

    @np.errstate(all="ignore")
    def _anywhere(
        self, formula: Callable[..., Array], x: Numbers, params: Sequence[Numbers], ends: Bounds
    ) -> Numbers:
        """Extend a formula by its values below the support and at infinity."""
        x = np.asarray(np.floor(x) if self.discrete else x, dtype=float)
        below = x < self.lower_limit if self.discrete else x <= self.lower_limit
        if not np.count_nonzero(outside := below | (x == np.inf)):
            return np.asarray(formula(x, *params))[()]
        inside = formula(np.where(outside, 1.0, x), *params)
        return np.where(outside, np.where(below, *ends), inside)[()]

    def logpdf(self, x: Numbers, *params: Numbers) -> Numbers:
        """log f(x)."""
        x = np.asarray(x, dtype=float)
        if self.discrete:
            x = np.where(x > np.floor(x), -1.0, x)
        elif self.lower_limit == 0:
            x = np.where(x == 0, 1e-300, x)  # the density at 0 is its limit from the right
        return self._anywhere(self.log_density, x, params, (-np.inf, -np.inf))

    def logsf(self, x: Numbers, *params: Numbers) -> Numbers:
        """log P(X > x)."""
        return self._anywhere(self.log_survival, x, params, (0.0, -np.inf))

    def logcdf(self, x: Numbers, *params: Numbers) -> Numbers:
        """log P(X <= x)."""
        return self._anywhere(self.log_distribution, x, params, (-np.inf, 0.0))

    def pdf(self, x: Numbers, *params: Numbers) -> Numbers:
        """The density f(x); for counts, P(X = x)."""
        return np.exp(self.logpdf(x, *params))

    def sf(self, x: Numbers, *params: Numbers) -> Numbers:
        """The survival function P(X > x)."""
        return np.exp(self.logsf(x, *params))

    def cdf(self, x: Numbers, *params: Numbers) -> Numbers:
        """The distribution function P(X <= x)."""
        return np.exp(self.logcdf(x, *params))

    @np.errstate(all="ignore")
    def log_between(self, lower: Numbers, upper: Numbers, *params: Numbers) -> Numbers:
        """log P(lower < X <= upper)."""
        under, below = np.broadcast_arrays(self.logcdf(upper, *params), self.logcdf(lower, *params))
        between = log_difference(under, below)
        if np.count_nonzero(far := below > -0.2):  # there the digits are in the upper tail
            lower, upper, *at = (
                np.broadcast_to(x, far.shape)[far] for x in (lower, upper, *params)
            )
            between[far] = log_difference(self.logsf(lower, *at), self.logsf(upper, *at))
        return between[()]

    @np.errstate(all="ignore")
    def quantile(self, p: Numbers, *params: Numbers) -> Numbers:
        """The smallest x with P(X <= x) >= p."""
        p = np.asarray(p, dtype=float)
        return np.asarray(self.inverse(p, 1 - p, *params))[()]

    @np.errstate(all="ignore")
    def isf(self, p: Numbers, *params: Numbers) -> Numbers:
        """The smallest x with P(X > x) <= p."""
        p = np.asarray(p, dtype=float)
        return np.asarray(self.inverse(1 - p, p, *params))[()]

    def random(self, rng: np.random.Generator, size: Size, /, *params: Any, **_: Any) -> Array:
        """Independent draws."""
        return self.quantile(rng.random(size), *params)

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and other.name == self.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(self.parameters)})"

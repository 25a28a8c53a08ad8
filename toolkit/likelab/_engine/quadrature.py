"""Expectations under a model, as weighted sums over fixed quantiles.

With x(z) the quantile at probability Phi(z), E u(X) is the integral of u(x(z)) phi(z). That
integrand is smooth and dies away quickly, whatever the units or the tails of X, and on such a
function the trapezium rule is accurate almost to rounding error.
"""

import numbers
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from likelab.arrays import Array, Numbers
from likelab.families import Family

# Even steps in t are wider steps in z far out, and reach tail probabilities of about 1e-250.
_T = np.linspace(-11.4, 11.4, 115)
_Z = 4 * np.sinh(_T / 4)
_BELOW, _ABOVE = special.ndtr(_Z), special.ndtr(-_Z)
_WEIGHTS = np.exp(-(_Z**2) / 2) * np.cosh(_T / 4)
_WEIGHTS /= _WEIGHTS.sum()

_MOST_COUNTS = 2_000_000


class Quadrature(NamedTuple):
    """Points and weights along the last axis, with E u(X) = sum(weights * u(points))."""

    points: Array
    weights: Array

    def mean(self, values: Array) -> Numbers:
        """E u(X) from ``values = u(points)``. It is infinite if the tails do not die away."""
        with np.errstate(invalid="ignore", over="ignore"):
            terms = np.where(self.weights > 0, self.weights * values, 0.0)
            total = terms.sum(axis=-1)
            far = np.where(self._outermost, terms, 0.0).sum(axis=-1)
            diverges = np.abs(far) > 1e-6 * np.abs(terms).sum(axis=-1) + 1e-12
        return np.where(diverges, np.copysign(np.inf, far), total)[()]

    @property
    def _outermost(self) -> Array:
        """The last usable point of each tail, if it is far into that tail at all."""
        usable = self.weights > 0
        rank = np.cumsum(usable, axis=-1)
        return usable & ((rank == 1) | (rank == rank[..., -1:])) & (self.weights < 1e-14)


def quadrature(
    family: Family, *params: Numbers, lower: Numbers = -np.inf, upper: Numbers = np.inf
) -> Quadrature:
    """The rule for expectations given that lower < X <= upper.

    Parameters and bounds are numbers, or columns of shape (B, 1) for B rules at once.
    """
    if family.discrete:
        return _every_count(family, params, lower, upper)
    inside = np.exp(family.log_between(lower, upper, *params))
    below = family.cdf(lower, *params) + inside * _BELOW
    above = family.sf(upper, *params) + inside * _ABOVE
    with np.errstate(all="ignore"):
        points = family.inverse(below.clip(max=1), above.clip(max=1), *params)
        bottom, top = (family.inverse(np.array(p), np.array(1 - p), *params) for p in (0.0, 1.0))
    # A quantile far into a tail may overflow, or round to the very end of the support.
    usable = (np.abs(points) < 1e300) & (points > family.lower_limit + 1e-300)
    usable &= (points != bottom) & (points != top)
    usable &= np.isfinite(family.logpdf(points, *params))
    middle = points[..., len(_Z) // 2, np.newaxis]
    return Quadrature(np.where(usable, points, middle), np.where(usable, _WEIGHTS, 0.0))


def in_pieces(
    pieces: int, family: Family, *params: Numbers, lower: float = -np.inf, upper: float = np.inf
) -> Quadrature:
    """As `quadrature`, but joined from a rule for each of several equally probable pieces.

    One rule needs a smooth integrand. A SciPy density, such as Laplace's, may have a corner, and
    short pieces confine the harm that it does.
    """
    first, last = (family.cdf(end, *params) for end in (lower, upper))
    cuts = family.quantile(first + (last - first) * np.arange(1, pieces) / pieces, *params)
    edges = np.insert(cuts, [0, pieces - 1], [lower, upper], axis=-1)[..., np.newaxis]
    each = [np.expand_dims(value, -1) if np.ndim(value) else value for value in params]
    points, weights = quadrature(family, *each, lower=edges[..., :-1, :], upper=edges[..., 1:, :])
    shares = np.diff(family.cdf(edges, *each), axis=-2)
    weights = weights * shares / shares.sum(axis=-2, keepdims=True)
    # Only the two outer ends are tails. Elsewhere the lightest points add nothing.
    needed = np.tile(_WEIGHTS > 1e-17, (pieces, 1))
    needed[0, _Z < 0] = needed[-1, _Z > 0] = True
    return Quadrature(points[..., needed], weights[..., needed])


def _every_count(
    family: Family, params: tuple[Numbers, ...], lower: Numbers, upper: Numbers
) -> Quadrature:
    first = np.min(family.quantile(1e-40 * family.cdf(upper, *params), *params))
    last = np.max(family.isf(1e-40 * family.sf(lower, *params), *params))
    if not last - first < _MOST_COUNTS:
        raise ValueError(f"This {family} distribution spreads over too many counts to sum.")
    points = np.arange(first, last + 1)
    logs = np.where((points > lower) & (points <= upper), family.logpdf(points, *params), -np.inf)
    weights = special.softmax(logs, axis=-1)
    return Quadrature(np.broadcast_to(points, weights.shape), weights)


@np.errstate(all="ignore")
def integral(
    u: Callable[[Array], Array], family: Family, params: Sequence[float], stop: float, smooth: bool
) -> float:
    """The integral of u(x) f(x) up to ``stop``."""
    share = family.cdf(stop, *params)
    if not share > 0:
        return 0.0
    if family.discrete or (smooth and family.regular):
        rule = quadrature(family, *params, upper=stop)
    else:
        rule = in_pieces(200, family, *params, upper=stop)
    return float(share * rule.mean(u(rule.points)))


def limited_mean(family: Family, params: Sequence[float], limit: float) -> float:
    """E min(X, limit): the integral of x f(x) up to the limit, plus limit * S(limit)."""
    if limit == np.inf:
        return float(family.mean(*params))
    below = integral(np.positive, family, params, limit, smooth=True)
    return below + limit * float(family.sf(limit, *params))


def censoring_point(censored_at: Any) -> float:
    """The user's ``censored_at`` as an upper bound."""
    if censored_at is None:
        return np.inf
    if not isinstance(censored_at, numbers.Real) or np.isnan(float(censored_at)):
        raise ValueError(f"censored_at is one number, or None. Got {censored_at!r}.")
    return float(censored_at)

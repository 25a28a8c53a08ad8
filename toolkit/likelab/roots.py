"""The one root finder: Chandrupatla's (1997) method, for many equations at once."""

from collections.abc import Callable

import numpy as np

from likelab.arrays import Array, Numbers

_MOST_DOUBLINGS, _MOST_STEPS = 64, 200


def find_root(
    f: Callable[[Array], Numbers],
    low: Numbers,
    high: Numbers,
    *,
    limit: Numbers = np.inf,
    tolerance: Numbers = 0.0,
    whole: bool = False,
) -> Numbers:
    """The least x from ``low`` on at which the rising function ``f`` reaches 0, elementwise.

    The search looks up to ``high``, and then doubles its reach as far as ``limit``. If ``f`` is
    still negative there, or NaN, the result is infinite. ``f`` may jump, and with ``whole`` it is
    only asked about whole numbers. The search ends with a step shorter than ``tolerance``.

    >>> find_root(lambda x: x**2 - np.array([2, 900]), 0, 1).round(6)
    array([ 1.414214, 30.      ])
    >>> float(find_root(lambda k: k**2 - 50, 0, 1, whole=True))
    8.0
    """

    def value(x: Array) -> Array:
        y = np.asarray(f(x[()]), dtype=float)
        return np.fmax(y, -np.inf)

    start = b = np.asarray(low, dtype=float)
    a = np.asarray(np.minimum(high, limit), dtype=float)
    fb, fa = value(b), value(a)
    at_start = fb >= 0
    for _ in range(_MOST_DOUBLINGS):
        short = (fa < 0) & (a < limit) & ~at_start
        if not short.any():
            break
        b, fb = np.where(short, a, b), np.where(short, fa, fb)
        a = np.where(short, np.minimum(2 * a - start, limit), a)
        fa = value(a)
    bracketed = (fa >= 0) & ~at_start

    # The root lies between a, the newest point, and b. The point last dropped is c.
    with np.errstate(all="ignore"):
        share = np.where(np.isfinite(fa - fb), np.clip(fa / (fa - fb), 0.05, 0.95), 0.5)
    root, going = np.where(at_start, start, np.inf), bracketed
    for _ in range(_MOST_STEPS):
        x = a + share * (b - a)
        if whole:
            ends, arrived = np.maximum(a, b), np.abs(b - a) <= 1 + 1e-15 * np.abs(a)
            x = np.clip(np.rint(x), np.minimum(a, b) + 1, ends - 1)
        else:
            ends, arrived = x, np.abs(x - a) <= tolerance + 2e-16 * np.abs(a)
        root, going = np.where(going, ends, root), going & ~arrived
        if not np.count_nonzero(going):
            break
        x = np.where(going, x, a)
        fx = value(x)
        crossed = (fx >= 0) != (fa >= 0)
        c, fc = np.where(crossed, b, a), np.where(crossed, fb, fa)
        b, fb = np.where(crossed, a, b), np.where(crossed, fa, fb)
        a, fa = x, fx
        share = _next_share(a, b, c, fa, fb, fc)
    return root[()]


def _next_share(a: Array, b: Array, c: Array, fa: Array, fb: Array, fc: Array) -> Array:
    """How far from a towards b to look: by inverse interpolation if that is safe, else halfway."""
    with np.errstate(all="ignore"):
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        by_b, by_c = fa / (fb - fa) * fc / (fb - fc), fa / (fc - fa) * fb / (fc - fb)
        share = by_b + (c - a) / (b - a) * by_c
        return np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), share, 0.5)

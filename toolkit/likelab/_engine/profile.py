"""The profile log-likelihood of a quantity, and the search along it for an interval's ends."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from likelab._engine.global_maximum import Maximum
from likelab._engine.likelihood import Likelihood
from likelab._engine.maximise import Peaks, holding, peaks, peaks_with_restarts
from likelab._engine.quantities import IDENTITY, Quantity
from likelab._engine.roots import find_root
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch

#: The solver's coordinate that stands in for an open end.
_FAR = 30.0
_MOST_SEARCHES = 20


class Profile:
    """Called with values of the quantity, it gives the highest log-likelihood at each.

    Callers silence NumPy's floating-point warnings.
    """

    def __init__(self, likelihood: Likelihood, maximum: Maximum, quantity: Quantity) -> None:
        self.likelihood, self.at, self.quantity = likelihood, maximum.coordinates, quantity
        self.top = maximum.loglik
        forward = quantity.link.forward
        #: The estimate and its standard error, on the scale of the link.
        self.centre = float(forward(quantity.value(*maximum.estimate)))
        self.se, covariance = maximum.delta_method(lambda *p: forward(quantity.value(*p)))
        #: How theta moves with the quantity along the profile, near the estimate.
        self.regression = covariance / self.se / self.se
        #: Where to start for the next values, of shape (tries, values, parameters).
        self.starts: Array | None = None

    def __call__(self, values: Array) -> Array:
        self.found = self.peaks_at(values)
        return self.found.loglik

    def peaks_at(self, values: Array) -> Peaks:
        """The best parameters with the quantity held at each of ``values``."""
        starts, self.starts = self.starts, None
        if starts is None:
            return self._climb(np.repeat(self.at.origin, len(values), axis=0), values)
        if len(starts) == 1:
            return self._climb(starts[0], values)
        tries = self._climb(np.concatenate(starts), np.tile(values, len(starts)))
        best = tries.loglik.reshape(len(starts), -1).argmax(axis=0)
        return tries.take(best * len(values) + np.arange(len(values)))

    def _climb(self, starts: Array, values: Array) -> Peaks:
        held = self.quantity.hold(self.at._replace(origin=starts), values)
        return peaks_with_restarts(self.likelihood, held)

    def of_each(self, batch: Batch, value: float, start: tuple[float, ...]) -> Array:
        """The profile log-likelihood of each sample of a batch, at one value."""
        starts = self.at._replace(origin=np.tile(start, (batch.size, 1)))
        held = self.quantity.hold(starts, np.full(batch.size, value))
        loglik = peaks(Likelihood.of(batch, self.at.family), held).loglik
        return np.where(loglik > -np.inf, loglik, np.nan)

    def is_bounded(self, ends: Array) -> Array:
        """Which ends lie inside the quantity's range."""
        return np.isfinite(self.quantity.link.forward(ends))

    def solve(self, W: Callable[[Array], Array], roots: Numbers) -> Array:
        """Where W equals each of ``roots`` squared: below the estimate for a positive root.

        A value that W never reaches gives the end of the quantity's range.
        """
        search = _Search(self, W, np.asarray(roots, dtype=float))
        return self.quantity.link.back(self.centre + search.sides * search.run())


class _Search:
    """Finds the distances from the estimate to several ends at once, on the scale of the link."""

    def __init__(self, profile: Profile, W: Callable[[Array], Array], roots: Array) -> None:
        self.profile, self.W, self.link = profile, W, profile.quantity.link
        self.sides, self.z = np.where(roots > 0, -1, 1), np.abs(roots)
        self.far = 8 * (profile.se if self.link is IDENTITY else min(profile.se, 1.0))
        #: For each end: the last distance tried and the excess there,
        self.tried, self.last = np.zeros(len(roots)), -self.z
        self.is_level, self.is_doubtful = np.zeros((2, len(roots)), dtype=bool)
        #: and the parameters from which to go on, with their change for each unit of distance.
        self.nearby = np.repeat(profile.at.origin, len(roots), axis=0)
        self.drift, at = np.zeros(self.nearby.shape), profile.at
        self.is_real = np.array([at.is_real(i) for i in range(self.nearby.shape[1])])
        for index, slope in zip(at.free, profile.regression.tolist(), strict=True):
            self.drift[:, index] = self.sides * slope * (at.unit(index) if at.is_real(index) else 1)

    def excess(self, distances: Array) -> Array:
        """sqrt(W) - z, which is nearly linear, so that the search ends in a few steps."""
        (ends,) = ((distances != self.tried) & ~self.is_level & (distances < np.inf)).nonzero()
        if len(ends) == 0:
            return self.last.copy()
        profile, distance, nearby = self.profile, distances[ends], self.nearby[ends]
        step = (distance - self.tried[ends])[:, np.newaxis]
        is_sure = profile.likelihood.is_unimodal and not np.count_nonzero(
            self.is_doubtful[ends] | (distance > self.far)
        )
        if is_sure:
            shift = step * self.drift[ends]
            profile.starts = np.where(self.is_real, nearby + shift, nearby * np.exp(shift))[None]
        else:  # far along a ridge the point nearby is the better start, and else the estimate
            profile.starts = np.array(np.broadcast_arrays(profile.at.origin, nearby))
        W = self.W(self.link.back(profile.centre + self.sides[ends] * distance))
        now = np.sqrt(np.minimum(np.maximum(W, 0), 1e6)) - self.z[ends]

        found, _, converged = profile.found
        if is_sure and converged.all():
            self.drift[ends] = np.where(self.is_real, found - nearby, np.log(found / nearby)) / step
            self.nearby[ends] = found
        else:  # only a point inside the interval is known to lie on the right ridge
            self.nearby[ends[now < 0]] = found[now < 0]
            self.is_doubtful[ends] = True
            has_doubled = distance >= np.maximum(self.far, 1.9 * self.tried[ends])
            self.is_level[ends] = has_doubled & (np.abs(now - self.last[ends]) < -now / 1000)
        self.tried[ends], self.last[ends] = distance, now
        return self.last.copy()

    def run(self) -> Array:
        se = self.profile.se
        reach = min(self.link.reach, 1e8 * se)
        low, high = np.zeros(len(self.z)), np.minimum(1.4 * self.z * se, reach / 100)
        # The last step is taken too, and on a smooth profile it all but squares the error.
        tolerance = (2e-4 if self.profile.likelihood.is_unimodal else 1e-5) * np.minimum(se, high)
        for _ in range(_MOST_SEARCHES):
            roots = find_root(self.excess, low, high, limit=reach, tolerance=tolerance)
            # A climb that failed looks like a drop. From a nearer start it may succeed.
            doubtful = self.is_doubtful & (roots < np.inf)
            if not (doubtful & (self.excess(np.where(doubtful, 1.001 * roots, np.inf)) < 0)).any():
                break
            low = np.where(doubtful & (self.last < 0), self.tried, np.minimum(0.999 * roots, reach))
            high = 2 * low
        # A profile that lies level and then plunges has run out of digits, not of likelihood.
        if np.count_nonzero(far := (self.far / 2 < roots) & (roots < np.inf)):
            nearer, further = (self.excess(np.where(far, s * roots, np.inf)) for s in (0.6, 0.8))
            roots = np.where(far & (np.abs(further - nearer) < -further / 50), np.inf, roots)
        return roots


def image_interval(profile: Profile, ends: tuple[float, float]) -> tuple[float, float]:
    """The range of a quantity while the only free parameter runs between ``ends``.

    This is its profile interval, even if it is constant or turns back on the way.
    """
    at, quantity, link = profile.at, profile.quantity, profile.quantity.link

    def along(thetas: Array) -> Array:
        values = quantity.value(*at.params(thetas.reshape(-1, 1, 1)))
        return np.broadcast_to(np.ravel(link.forward(values)), thetas.shape)

    def end(side: int) -> float:
        low, high = np.where(np.isinf(limits), np.sign(limits) * _FAR, limits)
        thetas = np.linspace(low, high, 101)
        values = side * along(thetas)
        for is_open, (last, previous) in zip(
            np.isinf(limits), (values[:2], values[:-3:-1]), strict=True
        ):
            if is_open and last - previous > 1e-6 * profile.se + 1e-9 * abs(last):
                return float(link.back(side * np.inf))
        for _ in range(3):
            best = int(np.nanargmax(values))
            if best in (0, 100):
                break
            thetas = np.linspace(thetas[best - 1], thetas[best + 1], 101)
            values = side * along(thetas)
        return float(link.back(side * np.nanmax(values)))

    (index,) = at.free
    limits = at.theta(holding(at, index, np.array(ends)).origin)[:, index]
    return end(-1), end(1)

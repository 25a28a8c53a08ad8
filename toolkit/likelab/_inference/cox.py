"""The moments and the null distribution of Cox's statistic, and the cases that have none."""

from collections.abc import Mapping
from functools import cached_property, partial
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np

from likelab._engine.arguments import check_choice
from likelab._engine.coordinates import columns
from likelab._engine.expectation import UNITS, fit_body
from likelab._engine.fit_batch import BatchFit, fit_batch
from likelab._engine.interpolation import interpolated
from likelab._engine.likelihood import row_logliks
from likelab._engine.model import Model
from likelab._engine.quadrature import Quadrature, in_pieces, quadrature
from likelab._engine.resampling.bootstrap import bootstrap, from_model
from likelab._engine.scores import coordinate_scores
from likelab._inference.fits import require_fits
from likelab._inference.nesting import nesting
from likelab.arrays import Array, Numbers
from likelab.data.batch import Batch
from likelab.data.sample import Sample
from likelab.errors import DataError, FitError
from likelab.results.fit import Fit

_STEP, _PIECES = 1e-6, 8
# A smaller variance for each unit is numerical error: the two models coincide.
_LEAST_VARIANCE = 1e-10
#: A null model that can be negative with no more than this probability is taken to be positive.
NEGLIGIBLE = 1e-10
# Up to this many units, a 5% test by the normal limit may reject under 3.5%.
_SMALL_SAMPLE = 300
# With a smaller deviation, the terms that the normal limit neglects are as large as those it keeps.
_SMALL_DEVIATION = 0.5
_LEAST_RESAMPLES = 50
_ADVICE = f"Cox's test needs {_LEAST_RESAMPLES}: ask for more resamples, or a simpler null model."


class Moments(NamedTuple):
    """Of a = log f(X) - log g*(X), for X from f and g* the rival nearest to f. A line for each f.

    They are NaN or infinite where they do not exist.
    """

    mean: Array
    #: Var(a) - C' I^-1 C: the variance that is left after a regression on the score of f.
    v: Array
    nearest: BatchFit

    def usable(self) -> Array:
        """The mean and v side by side, NaN where T* does not exist."""
        mean, v, nearest = self
        exists = np.isfinite(mean + v) & (v > _LEAST_VARIANCE) & nearest.converged
        return np.where(exists[:, np.newaxis], np.column_stack([mean, v]), np.nan)


def standardise(difference: Numbers, n: int, usable: Array) -> Array:
    """T* for many samples at once, from `Moments.usable`."""
    mean, v = usable.T
    return (difference - n * mean) / np.sqrt(n * v)


@np.errstate(all="ignore")
def cox_moments(
    null: Model,
    estimates: Array,
    rival: Model,
    window: tuple[float, float] = (-np.inf, np.inf),
    start: Mapping[str, Numbers] | None = None,
) -> Moments:
    """The moments under the null family at each line of ``estimates``."""
    is_smooth = null.family.regular and rival.family.regular
    integrate: Any = quadrature if is_smooth else partial(in_pieces, _PIECES)
    x, weights = integrate(null.family, *columns(estimates), lower=window[0], upper=window[1])
    possible = x > rival.family.lower_limit  # the others have negligible probability
    x = np.where(possible, x, np.median(x, axis=1, keepdims=True))
    weights = np.where(possible, weights, 0)
    units = Batch.of(x, None, UNITS * weights, *window)
    rough = fit_body(units, rival.family, rival.fixed, start)
    nearest = fit_batch(units, rival.family, fixed=rival.fixed, start=rough.params)

    log_f = partial(row_logliks, units, null.family)
    a = log_f(*columns(estimates)) - nearest.contributions(units)
    scores = coordinate_scores(null.coordinates(estimates), log_f, _STEP)
    terms = np.where(weights > 0, [a, *(np.where(np.isfinite(s), s, 0) for s in scores)], 0)
    terms -= np.vecdot(weights, terms)[..., np.newaxis]
    covariances = np.einsum("ibx,jbx->bij", weights * terms, terms)
    C, I = covariances[:, 0, 1:], covariances[:, 1:, 1:]
    is_regular = np.linalg.det(np.nan_to_num(I)) > 0
    I[~is_regular] = np.eye(len(scores))
    explained = np.vecdot(C, np.linalg.solve(I, C[..., np.newaxis])[..., 0])
    mean = Quadrature(x, weights).mean
    return Moments(mean(a), np.where(is_regular, mean(terms[0] ** 2) - explained, np.nan), nearest)


class NotSeparateError(DataError):
    """The rival family holds the fitted null model, or the other way round."""


def require_separate(f: Fit, g: Fit, method: str) -> None:
    """Refuse a pair that Cox's test cannot compare by this method."""
    require_fits(f, g)
    if f.family.discrete or g.family.discrete:
        raise DataError(
            "Cox's test is computed here for continuous families only.",
            "For counts use likelihood_ratio_test or vuong_test.",
        )
    for inner, outer in (f, g), (g, f):
        if nesting(inner, outer):
            raise DataError(
                f"{inner.label} is nested in {outer.label}, as a special case or a limit, and "
                "Cox's test is for non-nested families.",
                "Use likelihood_ratio_test.",
            )
    check_choice("method", method, ("auto", "asymptotic", "bootstrap"))
    if method == "asymptotic" and not has_textbook_form(f.sample):
        raise DataError(
            "The asymptotic form of Cox's test needs exact values with at most one truncation "
            "window.",
            "For censored, grouped or row-by-row truncated data use method='bootstrap'.",
        )


def cautions(n: int, v: float) -> tuple[str, ...]:
    """Why the normal limit is rough for n units of variance v, if it is."""
    if n > _SMALL_SAMPLE and n * v >= _SMALL_DEVIATION**2:
        return ()
    cause = f"With {n} units" if n <= _SMALL_SAMPLE else "The fitted models nearly coincide, so"
    return (f"{cause} the normal limit is rough. For a calibrated test pass method='bootstrap'.",)


def has_textbook_form(sample: Sample) -> bool:
    """Whether the units are exact values from one distribution."""
    limits = sample.left_truncation, sample.right_truncation
    return bool(sample.exact[sample.counts > 0].all()) and all((x == x[0]).all() for x in limits)


class Direction:
    """One direction of the test: the fitted null model f against the rival g."""

    def __init__(self, f: Fit, g: Fit) -> None:
        self.f, self.g = f, g
        self.null, self.rival = Model(f.family, f.fixed), Model(g.family, g.fixed)
        self.coordinates = self.null.coordinates(np.array([f.arguments]))

    @cached_property
    def _moments(self) -> Moments:
        """By quadrature, or a DataError that says why they do not exist."""
        f, g = self.f, self.g
        self._require(NEGLIGIBLE, smooth=[f])
        estimate = np.array([f.arguments])
        found = cox_moments(self.null, estimate, self.rival, f.sample.window, g.params)
        if found.v[0] <= _LEAST_VARIANCE:
            raise self._coincidence()
        remedy = "Use method='bootstrap', which needs no moments."
        remedy = "Use vuong_test." if _has_corner(g) else remedy
        if not (np.isfinite(found.mean[0]) and found.nearest.converged[0]):
            raise DataError(
                f"Under the fitted {f.label} model, the expected log-likelihood of {g.label} does "
                "not exist or has no smooth maximum: the tails or the ranges are too unlike, or a "
                "parameter runs away. So Cox's statistic has no centre.",
                remedy,
            )
        if not np.isfinite(found.v[0]):
            raise DataError(
                f"The fitted {f.label} model has so heavy a tail that the variance of the "
                f"{g.label} log-likelihood does not exist, so Cox's statistic has no normal limit.",
                remedy,
            )
        return found

    def moments(self, method: str) -> Moments | None:
        """The moments of a under f. None if only the bootstrap, which was asked for, has them."""
        if method == "bootstrap":
            self._require(0.01 / self.f.n, smooth=[self.f, self.g])
        try:
            return self._moments if has_textbook_form(self.f.sample) else None
        except DataError as error:
            if method == "bootstrap" and not isinstance(error, NotSeparateError):
                return None
            raise

    @property
    def is_rough(self) -> bool:
        """Whether the normal limit is rough, or there is none."""
        try:
            return self.f.n <= _SMALL_SAMPLE or bool(cautions(self.f.n, self._moments.v[0]))
        except DataError:
            return True

    def resampled_statistics(self, resamples: int, rng: np.random.Generator) -> Array:
        """T* of each resample, standardised by quadrature just as the observed one was."""
        f, g = self.f, self.g
        if not (f.family.regular and g.family.regular):
            # SciPy's quantiles are too slow for that. The regression ranks the data among the
            # resamples instead, and they are shifted to where quadrature puts the data.
            E_a, v, statistics = self.simulated_moments(resamples, rng)
            both = np.vstack([self._moments.usable(), [E_a, v]])
            by_quadrature, by_regression = standardise(f.loglik - g.loglik, f.n, both)
            return statistics + by_quadrature - by_regression
        start = {name: values[0] for name, values in self._moments.nearest.params.items()}
        at = partial(cox_moments, self.null, rival=self.rival, window=f.sample.window, start=start)

        def moments(moves: Array) -> Array:
            estimates = np.hstack(np.broadcast_arrays(*self.coordinates.params(moves)))
            parts = np.array_split(estimates, 1 + len(estimates) // 500)
            return np.vstack([at(part).usable() for part in parts])

        differences, moves = self._refits(resamples, rng)
        statistics = standardise(differences, f.n, interpolated(moments, moves))
        if (count := np.isfinite(statistics).sum()) < _LEAST_RESAMPLES:
            raise FitError(f"Only {count} of {resamples} resamples gave a statistic.", _ADVICE)
        return statistics[np.isfinite(statistics)]

    def simulated_moments(self, resamples: int, rng: Any) -> tuple[float, float, Array]:
        """E(a) and v for one unit, and the resamples' T*.

        Cox subtracts the difference that is expected at each sample's own estimate. A regression
        of the resamples' differences on their estimates does that for any design: its intercept is
        the expectation at our estimate, and its residuals are the numerators of their T*.
        """
        differences, moves = self._refits(resamples, rng)
        products = [a * b for a, b in combinations_with_replacement(moves.T, 2)]
        design = np.column_stack([np.ones(len(differences)), moves, *products])
        design /= np.abs(design).max(axis=0)
        coefficients = np.linalg.lstsq(design, differences)[0]
        residuals = differences - design @ coefficients
        if (deviation := float(residuals.std(ddof=design.shape[1]))) < 1e-6:
            raise self._coincidence()
        return coefficients[0] / self.f.n, deviation**2 / self.f.n, residuals / deviation

    def _refits(self, resamples: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Each resample's difference of log-likelihoods, and how far its null estimate moved."""

        def refit(batch: Batch) -> Array:
            f, g = self.f.refit(batch), self.g.refit(batch)
            # A rival that runs away has still come close to the top of its likelihood.
            good = f.converged & np.isfinite(g.loglik)
            moves = self.coordinates.theta(f.estimates[good])[:, list(self.coordinates.free)]
            return np.column_stack([f.loglik[good] - g.loglik[good], moves])

        source = from_model(self.f)
        found = bootstrap(refit, source, resamples, rng, least=_LEAST_RESAMPLES, advice=_ADVICE)
        return found[:, 0], found[:, 1:]

    def _require(self, allowed: float, smooth: list[Fit]) -> None:
        """Refuse more probability than ``allowed`` outside g's support, and a fit at a corner."""
        f, g = self.f, self.g
        if (outside := f.corrected_cdf(g.family.lower_limit)) > allowed:
            raise DataError(
                f"The fitted {f.label} model gives probability {outside:.2g} to negative values, "
                f"which {g.label} cannot produce, so the expected log-likelihood of {g.label} does "
                "not exist.",
                f"Take {g.label} as the null model, or use vuong_test.",
            )
        for fit in filter(_has_corner, smooth):
            raise DataError(
                f"The {fit.label} fit lies at a corner of its likelihood or at the edge of its "
                "support, where Cox's variance does not hold and resamples cannot be refitted "
                "reliably.",
                "Fix the parameter that sets the corner, or use vuong_test.",
            )

    def _coincidence(self) -> DataError:
        return NotSeparateError(
            f"The {self.g.label} family can match the fitted {self.f.label} model exactly, so the "
            "two are nested or overlap here, and Cox's statistic has no variance.",
            "Use likelihood_ratio_test.",
        )


def _has_corner(fit: Fit) -> bool:
    return bool(np.isnan(fit.cov).any())

"""The log-likelihood of one sample, as a surface for the taught Newton-Raphson to climb."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from likelab._engine.batched_newton import Axes, Local
from likelab._engine.condense import condensed
from likelab._engine.coordinates import Coordinates
from likelab._engine.global_maximum import find_maximum, is_trusted
from likelab._engine.likelihood import SampleLikelihood, Term
from likelab._engine.maximise import peaks
from likelab._engine.maximum import Maximum
from likelab._engine.model import Model
from likelab._engine.objective import PIECE, between, objective_for
from likelab._engine.surface import Step, Surface, Verdict, is_positive, solve
from likelab.arrays import Array
from likelab.families.location_scale import LocationScale

#: A longer step than this in any coordinate counts as a fall, and so is halved untried.
LONGEST_STEP = 2.0
#: A parameter that runs away keeps taking longer steps than this, for no gain.
_LAST_STEP = 1e-5
_MANY_ROWS = 20_000
_SIGNS = np.array([[-1.0], [1.0]])
_NOWHERE = Local(np.array(np.nan), np.empty(0), np.eye(0))


def in_coordinates(likelihood: SampleLikelihood, model: Model) -> FamilySurface:
    """A likelihood as a function of theta, which is 0 at a guess from the data."""
    family = model.family
    is_concave = isinstance(family, LocationScale) and len(family.parameters) == 2
    is_plain = likelihood.terms and not model.fixed
    return (_Concave if is_concave and is_plain else FamilySurface)(likelihood, model)


class LogLikelihood(Surface):
    """The score and the information are worked out together, and kept for the last point."""

    #: In standard errors. The last step is taken too, so this bounds the information's error.
    tolerance = 1e-7
    start: Array
    point: list[float] | None = None

    def _expand(self, point: list[float]) -> Local:
        raise NotImplementedError

    def _at(self, theta: Array) -> Local:
        if (point := theta.tolist()) != self.point:
            self.point, self.local = point, self._expand(point)
        return self.local

    def __call__(self, theta: Array) -> float:
        loglik = float(self._at(theta).loglik)
        return loglik if loglik < math.inf else math.nan

    def score(self, theta: Array) -> Array:
        return self._at(theta).score

    def information(self, theta: Array) -> Array:
        return self._at(theta).information

    def checked(self, derivative: Callable[[Array], Any], order: int) -> Callable[[Array], Array]:
        return derivative


class FamilySurface(LogLikelihood):
    """Any family with a sample, in the coordinates and with the derivatives of the batched loop."""

    least_information = 1e-7

    def __init__(self, likelihood: SampleLikelihood, model: Model) -> None:
        self.likelihood, self.model = likelihood, model
        self.start = self.iterate = np.zeros(len(self.coordinates.free))
        self.axes: Axes | None = None
        if self.coordinates.free:
            self.objective = objective_for(likelihood, self.coordinates)

    @cached_property
    def coordinates(self) -> Coordinates:
        """About a guess from the data."""
        assert self.likelihood.batch is not None
        guess = self.model.coordinates(self.model.guess(self.likelihood.batch))
        if (short := condensed(self.likelihood)) is self.likelihood:
            return guess
        near = peaks(short, guess)  # which leaves only a step or two for all the rows
        return guess.about(near.params) if near.converged[0] else guess

    def _expand(self, point: list[float]) -> Local:
        if not (point and np.abs(point - self.iterate).max() < LONGEST_STEP):
            return _NOWHERE
        loglik, score, information = self.objective(np.array([point]), self.axes)
        return Local(loglik[0], score[0], information[0])

    def score(self, theta: Array) -> Array:
        # Differences are taken along the axes of the last iterate's information.
        self.iterate, (loglik, score, information) = theta, self._at(theta)
        if self.point and not self.objective.is_exact and np.isfinite(information).all():
            is_first, axes = self.axes is None, np.linalg.eigh(information[np.newaxis])
            self.axes = Axes(*axes, np.array([loglik]))
            if is_first and abs(solve(information, score, True).dot(score)) < 1e-8:
                self.local = self._expand(self.point)  # with no axes they are too rough to end on
        return self.local.score

    def judge(self, steps: Sequence[Step], tolerance: float, limit: int) -> Verdict:
        theta, loglik, score, information = steps[-1]
        step = solve(information, score, True)
        gain = step.dot(score)
        self.end = theta + step, loglik + gain / 2, information
        is_level = gain < max(1e-8, tolerance**2) and step.dot(step) < _LAST_STEP**2
        is_peak = is_level and is_positive(information, self.least_information)
        return bool(is_peak and loglik > -math.inf), ""

    def highest_peak(self, iterates: Array, converged: bool) -> Maximum:
        """The end of the climb, unless it failed or a higher peak is found. See `find_maximum`."""
        known = None
        if converged:
            iterates[-1], loglik, information = self.end
            known = self._maximum(iterates, loglik, information)
            if self.model.family.regular and is_trusted(self.likelihood, known.information):
                return known
        return find_maximum(self.likelihood, self.coordinates, known)

    def _maximum(self, thetas: Array, loglik: float, information: Array) -> Maximum:
        return Maximum.reached(self.coordinates, thetas, loglik, information)


class _Concave(FamilySurface):
    """A location-scale family with both parameters free, and theta = (a, b - 1).

    With y standardised at the start, z = b y - a. Without truncation the log-likelihood is concave
    in a and b (Pratt, 1981) and nearly a parabola, so a climb takes three or four steps. Its
    derivatives are sums of those of the standard law, with the fixed weights 1, y and y^2.
    """

    least_information = 1e-13
    score = LogLikelihood.score

    def __init__(self, likelihood: SampleLikelihood, model: Model) -> None:
        family = model.family
        assert isinstance(family, LocationScale)
        self.likelihood, self.model, self.family = likelihood, model, family
        self.start, parts, terms = np.zeros(2), family.law.density_parts, likelihood.terms
        # All the points lie in one array, term after term, since each call of NumPy counts here.
        y = family.to_y(np.concatenate([x[0] for term in terms for x in term.points]))
        w = np.concatenate([term.weights[0] for term in terms for _ in term.points])
        self.location, self.spread = _first_guess(family, likelihood, y, w)
        y -= self.location
        y /= self.spread

        #: For each term of exact values: their number, mean and sum of squares about the mean.
        self.exact: list[tuple[float, float, float]] = []
        spans: list[tuple[Term, int, int]] = []
        stop = 0
        for term in terms:
            first, stop = stop, stop + term.weights.size * len(term.points)
            if term.kind == "density":  # a parabola, which those settle, plus a tail's term
                ys, ws = y[first:stop], w[first:stop]
                mean = float(ws.dot(ys)) / (n := float(ws.sum()))
                self.exact.append((n, mean, float(ws.dot((ys - mean) ** 2)) if parts.bend else 0.0))
                if not parts.tails:
                    continue
                ws *= parts.tails
                term = Term(parts.tail, (), ws, False)
            elif spans and spans[-1][0].kind == term.kind and not term.is_window:
                _, first, _ = spans.pop()
            spans.append((term, first, stop))
        self.pieces = [piece for span in spans for piece in _pieces(*span, y, w)]
        if likelihood.is_unimodal:  # a step of 1e-6 changes the information by about as much
            self.tolerance = 1e-6 * min(max(self.exact[0][0] if self.exact else 0, 100), 1e6) ** 0.5

    def _expand(self, point: list[float]) -> Local:
        a, b, law = point[0], 1 + point[1], self.family.law
        if not b > 0:
            return _NOWHERE
        loglik = by_a = by_b = j_aa = j_ab = j_bb = 0.0
        c0, c1, c2, _, _ = law.density_parts
        for n, mean, squares in self.exact:
            z, log_x = b * mean - a, self.location + self.spread * mean
            log_slope = math.log(b / self.spread) - (log_x if self.family.on_log_scale else 0)
            loglik += n * (log_slope + c0 + z * (c1 + c2 * z / 2)) + c2 * b * b * squares / 2
            g1, g2 = n * (c1 + c2 * z), n * c2
            by_a, by_b = by_a - g1, by_b + g1 * mean + c2 * b * squares + n / b
            j_aa, j_ab = j_aa - g2, j_ab + g2 * mean
            j_bb += n / b / b - g2 * mean * mean - c2 * squares
        for term, y, w, moments in self.pieces:
            if term.kind == "between":
                value, first, bend = between(law, b * y - a)
                # Both ends move together, and log P loses the square of its first derivative.
                slopes = np.array([first[1] - first[0], (moved := first * y)[1] - moved[0]])
                g1, g1y = slopes.dot(w).tolist()
                (aa, ab), (_, bb) = (slopes * w).dot(slopes.T).tolist()
                j_aa, j_ab, j_bb = j_aa + aa, j_ab - ab, j_bb + bb
            else:
                value, slope, bend = getattr(law, term.kind)(b * y - a)
                g1, g1y, _ = moments.dot(slope).tolist()
            g, (g2, g2y, g2yy) = float(w.dot(value)), moments.dot(bend.ravel()).tolist()
            loglik += term.guard(np.array(g)).item() if term.is_window else g
            by_a, by_b = by_a - g1, by_b + g1y
            j_aa, j_ab, j_bb = j_aa - g2, j_ab + g2y, j_bb - g2yy
        return Local(loglik, np.array([by_a, by_b]), np.array([[j_aa, j_ab], [j_ab, j_bb]]))

    def _maximum(self, thetas: Array, loglik: float, information: Array) -> Maximum:
        family, spreads = self.family, self.spread / (1 + thetas[:, 1])
        locations, (a, b) = self.location + spreads * thetas[:, 0], thetas[-1].tolist()
        path = np.array(family.from_location_spread(locations, spreads)).T
        # d(a, b) / d(location, log spread). A real location moves in units of the spread.
        rate = 1 if family.real else (1 + b) / self.spread
        change = np.array([[rate, -a], [0, -1 - b]]).dot(family.jacobian)
        centred = Coordinates(family, path[-1:], (0, 1))
        return Maximum(centred, float(loglik), change.T.dot(information).dot(change), path)


def _first_guess(
    family: LocationScale, likelihood: SampleLikelihood, y: Array, w: Array
) -> tuple[float, float]:
    """A location and a spread, from the recorded points and the middles of intervals.

    The family's own start is made for batches, and would add a tenth to the time of a small fit.
    """
    seen = [term for term in likelihood.terms if not term.is_window]
    if len(seen) < len(likelihood.terms):
        y, w = y[w > 0], w[w > 0]
    if seen and seen[-1].kind == "between":  # its two ends come last
        k = seen[-1].weights.size
        y, w = np.concatenate([y[: -2 * k], (y[-2 * k : -k] + y[-k:]) / 2]), w[:-k]
    mean = float(w.dot(y)) / (units := float(w.sum()) or 1.0)
    deviation = math.sqrt(w.dot(np.square(y - mean)) / units)
    deviation = deviation if 1e-14 * abs(mean) < deviation < math.inf else 1.0
    # Censored units live on, by roughly a standard deviation.
    living = sum([t.weights.sum() for t in seen if t.kind == "survival"]) / units
    spread = deviation / family.law.standard_deviation
    location = mean + 1.2 * float(living) * deviation - family.law.mean * spread
    if len(y) > _MANY_ROWS:  # a fit to a few of the rows saves two steps over them all
        few = SampleLikelihood(family, [term.thinned(32) for term in likelihood.terms])
        origin = np.array([family.from_location_spread(*np.array([location, spread]))])
        if (near := peaks(few, Coordinates(family, origin, (0, 1)), 1e-3)).converged[0]:
            return family.location_spread(*near.params[0].tolist())
    return location, spread


def _pieces(
    term: Term, first: int, stop: int, y: Array, w: Array
) -> Iterator[tuple[Term, Array, Array, Array]]:
    """The term's y, w and the weights w (1, y, y^2), in pieces that stay in the cache."""
    y, w = y[first:stop], w[first:stop]
    if is_between := term.kind == "between":
        y, w = y.reshape(2, -1), w[: len(w) // 2]
    for start in range(0, len(w), PIECE):
        ys, ws = y[..., start : start + PIECE], w[start : start + PIECE]
        signed = ws * _SIGNS if is_between else ws
        yield term, ys, ws, np.array([signed, wy := signed * ys, wy * ys]).reshape(3, -1)

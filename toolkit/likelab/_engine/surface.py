"""What the taught Newton-Raphson relies on: checks, differences, steps and the final verdict."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from likelab.arrays import Array, Numbers
from likelab.errors import FitError

_ON_A_BOUND = (
    "The climb ended against a bound, where the score need not be zero. For a maximum there, use "
    "fit_likelihood with bounds=."
)
#: Whether a climb ended at a maximum, and why.
Verdict = tuple[bool, str]


class Step(NamedTuple):
    """One iterate, with the value, slope and curvature that define its parabola."""

    estimate: Numbers
    loglik: float
    score: Numbers
    information: Numbers


class Surface:
    """A user's log-likelihood as a function of a vector, which is NaN outside its domain."""

    #: Whether the user's function takes one number.
    scalar = False

    def __init__(
        self, loglik: Callable[[Any], Any], scalar: bool, is_climbed: bool = False
    ) -> None:
        self.loglik, self.scalar, self.is_climbed = loglik, scalar, is_climbed

    def __call__(self, theta: Array) -> float:
        try:
            returned = self._ask(self.loglik, theta)
        except (ArithmeticError, ValueError) as error:
            if not is_out_of_domain(error):
                raise
            return np.nan
        if returned is None:
            raise ValueError("loglik returned None. Is a return missing?")
        value = np.asarray(returned)
        if value.size != 1:
            raise ValueError(f"loglik returned {value.size} numbers, not one. Is a sum missing?")
        # A fractional power of a negative float is complex in plain Python.
        return np.nan if np.iscomplex(value).any() or value == np.inf else float(value.real.item())

    def _ask(self, function: Callable[[Any], Any], theta: Array) -> Any:
        with np.errstate(all="ignore"):
            return function(theta[0] if self.scalar else theta.copy())

    def checked(self, derivative: Callable[[Any], Any], order: int) -> Callable[[Array], Array]:
        """A score (order 1) or information (order 2), asked only where the function is finite."""

        def at(theta: Array) -> Array:
            shape = theta.shape * order
            if not np.isfinite(self(theta)):
                return np.full(shape, np.nan)
            value = np.asarray(self._ask(derivative, theta), dtype=float)
            if value.size != np.prod(shape):
                what = "score" if order == 1 else "information"
                raise ValueError(f"{what} returned shape {value.shape}, but {shape} was expected.")
            return value.reshape(shape)

        return at

    def score(self, theta: Numbers) -> Array:
        """The gradient, by central differences."""
        theta = np.atleast_1d(theta)

        def slopes(deltas: Array) -> Array:
            rises = np.array([self(theta + d) - self(theta - d) for d in np.diag(deltas)])
            return rises / deltas / 2

        return richardson(slopes, self.widths(theta))

    def bend(self, theta: Array, step: Array) -> float:
        """The size of the second difference."""
        return abs(self(theta + step) + self(theta - step) - 2 * self(theta))

    def widths(self, theta: Array) -> Array:
        """For each parameter, a distance over which the function bends like a parabola."""
        return np.array([self._width(theta, axis) for axis in np.eye(len(theta))])

    def _width(self, theta: Array, axis: Array) -> float:
        rounding = 1e-16 * max(abs(self(theta)), 1.0)
        # A power of 2 is added to the parameter without rounding, however large that is.
        width = 2.0 ** round(float(np.log2(0.1 * abs(theta @ axis) or 0.1)))
        for _ in range(60):
            is_faint = self.bend(theta, width * axis) < 1e10 * rounding
            if not (is_faint and self.bend(theta, 4 * width * axis) < np.inf):
                break
            width *= 2
        for _ in range(60):
            # A parabola bends 16 times less over a quarter of the width. A narrow bump bends by
            # more than that, and an exponential tail by less.
            wide, narrow = self.bend(theta, width * axis), self.bend(theta, width / 4 * axis)
            is_parabola = wide / 24 - 1e3 * rounding <= narrow <= wide / 12 + 1e6 * rounding
            if wide <= max(0.2, 1e12 * rounding) and is_parabola:
                break
            width /= 2
        return float(width)

    def refuse_corner(self, theta: Array, information: Array) -> None:
        """Differences give a number even where there is no second derivative."""
        if self.is_climbed:
            return  # a climb may pass over a corner, and is judged where it ends
        # Over a short step a smooth function bends by the square of the step, and a corner by more.
        noise, steps = 1e-12 * max(abs(self(theta)), 1.0), np.diag(self.widths(theta))
        is_corner = any(self.bend(theta, h / 8) > self.bend(theta, h) / 16 + noise for h in steps)
        if is_corner or self._is_on_a_bound(theta) or not np.isfinite(information).all():
            raise FitError(
                f"The log-likelihood has no second derivative at {theta.squeeze()}: is it on a "
                "bound, or a corner?"
            )

    def _is_on_a_bound(self, theta: Array) -> bool:
        """Whether the function is undefined so near that no difference can see it bend."""
        return any(
            not np.isfinite(self.bend(theta, 8 * step))
            and abs(self(theta + step) - self(theta - step)) < 1e-9 * max(abs(self(theta)), 1)
            for step in np.diag(self.widths(theta))
        )

    def judge(self, steps: Sequence[Step], tolerance: float, limit: int) -> Verdict:
        """Whether a climb ended at a maximum, and if not, what stopped it."""
        theta, value, score, information = steps[-1]
        if not np.isfinite(value):
            return False, "The last step left the region where the log-likelihood is defined."
        if self._is_on_a_bound(theta):
            return False, _ON_A_BOUND
        step = solve(information, score, True)
        if not np.isfinite(step).all() or not information.any():
            return False, "The information is zero or undefined, so the parabola has no vertex."
        gain, has_stalled = abs(step @ score), len(steps) <= limit
        # So small a rise may be lost in the function's own rounding.
        least = tolerance**2 + 1e-20 * abs(value) + (1e-8 if has_stalled else 0)
        if gain < least or (np.abs(step) <= np.abs(np.spacing(theta))).all():
            return self._judge_level_point(theta, information, tolerance)
        if has_stalled:
            return (
                False,
                "No step along the score raises the log-likelihood. Check the derivatives.",
            )
        return False, "The limit on the number of steps was reached."

    def _judge_level_point(self, theta: Array, information: Array, tolerance: float) -> Verdict:
        """Whether a point with no slope is a maximum. The function itself has the last word."""
        units, curvatures, directions = scaled_axes(information)
        no_maximum = "The score is zero here, but the curvature shows that this is no maximum."
        if np.abs(curvatures).min() <= 1e-12:
            return False, no_maximum
        # A thousandth of a standard error further on, a true peak has fallen by 5e-7. Go further
        # if we may have stopped short by that much, or if rounding would hide the fall.
        here = self(theta)
        fraction = max(1e-3, 4 * tolerance, 1e-6 * np.sqrt(abs(here)))
        probes = fraction * (directions / np.sqrt(np.abs(curvatures))).T / units
        rises = np.array([self(theta + probe) - here for probe in (*probes, *-probes)])
        if not np.isfinite(rises).all():
            return False, _ON_A_BOUND
        if curvatures.min() < 0:
            wrong = "The information is negative at this peak: a lost sign, a corner or a bound?"
            return False, wrong if (rises < 0).all() else no_maximum
        if (rises > fraction**2).any():
            return False, "The score is zero where the log-likelihood still rises. Check the score."
        if (rises >= 0).any():
            return False, "The log-likelihood levels off without a peak: a parameter runs away."
        if curvatures.min() < 1e-4 and not (rises > -50 * fraction**2).all():
            return False, "This is a level ridge, not a peak: the parameters cannot be told apart."
        return True, "The score is zero and the log-likelihood curves downward: a local maximum."


def as_surface(loglik: Callable[[Any], Any], at: Numbers, what: str) -> tuple[Surface, Array]:
    """The user's function and the point called ``what``, checked, and in terms of vectors."""
    if isinstance(loglik, Surface):
        return loglik, np.atleast_1d(at)
    point = np.array(at, dtype=float, ndmin=1)
    if point.ndim != 1 or point.size == 0 or not np.isfinite(point).all():
        raise ValueError(f"{what} must be a finite number or a list of them, not {at!r}.")
    surface = Surface(loglik, np.ndim(at) == 0, is_climbed=what == "start")
    if not np.isfinite(surface(point)):
        place = f"the start {at}" if what == "start" else at
        raise FitError(
            f"The log-likelihood is not finite at {place}. Choose a point inside its range."
        )
    return surface, point


def richardson(difference: Callable[[Array], Array], widths: Array) -> Array:
    """The limit of a central difference, whose error is a series in the square of its steps."""
    with np.errstate(all="ignore"):
        values = np.array([difference(widths / parts) for parts in (4, 8, 16)])
        for factor in 4, 16:  # halving the steps divides the leading error by this
            values = (factor * values[1:] - values[:-1]) / (factor - 1)
    return values[0]


def is_out_of_domain(error: Exception) -> bool:
    """Whether this is how ``math`` or ``linalg`` says NaN. Any other error is the user's bug."""
    if isinstance(error, ArithmeticError | np.linalg.LinAlgError):
        return True
    # The math module's errors have no type of their own.
    return type(error) is ValueError and str(error).startswith(("math domain", "expected a "))


def is_lower(value: float, height: float) -> bool:
    """Whether the value is undefined, or below ``height`` by more than rounding."""
    return not value >= height - 1e-14 * abs(height)


def is_stuck(steps: Sequence[Step], length: float) -> bool:
    """Whether the next step is undefined or lost in rounding, or the last one went nowhere."""
    if not length * length > 1e-20 * abs(steps[-1].loglik):
        return True
    return len(steps) > 1 and steps[-1].estimate.tolist() == steps[-2].estimate.tolist()


def is_positive(information: Array, least: float) -> bool:
    """Whether the curvature exceeds ``least`` in every direction."""
    if len(information) == 1:
        return least < information.item() < np.inf
    if len(information) == 2:
        (a, b), (_, c) = information.tolist()
        return a > least and (a - least) * (c - least) > b * b
    return bool(np.isfinite(information).all() and (np.linalg.eigvalsh(information) > least).all())


def inverse(information: Array) -> Array:
    """The inverse of an information matrix that is positive."""
    if len(information) == 2:
        (a, b), (_, c) = information.tolist()
        if (determinant := a * c - b * b) > 0:
            return np.array([[c, -b], [-b, a]]) / determinant
    return np.linalg.inv(information)


def solve(information: Array, score: Array, uphill: bool) -> Array:
    """information^-1 score, or NaN. ``uphill`` treats every curvature as downward."""
    # One or two parameters are the rule, and for them NumPy would take five times as long.
    if len(score) == 1 and 0 < (j := information.item()) < np.inf:
        return np.array([move if abs(move := score.item() / j) < np.inf else np.nan])
    if len(score) == 2:
        ((a, b), (_, c)), (x, y) = information.tolist(), score.tolist()
        if a > 0 and np.inf > (determinant := a * c - b * b) > 1e-9 * a * c > 1e-200:
            first, second = (c * x - b * y) / determinant, (a * y - b * x) / determinant
            if abs(first + second) < np.inf:
                return np.array([first, second])
    if not np.isfinite(information).all():
        return np.full(len(score), np.nan)
    units, curvatures, directions = scaled_axes(information)
    if uphill:
        curvatures = np.maximum(np.abs(curvatures), 1e-12)
    with np.errstate(all="ignore"):
        step = directions @ (directions.T @ (score / units) / curvatures) / units
    return np.where(np.isinf(step), np.nan, step)


def scaled_axes(information: Array) -> tuple[Array, Array, Array]:
    """Eigenvalues and eigenvectors, after giving every parameter a curvature of about 1."""
    units = np.sqrt(np.abs(np.diag(information)))
    units[units == 0] = 1.0
    return units, *np.linalg.eigh(information / np.outer(units, units))

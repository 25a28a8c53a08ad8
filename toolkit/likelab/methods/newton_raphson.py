"""Newton-Raphson on any function, written to be read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from likelab._engine.derivatives import (
    Function,
    as_point,
    numerical_information,
    numerical_score,
    on_vectors,
)
from likelab.arrays import Array, Numbers
from likelab.display import Result, Summary
from likelab.errors import FitError
from likelab.results.trace import Step, Trace

__all__ = ["NewtonResult", "newton_raphson"]


@dataclass(frozen=True, repr=False, eq=False)
class NewtonResult(Result):
    """The last iterate of `newton_raphson`, whether it is a maximum, and the way there.

    Examples
    --------
    >>> import likelab as ll
    >>> ll.newton_raphson(lambda x: x**2, 1.0, safeguard=False).message
    'The score is zero here, but the curvature shows that this is no maximum.'
    """

    estimate: Numbers
    loglik: float
    converged: bool
    message: str
    trace: Trace

    @property
    def iterations(self) -> int:
        """The number of steps taken."""
        return len(self.trace) - 1

    def _summary(self) -> Summary:
        outcome = "Converged" if self.converged else "Did not converge"
        verdict = f"{outcome} after {self.iterations} step{'s' * (self.iterations != 1)}."
        return Summary("Newton-Raphson", self.trace.table, f"{verdict} {self.message}")


def newton_raphson(
    loglik: Callable[[Any], Any],
    start: Numbers,
    score: Callable[[Any], Any] | None = None,
    information: Callable[[Any], Any] | None = None,
    *,
    safeguard: bool = True,
    tolerance: float = 1e-8,
    max_iterations: int = 100,
) -> NewtonResult:
    """Maximise by successive parabolas: theta <- theta + information^-1 score.

    Parameters
    ----------
    loglik : callable
        Takes a number, or a vector if ``start`` is one, and returns the log-likelihood.
    start : float or array_like
        The first iterate.
    score, information : callable, optional
        The first derivative and minus the second. Computed numerically if left out.
    safeguard : bool
        Point each step uphill and halve it until the log-likelihood rises. With False this is
        the plain method, which can overshoot, cycle or settle on a minimum.
    tolerance : float
        Stop when the next step would be shorter than this many standard errors.
    max_iterations : int
        Give up after this many steps.

    Returns
    -------
    NewtonResult
        A run that fails is returned too, with ``converged`` False, so that it can be studied.

    Examples
    --------
    >>> import numpy as np, likelab as ll
    >>> result = ll.newton_raphson(lambda rate: 24 * np.log(rate) - 1539 * rate, 0.005)
    >>> result.converged, round(result.estimate, 8)
    (True, 0.01559454)
    """
    if max_iterations < 0:
        raise ValueError(f"max_iterations cannot be negative. Got {max_iterations}.")
    scalar = np.ndim(start) == 0
    theta, function = as_point(start, "start"), on_vectors(loglik, scalar)
    if not np.isfinite(function(theta)):
        raise FitError(f"The log-likelihood is not finite at the start {start}. Start elsewhere.")
    size = len(theta)
    score_at = _derivative(score, numerical_score, function, scalar, (size,))
    information_at = _derivative(information, numerical_information, function, scalar, (size, size))

    steps: list[Step] = []
    converged, message = False, "The limit on the number of steps was reached."
    for _ in range(max_iterations + 1):
        value = function(theta)
        if not np.isfinite(value):
            steps.append(Step(theta, value, np.full(size, np.nan), np.full((size, size), np.nan)))
            message = "The last step left the region where the log-likelihood is defined."
            break
        slope, curvature = score_at(theta), information_at(theta)
        steps.append(Step(theta, value, slope, curvature))
        step = _newton_step(slope, curvature, safeguard)
        if not np.isfinite(step).all():
            message = "The information is zero or undefined here, so the parabola has no vertex."
            break
        gain = abs(step @ slope)
        within_rounding = (np.abs(step) <= np.abs(np.spacing(theta))).all()
        if gain < tolerance**2 + 1e-20 * abs(value) or within_rounding:
            converged, message = _judge(function, theta, curvature, tolerance)
            break
        if safeguard and (step := _halve_until_uphill(function, theta, step)) is None:
            message = "No step along the score raises the log-likelihood. Check the derivatives."
            if gain < 1e-8:  # so small a rise may be lost in the function's own rounding
                converged, message = _judge(function, theta, curvature, tolerance)
            break
        theta = theta + step

    if scalar:
        steps = [Step(*(np.asarray(part).item() for part in step)) for step in steps]
    names = ("estimate",) if scalar else tuple(f"estimate[{i}]" for i in range(size))
    last = steps[-1]
    return NewtonResult(last.estimate, last.loglik, converged, message, Trace(tuple(steps), names))


def _newton_step(score: Array, information: Array, safeguard: bool) -> Any:
    """information^-1 score. The safeguard treats every curvature as downward."""
    if not np.isfinite(information).all():
        return np.full(len(score), np.nan)
    units, curvatures, directions = _axes(information)
    if safeguard:
        curvatures = np.maximum(np.abs(curvatures), 1e-12)
    with np.errstate(all="ignore"):
        return directions @ (directions.T @ (score / units) / curvatures) / units


def _axes(information: Array) -> tuple[Array, Array, Array]:
    """Eigenvalues and eigenvectors, after giving every parameter a curvature of about 1."""
    units = np.sqrt(np.abs(np.diag(information)))
    units[units == 0] = 1.0
    return units, *np.linalg.eigh(information / np.outer(units, units))


def _halve_until_uphill(function: Function, theta: Array, step: Array) -> Any:
    here = function(theta)
    for _ in range(200):
        if np.array_equal(theta + step, theta):
            break
        if here - 1e-14 * abs(here) <= function(theta + step) < np.inf:
            return step
        step = step / 2
    return None


def _judge(
    function: Function, theta: Array, information: Array, tolerance: float
) -> tuple[bool, str]:
    """Whether a point with no slope is a maximum. The function itself has the last word."""
    units, curvatures, directions = _axes(information)
    no_maximum = "The score is zero here, but the curvature shows that this is no maximum."
    if np.abs(curvatures).min() <= 1e-12:
        return False, no_maximum
    # A thousandth of a standard error further on, a true peak has fallen by 5e-7. Go further if
    # we may have stopped short by that much, or if rounding would hide the fall.
    here = function(theta)
    fraction = max(1e-3, 4 * tolerance, 1e-6 * np.sqrt(abs(here)))
    probes = fraction * (directions / np.sqrt(np.abs(curvatures))).T / units
    rises = np.array([function(theta + probe) - here for probe in (*probes, *-probes)])
    if curvatures.min() < 0:
        wrong_sign = "The information is negative at this peak: a lost sign, a corner or a bound?"
        return False, wrong_sign if (rises < 0).all() else no_maximum
    if (rises > fraction**2).any():
        return False, "The score is zero where the log-likelihood still rises. Check the score."
    if (rises >= 0).any():
        return False, "The log-likelihood levels off without a peak: a parameter runs away."
    if curvatures.min() < 1e-4 and not (rises > -50 * fraction**2).all():
        return False, "This is a level ridge, not a peak: the parameters cannot be told apart."
    return True, "The score is zero and the log-likelihood curves downward: a local maximum."


def _derivative(
    given: Callable[[Any], Any] | None,
    numerical: Callable[[Function, Array], Array],
    function: Function,
    scalar: bool,
    shape: tuple[int, ...],
) -> Callable[[Array], Array]:
    """The user's derivative as a function of a vector, or else the numerical one."""

    def derivative(theta: Array) -> Array:
        if given is None:
            return numerical(function, theta)
        with np.errstate(all="ignore"):
            value = np.asarray(given(theta[0] if scalar else theta.copy()), dtype=float)
        if value.size != np.prod(shape):
            what = "score" if len(shape) == 1 else "information"
            raise ValueError(f"{what} returned shape {value.shape}, but {shape} was expected.")
        return value.reshape(shape)

    return derivative

"""Newton-Raphson: climb a log-likelihood by successive parabolas (lessons 2 and 3)."""

from collections.abc import Callable
from functools import partial
from typing import Any

from likelab._engine.surface import as_surface, is_lower, is_stuck, solve
from likelab.arrays import Numbers
from likelab.methods.observed_information import observed_information
from likelab.results.newton import NewtonResult, Step

__all__ = ["newton_raphson"]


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
    ell, theta = as_surface(loglik, start, "start")
    # A derivative that was not given is computed numerically.
    score = ell.checked(score or ell.score, order=1)
    information = ell.checked(information or partial(observed_information, ell), order=2)

    steps = []
    for _ in range(max_iterations + 1):
        height, gradient, j = ell(theta), score(theta), information(theta)
        steps.append(Step(theta, height, gradient, j))
        step = solve(j, gradient, uphill=safeguard)  # j^-1 gradient: the way to the vertex
        length = abs(step.dot(gradient)) ** 0.5  # |step| sqrt(j): the step in standard errors
        if length < tolerance or is_stuck(steps, length):
            break
        while safeguard and is_lower(ell(theta + step), height) and step.any():
            step = step / 2
        theta = theta + step

    converged, message = ell.judge(steps, tolerance, max_iterations)
    return NewtonResult._of(steps, converged, message, ell.scalar)

"""A second answer to each kind of practice problem, from its data alone and by another route.

Each function is named after its kind. ``r`` rounds where a student with a calculator would, and is
the identity for the exact answer. For a figure, the function also asserts that the verdict is
plain.
"""

import numpy as np
from scipy import optimize, special, stats


def peak(loglik, low, high):
    """The maximum of a log-likelihood, and the standard error from its curvature."""
    options = {"xatol": 1e-9 * (high - low)}
    top = optimize.minimize_scalar(lambda t: -loglik(t), bounds=(low, high), options=options).x
    step = 1e-3 * top
    return top, step / np.sqrt(2 * loglik(top) - loglik(top + step) - loglik(top - step))


# Lesson 1


def exponential_fit(r, times, horizon):
    rate, se = peak(lambda rate: np.log(rate * np.exp(-rate * times)).sum(), 1e-4, 0.9)
    return {"rate": rate, "se": se * r(rate) / rate, "survival": np.exp(-r(r(rate) * horizon))}


def two_rates(r, n, total, a, b):
    first, second = (n * r(np.log(rate)) - rate * total for rate in (a, b))
    densities = stats.gamma.pdf(total, n, scale=[1 / a, 1 / b])
    assert np.isclose(n * np.log(a / b) - (a - b) * total, np.log(densities[0] / densities[1]))
    return {"loglik": first, "ratio": np.exp(first - second)}


def new_model(r, model, x):
    density = {
        "poisson": lambda t: t**x * np.exp(-t) / special.factorial(x),
        "rayleigh": lambda t: 2 * t * x * np.exp(-t * x**2),
        "power": lambda t: t * x ** (t - 1),
    }[model]
    estimate, se = peak(lambda t: np.log(density(t)).sum(), 1e-3, 8 if model == "rayleigh" else 60)
    return {"estimate": estimate, "se": se * r(estimate) / estimate}


def read_curves(r, rates, sizes):
    se = rates / np.sqrt(sizes)
    assert np.sort(se)[1] > 1.7 * se.min() and rates.max() > 1.25 * np.median(rates)
    return {"shortest": "ABC"[np.argmin(1 / rates)], "precise": "ABC"[se.argmin()]}


def read_ecdf(r, times):
    test = stats.ks_1samp(times, lambda x: -np.expm1(-x / times.mean()), method="asymp")
    assert not 0.06 < test.statistic < 0.16
    side = "more" if test.statistic_sign > 0 else "fewer"
    return {"short": side if test.statistic > 0.1 else "about right"}


def broadcasting(r, n, size, body):
    try:
        result = eval(body, {"np": np, "x": np.ones(n), "rate": np.ones(size)})
    except ValueError:
        return {"result": "error"}
    return {"result": {(): "one number", (size,): "one for each rate"}[result.shape]}

# %% [markdown]
# # Exercises 2: Newton-Raphson
#
# These exercises go with [lesson 2](lesson.ipynb). Several of your functions take another function as an argument, and must work for any model. Here `loglik`, `score` and `information` are always functions of one number.
#
# The checks try your functions on the model below, among others. It is the log-likelihood of an exponential rate, given `n` failures in a `total` time.

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng


def exponential_model(n, total):
    """The functions (loglik, score, information) of the rate."""

    def loglik(rate):
        return n * np.log(rate) - rate * total if rate > 0 else -np.inf

    return loglik, lambda rate: n / rate - total, lambda rate: n / rate**2


# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The plain method
#
# Take exactly `steps` steps of plain Newton-Raphson from `start`, and return the last iterate. Remember that `information` is *minus* the second derivative.


# %%
def newton(score, information, start, steps):
    """The iterate after this many steps."""
    ### BEGIN SOLUTION
    theta = start
    for _ in range(steps):
        theta = theta + score(theta) / information(theta)
    return theta
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "newton",
    newton,
    practice=[
        (*exponential_model(10, 500)[1:], 0.005, 1),
        (*exponential_model(10, 500)[1:], 0.002, 3),
    ],
    hidden=[
        (*exponential_model(17, 83.9)[1:], 0.0113, 4),
        (lambda psi: 13 - 71.3 * np.exp(psi), lambda psi: 71.3 * np.exp(psi), 1.37, 3),
        (lambda b: -22 / b + 917.7 / b**3, lambda b: -22 / b**2 + 2753.1 / b**4, 2.19, 2),
    ],
    forbid=["ll.newton_raphson", "scipy.optimize"],
    hints=["Evaluate both the score and the information afresh at each new iterate."],
)


# %% tags=["wrong"]
# Your steps go downhill. The information already has the minus sign of the second derivative.
def newton(score, information, start, steps):
    for _ in range(steps):
        start = start - score(start) / information(start)
    return start


# %% tags=["wrong"]
# You take one step too few. The start is iterate 0.
def newton(score, information, start, steps):
    for _ in range(1, steps):
        start = start + score(start) / information(start)
    return start


# %% tags=["wrong"]
# You keep the information from the start. Each parabola has its own curvature.
def newton(score, information, start, steps):
    theta = start
    for _ in range(steps):
        theta = theta + score(theta) / information(start)
    return theta


# %% tags=["alternative"]
def newton(score, information, start, steps):
    if steps == 0:
        return start
    return newton(score, information, start + score(start) / information(start), steps - 1)


# %% [markdown]
# ## 2. Step halving
#
# A method proposes to move from `theta` by `step`. Try the full step, then half of it, then a quarter, and so on. Return the first **new point** whose log-likelihood is at least as high as that at `theta`.
#
# The step always points uphill, and outside the model `loglik` returns `-np.inf`.


# %%
def halve_until_uphill(loglik, theta, step):
    """The accepted point."""
    ### BEGIN SOLUTION
    while loglik(theta + step) < loglik(theta):
        step = step / 2
    return theta + step
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "step-halving",
    halve_until_uphill,
    practice=[
        (exponential_model(10, 500)[0], 0.005, 0.00375),
        (exponential_model(10, 500)[0], 0.038, -0.0342),
        (exponential_model(10, 500)[0], 0.15, -0.975),
    ],
    hidden=[
        (exponential_model(17, 83.9)[0], 0.0713, 0.0462),
        (exponential_model(17, 83.9)[0], 2.31, -24.03),
        (lambda psi: 13 * psi - 71.3 * np.exp(psi), -4.9, 23.49),
        (lambda m: -np.log1p((m - 3.3) ** 2), 2.41, 8.67),
    ],
    forbid=["ll.newton_raphson", "scipy.optimize"],
    hints=[
        "One halving may not be enough, so you need a `while` loop.",
        "Minus infinity is lower than every number, so one comparison covers both dangers.",
    ],
)


# %% tags=["wrong"]
# You halve at most once. A very long step needs several halvings.
def halve_until_uphill(loglik, theta, step):
    return theta + (step / 2 if loglik(theta + step) < loglik(theta) else step)


# %% tags=["wrong"]
# You accept any point inside the model, even one with a lower log-likelihood.
def halve_until_uphill(loglik, theta, step):
    while not np.isfinite(loglik(theta + step)):
        step = step / 2
    return theta + step


# %% tags=["wrong"]
# That is the accepted step. Return the point that it leads to.
def halve_until_uphill(loglik, theta, step):
    while loglik(theta + step) < loglik(theta):
        step = step / 2
    return step


# %% tags=["alternative"]
def halve_until_uphill(loglik, theta, step):
    candidates = (theta + step / 2**k for k in range(60))
    return next(point for point in candidates if loglik(point) >= loglik(theta))


# %% [markdown]
# ## 3. A standard error with no algebra
#
# Return the standard error of a positive `estimate`, using a second difference of `loglik`. The estimate may be as small as a millionth or as large as a million, so think about your step.


# %%
def numerical_se(loglik, estimate):
    """The standard error, from the numerical curvature at the estimate."""
    ### BEGIN SOLUTION
    delta = 1e-3 * estimate
    bend = loglik(estimate + delta) - 2 * loglik(estimate) + loglik(estimate - delta)
    return delta / np.sqrt(-bend)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "numerical-se",
    numerical_se,
    practice=[
        (exponential_model(10, 5)[0], 2.0),
        (exponential_model(10, 5e6)[0], 2e-6),
        (exponential_model(10, 2e-5)[0], 5e5),
    ],
    hidden=[
        (exponential_model(17, 83.9)[0], 17 / 83.9),
        (exponential_model(41, 1.37e7)[0], 41 / 1.37e7),
        (lambda b: -29 * np.log(b) - 29 * 731_900 / b, 731_900.0),
        (lambda b: -22 * np.log(b) - 11 * (4.7e-5 / b) ** 2, 4.7e-5),
    ],
    rtol=1e-3,
    forbid=["ll.observed_information", "ll.newton_raphson", "numdifftools"],
    hints=[
        "No fixed step suits both a millionth and a million. Make the step a small fraction of the estimate."
    ],
)


# %% tags=["wrong"]
# That is the information. The standard error is one over its square root.
def numerical_se(loglik, estimate):
    delta = 1e-3 * estimate
    return -(loglik(estimate + delta) - 2 * loglik(estimate) + loglik(estimate - delta)) / delta**2


# %% tags=["wrong"]
# That is the variance. The standard error is its square root.
def numerical_se(loglik, estimate):
    delta = 1e-3 * estimate
    return -(delta**2) / (
        loglik(estimate + delta) - 2 * loglik(estimate) + loglik(estimate - delta)
    )


# %% tags=["alternative"]
def numerical_se(loglik, estimate):
    heights = [loglik(estimate * (1 + k * 1e-4)) for k in (-1, 0, 1)]
    return 1e-4 * estimate * (-np.diff(heights, 2)[0]) ** -0.5


# %% [markdown]
# ## 4. The profile interval
#
# Return the ends of the profile interval for an exponential **rate**, given a sample `x` of five or more values. `critical` is the largest acceptable value of $W$, such as 3.84 for 95% or 6.63 for 99%.
#
# You may use `scipy.optimize.brentq`. Each end lies within a factor of 10 of the estimate.


# %%
def profile_interval(x, critical):
    """The pair (lower, upper)."""
    ### BEGIN SOLUTION
    ends = []
    for ratio in (0.1, 10.0):
        # W depends only on the ratio of the rate to its estimate. It is convex, so Newton is safe.
        for _ in range(50):
            ratio -= (2 * len(x) * (ratio - 1 - np.log(ratio)) - critical) / (
                2 * len(x) * (1 - 1 / ratio)
            )
        ends.append(ratio / np.mean(x))
    return tuple(ends)
    ### END SOLUTION


# %% tags=["author"]
rng = np.random.RandomState(1204)
declare.function(
    "profile-interval",
    profile_interval,
    returns=["lower", "upper"],
    practice=[(np.array([1.0, 2.0, 4.5, 0.3, 7.0]), 3.84), (np.linspace(5, 300, 30), 6.63)],
    hidden=[
        (rng.exponential(scale, n), c)
        for scale, n, c in [(0.7, 6, 2.71), (45, 20, 3.84), (900, 80, 6.63)]
    ],
    rtol=1e-3,
    forbid=["ll.fit"],
    points=3,
    hints=[
        "Define a function of the rate that is zero where W equals `critical`.",
        "It is negative at the estimate and positive far away, so there is one root on each side.",
    ],
)


# %% tags=["wrong"]
# This is the Wald interval, which is symmetric. The profile interval follows the curve itself.
def profile_interval(x, critical):
    return tuple((1 + side * np.sqrt(critical / len(x))) / np.mean(x) for side in (-1, 1))


# %% tags=["wrong"]
# Your interval is too wide. W is twice the drop in the log-likelihood.
def profile_interval(x, critical):
    from scipy.optimize import brentq

    def excess(ratio):
        return len(x) * (ratio - 1 - np.log(ratio)) - critical

    return brentq(excess, 0.01, 1) / np.mean(x), brentq(excess, 1, 100) / np.mean(x)


# %% tags=["alternative"]
from scipy import optimize


def profile_interval(x, critical):
    loglik, best = exponential_model(len(x), x.sum())[0], 1 / x.mean()

    def excess(rate):
        return 2 * (loglik(best) - loglik(rate)) - critical

    return optimize.brentq(excess, best / 10, best), optimize.brentq(excess, best, best * 10)


# %% [markdown]
# ## 5. A model with no formula
#
# The long-tailed density $f(x;\beta) = \beta/(\beta + x)^2$ has a likelihood equation that cannot be solved on paper. Fit it to the intervals from a second Boeing 720, by any method of the lesson. Set `tail_scale` to $\hat\beta$, `tail_se` to its standard error, and `tail_loglik` to $\ell(\hat\beta)$.

# %%
other_hours = ll.datasets.load("aircondit").values
print(other_hours)

# %%
### BEGIN SOLUTION
tail_scale = np.median(other_hours) / 2
for _ in range(20):
    bend = np.sum(1 / tail_scale**2 - 2 / (tail_scale + other_hours) ** 2)
    tail_scale += np.sum(1 / tail_scale - 2 / (tail_scale + other_hours)) / bend
tail_se = bend**-0.5
tail_loglik = np.sum(np.log(tail_scale / (tail_scale + other_hours) ** 2))
### END SOLUTION

# %% tags=["author"]
declare.values(
    "long-tail-fit",
    "tail_scale",
    "tail_se",
    "tail_loglik",
    points=3,
    hints=[
        "Write the log-likelihood as a function of the scale. The sample median is a good start.",
        "`ll.newton_raphson` and `ll.observed_information` need only that function.",
    ],
)

# %% tags=["wrong"]
# `tail_loglik` is the minimum that the optimiser reported. Change its sign back.
tail_loglik = -tail_loglik

# %% tags=["wrong"]
# `tail_se` is the standard error of the logarithm of the scale. Take the curvature with respect
# to the scale itself.
tail_se = tail_se / tail_scale

# %% tags=["wrong"]
# `tail_scale` is the estimate of the logarithm. Transform it back.
tail_scale = np.log(tail_scale)


# %% tags=["alternative"]
def tail(scale):
    return np.sum(np.log(scale) - 2 * np.log(scale + other_hours))


climb = ll.newton_raphson(tail, np.median(other_hours))
tail_scale, tail_loglik = climb.estimate, climb.loglik
tail_se = ll.observed_information(tail, tail_scale) ** -0.5

# %% [markdown]
# ## 6. Your own intervals
#
# The next cell simulates 12 times between failures from your student id. Under the exponential model, find two 95% intervals for the **mean** time between failures. Give each as a pair, lower end first.
#
# - `my_log_wald`: the Wald interval formed for $\psi = \log\lambda$, with $z = 1.96$, and transformed to the mean.
# - `my_profile`: the profile interval. You may use the toolkit.

# %%
my_hours = student_rng(STUDENT_ID, "my-intervals").exponential(80, size=12).round() + 1
print(my_hours)

# %%
### BEGIN SOLUTION
my_log_wald = my_hours.mean() * np.exp(np.array([-1.96, 1.96]) / np.sqrt(len(my_hours)))
my_profile = np.array(ll.fit(my_hours, "exponential").interval("scale"))
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-intervals",
    "my_log_wald",
    "my_profile",
    points=3,
    hints=[
        "The mean is the reciprocal of the rate, so the upper end for one gives the lower end for the other."
    ],
)

# %% tags=["wrong"]
# `my_log_wald` is the Wald interval formed on the mean itself. Form it on the logarithm.
my_log_wald = my_hours.mean() * (1 + np.array([-1.96, 1.96]) / np.sqrt(len(my_hours)))

# %% tags=["wrong"]
# `my_profile` is the interval for the rate. Transform it to the mean.
my_profile = 1 / my_profile[::-1]

# %% tags=["wrong"]
# The ends of `my_profile` are in the wrong order. Taking reciprocals swaps them.
my_profile = my_profile[::-1]

# %% tags=["alternative"]
my_log_wald = ll.fit(my_hours, "exponential").interval("scale", method="log-wald")
slow, fast = profile_interval(my_hours, 3.84)
my_profile = (1 / fast, 1 / slow)

# %% [markdown]
# ## 7. Would you trust it?
#
# A colleague fits an exponential rate to times in seconds, with `scipy.optimize.minimize` and the bound $\lambda \ge 10^{-5}$. The result has `success` True and a rate of exactly $10^{-5}$, where the score is large and negative. Set `advice` to the letter of the best advice.
#
# - `"a"`: Accept the estimate, since the optimiser reports success.
# - `"b"`: Run it again from a higher start, since it has found a lower one of several peaks.
# - `"c"`: Report that the likelihood has no maximum for these data.
# - `"d"`: Maximise over $\log\lambda$ with no bound, since the maximum lies below the bound.

# %%
### BEGIN SOLUTION
advice = "d"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "advice", "advice", options="abcd", hints=["Which way is uphill when the score is negative?"]
)

# %% tags=["wrong"]
# Success means only that no allowed point is better. At a true maximum the score would be zero.
advice = "a"

# %% tags=["wrong"]
# This log-likelihood bends downward everywhere, so it has only one peak.
advice = "b"

# %% tags=["wrong"]
# For positive times the exponential likelihood always has a maximum, at one over the mean.
advice = "c"

# %% tags=["alternative"]
advice = "D"

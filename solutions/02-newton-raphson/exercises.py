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
#
# Add no safeguard and no stopping rule. The parameter may be tiny, huge or negative, the information may be negative, and with no steps the result is `start`.


# %% [markdown] tags=["author"]
# Near $\theta$, the score at $\theta + h$ is about $\ell'(\theta) - h\,j(\theta)$, where $j = -\ell''$. This is zero for $h = \ell'(\theta)/j(\theta)$, so each step *adds* the score divided by the information. Both are evaluated afresh at each iterate.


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
def rate_climb(rng, mean, steps, start=1):
    n = rng.randint(5, 30)
    _, score, information = exponential_model(n, n * mean)
    return score, information, start * rng.uniform(0.2, 0.3) / mean, steps


def log_rate_climb(rng):
    n, total = rng.randint(5, 20), rng.randint(200, 900)
    start, steps = -rng.uniform(0.2, 1.5), rng.randint(1, 4)
    return lambda psi: n - total * np.exp(psi), lambda psi: total * np.exp(psi), start, steps


def climb_from_the_tail(rng):
    """The log-likelihood is -log(1 + m**2), which bends upward beyond 1."""
    start, steps = rng.choice([-1, 1]) * rng.uniform(1.5, 3), rng.randint(1, 3)
    return lambda m: -2 * m / (1 + m**2), lambda m: 2 * (1 - m**2) / (1 + m**2) ** 2, start, steps


declare.function(
    "newton",
    newton,
    cases={
        "an exponential rate": lambda rng: rate_climb(rng, 100, rng.randint(1, 5)),
        "a rate near a millionth": lambda rng: rate_climb(rng, 1_000_000, rng.randint(2, 5)),
        "no steps at all": lambda rng: rate_climb(rng, 0.125, 0),
        "a negative parameter": lambda rng: log_rate_climb(rng),
        "a start where the information is negative": lambda rng: climb_from_the_tail(rng),
        "a rate near a million": lambda rng: rate_climb(rng, 0.000001, rng.randint(4, 6)),
        "a step from above zero to below it": lambda rng: rate_climb(rng, 10, 1, start=12),
    },
    forbid=["likelab", "scipy.optimize"],
    hints=["Evaluate both the score and the information afresh at each new iterate."],
    atol=1e-12,
    rtol=1e-6,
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
# The step always points uphill, but it may be thousands of times too long. The parameter is positive, and at zero or below `loglik` returns `-np.inf`.


# %% [markdown] tags=["author"]
# The step points uphill, so a short enough part of it must raise the log-likelihood, and the halving ends. A point outside the model has the height $-\infty$, which is lower than any other. So the one test $\ell(\theta + h) < \ell(\theta)$ rejects both an overshoot and such a point.


# %%
def halve_until_uphill(loglik, theta, step):
    """The accepted point."""
    ### BEGIN SOLUTION
    while loglik(theta + step) < loglik(theta):
        step = step / 2
    return theta + step
    ### END SOLUTION


# %% tags=["author"]
def proposal(rng, theta, step, unit=1):
    """The point and the step are multiples of the estimate."""
    n, total = rng.randint(5, 30), unit * rng.randint(3, 90)
    return exponential_model(n, total)[0], theta * n / total, step * n / total


def level_proposal(rng, extra=0):
    peak, gap = rng.randint(6, 20), rng.randint(1, 5)
    return (
        lambda m: -9000 - (m - peak) ** 2 if m > 0 else -np.inf,
        float(peak - gap),
        2.0 * gap + extra,
    )


declare.function(
    "step-halving",
    halve_until_uphill,
    cases={
        "a full step that is accepted": lambda rng: proposal(rng, 0.3, rng.uniform(0.2, 0.6)),
        "a step that leaves the model": lambda rng: proposal(rng, 4, -rng.uniform(9, 30)),
        "a step that goes far past the peak": lambda rng: proposal(rng, 0.5, rng.uniform(4, 12)),
        "a step thousands of times too long": lambda rng: proposal(
            rng, 0.5, rng.uniform(5000, 90_000)
        ),
        "a step that lands at exactly the same height": lambda rng: level_proposal(rng),
        "a step that lands a little lower": lambda rng: level_proposal(rng, extra=0.002),
        "a parameter below a millionth": lambda rng: proposal(
            rng, 0.5, rng.uniform(4, 12), unit=10**7
        ),
    },
    forbid=["likelab", "scipy.optimize"],
    hints=[
        "One halving may not be enough, so you need a `while` loop.",
        "Minus infinity is lower than every number, so one comparison covers both dangers.",
    ],
    rtol=1e-6,
    atol=1e-15,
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
# Return the standard error of a positive `estimate`, using a second difference of `loglik`. The estimate may be as small as a millionth or as large as a million, so think about your step. It may also have been rounded, so the score there need not be exactly zero.


# %% [markdown] tags=["author"]
# Expand $\ell(\theta + \delta)$ and $\ell(\theta - \delta)$ in Taylor series, and add them. The odd powers of $\delta$ cancel, which leaves
#
# $$
# \ell(\theta + \delta) - 2\ell(\theta) + \ell(\theta - \delta) \approx \delta^2\,\ell''(\theta) .
# $$
#
# This holds even if the score is not quite zero, which a difference on one side would not. Call the left side $b$. Then $j = -b/\delta^2$, and the standard error is $\delta/\sqrt{-b}$. A step of a thousandth of the estimate suits any unit.


# %%
def numerical_se(loglik, estimate):
    """The standard error, from the numerical curvature at the estimate."""
    ### BEGIN SOLUTION
    delta = 1e-3 * estimate
    bend = loglik(estimate + delta) - 2 * loglik(estimate) + loglik(estimate - delta)
    return delta / np.sqrt(-bend)
    ### END SOLUTION


# %% tags=["author"]
def scale_peak(rng, exponent, off_peak=1):
    n, best = rng.randint(5, 40), float(f"{rng.randint(100, 999)}e{exponent}")
    return lambda b: -n * np.log(b) - n * best / b, best * off_peak


def rayleigh_peak(rng):
    n, best = rng.randint(5, 40), float(rng.randint(20, 400))
    return lambda b: -2 * n * np.log(b) - n * (best / b) ** 2, best


declare.function(
    "numerical-se",
    numerical_se,
    cases={
        "an estimate near 1": lambda rng: scale_peak(rng, -2),
        "an estimate that was rounded up": lambda rng: scale_peak(rng, 0, 1.004),
        "an estimate that was rounded down": lambda rng: scale_peak(rng, 0, 0.996),
        "an estimate near a millionth": lambda rng: scale_peak(rng, -8),
        "an estimate near a million": lambda rng: scale_peak(rng, 3),
        "another model": lambda rng: rayleigh_peak(rng),
    },
    rtol=1e-3,
    forbid=["likelab", "numdifftools", "scipy.differentiate"],
    hints=[
        "No fixed step suits both a millionth and a million. Make the step a small fraction of the estimate."
    ],
    atol=1e-12,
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


# %% tags=["wrong"]
# You use the height on one side of the estimate only. A second difference needs both sides.
def numerical_se(loglik, estimate):
    delta = 1e-3 * estimate
    bend = loglik(estimate - delta) - 2 * loglik(estimate) + loglik(estimate - delta)
    return delta / np.sqrt(-bend)


# %% tags=["wrong"]
# You use the height on one side of the estimate only. A second difference needs both sides.
def numerical_se(loglik, estimate):
    delta = 1e-3 * estimate
    bend = loglik(estimate + delta) - 2 * loglik(estimate) + loglik(estimate + delta)
    return delta / np.sqrt(-bend)


# %% tags=["alternative"]
def numerical_se(loglik, estimate):
    heights = [loglik(estimate * (1 + k * 1e-4)) for k in (-1, 0, 1)]
    return 1e-4 * estimate * (-np.diff(heights, 2)[0]) ** -0.5


# %% [markdown]
# ## 4. The profile interval
#
# Return the ends of the profile interval for an exponential **rate**, given a sample `x` of five or more values. `critical` is the largest acceptable value of $W$, such as 3.84 for 95% or 6.63 for 99%.
#
# You may use `scipy.optimize.brentq`. Each end lies within a factor of 10 of the estimate, and the estimate may be as small as a millionth.


# %% [markdown] tags=["author"]
# With $\ell(\lambda) = n\log\lambda - \lambda n\bar x$ and $\hat\lambda = 1/\bar x$, put $r = \lambda/\hat\lambda$. Then
#
# $$
# W = 2\{\ell(\hat\lambda) - \ell(\lambda)\} = 2n(r - 1 - \log r).
# $$
#
# This is zero at $r = 1$ and rises on each side, so it meets the critical value once in $(0.1, 1)$ and once in $(1, 10)$. Multiply the two roots by $\hat\lambda$. Solving for $r$ keeps the root finder's tolerance free of the data's unit.


# %%
def profile_interval(x, critical):
    """The pair (lower, upper)."""
    ### BEGIN SOLUTION
    from scipy.optimize import brentq

    def excess(ratio):
        """W less the critical value. It depends only on the ratio of the rate to its estimate."""
        return 2 * len(x) * (ratio - 1 - np.log(ratio)) - critical

    return brentq(excess, 0.1, 1.0) / np.mean(x), brentq(excess, 1.0, 10.0) / np.mean(x)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "profile-interval",
    profile_interval,
    returns=["lower", "upper"],
    cases={
        "a sample of moderate size": lambda rng: (rng.exponential(45, rng.randint(10, 25)), 3.84),
        "five values at 99%": lambda rng: (rng.exponential(20, 5), 6.63),
        "a rate far above 1": lambda rng: (rng.exponential(0.02, rng.randint(6, 12)), 2.71),
        "a large sample of long times": lambda rng: (rng.exponential(800_000, 200), 3.84),
    },
    rtol=1e-3,
    forbid=["ll.fit", "ll.families"],
    points=3,
    hints=[
        "Define a function of the rate that is zero where W equals `critical`.",
        "It is negative at the estimate and positive far away, so there is one root on each side.",
    ],
    atol=1e-12,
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
# The long-tailed density $f(x;\beta) = \beta/(\beta + x)^2$ has a likelihood equation that cannot be solved on paper. Fit it to the intervals from a second Boeing 720, by any method of the lesson. Set `tail_scale` to $\hat\beta$, `tail_se` to its standard error from the observed information, and `tail_loglik` to $\ell(\hat\beta)$.

# %%
other_hours = ll.datasets.load("aircondit").values
print(other_hours)

# %% [markdown] tags=["author"]
# From $\ell(\beta) = \sum_i \{\log\beta - 2\log(\beta + x_i)\}$, the score and the information are
#
# $$
# \ell'(\beta) = \frac{n}{\beta} - \sum_i \frac{2}{\beta + x_i}, \qquad j(\beta) = \frac{n}{\beta^2} - \sum_i \frac{2}{(\beta + x_i)^2} .
# $$
#
# The model's median is $\beta$, so the sample's median gives its rough size. We start below it, where $j$ is positive, and take Newton steps $\ell'/j$. The standard error is $1/\sqrt{j(\hat\beta)}$.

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
    rtol=0.005,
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

# %% [markdown] tags=["author"]
# In terms of $\psi = \log\lambda$, the log-likelihood is $n\psi - e^\psi\sum_i x_i$, and the information at the estimate is $n$. So the Wald interval is $\hat\psi \pm 1.96/\sqrt{n}$. The mean is $e^{-\psi}$, which gives $\bar x\,\exp(\pm 1.96/\sqrt{n})$. A profile interval needs no such choice: that for the mean has the reciprocals of the ends for the rate, in the other order.

# %%
### BEGIN SOLUTION
my_log_wald = my_hours.mean() * np.exp(np.array([-1.96, 1.96]) / np.sqrt(len(my_hours)))
my_profile = np.array(ll.fit(my_hours, "exponential").interval("scale", method="profile"))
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
    rtol=0.005,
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

# %% tags=["wrong"]
# `my_log_wald` is the interval for the rate. Transform it to the mean.
my_log_wald = 1 / my_log_wald[::-1]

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
    "advice",
    "advice",
    options="abcd",
    hints=["Which way is uphill when the score is negative?"],
    why="A negative score means that the log-likelihood still rises as the rate falls, so the bound has cut off the peak. The logarithm of the rate needs no bound.",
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

# %% [markdown]
# ## 8. In your own words
#
# A valve failed 4 times in 400 hours, so the estimated rate is 0.010 per hour. The 95% Wald interval is 0.0002 to 0.0198, and the 95% profile interval is 0.0031 to 0.0232. The supplier claims a rate of 0.002.
#
# In about five sentences, explain why the two intervals differ, which one you would report, and what you would tell the supplier.

# %% [markdown]
# ### BEGIN SOLUTION
# The Wald interval replaces the log-likelihood by a parabola, so it is symmetric about 0.010. With only 4 failures the real curve is far from a parabola: it falls steeply on the left and slowly on the right. I would report the profile interval, which follows the real curve and gives the same answer for the rate as for the mean life. The claim of 0.002 lies below it, so at the 5% level the data contradict the claim, if the exponential model holds. The rate is still known only roughly, since the upper limit is over seven times the lower.
# ### END SOLUTION

# %% tags=["author"]
assert np.allclose([8 * (r - 1 - np.log(r)) for r in (0.31, 2.32)], 3.84, atol=0.02)
declare.written(
    "interpret",
    rubric={
        "Explains that Wald's interval assumes a parabola, which is poor with so few failures.": 1,
        "Chooses the profile interval, with a reason.": 1,
        "Concludes that the data contradict the claim, since 0.002 is outside that interval.": 1,
    },
)

# %% [markdown]
# # Exercises 13: functions of parameters
#
# These exercises go with [lesson 13](lesson.ipynb).

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. A layer of a Pareto loss
#
# A Pareto loss has the survival function $S(x) = \{\beta/(x + \beta)\}^\gamma$, with shape $\gamma$ and scale $\beta$. A **reinsurer**, which insures other insurers, pays the part of each loss that lies between `low` and `high`: nothing for a loss below `low`, and at most `high - low`. Derive its average payment per loss, and write it.
#
# The shape is never exactly 1, but it may be below 1, where the loss has no finite mean. `low` may be zero.


# %% [markdown] tags=["author"]
# The thin layer at height $x$ is paid with probability $S(x)$, so the average payment is the area under $S$ between the two ends $a$ and $b$. Since $S(x) = \beta^\gamma (x + \beta)^{-\gamma}$,
#
# $$
# \int_a^b S(x)\,dx = \frac{\beta}{\gamma - 1}\left\{\left(\frac{\beta}{a + \beta}\right)^{\gamma - 1} - \left(\frac{\beta}{b + \beta}\right)^{\gamma - 1}\right\}.
# $$
#
# This is finite for a shape below 1 too, because the payment is limited.


# %%
def layer_mean(shape, scale, low, high):
    """The average payment per loss, as one number."""
    ### BEGIN SOLUTION
    ends = (scale / (np.array([low, high]) + scale)) ** (shape - 1)
    return scale / (shape - 1) * (ends[0] - ends[1])
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "layer-mean",
    layer_mean,
    cases={
        "a layer from zero": lambda rng: (rng.uniform(1.5, 4), rng.uniform(500, 3000), 0, rng.uniform(900, 5000)),
        "a high layer": lambda rng: (rng.uniform(1.5, 4), rng.uniform(500, 3000), *np.sort(rng.uniform(2000, 9000, 2))),
        "a shape below 1": lambda rng: (rng.uniform(0.4, 0.9), rng.uniform(5, 30), rng.uniform(1, 9), rng.uniform(20, 90)),
        "a scale and a layer far below 1": lambda rng: (rng.uniform(1.2, 3), rng.uniform(0.01, 0.05), rng.uniform(0.01, 0.03), rng.uniform(0.1, 0.5)),
    },
    forbid=["likelab"],
    hints=[
        "The average payment is an area under the survival function. Between which two points?",
        "Write S(x) as a constant times a power of x + scale, and integrate that power.",
    ],
)  # fmt: skip


# %% tags=["wrong"]
# This is the area from zero up to `high`. The reinsurer does not pay the part below `low`.
def layer_mean(shape, scale, low, high):
    return scale / (shape - 1) * (1 - (scale / (high + scale)) ** (shape - 1))


# %% tags=["wrong"]
# Integrating changes the power. Yours is still the shape itself.
def layer_mean(shape, scale, low, high):
    return (
        scale / (shape - 1) * ((scale / (low + scale)) ** shape - (scale / (high + scale)) ** shape)
    )


# %% tags=["wrong"]
# This is the chance that a loss falls in the layer. The average payment is an area under S.
def layer_mean(shape, scale, low, high):
    return (scale / (low + scale)) ** shape - (scale / (high + scale)) ** shape


# %% tags=["alternative"]
from scipy import integrate


def layer_mean(shape, scale, low, high):
    return integrate.quad(lambda x: (scale / (x + scale)) ** shape, low, high)[0]


# %% [markdown]
# ## 2. A Weibull quantile
#
# The Weibull quantile at which $F(x) = p$ is $\psi = \beta\,w^{1/\gamma}$, where $w = -\log(1 - p)$. Find its two partial derivatives on paper. Then return its estimate and its standard error by the delta method.
#
# `cov` is the covariance matrix of the estimates, in the order shape, scale. Their covariance may have either sign.


# %% [markdown] tags=["author"]
# Take logarithms: $\log\psi = \log\beta + (\log w)/\gamma$. Differentiating, and multiplying by $\psi$, gives
#
# $$
# \frac{\partial\psi}{\partial\gamma} = -\frac{\psi\log w}{\gamma^2}, \qquad \frac{\partial\psi}{\partial\beta} = \frac{\psi}{\beta}.
# $$
#
# The variance is $\nabla\psi^\top V \nabla\psi$. The first slope changes sign at $w = 1$, and its sign matters in the covariance term.


# %%
def weibull_quantile(shape, scale, cov, p):
    """The pair (estimate, standard error)."""
    ### BEGIN SOLUTION
    w = -np.log(1 - p)
    quantile = scale * w ** (1 / shape)
    slopes = quantile * np.array([-np.log(w) / shape**2, 1 / scale])
    return quantile, np.sqrt(slopes @ cov @ slopes)
    ### END SOLUTION


# %% tags=["author"]
def _weibull_fit(rng, size, correlation):
    shape, scale = rng.uniform(0.6, 2.5), size * rng.uniform(1, 9)
    errors = np.array([shape, scale]) * rng.uniform(0.1, 0.25, 2)
    return shape, scale, np.outer(errors, errors) * np.array([[1, correlation], [correlation, 1]])


declare.function(
    "weibull-quantile",
    weibull_quantile,
    cases={
        "a low quantile": lambda rng: (*_weibull_fit(rng, 100, 0.3), rng.uniform(0.02, 0.2)),
        "a high quantile": lambda rng: (*_weibull_fit(rng, 100, 0.3), rng.uniform(0.85, 0.99)),
        "a negative covariance": lambda rng: (*_weibull_fit(rng, 1000, -0.7), rng.uniform(0.05, 0.4)),
        "a scale far below 1": lambda rng: (*_weibull_fit(rng, 0.01, 0.4), rng.uniform(0.1, 0.5)),
    },
    returns={"estimate": 1, "se": 3},
    rtol=1e-4,
    forbid=["likelab"],
    hints=[
        "Differentiate the logarithm of the quantile, and then multiply by the quantile.",
        "With the two slopes in an array `g`, the variance is `g @ cov @ g`.",
    ],
)  # fmt: skip


# %% tags=["wrong"]
# You have left out the covariance of the two estimates.
def weibull_quantile(shape, scale, cov, p):
    w = -np.log(1 - p)
    q = scale * w ** (1 / shape)
    return q, q * np.sqrt((np.log(w) / shape**2) ** 2 * cov[0, 0] + cov[1, 1] / scale**2)


# %% tags=["wrong"]
# The slope for the shape has the wrong sign. The derivative of 1/shape is negative.
def weibull_quantile(shape, scale, cov, p):
    w = -np.log(1 - p)
    q = scale * w ** (1 / shape)
    g = q * np.array([np.log(w) / shape**2, 1 / scale])
    return q, np.sqrt(g @ cov @ g)


# %% tags=["wrong"]
# Your second value is the variance. The standard error is its square root.
def weibull_quantile(shape, scale, cov, p):
    w = -np.log(1 - p)
    q = scale * w ** (1 / shape)
    g = q * np.array([-np.log(w) / shape**2, 1 / scale])
    return q, g @ cov @ g


# %% tags=["alternative"]
def weibull_quantile(shape, scale, cov, p):
    def q(k):
        return scale * (-np.log1p(-p)) ** (1 / k)

    a, b = (q(shape + 1e-6) - q(shape - 1e-6)) / 2e-6, q(shape) / scale
    return q(shape), (a * a * cov[0, 0] + 2 * a * b * cov[0, 1] + b * b * cov[1, 1]) ** 0.5


# %% [markdown]
# ## 3. The delta method for any function
#
# Write the delta method once and for all. `function` takes an array of parameters and returns a number, `theta` is the array of estimates, and `cov` is their covariance matrix. Return the standard error of `function(theta)`.
#
# Find each slope by a central difference, $\{\psi(\theta + \delta) - \psi(\theta - \delta)\}/(2\delta)$, moving one parameter at a time. The parameters may be of very different sizes, and an estimate may be zero. So let each step $\delta$ be a thousandth of that parameter's standard error.


# %% [markdown] tags=["author"]
# The standard error of parameter $i$ is $\sqrt{V_{ii}}$. Put a thousandth of each on the diagonal of a matrix, so that row $i$ moves only parameter $i$. Each row then gives one entry of the gradient, and the standard error is $\sqrt{\nabla\psi^\top V \nabla\psi}$.
#
# A fixed step would be far too long for a tiny parameter. A step in proportion to the estimate would vanish when the estimate is zero. The standard error has the right unit in both cases.


# %%
def delta_se(function, theta, cov):
    """The standard error of function(theta), as one number."""
    ### BEGIN SOLUTION
    steps = np.sqrt(np.diag(cov)) / 1000
    rises = [function(theta + move) - function(theta - move) for move in np.diag(steps)]
    slopes = np.array(rises) / (2 * steps)
    return np.sqrt(slopes @ cov @ slopes)
    ### END SOLUTION


# %% tags=["author"]
def _covariance(rng, errors):
    correlations = rng.uniform(0.3, 0.6) ** (1 - np.eye(len(errors)))
    return np.outer(errors, errors) * correlations


declare.function(
    "delta-se",
    delta_se,
    cases={
        "one parameter": lambda rng: (lambda t: np.exp(-t[0]), rng.uniform(1, 3, 1), rng.uniform(0.02, 0.2, (1, 1))),
        "a ratio of two": lambda rng: (lambda t: t[0] / t[1], rng.uniform(2, 9, 2), _covariance(rng, rng.uniform(0.2, 0.9, 2))),
        "three, of very different sizes": lambda rng: (
            lambda t: t[2] * np.exp(-t[0] * t[1]),
            rng.uniform(1, 2, 3) * [1e-7, 1e7, -1],
            _covariance(rng, rng.uniform(0.1, 0.2, 3) * [1e-7, 1e7, 1]),
        ),
        "an estimate of zero": lambda rng: (lambda t: np.exp(t[0] + t[1] ** 2 / 2), np.array([0, rng.uniform(0.5, 1.5)]), _covariance(rng, rng.uniform(0.1, 0.3, 2))),
    },
    rtol=1e-3,
    equivalent={"the exact length of the step does not matter": ["np.sqrt(np.diag(cov)) / 1001", "np.sqrt(np.diag(cov)) / 999"]},
    forbid=["likelab"],
    hints=[
        "The standard errors are the square roots of `np.diag(cov)`.",
        "Change a copy of `theta`, not `theta` itself, or one step will spoil the next.",
    ],
)  # fmt: skip


# %% tags=["wrong"]
# You have used only the variances. The covariances count too.
def delta_se(function, theta, cov):
    steps = np.sqrt(np.diag(cov)) / 1000
    rises = np.array([function(theta + e) - function(theta - e) for e in np.diag(steps)])
    return np.sqrt(np.sum((rises / (2 * steps)) ** 2 * np.diag(cov)))


# %% tags=["wrong"]
# The two points of a central difference are two steps apart, not one.
def delta_se(function, theta, cov):
    steps = np.sqrt(np.diag(cov)) / 1000
    g = np.array([function(theta + e) - function(theta - e) for e in np.diag(steps)]) / steps
    return np.sqrt(g @ cov @ g)


# %% tags=["alternative"]
def delta_se(function, theta, cov):
    g = np.zeros(len(theta))
    for i in range(len(theta)):
        up, down, h = theta.copy(), theta.copy(), 0.001 * cov[i][i] ** 0.5
        up[i] += h
        down[i] -= h
        g[i] = (function(up) - function(down)) / (2 * h)
    return np.dot(g, np.dot(cov, g)) ** 0.5


# %% [markdown]
# ## 4. Greenwood's formula from the data
#
# `times` is an array in any order, and `failed` is an array that is `True` for a failure and `False` for a censored unit. Return the Kaplan-Meier estimate $S_n(x)$ and its standard error.
#
# Times may be tied. A unit that is censored at a failure time is still at risk then, and a failure at exactly `x` counts. Before the first failure the answer is 1, with a standard error of 0. Some unit always outlives `x`.


# %% [markdown] tags=["author"]
# Take the distinct failure times $y_j \le x$, and count the failures $m_j$ at each. The units at risk are those whose time is at least $y_j$. Then
#
# $$
# S_n(x) = \prod_j \left(1 - \frac{m_j}{r_j}\right), \qquad \operatorname{se} = S_n(x)\sqrt{\sum_j \frac{m_j}{r_j(r_j - m_j)}} .
# $$
#
# With no failure up to $x$, the empty product is 1 and the empty sum is 0.


# %%
def greenwood(times, failed, x):
    """The pair (estimate, standard error)."""
    ### BEGIN SOLUTION
    when, failures = np.unique(times[failed & (times <= x)], return_counts=True)
    at_risk = np.array([np.sum(times >= time) for time in when])
    estimate = np.prod(1 - failures / at_risk)
    return estimate, estimate * np.sqrt(np.sum(failures / (at_risk * (at_risk - failures))))
    ### END SOLUTION


# %% tags=["author"]
def _shuffled(rng, times, failed, x):
    order = rng.permutation(len(times))
    return np.array(times)[order], np.array(failed, dtype=bool)[order], x


def _rising(rng, count):
    return np.cumsum(rng.randint(1, 9, count)).astype(float)


def _mixed(rng, pattern, place, repeats=1):
    failed = [*pattern, *(rng.rand(rng.randint(1, 9)) < 0.5)]
    times = np.repeat(_rising(rng, len(failed)), repeats)[: len(failed)]
    return _shuffled(rng, [*times, 99.0], [*failed, False], times[int(place)] + place % 1)


declare.function(
    "greenwood",
    greenwood,
    cases={
        "censored and unsorted times": lambda rng: _mixed(rng, [1, 0, 1, 0, 1], 4.5),
        "a failure at exactly x": lambda rng: _mixed(rng, [0, 1, 0, 1], 3),
        "tied failures": lambda rng: _mixed(rng, [1, 1, 0, 0, 1, 1], 5.5, repeats=2),
        "a unit censored at a failure time": lambda rng: _mixed(rng, [0, 1, 1, 0], 3.5, repeats=2),
        "before the first failure": lambda rng: _mixed(rng, [0, 0, 1], 1.5),
    },
    returns={"estimate": 1, "se": 2},
    points=3,
    forbid=["likelab", "scipy.stats.ecdf"],
    hints=[
        "`np.unique(..., return_counts=True)` gives the distinct failure times and the failures at each.",
        "At a time y, the units at risk are all those whose time is y or more, censored or not.",
    ],
)


# %% tags=["wrong"]
# Your second value is the standard error of the logarithm. Multiply it by the estimate.
def greenwood(times, failed, x):
    y, m = np.unique(times[failed & (times <= x)], return_counts=True)
    r = np.array([np.sum(times >= t) for t in y])
    return np.prod(1 - m / r), np.sqrt(np.sum(m / (r * (r - m))))


# %% tags=["wrong"]
# This is the standard error of a proportion, which is too small when some units are censored.
def greenwood(times, failed, x):
    y, m = np.unique(times[failed & (times <= x)], return_counts=True)
    s = np.prod(1 - m / np.array([np.sum(times >= t) for t in y]))
    return s, np.sqrt(s * (1 - s) / len(times))


# %% tags=["wrong"]
# A failure at exactly `x` has been left out. S(x) is the chance to live beyond `x`.
def greenwood(times, failed, x):
    y, m = np.unique(times[failed & (times < x)], return_counts=True)
    r = np.array([np.sum(times >= t) for t in y])
    return np.prod(1 - m / r), np.prod(1 - m / r) * np.sqrt(np.sum(m / (r * (r - m))))


# %% tags=["wrong"]
# A unit that is censored at a failure time has been counted as a failure. It is only at risk.
def greenwood(times, failed, x):
    y = np.unique(times[failed & (times <= x)])
    m, r = np.sum(times[:, None] == y, axis=0), np.sum(times[:, None] >= y, axis=0)
    return np.prod(1 - m / r), np.prod(1 - m / r) * np.sqrt(np.sum(m / (r * (r - m))))


# %% tags=["alternative"]
def greenwood(times, failed, x):
    s, total = 1, 0
    for t in sorted(set(times)):
        r, m = sum(times >= t), sum(failed[times == t])
        if t <= x:
            s *= (r - m) / r
            total += m / (r * (r - m))
    return s, s * total**0.5


# %% [markdown]
# ## 5. Simulate an efficiency
#
# For normal data, both the sample mean and the sample median are unbiased for $\mu$. The cell below draws 4,000 samples of 25 values, one in each row, with $\sigma = 2$.
#
# Take $\sigma$ as known. Derive the information $I(\mu)$ in a whole sample of 25, and set `bound` to the least variance that an unbiased estimate of $\mu$ can have. Then set `efficiency` to that bound divided by the variance of the 4,000 sample medians.

# %%
draws = np.random.RandomState(13).normal(10, 2, size=(4000, 25))

# %% [markdown] tags=["author"]
# The log-likelihood is $-\sum_i (x_i - \mu)^2/(2\sigma^2)$ plus a constant. Its second derivative is $-n/\sigma^2$, so $I(\mu) = n/\sigma^2$, and the bound is $\sigma^2/n$. Take the median of each row, and the variance of those medians. In large samples the efficiency tends to $2/\pi$.

# %%
### BEGIN SOLUTION
bound = 2**2 / 25
efficiency = bound / np.median(draws, axis=1).var()
### END SOLUTION

# %% tags=["author"]
declare.values(
    "median-efficiency",
    "bound",
    "efficiency",
    rtol=0.005,
    hints=[
        "The bound is one over the information of a whole sample of 25.",
        "`np.median(draws, axis=1)` gives one median for each sample.",
    ],
)

# %% tags=["wrong"]
# `efficiency` compares standard deviations. It should compare variances.
efficiency = efficiency**0.5

# %% tags=["wrong"]
# `bound` is a standard deviation. The question asks for a variance.
bound = bound**0.5

# %% tags=["wrong"]
# `bound` is for a single value. The information of a sample is the sum over its 25 values.
bound, efficiency = 25 * bound, 25 * efficiency

# %% tags=["alternative"]
information = 25 / 4
bound = 1 / information
efficiency = bound / np.var([sorted(row)[12] for row in draws], ddof=1)

# %% [markdown]
# ## 6. Your own claims
#
# The next cell draws 30 claims for you. Fit a lognormal model. The **loss elimination ratio** of a deductible of 500 is the share of the total amount that it saves: $\mathrm{E}\min(X, 500)/\mathrm{E}X$.
#
# Set `my_ratio` to its estimate, `my_se` to its standard error by the delta method, and `my_low` and `my_high` to the ends of its 95% profile interval. You may use the toolkit.

# %%
my_claims = student_rng(STUDENT_ID, "my-claims").lognormal(6.5, 1.4, size=30).round() + 1
print(my_claims)

# %% [markdown] tags=["author"]
# The ratio is one function of $\mu$ and $\sigma$. Its top and its bottom are estimated from the same claims and move together, so we cannot find their errors separately. Write the whole ratio as a function, and give that to the delta method and to the profile.


# %%
### BEGIN SOLUTION
def eliminated(mu, sigma):
    claim = ll.Distribution("lognormal", mu=mu, sigma=sigma)
    return claim.limited_mean(500) / claim.mean


my_fit = ll.fit(my_claims, "lognormal")
my_wald = ll.delta_method(my_fit, eliminated)
my_ratio, my_se = my_wald.estimate, my_wald.se
my_low, my_high = my_fit.interval(eliminated)
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-claims",
    "my_ratio",
    "my_se",
    "my_low",
    "my_high",
    points=3,
    rtol=0.005,
    hints=[
        "Write a function of `mu` and `sigma` that returns the whole ratio.",
        "Give that function to `ll.delta_method`, and to the fit's `interval`.",
    ],
)

# %% tags=["wrong"]
# These are the ends of the Wald interval. The question asks for the profile interval.
my_low, my_high = my_wald.lower, my_wald.upper

# %% tags=["wrong"]
# `my_se` treats the mean as known. It is estimated too, so it belongs inside your function.
my_se = ll.delta_method(my_fit, lambda **p: ll.Distribution("lognormal", **p).limited_mean(500)).se
my_se /= my_fit.mean

# %% tags=["alternative"]
from scipy.special import ndtr


def share(mu, sigma):
    z = (np.log(500) - mu) / sigma
    return ndtr(z - sigma) + 500 * ndtr(-z) / np.exp(mu + sigma**2 / 2)


model = ll.fit(my_claims, "lognormal")
my_ratio, my_se = share(**model.params), ll.delta_method(model, share).se
my_low, my_high = model.interval(share, method="profile")

# %% [markdown]
# ## 7. What carries over?
#
# A colleague has estimated a positive quantity $\psi$, and now wants the same results for $\log\psi$. They simply take the logarithm of each number. Set `carries_over` to the letter of the one true statement.
#
# - `"a"`: This is right for the estimate and for its standard error.
# - `"b"`: This is right for the estimate and for the ends of the profile interval.
# - `"c"`: This is right for the ends of both the Wald and the profile interval.
# - `"d"`: This is right for the estimate, but for the ends of neither interval.

# %%
### BEGIN SOLUTION
carries_over = "b"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "carries-over",
    "carries_over",
    options="abcd",
    hints=[
        "Which of these depend only on the heights of the log-likelihood, and which on a tangent?"
    ],
    why="The estimate and the profile interval depend only on the heights of the log-likelihood, and a new label on the axis changes no height. The standard error and the Wald interval come from a tangent, which is different on each scale.",
)

# %% tags=["wrong"]
# A standard error is a distance. It is multiplied by the slope, here 1/ψ.
carries_over = "a"

# %% tags=["wrong"]
# A Wald interval is symmetric on its own scale, so it cannot stay one after a logarithm.
carries_over = "c"

# %% tags=["wrong"]
# The profile interval is a set of distributions. It does not depend on how we label them.
carries_over = "d"

# %% tags=["alternative"]
carries_over = "B"

# %% [markdown]
# ## 8. In your own words
#
# From 25 losses, the largest of them 9,000, an analyst fits a lognormal model and studies a policy limit of 20,000. The report says:
#
# > The limit saves 60 on each loss, with a standard error of 75. The 95% interval is −87 to 207, so the limit may even cost us money, and it surely saves no more than 207.
#
# Reply in about five sentences. Say what is wrong, and what you would do.

# %% [markdown]
# ### BEGIN SOLUTION
# A limit cannot cost the insurer money, so the negative end shows that the delta method has failed. The saving is a strongly curved function of the parameters, and its tangent is a poor guide over their likely range. The upper end is wrong too: the likelihood falls slowly towards large savings, so 207 is probably far too low. I would give the profile interval, which is positive and reaches further to the right. Since no loss came near 20,000, the saving depends wholly on the lognormal's tail, so I would also fit another family such as the Pareto.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "interpret",
    rubric={
        "Says that a negative saving is impossible, and blames the tangent or the symmetric interval.": 1,
        "Proposes the profile interval, and says that the upper end is too low as well.": 1,
        "Notes that the answer depends on the family's tail, beyond the data.": 1,
    },
)

# %% [markdown]
# # Exercises 10: Cox's test
#
# These exercises go with [lesson 10](lesson.ipynb). As there, $f$ is the null model and $g$ its rival, $a = \log f(X) - \log g_\ast(X)$, and
#
# $$
# T^* = \frac{\ell_f - \ell_g - n\,\mathrm{E}(a)}{\sqrt{n v}} .
# $$

# %%
import numpy as np

import likelab as ll
from likelab.checks import declare, student_rng

# %% [markdown]
# One exercise uses a sample of your own. Type your student id between the quotes.

# %%
STUDENT_ID = ""

# %% [markdown]
# ## 1. The nearest lognormal
#
# Suppose that the data come from a Weibull distribution with the given `shape` and `scale`, and that we fit a lognormal. Return the pair `(mu, sigma)` to which the estimates tend as the sample grows.


# %% [markdown] tags=["author"]
# The lognormal estimates are the mean and standard deviation of the $\log x_i$, so they tend to those of $\log X$. A Weibull variable is $X = \beta E^{1/\gamma}$, where $E$ is exponential with mean 1. So $\log X = \log\beta + (\log E)/\gamma$. The mean of $\log E$ is $-0.5772$, minus Euler's constant, and its variance is $\pi^2/6$. Hence
#
# $$
# \mu = \log\beta - \frac{0.5772}{\gamma}, \qquad \sigma = \frac{\pi}{\gamma\sqrt{6}} .
# $$


# %%
def nearest_lognormal(shape, scale):
    """The pseudo-true (mu, sigma) for Weibull data."""
    ### BEGIN SOLUTION
    return np.log(scale) - np.euler_gamma / shape, np.pi / (shape * np.sqrt(6))
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "nearest-lognormal",
    nearest_lognormal,
    returns=["mu", "sigma"],
    cases={
        "a shape above 1": lambda rng: (rng.uniform(1.4, 5), rng.uniform(20, 400)),
        "a shape below 1": lambda rng: (rng.uniform(0.4, 0.9), rng.uniform(20, 400)),
        "a scale below 1": lambda rng: (rng.uniform(0.6, 3), rng.uniform(0.01, 0.3)),
    },
    rtol=1e-3,
    forbid=["likelab"],
    hints=[
        "The lognormal estimates are the mean and standard deviation of log x.",
        "The lesson gives both for a Weibull. Euler's constant is `np.euler_gamma`.",
    ],
)


# %% tags=["wrong"]
# Your second value is the variance of log X. The parameter `sigma` is its square root.
def nearest_lognormal(shape, scale):
    return np.log(scale) - np.euler_gamma / shape, np.pi**2 / (6 * shape**2)


# %% tags=["wrong"]
# You have inverted the formulas for the Weibull nearest to a lognormal. Nearness is not symmetric,
# so this direction has formulas of its own.
def nearest_lognormal(shape, scale):
    return np.log(scale) - 0.5 / shape, 1 / shape


# %% tags=["wrong"]
# You have matched the mean and variance of X. The lognormal estimates are those of log X.
def nearest_lognormal(shape, scale):
    from math import gamma

    variance = np.log(gamma(1 + 2 / shape) / gamma(1 + 1 / shape) ** 2)
    return np.log(scale * gamma(1 + 1 / shape)) - variance / 2, np.sqrt(variance)


# %% tags=["alternative"]
def nearest_lognormal(shape, scale):
    return [np.log(scale) - 0.5772 / shape, 1.6449**0.5 / shape]


# %% [markdown]
# ## 2. Exponential against lognormal
#
# For this pair, both fits have formulas. With $\bar x$ the sample mean, and $\hat\mu$ and $\hat\sigma^2$ the mean and variance (divisor $n$) of the $\log x_i$,
#
# $$
# \ell_{\text{exponential}} = -n(\log\bar x + 1), \qquad
# \ell_{\text{lognormal}} = -n\left(\hat\mu + \tfrac12\log(2\pi\hat\sigma^2) + \tfrac12\right).
# $$
#
# The exponential is a Weibull, so as the null model it has the same constants: $\mathrm{E}(a) = 0.0906$ and $v = 0.2834$. Return $T^*$ for an array `x`, with the exponential as the null model.


# %% [markdown] tags=["author"]
# Subtract the two log-likelihoods and divide by $n$, to get the mean difference
#
# $$
# \bar a = \hat\mu + \frac{1}{2}\log(2\pi\hat\sigma^2) - \log\bar x - \frac{1}{2} .
# $$
#
# Then $T^* = (n\bar a - 0.0906\,n)/\sqrt{0.2834\,n} = (\bar a - 0.0906)\sqrt{n/0.2834}$.


# %%
def cox_exponential(x):
    """Cox's T* for the exponential against the lognormal."""
    ### BEGIN SOLUTION
    logs = np.log(x)
    gain = logs.mean() + np.log(2 * np.pi * logs.var()) / 2 - np.log(np.mean(x)) - 0.5
    return (gain - 0.0906) * np.sqrt(len(x) / 0.2834)
    ### END SOLUTION


# %% tags=["author"]
declare.function(
    "exponential",
    cox_exponential,
    cases={
        "exponential data": lambda rng: rng.exponential(35, rng.randint(5, 10)),
        "lognormal data": lambda rng: rng.lognormal(2, 0.5, rng.randint(10, 20)),
        "one value very near zero": lambda rng: np.append(
            rng.exponential(35, 40), rng.uniform(0.001, 0.01)
        ),
        "values below 1": lambda rng: 0.05 * rng.weibull(1.5, 8),
    },
    atol=0.005,
    points=3,
    forbid=["ll.cox_test", "ll.cox_statistics"],
    hints=[
        "Compute the two log-likelihoods first, and subtract the rival's from the null model's.",
        "Both constants are for one observation, so each must be multiplied by n.",
    ],
)


# %% tags=["wrong"]
# You have not subtracted the difference that the null model expects.
def cox_exponential(x):
    logs = np.log(x)
    gain = logs.mean() + np.log(2 * np.pi * logs.var()) / 2 - np.log(np.mean(x)) - 0.5
    return gain * np.sqrt(len(x) / 0.2834)


# %% tags=["wrong"]
# The maximum likelihood variance of the logarithms has the divisor n, not n - 1.
def cox_exponential(x):
    logs = np.log(x)
    gain = logs.mean() + np.log(2 * np.pi * logs.var(ddof=1)) / 2 - np.log(np.mean(x)) - 0.5
    return (gain - 0.0906) * np.sqrt(len(x) / 0.2834)


# %% tags=["wrong"]
# You have divided by the variance, nv. Divide by its square root.
def cox_exponential(x):
    logs = np.log(x)
    gain = logs.mean() + np.log(2 * np.pi * logs.var()) / 2 - np.log(np.mean(x)) - 0.5
    return (gain - 0.0906) / 0.2834


# %% tags=["wrong"]
# You use the standard deviation of the logarithms where the formula has their variance.
def cox_exponential(x):
    logs = np.log(x)
    gain = logs.mean() + np.log(2 * np.pi * logs.std()) / 2 - np.log(np.mean(x)) - 0.5
    return (gain - 0.0906) * np.sqrt(len(x) / 0.2834)


# %% tags=["alternative"]
def cox_exponential(x):
    difference = ll.fit(x, "exponential").loglik - ll.fit(x, "lognormal").loglik
    return (difference - 0.090573 * len(x)) / (0.283408 * len(x)) ** 0.5


# %% [markdown]
# ## 3. The moments for any pair
#
# We have drawn $N$ values from a fitted null model, with $N$ in the thousands. The array `d` holds the difference $a$ for each of them. The table `scores` has one row for each value and one column for each parameter, and holds the scores of the null model. Each column has mean 0, and there may be any number of columns. Return the pair `(mean, v)`: the estimate of $\mathrm{E}(a)$, and of the variance $v = \operatorname{Var}(a) - C^\top I^{-1} C$.


# %% [markdown] tags=["author"]
# Regress $a$ on a constant and the scores. The scores have the covariance matrix $I$, and the covariances $C$ with $a$, so the slopes are $I^{-1}C$. The fitted values then have the variance $C^\top I^{-1}C$. What is left, the variance of the residuals, is $v$.


# %%
def cox_moments(d, scores):
    """The pair (mean, v) from simulated differences and their scores."""
    ### BEGIN SOLUTION
    design = np.column_stack([np.ones(len(d)), scores])
    residuals = d - design @ np.linalg.lstsq(design, d)[0]
    return np.mean(d), residuals.var()
    ### END SOLUTION


# %% tags=["author"]
def simulated(rng, parameters, mean, size=1):
    """Made-up values in which the scores are correlated and explain much of a."""
    scores = rng.normal(size=(3000, parameters)) @ np.triu(np.ones((parameters, parameters)))
    scores -= scores.mean(axis=0)
    a = mean * rng.uniform(0.8, 1.5) + 0.1 * scores.sum(axis=1) + rng.normal(0, 0.3, 3000)
    return size * a, scores


declare.function(
    "moments",
    cox_moments,
    returns={"mean": 1, "v": 5},
    cases={
        "two correlated scores": lambda rng: simulated(rng, 2, 0.2),
        "one parameter": lambda rng: simulated(rng, 1, 0.1),
        "five parameters": lambda rng: simulated(rng, 5, 0.3),
        "a mean and variance above 1": lambda rng: simulated(rng, 2, 0.3, size=6),
    },
    rtol=0.005,
    points=3,
    hints=[
        "v is the variance that is left after a regression of d on a constant and the scores.",
        "`np.column_stack` builds the design matrix, and `np.linalg.lstsq` fits the regression.",
    ],
)


# %% tags=["wrong"]
# That is the whole variance of a. Take out the part that the scores explain.
def cox_moments(d, scores):
    return np.mean(d), np.var(d)


# %% tags=["wrong"]
# You have treated the scores one at a time. They are correlated, so the whole information matrix
# must be inverted.
def cox_moments(d, scores):
    covariances = (d - d.mean()) @ scores / len(d)
    return np.mean(d), np.var(d) - np.sum(covariances**2 / scores.var(axis=0))


# %% tags=["wrong"]
# Your regression has no constant, so the mean of a has leaked into the residual sum of squares.
def cox_moments(d, scores):
    return np.mean(d), np.mean((d - scores @ np.linalg.lstsq(scores, d)[0]) ** 2)


# %% tags=["alternative"]
def cox_moments(d, scores):
    joint = np.cov(d, scores.T)
    c, information = joint[0, 1:], joint[1:, 1:]
    return d.sum() / len(d), joint[0, 0] - c @ np.linalg.inv(information) @ c


# %% [markdown]
# ## 4. A two-sided bootstrap p-value
#
# The array `simulated` holds $T^*$ for $B$ resamples of the null model. Estimate each tail probability as $(b + 1)/(B + 1)$, where $b$ counts the resamples at or beyond `observed` on that side, so that a tie counts on both sides. Return twice the smaller of the two, or 1 if that is less.


# %% [markdown] tags=["author"]
# Under the null, the observed statistic is one more draw beside the $B$ resamples, so each tail is $(b + 1)/(B + 1)$. The distribution of $T^*$ is not symmetric about zero, so we count each side separately, and double the smaller. At the median both tails exceed one half, which is why the result is capped at 1.


# %%
def two_sided_pvalue(observed, simulated):
    """Twice the smaller tail probability, and at most 1."""
    ### BEGIN SOLUTION
    nearer = min(np.sum(simulated <= observed), np.sum(simulated >= observed))
    return min(1.0, 2 * (1 + nearer) / (1 + len(simulated)))
    ### END SOLUTION


# %% tags=["author"]
def ranked(rng, place, ties=0):
    """A statistic just below the resample at this place in the order, or equal to some there."""
    values = -np.cumsum(rng.randint(2, 6, rng.randint(12, 20)))[::-1] / 10
    observed = values[place] - 0.1 * (not ties)
    values[place : place + ties] = observed
    return observed, rng.permutation(values)


def long_tailed(rng):
    observed, values = ranked(rng, -rng.randint(2, 4))
    return observed, np.append(values, rng.randint(90, 200))


def at_the_median(rng):
    values = rng.normal(-0.3, 1, 2 * rng.randint(4, 9) + 1)
    return np.median(values), values


declare.function(
    "pvalue",
    two_sided_pvalue,
    cases={
        "a statistic in the lower tail": lambda rng: ranked(rng, rng.randint(1, 4)),
        "a statistic in the upper tail, though below zero": lambda rng: ranked(
            rng, -rng.randint(1, 4)
        ),
        "a statistic beyond every resample": lambda rng: (
            rng.choice([-9.0, 9.0]),
            ranked(rng, 1)[1],
        ),
        "ties with resamples in the lower tail": lambda rng: ranked(rng, rng.randint(1, 3), ties=2),
        "ties with resamples in the upper tail": lambda rng: ranked(
            rng, -rng.randint(3, 5), ties=2
        ),
        "a statistic at the median": lambda rng: at_the_median(rng),
        "resamples with a long tail": lambda rng: long_tailed(rng),
    },
    hints=["Count the resamples on each side, and keep the smaller count."],
)


# %% tags=["wrong"]
# Comparing absolute values assumes a distribution that is symmetric about zero. This one is not.
def two_sided_pvalue(observed, simulated):
    return (1 + np.sum(abs(simulated) >= abs(observed))) / (1 + len(simulated))


# %% tags=["wrong"]
# Add 1 to the count and to B. The observed sample is one more draw, so p can never be 0.
def two_sided_pvalue(observed, simulated):
    return min(1.0, 2 * min(np.mean(simulated <= observed), np.mean(simulated >= observed)))


# %% tags=["wrong"]
# Near the median, twice the tail exceeds 1. A p-value cannot.
def two_sided_pvalue(observed, simulated):
    nearer = min(np.sum(simulated <= observed), np.sum(simulated >= observed))
    return 2 * (1 + nearer) / (1 + len(simulated))


# %% tags=["alternative"]
def two_sided_pvalue(observed, simulated):
    pooled = np.append(simulated, observed)
    return np.min([1, 2 * np.mean(pooled <= observed), 2 * np.mean(pooled >= observed)])


# %% [markdown]
# ## 5. Twenty components
#
# Test the lognormal and the Weibull against each other on the lifetimes of the electronic components. Set `t_lognormal` and `t_weibull` to $T^*$ with that family as the null model. Then set `survivors` to the letter that says which are not rejected at the 5% level, by the normal approximation.
#
# - `"a"`: the lognormal only.
# - `"b"`: the Weibull only.
# - `"c"`: both.
# - `"d"`: neither.

# %%
components = ll.datasets.load("electronic_components")

# %% [markdown] tags=["author"]
# Let $G$ be the lognormal's log-likelihood minus the Weibull's. Each null model has its own constants. For the lognormal, $T^* = (G - 0.0811\,n)/\sqrt{0.2183\,n}$. For the Weibull, $T^* = (-G - 0.0906\,n)/\sqrt{0.2834\,n}$. Here $n = 20$.

# %%
### BEGIN SOLUTION
components_test = ll.cox_test(
    ll.fit(components, "lognormal"), ll.fit(components, "weibull"), method="asymptotic"
)
t_lognormal, t_weibull = components_test.statistic, components_test.reverse.statistic
survivors = "b"
### END SOLUTION

# %% tags=["author"]
assert components_test.not_rejected() == ("weibull",)
declare.values(
    "components",
    "t_lognormal",
    "t_weibull",
    "survivors",
    options={"survivors": "abcd"},
    atol=0.01,
    points=3,
    hints=["The first argument of `ll.cox_test` is the fit of the null model."],
    why="Only the lognormal's statistic lies beyond 1.96 in size. So the lognormal is rejected, and the Weibull is not.",
)

# %% tags=["wrong"]
# The two statistics have changed places. Each is named after its null model.
t_lognormal, t_weibull = t_weibull, t_lognormal

# %% tags=["wrong"]
# The reverse statistic is not minus the first. It has its own mean and variance.
t_weibull = -t_lognormal

# %% tags=["wrong"]
# Compare the absolute value of each statistic with 1.96. One of them is larger.
survivors = "c"

# %% tags=["alternative"]
gap = ll.fit(components, "lognormal").loglik - ll.fit(components, "weibull").loglik
t_lognormal = (gap - 20 * 0.0811) / np.sqrt(20 * 0.2183)
t_weibull = (-gap - 20 * 0.0906) / np.sqrt(20 * 0.2834)
survivors = "b"

# %% [markdown]
# ## 6. Reading a pair of tests
#
# In a large study the Weibull has a higher log-likelihood than the lognormal. Cox's statistic is −6.2 with the lognormal as the null model, and −3.4 with the Weibull. Set `reading` to the letter of the sound conclusion.
#
# - `"a"`: The Weibull is adequate, since it has the higher likelihood and the smaller statistic.
# - `"b"`: The data cannot tell the two families apart, so more observations are needed.
# - `"c"`: Neither family is adequate. Each does worse against the other than it predicts.
# - `"d"`: There is a mistake, since the two statistics must have opposite signs.

# %%
### BEGIN SOLUTION
reading = "c"
### END SOLUTION

# %% tags=["author"]
declare.choice(
    "reading",
    "reading",
    options="abcd",
    hints=["Judge each test on its own first."],
    why="Each statistic is judged on its own, and both are far below −1.96. The Weibull is the closer of the two, but its own test rejects it, so look for a third family.",
)

# %% tags=["wrong"]
# The Weibull is the closer of the two, but its own test rejects it.
reading = "a"

# %% tags=["wrong"]
# That would be the conclusion if neither statistic were significant.
reading = "b"

# %% tags=["wrong"]
# Each model expects to win by some margin. If the truth lies between them, both fall short.
reading = "d"

# %% tags=["alternative"]
reading = "C"

# %% [markdown]
# ## 7. Your own yarn
#
# The next cell draws 80 lifetimes from your student id. Take the gamma as the null model and the lognormal as its rival. Compute
#
# - `my_difference`, the observed $\ell_f - \ell_g$;
# - `my_expected`, the value $n\,\mathrm{E}(a)$ that the gamma predicts for it;
# - `my_t`, the statistic $T^*$.
#
# Use the toolkit. The lesson's simulation of 200,000 values is too noisy for the accuracy asked here.

# %%
my_cycles = np.ceil(250 * student_rng(STUDENT_ID, "my-yarn").weibull(1.8, size=80))

# %% [markdown] tags=["author"]
# The difference comes from the two fits. $\mathrm{E}(a)$ is the divergence of the nearest lognormal from the fitted gamma. Unlike the Weibull's, it depends on the fitted shape, and so does $v$. The toolkit finds both by integration, and puts them into the formula at the top.

# %%
### BEGIN SOLUTION
my_test = ll.cox_test(
    ll.fit(my_cycles, "gamma"), ll.fit(my_cycles, "lognormal"), method="asymptotic"
)
my_difference, my_expected, my_t = my_test.difference, my_test.expected, my_test.statistic
### END SOLUTION

# %% tags=["author"]
declare.own_sample(
    "my-yarn",
    "my_difference",
    "my_expected",
    "my_t",
    atol={"my_difference": 0.01, "my_expected": 0.05, "my_t": 0.01},
    points=3,
    hints=[
        "The constants in the lesson are for the Weibull, so use `ll.cox_test` here.",
        "Its result has `.difference`, `.expected` and `.statistic`.",
    ],
    rtol=0.005,
)

# %% tags=["wrong"]
# These belong to the test with the lognormal as the null model.
my_test = my_test.reverse
my_difference, my_expected, my_t = my_test.difference, my_test.expected, my_test.statistic

# %% tags=["wrong"]
# `my_expected` is the expectation for one observation. Multiply it by n.
my_expected = my_expected / 80

# %% tags=["alternative"]
my_gamma = ll.fit(my_cycles, "gamma")
my_difference = my_gamma.loglik - ll.fit(my_cycles, "lognormal").loglik
my_expected = 80 * ll.kl_divergence(my_gamma, ll.pseudo_true(my_gamma, "lognormal"))
my_t = ll.cox_statistics([my_cycles], "gamma", "lognormal")[0]

# %% [markdown]
# ## 8. In your own words
#
# Lognormal and Weibull models are fitted to 15 repair times. With the lognormal as the null model, Cox's test gives $T^* = -1.2$ and $p = 0.23$. With the Weibull as the null model, it gives $T^* = 0.3$ and $p = 0.76$. A colleague writes: "Both models are confirmed, so it does not matter which we use to estimate the 99th percentile."
#
# Reply in about five sentences. Say what the first $T^*$ means, and what you would do next.

# %% [markdown]
# ### BEGIN SOLUTION
# The first statistic says that the lognormal does 1.2 standard deviations worse against the Weibull than it should if it were true. That points towards the Weibull, but is well within chance. Neither model is rejected, which is not the same as confirmed: with 15 values the test has little power, and its normal approximation is rough, so I would bootstrap the p-values. The choice can still matter a great deal, because the lognormal has the longer right tail and the 99th percentile lies beyond nearly all the data. I would estimate it under both models, with intervals, and collect more data if they lead to different decisions.
# ### END SOLUTION

# %% tags=["author"]
declare.written(
    "interpret",
    rubric={
        "Reads a negative $T^*$ as a departure towards the rival, here within chance.": 1,
        "Says that not rejected is not confirmed, since the test has little power with 15 values.": 1,
        "Notes that the models differ in the tail, and proposes to answer under both.": 1,
    },
)
